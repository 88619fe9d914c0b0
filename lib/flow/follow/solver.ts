import type { Cell } from '../../patterns/candidate';
import { item, remember } from '../../source/collections';
import { Cells } from './cells';
import { ANY, EVENT, EXPORTS, Flag, GLOBAL, MODULE, Op } from '../record/facts';
import type { Graph, Operation } from './graph';
import { Inheritance } from './inheritance';
import {
  callCollection,
  callExternal,
  canonicalPath,
  isCollectionMethod,
  isKnownPath,
  isPolyfill,
} from './library-calls';
import {
  type Descendant,
  type Event,
  type External,
  type Family,
  type FunctionValue,
  type Plain,
  type Value,
  Table,
} from './values';

/** What a specifier leads to: files of the project, by index, or something outside it. */
export interface Resolution {
  files: number[];
  external?: { path: string; origin: 'node' | 'package' } | undefined;
  /** The files are only a guess, because the specifier is computed. */
  isGuess?: boolean | undefined;
}

export type Resolve = (file: number, specifier: string, flags: { isPrefix: boolean; isAmd: boolean }) => Resolution;

const DEEPEST_PATH = 4;

/**
 * Follows functions, objects and instances through the whole project. The analysis ignores the order of statements
 * and merges all calls of one function, so a cell holds everything that it may ever hold.
 */
export class Solver {
  readonly cells: Cells;
  readonly inheritance = new Inheritance(this);
  readonly global: External;
  /** In a cell, it says that the values there are guessed by name, or are not all of them. */
  readonly guess: External;
  /** The `constructor` of an object that is not known. */
  readonly anyConstructor: External;
  readonly imports: { file: number; isStatic: boolean; operation: Operation }[][];
  /** The stores on the global object, and on namespaces that are only known as globals. */
  readonly globalStores: Operation[] = [];
  private readonly modules: Plain[] = [];
  private readonly functions: FunctionValue[][];
  private readonly properties = new Map<External, Map<string, External>>();
  private readonly made = new Map<Operation, Plain>();
  private readonly externals = new Map<string, External>();
  /** The operations that wait on each cell, as linked lists. */
  private readonly firstWaiting: Int32Array;
  private readonly nextWaiting: Int32Array;

  constructor(
    readonly graph: Graph,
    private readonly resolve: Resolve,
    private readonly isEsModule: (file: number) => boolean,
  ) {
    this.guess = this.external('?', 'guess');
    this.cells = new Cells(graph.cellCount + 1, this.guess, (cell, value, isCrowded) =>
      this.arrive(cell, value, isCrowded),
    );
    this.firstWaiting = new Int32Array(graph.cellCount + 1).fill(-1);
    this.nextWaiting = new Int32Array(graph.count);
    this.functions = graph.facts.map(() => []);
    this.imports = graph.facts.map(() => []);
    this.anyConstructor = this.external('?.constructor', 'guess');
    this.global = this.external('', 'global');
    graph.facts.forEach((_, file) => this.openModule(file));
    for (let operation = graph.count - 1; operation >= 0; operation--) this.register(operation);
    this.cells.settle();
  }

  private openModule(file: number): void {
    const [module, exports] = [this.newObject(), this.newObject()];
    this.modules.push(module);
    this.cells.add(this.graph.cellIn(file, MODULE), module);
    this.cells.add(this.graph.cellIn(file, EXPORTS), exports);
    this.cells.add(this.graph.cellIn(file, GLOBAL), this.global);
    this.cells.add(this.exportsOf(file), exports);
  }

  exportsOf(file: number): Cell {
    return this.cells.slot(item(this.modules, file).table, 'exports');
  }

  /** One object stands for all that a call makes, or `list = list.map(…)` would never settle. */
  objectFrom(call: Operation, isArray = false, bases: Cell = 0): Plain {
    return remember(this.made, call, () => this.newObject(isArray, bases));
  }

  private newObject(isArray = false, bases: Cell = 0): Plain {
    return {
      kind: 'object',
      isArray,
      bases,
      selves: [],
      adopters: [],
      prototypeOf: [],
      id: -1,
      table: new Table(),
      uses: [],
      events: [],
    };
  }

  external(path: string, origin: External['origin'], depth = 0): External {
    const canonical = canonicalPath(path);
    return remember(this.externals, canonical, (): External => ({
      kind: 'external',
      origin,
      path: canonical,
      depth,
      isData: origin === 'global' && depth > 1 && !isKnownPath(canonical),
      id: -1,
      table: new Table(),
      uses: [],
      events: [],
    }));
  }

