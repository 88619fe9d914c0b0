import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../options';

/** The fields of a `package.json` that say what a package is, and where it starts. */
export interface Manifest {
  name?: unknown;
  version?: unknown;
  private?: unknown;
  main?: unknown;
  module?: unknown;
  browser?: unknown;
  exports?: unknown;
  imports?: unknown;
  workspaces?: unknown;
  dependencies?: unknown;
  devDependencies?: unknown;
  peerDependencies?: unknown;
  optionalDependencies?: unknown;
  unproto?: unknown;
}

export function readManifest(folder: string, name = 'package.json'): Manifest | undefined {
  const file = path.join(folder, name);
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const bytes = fs.readFileSync(file);
  try {
    return Object(
      JSON.parse(bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8').replace(/^\uFEFF/, '')),
    ) as Manifest;
  } catch (error) {
    throw new UsageError(`${file} is not valid JSON: ${(error as Error).message}`);
  }
}

/** Away from the project's root, a broken `package.json` is most often a test's input. */
export function readManifestIfValid(folder: string, name?: string): Manifest | undefined {
  try {
    return readManifest(folder, name);
  } catch {
    return undefined;
  }
}

export const dependenciesOf = (manifest: Manifest | undefined): Record<string, unknown> =>
  Object.assign(
    {},
    manifest?.optionalDependencies,
    manifest?.peerDependencies,
    manifest?.devDependencies,
    manifest?.dependencies,
  );

/** Every string in a value: an `exports` entry may nest conditions to any depth. */
export const leaves = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : typeof value === 'object' && value ? Object.values(value).flatMap(leaves) : [];
