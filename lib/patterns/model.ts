import type * as t from '@babel/types';
import type { Dialect } from '../options';
import { type Block, type FunctionNode, type Node, type Range, startOf } from '../source/ast';
import type { Binding } from '../source/bindings';
import { type Invocation, pathOf } from '../source/expressions';
import type { Sloppiness } from '../source/strictness';
import type { ClassSystem, Extra } from '../systems/description';
import type { Arrangement, EarlyCode } from './arrangements';
import type { Gap } from './call-paths';

/** A declaration of variables between a class's definitions, which one of its functions uses. */
export interface Interlude extends Range {
  /** Where its variables are mentioned. */
  mentions: number[];
}

/** The interludes of one class, and the start of the code that they would pass to stand above it. */
export interface Interludes {
  from: number;
  all: Interlude[];
}

/** What every recogniser produces, and the emitter turns into a class. */
export type ClassModel = ConstructorModel | ExistingClassModel | LibraryModel | ModuleModel;

/** The fields of `All` other than `Own`, which a form never has. Code may still ask for one without knowing the form. */
export type Only<All, Own extends keyof All> = Pick<All, Own> & { [Key in Exclude<keyof All, Own>]?: undefined };

/** A function with members on its prototype. A `system` gives it names for its parent's methods. */
export interface ConstructorModel extends ModelBase, Only<FormFields, 'fallback' | 'guard' | 'wrapper' | 'system'> {
  form: 'constructor';
  init: FunctionNode;
}

/** A class already, which may still have members, a link or closure state to take in. */
export interface ExistingClassModel extends ModelBase, Only<FormFields, never> {
  form: 'class';
  value: t.Class;
}

/** What a library or a helper makes from an object of members, or an object that others delegate to. */
export interface LibraryModel
  extends ModelBase, Only<FormFields, 'system' | 'call' | 'delegates' | 'guard' | 'wrapper'> {
  form: 'library';
}

/** A function that builds its object by hand: once, or at each call. */
export interface ModuleModel extends ModelBase, Only<FormFields, never> {
  form: 'singleton' | 'factory';
}

/** What only some forms have. */
interface FormFields {
  /** `space.Name`, in `space.Name = space.Name || function () {}`. */
  fallback?: Node | undefined;
  /** The description of the library or the helper that makes it, and the call that does. */
  system?: ClassSystem | undefined;
  call?: SystemCall | undefined;
  /** It is an object that others are made from with `Object.create`, and these are the calls that do so. */
  delegates?: t.CallExpression[] | undefined;
  guard?: Guard | undefined;
  wrapper?: Wrapper | undefined;
}

interface ModelBase {
  name: string;
  dialect?: Dialect | undefined;
  /** The dialect that it is reported as, where two compilers share a recogniser. */
  compiler?: Dialect | undefined;
  /** The statement that declares it, and the block that this stands in. */
  statement: t.Statement;
  block: Block;
  /** What the class takes the place of: a function, an invoked function, or a call into a class library. */
  value: Node;
  /** The variables and properties that it is stored in, the one to refer to it by first. */
  targets: Node[];
  /** The paths of other places that it is put in, and through which it is given members. */
  secondNames: string[];
  /** The functions that lose their first parameter, which was the overridden method. */
  shifted: FunctionNode[];
  /** The function that becomes the constructor. */
  init?: FunctionNode | undefined;
  definitions: Definition[];
  members: Member[];
  /** The calls in the constructor that may be `super.key(…)`. */
  superUses: SuperUse[];
  link?: Link | undefined;
  parentCall?: ParentCall | undefined;
  /** `Name.call(this, …)` in its own methods. */
  resets: Forwarding[];
  /** Compiler boilerplate that has a plainer spelling in a class. */
  respellings: Respelling[];
  closure?: Closure | undefined;
  slots: Slot[];
  /** The statements among its definitions that stay as they are, and add only what `for…in` skips. */
  hiddenDefinitions?: t.Statement[];
  /** The other statements among them that mention it and make calls. */
  earlyCalls?: t.Statement[];
  interludes?: Interludes;
  /** A variable holds its prototype. */
  hasAliases?: boolean;
  /** The paths that never mean anything but its prototype: such a variable, or the `this` of a filler. */
  prototypePaths?: string[];
  /** Where the class can stand. The second holds when other files may run in the middle of this one. */
  placement?: Placement | undefined;
  placementInCycle?: Placement | undefined;
  /** The statements with calls above the first of those places, during which other files can get at the constructor. */
  exposure?: Range | undefined;
  localCauses: LocalCause[];
}

