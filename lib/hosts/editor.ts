import { type Options, type Settings, UsageError, settle } from '../options';
import { reportOf } from '../report/report';
import { refusals } from '../report/toolchain';
import type { Conversion, Finding, Place, Report } from '../report/types';
import { configure } from '../run/configuration';
import { migrate } from '../run/migrate';
import { runAlone } from '../run/one-file';
import { pathsIn } from '../run/groups';
import type { Change, Run } from '../run/result';
import { study } from '../run/study';
import { type Stage, perform, runHere } from '../run/tasks';
import { hasWork } from '../run/ties';
import { isSameBytes, utf8Bytes, utf8Text } from '../source/bytes';
import { item, remember } from '../source/collections';
import { isPage } from '../source/pages';
import { dirname, isInside, relative, resolve } from '../source/paths';
import { type FileSystem, withUnsaved } from '../workspace/file-system';
import { projectAround } from '../workspace/scope';
import { type Question, digestOf, hasSameAnswers, recording } from './recording';
import { Results } from './results';

/** What a run has to say about one file. The paths in it are absolute. */
export interface Verdict {
  /** `trailEnd` is where an unproven class could not be followed further. */
  conversions: (Conversion & { trailEnd?: Place | undefined })[];
  /** A tool of the project that cannot read the result. */
  refusal?: Report['toolchain']['limits'][number] | undefined;
  held: Finding[];
  /** Why the file could not be parsed or rewritten. */
  errors: Report['errors'];
  /** Why its project could not be analysed, such as a `package.json` that does not parse. */
  projectError?: string;
  /** The file's new text. There is none for a file that an editor cannot save unharmed. */
  after: string | undefined;
  /** This file, and those that must change before it or with it. */
  group(): string[];
}

const emptyVerdict = (): Verdict => ({ conversions: [], held: [], errors: [], after: undefined, group: () => [] });

function verdictsOf(run: Run): Map<string, Verdict> {
  const verdicts = new Map<string, Verdict>();
  const about = (file: string): Verdict => remember(verdicts, file, emptyVerdict);
  const { files, findings, summary, toolchain, errors } = reportOf(run, false);
  const keyOf = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;
  const ends = new Map(summary.trailEnds.flatMap((end) => end.classes.map((each) => [keyOf(each), end] as const)));
  for (const { file, converted } of files) {
    about(file).conversions = converted.map((each) => ({ ...each, trailEnd: ends.get(keyOf(each)) }));
    about(file).refusal = refusals(toolchain)[0];
  }
  for (const finding of findings) if (finding.level === 'held') about(finding.file).held.push(finding);
  for (const error of errors) about(error.file).errors.push(error);
  for (const own of run.groups) {
    const group = (): string[] => {
      const needed = new Set([own]);
      for (const { waitsFor } of needed) for (const index of waitsFor) needed.add(item(run.groups, index));
      return pathsIn([...needed])
        .map(run.shown)
        .sort();
    };
    for (const path of own.paths) about(run.shown(path)).group = group;
  }
  for (const change of run.changes) about(run.shown(change.path)).after = textAfter(change);
  return verdicts;
}

const textAfter = ({ before, after }: Change): string | undefined =>
  utf8Text(before) === undefined ? undefined : utf8Text(after);

/** Looking for changes on disk may take one part in this many of a lint run's time. */
const CHECKING_SHARE = 20;

interface Analysed {
  verdicts: Map<string, Verdict>;
  settings: Settings;
}

/** One project, analysed once for as long as its files stay the same. */
class Project {
  private readonly results = new Results();
  private saved: (Analysed & { questions: Question[] }) | undefined;
  private unsaved: { key: string; verdict: Verdict } | undefined;
  private readonly asked = new Set<string>();
  private current: string | undefined;
  private nextCheck = 0;

  constructor(
    private readonly fs: FileSystem,
    private readonly root: string,
    private readonly cwd: string,
    private readonly options: Options,
  ) {}

  private *analysis(fs: FileSystem, newFiles: readonly string[]): Stage<Analysed> {
    const { root } = this;
    const scope = { root, folders: [root], targets: [root, ...newFiles], named: [], strayLinks: [] };
    const { workspace, settings } = configure(fs, scope, this.cwd, this.options);
    const studied = yield* study(workspace, settings);
    const migration = yield* migrate(studied, studied.targets, false);
    const paths = { shown: (path: string) => resolve(root, path), repositoryPrefix: '', patchFolder: '' };
    return { settings, verdicts: verdictsOf({ ...migration, ...paths, root, strayLinks: [], applied: undefined }) };
  }

