import { isStandard, isStandardMethod } from '../../libraries';
import { isLanguageStatic } from '../../libraries/platform';
import type { Variable } from '../../patterns/candidate';
import { isCapitalised } from '../../source/ast';
import { append, item, remember } from '../../source/collections';
import type { Resolution } from '../../workspace/resolve';
import type { Specifier } from '../../workspace/specifiers';
import {
  ANY,
  EXPORTS,
  Flag,
  GLOBAL,
  MODULE,
  NOTHING,
  Op,
  THROWN,
  UNKNOWN,
  isMethodName,
  isMethodUnder,
} from '../record/facts';
import { Arguments, construct, invoke } from './arguments';
import { operationOf, via } from './variables';
import type { Graph, Operation } from './graph';
import { Heap, noteOf } from './heap';
import { passArgumentsUp } from './implicit-constructors';
import { loadsToAnswer } from './inert';
import { Inheritance } from './inheritance';
import { LibraryCalls } from './library-calls';
import { DOUBTS } from './limits';
import { LibraryCall } from './flows';
import { giveBoundCopy, isNative, settleInto } from './natives';
import { type External, type FunctionValue, type Plain, type Value, isPlaceholder } from './values';

export interface Surroundings {
  resolve(file: number, specifier: Specifier): Resolution;
  isEsModule(file: number): boolean;
  mayBeAllowed(operation: Operation): boolean;
  versions: ReadonlyMap<string, string>;
}

export interface Import {
  file: number;
  isStatic: boolean;
  operation: Operation;
}

/** `onload` and its kin. */
export const isListener = (name: string): boolean => /^on[a-z]{3,}$/.test(name);

/** A store that supplies a standard function, which is known better by its model than by its code. */
const isPolyfill = (target: External, name: string): boolean =>
  /^(Object|Reflect|Array|JSON)$/.test(target.path) && isLanguageStatic(target.path, name) === true;

/**
 * Follows functions, objects and instances through the whole project. The analysis ignores the order of statements
 * and merges the calls of one function, so a variable holds everything that it may ever hold.
 */
export class Solver {
  readonly heap: Heap;
  readonly libraries: LibraryCalls;
  readonly imports: Import[][];
  /** The same for the files that a computed path or a guess may load. */
  readonly vagueImports: Import[][];
  /** The stores on the global object and on what hangs from it, and those on what a dependency has made. */
  readonly globalStores: Operation[] = [];
  readonly outwardStores: { store: Operation; target: External; doubt: number }[] = [];
  /** The calls that look as if they run a parent's code, whose `this` stands for its children already. */
  readonly upwardCalls: { call: Operation; callee: FunctionValue; doubt: number }[] = [];
  /** The files that a string in some data names, as in `{ module: './greeter' }`. */
  readonly namedInData: { file: number; operation: Operation }[] = [];
  /** Has 1 for each load whose result matters. */
  readonly isAnswered: Uint8Array;
  private readonly inheritance: Inheritance;
  private readonly modules: Plain[] = [];
  private readonly namesakes = new Map<Operation, Variable>();
  /** The operations that wait on each variable, and the calls whose receiver it is, as linked lists. */
  private readonly firstWaiting: Int32Array;
  private readonly nextWaiting: Int32Array;
  private readonly firstReceiving: Int32Array;
  private readonly nextReceiving: Int32Array;

  constructor(
    readonly graph: Graph,
    private readonly surroundings: Surroundings,
  ) {
    this.heap = new Heap(graph, (variable, value) => this.arrive(variable, value), surroundings.mayBeAllowed);
    this.inheritance = new Inheritance(this.heap);
    this.libraries = new LibraryCalls(this.heap, this.inheritance, surroundings.versions);
    this.firstWaiting = new Int32Array(graph.variableCount + 1).fill(-1);
    this.firstReceiving = new Int32Array(graph.variableCount + 1).fill(-1);
    this.nextWaiting = new Int32Array(graph.count);
    this.nextReceiving = new Int32Array(graph.count);
    this.isAnswered = loadsToAnswer(graph);
    this.imports = graph.facts.map(() => []);
    this.vagueImports = graph.facts.map(() => []);
    graph.facts.forEach((_, file) => this.openModule(file));
    for (let operation = graph.count - 1; operation >= 0; operation--) this.register(operation);
  }

