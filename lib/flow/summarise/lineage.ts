import { methodOf, modelOf } from '../../libraries';
import type { CandidateLink, CandidateSuperUse, Variable } from '../../patterns/candidate';
import type { LinkTraits } from '../../patterns/model';
import type { Range } from '../../source/ast';
import type { Analysis, Entry } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import {
  type External,
  type FunctionValue,
  type Value,
  ancestorsOf,
  isFunctionValue,
  isNamedExternal,
} from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';
import type { Lineage } from '../summary';
import { NO_EARLY_USES, earlyUsesOf } from './early-uses';
import { type Effects, effectsOf, heritageOf } from './effects';
import { pinOf } from './pins';
import { returnsAnother } from './returns';
import { Subject } from './subject';
import { Uses, isCopiedToPrototype, prototypesOf } from './uses';

/** The project's own values, or if there are none the ones from outside. A module's first `exports` is neither. */
function meant(values: readonly Value[]): Value[] {
  const own = values.filter(({ kind }) => kind !== 'external' && kind !== 'object');
  return own.length > 0 ? own : values.filter(isNamedExternal);
}

const isSameSet = (a: readonly Value[], b: readonly Value[]): boolean =>
  a.length > 0 && a.length === b.length && a.every((value) => b.includes(value));

function traitsOf(analysis: Analysis, file: number, link: CandidateLink): LinkTraits | undefined {
  const { creator } = link;
  if ([creator, link.helper].some((each) => each && analysis.guesses.areIn(file, each.variable))) return undefined;
  const isCreator = (value: Value): boolean => {
    if (value.kind === 'function')
      return value.fact.creates && (!creator?.takesMembers || value.fact.parameters.length > 1);
    const model =
      value.kind === 'external' && value.spelling ? modelOf(value.spelling, analysis.project.versions) : undefined;
    return model?.moves === 'creates' && (!creator?.takesMembers || model.does.length > 1);
  };
  const creators = creator && meant(analysis.valuesAt(file, creator.variable));
  if (creators && (creators.length === 0 || !creators.every(isCreator))) return undefined;
  if (!link.helper) return link.traits;
  const found = meant(analysis.valuesAt(file, link.helper.variable)).map((value) =>
    value.kind === 'function'
      ? value.fact.link
      : value.kind === 'external' && value.spelling
        ? modelOf(value.spelling, analysis.project.versions)?.link
        : undefined,
  );
  const { childIndex, takesMembers, usesResult } = link.helper;
  const isAgreed = found.every(
    (traits) =>
      traits?.childIndex === childIndex &&
      (traits.takesMembers || !takesMembers) &&
      (traits.givesPrototype || !usesResult),
  );
  const traits = isAgreed ? (found.find((each) => each?.replaces) ?? found[0]) : undefined;
  return traits && link.traits.statics === 'linked' ? { ...traits, statics: 'linked' } : traits;
}

/** A helper's names for overridden methods, such as `Shape_draw`, that code reads where `super` cannot stand for them. */
function promotedNames({ candidate: { system, members }, instances }: Subject): LinkTraits['extras'] {
  const { by, name: prefix } = system?.overridden ?? {};
  return (by === 'prefix' ? members : [])
    .filter(({ key, isStatic }) => !isStatic && instances.loads(prefix + key).length > 0)
    .map(({ key }) => ({ name: prefix + key, onPrototype: true, isPrototype: true, key }));
}

const isPinned = (analysis: Analysis, { file }: Entry, { arrows }: CandidateSuperUse): boolean =>
  arrows.some((index) => pinOf(analysis, analysis.heap.functionAt(file, index)));

/** In a class that has `extends` already, the uses that name its parent just as that does. */
export function supersOfDerived({ analysis, entry }: Subject, uses: readonly CandidateSuperUse[]): Range[] {
  return uses.filter((use) => use.home === undefined && !isPinned(analysis, entry, use)).map(({ head }) => head);
}

/** Works out the lineage of one candidate. */
export class Parentage {
  readonly traits: LinkTraits | undefined;
  readonly parents: (FunctionValue | External)[];
  readonly heritage: Lineage['heritage'];
  readonly callsParent: boolean;
  readonly extends: boolean;
  readonly keepsInstance: boolean;
  /** The parent was found by a guess at an import, so nothing may rest on what its code does. */
  private readonly isGuessed: boolean;
  private parentStores: number[] | undefined;
  private parentEffects: Effects | undefined;

