import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type Ignore from 'ignore';
import type * as Glob from 'tinyglobby';
import { UsageError } from '../options';
import type { Manifest } from './resolve';

/** The files of a project. Paths are from its root, with forward slashes. */
export interface Workspace {
  root: string;
  files: { path: string; role: 'target' | 'ignored' | 'context' }[];
  manifests: Map<string, Manifest>;
  /** Symbolic links that stay inside the project, each with where it leads. */
  links: Map<string, string>;
  /** Links among the given paths that lead out of the project. */
  strayLinks: string[];
}

/** Where a run's paths lead: the folders to read, and the files and folders that may change. */
export interface Scope {
  root: string;
  folders: string[];
  targets: string[];
  strayLinks: string[];
}

export const JOURNAL = '.unproto-originals';
const SKIPPED = new Set(['node_modules', '.git', '.hg', '.svn', JOURNAL]);
const load = createRequire(__filename);

export const slashed = (from: string, to: string): string => path.relative(from, to).split(path.sep).join('/');
export const isInside = (folder: string, file: string): boolean =>
  !/^\.\.(\/|$)/.test(slashed(folder, file)) && !path.isAbsolute(slashed(folder, file));

function* upwards(folder: string): Generator<string> {
  for (let current = folder; ; current = path.dirname(current)) {
    yield current;
    if (current === path.dirname(current)) return;
  }
}

const has = (folder: string, name: string): boolean => fs.existsSync(path.join(folder, name));
export const projectAround = (folder: string): string | undefined =>
  [...upwards(folder)].find((each) => has(each, 'package.json') || has(each, '.git'));
const isFolder = (place: string): boolean => fs.statSync(place, { throwIfNoEntry: false })?.isDirectory() === true;

function expand(given: string, cwd: string): string[] {
  const place = path.resolve(cwd, given);
  if (fs.existsSync(place)) return [place];
  const { globSync, isDynamicPattern } = load('tinyglobby') as typeof Glob;
  if (!isDynamicPattern(given)) throw new UsageError(`There is no file or folder ${given}`);
  const found = globSync(given, {
    cwd,
    absolute: true,
    dot: true,
    followSymbolicLinks: false,
    ignore: ['**/node_modules/**'],
  });
  if (found.length === 0) throw new UsageError(`No file matches ${given}`);
  return found.map((file) => path.resolve(file));
}

export function scopeOf(paths: readonly string[], cwd: string): Scope {
  const [folders, targets, strayLinks] = [new Set<string>(), [] as string[], [] as string[]];
  const home = projectAround(cwd);
  for (const place of (paths.length > 0 ? paths : ['.']).flatMap((given) => expand(given, cwd))) {
    const real = fs.realpathSync(place);
    const fence = home && isInside(home, place) ? home : isInside(cwd, place) ? cwd : undefined;
    if (fence && !isInside(fence, real)) strayLinks.push(place);
    else if (!slashed(cwd, real).split('/').includes('node_modules')) {
      targets.push(real);
      folders.add(projectAround(isFolder(real) ? real : path.dirname(real)) ?? real);
    }
  }
  const all = [...folders];
  const outermost = all.filter((folder) => !all.some((other) => other !== folder && isInside(other, folder)));
  const [first = cwd] = outermost;
  const root = [...upwards(isFolder(first) ? first : path.dirname(first))].find((folder) =>
    outermost.every((each) => isInside(folder, each)),
  );
  return { root: root ?? cwd, folders: outermost, targets, strayLinks };
}

