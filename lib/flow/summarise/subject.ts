import type { BareCall, Site, Subject } from '../../hazards/hazard';
import type { Settings } from '../../options';
import type { Candidate, CandidateMember } from '../../patterns/candidate';
import { type Range, isCapitalised } from '../../source/ast';
import type { Analysis, Entry } from '../follow/analysis';
import { libraryUses } from './class-libraries';
import { ANY, Flag, Op, PRIMITIVE } from '../record/facts';
import type { Operation } from '../follow/graph';
import { isKnownCopier } from '../follow/library-calls';
import { isStandard } from '../follow/loose-ends';
import {
  type FunctionValue,
  type Value,
  ancestorsOf,
  descendantsOf,
  isFunctionValue,
  isInProject,
} from '../follow/values';
import { Heredity } from './lineage';
import { augmentations, plainObjectUse } from './module-objects';
import { inheritedStatics } from './statics';
import type { StrictMode } from './strict-mode';
import { Uses, holds, instancesOf } from './uses';

/** Answers the hazards' questions about one candidate. */
export class Inquiry implements Subject {
  readonly candidate: Candidate;
  readonly settings: Settings;
  readonly lineage: Heredity | undefined;
  readonly inCycle: boolean;
  /** A constructor's own uses, as opposed to those of its instances. A factory stays a function, so it has none. */
  readonly own: Uses;
  private objects: Uses | undefined;
  private above: Entry[] | undefined;
  private wrapped: boolean | undefined;

  constructor(
    readonly analysis: Analysis,
    readonly entry: Entry,
    private readonly strictMode: StrictMode,
    private readonly isWritable: (file: number) => boolean,
  ) {
    const { candidate, value, file } = entry;
    this.candidate = candidate;
    this.settings = analysis.settings;
    this.lineage =
      candidate.link && candidate.form !== 'factory' ? new Heredity(analysis, entry, candidate.link) : undefined;
    this.inCycle = analysis.loading.isInCycle(file) && analysis.surveyOf(file).format !== 'module';
    this.own = new Uses(analysis, this.becomesClass ? [value] : []);
  }

  get becomesClass(): boolean {
    return this.candidate.form === 'constructor' || this.candidate.form === 'library';
  }

  private get isBuiltByHand(): boolean {
    return this.candidate.form === 'factory' || this.candidate.closure?.object !== undefined;
  }

  /** The uses of the objects that it makes. */
  get instances(): Uses {
    const { analysis, entry } = this;
    const built = (): Value[] =>
      analysis.valuesAt(entry.file, entry.value.fact.result).filter(({ kind }) => kind === 'object');
    return (this.objects ??= new Uses(analysis, this.isBuiltByHand ? built() : instancesOf(analysis, entry.value)));
  }

  get isPublished(): boolean {
    return this.analysis.published.has(this.entry.value);
  }

  get isProxied(): boolean {
    const isPossible = this.settings.keepCallable && this.candidate.guard?.forwards === Infinity;
    const isNeeded = (): boolean =>
      this.isPublished || this.bareCalls().some(({ isMendable }) => !isMendable) || this.own.has('escaped', 'lost');
    return (this.wrapped ??= isPossible && isNeeded());
  }

  readonly here = (at: number): Site => this.analysis.siteAt(this.entry.file, at);
  private readonly siteOf = (operation: Operation): Site => this.analysis.siteOf(operation);
  private readonly isOutside = (operation: Operation): boolean => this.analysis.definerOf(operation) === undefined;

  private calls(): Operation[] {
    const { graph, solver } = this.analysis;
    // A constructor without a guard that is only guessed to be called could not have worked there.
    const isReal = (call: Operation): boolean =>
      Boolean(this.candidate.guard) ||
      graph.has(call, Flag.Applied) ||
      graph.name(call) === this.candidate.name ||
      !solver.cells.valuesIn(graph.a(call)).includes(solver.guess);
    return this.own.all(Op.Call).filter((call) => !graph.has(call, Flag.New | Flag.Bound) && isReal(call));
  }

