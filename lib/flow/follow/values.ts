import type { Flavour, Spelling } from '../../libraries';
import type { Variable } from '../../patterns/candidate';
import type { Site } from '../../source/lines';
import type { FunctionFact } from '../record/facts';
import type { Operation } from './graph';

/** One value's arrival in one variable. Each knows the arrival before it, and together they are a trail. Zero is none. */
export type Arrival = number;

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
  /** It is handed to a dependency that the table does not know, or to a function that is not known at all. */
  | 'exposed'
  | 'handed'
  /** A dependency that has been read hands it on to one that has not. */
  | 'forwarded'
  | 'published'
  /** A library calls it without `new`. With `called-bare` it gives it no `this` either. */
  | 'called-back'
  | 'called-bare'
  | 'applied'
  | 'constructed'
  /** Its text is read, or with `parsed` only the names of its parameters. */
  | 'quoted'
  | 'parsed'
  /** An object is given another prototype, or a constructor a new `prototype` by a helper. */
  | 'relinked'
  /** Properties are copied onto it. */
  | 'received'
  /** The ways in which a trail ends, besides `escaped`, `handed` and `published`. */
  | 'saturated'
  | 'doubtful'
  | 'kept'
  | 'unloaded'
  | 'mentioned'
  | 'unfollowed';

/** Something that happens to a value. */
export interface Note {
  event: Event;
  operation: Operation;
  arrival: Arrival;
  /** It happens to the value because it happens to something that holds or returns it. */
  outer: Note | undefined;
  source: Variable;
  /** Where it happens, if that is in text which is not read as code. */
  site?: Site | undefined;
}

/** Something that happens to the values in a variable, and to all that they hold. */
export interface Spreading {
  variable: Variable;
  event: Event;
  operation: Operation;
  doubt: number;
  /** Properties that the library's model speaks for. */
  spared?: ReadonlySet<string> | undefined;
}

const NO_PROPERTIES: ReadonlyMap<string, Variable> = new Map();
const NO_NAMES: ReadonlySet<string> = new Set();
const NO_TABLES: readonly Table[] = [];
const FEW_SOURCES = 16;

const adding = (names: ReadonlySet<string>, name: string): Set<string> =>
  (names === NO_NAMES ? new Set<string>() : (names as Set<string>)).add(name);

function pushing(tables: readonly Table[], table: Table): readonly Table[] {
  if (tables === NO_TABLES) return [table];
  (tables as Table[]).push(table);
  return tables;
}

/** The properties of a value: one variable for each name that anything reads or writes. Most values have none. */
export class Table {
  properties = NO_PROPERTIES;
  /** The names that are stored here, and not merely inherited. */
  stored = NO_NAMES;
  /** Those of them that are stored on instances, as opposed to the prototype. */
  fields = NO_NAMES;
  /** The tables that it inherits from, or was copied from. */
  sources = NO_TABLES;
  /** The tables that have it as a source. */
  heirs = NO_TABLES;
  /** How many of the sources that operations gave it have sources of their own, and the last of those operations. */
  chains = 0;
  chainedAt: Operation = -1;
  /** The doubt of each source that has any. */
  doubts: Map<Table, number> | undefined = undefined;
  /** Another table has it as a doubtful source. */
  isCopiedInDoubt = false;
  /** These hold every property and every field, once something reads one by a computed key. */
  everyProperty: Variable = 0;
  everyField: Variable = 0;
  /** Why all that it holds escapes. */
  escape: Note | undefined = undefined;
  private sourceSet: Set<Table> | undefined = undefined;

  addProperty(name: string, variable: Variable): void {
    const { properties } = this;
    this.properties = (properties === NO_PROPERTIES ? new Map() : (properties as Map<string, Variable>)).set(
      name,
      variable,
    );
  }

  hasSource(source: Table): boolean {
    const { sources } = this;
    if (sources.length > FEW_SOURCES) this.sourceSet ??= new Set(sources);
    return this.sourceSet ? this.sourceSet.has(source) : sources.includes(source);
  }

  addSource(source: Table): void {
    this.sourceSet?.add(source);
    this.sources = pushing(this.sources, source);
    source.heirs = pushing(source.heirs, this);
  }

  addStored(name: string): void {
    this.stored = adding(this.stored, name);
  }

  addField(name: string): void {
    this.fields = adding(this.fields, name);
  }
}

interface Common {
  /** Its number once a variable holds it, and until then -1. */
  id: number;
  table: Table;
  /** The operations whose subject it may be. */
  uses: Operation[];
  notes: Note[];
  /** Where its trail ends, if it does. */
  escape: Note | undefined;
}

export interface FunctionValue extends Common {
  kind: 'function';
  file: number;
  index: number;
  fact: FunctionFact;
  family: Family | undefined;
  /** Its `this` is a class's, which stands for every instance. */
  isMethod: boolean;
}

/** What exists once a function is used as a constructor. */
export interface Family {
  prototype: Descendant;
  instance: Descendant;
  /** `this` in its methods: an instance of it, or of any of its children. */
  self: Descendant;
  parents: (FunctionValue | External)[];
  parentVariable: Variable;
  children: FunctionValue[];
  /** Objects made by `Object.create` from its prototype. */
  derivedObjects: Plain[];
  /** Whatever `this.constructor` may be. */
  constructors: Variable;
}

export interface Descendant extends Common {
  kind: 'prototype' | 'instance' | 'self';
  of: FunctionValue;
}

export interface Plain extends Common {
  kind: 'object';
  /** A `chain` is `_(x)`, and a `native` is a function that the language or a library has made. */
  flavour: Flavour | 'chain' | 'native' | undefined;
  /** What it was made from by `Object.create`. */
  bases: Variable;
  /** The functions that it holds as methods. */
  methods: FunctionValue[];
  /** What it was copied to, or made the prototype of. */
  adopters: Value[];
  prototypeOf: Value[];
}

/** Something from outside the project, known by its path: `events`, `Object.create`, `_.extend`. */
export interface External extends Common {
  kind: 'external';
  origin: 'global' | 'package' | 'unknown' | 'platform' | 'dependency';
  /** Empty for the global object, and for the three values that stand for anything of their origin. */
  path: string;
  /** The specifier or the global that the path starts with. */
  root: string;
  depth: number;
  spelling: Spelling | undefined;
}

export type Value = FunctionValue | Descendant | Plain | External;

export const isFunctionValue = (value: Value): value is FunctionValue => value.kind === 'function';
export const isInProject = (value: Value): boolean => value.kind !== 'external';
export const isNamedExternal = (value: Value): value is External =>
  value.kind === 'external' && (value.origin === 'global' || value.origin === 'package');

/** `{ constructor: Made }` describes a class to a helper, where the same in a prototype only points back at its class. */
export const ownsConstructor = (value: Value): boolean =>
  value.kind === 'object' &&
  value.prototypeOf.length === 0 &&
  value.bases === 0 &&
  value.table.stored.has('constructor');

/** It stands for whatever was not followed. */
export const isPlaceholder = (value: Value): boolean => value.kind === 'external' && !isNamedExternal(value);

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

/** The tables that a read of this one may be answered from. */
export function tablesBehind(table: Table): Set<Table> {
  const tables = new Set([table]);
  for (const each of tables) for (const source of each.sources) tables.add(source);
  return tables;
}

export function holds(table: Table, name: string, behind: (table: Table) => Iterable<Table> = tablesBehind): boolean {
  if (table.stored.has(name)) return true;
  if (table.sources.length > 0) for (const { stored } of behind(table)) if (stored.has(name)) return true;
  return false;
}
