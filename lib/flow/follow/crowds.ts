import type { Cell } from '../../patterns/candidate';
import { remember } from '../../source/collections';
import { Flag, Op } from '../record/facts';
import { type Via, isBack, operationOf } from './cells';
import type { Operation } from './graph';
import { cause } from './heap';
import type { Solver } from './solver';

const MOST_STEPS = 3;

interface Walk {
  operation: Operation;
  ways: Via[];
}

/**
 * A helper that many classes call, such as `destroy(this)`, has a full parameter. If it goes through that parameter
 * with `for…in`, it does so for the instances that were turned away too, and this notes it on them.
 */
export function noteWalksInCrowds(solver: Solver): void {
  const { heap, graph } = solver;
  const { cells } = heap;
  const find = (cell: Cell, ways: Via[]): Walk | null => {
    for (const operation of cell <= graph.cellCount ? solver.waitingOn(cell) : [])
      if (graph.is(operation, Op.Enumerate) && !graph.has(operation, Flag.Own)) return { operation, ways };
    let found: Walk | null = null;
    cells.forEachEdge(cell, (to, way) => {
      const isDownwards = way !== 0 && !isBack(way) && [Op.Call, Op.Move].includes(graph.op(operationOf(way)));
      if (isDownwards && ways.length < MOST_STEPS) found ??= find(to, [...ways, way]);
    });
    return found;
  };
  const walks = new Map<Cell, Walk | null>();
  for (const { cell, arrival } of heap.refusals) {
    const walk = remember(walks, cell, () => find(cell, []));
    const value = cells.valueOf(arrival);
    if (!walk || value.notes.some(({ operation }) => operation === walk.operation)) continue;
    const last = walk.ways.reduce((from, way) => cells.extend(value, way, from), arrival);
    value.notes.push(cause('walked', walk.operation, last));
  }
}
