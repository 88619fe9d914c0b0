import type { Variable } from '../../patterns/candidate';
import { Flag, NOTHING } from '../record/facts';
import { via } from './variables';
import type { Graph, Operation } from './graph';
import type { Heap } from './heap';
import { DOUBTS } from './limits';
import type { FunctionValue } from './values';

/** What a call passes. After a spread the positions are not known, so every later one gets all of `rest`. */
export class Arguments {
  constructor(
    readonly placed: readonly Variable[],
    readonly rest: Variable = NOTHING,
  ) {}

  static of(graph: Graph, call: Operation): Arguments {
    const variables = graph.arguments(call);
    const rest = graph.has(call, Flag.Spread) ? variables.pop() : NOTHING;
    return new Arguments(variables, rest);
  }

  /** The arguments of `x.call(…)`, `x.apply(…)` or `x.bind(…)` as they stand, for an `x` that is no function. */
  static asWritten(graph: Graph, call: Operation): Arguments {
    const list = graph.writtenList(call);
    return (list ? new Arguments([list]) : Arguments.of(graph, call)).after(graph.receiver(call));
  }

  get count(): number {
    return this.rest ? Infinity : this.placed.length;
  }

  get all(): readonly Variable[] {
    return this.rest ? [...this.placed, this.rest] : this.placed;
  }

  at(index: number): Variable {
    return index < 0 ? NOTHING : (this.placed[index] ?? this.rest);
  }

  from(index: number): Arguments {
    return new Arguments(this.placed.slice(index), this.rest);
  }

  after(first: Variable): Arguments {
    return new Arguments([first, ...this.placed], this.rest);
  }

  /** A variable for each position that is given, where `rest` fills the first `wanted` positions and stands for the others. */
  spreadOver(wanted: number): readonly Variable[] {
    if (!this.rest) return this.placed;
    return Array.from({ length: Math.max(wanted, this.placed.length) + 1 }, (_, index) => this.at(index));
  }
}

/** Gives a function its arguments. Every kind of call comes through here: the code's own, a library's and a timer's. */
export function bindArguments(heap: Heap, callee: FunctionValue, args: Arguments, operation: Operation): void {
  const { variables, graph } = heap;
  const { parameters, typeTests, shapeTests, isImplicit } = callee.fact;
  const rest = graph.variableIn(callee.file, callee.fact.rest);
  const [way, { doubt }] = [via(operation), variables];
  if (callee.file >= graph.ownFiles && !graph.isInDependency(operation))
    for (const variable of args.all) heap.crossings.push({ variable, operation, doubt });
  heap.dormancy.wake(callee.fact);
  heap.loaders.get(callee.fact)?.forEach((load) => load(operation));
  args.spreadOver(parameters.length).forEach((variable, index) => {
    const parameter = graph.variableIn(callee.file, parameters[index] ?? NOTHING);
    if (isImplicit) return variables.connect(variable, parameter || rest, way);
    const tests = ((typeTests >> index) & 1) * DOUBTS.typeTest + ((shapeTests >> index) & 1) * DOUBTS.shapeTest;
    if (graph.isRead(parameter)) variables.connect(variable, parameter, way, doubt + tests);
    variables.connect(variable, rest, way, doubt + DOUBTS.unorderedArgument);
  });
}

export interface Invocation {
  operation: Operation;
  args: Arguments;
  /** The callee's `this`, where that is not known from the class that it belongs to. */
  receiver?: Variable;
  result?: Variable;
}

/** Binds a call's arguments, its `this` and its result. A parameter that is returned as it is comes from this call alone. */
export function invoke(heap: Heap, callee: FunctionValue, { operation, args, receiver, result }: Invocation): void {
  const { variables, graph } = heap;
  const { fact, file } = callee;
  bindArguments(heap, callee, args, operation);
  if (receiver && fact.thisAt !== undefined)
    variables.connect(receiver, graph.variableIn(file, fact.self), via(operation));
  if (!result) return;
  variables.connect(graph.variableIn(file, fact.result), result, via(operation, true));
  for (const index of fact.returnedParameters) variables.connect(args.at(index), result, via(operation, true));
}

/** The same for `new`. The instance of a class that returns another object is followed as both. */
export function construct(heap: Heap, callee: FunctionValue, invocation: Invocation): void {
  const { variables, graph } = heap;
  const { instance, self } = heap.familyOf(callee);
  invoke(heap, callee, invocation);
  variables.add(invocation.result ?? NOTHING, instance, via(invocation.operation, true));
  variables.add(graph.variableIn(callee.file, callee.fact.self), self);
}
