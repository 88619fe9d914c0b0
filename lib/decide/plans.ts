import type { Objection } from '../hazards/hazard';
import type { CandidateSuperUse } from '../patterns/candidate';
import type { Inheritance, Plan } from '../patterns/plan';
import type { Range } from '../source/ast';
import type { Entry } from '../flow/follow/analysis';
import { Op } from '../flow/record/facts';
import { isStandard } from '../flow/follow/loose-ends';
import { type FunctionValue, isFunctionValue } from '../flow/follow/values';
import type { Heredity } from '../flow/summarise/lineage';
import { type ClosureRuling, Privacy } from '../flow/summarise/privacy';
import { mustStayVar } from '../flow/summarise/selection';
import type { Inquiry } from '../flow/summarise/subject';
import { Uses } from '../flow/summarise/uses';

/** Turns a candidate that nothing holds into the plan that the emitter follows. */
export class Planner {
  private readonly classNames = new Set<string>();
  private readonly families = new Map<Entry, { members: Entry[]; usesSuper: boolean }>();

  constructor(
    private readonly inquiryOf: (value: FunctionValue) => Inquiry | undefined,
    private readonly converting: ReadonlySet<Entry>,
  ) {}

  /** The factories that build on one object, and whether all their overrides can be class methods. */
  private familyOf(inquiry: Inquiry): { members: Entry[]; usesSuper: boolean } {
    const { entry, analysis } = inquiry;
    const known = this.families.get(entry);
    if (known || entry.candidate.form !== 'factory') return known ?? { members: [entry], usesSuper: false };
    const [object] = inquiry.instances.values;
    const isKin = (other: Entry): boolean =>
      other.candidate.form === 'factory' && this.inquiryOf(other.value)?.instances.values[0] === object;
    const members = analysis.entriesIn(entry.file).filter(isKin);
    const isReady = (member: Entry): boolean => {
      const { closure } = member.candidate;
      const { limits } = closure
        ? new Privacy(this.inquiryOf(member.value) as Inquiry, this.inquiryOf).rule(closure, members, true)
        : { limits: [] };
      const isCalledEarly =
        closure?.ownFunctions.some(({ follows }) => follows) === true || closure?.callsSelf === true;
      return (
        this.converting.has(member) &&
        closure?.isFreeOfCauses === true &&
        !isCalledEarly &&
        limits.every(({ shape }) => shape === 'method')
      );
    };
    const family = { members, usesSuper: members.length > 1 && members.every(isReady) };
    for (const member of members) this.families.set(member, family);
    return family;
  }

  private classNameOf({ candidate, analysis, entry }: Inquiry): string {
    const isGlobal = analysis.surveyOf(entry.file).sharesGlobals;
    const keyOf = (name: string): string => (isGlobal ? name : `${entry.file} ${name}`);
    const isTaken = (name: string): boolean =>
      this.classNames.has(keyOf(name)) ||
      isStandard(name) ||
      (isGlobal &&
        (analysis.declarers.has(name) || analysis.users.has(name) || analysis.globals.stores(name).length > 0));
    const name =
      candidate.classNames.find((each) => !isTaken(each)) ??
      `${candidate.classNames[0] ?? 'Module'}_${entry.file}_${entry.index}`;
    this.classNames.add(keyOf(name));
    return name;
  }

  private inheritanceOf(inquiry: Inquiry, lineage: Heredity, replaced: Range[]): Inheritance {
    const { analysis, entry, candidate, own } = inquiry;
    const { heritage, callsParent, keepsInstance, traits } = lineage;
    const holders = new Uses(analysis, [
      entry.value,
      analysis.solver.familyOf(entry.value).prototype,
      ...inquiry.instances.values,
    ]);
    const isRead = (name: string): boolean =>
      [...holders.loads(name), ...own.unresolved(name, Op.Load)].some(
        (load) =>
          !replaced.some((range) => analysis.isWithin(load, entry.file, range)) &&
          !this.isReplacedElsewhere(load, inquiry),
      );
    const isIgnoring = (heritage === 'error' || heritage === 'object') && !candidate.parentCall?.usesResult;
    const isRootless = candidate.dialect === 'resig' && this.isIdleRoot(inquiry, lineage);
    const link = keepsInstance || (!lineage.extends && traits?.replaces) ? 'reset' : lineage.extends ? 'drop' : 'keep';
    const earlyWrites = callsParent ? (candidate.parentCall?.earlyWrites ?? []) : [];
    return {
      extends: lineage.extends && !isRootless,
      link: isRootless ? 'drop' : link,
      superCall: !lineage.extends || isRootless ? 'none' : !callsParent ? 'add' : isIgnoring ? 'bare' : 'convert',
      overwritten: earlyWrites.map(({ key }) => key).filter((key) => lineage.effects.writes.get(key) === true),
      extras: link === 'keep' ? [] : (traits?.extras ?? []).filter(({ name }) => isRead(name)),
      linksStatics: !lineage.extends && traits?.statics !== 'none',
    };
  }

