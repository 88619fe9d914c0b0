import type { Cell } from '../../patterns/candidate';
import type { FunctionFact } from '../record/facts';
import type { Operation } from './graph';

const NO_SLOTS: ReadonlyMap<string, Cell> = new Map();
const NO_NAMES: ReadonlySet<string> = new Set();
const NO_SOURCES: readonly Table[] = [];

/** The properties of a value: one cell for each name that anything reads or writes. Most values have none. */
export class Table {
  slots = NO_SLOTS;
  /** The names that are stored here, and not merely inherited. */
  stored = NO_NAMES;
  /** The tables that it inherits from, or was copied from. */
  sources = NO_SOURCES;
  /** Holds every property, once something reads one by a computed key. */
  all: Cell = 0;

  addSlot(name: string, cell: Cell): void {
    this.slots = (this.slots === NO_SLOTS ? new Map() : (this.slots as Map<string, Cell>)).set(name, cell);
  }

  addStored(name: string): void {
    this.stored = (this.stored === NO_NAMES ? new Set<string>() : (this.stored as Set<string>)).add(name);
  }
}

export type Event =
  /** Its own keys are enumerated, or with `walked` the inherited ones too. */
  | 'listed'
  | 'walked'
  /** Something asks which properties are its own, enumerable or not. */
  | 'reflected'
  | 'copied'
  | 'proxied'
  /** Another object inherits from it. */
  | 'delegated'
  | 'serialised'
  | 'printed'
  /** It is compared in depth, or asked for its prototype. */
  | 'inspected'
  /** It is given to `Object.prototype.toString`, which tells a real error from a lookalike. */
  | 'tagged'
  | 'frozen'
  /** It is handed to code that is not in the project, or to something known to call it. */
  | 'escaped'
  | 'called-back'
  /** It is put in a collection that the project does not show. */
  | 'lost'
  /** A library hands it to its own version of `new`, or subclasses it, by calling it. */
  | 'applied'
  | 'constructed'
  /** It is given a new prototype by a helper. */
  | 'relinked'
  /** Properties are copied onto it. */
  | 'received';

interface Common {
  /** Its number once a cell holds it, and until then -1. */
  id: number;
  table: Table;
  /** The operations whose subject it may be. */
  uses: Operation[];
  events: { event: Event; operation: Operation; source?: Cell | undefined }[];
}

export interface FunctionValue extends Common {
  kind: 'function';
  file: number;
  index: number;
  fact: FunctionFact;
  family: Family | undefined;
}

/** What exists once a function is used as a constructor. */
export interface Family {
  prototype: Descendant;
  instance: Descendant;
  /** `this` in its methods: an instance of it, or of any of its children. */
  self: Descendant;
  parents: (FunctionValue | External)[];
  parentCell: Cell;
  children: FunctionValue[];
  /** Objects made by `Object.create` from its prototype. */
  heirs: Plain[];
  /** Whatever `this.constructor` may be. */
  constructors: Cell;
}

export interface Descendant extends Common {
  kind: 'prototype' | 'instance' | 'self';
  of: FunctionValue;
}

export interface Plain extends Common {
  kind: 'object';
  isArray: boolean;
  /** What it was made from by `Object.create`. */
  bases: Cell;
  /** The `this` of each function that it holds as a method. */
  selves: Cell[];
  /** What it was copied to, or made the prototype of. */
  adopters: Value[];
  prototypeOf: Value[];
}

/** Something from outside the project, known only by its path: `events`, `Object.create`, `_.extend`. */
export interface External extends Common {
  kind: 'external';
  origin: 'global' | 'node' | 'package' | 'guess';
  path: string;
  depth: number;
  /** It is some global's property that nothing here knows, and is not followed into the project's objects. */
  isData: boolean;
}

export type Value = FunctionValue | Descendant | Plain | External;

export const isFunctionValue = (value: Value): value is FunctionValue => value.kind === 'function';
export const isInProject = (value: Value): boolean => value.kind !== 'external';

function closure(
  start: FunctionValue,
  next: (family: Family) => (FunctionValue | External)[],
): Set<FunctionValue | External> {
  const found = new Set<FunctionValue | External>([start]);
  for (const value of found)
    if (value.kind === 'function' && value.family) for (const other of next(value.family)) found.add(other);
  found.delete(start);
  return found;
}

export const ancestorsOf = (value: FunctionValue): (FunctionValue | External)[] => [
  ...closure(value, ({ parents }) => parents),
];
export const descendantsOf = (value: FunctionValue): FunctionValue[] =>
  [...closure(value, ({ children }) => children)].filter(isFunctionValue);
