import fs from 'node:fs';
import path from 'node:path';
import { type Options, UsageError } from '../options';
import { JOURNAL } from '../workspace/files';
import { has, isInside, scopeOf, slashed, upwards } from '../workspace/scope';
import type { Verification } from './apply';
import { configure } from './configuration';
import { migrate } from './migrate';
import type { Migration, Paths, Progress, Run } from './result';
import { study } from './study';
import type { Stage } from './tasks';
import { Threads } from './threads';

export interface Request {
  paths: readonly string[];
  cwd: string;
  options: Options;
  write: boolean;
  wantsPatch: boolean;
  verification?: Verification | undefined;
  jobs?: number | undefined;
  progress?: Progress | undefined;
}

export function pathsFrom(cwd: string, root: string, targets: readonly string[]): Paths {
  const base = targets.every((target) => isInside(cwd, target)) ? cwd : root;
  const repository = [...upwards(base)].find((folder) => has(folder, '.git')) ?? base;
  const way = slashed(repository, base);
  return {
    shown: (file) => slashed(base, path.resolve(root, file)),
    repositoryPrefix: way && `${way}/`,
    patchFolder: base === cwd ? '' : slashed(cwd, repository) || '.',
  };
}

function refuseIfInterrupted(root: string, cwd: string): void {
  if (!fs.existsSync(path.join(root, JOURNAL, 'files.json'))) return;
  const where = slashed(cwd, root);
  throw new UsageError(
    `An earlier run was stopped while it was writing, or is still going. The originals are in ${slashed(cwd, path.join(root, JOURNAL))}.\n` +
      `To put them back, run \`unproto restore\`${where ? ` in ${where}` : ''}. To keep the files as they are, delete that folder.`,
  );
}

/** Runs the whole pipeline on the files under some paths. */
export async function runProject(request: Request): Promise<Run> {
  const { options, verification } = request;
  const cwd = fs.realpathSync(request.cwd);
  const scope = scopeOf(request.paths, cwd);
  const { root } = scope;
  refuseIfInterrupted(root, cwd);
  const { workspace, settings } = configure(scope, cwd, options);
  const writing = request.write ? await import('./apply.js') : undefined;
  if (verification) await writing?.checkBaseline(verification);

  const threads = new Threads(request.jobs, request.progress);
  const finish = async <Value>(stage: Stage<Value>): Promise<Value> => {
    let step = stage.next([]);
    while (!step.done) {
      step = stage.next(await threads.run(step.value));
      verification?.signal?.throwIfAborted();
    }
    return step.value;
  };
  let migration: Migration;
  try {
    const studied = await finish(
      study(workspace, (file) => fs.readFileSync(path.join(root, file)), settings, request.progress),
    );
    migration = await finish(migrate(studied, studied.targets, request.wantsPatch));
  } finally {
    await threads.close();
  }
  const applied = await writing?.apply(root, migration.groups, verification);
  return { ...migration, root, ...pathsFrom(cwd, root, scope.targets), strayLinks: workspace.strayLinks, applied };
}
