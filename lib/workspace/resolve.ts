import { append, remember } from '../source/collections';
import { UNKNOWN } from '../source/constants';
import { isBuiltin } from '../source/node-modules';
import { pageOf } from '../source/pages';
import { basename, dirname, isAbsolute, isInside, join, resolve } from '../source/paths';
import type { Workspace } from './files';
import { type Loaders, renamed } from './loaders';
import { type Manifest, dependenciesOf, leaves } from './manifest';
import { isRelative, mapped, partsOf } from './packages';
import { ENDING, Places, type Search } from './places';
import type { Specifier } from './specifiers';
import { aliased } from './tsconfig';

/** What a specifier leads to: files of the project, by index, or a package. */
export interface Resolution {
  files: number[];
  external?: string | undefined;
  /** The global that a plain script stands for in a loader's configuration. */
  global?: string | undefined;
  /** The copied library that it names. */
  library?: string | undefined;
  /** Any one of the files may be meant. */
  isGuess?: boolean | undefined;
  /** No rule of a loader is known to give these files. They may hold a class, and may never justify an edit. */
  isInferred?: boolean | undefined;
  /** It is neither declared, installed nor a file. */
  isMissing?: boolean | undefined;
}

/** `charts`, for `vendor/charts-1.9.1.min.js`. */
const libraryName = (path: string): string =>
  basename(path.replace(/(\/(dist|lib|src))?\/index\.\w+$/, '').replace(ENDING, '')).replace(
    /([.-](min|debug|latest|compat|slim|v?\d[\w.]*))+$/,
    '',
  );

/**
 * Finds every file that a specifier may mean to any of the user's tools, which is why it is not a bundler's resolver:
 * that gives the one file for one set of conditions. Inside, paths are absolute, so that siblings of the root compare.
 */
export class Resolver {
  /** By the folder that each is in. */
  readonly manifests = new Map<string, Manifest>();
  private readonly root: string;
  /** The files that are followed come first, and then the copied libraries. */
  private readonly places: Places;
  private readonly packages = new Map<string, string[]>();
  private readonly homes = new Map<string, string | null>();
  private readonly known = new Map<string, Resolution>();
  private readonly byFile = new Map<string, Map<string, Resolution>>();

  constructor(
    private readonly paths: readonly string[],
    private readonly libraries: readonly string[],
    private readonly workspace: Workspace,
    private readonly loaders: Loaders,
  ) {
    this.root = workspace.root;
    this.places = new Places(
      [...paths, ...libraries].map((path) => this.absolute(pageOf(path))),
      this.manifests,
      [...workspace.links].map(([second, real]) => [this.absolute(second), this.absolute(real)]),
    );
    for (const [folder, manifest] of workspace.manifests) {
      const home = this.absolute(folder);
      this.manifests.set(home, manifest);
      if (typeof manifest.name === 'string') append(this.packages, manifest.name, home);
      for (const [name, range] of Object.entries(dependenciesOf(manifest))) {
        const local = /^(?:file|link|portal):(.*)/.exec(String(range))?.[1];
        if (local !== undefined) append(this.packages, name, resolve(home, local));
      }
    }
  }

  private absolute(path: string): string {
    return resolve(this.root, path);
  }

  /** The folder of the package that a file belongs to. */
  homeOf(path: string): string | undefined {
    const place = this.absolute(path);
    const folder = dirname(place);
    const find = (): string | null =>
      this.manifests.has(folder) ? folder : folder === place ? null : (this.homeOf(folder) ?? null);
    return remember(this.homes, folder, find) ?? undefined;
  }

  private under(prefix: string): number[] {
    return this.paths.flatMap((_, index) => (this.places.all[index]?.startsWith(prefix) ? [index] : []));
  }

