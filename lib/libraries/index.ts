import { remember } from '../source/collections';
import { FRAMEWORKS } from './frameworks';
import { LANGUAGE } from './language';
import {
  ARRAY_METHODS,
  BORROWED_METHODS,
  CONVENTIONS,
  EMITTER_METHODS,
  MAP_METHODS,
  OBJECT_METHODS,
  PROMISE_METHODS,
} from './methods';
import { NODE } from './node';
import { isLanguageStatic, isNodeGlobal } from './platform';
import { type Library, type FunctionModel, named } from './model';
import { TESTING } from './testing';
import { UTILITIES } from './utilities';

/** All that unproto knows about other people's functions. */
export const LIBRARIES: readonly Library[] = [...LANGUAGE, ...NODE, ...UTILITIES, ...TESTING, ...FRAMEWORKS];

const by = (keys: (library: Library) => readonly string[] | undefined): Map<string, Library> =>
  new Map(LIBRARIES.flatMap((library) => (keys(library) ?? []).map((key) => [key, library])));

const [BY_NAME, BY_GLOBAL, BY_PACKAGE] = [by(({ name }) => [name]), by((l) => l.globals), by((l) => l.packages)];
const MODELS = new Map(LIBRARIES.map((library) => [library, named(library.models)]));
const STANDARD = new Set([...LANGUAGE.flatMap(({ globals = [] }) => globals), 'process']);

/** A function or an object of a library. `path` is empty for the library itself. */
export interface Spelling {
  library: Library;
  path: string;
}

export const libraryNamed = (name: string): Library | undefined => BY_NAME.get(name);
export const libraryOfGlobal = (name: string): Library | undefined => BY_GLOBAL.get(name);

/** It is a global of the language, of Node or of browsers. */
export const isStandard = (name: string): boolean => STANDARD.has(name) || isNodeGlobal(name) || /^HTML\w+$/.test(name);

/** `Function.implement` or `String.from`: a library has put it on a global of the language. */
export function isAddition(path: string): boolean {
  const [root = '', name, more] = path.split('.');
  return name !== undefined && more === undefined && isLanguageStatic(root, name) === false;
}

const LODASH = BY_NAME.get('_') as Library;
const LOWER_CASE = new Map([...(MODELS.get(LODASH)?.keys() ?? [])].map((name) => [name.toLowerCase(), name]));

/** `lodash`, `lodash/map`, `lodash.clonedeep`, `assert/strict` and `node:fs` each mean something in the table. */
export function spellingOf(specifier: string): Spelling | undefined {
  const name = specifier.replace(/^node:|\.js$/g, '');
  const whole = BY_PACKAGE.get(name) ?? BY_PACKAGE.get(specifier);
  if (whole) return { library: whole, path: '' };
  const method = /^lodash\.(\w+)$/.exec(name)?.[1];
  if (method) return { library: LODASH, path: LOWER_CASE.get(method) ?? method };
  const [root = '', ...parts] = name.split('/');
  const library = BY_PACKAGE.get(root);
  // The functions of lodash/fp take their arguments in another order.
  if (!library || parts[0] === 'fp') return undefined;
  const last = parts.at(-1) ?? '';
  const isPart = library === LODASH && !/^(core|lodash|underscore|index)\b/.test(last);
  return { library, path: isPart ? last : '' };
}

/** Properties that are the library again. */
const ITSELF = new Set(['default', 'EventEmitter', 'Stream', 'strict', 'Promise', '_']);

export function pathBelow({ library, path }: Spelling, name: string): string {
  if (path === '') return ITSELF.has(name) ? '' : name;
  return library.isFluent && path !== 'prototype' ? name : name === 'default' ? path : `${path}.${name}`;
}

const PREFIXES = new Map(
  [...MODELS].map(([library, models]) => [
    library,
    new Set([...models.keys()].flatMap((name) => [name, name.split('.')[0]])),
  ]),
);

/** The path has a model, or leads to one that has. */
export const leadsToModel = ({ library, path }: Spelling): boolean => PREFIXES.get(library)?.has(path) === true;

function isBelow(version: string | undefined, limit: string): boolean {
  return version === undefined || version.localeCompare(limit, 'en', { numeric: true }) < 0;
}

const packageOf = ({ name }: Library): string => name.split('.')[0] ?? '';

/** The packages whose models depend on their version. */
export const VERSIONED: readonly string[] = LIBRARIES.flatMap((library) =>
  library.before ? packageOf(library) : (library.dropsContext?.name ?? []),
);

/** The versions without those of libraries that the project sets back to their old behaviour. */
export function versionsInEffect(
  versions: ReadonlyMap<string, string>,
  isUsed: (name: string) => boolean,
): Map<string, string> {
  const restored = LIBRARIES.filter(({ before }) => before?.restoredBy && isUsed(before.restoredBy)).map(packageOf);
  return new Map([...versions].filter(([name]) => !restored.includes(name)));
}

/** `versions` has the version of each library that the project shows, by the name of its package. */
export function modelOf({ library, path }: Spelling, versions: ReadonlyMap<string, string>): FunctionModel | undefined {
  const { before, otherwise } = library;
  const key = path || '()';
  const older = before && isBelow(versions.get(packageOf(library)), before.version) && named(before.models).get(key);
  return older || (MODELS.get(library)?.get(key) ?? otherwise);
}

const contextless = new Map<FunctionModel, FunctionModel>();

/** The same for a function that was imported by `specifier`, which tells the packages of one library apart. */
export function modelFrom(
  specifier: string,
  spelling: Spelling,
  versions: ReadonlyMap<string, string>,
): FunctionModel | undefined {
  const [model, { dropsContext: drops }] = [modelOf(spelling, versions), spelling.library];
  if (!drops || model?.context === undefined || specifier.split('/')[0] !== drops.name) return model;
  return isBelow(versions.get(drops.name), drops.since)
    ? model
    : remember(contextless, model, () => ({ ...model, context: undefined }));
}

export type Flavour = 'array' | 'map' | 'promise' | 'emitter';

const METHODS: Record<Flavour | 'object' | 'convention', Map<string, FunctionModel>> = {
  array: named(ARRAY_METHODS),
  map: named(MAP_METHODS),
  promise: named(PROMISE_METHODS),
  emitter: named(EMITTER_METHODS),
  object: named(OBJECT_METHODS),
  convention: named(CONVENTIONS),
};
const BORROWED = named({ ...ARRAY_METHODS, ...EMITTER_METHODS, ...OBJECT_METHODS, ...BORROWED_METHODS });
const METHOD_NAMES = new Set(
  [METHODS.array, METHODS.map, METHODS.promise, METHODS.emitter, METHODS.object].flatMap((models) => [
    ...models.keys(),
  ]),
);

export const methodOf = (kind: keyof typeof METHODS, name: string): FunctionModel | undefined =>
  METHODS[kind].get(name);
export const isStandardMethod = (name: string): boolean => METHOD_NAMES.has(name);

/** `Array.prototype.slice` and `EventEmitter.prototype.on`, which take their receiver as the first argument. */
export function borrowedMethod({ library, path }: Spelling): FunctionModel | undefined {
  const name = /^(?:\w+\.)?prototype\.(\w+)$/.exec(path)?.[1];
  return name !== undefined && /^(Object|Array|events|stream)$/.test(library.name) ? BORROWED.get(name) : undefined;
}
