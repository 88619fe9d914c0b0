import { type Decisions, decide } from '../decide/decide';
import type { Finding } from '../decide/finding';
import type { Outcome } from '../emit/outcome';
import { type Project, Analysis } from '../flow/follow/analysis';
import type { Survey } from '../flow/record/survey';
import { summarise } from '../flow/summarise';
import type { ProjectSummary } from '../flow/summary';
import type { Settings } from '../options';
import { item, remember } from '../source/collections';
import type { Workspace } from '../workspace/files';
import { Resolver } from '../workspace/resolve';
import { relevantFiles } from './relevance';
import { type Failure, type Result, type Task, likelyText, perform } from './tasks';

/** A stage hands out tasks and waits for their results, so the same code runs with threads or without. */
export type Stage<Value> = Generator<Task[], Value, Result[]>;

export function runHere<Value>(stage: Stage<Value>): Value {
  let step = stage.next([]);
  while (!step.done) step = stage.next(step.value.map((task) => perform(task)));
  return step.value;
}

/** A project, read and understood. */
export interface Study {
  summary: ProjectSummary;
  settings: Settings;
  /** Where the lines of each file start. */
  lines: Map<string, Int32Array>;
  /** The analysis spent its budget, and left the rest unknown. */
  isOverBudget: boolean;
  bytes: Map<string, Uint8Array>;
  /** The files that may change. */
  targets: Set<string>;
  skipped: { path: string; why: 'minified' | 'generated' | 'ignored' }[];
  failures: (Failure & { path: string })[];
}

export interface Change {
  path: string;
  before: Uint8Array;
  after: Uint8Array;
  /** The diff of the bytes, read as Latin-1. */
  patch: string;
}

export interface Migration {
  study: Study;
  changes: Change[];
  /** Changes that must be made together or not at all. */
  groups: Change[][];
  outcomes: Map<string, Outcome>;
  findings: Finding[];
  failures: Study['failures'];
}

/** Surveys the files that may change, then those others that can matter to them, and solves the flow. */
export function* study(workspace: Workspace, read: (path: string) => Uint8Array, settings: Settings): Stage<Study> {
  const { files, manifests, links } = workspace;
  const bytes = new Map<string, Uint8Array>();
  const failures: Study['failures'] = [];
  const bytesOf = (index: number): Uint8Array => {
    const { path, role } = item(files, index);
    return remember(bytes, path, () => {
      try {
        return read(path);
      } catch (error) {
        if (role === 'target')
          failures.push({
            path,
            message: `Cannot read the file: ${(error as NodeJS.ErrnoException).code}`,
            line: 1,
            column: 1,
          });
        return new Uint8Array();
      }
    });
  };
  const results = new Map<number, Result>();
  function* surveyAll(indices: number[], isTarget: boolean): Stage<void> {
    const found = yield indices.map((index): Task => ({
      kind: 'survey',
      path: item(files, index).path,
      bytes: bytesOf(index),
      settings,
      isTarget,
    }));
    found.forEach((result, at) => results.set(item(indices, at), result));
  }

  yield* surveyAll(
    files.flatMap(({ role }, index) => (role === 'target' ? [index] : [])),
    true,
  );
  const targets = new Map<number, Survey>();
  const skipped: Study['skipped'] = [];
  files.forEach(({ path, role }, index) => {
    const result = results.get(index);
    if (result?.kind === 'surveyed') targets.set(index, result.survey);
    else if (result?.kind === 'unparsed') failures.push({ path, ...result.failure });
    else if (role !== 'context') skipped.push({ path, why: result?.kind === 'exempt' ? result.why : 'ignored' });
  });
  const isPending = (index: number): boolean => (results.get(index)?.kind ?? 'exempt') === 'exempt';
  const hasWork = [...targets.values()].some(({ candidates, hasLocalWork }) => candidates.length > 0 || hasLocalWork);
  if (hasWork && files.some((_, index) => isPending(index))) {
    const resolver = new Resolver(
      files.map(({ path }) => path),
      manifests,
      links,
    );
    const texts = files.map(({ path }, index) => ({ path, text: () => likelyText(bytesOf(index)) }));
    yield* surveyAll([...relevantFiles(texts, targets, resolver)].filter(isPending), false);
  }

  const project: Omit<Project, 'resolver'> = { files: [], mentions: [], versions: new Map() };
  files.forEach(({ path }, index) => {
    const result = results.get(index);
    if (result?.kind === 'surveyed') project.files.push({ path, survey: result.survey });
    else if (result?.kind === 'unparsed') project.mentions.push({ path, kind: 'broken', words: result.words });
  });
  const paths = new Set([...targets.keys()].map((index) => item(files, index).path));
  const resolver = new Resolver(
    project.files.map(({ path }) => path),
    manifests,
    links,
  );
  const analysis = new Analysis({ ...project, resolver }, settings);
  const lines = new Map(project.files.map(({ path, survey }) => [path, survey.lines]));
  return {
    summary: summarise(analysis, paths),
    settings,
    lines,
    isOverBudget: analysis.cells.isOverBudget,
    bytes,
    targets: paths,
    skipped,
    failures,
  };
}

function groupsOf(changes: readonly Change[], dependencies: Decisions['dependencies']): Change[][] {
  const groups = new Map(changes.map((change) => [change.path, [change]]));
  for (const [from, to] of dependencies) {
    const [smaller, larger] = [groups.get(from), groups.get(to)].sort((a, b) => (a?.length ?? 0) - (b?.length ?? 0));
    if (!smaller || !larger || smaller === larger) continue;
    for (const change of smaller) {
      larger.push(change);
      groups.set(change.path, larger);
    }
  }
  return [...new Set(groups.values())];
}

/** Decides and rewrites. A file whose rewrite fails its check stays as it is, and the rest is decided again without it. */
export function* migrate(studied: Study, targets: ReadonlySet<string>, wantsPatch: boolean): Stage<Migration> {
  const { summary, settings, bytes } = studied;
  const writable = new Set(targets);
  const failures = [...studied.failures];
  for (;;) {
    const { plans, findings, dependencies } = decide(summary, settings, writable);
    const tasks = summary.files.flatMap(({ path }): Task[] => {
      const plan = plans.get(path);
      return plan ? [{ kind: 'rewrite', path, bytes: bytes.get(path) as Uint8Array, settings, plan, wantsPatch }] : [];
    });
    const results = yield tasks;
    const [changes, outcomes, size] = [[] as Change[], new Map<string, Outcome>(), writable.size];
    results.forEach((result, index) => {
      const { path, bytes: before } = item(tasks, index);
      if (result.kind === 'failed' && writable.delete(path)) failures.push({ path, ...result.failure });
      if (result.kind !== 'rewritten') return;
      outcomes.set(path, result.bytes ? result.outcome : { ...result.outcome, converted: [] });
      if (result.bytes) changes.push({ path, before, after: result.bytes, patch: result.patch });
    });
    if (writable.size === size)
      return { study: studied, changes, groups: groupsOf(changes, dependencies), outcomes, findings, failures };
  }
}