  private openModule(file: number): void {
    const { heap, graph } = this;
    const module = heap.newObject();
    const exports = heap.newObject();
    this.modules.push(module);
    module.table.addStored('exports');
    heap.variables.add(graph.variableIn(file, MODULE), module);
    heap.variables.add(graph.variableIn(file, EXPORTS), exports);
    heap.variables.add(graph.variableIn(file, GLOBAL), heap.externals.global);
    heap.variables.add(graph.variableIn(file, UNKNOWN), heap.externals.unknown);
    if (!item(graph.facts, file).replacesExports) heap.variables.add(this.exportsOf(file), exports);
  }

  exportsOf(file: number): Variable {
    return this.heap.property(item(this.modules, file).table, 'exports');
  }

  private register(operation: Operation): void {
    const { graph, heap } = this;
    const { variables } = heap;
    const a = graph.a(operation);
    switch (graph.op(operation)) {
      case Op.Function: {
        const value = heap.functionAt(graph.file(operation), graph.extra(operation));
        if (value.fact.isConstructor)
          variables.add(graph.variableIn(value.file, value.fact.self), heap.familyOf(value).self);
        if (value.fact.isImplicit) passArgumentsUp(heap, this.libraries, value, operation);
        return variables.add(a, value, via(operation));
      }
      case Op.Object: {
        const flavour = graph.has(operation, Flag.Array)
          ? 'array'
          : graph.has(operation, Flag.Promise)
            ? 'promise'
            : undefined;
        return variables.add(a, heap.newObject(flavour), via(operation));
      }
      case Op.Namespace:
        return variables.add(a, heap.objectFor(`namespace ${graph.name(operation)}`), via(operation));
      case Op.Import:
        return this.import(operation);
      case Op.Move:
        return variables.connect(
          a,
          graph.b(operation),
          graph.at(operation) > 0 ? via(operation) : 0,
          graph.has(operation, Flag.Indirect) ? DOUBTS.reassignment : 0,
        );
      case Op.Await:
        return settleInto(heap, a, graph.b(operation), operation);
      case Op.Escape:
        return variables.escape(a, noteOf('unfollowed', operation));
      case Op.Copy: {
        const which = graph.isQuiet(operation) ? undefined : 'own';
        this.inheritance.copy(a, graph.b(operation), which, operation);
        break;
      }
      case Op.Load:
        if (graph.isMoot(operation)) return;
        break;
      case Op.Store:
        if (graph.localVariable(operation, a) === GLOBAL && !isStandard(graph.name(operation)))
          heap.externals.ownGlobals.add(graph.name(operation));
        break;
      case Op.Call:
        if (isStandardMethod(graph.name(operation)) || graph.has(operation, Flag.Chained)) {
          const receiver = graph.receiver(operation);
          this.nextReceiving[operation] = this.firstReceiving[receiver] as number;
          this.firstReceiving[receiver] = operation;
        }
        break;
      default:
    }
    this.nextWaiting[operation] = this.firstWaiting[a] as number;
    this.firstWaiting[a] = operation;
  }

  specifierOf(operation: Operation): Specifier {
    const { graph } = this;
    const [isPrefix, isAmd, isStatic] = [Flag.Prefix, Flag.Amd, Flag.Static].map((flag) => graph.has(operation, flag));
    return { text: graph.name(operation), isPrefix: isPrefix === true, isAmd: isAmd === true, isStatic };
  }

