import { isStandard, isStandardMethod } from '../../libraries';
import type { Variable } from '../../patterns/candidate';
import { append } from '../../source/collections';
import { ANY, Flag, INDEX, Op } from '../record/facts';
import { via } from './variables';
import type { Operation } from './graph';
import { type Heap, isBackReference } from './heap';
import { type FunctionValue, type Value, isFunctionValue, isInProject, isPlaceholder } from './values';

export interface Named {
  value: FunctionValue;
  name: string;
}

/** A name that more functions share says nothing of which one is meant. */
const MOST_NAMESAKES = 2;
/** The loads that make up a call come just before it. */
const CALL_SPAN = 24;

const isConstructor = (value: Value): value is FunctionValue => isFunctionValue(value) && value.fact.isConstructor;
const isEscapedObject = ({ kind, table }: Value): boolean => kind === 'object' && table.escape !== undefined;
const isTelling = (name: string): boolean =>
  name !== ANY && name !== INDEX && !isBackReference(name) && !/^(exports|default|prototype)$/.test(name);

/** Picks up the trail of an escaped constructor where code that has nothing of its own uses its name. */
export class NameJoins {
  private readonly joined = new Set<Operation>();
  private readonly stores = new Map<string, Operation[]>();
  private readonly setters = new Map<string, Operation[]>();
  private readonly named: Named[];
  private loads: Operation[] = [];
  private isReady = false;

  constructor(
    private readonly heap: Heap,
    constructors: readonly Named[],
    private readonly isLoose: (operation: Operation) => boolean,
  ) {
    this.named = [...constructors];
  }

  /** The one value of a store that is written where the value is made or named. */
  private storedBy(store: Operation): Value | undefined {
    const { graph, variables } = this.heap;
    const first = variables.firstIn(graph.b(store));
    return first && !variables.after(first) && variables.doubtOf(first) === 0 ? variables.valueOf(first) : undefined;
  }

  /** A constructor also goes by each key under which an object holds it, as in `{ controller: Form }`, unless every list has that key. */
  private gatherNames(): void {
    const { graph, variables } = this.heap;
    const own = new Map(this.named.map(({ value, name }) => [value, name]));
    for (const store of graph.all(Op.Store)) {
      const value = this.storedBy(store);
      const name = graph.name(store);
      if (graph.has(store, Flag.Setter) && isTelling(name)) append(this.setters, name, store);
      if (value?.kind !== 'function' || !isTelling(name)) continue;
      append(this.stores, name, store);
      const isSecondName = own.has(value) && own.get(value) !== name && !isStandardMethod(name);
      if (isSecondName && variables.some(graph.a(store), isEscapedObject)) this.named.push({ value, name });
    }
    const names = new Set(this.named.map(({ name }) => name));
    const isRead = (load: Operation): boolean =>
      graph.is(load, Op.Name) || (graph.is(load, Op.Load) && !graph.has(load, Flag.Repeat));
    this.loads = [...names]
      .flatMap((name) => graph.named(name).filter((load) => isRead(load) && !graph.isInDependency(load)))
      .sort((a, b) => a - b);
    this.isReady = true;
  }

  /** The read has nothing of the project's, or has turned some of it away. */
  private isOpen(load: Operation, result: Variable): boolean {
    const { graph, variables, externals } = this.heap;
    if (graph.is(load, Op.Name))
      return (
        variables.isEmpty(result) ||
        variables.some(result, (value) => value === externals.unknown) ||
        (variables.some(result, isPlaceholder) && !variables.some(result, isInProject))
      );
    if (variables.some(result, isInProject)) return variables.isSaturated(graph.a(load));
    return variables.some(result, isPlaceholder) || graph.has(load, Flag.Free) || this.isLoose(load);
  }

  /** In `escaped.addPooling(Class, escaped.pooler)`, both names stand for the escaped functions that alone have them. */
  private joinHelpersOf(call: Operation): void {
    const { graph, variables } = this.heap;
    const parts = [graph.a(call), ...graph.arguments(call)];
    for (let load = call - 1; load >= Math.max(0, call - CALL_SPAN); load--) {
      if (!graph.is(load, Op.Load) || !parts.includes(graph.b(load)) || !this.isLoose(load)) continue;
      const stores = this.stores.get(graph.name(load)) ?? [];
      for (const store of stores.length <= MOST_NAMESAKES ? stores : []) {
        const helper = this.storedBy(store);
        if (helper?.escape && !isConstructor(helper)) variables.add(graph.b(load), helper, via(load, true));
      }
    }
  }

  /** In `unknown.kind = Box`, the object may be one on which the project has a setter for `kind`. */
  private joinSetters(): void {
    const { heap } = this;
    const { graph, variables } = heap;
    for (const [name, setters] of this.setters) {
      const stores =
        setters.length <= MOST_NAMESAKES ? graph.named(name).filter((each) => graph.is(each, Op.Store)) : [];
      const holders = setters.flatMap((setter) => variables.valuesIn(graph.a(setter)));
      for (const store of stores) {
        const stored = this.storedBy(store);
        if (!stored || !isConstructor(stored) || !this.isLoose(store)) continue;
        for (const holder of holders)
          variables.add(heap.property(heap.ownTable(holder), name), stored, via(store, true));
      }
    }
  }

  private hasConstructor(call: Operation): boolean {
    const { graph, variables } = this.heap;
    for (let index = graph.argumentCount(call) - 1; index >= 0; index--)
      if (variables.some(graph.argument(call, index), isConstructor)) return true;
    return false;
  }

  run(handOvers: readonly Operation[]): void {
    const { graph, variables } = this.heap;
    if (!this.isReady) this.gatherNames();
    const escaped = new Map<string, FunctionValue[]>();
    for (const { value, name } of this.named) if (value.escape && !isStandard(name)) append(escaped, name, value);
    for (const load of this.loads) {
      const namesakes = escaped.get(graph.name(load));
      if (!namesakes) continue;
      const result = graph.is(load, Op.Name) ? graph.a(load) : graph.b(load);
      const hasAll = namesakes.every((each) => variables.has(result, each));
      if (hasAll || !(this.joined.has(load) || this.isOpen(load, result))) continue;
      this.joined.add(load);
      for (const value of namesakes) variables.add(result, value, via(load, true));
    }
    for (const call of handOvers) if (this.hasConstructor(call)) this.joinHelpersOf(call);
    this.joinSetters();
  }
}
