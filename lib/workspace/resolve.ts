import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { append, remember } from '../source/collections';

export interface Specifier {
  text: string;
  /** The rest of it is computed. */
  isPrefix: boolean;
  isAmd: boolean;
}

/** What a specifier leads to: files of the project, by index, or a package. */
export interface Resolution {
  files: number[];
  external?: string | undefined;
  /** Any one of the files may be meant. */
  isGuess?: boolean | undefined;
}

/** The fields of a `package.json` that say what a package is, and where it starts. */
export interface Manifest {
  name?: unknown;
  private?: unknown;
  main?: unknown;
  module?: unknown;
  browser?: unknown;
  exports?: unknown;
  imports?: unknown;
  dependencies?: unknown;
  devDependencies?: unknown;
  unproto?: unknown;
}

const ENDINGS = ['', '.js', '.cjs', '.mjs', '.jsx', '.ts', '.tsx', '.JS'];

/** Every string in a value: an `exports` entry may nest conditions to any depth. */
const leaves = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : typeof value === 'object' && value ? Object.values(value).flatMap(leaves) : [];

/** The targets of one key of `exports` or `imports`, with a `*` in it filled in. */
function mapped(map: unknown, key: string): string[] {
  const entries = typeof map === 'object' && map ? Object.entries(map) : [];
  if (!entries.some(([name]) => /^[.#]/.test(name))) return key === '.' ? leaves(map) : [];
  return entries.flatMap(([name, target]) => {
    const [head = '', tail] = name.split('*');
    if (tail === undefined) return name === key ? leaves(target) : [];
    const middle = key.startsWith(head) && key.endsWith(tail) && key.slice(head.length, key.length - tail.length);
    return middle ? leaves(target).map((leaf) => leaf.replaceAll('*', middle)) : [];
  });
}

/** Finds the files that a specifier means, among the project's. Paths are from the root, with forward slashes. */
export class Resolver {
  private readonly indices = new Map<string, number>();
  private readonly byStem = new Map<string, number[]>();
  private readonly packages = new Map<string, string>();
  private readonly homes = new Map<string, string | null>();

  constructor(
    private readonly paths: readonly string[],
    /** By the folder that each is in, which for the root is `.`. */
    readonly manifests: ReadonlyMap<string, Manifest>,
    links: ReadonlyMap<string, string>,
  ) {
    paths.forEach((path, index) => {
      this.indices.set(path, index);
      append(this.byStem, posix.basename(path.replace(/(\/index)?\.\w+$/, '')), index);
    });
    for (const [link, real] of links) {
      for (const [index, path] of paths.entries()) {
        if (path === real || path.startsWith(`${real}/`)) this.indices.set(link + path.slice(real.length), index);
      }
    }
    for (const [folder, { name }] of manifests) if (typeof name === 'string') this.packages.set(name, folder);
  }

  /** The folder of the package that a file belongs to. */
  homeOf(path: string): string | undefined {
    const folder = posix.dirname(path);
    const find = (): string | null =>
      this.manifests.has(folder) ? folder : folder === path ? null : (this.homeOf(folder) ?? null);
    return remember(this.homes, folder, find) ?? undefined;
  }

  private fileAt(path: string): number[] {
    const stems = [path, path.replace(/\.[cm]?js$/, '')];
    for (const stem of stems) {
      for (const ending of ENDINGS) {
        const index = this.indices.get(stem + ending);
        if (index !== undefined) return [index];
      }
    }
    return [];
  }

  private at(joined: string): number[] {
    const path = joined.replace(/\/$/, '');
    const file = path === joined ? this.fileAt(path) : [];
    if (file.length > 0) return file;
    const main = leaves(this.manifests.get(path)?.main).map((leaf) => posix.join(path, leaf));
    const found = main.flatMap((each) => [...this.fileAt(each), ...this.fileAt(posix.join(each, 'index'))]);
    return found.length > 0 ? found : this.fileAt(posix.join(path, 'index'));
  }

  private under(prefix: string): number[] {
    return this.paths.flatMap((path, index) => (path.startsWith(prefix) ? [index] : []));
  }

  /** The files that a package's users can load by its name. */
  entriesOf(folder: string): number[] {
    const { exports, module, browser } = this.manifests.get(folder) ?? {};
    const named = leaves([exports, module, browser]).flatMap((leaf) => {
      const [head = '', tail] = posix.join(folder, leaf).split('*');
      return tail === undefined ? this.at(head) : this.under(head);
    });
    return [...new Set([...(exports ? [] : this.at(`${folder}/`)), ...named])];
  }

  private inPackage(specifier: string): number[] | undefined {
    const [, name = '', rest = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
    const folder = this.packages.get(name);
    if (folder === undefined) return undefined;
    const { exports } = this.manifests.get(folder) ?? {};
    const targets = exports ? mapped(exports, `.${rest}`) : [`.${rest || '/'}`];
    return targets.flatMap((target) => this.at(posix.join(folder, target)));
  }

  /** AMD's base folder and bundlers' aliases are set elsewhere, so a path that ends the same way is taken to be meant. */
  private bySuffix(specifier: string, from: string): number[] {
    const suffix = `/${specifier.replace(/^([@~]\/?|\/)/, '').replace(/\.\w+$/, '')}`;
    return (this.byStem.get(posix.basename(suffix)) ?? []).filter((index) => {
      const path = this.paths[index] ?? '';
      return path !== from && `/${path.replace(/(\/index)?\.\w+$/, '')}`.endsWith(suffix);
    });
  }

  resolve(from: string, { text: specifier, isPrefix, isAmd }: Specifier): Resolution {
    const isRelative = /^\.\.?(\/|$)/.test(specifier);
    const joined = posix.join(posix.dirname(from), specifier);
    if (isPrefix) {
      const files = isRelative ? this.under(joined.replace(/^\.\/?$/, '')) : specifier === '' ? this.under('') : [];
      return { files: files.filter((index) => this.paths[index] !== from), isGuess: true };
    }
    if (isRelative) return { files: this.at(/(^|\/)\.\.?$/.test(specifier) ? `${joined}/` : joined) };
    const home = this.homeOf(from) ?? '.';
    const manifest = this.manifests.get(home) ?? {};
    if (specifier.startsWith('#'))
      return { files: mapped(manifest.imports, specifier).flatMap((leaf) => this.at(posix.join(home, leaf))) };
    const isNode = isBuiltin(specifier);
    const own = isNode ? undefined : this.inPackage(specifier);
    if (own) return { files: own };
    const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? '';
    const isDeclared = [manifest.dependencies, manifest.devDependencies].some((list) =>
      Object.hasOwn(Object(list) as object, name),
    );
    const mayBeOwn = !isNode && (isAmd || (!isDeclared && specifier.includes('/')));
    const files = mayBeOwn ? this.bySuffix(specifier, from) : [];
    return { files, external: specifier };
  }
}
