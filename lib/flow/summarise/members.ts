import { modelOf } from '../../libraries';
import { constructsMember } from '../../libraries/constructed-members';
import { type Kind, isReadOnlyOn, kindMadeBy } from '../../libraries/platform';
import type { CandidateMember } from '../../patterns/candidate';
import { isCapitalised } from '../../source/ast';
import { type Evidence, type Sink, NONE, evidenceOf, LISTS_EARLY, LOOKS_EARLY } from '../evidence';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Value, ancestorsOf, holds, isFunctionValue } from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';
import { HelperCalls } from './helper-calls';
import { overridesData } from './made';
import { mayHave, mayMixIn } from './mixins';
import type { Subject } from './subject';
import { Uses, prototypesOf } from './uses';
import { Witness } from './witness';

/** The class has a parent in a library that calls what its instances have under this key with `new`. */
export const isMadeByParent = (kind: FunctionValue, key: string): boolean =>
  ancestorsOf(kind).some((parent) => parent.kind === 'external' && constructsMember(parent.path, key));

/** Where a function is used with `new`, or is otherwise taken for a constructor. */
export function constructions(analysis: Analysis, fn: FunctionValue, key: string, witness: Witness): Sink[] {
  const { graph } = analysis;
  const isConstructing = (use: Operation): boolean =>
    graph.is(use, Op.Call)
      ? graph.has(use, Flag.New)
      : graph.is(use, Op.Test) || graph.is(use, Op.Link) || graph.name(use) === 'prototype';
  // A function without a name has nothing in common with a call without one, such as `super()`.
  const mayBeJoined = key !== '' && fn.escape !== undefined && (fn.fact.thisAt !== undefined || isCapitalised(key));
  const loose = mayBeJoined ? analysis.looseUses(key).filter((use) => graph.is(use, Op.Call)) : [];
  const operations = [...fn.uses.filter(isConstructing), ...loose];
  const notes = fn.notes.filter(({ event }) => event === 'constructed' || event === 'applied');
  if (operations.length + notes.length === 0) return [];
  return [...witness.uses(new Uses(analysis, [fn]), operations), ...witness.notes(notes)];
}

/** The loads of a name from nothing but functions. Where other things arrive too, it is their property that is meant. */
function loadsFromFunctions({ graph, variables }: Analysis, fn: FunctionValue, name: string): Operation[] {
  return fn.uses.filter(
    (use) =>
      graph.name(use) === name && graph.is(use, Op.Load) && variables.valuesIn(graph.a(use)).every(isFunctionValue),
  );
}

/** Where a function's text is read. */
export function quotations(analysis: Analysis, fn: FunctionValue, witness: Witness): Sink[] {
  const { graph, variables } = analysis;
  const loads = loadsFromFunctions(analysis, fn, 'toString').filter(() => !holds(fn.table, 'toString'));
  const notes = fn.notes.filter(({ event, operation }) => {
    if (event !== 'quoted') return false;
    return variables.valuesIn(graph.argument(operation, 0) || graph.receiver(operation)).every(isFunctionValue);
  });
  return loads.length + notes.length === 0
    ? []
    : [...witness.uses(new Uses(analysis, [fn]), loads), ...witness.notes(notes)];
}

/** The member is defined without regard to a parent's setter or lock: by the class, or by a link helper before. */
const isDefinedOutright = ({ kind, mayBeDefined }: CandidateMember): boolean =>
  kind === 'method' || (kind === 'data' && mayBeDefined);

/** What the project does with each member of one candidate. */
export class Members {
  private readonly ancestors;
  /** What the platform calls the ancestors that are its own, such as `stream.Writable`. */
  private readonly platformKinds: Kind[];
  private readonly statics: Uses;
  private readonly inherited: Uses;

  constructor(private readonly subject: Subject) {
    const ancestors = ancestorsOf(subject.entry.value);
    this.ancestors = ancestors.filter(isFunctionValue);
    this.platformKinds = ancestors.flatMap((each) => (each.kind === 'external' && kindMadeBy(each.path)) || []);
    this.inherited = prototypesOf(subject.analysis, this.ancestors);
    this.statics = subject.statics;
  }

  witnessFor({ at }: CandidateMember): Witness {
    return new Witness(this.subject.analysis, this.subject.here(at));
  }

  private functionOf({ fn, kind }: CandidateMember): FunctionValue | undefined {
    const { analysis, entry } = this.subject;
    return fn === undefined || kind !== 'method' ? undefined : analysis.heap.functionAt(entry.file, fn);
  }

