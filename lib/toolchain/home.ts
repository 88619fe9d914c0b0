import type { Constant } from '../source/constants';
import { onDemand } from '../source/on-demand';
import { join, resolve, upwards } from '../source/paths';
import { readConfig } from '../workspace/configs';
import { textIfReadable } from '../workspace/file-system';
import type { Workspace } from '../workspace/files';
import { type Manifest, dependenciesOf, leaves, readManifestIfValid } from '../workspace/manifest';

/** A tool's settings, and the file that has them, from the project's root. */
export interface Settings {
  file: string;
  value: Constant;
}

interface Lockfile {
  packages?: Record<string, { version?: unknown }>;
  dependencies?: Record<string, { version?: unknown }>;
}

/** Whether an install that asks for `range` gets `least` or a later version. What is no range, such as a tag, gets the newest. */
export function reaches(range: string, least: string): boolean {
  const semver = onDemand.semver();
  return semver.validRange(range) === null || semver.intersects(range, `>=${least}`, { includePrerelease: true });
}

/** `npx uglify-js@2` */
const FETCHED = /\b(?:npx|dlx) +(?:-[-\w]+[ =]+)*(@?[\w/.-]+)@([\w.^~]+)/g;

/** One package of a project, as its tools see it. */
export class Home {
  readonly manifest: Manifest & Record<string, Constant>;
  readonly file: string;
  private readonly declared: Record<string, unknown>;
  private readonly configs = new Map<string, Constant>();
  private lockfile: Lockfile | undefined;

  /** `folder` is from the project's root, and `files` are those below it that may be rewritten. */
  constructor(
    readonly workspace: Workspace,
    readonly folder: string,
    readonly files: readonly string[],
  ) {
    this.manifest = (workspace.manifests.get(folder) ?? {}) as Home['manifest'];
    this.file = join(folder, 'package.json');
    const fetched = [...this.scripts.matchAll(FETCHED)].map(([, name, range]) => [name, range]);
    this.declared = {
      ...Object.fromEntries(fetched),
      ...dependenciesOf({ ...this.manifest, peerDependencies: undefined }),
    };
  }

  uses(name: string): boolean {
    return Object.hasOwn(this.declared, name);
  }

  /** A tool among the `dependencies` may be a library of the program, unless a script runs it or the package is private. */
  isForDevelopment(name: string): boolean {
    const { devDependencies, private: isPrivate } = this.manifest;
    return (
      Object.hasOwn(Object(devDependencies) as object, name) ||
      isPrivate === true ||
      (this.folder !== '.' && this.manifest.name === undefined) ||
      this.scripts.includes(name.replace(/-[je]s$/, ''))
    );
  }

  get dependencies(): string[] {
    return Object.keys(this.declared);
  }

  get scripts(): string {
    return leaves(this.manifest.scripts).join('\n');
  }

  /** Its own dependencies are listed first, as `name: 1.2.3` or with the version two lines below. */
  private lockedByPnpm(folder: string, name: string): string | undefined {
    const text = textIfReadable(this.workspace.fs, join(folder, 'pnpm-lock.yaml')).replace(
      /^specifiers:\r?\n( .*\r?\n)*/m,
      '',
    );
    const entries = [...text.matchAll(/^ +'?([\w@/.-]+)'?:(?:\s+specifier: .*\s+version:)? (\d+\.\d+\.\d+)/gm)];
    return entries.find(([, key]) => key === name)?.[2];
  }

  private locked(name: string): unknown {
    const { fs, root } = this.workspace;
    const folder = resolve(root, this.folder);
    this.lockfile ??= (readManifestIfValid(fs, folder, 'package-lock.json') ??
      readManifestIfValid(fs, folder, 'npm-shrinkwrap.json') ??
      {}) as Lockfile;
    const version = (this.lockfile.packages?.[`node_modules/${name}`] ?? this.lockfile.dependencies?.[name])?.version;
    const range = String(this.declared[name]);
    const entry = (): string | undefined =>
      textIfReadable(fs, join(folder, 'yarn.lock'))
        .split(/\r?\n\r?\n/)
        .find((block) =>
          block.split(/[\s",]+|:$/m).some((key) => key === `${name}@${range}` || key === `${name}@npm:${range}`),
        );
    return version ?? /^ +version:? "?([^"\s]+)/m.exec(entry() ?? '')?.[1] ?? this.lockedByPnpm(folder, name);
  }

  /** The version that is installed, or else the one that is locked, or else the range that is asked for. */
  versionOf(name: string): string {
    const { fs, root, installed } = this.workspace;
    const place = installed(this.folder, name);
    const range = String(this.declared[name]).replace(/^npm:.+@/, '');
    const semver = onDemand.semver();
    const found = place && readManifestIfValid(fs, resolve(root, place))?.version;
    // A folder further up may have another version, for another project.
    const isOurs = typeof found === 'string' && (semver.validRange(range) === null || semver.satisfies(found, range));
    const version = isOurs ? found : (this.locked(name) ?? range);
    return typeof version === 'string' ? version : '*';
  }

  /** The version of a dependency's own dependency, if it is installed or in npm's lock file. */
  versionUnder(owner: string, name: string): string {
    const { fs, root, installed } = this.workspace;
    const home = installed(this.folder, owner);
    const place = home && installed(home, name);
    const version =
      (place && readManifestIfValid(fs, resolve(root, place))?.version) ??
      this.locked(`${owner}/node_modules/${name}`) ??
      this.locked(name);
    return typeof version === 'string' ? version : '*';
  }

  /** What a file of settings says. */
  configAt(place: string): Constant {
    const { configs } = this;
    if (!configs.has(place)) configs.set(place, readConfig(this.workspace.fs, place));
    return configs.get(place);
  }

  /** The first of some files that a folder has, or else a key of its `package.json`. */
  settingsIn(folder: string, names: readonly string[], key: string): Settings | undefined {
    const { fs, root, manifests } = this.workspace;
    const name = names.find((each) => fs.kindOf(resolve(root, folder, each)) === 'file');
    if (name !== undefined) return { file: join(folder, name), value: this.configAt(resolve(root, folder, name)) };
    const value = (manifests.get(folder) as Home['manifest'] | undefined)?.[key];
    return value === undefined ? undefined : { file: join(folder, 'package.json'), value };
  }

  /** The file that `require` would load for a shared configuration, from a folder of the project or of a package. */
  sharedConfig(folder: string, name: string): string | undefined {
    const { fs, root } = this.workspace;
    const from = resolve(root, folder);
    const places = /^[./]/.test(name)
      ? [resolve(from, name)]
      : [...upwards(from)].map((each) => join(each, 'node_modules', name));
    const filesAt = (place: string): string[] => [
      place,
      `${place}.js`,
      `${place}.cjs`,
      `${place}.json`,
      `${place}/index.js`,
      `${place}/index.json`,
    ];
    const found = places
      .flatMap((place) => [...leaves(readManifestIfValid(fs, place)?.main).map((main) => join(place, main)), place])
      .flatMap(filesAt)
      .find((file) => fs.kindOf(file) === 'file');
    return found && fs.real(found);
  }
}