  private analyse(fs: FileSystem, newFiles: readonly string[] = []): Analysed {
    const analysed = runHere(this.results.sparing(this.analysis(fs, newFiles)));
    this.results.sweep();
    return analysed;
  }

  /** A lint run asks about each file once, with the passes of a fix in one turn. An editor comes back to a file. */
  private isCheckDue(file: string): boolean {
    const isRepeat = this.asked.has(file) && this.current !== file;
    if (isRepeat) this.asked.clear();
    this.asked.add(file);
    this.current = file;
    queueMicrotask(() => (this.current = undefined));
    return isRepeat || performance.now() >= this.nextCheck;
  }

  private asSaved(file: string): Analysed {
    if (this.isCheckDue(file) && this.saved) {
      const started = performance.now();
      if (!hasSameAnswers(this.fs, this.saved.questions)) this.saved = this.unsaved = undefined;
      this.nextCheck = started + CHECKING_SHARE * (performance.now() - started);
    }
    const questions: Question[] = [];
    return (this.saved ??= { ...this.analyse(recording(this.fs, questions)), questions });
  }

  private mayHaveLegacyCode(file: string, bytes: Uint8Array, settings: Settings): boolean {
    if (isPage(file)) return true;
    const result = perform({ kind: 'survey', path: relative(this.root, file), bytes, settings, isTarget: false });
    return result.kind === 'surveyed' && hasWork(result.survey, settings);
  }

  /** A fault in one project's settings must not end the lint run of all the others. */
  verdictOn(file: string, text: string, wantsHeld: boolean): Verdict {
    try {
      return this.lookUp(file, text, wantsHeld);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const isConcerned = this.mayHaveLegacyCode(file, utf8Bytes(text), settle(this.options));
      return { ...emptyVerdict(), ...(isConcerned && { projectError: error.message }) };
    }
  }

  private lookUp(file: string, text: string, wantsHeld: boolean): Verdict {
    const { verdicts, settings } = this.asSaved(file);
    const [bytes, known] = [utf8Bytes(text), verdicts.get(file)];
    const onDisk = this.fs.kindOf(file) === 'file' ? this.fs.read(file) : undefined;
    if (onDisk && isSameBytes(onDisk, bytes)) return known ?? emptyVerdict();
    // The editor has read another encoding as UTF-8, so its text is not the file's.
    if (onDisk && utf8Text(onDisk) === undefined && text.includes('\uFFFD'))
      return { ...(known ?? emptyVerdict()), after: undefined };
    // A fix leaves nothing to convert.
    if (text === known?.after && (!wantsHeld || known.held.length === 0)) return emptyVerdict();
    const key = digestOf([file, bytes]);
    if (this.unsaved?.key === key) return this.unsaved.verdict;
    const isCalled = known?.conversions.some(({ kind }) => kind === 'call');
    if (!isCalled && !this.mayHaveLegacyCode(file, bytes, settings)) return emptyVerdict();
    const analysed = this.analyse(withUnsaved(this.fs, new Map([[file, bytes]])), onDisk ? [] : [file]);
    this.unsaved = { key, verdict: analysed.verdicts.get(file) ?? emptyVerdict() };
    return this.unsaved.verdict;
  }
}

const MOST_PROJECTS = 8;

export interface Document {
  /** An absolute path, or nothing for text that is no file's. */
  path: string | undefined;
  text: string;
  cwd: string;
  options: Options;
}

/** Answers for one file at a time, with the knowledge of its whole project and with the text that an editor holds. */
export class Editor {
  private readonly projects = new Map<string, Project>();

  constructor(private readonly fs: FileSystem) {}

  verdictOn({ path, text, cwd, options }: Document, wantsHeld: boolean): Verdict {
    const { fs, projects } = this;
    if (path === undefined)
      return verdictsOf(runAlone('input.js', utf8Bytes(text), options)).get('input.js') ?? emptyVerdict();
    const file = fs.real(path) ?? path;
    const root = projectAround(fs, dirname(file)) ?? (isInside(cwd, file) ? cwd : dirname(file));
    const key = digestOf([root, cwd, options]);
    const project = projects.get(key) ?? new Project(fs, root, cwd, options);
    projects.delete(key);
    projects.set(key, project);
    for (const oldest of [...projects.keys()].slice(0, -MOST_PROJECTS)) projects.delete(oldest);
    return project.verdictOn(file, text, wantsHeld);
  }
}
