import { append, remember } from '../../source/collections';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import {
  type Event,
  type FunctionValue,
  type Note,
  type Value,
  ancestorsOf,
  descendantsOf,
  isFunctionValue,
} from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';

const inOrder = (operations: Operation[]): Operation[] =>
  operations.length < 2 ? operations : [...new Set(operations)].sort((a, b) => a - b);

/** Questions about what the project does with a set of values. */
export class Uses {
  private readonly named = new Map<string, Operation[]>();
  private byEvent: Map<Event, Note[]> | undefined;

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
    return inOrder(this.values.flatMap(({ uses }) => uses.filter((use) => op === undefined || graph.is(use, op))));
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
    const computed = name === ANY ? [] : this.under(ANY).filter(isStore).filter(mayBe);
    return [...this.under(name).filter(isStore), ...computed];
  }

  /** Where the trail of one of them ends. */
  get loss(): Note | undefined {
    return this.values.find(({ loss }) => loss)?.loss;
  }

  /** The loads or stores of a name on objects that are not known, which can be these only if these are lost. */
  loose(name: string, op: Op): Operation[] {
    return this.loss ? this.analysis.looseUses(name).filter((use) => this.analysis.graph.is(use, op)) : [];
  }

  notes(...events: Event[]): Note[] {
    if (!this.byEvent) {
      this.byEvent = new Map();
      for (const { notes } of this.values) for (const note of notes) append(this.byEvent, note.event, note);
    }
    return events.flatMap((event) => this.byEvent?.get(event) ?? []).sort((a, b) => a.operation - b.operation);
  }

  has(...events: Event[]): boolean {
    return this.notes(...events).length > 0;
  }
}

/** Every value that stands for an instance of a constructor: its own, its children's, and `this` in its parents. */
export function instancesOf({ heap }: Analysis, value: FunctionValue): Value[] {
  const below = [value, ...descendantsOf(value)].map((each) => heap.familyOf(each));
  const above = ancestorsOf(value)
    .filter(isFunctionValue)
    .map((each) => heap.familyOf(each).self);
  return [...below.flatMap(({ instance, self, heirs }) => [instance, self, ...heirs]), ...above];
}

export function prototypesOf(analysis: Analysis, values: readonly Value[]): Uses {
  const prototypes = values.filter(isFunctionValue).map((value) => analysis.heap.familyOf(value).prototype);
  return new Uses(analysis, prototypes);
}

/** The load takes the value away, and does not just call it or test it. */
export const isTaking = (analysis: Analysis, load: Operation): boolean =>
  !analysis.graph.has(load, Flag.Called | Flag.Tested);

/** The name reaches a constructor's own prototype from a literal or a mixin, which no store on the prototype shows. */
export function isCopiedToPrototype({ heap }: Analysis, value: FunctionValue, name: string): boolean {
  const { prototype, parents } = heap.familyOf(value);
  const inherited = new Set(parents.filter(isFunctionValue).map((parent) => heap.familyOf(parent).prototype.table));
  const tables = new Set(prototype.table.sources);
  for (const table of tables) if (!inherited.has(table)) for (const source of table.sources) tables.add(source);
  return [...tables].some((table) => !inherited.has(table) && table.stored.has(name));
}
