import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Tsconfig from 'get-tsconfig';
import { remember } from '../source/collections';
import { isPage } from '../source/pages';
import { type IgnoreRules, Ignores } from './ignores';
import { type Manifest, readManifest, readManifestIfValid } from './manifest';
import { type Scope, has, isFolder, isInside, slashed, surroundingsOf, upwards } from './scope';

export interface ListedFile {
  path: string;
  kind: 'code' | 'page' | 'language' | 'markup';
  role: 'target' | 'ignored' | 'context';
}

/** The files of a project. Paths are from its root, with forward slashes; those in a sibling package start with `..`. */
export interface Workspace {
  root: string;
  files: ListedFile[];
  named: string[];
  /** By the folder that each is in, which for the root is `.`. */
  manifests: Map<string, Manifest>;
  /** What `paths` and `baseUrl` make of a specifier, for each `tsconfig.json` and `jsconfig.json`. */
  aliases: { folder: string; match: (specifier: string) => string[] }[];
  /** Where a package is installed for a folder, with links resolved. */
  installed: (folder: string, name: string) => string | undefined;
  /** Symbolic links that stay inside the project, each with where it leads. */
  links: Map<string, string>;
  /** Links among the given paths that lead out of the project. */
  strayLinks: string[];
}

export const JOURNAL = '.unproto-originals';
const SKIPPED = new Set(['node_modules', '.git', '.hg', '.svn', JOURNAL]);

/** Languages that can call or extend a constructor, and those that can only show an object and call its functions. */
const LANGUAGES =
  /\.((lit)?coffee|cjsx|iced|ls|php\d?|phtml|erb|ejs|eco|jst|jspf?|gsp|aspx?|ascx|cshtml|cfm|xhtml|astro|marko|tag|pug|jade|haml|slim|twig|njk|jinja2?|j2|swig|liquid|ftl|vm|tm?pl)$/i;
const MARKUP = /\.(hbs|handlebars|mustache|dust|stache|soy)$/i;

export const emptyWorkspace = (root: string): Workspace => ({
  root,
  files: [],
  named: [],
  manifests: new Map(),
  aliases: [],
  installed: () => undefined,
  links: new Map(),
  strayLinks: [],
});

