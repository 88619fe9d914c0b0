import { isStandardMethod, methodOf } from '../../libraries';
import { type Range, covers } from '../../source/ast';
import { append, firstFrom, item, remember } from '../../source/collections';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { DEFERS } from '../follow/loading';
import { type FunctionValue, type Value, isFunctionValue } from '../follow/values';
import { Flag, LISTENERS, Op } from '../record/facts';

/** A search through the call graph. Each function that it came to is kept with the operation that ran it. */
export type Entered = Map<FunctionValue, Operation>;

const NO_OPERATIONS: readonly Operation[] = [];
const NO_FUNCTIONS: readonly FunctionValue[] = [];

/** The call graph: what runs before some code has finished, through every file. */
export class Running {
  private readonly byPosition = new Map<number, Operation[]>();
  private readonly owned = new Map<FunctionValue, Operation[]>();
  private readonly callees = new Map<Operation, FunctionValue[]>();
  private readonly run = new Map<FunctionValue, FunctionValue[]>();
  private readonly accessors = new Map<string, Operation[]>();

  constructor(private readonly analysis: Analysis) {
    const { graph } = analysis;
    for (const store of graph.all(Op.Store))
      if (graph.isAccessor(store)) append(this.accessors, graph.name(store), store);
  }

  /** The operations that run when a statement does, which leaves out the functions that it only creates. */
  operationsIn(file: number, range: Range): Operation[] {
    const { graph } = this.analysis;
    const isOwn = (operation: Operation): boolean =>
      graph.ownerIndex(operation) === 0 || !covers(range, graph.owner(operation).start);
    return this.allIn(file, range).filter(isOwn);
  }

  /** The operations in a range of text, in the order in which they were recorded. */
  allIn(file: number, range: Range): Operation[] {
    const { graph } = this.analysis;
    const at = (operation: Operation): number => graph.at(operation);
    const sorted = remember(this.byPosition, file, () =>
      graph.operationsOf(file, item(item(graph.facts, file).functions, 0)).sort((a, b) => at(a) - at(b)),
    );
    return sorted.slice(firstFrom(sorted, range.start, at), firstFrom(sorted, range.end, at)).sort((a, b) => a - b);
  }

  /** A function's operations, without those of the functions inside it. */
  operationsOf(fn: FunctionValue): Operation[] {
    const { graph } = this.analysis;
    return remember(this.owned, fn, () =>
      graph.operationsOf(fn.file, fn.fact).filter((operation) => graph.ownerIndex(operation) === fn.index),
    );
  }

  ownerOf(operation: Operation): FunctionValue {
    const { graph, heap } = this.analysis;
    return heap.functionAt(graph.file(operation), graph.ownerIndex(operation));
  }

  /** The stores that define a getter or a setter of this name. */
  accessorsNamed(name: string): readonly Operation[] {
    return this.accessors.get(name) ?? NO_OPERATIONS;
  }

  /** The function that such a store defines. A getter is stored as its result, and a setter is adopted by its object. */
  accessorOf(store: Operation): FunctionValue[] {
    const { graph, heap } = this.analysis;
    const file = graph.file(store);
    return remember(this.callees, -1 - store, () => {
      const isAdoption = (each: Operation): boolean =>
        graph.is(each, Op.Adopt) && graph.file(each) === file && graph.at(each) === graph.at(store);
      const adoption = graph.named(graph.name(store)).findLast(isAdoption);
      const index = graph.has(store, Flag.Getter)
        ? item(graph.facts, file).functions.findIndex(({ result }) => graph.variableIn(file, result) === graph.b(store))
        : adoption === undefined
          ? 0
          : graph.extra(adoption);
      return index > 0 ? [heap.functionAt(file, index)] : [];
    });
  }

  /** The callee keeps its callbacks for later. */
  defers(call: Operation): boolean {
    const { graph, variables } = this.analysis;
    return DEFERS.test(graph.name(call)) && !variables.some(graph.a(call), isFunctionValue);
  }

