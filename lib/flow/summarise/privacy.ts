import type { Site } from '../../hazards/hazard';
import type { CandidateClosure, CandidateOwnFunction } from '../../patterns/candidate';
import type { Limit, Shape } from '../../patterns/closure-plan';
import type { Analysis, Entry } from '../follow/analysis';
import { effectsOf } from './effects';
import { ANY, Flag, Op } from '../record/facts';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Value, ancestorsOf, descendantsOf, isFunctionValue } from '../follow/values';
import type { Inquiry } from './subject';
import { Uses, isCopiedToPrototype, isTaking } from './uses';

export interface ClosureRuling {
  limits: Limit[];
  isOrdered: boolean;
  /** The own functions that must stay as they are. */
  refusals: { ownFunction: CandidateOwnFunction; site: Site; why: string }[];
}

/** Decides how far a class's state can be made private without anything in the project noticing. */
export class Privacy {
  private readonly analysis: Analysis;
  private readonly entry: Entry;

  constructor(
    private readonly inquiry: Inquiry,
    private readonly inquiryOf: (value: FunctionValue) => Inquiry | undefined,
  ) {
    this.analysis = inquiry.analysis;
    this.entry = inquiry.entry;
  }

  /** Where some other object stands in for an instance, which a private member would refuse. */
  private standIn(): Operation | undefined {
    const { graph } = this.analysis;
    // `Child.prototype = new Parent()` goes when the child converts, and the child's instances are real ones.
    const isLinkOfCaller = (operation: Operation): boolean =>
      this.inquiryOf(this.analysis.definerOf(operation)?.value as FunctionValue)?.lineage?.callsParent === true;
    return this.inquiry.instances
      .events('proxied', 'delegated', 'copied', 'escaped')
      .find(({ operation }) => !graph.isQuiet(operation) && !isLinkOfCaller(operation))?.operation;
  }

  private get hasUnbuiltInstances(): boolean {
    const { value } = this.entry;
    const isBuilt = (child: FunctionValue): boolean => {
      const inquiry = this.inquiryOf(child);
      return inquiry ? inquiry.candidate.isDerived || inquiry.lineage?.extends === true : child.fact.isConstructor;
    };
    return (
      !descendantsOf(value).every(isBuilt) ||
      (value.family?.heirs ?? []).some(({ prototypeOf }) => prototypeOf.length === 0)
    );
  }

  /** What the parents' constructors do to an instance before this one's constructor gets to it. */
  private parentsTouch(key: string): boolean {
    const parents = this.entry.value.family?.parents ?? [];
    if (parents.length === 0) return false;
    this.parentEffects ??= effectsOf(this.analysis.solver, parents, this.entry.value);
    const { reads, writes, escape } = this.parentEffects;
    return reads.has(key) || writes.has(key) || escape !== undefined;
  }

  private parentEffects: ReturnType<typeof effectsOf> | undefined;

  /** Its prototype methods only ever run on instances that its constructor has finished with. */
  get isSealed(): boolean {
    const { analysis, entry, inquiry } = this;
    const { solver } = analysis;
    if (analysis.settings.target === 'es2015' || this.hasUnbuiltInstances) return false;
    if (
      inquiry.instances.has('proxied') ||
      inquiry.instances.events('delegated').some(({ operation }) => !analysis.definerOf(operation))
    )
      return false;
    const { prototype } = solver.familyOf(entry.value);
    const ofPrototype = new Uses(analysis, [prototype]);
    if (ofPrototype.has('copied')) return false;
    const { members, existingMethods, selves } = entry.candidate;
    const methods = members.filter(({ fn, isStatic }) => fn !== undefined && !isStatic).map(({ key }) => key);
    const keys = [...methods, ...existingMethods];
    const isBorrowed = (key: string): boolean => ofPrototype.loads(key).some((load) => isTaking(analysis, load));
    if (keys.some((key) => this.parentsTouch(key) || isBorrowed(key))) return false;
    const own = new Set(inquiry.instances.values);
    const isOwn = (value: Value): boolean =>
      own.has(value) || (value.kind === 'object' && value.adopters.includes(prototype));
    return selves.every(({ cell }) => analysis.valuesAt(entry.file, cell).every(isOwn));
  }

