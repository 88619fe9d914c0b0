import type { Options } from '../options';
import { configure } from '../run/configuration';
import { checkKeptBases } from '../run/kept-bases';
import { locator, migrate } from '../run/migrate';
import type { Migration, Progress } from '../run/result';
import { study } from '../run/study';
import type { Stage } from '../run/tasks';
import { Threads } from '../run/threads';
import { likelyText } from '../source/encoding';
import { resolve } from '../source/paths';
import type { FileSystem } from '../workspace/file-system';
import { readManifest } from '../workspace/manifest';
import type { Scope } from '../workspace/scope';
import { disk, slashed } from './disk';
import type { Question } from './recording';
import type { Results } from './results';

export interface Reading {
  cwd: string;
  options: Options;
  wantsPatch: boolean;
  /** The folder that has the cache's folder in it. The default is the project's root. */
  cacheLocation?: string | undefined;
  jobs?: number | undefined;
  progress?: Progress | undefined;
  /** Is told each time that the work goes to several threads, or comes back to one. */
  onThreads?: ((areSeveral: boolean) => void) | undefined;
}

interface Order extends Reading {
  scope: Scope;
  signal: AbortSignal | undefined;
}

type Configured = ReturnType<typeof configure>;
type Migrated = Migration & { strayLinks: string[] };

/** A whole run as plain data, with everything that it asked of the files. */
interface StoredRun {
  questions: Question[];
  migration: Omit<Migrated, 'locate' | 'textOf'>;
}

function* migration({ workspace, settings }: Configured, { wantsPatch, progress }: Order): Stage<Migrated> {
  const studied = yield* study(workspace, settings, progress);
  checkKeptBases(studied);
  return { ...(yield* migrate(studied, studied.targets, wantsPatch)), strayLinks: workspace.strayLinks };
}

/** With `results`, only the tasks that have none yet are carried out. */
async function inThreads(fs: FileSystem, order: Order, results?: Results): Promise<Migrated> {
  const { scope, cwd, options, jobs, progress, onThreads, signal } = order;
  const configured = configure(fs, scope, cwd, options);
  const whole = migration(configured, order);
  const stage = results?.sparing(whole) ?? whole;
  const threads = new Threads(jobs, progress, onThreads);
  try {
    const targets = configured.workspace.files.filter(({ kind, role }) => kind === 'code' && role === 'target');
    if (!results || results.isEmpty) await threads.expect(targets.length);
    let step = stage.next([]);
    while (!step.done) {
      step = stage.next(await threads.run(step.value));
      signal?.throwIfAborted();
    }
    return step.value;
  } finally {
    threads.close();
  }
}

/** Takes the whole run from the cache if nothing that it read has changed, and otherwise the work on each file. */
async function cached(order: Order): Promise<Migrated> {
  const [{ Cache, withoutOwnFolders }, { Results }, { digestOf, hasSameAnswers, readingOnce, recording }] =
    await Promise.all([import('./cache.js'), import('./results.js'), import('./recording.js')]);
  const { scope, cwd, options, cacheLocation } = order;
  const cache = new Cache(resolve(cwd, slashed(cacheLocation ?? scope.root)));
  const name = `run-${digestOf([scope, cwd, { ...options, cache: undefined }])}`;
  const fs = readingOnce(withoutOwnFolders(disk));
  const stored = cache.load(name) as StoredRun | undefined;
  if (stored && hasSameAnswers(fs, stored.questions)) {
    const textOf = (path: string): string => likelyText(fs.read(resolve(scope.root, path)));
    return { ...stored.migration, locate: locator(stored.migration.scriptStarts), textOf };
  }
  const results = new Results(cache.loadResults());
  const questions: Question[] = [];
  // With the patches in it, one result serves every format.
  const migrated = await inThreads(recording(fs, questions), { ...order, wantsPatch: true }, results);
  if (results.hasNews) cache.saveResults(results.sweep());
  cache.save(name, { questions, migration: { ...migrated, locate: undefined, textOf: undefined } });
  return migrated;
}

/** Decides and rewrites a project on disk, and writes none of its files. */
export function migrateOnDisk(order: Order): Promise<Migrated> {
  const { scope, options, cacheLocation } = order;
  const isStored = Object(readManifest(disk, scope.root)?.unproto).cache === true;
  const isCached = options.cache ?? (cacheLocation !== undefined || isStored);
  return isCached ? cached(order) : inThreads(disk, order);
}