  /** The files that a package's users can load by its name. */
  entriesOf(folder: string): number[] {
    const { exports, module, browser } = this.manifests.get(folder) ?? {};
    const named = leaves([exports, module, browser]).flatMap((leaf) => {
      const [head = '', tail] = join(folder, leaf).split('*');
      return tail === undefined ? this.places.at(head, 'guess') : this.under(head);
    });
    const main = exports ? [] : this.places.at(`${folder}/`, 'guess');
    return [...new Set([...main, ...named])].filter((index) => index < this.paths.length);
  }

  private inPackage(folder: string, rest: string, search: Search): number[] {
    const { exports } = this.manifests.get(folder) ?? {};
    const targets = exports ? mapped(exports, `.${rest}`) : [`.${rest || '/'}`];
    return targets.flatMap((target) => this.places.at(join(folder, target), search));
  }

  /** RequireJS applies `map` and `packages`, then `paths`, and then starts from its `baseUrl`. */
  private amd(text: string, search: Search): number[] {
    const { bases, ids, paths } = this.loaders.amd;
    const once = [text, ...renamed(ids, text)];
    return [...new Set([...once, ...once.flatMap((id) => renamed(ids, id))])].flatMap((id) => {
      const moved = renamed(paths, id);
      return (moved.length > 0 ? moved : [id]).flatMap((path) => {
        if (search === 'guess') return path === text ? [] : this.places.endingLike(path.replace(UNKNOWN, ''), false);
        return [...bases].flatMap((base) => this.places.at(`${resolve(base, path).replace(ENDING, '')}.js`, search));
      });
    });
  }

  /** The files that a name means by the settings of a compiler, a bundler or the package itself. */
  private configured(from: string, specifier: Specifier, search: Search, depth: number): number[] {
    const { text } = specifier;
    const { places, loaders } = this;
    const home = this.homeOf(from) ?? this.root;
    const manifest = this.manifests.get(home);
    const applies = (setting: { home: string }): boolean => isInside(setting.home, from);
    const targets = [
      ...(text.startsWith('#') ? mapped(manifest?.imports, text) : []),
      ...this.workspace.tsconfigs.flatMap((config) =>
        isInside(dirname(config.path), from) ? aliased(config, text) : [],
      ),
      ...renamed(loaders.aliases.filter(applies), text),
      ...loaders.bases.filter(applies).map(({ folder }) => join(folder, text)),
      ...leaves((Object(manifest?.browser) as Record<string, unknown>)[text]),
    ];
    return targets.flatMap((target) => {
      if (target.startsWith(UNKNOWN))
        return search === 'guess' ? places.endingLike(target.slice(UNKNOWN.length), false) : [];
      if (isAbsolute(target)) return places.at(target, search);
      return depth > 2
        ? []
        : this.find(`${home}/package.json`, { ...specifier, text: target }, search, depth + 1).files;
    });
  }

  private bare(from: string, specifier: Specifier, search: Search, depth: number): Resolution {
    const { text, isAmd } = specifier;
    const [name, rest] = partsOf(text);
    const files = [
      ...this.configured(from, specifier, search, depth),
      ...this.amd(text, search).filter(() => isAmd || this.isRenamed(text)),
    ];
    if (isBuiltin(text) && !isAmd) return { files, external: text };
    const installed = this.workspace.installed(dirname(from), name);
    const folders = [
      ...(this.packages.get(name) ?? []),
      ...(installed && !installed.includes('node_modules') ? [this.absolute(installed)] : []),
    ];
    files.push(...folders.flatMap((folder) => this.inPackage(folder, rest, search)));
    const isPackage =
      installed !== undefined ||
      isBuiltin(text) ||
      [this.homeOf(from) ?? this.root, this.root].some((home) => name in dependenciesOf(this.manifests.get(home)));
    // A base folder or an alias may be set where it cannot be read, so each path that ends the same way fits.
    if (search === 'guess' && files.length === 0 && (isAmd || !isPackage))
      files.push(...this.places.endingLike(text, !isPackage));
    // `test/helper` is a file that is not there. Any other name may be an alias for one that is.
    const isInOwnFolder =
      rest !== '' && this.workspace.fs.kindOf(join(this.homeOf(from) ?? this.root, name)) === 'folder';
    const isOutside = files.length === 0 || (isPackage && folders.length === 0);
    return {
      files,
      global: this.loaders.amd.globals.get(text),
      external: isOutside ? text : undefined,
      isMissing: files.length === 0 && !isPackage && !isAmd && !isInOwnFolder,
    };
  }