  private import(operation: Operation): void {
    const { graph, heap, surroundings } = this;
    const { variables, externals } = heap;
    const result = graph.a(operation);
    const from = graph.file(operation);
    const specifier = this.specifierOf(operation);
    const { text, isAmd, isPrefix } = specifier;
    if (isPrefix && text === '') {
      variables.add(result, externals.unknown);
      // A dependency may have been told where the project's files are.
      if (!graph.isInDependency(operation)) return void heap.computedImports.push(operation);
    }
    const { files, external, isGuess: isVague, isMissing, global } = surroundings.resolve(from, specifier);
    if (graph.has(operation, Flag.Indirect)) return files.forEach((file) => this.namedInData.push({ file, operation }));
    const isGuess = isVague || graph.has(operation, Flag.Guess);
    const way = via(operation);
    if (isMissing && !graph.has(operation, Flag.Guess)) heap.computedImports.push(operation);
    if (global !== undefined) heap.read(externals.global, global, result, way);
    if (external !== undefined) variables.add(result, externals.module(external), way);
    else if (files.length === 0 && !isAmd) variables.add(result, externals.unknown);
    if (isAmd) variables.connect(heap.property(externals.global.table, `amd:${text}`), result, way);
    if (isPrefix && graph.has(operation, Flag.Returned) && files.length > 0)
      return this.importByArgument(operation, files);
    for (const file of files) {
      const isDefault = graph.has(operation, Flag.Default);
      if (file >= graph.ownFiles && from < graph.ownFiles) this.libraries.origins.imports.add(result);
      item(isGuess ? this.vagueImports : this.imports, from).push({
        file,
        isStatic: graph.has(operation, Flag.Static),
        operation,
      });
      if (!isDefault || !surroundings.isEsModule(file)) variables.connect(this.exportsOf(file), result, way);
      if (isDefault)
        variables.watch(this.exportsOf(file), (exports) =>
          variables.connect(heap.property(exports.table, 'default'), result, way),
        );
    }
  }

  /** `load('box')` gives that one module. Once any caller does not spell out a name, all get every one of `files`. */
  private importByArgument(operation: Operation, files: readonly number[]): void {
    const { graph, heap, surroundings } = this;
    const { variables } = heap;
    const loader = heap.functionAt(graph.file(operation), graph.ownerIndex(operation));
    const specifier = this.specifierOf(operation);
    const namedBy = (call: Operation): readonly number[] | undefined => {
      const isPlain = call >= 0 && graph.is(call, Op.Call) && !graph.has(call, Flag.Applied | Flag.Bound);
      const name = isPlain && variables.has(graph.a(call), loader) ? graph.firstText(call) : '';
      return name
        ? surroundings.resolve(loader.file, { ...specifier, isPrefix: false, text: specifier.text + name }).files
        : undefined;
    };
    let isOpen = false;
    append(heap.loaders, loader.fact, (call) => {
      const named = namedBy(call);
      for (const file of named ?? []) {
        item(this.imports, graph.file(call)).push({ file, isStatic: false, operation: call });
        variables.connect(this.exportsOf(file), graph.b(call), via(operation));
      }
      if (named || isOpen) return;
      isOpen = true;
      for (const file of files) variables.connect(this.exportsOf(file), graph.a(operation), via(operation), 0);
    });
  }

  /** The operations whose subject is this variable. */
  *waitingOn(variable: Variable): Generator<Operation> {
    for (
      let operation = this.firstWaiting[variable] ?? -1;
      operation >= 0;
      operation = this.nextWaiting[operation] as number
    )
      yield operation;
  }

  private arrive(variable: Variable, value: Value): void {
    const { graph, heap } = this;
    const hasUses = value.kind !== 'external' || value === heap.externals.global;
    for (
      let operation = this.firstWaiting[variable] as number;
      operation >= 0;
      operation = this.nextWaiting[operation] as number
    ) {
      if (hasUses && !graph.isQuiet(operation)) value.uses.push(operation);
      switch (graph.op(operation)) {
        case Op.Load:
          if (this.isAnswered[operation]) heap.read(value, graph.name(operation), graph.b(operation), via(operation));
          break;
        case Op.Call:
          if (heap.dormancy.isAsleep(operation)) heap.dormancy.defer(operation, () => this.dispatch(operation, value));
          else this.dispatch(operation, value);
          break;
        case Op.Store:
          this.store(operation, value);
          break;
        default:
          this.applyRare(operation, value);
      }
    }
    for (let call = this.firstReceiving[variable] as number; call >= 0; call = this.nextReceiving[call] as number)
      if (heap.dormancy.isAsleep(call)) heap.dormancy.defer(call, () => this.libraries.receive(call, value));
      else this.libraries.receive(call, value);
  }

