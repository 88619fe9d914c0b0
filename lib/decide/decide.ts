import { HAZARDS } from '../hazards';
import { childCallsParent } from '../hazards/child-calls-parent';
import { closureStays } from '../hazards/closure-stays';
import { type Hazard, type Objection, type Site, nameOf } from '../hazards/hazard';
import type { FilePlan } from '../patterns/plan';
import { item, remember } from '../source/collections';
import type { Analysis, Entry } from '../flow/follow/analysis';
import { Flag, Op } from '../flow/record/facts';
import { type FunctionValue, isFunctionValue } from '../flow/follow/values';
import { Planner, heldMembersOf } from './plans';
import { isChosen, isGenuine } from '../flow/summarise/selection';
import { StrictMode } from '../flow/summarise/strict-mode';
import { Inquiry } from '../flow/summarise/subject';

export interface Cause {
  hazard: string;
  site: Site;
  message: string;
}

/** Something held back, or a note on something converted. */
export interface Ruling {
  level: 'held' | 'note';
  kind: 'class' | 'member' | 'alias';
  name: string;
  site: Site;
  /** How many functions stay as they were because of it. */
  weight: number;
  /** The first is the one that it is reported under. */
  causes: Cause[];
}

export interface Decisions {
  /** By path. Only files that may change have one. */
  plans: Map<string, FilePlan>;
  rulings: Ruling[];
  /** Pairs of files of which the first may only change if the second does. */
  dependencies: [string, string][];
}

type Raised = Objection & { hazard: Hazard; then?: Cause | undefined };

const causeOf = ({ hazard, site, message }: Raised): Cause => ({ hazard: hazard.id, site, message });

class Decision {
  private readonly inquiries = new Map<FunctionValue, Inquiry>();
  private readonly raised = new Map<Entry, Raised[]>();
  private readonly converting = new Set<Entry>();
  readonly result: Decisions = { plans: new Map(), rulings: [], dependencies: [] };

  constructor(
    private readonly analysis: Analysis,
    private readonly isWritable: (file: number) => boolean,
  ) {
    const strictMode = new StrictMode(analysis);
    for (const entry of analysis.entries)
      this.inquiries.set(entry.value, new Inquiry(analysis, entry, strictMode, isWritable));
    for (const inquiry of this.inquiries.values()) {
      if (!isWritable(inquiry.entry.file) || !isChosen(inquiry) || !isGenuine(inquiry)) continue;
      const raised = HAZARDS.flatMap((hazard) =>
        (hazard.check?.(inquiry) ?? []).map((objection) => ({ ...objection, hazard })),
      );
      this.raised.set(inquiry.entry, raised);
      if (!raised.some((each) => this.holdsClass(inquiry.entry, each))) this.converting.add(inquiry.entry);
    }
    this.holdRelatives();
    const planner = new Planner(this.inquiryOf, this.converting);
    for (const [entry, raised] of this.raised) this.conclude(this.inquiryOf(entry.value) as Inquiry, raised, planner);
    analysis.project.files.forEach(({ survey }, file) => survey.hasLocalWork && isWritable(file) && this.planOf(file));
    this.dropMethodSugar();
  }

  private readonly inquiryOf = (value: FunctionValue): Inquiry | undefined => this.inquiries.get(value);
  private readonly pathOf = (file: number): string => item(this.analysis.project.files, file).path;

  private holdsClass({ candidate }: Entry, { hazard, member }: Raised): boolean {
    const { isEssential = true, range } = candidate.members[member ?? -1] ?? {};
    const hasReset = range !== undefined && candidate.resets.some((at) => at >= range.start && at < range.end);
    return hazard.level !== 'note' && (isEssential || hasReset);
  }

  private parentsOf({ file, candidate }: Entry): Entry[] {
    const values = candidate.link ? this.analysis.valuesAt(file, candidate.link.parent) : [];
    return values.filter(isFunctionValue).flatMap((value) => this.analysis.entryOf(value) ?? []);
  }

  /** As long as it is a function, it needs its parent to be one. */
  private needsCallableParent({ candidate, lineage }: Inquiry): boolean {
    if (candidate.form === 'class' || candidate.form === 'factory') return false;
    return (
      candidate.parentCall !== undefined || candidate.link?.via === 'dialect' || lineage?.traits?.statics === 'copied'
    );
  }

  /** A class may extend a function, but a function cannot call a class: holding spreads upwards, to a fixed point. */
  private holdRelatives(): void {
    // A call that turned out not to be the parent call stays in the child, converted or not.
    const keepsCall = ({ candidate, lineage }: Inquiry): boolean =>
      candidate.parentCall !== undefined && lineage?.callsParent === false;
    const queue = [...this.inquiries.values()].filter(
      (inquiry) => !this.converting.has(inquiry.entry) || keepsCall(inquiry),
    );
    for (const child of queue) {
      if (!this.needsCallableParent(child)) continue;
      const { entry, candidate } = child;
      const home = keepsCall(child) ? this.analysis.valuesAt(entry.file, candidate.parentCall?.home ?? 0) : undefined;
      for (const parent of this.parentsOf(entry)) {
        if (parent.candidate.form === 'class' || (home && this.converting.has(entry) && !home.includes(parent.value)))
          continue;
        if (!this.converting.delete(parent)) continue;
        const own = this.raised.get(entry)?.find((each) => this.holdsClass(entry, each));
        const state = this.isWritable(entry.file) ? 'stays a function' : 'is in a file that this run does not change';
        const site = child.here(candidate.parentCall?.at ?? candidate.link?.at ?? candidate.at);
        const message = `${candidate.name} ${state}, and calls ${parent.candidate.name} here`;
        this.raised
          .get(parent)
          ?.push({ hazard: childCallsParent, site, message, then: own && (own.then ?? causeOf(own)) });
        queue.push(this.inquiryOf(parent.value) as Inquiry);
      }
    }
    // A factory's class can only extend another factory's class.
    for (let isChanging = true; isChanging;) {
      const orphans = [...this.converting].filter(
        (entry) =>
          entry.candidate.form === 'factory' && this.parentsOf(entry).some((parent) => !this.converting.has(parent)),
      );
      for (const entry of orphans) {
        this.converting.delete(entry);
        const cause = this.parentsOf(entry).flatMap((parent) => this.raised.get(parent) ?? [])[0];
        if (cause) this.raised.get(entry)?.push(cause);
      }
      isChanging = orphans.length > 0;
    }
  }