/** A call of a class library, or of a helper of the project's own. */
export interface SystemCall {
  node: t.CallExpression | t.NewExpression;
  /** The object of members. */
  literal: t.ObjectExpression | undefined;
  mixins: Node[];
  /** The object that the class is a property of, if it has no target of its own. */
  holder: Node | undefined;
}

/** One statement that adds to a class. */
export interface Definition {
  model: ClassModel;
  statement: t.Statement;
  members: Member[];
  link?: Link | undefined;
  /** It gives the constructor a new prototype object. */
  replaces?: boolean | undefined;
  /** It sets `prototype.constructor` to the constructor. */
  restores?: boolean | undefined;
  /** Where it does so, unless a descriptor hides the key from `for…in`. */
  listsConstructorAt?: number | undefined;
  /** Code between the class and it may make an instance, or give the prototype a key that `for…in` finds. */
  followsCall?: boolean;
  /** `Parent`, in `Object.setPrototypeOf(Child, Parent)`. */
  staticParent?: Node | undefined;
  /** The assignment that defines, when it ends a longer one: `var proto = Name.prototype = {…}`. */
  chained?: t.AssignmentExpression | undefined;
  /** A function that is taken to copy the members. The project must confirm that it does. */
  copier?: Node | undefined;
  /** The objects that the same call copies before the members. The call stays for them. */
  mixins?: Node[] | undefined;
  dialect?: Dialect | undefined;
  /** The function that it stands in, if that is not the class's own block. */
  filler?: Filler | undefined;
  /** The variable in which it keeps the prototype: `var proto = extend(Name, Parent)`. */
  alias?: Node | undefined;
  /** The later statement that hands its object to the class: `Name.prototype = methods`. */
  adoption?: t.Statement | undefined;
  /** It is such a statement, for this definition. */
  adopts?: Definition | undefined;
}

/**
 * A function that is run on the spot beside a constructor, and adds to it. Its statements are read as if they stood in
 * the constructor's block.
 *
 * `(function () { this.run = … }).call(Name.prototype)`, `(function (proto) { proto.run = … })(Name.prototype)` and
 * `Name.prototype = (function () { return { run: … }; })()`
 */
export interface Filler extends Invocation {
  statement: t.Statement;
  block: t.BlockStatement;
  /** The `return` that gives the prototype, and the `Name.prototype` that takes it. */
  result: { exit: t.ReturnStatement; target: Node } | undefined;
  /** The mentions of `this` and of variables that stand for the constructor or its prototype, each with its name outside. */
  standIns: Map<Node, Node>;
  /** The variables that move out to the constructor's block, each with its name there. Without them the function stays. */
  lifted: Map<Binding, string> | undefined;
}

export interface Member {
  key: string;
  /** The key as written, when it is computed or quoted. */
  keyNode?: Node | undefined;
  computed?: boolean | undefined;
  isStatic: boolean;
  kind: 'method' | 'get' | 'set' | 'data';
  fn?: FunctionNode | undefined;
  value: Node;
  /** The statement or property that carries its comments. */
  site: Node;
  /** Its property descriptor, if it is defined by one. */
  descriptor?: Node | undefined;
  /** The statement or declarator of the function that it names, and that nothing else uses. */
  declaration?: Node | undefined;
  /** The filler's variable that it is, as a private static. */
  local?: Binding | undefined;
  enumerable: boolean;
  /** It has no spelling outside a class or a literal, so its class converts with it or not at all. */
  essential?: boolean | undefined;
  /** Its class system does more than put it on the prototype, so it stays in a call of that: always, or if it overrides a method, or data. */
  helped?: 'always' | 'overriding' | 'over-data' | undefined;
  /** Its library gives each instance a copy, so it is a field. */
  isField?: boolean | undefined;
  superUses: SuperUse[];
  /** What code between the class and this member does with the class. */
  earlierUse?: 'used' | 'converted' | 'passed' | undefined;
}

export interface Link {
  parent: Node;
  at: Node;
  via: 'create' | 'instance' | 'set' | 'helper' | 'dialect' | 'factory';
  /** The function called, which of its arguments is the child, whether a third has members, and whether its result is taken for the prototype. */
  helper?: { callee: Node; childIndex: number; takesMembers: boolean; usesResult?: boolean };
  /** A function that is taken to do what `Object.create` does. The project must confirm it. */
  creator?: { callee: Node; takesMembers: boolean } | undefined;
  /** What a dialect's helper does besides linking. */
  traits?: LinkTraits;
  /** The arguments of `new Parent(…)` have effects. */
  hasEffects?: boolean;
  /** Code above the link that uses the prototype, and so would lose it if the link makes a new one. */
  follows?: Node | undefined;
}

