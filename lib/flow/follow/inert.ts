import type { Variable } from '../../patterns/candidate';
import { ANY, EXPORTS, Flag, INDEX, Op } from '../record/facts';
import type { Graph, Operation } from './graph';

/**
 * Marks with 1 each variable from which no value can get to a use, such as `found` in `found = found[key]; return found ===
 * wanted`. A value that such a variable turns away has not escaped.
 */
export function inertVariables(graph: Graph): Uint8Array {
  const inert = new Uint8Array(graph.variableCount + 1).fill(1);
  // The operations that feed each variable, as linked lists.
  const [first, next] = [new Int32Array(graph.variableCount + 1).fill(-1), new Int32Array(graph.count)];
  const used: Variable[] = [];
  const use = (variable: Variable): void => {
    if (inert[variable]) used.push(variable);
    inert[variable] = 0;
  };
  for (let operation = 0; operation < graph.count; operation++) {
    const op = graph.op(operation);
    const b = graph.b(operation);
    if (op === Op.Move || (op === Op.Load && b && graph.isComputed(operation))) {
      next[operation] = first[b] as number;
      first[b] = operation;
    } else use(graph.a(operation));
    if (op === Op.Store || op === Op.Copy || op === Op.Link) use(b);
    if (op !== Op.Call) continue;
    use(graph.receiver(operation));
    use(graph.writtenList(operation));
    for (let index = graph.argumentCount(operation) - 1; index >= 0; index--) use(graph.argument(operation, index));
  }
  graph.facts.forEach(({ functions }, file) => {
    use(graph.variableIn(file, EXPORTS));
    for (const { result } of functions) use(graph.variableIn(file, result));
    for (const { parameters, rest, isImplicit } of functions)
      if (isImplicit) for (const variable of [...parameters, rest]) use(graph.variableIn(file, variable));
  });
  for (let variable = used.pop(); variable !== undefined; variable = used.pop())
    for (let operation = first[variable] as number; operation >= 0; operation = next[operation] as number)
      use(graph.a(operation));
  return inert;
}

/** Reading these has effects of its own in the analysis. */
const ALWAYS_ANSWERED = [ANY, INDEX, 'prototype', '__proto__'];

/**
 * Marks with 1 each load that must be given its values. One that is only tested or calculated with, as in `point.x * 2`,
 * needs none, unless the summaries ask for it. Nor does one whose result an earlier load computes.
 */
export function loadsToAnswer(graph: Graph): Uint8Array {
  const loads = graph.all(Op.Load);
  const isAsked = new Uint8Array(graph.variableCount + 1);
  for (const load of loads) if (graph.has(load, Flag.Quiet | Flag.Free)) isAsked[graph.b(load)] = 1;
  const marks = new Uint8Array(graph.count);
  const mark = (load: Operation): number => (marks[load] = graph.has(load, Flag.Repeat) ? 0 : 1);
  for (const load of loads) if (graph.isRead(graph.b(load)) || isAsked[graph.b(load)]) mark(load);
  for (const name of ALWAYS_ANSWERED) for (const load of graph.named(name)) if (graph.is(load, Op.Load)) mark(load);
  return marks;
}
