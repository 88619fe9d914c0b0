import type { CandidateCall, CandidateMember, CandidateSuperUse } from '../../patterns/candidate';
import type { Rest } from '../../patterns/plan';
import { covers } from '../../source/ast';
import type { Site } from '../../source/lines';
import type { ClassSystem, HelperTraits, Hook, Refusal } from '../../systems/description';
import type { Analysis, Entry } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Value, ancestorsOf, descendantsOf, holds, isFunctionValue } from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';
import type { Making } from '../summary';
import { heritageOf } from './effects';
import { mayMixIn } from './mixins';
import { Uses, instancesOf, prototypesOf } from './uses';

const isSameSite = (a: Site | undefined, b: Site | undefined): boolean => a?.file === b?.file && a?.at === b?.at;

/** The member is not seen to be a function, and takes the place of data that an ancestor has. */
export function overridesData(analysis: Analysis, { value }: Entry, { key, fn }: CandidateMember): boolean {
  const hasData = (ancestor: Value): boolean =>
    analysis.entryOf(ancestor)?.candidate.members.some((each) => each.key === key && each.fn === undefined) === true;
  const { table } = analysis.heap.familyOf(value).prototype;
  return (
    fn === undefined &&
    !analysis.variables.some(table.properties.get(key) ?? 0, isFunctionValue) &&
    ancestorsOf(value).some(hasData)
  );
}

/** One candidate that a helper of the project's own makes, and how much of the helper's work a class can do for it. */
export class Made {
  private readonly parents: Value[];
  private shaped: Rest | Refusal | 'plain' | undefined;

  private constructor(
    private readonly analysis: Analysis,
    private readonly entry: Entry,
    private readonly system: ClassSystem,
    private readonly traits: HelperTraits,
    private readonly call: CandidateCall,
  ) {
    const { link } = entry.candidate;
    const values = link ? analysis.valuesAt(entry.file, link.parent).filter(({ kind }) => kind !== 'object') : [];
    const own = values.filter((value) => isFunctionValue(value) && value !== entry.value);
    this.parents = own.length > 0 ? own : values.filter((value) => value !== entry.value);
  }

  static of(analysis: Analysis, entry: Entry): Made | undefined {
    const { system, call } = entry.candidate;
    return system?.helper && call && new Made(analysis, entry, system, system.helper, call);
  }

  private get isMethod(): boolean {
    return this.system.call?.parent === 'receiver';
  }

  private get isTied(): boolean {
    const { start } = this.traits;
    return start.does === 'method' && start.isTied;
  }

  /** The helper's own constructor runs the parent, as only a function can be run. */
  private get appliesParent(): boolean {
    const { start } = this.traits;
    return start.does === 'parent' || (start.does === 'more' && start.callsParent);
  }

  isInHelper(operation: Operation): boolean {
    const { graph } = this.analysis;
    const { site, constructorAt, twins = [] } = this.traits;
    const owner = graph.owner(operation);
    const isAround = (each: Site | undefined): boolean =>
      each?.file === this.analysis.pathOf(graph.file(operation)) &&
      graph.ownerIndex(operation) > 0 &&
      covers(owner, each.at);
    return [site, constructorAt, ...twins].some(isAround);
  }

  /** The constructor in the helper, which stands for every class that it makes and that is no candidate. */
  private isGeneric(value: Value): boolean {
    if (!isFunctionValue(value) || this.analysis.entryOf(value)?.candidate.system) return false;
    return isSameSite(this.analysis.siteAt(value.file, value.fact.start), this.traits.constructorAt);
  }

  /** The same helper has made it. */
  private isKin(value: Value): boolean {
    const { system } = this.analysis.entryOf(value)?.candidate ?? {};
    const { constructorAt, site } = this.traits;
    if (!system?.helper) return this.isGeneric(value);
    return (
      system.title === this.system.title &&
      (constructorAt ? isSameSite(system.helper.constructorAt, constructorAt) : isSameSite(system.helper.site, site))
    );
  }

