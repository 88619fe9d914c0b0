import { isStandard } from '../../libraries';
import { append } from '../../source/collections';
import { Flag, Op, PRIMITIVE } from '../record/facts';
import { via } from './cells';
import type { Operation } from './graph';
import { type Heap, cause } from './heap';
import { type Solver, isListener } from './solver';
import { UnansweredReads } from './unanswered';
import { type FunctionValue, type Value, isInProject, isPlaceholder } from './values';

export interface Named {
  value: FunctionValue;
  name: string;
}

/** What the solver leaves open: reads that nothing answers, and calls of functions that it does not know. */
export class LooseEnds {
  private readonly heap: Heap;
  private readonly reads: UnansweredReads;
  private readonly namedLoads: Operation[] = [];
  /** The names under which something is stored on an object that is not known. */
  private readonly storedBlindly = new Set<string>();
  private readonly joined = new Set<Operation>();
  private storesSeen = 0;
  private open: Operation[] = [];

  constructor(
    private readonly solver: Solver,
    private readonly constructors: readonly Named[],
  ) {
    this.heap = solver.heap;
    this.reads = new UnansweredReads(this.heap);
    const names = new Set(constructors.map(({ name }) => name));
    const { graph } = solver;
    for (let operation = 0; operation < graph.count; operation++) {
      const isRead =
        graph.is(operation, Op.Name) || (graph.is(operation, Op.Load) && !graph.has(operation, Flag.Repeat));
      if (isRead && names.has(graph.name(operation))) this.namedLoads.push(operation);
      const isStore = graph.is(operation, Op.Store) && graph.b(operation) !== 0;
      if (isStore || graph.is(operation, Op.Call) || graph.is(operation, Op.Copy)) this.open.push(operation);
    }
  }

  answerReads(isNarrowing: boolean): void {
    this.reads.answerAll((name) => this.storedBlindly.has(name), isNarrowing);
  }

  /** A store on what a dependency has made hands the value over. A listener such as `onload` is only called. */
  handOverStores(): void {
    const { graph, cells, externals } = this.heap;
    for (const { store, target, doubt } of this.solver.outwardStores.slice(this.storesSeen)) {
      const name = graph.name(store);
      if (isPlaceholder(target) && graph.b(store)) this.storedBlindly.add(name);
      const isForeign = target === externals.dependency || (target.origin === 'package' && !target.spelling);
      if (isForeign && !isListener(name) && !cells.some(graph.a(store), isInProject))
        this.solver.libraries.expose(graph.b(store), store, doubt);
    }
    this.storesSeen = this.solver.outwardStores.length;
  }

  /** A call that has no callee, and a store that has no target, take their values out of sight. */
  closeOpenEnds(): void {
    const { graph, cells, externals } = this.heap;
    const { libraries } = this.solver;
    const isCallable = (value: Value): boolean => value.kind === 'function' || value.kind === 'external';
    for (const operation of this.open) {
      const subject = graph.a(operation);
      if (graph.is(operation, Op.Call)) {
        if (!libraries.answered[operation] && !cells.some(subject, isCallable))
          libraries.call(operation, externals.unknown);
      } else if (cells.isEmpty(subject) && graph.localCell(operation, subject) !== PRIMITIVE) {
        this.storedBlindly.add(graph.name(operation));
        cells.lose(graph.b(operation), cause('unfollowed', operation));
      }
    }
    this.open = [];
  }

  /** The receiver of a load or a store has no known origin. */
  isLoose(operation: Operation): boolean {
    const { graph, cells, externals } = this.heap;
    const base = graph.a(operation);
    const isVague = (value: Value): boolean =>
      value.kind === 'external' &&
      (value === externals.unknown ||
        value === externals.dependency ||
        value.spelling?.library.isFluent === true ||
        (value.origin === 'global' && value.depth > 0 && !isStandard(value.path.split('.')[0] ?? '')));
    return cells.isEmpty(base) || cells.some(base, isVague);
  }

  /** A read or a variable that has nothing of the project's may be of a lost constructor by that name. */
  joinByName(): void {
    const { graph, cells, externals } = this.heap;
    const lost = new Map<string, FunctionValue[]>();
    for (const { value, name } of this.constructors) if (value.loss && !isStandard(name)) append(lost, name, value);
    for (const load of this.namedLoads) {
      const namesakes = lost.get(graph.name(load));
      if (!namesakes) continue;
      const isVariable = graph.is(load, Op.Name);
      const result = isVariable ? graph.a(load) : graph.b(load);
      const isOpen =
        cells.some(result, isPlaceholder) ||
        (isVariable ? cells.isEmpty(result) : graph.has(load, Flag.Free) || this.isLoose(load));
      // What a full cell has let through says nothing of what it has turned away.
      const isKnown =
        cells.some(result, isInProject) && !cells.some(result, (value) => value === externals.unknown && isVariable);
      if (
        !this.joined.has(load) &&
        (!isOpen || isKnown || cells.some(result, (value) => namesakes.some((each) => each === value)))
      )
        continue;
      this.joined.add(load);
      for (const value of namesakes) cells.add(result, value, via(load, true));
    }
  }
}