  /** The call gives the constructor an object to work on. */
  private isApplication(call: Operation): boolean {
    const { graph, solver } = this.analysis;
    const receiver = graph.localCell(call, graph.receiver(call));
    if (graph.has(call, Flag.Applied)) return receiver !== 0 && receiver !== PRIMITIVE;
    const isOwnKind = (value: Value): boolean => 'of' in value && this.instances.values.includes(value);
    return graph.name(call) === 'constructor' || solver.cells.valuesIn(graph.receiver(call)).some(isOwnKind);
  }

  /** The calls that `new` can be written before. */
  mendableCalls(): Operation[] {
    const { graph, solver } = this.analysis;
    const { guard } = this.candidate;
    const isAlone = (value: Value): boolean =>
      value === this.entry.value || value.kind === 'object' || (value.kind === 'external' && value !== solver.guess);
    return this.calls().filter(
      (call) =>
        guard !== undefined &&
        graph.has(call, Flag.Direct) &&
        !this.isApplication(call) &&
        (graph.has(call, Flag.Spread) ? Infinity : graph.argumentCount(call)) <= guard.forwards &&
        this.isWritable(graph.file(call)) &&
        solver.cells.valuesIn(graph.a(call)).every(isAlone),
    );
  }

  bareCalls(): BareCall[] {
    const mendable = new Set(this.mendableCalls());
    const written = this.calls().filter((call) => !this.isApplication(call));
    return [
      ...written.map((call) => ({ site: this.siteOf(call), isMendable: mendable.has(call) })),
      ...this.own.events('called-back').map(({ operation }) => ({
        site: this.siteOf(operation),
        through: this.analysis.graph.name(operation),
        isMendable: false,
      })),
    ];
  }

  /** Its children in the project, each with the call that runs it if there is one. */
  get children(): Entry[] {
    return (this.entry.value.family?.children ?? []).flatMap((child) => this.analysis.entryOf(child) ?? []);
  }

  /** Its own methods run the constructor again, and can call a private method that holds its code. */
  get canReset(): boolean {
    const { link, closure, guard, resets } = this.candidate;
    const isPlain =
      !link && !closure && !guard && this.entry.value.fact.returnsAt === undefined && this.children.length === 0;
    return (
      resets.length > 0 && isPlain && this.settings.target !== 'es2015' && !this.instances.has('proxied', 'delegated')
    );
  }

  applications(): Site[] {
    const { analysis, entry } = this;
    const isParentCall = (call: Operation): boolean => {
      const child = analysis.entryOf(
        analysis.solver.functionAt(analysis.graph.file(call), analysis.graph.ownerIndex(call)),
      );
      const head = child?.candidate.parentCall?.head;
      const isLinked =
        child?.candidate.link && analysis.valuesAt(child.file, child.candidate.link.parent).includes(entry.value);
      return Boolean(isLinked && head && analysis.isWithin(call, child.file, head));
    };
    const isReset = (call: Operation): boolean =>
      this.canReset &&
      analysis.graph.file(call) === entry.file &&
      this.candidate.resets.includes(analysis.graph.at(call));
    const calls = this.calls().filter((call) => this.isApplication(call) && !isParentCall(call) && !isReset(call));
    return [...calls, ...this.own.events('applied').map(({ operation }) => operation)].map(this.siteOf);
  }

  escapes(): { site: Site; to: string }[] {
    if (this.isProxied) return [];
    const events = this.candidate.guard ? this.own.events('escaped', 'lost') : this.own.events('escaped');
    return events
      .filter(({ operation }) => this.isOutside(operation))
      .map(({ operation }) => ({ site: this.siteOf(operation), to: this.analysis.graph.name(operation) }));
  }

  enumerations(of: 'methods' | 'statics'): Site[] {
    const { analysis, entry } = this;
    const below = descendantsOf(entry.value);
    const prototypes = (values: FunctionValue[]): Uses =>
      new Uses(
        analysis,
        values.map((value) => analysis.solver.familyOf(value).prototype),
      );
    const events =
      of === 'statics'
        ? new Uses(analysis, [entry.value]).events('listed', 'walked')
        : [
            ...prototypes([entry.value]).events('listed', 'walked'),
            ...prototypes(below).events('walked'),
            ...this.instances.events('walked'),
          ];
    // A child's link that copies statics goes with the child, and holds this class if the child stays.
    const isLinkOfChild = (operation: Operation): boolean =>
      of === 'statics' && below.includes(analysis.definerOf(operation)?.value as FunctionValue);
    const { graph } = analysis;
    const mayFind = (operation: Operation): boolean => {
      const sought = graph.is(operation, Op.Enumerate) ? graph.name(operation) : '';
      return sought === '' || this.candidate.members.some(({ key }) => sought.split('|').includes(key));
    };
    return events
      .filter(({ operation }) => mayFind(operation) && !isLinkOfChild(operation))
      .map(({ operation }) => this.siteOf(operation));
  }

