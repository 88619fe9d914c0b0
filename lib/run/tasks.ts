import { CheckError, rewrite } from '../emit/rewrite';
import type { Outcome } from '../emit/outcome';
import type { Settings } from '../options';
import type { FilePlan } from '../patterns/plan';
import { wordsIn } from './relevance';
import { type Survey, survey } from '../flow/record/survey';
import { hunks } from '../emit/diff';
import { type Encoding, encode, readings } from '../source/encoding';
import { exemption } from '../source/generated';
import { MAX_BYTES, type Source, SourceError, parseSource } from '../source/parse';

/** The work on one file. Tasks and their results are plain data, so that any thread can take them. */
export type Task = { path: string; bytes: Uint8Array; settings: Settings } & (
  | { kind: 'survey'; /** A file that turns out to be exempt is not parsed yet. */ isTarget: boolean }
  | { kind: 'rewrite'; plan: FilePlan; wantsPatch: boolean }
);

export interface Failure {
  message: string;
  line: number;
  column: number;
}

export type Result =
  | { kind: 'surveyed'; survey: Survey }
  | { kind: 'exempt'; why: 'minified' | 'generated' | 'ignored' }
  | { kind: 'unparsed'; failure: Failure; words: Map<string, number> }
  /** `patch` is the diff of the bytes, read as Latin-1. */
  | { kind: 'rewritten'; outcome: Outcome; bytes: Uint8Array | undefined; patch: string }
  | { kind: 'failed'; failure: Failure };

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** The text as it most likely reads, without the cost of parsing it. */
export const likelyText = (bytes: Uint8Array): string =>
  readings(asBuffer(bytes)).next().value?.text ?? asBuffer(bytes).toString('latin1');

/** Reads the bytes in the first encoding under which they parse. */
function open(path: string, bytes: Buffer): { source: Source; encoding: Encoding } {
  if (bytes.length > MAX_BYTES) throw new SourceError(`The file is larger than ${MAX_BYTES / 2 ** 20} MiB`);
  let first: SourceError | undefined;
  for (const { text, encoding } of readings(bytes)) {
    try {
      return { source: parseSource(path, text), encoding };
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      first ??= error;
    }
  }
  throw first ?? new SourceError('The file is not text in any encoding that can be saved back unchanged');
}

/** Trees take about a hundred times the memory of their text, so only this much text keeps its tree for the rewrite. */
const MOST_KEPT_BYTES = 4 * 2 ** 20;

/** The files that one thread has surveyed and will most likely rewrite, which spares parsing them again. */
export class Shelf {
  private readonly kept = new Map<Uint8Array, ReturnType<typeof open>>();
  private room = MOST_KEPT_BYTES;

  keep(bytes: Uint8Array, opened: ReturnType<typeof open>): void {
    if (bytes.length > this.room) return;
    this.room -= bytes.length;
    this.kept.set(bytes, opened);
  }

  take(bytes: Uint8Array): ReturnType<typeof open> | undefined {
    const opened = this.kept.get(bytes);
    this.kept.delete(bytes);
    return opened;
  }
}

function failureOf(error: unknown): Failure {
  if (error instanceof SourceError) return { message: error.message, line: error.line, column: error.column };
  const detail = error instanceof CheckError ? error.message : `Internal error: ${String(error)}`;
  return { message: `${detail}. This is a fault in unproto, and the file was left as it is`, line: 1, column: 1 };
}

export function perform(task: Task, shelf?: Shelf): Result {
  const { path, settings } = task;
  const bytes = asBuffer(task.bytes);
  try {
    const why = task.kind === 'survey' && task.isTarget ? exemption(path, likelyText(bytes)) : undefined;
    if (why) return { kind: 'exempt', why };
    const { source, encoding } = shelf?.take(task.bytes) ?? open(path, bytes);
    if (task.kind === 'survey') {
      const found = survey(source, settings);
      const mayChange =
        found.hasLocalWork ||
        found.candidates.some(({ isTentative, looksLikeConstructor }) => !isTentative || looksLikeConstructor);
      if (task.isTarget && mayChange) shelf?.keep(task.bytes, { source, encoding });
      return { kind: 'surveyed', survey: found };
    }
    const { text, ...outcome } = rewrite(source, task.plan, settings);
    const saved = text === source.text ? undefined : encode(text, encoding);
    const patch = saved && task.wantsPatch ? hunks(bytes.toString('latin1'), saved.toString('latin1')) : '';
    return { kind: 'rewritten', outcome, bytes: saved, patch };
  } catch (error) {
    if (process.env.UNPROTO_DEBUG) console.error(path, error);
    const failure = failureOf(error);
    return task.kind === 'survey'
      ? { kind: 'unparsed', failure, words: wordsIn(likelyText(bytes)) }
      : { kind: 'failed', failure };
  }
}
