import { remember } from '../../source/collections';
import { ANY, Flag, Op } from '../record/facts';
import type { Operation } from '../follow/graph';
import {
  type Event,
  type FunctionValue,
  type Table,
  type Value,
  ancestorsOf,
  descendantsOf,
  isFunctionValue,
} from '../follow/values';
import type { Analysis } from '../follow/analysis';

const inOrder = (operations: Operation[]): Operation[] =>
  operations.length < 2 ? operations : [...new Set(operations)].sort((a, b) => a - b);

/** Questions about what the project does with a set of values. */
export class Uses {
  private readonly named = new Map<string, Operation[]>();

  constructor(
    private readonly analysis: Analysis,
    readonly values: readonly Value[],
  ) {}

  /** Every operation on them under a name. */
  private under(name: string): Operation[] {
    return remember(this.named, name, () => {
      const found: Operation[] = [];
      for (const value of this.values)
        for (const use of this.analysis.usesByName(value).get(name) ?? []) found.push(use);
      return inOrder(found);
    });
  }

  all(op?: Op): Operation[] {
    const { graph } = this.analysis;
    const found = this.values.flatMap(({ uses }) =>
      op === undefined ? uses : uses.filter((use) => graph.is(use, op)),
    );
    return [...new Set(found)].sort((a, b) => a - b);
  }

  loads(name: string): Operation[] {
    return this.under(name).filter((operation) => this.analysis.graph.is(operation, Op.Load));
  }

  /** The stores of a name, those under a computed key that could be it included. */
  stores(name: string): Operation[] {
    const { graph } = this.analysis;
    const mayBe = (store: Operation): boolean =>
      graph.hint(store).some((hint) => (hint.endsWith(ANY) ? name.startsWith(hint.slice(0, -1)) : hint === name));
    const isStore = (operation: Operation): boolean => graph.is(operation, Op.Store);
    return [
      ...this.under(name).filter(isStore),
      ...(name === ANY ? [] : this.under(ANY).filter(isStore).filter(mayBe)),
    ];
  }

  /** Loads or stores of a name on objects that the project does not show, which could be these. */
  unresolved(name: string, op: Op): Operation[] {
    return (this.analysis.looseEnds.unresolved.get(name) ?? []).filter((operation) =>
      this.analysis.graph.is(operation, op),
    );
  }

  events(...kinds: Event[]): Value['events'] {
    return this.values
      .flatMap(({ events }) => events.filter(({ event }) => kinds.includes(event)))
      .sort((a, b) => a.operation - b.operation);
  }

  has(...kinds: Event[]): boolean {
    return this.values.some(({ events }) => events.some(({ event }) => kinds.includes(event)));
  }
}

/** Every value that stands for an instance of a constructor: its own, its children's, and `this` in its parents. */
export function instancesOf(analysis: Analysis, value: FunctionValue): Value[] {
  const below = [value, ...descendantsOf(value)].map((each) => analysis.solver.familyOf(each));
  const above = ancestorsOf(value)
    .filter(isFunctionValue)
    .map((each) => analysis.solver.familyOf(each).self);
  return [...below.flatMap(({ instance, self, heirs }) => [instance, self, ...heirs]), ...above];
}

/** The tables that a read of this one may be answered from. */
export function tablesBehind(table: Table): Set<Table> {
  const tables = new Set([table]);
  for (const each of tables) for (const source of each.sources) tables.add(source);
  return tables;
}

export const holds = (table: Table, name: string): boolean =>
  [...tablesBehind(table)].some(({ stored }) => stored.has(name));

/** The load takes the value away, and does not just call it or test it. */
export const isTaking = (analysis: Analysis, load: Operation): boolean =>
  !analysis.graph.has(load, Flag.Called | Flag.Tested);

/** The name reaches a constructor's own prototype from a literal or a mixin, which no store on the prototype shows. */
export function isCopiedToPrototype({ solver }: Analysis, value: FunctionValue, name: string): boolean {
  const { prototype, parents } = solver.familyOf(value);
  const inherited = new Set(parents.filter(isFunctionValue).map((parent) => solver.familyOf(parent).prototype.table));
  const tables = new Set(prototype.table.sources);
  for (const table of tables) if (!inherited.has(table)) for (const source of table.sources) tables.add(source);
  return [...tables].some((table) => !inherited.has(table) && table.stored.has(name));
}
