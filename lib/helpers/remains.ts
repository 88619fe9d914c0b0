import { type Node, isAccess, parentOf, propertyName, startOf, statementsOf, within } from '../source/ast';
import { bindingOf } from '../source/bindings';
import type { Extra, HelperTraits } from '../systems/description';
import { scopeOf } from './machine';
import { type Outcome, INHERITED_STATIC, MIXED_IN, OWN_STATIC, entriesOf } from './trial';
import { type Property, type Thing, type Value, isThing, valueOf } from './values';

// What a helper has left behind, besides a constructor with the members on its prototype.

interface Slot {
  key: string;
  onPrototype: boolean;
  property: Property;
  value: Value;
}

/** The properties of the class and of its prototype that are neither the language's nor the members'. */
function slotsOf({ trial, made, prototype }: Outcome): Slot[] {
  const keys = new Set(['constructor', ...entriesOf(trial.subject).map(([key]) => key)]);
  const of = (holder: Thing, isOther: (key: string) => boolean): Slot[] =>
    [...holder.properties]
      .filter(([key]) => isOther(key))
      .map(([key, property]) => ({ key, property, onPrototype: holder === prototype, value: valueOf(property) }));
  return [
    ...of(made, (key) => !/^(prototype|name|length|constructor)$/.test(key)),
    ...of(prototype, (key) => !keys.has(key)),
  ];
}

/** The variables of the helper's own call that a function of its making uses, each with its value. */
function captures({ trial }: Outcome, { closure }: Thing): { use: Node; value: Value }[] {
  if (!closure) return [];
  return within(trial.subject.project.sourceOf(closure.node).references, closure.node).flatMap((use) => {
    const binding = bindingOf(use);
    const scope = binding && scopeOf(binding, closure.scope);
    // A constructor that is declared in the helper names itself by a variable too.
    const isOwnName = binding?.kind === 'own-name' && parentOf(binding.scope) === closure.node;
    if (isOwnName) return [];
    return scope ? [{ use, value: trial.world.machine.variable(binding, scope) }] : [];
  });
}

const partsOf = ({ properties }: Thing): Value[] =>
  [...properties].flatMap(([key, { value, get, set }]) => (key === 'prototype' ? [] : [value, get, set]));

/**
 * The places at which something holds on to the class or its prototype, and so would not know a class that extends it.
 * Reading a property that the helper has put there, as in `proto.hooks`, does not count: a child inherits that. Nor
 * does `this instanceof Made`, which a child's instance passes.
 */
export function pinsIn(outcome: Outcome, roots: readonly Value[]): (Node | undefined)[] {
  const { trial, made, prototype } = outcome;
  const isClass = (value: Value): boolean => value === made || value === prototype;
  const own = new Set(slotsOf(outcome).map(({ key }) => key));
  const isHarmless = (use: Node): boolean => {
    const holder = parentOf(use);
    const isTest = holder.type === 'BinaryExpression' && holder.operator === 'instanceof';
    return isTest ? holder.left.type === 'ThisExpression' : isAccess(holder) && own.has(propertyName(holder) ?? '');
  };
  const pins: (Node | undefined)[] = [];
  const seen = new Set(roots);
  for (const thing of seen) {
    if (!trial.isNew(thing)) continue;
    for (const { use, value } of captures(outcome, thing))
      if (!isClass(value)) seen.add(value);
      else if (!isHarmless(use)) pins.push(use);
    for (const part of isClass(thing) ? [] : partsOf(thing))
      if (isClass(part)) pins.push(undefined);
      else seen.add(part);
  }
  return pins;
}

/**
 * The members that the helper's own functions take from the call when they run, and not from the prototype. Without an
 * answer, they may take any.
 */
export function capturedKeys(outcome: Outcome): string[] | undefined {
  const { trial, made } = outcome;
  const members = trial.args[trial.subject.membersIndex ?? -1];
  const inputs = [...trial.inputs].filter(([, value]) => isThing(value) && value !== trial.parent && value !== made);
  const keys: (string | undefined)[] = [];
  const seen = new Set<Value>([
    made,
    ...slotsOf(outcome).flatMap(({ value, property }) => [value, property.get, property.set]),
  ]);
  for (const thing of seen) {
    for (const { use, value } of trial.isNew(thing) ? captures(outcome, thing) : []) {
      if (members !== undefined && value === members) keys.push(propertyName(parentOf(use)));
      keys.push(...inputs.flatMap(([key, input]) => (input === value ? [key] : [])));
      if (isThing(value) && value.closure) seen.add(value);
    }
  }
  return keys.includes(undefined) ? undefined : (keys as string[]);
}