export function readManifest(folder: string): Manifest | undefined {
  const file = path.join(folder, 'package.json');
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const bytes = fs.readFileSync(file);
  try {
    return Object(
      JSON.parse(bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8').replace(/^\uFEFF/, '')),
    ) as Manifest;
  } catch (error) {
    throw new UsageError(`${file} is not valid JSON: ${(error as Error).message}`);
  }
}

/** Patterns in `.gitignore`'s syntax, and the folder that they are relative to. */
export interface IgnoreRules {
  folder: string;
  patterns: string | readonly string[];
}

interface Matcher {
  folder: string;
  rules: Ignore.Ignore;
}

const compile = ({ folder, patterns }: IgnoreRules): Matcher => ({
  folder,
  rules: (load('ignore') as typeof Ignore)({ ignorecase: false }).add(patterns),
});

function gitignoreIn(folder: string): Matcher[] {
  const file = path.join(folder, '.gitignore');
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile()
    ? [compile({ folder, patterns: fs.readFileSync(file, 'utf8') })]
    : [];
}

/** A later matcher overrides an earlier one, as a deeper `.gitignore` does. */
function matches(matchers: readonly Matcher[], file: string): boolean {
  return matchers.reduce((isIgnored, { folder, rules }) => {
    const { ignored, unignored } = isInside(folder, file)
      ? rules.test(slashed(folder, file))
      : { ignored: false, unignored: false };
    return ignored || (isIgnored && !unignored);
  }, false);
}

/** JavaScript and TypeScript by their endings, and scripts without one by their first line. */
function isSource(file: string): boolean {
  if (path.extname(file)) return /\.([cm]?[jt]s|[jt]sx)$/i.test(file) && !/\.d\.[cm]?ts$/i.test(file);
  try {
    const descriptor = fs.openSync(file, 'r');
    const head = Buffer.alloc(80);
    fs.readSync(descriptor, head);
    fs.closeSync(descriptor);
    return /^#!.*\bnode(js)?\b/.test(head.toString('latin1'));
  } catch {
    return false;
  }
}

class Walk {
  readonly workspace: Workspace;
  private readonly targets: Set<string>;

  constructor(
    private readonly scope: Scope,
    private readonly extra: readonly Matcher[],
  ) {
    this.workspace = {
      root: scope.root,
      files: [],
      manifests: new Map(),
      links: new Map(),
      strayLinks: [...scope.strayLinks],
    };
    this.targets = new Set(scope.targets);
  }

  file(file: string, gitignores: readonly Matcher[], isChosen: boolean): void {
    const isIgnored = isChosen && (matches(gitignores, file) || matches(this.extra, file));
    this.workspace.files.push({
      path: slashed(this.scope.root, file),
      role: !isChosen ? 'context' : isIgnored ? 'ignored' : 'target',
    });
  }

  private link(place: string, isChosen: boolean): void {
    const { root, folders } = this.scope;
    const real = fs.existsSync(place) ? fs.realpathSync(place) : undefined;
    if (real && folders.some((folder) => isInside(folder, real)))
      this.workspace.links.set(slashed(root, place), slashed(root, real));
    else if (real && isChosen && (isFolder(real) || isSource(place))) this.workspace.strayLinks.push(place);
  }

  private manifest(folder: string): void {
    try {
      const manifest = readManifest(folder);
      if (manifest) this.workspace.manifests.set(slashed(this.scope.root, folder) || '.', manifest);
    } catch (error) {
      // Deeper down, a broken `package.json` is most often a test's input.
      if (folder === this.scope.root) throw error;
    }
  }

  folder(folder: string, outer: readonly Matcher[], isAboveChosen: boolean): void {
    const isChosen = isAboveChosen || this.targets.has(folder);
    const entries = fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    const gitignores = entries.some(({ name }) => name === '.gitignore') ? [...outer, ...gitignoreIn(folder)] : outer;
    for (const entry of entries) {
      const place = path.join(folder, entry.name);
      if (SKIPPED.has(entry.name)) continue;
      if (entry.name === 'package.json') this.manifest(folder);
      else if (entry.isSymbolicLink()) this.link(place, isChosen);
      else if (entry.isDirectory()) this.folder(place, gitignores, isChosen);
      else if (entry.isFile() && isSource(place)) this.file(place, gitignores, isChosen || this.targets.has(place));
    }
  }

  start(place: string): void {
    const above = [...upwards(path.dirname(place))];
    const repository = has(place, '.git') ? -1 : above.findIndex((folder) => has(folder, '.git'));
    const gitignores = above
      .slice(0, repository + 1)
      .reverse()
      .flatMap(gitignoreIn);
    // A package that its repository ignores whole was asked for by name.
    if (isFolder(place))
      this.folder(place, matches(gitignores, path.join(place, 'package.json')) ? [] : gitignores, false);
    else if (isSource(place)) this.file(place, gitignores, true);
  }
}

/** Lists a project's files. Links are never followed: what they lead to inside the project is listed in its own place. */
export function findFiles(scope: Scope, ignore: readonly IgnoreRules[]): Workspace {
  const walk = new Walk(scope, ignore.filter(({ patterns }) => patterns.length > 0).map(compile));
  for (const folder of [...scope.folders].sort()) walk.start(folder);
  const listed = new Set(walk.workspace.files.map((file) => path.join(scope.root, file.path)));
  // An editor's buffer may not be saved yet.
  for (const target of scope.targets)
    if (!listed.has(target) && !fs.existsSync(target)) walk.file(target, gitignoreIn(scope.root), true);
  return walk.workspace;
}
