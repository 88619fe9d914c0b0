import type { Dialect } from '../options';
import type { Range } from '../source/ast';
import type { ClassSystem } from '../systems/description';
import type { CandidateArrangement } from './arrangements';
import type { Interludes, Only, OwnFunction, Link, LinkTraits, Member, LocalCause } from './model';

/** A place in the flow graph of one file. Zero is nowhere. */
export type Variable = number;

/** A class model as plain data, without its syntax tree. Positions are offsets into the file's text. */
export type Candidate = CandidateBase & CandidateForm;

/** The forms of `ClassModel`, each with what only it has. */
export type CandidateForm =
  | ({ form: 'constructor' } & Only<FormFields, 'isTentative' | 'fallback'>)
  | ({ form: 'class' } & Only<FormFields, 'existingMethods' | 'isDerived'>)
  | ({ form: 'library' } & Only<FormFields, 'call' | 'keepsName' | 'isDelegate'>)
  | ({ form: 'singleton' | 'factory' } & Only<FormFields, never>);

interface FormFields {
  /** Nothing is put on its prototype, so only its uses can show that it is a constructor. */
  isTentative: boolean;
  /** The methods in the body of a class that is one already. */
  existingMethods: string[];
  /** It is a class with `extends` already. */
  isDerived: boolean;
  /** What it gives way to, in `space.Name = space.Name || function () {}`. */
  fallback: Variable | undefined;
  /** The call that makes it. */
  call: CandidateCall | undefined;
  /** Its library gives it the `name` that its class will have. */
  keepsName: boolean;
  /** It is an object that others delegate to. */
  isDelegate: boolean;
}

interface CandidateBase {
  name: string;
  dialect: Dialect | undefined;
  at: number;
  /** The constructor's index among the file's functions, and its text. */
  fn: number;
  initRange: Range | undefined;
  /** It has a constructor's name, stands by itself, and sets up `this`. */
  looksLikeConstructor: boolean;
  /** The variable that it is at the top of its file. */
  topLevelName: string | undefined;
  members: CandidateMember[];
  /** A statement at the top of its file gives it a name, or stores it. */
  isTopLevel: boolean;
  /** It is assigned straight to a property, which gives a class no `name`. */
  isNameless: boolean;
  superUses: CandidateSuperUse[];
  link: CandidateLink | undefined;
  replacesPrototype: boolean;
  restoresConstructor: boolean;
  /** Where it does so in a way that makes a new key enumerable. */
  listsConstructorAt: number | undefined;
  restoresAfterCall: boolean;
  /** What any script can call it: `View`, or `App.View`. */
  globalName: string | undefined;
  guard: { at: number; forwards: number; isRemovable: boolean } | undefined;
  parentCall: CandidateParentCall | undefined;
  /** Where its constructor returns an object that neither it nor its parent has set up. */
  blankAt: number | undefined;
  resets: number[];
  /** The description of the library or the helper that makes it. */
  system: ClassSystem | undefined;
  /** The fields that a compiler's helper defines. */
  definedKeys: string[];
  /** The code that says what the class will say, and so goes. */
  absorbed: Range[];
  /** The statements among its definitions that add only what `for…in` skips. */
  hiddenDefinitions: Range[];
  /** The other statements among them that mention it and make calls. */
  earlyCalls: Range[];
  /** The code above its class during which other files can get at the constructor. */
  exposure: Range | undefined;
  interludes: Interludes | undefined;
  /** Its file has a variable named `Object`. */
  hidesObject: boolean;
  closure: CandidateClosure | undefined;
  /** Names that a singleton's or a factory's class could have in its file, the best first. */
  classNames: string[];
  wrapperRange: Range | undefined;
  /** Its wrapper declares something besides the constructor. */
  hasWrapperState: boolean;
  /** The `this` of each of its instance functions, with the member that it is. */
  selves: { variable: Variable; member: number | undefined }[];
  slots: { kind: 'weakmap' | 'symbol'; topLevelName: string | undefined }[];
  localCauses: LocalCause[];
}

export interface CandidateCall {
  /** The last name of the callee. */
  name: string;
  /** The objects and classes whose members are copied into it. */
  mixins: { variable: Variable; at: number; text: string }[];
}

export interface CandidateMember extends Pick<
  Member,
  'helped' | 'key' | 'isStatic' | 'kind' | 'enumerable' | 'earlierUse'
> {
  at: number;
  followsCall: boolean;
  range: Range;
  fn: number | undefined;
  /** Members with the same number convert together or not at all. */
  group: number;
  isEssential: boolean;
  isField: boolean;
  /** A link helper puts it in place, and may define it where an assignment would meet a parent's setter or lock. */
  mayBeDefined: boolean;
  isLiteral: boolean;
  /** `function () {}.protect()`, in a library that has such a method. */
  isProtected: boolean;
  /** It is among the members that a library or a helper is given. */
  isGiven: boolean;
  /** It is defined by a call such as `__defineGetter__`, which the `accessors` transform is for. */
  isLegacyAccessor: boolean;
  copier: Variable | undefined;
  /** The objects that are copied onto the prototype just before it. */
  mixins: Variable[];
  superUses: CandidateSuperUse[];
}

export interface CandidateSuperUse {
  key: string;
  /** What must be the parent's prototype for this to mean `super`, unless the spelling leaves no doubt. */
  home: Variable | undefined;
  /** It is plain JavaScript, which can stay as it is. */
  isPlain: boolean;
  head: Range;
  /** The callbacks around it, which would become arrows. */
  arrows: number[];
}

export interface CandidateLink extends Pick<Link, 'via'> {
  at: number;
  parent: Variable;
  parentText: string;
  helper:
    { variable: Variable; childIndex: number; takesMembers: boolean; usesResult: boolean; text: string } | undefined;
  creator: { variable: Variable; takesMembers: boolean; text: string } | undefined;
  traits: LinkTraits;
  hasEffects: boolean;
  hasArguments: boolean;
  follows: number | undefined;
}

export interface CandidateParentCall {
  at: number;
  home: Variable | undefined;
  head: Range;
  usesResult: boolean;
  hasEffects: boolean;
  /** The constructor mends the prototype of what the parent returns, as compiled errors do. */
  setsPrototype: boolean;
  /** The heads of the calls in other branches. */
  alternatives: Range[];
  constructs: boolean;
  arrangements: CandidateArrangement[];
}

export interface CandidateClosure {
  /** The literal that a singleton or a factory starts from. */
  object: Variable | undefined;
  ownFunctions: CandidateOwnFunction[];
  saved: { key: string; at: number }[];
  /** With no limits from the project, every own function would be a class method. */
  isFreeOfCauses: boolean;
  callsSelf: boolean;
}

export interface CandidateOwnFunction extends Pick<OwnFunction, 'key' | 'kind' | 'enumerable' | 'follows'> {
  range: Range;
  site: Range;
  fn: number;
  usesThis: boolean;
  isSelfContained: boolean;
  isInLiteral: boolean;
  /** The statement that copies it to the object, and the function that does so unless that is `Object.assign`. */
  copy: { range: Range; literal: Variable; copier: Variable | undefined } | undefined;
}

/** The method that takes the code of a constructor which is run again, where the target has no private names. */
export const INITIALISER = '_initialize';
