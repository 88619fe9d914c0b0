import { append } from '../source/collections';
import type { Task } from './tasks';

const BYTES_PER_BATCH = 64 * 2 ** 10;
const NOBODY = -1;

/**
 * Deals tasks out to threads, by their numbers. A thread may still have the trees of the files that it has worked on, so
 * it gets those first, and another's only when nothing else is left. The largest go first, so that the threads end together.
 */
export class TaskQueue {
  private readonly lastThread = new Map<string, number>();
  /** For each thread its tasks, with the largest last. */
  private readonly waiting = new Map<number, Task[]>();

  add(tasks: readonly Task[]): void {
    for (const task of tasks.toSorted((a, b) => a.bytes.length - b.bytes.length))
      append(this.waiting, this.lastThread.get(task.path) ?? NOBODY, task);
  }

  /** The next batch for a thread, which is empty when all tasks are taken. */
  take(thread: number): Task[] {
    const { waiting } = this;
    const tasks = [waiting.get(thread), waiting.get(NOBODY), ...waiting.values()].find((each) => each?.length) ?? [];
    const batch: Task[] = [];
    for (let size = 0; size < BYTES_PER_BATCH && tasks.length > 0;) {
      const task = tasks.pop() as Task;
      this.lastThread.set(task.path, thread);
      batch.push(task);
      size += task.bytes.length;
    }
    return batch;
  }
}