  /** The `WeakMap`s and `Symbol`s that can be fields. */
  slots(): number[] {
    const { file, candidate } = this.entry;
    const isShown = this.inquiry.instances.has('copied', 'printed', 'inspected', 'reflected');
    return candidate.slots.flatMap(({ kind, topLevelName }, index) =>
      (kind === 'symbol' && isShown) || this.analysis.isShared(file, topLevelName ?? '') ? [] : [index],
    );
  }

  /** The `_names` that only this class's converted members use, and only on `this`. */
  underscores(kept: ReadonlySet<number>): string[] {
    const { analysis, entry, inquiry } = this;
    const { graph, solver } = analysis;
    const { instances } = inquiry;
    const selves = new Set(
      entry.candidate.selves
        .filter(({ member }) => !kept.has(member ?? -1))
        .map(({ cell }) => graph.cellIn(entry.file, cell)),
    );
    const isDataShown = instances.has(
      'listed',
      'walked',
      'serialised',
      'printed',
      'inspected',
      'reflected',
      'copied',
      'escaped',
      'received',
      'frozen',
    );
    if (instances.loads(ANY).length > 0 || instances.stores(ANY).length > 0) return [];
    const kin = [entry.value, ...descendantsOf(entry.value), ...ancestorsOf(entry.value)].filter(isFunctionValue);
    const prototypes = new Uses(
      analysis,
      kin.map((each) => solver.familyOf(each).prototype),
    );
    const names = new Set(
      instances
        .all()
        .filter((use) => selves.has(graph.a(use)))
        .map((use) => graph.name(use)),
    );
    const hasForeignParent = ancestorsOf(entry.value).some(({ kind }) => kind === 'external');
    return [...names].filter((name) => {
      if (
        !/^_+[^\W\d_]/.test(name) ||
        name.endsWith('__') ||
        analysis.project.files.some(({ survey }) => survey.underscoreStrings.includes(name))
      )
        return false;
      const stores = [...instances.stores(name), ...instances.unresolved(name, Op.Store)];
      const uses = [...stores, ...instances.loads(name), ...instances.unresolved(name, Op.Load)];
      if (
        !uses.every((use) => selves.has(graph.a(use)) && !graph.has(use, Flag.Indirect | Flag.Delete)) ||
        prototypes.loads(name).length > 0
      )
        return false;
      const definitions = prototypes.stores(name);
      const holders = kin.filter((each) => isCopiedToPrototype(analysis, each, name));
      if (definitions.length + holders.length === 0)
        return stores.length > 0 && !isDataShown && !this.parentsTouch(name);
      if (holders.some((each) => each !== entry.value)) return false;
      const members = entry.candidate.members.flatMap((member, index) =>
        member.key === name && !member.isStatic ? [{ ...member, index }] : [],
      );
      const isOwn =
        entry.candidate.form === 'class'
          ? definitions.every(
              (store) =>
                graph.has(store, Flag.Indirect) &&
                graph.file(store) === entry.file &&
                entry.value.family?.prototype.uses.includes(store),
            )
          : members.length > 0 &&
            definitions.every((store) => analysis.definerOf(store) === entry) &&
            members.every(({ index, fn }) => fn !== undefined && !kept.has(index));
      // A library's parent calls hooks such as `_write` by name.
      return isOwn && !hasForeignParent && (stores.length === 0 || members.some(({ kind }) => kind === 'set'));
    });
  }

  /** The stores and saved reads that are part of how this family's closures define their methods. */
  private isDefining(operation: Operation, relatives: readonly Entry[]): boolean {
    const { analysis } = this;
    return relatives.some(({ file, candidate: { closure } }) =>
      closure?.ownFunctions.some(({ site }) => analysis.isWithin(operation, file, site)),
    );
  }

  /** Whether something above or below it in the hierarchy has a say in this key. */
  private isContestedByKin(key: string): boolean {
    const { analysis, entry } = this;
    if (entry.candidate.closure?.object !== undefined || entry.candidate.form === 'factory') return false;
    const below = [entry.value, ...descendantsOf(entry.value)];
    const prototypes = new Uses(
      analysis,
      below.map((each) => analysis.solver.familyOf(each).prototype),
    );
    const isCopiedIn = below.some((each) => isCopiedToPrototype(analysis, each, key));
    return (
      prototypes.stores(key).length > 0 ||
      prototypes.loads(key).length > 0 ||
      isCopiedIn ||
      this.parentsTouch(key) ||
      this.hasUnbuiltInstances
    );
  }

