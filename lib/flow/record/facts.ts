import type { Variable } from '../../patterns/candidate';
import type { LinkTraits } from '../../patterns/model';

/**
 * How values move through one file, as a list of operations on constraint variables. There is one for each of the code's variables, and for the result of an
 * expression. The operations are packed into integers because a large project has millions of them.
 */
export interface Facts {
  operations: Int32Array;
  /** For each call, its parts in the order of `Part` in `follow/graph.ts`, and then the variables of its arguments. */
  lists: Int32Array;
  names: string[];
  functions: FunctionFact[];
  links: LinkTraits[];
  /** For each call whose second argument is a name in quotes, that name, by the variable of the call's result. */
  secondTexts: Map<Variable, string>;
  variableCount: number;
  /** It always gives `module.exports` another value. */
  replacesExports: boolean;
  /** It only parses once a build has joined it to other scripts. */
  isFragment: boolean;
}

export const enum Op {
  /** `a` holds function number `extra`. */
  Function,
  /** `a` holds a new object. */
  Object,
  /** `a` holds what module `name` exports. */
  Import,
  /** `b = a` */
  Move,
  /** `b = a.name`. If `constructor` is only compared with a global, `extra` names that. For a computed key,
   * `extra` names a global function: the load only happens if other code calls that too. */
  Load,
  /** `a.name = b`. For a computed key, `extra` names a hint: keys joined by `|`, where `*` ends a prefix and
   * `.NAME` stands for a constant. For a constant, it names the value. */ Store,
  /** `b = a(…)`, with the arguments at `extra` in the lists. */
  Call,
  /** Function number `extra` is a method of `a`. */
  Adopt,
  /** `for (… in a)`. If it only looks for certain keys, `name` has them, joined by `|`. `extra` is 1 if
   * it only sets properties under those keys. */
  Enumerate,
  /** The properties of `b` are copied to `a`. */
  Copy,
  /** Constructor `a` inherits from `b`, as link number `extra` says. */
  Link,
  /** `… instanceof a` */
  Test,
  /** `b = await a` */
  Await,
  /** `a` holds the one object at the global path `name`, which every file may create if it is not there. */
  Namespace,
  /** `a` is a variable with a constructor's name, whose value comes from a call or a caller. */
  Name,
  /** `a` goes where it is not followed. */
  Escape,
}

/** The integers of one operation. `at` is a position in the text, and `owner` the function that it is in. */
export const enum Field {
  Op,
  A,
  B,
  Name,
  At,
  Owner,
  Flags,
  Extra,
}
export const STRIDE = 8;

export const enum Flag {
  None = 0,
  /** It runs whenever its function does. */
  Always = 1 << 0,
  /** It is not in the code, and only finds a value out. */
  Quiet = 1 << 1,
  /** A load whose value is called on the spot, on the object that it came from. */
  Called = 1 << 2,
  Tested = 1 << 3,
  /** A load of a variable that is not declared. */
  Free = 1 << 4,
  /** A load whose result an earlier one already computes. */
  Repeat = 1 << 5,
  /** A load by destructuring, a store that is not an assignment, or a move to a variable that has other values too. */
  Indirect = 1 << 6,
  ReadOnly = 1 << 7,
  Getter = 1 << 8,
  Setter = 1 << 9,
  Delete = 1 << 10,
  New = 1 << 11,
  /** `.call` or `.apply` */
  Applied = 1 << 12,
  Bound = 1 << 13,
  /** The last argument holds all that come from the first spread on. */
  Spread = 1 << 14,
  /** A call that `new` could be written before. */
  Direct = 1 << 15,
  /** A call of a parent's constructor or method. */
  Super = 1 << 16,
  Array = 1 << 17,
  /** An enumeration of own keys only. */
  Own = 1 << 18,
  /** Its result is sorted at once. */
  Sorted = 1 << 19,
  /** An import of the default export, of any module whose path starts with the name, or by AMD's rules. */
  Default = 1 << 20,
  Prefix = 1 << 21,
  Amd = 1 << 22,
  /** A store on a variable whose type its function never tests. */
  Unchecked = 1 << 23,
  /** An ES module's import. */
  Static = 1 << 24,
  Promise = 1 << 25,
  /** A call on the result of a call. */
  Chained = 1 << 26,
  /** A store of something other than a function that is written on the spot. */
  Borrowed = 1 << 27,
  /** A move that is a `return`, or an import that is returned and whose path ends in the first argument. */
  Returned = 1 << 28,
  /** A store of a primitive that is always the same. */
  Constant = 1 << 29,
  /** An import by a function that only seems to load modules. */
  Guess = 1 << 30,
  /** What is thrown, a part of a literal, or the object of an assignment is a string, a number or `true`. */
  Truthy = 1 << 31,
}