  /** Some call of the helper that is no candidate's may give its class this member, by itself or by a parent. */
  private mayGenericHave(generic: FunctionValue, key: string): boolean {
    const { graph, heap, variables } = this.analysis;
    const { site } = this.traits;
    const helpers = this.analysis
      .surveyOf(generic.file)
      .facts.functions.flatMap((fact, index) =>
        index > 0 && (covers(fact, generic.fact.start) || fact.start === site?.at)
          ? [heap.functionAt(generic.file, index)]
          : [],
      )
      .filter((each) => each !== generic);
    const isBare = (value: Value): boolean =>
      value.kind === 'external'
        ? value.path === 'Object'
        : value === generic || (value.kind === 'object' && !holds(value.table, key) && !holds(value.table, ANY));
    return new Uses(this.analysis, helpers)
      .all(Op.Call)
      .filter((call) => !this.isInHelper(call))
      .some((call) => graph.arguments(call).some((variable) => !variables.valuesIn(variable).every(isBare)));
  }

  private mayHave(value: Value, key: string): boolean {
    if (!isFunctionValue(value)) return value.kind === 'external' && value.path !== 'Object';
    if (holds(this.analysis.heap.familyOf(value).prototype.table, key)) return true;
    return this.isGeneric(value) && this.mayGenericHave(value, key);
  }

  /**
   * How a class without a constructor of its own starts up. It is `implied` if its parent does the same, and `forwards`
   * if it needs a constructor that calls the helper's method.
   */
  private get startUp(): 'implied' | 'forwards' | 'unlike' {
    const { analysis, parents, entry } = this;
    const { link, initRange } = entry.candidate;
    const { start } = this.traits;
    if (initRange) return 'implied';
    // `Error.apply(this, arguments)` does nothing to `this`.
    if (start.does === 'parent')
      return parents.some((each) => each.kind === 'external' && heritageOf(each) === 'error') ? 'unlike' : 'implied';
    const isHandWritten = (child: FunctionValue): boolean => !this.isKin(child);
    if (this.appliesParent || (this.isTied && descendantsOf(entry.value).some(isHandWritten))) return 'unlike';
    // The constructor that takes the place of the helper's calls the method without asking whether it is one.
    const turnsOff = (child: FunctionValue): boolean =>
      analysis
        .entryOf(child)
        ?.candidate.members.some(({ key, isLiteral }) => isLiteral && 'key' in start && key === start.key) === true;
    const isIdle = (value: Value): boolean => {
      if (value.kind === 'external') return value.path === 'Object';
      if (start.does === 'method' && this.isGeneric(value)) return this.isTied && !this.mayHave(value, start.key);
      return isFunctionValue(value) && value.fact.isEmpty && !analysis.entryOf(value)?.candidate.system;
    };
    if ((!link || parents.length > 0) && parents.every(isIdle) && start.does !== 'more')
      return start.does !== 'method'
        ? 'implied'
        : [entry.value, ...descendantsOf(entry.value)].some(turnsOff)
          ? 'unlike'
          : 'forwards';
    const isAlike = (value: Value): boolean =>
      this.isGeneric(value) ? !this.isTied : this.isKin(value) && !analysis.entryOf(value)?.candidate.initRange;
    return parents.length > 0 && parents.every(isAlike) ? 'implied' : 'unlike';
  }

  private mayBeMixedIn(key: string): boolean {
    return this.call.mixins.some(({ variable }) => mayMixIn(this.analysis, this.entry.file, variable, key));
  }

  /** The helper would wrap it, since it is a function and overrides one. */
  private isWrapped(member: CandidateMember): boolean {
    const { key } = member;
    const isInherited = ancestorsOf(this.entry.value).some((value) => this.mayHave(value, key));
    return (
      !overridesData(this.analysis, this.entry, member) &&
      (key in Object.prototype || this.mayBeMixedIn(key) || isInherited)
    );
  }

  /** A parent has something else under a key that the helper sets anew for each class, as it does with a default. */
  private isReplacedIn(parent: Value, key: string): boolean {
    const { members = [], system } = this.analysis.entryOf(parent)?.candidate ?? {};
    if (this.traits.added.includes(key)) return members.some((each) => each.key === key && !each.isStatic);
    const { statics = [], shared = [] } = system?.helper ?? {};
    return (
      system?.call?.parent !== undefined && !system.copiesStatics && statics.includes(key) && !shared.includes(key)
    );
  }

