import { contactsOf } from '../flow/record/contacts';
import type { Survey } from '../flow/record/survey';
import { summarise } from '../flow/summarise';
import type { ProjectSummary } from '../flow/summary';
import type { Settings } from '../options';
import { isSameData, item } from '../source/collections';
import { lineStarts, positionAt } from '../source/lines';
import { pageOf } from '../source/pages';
import { type Choice, Toolchain } from '../toolchain';
import type { Workspace } from '../workspace/files';
import { type Outline, concatenations } from '../workspace/ownership';
import { Resolver } from '../workspace/resolve';
import { follow } from './following';
import { type Glance, glanceOf, outlinesOf, worthAGlance } from './glance';
import { Relevance, namesOf } from './relevance';
import type { Failure, FileError, Progress } from './result';
import { type Script, Sources } from './sources';
import type { Stage, Task } from './tasks';
import { hasWork, isLikelyToChange, tiedFiles } from './ties';
import { mentionsBetweenScripts, mentionsInUnparsed, mentionsInUnreadable } from './unread';

/** A project, read and understood. */
export interface ProjectAnalysis {
  sources: Sources;
  summary: ProjectSummary;
  settings: Settings;
  toolchain: Choice;
  /** The files and scripts that may change. */
  targets: Set<string>;
  errors: FileError[];
  isOverBudget: boolean;
}

class Reading {
  readonly surveys = new Map<string, Survey>();
  /** The files that may change and have no legacy code. Some of them have no survey. */
  readonly modern = new Map<string, Glance>();
  readonly errors: FileError[];
  private readonly tried = new Set<Script>();
  private latest: { lists: (readonly string[])[]; resolver: Resolver } | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly settings: Settings,
  ) {
    this.errors = [...sources.errors];
  }

  *survey(scripts: readonly Script[], atAGlance?: ReadonlySet<string>): Stage<void> {
    const { sources, settings } = this;
    const results = yield scripts.map(({ path, role }): Task => ({
      kind: 'survey',
      path,
      bytes: sources.bytesOf(path),
      settings,
      isTarget: role === 'target',
      isInPage: sources.loads.classic.has(path),
      wantsGlance: atAGlance?.has(path) === true,
    }));
    const covered: Script[] = [];
    results.forEach((result, index) => {
      const script = item(scripts, index);
      const { path, doubt } = script;
      this.tried.add(script);
      if (result.kind === 'surveyed') this.surveys.set(path, result.survey);
      if (result.kind === 'modern') this.modern.set(path, result.glance);
      if (result.kind !== 'unparsed' || doubt) return;
      if (!sources.loads.locks.has(path) && sources.coverPlaceholders(path)) covered.push(script);
      else this.leave(script, result.failure);
    });
    if (covered.length > 0) yield* this.survey(covered);
  }

  *surveyTargets(): Stage<void> {
    const { sources, settings, surveys } = this;
    const scripts = sources.scripts.filter(({ role }) => role === 'target');
    // The scripts of a page share it, so they are always followed.
    const files = scripts.map(({ path }) => path).filter((path) => pageOf(path) === path);
    yield* this.survey(scripts, worthAGlance(files, sources.textOf));
    for (const path of files) {
      const survey = surveys.get(path);
      if (survey && !hasWork(survey, settings)) this.modern.set(path, glanceOf(survey));
    }
  }

  /** Keeps the surveys of the files that can exchange a value with legacy code, and makes those that are missing. */
  *keepTied(): Stage<void> {
    const { sources, surveys, modern } = this;
    if (modern.size === 0) return;
    const scripts = sources.scripts.filter(({ path }) => surveys.has(path) || modern.has(path));
    const files = scripts.map(({ path }) => ({
      path,
      contacts: modern.get(path)?.contacts ?? contactsOf(surveys.get(path) as Survey),
    }));
    const isFirst = ({ path, role, doubt }: Script): boolean =>
      role === 'target' ? !modern.has(path) : doubt !== undefined || pageOf(path) !== path;
    const first = scripts.filter(isFirst).map(({ path }) => path);
    const legacy = first.flatMap((path) => surveys.get(path) ?? []);
    // Whether a script runs in a browser is told by any file that uses one.
    const browser = legacy.some(({ sharesGlobals }) => sharesGlobals) ? ['window', 'document'] : [];
    const names = [...namesOf(legacy), ...browser];
    const tied = tiedFiles(files, new Set(first), names, this.resolver(files.map(({ path }) => path)));
    for (const { path } of scripts) if (!tied.has(path)) surveys.delete(path);
    yield* this.survey(scripts.filter(({ path }) => tied.has(path) && !surveys.has(path)));
  }

  /** A script that does not parse counts by its words. In a page that is no error, since a server may fill it in. */
  private leave({ path, role }: Script, failure: Failure): void {
    const { sources } = this;
    const text = sources.textOf(path);
    sources.mentions.push(...mentionsInUnparsed(path, text));
    const page = pageOf(path);
    if (role !== 'target') return;
    if (page === path) this.errors.push({ path, ...failure });
    else if (/\b(prototype|this)\b/.test(text)) {
      const { at = 0 } = sources.pages.get(page)?.scripts.find((script) => script.path === path) ?? {};
      const message = `This script does not parse (${failure.message}), so it was left as it is`;
      sources.notices.push({ path: page, ...positionAt(lineStarts(sources.textOf(page)), at), message });
    }
  }

  dropConcatenations(): void {
    const classes = this.sources.scripts.flatMap(({ path }): [string, Outline[]][] => {
      const survey = this.surveys.get(path);
      const outlines = survey ? outlinesOf(survey) : this.modern.get(path)?.outlines;
      return outlines ? [[path, outlines]] : [];
    });
    for (const path of concatenations(new Map(classes)).filter(
      (each) => !this.sources.workspace.named.includes(each),
    )) {
      this.surveys.delete(path);
      this.modern.delete(path);
      this.sources.skipped.push({ path, reason: 'build' });
    }
  }

  /** In a legacy project every step keeps all the files, and so can go on with the same resolver. */
  resolver(paths: readonly string[]): Resolver {
    const followed = new Set(paths);
    const libraries = this.sources.libraries.filter((path) => !followed.has(path));
    if (!this.latest || !isSameData(this.latest.lists, [paths, libraries])) {
      const resolver = new Resolver(paths, libraries, this.sources.workspace, this.sources.loaders);
      this.latest = { lists: [paths, libraries], resolver };
    }
    return this.latest.resolver;
  }

  /** Surveys the files that will not change and can matter to those that may. Each may bring others with it. */
  *surveyRelevant(): Stage<void> {
    const { sources, surveys, modern, tried } = this;
    const isRead = ({ path }: Script): boolean => surveys.has(path) || modern.has(path);
    const scripts = sources.scripts.filter((script) => isRead(script) || !tried.has(script));
    if ([...surveys.keys()].every((path) => modern.has(path)) || scripts.every(isRead)) return;
    const files = scripts.map(({ path, doubt }) => ({
      path,
      doubt,
      survey: modern.has(path) ? undefined : surveys.get(path),
      contacts: modern.get(path)?.contacts,
      text: () => sources.textOf(path),
    }));
    const relevance = new Relevance(files, this.resolver(scripts.map(({ path }) => path)));
    for (;;) {
      const more = scripts.filter((script, index) => relevance.found.has(index) && !tried.has(script));
      if (more.length === 0) return;
      yield* this.survey(more);
      relevance.addDefiners(more.flatMap(({ path, doubt }) => (doubt ? [] : (surveys.get(path) ?? []))));
    }
  }
}

