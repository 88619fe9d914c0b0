import type { KeyRole, Overridden } from '../systems/description';
import type { Given } from '../systems/helper-call';
import { MethodCall, mentionsIn } from './behaviour';
import type { Heap } from './heap';
import { type Outcome, type Subject, MIXED_IN, Trial, attempt, entriesOf, outcomeOf } from './trial';
import { type Thing, type Value, isCallable, isThing } from './values';

// What a helper does with each member of one call.

/** `{ get: function () {}, set: function (value) {} }` */
const isAccessorLiteral = (given: Given): boolean =>
  given.kind === 'object' &&
  given.entries.some(([key]) => key === 'get' || key === 'set') &&
  given.entries.every(([key, { kind }]) =>
    kind === 'function' ? /^[gs]et$/.test(key) : kind === 'primitive' && /^(enumerable|configurable)$/.test(key),
  );

function isAccessor({ trial, prototype }: Outcome, key: string): boolean {
  const [input, { get, set } = { get: undefined, set: undefined }] = [
    trial.inputs.get(key),
    prototype.properties.get(key),
  ];
  return isThing(input) && (get ?? set) !== undefined && get === input.own('get') && set === input.own('set');
}

/** The very value that was given stands under the same key, and has not been changed. */
export function isIntact({ trial }: Outcome, holder: Thing, key: string, input: Value): boolean {
  const property = holder.properties.get(key);
  return (
    property !== undefined && property.writable && property.value === input && !trial.log.written.has(input as Thing)
  );
}

/** Parts of this member have been copied onto the holder. */
function isSpreadOn({ trial }: Outcome, holder: Thing, key: string): boolean {
  const prefix = `${trial.subject.membersIndex}.${key}`;
  const isPart = (label = ''): boolean => label.startsWith(`${prefix}.`) || label.startsWith(`${prefix} `);
  const input = trial.inputs.get(key);
  const isCopy = (each: string): boolean =>
    isThing(input) && input.properties.has(each) && input.own(each) === holder.own(each);
  return holder.ownKeys().some((each) => each !== key && (isPart(trial.labels.get(holder.own(each))) || isCopy(each)));
}

export interface Roles {
  init: string | undefined;
  keys: Record<string, KeyRole>;
  accessors: boolean;
  overridden: Overridden | undefined;
}

class RoleFinder {
  readonly roles: Roles = { init: undefined, keys: {}, accessors: false, overridden: undefined };

  constructor(private readonly outcomes: readonly Outcome[]) {}

  roleOf(key: string, given: Given): KeyRole | undefined {
    const { outcomes, roles } = this;
    const [first] = outcomes as [Outcome];
    if (first.trial.inputs.get(key) === first.trial.parent && first.trial.parent) return undefined;
    if (outcomes.some(({ trial, made }) => trial.inputs.get(key) === made)) return void (roles.init = key);
    if (isAccessorLiteral(given) && outcomes.every((outcome) => isAccessor(outcome, key)))
      return void (roles.accessors = true);
    if (given.kind === 'function') return this.roleOfMethod(key, given);
    if (outcomes.some((outcome) => isSpreadOn(outcome, outcome.prototype, key))) return 'mixins';
    const changed = outcomes.filter((each) => !isIntact(each, each.prototype, key, each.trial.inputs.get(key)));
    return this.roleOfChanged(key, changed);
  }

  private roleOfChanged(key: string, changed: readonly Outcome[], isMethod = false): KeyRole | undefined {
    const isWrapped = ({ trial, prototype }: Outcome): boolean =>
      (isMethod ? trial.circumstances !== 'bare' : trial.circumstances === 'rich') &&
      trial.isNew(prototype.own(key)) &&
      isCallable(prototype.own(key));
    return changed.length === 0 ? undefined : changed.every(isWrapped) ? 'wrapped' : 'kept';
  }