  private indicesOf(passes: (member: CandidateMember) => boolean): number[] {
    return this.entry.candidate.members.flatMap((member, index) => (passes(member) ? [index] : []));
  }

  private get canHaveBase(): boolean {
    const { initRange, link, parentCall } = this.entry.candidate;
    const { start, base } = this.traits;
    if (!base || this.isTied) return false;
    if (!initRange) return true;
    return link
      ? start.does === 'parent' && parentCall !== undefined
      : start.does === 'nothing' || start.does === 'parent';
  }

  /** The properties that the helper looks for on the parent, and may find. */
  private get hooks(): Hook[] {
    const ancestors = ancestorsOf(this.entry.value).filter(isFunctionValue);
    return this.traits.hooks.filter(({ name, isStatic }) =>
      ancestors.some((each) => holds((isStatic ? each : this.analysis.heap.familyOf(each).prototype).table, name)),
    );
  }

  /** A call of an overridden method that no parent has. The helper may pass over that, where `super` would throw. */
  private get orphan(): CandidateSuperUse | undefined {
    const ancestors = ancestorsOf(this.entry.value);
    const isMissing = (key: string): boolean =>
      !(key in Object.prototype) && !this.mayBeMixedIn(key) && !ancestors.some((each) => this.mayHave(each, key));
    const uses = this.entry.candidate.members.flatMap(({ superUses }) => superUses);
    return ancestors.length > 0 ? uses.find(({ key, isPlain }) => !isPlain && isMissing(key)) : undefined;
  }

  private get refusal(): Refusal | undefined {
    const { analysis, traits, parents, call } = this;
    const { graph } = analysis;
    const hook = this.hooks.find(({ isCalled }) => isCalled);
    if (hook && traits.site) return { site: traits.site, why: `calls its parent's \`${hook.name}\`` };
    const family = new Uses(analysis, [this.entry.value, ...descendantsOf(this.entry.value)]);
    const applier = traits.appliers?.find((key) => family.escape || family.loads(key).length > 0);
    if (applier && traits.site)
      return { site: traits.site, why: `gives it a \`${applier}\` that runs it without \`new\`` };
    const { orphan } = this;
    if (orphan)
      return {
        site: analysis.siteAt(this.entry.file, orphan.head.start),
        why: `lets it call \`${orphan.key}\` of a parent that has none`,
      };
    const isOutside = (operation: Operation): boolean => !this.isInHelper(operation) && !graph.isQuiet(operation);
    const isOnlyAddedTo = (load: Operation): boolean =>
      graph.a(load + 1) === graph.b(load) && graph.isCalled(load + 1) && graph.name(load + 1) === 'push';
    const [read] = traits.lists
      .flatMap((key) => graph.named(key))
      .filter((use) => graph.is(use, Op.Load) && isOutside(use) && !isOnlyAddedTo(use));
    if (read !== undefined)
      return { site: analysis.siteOf(read), why: 'lists it among the children of its parent, which are read here' };
    // `Other.extend = Base.extend`, where `extend` goes on extending `Base`.
    const [borrowing] = traits.tie ? new Uses(analysis, parents).stores(call.name).filter(isOutside) : [];
    return borrowing === undefined
      ? undefined
      : { site: analysis.siteOf(borrowing), why: 'is tied to another class than the one that gets it here' };
  }

  /** Plain data stays where it is written, in the call that makes the base, unless code asks what the prototype owns. */
  private withData(helped: readonly number[]): number[] {
    const { analysis, entry } = this;
    const { members } = entry.candidate;
    const prototype = prototypesOf(analysis, [entry.value]);
    const isAlone = (member: CandidateMember): boolean =>
      members.every(
        (other) =>
          other === member || (other.key !== member.key && other.superUses.every(({ key }) => key !== member.key)),
      ) && !prototype.stores(member.key).some((store) => analysis.graph.has(store, Flag.Delete));
    const isOpen = !prototype.has('listed', 'reflected', 'copied', 'serialised', 'printed');
    const isData = (member: CandidateMember): boolean =>
      isOpen && member.isLiteral && member.isGiven && !member.isStatic && !member.helped && isAlone(member);
    return [...new Set([...helped, ...this.indicesOf(isData)])].sort((a, b) => a - b);
  }

