import type { Variable } from '../../patterns/candidate';
import { IntTable } from './int-table';
import { PairSet } from './pair-set';
import type { Arrival, Value } from './values';

/** The operation by which a value moves, and whether it moves back: a result, as opposed to an argument. Zero is none. */
export type Via = number;

/** A variable's row. Its arrivals and its edges are linked lists, and `Done` is the last arrival that was passed on. */
export const enum Column {
  First,
  Last,
  Done,
  Edges,
  /** How many values of each kind that `Kind` counts it holds. */
  Others,
  Classes,
  /** The number of externals in the lowest byte, how often its room has doubled in the next, and then the marks. */
  Marks,
  Escape,
  /** A bit for each value, by the low bits of its number. Most values that a variable lacks are told by this alone. */
  Bits,
}
const WIDTH = 9;

export const enum Mark {
  Doubled = 1 << 8,
  Queued = 1 << 16,
  Watched = 1 << 17,
  Indexed = 1 << 18,
  Saturated = 1 << 19,
  /** It is full, and leads to too many variables to be given more room. It gives what one caller put in to all the others. */
  Hub = 1 << 20,
}

/** The row of an arrival, whose item is a value, or of an edge, whose item is a variable. */
export const enum Link {
  Item,
  Next,
  Via,
  Doubt,
  /** The `Mixing` that it, or what led to it, has met while in doubt. */
  Mixed,
  From,
}
export const enum Mixing {
  /** It has been among many other values. */
  Company = 1,
  /** It has come through a hub. */
  Hub = 2,
}
const EDGE_WIDTH = 5;
const ARRIVAL_WIDTH = 6;

/** The values of a longer list than this are also put in the index. */
const SHORT = 14;
const NONE: readonly Value[] = [];

/** What each constraint variable holds, how each value arrived there, and the edges between the variables. */
export class ValueSets {
  protected readonly variables: IntTable;
  protected readonly arrivals: IntTable;
  protected readonly edges: IntTable;
  /** The values, by their numbers. */
  protected readonly values: Value[] = [];
  private readonly index = new PairSet();

  constructor(count: number) {
    this.variables = new IntTable(WIDTH, count, 2 * count);
    this.arrivals = new IntTable(ARRIVAL_WIDTH, 1, 4 * count);
    this.edges = new IntTable(EDGE_WIDTH, 1, 4 * count);
  }

  /** A number that grows with every value that arrives and every edge that is made. */
  get work(): number {
    return this.arrivals.count + this.edges.count;
  }

  /** The newest arrival. Later ones have higher numbers. */
  get latest(): Arrival {
    return this.arrivals.count - 1;
  }

  create(): Variable {
    return this.variables.add();
  }

  isEmpty(variable: Variable): boolean {
    return this.variables.get(variable, Column.First) === 0;
  }

  hasEscaped(variable: Variable): boolean {
    return this.variables.get(variable, Column.Escape) !== 0;
  }

  isSaturated(variable: Variable): boolean {
    return (this.variables.get(variable, Column.Marks) & Mark.Saturated) !== 0;
  }

  valueOf(arrival: Arrival): Value {
    return this.values[this.arrivals.get(arrival, Link.Item)] as Value;
  }

  /** The arrival before this one, and the way from there to here. */
  stepOf(arrival: Arrival): { from: Arrival; way: Via } {
    return { from: this.arrivals.get(arrival, Link.From), way: this.arrivals.get(arrival, Link.Via) };
  }

  doubtOf(arrival: Arrival): number {
    return this.arrivals.get(arrival, Link.Doubt);
  }

  protected isHub(variable: Variable): boolean {
    return (this.variables.get(variable, Column.Marks) & Mark.Hub) !== 0;
  }

  /** It may be here only because a hub has mixed up its callers. */
  isFromHub(arrival: Arrival): boolean {
    return this.doubtOf(arrival) > 0 && (this.arrivals.get(arrival, Link.Mixed) & Mixing.Hub) !== 0;
  }

  firstIn(variable: Variable): Arrival {
    return this.variables.get(variable, Column.First);
  }

  after(arrival: Arrival): Arrival {
    return this.arrivals.get(arrival, Link.Next);
  }

  find(variable: Variable, test: (value: Value) => boolean): Arrival {
    let at = this.firstIn(variable);
    while (at && !test(this.valueOf(at))) at = this.after(at);
    return at;
  }

  some(variable: Variable, test: (value: Value) => boolean): boolean {
    return this.find(variable, test) !== 0;
  }

  has(variable: Variable, value: Value): boolean {
    const { id } = value;
    return (
      id >= 0 &&
      (this.variables.get(variable, Column.Bits) & (1 << id)) !== 0 &&
      this.holds(variable, id, this.variables.get(variable, Column.Marks))
    );
  }

  valuesIn(variable: Variable): readonly Value[] {
    if (this.isEmpty(variable)) return NONE;
    const found: Value[] = [];
    for (let at = this.firstIn(variable); at; at = this.after(at)) found.push(this.valueOf(at));
    return found;
  }

  forEachEdge(variable: Variable, visit: (to: Variable, way: Via) => void): void {
    const { edges } = this;
    for (let at = this.variables.get(variable, Column.Edges); at; at = edges.get(at, Link.Next))
      visit(edges.get(at, Link.Item), edges.get(at, Link.Via));
  }

  private holds(variable: Variable, id: number, marks: number): boolean {
    if (marks & Mark.Indexed) return this.index.has(variable, id);
    const { data } = this.arrivals;
    let length = 0;
    let at = this.firstIn(variable);
    for (; at && data[at * ARRIVAL_WIDTH + Link.Item] !== id; length++)
      at = data[at * ARRIVAL_WIDTH + Link.Next] as number;
    if (length > SHORT) this.startIndex(variable);
    return at !== 0;
  }

  private startIndex(variable: Variable): void {
    for (let at = this.firstIn(variable); at; at = this.after(at))
      this.index.add(variable, this.arrivals.get(at, Link.Item));
    this.mark(variable, Mark.Indexed);
  }

  /** How many variables the values of this one go on to, counted no further than `most`. */
  protected spreadOf(variable: Variable, most: number): number {
    const { variables, edges } = this;
    const found = new Set([variable]);
    for (const from of found)
      for (let at = variables.get(from, Column.Edges); at; at = edges.get(at, Link.Next))
        if (found.add(edges.get(at, Link.Item)).size > most) return found.size;
    return found.size;
  }

  protected mark(variable: Variable, mark: Mark): void {
    this.variables.set(variable, Column.Marks, this.variables.get(variable, Column.Marks) | mark);
  }

  /** Puts an arrival at the end of a variable's list. */
  protected insert(variable: Variable, arrival: Arrival): void {
    const { variables, arrivals } = this;
    const id = arrivals.get(arrival, Link.Item);
    const last = variables.get(variable, Column.Last);
    if (variables.get(variable, Column.Marks) & Mark.Indexed) this.index.add(variable, id);
    if (last) arrivals.set(last, Link.Next, arrival);
    else variables.set(variable, Column.First, arrival);
    variables.set(variable, Column.Last, arrival);
    variables.set(variable, Column.Bits, variables.get(variable, Column.Bits) | (1 << id));
  }
}