  replacements(): Site[] {
    const operations = [
      ...this.own.stores('prototype').filter((store) => this.analysis.graph.name(store) !== ANY),
      ...this.own.events('relinked').map(({ operation }) => operation),
    ];
    const isOwn = (operation: Operation): boolean =>
      this.analysis.definerOf(operation)?.candidate.name === this.candidate.name;
    return operations.filter((operation) => !isOwn(operation)).map(this.siteOf);
  }

  reassignments(): Site[] {
    const { analysis, entry } = this;
    const name = this.candidate.topLevelName;
    if (name === undefined || !this.becomesClass || !analysis.isShared(entry.file, name)) return [];
    const isElsewhere = (store: Operation): boolean =>
      analysis.graph.file(store) !== entry.file && analysis.graph.has(store, Flag.Free);
    return analysis.globals.stores(name).filter(isElsewhere).map(this.siteOf);
  }

  useBeforeLoad(): Site | undefined {
    const operation =
      this.candidate.form === 'class' ? undefined : this.analysis.loading.usedTooSoon.get(this.entry.value);
    return operation === undefined ? undefined : this.siteOf(operation);
  }

  unparsedMentions(): string[] {
    const { project } = this.analysis;
    const stem = /([^/.]+)(\/index)?\.\w+$/.exec(this.here(0).file)?.[1] ?? '';
    const isNamed = (words: ReadonlySet<string>): boolean => words.has(this.candidate.name) || words.has(`/${stem}`);
    return project.unparsed.filter(({ words }) => isNamed(words)).map(({ path }) => path);
  }

  inheritedStatics(): { site: Site; key: string }[] {
    return this.lineage ? inheritedStatics(this.analysis, this.entry, this.lineage) : [];
  }

  lostConstructorUse(): Site | undefined {
    const { candidate, lineage, analysis, entry } = this;
    const isLost = candidate.replacesPrototype || (lineage?.traits?.replaces === true && !lineage.traits.restores);
    const isSet =
      candidate.restoresConstructor ||
      candidate.members.some(({ key, isStatic }) => key === 'constructor' && !isStatic);
    if (!isLost || isSet) return undefined;
    const { prototype } = analysis.solver.familyOf(entry.value);
    const seen = new Uses(analysis, [...this.instances.values, prototype]);
    const [operation] = [
      ...seen.loads('constructor'),
      ...[...seen.events('printed'), ...prototype.events.filter(({ event }) => event === 'reflected')].map(
        (event) => event.operation,
      ),
      ...seen.unresolved('constructor', Op.Load),
    ];
    return operation === undefined ? undefined : this.siteOf(operation);
  }

  /** Where a function is used with `new`, or is otherwise taken for a constructor. */
  constructionOf(index: number, key: string): Operation | undefined {
    const { graph, solver, looseEnds } = this.analysis;
    const { uses, events, fact } = solver.functionAt(this.entry.file, index);
    const isConstructing = (use: Operation): boolean =>
      graph.is(use, Op.Call)
        ? graph.has(use, Flag.New)
        : graph.is(use, Op.Test) || graph.is(use, Op.Link) || graph.name(use) === 'prototype';
    const byName = fact.thisAt !== undefined || isCapitalised(key) ? looseEnds.constructions.get(key) : undefined;
    return uses.find(isConstructing) ?? events.find(({ event }) => event === 'constructed')?.operation ?? byName;
  }

