import type { Variable } from '../../patterns/candidate';
import type { Range } from '../../source/ast';
import { append } from '../../source/collections';
import type { Sink } from '../evidence';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { LIMITS } from '../follow/limits';
import { movesTo } from '../follow/trails';
import { type FunctionValue, type Note, type Value, holds } from '../follow/values';
import { Flag, Op, PRIMITIVE } from '../record/facts';
import { type Handing, handingsIn } from './relays';
import { SilentWrites } from './silent-writes';
import { runningIn } from './running';
import { Uses } from './uses';
import { Witness } from './witness';

const LACKS: Record<Handing['lacks'], string> = {
  missing: 'is handed over here without the object that it is to be called on',
  primitive: 'is called from here on each element, of which one may be `null` or a primitive',
};

/** The value itself, and not something that holds it, goes to code that is not known. */
export const isHandOver = ({ event, outer }: Note): boolean => (event === 'exposed' || event === 'handed') && !outer;

/** The call is also given an instance of the class, and may run its callbacks on that. */
export function givesInstance({ graph, variables }: Analysis, call: Operation, owner: FunctionValue): boolean {
  const isInstance = (value: Value): boolean => 'of' in value && value.of === owner;
  return (
    graph.is(call, Op.Call) &&
    [graph.receiver(call), ...graph.arguments(call)].some((variable) => variables.some(variable, isInstance))
  );
}

/** Finds what sloppy code gets away with only because of values that come from elsewhere. */
export class StrictMode {
  private readonly writes: SilentWrites;
  private handings: Map<Value, Handing[]> | undefined;
  /** For each file, its calls of a function that asks who called it. */
  private askingCalls: Map<number, Operation[]> | undefined;

  constructor(private readonly analysis: Analysis) {
    this.writes = new SilentWrites(analysis);
  }

  private sloppyFunctions(file: number, range: Range): FunctionValue[] {
    const { graph, heap } = this.analysis;
    if (heap.functionAt(file, 0).fact.isStrict) return [];
    return graph
      .functionsWithin(file, range.start, range.end)
      .map((index) => heap.functionAt(file, index))
      .filter(({ fact }) => !fact.isStrict);
  }

  private hasNoReceiver(call: Operation): boolean {
    const { graph } = this.analysis;
    const receiver = graph.localVariable(call, graph.receiver(call));
    return !graph.has(call, Flag.New) && (receiver === 0 || receiver === PRIMITIVE);
  }

  /** A method is of no use without its object, so one that comes to a bare call only with much doubt is not meant there. */
  private isMixedUp(fn: FunctionValue, call: Operation): boolean {
    const { graph, variables } = this.analysis;
    const arrival = fn.isMethod ? variables.find(graph.a(call), (value) => value === fn) : 0;
    return arrival !== 0 && variables.doubtOf(arrival) >= LIMITS.doubt;
  }

  /** It goes into a property of its `this` that it has not set, which would throw on the global object. */
  private needsObject(uses: readonly Operation[]): boolean {
    const { graph, solver } = this.analysis;
    const own = new Set(uses.filter((use) => graph.is(use, Op.Store)).map((store) => graph.name(store)));
    const isEntered = (load: Operation): boolean => !solver.waitingOn(graph.b(load)).next().done;
    return uses.some((use) => graph.is(use, Op.Load) && !own.has(graph.name(use)) && isEntered(use));
  }

