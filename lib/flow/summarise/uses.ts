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

/** What has been gathered about single values. A parent's value is in the set of each child, and has uses from all. */
interface Gathered {
  operations: Map<string, Operation[]>;
  notes: Map<Event, Note[]> | undefined;
}

/** With no more uses or notes than this, a search is quicker than an index. */
const FEW = 32;
const gathered = new WeakMap<Value, Gathered>();
const gatheredOf = (value: Value): Gathered =>
  remember(gathered, value, () => ({ operations: new Map(), notes: undefined }));

export function notesOf(value: Value, event: Event): Note[] {
  if (value.notes.length <= FEW) return value.notes.filter((note) => note.event === event);
  const known = gatheredOf(value);
  if (!known.notes) {
    known.notes = new Map();
    for (const note of value.notes) append(known.notes, note.event, note);
  }
  return known.notes.get(event) ?? [];
}

/** Questions about what the project does with a set of values. */
export class Uses {
  private readonly known = new Map<string, Operation[]>();
  private byEvent: Map<Event, Note[]> | undefined;

  constructor(
    private readonly analysis: Analysis,
    readonly values: readonly Value[],
  ) {}

  private of(value: Value, op: Op | undefined, name: string | undefined, key: string): Operation[] {
    const { graph } = this.analysis;
    const fits = (use: Operation): boolean =>
      (op === undefined || graph.is(use, op)) && (name === undefined || graph.name(use) === name);
    if (value.uses.length <= FEW) return value.uses.filter(fits);
    return remember(gatheredOf(value).operations, key, () =>
      (name === undefined ? value.uses : (this.analysis.usesByName(value).get(name) ?? [])).filter(fits),
    );
  }

  /** Every operation on them of a kind and under a name, in order. */
  private matching(op: Op | undefined, name?: string): Operation[] {
    const key = name === undefined ? `${op}` : `${op} ${name}`;
    return remember(this.known, key, () => {
      const found: Operation[] = [];
      for (const value of this.values) for (const use of this.of(value, op, name, key)) found.push(use);
      return inOrder(found);
    });
  }

  all(op?: Op): Operation[] {
    return [...this.matching(op)];
  }

  loads(name: string): Operation[] {
    return [...this.matching(Op.Load, name)];
  }

  /** The stores of a name, those under a computed key that could be it included. */
  stores(name: string): Operation[] {
    const { graph } = this.analysis;
    const mayBe = (store: Operation): boolean =>
      graph.hint(store).some((hint) => (hint.endsWith(ANY) ? name.startsWith(hint.slice(0, -1)) : hint === name));
    const computed = name === ANY ? [] : this.matching(Op.Store, ANY).filter(mayBe);
    return [...this.matching(Op.Store, name), ...computed];
  }

  /** Where the trail of one of them ends. */
  get escape(): Note | undefined {
    return this.values.find(({ escape }) => escape)?.escape;
  }

  /** The loads or stores of a name on objects that are not known, which can be these only if these escape. */
  loose(name: string, op: Op): Operation[] {
    return this.escape ? this.analysis.looseUses(name).filter((use) => this.analysis.graph.is(use, op)) : [];
  }

  notes(...events: Event[]): Note[] {
    const byEvent = (this.byEvent ??= new Map());
    const gather = (event: Event): Note[] => this.values.flatMap((value) => notesOf(value, event));
    return events
      .flatMap((event) => remember(byEvent, event, () => gather(event)))
      .sort((a, b) => a.operation - b.operation);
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
  return [...below.flatMap(({ instance, self, derivedObjects }) => [instance, self, ...derivedObjects]), ...above];
}

export function prototypesOf(analysis: Analysis, values: readonly Value[]): Uses {
  const prototypes = values.filter(isFunctionValue).map((value) => analysis.heap.familyOf(value).prototype);
  return new Uses(analysis, prototypes);
}

/** The load takes the value away, and does not just call it or test it. */
export const isTaking = (analysis: Analysis, load: Operation): boolean =>
  !analysis.graph.has(load, Flag.Called | Flag.Tested);

/** The name reaches a constructor's own prototype from a literal or a mixin, which no store on the prototype shows. */
export function isCopiedToPrototype(
  { heap }: Analysis,
  value: FunctionValue,
  name: string,
  except: readonly Value[] = [],
): boolean {
  const { prototype, parents } = heap.familyOf(value);
  const inherited = new Set(parents.filter(isFunctionValue).map((parent) => heap.familyOf(parent).prototype.table));
  const tables = new Set(prototype.table.sources);
  for (const { table } of except) tables.delete(table);
  for (const table of tables) if (!inherited.has(table)) for (const source of table.sources) tables.add(source);
  return [...tables].some((table) => !inherited.has(table) && table.stored.has(name));
}