  identityUse({ fn, key, at, kind }: CandidateMember): { site: Site; how: string } | undefined {
    if (fn === undefined || kind !== 'method') return undefined;
    const { graph, solver } = this.analysis;
    const construction = this.constructionOf(fn, key);
    if (construction !== undefined)
      return { site: this.siteOf(construction), how: 'may be used as a constructor here' };
    const { uses, fact } = solver.functionAt(this.entry.file, fn);
    const isOnlyFunctions = (load: Operation): boolean => solver.cells.valuesIn(graph.a(load)).every(isFunctionValue);
    const named = uses.find((use) => graph.is(use, Op.Load) && graph.name(use) === 'name' && isOnlyFunctions(use));
    if (named !== undefined) return { site: this.siteOf(named), how: 'may have its `name` read here' };
    const mayBeNested =
      this.isPublished &&
      /^[A-Z][a-z]/.test(key) &&
      fact.thisAt !== undefined &&
      fact.returnsAt === undefined &&
      !uses.some((use) => graph.is(use, Op.Call));
    return mayBeNested ? { site: this.here(at), how: 'is published, and is named like a constructor' } : undefined;
  }

  private holders: [Uses, Uses] | undefined;

  rival({ key, isStatic, at, earlierUse }: CandidateMember): Site | undefined {
    const { analysis, entry } = this;
    const { graph, solver } = analysis;
    this.holders ??= [new Uses(analysis, [solver.familyOf(entry.value).prototype]), new Uses(analysis, [entry.value])];
    const holder = this.holders[isStatic ? 1 : 0];
    const mayRunFirst = (operation: Operation): boolean =>
      analysis.definerOf(operation) !== entry &&
      (graph.file(operation) === entry.file
        ? graph.at(operation) < at || (graph.owner(operation).isHoisted && earlierUse === 'passed')
        : earlierUse === 'passed');
    const mayBring = (sources: number | undefined): boolean => {
      const values = solver.cells.valuesIn(sources ?? 0);
      return (
        values.length === 0 ||
        values.some((value) => !isInProject(value) || holds(value.table, key) || holds(value.table, ANY))
      );
    };
    const events = holder
      .events('received', 'frozen', ...(isStatic ? [] : (['escaped'] as const)))
      .filter(({ source }) => mayBring(source));
    const operation = [...holder.stores(key), ...events.map((event) => event.operation)].find(mayRunFirst);
    return operation === undefined ? undefined : this.siteOf(operation);
  }

  overrides({ key, isStatic }: CandidateMember): boolean {
    const { solver } = this.analysis;
    return (
      !isStatic &&
      ancestorsOf(this.entry.value).some(
        (value) => value.kind === 'function' && holds(solver.familyOf(value).prototype.table, key),
      )
    );
  }

  meetsAccessor({ key, isStatic, kind }: CandidateMember): boolean {
    const isAccessor = (other: CandidateMember): boolean =>
      other.key === key && !other.isStatic && /^[gs]et$/.test(other.kind);
    return !isStatic && kind === 'method' && this.ancestors.some(({ candidate }) => candidate.members.some(isAccessor));
  }

  private get ancestors(): Entry[] {
    return (this.above ??= ancestorsOf(this.entry.value).flatMap((value) => this.analysis.entryOf(value) ?? []));
  }

  copiesFaithfully({ copier }: CandidateMember): boolean {
    if (copier === undefined) return true;
    const values = this.analysis.valuesAt(this.entry.file, copier);
    const functions = values.filter(isFunctionValue);
    return functions.length > 0
      ? functions.every(({ fact }) => fact.copies)
      : values.some((value) => value.kind === 'external' && isKnownCopier(value.path));
  }

  isGlobal(name: string): boolean {
    return this.analysis.declarers.has(name) || name === 'exports' || isStandard(name);
  }

  callsWithoutThis(range: Range): { use: Site; call: Site }[] {
    return this.strictMode.callsWithoutThis(this.entry.file, range);
  }

  silentWrites(range: Range): { site: Site; why: string }[] {
    return this.strictMode.silentWrites(this.entry.file, range);
  }

  readonly libraryUses: Subject['libraryUses'] = () => libraryUses(this);
  readonly plainObjectUse: Subject['plainObjectUse'] = () => plainObjectUse(this);
  readonly augmentations: Subject['augmentations'] = () => augmentations(this);
}
