import type { Cell } from '../../patterns/candidate';
import { append } from '../../source/collections';
import { ANY } from '../record/facts';
import { Rows } from './rows';
import type { Table, Value } from './values';

type Watcher = (value: Value) => void;

/** A cell's row. Its values and its targets are linked lists, and `Done` is the last value that was passed on. */
const enum Column {
  First,
  Last,
  Done,
  Targets,
  /** Four counts of a byte each: see `Count`. */
  Counts,
}

/** Where each count stands in `Column.Counts`. The last byte holds the marks. */
const enum Count {
  Limited = 0,
  Externals = 8,
  Done = 16,
}
const [QUEUED, WATCHED, PROPERTY, INDEXED] = [1 << 24, 1 << 25, 1 << 26, 1 << 27];

/** A row of a linked list. */
const [ITEM, NEXT] = [0, 1];

/**
 * Generic containers would in the end mix everything in a project with everything else. So a cell takes only so many
 * objects and plain functions, the nearest first, and then says that it may hold more. Constructors and prototypes
 * are never turned away.
 */
const ROOM_IN_A_PROPERTY = 10;
const ROOM_IN_A_VARIABLE = 64;
const ROOM_FOR_EXTERNALS = 3;
/** Past this many values, those in a cell have their uses noted but are not followed through them. */
const CROWD = 10;
/** A list longer than this gets a set beside it. */
const SHORT = 80;

/** Every child has its own value under these names. */
const NOT_INHERITED = new Set(['super_', '__super__', 'superClass_']);
const NONE: readonly Value[] = [];

/** Sets of values that grow along edges until nothing changes. */
export class Cells {
  private readonly cells: Rows;
  private readonly links = new Rows(2);
  private readonly values: Value[] = [];
  private readonly indexes = new Map<Cell, Set<number>>();
  private readonly watchers = new Map<Cell, Watcher[]>();
  private queue: Cell[] = [];

  constructor(
    private readonly count: number,
    /** Stands for whatever a full cell turned away. */
    private readonly more: Value,
    /** Told of each value that reaches a cell, for the operations that wait there from the start. */
    private readonly arrive: (cell: Cell, value: Value, isCrowded: boolean) => void,
  ) {
    this.cells = new Rows(5, count);
  }

  /** A cell for a property, or for something as short-lived. */
  create(): Cell {
    const cell = this.cells.add();
    this.markAsProperty(cell);
    return cell;
  }

  markAsProperty(cell: Cell): void {
    this.cells.set(cell, Column.Counts, this.cells.get(cell, Column.Counts) | PROPERTY);
  }

  isEmpty(cell: Cell): boolean {
    return this.cells.get(cell, Column.First) === 0;
  }

  valuesIn(cell: Cell): readonly Value[] {
    const { links } = this;
    if (this.isEmpty(cell)) return NONE;
    const found: Value[] = [];
    for (let at = this.cells.get(cell, Column.First); at; at = links.get(at, NEXT))
      found.push(this.values[links.get(at, ITEM)] as Value);
    return found;
  }

  private holds(cell: Cell, id: number, counts: number): boolean {
    if (counts & INDEXED) return this.indexes.get(cell)?.has(id) === true;
    const { data } = this.links;
    let length = 0;
    for (let at = this.cells.get(cell, Column.First); at; at = data[at * 2 + NEXT] as number, length++) {
      if (data[at * 2 + ITEM] === id) return true;
    }
    if (length > SHORT) {
      this.indexes.set(cell, new Set(this.valuesIn(cell).map((value) => value.id)));
      this.cells.set(cell, Column.Counts, counts | INDEXED);
    }
    return false;
  }

