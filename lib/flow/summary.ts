import type { Dialect } from '../options';
import type { Candidate, CandidateLink, CandidateOwnFunction } from '../patterns/candidate';
import type { LinkTraits } from '../patterns/model';
import type { Adaptation, Pin, Rest } from '../patterns/plan';
import type { Framework } from '../systems/frameworks';
import type { Allowance } from '../source/allowances';
import type { Range } from '../source/ast';
import type { Site } from '../source/lines';
import type { Described, Extra, Refusal } from '../systems/description';
import type { Evidence, Sink } from './evidence';

/** What is known of every candidate, also of one that this run cannot change. */
export interface Relative {
  /** Its index among the project's candidates. */
  id: number;
  file: string;
  /** Its index among the candidates of its file. */
  index: number;
  candidate: Candidate;
  parents: number[];
  /** As long as it is a function, it needs its parent to be one. */
  needsCallableParent: boolean;
  /** The parents that it runs by a call which cannot become `super`, and so stays whatever becomes of it. */
  keepsCalling: number[] | undefined;
}

/** An answer to each question that a hazard or a plan may ask about one candidate. */
export interface Summary extends Relative {
  /** `helper` is a class helper of the project's own, or an object that others delegate to. Neither needs a flag. */
  dialect: Dialect | 'helper' | undefined;
  making: Making | undefined;
  lineage: Lineage | undefined;
  /** Other files may run in the middle of its own, so its class stands as high as it can. */
  inCycle: boolean;
  /** Loading its file may come back to that file. */
  isReentered: boolean;
  /** A call above its class runs code in another file that uses it, or a script that may be joined above its own does. */
  calledBack: Evidence;
  usedByEarlierScript: Evidence;
  /** The statements that hand it to a function which may look at a prototype that is replaced further down. */
  prototypeTakers: number[];
  /** Where the constructor's own trail ends, and how it gets out of a published package. */
  escaped: Evidence;
  published: Evidence;
  /** How one of its instances gets out, which has the class as its `constructor`. */
  instancePublished: Evidence;
  /** Every place beyond which its uses are taken on trust. With any, the class is unproven. */
  trailEnds: Sink[];
  /** Where a function that it calls makes `new` optional, if it has no guard of its own. */
  distantGuard: Site | undefined;
  testDoubles: TestDouble[];
  /** Where its constructor returns what a call gives, and that may be a primitive. Only asked of a child. */
  primitiveResult: Site | undefined;
  /** Calls without `new`, with the function that makes the call as `what` if it is not written out. */
  calls: BareCall[];
  /** It is run on an object that exists already, other than by a child's parent call. */
  applied: Evidence;
  /** It, or its prototype, goes to a dependency that the table does not know. */
  handedOver: Evidence;
  quoted: Evidence;
  /** A library takes the names of its parameters from its text. */
  parsed: Evidence;
  /** Its `length` or its `name` can be seen. */
  lengthRead: Evidence;
  nameRead: Evidence;
  /** The most arguments that it is ever given. */
  mostArguments: number;
  /** Those of its compiled fields that a relative may have an accessor for. */
  contestedFields: string[];
  /** Its prototype is enumerated, as a mixin's is, or an instance is, with what it inherits. */
  methodsListed: Evidence;
  instancesWalked: Evidence;
  /** The first place in its file where other code gives its prototype a key. Only asked if instances are walked. */
  extendedAt: number | undefined;
  /** What a walk finds is constructed, has its text read, or is taken off the prototype as a mixin's functions are. */
  isWalkInspected: boolean;
  /** No loop is sure to get an instance, so the order of the keys is not seen to matter. */
  isWalkDoubtful: boolean;
  /** They only copy keys, to objects whose order nothing looks at. */
  isOrderUnseen: boolean;
  staticsListed: Evidence;
  /** Its prototype is replaced, other than by its own definition. */
  prototypeReplaced: Evidence;
  /** Another script assigns the global that it is. */
  reassigned: Evidence;
  usedBeforeLoad: Evidence;
  /** A file that is not read as code names it. */
  mentioned: Evidence;
  /** A compiler of its file that gets children of built-ins wrong, and its children that one makes call it as a function. */
  compiled: { breaksBuiltIns: string | undefined; calledByChild: Evidence };
  /** A static is read that it lacks and a parent has. */
  inheritedStatic: Evidence;
  /** `constructor` is looked at, and its prototype has none of its own. */
  constructorRead: Evidence;
  /** Its class library does something with it that a class has no answer to. */
  libraryFeature: Evidence;
  /** For a singleton or a factory: its object is seen to be a plain one, or other files add to it. */
  seenAsPlain: Evidence;
  augmented: Evidence;
  /** For a factory that builds on one in another file: its class could not name that one's. */
  parentOutOfReach: Evidence;
  /** The names that its code assigns without declaring them, and that no script declares either. */
  undeclared: string[];
  body: BodySummary;
  members: MemberSummary[];
  privacy: PrivacySummary;
  /** The functions in its wrapper would do the same in strict mode. */
  isWrapperStrictSafe: boolean;
  /** It must stay a property of the global object, or a variable that can be declared twice. */
  staysVar: boolean;
  /** The starts of the declarations among its definitions that would do the same above it. */
  movableInterludes: number[];
  /** The names that a singleton's or a factory's class can have, and whether that name is a global. */
  classNames: string[];
  isGlobal: boolean;
}

