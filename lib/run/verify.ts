import { spawn } from 'node:child_process';
import type { Change, Rejection } from './result';

export interface Verdict {
  passed: boolean;
  /** The end of what the command printed. */
  output: string;
}

const MOST_OUTPUT = 16 * 1024;

/** Runs the user's command in a shell. Aborting ends it, with everything that it started. */
export function runCommand(command: string, cwd: string, signal: AbortSignal | undefined): Promise<Verdict> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const hasGroups = process.platform !== 'win32';
    const child = spawn(command, { cwd, shell: true, detached: hasGroups, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-MOST_OUTPUT)));
    }
    const stop = (): void => {
      try {
        if (child.pid) process.kill(hasGroups ? -child.pid : child.pid, 'SIGKILL');
      } catch {
        // It had just ended by itself.
      }
      reject(signal?.reason as Error);
    };
    signal?.addEventListener('abort', stop, { once: true });
    child.on('error', reject);
    child.on('close', (status) => {
      signal?.removeEventListener('abort', stop);
      resolve({ passed: status === 0, output });
    });
  });
}

/**
 * Finds groups to keep, by halving, such that the command passes with them and fails with any other added.
 * `attempt` puts exactly the given groups in place and runs the command.
 */
export async function bisect(
  groups: readonly Change[][],
  attempt: (groups: readonly Change[][]) => Promise<Verdict>,
): Promise<{ kept: Change[][]; rejected: Rejection[] }> {
  const kept: Change[][] = [];
  let rejected: (Rejection & { keptThen: number })[] = [];
  const search = async (part: readonly Change[][]): Promise<void> => {
    const { passed, output } = await attempt([...kept, ...part]);
    const [group, another] = part;
    if (passed) kept.push(...part);
    else if (group && !another) rejected.push({ group, output, keptThen: kept.length });
    else {
      await search(part.slice(0, part.length >> 1));
      await search(part.slice(part.length >> 1));
    }
  };
  if (groups.length > 0) await search(groups);
  // A group may have failed only for want of one that was kept after it.
  for (let stale; (stale = rejected.find(({ keptThen }) => keptThen < kept.length));) {
    const { group } = stale;
    rejected = rejected.filter((each) => each.group !== group);
    await search([group]);
  }
  return { kept, rejected };
}