/** What a function that links two constructors does. */
export interface LinkTraits {
  childIndex: number;
  parentIndex: number;
  replaces: boolean;
  /** It assigns the child's `prototype` in some versions, which a class would ignore. */
  mayReplace?: boolean;
  restores: boolean;
  /** `for…in` finds the `constructor` that it restores. With `either`, it has one way that shows it and one that does not. */
  constructorKey?: 'listed' | 'hidden' | 'either';
  statics: 'none' | 'linked' | 'copied';
  /** It copies its third argument onto the new prototype. */
  takesMembers?: boolean;
  /** It returns the child's prototype. */
  givesPrototype?: boolean;
  /** Properties such as `super_`, by which the child can reach its parent. */
  extras: Extra[];
}

/** A call that hands `this` on, with either a list of arguments or one array of them. */
export interface Forwarding {
  node: Node;
  args: Node[];
  spread?: Node | undefined;
  /** What comes after the spread: single arguments, and further arrays of them. */
  after?: { node: Node; isList: boolean }[];
}

export interface ParentCall extends Forwarding {
  statement: t.Statement;
  /** The expression that is taken to be the parent. It is absent when the spelling leaves no doubt. */
  home?: Node | undefined;
  /** The variable or the `return` that takes the call's result. */
  result?: Binding | 'returned' | undefined;
  /** The calls in other branches, when each path makes one. `statement` then holds the last. */
  alternatives: Forwarding[];
  /** The branches that make none. */
  gaps: Gap[];
  /** It is `Reflect.construct(Parent, …)`, which makes the object as `super(…)` does. */
  constructs?: boolean | undefined;
  /** The `return`s above it, which leave the object blank. */
  blankExits: t.ReturnStatement[];
  /** `var self = this` above the call, and a check for `new` that throws. They mean the same below it. */
  earlyStatements: (t.Statement | t.VariableDeclarator)[];
  /** The other uses of `this` above the call, and the ways to do without them. */
  early?: { code: EarlyCode; arrangements: Arrangement[] } | undefined;
}

export const newParentCall = (call: Forwarding, statement: t.Statement): ParentCall => ({
  ...call,
  statement,
  alternatives: [],
  gaps: [],
  blankExits: [],
  earlyStatements: [],
});

/** `Parent.prototype.key.call(this, …)`, or a dialect's spelling of `super.key`. */
export interface SuperUse {
  key: string;
  node: Node;
  call?: Forwarding | undefined;
  home?: Node | undefined;
  /** The callbacks around it, which must become arrows for `super` to work there. */
  arrows?: t.FunctionExpression[];
}

/** `if (!(this instanceof Name)) return new Name(…)` */
export interface Guard {
  at: Node;
  /** Absent when the test is woven into other code, which then stays. */
  statement?: t.Statement | undefined;
  /** A call with at most this many arguments means the same with `new`. */
  forwards: number;
}

/** Each part is text, or code to keep. A statement with no parts goes. */
export interface Respelling {
  node: Node;
  parts: (string | Node)[];
  /** The field that it assigns, where the compiler defined it. */
  key?: string;
}

/** A function whose variables are the private state of the object that it builds. */
export interface Closure {
  fn: FunctionNode;
  /** The variable on which a singleton or a factory builds its object. */
  self?: Binding | undefined;
  /** The literal that the object starts as, and the statement that holds it. */
  literal?: t.ObjectExpression | undefined;
  origin?: t.Statement | undefined;
  exit?: t.Statement | undefined;
  ownFunctions: OwnFunction[];
  /** `var parentTick = that.tick` */
  savedMethods: { binding: Binding; key: string; read: Node; uses: SuperUse[] }[];
  /** Code before this position runs before there is a `this`. */
  thisFrom: number;
  /** While it builds the object, it calls one of its methods or hands it to other code. */
  callsSelf?: boolean;
}

/** A function that a closure puts on its object. */
export interface OwnFunction {
  key: string;
  kind: 'method' | 'get' | 'set';
  fn: FunctionNode;
  site: Node;
  /** The inner function that it reveals, and the mention that does so. */
  revealed?: Node | undefined;
  /** The call that copies it to the object, from the literal that `site` is a property of. */
  copy?: OwnCopy | undefined;
  enumerable: boolean;
  /** What the closure does before this: it mentions the same key, or lets other code at the object. */
  follows: 'mention' | 'call' | undefined;
}

