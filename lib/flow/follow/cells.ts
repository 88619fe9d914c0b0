import type { Cell } from '../../patterns/candidate';
import { append, item } from '../../source/collections';
import type { Operation } from './graph';
import { Rows } from './rows';
import type { Arrival, Note, Value } from './values';

/** The operation by which a value moves, and whether it moves back: a result, as opposed to an argument. Zero is none. */
export type Via = number;

export const via = (operation: Operation, isBack = false): Via => operation * 2 + (isBack ? 3 : 2);
export const operationOf = (way: Via): Operation => (way >> 1) - 1;
export const isBack = (way: Via): boolean => (way & 1) === 1;

type Watcher = (value: Value) => void;

/** A cell's row. Its arrivals and its edges are linked lists, and `Done` is the last arrival that was passed on. */
const enum Column {
  First,
  Last,
  Done,
  Edges,
  Counts,
  Loss,
  /** A bit for each value, by the low bits of its number. Most values that a cell lacks are told by this alone. */
  Bits,
}
const WIDTH = 7;

/** `Column.Counts` has a byte for each kind of value that is counted, and then these marks. */
const enum Byte {
  Others = 0,
  Externals = 8,
  Classes = 16,
  Uncounted = -1,
}
const enum Mark {
  Queued = 1 << 24,
  Watched = 1 << 25,
  Indexed = 1 << 26,
  Crowded = 1 << 27,
}

/** The row of an arrival, whose item is a value, or of an edge, whose item is a cell. */
const enum Link {
  Item,
  Next,
  Via,
  Doubt,
  From,
}
const ARRIVAL_WIDTH = 5;

const ROOM_FOR_EXTERNALS = 4;
/** A list longer than this gets a set beside it. */
const SHORT = 40;
const NONE: readonly Value[] = [];

function byteFor(value: Value, doubt: number): Byte {
  if (value.kind === 'external') return value.depth > 0 ? Byte.Externals : Byte.Uncounted;
  const isClass = value.kind === 'prototype' || (value.kind === 'function' && value.fact.isConstructor);
  return !isClass ? Byte.Others : doubt > 0 ? Byte.Classes : Byte.Uncounted;
}

export interface Listener {
  /** A value has reached a cell of the code. */
  arrive(cell: Cell, value: Value): void;
  /** A value has reached a cell whose contents are lost. */
  lose(value: Value, cause: Note): void;
  /** A value has been turned away, by a full cell or for too much doubt. */
  refuse(cell: Cell, value: Value, way: Via, why: 'crowded' | 'doubtful', doubt: number): void;
  /** An edge has so much doubt that nothing may move along it. */
  cut(from: Cell, to: Cell, way: Via): void;
}

export interface Limits {
  /** How many objects, instances and plain functions one cell follows. */
  room: number;
  /** Constructors and prototypes have no limit, except for those that come by a doubtful trail. */
  roomForClasses: number;
  /** How much doubt a trail may gather: see `doubts.ts`. */
  doubt: number;
  doubtForClasses: number;
  /** How many cells one value may reach by doubtful trails. */
  reach: number;
  /** What is copied by a loop may be followed through a second such copy. */
  followsChains: boolean;
  /** After this many steps only constructors and prototypes move, and after twice as many nothing does. */
  budget: number;
}

/** Sets of values that grow along edges until nothing changes. The least doubtful values travel first. */
export class Cells {
  /** The arrival that is being passed on. */
  current: Arrival = 0;
  /** The doubt of all that has led here, which whatever is added or connected now takes on. */
  doubt = 0;
  private level = 0;
  private postponed = 0;
  /** For each higher doubt, the cell, value, way and arrival of each move that waits for it. */
  private readonly waiting: number[][];
  private readonly cells: Rows;
  private readonly arrivals: Rows;
  private readonly edges: Rows;
  private readonly values: Value[] = [];
  /** For each value, how many cells it has reached by doubtful trails. */
  private readonly reached: number[] = [];
  private readonly losses: (Note | undefined)[] = [undefined];
  private readonly indexes = new Map<Cell, Set<number>>();
  private readonly watchers = new Map<Cell, { watcher: Watcher; doubt: number }[]>();
  private queue: Cell[] = [];