  private planOf(file: number): FilePlan {
    const { analysis } = this;
    const { graph, solver, looseEnds } = analysis;
    return remember(this.result.plans, this.pathOf(file), () => {
      const { facts, topLevelNames, hasLocalWork } = analysis.surveyOf(file);
      const isConstructed = (index: number, name: string): boolean =>
        looseEnds.constructions.has(name) ||
        solver.functionAt(file, index).uses.some((use) => graph.is(use, Op.Call) && graph.has(use, Flag.New));
      const isInert = (target: number): boolean =>
        analysis.surveyOf(target).isInert && item(solver.imports, target).length === 0;
      return {
        classes: [],
        newCalls: [],
        constructed: hasLocalWork
          ? facts.functions.flatMap(({ name }, index) => (name && isConstructed(index, name) ? [name] : []))
          : [],
        sharedNames: topLevelNames.filter((name) => analysis.isShared(file, name)),
        inertImports: item(solver.imports, file)
          .filter((found) => isInert(found.file))
          .map(({ operation }) => graph.name(operation)),
        dropsMethodSugar: false,
      };
    });
  }

  private dropMethodSugar(): void {
    const { project, graph, settings } = this.analysis;
    if (!settings.dialects.includes('crockford')) return;
    const users = this.analysis.entries.filter(({ candidate }) => candidate.dialect === 'crockford');
    const isCalled = Array.from({ length: graph.count }).some(
      (_, operation) => graph.is(operation, Op.Load) && graph.name(operation) === 'method',
    );
    if (isCalled || users.length === 0 || !users.every((entry) => this.converting.has(entry))) return;
    project.files.forEach(({ survey, path }, file) => {
      if (!survey.methodSugar || !this.isWritable(file)) return;
      this.planOf(file).dropsMethodSugar = true;
      for (const user of users) this.result.dependencies.push([path, this.pathOf(user.file)]);
    });
  }

  private conclude(inquiry: Inquiry, raised: Raised[], planner: Planner): void {
    const { entry, candidate } = inquiry;
    const { rulings, dependencies } = this.result;
    const rule = (level: Ruling['level'], list: Raised[], member?: number): void => {
      const firsts = list.filter(({ hazard }, index) => list.findIndex((other) => other.hazard === hazard) === index);
      const functions = member === undefined ? 1 + candidate.members.filter(({ fn }) => fn !== undefined).length : 1;
      rulings.push({
        level,
        kind: member === undefined ? 'class' : 'member',
        name: nameOf(inquiry, member),
        site: inquiry.here(candidate.members[member ?? -1]?.at ?? candidate.at),
        weight: level === 'held' ? functions : 0,
        causes: firsts.flatMap((each) => [causeOf(each), ...(each.then ? [each.then] : [])]),
      });
    };
    if (!this.converting.has(entry)) {
      if (candidate.form !== 'class')
        rule(
          'held',
          raised.filter((each) => this.holdsClass(entry, each)),
        );
      return;
    }
    const objections = raised.filter(({ hazard }) => hazard.level !== 'note');
    for (const member of new Set(objections.map((each) => each.member))) {
      if (
        candidate.members[member ?? -1]?.fn !== undefined ||
        objections.some((each) => each.member === member && each.hazard.id === 'static-name')
      ) {
        rule(
          'held',
          objections.filter((each) => each.member === member),
          member,
        );
      }
    }
    for (const note of raised.filter(({ hazard }) => hazard.level === 'note')) rule('note', [note]);

    const { plan, refusals } = planner.plan(inquiry, heldMembersOf(inquiry, objections));
    this.planOf(entry.file).classes.push(plan);
    for (const { ownFunction, site, why } of refusals) {
      const name = `${candidate.name}#${ownFunction.key}`;
      const causes = [{ hazard: closureStays.id, site, message: `${name} ${why}` }];
      rulings.push({
        level: 'held',
        kind: 'member',
        name,
        site: inquiry.here(ownFunction.site.start),
        weight: 1,
        causes,
      });
    }
    const { graph } = this.analysis;
    for (const call of inquiry
      .mendableCalls()
      .filter((each) => !inquiry.isProxied || graph.file(each) === entry.file)) {
      this.planOf(graph.file(call)).newCalls.push(graph.calleeEnd(call));
      dependencies.push([this.pathOf(entry.file), this.pathOf(graph.file(call))]);
    }
    if (!this.needsCallableParent(inquiry)) return;
    for (const parent of this.parentsOf(entry)) {
      if (this.converting.has(parent) && parent.candidate.form !== 'class')
        dependencies.push([this.pathOf(parent.file), this.pathOf(entry.file)]);
    }
  }
}

/** Decides, once for the whole project, what converts and how. Files that are not writable count only as uses. */
export function decide(analysis: Analysis, writable: ReadonlySet<string>): Decisions {
  const flags = analysis.project.files.map(({ path }) => writable.has(path));
  return new Decision(analysis, (file) => flags[file] === true).result;
}
