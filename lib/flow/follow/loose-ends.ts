import { isCapitalised } from '../../source/ast';
import { append, remember } from '../../source/collections';
import { ANY, Flag, Op } from '../record/facts';
import type { Operation } from './graph';
import { isKnownFunction } from './library-calls';
import type { Solver } from './solver';
import { type Event, type FunctionValue, type Value, isInProject } from './values';

/** Methods and functions that call the function they are given, without `new`. */
const CALLS_BACK =
  /^(forEach|map|flatMap|filter|some|every|find|findIndex|reduce|reduceRight|sort|replace|from|each|then|catch|finally|on|once|addListener|addEventListener|setTimeout|setInterval|setImmediate|nextTick|queueMicrotask|requestAnimationFrame|promisify)$/;

const CALLS_SECOND = /^(replace|from|each|then|on|once|add\w*Listener)$/;

/** Names of functions that look at a constructor, keep it, or use it with `new`, and never call it. */
const ONLY_LOOKS =
  /^(an?|is|isa|type|ok|true|notOk|assert|expect|should|be|is[A-Z]\w*|(not)?[iI]nstance[oO]f|toBe\w*|to\w*Throw\w*|throws?|Throw|throwException|throwError|doesNotThrow|rejects|rejectedWith|(not)?([sS]trict|[dD]eep)*[eE]quals?|eql|same|toEqual|exists?|property|captureStackTrace|createElement|has|get|indexOf|includes|isPrototypeOf|hasOwnProperty|toString|stub|spy|bind|String|Boolean|typeOf|describe|log|test|exec|write|format)$/;

const ONLY_KEEPS = /^(push|unshift|add|set|concat|define|resolve)$/;

const BUILT_IN_METHODS = new Set(
  [Object, Array, Function].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype)),
);

const ROUNDS = 4;

/** What the solver leaves open: reads that find nothing, and calls of functions that it does not know. */
export class LooseEnds {
  /** Loads and stores on objects that the project does not show, by property name. */
  readonly unresolved = new Map<string, Operation[]>();
  /** `new x.name()` where `x.name` is not known, by name. */
  readonly constructions = new Map<string, Operation>();

  /** `Function.prototype`: what a project adds to it, every constructor has. */
  private readonly sugar: Value;

  constructor(
    private readonly solver: Solver,
    constructors: readonly { value: FunctionValue; name: string }[],
  ) {
    this.sugar = solver.external('Function.prototype', 'global', 2);
    const byName = new Map<string, FunctionValue[]>();
    for (const { value, name } of constructors) append(byName, name, value);
    const { graph } = solver;
    let open: Operation[] = [];
    for (let operation = 0; operation < graph.count; operation++) {
      if (graph.is(operation, Op.Load) && !graph.has(operation, Flag.Repeat)) open.push(operation);
    }
    for (let round = 0; round < ROUNDS; round++) {
      const before = open.length;
      open = open.filter((load) => !this.guessAt(load, byName));
      const isSettled = open.length === before;
      open = open.filter((load) => !solver.cells.valuesIn(graph.b(load)).some(isInProject));
      if (isSettled) break;
      solver.cells.settle();
    }
    const reached = new Map<Event, Set<Value>>();
    for (let operation = 0; operation < graph.count; operation++) {
      const op = graph.op(operation);
      if (op === Op.Call) this.checkCall(operation, reached);
      else if (
        (op === Op.Load || op === Op.Store) &&
        !graph.has(operation, Flag.Quiet | Flag.Free) &&
        this.isUnknown(graph.a(operation))
      ) {
        append(this.unresolved, graph.name(operation), operation);
      }
    }
  }

  /** Nothing is known of it, or only that it is a global which the project does not define. */
  private isUnknown(cell: number): boolean {
    if (this.solver.cells.isEmpty(cell)) return true;
    const values = this.solver.cells.valuesIn(cell);
    return (
      values.includes(this.solver.guess) ||
      values.every(
        (value) =>
          value.kind === 'external' &&
          (value.origin === 'guess' || (value.origin === 'global' && !isStandard(value.path))),
      )
    );
  }