export const isSurrogate = ({ closure }: Thing, keys: Set<string>): boolean =>
  closure !== undefined && statementsOf(closure.node).length === 0 && [...keys].join() === 'prototype';

/** Its first call sets something up that later ones find done. A warning that it gives once is no part of that. */
function setsUp({ trial: { firstLog } }: Outcome): boolean {
  if (!firstLog) return false;
  const isShared = ([thing, keys]: [Thing, Set<string>]): boolean =>
    thing.born === 0 && thing.kind !== 'Array' && !isSurrogate(thing, keys);
  return firstLog.effects > firstLog.messages || [...firstLog.written].some(isShared);
}

/** The older objects that the call has changed, other than its own arguments and a function that only lends its prototype. */
function outerWrites({ trial }: Outcome): [Thing, Set<string>][] {
  const isArgument = (thing: Thing): boolean => /^\d/.test(trial.labels.get(thing) ?? '');
  const isOfArgument = (thing: Thing): boolean => isArgument(thing.own('constructor') as Thing);
  return [...trial.log.written].filter(
    ([thing, keys]) => !trial.isNew(thing) && !isArgument(thing) && !isOfArgument(thing) && !isSurrogate(thing, keys),
  );
}

/** A list that has changed may have anything in a new place. */
const writtenTo = (thing: Thing, keys: Set<string>): Value[] =>
  (thing.kind === 'Array' ? thing.ownKeys() : [...keys]).map((key) => thing.own(key));

/** The statics in which the parent has listed the new class. */
function listsOf({ trial: { parent, heap }, made }: Outcome): string[] {
  const isList = (value: Value): boolean =>
    isThing(value) && value.kind === 'Array' && heap.itemsOf(value).includes(made);
  return parent?.ownKeys().filter((key) => isList(parent.own(key))) ?? [];
}

/** The members for which the helper leaves something more behind if they override, as one does that keeps the old method. */
export function keysThatLeaveMore(bare: Outcome, rich: Outcome): string[] {
  const known = new Set(slotsOf(bare).map(({ key }) => key));
  const keys = entriesOf(rich.trial.subject).flatMap(([key, { kind }]) => (kind === 'function' ? [key] : []));
  return slotsOf(rich)
    .filter(({ key }) => !known.has(key) && !keys.includes(key) && !key.startsWith('probe '))
    .flatMap(({ value }) => keys.find((key) => rich.trial.labels.get(value) === `parent.${key}`) ?? keys);
}

/** A text that is the same for two calls if they leave the same behind. */
export function fingerprint(outcome: Outcome, isCounted: (slot: Slot) => boolean = () => true): string {
  const { trial, made, prototype } = outcome;
  const print = (value: Value, depth: number): string => {
    if (!isThing(value)) return JSON.stringify(value) ?? 'undefined';
    if (value === made || value === prototype) return value === made ? 'class' : 'prototype';
    if (value.closure) return `function at ${startOf(value.closure.node)}`;
    const isMembers = value === trial.args[trial.subject.membersIndex ?? -1];
    const name = isMembers ? undefined : trial.labels.get(value);
    if (name !== undefined || depth > 3 || value.born === 0) return name ?? value.kind;
    return `{${[...value.properties].map(([key, part]) => `${key}: ${print(part.get ?? part.value, depth + 1)}`)}}`;
  };
  const slots = slotsOf(outcome)
    .filter(isCounted)
    .map(({ key, onPrototype, property, value }) => `${onPrototype} ${key} ${print(property.get ?? value, 0)}`);
  const writes = outerWrites(outcome).map(([thing, keys]) => writtenTo(thing, keys).map((value) => print(value, 0)));
  return JSON.stringify([
    slots.sort(),
    writes,
    trial.changed.map((value) => print(value, 0)),
    trial.log.effects,
    trial.invocations.map(({ fn }) => trial.labels.get(fn)),
  ]);
}