  /** The project's functions that a library may call before it returns. */
  callbacksOf(call: Operation): FunctionValue[] {
    const { graph, variables } = this.analysis;
    if (this.defers(call)) return [];
    const listeners = ({ table }: Value): number[] =>
      [...table.properties].flatMap(([name, variable]) => (name.startsWith(LISTENERS) ? [variable] : []));
    const given = graph.name(call) === 'emit' ? variables.valuesIn(graph.receiver(call)).flatMap(listeners) : [];
    return [...graph.arguments(call), ...given]
      .flatMap((variable) => variables.valuesIn(variable).filter(isFunctionValue))
      .filter(({ fact }) => !fact.isConstructor);
  }

  private calledBy(call: Operation): FunctionValue[] {
    const { graph, variables } = this.analysis;
    if (graph.has(call, Flag.Bound)) return [];
    const values = variables.valuesIn(graph.a(call));
    const found = new Set(values.filter(isFunctionValue));
    const isOwn = found.size > 0 && !values.some(({ kind }) => kind === 'external');
    for (const { fact, family } of found)
      if (fact.isImplicit) for (const parent of family?.parents.filter(isFunctionValue) ?? []) found.add(parent);
    return isOwn ? [...found] : [...found, ...this.callbacksOf(call)];
  }

  /** The functions that an operation may run. An accessor is taken to be on any object. */
  calleesOf(operation: Operation): readonly FunctionValue[] {
    const { graph } = this.analysis;
    if (graph.is(operation, Op.Call)) return remember(this.callees, operation, () => this.calledBy(operation));
    const kind = graph.is(operation, Op.Load) ? Flag.Getter : graph.is(operation, Op.Store) ? Flag.Setter : Flag.None;
    if (!kind || graph.has(operation, Flag.Quiet | Flag.Free | Flag.Getter | Flag.Setter)) return NO_FUNCTIONS;
    const stores = this.accessors.get(graph.name(operation));
    return stores?.flatMap((store) => (graph.has(store, kind) ? this.accessorOf(store) : [])) ?? NO_FUNCTIONS;
  }

  /** The functions that a function's own operations may run. */
  runBy(fn: FunctionValue): FunctionValue[] {
    return remember(this.run, fn, () => {
      const found = new Set<FunctionValue>();
      for (const operation of this.operationsOf(fn)) for (const callee of this.calleesOf(operation)) found.add(callee);
      return [...found];
    });
  }

  /** The call may run code of the project that the search does not find, or a dependency that calls such code. */
  isOpaque(call: Operation): boolean {
    const { graph, variables } = this.analysis;
    if (!graph.is(call, Op.Call) || graph.has(call, Flag.Bound) || this.defers(call)) return false;
    const name = graph.name(call);
    const values = variables.valuesIn(graph.a(call));
    if (variables.isSaturated(graph.a(call))) return true;
    if (values.length > 0 && values.every(isFunctionValue)) return false;
    if (/^(emit|dispatchEvent)$/.test(name)) return true;
    if (isStandardMethod(name) || methodOf('convention', name)) return false;
    const isKnown = (value: Value): boolean =>
      value.kind !== 'external' || value.origin === 'platform' || value.origin === 'global' || !!value.spelling;
    return values.length === 0 || !values.every(isKnown);
  }

  /** Some operations, and those of every function that they run and that is not in `entered` yet. */
  *from(operations: readonly Operation[], entered: Entered = new Map()): Generator<Operation> {
    const lists = [operations];
    for (const list of lists) {
      for (const operation of list) {
        yield operation;
        for (const callee of this.calleesOf(operation)) {
          if (entered.has(callee)) continue;
          entered.set(callee, operation);
          lists.push(this.operationsOf(callee));
        }
      }
    }
  }

  /** The calls by which a search came to an operation, from the first. */
  callsTo(operation: Operation, entered: Entered): Operation[] {
    const calls = new Set<Operation>();
    let call = entered.get(this.ownerOf(operation));
    for (; call !== undefined && !calls.has(call); call = entered.get(this.ownerOf(call))) calls.add(call);
    return [...calls].reverse();
  }
}

const graphs = new WeakMap<Analysis, Running>();

export const runningIn = (analysis: Analysis): Running => remember(graphs, analysis, () => new Running(analysis));
