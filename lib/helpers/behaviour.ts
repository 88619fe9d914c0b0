import { applicationOf } from '../source/applications';
import {
  type FunctionNode,
  expressionOf,
  isAccess,
  isCall,
  isNamed,
  objectOf,
  propertyName,
  statementsOf,
} from '../source/ast';
import type { Overridden, Start } from '../systems/description';
import type { Given } from '../systems/helper-call';
import type { Heap } from './heap';
import { pinsIn } from './remains';
import { type Invocation, type Outcome, attempt } from './trial';
import { type Thing, type Value, Stop, isCallable, isThing } from './values';

// What the class that a helper has made does when it is constructed, and when its methods are called.

const isSame = (a: readonly Value[], b: readonly Value[]): boolean =>
  a.length === b.length && a.every((each, index) => each === b[index]);

/** Nothing in the model throws where the project's code would, so a function that catches is not judged by it. */
const catches = (fn: Value): boolean => isThing(fn) && /\bcatch\b/.test(fn.text);

/** An instance of a class that extends the helper's. */
function newInstance({ trial: { heap }, prototype, made }: Outcome): Thing {
  const child = heap.function(() => undefined);
  child.proto = made;
  const below = heap.object(prototype).define('constructor', child, false);
  child.define('prototype', below, false);
  return heap.object(below);
}

/** Throws if the constructor goes through the methods, as one that binds them does: it would not find those of a class. */
function checkEnumeration(outcome: Outcome): void {
  const { trial, made, prototype } = outcome;
  const [instance, [args = []]] = [newInstance(outcome), argumentLists(trial.heap)];
  trial.world.begin();
  attempt(() => trial.heap.call(made, instance, args));
  if (trial.heap.log.enumerated.has(prototype))
    throw Object.assign(new Stop('goes through the methods of each instance here'), { at: made.closure?.node });
}

/** The lists of arguments that code tends to tell apart: several, none, and one array. */
const argumentLists = (heap: Heap): Value[][] => [
  [1, 2].map((each) => heap.object().define(`probe ${each}`, each)),
  [],
  [heap.list([heap.object()])],
];

/** What the helper's own constructor does, whatever it is given. */
export function startOf(outcome: Outcome): Start {
  checkEnumeration(outcome);
  const starts = argumentLists(outcome.trial.heap).map((args) => startWith(outcome, args));
  const [first] = starts as [Start];
  const isAlike = starts.every((start) => JSON.stringify(start) === JSON.stringify(first));
  if (first.does === 'more' || (isAlike && !catches(outcome.made))) return first;
  const callsParent = starts.some((start) => start.does === 'parent' || (start.does === 'more' && start.callsParent));
  return { does: 'more', callsParent, key: first.does === 'method' ? first.key : undefined };
}

/** Each property that the constructor reads of the instance is a stand-in. */
function startWith(outcome: Outcome, args: Value[]): Start {
  const { trial, made, prototype } = outcome;
  const instance = newInstance(outcome);
  const found = new Map<Value, { key: string; isTied: boolean }>();
  const answering = (isTied: boolean) => (key: string) => {
    if (key === 'constructor' || trial.heap.objectPrototype.find(key)) return undefined;
    const fn = trial.standIn(key);
    found.set(fn, { key, isTied });
    return fn;
  };
  [instance.intercept, prototype.intercept] = [answering(false), answering(true)];
  trial.invocations = [];
  trial.world.begin();
  const result = attempt(() => [trial.heap.call(made, instance, args)]);
  prototype.intercept = undefined;
  const { invocations, parent, heap, world } = trial;
  const [only, another] = invocations;
  const callsParent = parent !== undefined && (!result || invocations.some(({ fn }) => fn === parent));
  const isQuiet = result && heap.log.effects === 0 && world.changed.length === 0 && !heap.log.written.has(instance);
  const isOuter = [...heap.log.written.keys()].some(({ born }) => born <= instance.born);
  const keys = new Set([...found.values()].map(({ key }) => key));
  const given = invocations.find(({ fn, args: passed }) => found.has(fn) && isSame(passed, args));
  const more: Start = { does: 'more', callsParent, key: found.get(given?.fn)?.key };
  if (!isQuiet || isOuter || another || result[0] !== undefined) return more;
  // A constructor that names its own class, as in `this.constructor === Made`, may treat a child otherwise.
  const isTied = [...found.values()].some((each) => each.isTied);
  if (!isTied && pinsIn(outcome, [made]).length > 0) return more;
  if (!only) return keys.size === 0 ? { does: 'nothing' } : more;
  const method = found.get(only.fn);
  if (only.self !== instance || !isSame(only.args, args) || keys.size > (method ? 1 : 0)) return more;
  if (method) return { does: 'method', ...method };
  const [exit, second] = made.closure ? statementsOf(made.closure.node) : [];
  const isReturned = exit?.type === 'ReturnStatement' && !second && isCall(exit.argument);
  return callsParent ? { does: 'parent', at: isReturned ? trial.subject.project.siteOf(exit) : undefined } : more;
}

/** The static methods of the helper's, such as `create`, that run the constructor which they are called on without `new`. */
export function appliersOf({ trial, made }: Outcome): string[] {
  return made.ownKeys().filter((key) => {
    const method = made.own(key);
    if (!isThing(method) || !method.closure || /\bnew\b/.test(method.text)) return false;
    if (method.closure.node === trial.helper.closure?.node) return false;
    const child = trial.standIn('child');
    trial.invocations = [];
    trial.world.begin();
    attempt(() => trial.heap.call(method, child, []));
    return trial.invocations.some(({ fn }) => fn === child);
  });
}

