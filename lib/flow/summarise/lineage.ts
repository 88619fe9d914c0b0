import type { Lineage } from '../../hazards/hazard';
import type { CandidateLink, CandidateSuperUse, Cell } from '../../patterns/candidate';
import type { LinkTraits } from '../../patterns/model';
import type { Analysis, Entry } from '../follow/analysis';
import { type Effects, effectsOf, heritageOf } from './effects';
import { Flag } from '../record/facts';
import { knownLink } from '../follow/library-calls';
import {
  type External,
  type FunctionValue,
  type Value,
  ancestorsOf,
  descendantsOf,
  isFunctionValue,
} from '../follow/values';
import { Uses, instancesOf } from './uses';

/** The project's own values, or if there are none the ones from outside. A module's first `exports` is neither. */
function meant(values: readonly Value[]): Value[] {
  const own = values.filter(({ kind }) => kind !== 'external' && kind !== 'object');
  return own.length > 0 ? own : values.filter((value) => value.kind === 'external' && value.origin !== 'guess');
}

const isSameSet = (a: readonly Value[], b: readonly Value[]): boolean =>
  a.length > 0 && a.length === b.length && a.every((value) => b.includes(value));

function traitsOf(analysis: Analysis, file: number, link: CandidateLink): LinkTraits | undefined {
  if (!link.helper) return link.traits;
  const found = meant(analysis.valuesAt(file, link.helper.cell)).map((value) =>
    value.kind === 'function' ? value.fact.link : value.kind === 'external' ? knownLink(value.path) : undefined,
  );
  const isAgreed = found.every((traits) => traits?.childIndex === link.helper?.childIndex);
  const traits = isAgreed ? (found.find((each) => each?.replaces) ?? found[0]) : undefined;
  return traits && link.traits.statics === 'linked' ? { ...traits, statics: 'linked' } : traits;
}

/** How a candidate is tied to its parent, and how much of that `extends` and `super` can say. */
export class Heredity implements Lineage {
  readonly traits: LinkTraits | undefined;
  readonly parents: (FunctionValue | External)[];
  readonly heritage: Lineage['heritage'];
  readonly callsParent: boolean;
  readonly extends: boolean;
  readonly keepsInstance: boolean;
  private parentStores: number[] | undefined;
  private parentEffects: Effects | undefined;

  constructor(
    private readonly analysis: Analysis,
    private readonly entry: Entry,
    readonly link: CandidateLink,
  ) {
    const { file, candidate } = entry;
    this.traits = traitsOf(analysis, file, link);
    this.parents = meant(analysis.valuesAt(file, link.parent)).filter(
      (value) => value.kind === 'function' || value.kind === 'external',
    );
    const [first] = this.parents;
    this.heritage = !first ? 'foreign' : first.kind === 'function' ? 'project' : heritageOf(first);
    const home = candidate.parentCall?.home;
    const isImplicit = candidate.form === 'library' && !candidate.initRange;
    this.callsParent =
      isImplicit || (candidate.parentCall !== undefined && (home === undefined || this.isParent(home, false)));
    this.keepsInstance = link.via === 'instance' && !this.isInstanceHarmless();
    this.extends = this.callsParent || (!this.keepsInstance && this.isCallHarmless());
  }

  get effects(): Effects {
    return (this.parentEffects ??= effectsOf(this.analysis.solver, this.parents, this.entry.value));
  }

  private isParent(cell: Cell, ofPrototype: boolean): boolean {
    const { solver } = this.analysis;
    const prototypeOf = (parent: FunctionValue | External): Value =>
      parent.kind === 'function'
        ? solver.familyOf(parent).prototype
        : solver.external(`${parent.path}.prototype`, parent.origin);
    return isSameSet(
      meant(this.analysis.valuesAt(this.entry.file, cell)),
      ofPrototype ? this.parents.map(prototypeOf) : this.parents,
    );
  }

  meansSuper({ home, isPlain }: CandidateSuperUse, isStatic: boolean): boolean {
    if (!isPlain) return true;
    const isReachable = isStatic ? this.extends : !this.keepsInstance && !this.isParentRebuilt;
    return isReachable && (home === undefined || this.isParent(home, !isStatic));
  }

  /** `Parent.prototype` may come to be another object than the one that `super` looks in. */
  get isParentRebuilt(): boolean {
    const { analysis } = this;
    this.parentStores ??= new Uses(analysis, this.parents.filter(isFunctionValue)).stores('prototype');
    return this.parentStores.some((store) => analysis.graph.name(store) === 'prototype' && !analysis.definerOf(store));
  }

  private get isObserved(): boolean {
    const instances = new Uses(this.analysis, instancesOf(this.analysis, this.entry.value));
    return instances.has('listed', 'walked', 'serialised', 'printed', 'inspected', 'reflected', 'copied');
  }

