import type { Site, Step } from '../source/lines';
import type { Described } from '../systems/description';
import type { Limit } from './closure-plan';
import type { LinkTraits } from './model';

/** Among a plan's `enumerables`, it stands for every key that the prototype has. */
export const EVERY_KEY = '*';

/** How one candidate converts. Indices are those of the candidate and of its model alike. */
export interface Plan {
  index: number;
  /** Members that stay as assignments below the class. */
  kept: number[];
  /** Those of them that the function which copied them must go on copying. */
  copied: number[];
  /** The uses that do mean `super`, by the position at which each starts. */
  supers: number[];
  inheritance: Inheritance | undefined;
  /** Its prototype never had a `constructor`, and something looks. */
  losesConstructor: boolean;
  /** The keys of its prototype that `for…in` must go on finding. */
  enumerables: string[];
  /** It must stay a property of the global object, which a class declaration is not. */
  staysVar: boolean;
  inCycle: boolean;
  /** The starts of the declarations among its definitions that may pass any statement on their way above it. */
  movable: number[];
  /** Passing its parent more arguments than this would change nothing. */
  argumentsThatMatter: number;
  /** Passing it fewer would, even where those are `undefined`. */
  countsArguments: boolean;
  /** Code reads the constructor's `length`, or its `name`. */
  showsLength: boolean;
  showsName: boolean;
  /** The fields that must be defined, because assigning them could meet an accessor. */
  definedKeys: string[];
  /** The method that a new constructor must call, as the class helper's did. */
  forwardsTo: string | undefined;
  /** What stays a call of its library or its helper. */
  rest: Rest | undefined;
  /** The helper hands down only a class's own statics, so the class must own those that it inherits. */
  ownsStatics: boolean;
  /** The name that the helper kept on the prototype. */
  label: { key: string; text: string } | undefined;
  /** A library reads the names of the parameters from the first parentheses in the class. */
  leadsWithConstructor: boolean;
  guard: 'drop' | 'proxy';
  closure: { limits: Limit[]; isOrdered: boolean; usesSuper: boolean } | undefined;
  /** Its methods only ever run on fully built instances, so they may use private members. */
  isSealed: boolean;
  /** The functions in its wrapper can be strict. */
  absorbsWrapper: boolean;
  slots: number[];
  underscores: string[];
  /** The name of the class, for a singleton, a factory or an anonymous export. */
  className: string;
  /** A factory's class is put on the factory, for children in other files. They find it there under `parentClassName`. */
  isPutOnFactory: boolean;
  parentClassName: string | undefined;
}

/**
 * The members that stay with a class system, by their index. The call makes a `base` for the class to extend, or stands
 * `below` the class and is given it. There it is of `method` if the helper has one for just that.
 */
export type Rest = { members: number[] } & ({ shape: 'base' } | { shape: 'below'; method: string | undefined });

/** A change to a helper that lets it extend a class: it comes to say `this` for the parent, to construct the parent, or to
 * hand down inherited statics too. */
export interface Adaptation {
  kind: 'untie' | 'construct' | 'hand-down';
  at: number;
}

export interface Inheritance {
  extends: boolean;
  /** What becomes of the link: nothing, it stays as it is, or `Object.setPrototypeOf` takes its place. */
  link: 'drop' | 'keep' | 'reset';
  /** `bare` is `super()` in place of a call whose arguments the parent ignored. `inherit` takes the place of all its code. */
  superCall: 'convert' | 'bare' | 'add' | 'inherit' | 'none';
  /** Which arrangement its uses of `this` above the parent call get. */
  arrangement: number;
  /** The early writes that the parent always overwrote, and those that it sometimes did. */
  overwritten: string[];
  defaults: string[];
  /** Properties such as `super_` that some code still reads. */
  extras: LinkTraits['extras'];
  linksStatics: boolean;
}

/** A function that cannot become an arrow because of where it goes. */
export interface Pin {
  at: number;
  why: string;
  site: Site;
  trail: Step[];
}

/** Everything that the project decided about one file. */
export interface FilePlan {
  classes: Plan[];
  /** Calls that get a `new`, by the position at which each callee ends. */
  newCalls: number[];
  adaptations: Adaptation[];
  /** The descriptions that its calls of the project's own helpers go by. */
  described: Described | undefined;
  pins: Pin[];
  /** Top-level names that other scripts use. */
  sharedNames: string[];
  /** Imports that have no effect but their value. */
  inertImports: string[];
  /** Nothing calls the library's `Function.prototype.method` any more. */
  dropsMethodSugar: boolean;
}
