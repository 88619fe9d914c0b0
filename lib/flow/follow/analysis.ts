import type { Site } from '../../hazards/hazard';
import type { Settings } from '../../options';
import type { Candidate, Cell } from '../../patterns/candidate';
import { type Range, covers } from '../../source/ast';
import { append, firstFrom, item, remember } from '../../source/collections';
import { Graph, type Operation } from './graph';
import { LooseEnds } from './loose-ends';
import { Solver } from './solver';
import type { FunctionValue, Value } from './values';
import { Loading } from './loading';
import { publishedValues } from './published';
import { type Manifest, Resolver } from '../../workspace/resolve';
import type { Survey } from '../record/survey';
import { Uses } from '../summarise/uses';

export interface Project {
  /** Paths are from the project's root, with forward slashes. */
  files: { path: string; survey: Survey }[];
  /** The files that could not be read as code, with the words in them. */
  unparsed: { path: string; words: ReadonlySet<string> }[];
  manifests: ReadonlyMap<string, Manifest>;
  links: ReadonlyMap<string, string>;
}

/** A candidate in its project. */
export interface Entry {
  file: number;
  index: number;
  candidate: Candidate;
  value: FunctionValue;
}

/** The solved flow of a whole project. It does not depend on which files may change. */
export class Analysis {
  readonly graph: Graph;
  readonly solver: Solver;
  readonly looseEnds: LooseEnds;
  readonly loading: Loading;
  readonly published: Set<Value>;
  readonly entries: Entry[];
  /** What the project does with the global object. */
  readonly globals: Uses;
  /** The scripts that declare each global, and the files that use each name without declaring it. */
  readonly declarers = new Map<string, number[]>();
  readonly users = new Map<string, number[]>();
  private readonly named = new Map<Value, Map<string, Operation[]>>();
  private readonly byValue = new Map<Value, Entry>();
  private readonly absorbed = new Map<number, { range: Range; entry: Entry }[]>();
  private readonly byFile = new Map<number, Entry[]>();

  constructor(
    readonly project: Project,
    readonly settings: Settings,
  ) {
    const paths = project.files.map(({ path }) => path);
    const resolver = new Resolver(paths, project.manifests, project.links);
    this.graph = new Graph(project.files.map(({ survey }) => survey.facts));
    this.solver = new Solver(
      this.graph,
      (file, specifier, flags) => resolver.resolve(item(paths, file), specifier, flags),
      (file) => this.surveyOf(file).format === 'module',
    );
    this.entries = project.files.flatMap(({ survey }, file) =>
      survey.candidates.map((candidate, index) => ({
        file,
        index,
        candidate,
        value: this.solver.functionAt(file, candidate.fn),
      })),
    );
    for (const entry of this.entries) {
      this.byValue.set(entry.value, entry);
      append(this.byFile, entry.file, entry);
    }
    project.files.forEach(({ survey }, file) => {
      if (survey.sharesGlobals) for (const name of survey.topLevelNames) append(this.declarers, name, file);
      for (const name of survey.freeNames) append(this.users, name, file);
    });
    const constructors = this.entries.filter(({ candidate: { form } }) => form === 'constructor' || form === 'library');
    this.looseEnds = new LooseEnds(
      this.solver,
      constructors.map(({ value, candidate }) => ({ value, name: candidate.name })),
    );
    this.globals = new Uses(this, [this.solver.global]);
    this.loading = new Loading(
      this.solver,
      new Set([...project.manifests.keys()].flatMap((home) => resolver.entriesOf(home))),
    );
    this.published = settings.closed ? new Set() : publishedValues(this.solver, resolver, paths);
  }

  surveyOf(file: number): Survey {
    return item(this.project.files, file).survey;
  }

  usesByName(value: Value): Map<string, Operation[]> {
    return remember(this.named, value, () => {
      const named = new Map<string, Operation[]>();
      for (const use of value.uses) append(named, this.graph.name(use), use);
      return named;
    });
  }

  entriesIn(file: number): Entry[] {
    return this.byFile.get(file) ?? [];
  }

  entryOf(value: Value): Entry | undefined {
    return this.byValue.get(value);
  }

  /** What a cell of one file may hold. */
  valuesAt(file: number, cell: Cell): readonly Value[] {
    return this.solver.cells.valuesIn(this.graph.cellIn(file, cell));
  }

  siteAt(file: number, at: number): Site {
    return { file: item(this.project.files, file).path, at };
  }

  siteOf(operation: Operation): Site {
    return this.siteAt(this.graph.file(operation), this.graph.at(operation));
  }

  isWithin(operation: Operation, file: number, range: Range): boolean {
    return this.graph.file(operation) === file && covers(range, this.graph.at(operation));
  }

  /** The candidate whose defining statements an operation is part of. */
  definerOf(operation: Operation): Entry | undefined {
    const file = this.graph.file(operation);
    const ranges = remember(this.absorbed, file, () =>
      this.entriesIn(file)
        .flatMap((entry) => entry.candidate.absorbed.map((range) => ({ range, entry })))
        .sort((a, b) => a.range.start - b.range.start),
    );
    const at = this.graph.at(operation);
    const found = ranges[firstFrom(ranges, at + 1, ({ range }) => range.start) - 1];
    return found && covers(found.range, at) ? found.entry : undefined;
  }

  /** Another file mentions a top-level name of this one as a global. */
  isShared(file: number, name: string): boolean {
    return this.surveyOf(file).sharesGlobals && (this.users.get(name) ?? []).some((user) => user !== file);
  }
}