  /** The parent only sets up properties, and the child always sets each of them again before it looks. */
  private isOverwritten(): boolean {
    const { reads, writes, reachesOut } = this.effects;
    if (reachesOut || this.heritage === 'foreign') return false;
    const own = effectsOf(this.analysis.solver, [this.entry.value], this.entry.value);
    const isData = (key: string): boolean => writes.has(key) && reads.has(key);
    return [...writes.keys()].every((key) => own.writes.get(key) === true && !isData(key) && !own.reads.has(key));
  }

  /** `Child.prototype = new Parent()` leaves nothing on the prototype that an instance could see. */
  private isInstanceHarmless(): boolean {
    if (this.link.hasEffects) return false;
    if (this.heritage === 'emitter' || this.heritage === 'stream') return this.callsParent;
    if (this.heritage === 'error') return !this.link.hasArguments;
    return this.isOverwritten() && (this.callsParent || !this.hasEmitter);
  }

  private get hasEmitter(): boolean {
    return ancestorsOf(this.entry.value).some(
      (value) => value.kind === 'external' && !/^(error|object)$/.test(heritageOf(value)),
    );
  }

  /** A `super()` that was never there would change nothing. */
  private isCallHarmless(): boolean {
    if (this.heritage === 'object') return true;
    if (this.heritage === 'error') return !this.readsStack;
    // An emitter sets itself up on first use, so only its keys come sooner.
    if (this.heritage === 'emitter') return !this.isObserved;
    if (this.heritage !== 'project' || this.effects.reachesOut) return false;
    if (this.parents.some((parent) => parent.kind === 'function' && parent.fact.returnsAt !== undefined)) return false;
    if (
      this.effects.writes.size === 0 &&
      this.effects.reads.size === 0 &&
      this.parents.every((parent) => isFunctionValue(parent) && parent.fact.isEmpty)
    )
      return true;
    // `new Parent()` shows that it runs without arguments.
    return this.link.via === 'instance' && !this.link.hasArguments && this.isOverwritten() && !this.hasEmitter;
  }

  /** The code could tell a real error: it would find a `stack` that it never set, or asks for the object's tag. */
  get readsStack(): boolean {
    const { graph } = this.analysis;
    const instances = new Uses(this.analysis, instancesOf(this.analysis, this.entry.value));
    const operations = [...graph.operationsOf(this.entry.file, this.entry.value.fact)];
    if (instances.has('tagged')) return true;
    if (instances.stores('stack').length > 0) return instances.has('listed', 'serialised');
    return (
      instances.loads('stack').length > 0 &&
      !operations.some((operation) => graph.name(operation) === 'captureStackTrace')
    );
  }

  get returnsObject(): Lineage['returnsObject'] {
    const parent = this.parents.filter(isFunctionValue).find(({ fact }) => fact.returnsAt !== undefined);
    return parent && this.analysis.siteAt(parent.file, parent.fact.returnsAt ?? 0);
  }

  /** Why a write above the parent call cannot move below it. */
  obstacleTo(key: string, rebinds: boolean): ReturnType<Lineage['obstacleTo']> {
    const { reads, writes, escape } = this.effects;
    const { analysis, entry } = this;
    const siteOf = (operation: number | undefined): ReturnType<Analysis['siteOf']> | undefined =>
      operation === undefined ? undefined : analysis.siteOf(operation);
    // Binding a method once more changes nothing.
    const read = reads.get(key);
    const isRebound = rebinds && read !== undefined && analysis.graph.has(read, Flag.Bound);
    if (reads.has(key) && !isRebound) return { why: 'reads it', site: siteOf(reads.get(key)) };
    if (escape) return { why: 'lets other code at the object', site: siteOf(escape.operation) };
    if (writes.get(key) === false) return { why: 'sometimes overwrites it', site: undefined };
    const prototypes = [entry.value, ...ancestorsOf(entry.value)]
      .filter(isFunctionValue)
      .map((each) => analysis.solver.familyOf(each).prototype);
    const setter = new Uses(analysis, prototypes).stores(key).find((store) => analysis.graph.isAccessor(store));
    const hasAccessor = (value: FunctionValue | External): boolean =>
      analysis
        .entryOf(value)
        ?.candidate.members.some((member) => member.key === key && /^[gs]et$/.test(member.kind)) === true;
    if (
      setter !== undefined ||
      [entry.value, ...ancestorsOf(entry.value), ...descendantsOf(entry.value)].some(hasAccessor)
    )
      return { why: 'has a setter for it', site: siteOf(setter) };
    const shown = new Uses(
      analysis,
      [entry.value, ...descendantsOf(entry.value)].map((each) => analysis.solver.familyOf(each).instance),
    )
      .events('listed', 'walked', 'serialised', 'printed')
      .find(({ operation }) => analysis.graph.showsOrder(operation));
    const isReordered = shown && [...writes.keys()].some((other) => other !== key);
    return isReordered
      ? { why: 'would put its own keys first, and their order shows', site: siteOf(shown.operation) }
      : undefined;
  }
}