/** `key`, if all that a constructor does is `Parent.prototype.key.apply(this, arguments)`. */
export function inheritedStartOf(constructor: FunctionNode | undefined): string | undefined {
  const [only, more] = constructor ? statementsOf(constructor) : [];
  const { callee, receiver, list } = applicationOf(only && expressionOf(only)) ?? {};
  const isHandedOn = !more && receiver?.type === 'ThisExpression' && isNamed(list, 'arguments');
  const key = isHandedOn && isAccess(callee) && objectOf(callee.object, 'prototype') ? propertyName(callee) : undefined;
  return key === 'constructor' ? undefined : key;
}

type Method = Extract<Given, { kind: 'function' }>;

/** The properties of its own object that a function's text mentions. */
export const mentionsIn = (text: string): string[] => [
  ...new Set([...text.matchAll(/\b(?:_?this|self|that|me)\s*\.\s*([\w$]+)/g)].map((match) => match[1] as string)),
];

/** One method of the class, called as the project would call it. */
export class MethodCall {
  private readonly fn: Thing;
  /** What the last run looked for in vain on the instance. A real one may have it. */
  private sought = new Set<string>();

  constructor(
    private readonly outcome: Outcome,
    private readonly key: string,
    private readonly given: Method,
  ) {
    this.fn = outcome.trial.inputs.get(key) as Thing;
  }

  private run(
    inside?: (self: Value, args: Value[]) => void,
    args = argumentLists(this.outcome.trial.heap)[0] as Value[],
  ): { instance: Thing; args: Value[]; result: Value } | undefined {
    const { trial, prototype } = this.outcome;
    const { heap } = trial;
    const instance = heap.object(prototype);
    this.sought = trial.watch([instance]);
    trial.behaviours.set(this.fn, (self, given) => void inside?.(self, given));
    trial.invocations = [];
    trial.world.begin();
    return attempt(() => ({ instance, args, result: heap.call(heap.get(instance, this.key), instance, args) }));
  }

  /** Calling this function in this way does just what `super.key(argument)` would. */
  private reachesParent(fn: Value, self: Value, lead: Value[], receiver: Value = self): boolean {
    const { trial } = this.outcome;
    const expected = `parent.${this.key}`;
    return argumentLists(trial.heap).every((args) => {
      trial.invocations = [];
      const result = attempt(() => trial.heap.call(fn, receiver, [...lead, ...args]));
      const [only, another] = trial.invocations;
      const isAsGiven = only !== undefined && only.self === self && isSame(only.args, args) && !another;
      return (
        isAsGiven && trial.labels.get(only.fn) === expected && trial.labels.get(result) === `result of ${expected}`
      );
    });
  }

  /** How it can call the method that it overrides, of the ways that its text suggests. */
  overridden(): Overridden | undefined {
    const { trial } = this.outcome;
    const [parameter] = this.given.parameters;
    let found: Overridden | undefined;
    let isInside = false;
    this.run((self, [first]) => {
      if (isInside) return;
      isInside = true;
      if (parameter && isCallable(first) && this.reachesParent(first, self, [], null))
        found = { by: 'parameter', name: parameter };
      for (const name of mentionsIn(this.fn.text).filter((each) => !trial.inputs.has(each) && each !== 'constructor')) {
        const fn = trial.heap.get(self, name);
        if (found || !isCallable(fn)) continue;
        if (this.reachesParent(fn, self, [])) found = { by: 'property', name };
        else if (this.reachesParent(fn, self, [this.key])) found = { by: 'method', name, onlyOwnKey: true };
      }
    });
    return found;
  }

  /** What the helper has put in its place only calls it, apart from making ready the way to the overridden one. */
  isOnlyCalled(way: Overridden | undefined): boolean {
    const { trial } = this.outcome;
    const wrapper = this.outcome.prototype.own(this.key);
    trial.silent.add(this.fn);
    const empty = this.run();
    trial.silent.clear();
    if (!empty || empty.result !== undefined || catches(wrapper)) return false;
    return argumentLists(trial.heap).every((args) => this.handsOn(args, way));
  }

  private handsOn(args: Value[], way: Overridden | undefined): boolean {
    const { trial } = this.outcome;
    const { instance, result } = this.run(undefined, args) ?? {};
    const [only, another]: (Invocation | undefined)[] = trial.invocations;
    if (!instance || only?.fn !== this.fn || another || only.self !== instance) return false;
    const { heap, world, labels } = trial;
    // A key that is set only while the method runs counts too, if the method uses it.
    const isLeft = (key: string): boolean =>
      key !== way?.name && (instance.own(key) !== undefined || mentionsIn(this.fn.text).includes(key));
    const isOuter = (thing: Thing): boolean => thing.born < instance.born && thing !== this.outcome.made;
    return (
      isSame(way?.by === 'parameter' ? only.args.slice(1) : only.args, args) &&
      (!this.given.returnsValue || (isThing(result) && labels.get(result) === `result of ${labels.get(this.fn)}`)) &&
      heap.log.effects + world.changed.length === 0 &&
      [...this.sought].every((key) => key === way?.name || heap.log.written.get(instance)?.has(key)) &&
      ![...(heap.log.written.get(instance) ?? [])].some(isLeft) &&
      ![...heap.log.written.keys()].some(isOuter)
    );
  }
}
