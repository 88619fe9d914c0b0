import type { CandidateClosure, CandidateOwnFunction, Variable } from '../../patterns/candidate';
import { type Range, covers } from '../../source/ast';
import { append, firstFrom, remember } from '../../source/collections';
import { type Evidence, type Sink, NONE, evidenceOf } from '../evidence';
import type { Entry } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import {
  type Event,
  type FunctionValue,
  type Value,
  ancestorsOf,
  descendantsOf,
  isFunctionValue,
} from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';
import type { OwnFunctionSummary, PrivacySummary, UnderscoreSummary } from '../summary';
import { type Effects, effectsOf } from './effects';
import type { Parentage } from './lineage';
import { mayGetFromOutside } from './mixins';
import { Members, constructions } from './members';
import type { Subject } from './subject';
import { isCopiedToPrototype, isTaking, prototypesOf } from './uses';

const SHOWS_KEYS: Event[] = ['listed', 'walked', 'printed', 'inspected', 'reflected', 'copied'];

/** What stands in the way of making a class's state private. Where its instances escape, every answer is unknown. */
export class Privacy {
  private parentEffects: Effects | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly parentageOf: (entry: Entry | undefined) => Parentage | undefined,
  ) {}

  private answer(sinks: readonly Sink[]): Evidence {
    return this.subject.witness.answer(this.subject.instances, sinks);
  }

  private noted(...events: Event[]): Evidence {
    const { witness, instances } = this.subject;
    return this.answer(witness.notes(instances.notes(...events).slice(0, 1)));
  }

  private used(operations: readonly Operation[], more: readonly Sink[] = []): Evidence {
    const { witness, instances } = this.subject;
    return this.answer([...witness.uses(instances, operations.slice(0, 1)), ...more]);
  }

  /** Where a template or another language names a key. */
  private mentionsOf(key: string): Sink[] {
    const { analysis, witness } = this.subject;
    const [found] = analysis.mentionsOf(key);
    return found ? [witness.at({ file: found.path, at: found.words.get(key) ?? 0 }, key)] : [];
  }

  /** `Object.setPrototypeOf(Child.prototype, new Parent())` below `class Child extends Parent`, as an earlier run leaves it. */
  private relinksDerived(operation: Operation): boolean {
    const { analysis, entry } = this.subject;
    const { graph, variables } = analysis;
    const target = graph.is(operation, Op.Call) ? graph.argument(operation, 0) : graph.a(operation);
    const isDerived = (value: Value): boolean =>
      value.kind === 'prototype' &&
      value.of !== entry.value &&
      analysis.entryOf(value.of)?.candidate.isDerived === true;
    const targets = variables.valuesIn(target);
    return targets.length > 0 && targets.every(isDerived);
  }

  /** Where some other object stands in for an instance, which a private member would refuse. */
  private standIn(): Evidence {
    const { analysis, instances, witness } = this.subject;
    // `Child.prototype = new Parent()` goes when the child converts, and the child's instances are real ones.
    const isLinkOfCaller = (operation: Operation): boolean =>
      this.parentageOf(analysis.definerOf(operation))?.callsParent === true || this.relinksDerived(operation);
    const notes = instances
      .notes('proxied', 'delegated', 'copied')
      .filter(({ operation }) => !isLinkOfCaller(operation));
    return this.answer(witness.notes(notes.slice(0, 1)));
  }

  private get hasUnbuiltInstances(): boolean {
    const { analysis, entry } = this.subject;
    const isBuilt = (child: FunctionValue): boolean => {
      const other = analysis.entryOf(child);
      if (other?.candidate.blankAt !== undefined) return false;
      return other ? other.candidate.isDerived || this.parentageOf(other)?.extends === true : child.fact.isConstructor;
    };
    const derivedObjects = entry.value.family?.derivedObjects ?? [];
    if (entry.candidate.blankAt !== undefined) return true;
    return (
      !descendantsOf(entry.value).every(isBuilt) || derivedObjects.some(({ prototypeOf }) => prototypeOf.length === 0)
    );
  }

  /** What the parents' constructors do to an instance before this one's constructor gets to it. */
  private parentsTouch(key: string, isOverriding = false): boolean {
    const { analysis, entry } = this.subject;
    const parents = entry.value.family?.parents ?? [];
    if (parents.length === 0) return false;
    const { reads, writes, escape, kept } = (this.parentEffects ??= effectsOf(analysis, parents, entry.value));
    return reads.has(key) || (writes.has(key) && !isOverriding) || (escape ?? kept) !== undefined;
  }

  private unsealed(): Evidence {
    const { analysis, entry, candidate, instances, prototype, witness } = this.subject;
    const { members, existingMethods, selves } = candidate;
    const keys = [
      ...members.flatMap(({ fn, isStatic, key }) => (fn !== undefined && !isStatic ? [key] : [])),
      ...(existingMethods ?? []),
    ];
    const own = new Set(instances.values);
    const isOwn = (value: Value): boolean =>
      own.has(value) ||
      (value.kind === 'object' && value.adopters.some((adopter) => prototype.values.includes(adopter)));
    const isOdd =
      this.hasUnbuiltInstances ||
      keys.some((key) => this.parentsTouch(key)) ||
      !selves.every(({ variable }) => analysis.valuesAt(entry.file, variable).every(isOwn));
    const isBorrowing = (load: Operation): boolean => isTaking(analysis, load);
    const notes = [
      ...instances.notes('proxied', 'delegated', 'copied').filter(({ operation }) => !analysis.definerOf(operation)),
      ...prototype.notes('copied'),
    ];
    return this.answer([
      ...(isOdd ? [witness.at(witness.definition)] : []),
      ...witness.notes(notes.slice(0, 1)),
      ...witness.uses(
        instances,
        keys.flatMap((key) => instances.loads(key).filter(isBorrowing)),
      ),
      ...witness.uses(
        prototype,
        [...keys, ANY].flatMap((key) => prototype.loads(key).filter(isBorrowing)),
      ),
    ]);
  }

  /** The `WeakMap`s and `Symbol`s that can be fields. */
  private slots(): number[] {
    const { analysis, entry, candidate, instances } = this.subject;
    const isShown = instances.has('copied', 'printed', 'inspected', 'reflected');
    return candidate.slots.flatMap(({ kind, topLevelName }, index) =>
      (kind === 'symbol' && isShown) || analysis.isShared(entry.file, topLevelName ?? '') ? [] : [index],
    );
  }

  /** Whether a `_name` is data that only this class keeps, or a method that only this class has. */
  private isOwnName(name: string): boolean {
    const { analysis, entry, candidate, instances, prototype } = this.subject;
    const { graph } = analysis;
    const ancestors = ancestorsOf(entry.value);
    const kin = [entry.value, ...descendantsOf(entry.value), ...ancestors].filter(isFunctionValue);
    const prototypes = prototypesOf(analysis, kin);
    if (prototypes.loads(name).length > 0) return false;
    const [stores, definitions] = [instances.stores(name), prototypes.stores(name)];
    const holders = kin.filter((each) => isCopiedToPrototype(analysis, each, name));
    if (definitions.length + holders.length === 0) {
      const isShown = instances.has(...SHOWS_KEYS, 'serialised', 'received', 'frozen');
      return stores.length > 0 && !isShown && !this.parentsTouch(name);
    }
    const members = candidate.members.filter(({ key, isStatic }) => key === name && !isStatic);
    const isOwn =
      candidate.form === 'class'
        ? definitions.every(
            (store) =>
              graph.has(store, Flag.Indirect) &&
              graph.file(store) === entry.file &&
              prototype.stores(name).includes(store),
          )
        : members.length > 0 &&
          definitions.every((store) => analysis.definerOf(store) === entry) &&
          members.every(({ fn }) => fn !== undefined);
    // A library's parent calls hooks such as `_write` by name.
    const isHook = ancestors.some(({ kind }) => kind === 'external');
    const isAssigned = stores.length > 0 && !members.some(({ kind }) => kind === 'set');
    return isOwn && !isHook && !isAssigned && holders.every((each) => each === entry.value);
  }

  private underscores(): UnderscoreSummary[] {
    const { analysis, entry, candidate, instances, witness } = this.subject;
    const { graph } = analysis;
    const selves = new Map(
      candidate.selves.map(({ variable, member }) => [graph.variableIn(entry.file, variable), member]),
    );
    const names = new Set(instances.all().flatMap((use) => (selves.has(graph.a(use)) ? [graph.name(use)] : [])));
    const computed = [...instances.loads(ANY), ...instances.stores(ANY)];
    const isQuoted = (name: string): boolean =>
      analysis.project.files.some(({ survey }) => survey.underscoreStrings.includes(name));
    return [...names]
      .filter((name) => /^_+[^\W\d_]/.test(name) && !name.endsWith('__'))
      .map((name) => {
        const uses = [...instances.stores(name), ...instances.loads(name)];
        const others = uses.filter((use) => !selves.has(graph.a(use)) || graph.has(use, Flag.Indirect | Flag.Delete));
        const isShared = isQuoted(name) || !this.isOwnName(name);
        const more = [...this.mentionsOf(name), ...(isShared ? [witness.at(witness.definition, name)] : [])];
        const defining = candidate.members.flatMap(({ key, isStatic }, index) =>
          key === name && !isStatic ? [index] : [],
        );
        const members = [...uses.flatMap((use) => selves.get(graph.a(use)) ?? []), ...defining];
        return { name, reached: this.used([...others, ...computed], more), members };
      });
  }

  /** Copying from these objects may set a key. `Object.assign(this, fields)` sets only those that `fields` was given. */
  private mayBring(source: Variable, key: string): boolean {
    const { variables } = this.subject.analysis;
    const lacksIt = ({ kind, escape, table, notes, uses }: Value): boolean =>
      kind === 'object' &&
      !escape &&
      !table.stored.has(key) &&
      table.sources.length === 0 &&
      !notes.some(({ event }) => event === 'received') &&
      !uses.some((use) => [key, ANY, '__proto__'].includes(this.subject.analysis.graph.name(use)));
    return variables.isEmpty(source) || variables.isSaturated(source) || !variables.valuesIn(source).every(lacksIt);
  }

  /** Whether something above or below it in the hierarchy has a say in this key. */
  private isContested({ key, copy }: CandidateOwnFunction, usesSuper: boolean): boolean {
    const { analysis, entry, candidate } = this.subject;
    if (candidate.closure?.object !== undefined || candidate.form === 'factory') return false;
    const below = [entry.value, ...descendantsOf(entry.value)];
    const prototypes = prototypesOf(analysis, below);
    // What is copied to an instance shows on its prototype too, and the function's own literal is no rival.
    const literals = copy ? analysis.valuesAt(entry.file, copy.literal) : [];
    return (
      prototypes.stores(key).length + prototypes.loads(key).length > 0 ||
      below.some((each) => isCopiedToPrototype(analysis, each, key, literals)) ||
      mayGetFromOutside(analysis, prototypes, key) ||
      this.parentsTouch(key, usesSuper) ||
      this.hasUnbuiltInstances
    );
  }

  /** `family` is the factories or constructors whose overrides become class methods. Any other override is one more store. */
  private ownFunctions(closure: CandidateClosure, family: readonly Entry[]): OwnFunctionSummary[] {
    const { analysis, entry, candidate, instances, witness } = this.subject;
    const { graph } = analysis;
    const usesSuper = family.length > 0;
    const isSaved = (load: Operation): boolean =>
      family.some(
        ({ file, candidate: other }) =>
          file === graph.file(load) && other.closure?.saved.some(({ at }) => at === graph.at(load)),
      );
    const definers = usesSuper ? family : [entry];
    const isDefining = (store: Operation): boolean =>
      definers.some(
        ({ file, candidate: other }) => file === graph.file(store) && isSite(other.closure, graph.at(store)),
      );
    const byKey = new Map<string, CandidateOwnFunction[]>();
    for (const own of closure.ownFunctions) append(byKey, own.key, own);
    const [standIn, listed] = [this.standIn(), this.noted(...SHOWS_KEYS, 'frozen', 'relinked')];
    const serialised = this.noted(...SHOWS_KEYS, 'serialised', 'relinked');
    // What looked like the parent call runs something else, which would come after the members of a class.
    const followsMixin = candidate.parentCall !== undefined && this.parentageOf(entry)?.callsParent === false;
    const summarise = (own: CandidateOwnFunction): OwnFunctionSummary => {
      const { key, kind, site, copy } = own;
      const received = instances
        .notes('received')
        .filter(({ source }) => this.mayBring(source, key))
        .filter(({ operation }) => !copy || !analysis.isWithin(operation, entry.file, copy.range));
      const isCopiedPlainly = copy?.copier === undefined || new Members(this.subject).isCopiedFaithfully(copy);
      const follows = own.follows ?? (followsMixin ? 'call' : undefined);
      const loads = instances.loads(key).filter((load) => !isSaved(load));
      const stores = instances.stores(key).filter((store) => !isDefining(store));
      const isTwice = (byKey.get(key) ?? []).some(
        (other) => other !== own && (other.kind === kind || other.kind === 'method' || kind === 'method'),
      );
      const above = { start: candidate.initRange?.start ?? 0, end: site.start };
      const isWrittenFirst = [...stores, ...received.map(({ operation }) => operation)].some((write) =>
        analysis.isWithin(write, entry.file, above),
      );
      const isTestedEarly = follows === 'call' && loads.some((load) => !graph.has(load, Flag.Called));
      const isOnThis = (load: Operation): boolean =>
        graph.a(load) === graph.variableIn(graph.file(load), graph.owner(load).self);
      const isUsedEarly = follows === 'call' && (stores.length > 0 || loads.some(isOnThis));
      const isSavedFirst = !usesSuper && closure.saved.some((each) => each.key === key);
      const isLate = follows === 'mention' || isTwice;
      const fn = analysis.heap.functionAt(entry.file, own.fn);
      return {
        key,
        kind,
        follows,
        enumerable: own.enumerable,
        usesOwnThis: own.usesThis,
        isSelfContained: own.isSelfContained,
        isInLiteral: own.isInLiteral,
        unknownCopier: isCopiedPlainly ? undefined : witness.at(this.subject.here(copy.range.start)),
        isLate: kind === 'method' ? isLate || isTestedEarly || isSavedFirst || isWrittenFirst : isLate || isUsedEarly,
        isContested: this.isContested(own, usesSuper),
        constructed: evidenceOf(constructions(analysis, fn, key, witness), witness.extentOf(fn)),
        detached: this.used(
          [...loads, ...instances.loads(ANY)].filter((load) => isTaking(analysis, load)),
          this.mentionsOf(key),
        ),
        standIn,
        replaced: this.used(stores, [
          ...witness.notes(received.slice(0, 1)),
          ...(isTwice ? [witness.at(this.subject.here(site.start))] : []),
        ]),
        listed: kind === 'method' ? listed : serialised,
      };
    };
    return closure.ownFunctions.map(summarise);
  }

  /** The constructors above and below this one that put functions on `this`, if one of them overrides another's. */
  private overriders(): Entry[] {
    const { analysis, entry } = this.subject;
    const { target, transforms } = analysis.settings;
    if (target === 'es2015' || !transforms.includes('private-fields')) return [entry];
    const parentOf = (each: Entry): Entry | undefined => {
      const { parents: [parent, other] = [], callsParent } = this.parentageOf(each) ?? {};
      return parent && !other && callsParent ? analysis.entryOf(parent) : undefined;
    };
    const lineOf = (each: Entry): Set<Entry> => {
      const line = new Set([each]);
      for (const next of line) line.add(parentOf(next) ?? next);
      return line;
    };
    const keysOf = ({ candidate }: Entry): string[] => candidate.closure?.ownFunctions.map(({ key }) => key) ?? [];
    const root = [...lineOf(entry)].findLast((each) => keysOf(each).length > 0) ?? entry;
    const kin = [root.value, ...descendantsOf(root.value)]
      .flatMap((value) => analysis.entryOf(value) ?? [])
      .filter((each) => each.candidate.form === 'constructor' && keysOf(each).length > 0 && lineOf(each).has(root));
    const overrides = (each: Entry): boolean =>
      [...lineOf(each)].slice(1).some((above) => keysOf(above).some((key) => keysOf(each).includes(key)));
    return kin.includes(entry) && kin.includes(root) && kin.some(overrides) ? kin : [entry];
  }

  /** `builders` is the factories that build on the same object. */
  summary(builders: readonly Entry[]): PrivacySummary {
    const { analysis, candidate } = this.subject;
    const factories = candidate.form === 'constructor' && candidate.closure ? this.overriders() : builders;
    const { closure, wrapperRange, slots } = candidate;
    const { privateUnderscore } = analysis.settings;
    const mayHavePrivates = wrapperRange !== undefined || slots.length > 0 || privateUnderscore;
    return {
      ownFunctions: closure ? this.ownFunctions(closure, []) : [],
      ownFunctionsWithSuper: closure && factories.length > 1 ? this.ownFunctions(closure, factories) : [],
      factories: factories.map(({ id }) => id),
      ordered: closure ? this.noted(...SHOWS_KEYS, 'serialised') : NONE,
      unsealed: mayHavePrivates ? this.unsealed() : this.answer([]),
      slots: slots.length > 0 ? this.slots() : [],
      underscores: privateUnderscore ? this.underscores() : [],
    };
  }
}

const sortedSites = new WeakMap<CandidateClosure, Range[]>();

/** The position is in code that puts one of a closure's own functions on its object. */
function isSite(closure: CandidateClosure | undefined, at: number): boolean {
  if (!closure) return false;
  const sites = remember(sortedSites, closure, () =>
    closure.ownFunctions.map(({ site }) => site).sort((a, b) => a.start - b.start || a.end - b.end),
  );
  const site = sites[firstFrom(sites, at + 1, ({ start }) => start) - 1];
  return site !== undefined && covers(site, at);
}