  /** It calls another of the class's methods on its `this`, which a new object would not have. */
  private callsSibling({ file, fact }: FunctionValue): boolean {
    const { analysis, entry } = this.subject;
    const { graph, heap } = analysis;
    const { table } = heap.familyOf(entry.value).prototype;
    const self = graph.variableIn(file, fact.self);
    const onSelf = graph.operationsOf(file, fact).filter((operation) => graph.a(operation) === self);
    const own = new Set(onSelf.filter((operation) => graph.is(operation, Op.Store)).map((store) => graph.name(store)));
    return onSelf.some((load) => graph.isCalled(load) && holds(table, graph.name(load)) && !own.has(graph.name(load)));
  }

  identity(member: CandidateMember): Evidence {
    const { analysis } = this.subject;
    const fn = this.functionOf(member);
    if (!fn) return NONE;
    const witness = this.witnessFor(member);
    const made = constructions(analysis, fn, member.key, witness);
    const named = witness.uses(
      new Uses(analysis, [fn]),
      loadsFromFunctions(analysis, fn, 'name'),
      'may have its `name` read here',
    );
    const mayBeNested =
      /^[A-Z][a-z]/.test(member.key) &&
      fn.fact.thisAt !== undefined &&
      fn.fact.returnsAt === undefined &&
      this.statics.has('published') &&
      !fn.uses.some((use) => analysis.graph.is(use, Op.Call)) &&
      !this.callsSibling(fn);
    // Methods are not followed through `this[key]`.
    const isConstructed = (load: Operation): boolean =>
      [...analysis.solver.waitingOn(analysis.graph.b(load))].some(
        (use) => analysis.graph.is(use, Op.Call) && analysis.graph.has(use, Flag.New),
      );
    const picks =
      /^[A-Z][a-z]/.test(member.key) && !member.isStatic ? this.subject.instances.loads(ANY).filter(isConstructed) : [];
    return evidenceOf(
      [
        ...(isMadeByParent(this.subject.entry.value, member.key)
          ? [witness.at(witness.definition, 'is called with `new` by its parent')]
          : []),
        ...made.map((found) => ({ ...found, what: 'may be used as a constructor here' })),
        ...picks.slice(0, 1).map((load) => witness.at(analysis.siteOf(load), 'may be used as a constructor here')),
        ...named,
        ...(mayBeNested ? [witness.at(witness.definition, 'is published, and is named like a constructor')] : []),
      ],
      witness.extentOf(fn),
    );
  }

  quoted(member: CandidateMember): Evidence {
    const fn = this.functionOf(member);
    return fn
      ? evidenceOf(quotations(this.subject.analysis, fn, this.witnessFor(member)), this.subject.witness.extentOf(fn))
      : NONE;
  }

  rival(member: CandidateMember): Evidence {
    const { key, isStatic, at, earlierUse, mixins } = member;
    const { analysis, entry, witness, prototype, halfLoaded } = this.subject;
    if (mixins.some((variable) => mayMixIn(analysis, entry.file, variable, key)))
      return evidenceOf([witness.at(this.subject.here(at))], NONE);
    const patch = halfLoaded.patchOf(member);
    if (patch !== undefined) return evidenceOf([witness.at(analysis.siteOf(patch))], NONE);
    const look = halfLoaded.lookFor(member, this.overrides(member));
    if (look !== undefined) return evidenceOf([witness.at(analysis.siteOf(look), LOOKS_EARLY)], NONE);
    if (!earlierUse) return NONE;
    const { graph, variables } = analysis;
    const holder = isStatic ? this.statics : prototype;
    const mayRunFirst = (operation: Operation): boolean =>
      analysis.definerOf(operation) !== entry &&
      (graph.file(operation) === entry.file
        ? graph.at(operation) < at || (graph.owner(operation).isHoisted && earlierUse === 'passed')
        : earlierUse === 'passed');
    // A helper that writes to the prototype runs when it is given it. The top of another file runs before or after this one.
    const isLater = (operation: Operation): boolean =>
      graph.file(operation) === entry.file
        ? graph.at(operation) > at && graph.owner(operation).start <= at
        : graph.ownerIndex(operation) === 0 &&
          ![entry.file, graph.file(operation)].every((file) => analysis.loading.isInCycle(file));
    const helpers = new HelperCalls(analysis, holder.values, isLater);
    const isHandedLater = (store: Operation): boolean => {
      const moves = isStatic ? [] : (witness.movesTo(holder, store) ?? []);
      const read = moves.find(({ operation }) => graph.name(operation) === 'prototype');
      return !helpers.mayRunInTime(store, graph.a(store)) || (read !== undefined && isLater(read.operation));
    };
    const mayBring = (sources: number): boolean =>
      variables.isEmpty(sources) || variables.some(sources, (value) => mayHave(value, key));
    const mayCopy = (operation: Operation, source: number): boolean =>
      mayBring(source) && helpers.sourcesOf(operation, source).some(mayBring);
    // `target[key] = source[key]` brings only what its source has.
    const mayWrite = (store: Operation): boolean => {
      const source = graph.sourceOfCopy(store);
      return !graph.hasOpaqueKey(store) && (!source || mayCopy(store, source));
    };
    const isListing = (call: Operation): boolean =>
      /^(getOwnProperty(Names|Descriptors)|ownKeys)$/.test(graph.name(call));
    const listings = holder
      .notes('reflected')
      .filter(({ operation }) => isListing(operation) && mayRunFirst(operation))
      .filter(({ operation }) => helpers.mayRunInTime(operation, graph.argument(operation, 0)));
    const notes = holder
      .notes('received', 'frozen', ...(isStatic ? [] : (['exposed', 'handed'] as const)))
      .filter(({ source, operation }) => mayRunFirst(operation) && mayCopy(operation, source));
    return evidenceOf(
      [
        ...witness.uses(
          holder,
          holder.stores(key).filter((store) => mayRunFirst(store) && mayWrite(store) && !isHandedLater(store)),
        ),
        ...witness.notes(notes),
        ...witness.notes(listings, LISTS_EARLY),
      ],
      witness.escape(holder),
    );
  }