  private readonly analysis: Analysis;
  private readonly entry: Entry;

  constructor(
    private readonly subject: Subject,
    readonly link: CandidateLink,
  ) {
    const { analysis, entry } = subject;
    const { file, candidate } = entry;
    this.analysis = analysis;
    this.entry = entry;
    const traits = traitsOf(analysis, file, link);
    const promoted = promotedNames(subject);
    this.traits = traits && promoted.length > 0 ? { ...traits, extras: [...traits.extras, ...promoted] } : traits;
    this.parents = this.othersAt(link.parent).filter((value) => value.kind === 'function' || value.kind === 'external');
    this.isGuessed = analysis.guesses.areIn(file, link.parent);
    const [first] = this.isGuessed ? [] : this.parents;
    this.heritage = !first ? 'foreign' : first.kind === 'function' ? 'project' : heritageOf(first);
    const home = candidate.parentCall?.home;
    const isImplicit = candidate.form === 'library' && !candidate.initRange;
    this.callsParent =
      isImplicit ||
      (candidate.parentCall !== undefined &&
        (home === undefined || (this.isParent(home, false) && !this.missesParent)));
    this.keepsInstance = link.via === 'instance' && !this.isInstanceHarmless();
    this.extends = this.callsParent || (!this.keepsInstance && (this.repeatsParent || this.isCallHarmless()));
  }

  /** In `Parent.prototype.constructor.call(this)`, the parent has lost its `constructor`, so something else is run. */
  private get missesParent(): boolean {
    const { analysis, entry } = this;
    const { graph, variables } = analysis;
    const { head } = entry.candidate.parentCall ?? {};
    const hasLost = (parent: Value): boolean => {
      const { replacesPrototype, restoresConstructor, members = [] } = analysis.entryOf(parent)?.candidate ?? {};
      return replacesPrototype === true && !restoresConstructor && !members.some(({ key }) => key === 'constructor');
    };
    if (!head || !this.parents.some(hasLost)) return false;
    const isRead = (use: Operation): boolean =>
      graph.name(use) === 'constructor' && analysis.isWithin(use, entry.file, head);
    const isParent = (value: Value): boolean => this.parents.some((parent) => parent === value);
    // A link helper may give the parent's prototype its `constructor` back.
    const isRestored = (): boolean =>
      graph.named('constructor').some((use) => graph.is(use, Op.Store) && variables.some(graph.b(use), isParent));
    return graph.operationsOf(entry.file, entry.value.fact).some(isRead) && !isRestored();
  }

  /** Parent and child are both `function () { this.initialize.apply(this, arguments); }`, and have that method. */
  private get repeatsParent(): boolean {
    const { value: own } = this.entry;
    const { forwardsTo: key } = own.fact;
    if (key === undefined || this.parents.length !== 1 || this.isGuessed) return false;
    const ancestors = ancestorsOf(own);
    const first = ancestors.find((each) => each.kind !== 'function' || !each.fact.isImplicit);
    const isPlain = ancestors.every((each) => this.analysis.entryOf(each)?.candidate.form !== 'library');
    const hasMethod = prototypesOf(this.analysis, [own, ...ancestors]).stores(key).length > 0;
    return isPlain && hasMethod && first?.kind === 'function' && first.fact.forwardsTo === key;
  }

  /** A name may join `Library.View` to the project's `View` that extends it, but nothing is its own parent. */
  private othersAt(variable: Variable): Value[] {
    const { file, value: own } = this.entry;
    return meant(
      this.analysis.valuesAt(file, variable).filter((value) => value !== own && value !== own.family?.prototype),
    );
  }

  private get effects(): Effects {
    return (this.parentEffects ??= effectsOf(this.analysis, this.isGuessed ? [] : this.parents, this.entry.value));
  }

  private isParent(variable: Variable, ofPrototype: boolean): boolean {
    const { heap } = this.analysis;
    const prototypeOf = (parent: FunctionValue | External): Value =>
      parent.kind === 'function'
        ? heap.familyOf(parent).prototype
        : (heap.externals.below(parent, 'prototype') ?? parent);
    return isSameSet(this.othersAt(variable), ofPrototype ? this.parents.map(prototypeOf) : this.parents);
  }

