import { isNone, isSeen } from '../flow/evidence';
import type { Lineage, Summary } from '../flow/summary';
import type { Cause } from '../hazards/hazard';
import type { Settings } from '../options';
import type { Inheritance, Plan, Rest } from '../patterns/plan';
import { type Range, covers } from '../source/ast';
import { librarySystem } from '../systems/libraries';
import { type Shaped, isSealed, privateNames, shapeOfOwnFunction } from './shapes';

/** What a plan depends on besides its own summary. */
export interface Outlook {
  settings: Settings;
  /** The candidates that convert, by id. */
  converting: ReadonlyMap<number, Summary>;
  guard: Plan['guard'];
  enumerables: string[];
  className: string;
  /** Its helper's class must do without `extends`. */
  standsAlone: boolean;
  /** Its helper is changed to hand down inherited statics too. */
  isHandedDown: boolean;
  isPutOnFactory: boolean;
  parentClassName: string | undefined;
}

/** The factories or constructors that build on one object override by `super` if all their functions can be class methods. */
function usesSuper({ privacy: { factories } }: Summary, { converting, settings }: Outlook): boolean {
  const isReady = (id: number): boolean => {
    const { candidate, privacy } = converting.get(id) ?? {};
    const closure = candidate?.closure;
    return (
      closure?.isFreeOfCauses === true &&
      !closure.callsSelf &&
      !closure.ownFunctions.some(({ follows }) => follows) &&
      privacy?.ownFunctionsWithSuper.every((own) => shapeOfOwnFunction(own, settings).shape === 'method') === true
    );
  };
  return factories.length > 1 && factories.every(isReady);
}

function inheritanceOf(
  summary: Summary,
  lineage: Lineage,
  replaced: readonly Range[],
  { converting }: Outlook,
): Inheritance {
  const { heritage, callsParent, keepsInstance, traits } = lineage;
  const { arrangement, overwritten, defaults } = lineage.early;
  const { candidate, making } = summary;
  const { overridden, library } = librarySystem(summary.dialect) ?? {};
  // `base` in a parent that stays a function finds its way up from the instance's own class.
  const isWalked = overridden?.by === 'static' && lineage.ancestors.some((id) => !converting.has(id));
  const becomesSuper = (id: number): boolean => {
    const { lineage: own } = converting.get(id) ?? {};
    return own !== undefined && own.extends && own.callsParent;
  };
  const isRead = (name: string): boolean =>
    lineage.extraReads.some(({ name: read, site, within }) => {
      const isOwn = site.file === summary.file && replaced.some((range) => covers(range, site.at));
      return read === name && !isOwn && (within === undefined || within === summary.id || !becomesSuper(within));
    });
  const isIgnoring = (heritage === 'error' || heritage === 'object') && !candidate.parentCall?.usesResult;
  // Every class inherits from `Object` without saying so.
  const isObject = heritage === 'object' && !candidate.parentCall && !keepsInstance && traits?.statics === 'none';
  const isRootless = isObject || (library?.emptyRoot !== undefined && lineage.isRootIdle);
  const newCall = lineage.repeatsParent ? 'inherit' : 'add';
  const cannotStay = traits?.replaces || traits?.mayReplace || lineage.link.helper?.takesMembers;
  const link = keepsInstance || (!lineage.extends && cannotStay) ? 'reset' : lineage.extends ? 'drop' : 'keep';
  return {
    extends: lineage.extends && !isRootless,
    link: isRootless ? 'drop' : link,
    superCall: !lineage.extends || isRootless ? 'none' : callsParent ? (isIgnoring ? 'bare' : 'convert') : newCall,
    arrangement,
    overwritten,
    defaults,
    extras:
      making?.extras ?? (link === 'keep' ? [] : (traits?.extras ?? [])).filter(({ name }) => isWalked || isRead(name)),
    linksStatics: !lineage.extends && traits?.statics !== 'none',
  };
}

/** A library keeps its mixins in a base. What a helper keeps depends on the project. */
function restOf({ candidate, making }: Summary): Rest | undefined {
  const members = candidate.members.flatMap(({ helped }, index) => (helped ? [index] : []));
  return making ? making.rest : members.length > 0 ? { shape: 'base', members } : undefined;
}

