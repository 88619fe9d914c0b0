import type { Step } from '../../source/lines';
import { Flag, Op } from '../record/facts';
import { type Via, isBack, operationOf } from './variables';
import type { Operation } from './graph';
import type { Heap } from './heap';
import type { Arrival, Note } from './values';

export interface Move {
  operation: Operation;
  kind: Step['kind'];
}

function kindOf({ graph }: Heap, way: Via): Step['kind'] {
  const operation = operationOf(way);
  switch (graph.op(operation)) {
    case Op.Load:
      return isBack(way) ? 'named' : graph.isComputed(operation) ? 'picked' : 'read';
    case Op.Name:
      return 'named';
    case Op.Store:
      return 'stored';
    case Op.Call:
      return !isBack(way) ? 'passed' : graph.has(operation, Flag.New) ? 'made' : 'returned';
    case Op.Import:
      return 'imported';
    case Op.Function:
    case Op.Object:
    case Op.Namespace:
      return 'defined';
    default:
      return graph.has(operation, Flag.Returned) ? 'returned' : 'assigned';
  }
}

/** The moves that brought a value to a variable, the first one first. */
export function movesTo(heap: Heap, arrival: Arrival): Move[] {
  const moves: Move[] = [];
  for (let at = arrival; at;) {
    const { from, way } = heap.variables.stepOf(at);
    if (way) moves.push({ operation: operationOf(way), kind: kindOf(heap, way) });
    at = from;
  }
  return moves.reverse();
}

/** The moves of the value itself, and then those of each thing that carries it. */
export function movesOf(heap: Heap, note: Note): Move[] {
  let moves = movesTo(heap, note.arrival);
  for (let outer = note.outer; outer; outer = outer.outer)
    moves = moves.concat(movesTo(heap, outer.arrival).filter(({ kind }) => kind !== 'defined'));
  return moves;
}
