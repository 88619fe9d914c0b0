import { append, item } from '../../source/collections';
import { components, postOrder } from './cycles';
import { Op } from '../record/facts';
import type { Operation } from './graph';
import type { Solver } from './solver';
import { type FunctionValue, isFunctionValue } from './values';

/** What the order in which modules load means for classes, which unlike functions do not exist before their turn. */
export class Loading {
  private readonly cyclic = new Set<number>();
  /** Where a function may be used before its ES module has run. */
  readonly usedTooSoon = new Map<FunctionValue, Operation>();

  constructor(
    private readonly solver: Solver,
    entries: ReadonlySet<number>,
  ) {
    const all = solver.imports.map((list) => list.map(({ file }) => file));
    const numbers = components(all);
    all.forEach((targets, file) => {
      if (targets.some((target) => numbers[target] === numbers[file])) this.cyclic.add(file);
    });
    const statics = solver.imports.map((list) => list.filter(({ isStatic }) => isStatic).map(({ file }) => file));
    const rings = new Map<number, number[]>();
    const staticNumbers = components(statics);
    staticNumbers.forEach((number, file) => append(rings, number, file));
    const doors = new Set(entries);
    all.forEach((targets, file) =>
      targets.forEach((target) => staticNumbers[target] !== staticNumbers[file] && doors.add(target)),
    );
    const inside = statics.map((targets, file) =>
      targets.filter((target) => staticNumbers[target] === staticNumbers[file]),
    );
    for (const ring of rings.values()) {
      if (ring.length < 2) continue;
      const entered = ring.filter((file) => doors.has(file));
      this.checkRing(
        ring,
        (entered.length > 0 ? entered : ring).map((door) => postOrder(inside, [door])),
      );
    }
  }

  isInCycle(file: number): boolean {
    return this.cyclic.has(file);
  }

  private checkRing(ring: number[], orders: number[][]): void {
    const turns = orders.map((order) => new Map(order.map((file, turn) => [file, turn])));
    for (const file of ring) {
      for (const [value, operation] of this.usedOnLoad(file)) {
        const isSooner = turns.some((turn) => (turn.get(value.file) ?? -1) > (turn.get(file) ?? Infinity));
        if (isSooner && !this.usedTooSoon.has(value)) this.usedTooSoon.set(value, operation);
      }
    }
  }

  /** The constructors that a file's top-level code uses, itself or through the functions that it calls. */
  private usedOnLoad(file: number): Map<FunctionValue, Operation> {
    const { graph, cells } = this.solver.heap;
    const used = new Map<FunctionValue, Operation>();
    const running = new Set([this.solver.heap.functionAt(file, 0)]);
    for (const fn of running) {
      for (const operation of graph.operationsOf(fn.file, fn.fact)) {
        if (graph.ownerIndex(operation) !== fn.index || graph.isQuiet(operation)) continue;
        const isCall = graph.is(operation, Op.Call);
        const touched = [
          graph.a(operation),
          ...(isCall ? graph.arguments(operation) : graph.is(operation, Op.Link) ? [graph.b(operation)] : []),
        ];
        for (const value of touched.flatMap((cell) => cells.valuesIn(cell)).filter(isFunctionValue)) {
          if (value.fact.isConstructor && !used.has(value)) used.set(value, operation);
        }
        if (isCall) for (const callee of cells.valuesIn(item(touched, 0)).filter(isFunctionValue)) running.add(callee);
      }
    }
    return used;
  }
}
