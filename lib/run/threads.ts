import os from 'node:os';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { item } from '../source/collections';
import type { Progress } from './result';
import { type Result, type Task, TreeCache, perform } from './tasks';
import { TaskQueue } from './task-queue';

interface Thread {
  run(tasks: Task[]): Promise<Result[]>;
  /** How many batches it is given at a time. */
  capacity: number;
  close?(): Promise<void>;
}

/** A thread must load and warm up the parser before it is of any use, so each needs this much code to pay off. */
const BYTES_PER_THREAD = 2 * 2 ** 20;
/** A low guess. Most projects have larger files. */
const BYTES_PER_FILE = 4 * 2 ** 10;
const MOST_THREADS = 8;
/** This thread works too, and can only hand out more between its own batches. */
const BATCHES_PER_WORKER = 3;

/** With Node's reserve taken off, this is the main thread's stack. So code is nested too deeply for all threads or for none. */
const STACK_MEGABYTES = (984 + 192) / 1024;

function thisThread(): Thread {
  const trees = new TreeCache();
  const run = async (tasks: Task[]): Promise<Result[]> => {
    await setImmediate();
    return tasks.map((task) => perform(task, trees));
  };
  return { run, capacity: 1 };
}

/** A pool of one, since a file should go back to the thread that has its tree. */
async function workerThread(): Promise<Thread> {
  const { Tinypool } = await import('tinypool');
  const pool = new Tinypool({
    filename: pathToFileURL(path.join(__dirname, 'worker.js')).href,
    name: 'performAll',
    minThreads: 1,
    maxThreads: 1,
    concurrentTasksPerWorker: BATCHES_PER_WORKER,
    resourceLimits: { maxYoungGenerationSizeMb: 144, stackSizeMb: STACK_MEGABYTES },
  });
  return { run: (tasks) => pool.run(tasks), capacity: BATCHES_PER_WORKER, close: () => pool.destroy() };
}

/** Runs tasks here, and in as many workers as pay. Results come back in the order of the tasks. */
export class Threads {
  private readonly threads = [thisThread()];
  private readonly queue = new TaskQueue();

  constructor(
    private readonly jobs: number | undefined,
    private readonly progress: Progress | undefined,
    private readonly onThreads?: (areSeveral: boolean) => void,
  ) {}

  /** Starts the threads that this many files will most likely need, so that they load while the files are read. */
  async expect(files: number): Promise<void> {
    await this.start(files, files * BYTES_PER_FILE);
  }

  private async start(files: number, size: number): Promise<void> {
    const worthwhile = Math.min(os.availableParallelism(), MOST_THREADS, Math.ceil(size / BYTES_PER_THREAD));
    const wanted = Math.min(this.jobs ?? worthwhile, files);
    while (this.threads.length < wanted) this.threads.push(await workerThread());
  }

  async run(tasks: readonly Task[]): Promise<Result[]> {
    const { queue, threads } = this;
    await this.start(
      tasks.length,
      tasks.reduce((sum, { bytes }) => sum + bytes.length, 0),
    );
    this.onThreads?.(threads.length > 1);
    queue.add(tasks);
    const results = new Map<Task, Result>();
    const drain = async (thread: Thread, index: number): Promise<void> => {
      for (let batch = queue.take(index); batch.length > 0; batch = queue.take(index)) {
        (await thread.run(batch)).forEach((result, at) => results.set(item(batch, at), result));
        this.progress?.(item(batch, 0).kind, results.size, tasks.length);
      }
    };
    await Promise.all(
      threads.flatMap((thread, index) => Array.from({ length: thread.capacity }, () => drain(thread, index))),
    );
    this.onThreads?.(false);
    return tasks.map((task) => results.get(task) as Result);
  }

  /** A worker takes a while to free its memory, and nothing need wait for that. */
  close(): void {
    for (const thread of this.threads) thread.close?.().catch(() => undefined);
  }
}
