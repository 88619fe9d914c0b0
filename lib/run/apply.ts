import { UsageError } from '../options';
import { Journal } from './journal';
import type { Applied, Change, Rejection } from './result';
import { bisect, runCommand } from './verify';
import { WriteError, writeGroup } from './write';

export interface Verification {
  command: string;
  cwd: string;
  signal?: AbortSignal | undefined;
  /** Told before each run of the command how many files are rewritten. */
  onRun?: ((files: number) => void) | undefined;
}

/** The groups that are in place on disk. */
class Disk {
  readonly inPlace = new Set<Change[]>();
  readonly failures: Applied['failures'] = [];
  private readonly stuck = new Set<Change[]>();
  /** A rewritten file could not be put back, so the journal is still needed. */
  isStranded = false;

  constructor(private readonly root: string) {}

  private write(group: Change[], to: 'after' | 'before'): void {
    try {
      writeGroup(this.root, group, to);
      if (to === 'after') this.inPlace.add(group);
      else this.inPlace.delete(group);
    } catch (error) {
      if (!(error instanceof WriteError)) throw error;
      const others = group.map(({ path }) => path).filter((path) => path !== error.path);
      const rest =
        others.length > 0 ? ` Also left as they are, since they must change with it: ${others.join(', ')}` : '';
      this.failures.push({
        path: error.path,
        message: `Cannot ${to === 'after' ? 'write' : 'restore'} the file: ${error.message}.${rest}`,
      });
      this.stuck.add(group);
      this.isStranded ||= to === 'before';
    }
  }

  show(groups: readonly Change[][]): void {
    const wanted = new Set(groups);
    for (const group of [...this.inPlace])
      if (!wanted.has(group) && !this.stuck.has(group)) this.write(group, 'before');
    for (const group of groups) if (!this.inPlace.has(group) && !this.stuck.has(group)) this.write(group, 'after');
  }
}

export async function checkBaseline({ command, cwd, signal, onRun }: Verification): Promise<void> {
  onRun?.(0);
  const { passed, output } = await runCommand(command, cwd, signal);
  if (!passed)
    throw new UsageError(
      `\`${command}\` already fails, so it cannot check a rewrite. Nothing was written.\n${output}`.trimEnd(),
    );
}

/** Writes the changes. With a verification, only those under which its command passes stay, and an abort undoes all. */
export async function apply(root: string, groups: readonly Change[][], verification?: Verification): Promise<Applied> {
  const journal = new Journal(root);
  const disk = new Disk(root);
  // Replacing one file is atomic, so only larger groups and verification can be cut short half way.
  const isJournaled = groups.some((group) => verification !== undefined || group.length > 1);
  if (isJournaled) journal.open(groups.flat());
  let rejected: Rejection[] = [];
  try {
    let kept = groups;
    if (verification) {
      ({ kept, rejected } = await bisect(groups, (tried) => {
        disk.show(tried);
        verification.onRun?.(tried.flat().length);
        return runCommand(verification.command, verification.cwd, verification.signal);
      }));
    }
    disk.show(kept);
  } catch (error) {
    disk.show([]);
    throw error;
  } finally {
    if (isJournaled && !disk.isStranded) journal.close();
  }
  return { written: [...disk.inPlace].flat(), rejected, failures: disk.failures };
}
