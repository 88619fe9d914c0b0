import { type Range, covers } from '../../source/ast';
import { firstFrom, item, remember } from '../../source/collections';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, isFunctionValue } from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';

/** Code that runs more functions than this is not read to its end. */
const MOST_FUNCTIONS = 16;

const PLAIN = new Set([Op.Function, Op.Object, Op.Move, Op.Load, Op.Store, Op.Adopt, Op.Test, Op.Namespace, Op.Name]);

/** Reads what a statement between a class and its members runs, such as `register(Name)`, through every file. */
export class EarlyCode {
  private readonly byPosition = new Map<number, Operation[]>();
  private readonly read = new Map<Range, Set<string> | null>();
  private accessors: Set<string> | undefined;

  constructor(private readonly analysis: Analysis) {}

  /** The operations that run when a statement does, which leaves out the functions that it only creates. */
  private operationsIn(file: number, range: Range): Operation[] {
    const { graph } = this.analysis;
    const at = (operation: Operation): number => graph.at(operation);
    const sorted = remember(this.byPosition, file, () =>
      graph.operationsOf(file, item(item(graph.facts, file).functions, 0)).sort((a, b) => at(a) - at(b)),
    );
    return sorted
      .slice(firstFrom(sorted, range.start, at), firstFrom(sorted, range.end, at))
      .filter((operation) => graph.ownerIndex(operation) === 0 || !covers(range, graph.owner(operation).start));
  }

  private mayRunAccessor(operation: Operation): boolean {
    const { graph } = this.analysis;
    this.accessors ??= new Set(graph.all(Op.Store).flatMap((each) => (graph.isAccessor(each) ? graph.name(each) : [])));
    const isAccess = graph.is(operation, Op.Load) || graph.is(operation, Op.Store);
    return isAccess && graph.name(operation) !== ANY && this.accessors.has(graph.name(operation));
  }

  /** The names that a statement reads, or `null` if it makes an instance or runs code that is not followed. */
  private namesReadBy(file: number, range: Range): Set<string> | null {
    const { graph, cells } = this.analysis;
    const names = new Set<string>();
    const entered = new Set<FunctionValue>();
    const pending = this.operationsIn(file, range);
    for (const operation of pending) {
      if (graph.is(operation, Op.Load)) names.add(graph.name(operation));
      if (PLAIN.has(graph.op(operation)) && !this.mayRunAccessor(operation)) continue;
      if (!graph.is(operation, Op.Call) || graph.has(operation, Flag.New)) return null;
      const callees = cells.valuesIn(graph.a(operation));
      if (callees.length === 0 || cells.isCrowded(graph.a(operation)) || !callees.every(isFunctionValue)) return null;
      for (const callee of callees.filter((each) => !entered.has(each))) {
        if (entered.add(callee).size > MOST_FUNCTIONS) return null;
        for (const inner of graph.operationsOf(callee.file, callee.fact))
          if (graph.ownerIndex(inner) === callee.index) pending.push(inner);
      }
    }
    return names;
  }

  mayRead(file: number, statement: Range, key: string): boolean {
    const names = remember(this.read, statement, () => this.namesReadBy(file, statement));
    return names === null || names.has(key) || names.has(ANY);
  }
}
