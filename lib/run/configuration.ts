import path from 'node:path';
import { type Options, type Settings, UsageError, readOptions, settle } from '../options';
import { type Workspace, findFiles } from '../workspace/files';
import { readManifest } from '../workspace/manifest';
import type { Scope } from '../workspace/scope';

/** The options under `"unproto"` in the project's `package.json`. */
function storedOptions(root: string): Options {
  const stored = readManifest(root)?.unproto;
  if (stored === undefined) return {};
  try {
    if (typeof stored !== 'object' || stored === null || Array.isArray(stored))
      throw new UsageError('It must be an object of options.');
    if ('optimistic' in stored)
      throw new UsageError('optimistic cannot be stored, since it is only safe in a run with --verify.');
    return readOptions(stored, 'refuse');
  } catch (error) {
    throw new UsageError(`"unproto" in ${path.join(root, 'package.json')}: ${(error as Error).message}`);
  }
}

/** A given option wins over the stored one. Patterns to ignore add up, each relative to where it was written. */
export function configure(scope: Scope, cwd: string, given: Options): { workspace: Workspace; settings: Settings } {
  const stored = storedOptions(scope.root);
  const relative = (patterns: readonly string[] = []): string[] =>
    patterns.map((pattern) => pattern.replace(/^\.\//, '/'));
  const fromCommand = (folder: string): { folder: string; patterns: string[] } => ({
    folder,
    patterns: relative(
      given.ignore?.map((pattern) =>
        path.isAbsolute(pattern) && pattern.startsWith(folder) ? pattern.slice(folder.length) : pattern,
      ),
    ),
  });
  const isElsewhere =
    path.relative(cwd, scope.root).startsWith('..') && path.relative(scope.root, cwd).startsWith('..');
  const ignore = [
    { folder: scope.root, patterns: relative(stored.ignore) },
    fromCommand(isElsewhere ? scope.root : cwd),
  ];
  return { workspace: findFiles(scope, ignore), settings: settle({ ...stored, ...given }) };
}