  private propertyOf(owner: External, name: string): External {
    const known = remember(this.properties, owner, () => new Map<string, External>());
    return remember(known, name, () =>
      this.external(owner.path ? `${owner.path}.${name}` : name, owner.origin, owner.depth + 1),
    );
  }

  functionAt(file: number, index: number): FunctionValue {
    const fact = item(item(this.graph.facts, file).functions, index);
    return (item(this.functions, file)[index] ??= {
      kind: 'function',
      file,
      index,
      fact,
      family: undefined,
      id: -1,
      table: new Table(),
      uses: [],
      events: [],
    });
  }

  familyOf(of: FunctionValue): Family {
    if (of.family) return of.family;
    const shared = new Table();
    const member = (kind: Descendant['kind'], table = shared): Descendant => ({
      kind,
      of,
      id: -1,
      table,
      uses: [],
      events: [],
    });
    const self = member('self', new Table());
    const constructors = this.cells.create();
    of.family = {
      prototype: member('prototype'),
      instance: member('instance'),
      self,
      parents: [],
      children: [],
      heirs: [],
      constructors,
      parentCell: this.cells.create(),
    };
    this.cells.inherit(self.table, shared);
    this.cells.add(constructors, of);
    return of.family;
  }

  private register(operation: Operation): void {
    const { graph, cells } = this;
    const a = graph.a(operation);
    switch (graph.op(operation)) {
      case Op.Function: {
        const value = this.functionAt(graph.file(operation), graph.extra(operation));
        if (value.fact.isConstructor) cells.add(graph.cellIn(value.file, value.fact.self), this.familyOf(value).self);
        return cells.add(a, value);
      }
      case Op.Object:
        return cells.add(a, this.newObject(graph.has(operation, Flag.Array)));
      case Op.Load:
        cells.markAsProperty(graph.b(operation));
        break;
      case Op.Import:
        return this.import(operation);
      case Op.Call:
        if (isCollectionMethod(graph.name(operation))) {
          cells.watch(graph.receiver(operation), (value) => callCollection(this, operation, value));
        }
        break;
      default:
    }
    this.nextWaiting[operation] = this.firstWaiting[a] as number;
    this.firstWaiting[a] = operation;
  }

  private import(operation: Operation): void {
    const { graph, cells } = this;
    const [result, specifier, from] = [graph.a(operation), graph.name(operation), graph.file(operation)];
    const isAmd = graph.has(operation, Flag.Amd);
    const { files, external, isGuess } = this.resolve(from, specifier, {
      isPrefix: graph.has(operation, Flag.Prefix),
      isAmd,
    });
    if (external) cells.add(result, this.external(external.path, external.origin, 1));
    if (isGuess) cells.add(result, this.guess);
    if (isAmd) cells.connect(cells.slot(this.global.table, `amd:${specifier}`), result);
    for (const file of files) {
      const isDefault = graph.has(operation, Flag.Default);
      if (!isGuess) item(this.imports, from).push({ file, isStatic: graph.has(operation, Flag.Static), operation });
      if (!isDefault || !this.isEsModule(file)) cells.connect(this.exportsOf(file), result);
      if (isDefault)
        cells.watch(this.exportsOf(file), (exports) => cells.connect(cells.slot(exports.table, 'default'), result));
    }
  }

  private arrive(cell: Cell, value: Value, isCrowded: boolean): void {
    const { graph } = this;
    for (
      let operation = this.firstWaiting[cell] ?? -1;
      operation >= 0;
      operation = this.nextWaiting[operation] as number
    ) {
      const op = graph.op(operation);
      if (op === Op.Move) {
        this.cells.add(graph.b(operation), value);
        continue;
      }
      if (!graph.isQuiet(operation)) value.uses.push(operation);
      if (isCrowded && (op === Op.Load || op === Op.Store || op === Op.Call) && graph.name(operation) !== 'prototype') {
        if (op !== Op.Store) this.cells.add(graph.b(operation), this.guess);
      } else if (op === Op.Load) {
        if (!graph.has(operation, Flag.Repeat)) this.load(value, graph.name(operation), graph.b(operation));
      } else if (op === Op.Call) this.call(operation, value);
      else if (op === Op.Store) this.store(operation, value);
      else this.applyRare(operation, value);
    }
  }

  private applyRare(operation: Operation, value: Value): void {
    const { graph } = this;
    const file = graph.file(operation);
    switch (graph.op(operation)) {
      case Op.Adopt:
        return this.inheritance.adopt(
          value,
          graph.cellIn(file, this.functionAt(file, graph.extra(operation)).fact.self),
          graph.has(operation, Flag.Indirect),
        );
      case Op.Enumerate:
        return this.note(value, graph.has(operation, Flag.Own) ? 'listed' : 'walked', operation);
      case Op.Copy:
        return this.inheritance.copyInto(value, graph.b(operation), 'own', operation);
      case Op.Link:
        return this.inheritance.linkTo(
          value,
          graph.b(operation),
          item(item(graph.facts, file).links, graph.extra(operation)),
        );
      default:
    }
  }

