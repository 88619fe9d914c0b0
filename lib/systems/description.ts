import type { Site } from '../source/lines';

/**
 * One way to make classes: a library's, or a project's own. It is plain data. It comes from `libraries.ts`, from the
 * user's configuration, or from reading a helper's code, and `lib/patterns/systems` turns the code that fits it into a
 * class model.
 */
export interface ClassSystem {
  /** What messages call it. */
  title: string;
  /** The call that makes a class from an object of members. */
  call?: ClassCall;
  /** The calls that add to a constructor which the code declares itself. */
  statements?: ClassStatements;
  init?: Initialiser;
  overridden?: Overridden;
  /** The keys that are no plain members. */
  keys?: Record<string, KeyRole>;
  /** A member of the form `{ get, set }` defines an accessor. */
  accessors?: boolean;
  /** Each instance gets a copy of the members that are arrays or objects. */
  copiesData?: boolean;
  /** Which of its parent's statics a child gets a copy of. */
  copiesStatics?: 'own' | 'all';
  /** A child inherits its parent's statics, as a class does. */
  linksStatics?: boolean;
  /** The properties by which a child can reach its parent. */
  extras?: Extra[];
  /** `for…in` finds the `constructor` that it puts on a prototype. With `missing`, it puts none there, and with `supplied` only where there is none. */
  constructorKey?: 'listed' | 'missing' | 'supplied';
  library?: LibraryTraits;
  helper?: HelperTraits;
}

export interface ClassCall {
  /** The path that is called. A `*` stands for any path, as in `*.extend`. */
  callee: string;
  isNew?: boolean;
  /** The path must start from a global, since a variable of that name may be anything. */
  isGlobal?: boolean;
  /** The object that it is called on, the index of an argument, or a key among the members. */
  parent?: 'receiver' | number | { key: string };
  /** The index of the object of members, which may be left out. Other arguments before the `last` are mixins. */
  members?: number | 'last';
  /** The index of an object of statics. */
  statics?: number;
}

export interface ClassStatements {
  /** `inherits(Child, Parent)`, by the path that is called. */
  link?: string;
  /** `Name.inherits(Parent).method('key', fn)`: the two methods, which a file installs on `Function.prototype`. */
  chain?: { link: string; member: string };
  /** `promote(Child, 'Parent')`, which only gives a child its names for the methods that it overrides. */
  finish?: { childIndex: number };
  /** A call that only copies the members of its other arguments onto a prototype. */
  copies?: Filled;
  /** A call of the project's own that links its two arguments, and keeps what the child's prototype has, or does not. */
  links?: 'keeping' | 'replacing';
  /** It takes the statics before the members. */
  hasStaticsFirst?: boolean;
  /** `Parent.call(this)` in a constructor without a link, which can count as one since nothing could tell. */
  impliesLink?: boolean;
}

/** How a call is told which prototype to fill: `copy(Name.prototype, {…})`, `addMethods(Name, {…})` or `Name.include({…})`. */
export type Filled = 'prototype' | 'constructor' | 'receiver';

/**
 * The member that sets an instance up. It `is` the constructor, or it `becomes` the constructor, in place of the
 * library's, which only called it.
 */
export interface Initialiser {
  key: string;
  role: 'is' | 'becomes';
  /** The library's constructor drops what it returns. */
  dropsResult?: boolean;
}

/** How a method calls the one that it overrides. */
export type Overridden =
  /** `this._super(a)`. With `onlyOverriding`, it is a property like any other in a method that overrides nothing. */
  | { by: 'property'; name: string; onlyOverriding?: boolean }
  /** `this.callSuper('draw', a)`. With `onlyOwnKey`, it is `super` only for the key of the method that it is in. */
  | { by: 'method'; name: string; onlyOwnKey?: boolean }
  /** `function ($super, a) { $super(a); }` */
  | { by: 'parameter'; name: string }
  /** `this.Shape_draw(a)`, where the name is `Shape_` */
  | { by: 'prefix'; name: string }
  /** `Child.base(this, 'draw', a)`, or the same on `owner`, which takes no key in a constructor */
  | { by: 'static'; name: string; owner: string };

