import { type Result, type Task, TreeCache, perform } from './tasks';

const trees = new TreeCache();

export const performAll = (tasks: Task[]): Result[] => tasks.map((task) => perform(task, trees));