function isNodeScript(file: string): boolean {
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

/** By its ending, or without one by its first line. */
function kindOf(file: string): ListedFile['kind'] | undefined {
  if (!path.extname(file)) return isNodeScript(file) ? 'code' : undefined;
  if (/\.([cm]?[jt]s|[jt]sx|es6|jsm)$/i.test(file)) return /\.d\.[cm]?ts$/i.test(file) ? undefined : 'code';
  return isPage(file) ? 'page' : LANGUAGES.test(file) ? 'language' : MARKUP.test(file) ? 'markup' : undefined;
}

function pathsMatcher(file: string): ((specifier: string) => string[]) | undefined {
  const { createPathsMatcher, parseTsconfig } = createRequire(__filename)('get-tsconfig') as typeof Tsconfig;
  try {
    return createPathsMatcher({ path: file, config: parseTsconfig(file) }) ?? undefined;
  } catch {
    // It extends something that is not installed. Its aliases then count against every file that fits.
    return undefined;
  }
}

class Walk {
  readonly workspace: Workspace;
  private readonly targets: Set<string>;

  constructor(
    private readonly scope: Scope,
    private readonly folders: readonly string[],
    private readonly extra: readonly Ignores[],
  ) {
    const { root, named, strayLinks } = scope;
    this.workspace = {
      ...emptyWorkspace(root),
      named: named.map((place) => slashed(root, place)),
      strayLinks: [...strayLinks],
    };
    const packagesIn = new Map<string, boolean>();
    const hasPackages = (folder: string): boolean => remember(packagesIn, folder, () => has(folder, 'node_modules'));
    this.workspace.installed = (folder, name) => {
      const places = [...upwards(path.resolve(root, folder))]
        .filter(hasPackages)
        .map((each) => path.join(each, 'node_modules', name));
      const place = places.find((each) => fs.existsSync(each));
      return place && (slashed(root, fs.realpathSync(place)) || '.');
    };
    this.targets = new Set(scope.targets);
  }

  file(file: string, ignores: Ignores, isChosen: boolean, kind = kindOf(file)): void {
    if (!kind) return;
    const isIgnored = isChosen && [ignores, ...this.extra].some((rules) => rules.matches(file));
    this.workspace.files.push({
      path: slashed(this.scope.root, file),
      kind,
      role: !isChosen ? 'context' : isIgnored ? 'ignored' : 'target',
    });
  }

  private link(place: string, isChosen: boolean): void {
    const { root } = this.scope;
    const real = fs.existsSync(place) ? fs.realpathSync(place) : undefined;
    if (real && this.folders.some((folder) => isInside(folder, real)))
      this.workspace.links.set(slashed(root, place), slashed(root, real));
    else if (real && isChosen && (isFolder(real) || kindOf(place) === 'code')) this.workspace.strayLinks.push(place);
  }

  private setting(folder: string, name: string): void {
    const { root } = this.scope;
    const home = slashed(root, folder) || '.';
    if (name === 'package.json') {
      const manifest = folder === root ? readManifest(folder) : readManifestIfValid(folder);
      if (manifest) this.workspace.manifests.set(home, manifest);
      return;
    }
    const match = pathsMatcher(path.join(folder, name));
    if (match)
      this.workspace.aliases.push({ folder: home, match: (text) => match(text).map((place) => slashed(root, place)) });
  }

  private folder(folder: string, outer: Ignores, isAboveChosen: boolean): void {
    const isChosen = isAboveChosen || this.targets.has(folder);
    const entries = fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    const inner = entries.some(({ name }) => name === '.gitignore') ? outer.entering(folder) : outer;
    // A package that its repository ignores whole was asked for by name.
    const isAsked = this.scope.folders.includes(folder) && outer.matches(path.join(folder, 'package.json'));
    const ignores = isAsked ? new Ignores(folder).entering(folder) : inner;
    for (const entry of entries) {
      const place = path.join(folder, entry.name);
      if (SKIPPED.has(entry.name)) continue;
      if (/^(package|[jt]sconfig(\.\w+)?)\.json$/.test(entry.name)) this.setting(folder, entry.name);
      else if (entry.isSymbolicLink()) this.link(place, isChosen);
      else if (entry.isDirectory()) this.folder(place, ignores, isChosen);
      else if (entry.isFile()) this.file(place, ignores, isChosen || this.targets.has(place));
    }
  }

  start(place: string): void {
    if (isFolder(place)) this.folder(place, Ignores.above(place), false);
    else this.file(place, Ignores.above(path.dirname(place)), true);
  }
}

/** Lists a project's files. Links are never followed: what they lead to inside the project is listed in its own place. */
export function findFiles(scope: Scope, ignore: readonly IgnoreRules[]): Workspace {
  const all = [...new Set(scope.folders.map((place) => (isFolder(place) ? surroundingsOf(place) : place)))];
  const folders = all.filter((folder) => !all.some((other) => other !== folder && isInside(other, folder))).sort();
  const walk = new Walk(
    scope,
    folders,
    ignore.map(({ folder, patterns }) => new Ignores(folder, patterns)),
  );
  for (const folder of folders) walk.start(folder);
  const listed = new Set(walk.workspace.files.map((file) => path.join(scope.root, file.path)));
  // An editor's buffer may not be saved yet.
  for (const target of scope.targets.filter((each) => !listed.has(each) && !fs.existsSync(each)))
    walk.file(target, Ignores.above(scope.root).entering(scope.root), true, kindOf(target) ?? 'code');
  return walk.workspace;
}