  private dispatch(call: Operation, callee: Value): void {
    if (callee.kind === 'function') this.call(call, callee);
    else if (this.isModuleValue(call, callee)) {
      this.libraries.answered[call] = 1;
      this.heap.variables.add(this.graph.b(call), callee, via(call, true));
    } else if (callee.kind === 'external') this.libraries.call(call, callee);
    else if (isNative(callee)) this.libraries.callNative(call, callee);
    else this.callNamesake(call, callee);
  }

  /** In AMD's `define(value)`, whatever is no function is itself the module. */
  private isModuleValue(call: Operation, callee: Value): boolean {
    const { graph } = this;
    const isFactoryCall = graph.isQuiet(call) && graph.localVariable(call, graph.receiver(call)) === GLOBAL;
    return isFactoryCall && !isNative(callee) && !isPlaceholder(callee);
  }

  private applyRare(operation: Operation, value: Value): void {
    const { graph, heap } = this;
    const file = graph.file(operation);
    switch (graph.op(operation)) {
      case Op.Adopt: {
        const method = heap.functionAt(file, graph.extra(operation));
        return this.inheritance.adopt(value, method, graph.has(operation, Flag.Indirect));
      }
      case Op.Enumerate:
        return heap.note(value, graph.has(operation, Flag.Own) ? 'listed' : 'walked', operation);
      case Op.Link: {
        const traits = item(item(graph.facts, file).links, graph.extra(operation));
        return this.inheritance.linkTo(value, graph.b(operation), traits, operation);
      }
      default:
    }
  }

  private store(operation: Operation, target: Value): void {
    const { graph, heap, inheritance } = this;
    const name = graph.name(operation);
    const stored = graph.b(operation);
    if (target.kind === 'external') {
      if (isPolyfill(target, name)) return;
      if (target.origin === 'global' && name !== THROWN) this.globalStores.push(operation);
      if (target !== heap.externals.global || name === ANY || (isListener(name) && !graph.isQuiet(operation))) {
        heap.variables.escape(stored, noteOf('kept', operation));
        this.outwardStores.push({ store: operation, target, doubt: heap.variables.doubt });
      }
      if (isPlaceholder(target)) return;
    }
    if (name === '__proto__') inheritance.replacePrototype(target, stored, operation);
    else if (name === 'prototype' && target.kind === 'function')
      heap.variables.watch(stored, (base) =>
        inheritance.setPrototype(heap.familyOf(target).prototype, base, operation),
      );
    else heap.write(target, name, stored, via(operation));
    if (target.kind === 'object' && target.flavour === 'array') this.storeByName(operation, target);
    if (graph.has(operation, Flag.Borrowed)) this.borrow(target, name, stored);
  }

  /** Old code uses an array as a table too, so `list.name` and `list[key]` may be the same. */
  private storeByName(store: Operation, list: Plain): void {
    const { graph, heap } = this;
    const name = graph.name(store);
    if (name === ANY && graph.b(store)) list.table.addStored(ANY);
    else if (/^[a-z_$]/i.test(name))
      heap.variables.connect(
        graph.b(store),
        heap.property(list.table, ANY),
        via(store),
        heap.variables.doubt + DOUBTS.computedField,
      );
  }

  /** A function that is put on a class by way of other code runs with that class's `this` too. */
  private borrow(target: Value, name: string, stored: Variable): void {
    const isOfClass =
      target.kind === 'prototype' || (target.kind === 'function' && target.fact.isConstructor && isMethodName(name));
    if (!isOfClass) return;
    this.heap.variables.watch(stored, (method) => {
      if (method.kind !== 'function' || method.fact.thisAt === undefined) return;
      // `Tree.prototype.node = Node` is a constructor until a call shows otherwise.
      const isHeldClass = method.fact.isConstructor && isCapitalised(method.fact.name);
      if (isMethodUnder(method.fact, name) && !isHeldClass) this.inheritance.adopt(target, method);
    });
  }