/** `Object.assign(this, {…})` or `$.extend(this, {…})`, as a statement of a constructor. */
export interface OwnCopy {
  statement: t.Statement;
  target: Node;
  literal: t.ObjectExpression;
  /** A function that is taken to do what `Object.assign` does. The project must confirm it. */
  copier: Node | undefined;
  /** One assignment for each property would do the same. */
  canSplit: boolean;
}

/** `var Name = (function (Parent) { … return Name; })(Base)` */
export interface Wrapper {
  call: t.CallExpression;
  fn: FunctionNode;
  args: Node[];
  exit: t.Statement;
  statement: t.Statement;
  targets: Node[];
  /** Code above the statement mentions the variable, and finds it undefined. */
  isMentionedEarly: boolean;
}

/** A `WeakMap` or a `Symbol` that only keys one class's instances. */
export interface Slot {
  binding: Binding;
  kind: 'weakmap' | 'symbol';
  uses: { node: Node; receiver: Node; value?: Node | undefined }[];
}

export interface Placement {
  /** The class stands in place of its own statement, or above another. */
  anchor: t.Statement;
  /** Statements above it that move below it. */
  moved: t.Statement[];
  /** The imports of its parent, which move above it. */
  imports?: t.VariableDeclarator[] | undefined;
  /** Its variable is mentioned before it is set, which only a `var` allows. */
  needsVar: boolean;
}

/** Something that one file shows to be in the way. A hazard gives it a message. */
export interface LocalCause {
  kind:
    | Sloppiness['kind']
    | 'ignored'
    | 'tangled'
    | 'used-early'
    | 'used-early-in-cycle'
    | 'passed-early'
    | 'loads-early'
    | 'defined-twice'
    | 'observed-early'
    | 'in-region'
    | 'prototype-replaced'
    | 'reassigned'
    | 'own-name'
    | 'filler-local'
    | 'this-before-super'
    | 'parent-call-shape'
    | 'parent-call-doubt'
    | 'returns-primitive'
    | 'library-feature'
    | 'module-shape'
    | 'augmented';
  at: number;
  what: string;
  /** The index of the member that it concerns; otherwise it concerns the class. */
  member?: number | undefined;
}

type Essentials = Pick<ModelBase, 'name' | 'statement' | 'block' | 'value' | 'targets' | 'init'>;

/** Every field is there from the start, which keeps all models of one shape and so fast to work with. */
export function newModel<Form extends ClassModel['form']>(
  essentials: { form: Form } & Essentials,
): ClassModel & { form: Form } {
  const { form, name, statement, block, value, targets, init } = essentials;
  const model = {
    form,
    name,
    dialect: undefined,
    statement,
    block,
    value,
    targets,
    secondNames: [],
    fallback: undefined,
    system: undefined,
    call: undefined,
    shifted: [],
    delegates: undefined,
    init,
    definitions: [],
    members: [],
    superUses: [],
    link: undefined,
    guard: undefined,
    parentCall: undefined,
    resets: [],
    respellings: [],
    closure: undefined,
    wrapper: undefined,
    slots: [],
    hasAliases: false,
    placement: undefined,
    placementInCycle: undefined,
    exposure: undefined,
    localCauses: [],
  };
  return model as ClassModel & { form: Form };
}

export function addCause(model: ClassModel, kind: LocalCause['kind'], at: Node, what = '', member?: Member): void {
  model.localCauses.push({ kind, at: startOf(at), what, member: member && model.members.indexOf(member) });
}

/** The paths by which code can name the class, a function expression's own name among them. */
export function pathsOf(model: ClassModel): string[] {
  const ownName = 'id' in model.value ? model.value.id : undefined;
  return [...[...model.targets, ownName].flatMap((node) => pathOf(node) ?? []), ...model.secondNames];
}

export function namesModel(node: Node | undefined, model: ClassModel): boolean {
  const path = pathOf(node);
  return path !== undefined && pathsOf(model).includes(path);
}

/** From the first to the last character of the code that the class is made of. */
export function spanOf(model: ClassModel): Range {
  const nodes = [model.statement, ...model.definitions.map(({ statement }) => statement)];
  return {
    start: nodes.reduce((least, node) => Math.min(least, startOf(node)), Infinity),
    end: nodes.reduce((most, node) => Math.max(most, node.end ?? 0), 0),
  };
}

/** The definition that sets `constructor` on the prototype that the class ends up with. */
export function restoringOf({ definitions }: ClassModel): Definition | undefined {
  const last = definitions.findLastIndex(({ replaces }) => replaces);
  return definitions.find(({ restores }, index) => restores && index >= last);
}
