import type { Variable } from '../../patterns/candidate';
import { append, item, remember } from '../../source/collections';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import type { FunctionValue, Value } from '../follow/values';
import { Flag, INDEX, Op } from '../record/facts';

/** A variable, with the file that it belongs to. */
export interface Place {
  file: number;
  variable: Variable;
}

export interface Parameter {
  fn: FunctionValue;
  index: number;
}

/** Where a value comes from: a parameter, the operation that computes or spells it, or neither, as for `this`. */
export interface Origin extends Place {
  parameter?: Parameter;
  operation?: Operation;
}

/** How many variables one question looks at. Real code needs a handful. */
const MOST_VARIABLES = 100;
/** A name that is stored in more places than this says little about any one of them. */
const MOST_STORES = 8;

/**
 * Follows a variable backwards to where its values come from. The solver follows only objects and functions, so this is how
 * to learn that a value may be missing, a primitive, or an object of the platform.
 */
export class Definitions {
  /** The operations that give each variable a value, as lists that are linked from the last one back. */
  private readonly last: Int32Array;
  private readonly previous: Int32Array;
  private readonly stores = new Map<Value, Map<string, Operation[]>>();
  private readonly origins = new Map<Variable, Origin[]>();
  private readonly behind = new Map<Operation, Operation[]>();
  private readonly parameters = new Map<number, Map<Variable, [fn: number, index: number]>>();

  constructor(private readonly analysis: Analysis) {
    const { graph } = analysis;
    this.last = new Int32Array(graph.variableCount + 1).fill(-1);
    this.previous = new Int32Array(graph.count);
    for (const op of [Op.Move, Op.Load, Op.Call, Op.Await, Op.Escape])
      for (const operation of graph.all(op)) this.define(graph.b(operation), operation);
    for (const op of [Op.Function, Op.Object, Op.Import])
      for (const operation of graph.all(op)) this.define(graph.a(operation), operation);
  }

  private define(variable: Variable, operation: Operation): void {
    const known = item(this.last, variable);
    // Loads of one name from one variable share their result, so the first stands for all.
    if (!variable || (known >= 0 && this.analysis.graph.is(operation, Op.Load))) return;
    this.previous[operation] = known;
    this.last[variable] = operation;
  }

  private parameterAt({ file, variable }: Place): Parameter | undefined {
    const { graph, heap } = this.analysis;
    const known = remember(this.parameters, file, () => {
      const found = new Map<Variable, [number, number]>();
      item(graph.facts, file).functions.forEach(({ parameters }, fn) =>
        parameters.forEach((each, index) => found.set(graph.variableIn(file, each), [fn, index])),
      );
      return found;
    }).get(variable);
    return known && { fn: heap.functionAt(file, known[0]), index: known[1] };
  }

  /** The stores of the project's that may have put there what a load reads by name. */
  private storesBehind(load: Operation): Operation[] {
    const { graph, variables, heap } = this.analysis;
    if (graph.isComputed(load)) return [];
    const stores = new Set<Operation>();
    for (const value of variables.valuesIn(graph.a(load))) {
      const element = this.elementOf(value, graph.name(load));
      if (element !== undefined && stores.add(element).size > MOST_STORES) return [];
      const relatives =
        'of' in value ? [value, heap.familyOf(value.of).self] : value.kind === 'external' ? [] : [value];
      for (const relative of relatives)
        for (const store of this.storesOn(relative).get(graph.name(load)) ?? [])
          if (stores.add(store).size > MOST_STORES) return [];
    }
    return [...stores];
  }

  /** The store of `context` in `[callback, context]`, for the key `1`. A primitive has no store, and so spoils the count. */
  private elementOf(list: Value, key: string): Operation | undefined {
    const { graph } = this.analysis;
    const stores = /^\d$/.test(key) && list.kind === 'object' ? (this.storesOn(list).get(INDEX) ?? []) : [];
    const isLiteral = stores.every((store) => graph.has(store, Flag.Indirect) && !graph.has(store, Flag.Constant));
    return isLiteral ? stores.toSorted((a, b) => a - b)[Number(key)] : undefined;
  }

  private storesOn(value: Value): Map<string, Operation[]> {
    const { graph } = this.analysis;
    return remember(this.stores, value, () => {
      const byName = new Map<string, Operation[]>();
      for (const use of value.uses) if (graph.is(use, Op.Store)) append(byName, graph.name(use), use);
      return byName;
    });
  }

  /** `{ cache: true }` and `['a', 'b']`, where the store is all that there is of the value. */
  isLiteralPrimitive(operation: Operation): boolean {
    const { graph } = this.analysis;
    return graph.is(operation, Op.Store) && graph.has(operation, Flag.Indirect) && graph.has(operation, Flag.Truthy);
  }

  /** The origins of a variable's values, through variables and the project's own properties. It stops at parameters. */
  originsOf(start: Place): readonly Origin[] {
    return remember(this.origins, start.variable, () => this.search(start));
  }

  private search(start: Place): Origin[] {
    const { graph } = this.analysis;
    const found: Origin[] = [];
    const queue = new Map<Variable, number>([[start.variable, start.file]]);
    for (const [variable, file] of queue) {
      if (!variable) continue;
      const parameter = this.parameterAt({ file, variable });
      const first = queue.size > MOST_VARIABLES ? -1 : (this.last[variable] ?? -1);
      if (parameter || first < 0) found.push(parameter ? { file, variable, parameter } : { file, variable });
      for (let operation = first; operation >= 0; operation = item(this.previous, operation)) {
        const stores = graph.is(operation, Op.Load)
          ? remember(this.behind, operation, () => this.storesBehind(operation))
          : [];
        for (const store of stores)
          if (this.isLiteralPrimitive(store)) found.push({ file, variable, operation: store });
          else queue.set(graph.b(store), graph.file(store));
        if (graph.is(operation, Op.Move)) queue.set(graph.a(operation), file);
        else if (stores.length === 0) found.push({ file, variable, operation });
      }
    }
    return found;
  }

  /** The origins of one of an operation's operands. */
  originsAt(operation: Operation, variable: Variable): readonly Origin[] {
    return this.originsOf({ file: this.analysis.graph.file(operation), variable });
  }
}

const byAnalysis = new WeakMap<Analysis, Definitions>();

export const definitionsIn = (analysis: Analysis): Definitions =>
  remember(byAnalysis, analysis, () => new Definitions(analysis));
