import type { Settings, Target } from '../options';
import { append, remember } from '../source/collections';
import { pageOf } from '../source/pages';
import { dirname, normalize, relative, resolve, upwards } from '../source/paths';
import { readText } from '../workspace/file-system';
import type { Notice, Workspace } from '../workspace/files';
import { leaves } from '../workspace/manifest';
import { type Compiler, compilerLimits, compilersOf, tsconfigsOf, typeScriptOf } from './compilers';
import { Home } from './home';
import type { Limit } from './limit';
import { asksDeclarationsFirst, asksSpacedMethods, lintNotices } from './lint-rules';
import { hasOwnEslintParser, linterLimits } from './linters';
import { browserLimits, engineLimits, pinnedLimits } from './runtimes';
import { limitOf, toolsOf } from './tools';

/** The syntax that a run writes, and what in the project has a say in it. */
export interface Choice {
  target: Target;
  /** It was given as an option, and not chosen from the limits. */
  isGiven: boolean;
  limits: Limit[];
}

/** The package starts at a file that is rewritten, so Node runs that file as it is, whatever is compiled besides. */
function runsSource({ folder, manifest, files }: Home): boolean {
  const mains = leaves([manifest.main ?? 'index']).map((main) => normalize(`${folder}/${main}`).replace(/\/$/, ''));
  return files.some((path) => mains.some((main) => [main, `${main}.js`, `${main}/index.js`].includes(path)));
}

/** The tools and runtimes of a project, read from its files. Nothing of the project's is run. */
export class Toolchain {
  private readonly filesByHome = new Map<string, string[]>();
  private readonly homesAbove = new Map<string, string[]>();
  private readonly homes = new Map<string, { home: Home; compilers: Compiler[] }>();

  /** `files` are those that may be rewritten. Only their packages, and the packages around those, set limits. */
  constructor(
    private readonly workspace: Workspace,
    files: readonly string[],
  ) {
    for (const path of new Set(files.map(pageOf)))
      for (const folder of this.foldersAbove(path)) append(this.filesByHome, folder, path);
  }

  private foldersAbove(path: string): string[] {
    const { root, manifests } = this.workspace;
    return remember(this.homesAbove, dirname(path), () =>
      [...upwards(resolve(root, dirname(path)))]
        .map((folder) => relative(root, folder) || '.')
        .filter((folder) => folder === '.' || manifests.has(folder)),
    );
  }

  private homeAt(folder: string): { home: Home; compilers: Compiler[] } {
    return remember(this.homes, folder, () => {
      const home = new Home(this.workspace, folder, this.filesByHome.get(folder) ?? []);
      return { home, compilers: compilersOf(home) };
    });
  }

  /** The compilers that a file goes through. */
  readonly compilersOf = (script: string): Compiler[] => {
    const path = pageOf(script);
    const homes = /\.s?html?$/i.test(path) ? [] : this.foldersAbove(path).map((folder) => this.homeAt(folder));
    const [nearest] = homes;
    const typeScript = nearest
      ? tsconfigsOf(this.workspace, path).flatMap((config) => typeScriptOf(config, nearest.home) ?? [])
      : [];
    return [...typeScript, ...homes.flatMap(({ compilers }) => compilers)];
  };

  private limitsOf(home: Home): Limit[] {
    // What a compiler takes out of every file never reaches the tools that come after it.
    const isLowered = ({ lacks }: Limit): boolean =>
      home.files.every((path) =>
        this.compilersOf(path).some(
          ({ lowers, isOnlyForTests }) => !isOnlyForTests && (lowers === 'classes' || lowers === lacks),
        ),
      );
    const limits = (names: string[]): Limit[] => names.flatMap((name) => limitOf(home, name));
    return [
      ...[...engineLimits(home), ...pinnedLimits(home)].filter((limit) => runsSource(home) || !isLowered(limit)),
      ...(home.uses('react-scripts') ? [] : browserLimits(home)).filter((limit) => !isLowered(limit)),
      // For newer runtimes, a compiler leaves those kinds of field that they have.
      ...limits(toolsOf(home, 'output')).filter((limit) => !isLowered({ ...limit, lacks: 'classes' })),
      ...compilerLimits(home),
      ...limits(toolsOf(home, 'source').filter((name) => name !== 'eslint' || !hasOwnEslintParser(home))),
      ...linterLimits(home),
    ];
  }

  /** What the linters ask of the way that new code is written. */
  get habits(): Pick<Settings, 'declaresFirst' | 'spacesMethods'> {
    const { changing } = this;
    return { declaresFirst: changing.some(asksDeclarationsFirst), spacesMethods: changing.some(asksSpacedMethods) };
  }

  /** One notice will do for a rule that many packages share. */
  get notices(): Notice[] {
    return this.changing.flatMap(lintNotices).slice(0, 1);
  }

  /** The packages that have files to rewrite. */
  private get changing(): Home[] {
    return [...this.filesByHome.keys()].map((folder) => this.homeAt(folder).home);
  }

  /** A folder with a nameless `package.json` and a script that reaches out of it, such as `browser/build.js`, builds the rest. */
  private builders(): Home[] {
    const { root, manifests, files, fs } = this.workspace;
    const nameless = new Set([...manifests].flatMap(([folder, { name }]) => (name || folder === '.' ? [] : [folder])));
    const scripts = files.filter(({ path, kind }) => kind === 'code' && nameless.has(dirname(path)));
    const reaching = scripts.filter(({ path }) => /['"/]\.\.['"/]/.test(readText(fs, resolve(root, path)) ?? ''));
    return [...new Set(reaching.map(({ path }) => dirname(path)))].map((folder) => this.homeAt(folder).home);
  }

  /** The newest syntax that all of the tools take, unless a target is given. */
  choose(given: Target | undefined): Choice {
    const found = [
      ...this.changing.flatMap((home) => this.limitsOf(home)),
      ...this.builders().flatMap((home) => toolsOf(home, 'output').flatMap((name) => limitOf(home, name))),
    ];
    const limits = [...new Map(found.map((limit) => [`${limit.tool} ${limit.file}`, limit])).values()];
    return { target: given ?? (limits.length > 0 ? 'es2015' : 'es2022'), isGiven: given !== undefined, limits };
  }
}
