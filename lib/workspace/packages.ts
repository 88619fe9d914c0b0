import { remember } from '../source/collections';
import { basename, dirname, join, upwards } from '../source/paths';
import { type FileSystem, textIfReadable } from './file-system';
import { type Manifest, leaves, readManifestIfValid } from './manifest';
import { specifiersIn } from './specifiers';

const ENDINGS = ['', '.js', '.cjs', '.mjs', '.json', '/index.js', '/index.json'];

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

/** `@scope/name` and `/part`, for `@scope/name/part`. */
export function partsOf(specifier: string): [name: string, rest: string] {
  const [, name = '', rest = ''] = /^((?:@[^/]+\/)?[^/]*)(.*)$/.exec(specifier) ?? [];
  return [name, rest];
}

/** The targets whose conditions all hold, in the order in which Node tries them. */
function targetsUnder(target: unknown, conditions: readonly string[]): string[] {
  if (typeof target === 'string') return [target];
  return Object.entries(Object(target) as object).flatMap(([name, inner]) =>
    Array.isArray(target) || conditions.includes(name) ? targetsUnder(inner, conditions) : [],
  );
}

/** The targets of one key of `exports` or `imports`, the best first, with a `*` filled in. Without conditions, all hold. */
export function mapped(map: unknown, key: string, conditions?: readonly string[]): string[] {
  const targetsOf = (target: unknown): string[] => (conditions ? targetsUnder(target, conditions) : leaves(target));
  const entries = typeof map === 'object' && map ? Object.entries(map) : [];
  if (!entries.some(([name]) => /^[.#]/.test(name))) return key === '.' ? targetsOf(map) : [];
  const fitOf = (name: string): number => `${name}*`.indexOf('*');
  return entries
    .sort(([one], [other]) => fitOf(other) - fitOf(one))
    .flatMap(([name, target]) => {
      const [head = '', tail] = name.split('*');
      if (tail === undefined) return name === key ? targetsOf(target) : [];
      const middle = key.startsWith(head) && key.endsWith(tail) && key.slice(head.length, key.length - tail.length);
      return middle ? targetsOf(target).map((leaf) => leaf.replaceAll('*', middle)) : [];
    });
}

/** Finds the files of installed packages as Node does. Paths are absolute, and have no links in them. */
export class Packages {
  private readonly manifests = new Map<string, Manifest | null>();

  /** The `node_modules` that there are in each folder and above it. */
  private readonly stores = new Map<string, string[]>();

  constructor(private readonly fs: FileSystem) {}

  private manifestIn(folder: string): Manifest | null {
    return remember(this.manifests, folder, () => readManifestIfValid(this.fs, folder) ?? null);
  }

  private fileAt(place: string, mayHaveMain = true): string | undefined {
    const [direct, index] = [ENDINGS.slice(0, -2), ENDINGS.slice(-2)].map(
      (endings) => () => endings.map((ending) => place + ending).find((path) => this.fs.kindOf(path) === 'file'),
    );
    const byMain = (): string | undefined => {
      const main = mayHaveMain ? this.manifestIn(place)?.main : undefined;
      return typeof main === 'string' ? this.fileAt(join(place, main).replace(/\/$/, ''), false) : undefined;
    };
    return direct?.() ?? byMain() ?? index?.();
  }

  /** The folder that a package is installed in, as seen from a file. */
  folderOf(from: string, name: string): string | undefined {
    const isFolder = (place: string): boolean => this.fs.kindOf(place) === 'folder';
    const stores = remember(this.stores, dirname(from), () =>
      [...upwards(dirname(from))]
        .filter((folder) => basename(folder) !== 'node_modules')
        .map((folder) => join(folder, 'node_modules'))
        .filter(isFolder),
    );
    return stores.map((store) => join(store, name)).find(isFolder);
  }

  /**
   * The files of a module that was put in `node_modules` by hand, if they load the project's own by their paths.
   * A registry's package has a version, is not private, and cannot know those paths.
   */
  handMade(from: string, specifier: string): string[] {
    const folder = this.folderOf(from, partsOf(specifier)[0]);
    const manifest = folder === undefined ? null : this.manifestIn(folder);
    const isPublished = manifest?.version !== undefined && manifest.private !== true;
    const entry = isPublished ? undefined : this.resolve(from, specifier, 'require');
    const isInside = (place: string): boolean => place.includes('/node_modules/');
    const reached = new Set(entry === undefined ? [] : [entry]);
    for (const place of reached) {
      const loads = isInside(place) && !place.endsWith('.json') ? specifiersIn(textIfReadable(this.fs, place)) : [];
      for (const { text } of loads.filter(({ text }) => isRelative(text)))
        reached.add(this.resolve(place, text, 'require') ?? place);
    }
    const code = [...reached].filter((place) => !place.endsWith('.json'));
    return code.every(isInside) ? [] : code.filter(isInside);
  }

  /**
   * Whether one package can be meant to see what is put in another. That is what a peer dependency is for. Without a
   * manifest that says either way, it is enough that its entry names the other.
   */
  sharesState(from: string, user: string, name: string, entry: string): boolean {
    const folder = this.folderOf(from, user);
    const { dependencies, peerDependencies } = (folder && this.manifestIn(folder)) || {};
    if (name in Object(peerDependencies)) return true;
    return (
      !(name in Object(dependencies)) &&
      new RegExp(`['"]${name.replace(/\W/g, '\\$&')}['"/]`).test(textIfReadable(this.fs, entry))
    );
  }

  /** `#name`, by the `imports` of the package around a file. */
  private imported(from: string, specifier: string, how: 'require' | 'import'): string | undefined {
    const home = [...upwards(dirname(from))].find((folder) => this.manifestIn(folder));
    const [target] = home ? mapped(this.manifestIn(home)?.imports, specifier, [how, 'node', 'default']) : [];
    return target && !target.startsWith('#') ? this.resolve(`${home}/package.json`, target, how) : undefined;
  }

  resolve(from: string, specifier: string, how: 'require' | 'import'): string | undefined {
    if (specifier.startsWith('#')) return this.imported(from, specifier, how);
    const [name, rest] = partsOf(specifier);
    const folder = isRelative(specifier) ? undefined : this.folderOf(from, name);
    const map = folder && this.manifestIn(folder)?.exports;
    const target = map ? mapped(map, `.${rest}`, [how, 'node', 'default'])[0] : `.${rest}`;
    const place = isRelative(specifier) ? join(dirname(from), specifier) : folder && target && join(folder, target);
    const file = place ? this.fileAt(place.replace(/\/$/, '')) : undefined;
    return file && this.fs.real(file);
  }
}
