import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { UsageError } from '../options';
import type { FileSystem } from '../workspace/file-system';
import { JOURNAL } from '../workspace/files';
import { digestOf } from './recording';

const CACHE = '.unproto-cache';
const FORMAT = 'unproto cache 1';
/** There is a stored run for each set of paths and options. Only this many of the newest stay. */
const MOST_RUNS = 11;
const RUN_OR_LEFTOVER = /^(run-[\w-]+\.cache|[\w-]+\.tmp)$/;
/** New results go to a file of their own until they are this share of all, so that an edit does not write them all again. */
const MOST_RECENT = 1 / 8;

type Stored = Map<string, Uint8Array>;

const sizeOf = (results: Stored): number => [...results.values()].reduce((sum, { length }) => sum + length, 0);

/** The same files without unproto's own folders, whose coming and going is no change to a project. */
export const withoutOwnFolders = (files: FileSystem): FileSystem => ({
  ...files,
  list: (folder) => files.list(folder).filter(({ name }) => name !== CACHE && name !== JOURNAL),
});

/** Stands for all the code that a result depends on. The version alone would confuse two builds from a checkout. */
function buildDigest(): string {
  const load = createRequire(__filename);
  const { version, dependencies } = load('unproto/package.json') as { version: string; dependencies: object };
  const manifestOf = (name: string): Buffer | undefined => {
    const files = (load.resolve.paths(name) ?? []).map((folder) => path.join(folder, name, 'package.json'));
    const file = files.find((each) => fs.existsSync(each));
    return file === undefined ? undefined : fs.readFileSync(file);
  };
  // What a browserslist query means changes with caniuse-lite.
  const versions = [version, [...Object.keys(dependencies), 'caniuse-lite'].map(manifestOf)];
  const lib = path.dirname(__dirname);
  const modules = fs.readdirSync(lib, { recursive: true, encoding: 'utf8' }).filter((name) => /\.js(on)?$/.test(name));
  return digestOf([process.version, versions, modules.sort().map((name) => fs.readFileSync(path.join(lib, name)))]);
}

let thisBuild: string | undefined;

/**
 * A folder of plain data. Each file starts with a line that gives the format, the build that wrote it and the digest
 * of the rest. A file is replaced whole, so two runs may share the folder.
 */
export class Cache {
  private readonly folder: string;
  private readonly build = (thisBuild ??= buildDigest());
  private settled: Stored = new Map();

  constructor(location: string) {
    this.folder = path.join(location, CACHE);
    try {
      fs.mkdirSync(this.folder, { recursive: true });
      if (fs.lstatSync(this.folder).isSymbolicLink()) throw new Error('it is a link');
      if (!fs.existsSync(path.join(this.folder, '.gitignore'))) this.replace('.gitignore', [Buffer.from('*\n')]);
    } catch (error) {
      throw new UsageError(
        `Cannot keep a cache in ${this.folder}: ${(error as Error).message}. Use --cache-location or --no-cache.`,
      );
    }
  }

  private headerOf(body: Uint8Array): string {
    return `${FORMAT} ${this.build} ${digestOf(body)}\n`;
  }

  private replace(name: string, parts: readonly Uint8Array[]): void {
    const temporary = path.join(this.folder, `${randomUUID()}.tmp`);
    try {
      for (const part of parts) fs.appendFileSync(temporary, part);
      fs.renameSync(temporary, path.join(this.folder, name));
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }

  private dropOldest(): void {
    const files = fs.readdirSync(this.folder).filter((name) => RUN_OR_LEFTOVER.test(name));
    const dated = files.map((name) => {
      const file = path.join(this.folder, name);
      return { file, time: fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0 };
    });
    for (const { file } of dated.sort((a, b) => b.time - a.time).slice(MOST_RUNS)) fs.rmSync(file, { force: true });
  }

  /** Nothing, if the file is missing, damaged or from another build. */
  load(name: string): unknown {
    try {
      const bytes = fs.readFileSync(path.join(this.folder, `${name}.cache`));
      const start = bytes.indexOf('\n') + 1;
      const body = bytes.subarray(start);
      return bytes.toString('latin1', 0, start) === this.headerOf(body) ? deserialize(body) : undefined;
    } catch {
      return undefined;
    }
  }

  save(name: string, data: unknown): void {
    const body = serialize(data);
    try {
      this.replace(`${name}.cache`, [Buffer.from(this.headerOf(body)), body]);
      this.dropOldest();
    } catch {
      // A full or read-only disk costs the next run its head start, and takes nothing from this one.
    }
  }

  /** The results of tasks, by their digests. Each is valid by itself, whichever run has written it. */
  loadResults(): Stored {
    this.settled = new Map(this.load('files') as Stored | undefined);
    return new Map([...((this.load('recent') as Stored | undefined) ?? []), ...this.settled]);
  }

  saveResults(results: Stored): void {
    const recent = new Map([...results].filter(([key]) => !this.settled.has(key)));
    if (sizeOf(recent) <= MOST_RECENT * sizeOf(results)) return this.save('recent', recent);
    this.save('files', results);
    if (fs.existsSync(path.join(this.folder, 'recent.cache'))) this.save('recent', new Map());
  }
}