/** The scripts that each page loads, and those that each file of code names, as a build file does. */
function scriptLists(sources: Sources): string[][] {
  // Finding the ending first, and looking back from there, is many times faster than trying each word.
  const named = sources.scripts.map(({ path }) =>
    Array.from(sources.textOf(path).matchAll(/\.js(?=['"`])(?<=([\w$.-]+\.js))/g), ([, name = '']) => name),
  );
  return [...sources.loads.byPage.values(), ...named].filter(({ length }) => length > 0);
}

/** Only a new class at the top of a script asks, so the libraries are read when the first one does. */
function namesInLibraries(sources: Sources): (name: string) => boolean {
  let names: Set<string> | undefined;
  const namesIn = (path: string): string[] => [...new Set(sources.textOf(path).match(/(?<![\w$])[A-Z][\w$]*/g))];
  return (name) => (names ??= new Set(sources.libraries.flatMap(namesIn))).has(name);
}

/** Surveys the files that may change, then those others that can matter to them, follows the values and summarises. */
export function* study(workspace: Workspace, asked: Settings, progress?: Progress): Stage<ProjectAnalysis> {
  const sources = new Sources(workspace, asked);
  const reading = new Reading(sources, asked);
  yield* reading.surveyTargets();
  reading.dropConcatenations();
  const targets = new Set([...reading.surveys.keys(), ...reading.modern.keys()]);
  // No compiler sees a page, so one that stays as it is must not bring in the limits of old browsers.
  const changing = [...reading.surveys].flatMap(([path, survey]) =>
    !reading.modern.has(path) && (pageOf(path) === path || isLikelyToChange(survey)) ? [path] : [],
  );
  const tools = new Toolchain(sources.workspace, changing);
  const toolchain = tools.choose(asked.isTargetGiven ? asked.target : undefined);
  const settings = { ...asked, target: toolchain.target, ...tools.habits };
  sources.notices.push(...tools.notices);
  yield* reading.surveyRelevant();
  yield* reading.keepTied();
  const files = sources.scripts.flatMap(({ path }) => {
    const survey = reading.surveys.get(path);
    return survey ? [{ path, survey }] : [];
  });
  const { versions } = sources;
  const mentions = [
    ...sources.mentions,
    ...mentionsBetweenScripts(sources, reading.surveys),
    ...mentionsInUnreadable(sources.unread, reading.surveys),
  ];
  const resolver = reading.resolver(files.map(({ path }) => path));
  const [pages, isInLibrary] = [sources.loads.byPage, namesInLibraries(sources)];
  const analysis = yield* follow(
    { files, mentions, versions, compilersOf: tools.compilersOf, resolver, pages, isInLibrary },
    sources,
    settings,
    targets,
    progress,
  );
  const summary = summarise(
    analysis,
    targets,
    () => scriptLists(sources),
    (done, total) => progress?.('summarise', done, total),
  );
  return { sources, summary, settings, toolchain, targets, errors: reading.errors, isOverBudget: analysis.isCutShort };
}
