import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../options';
import { JOURNAL } from '../workspace/files';
import { isInside } from '../workspace/scope';
import type { Change } from './result';
import { reasonOf, replaceFile } from './write';

/** `files.json`. Each original is beside it, under its index and `.orig`. */
interface Index {
  version: 1;
  files: { path: string; rewrittenSha256: string }[];
}

const digest = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** Copies of the originals, kept on disk for as long as a kill could leave a migration half done. */
export class Journal {
  readonly folder: string;
  private readonly indexFile: string;

  constructor(private readonly root: string) {
    this.folder = path.join(root, JOURNAL);
    this.indexFile = path.join(this.folder, 'files.json');
  }

  /** The index is written last and nothing changes before it is, so a folder without one holds nothing of value. */
  get exists(): boolean {
    return fs.existsSync(this.indexFile);
  }

  open(changes: readonly Change[]): void {
    const index: Index = {
      version: 1,
      files: changes.map((change) => ({ path: change.path, rewrittenSha256: digest(change.after) })),
    };
    try {
      this.close();
      fs.mkdirSync(this.folder, { mode: 0o700 });
      fs.writeFileSync(path.join(this.folder, '.gitignore'), '*\n');
      changes.forEach(({ before }, at) => fs.writeFileSync(path.join(this.folder, `${at}.orig`), before));
      fs.writeFileSync(`${this.indexFile}.tmp`, JSON.stringify(index, null, 2), { flush: true });
      fs.renameSync(`${this.indexFile}.tmp`, this.indexFile);
    } catch (error) {
      if (fs.existsSync(this.folder)) this.close();
      throw new UsageError(`Cannot keep the originals in ${this.folder}: ${reasonOf(error)}. Nothing was written.`);
    }
  }

  close(): void {
    fs.rmSync(this.indexFile, { force: true });
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private readIndex(): Index {
    try {
      const index = JSON.parse(fs.readFileSync(this.indexFile, 'utf8')) as Index;
      if (index.version === 1 && index.files.every((file) => typeof file.path === 'string')) return index;
    } catch {
      // The message below covers an index that is not JSON too.
    }
    throw new UsageError(
      `${this.indexFile} cannot be read by this version of unproto. The originals beside it are untouched.`,
    );
  }

  /** Puts back each original whose file is still as unproto left it. The journal goes once none is left over. */
  restore(): { restored: string[]; edited: { path: string; original: string }[] } {
    const result: ReturnType<Journal['restore']> = { restored: [], edited: [] };
    this.readIndex().files.forEach(({ path: name, rewrittenSha256 }, at) => {
      const [file, original] = [path.join(this.root, name), path.join(this.folder, `${at}.orig`)];
      const bytes = fs.readFileSync(original);
      const current =
        fs.existsSync(file) && isInside(this.root, fs.realpathSync(file)) ? fs.readFileSync(file) : undefined;
      if (current?.equals(bytes)) return;
      if (!current || digest(current) !== rewrittenSha256) return void result.edited.push({ path: name, original });
      replaceFile(file, bytes);
      result.restored.push(name);
    });
    if (result.edited.length === 0) this.close();
    return result;
  }
}
