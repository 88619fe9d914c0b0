import { CheckError } from '../emit/check';
import { hunks } from '../emit/diff';
import type { Outcome } from '../emit/outcome';
import { rewrite } from '../emit/rewrite';
import { type Survey, survey } from '../flow/record/survey';
import type { Settings } from '../options';
import type { FilePlan } from '../patterns/plan';
import { isSameBytes, latin1Text } from '../source/bytes';
import { type Encoding, encode, likelyText, readings } from '../source/encoding';
import { deepestPlace, isStackOverflow } from '../source/nesting';
import { type Source, MAX_BYTES, SourceError, parseSource } from '../source/parse';
import { type Glance, glanceOf } from './glance';
import type { Failure } from './result';
import { hasWork, isLikelyToChange } from './ties';

/** The work on one file. Tasks and their results are plain data, so that any thread can take them. */
export type Task = { path: string; bytes: Uint8Array; settings: Settings } & (
  | { kind: 'survey'; isTarget: boolean; isInPage?: boolean; wantsGlance?: boolean }
  | { kind: 'rewrite'; plan: FilePlan; wantsPatch: boolean }
);

export type Result =
  | { kind: 'surveyed'; survey: Survey }
  | { kind: 'modern'; glance: Glance }
  | { kind: 'unparsed'; failure: Failure }
  /** `patch` is the diff of the bytes, read as Latin-1. */
  | { kind: 'rewritten'; outcome: Outcome; bytes: Uint8Array | undefined; patch: string }
  | { kind: 'failed'; failure: Failure };

interface Opened {
  source: Source;
  encoding: Encoding;
}

/** Reads the bytes in the first encoding under which they parse. */
function open({ path, bytes, settings: { parser } }: Task): Opened {
  if (bytes.length > MAX_BYTES) throw new SourceError(`The file is larger than ${MAX_BYTES / 2 ** 20} MiB`);
  let first: SourceError | undefined;
  // The ending of a file's name chooses its syntax. What the chosen parser cannot read may still be JavaScript.
  const names = new Set([parser ? path.replace(/\.c?jsx?$/i, `.${parser}`) : path, path]);
  for (const { text, encoding } of readings(bytes)) {
    for (const name of names) {
      try {
        return { source: parseSource(name, text), encoding };
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
        first ??= error;
      }
    }
  }
  throw first ?? new SourceError('The file is not text in any encoding that can be saved back unchanged');
}

/** Trees take many times the memory of their code, so a thread keeps those of only this much, comments aside. */
const MOST_KEPT_CODE = 4 * 2 ** 20;

/** The files that one thread has surveyed and will most likely rewrite, which spares parsing them again. */
export class TreeCache {
  private readonly kept = new Map<string, Opened & { bytes: Uint8Array; size: number }>();
  private room = MOST_KEPT_CODE;

  keep({ path, bytes }: Task, opened: Opened): void {
    const { text, comments } = opened.source;
    const size = comments.reduce((left, { value }) => left - value.length, text.length);
    if (size > this.room) return;
    this.room -= size;
    this.kept.set(path, { ...opened, bytes, size });
  }

  take({ path, bytes }: Task): Opened | undefined {
    const opened = this.kept.get(path);
    this.kept.delete(path);
    this.room += opened?.size ?? 0;
    return opened && isSameBytes(opened.bytes, bytes) ? opened : undefined;
  }
}

function failureOf(error: unknown, bytes: Uint8Array): Failure {
  if (isStackOverflow(error)) return deepestPlace(likelyText(bytes));
  if (error instanceof SourceError) return { message: error.message, line: error.line, column: error.column };
  const detail = error instanceof CheckError ? error.message : `Internal error: ${String(error)}`;
  return { message: `${detail}. This is a fault in unproto, and the file was left as it is`, line: 1, column: 1 };
}

export function perform(task: Task, treeCache?: TreeCache): Result {
  const { path, bytes, settings } = task;
  try {
    const { source, encoding } = treeCache?.take(task) ?? open(task);
    if (task.kind === 'survey') {
      // In NW.js and Electron, a page's script may call `require` and still share its globals.
      const found = survey(
        task.isInPage && source.format === 'commonjs' ? { ...source, sharesGlobals: true } : source,
        settings,
      );
      const isModern = !hasWork(found, settings);
      if (isModern && task.wantsGlance) return { kind: 'modern', glance: glanceOf(found) };
      if (task.isTarget && !isModern && isLikelyToChange(found)) treeCache?.keep(task, { source, encoding });
      return { kind: 'surveyed', survey: found };
    }
    const { text, ...outcome } = rewrite(source, task.plan, settings);
    const saved = text === source.text ? undefined : encode(text, encoding);
    const patch = saved && task.wantsPatch ? hunks(latin1Text(bytes), latin1Text(saved)) : '';
    return { kind: 'rewritten', outcome, bytes: saved, patch };
  } catch (error) {
    if (globalThis.process?.env.UNPROTO_DEBUG) console.error(path, error);
    const failure = failureOf(error, bytes);
    return task.kind === 'survey' ? { kind: 'unparsed', failure } : { kind: 'failed', failure };
  }
}

/** A stage hands out tasks and waits for their results, so the same code runs with threads or without. */
export type Stage<Value> = Generator<Task[], Value, Result[]>;

export function runHere<Value>(stage: Stage<Value>): Value {
  let step = stage.next([]);
  while (!step.done) step = stage.next(step.value.map((task) => perform(task)));
  return step.value;
}
