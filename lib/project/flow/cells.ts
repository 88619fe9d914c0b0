import type { Cell } from '../../patterns/candidate';
import { ANY } from './facts';
import type { Table, Value } from './values';

type Watcher = (value: Value) => void;

interface State {
  values: Value[];
  /** Mirrors `values` once a linear search would be slow. */
  index: Set<Value> | undefined;
  /** How many of the values have been passed on. */
  done: number;
  isQueued: boolean;
  targets: Cell[] | undefined;
  watchers: Watcher[] | undefined;
}

const NONE: readonly Value[] = [];
const SHORT = 12;

/** Every child has its own value under these names. */
const NOT_INHERITED = new Set(['super_', '__super__', 'superClass_']);

/** Sets of values that grow along edges until nothing changes. A cell costs nothing until something touches it. */
export class Cells {
  private readonly states: (State | undefined)[];
  private readonly queue: State[] = [];
  private readonly queuedCells: Cell[] = [];

  constructor(
    count: number,
    /** Told of each value that reaches a cell, for the operations that wait there from the start. */
    private readonly arrive: (cell: Cell, value: Value) => void,
  ) {
    this.states = new Array<State | undefined>(count).fill(undefined);
  }

  create(): Cell {
    return this.states.push(undefined) - 1;
  }

  valuesIn(cell: Cell): readonly Value[] {
    return this.states[cell]?.values ?? NONE;
  }

  private state(cell: Cell): State {
    return (this.states[cell] ??= {
      values: [],
      index: undefined,
      done: 0,
      isQueued: false,
      targets: undefined,
      watchers: undefined,
    });
  }

  add(cell: Cell, value: Value): void {
    if (!cell) return;
    const state = this.state(cell);
    if (state.index ? state.index.has(value) : state.values.includes(value)) return;
    if (state.values.push(value) === SHORT) state.index = new Set(state.values);
    else state.index?.add(value);
    if (state.isQueued) return;
    state.isQueued = true;
    this.queue.push(state);
    this.queuedCells.push(cell);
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
    for (let next = 0; next < this.queue.length; next++) {
      const state = this.queue[next] as State;
      const cell = this.queuedCells[next] as Cell;
      while (state.done < state.values.length) {
        const value = state.values[state.done++] as Value;
        const { targets, watchers } = state;
        const watcherCount = watchers?.length ?? 0;
        if (targets) for (const target of targets) this.add(target, value);
        this.arrive(cell, value);
        for (let index = 0; index < watcherCount; index++) watchers?.[index]?.(value);
      }
      state.isQueued = false;
    }
    this.queue.length = this.queuedCells.length = 0;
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
