import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { patchHeader } from '../lib/emit/diff';
import { HAZARDS } from '../lib/hazards';
import { disk, realFolder, slashed } from '../lib/hosts/disk';
import { scopeOf } from '../lib/hosts/scope';
import { UsageError, suggestion } from '../lib/options';
import { githubAnnotations } from '../lib/report/github';
import { htmlPage } from '../lib/report/html';
import { jsonPieces } from '../lib/report/json';
import { progressBar } from '../lib/report/progress';
import { reportOf } from '../lib/report/report';
import { sarif } from '../lib/report/sarif';
import { colouredDiff, coloursFor, explanation, inert, inertLines, summaryText } from '../lib/report/text';
import type { Report } from '../lib/report/types';
import { whyText } from '../lib/report/why';
import { Journal, leftoverText, removeTemporaries } from '../lib/run/journal';
import { runInEditor } from '../lib/run/one-file';
import { runProject } from '../lib/run/project';
import type { Run } from '../lib/run/result';
import { pageOf } from '../lib/source/pages';
import { relative, resolve } from '../lib/source/paths';
import { paceOptimiser } from './engine';
import type { Flags } from './flags';
import { abortOnSignals, narrated, say } from './terminal';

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

export function restore(paths: string[]): number {
  const cwd = realFolder();
  const { root } = scopeOf(paths, cwd);
  const journal = new Journal(root);
  const wasStarted = fs.existsSync(journal.folder);
  try {
    journal.acquire();
    const temporaries = removeTemporaries(root);
    for (const file of temporaries) say(`Removed ${inert(relative(cwd, file))}\n`);
    if (!journal.exists) {
      if (!wasStarted && temporaries.length === 0) throw new UsageError('There is nothing to restore here.');
      say('That run left no originals to put back.\n');
      return 0;
    }
    const { restored, leftovers } = journal.restore();
    for (const file of restored) say(`Restored ${inert(relative(cwd, file))}\n`);
    const ending =
      leftovers.length > 0 ? leftoverText(leftovers, journal, cwd) : 'Every file is as it was before that run.';
    say(`${inertLines(ending)}\n`);
    return leftovers.length > 0 ? 2 : 0;
  } finally {
    journal.release();
  }
}

async function runPaths(flags: Flags): Promise<Run> {
  const { words: paths, options, write, verify: command, jobs, maxFiles, format, cacheLocation } = flags;
  const bar = progressBar(stderr);
  return runProject({
    paths,
    cwd: process.cwd(),
    options,
    write,
    wantsPatch: format === 'json' || format === 'html' || (format === 'text' && !write),
    verification: command === undefined ? undefined : narrated(command, bar.clear),
    interrupts: abortOnSignals,
    jobs,
    maxFiles,
    cacheLocation,
    progress: bar.update,
    onThreads: paceOptimiser,
  }).finally(bar.clear);
}

export async function why([question, ...paths]: string[], flags: Flags): Promise<number> {
  if (question === undefined) throw new UsageError('why takes the name of a class, or a file:line.');
  if (flags.write || flags.check || flags.format !== 'text')
    throw new UsageError('why only prints its answer, and takes none of --write, --check and --format.');
  const run = await runPaths({ ...flags, words: paths, format: 'github', maxFiles: undefined });
  const shown = (file: string): string => run.shown(relative(run.root, resolve(realFolder(), slashed(file))));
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
  if (patchFolder && changes.length > 0) say(`The patch applies in ${inert(patchFolder)}\n`);
}

const CHUNK_LENGTH = 2 ** 20;

function writeJson(report: Report): void {
  let chunk = '';
  for (const piece of jsonPieces(report)) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    stdout.write(chunk);
    chunk = '';
  }
  stdout.write(`${chunk}\n`);
}

function writeSarif(run: Run, report: Report, version: string): void {
  const paths = [
    ...run.outcomes.keys(),
    ...run.findings.map(({ site }) => site.file),
    ...run.errors.map(({ path }) => path),
  ];
  const byShown = new Map(paths.map(pageOf).map((path) => [run.shown(path), path]));
  const { text, omissions } = sarif(report, version, run.repositoryPrefix, (file) => {
    const path = byShown.get(file);
    return path === undefined ? '' : run.textOf(path);
  });
  stdout.write(text);
  for (const omission of omissions) say(`${omission}\n`);
}

export async function convert(flags: Flags, version: string): Promise<number> {
  const { stdinFilepath, format, write, check } = flags;
  const input = stdinFilepath === undefined ? undefined : await buffer(process.stdin);
  const run = input
    ? runInEditor(disk, slashed(stdinFilepath ?? ''), input, realFolder(), flags.options)
    : await runPaths(flags);
  const colours = coloursFor(stdout);
  const isForEyes = stdout.isTTY || colours.isColorSupported;
  const report = reportOf(run, format === 'json' || format === 'html' || isForEyes);
  const hasErrors = report.errors.length > 0;

  if (format === 'github') stdout.write(githubAnnotations(report, run.repositoryPrefix));
  else if (format === 'html') stdout.write(htmlPage(report, version));
  else if (format === 'json') writeJson(report);
  else if (format === 'sarif') writeSarif(run, report, version);
  else if (input) stdout.write(check || hasErrors ? '' : (run.changes[0]?.after ?? input));
  else if (isForEyes && !write)
    stdout.write(report.files.map(({ diff }) => `${colouredDiff(diff, colours)}\n`).join(''));
  else if (!write) writePatch(run);
  // Where both streams go to one pipe, the summary would land in the middle of what is still on its way.
  await new Promise((flushed) => stdout.write('', flushed));
  say(summaryText(report, input ? 'filter' : write ? 'write' : 'preview', coloursFor(stderr), format !== 'text'));
  return hasErrors ? 2 : check && run.changes.length > 0 ? 1 : 0;
}