  note(value: Value, event: Event, operation: Operation, source?: Cell): void {
    if (value.kind !== 'external' || value === this.global) value.events.push({ event, operation, source });
  }

  noteAll(cell: Cell, event: Event, operation: Operation): void {
    this.cells.watch(cell, (value) => this.note(value, event, operation));
  }

  load(value: Value, name: string, result: Cell): void {
    const { cells } = this;
    switch (value.kind) {
      case 'function':
        if (name === 'prototype') return cells.add(result, this.familyOf(value).prototype);
        if (name === '__proto__') return this.inheritance.prototypeOf(value, result);
        break;
      case 'external':
        if (value.origin === 'guess') return cells.add(result, this.guess);
        if (name !== ANY && value.depth < DEEPEST_PATH && !name.startsWith(EVENT)) {
          cells.add(result, this.propertyOf(value, name));
        }
        break;
      case 'object':
        break;
      default:
        if (name === 'constructor') {
          return value.kind === 'self'
            ? cells.connect(this.familyOf(value.of).constructors, result)
            : cells.add(result, value.of);
        }
        if (name === '__proto__') return this.inheritance.prototypeOf(value, result);
        // A computed read of an instance would otherwise hand every method to every caller.
        return cells.connect(cells.slot(value.table, name), result);
    }
    const isEvery = name === ANY && value !== this.global;
    cells.connect(isEvery ? cells.everySlot(value.table) : cells.slot(value.table, name), result);
  }

  /** The table that a write to this value lands in. */
  ownTable(value: Value): Value['table'] {
    return value.kind === 'self' ? this.familyOf(value.of).instance.table : value.table;
  }

  private store(operation: Operation, target: Value): void {
    const name = this.graph.name(operation);
    const stored = this.graph.b(operation);
    if (target === this.guess || target === this.anyConstructor || isPolyfill(target, name)) return;
    if (target.kind === 'external' && target.origin === 'global' && !name.startsWith(EVENT))
      this.globalStores.push(operation);
    if (name === '__proto__')
      return this.cells.watch(stored, (base) => this.inheritance.setPrototype(target, base, operation));
    if (name === 'prototype' && target.kind === 'function') {
      return this.cells.watch(stored, (base) =>
        this.inheritance.setPrototype(this.familyOf(target).prototype, base, operation),
      );
    }
    const table = this.ownTable(target);
    table.addStored(name);
    if (stored) this.cells.connect(stored, this.cells.slot(table, name));
  }

  /** Gives a function one argument. */
  pass(callee: FunctionValue, index: number, cell: Cell): void {
    const { parameters, rest } = callee.fact;
    this.cells.connect(cell, this.graph.cellIn(callee.file, parameters[index] ?? 0));
    this.cells.connect(cell, this.graph.cellIn(callee.file, rest));
  }

  private call(call: Operation, callee: Value): void {
    const { graph, cells } = this;
    if (callee.kind === 'external') return callExternal(this, call, callee);
    if (callee.kind !== 'function') return;
    const { fact, file } = callee;
    const isPlain = !graph.has(call, Flag.New | Flag.Bound | Flag.Spread);
    if (fact.link && isPlain) return this.inheritance.linkByCall(call, fact.link);
    if (fact.copies && isPlain) return this.inheritance.copyByCall(call, fact.copies);

    const count = graph.argumentCount(call);
    const last = graph.has(call, Flag.Spread) ? Math.max(count, fact.parameters.length) : count;
    for (let index = 0; index < last; index++)
      this.pass(callee, index, graph.argument(call, Math.min(index, count - 1)));
    const self = graph.cellIn(file, fact.self);
    if (!graph.has(call, Flag.Bound)) cells.connect(graph.cellIn(file, fact.result), graph.b(call));
    if (graph.has(call, Flag.Super)) return;
    if (graph.has(call, Flag.New)) {
      cells.add(graph.b(call), this.familyOf(callee).instance);
      cells.add(self, this.familyOf(callee).self);
    } else if (fact.thisAt === undefined) return;
    else if (graph.has(call, Flag.Applied | Flag.Bound | Flag.Quiet)) cells.connect(graph.receiver(call), self);
    else if (!fact.isConstructor) {
      // A method already has its class's `self`, which stands for every instance.
      cells.watch(graph.receiver(call), (receiver) => 'of' in receiver || cells.add(self, receiver));
    }
  }
}