  /**
   * `family` is the factories that build on one another, and `usesSuper` says that their overrides become class
   * methods. Without it, an override is one more store that the original must be ready for.
   */
  rule(closure: CandidateClosure, family: readonly Entry[], usesSuper: boolean): ClosureRuling {
    const { analysis, inquiry } = this;
    const { graph, settings } = analysis;
    const { instances } = inquiry;
    const isOrdered = instances.has('listed', 'walked', 'printed', 'inspected', 'reflected', 'copied', 'serialised');
    const isEnumerated = instances.has(
      'listed',
      'walked',
      'printed',
      'inspected',
      'reflected',
      'copied',
      'escaped',
      'frozen',
    );
    const isPublished = instances.values.some((value) => analysis.published.has(value));
    const standIn = this.standIn();
    const isPickedByKey = instances.loads(ANY).some((load) => isTaking(analysis, load));
    const saved = (load: Operation): boolean =>
      usesSuper &&
      family.some(
        ({ file, candidate }) =>
          file === graph.file(load) && candidate.closure?.saved.some(({ at }) => at === graph.at(load)),
      );
    const refusals: ClosureRuling['refusals'] = [];

    const limitOf = (ownFunction: CandidateOwnFunction): Limit => {
      const { key, kind, usesThis, isSelfContained, follows } = ownFunction;
      const refuse = (why: string, operation?: Operation): Limit => {
        refusals.push({
          ownFunction,
          why,
          site: operation === undefined ? inquiry.here(ownFunction.site.start) : analysis.siteOf(operation),
        });
        return { shape: 'stay', isReplaceable: true };
      };
      const loads = [...instances.loads(key), ...instances.unresolved(key, Op.Load)].filter((load) => !saved(load));
      const taken = loads.find((load) => isTaking(analysis, load));
      const isOwnStore = (store: Operation): boolean => this.isDefining(store, usesSuper ? family : [this.entry]);
      const isTwice = closure.ownFunctions.some(
        (other) =>
          other !== ownFunction &&
          other.key === key &&
          (other.kind === kind || other.kind === 'method' || kind === 'method'),
      );
      const isReplaced =
        isTwice ||
        instances.has('received') ||
        [...instances.stores(key), ...instances.unresolved(key, Op.Store)].some((store) => !isOwnStore(store));
      const isContested = this.isContestedByKin(key);

      if (kind !== 'method') {
        if (ownFunction.isInLiteral) return { shape: 'method', isReplaceable: false };
        const isShown = ownFunction.enumerable && (isOrdered || isPublished || instances.has('escaped'));
        const isHeld =
          isShown ||
          standIn !== undefined ||
          isContested ||
          isTwice ||
          follows === 'mention' ||
          !settings.transforms.includes('accessors');
        return { shape: isHeld ? 'stay' : 'method', isReplaceable: false };
      }
      const construction = inquiry.constructionOf(ownFunction.fn, key);
      if (construction !== undefined) return refuse('may be used with `new` here', construction);
      const isTestedEarly = follows === 'call' && loads.some((load) => !graph.has(load, Flag.Called));
      const isSavedFirst = !usesSuper && closure.saved.some((each) => each.key === key);
      const isLate = follows === 'mention' || isTwice || isTestedEarly || isSavedFirst;
      const mustBeOwn = isEnumerated || isReplaced || isContested || isLate;
      const foreign = taken ?? standIn;
      if (isSelfContained && usesThis && !mustBeOwn) return { shape: 'method', isReplaceable: isPublished };
      if (usesThis && foreign !== undefined)
        return refuse('uses its own `this`, and may get another one here', foreign);
      const isField = mustBeOwn || foreign !== undefined || isPublished || isPickedByKey;
      const isPlaced = isLate || (follows === 'call' && isReplaced) || settings.target === 'es2015';
      const shape: Shape = !isField ? 'method' : isPlaced ? 'inline' : 'field';
      return { shape, isReplaceable: isReplaced || isPublished || isContested || instances.has('escaped') };
    };
    return { limits: closure.ownFunctions.map(limitOf), isOrdered, refusals };
  }
}
