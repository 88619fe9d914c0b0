import { type FunctionNode, type Node, assignmentOf, isAccess, isFunction, parentOf } from '../source/ast';
import { bodyOf } from '../source/bindings';
import { invocationOf, storedName } from '../source/expressions';
import type { ClassCall } from '../systems/description';
import type { Given, HelperCall } from '../systems/helper-call';
import type { Heap, Log } from './heap';
import type { Project } from './project';
import { type Behaviour, type Property, type Thing, type Value, Stop, Unknown, isCallable, isThing } from './values';
import { World } from './world';

/**
 * What the call's text leaves open. In `bare`, the parent and the mixins have none of the members' keys, and a value
 * that is not known is an object. In `rich` they have a method for each key, and such a value is a function. In `odd`
 * they have data for each key, and such a value is an accessor's descriptor.
 */
export type Circumstances = 'bare' | 'rich' | 'odd';

/** One call of one helper, with a guess at what its arguments are for. */
export interface Subject {
  project: Project;
  helper: FunctionNode;
  call: HelperCall;
  /** The text of the file that the call is in. */
  text: string;
  parent: ClassCall['parent'];
  membersIndex: number | undefined;
}

/** Keys that no code can spell, by which a stand-in shows where it has been copied to. */
export const OWN_STATIC = 'probe own';
export const INHERITED_STATIC = 'probe inherited';
export const MIXED_IN = 'probe part';

export interface Invocation {
  fn: Thing;
  self: Value;
  args: Value[];
}

/** A helper that has the wrong arguments may do anything, and that only shows that the guess was wrong. */
export function attempt<Result>(run: () => Result): Result | undefined {
  try {
    return run();
  } catch (error) {
    if (error instanceof Stop) return undefined;
    throw error;
  }
}

export function entriesOf({ call, membersIndex }: Subject): [string, Given][] {
  const literal = call.args[membersIndex ?? -1];
  return literal?.kind === 'object' ? literal.entries : [];
}

/** The ways in which a helper may take the parent, a label and the members. */
const SIGNATURES = ['PLM', 'PM', 'LPM', 'MP', 'LM', 'M'];

/** A symbolic call of a helper, in a world of its own, and what came of it. */
export class Trial {
  readonly world: World;
  readonly heap: Heap;
  helper: Thing;
  parent: Thing | undefined;
  /** The value of each member and of each argument, as the helper was given it. */
  readonly inputs = new Map<string, Value>();
  args: Value[] = [];
  /** The keys that the helper looked for among the members in vain. */
  readonly sought = new Set<string>();
  /** Where each stand-in stands among the arguments. */
  readonly labels = new Map<Value, string>();
  /** The calls of stand-ins, and what one does when it is called. */
  invocations: Invocation[] = [];
  readonly behaviours = new Map<Thing, Behaviour>();
  /** The stand-ins that return nothing. */
  readonly silent = new Set<Thing>();
  /** What the helper looked for in vain on the parent, and on its prototype. */
  readonly asked = new Map<string, Thing>();
  /** The helper has constructed the parent, and that has reached for the new object's methods. */
  parentRun: 'never' | 'idly' | 'fully' = 'never';
  /** What the helper did when it made the parent, which was its first call. */
  firstLog: Log | undefined;
  begun = 0;
  log: Log;
  changed: Value[] = [];
  private owner: Value;

  constructor(
    readonly subject: Subject,
    readonly circumstances: Circumstances,
    choices: readonly boolean[] = [],
  ) {
    this.world = new World(subject.project, subject.helper, choices);
    this.heap = this.world.heap;
    this.log = this.heap.log;
    this.helper = this.findHelper();
  }

  /** The helper's function with the properties that its file gives it, and the object that holds it. */
  private findHelper(): Thing {
    const { machine } = this.world;
    const { helper } = this.subject;
    const holder = parentOf(helper);
    const target = holder.type === 'VariableDeclarator' ? holder.id : assignmentOf(holder)?.left;
    const literal = parentOf(holder.type === 'ObjectProperty' ? holder : helper);
    const declared = literal.type === 'ObjectExpression' ? this.variableOf(literal) : undefined;
    const ownerNode = isAccess(target) ? target.object : declared;
    this.owner = ownerNode ? machine.load(ownerNode) : new Unknown();
    const name = helper.type === 'FunctionDeclaration' ? helper.id : target;
    const named = name ? machine.load(name) : attempt(() => machine.get(this.owner, storedName(helper) ?? ''));
    return (isThing(named) && named.closure?.node === helper ? named : machine.load(helper)) as Thing;
  }

  private variableOf(value: Node): Node | undefined {
    const holder = parentOf(value);
    if (holder.type === 'VariableDeclarator') return holder.id;
    return assignmentOf(holder) && (this.variableOf(holder) ?? assignmentOf(holder)?.left);
  }