/** What a class must do in place of the helper that made it. */
export interface Making {
  /** What stays a call of the helper, or else why that cannot be. */
  rest: Rest | undefined;
  refusal: Refusal | undefined;
  /** The properties that lead to its parent, and that some code reads. */
  extras: Extra[];
  /** The helper goes through a parent's statics, and with `ownsStatics` only through its own. */
  copiesStatics: boolean;
  ownsStatics: boolean;
  /** The test in the helper without which the class need not own them. */
  ownTest: Site | undefined;
  /** The method that its constructor must call. */
  forwardsTo: string | undefined;
  /** The name that its prototype must keep. */
  label: { key: string; text: string } | undefined;
  /** Code is sure to go through an instance's keys, and does more with them than copy them, so their order may show. */
  showsOrder: boolean;
  /** Its parent's constructor would start up the wrong class, unless the parent converts too. */
  needsClassParent: boolean;
  /** If that parent is held, the class can do without `extends`, and call this method itself. */
  forwardsAlone: string | undefined;
  /** Unseen code may call the helper that it inherits, which must therefore change at this place. */
  adaptation: { kind: Adaptation['kind']; site: Site } | undefined;
}

/** A place where a test depends on the old shape. `what` is a whole sentence, and `member` is the one that it concerns. */
export interface TestDouble extends Sink {
  member?: number;
}

export interface BareCall extends Sink {
  /** Where the callee ends, if `new` can be written before it. */
  calleeEnd: number | undefined;
}

/** What some code gets away with only because it is sloppy. */
export interface BodySummary {
  calledWithoutThis: Evidence;
  silentWrite: Evidence;
  /** It calls a function that asks who called it. */
  callerRead: Evidence;
  /** The calls in it that do mean `super`, each up to its first argument. */
  supers: Range[];
}

export interface MemberSummary extends BodySummary {
  /** Its function is treated as more than a method, or has its text read. */
  identity: Evidence;
  quoted: Evidence;
  /** Other code may define the same member before this one is. */
  rival: Evidence;
  /** It overrides a member that code above it may read. */
  overrides: boolean;
  /** A parent has an accessor by its name, which an assignment runs or fails on. */
  meetsAccessor: boolean;
  /** A parent's member by its name is made read-only, and an assignment then fails. */
  lock: Evidence;
  isCopiedFaithfully: boolean;
}

export type Heritage = 'project' | 'object' | 'error' | 'emitter' | 'stream' | 'built-in' | 'foreign';

/** One reason why code that uses `this` above the parent call cannot be arranged in some way. */
export interface Obstacle {
  at: number;
  /** What the constructor does there, and why that must come first. */
  what: string;
  why: string;
  site: Site | undefined;
  /** Only the order of keys, or a use that may well not happen, is at stake. */
  isDoubt: boolean;
}

