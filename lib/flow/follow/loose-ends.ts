import { isStandard, isStandardMethod, methodOf } from '../../libraries';
import type { Cell } from '../../patterns/candidate';
import { append } from '../../source/collections';
import { ANY, Flag, INDEX, LISTENERS, Op, PRIMITIVE } from '../record/facts';
import { operationOf, via } from './cells';
import { DOUBTS } from './doubts';
import type { Operation } from './graph';
import { type Heap, cause, isBackReference } from './heap';
import { type Solver, isListener } from './solver';
import {
  type External,
  type Family,
  type FunctionValue,
  type Table,
  type Value,
  ancestorsOf,
  holds,
  isFunctionValue,
  isInProject,
  isPlaceholder,
} from './values';

const BUILT_IN_NAMES = new Set(
  [Object, Array, Function].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype)),
).add('prototype');

export interface Named {
  value: FunctionValue;
  name: string;
}

/**
 * What the solver leaves open: reads that nothing answers, and calls of functions that it does not know. Each step
 * says whether it has given the solver more to do.
 */
export class LooseEnds {
  private readonly heap: Heap;
  private readonly answered = new Map<unknown, Set<Cell>>();
  /** The names under which something is stored on an object that is not known. */
  private readonly storedBlindly = new Set<string>();
  private readonly joined = new Set<Operation>();
  private storesSeen = 0;
  private open: Operation[] = [];

  constructor(
    private readonly solver: Solver,
    private readonly constructors: readonly Named[],
  ) {
    this.heap = solver.heap;
    const { graph } = solver;
    for (let operation = 0; operation < graph.count; operation++) {
      const isStore = graph.is(operation, Op.Store) && graph.b(operation) !== 0;
      if (isStore || graph.is(operation, Op.Call) || graph.is(operation, Op.Copy)) this.open.push(operation);
    }
  }

  /** Offers each property of a table that nothing stores, once for each `reason`. */
  private eachUnanswered(table: Table, reason: unknown, answer: (name: string, cell: Cell) => void): void {
    let done = this.answered.get(reason);
    if (!done) this.answered.set(reason, (done = new Set()));
    for (const [name, cell] of [...table.properties]) {
      if (done.has(cell)) continue;
      done.add(cell);
      if (name !== ANY && !isBackReference(name) && !holds(table, name)) answer(name, cell);
    }
  }

  /** `registry[key] = value` answers `registry.name`. Where `name` is also stored outright, that trail is not followed. */
  private readComputedStores(table: Table): void {
    const { heap } = this;
    const computed = heap.property(table, ANY);
    const isInstance = table.fields.has(ANY);
    const isGlobal = table === heap.externals.global.table;
    this.eachUnanswered(table, ANY, (name, cell) => {
      const isBuiltIn =
        BUILT_IN_NAMES.has(name) || (isInstance ? isStandardMethod(name) : isGlobal && isStandard(name));
      if (!isBuiltIn && !name.includes(':'))
        heap.cells.connect(computed, cell, 0, isInstance ? DOUBTS.computedField : DOUBTS.computedKey);
    });
    if (table.stored.size > 1 && !heap.cells.isEmpty(computed)) {
      const { way } = heap.cells.stepOf(heap.cells.firstIn(computed));
      heap.cells.lose(computed, cause('unfollowed', operationOf(way)));
    }
  }

  /** A parent from outside the project answers what its child does not. */
  private readOutsideParents({ self, instance }: Family): void {
    const { cells, externals } = this.heap;
    const parents = ancestorsOf(self.of).filter((value): value is External => value.kind === 'external');
    for (const parent of parents) {
      const library = parent.spelling?.library;
      if (library && /Object|Error/.test(library.name)) continue;
      const prototype = externals.below(parent, 'prototype') ?? parent;
      const answer = (name: string): External | null => {
        if (library?.name === 'Array') return methodOf('array', name) ? externals.below(prototype, name) : null;
        if (BUILT_IN_NAMES.has(name) && !library?.isFluent) return null;
        if (library?.isFluent || (library && methodOf('emitter', name))) return externals.below(prototype, name);
        return library?.name === 'events' ? null : externals.placeholderFor(parent);
      };
      for (const { table } of [instance, self]) {
        this.eachUnanswered(table, parent, (name, cell) => {
          const value = answer(name);
          if (value) cells.add(cell, value);
        });
      }
    }
  }

  /** What a project adds to `Function.prototype`, every function has. */
  private readSugar(): void {
    const { heap } = this;
    const { graph, cells, externals } = heap;
    const sugar = externals.below(externals.named('Function'), 'prototype')?.table;
    if (!sugar || sugar.stored.size === 0) return;
    for (let load = 0; load < graph.count; load++) {
      if (graph.is(load, Op.Load) && sugar.stored.has(graph.name(load)) && cells.some(graph.a(load), isFunctionValue))
        cells.connect(heap.property(sugar, graph.name(load)), graph.b(load), via(load));
    }
  }

