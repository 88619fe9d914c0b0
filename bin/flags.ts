import { DIALECTS, type Options, TRANSFORMS, UsageError, readOptions, suggestion } from '../lib/options';

export const FORMATS = ['text', 'json', 'sarif', 'github', 'html'] as const;

export interface Flags {
  words: string[];
  options: Options;
  write: boolean;
  check: boolean;
  format: (typeof FORMATS)[number];
  verify: string | undefined;
  stdinFilepath: string | undefined;
  jobs: number | undefined;
  maxFiles: number | undefined;
  cacheLocation: string | undefined;
}

interface Flag {
  type: 'string' | 'boolean';
  describe: string;
  group: string;
}

const text = (describe: string, group: string): Flag => ({ type: 'string', describe, group });
const toggle = (describe: string, group: string): Flag => ({ type: 'boolean', describe, group });
const [RUN, WHAT, PACKAGES] = ['Running:', 'What to convert:', 'Published packages:'];

const FLAGS = {
  write: toggle('Rewrite the files in place', RUN),
  check: toggle('Exit with 1 if anything would change', RUN),
  verify: text('With --write: keep only the changes under which this command passes', RUN),
  'max-files': text('Convert only the next batch, of at most this many files', RUN),
  format: text(`What to print: ${FORMATS.join(', ')}`, RUN),
  'stdin-filepath': text('Convert standard input as this file, and print the result', RUN),
  cache: toggle('Keep the work in .unproto-cache, so that the next run is faster', RUN),
  'cache-location': text("Keep the cache in this folder, in place of the project's root", RUN),
  jobs: text('How many threads to use', RUN),
  transform: text(`Only these: ${TRANSFORMS.join(', ')}`, WHAT),
  dialect: text(`Also these: ${DIALECTS.join(', ')}`, WHAT),
  factories: toggle('Also convert factory functions', WHAT),
  'private-underscore': toggle('Make _names private where nothing else reaches them', WHAT),
  cautious: toggle('Also hold the classes that could not be followed to every use', WHAT),
  optimistic: toggle('Also convert what is held only for a doubt, such as unseen code', WHAT),
  target: text('es2022, or es2015 for no fields and no private names (default: what your tools take)', WHAT),
  ignore: text('Read these files but leave them alone, in .gitignore syntax', WHAT),
  closed: toggle('Every use of the code is in this project', PACKAGES),
  'keep-callable': toggle('Convert constructors with an optional `new` behind a callable wrapper', PACKAGES),
  'keep-base': text('Leave these constructors as functions, for outside code to extend', PACKAGES),
};

const USAGE = `Rewrites ES5 constructors and their kin into classes, and keeps what they do.

Usage:
  unproto [paths...]        Print a diff and a summary, and write nothing
  unproto why <name>        Show why a class, by name or file:line, is held or has its shape
  unproto explain [hazard]  Say why code is held, and what to do about it
  unproto restore           Put back the files of a run that was killed`;

async function printHelp(): Promise<void> {
  // Only its parser is needed for a run, and loading the rest takes a tenth of a second.
  const { default: yargs } = await import('yargs');
  yargs([])
    .scriptName('unproto')
    .locale('en')
    .usage(USAGE)
    .options(FLAGS)
    .example('unproto src', 'Preview')
    .example('unproto --write --verify "npm test"', 'Rewrite, and keep what passes')
    .example('unproto --write --max-files 20', 'Rewrite enough for one pull request')
    .example('unproto --check --format github', 'Keep legacy code out, in CI')
    .example('unproto src > classes.patch', 'Save a patch for git apply')
    .epilogue('Exit codes: 0 done, also when code was held; 1 --check found changes; 2 error.')
    .alias('help', 'h')
    .wrap(Math.min(110, process.stdout.columns ?? 110))
    .showHelp('log');
}

const flagsOfType = (wanted: 'string' | 'boolean'): string[] =>
  Object.entries(FLAGS).flatMap(([name, { type }]) => (type === wanted ? [name] : []));

/** Reads the command line. For `--help` and `--version` it prints the answer and returns nothing. */
export async function readFlags(args: string[], version: string): Promise<Flags | undefined> {
  const { default: parser } = await import('yargs-parser');
  const { argv, error } = parser.detailed(args, {
    string: flagsOfType('string'),
    boolean: [...flagsOfType('boolean'), 'help', 'version'],
    // To this parser, NaN means that a flag needs a value.
    narg: Object.fromEntries(flagsOfType('string').map((name) => [name, NaN])),
    alias: { help: 'h' },
    configuration: { 'camel-case-expansion': false, 'parse-positional-numbers': false, 'dot-notation': false },
  });
  const parsed: Record<string, unknown> & Pick<typeof argv, '_'> = argv;
  if (parsed.help || parsed._.at(-1) === 'help') return void (await printHelp());
  if (parsed.version) return void console.log(version);
  if (error) throw new UsageError(error.message);
  const unknown = Object.keys(parsed).find(
    (key) => !Object.hasOwn(FLAGS, key) && !['_', 'help', 'h', 'version'].includes(key),
  );
  if (unknown !== undefined) {
    throw new UsageError(
      `Unknown flag ${unknown.length > 1 ? '--' : '-'}${unknown}.${suggestion(unknown, [...Object.keys(FLAGS), 'help', 'version'], '--')} See unproto --help.`,
    );
  }

  const single = (name: keyof typeof FLAGS): string | undefined => {
    const value: unknown = parsed[name];
    if (value === undefined || (typeof value === 'string' && value !== '')) return value;
    throw new UsageError(`--${name} takes one value.`);
  };
  const count = (name: 'jobs' | 'max-files'): number | undefined => {
    const value = single(name);
    if (value !== undefined && !/^[1-9]\d*$/.test(value))
      throw new UsageError(`--${name} takes a whole number above 0, not "${value}".`);
    return value === undefined ? undefined : Number(value);
  };
  const [format = 'text', verify, stdinFilepath] = [single('format'), single('verify'), single('stdin-filepath')];
  const [jobs, maxFiles] = [count('jobs'), count('max-files')];
  const [write, check] = [parsed.write === true, parsed.check === true];
  const known = FORMATS.find((each) => each === format);
  if (!known)
    throw new UsageError(
      `Unknown format "${format}".${suggestion(format, FORMATS)} The choices are: ${FORMATS.join(', ')}.`,
    );
  if (write && check) throw new UsageError('--check writes nothing, so it cannot go with --write.');
  if (verify !== undefined && !write)
    throw new UsageError('--verify runs a command on the rewritten files, so it needs --write.');
  if (parsed.optimistic && write && verify === undefined)
    throw new UsageError('--optimistic may break the program, so with --write it needs --verify.');
  if (stdinFilepath !== undefined && (write || parsed._.length > 0))
    throw new UsageError('--stdin-filepath prints its result, and takes neither --write nor other paths.');
  if (stdinFilepath !== undefined && maxFiles !== undefined)
    throw new UsageError('--stdin-filepath converts one file, so it cannot go with --max-files.');
  return {
    words: parsed._.map(String),
    options: readOptions(parsed, 'ignore'),
    write,
    check,
    format: known,
    verify,
    stdinFilepath,
    jobs,
    maxFiles,
    cacheLocation: single('cache-location'),
  };
}