export interface Remains extends Pick<HelperTraits, 'doesMore' | 'shared' | 'statics' | 'added' | 'lists' | 'label'> {
  extras: Extra[];
  copiesStatics: 'own' | 'all' | undefined;
  linksStatics: boolean;
  /** The places at which the class's own helper names it. */
  tie: (Node | undefined)[];
  /** Something besides holds on to the class. */
  isPinned: boolean;
}

type Verdict = 'nothing' | 'extra' | 'shared' | 'label' | 'helper' | 'more';

function verdictOn(outcome: Outcome, { key, onPrototype, property, value }: Slot, lists: readonly string[]): Verdict {
  const { trial } = outcome;
  const { parent, helper } = trial;
  const above = parent?.own('prototype') as Thing | undefined;
  if (property.get ?? property.set) return 'more';
  if (key.startsWith('probe ')) return !onPrototype && trial.isNew(value) && !value.call ? 'more' : 'nothing';
  if (value === undefined || value === null || (!onPrototype && lists.includes(key))) return 'nothing';
  if (value === parent || value === above) return 'extra';
  if (onPrototype && !isThing(value)) return typeof value === 'string' ? 'label' : 'more';
  const inherited = valueOf((onPrototype ? above : parent)?.find(key));
  if (inherited === value) return 'shared';
  if (!isThing(value) || !value.closure || !isThing(inherited) || inherited.closure?.node !== value.closure.node)
    return 'more';
  if (value.closure.node === helper.closure?.node) return 'helper';
  return captures(outcome, value).some((each) => isThing(each.value) && each.value.born > 0) ? 'more' : 'shared';
}

/** `ignored` has the statics that the call itself gave. */
export function remainsOf(outcome: Outcome, ignored: ReadonlySet<string>): Remains {
  const { trial, made, prototype } = outcome;
  const lists = listsOf(outcome);
  const slots = slotsOf(outcome)
    .filter(({ key, onPrototype }) => onPrototype || !ignored.has(key))
    .map((slot) => ({ ...slot, verdict: verdictOn(outcome, slot, lists) }));
  const having = (...verdicts: Verdict[]): Slot[] => slots.filter(({ verdict }) => verdicts.includes(verdict));
  const [label, secondLabel] = having('label');
  const writes = outerWrites(outcome).filter(([thing]) => !lists.some((key) => trial.parent?.own(key) === thing));
  const written = [...writes.flatMap(([thing, keys]) => writtenTo(thing, keys)), ...trial.changed];
  const held = [...having('more').flatMap(({ value, property }) => [value, property.get, property.set]), ...written];
  const wrappers = entriesOf(trial.subject).map(([key]) => prototype.own(key));
  const above = trial.parent?.own('prototype') ?? trial.heap.objectPrototype;
  const isReal = ({ key }: Slot): boolean => !key.startsWith('probe ');
  return {
    doesMore:
      having('more').length + written.length + trial.log.effects + trial.invocations.length >
        (trial.parentRun === 'idly' ? 1 : 0) ||
      trial.parentRun === 'fully' ||
      setsUp(outcome) ||
      secondLabel !== undefined ||
      prototype.proto !== above ||
      slots.some(({ key }) => key.startsWith(MIXED_IN)),
    shared: [...having('shared', 'helper').map(({ key }) => key), ...(trial.parentRun === 'idly' ? ['prototype'] : [])],
    statics: having('shared', 'helper', 'more')
      .filter((slot) => !slot.onPrototype && isReal(slot))
      .map(({ key }) => key),
    added: slots.filter((slot) => slot.onPrototype && isReal(slot)).map(({ key }) => key),
    lists,
    label: label && { key: label.key, text: String(label.value) },
    extras: having('extra').map(({ key, onPrototype, value }) => ({
      name: key,
      onPrototype,
      isPrototype: value !== trial.parent,
    })),
    copiesStatics: made.own(INHERITED_STATIC) ? 'all' : made.own(OWN_STATIC) ? 'own' : undefined,
    linksStatics: made.proto === trial.parent,
    tie: pinsIn(
      outcome,
      having('helper').map(({ value }) => value),
    ),
    isPinned:
      trial.invocations.some(({ fn }) => fn !== trial.parent) ||
      held.some((value) => value === made || value === prototype) ||
      pinsIn(outcome, [made, ...held, ...wrappers]).length > 0,
  };
}
