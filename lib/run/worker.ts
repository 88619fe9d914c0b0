import { type Result, type Task, perform } from './tasks';

export const performAll = (tasks: Task[]): Result[] => tasks.map((task) => perform(task));
