import { deserialize, serialize } from 'node:v8';
import type { Result, Stage, Task } from '../run/tasks';
import { item, remember } from '../source/collections';
import { digestOf } from './recording';

/** Results that the last run did not use are kept up to this size, for a run with other paths or on another branch. */
const MOST_IDLE_BYTES = 32 * 2 ** 20;

/** The results of tasks, by the digest of each task. They are kept serialised, so no run can change another's. */
export class Results {
  private used = new Map<string, Uint8Array>();
  hasNews = false;

  /** `idle` has the most recently used first. */
  constructor(private idle = new Map<string, Uint8Array>()) {}

  get isEmpty(): boolean {
    return this.idle.size === 0;
  }

  private get(key: string): Result | undefined {
    const bytes = this.used.get(key) ?? this.idle.get(key);
    if (!bytes) return undefined;
    this.used.set(key, bytes);
    // The typed arrays of a result are views of the bytes that it is read from.
    return deserialize(new Uint8Array(bytes)) as Result;
  }

  private *performed(tasks: readonly Task[]): Stage<Result[]> {
    // Most tasks share their settings.
    const shared = new Map<Task['settings'], string>();
    const keys = tasks.map(({ settings, ...rest }) =>
      digestOf([remember(shared, settings, () => digestOf(settings)), rest]),
    );
    const results = keys.map((key) => this.get(key));
    const missing = results.flatMap((result, index) => (result ? [] : [index]));
    const fresh = yield missing.map((index) => item(tasks, index));
    missing.forEach((index, at) => {
      results[index] = item(fresh, at);
      this.used.set(item(keys, index), serialize(results[index]));
      this.hasNews = true;
    });
    return results as Result[];
  }

  /** The same stage, which only hands out the tasks that have no result yet. */
  *sparing<Value>(stage: Stage<Value>): Stage<Value> {
    let step = stage.next([]);
    while (!step.done) step = stage.next(yield* this.performed(step.value));
    return step.value;
  }

  /** Ends a run, and gives what is worth keeping. */
  sweep(): Map<string, Uint8Array> {
    const kept = this.used;
    let room = MOST_IDLE_BYTES;
    for (const [key, bytes] of this.idle) if (!kept.has(key) && (room -= bytes.length) >= 0) kept.set(key, bytes);
    [this.idle, this.used] = [kept, new Map()];
    return kept;
  }
}