  add(cell: Cell, value: Value): void {
    if (!cell) return;
    const { cells, links } = this;
    const { kind } = value;
    let counts = cells.get(cell, Column.Counts);
    const isLimited = kind === 'function' ? !value.fact.isConstructor : kind !== 'prototype' && kind !== 'external';
    const isExternal = kind === 'external' && value.depth > 0;
    const room = counts & PROPERTY ? ROOM_IN_A_PROPERTY : ROOM_IN_A_VARIABLE;
    const taken = (counts >> Count.Limited) & 0xff;
    if (isLimited && taken > room) return;
    if (
      isExternal &&
      (((counts >> Count.Externals) & 0xff) === ROOM_FOR_EXTERNALS || (cell >= this.count && value.isData))
    )
      return;
    if (value.id < 0) value.id = this.values.push(value) - 1;
    if (this.holds(cell, value.id, counts)) return;
    counts = cells.get(cell, Column.Counts) + (isLimited ? 1 << Count.Limited : isExternal ? 1 << Count.Externals : 0);
    cells.set(cell, Column.Counts, counts);
    if (isLimited && taken === room) return this.add(cell, this.more);

    if (counts & INDEXED) this.indexes.get(cell)?.add(value.id);
    const [link, last] = [links.add(), cells.get(cell, Column.Last)];
    links.set(link, ITEM, value.id);
    if (last) links.set(last, NEXT, link);
    else cells.set(cell, Column.First, link);
    cells.set(cell, Column.Last, link);
    if (counts & QUEUED) return;
    cells.set(cell, Column.Counts, counts | QUEUED);
    this.queue.push(cell);
  }

  /** Something that joins late must be given the values that were passed on before. */
  private replay(cell: Cell, to: Cell | Watcher): void {
    const { links } = this;
    const done = this.cells.get(cell, Column.Done);
    for (let at = done && this.cells.get(cell, Column.First); at; at = at === done ? 0 : links.get(at, NEXT)) {
      const value = this.values[links.get(at, ITEM)] as Value;
      if (typeof to === 'number') this.add(to, value);
      else to(value);
    }
  }

  connect(from: Cell, to: Cell): void {
    if (!from || !to || from === to) return;
    const { cells, links } = this;
    const newest = cells.get(from, Column.Targets);
    if (newest && links.get(newest, ITEM) === to) return;
    const link = links.add();
    links.set(link, ITEM, to);
    links.set(link, NEXT, newest);
    cells.set(from, Column.Targets, link);
    this.replay(from, to);
  }

  watch(cell: Cell, watcher: Watcher): void {
    if (!cell) return;
    append(this.watchers, cell, watcher);
    this.cells.set(cell, Column.Counts, this.cells.get(cell, Column.Counts) | WATCHED);
    this.replay(cell, watcher);
  }

  private passOn(cell: Cell): void {
    const { cells, links } = this;
    for (;;) {
      const done = cells.get(cell, Column.Done);
      const link = done ? links.get(done, NEXT) : cells.get(cell, Column.First);
      const counts = cells.get(cell, Column.Counts);
      if (!link) return cells.set(cell, Column.Counts, counts & ~QUEUED);
      const rank = (counts >> Count.Done) & 0xff;
      const value = this.values[links.get(link, ITEM)] as Value;
      const isCrowded = rank === CROWD;
      const watchers = counts & WATCHED ? this.watchers.get(cell) : undefined;
      const watcherCount = watchers?.length ?? 0;
      cells.set(cell, Column.Done, link);
      if (rank < CROWD) cells.set(cell, Column.Counts, counts + (1 << Count.Done));
      for (let at = cells.get(cell, Column.Targets); at; at = links.get(at, NEXT)) this.add(links.get(at, ITEM), value);
      if (cell < this.count)
        this.arrive(cell, value, isCrowded && value.kind !== 'external' && value.kind !== 'prototype');
      for (let index = 0; index < watcherCount; index++) watchers?.[index]?.(value);
    }
  }

  settle(): void {
    while (this.queue.length > 0) {
      const wave = this.queue;
      this.queue = [];
      for (const cell of wave) this.passOn(cell);
    }
  }

  /** The cell of one property, which takes in the same property of everything that the table inherits from. */
  slot(table: Table, name: string): Cell {
    let cell = table.slots.get(name);
    if (cell) return cell;
    table.addSlot(name, (cell = this.create()));
    this.connect(cell, table.all);
    if (table.sources.length === 0 || NOT_INHERITED.has(name)) return cell;
    for (const source of table.sources) this.connect(this.slot(source, name), cell);
    return cell;
  }

  everySlot(table: Table): Cell {
    if (table.all) return table.all;
    table.all = this.create();
    this.slot(table, ANY);
    for (const cell of table.slots.values()) this.connect(cell, table.all);
    for (const source of table.sources) this.connect(this.everySlot(source), table.all);
    return table.all;
  }

  inherit(table: Table, source: Table): void {
    if (table === source || table.sources.includes(source)) return;
    table.sources = [...table.sources, source];
    for (const [name, cell] of [...table.slots])
      if (!NOT_INHERITED.has(name)) this.connect(this.slot(source, name), cell);
    if (table.all) this.connect(this.everySlot(source), table.all);
  }
}