export const accessorFlag = (kind: string): Flag =>
  kind === 'get' ? Flag.Getter : kind === 'set' ? Flag.Setter : Flag.None;

/**
 * What the recorder has for the value of an expression. No plain number is one, so every rule must say which it gives: a
 * variable, `NOTHING` or `UNKNOWN`.
 */
export type Operand = Variable & { readonly isOperand: true };

/** There is no value: a call has no receiver, or a statement no result. It never stands for a value that is not modelled. */
export const NOTHING = 0 as Operand;

/** Constraint variables that every file has. Those of its bindings follow them, in order. */
export const MODULE = 1 as Operand;
export const EXPORTS = 2 as Operand;
export const GLOBAL = 3 as Operand;
export const PRIMITIVE = 4 as Operand;
/** A value that is not modelled, and so may be anything that has escaped. */
export const UNKNOWN = 5 as Operand;
export const FIRST_VARIABLE = 6;

/** The key of a computed property. */
export const ANY = '*';

/** The key of a computed property that is a number. */
export const INDEX = '[]';

/** The made-up global under which thrown values travel, since any `catch` may get them. */
export const THROWN = 'thrown:';

/** The made-up property in which a map keeps its keys. */
export const KEYS = 'keys:';

/** Starts the made-up property in which an emitter keeps the listeners of one event. */
export const LISTENERS = 'on:';

/** How many arguments keep their places when a function hands all of them on. */
export const PLACED_ARGUMENTS = 5;

export interface FunctionFact {
  name: string | undefined;
  start: number;
  end: number;
  /** Its operations, those of the functions inside it included. */
  firstOperation: number;
  endOperation: number;
  self: Operand;
  result: Operand;
  parameters: Operand[];
  /** The parameters that it returns as they are. These do not pass through `result`. */
  returnedParameters: number[];
  /** The parameters whose type it tests, and those whose class or properties it tests. A bit for each. */
  typeTests: number;
  shapeTests: number;
  /** The parameters that it turns into text or a number, which runs their methods. Its `this` counts as -1. */
  coerced?: number[];
  /** Holds every argument, when the function reads `arguments` or has a rest parameter. */
  rest: Operand;
  isConstructor: boolean;
  /** Only its name and its use of `this` say that it is one. */
  isTentative: boolean;
  isHoisted: boolean;
  /** It is a plain function that stands in another. */
  mayBeArrow: boolean;
  isStrict: boolean;
  isEmpty: boolean;
  /** A class without a constructor, which hands its arguments to its parent. Its `rest` has only those without a place. */
  isImplicit: boolean;
  /** Where it first uses `this` other than to test it. */
  thisAt: number | undefined;
  /** Where it returns something that may be another object. */
  returnsAt: number | undefined;
  /** It may return a primitive other than `undefined`. */
  givesPrimitive: boolean;
  /** It can tell how many arguments it was given, since it does more with `arguments` than pass them on or pick one. */
  countsArguments: boolean;
  /** It throws, assigns a variable that is not its own, or is a class with fields. */
  hasEffects: boolean;
  link: LinkTraits | undefined;
  copies: 'own' | 'all' | undefined;
  /** It does what `Object.create` does. */
  creates: boolean;
  /** It calls its second argument with each element of its first. */
  visits: boolean;
  /** All that it does is call the method of this name with its arguments, if there is one. */
  forwardsTo: string | undefined;
}

export const isMethodName = (name: string): boolean => /^(?!(exports|default|constructor)$)[_$]*[a-z][^:]*$/.test(name);

/** Under this name, the function works on the object that holds it. */
export const isMethodUnder = ({ isConstructor, isTentative }: FunctionFact, name: string): boolean =>
  !isConstructor || (isTentative && isMethodName(name));