/**
 * - `mixins`: objects or classes whose members are copied in.
 * - `statics`: an object of static members.
 * - `kept`: the system does something with it, so it stays in a call of the system.
 * - `wrapped`: the same, but only if it overrides a method.
 * - `merged`: the same, but only if it overrides data, which the system may keep or add to.
 * - `data`: it may be called with `new`, so it stays a plain function.
 * - `refused`: no class can have it.
 */
export type KeyRole = 'mixins' | 'statics' | 'kept' | 'wrapped' | 'merged' | 'data' | 'refused';

export interface Extra {
  name: string;
  onPrototype: boolean;
  /** It holds the parent's prototype, and not the parent. */
  isPrototype: boolean;
  /** It holds this member of that prototype. */
  key?: string;
}

/** What is known of a library whose code is not read. Patterns are the text of regular expressions. */
export interface LibraryTraits {
  /** What its classes, and their instances, can do and native ones cannot. */
  statics?: string[];
  methods?: string[];
  /** What shows that a file is a copy of it, and no helper of the project's own. */
  source?: string;
  /** The paths that its root classes have. Without any, its root is one in the project that mentions `overridden`. */
  roots?: string;
  /** The name of its root class, which is empty. Nothing needs to extend it unless the project looks at it. */
  emptyRoot?: string;
  /** It extends only its own classes as `extends` does. */
  needsOwnParent?: boolean;
  /** Its own mixins that have no initialiser and no protected method. */
  plainMixins?: string;
  /** `function () {}.protect()` can only be called from the methods that it has wrapped. */
  protect?: string;
  /** The table in which a project gives keys a meaning of its own. */
  keyTable?: string;
  /** Its classes have no `name`. */
  isNameless?: boolean;
}

/** What a helper's constructor does, where no member is the constructor. */
export type Start =
  | { does: 'nothing' }
  /** It only runs the parent. `at` is a statement that returns the result, before which a class can be constructed. */
  | { does: 'parent'; at?: Site | undefined }
  /** It only calls a method. A tied one takes that from the prototype that it was made for, and not from the instance. */
  | { does: 'method'; key: string; isTied: boolean }
  /** `key` is the method that gets its arguments. */
  | { does: 'more'; callsParent: boolean; key?: string | undefined };

/** What a project's own helper does for one call. */
export interface HelperTraits {
  /** Its function. One that the user describes has none, and is taken on trust. */
  site?: Site | undefined;
  /** Other functions that the call may be of, and that do the same. */
  twins?: Site[];
  /** The static methods that it gives a class, and that run that class without `new`. */
  appliers?: string[];
  start: Start;
  /** Where that constructor is in its code. Classes that have the same one start alike. */
  constructorAt?: Site | undefined;
  /** It does more than a class can, even for the child of one of its own classes. */
  doesMore: boolean;
  /** What it gives all its classes alike, which the child of one of them inherits. */
  shared: string[];
  /** The statics that it gives a class, and the keys that it puts on the prototype besides the members. */
  statics: string[];
  added: string[];
  /** Its remaining work can be done for a base class, or for the finished class, and then maybe by a function of its own. */
  base: boolean;
  below?: { method: string | undefined } | undefined;
  /** The test by which it hands down only a parent's own statics, if that can just go. */
  ownTest?: Site | undefined;
  hooks: Hook[];
  /** The statics in which a parent lists its children. */
  lists: string[];
  /** A name for the class, which it keeps on the prototype. */
  label?: { key: string; text: string } | undefined;
  /** Each class gets a helper that names it. This is the place, where `this` would do as well. */
  tie?: { at: Site | undefined } | undefined;
}

/** A property that a helper looks for on the parent. If it is there, the helper calls it, or does more with it. */
export interface Hook {
  name: string;
  isStatic: boolean;
  isCalled: boolean;
}

/** The place at which a helper does what unproto cannot follow or keep. */
export interface Refusal {
  site: Site;
  why: string;
}

/** What reading their helpers gave for the calls of one file, by the position at which each call starts. */
export type Described = Record<number, ClassSystem>;