  /** Gives a read that found nothing what was stored under computed keys, or else the constructors of its name. */
  private guessAt(load: Operation, byName: Map<string, FunctionValue[]>): boolean {
    const { graph, cells } = this.solver;
    const [name, result] = [graph.name(load), graph.b(load)];
    if (name === 'constructor' && this.isUnknown(graph.a(load))) {
      cells.add(result, this.solver.anyConstructor);
      return true;
    }
    if (cells.valuesIn(result).some(isInProject) || BUILT_IN_METHODS.has(name)) return false;
    const bases = cells.valuesIn(graph.a(load));
    const { table: sugar } = this.sugar;
    if (sugar.stored.has(name) && bases.some(({ kind }) => kind === 'function')) {
      cells.connect(cells.slot(sugar, name), result);
      return true;
    }
    let isFound = false;
    for (const base of bases) {
      if ('of' in base || (base.kind === 'object' && base.isArray && !/^\d/.test(name)) || !base.table.stored.has(ANY))
        continue;
      if (base === this.solver.global && isStandard(name)) continue;
      cells.connect(cells.slot(base.table, ANY), result);
      isFound = true;
    }
    const namesakes = byName.get(name);
    const isLost =
      namesakes &&
      !isStandard(name) &&
      (isCapitalised(name) ? !bases.some(isPackage) : this.isUnknown(graph.a(load)) && graph.has(load, Flag.Free));
    if (isLost && !isFound) for (const value of namesakes) cells.add(result, value);
    if (isLost || isFound) cells.add(result, this.solver.guess);
    return Boolean(isLost) || isFound;
  }

  private checkCall(call: Operation, reached: Map<Event, Set<Value>>): void {
    const { graph, cells } = this.solver;
    const callees = cells.valuesIn(graph.a(call));
    const name = graph.name(call);
    if (callees.length === 0 && graph.has(call, Flag.New)) this.constructions.set(name, call);
    let isPackage = false;
    for (const callee of callees) {
      if (callee.kind === 'function') return;
      if (callee.kind !== 'external') continue;
      const event = /^(JSON\.stringify|structuredClone)$/.test(callee.path)
        ? 'serialised'
        : /^(console\.|util\.(inspect|format))/.test(callee.path)
          ? 'printed'
          : undefined;
      if (event) for (const cell of graph.arguments(call)) this.spread(cell, event, call, reached);
      if (isKnownFunction(callee) && !CALLS_BACK.test(name)) return;
      if (callee.path.startsWith('_.') && CALLS_BACK.test(name))
        this.noteAll(graph.argument(call, 1), 'called-back', call);
      isPackage ||= callee.origin === 'package' || (callee.origin === 'global' && !isStandard(callee.path));
    }
    if (graph.has(call, Flag.Super | Flag.Bound | Flag.Quiet)) return;
    for (let index = 0; index < graph.argumentCount(call); index++) {
      for (const value of cells.valuesIn(graph.argument(call, index))) {
        if (value.kind !== 'function') {
          if (isPackage) this.solver.note(value, 'escaped', call);
        } else if (CALLS_BACK.test(name)) {
          if (index === 0 || CALLS_SECOND.test(name)) this.solver.note(value, 'called-back', call);
        } else if (ONLY_KEEPS.test(name)) {
          if (!cells.valuesIn(graph.receiver(call)).some(isInProject)) this.solver.note(value, 'lost', call);
        } else if (!ONLY_LOOKS.test(name) && !callees.some(onlyLooks)) this.solver.note(value, 'escaped', call);
      }
    }
  }

  private noteAll(cell: number, event: Event, call: Operation): void {
    for (const value of this.solver.cells.valuesIn(cell)) this.solver.note(value, event, call);
  }

  /** Printing or serialising an object does the same to what it holds. */
  private spread(cell: number, event: Event, call: Operation, reached: Map<Event, Set<Value>>): void {
    const { cells } = this.solver;
    const seen = reached.get(event) ?? new Set<Value>();
    reached.set(event, seen);
    const queue = [...cells.valuesIn(cell)];
    for (let value = queue.pop(); value; value = queue.pop()) {
      if (seen.has(value) || value.kind === 'external' || value.kind === 'function') continue;
      seen.add(value);
      if (!value.events.some((known) => known.event === event)) this.solver.note(value, event, call);
      const { table } = value.kind === 'self' ? this.solver.familyOf(value.of).instance : value;
      for (const slot of table.slots.values()) for (const held of cells.valuesIn(slot)) queue.push(held);
    }
  }
}

const onlyLooks = (callee: Value): boolean =>
  callee.kind === 'external' && /^(Object|Reflect|Array|JSON|assert|util|console|customElements)\b/.test(callee.path);

const isPackage = (value: Value): boolean =>
  value.kind === 'external' && (value.origin === 'package' || value.origin === 'node');

const BROWSER =
  /^(document|location|history|localStorage|sessionStorage|alert|requestAnimationFrame|Node|Element|Image|Audio|Text|Range|Option|Worker|XMLHttpRequest|HTML\w+)$/;

const standards = new Map<string, boolean>();

/** It is a global of the language, of Node or of browsers. */
export function isStandard(path: string): boolean {
  return remember(standards, path, () => {
    const [root = ''] = path.split('.', 1);
    return root in globalThis || BROWSER.test(root);
  });
}
