import fs from 'node:fs';
import { relative, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { patchHeader } from '../lib/emit/diff';
import { HAZARDS } from '../lib/hazards';
import { UsageError, suggestion } from '../lib/options';
import { githubAnnotations } from '../lib/report/github';
import { htmlPage } from '../lib/report/html';
import { progressBar } from '../lib/report/progress';
import { reportOf } from '../lib/report/report';
import { sarif } from '../lib/report/sarif';
import { colouredDiff, coloursFor, explanation, inert, summaryText } from '../lib/report/text';
import { whyText } from '../lib/report/why';
import { runInProject } from '../lib/run/one-file';
import { runProject } from '../lib/run/project';
import type { Run } from '../lib/run/result';
import { scopeOf } from '../lib/workspace/scope';
import type { Flags } from './flags';

const { stdout, stderr } = process;

export function explain([id, ...more]: string[]): number {
  const hazard = HAZARDS.find((each) => each.id === id);
  const ids = HAZARDS.map((each) => each.id).sort();
  if (more.length > 0) throw new UsageError('explain takes one hazard.');
  if (id !== undefined && !hazard)
    throw new UsageError(`Unknown hazard "${id}".${suggestion(id, ids)} \`unproto explain\` lists them all.`);
  stdout.write(hazard ? explanation(hazard, coloursFor(stdout)) : `${ids.join('\n')}\n`);
  return 0;
}

export async function restore(paths: string[]): Promise<number> {
  const { Journal } = await import('../lib/run/journal.js');
  const journal = new Journal(scopeOf(paths, fs.realpathSync('.')).root);
  if (!journal.exists) throw new UsageError('There is nothing to restore here.');
  const { restored, edited } = journal.restore();
  for (const path of restored) stderr.write(`Restored ${inert(path)}\n`);
  for (const { path, original } of edited)
    stderr.write(`${inert(path)} has changed since, and was left. Its original is ${inert(original)}\n`);
  stderr.write(
    edited.length > 0
      ? `Delete ${inert(journal.folder)} when you have what you need.\n`
      : 'Every file is as it was before that run.\n',
  );
  return edited.length > 0 ? 2 : 0;
}

/** Ctrl-C during verification must put the files back before the process ends. */
function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(name, () => controller.abort());
  return controller.signal;
}

async function runPaths({ words: paths, options, write, verify: command, jobs, format }: Flags): Promise<Run> {
  const cwd = process.cwd();
  const bar = progressBar(stderr);
  const onRun = (files: number): void => {
    bar.clear();
    stderr.write(
      `Running \`${inert(command ?? '')}\` ${files === 0 ? 'before any change' : `with ${files} rewritten ${files === 1 ? 'file' : 'files'}`}\n`,
    );
  };
  const verification = command === undefined ? undefined : { command, cwd, signal: abortOnSignals(), onRun };
  const wantsPatch = format === 'json' || format === 'html' || (format === 'text' && !write);
  return runProject({ paths, cwd, options, write, wantsPatch, verification, jobs, progress: bar.update }).finally(
    bar.clear,
  );
}

export async function why([question, ...paths]: string[], flags: Flags): Promise<number> {
  if (question === undefined) throw new UsageError('why takes the name of a class, or a file:line.');
  if (flags.write || flags.check || flags.format !== 'text')
    throw new UsageError('why only prints its answer, and takes none of --write, --check and --format.');
  const run = await runPaths({ ...flags, words: paths, format: 'github' });
  const shown = (file: string): string => run.shown(relative(run.root, resolve(fs.realpathSync('.'), file)));
  stdout.write(whyText(question, run, reportOf(run, false), shown, coloursFor(stdout)));
  return 0;
}

function writePatch({ changes, shown, repositoryPrefix, patchFolder }: Run): void {
  const prefix = patchFolder ? repositoryPrefix : '';
  const parts = changes.flatMap(({ path, patch }) => [
    Buffer.from(patchHeader(prefix + shown(path))),
    Buffer.from(patch, 'latin1'),
  ]);
  stdout.write(Buffer.concat(parts));
  if (patchFolder && changes.length > 0) stderr.write(`The patch applies in ${inert(patchFolder)}\n`);
}

export async function convert(flags: Flags, version: string): Promise<number> {
  const { stdinFilepath, format, write, check } = flags;
  const input = stdinFilepath === undefined ? undefined : await buffer(process.stdin);
  const run = input
    ? runInProject(stdinFilepath ?? '', input, fs.realpathSync('.'), flags.options)
    : await runPaths(flags);
  const colours = coloursFor(stdout);
  const isForEyes = stdout.isTTY || colours.isColorSupported;
  const report = reportOf(run, format === 'json' || format === 'html' || isForEyes);
  const hasErrors = report.errors.length > 0;

  if (format === 'github') stdout.write(githubAnnotations(report, run.repositoryPrefix));
  else if (format === 'html') stdout.write(htmlPage(report, version));
  else if (format !== 'text')
    stdout.write(
      `${JSON.stringify(format === 'json' ? report : sarif(report, version, run.repositoryPrefix), null, 2)}\n`,
    );
  else if (input) stdout.write(check || hasErrors ? '' : (run.changes[0]?.after ?? input));
  else if (isForEyes && !write)
    stdout.write(report.files.map(({ diff }) => `${colouredDiff(diff, colours)}\n`).join(''));
  else if (!write) writePatch(run);
  stderr.write(
    summaryText(report, input ? 'filter' : write ? 'write' : 'preview', coloursFor(stderr), format !== 'text'),
  );
  return hasErrors ? 2 : check && run.changes.length > 0 ? 1 : 0;
}