  /** A function that only notes that it was called, and returns a value of its own. */
  standIn(label: string, text = 'function () {}'): Thing {
    const result = this.heap.object();
    const fn: Thing = this.heap.function((self, args) => {
      this.invocations.push({ fn, self, args });
      this.behaviours.get(fn)?.(self, args);
      return this.silent.has(fn) ? undefined : result;
    });
    this.labels.set(fn, label).set(result, `result of ${label}`);
    return Object.assign(fn, { text }).define('name', '', false);
  }

  private labelled(label: string, thing = this.heap.object()): Thing {
    this.labels.set(thing, label);
    return thing;
  }

  /** Gives a parent or a mixin something under each member's key, where the circumstances say so. */
  private addRivals(holder: Thing, label: string): Thing {
    const { circumstances, subject } = this;
    for (const [key, { kind }] of circumstances === 'bare' ? [] : entriesOf(subject)) {
      const isMethod = circumstances === 'rich' && kind !== 'object' && kind !== 'array' && kind !== 'primitive';
      const isForMixin = label !== 'parent';
      if (key === 'constructor' || (isForMixin && kind !== 'function')) continue;
      const name = `${label}.${key}`;
      if (isMethod) holder.define(key, this.standIn(name));
      else holder.define(key, kind === 'array' ? this.heap.list([]) : this.labelled(name));
    }
    return holder;
  }

  /** A value that is not known. As a function, its text has every word that the helper could look for. */
  private opaque(label: string, kind: 'object' | 'function' | 'descriptor'): Thing {
    const { project, helper } = this.subject;
    const fill = (holder: Thing): Thing =>
      this.addRivals(holder.define(`${MIXED_IN} ${this.labels.size}`, this.standIn(`${label} mixed in`)), label);
    if (kind === 'descriptor') return this.labelled(label).define('get', this.standIn(`${label}.get`));
    if (kind === 'object') return fill(this.labelled(label));
    const fn = this.standIn(label, `function () { ${project.wordsOf(helper)} }`);
    fill(fn.own('prototype') as Thing);
    // A mixin may be a class, or an object with the methods on itself.
    return this.addRivals(fn, label);
  }

  private accessor(label: string): Property {
    const [get, set] = [this.standIn(`${label}.get`), this.standIn(`${label}.set`)];
    return { value: undefined, get, set, enumerable: true, writable: false, configurable: true };
  }

  /** `depth` is 0 for an argument, and 1 for a member. */
  private valueFor(given: Given, label: string, depth: number): Value {
    const { heap, circumstances } = this;
    switch (given.kind) {
      case 'primitive':
        return given.value;
      case 'function': {
        const fn = this.standIn(label, this.subject.text.slice(given.start, given.end));
        return fn.define('length', given.parameters.length, false);
      }
      case 'array':
        return this.labelled(label, heap.list(given.items.map((each, at) => this.valueFor(each, `${label}.${at}`, 2))));
      case 'object': {
        const object = this.labelled(label);
        for (const [key, each] of given.entries)
          if (each.kind === 'accessor') object.properties.set(key, this.accessor(`${label}.${key}`));
          else object.define(key, this.valueFor(each, `${label}.${key}`, depth + 1));
        return object;
      }
      default:
        if (depth === 0) return this.opaque(label, (given.kind === 'name' && given.holds) || 'object');
        if (circumstances === 'odd' && depth === 1) return this.opaque(label, 'descriptor');
        return this.opaque(label, circumstances === 'rich' ? 'function' : 'object');
    }
  }

  private invoke(args: Value[], receiver: Value): Value {
    const { heap, helper } = this;
    const { form } = this.subject.call;
    return form === 'new'
      ? heap.construct(helper, args)
      : heap.call(helper, form === 'method' ? receiver : undefined, args);
  }

  /** The call's own shape with no members, below `above` or with no parent. */
  private emptyClass(above: Thing | undefined): Value {
    const { call, parent, membersIndex } = this.subject;
    const members = this.heap.object();
    // Without one of its own, a helper that insists on a `constructor` would take `Object` for it.
    if (entriesOf(this.subject).some(([key]) => key === 'constructor'))
      members.define(
        'constructor',
        this.heap.function(() => undefined),
      );
    if (above && typeof parent === 'object') members.define(parent.key, above);
    const args = call.args.flatMap((given, index): Value[] => {
      if (index === parent) return above ? [above] : [];
      if (given.kind === 'primitive') return [typeof given.value === 'string' ? 'Parent' : given.value];
      return [index === membersIndex ? members : this.heap.object()];
    });
    return this.invoke(args, parent === 'receiver' ? above : this.owner);
  }