  /** Answers reads from the stores that the solver cannot match by their keys. */
  answerReads(): void {
    const { heap } = this;
    const { externals, cells } = heap;
    for (const table of heap.openTables) this.readComputedStores(table);
    for (const family of heap.families) if (family.parents.length > 0) this.readOutsideParents(family);
    // `var dep = window.dep` sets a global, and yet it is not the project's.
    for (const name of externals.ownGlobals) {
      const cell = externals.global.table.properties.get(name);
      if (cell && cells.isEmpty(cell) && !name.includes(':')) cells.add(cell, externals.named(name));
    }
    this.readSugar();
  }

  /** A store on what a dependency has made hands the value over. A listener such as `onload` is only called. */
  handOverStores(): void {
    const { graph, cells, externals } = this.heap;
    for (const { store, target, doubt } of this.solver.outwardStores.slice(this.storesSeen)) {
      const name = graph.name(store);
      if (isPlaceholder(target) && graph.b(store)) this.storedBlindly.add(name);
      const isForeign = target === externals.dependency || (target.origin === 'package' && !target.spelling);
      if (isForeign && !isListener(name) && !cells.some(graph.a(store), isInProject))
        this.solver.libraries.expose(graph.b(store), store, doubt);
    }
    this.storesSeen = this.solver.outwardStores.length;
  }

  /** Other code may have written to an object that is lost. */
  doubtLostObjects(): void {
    const { cells, externals, lostTables } = this.heap;
    for (const table of lostTables) {
      this.eachUnanswered(table, externals.unknown, (name, cell) => {
        if (!BUILT_IN_NAMES.has(name) && !isStandardMethod(name) && cells.isEmpty(cell))
          cells.add(cell, externals.unknown);
        if (name.startsWith(LISTENERS)) cells.add(cell, externals.unknown);
      });
      for (const [name, cell] of table.properties) {
        const isWritten =
          name === ANY ? table.stored.has(INDEX) || table.stored.size === 0 : this.storedBlindly.has(name);
        if (isWritten && !isBackReference(name)) cells.add(cell, externals.unknown);
      }
    }
  }

  /** A call that has no callee, and a store that has no target, take their values out of sight. */
  closeOpenEnds(): void {
    const { graph, cells, externals } = this.heap;
    const { libraries } = this.solver;
    const isCallable = (value: Value): boolean => value.kind === 'function' || value.kind === 'external';
    for (const operation of this.open) {
      const subject = graph.a(operation);
      if (graph.is(operation, Op.Call)) {
        if (!libraries.answered[operation] && !cells.some(subject, isCallable))
          libraries.call(operation, externals.unknown);
      } else if (cells.isEmpty(subject) && graph.localCell(operation, subject) !== PRIMITIVE) {
        this.storedBlindly.add(graph.name(operation));
        cells.lose(graph.b(operation), cause('unfollowed', operation));
      }
    }
    this.open = [];
  }

  /** The receiver of a load or a store has no known origin. */
  isLoose(operation: Operation): boolean {
    const { graph, cells, externals } = this.heap;
    const base = graph.a(operation);
    const isVague = (value: Value): boolean =>
      value.kind === 'external' &&
      (value === externals.unknown ||
        value === externals.dependency ||
        value.spelling?.library.isFluent === true ||
        (value.origin === 'global' && value.depth > 0 && !isStandard(value.path.split('.')[0] ?? '')));
    return cells.isEmpty(base) || cells.some(base, isVague);
  }

  /** A read that finds nothing of the project's may be of a lost constructor by that name. */
  joinByName(): void {
    const { graph, cells } = this.heap;
    const lost = new Map<string, FunctionValue[]>();
    for (const { value, name } of this.constructors) if (value.loss && !isStandard(name)) append(lost, name, value);
    for (let load = 0; lost.size > 0 && load < graph.count; load++) {
      const namesakes =
        graph.is(load, Op.Load) && !graph.has(load, Flag.Repeat) ? lost.get(graph.name(load)) : undefined;
      if (!namesakes) continue;
      const result = graph.b(load);
      const isOpen = graph.has(load, Flag.Free) || this.isLoose(load) || cells.some(result, isPlaceholder);
      if (!this.joined.has(load) && (!isOpen || cells.some(result, isInProject))) continue;
      this.joined.add(load);
      for (const value of namesakes) cells.add(result, value, via(load, true));
    }
  }
}