  /**
   * A function goes to code that is not known. It is one inside a member that takes its `this` for the instance, or a
   * method that surely goes to a dependency and can do without its object.
   */
  private isHandedBare(fn: FunctionValue, range: Range, note: Note, owner: FunctionValue): boolean {
    const { graph, variables, heap } = this.analysis;
    const { event, operation } = note;
    const givesObject = (call: Operation): boolean => givesInstance(this.analysis, call, owner);
    if (!isHandOver(note) || fn.fact.isConstructor || !graph.is(operation, Op.Call) || givesObject(operation))
      return false;
    // A package that is read may lose the function further in. What counts is the call that hands it to the package.
    const handsOver = (call: Operation): boolean =>
      graph.is(call, Op.Call) &&
      graph.arguments(call).some((variable) => variables.some(variable, (value) => value === fn));
    const isInPackage = this.analysis.project.files[graph.file(operation)]?.isDependency;
    if (isInPackage && runningIn(this.analysis).allIn(fn.file, range).filter(handsOver).some(givesObject)) return false;
    const uses = [...this.analysis.solver.waitingOn(graph.variableIn(fn.file, fn.fact.self))];
    if (fn.fact.start !== range.start)
      return uses.some((use) => holds(heap.familyOf(owner).self.table, graph.name(use)));
    // A helper such as `bind(method, object)` passes it on with an object that is not followed as far.
    const isSure = (variable: Variable): boolean => {
      const found = variables.find(variable, (value) => value === fn);
      if (found === 0 || variables.doubtOf(found) > 0) return false;
      return !movesTo(heap, found).some((move) => move.kind === 'passed' && givesObject(move.operation));
    };
    return event === 'exposed' && graph.arguments(operation).some(isSure) && !this.needsObject(uses);
  }

  /** Calls that give a function in the range no `this`, which sloppy code reads as the global object. */
  callsWithoutThis(owner: FunctionValue, range: Range, witness: Witness): Sink[] {
    const { file } = owner;
    const { analysis } = this;
    const { graph } = analysis;
    return this.sloppyFunctions(file, range).flatMap((fn) => {
      const { thisAt, isConstructor, start } = fn.fact;
      if (thisAt === undefined || analysis.entryOf(fn)?.candidate.guard || (isConstructor && start === range.start))
        return [];
      const calls = fn.uses.filter((use) => graph.is(use, Op.Call));
      // A bound copy travels as the function itself.
      if (calls.some((call) => graph.has(call, Flag.Bound) && !this.hasNoReceiver(call))) return [];
      return [
        ...witness.uses(
          new Uses(analysis, [fn]),
          calls.filter((call) => this.hasNoReceiver(call) && !this.isMixedUp(fn, call)),
          'is called here without one',
        ),
        ...witness.notes(
          fn.notes.filter(({ event }) => event === 'called-bare'),
          'is called from here without one',
        ),
        ...witness.notes(
          fn.notes.filter((note) => this.isHandedBare(fn, range, note, owner)),
          'goes to a function that is not known to give it one',
        ),
        ...((this.handings ??= handingsIn(analysis)).get(fn) ?? [])
          .slice(0, 1)
          .map(({ call, lacks }) => witness.at(analysis.siteOf(call), LACKS[lacks])),
      ];
    });
  }

  private findAskingCalls(): Map<number, Operation[]> {
    const { graph, heap, variables } = this.analysis;
    const found = new Map<number, Operation[]>();
    for (const load of graph.named('caller')) {
      if (!graph.is(load, Op.Load)) continue;
      const asker = heap.functionAt(graph.file(load), graph.ownerIndex(load));
      const isOwn =
        variables.some(graph.a(load), (value) => value === asker) || (load > 0 && graph.name(load - 1) === 'callee');
      for (const call of isOwn ? asker.uses : []) if (graph.is(call, Op.Call)) append(found, graph.file(call), call);
    }
    return found;
  }

  /** Calls in the range of a function that reads its `caller`, which is `null` when that is strict. */
  callerReads(file: number, range: Range, witness: Witness): Sink[] {
    const { analysis } = this;
    const { graph } = analysis;
    return ((this.askingCalls ??= this.findAskingCalls()).get(file) ?? [])
      .filter((call) => analysis.isWithin(call, file, range) && !graph.owner(call).isStrict)
      .map((call) => witness.at(analysis.siteOf(call), graph.name(call)));
  }

  /** Writes in the range that fail silently in sloppy code, and throw in a class. */
  silentWrites(file: number, range: Range, witness: Witness): Sink[] {
    const { graph } = this.analysis;
    const found: Sink[] = [];
    for (const fn of this.sloppyFunctions(file, range)) {
      for (const store of graph.operationsOf(file, fn.fact)) {
        if (
          !graph.is(store, Op.Store) ||
          graph.ownerIndex(store) !== fn.index ||
          graph.has(store, Flag.Indirect | Flag.Quiet)
        )
          continue;
        const why = this.writes.failure(store, fn);
        if (why) found.push(witness.at(this.analysis.siteOf(store), why));
      }
    }
    return found;
  }
}
