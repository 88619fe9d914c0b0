import os from 'node:os';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { Progress } from './result';
import { type Result, type Task, Shelf, perform } from './tasks';

interface Pool {
  run(tasks: Task[], options: { name: string }): Promise<Result[]>;
  destroy(): Promise<void>;
}

/** A thread must load and warm up the parser before it is of any use, so each needs this much code to pay off. */
const BYTES_PER_THREAD = 8 * 2 ** 20;
const BYTES_PER_BATCH = 128 * 2 ** 10;
const MOST_THREADS = 8;

const sizeOf = (tasks: readonly Task[]): number => tasks.reduce((sum, { bytes }) => sum + bytes.length, 0);

function batches(tasks: readonly Task[]): Task[][] {
  const all: Task[][] = [];
  let size = Infinity;
  for (const task of tasks) {
    if (size > BYTES_PER_BATCH) {
      all.push([]);
      size = 0;
    }
    all.at(-1)?.push(task);
    size += task.bytes.length;
  }
  return all;
}

/** Runs tasks here, or in as many workers as pay. Results come back in the order of the tasks. */
export class Threads {
  private pool: Pool | undefined;
  private workers = 0;
  private readonly shelf = new Shelf();

  constructor(
    private readonly jobs: number | undefined,
    private readonly progress: Progress | undefined,
  ) {}

  private async start(tasks: readonly Task[], batchCount: number): Promise<void> {
    const worthwhile = Math.min(os.availableParallelism(), MOST_THREADS, Math.ceil(sizeOf(tasks) / BYTES_PER_THREAD));
    const workers = Math.min(this.jobs ?? worthwhile, batchCount);
    if (this.pool || workers < 2) return;
    const { Tinypool } = await import('tinypool');
    const filename = pathToFileURL(path.join(__dirname, 'worker.js')).href;
    this.pool = new Tinypool({
      filename,
      minThreads: workers,
      maxThreads: workers,
      concurrentTasksPerWorker: 2,
      resourceLimits: { maxYoungGenerationSizeMb: 48 },
    });
    this.workers = workers;
  }

  async run(tasks: readonly Task[]): Promise<Result[]> {
    const queue = batches(tasks);
    await this.start(tasks, queue.length);
    const results: Result[][] = [];
    let [next, done] = [0, 0];
    const drain = async (take: (batch: Task[]) => Promise<Result[]>): Promise<void> => {
      for (let index = next++, batch; (batch = queue[index]); index = next++) {
        results[index] = await take(batch);
        this.progress?.(batch[0]?.kind ?? 'survey', (done += batch.length), tasks.length);
      }
    };
    const here = async (batch: Task[]): Promise<Result[]> => {
      await setImmediate();
      return batch.map((task) => perform(task, this.shelf));
    };
    const { pool } = this;
    // Each worker has a second batch waiting. This thread then parses nothing, since garbage beside the whole
    // project's analysis would make its heap several times as large.
    const lanes = pool
      ? Array.from({ length: this.workers * 2 }, () => (batch: Task[]) => pool.run(batch, { name: 'performAll' }))
      : [here];
    await Promise.all(lanes.map(drain));
    return results.flat();
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }
}
