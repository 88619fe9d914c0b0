import fs from 'node:fs';
import path from 'node:path';
import type { Change } from './result';

/** A file that could not be written, with the reason in its message. */
export class WriteError extends Error {
  constructor(
    readonly path: string,
    message: string,
  ) {
    super(message);
  }
}

const REASONS: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be too large',
  ENOENT: 'it no longer exists',
};

export const reasonOf = (error: unknown): string =>
  REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? (error as Error).message;

let staged = 0;

/** Writes the new bytes beside a file, with its mode and owner, and returns where. */
function stage(file: string, bytes: Uint8Array): string {
  const { mode, uid, gid } = fs.statSync(file);
  const temporary = path.join(path.dirname(file), `.unproto-${process.pid}-${staged++}.tmp`);
  const descriptor = fs.openSync(temporary, 'wx', 0o600);
  try {
    fs.writeFileSync(descriptor, bytes);
    if (process.getuid?.() === 0) fs.fchownSync(descriptor, uid, gid);
    fs.fchmodSync(descriptor, mode & 0o7777);
    fs.fsyncSync(descriptor);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
  return temporary;
}

export const replaceFile = (file: string, bytes: Uint8Array): void => fs.renameSync(stage(file, bytes), file);

/**
 * Takes a group of files from one state to the other, all of them or none. Every new file is complete on disk before
 * the first takes its place, and a file that is not as it is expected to be stops the whole group.
 */
export function writeGroup(root: string, group: readonly Change[], to: 'after' | 'before'): void {
  const from = to === 'after' ? 'before' : 'after';
  const temporaries: string[] = [];
  const done: Change[] = [];
  const each = (step: (change: Change, file: string, index: number) => void): void =>
    group.forEach((change, index) => {
      try {
        step(change, path.join(root, change.path), index);
      } catch (error) {
        throw new WriteError(change.path, reasonOf(error));
      }
    });
  try {
    each((change, file) => {
      fs.accessSync(file, fs.constants.W_OK);
      temporaries.push(stage(file, change[to]));
    });
    each((change, file) => {
      if (!fs.lstatSync(file).isFile() || !fs.readFileSync(file).equals(change[from]))
        throw new Error('it has changed since it was read');
    });
    each((change, file, index) => {
      fs.renameSync(temporaries[index] as string, file);
      done.push(change);
    });
  } catch (error) {
    for (const temporary of temporaries) fs.rmSync(temporary, { force: true });
    for (const change of done) replaceFile(path.join(root, change.path), change[from]);
    throw error;
  }
}