  supers(uses: readonly CandidateSuperUse[], isStatic: boolean): Range[] {
    return uses.filter((use) => this.meansSuper(use, isStatic)).map(({ head }) => head);
  }

  private meansSuper(use: CandidateSuperUse, isStatic: boolean): boolean {
    const { home, isPlain } = use;
    if (!isPlain) return true;
    if (!isStatic && this.subject.made?.hides(use.key)) return false;
    if (isPinned(this.analysis, this.entry, use)) return false;
    const isReachable = isStatic ? this.extends : !this.keepsInstance && !this.isParentRebuilt;
    return isReachable && (home === undefined || this.isParent(home, !isStatic));
  }

  /** `Parent.prototype` may come to be another object than the one that `super` looks in. */
  private get isParentRebuilt(): boolean {
    const { analysis } = this;
    this.parentStores ??= new Uses(analysis, this.parents.filter(isFunctionValue)).stores('prototype');
    const isHelpers = (store: Operation): boolean => this.subject.made?.isInHelper(store) === true;
    return this.parentStores.some(
      (store) => analysis.graph.name(store) === 'prototype' && !analysis.definerOf(store) && !isHelpers(store),
    );
  }

  private get isObserved(): boolean {
    const instances = this.subject.instances;
    return instances.has('listed', 'walked', 'serialised', 'printed', 'inspected', 'reflected', 'copied');
  }

  /** The parent only sets up properties, and the child always sets each of them again before it looks. */
  private isOverwritten(): boolean {
    const { reads, writes, reachesOut } = this.effects;
    if (reachesOut || this.heritage === 'foreign') return false;
    const own = effectsOf(this.analysis, [this.entry.value], this.entry.value);
    const isData = (key: string): boolean => writes.has(key) && reads.has(key);
    return [...writes.keys()].every((key) => own.writes.get(key) === true && !isData(key) && !own.reads.has(key));
  }

  /** Some object inherits from the child without running its constructor, and so sees what the parent left on the prototype. */
  private isReliedOnBelow(): boolean {
    const { analysis, entry } = this;
    const keys = [...this.effects.writes.keys()];
    const line = new Set(keys.length > 0 ? [entry.value] : []);
    for (const value of line) {
      const { children = [], derivedObjects = [] } = value.family ?? {};
      const { writes } = effectsOf(analysis, [value], value);
      if (keys.some((key) => writes.get(key) !== true)) return true;
      if (derivedObjects.some((heir) => heir.kind === 'object' && heir.prototypeOf.length === 0)) return true;
      // A prototype that is an instance has run the constructor itself.
      for (const child of children) if (analysis.entryOf(child)?.candidate.link?.via !== 'instance') line.add(child);
    }
    return false;
  }

  /** Code reads what the parent left on the prototype, there or after it has deleted an instance's own. */
  private showsPrototypeData(): boolean {
    const { graph } = this.analysis;
    const { prototype, instances } = this.subject;
    const isDelete = (store: Operation): boolean => graph.has(store, Flag.Delete);
    const isOnThis = (store: Operation): boolean =>
      graph.a(store) === graph.variableIn(graph.file(store), graph.owner(store).self);
    const deletesAny = instances.stores(ANY).some((store) => isDelete(store) && isOnThis(store));
    return [...this.effects.writes.keys()].some(
      (key) => deletesAny || prototype.loads(key).length > 0 || instances.stores(key).some(isDelete),
    );
  }

  /** `Child.prototype = new Parent()` leaves nothing on the prototype that an instance could see. */
  private isInstanceHarmless(): boolean {
    if (this.link.hasEffects) return false;
    if (this.heritage === 'emitter' || this.heritage === 'stream') return this.callsParent;
    if (this.heritage === 'error') return !this.link.hasArguments;
    const isHidden = this.isOverwritten() && !this.isReliedOnBelow() && !this.showsPrototypeData();
    return (isHidden || this.hasOnlyDefaults()) && (this.callsParent || !this.hasEmitter);
  }

  /** The parent only sets constants, and nothing can tell whether an instance owns them or inherits them. */
  private hasOnlyDefaults(): boolean {
    const { analysis, entry, subject } = this;
    const { writes, reads, reachesOut, isConstant } = this.effects;
    if (this.heritage !== 'project' || this.link.hasArguments || reachesOut || !isConstant || reads.size > 0)
      return false;
    if (subject.instances.escape || this.isObserved || entry.value.family?.children.length) return false;
    const isPlain = (key: string): boolean =>
      subject.prototype.stores(key).length === 0 && !isCopiedToPrototype(analysis, entry.value, key);
    return (
      [...writes.keys()].every(isPlain) && !this.showsPrototypeData() && entry.value.family?.derivedObjects.length === 0
    );
  }