  constructor(
    private readonly count: number,
    readonly limits: Limits,
    private readonly listener: Listener,
  ) {
    this.waiting = Array.from({ length: limits.doubt + 2 }, () => []);
    this.cells = new Rows(WIDTH, count, 2 * count);
    this.arrivals = new Rows(ARRIVAL_WIDTH, 1, 4 * count);
    this.edges = new Rows(4, 1, 4 * count);
  }

  get work(): number {
    return this.arrivals.count + this.edges.count + this.postponed;
  }

  get isOverBudget(): boolean {
    return this.work > this.limits.budget;
  }

  /** Not even constructors move any more. */
  get isSpent(): boolean {
    return this.work > 2 * this.limits.budget;
  }

  create(): Cell {
    return this.cells.add();
  }

  isEmpty(cell: Cell): boolean {
    return this.cells.get(cell, Column.First) === 0;
  }

  isLost(cell: Cell): boolean {
    return this.cells.get(cell, Column.Loss) !== 0;
  }

  isCrowded(cell: Cell): boolean {
    return (this.cells.get(cell, Column.Counts) & Mark.Crowded) !== 0;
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

  /** Runs a step that follows from the code alone, whatever has led to it. */
  surely<Result>(step: () => Result): Result {
    const { doubt } = this;
    this.doubt = 0;
    const result = step();
    this.doubt = doubt;
    return result;
  }

  firstIn(cell: Cell): Arrival {
    return this.cells.get(cell, Column.First);
  }

  after(arrival: Arrival): Arrival {
    return this.arrivals.get(arrival, Link.Next);
  }

  find(cell: Cell, test: (value: Value) => boolean): Arrival {
    let at = this.firstIn(cell);
    while (at && !test(this.valueOf(at))) at = this.after(at);
    return at;
  }

  some(cell: Cell, test: (value: Value) => boolean): boolean {
    return this.find(cell, test) !== 0;
  }

  has(cell: Cell, value: Value): boolean {
    const { id } = value;
    return (
      id >= 0 &&
      (this.cells.get(cell, Column.Bits) & (1 << id)) !== 0 &&
      this.holds(cell, id, this.cells.get(cell, Column.Counts))
    );
  }

  valuesIn(cell: Cell): readonly Value[] {
    if (this.isEmpty(cell)) return NONE;
    const found: Value[] = [];
    for (let at = this.firstIn(cell); at; at = this.after(at)) found.push(this.valueOf(at));
    return found;
  }

  forEachEdge(cell: Cell, visit: (to: Cell, way: Via) => void): void {
    const { edges } = this;
    for (let at = this.cells.get(cell, Column.Edges); at; at = edges.get(at, Link.Next))
      visit(edges.get(at, Link.Item), edges.get(at, Link.Via));
  }

  private holds(cell: Cell, id: number, counts: number): boolean {
    if (counts & Mark.Indexed) return (this.indexes.get(cell) as Set<number>).has(id);
    const { data } = this.arrivals;
    let length = 0;
    for (let at = this.firstIn(cell); at; at = data[at * ARRIVAL_WIDTH + Link.Next] as number, length++) {
      if (data[at * ARRIVAL_WIDTH + Link.Item] === id) return true;
    }
    if (length > SHORT) {
      this.indexes.set(cell, new Set(this.valuesIn(cell).map((value) => value.id)));
      this.cells.set(cell, Column.Counts, counts | Mark.Indexed);
    }
    return false;
  }

  private enrol(value: Value): void {
    if (value.id >= 0) return;
    value.id = this.values.push(value) - 1;
    this.reached.push(0);
  }

  /** An arrival that continues a trail. It is in no cell until `add` puts it in one. */
  extend(value: Value, way: Via, from = this.current): Arrival {
    const { arrivals } = this;
    this.enrol(value);
    const before = from ? this.valueOf(from) : undefined;
    const arrival = arrivals.add();
    arrivals.set(arrival, Link.Item, value.id);
    arrivals.set(arrival, Link.Via, way);
    // An instance's trail, and a prototype's, begins with its constructor's.
    if (before === value || (before && 'of' in value && (before === value.of || 'of' in before)))
      arrivals.set(arrival, Link.From, from);
    return arrival;
  }

  private isFull(counts: number, byte: Byte): boolean {
    const { room, roomForClasses } = this.limits;
    return (
      ((counts >> byte) & 0xff) ===
      (byte === Byte.Externals ? ROOM_FOR_EXTERNALS : byte === Byte.Classes ? roomForClasses : room)
    );
  }

  private postpone(cell: Cell, value: Value, way: Via, doubt: number): void {
    this.enrol(value);
    this.postponed++;
    this.waiting[Math.min(doubt, this.limits.doubt + 1)]?.push(cell, value.id, way, this.current);
  }

  add(cell: Cell, value: Value, way: Via = 0, doubt = this.doubt): void {
    if (!cell) return;
    const { cells, arrivals, limits } = this;
    if (this.has(cell, value)) return;
    if (value.kind === 'external' && (value.origin === 'unknown' || value.origin === 'platform')) doubt = 0;
    let counts = cells.get(cell, Column.Counts);
    const byte = byteFor(value, doubt);

    const isFull =
      byte === Byte.Uncounted
        ? value.kind !== 'external' && this.isSpent
        : this.isFull(counts, byte) || this.isOverBudget;
    const isEverywhere =
      doubt > 0 && byte !== Byte.Uncounted && value.id >= 0 && (this.reached[value.id] as number) >= limits.reach;
    const isGuess = isEverywhere || doubt > (byte === Byte.Classes ? limits.doubtForClasses : limits.doubt);
    // A value that is not lost yet waits its turn, since it may still come by a surer way.
    const isHopeless = (isFull || isGuess) && (value.loss !== undefined || value.kind === 'external');
    if (doubt > this.level && !isHopeless) return this.postpone(cell, value, way, doubt);
    if (isFull || isGuess) {
      cells.set(cell, Column.Counts, counts | Mark.Crowded);
      return this.listener.refuse(cell, value, way, isGuess ? 'doubtful' : 'crowded', doubt);
    }
    if (byte !== Byte.Uncounted) counts += 1 << byte;
    const arrival = this.extend(value, way);
    const last = cells.get(cell, Column.Last);
    arrivals.set(arrival, Link.Doubt, doubt);
    if (doubt > 0) this.reached[value.id] = (this.reached[value.id] as number) + 1;
    if (counts & Mark.Indexed) this.indexes.get(cell)?.add(value.id);
    if (last) arrivals.set(last, Link.Next, arrival);
    else cells.set(cell, Column.First, arrival);
    cells.set(cell, Column.Last, arrival);
    cells.set(cell, Column.Bits, cells.get(cell, Column.Bits) | (1 << value.id));
    cells.set(cell, Column.Counts, counts | Mark.Queued);
    if (!(counts & Mark.Queued)) this.queue.push(cell);
  }

  /** Something that joins late must be given the values that were passed on before. */
  private replay(cell: Cell, to: Cell | Watcher | Note, way: Via, more: number): void {
    const done = this.cells.get(cell, Column.Done);
    if (!done) return;
    const { current, doubt } = this;
    for (let at = this.firstIn(cell); at; at = at === done ? 0 : this.after(at)) {
      const value = this.valueOf((this.current = at));
      this.doubt = this.doubtOf(at) + more;
      if (this.doubtOf(at) > this.limits.doubt) continue;
      if (typeof to === 'number') this.add(to, value, way);
      else if (typeof to === 'function') to(value);
      else this.listener.lose(value, to);
    }
    this.current = current;
    this.doubt = doubt;
  }

  connect(from: Cell, to: Cell, way: Via = 0, doubt = this.doubt): void {
    if (!from || !to || from === to) return;
    if (doubt > this.limits.doubt) return this.listener.cut(from, to, way);
    const { cells, edges } = this;
    const newest = cells.get(from, Column.Edges);
    if (newest && edges.get(newest, Link.Item) === to && edges.get(newest, Link.Doubt) <= doubt) return;
    const edge = edges.add();
    edges.set(edge, Link.Item, to);
    edges.set(edge, Link.Next, newest);
    edges.set(edge, Link.Via, way);
    edges.set(edge, Link.Doubt, doubt);
    cells.set(from, Column.Edges, edge);
    this.replay(from, to, way, doubt);
  }

  watch(cell: Cell, watcher: Watcher): void {
    if (!cell) return;
    append(this.watchers, cell, { watcher, doubt: this.doubt });
    this.cells.set(cell, Column.Counts, this.cells.get(cell, Column.Counts) | Mark.Watched);
    this.replay(cell, watcher, 0, this.doubt);
  }

  /** The trail of all that is in the cell, or ever will be, ends. An escape takes the place of a milder loss. */
  lose(cell: Cell, cause: Note): void {
    const known = this.losses[this.cells.get(cell, Column.Loss)];
    if (!cell || (known && (known.event === 'escaped' || cause.event !== 'escaped'))) return;
    if (this.losses.at(-1) !== cause) this.losses.push(cause);
    this.cells.set(cell, Column.Loss, this.losses.length - 1);
    this.replay(cell, cause, 0, 0);
  }

  private passOn(cell: Cell): void {
    const { cells, edges } = this;
    for (;;) {
      const done = cells.get(cell, Column.Done);
      const arrival = done ? this.after(done) : this.firstIn(cell);
      const counts = cells.get(cell, Column.Counts);
      if (!arrival) return cells.set(cell, Column.Counts, counts & ~Mark.Queued);
      const value = this.valueOf((this.current = arrival));
      const watchers = counts & Mark.Watched ? this.watchers.get(cell) : undefined;
      const watcherCount = watchers?.length ?? 0;
      const loss = this.losses[cells.get(cell, Column.Loss)];
      const doubt = (this.doubt = this.doubtOf(arrival));
      cells.set(cell, Column.Done, arrival);
      // Which doubtful values got into a full cell is chance, so none of them goes on.
      if (
        doubt > 0 &&
        counts & Mark.Crowded &&
        byteFor(value, doubt) !== Byte.Uncounted &&
        this.isFull(counts, byteFor(value, doubt))
      ) {
        this.arrivals.set(arrival, Link.Doubt, this.limits.doubt + 1);
        this.listener.refuse(cell, value, 0, 'crowded', doubt);
        continue;
      }
      for (let at = cells.get(cell, Column.Edges); at; at = edges.get(at, Link.Next))
        this.add(edges.get(at, Link.Item), value, edges.get(at, Link.Via), doubt + edges.get(at, Link.Doubt));
      if (cell < this.count) this.listener.arrive(cell, value);
      for (let index = 0; watchers && index < watcherCount; index++) {
        const { watcher, doubt: more } = item(watchers, index);
        this.doubt = doubt + more;
        watcher(value);
      }
      if (loss) this.listener.lose(value, loss);
    }
  }

  /** Lets in the moves that have waited for the next higher doubt. Says whether there were any. */
  private admit(): boolean {
    const level = this.waiting.findIndex(({ length }) => length > 0);
    this.level = Math.max(0, level);
    const moves = this.waiting[level] ?? [];
    if (level >= 0) this.waiting[level] = [];
    for (let at = 0; at < moves.length; at += 4) {
      this.current = item(moves, at + 3);
      this.add(item(moves, at), item(this.values, item(moves, at + 1)), item(moves, at + 2), level);
    }
    return level >= 0;
  }

  /** Passes every waiting value one step on, so that the nearest values come first. Says whether there were any. */
  advance(): boolean {
    const wave = this.queue;
    this.queue = [];
    wave.forEach((cell) => this.passOn(cell));
    this.doubt = 0;
    const hasMoved = wave.length > 0 || this.admit();
    this.current = 0;
    return hasMoved;
  }
}