  /** A helper inside another, as in `Made.extend = function () {…}`, only exists on a class that the outer one makes. */
  private classOfOuterHelper(): Thing | undefined {
    const { heap, world, subject } = this;
    const outer = bodyOf(subject.helper).parent?.node;
    if (!isFunction(outer) || invocationOf(parentOf(outer))) return undefined;
    for (const signature of SIGNATURES) {
      const parts = { P: heap.function(() => undefined), L: 'Parent', M: heap.object() };
      const args = [...signature].map((letter) => parts[letter as keyof typeof parts]);
      const made = attempt(() => heap.call(world.machine.load(outer), parts.P, args));
      const inner = isCallable(made) ? made.own(subject.call.name) : undefined;
      if (!isCallable(made) || !isThing(inner) || inner.closure?.node !== subject.helper) continue;
      this.helper = inner;
      return made;
    }
    return undefined;
  }

  /** A parent that the helper has made itself, if it can, since that has all that the helper expects of one. */
  private makeParent(): Thing {
    const { heap, owner, subject } = this;
    const isOnReceiver = subject.parent === 'receiver';
    const isClass = (value: Value): value is Thing => isCallable(value) && isThing(value.own('prototype'));
    const root = (): Thing =>
      isOnReceiver && isClass(owner) ? owner : heap.function(() => undefined).define(subject.call.name, this.helper);
    const ways = [
      () => (isOnReceiver ? this.classOfOuterHelper() : this.emptyClass(undefined)),
      () => this.emptyClass(root()),
    ];
    let parent: Value;
    this.world.begin();
    for (const way of ways) if (!isClass(parent)) parent = attempt(way);
    this.firstLog = heap.log;
    this.world.begin();
    return isClass(parent) ? parent : root();
  }

  private dressParent(parent: Thing): Thing {
    const { heap } = this;
    const run = parent.call as Behaviour;
    parent.proto = heap.object(parent.proto).define(INHERITED_STATIC, this.standIn('inherited static'));
    parent.define(OWN_STATIC, this.standIn('own static'));
    // A helper may give each child a copy of a list or an object, where `extends` shares the parent's.
    parent.define('probe list', heap.list([])).define('probe object', heap.object());
    this.addRivals(this.labelled('parent.prototype', parent.own('prototype') as Thing), 'parent');
    for (const holder of [parent, parent.own('prototype') as Thing])
      holder.fallback = (key) => void (this.asked.has(key) || this.asked.set(key, holder));
    parent.call = (self, args) => {
      this.invocations.push({ fn: parent, self, args });
      if (!isThing(self) || self.proto !== parent.own('prototype')) return undefined;
      if (this.parentRun === 'never') this.parentRun = 'idly';
      self.intercept = () => void (this.parentRun = 'fully');
      const result = run(self, args);
      self.intercept = undefined;
      return result;
    };
    return this.labelled('parent', parent);
  }

  /** Makes the parent and the arguments, with only the members that pass. */
  prepare(isGiven: (key: string) => boolean = () => true): this {
    const { call, parent, membersIndex } = this.subject;
    this.parent = parent === undefined ? undefined : this.dressParent(this.makeParent());
    this.args = call.args.map((given, index) => (index === parent ? this.parent : this.valueFor(given, `${index}`, 0)));
    const members = this.args[membersIndex ?? -1];
    if (!isThing(members)) return this;
    if (typeof parent === 'object') members.define(parent.key, this.parent);
    for (const key of members.ownKeys()) {
      if (isGiven(key) || members.own(key) === this.parent) this.inputs.set(key, members.own(key));
      else members.properties.delete(key);
    }
    members.fallback = (key) => void this.sought.add(key);
    return this;
  }

  /** Collects the keys that are looked for on these objects in vain. The real ones may have them. */
  watch(holders: readonly Thing[]): Set<string> {
    const sought = new Set<string>();
    for (const holder of holders) holder.fallback = (key) => void sought.add(key);
    return sought;
  }

  /** Runs one step with a fresh log, which it keeps. */
  observe(run: () => Value): Value {
    this.invocations = [];
    this.begun = this.world.begin();
    const result = run();
    [this.log, this.changed] = [this.heap.log, this.world.changed];
    this.world.begin();
    return result;
  }

  run(): Value {
    return this.observe(() => this.invoke(this.args, this.subject.parent === 'receiver' ? this.parent : this.owner));
  }

  isNew(value: Value): value is Thing {
    return isThing(value) && value.born > this.begun;
  }
}

export class NoClass extends Stop {}

/** A trial in which the helper has given back a class. */
export interface Outcome {
  trial: Trial;
  made: Thing;
  prototype: Thing;
}

export function outcomeOf(trial: Trial, made = trial.run()): Outcome {
  const prototype = isCallable(made) ? made.own('prototype') : undefined;
  if (!isCallable(made) || !isThing(prototype) || made === trial.parent || made.born === 0)
    throw new NoClass('gives back no class');
  return { trial, made, prototype };
}