  private get hasEmitter(): boolean {
    const { analysis, entry } = this;
    // A prototype that is `new EventEmitter()` shows its parent only in the link.
    const withParents = (value: Value): readonly Value[] => {
      const { file = 0, candidate } = analysis.entryOf(value) ?? {};
      return [
        value,
        ...(candidate?.link ? analysis.valuesAt(file, candidate.link.parent).filter(isNamedExternal) : []),
      ];
    };
    return [entry.value, ...ancestorsOf(entry.value)]
      .flatMap(withParents)
      .some((value) => value.kind === 'external' && !/^(error|object)$/.test(heritageOf(value)));
  }

  /** A `super()` that was never there would change nothing. */
  private isCallHarmless(): boolean {
    if (this.heritage === 'object') return true;
    if (this.heritage === 'error') return this.tellsError === undefined;
    // An emitter sets itself up on first use, so only its keys come sooner.
    // An instance that is another's prototype would then have the one table of listeners for them all.
    // So has a prototype that is itself given a listener.
    if (this.heritage === 'emitter') {
      const { instances, prototype } = this.subject;
      const isListenedTo = prototype
        .all(Op.Load)
        .some((load) => this.analysis.graph.isCalled(load) && methodOf('emitter', this.analysis.graph.name(load)));
      return !this.isObserved && !instances.has('delegated') && !isListenedTo;
    }
    if (this.heritage !== 'project' || this.effects.reachesOut) return false;
    if (this.parents.some((parent) => parent.kind === 'function' && parent.fact.returnsAt !== undefined)) return false;
    if (
      this.effects.writes.size === 0 &&
      this.effects.reads.size === 0 &&
      this.parents.every((parent) => isFunctionValue(parent) && parent.fact.isEmpty)
    )
      return true;
    // `new Parent()` shows that it runs without arguments.
    return (
      this.link.via === 'instance' &&
      !this.link.hasArguments &&
      (this.isOverwritten() || this.hasOnlyDefaults()) &&
      !this.hasEmitter
    );
  }

  /** Where code could tell a real error: it would find a `stack` that it never set, or asks for the object's tag. */
  private get tellsError(): Operation | undefined {
    const { graph } = this.analysis;
    const instances = this.subject.instances;
    const operations = graph.operationsOf(this.entry.file, this.entry.value.fact);
    const [tagging] = instances.notes('tagged');
    if (tagging) return tagging.operation;
    const captures = operations.filter((operation) => graph.name(operation) === 'captureStackTrace');
    if (instances.stores('stack').length === 0) return captures.length === 0 ? instances.loads('stack')[0] : undefined;
    // Capturing gives it the same hidden `stack`, whatever a fallback for other engines assigns.
    const self = graph.variableIn(this.entry.file, this.entry.value.fact.self);
    const isCaptured =
      captures.some((each) => graph.is(each, Op.Call) && graph.argument(each, 0) === self) &&
      captures.some((each) => graph.has(each, graph.is(each, Op.Call) ? Flag.Always : Flag.Tested));
    return isCaptured ? undefined : instances.notes('listed', 'serialised')[0]?.operation;
  }

  private get returnsObject(): Lineage['returnsObject'] {
    const { analysis, entry } = this;
    const parent = this.parents.filter(isFunctionValue).find((each) => returnsAnother(analysis, each, entry.value));
    return parent && analysis.siteAt(parent.file, parent.fact.returnsAt ?? 0);
  }

  /** A library's root class may be empty, so nothing needs to extend it unless the project tests for it or adds to it. */
  private get isRootIdle(): boolean {
    const { analysis, parents } = this;
    const { graph } = analysis;
    const { parentCall, members } = this.entry.candidate;
    if (parentCall || parents.some((parent) => analysis.entryOf(parent)?.candidate.form === 'library')) return false;
    const homes = new Set(parents.filter(isFunctionValue).map(({ file }) => file));
    const isLooking = (use: Operation): boolean =>
      graph.is(use, Op.Test) ||
      (graph.name(use) === 'prototype' && (!homes.has(graph.file(use)) || graph.ownerIndex(use) === 0));
    return (
      !parents.some(({ uses }) => uses.some(isLooking)) && members.every(({ superUses }) => superUses.length === 0)
    );
  }