  private prototypesWith(key: string): Value[] {
    return this.inherited.values.filter(({ table }) => holds(table, key));
  }

  overrides({ key, isStatic }: CandidateMember): boolean {
    return !isStatic && this.prototypesWith(key).length > 0;
  }

  meetsAccessor(member: CandidateMember): boolean {
    const { key, isStatic } = member;
    const { analysis } = this.subject;
    const isAccessor = (other: CandidateMember): boolean =>
      other.key === key && !other.isStatic && (other.kind === 'get' || other.kind === 'set');
    const definesAccessor = (store: Operation): boolean =>
      analysis.graph.name(store) === key && analysis.graph.isAccessor(store);
    return (
      !isStatic &&
      isDefinedOutright(member) &&
      (this.ancestors.some((value) => analysis.entryOf(value)?.candidate.members.some(isAccessor)) ||
        this.platformKinds.some((each) => isReadOnlyOn(each, key)) ||
        (this.prototypesWith(key).length > 0 && this.inherited.stores(key).some(definesAccessor)))
    );
  }

  lock(member: CandidateMember): Evidence {
    const { key, isStatic } = member;
    if (isStatic || !isDefinedOutright(member)) return NONE;
    const { analysis, witness } = this.subject;
    const { graph } = analysis;
    const { inherited } = this;
    const holders = this.prototypesWith(key);
    if (holders.length === 0) return NONE;
    const isLocking = (store: Operation): boolean => graph.name(store) === key && graph.has(store, Flag.ReadOnly);
    return evidenceOf(
      [
        ...witness.uses(inherited, inherited.stores(key).filter(isLocking)),
        ...witness.notes(new Uses(analysis, holders).notes('frozen')),
      ],
      witness.escape(inherited),
    );
  }

  isCopiedFaithfully(member: CandidateMember | Pick<CandidateMember, 'copier'>): boolean {
    const { copier } = member;
    if (copier === undefined) return true;
    const { analysis, entry } = this.subject;
    // Many copiers skip a value that turns out to be `undefined`, so that the parent's shows.
    if ('isLiteral' in member && !member.isLiteral && overridesData(analysis, entry, member)) return false;
    if (analysis.guesses.areIn(entry.file, copier)) return false;
    const values = analysis.valuesAt(entry.file, copier);
    const functions = values.filter(isFunctionValue);
    const isFaithful = ({ fact }: FunctionValue): boolean =>
      fact.copies !== undefined || analysis.surveyOf(entry.file).plainCopies?.includes(copier) === true;
    const isKnown = values.some((value) => {
      const model = value.kind === 'external' && value.spelling && modelOf(value.spelling, analysis.project.versions);
      return model && /^(assigns-|creates)/.test(model.moves ?? '') && !/defaults|merge/.test(value.path);
    });
    return functions.length > 0 && !isKnown ? functions.every(isFaithful) : isKnown;
  }
}