  /** A module in the CommonJS style may be loaded by RequireJS all the same. */
  private isRenamed(text: string): boolean {
    const { ids, paths } = this.loaders.amd;
    return renamed([...ids, ...paths], text).length > 0;
  }

  private find(from: string, specifier: Specifier, search: Search, depth: number): Resolution {
    const { text } = specifier;
    if (!isRelative(text)) return this.bare(from, specifier, search, depth);
    const joined = join(dirname(from), text);
    const at = (path: string): number[] => this.places.at(path, search);
    const files = at(/(^|\/)\.\.?$/.test(text) ? `${joined}/` : joined);
    const home = this.homeOf(from) ?? this.root;
    const swaps = Object.entries(Object(this.manifests.get(home)?.browser) as object).flatMap(([key, target]) =>
      key.startsWith('.') && at(join(home, key)).some((file) => files.includes(file)) ? leaves(target) : [],
    );
    return { files: [...files, ...swaps.flatMap((target) => at(join(home, target)))] };
  }

  /** `require('./plugins/' + name)` */
  private startingWith(from: string, text: string): Resolution {
    const holds = (index: number): boolean => this.places.all[index]?.includes(`/${text}`) === true;
    const files = isRelative(text)
      ? this.under(join(dirname(from), text))
      : text === ''
        ? []
        : this.under('').filter(holds);
    return { files, isGuess: true, isInferred: !isRelative(text) };
  }

  private byRuleOrGuess(from: string, specifier: Specifier): Resolution {
    if (specifier.isPrefix) return this.startingWith(from, specifier.text);
    const ruled = this.find(from, specifier, 'rule', 0);
    return ruled.files.length > 0 ? ruled : { ...this.find(from, specifier, 'guess', 0), isInferred: true };
  }

  resolve(path: string, specifier: Specifier): Resolution {
    const key = `${specifier.isAmd} ${specifier.isPrefix} ${specifier.text}`;
    const known = remember(this.byFile, path, () => new Map<string, Resolution>());
    return remember(known, key, () => this.resolveAnew(path, specifier));
  }

  private resolveAnew(path: string, specifier: Specifier): Resolution {
    const from = this.absolute(pageOf(path));
    // `loader!./file?query` loads `./file`, and `text!file` only its text.
    const plain = specifier.text.replace(/^(?!text!|raw(-loader)?!).*!/, '').replace(/(?<=.)[?#].*$/, '');
    // Windows takes either slash.
    const text = plain.replaceAll('\\', '/');
    const key = `${dirname(from)} ${specifier.isAmd} ${specifier.isPrefix} ${text}`;
    const found = remember(this.known, key, () => this.byRuleOrGuess(from, { ...specifier, text }));
    const library = found.files.find((index) => index >= this.paths.length);
    const files = [...new Set(found.files)].filter(
      (index) => index < this.paths.length && this.places.all[index] !== from,
    );
    const isName = files.length === 0 && /^\w/.test(text) && !specifier.isPrefix;
    const fallback = library === undefined ? (isName ? text : undefined) : libraryName(this.places.all[library] ?? '');
    // What a plugin or a query makes of a file is up to the plugin.
    return {
      ...found,
      files,
      external: found.external ?? fallback,
      library: library === undefined ? undefined : this.libraries[library - this.paths.length],
      isInferred: found.isInferred || text !== specifier.text,
    };
  }
}
