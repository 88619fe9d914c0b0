import { remember } from '../source/collections';
import { type Constant, OWN_FOLDER, UNKNOWN, isRecord } from '../source/constants';
import { basename, dirname, isInside, relative, resolve, upwards } from '../source/paths';
import { entriesOf, textsOf, valuesUnder } from '../workspace/configs';
import { Ignores } from '../workspace/ignores';
import { type Home, type Settings, reaches } from './home';
import { type Limit, lacking } from './limit';

const ESLINT_FLAT = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'].map((ending) => `eslint.config.${ending}`);
const ESLINT_LEGACY = ['.js', '.cjs', '.yaml', '.yml', '.json', ''].map((ending) => `.eslintrc${ending}`);
/** These read new syntax whatever `ecmaVersion` says. */
const OWN_PARSER = /babel|typescript|hermes/;
const NEWEST = 9999;
const PLUGIN_FOLDERS = ['configs', 'config', 'lib/configs', 'lib/config', 'dist/configs'];

/** 6 and 2015 are the same edition. */
function yearOf(version: Constant): number[] {
  if (version === 'latest') return [NEWEST];
  const number = Number(version ?? NaN);
  return Number.isNaN(number) ? [] : [number < 6 ? 2009 : number < 2015 ? number + 2009 : number];
}

const RULES = ['no-use-before-define', 'space-before-function-paren', 'class-methods-use-this'] as const;
export type RuleName = (typeof RULES)[number];

/** What one of ESLint's configurations says of syntax, with those that it extends. */
interface Grammar {
  /** By `ecmaVersion`, of which the last wins, and by `env`. */
  years: number[];
  implied: number[];
  hasOwnParser: boolean;
  /** What it sets each of `RULES` to, if anything. */
  rules: ReadonlyMap<RuleName, Constant[]>;
  /** A configuration that it extends and that is not installed, or that says nothing unless it is run. */
  unread: string | undefined;
}

const NO_GRAMMAR: Grammar = { years: [], implied: [], hasOwnParser: false, rules: new Map(), unread: undefined };

const merged = (base: Grammar, own: Grammar): Grammar => ({
  years: own.years.length > 0 ? own.years : base.years,
  implied: [...base.implied, ...own.implied],
  hasOwnParser: base.hasOwnParser || own.hasOwnParser,
  rules: new Map([...base.rules, ...own.rules]),
  unread: base.unread ?? own.unread,
});

/** `airbnb/legacy` → `eslint-config-airbnb/legacy`, and `@acme` → `@acme/eslint-config` */
function packageOf(name: string): string {
  if (/^[./]|(^|\/)eslint-config/.test(name)) return name;
  return name.startsWith('@')
    ? name.replace(
        /^(@[^/]+)(?:\/(.*))?$/,
        (_, scope: string, rest?: string) => `${scope}/eslint-config${rest ? `-${rest}` : ''}`,
      )
    : `eslint-config-${name}`;
}

/** The file of a base, and what it says. Most plugins have a file for each configuration, and the others list them all. */
function baseOf(home: Home, from: string, base: string): Settings | undefined {
  const first = (names: string[]): Settings | undefined => {
    const file = names.map((each) => home.sharedConfig(dirname(from), each)).find((each) => each !== undefined);
    return file === undefined ? undefined : { file, value: home.configAt(file) };
  };
  const [, plugin, name = ''] = /^plugin:(.+)\/([^/]+)$/.exec(base) ?? [];
  if (plugin === undefined) return first([packageOf(base.replace(`${OWN_FOLDER}/`, ''))]);
  const root = packageOf(plugin).replace('eslint-config', 'eslint-plugin');
  const listedIn = (main: Settings | undefined): Settings[] => {
    const value = valuesUnder(valuesUnder(main?.value, 'configs'), name).find(isRecord);
    return main && value ? [{ file: main.file, value }] : [];
  };
  return (
    first(PLUGIN_FOLDERS.map((folder) => `${root}/${folder}/${name}`)) ??
    [root, `${root}/lib`].flatMap((main) => listedIn(first([main])))[0]
  );
}

