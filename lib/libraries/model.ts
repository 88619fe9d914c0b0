import type { LinkTraits } from '../patterns/model';

/** What a function does to one argument: any of the constants below, joined with `|`. */
export type Effects = number;

/** It tests the value, compares its identity, or turns it into a primitive. */
export const looks = 0;
/** Without `new`, and with no `this` unless the model has a `context`. */
export const calls = 1 << 0;
/** Without `new`, and with a `this` of its own choosing. */
export const callsOn = 1 << 1;
export const constructs = 1 << 2;
/** It runs a constructor on an object that it made itself. */
export const applies = 1 << 3;
/** It takes the names of the parameters from the first parentheses in the text. */
export const readsParameters = 1 << 4;
export const listsOwn = 1 << 5;
/** Inherited keys too, as `for…in` does. */
export const listsAll = 1 << 6;
/** It asks which properties are the object's own. */
export const reflects = 1 << 7;
/** Another object comes to hold the same properties. */
export const copies = 1 << 8;
export const proxies = 1 << 9;
export const freezes = 1 << 10;
/** It asks for the prototype, or for the tag that tells a real error from a lookalike. */
export const inspects = 1 << 11;
export const tags = 1 << 12;
/** These three always reach what the value holds. */
export const prints = 1 << 13;
export const serialises = 1 << 14;
export const compares = 1 << 15;
/** The value may come back anywhere, so its trail ends here. */
export const keeps = 1 << 16;
/** Anything may happen to it, as in a dependency that has no model. */
export const exposes = 1 << 17;
/** The other effects reach all that the value holds, or the elements of an array. */
export const deeply = 1 << 18;
export const andElements = 1 << 19;

export const copiesDeeply = copies | listsOwn | deeply;

/** Where a function's arguments go. `lib/flow/follow/flows.ts` has the rule for each. */
export type Flow =
  | 'nothing'
  | 'first'
  | 'links'
  | 'visits'
  | 'maps'
  | 'maps-values'
  | 'filters'
  | 'finds'
  | 'reduces'
  | 'joins'
  | 'adds'
  | 'fills'
  | 'splices'
  | 'sets'
  | 'pairs'
  | 'entries'
  | 'steps'
  | 'makes-array'
  | 'makes-map'
  | 'makes-object'
  | 'lists-keys'
  | 'races'
  | 'makes-promise'
  | 'makes-emitter'
  | 'assigns-own'
  | 'assigns-all'
  | 'copies-own'
  | 'copies-all'
  | 'creates'
  | 'defines'
  | 'sets-prototype'
  | 'gets-prototype'
  | 'constructs'
  | 'applies'
  | 'forwards'
  | 'delays'
  | 'chains'
  | 'resolves'
  | 'gathers'
  | 'then'
  | 'listens'
  | 'emits'
  | 'awaits-event'
  | 'lists-listeners'
  | 'rejects'
  | 'cascades'
  | 'writes-json'
  | 'reads-json'
  | 'imports-default';

/** One function. A method counts its receiver as the first argument. */
export interface FunctionModel {
  does: readonly Effects[];
  /** For the arguments after those. */
  rest?: Effects;
  /** Without one, the result and the arguments of callbacks come from the library, and what callbacks return is kept. */
  moves?: Flow;
  /** Without `moves`, the result may still be a list or a promise of what callbacks return. */
  collects?: 'array' | 'promise';
  /** The result calls the first argument, with the arguments from this index on in front of its own. */
  wraps?: number;
  /** The argument that callbacks get as `this`. */
  context?: number;
  /** Callbacks get each element of the first argument as `this`. */
  elementsAsThis?: boolean;
  /** The spy that it makes runs the function that it replaces without `new`. */
  appliesSpied?: boolean;
  /** It compares by `for…in`, so an inherited member tells an instance from a literal. */
  comparesInherited?: boolean;
  /** What it does instead when it is given one argument only. */
  alone?: Effects;
  /** What it also does to the first argument when the second is a function. */
  withCallback?: Effects;
  /** What it does to some properties of an argument, or of what that argument returns. */
  options?: { at: number; does: Readonly<Record<string, Effects>> };
  /** The library whose methods the result has. */
  gives?: string;
  link?: LinkTraits;
  /** It makes a child of its `this`, which applies that constructor. */
  extendsReceiver?: boolean;
}

/** Each key is names, parted by spaces. `()` is the library itself as a function. */
export type FunctionModels = Readonly<Record<string, FunctionModel>>;

export interface Library {
  name: string;
  packages?: readonly string[];
  globals?: readonly string[];
  models: FunctionModels;
  /** For a function that has no model. Without one, such a function may do anything. */
  otherwise?: FunctionModel;
  /** Who makes what its callbacks are given. `unknown` may be the project's own values. */
  origin: 'unknown' | 'platform' | 'dependency';
  /** Everything reached from it is the same library again, so only the last name of a path counts. */
  isFluent?: boolean;
  /** From this version of one of its packages on, that package's functions ignore the `context` of their models. */
  dropsContext?: { name: string; since: string };
  /** Rows that take the place of others below a version, or where the version is not known. */
  before?: {
    version: string;
    models: FunctionModels;
    /** A setting that brings the old behaviour back. */ restoredBy?: string;
  };
}

export const ONLY_LOOKS: FunctionModel = { does: [], moves: 'nothing' };
export const KEEPS_ALL: FunctionModel = { does: [], rest: keeps };
export const CALLS_BACK: FunctionModel = { does: [], rest: calls | keeps };
export const CALLS_BACK_ON: FunctionModel = { does: [], rest: callsOn | keeps };

export const WRAPS: FunctionModel = { ...CALLS_BACK_ON, wraps: Infinity };

export function named(models: FunctionModels): Map<string, FunctionModel> {
  return new Map(Object.entries(models).flatMap(([names, model]) => names.split(' ').map((name) => [name, model])));
}