  private roleOfMethod(key: string, given: Extract<Given, { kind: 'function' }>): KeyRole | undefined {
    const { outcomes, roles } = this;
    const rich = outcomes.find(({ trial }) => trial.circumstances === 'rich' && trial.parent);
    const changed = outcomes.filter((each) => !isIntact(each, each.prototype, key, each.trial.inputs.get(key)));
    const isMarked = changed.some(({ trial }) => trial.log.written.has(trial.inputs.get(key) as Thing));
    const found = rich && new MethodCall(rich, key, given).overridden();
    const onlyOverriding = changed.every(({ trial }) => trial.circumstances !== 'bare');
    const way = found?.by === 'property' && changed.length > 0 ? { ...found, onlyOverriding } : found;
    const isAgreed = !way || JSON.stringify(way) === JSON.stringify((roles.overridden ??= way));
    if (!isAgreed || isMarked || this.asksForCaller(key)) return 'kept';
    const isOnlyCalled = (outcome: Outcome): boolean =>
      outcome.trial.circumstances === 'odd'
        ? outcome.trial.isNew(outcome.prototype.own(key))
        : new MethodCall(outcome, key, given).isOnlyCalled(way);
    return changed.every(isOnlyCalled) ? undefined : this.roleOfChanged(key, changed, true);
  }

  /** It calls a function of the helper's that finds out who called it, which a strict function does not tell. */
  private asksForCaller(key: string): boolean {
    return this.outcomes.some(({ trial, prototype }) =>
      mentionsIn((trial.inputs.get(key) as Thing).text).some((name) => {
        const fn = prototype.find(name)?.value;
        return isThing(fn) && fn.closure !== undefined && /\.calle[er]\b/.test(fn.text);
      }),
    );
  }
}

/** What a member that the call does not spell out may also be. The stand-ins are objects and functions. */
const OTHER_VALUES: ((heap: Heap) => Value)[] = [() => undefined, (heap) => heap.list([heap.object()])];

/** Those of the keys under which the helper does not just put such a value in the place of the parent's data. */
function mergedKeys(subject: Subject, keys: readonly string[]): string[] {
  if (keys.length === 0 || subject.parent === undefined) return [];
  return OTHER_VALUES.flatMap((make) => {
    const trial = new Trial(subject, 'bare').prepare();
    const [members, above] = [trial.args[subject.membersIndex ?? -1], trial.parent?.own('prototype')] as [Thing, Thing];
    const values = new Map(keys.map((key) => [key, make(trial.heap)]));
    for (const [key, value] of values) {
      members.define(key, value);
      above.define(key, trial.heap.list([trial.heap.object()]));
    }
    const outcome = attempt(() => outcomeOf(trial));
    return keys.filter((key) => outcome && !isIntact(outcome, outcome.prototype, key, values.get(key)));
  });
}

/** A member is plain if the helper only puts it on the prototype, whatever the circumstances. */
export function rolesOf(outcomes: readonly Outcome[]): Roles {
  const finder = new RoleFinder(outcomes);
  const [first] = outcomes as [Outcome];
  const keys = entriesOf(first.trial.subject).flatMap(([key, given]): [string, KeyRole][] => {
    const role = finder.roleOf(key, given);
    return role ? [[key, role]] : [];
  });
  const { subject, inputs, parent } = first.trial;
  const isPlain = (key: string): boolean =>
    key !== finder.roles.init && inputs.get(key) !== parent && keys.every(([other]) => other !== key);
  const open = entriesOf(subject).filter(([key, { kind }]) => (kind === 'name' || kind === 'other') && isPlain(key));
  for (const key of mergedKeys(
    subject,
    open.map(([each]) => each),
  ))
    keys.push([key, 'merged']);
  return { ...finder.roles, keys: Object.fromEntries(keys) };
}

/** Some of the members have reached the prototype, or one is the constructor. */
export function hasTakenMembers({ trial, made, prototype }: Outcome): boolean {
  const keys = [...trial.inputs].filter(([, value]) => value !== trial.parent);
  const isMixedIn = prototype.ownKeys().some((key) => key.startsWith(MIXED_IN));
  return keys.length === 0 || isMixedIn || keys.some(([key, value]) => value === made || prototype.properties.has(key));
}