  private get parentArity(): number {
    // An emitter's only option, `captureRejections`, is younger than any code that is converted.
    if (this.heritage === 'emitter' || this.heritage === 'object') return 0;
    if (this.isGuessed) return Infinity;
    const arities = this.parents.map((parent) => {
      const isPlain = parent.kind === 'function' && !parent.fact.rest && !parent.fact.isImplicit;
      return isPlain ? parent.fact.parameters.length : Infinity;
    });
    return arities.length > 0 ? Math.max(...arities) : Infinity;
  }

  private extraReads(): Lineage['extraReads'] {
    const { analysis, entry, subject } = this;
    const holders = new Uses(analysis, [entry.value, ...subject.prototype.values, ...subject.instances.values]);
    // The rewrite knows what the library's own way to the overridden method reads.
    const { overridden } = entry.candidate.system ?? {};
    const isUsers = (load: Operation): boolean => !overridden || analysis.graph.owner(load).name !== overridden.name;
    return (this.traits?.extras ?? []).flatMap(({ name }) =>
      [...holders.loads(name), ...holders.loose(name, Op.Load)].filter(isUsers).map((load) => {
        const owner = analysis.entryAround(load);
        const head = owner?.candidate.parentCall?.head;
        const isInCall = owner && head && analysis.isWithin(load, owner.file, head);
        return { name, site: analysis.siteOf(load), within: isInCall ? owner.id : undefined };
      }),
    );
  }

  private get callsParentOtherwise(): boolean {
    const { analysis, entry, parents } = this;
    const { graph, variables } = analysis;
    const self = graph.variableIn(entry.file, entry.value.fact.self);
    const isParent = (variable: Variable): boolean =>
      variables.some(variable, (value) => parents.some((parent) => parent === value));
    // Any function that is run on `this`, or is given it, may be the parent or call it.
    const isCall = (operation: Operation): boolean =>
      graph.is(operation, Op.Call) &&
      !graph.has(operation, Flag.New) &&
      ((graph.has(operation, Flag.Applied) && graph.receiver(operation) === self) ||
        graph.arguments(operation).includes(self) ||
        isParent(graph.a(operation)) ||
        (graph.name(operation) === 'construct' && isParent(graph.argument(operation, 0))));
    return (
      entry.candidate.parentCall !== undefined ||
      graph.operationsOf(entry.file, entry.value.fact).some(isCall) ||
      this.isParentRunOnChild
    );
  }

  /** Some other function, such as a method that the constructor calls, runs the parent on the child's instances. */
  private get isParentRunOnChild(): boolean {
    const { graph, variables } = this.analysis;
    const { values } = this.subject.instances;
    const isOnChild = (call: Operation): boolean =>
      graph.is(call, Op.Call) &&
      !graph.has(call, Flag.New | Flag.Super) &&
      variables.some(graph.receiver(call), (value) => values.includes(value));
    return this.parents.some(({ uses }) => uses.some(isOnChild));
  }

  lineage(): Lineage {
    const { analysis, entry, link, traits, heritage, callsParent, keepsInstance } = this;
    const telling = heritage === 'error' ? this.tellsError : undefined;
    return {
      link,
      traits,
      heritage,
      callsParent,
      callsParentOtherwise: !callsParent && this.callsParentOtherwise,
      repeatsParent: this.extends && !callsParent && this.repeatsParent,
      extends: this.extends,
      keepsInstance,
      isParentRebuilt: this.isParentRebuilt,
      isRootIdle: entry.candidate.form === 'library' && this.isRootIdle,
      tellsError: telling === undefined ? undefined : analysis.siteOf(telling),
      returnsObject: this.returnsObject,
      parentArity: this.parentArity,
      countsArguments: ancestorsOf(entry.value).some((each) => isFunctionValue(each) && each.fact.countsArguments),
      early: callsParent ? earlyUsesOf(this.subject, () => this.effects) : NO_EARLY_USES,
      extraReads: this.extraReads(),
      ancestors: ancestorsOf(entry.value).flatMap((value) => analysis.entryOf(value)?.id ?? []),
    };
  }
}