/** The members that stay below the class: those that are held, with the others of their group, and shared data. */
export function keptMembers(summary: Summary, causes: readonly Cause[], settings: Settings): Set<number> {
  const { members } = summary.candidate;
  const groups = new Set(causes.map(({ member }) => members[member ?? -1]?.group));
  const kept = new Set(restOf(summary)?.members);
  members.forEach(({ kind, isStatic, isLiteral, isField, isLegacyAccessor, key, group }, index) => {
    const isStaticField =
      isStatic && isLiteral && settings.target !== 'es2015' && !/^(caller|arguments|constructor|\[.*)$/.test(key);
    const stays =
      kind === 'data' ? !isStaticField && !isField : isLegacyAccessor && !settings.transforms.includes('accessors');
    // A helper that goes through the statics would miss those in the body of a class.
    if (stays || groups.has(group) || (isStatic && summary.making?.copiesStatics)) kept.add(index);
  });
  return kept;
}

/** Above the parent call, some `this.key` is spelt as a key of another object, which a private name cannot be. */
function usesStandIn({ candidate: { parentCall }, lineage }: Summary): boolean {
  if (!parentCall || !lineage?.callsParent) return false;
  const { lookups = [], waiting = [] } = parentCall.arrangements[lineage.early.arrangement] ?? {};
  return [...lookups, ...waiting.filter(({ isGathered }) => isGathered)].some(({ key }) => key.startsWith('_'));
}

/** How a candidate that nothing holds converts. `causes` are those that hold single members. */
export function planOf(summary: Summary, causes: readonly Cause[], outlook: Outlook): { plan: Plan; shapes: Shaped[] } {
  const { candidate, privacy, making } = summary;
  const { settings, standsAlone } = outlook;
  const lineage = summary.lineage && standsAlone ? { ...summary.lineage, extends: false } : summary.lineage;
  const kept = keptMembers(summary, causes, settings);
  const supers = [summary.body, ...summary.members.filter((_, index) => !kept.has(index))].flatMap(
    (body) => body.supers,
  );
  const replaced = [
    ...supers,
    ...(lineage?.callsParent && candidate.parentCall
      ? [candidate.parentCall.head, ...candidate.parentCall.alternatives]
      : []),
  ];
  const isModule = candidate.form === 'singleton' || candidate.form === 'factory';
  const hasPrivates = settings.transforms.includes('private-fields') && !isModule;
  const hasClosure = candidate.closure !== undefined && (isModule || hasPrivates);
  const withSuper = usesSuper(summary, outlook);
  const ownFunctions = withSuper ? privacy.ownFunctionsWithSuper : privacy.ownFunctions;
  const shapes = hasClosure ? ownFunctions.map((own) => shapeOfOwnFunction(own, settings)) : [];
  const limits = shapes.map(({ shape, isReplaceable }) => ({ shape, isReplaceable }));
  // What enumerates its methods can take them anywhere, and would miss one that became private.
  const isListed = candidate.form === 'class' && isSeen(summary.methodsListed, summary.instancesWalked);
  const isOpen = outlook.enumerables.length > 0 || isListed;
  const sealed = hasPrivates && !isOpen && isSealed(privacy, settings);
  const plan: Plan = {
    index: summary.index,
    kept: [...kept],
    copied: [...kept].filter((index) => summary.members[index]?.isCopiedFaithfully === false),
    supers: supers.map(({ start }) => start),
    inheritance: lineage && inheritanceOf(summary, lineage, replaced, outlook),
    losesConstructor: isSeen(summary.constructorRead),
    enumerables: outlook.enumerables,
    staysVar: summary.staysVar,
    inCycle: summary.inCycle,
    movable: summary.movableInterludes,
    argumentsThatMatter: Math.min(summary.mostArguments, lineage?.parentArity ?? Infinity),
    countsArguments: lineage?.countsArguments === true,
    showsLength: isSeen(summary.lengthRead),
    showsName: isSeen(summary.nameRead),
    definedKeys: summary.contestedFields,
    forwardsTo: standsAlone ? making?.forwardsAlone : making?.forwardsTo,
    rest: restOf(summary),
    ownsStatics: making?.ownsStatics === true && !outlook.isHandedDown,
    label: summary.making?.label,
    leadsWithConstructor: isSeen(summary.parsed),
    guard: outlook.guard,
    closure: hasClosure ? { limits, isOrdered: !isNone(privacy.ordered), usesSuper: withSuper } : undefined,
    isSealed: sealed,
    absorbsWrapper: hasPrivates && settings.target !== 'es2015' && summary.isWrapperStrictSafe,
    slots: sealed ? privacy.slots : [],
    underscores: sealed && !usesStandIn(summary) ? privateNames(privacy, kept, settings) : [],
    className: outlook.className,
    isPutOnFactory: outlook.isPutOnFactory,
    parentClassName: outlook.parentClassName,
  };
  return { plan, shapes };
}