  /** In `plugin.apply(compiler)` the callee is an object, so the call is of its own method by that name. */
  private callNamesake(call: Operation, holder: Value): void {
    const { graph, heap } = this;
    const written = graph.writtenMethod(call);
    if (!written) return;
    this.libraries.receiveNamesake(call, holder, written);
    const methods = remember(this.namesakes, call, () => {
      const variable = heap.variables.create();
      const args = Arguments.asWritten(graph, call);
      heap.variables.watch(variable, (method) => {
        if (method.kind !== 'function') return;
        this.libraries.answered[call] = 1;
        invoke(heap, method, {
          operation: call,
          args,
          result: graph.b(call),
          receiver: method.isMethod ? NOTHING : graph.a(call),
        });
      });
      return variable;
    });
    heap.read(holder, written, methods, via(call));
  }

  /** Follows a call of a helper whose effect is known from its code. Returns false if its code must be followed too. */
  private callHelper(call: Operation, { fact }: FunctionValue, args: Arguments): boolean {
    const { graph, heap, inheritance } = this;
    const result = graph.b(call);
    if (graph.has(call, Flag.New | Flag.Bound | Flag.Spread)) return false;
    if (fact.link) inheritance.linkByCall(call, args.placed, result, fact.link);
    // Such a helper serves so many callers that its own variables fill up, so each call is also followed by itself.
    else if (fact.visits) new LibraryCall(heap, inheritance, call, { does: [] }, args, NOTHING).visit();
    if (fact.copies) {
      heap.variables.connect(args.at(0), result, via(call, true));
      for (const variable of args.from(1).all) inheritance.copy(args.at(0), variable, fact.copies, call);
    }
    return fact.link !== undefined || fact.copies !== undefined;
  }

  /** The variable that a call gives its callee as `this`. A class's method has its instances already. */
  private receiverOf(call: Operation, callee: FunctionValue): Variable {
    const { graph } = this;
    const { fact } = callee;
    const receiver = graph.receiver(call);
    if (graph.has(call, Flag.Super)) return NOTHING;
    // `(function () { return this; })()` is how sloppy code finds the global object.
    const isFinder = graph.isWrittenAt(call, callee) || (fact.isHoisted && graph.name(call) === fact.name);
    if (!receiver && !fact.isStrict && !fact.isConstructor && isFinder)
      return graph.variableIn(graph.file(call), GLOBAL);
    const isGiven =
      graph.has(call, Flag.Applied | Flag.Bound | Flag.Quiet) ||
      (isMethodUnder(fact, graph.name(call)) && (!callee.isMethod || this.isOnLoan()));
    return isGiven ? receiver : NOTHING;
  }

  /** The method that has just arrived was read from a plain object, as after `plain.go = Kind.prototype.go`. */
  private isOnLoan(): boolean {
    const { graph, variables } = this.heap;
    const { from } = variables.stepOf(variables.current);
    const store = from ? operationOf(variables.stepOf(from).way) : -1;
    const isPlain = (holder: Value): boolean =>
      holder.kind === 'object' && holder.prototypeOf.length + holder.adopters.length === 0;
    return (
      store >= 0 &&
      graph.is(store, Op.Store) &&
      graph.has(store, Flag.Borrowed) &&
      variables.some(graph.a(store), isPlain)
    );
  }

  private call(operation: Operation, callee: FunctionValue): void {
    const { graph, heap } = this;
    const { fact, file } = callee;
    const args = Arguments.of(graph, operation);
    const result = graph.b(operation);
    if (this.callHelper(operation, callee, args)) return;
    if (graph.has(operation, Flag.New) && !graph.has(operation, Flag.Super))
      return construct(heap, callee, { operation, args, result });
    const isBound = graph.has(operation, Flag.Bound);
    invoke(heap, callee, {
      operation,
      args,
      receiver: this.receiverOf(operation, callee),
      result: isBound ? NOTHING : result,
    });
    if (isBound) giveBoundCopy(heap, operation, callee);
    if (isBound)
      for (const index of fact.returnedParameters)
        heap.variables.connect(args.at(index), graph.variableIn(file, fact.result), via(operation));
    if (graph.has(operation, Flag.Super) && graph.has(operation, Flag.Applied) && fact.thisAt !== undefined)
      this.upwardCalls.push({ call: operation, callee, doubt: heap.variables.doubt });
  }
}