  /** A load in another class's parent call, which reaches this one only because flows are merged, or in `goog.base`. */
  private isReplacedElsewhere(load: number, { analysis, entry }: Inquiry): boolean {
    if (entry.candidate.dialect === 'closure' && analysis.graph.owner(load).name === 'base') return true;
    const owner = analysis.entryOf(
      analysis.solver.functionAt(analysis.graph.file(load), analysis.graph.ownerIndex(load)),
    );
    const head = owner?.candidate.parentCall?.head;
    return (
      owner !== undefined &&
      owner !== entry &&
      head !== undefined &&
      this.converting.has(owner) &&
      analysis.isWithin(load, owner.file, head)
    );
  }

  /** Resig's `Class` is empty, so nothing needs to extend it unless the project tests for it or adds to it. */
  private isIdleRoot({ analysis, candidate }: Inquiry, { parents }: Heredity): boolean {
    if (candidate.parentCall || parents.some((parent) => analysis.entryOf(parent)?.candidate.form === 'library'))
      return false;
    const { graph } = analysis;
    const homes = new Set(parents.filter(isFunctionValue).map(({ file }) => file));
    const isLooking = (use: number): boolean =>
      graph.is(use, Op.Test) ||
      (graph.name(use) === 'prototype' && (!homes.has(graph.file(use)) || graph.ownerIndex(use) === 0));
    return (
      !parents.some(({ uses }) => uses.some(isLooking)) &&
      candidate.members.every(({ superUses }) => superUses.length === 0)
    );
  }

  plan(inquiry: Inquiry, heldMembers: ReadonlySet<number>): { plan: Plan; refusals: ClosureRuling['refusals'] } {
    const { candidate, entry, lineage, settings } = inquiry;
    const hasFields = settings.target !== 'es2015';
    const kept = new Set(heldMembers);
    candidate.members.forEach(({ kind, isStatic, isLiteral, isField, isLegacyAccessor, key }, index) => {
      const isStaticField = isStatic && isLiteral && hasFields && !/^(caller|arguments|constructor|\[.*)$/.test(key);
      if (kind === 'data' ? !isStaticField && !isField : isLegacyAccessor && !settings.transforms.includes('accessors'))
        kept.add(index);
    });
    const meant = (uses: CandidateSuperUse[], isStatic: boolean): CandidateSuperUse[] =>
      uses.filter((use) => lineage?.meansSuper(use, isStatic));
    const supers = [
      ...meant(candidate.superUses, false),
      ...candidate.members.flatMap(({ superUses, isStatic }, index) =>
        kept.has(index) ? [] : meant(superUses, isStatic),
      ),
    ];
    const replaced = [
      ...supers.map(({ head }) => head),
      ...(lineage?.callsParent && candidate.parentCall ? [candidate.parentCall.head] : []),
    ];

    const isModule = candidate.form === 'singleton' || candidate.form === 'factory';
    const isPrivatising = isModule || settings.transforms.includes('private-fields');
    const privacy = new Privacy(inquiry, this.inquiryOf);
    const { members, usesSuper } = this.familyOf(inquiry);
    const ruling = isPrivatising && candidate.closure ? privacy.rule(candidate.closure, members, usesSuper) : undefined;
    const hasUse = candidate.wrapperRange !== undefined || candidate.slots.length > 0 || settings.privateUnderscore;
    const isSealed = isPrivatising && !isModule && hasUse && privacy.isSealed;
    const { wrapperRange } = candidate;
    const isStrictSafe = (range: Range): boolean =>
      inquiry.callsWithoutThis(range).length === 0 && inquiry.silentWrites(range).length === 0;
    const plan: Plan = {
      index: entry.index,
      kept: [...kept].sort((a, b) => a - b),
      supers: supers.map(({ head }) => head.start),
      inheritance: lineage && this.inheritanceOf(inquiry, lineage, replaced),
      losesConstructor: inquiry.lostConstructorUse() !== undefined,
      staysVar: mustStayVar(inquiry),
      inCycle: inquiry.inCycle,
      guard: inquiry.isProxied ? 'proxy' : 'drop',
      closure: ruling && { limits: ruling.limits, isOrdered: ruling.isOrdered, usesSuper },
      isSealed,
      absorbsWrapper: isPrivatising && hasFields && wrapperRange !== undefined && isStrictSafe(wrapperRange),
      slots: isSealed ? privacy.slots() : [],
      underscores: isSealed && settings.privateUnderscore ? privacy.underscores(kept) : [],
      className: isModule ? this.classNameOf(inquiry) : candidate.name,
    };
    return { plan, refusals: ruling?.refusals ?? [] };
  }
}

/** The members that objections hold back, with the others that are defined in the same breath. */
export function heldMembersOf({ candidate }: Inquiry, objections: readonly Objection[]): Set<number> {
  const groups = new Set(objections.map(({ member }) => candidate.members[member ?? -1]?.group));
  return new Set(candidate.members.flatMap(({ group }, index) => (groups.has(group) ? [index] : [])));
}