  private findShape(): Rest | Refusal | 'plain' {
    const { analysis, entry, traits, parents, call, startUp, refusal } = this;
    const { candidate } = entry;
    if (refusal) return refusal;
    const isHelped = (member: CandidateMember): boolean =>
      member.helped === 'always' ||
      (member.helped === 'overriding' && this.isWrapped(member)) ||
      (member.helped === 'over-data' && overridesData(analysis, entry, member));
    const members = this.indicesOf(isHelped);
    const isShared = (key: string): boolean =>
      (this.isMethod && key === call.name) ||
      parents.every((each) => this.isKin(each) && !this.isReplacedIn(each, key));
    const inheritsAll = traits.shared.every((key) => parents.length > 0 && isShared(key));
    const needsHelper = traits.doesMore || members.length + call.mixins.length + this.hooks.length > 0 || !inheritsAll;
    if (!needsHelper && startUp !== 'unlike') return 'plain';
    if (traits.below && startUp === 'implied') {
      const isOverriding = (member: CandidateMember): boolean => member.isGiven && this.mayBeMixedIn(member.key);
      const all = this.indicesOf((member) => isHelped(member) || isOverriding(member));
      return { shape: 'below', members: all, method: all.length === 1 ? traits.below.method : undefined };
    }
    const hidden = candidate.members.find(({ superUses }) =>
      superUses.some(({ key, isPlain }) => !isPlain && this.hides(key, members)),
    );
    const methods = this.indicesOf(({ fn, isStatic }) => fn !== undefined && !isStatic);
    const keepsAll = !candidate.initRange && methods.length > 0 && methods.every((index) => members.includes(index));
    if (this.canHaveBase && !hidden && !keepsAll) return { shape: 'base', members: this.withData(members) };
    const first =
      hidden ??
      candidate.members.find((member) => isHelped(member) && member.fn !== undefined) ??
      candidate.members[members[0] ?? -1];
    if (first)
      return { site: analysis.siteAt(entry.file, first.at), why: `treats \`${first.key}\` in a way of its own` };
    const site = (needsHelper ? traits.site : traits.constructorAt) ?? analysis.siteAt(entry.file, candidate.at);
    return {
      site,
      why: needsHelper
        ? 'does more than a class can, and cannot do it for a class that extends its own'
        : 'gives it this constructor, and its parent has another',
    };
  }

  private get shape(): Rest | Refusal | 'plain' {
    return (this.shaped ??= this.findShape());
  }

  get rest(): Rest | undefined {
    const { shape } = this;
    return typeof shape === 'object' && 'shape' in shape ? shape : undefined;
  }

  /** `super.key` would find this in the base, and not in the parent. */
  hides(key: string, helped = this.rest?.shape === 'base' ? this.rest.members : undefined): boolean {
    const { members } = this.entry.candidate;
    return (
      helped !== undefined &&
      (this.traits.added.includes(key) || this.mayBeMixedIn(key) || helped.some((index) => members[index]?.key === key))
    );
  }

  /** Its class would have no function, and would only wrap the call that there is. */
  get isPointless(): boolean {
    const { initRange, members } = this.entry.candidate;
    const { rest } = this;
    return (
      rest !== undefined &&
      !initRange &&
      members.every(({ fn, isStatic }, index) => fn === undefined || isStatic || rest.members.includes(index))
    );
  }

  /** The helper copies the parent's statics by going through them, and would miss the static methods of a class. */
  private get missesStatics(): boolean {
    const hasStatics = (value: Value): boolean => {
      const { system, members = [] } = this.analysis.entryOf(value)?.candidate ?? {};
      return !system?.helper && members.some(({ isStatic, fn }) => isStatic && fn !== undefined);
    };
    return this.system.copiesStatics !== undefined && this.parents.some(hasStatics);
  }

  /** While the helper makes this class, it needs the parent to be a function. An untied one does not. */
  needsCallableParent(isUntied: boolean): boolean {
    const { initRange } = this.entry.candidate;
    return (
      (this.appliesParent && !initRange) ||
      this.missesStatics ||
      (this.traits.tie !== undefined && !(isUntied && this.untying))
    );
  }

  /** The helper goes on needing that once this class has converted. */
  get keepsCalling(): boolean {
    return this.rest?.shape === 'base' && (this.appliesParent || this.missesStatics);
  }

