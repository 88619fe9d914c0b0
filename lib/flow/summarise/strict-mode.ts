import type { Site } from '../../hazards/hazard';
import type { Range } from '../../source/ast';
import { append } from '../../source/collections';
import type { Analysis } from '../follow/analysis';
import { ANY, Flag, Op, PRIMITIVE } from '../record/facts';
import type { Operation } from '../follow/graph';
import type { FunctionValue, Table, Value } from '../follow/values';
import { tablesBehind } from './uses';

/** Callers that give their callback a `this` of their own choosing. */
const SETS_THIS = /^(on|once|add\w*Listener|set(Timeout|Interval|Immediate)|each|requestAnimationFrame)$/;

const MOST_KINDS = 4;

/** Finds what sloppy code gets away with only because of values that come from elsewhere. */
export class StrictMode {
  /** For each name, the tables in which it cannot be assigned. */
  private locked: Map<string, { table: Table; store: Operation }[]> | undefined;

  constructor(private readonly analysis: Analysis) {}

  private sloppyFunctions(file: number, range: Range): FunctionValue[] {
    const { graph, solver } = this.analysis;
    if (solver.functionAt(file, 0).fact.isStrict) return [];
    return graph
      .functionsWithin(file, range.start, range.end)
      .map((index) => solver.functionAt(file, index))
      .filter(({ fact }) => !fact.isStrict);
  }

  private hasNoReceiver(call: Operation): boolean {
    const { graph } = this.analysis;
    const receiver = graph.localCell(call, graph.receiver(call));
    return !graph.has(call, Flag.New) && (receiver === 0 || receiver === PRIMITIVE);
  }

  /** Calls that give a function in the range no `this`, which sloppy code reads as the global object. */
  callsWithoutThis(file: number, range: Range): { use: Site; call: Site }[] {
    const { analysis } = this;
    const { graph } = analysis;
    return this.sloppyFunctions(file, range).flatMap((fn) => {
      const { thisAt } = fn.fact;
      if (
        thisAt === undefined ||
        analysis.entryOf(fn)?.candidate.guard ||
        (fn.fact.isConstructor && fn.fact.start === range.start)
      )
        return [];
      const calls = fn.uses.filter((use) => graph.is(use, Op.Call));
      // A bound copy travels as the function itself.
      if (calls.some((call) => graph.has(call, Flag.Bound) && !this.hasNoReceiver(call))) return [];
      const isBare = (call: Operation): boolean =>
        !SETS_THIS.test(graph.name(call)) &&
        (graph.argumentCount(call) === 1 || /^(then|replace|reduce)/.test(graph.name(call)));
      const call =
        calls.find((each) => this.hasNoReceiver(each)) ??
        fn.events.find(({ event, operation }) => event === 'called-back' && isBare(operation))?.operation;
      return call === undefined ? [] : [{ use: analysis.siteAt(file, thisAt), call: analysis.siteOf(call) }];
    });
  }

  private tableOf(value: Value): Table {
    return value.kind === 'self' ? this.analysis.solver.familyOf(value.of).instance.table : value.table;
  }

  private lockedNames(): NonNullable<StrictMode['locked']> {
    if (this.locked) return this.locked;
    const { graph, solver } = this.analysis;
    const [locked, setters] = [new Map<string, { table: Table; store: Operation }[]>(), new Map<string, Table[]>()];
    for (let store = 0; store < graph.count; store++) {
      if (!graph.has(store, Flag.ReadOnly | Flag.Getter | Flag.Setter)) continue;
      for (const value of solver.cells.valuesIn(graph.a(store))) {
        if (graph.has(store, Flag.Setter)) append(setters, graph.name(store), this.tableOf(value));
        else append(locked, graph.name(store), { table: this.tableOf(value), store });
      }
    }
    for (const [name, list] of locked)
      locked.set(
        name,
        list.filter(({ table }) => !setters.get(name)?.includes(table)),
      );
    return (this.locked = locked);
  }

  /** Why a store may fail. */
  private failure(store: Operation, owner: FunctionValue): string | undefined {
    const { graph, solver } = this.analysis;
    const name = graph.name(store);
    const targets = solver.cells.valuesIn(graph.a(store));
    const isFrozen = (value: Value): boolean =>
      ('of' in value && !owner.fact.isConstructor ? [value, solver.familyOf(value.of).instance] : [value]).some(
        ({ events }) =>
          events.some(
            ({ event, operation }) =>
              event === 'frozen' && !(graph.owner(operation) === owner.fact && operation > store),
          ),
      );
    if (targets.some(isFrozen)) return 'the object may be frozen or sealed';
    if (/^(name|length)$/.test(name) && targets.length > 0 && targets.every(({ kind }) => kind === 'function'))
      return `a function's \`${name}\` is read-only`;
    const locked = this.lockedNames();
    const locks = name === ANY ? [] : [...(locked.get(name) ?? [])];
    const isComputedOnOwn = name === ANY && targets.some(({ kind }) => kind === 'self');
    // Where many kinds of object meet, the read-only one is most likely there only because flows are merged.
    const isFocused = targets.length <= MOST_KINDS && !targets.includes(solver.guess);
    if (isFocused && (locks.length > 0 || isComputedOnOwn)) {
      const tables = new Set(targets.flatMap((value) => [...tablesBehind(value.table)]));
      const pool = isComputedOnOwn ? [...locked].filter(([key]) => key !== ANY).flatMap(([, list]) => list) : locks;
      const lock = pool.find(({ table }) => tables.has(table));
      if (lock) return `\`${graph.name(lock.store)}\` is read-only there`;
    }
    const index = graph.has(store, Flag.Unchecked)
      ? owner.fact.parameters.indexOf(graph.localCell(store, graph.a(store)))
      : -1;
    const isGivenPrimitive = (call: Operation): boolean =>
      graph.is(call, Op.Call) && graph.localCell(call, graph.argument(call, index)) === PRIMITIVE;
    return index >= 0 && owner.uses.some(isGivenPrimitive) ? 'the object may be a primitive' : undefined;
  }

  /** Writes in the range that fail silently in sloppy code, and throw in a class. */
  silentWrites(file: number, range: Range): { site: Site; why: string }[] {
    const { graph } = this.analysis;
    const found: { site: Site; why: string }[] = [];
    for (const fn of this.sloppyFunctions(file, range)) {
      for (const store of graph.operationsOf(file, fn.fact)) {
        if (
          !graph.is(store, Op.Store) ||
          graph.ownerIndex(store) !== fn.index ||
          graph.has(store, Flag.Indirect | Flag.Quiet)
        )
          continue;
        const why = this.failure(store, fn);
        if (why) found.push({ site: this.analysis.siteOf(store), why });
      }
    }
    return found;
  }
}
