import { type ClassHelper, HELPER_FIELDS, mistakeIn, systemOfHelper } from './systems/configured';
import type { ClassSystem, Described } from './systems/description';

export const TRANSFORMS = ['classes', 'self-this', 'accessors', 'private-fields', 'singletons', 'factories'] as const;
export const DIALECTS = [
  'typescript',
  'babel',
  'swc',
  'coffeescript',
  'closure',
  'resig',
  'backbone',
  'mootools',
  'crockford',
  'prototype',
] as const;
export const TARGETS = ['es2015', 'es2022'] as const;

export type Transform = (typeof TRANSFORMS)[number];
export type Dialect = (typeof DIALECTS)[number];
export type Target = (typeof TARGETS)[number];

/** What to convert, and how. The names are those of the flags, and of the keys in `package.json`. */
export interface Options {
  transform?: readonly (Transform | 'all')[];
  dialect?: readonly Dialect[];
  target?: Target;
  closed?: boolean;
  keepCallable?: boolean;
  /** The names of constructors that stay functions, for outside code to extend. */
  keepBase?: readonly string[];
  privateUnderscore?: boolean;
  factories?: boolean;
  cautious?: boolean;
  /** It cannot be stored in `package.json`. */
  optimistic?: boolean;
  ignore?: readonly string[];
  /** Descriptions of class helpers whose code cannot be read. There is no flag for it. */
  classHelpers?: readonly ClassHelper[];
  /** Keep the work in `.unproto-cache`, for the next run. */
  cache?: boolean;
}

/** jscodeshift's `--parser`, which can say that files named `.js` are TypeScript. */
export interface HostOptions extends Options {
  parser?: 'ts' | 'tsx' | undefined;
}

/** Options with their defaults filled in. */
export interface Settings {
  transforms: Transform[];
  dialects: Dialect[];
  classHelpers: ClassSystem[];
  /** For one file: what reading the project's own helpers gave for its calls. */
  described?: Described | undefined;
  target: Target;
  /** Otherwise the project's toolchain may lower it. */
  isTargetGiven: boolean;
  /** The project's linter objects to a use above its declaration, which is then avoided even at a price. */
  declaresFirst?: boolean | undefined;
  /** The project's linter asks for a space between a method's name and its parameters. */
  spacesMethods?: boolean | undefined;
  closed: boolean;
  keepCallable: boolean;
  keptBases: string[];
  privateUnderscore: boolean;
  cautious: boolean;
  optimistic: boolean;
  parser?: HostOptions['parser'];
}

export function settle(options: HostOptions): Settings {
  const asked = options.transform ?? ['all'];
  const isImplied = (name: Transform): boolean =>
    name === 'factories' ? options.factories === true : asked.includes('all');
  return {
    transforms: TRANSFORMS.filter((name) => asked.includes(name) || isImplied(name)),
    dialects: DIALECTS.filter((name) => options.dialect?.includes(name)),
    classHelpers: (options.classHelpers ?? []).map(systemOfHelper),
    target: options.target ?? 'es2022',
    isTargetGiven: options.target !== undefined,
    closed: options.closed ?? false,
    keepCallable: options.keepCallable ?? false,
    keptBases: [...(options.keepBase ?? [])],
    privateUnderscore: options.privateUnderscore ?? false,
    cautious: options.cautious ?? false,
    optimistic: options.optimistic ?? false,
    parser: options.parser,
  };
}

/** A mistake in how unproto was called or configured. Its message is all that the user needs. */
export class UsageError extends Error {}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (const [at, letter] of [...a].entries()) {
    const next = [at + 1];
    for (const [column, other] of [...b].entries()) {
      next.push(
        Math.min((row[column] ?? 0) + (letter === other ? 0 : 1), (row[column + 1] ?? 0) + 1, (next[column] ?? 0) + 1),
      );
    }
    row = next;
  }
  return row.at(-1) ?? 0;
}

/** ` Did you mean …?`, if one of the choices is near enough to the word. */
export function suggestion(word: string, choices: readonly string[], prefix = ''): string {
  const distance = (choice: string): number =>
    word.length > 2 && choice.startsWith(word) ? 1 : editDistance(word.toLowerCase(), choice.toLowerCase());
  const [best] = [...choices].sort((a, b) => distance(a) - distance(b));
  return best !== undefined && distance(best) <= Math.max(2, word.length / 3) ? ` Did you mean ${prefix}${best}?` : '';
}

function choice<Choice extends string>(value: unknown, choices: readonly Choice[], what: string): Choice {
  const found = choices.find((each) => each === value);
  if (found) return found;
  throw new UsageError(
    `Unknown ${what} ${JSON.stringify(value)}.${suggestion(String(value), choices)} The choices are: ${choices.join(', ')}.`,
  );
}

/** `a,b` and `['a', 'b']` are the same list. */
const listOf = (value: unknown): unknown[] =>
  [value]
    .flat()
    .flatMap((each: unknown) => (typeof each === 'string' ? each.split(',').map((part) => part.trim()) : [each]));

function flag(value: unknown, key: string): boolean {
  if (typeof value !== 'boolean') throw new UsageError(`${key} must be true or false, not ${JSON.stringify(value)}.`);
  return value;
}

function classHelpers(value: unknown, key: string): ClassHelper[] {
  if (!Array.isArray(value))
    throw new UsageError(`${key} must be a list of descriptions, not ${JSON.stringify(value)}.`);
  return value.map((each: unknown, index) => {
    const mistake = mistakeIn(each, `${key}[${index}]`, (field) => suggestion(field, HELPER_FIELDS));
    if (mistake) throw new UsageError(mistake);
    return each as ClassHelper;
  });
}

const READERS: { [Key in keyof Options]-?: (value: unknown, key: string) => Options[Key] } = {
  transform: (value) => listOf(value).map((each) => choice(each, [...TRANSFORMS, 'all'] as const, 'transform')),
  dialect: (value) => listOf(value).map((each) => choice(each, DIALECTS, 'dialect')),
  target: (value) => choice(value, TARGETS, 'target'),
  classHelpers,
  closed: flag,
  keepCallable: flag,
  keepBase: (value, key) =>
    listOf(value).map((each) => {
      if (typeof each !== 'string' || each === '')
        throw new UsageError(`${key} must be a list of the names of constructors, and has ${JSON.stringify(each)}.`);
      return each;
    }),
  privateUnderscore: flag,
  factories: flag,
  cautious: flag,
  optimistic: flag,
  cache: flag,
  ignore: (value) =>
    [value].flat().map((each: unknown) => {
      if (typeof each !== 'string')
        throw new UsageError(`ignore must be a list of patterns, and has ${JSON.stringify(each)}.`);
      return each;
    }),
};

export const OPTION_KEYS = Object.keys(READERS);
const camelCase = (key: string): string => key.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

/** Checks options that come from outside. With `others` set to `ignore`, keys that are not ours are passed over. */
export function readOptions(given: object, others: 'refuse' | 'ignore'): Options {
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    const name = camelCase(key);
    if (OPTION_KEYS.includes(name) && value !== undefined) options[name] = READERS[name as keyof Options](value, key);
    else if (others === 'refuse' && value !== undefined)
      throw new UsageError(`Unknown option ${JSON.stringify(key)}.${suggestion(name, OPTION_KEYS)}`);
  }
  return options;
}