  /** Where `extend` names the class that it was made for. `this` means the same if it is only ever called on that class. */
  private get untying(): Site | undefined {
    const { analysis, entry, call } = this;
    const { graph } = analysis;
    const { tie, site } = this.traits;
    const roots = ancestorsOf(entry.value).filter(isFunctionValue);
    const family = new Uses(analysis, [...new Set([...roots, ...roots.flatMap(descendantsOf)])]);
    const isTaken = family.loads(call.name).some((load) => !graph.has(load, Flag.Called | Flag.Tested | Flag.Quiet));
    return isTaken || !site ? undefined : tie?.at;
  }

  /** What must change in the helper before it can extend a class. Nothing helps one that is `impossible`. */
  private get adaptation(): Making['adaptation'] | 'impossible' {
    const { start, tie } = this.traits;
    if (!this.isMethod) return undefined;
    if (tie) return this.untying && !this.appliesParent ? { kind: 'untie', site: this.untying } : 'impossible';
    if (!this.appliesParent) return undefined;
    const canConstruct = start.does === 'parent' && this.system.constructorKey !== 'missing';
    return canConstruct && start.at ? { kind: 'construct', site: start.at } : 'impossible';
  }

  /** The helper that a class inherits can make a child of it, as it is or once it is adapted. */
  get isExtensible(): boolean {
    return this.adaptation !== 'impossible';
  }

  /** The calls of the helper on this class that are no candidate's, if the helper could not serve them. */
  strandedCalls(own: Uses): Operation[] {
    const isUnserved = this.isMethod && (this.traits.tie !== undefined || this.appliesParent);
    return isUnserved ? own.loads(this.call.name) : [];
  }

  /** Something reads this name that the rewrite leaves as it is. */
  private isRead(name: string): boolean {
    const { graph } = this.analysis;
    return graph.named(name).some((use) => graph.is(use, Op.Load) && !graph.isQuiet(use) && !this.isInHelper(use));
  }

  private get showsOrder(): boolean {
    const instances = new Uses(this.analysis, instancesOf(this.analysis, this.entry.value));
    const { graph, variables } = this.analysis;
    const copies = new Set(instances.notes('copied').map(({ operation }) => operation));
    const isCopying = (walk: Operation): boolean =>
      copies.has(walk) ||
      (graph.is(walk, Op.Enumerate) && graph.extra(walk) === 1) ||
      graph.operationsOf(graph.file(walk), graph.owner(walk)).some((each) => graph.is(each, Op.Copy));
    return instances
      .notes('walked')
      .some(({ operation, arrival }) => variables.doubtOf(arrival) === 0 && !isCopying(operation));
  }

  /** It gets nothing from its parent but the members of the prototype. */
  private get canStandAlone(): boolean {
    const { shared, statics } = this.traits;
    const hasStaticSuper = this.entry.candidate.members.some(
      ({ isStatic, superUses }) => isStatic && superUses.length > 0,
    );
    return (
      shared.length + statics.length === 0 && !this.system.copiesStatics && !this.system.linksStatics && !hasStaticSuper
    );
  }

  summary(isExposed: boolean, own: Uses): Making {
    const { system, traits, entry, shape, rest, adaptation, startUp } = this;
    const { start, label } = traits;
    const isPlain = rest?.shape !== 'base';
    const isExtended = isExposed || descendantsOf(entry.value).length > 0 || own.loads(this.call.name).length > 0;
    return {
      rest,
      refusal: typeof shape === 'object' && 'why' in shape ? shape : undefined,
      forwardsTo: isPlain && start.does === 'method' && startUp === 'forwards' ? start.key : undefined,
      label: isPlain ? label : undefined,
      extras: isPlain ? (system.extras ?? []).filter(({ name }) => this.isRead(name)) : [],
      copiesStatics: system.copiesStatics !== undefined,
      ownsStatics: system.copiesStatics === 'own' && isExtended,
      ownTest: traits.ownTest,
      forwardsAlone: start.does === 'method' && this.canStandAlone ? start.key : undefined,
      showsOrder: this.showsOrder,
      needsClassParent: this.isTied && startUp === 'implied',
      adaptation: isExposed && adaptation !== 'impossible' ? adaptation : undefined,
    };
  }
}
