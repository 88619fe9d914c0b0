import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Glob from 'tinyglobby';
import { UsageError } from '../options';
import { type Manifest, readManifestIfValid } from './manifest';

/** Where a run's paths lead: the folders to read, and the files and folders that may change. */
export interface Scope {
  root: string;
  folders: string[];
  targets: string[];
  /** The paths that were spelled out, and of a glob the part before its pattern. */
  named: string[];
  strayLinks: string[];
}

const load = createRequire(__filename);

export const slashed = (from: string, to: string): string => path.relative(from, to).split(path.sep).join('/');
export const isInside = (folder: string, file: string): boolean =>
  !/^\.\.(\/|$)/.test(slashed(folder, file)) && !path.isAbsolute(slashed(folder, file));

export function* upwards(folder: string): Generator<string> {
  for (let current = folder; ; current = path.dirname(current)) {
    yield current;
    if (current === path.dirname(current)) return;
  }
}

export const has = (folder: string, name: string): boolean => fs.existsSync(path.join(folder, name));
export const projectAround = (folder: string): string | undefined =>
  [...upwards(folder)].find((each) => has(each, 'package.json') || has(each, '.git'));
/** `{ "type": "commonjs" }` marks a folder of a larger project. */
const isMarker = (manifest: Manifest | undefined): boolean =>
  manifest !== undefined &&
  Object.keys(manifest).every((key) => key === 'type' || key === 'sideEffects' || key === 'unproto');

const isWorkspace = (folder: string): boolean =>
  readManifestIfValid(folder)?.workspaces !== undefined ||
  has(folder, 'pnpm-workspace.yaml') ||
  has(folder, 'lerna.json');

/** The folder whose code may use a project's: the workspace that it is a package of, or else the project itself. */
export function surroundingsOf(project: string): string {
  let found = project;
  for (const folder of upwards(project)) {
    if (isWorkspace(folder)) return folder;
    if ((has(folder, 'package.json') || has(folder, '.git')) && isMarker(readManifestIfValid(found))) found = folder;
    if (has(folder, '.git') || path.basename(folder) === 'node_modules') break;
  }
  return found;
}

export const isFolder = (place: string): boolean =>
  fs.statSync(place, { throwIfNoEntry: false })?.isDirectory() === true;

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
  const named = paths
    .map((given) => path.resolve(cwd, given.replace(/[^/]*[*?{[].*/, '')))
    .filter((place) => fs.existsSync(place));
  return {
    root: root ?? cwd,
    folders: outermost,
    targets,
    named: named.map((place) => fs.realpathSync(place)),
    strayLinks,
  };
}