/** `*.{js,jsx}` → `*.js` and `*.jsx` */
function withoutBraces(glob: string): string[] {
  const [, head, choices = '', tail] = /^(.*?)[@+]?[{(]([^{}()]*)[})](.*)$/.exec(glob) ?? [];
  return head === undefined ? [glob] : choices.split(/[,|]/).flatMap((each) => withoutBraces(head + each + tail));
}

/** A part of a configuration is for a file. Its globs start from `folder`, and those that need a run may match anything. */
function isFor(part: Constant, folder: string, file: string): boolean {
  const match = (globs: string[]): boolean =>
    new Ignores(
      folder,
      globs.flatMap(withoutBraces).map((glob) => glob.replace(/^\.\//, '/')),
    ).matches(file);
  const [files, excluded] = [['files'], ['excludedFiles', 'ignores']].map((keys) =>
    isRecord(part) ? keys.flatMap((key) => textsOf(part[key])) : [],
  ) as [string[], string[]];
  return (files.length === 0 || files.some((glob) => glob.includes(UNKNOWN)) || match(files)) && !match(excluded);
}

/** `chain` has the file of this configuration, and then those that extend it. `script` is the one that is linted. */
function grammarOf(home: Home, config: Constant, chain: readonly string[], script: string): Grammar {
  const [file = ''] = chain;
  const parts = [config]
    .flat()
    .flatMap((part) =>
      isRecord(part) ? [{ ...part, overrides: null, rules: null }, ...[part['overrides']].flat()] : [],
    );
  const own = parts.filter((part) => isFor(part, dirname(chain.at(-1) ?? ''), script));
  const bases = valuesUnder(own, 'extends')
    .flatMap(textsOf)
    .filter((name) => !name.startsWith('eslint:'));
  const inherited = bases.map((name): Grammar => {
    const base = baseOf(home, file, name);
    if (!base) return { ...NO_GRAMMAR, unread: name };
    return chain.includes(base.file) ? NO_GRAMMAR : grammarOf(home, base.value, [base.file, ...chain], script);
  });
  const envs = valuesUnder(own, 'env')
    .flatMap(entriesOf)
    .filter(([, isOn]) => isOn === true);
  return [
    ...inherited,
    {
      years: valuesUnder(own, 'ecmaVersion').flatMap(yearOf),
      implied: [
        ...envs.flatMap(([name]) => yearOf(/^es(\d+)$/.exec(name)?.[1])),
        ...(valuesUnder(own, 'sourceType').includes('module') ? [2015] : []),
      ],
      hasOwnParser: valuesUnder(own, 'parser').some((parser) => OWN_PARSER.test(String(parser))),
      rules: new Map(
        RULES.map((rule) => [rule, valuesUnder(config, rule, `@stylistic/${rule}`)] as const).filter(
          ([, settings]) => settings.length > 0,
        ),
      ),
      unread: config === undefined ? relative(home.workspace.root, file) : undefined,
    },
  ].reduce(merged, NO_GRAMMAR);
}

/** The settings that apply to a script, the nearest first. */
interface Cascade {
  script: string;
  settings: Settings[];
}

/** The cascades of the files to rewrite. One file stands for those in its folder that end as it does. */
function cascades(home: Home, names: readonly string[], key: string, first: Settings[] = []): Cascade[] {
  const { root } = home.workspace;
  const top = resolve(root, home.folder);
  const kinds = new Map(home.files.map((path) => [dirname(path) + basename(path).replace(/^[^.]*/, '/'), path]));
  const scripts = [...kinds.values()].map((path) => resolve(root, path));
  const above = (folder: string): string[] => [...upwards(folder)].filter((each) => isInside(top, each));
  const found = new Map(
    [...new Set(scripts.map(dirname).flatMap(above))].map((each) => [
      each,
      home.settingsIn(relative(root, each) || '.', names, key),
    ]),
  );
  return scripts
    .map((script) => ({
      script,
      settings: [...first, ...above(dirname(script)).flatMap((each) => found.get(each) ?? [])],
    }))
    .filter(({ settings }) => settings.length > 0);
}

function grammarOfCascade(home: Home, { script, settings }: Cascade): Grammar {
  const last = settings.findIndex(({ value }) => valuesUnder(value, 'root').includes(true));
  const grammars = settings
    .slice(0, last < 0 ? undefined : last + 1)
    .map(({ file, value }) => grammarOf(home, value, [resolve(home.workspace.root, file)], script));
  return grammars.reduceRight(merged, NO_GRAMMAR);
}

/** ESLint as it is set up for some of the files. `file` has the nearest of those settings. */
interface Eslint {
  file: string;
  grammar: Grammar;
  defaultYear: number;
}

function eslintLimit({ file, grammar, defaultYear }: Eslint): Limit[] {
  const { years, implied, hasOwnParser, unread } = grammar;
  const year = years.at(-1) ?? Math.max(defaultYear, ...implied);
  const isUnknown = years.length === 0 && unread !== undefined;
  const lacks = lacking((syntax) => hasOwnParser || (syntax === 'classes' ? isUnknown || year >= 2015 : year >= 2022));
  const tool = isUnknown ? `ESLint (${unread} could not be read)` : `ESLint (ecmaVersion ${year < 2015 ? 5 : year})`;
  return lacks
    ? [
        {
          lacks,
          tool,
          file,
          remedy: `set ecmaVersion to ${lacks === 'classes' ? 2015 : 2022}`,
        },
      ]
    : [];
}

function jshintLimit({ file, value }: Settings): Limit[] {
  const isNew =
    valuesUnder(value, 'esversion').some((version) => Number(version) >= 6) ||
    valuesUnder(value, 'esnext', 'moz').includes(true);
  return isNew || valuesUnder(value, 'extends').length > 0
    ? []
    : [{ lacks: 'classes', tool: 'JSHint (esversion 5)', file, remedy: 'set esversion to 6' }];
}

/** ESLint's own parser is not the one that reads the files. */
export const hasOwnEslintParser = (home: Home): boolean =>
  home.dependencies.some((name) => /^(babel-eslint|@babel\/eslint-parser)$/.test(name));

/** `eslint -c config/eslint.json`, which has the last word. */
function namedInScripts(home: Home): Settings[] {
  const [, path] = /\beslint\b[^\n&|;]*\s(?:-c|--config)[ =]+["']?([^\s"']+)/.exec(home.scripts) ?? [];
  const settings = path === undefined ? undefined : home.settingsIn(home.folder, [path], '');
  return settings ? [settings] : [];
}

interface Linters {
  eslint: Eslint[];
  jshint: Settings[];
}

/** A file of settings counts only where the package has the linter too. */
function readLinters(home: Home): Linters {
  const runs = (name: string): boolean =>
    home.dependencies.some((each) => each.includes(name)) || home.scripts.includes(name);
  const named = namedInScripts(home);
  const isFlat = named.some(({ file }) => /\.[cm]?[jt]s$/.test(file)) && reaches(home.versionOf('eslint'), '9.0.0');
  const flat = runs('eslint')
    ? cascades(home, ESLINT_FLAT, '', isFlat ? named : []).map(({ script, settings }) => ({
        script,
        settings: settings.slice(0, 1),
      }))
    : [];
  const legacy = runs('eslint') && flat.length === 0 ? cascades(home, ESLINT_LEGACY, 'eslintConfig', named) : [];
  const jshint = runs('jshint') ? cascades(home, ['.jshintrc'], 'jshintConfig') : [];
  const eslint = [...flat, ...legacy].map((cascade) => ({
    file: cascade.settings[0]?.file ?? home.file,
    grammar: grammarOfCascade(home, cascade),
    defaultYear: flat.length > 0 ? NEWEST : 2009,
  }));
  return { eslint, jshint: jshint.flatMap(({ settings }) => settings.slice(0, 1)) };
}

const linters = new WeakMap<Home, Linters>();

export const lintersOf = (home: Home): Linters => remember(linters, home, () => readLinters(home));

export function linterLimits(home: Home): Limit[] {
  const { eslint, jshint } = lintersOf(home);
  return [...eslint.flatMap(eslintLimit), ...jshint.flatMap(jshintLimit)];
}
