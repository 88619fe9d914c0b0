#!/usr/bin/env node
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { UsageError } from '../lib/options';
import { inertLines } from '../lib/report/text';
import { convert, explain, restore, why } from './commands';
import { tuneEngine } from './engine';
import { readFlags } from './flags';
import { say } from './terminal';

tuneEngine();

async function main(): Promise<number> {
  const { version } = createRequire(__filename)('unproto/package.json') as { version: string };
  const flags = await readFlags(process.argv.slice(2), version);
  if (!flags) return 0;
  const [command, ...rest] = flags.words;
  if (command === 'explain') return explain(rest);
  // A folder may be named `why`.
  if (command === 'why' && (rest.length > 0 || !fs.existsSync(command))) return why(rest, flags);
  return command === 'restore' ? restore(rest) : convert(flags, version);
}

function fail(error: Error): number {
  if (error.name === 'AbortError' || ('isInterrupt' in error && error.isInterrupt)) {
    say(`${error instanceof UsageError ? inertLines(error.message) : 'Stopped. The files are as they were.'}\n`);
    return 130;
  }
  const isExpected = error instanceof UsageError || 'syscall' in error;
  say(`unproto: ${inertLines(isExpected ? error.message : (error.stack ?? String(error)))}\n`);
  return 2;
}

// `unproto | head` closes the pipe early, which is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(fail(error));
});
// A run that is writing must come to its end, also when nobody is left to read what it says.
process.stderr.on('error', () => undefined);
// Node would exit with 1, which is the answer of `--check`.
process.on('uncaughtException', (error) => process.exit(fail(error)));

void main()
  .catch(fail)
  .then((code) => (process.exitCode = code));
