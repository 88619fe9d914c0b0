import type { Cell } from '../../patterns/candidate';
import { ANY } from './facts';
import type { Table, Value } from './values';

type Watcher = (value: Value) => void;

interface State {
  cell: Cell;
  values: Value[];
  /** Mirrors `values` once a linear search would be slow. */
  index: Set<Value> | undefined;
  /** How many of the values have been passed on. */
  done: number;
  isQueued: boolean;
  /** How many more it takes of the values that are limited, and of those from outside the project. */
  room: number;
  roomForExternals: number;
  targets: Cell[] | undefined;
  watchers: Watcher[] | undefined;
}

const NONE: readonly Value[] = [];
const SHORT = 16;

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

/** Every child has its own value under these names. */
const NOT_INHERITED = new Set(['super_', '__super__', 'superClass_']);

/** Sets of values that grow along edges until nothing changes. A cell costs nothing until something touches it. */
export class Cells {
  private readonly states: (State | undefined)[];
  private readonly queue: State[] = [];
  /** The cells below `count` that are read from a property. All those above it are properties. */
  private readonly isProperty: Uint8Array;

  constructor(
    private readonly count: number,
    /** Stands for whatever a full cell turned away. */
    private readonly more: Value,
    /** Told of each value that reaches a cell, for the operations that wait there from the start. */
    private readonly arrive: (cell: Cell, value: Value, isCrowded: boolean) => void,
  ) {
    this.states = new Array<State | undefined>(count).fill(undefined);
    this.isProperty = new Uint8Array(count);
  }

  create(): Cell {
    return this.states.push(undefined) - 1;
  }

  markAsProperty(cell: Cell): void {
    this.isProperty[cell] = 1;
  }

  valuesIn(cell: Cell): readonly Value[] {
    return this.states[cell]?.values ?? NONE;
  }

  private state(cell: Cell): State {
    return (this.states[cell] ??= {
      cell,
      values: [],
      index: undefined,
      done: 0,
      isQueued: false,
      room: cell >= this.count || this.isProperty[cell] ? ROOM_IN_A_PROPERTY : ROOM_IN_A_VARIABLE,
      roomForExternals: ROOM_FOR_EXTERNALS,
      targets: undefined,
      watchers: undefined,
    });
  }

  add(cell: Cell, value: Value): void {
    if (!cell) return;
    const state = this.state(cell);
    const { kind } = value;
    const isLimited = kind === 'function' ? !value.fact.isConstructor : kind !== 'prototype' && kind !== 'external';
    if (isLimited && state.room < 0) return;
    if (state.index ? state.index.has(value) : state.values.includes(value)) return;
    if (isLimited && --state.room < 0) return this.add(cell, this.more);
    if (kind === 'external' && value.depth > 0 && --state.roomForExternals < 0) return;
    if (state.values.push(value) === SHORT) state.index = new Set(state.values);
    else state.index?.add(value);
    if (state.isQueued) return;
    state.isQueued = true;
    this.queue.push(state);
  }

  connect(from: Cell, to: Cell): void {
    if (!from || !to || from === to) return;
    const state = this.state(from);
    if (state.targets?.at(-1) === to) return;
    (state.targets ??= []).push(to);
    for (let index = 0; index < state.done; index++) this.add(to, state.values[index] as Value);
  }

  watch(cell: Cell, watcher: Watcher): void {
    if (!cell) return;
    const state = this.state(cell);
    (state.watchers ??= []).push(watcher);
    for (let index = 0, { done } = state; index < done; index++) watcher(state.values[index] as Value);
  }

  settle(): void {
    for (const state of this.queue) {
      while (state.done < state.values.length) {
        const value = state.values[state.done++] as Value;
        const { targets, watchers } = state;
        const watcherCount = watchers?.length ?? 0;
        if (targets) for (const target of targets) this.add(target, value);
        this.arrive(state.cell, value, state.done > CROWD && value.kind !== 'external' && value.kind !== 'prototype');
        for (let index = 0; index < watcherCount; index++) watchers?.[index]?.(value);
      }
      state.isQueued = false;
    }
    this.queue.length = 0;
  }

  /** The cell of one property, which takes in the same property of everything that the table inherits from. */
  slot(table: Table, name: string): Cell {
    let cell = table.slots.get(name);
    if (cell) return cell;
    table.slots.set(name, (cell = this.create()));
    this.connect(cell, table.all);
    if (!NOT_INHERITED.has(name)) for (const source of table.sources) this.connect(this.slot(source, name), cell);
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
    table.sources.push(source);
    for (const [name, cell] of [...table.slots])
      if (!NOT_INHERITED.has(name)) this.connect(this.slot(source, name), cell);
    if (table.all) this.connect(this.everySlot(source), table.all);
  }
}