/** The arrangement that a constructor's uses of `this` above its parent call get, and what stands against it. */
export interface EarlyUses {
  arrangement: number;
  obstacles: Obstacle[];
  /** The waiting keys that the parent always sets again, and those that it sometimes does. */
  overwritten: string[];
  defaults: string[];
}

/** How a candidate is tied to its parent, and how much of that `extends` and `super` can say. */
export interface Lineage {
  link: CandidateLink;
  /** Absent when the helper that links them is not understood. */
  traits: LinkTraits | undefined;
  heritage: Heritage;
  callsParent: boolean;
  /** It hands `this` to its parent in a way that cannot become `super`. */
  callsParentOtherwise: boolean;
  /** It only forwards its arguments to a method, just as its parent does, so the parent's constructor can take its place. */
  repeatsParent?: boolean;
  /** It gets `extends`, and so a `super(…)`. */
  extends: boolean;
  /** Its prototype must stay an instance of the parent. */
  keepsInstance: boolean;
  isParentRebuilt: boolean;
  /** A library's empty root class, when nothing can tell whether it is extended. */
  isRootIdle: boolean;
  /** Where code could tell a real error from an object that only inherits from `Error`. */
  tellsError: Site | undefined;
  /** How many arguments the parent looks at. */
  parentArity: number;
  /** An ancestor can tell an argument that is missing from one that is `undefined`. */
  countsArguments: boolean;
  returnsObject: Site | undefined;
  early: EarlyUses;
  /** The reads of properties such as `super_`. `within` is the child whose parent call holds the read. */
  extraReads: { name: string; site: Site; within: number | undefined }[];
  ancestors: number[];
}

export interface OwnFunctionSummary extends Pick<CandidateOwnFunction, 'key' | 'kind' | 'enumerable' | 'follows'> {
  usesOwnThis: boolean;
  isSelfContained: boolean;
  isInLiteral: boolean;
  /** The call that is given it, if that may do more than copy it to the object. */
  unknownCopier?: Sink | undefined;
  /** The constructor's own code could tell if it were there from the start. */
  isLate: boolean;
  /** A parent or a child has a say in its key. */
  isContested: boolean;
  constructed: Evidence;
  /** It is taken off its object, or runs on another object that stands in for it. */
  detached: Evidence;
  standIn: Evidence;
  replaced: Evidence;
  /** Something can tell the object's own keys. */
  listed: Evidence;
}

export interface UnderscoreSummary {
  name: string;
  /** Something other than the class's own code, on `this`, reaches it. */
  reached: Evidence;
  /** The members that use or define it. */
  members: number[];
}

export interface PrivacySummary {
  ownFunctions: OwnFunctionSummary[];
  /** The same, if the factories that build on its object override by `super`. */
  ownFunctionsWithSuper: OwnFunctionSummary[];
  /** Those factories, with itself. */
  factories: number[];
  /** The order of an instance's keys shows. */
  ordered: Evidence;
  /** A prototype method runs on something other than an instance that the constructor has finished with. */
  unsealed: Evidence;
  slots: number[];
  underscores: UnderscoreSummary[];
}

/** Functions on one prototype, or in one class's description, that no candidate takes in. */
export interface Stray extends Sink {
  name: string;
  at: number;
  count: number;
  /** For a `helper`, the site is the code in it that does more than a class can. */
  kind: 'elsewhere' | 'nested' | 'root' | 'helper' | 'unknown' | 'framework';
  /** What makes the class: the callee as it is written, or a framework. */
  maker?: Framework | string;
}

export interface FileSummary {
  path: string;
  hasLocalWork: boolean;
  hasMethodSugar: boolean;
  described: Described | undefined;
  allowances: Allowance[];
  lines: Int32Array;
  /** The functions that cannot become arrows because of where they go. */
  pins: Pin[];
  strays: Stray[];
  sharedNames: string[];
  inertImports: string[];
}

/** All that deciding takes. */
export interface ProjectSummary {
  relatives: Relative[];
  /** By id, for the candidates that may change and that some chosen transform is for. */
  summaries: Map<number, Summary>;
  files: FileSummary[];
  /** Code other than a class's definition uses a library's `Function.prototype.method`. */
  needsMethodSugar: boolean;
}
