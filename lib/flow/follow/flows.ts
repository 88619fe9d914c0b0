import { methodOf } from '../../libraries';
import type { Flow, FunctionModel } from '../../libraries/model';
import type { Variable } from '../../patterns/candidate';
import { ANY, INDEX, KEYS, LISTENERS, NOTHING, PRIMITIVE, THROWN } from '../record/facts';
import { Arguments, construct } from './arguments';
import { via } from './variables';
import type { Operation } from './graph';
import { type Heap, noteOf } from './heap';
import type { Inheritance } from './inheritance';
import { DOUBTS } from './limits';
import { callAll, giveWrapper, native, reject, rejecterAt, resolverOf, settleInto } from './natives';
import type { Plain } from './values';

/** One call of a function that has a model. A method's receiver is its first argument. */
export class LibraryCall {
  constructor(
    readonly heap: Heap,
    readonly inheritance: Inheritance,
    readonly operation: Operation,
    readonly model: FunctionModel,
    readonly args: Arguments,
    readonly result: Variable,
  ) {}

  argument(index: number): Variable {
    return this.args.at(index);
  }

  isPrimitive(index: number): boolean {
    return this.heap.graph.localVariable(this.operation, this.argument(index)) === PRIMITIVE;
  }

  move(from: Variable, to: Variable): void {
    this.heap.variables.connect(from, to, via(this.operation));
  }

  escape(variable: Variable): void {
    this.heap.variables.escape(variable, noteOf('kept', this.operation));
  }

  /** A new variable with the elements of some arrays, or the values of some maps and objects. */
  elementsOf(lists: Variable, into = this.heap.variables.create()): Variable {
    const { heap } = this;
    // A map's own methods give its values, and all other code gets its pairs.
    const isOfMap = methodOf('map', heap.graph.name(this.operation)) === this.model;
    heap.variables.watch(lists, (list) => heap.read(list, isOfMap ? INDEX : ANY, into, via(this.operation)));
    return into;
  }

  /** The result is a new object, and this returns the variable of its elements. */
  gives(flavour: Plain['flavour'], into = this.result): Variable {
    const made = this.heap.objectFor(`${flavour} ${this.operation} ${into}`, flavour);
    this.heap.variables.add(into, made, via(this.operation, true));
    const elements = this.heap.variables.create();
    this.heap.write(made, ANY, elements, 0);
    return elements;
  }

  /** Calls the functions in a variable. Any other callee takes the arguments out of sight. */
  callBack(
    callees: Variable,
    args: Arguments,
    result: Variable = NOTHING,
    self = this.argument(this.model.context ?? -1),
  ): void {
    callAll(this.heap, callees, { operation: this.operation, args, result, receiver: self });
  }

  /** The result is also a list or a promise of these values. Most callbacks give only primitives, and need none. */
  collect(values: Variable, flavour: 'array' | 'promise'): void {
    const { heap, operation } = this;
    let isMade = false;
    heap.variables.watch(values, (value) => {
      if (isMade || value.kind === 'external') return;
      isMade = true;
      if (flavour === 'array') this.move(values, this.gives(flavour));
      else settleInto(heap, values, this.gives(flavour), operation);
    });
  }

  /** The result also calls the first argument, with those from `first` on in front of its own. */
  wrap(first: number): void {
    const { heap, operation, result } = this;
    giveWrapper(heap, { operation, args: this.args.from(first), result }, 0, (call) =>
      callAll(heap, this.argument(0), call),
    );
  }

  /** Calls the second argument with each element of the first, and returns the variable of those elements. */
  visit(results: Variable = 0): Variable {
    const { heap } = this;
    const elements = this.elementsOf(this.argument(0));
    const keys = heap.variables.create();
    heap.variables.watch(this.argument(0), (list) => {
      if (list.kind === 'object' && list.flavour === 'map') heap.read(list, KEYS, keys, via(this.operation));
    });
    this.callBack(this.argument(1), new Arguments([elements, keys, this.argument(0)]), results);
    if (results && this.isPrimitive(1)) {
      // `_.map(list, 'key')` takes a property of each.
      this.escape(elements);
      this.heap.variables.add(results, this.heap.externals.unknown);
    }
    return elements;
  }

  /** Puts the contents of variables among the elements of the first argument. */
  addElements(variables: readonly Variable[]): void {
    this.heap.variables.watch(this.argument(0), (list) => {
      for (const variable of variables) {
        if (list.kind === 'external') this.escape(variable);
        else this.heap.write(list, INDEX, variable, via(this.operation));
      }
    });
  }

  /** Each argument is an element, or an array of elements. */
  flattenInto(variables: readonly Variable[], elements: Variable): void {
    const { heap } = this;
    for (const variable of variables) {
      heap.variables.watch(variable, (value) => {
        if (value.kind === 'object' && value.flavour === 'array')
          heap.read(value, INDEX, elements, via(this.operation));
        else heap.variables.add(elements, value, via(this.operation));
      });
    }
  }

  copyInto(targets: Variable, sources: readonly Variable[], which: 'own' | 'all'): void {
    for (const variable of sources) this.inheritance.copy(targets, variable, which, this.operation);
  }

  /** Each listener of the first argument for the event that the call names. All of them are also under `*`. */
  listeners(use: (variable: Variable) => void, isWrite: boolean): void {
    const { heap } = this;
    const event = heap.graph.firstText(this.operation);
    heap.variables.watch(this.argument(0), (emitter) => {
      const table = isWrite ? heap.ownTable(emitter) : emitter.table;
      if (emitter.kind === 'external' || (!isWrite && !event))
        for (const variable of this.args.from(2).all) this.escape(variable);
      if (emitter.kind === 'external') return;
      for (const name of isWrite ? [event, ANY] : event ? [event, ''] : [ANY])
        use(heap.property(table, LISTENERS + name));
    });
  }
}

const first = (call: LibraryCall): void => call.move(call.argument(0), call.result);

function assigns(call: LibraryCall, which: 'own' | 'all'): void {
  // `$.extend(true, target, source)` copies in depth, and with one argument it adds to the library itself.
  const args = call.isPrimitive(0) ? call.args.from(1) : call.args;
  const [target, sources] = [args.at(0), args.from(1).all];
  if (call.isPrimitive(0) || sources.length === 0) for (const variable of call.args.all) call.escape(variable);
  // A deep copy goes into plain objects, and shares all others.
  for (const variable of call.isPrimitive(0) ? sources : [])
    call.heap.spreadings.push({
      variable,
      event: 'inspected',
      operation: call.operation,
      doubt: call.heap.variables.doubt,
    });
  call.move(target, call.result);
  call.copyInto(target, sources, which);
}

function copiesIntoNew(call: LibraryCall, which: 'own' | 'all'): void {
  const target = call.heap.variables.create();
  call.heap.variables.add(target, call.heap.objectFor(call.operation));
  call.move(target, call.result);
  call.copyInto(target, call.args.all, which);
}

function creates(call: LibraryCall): void {
  const { heap, operation, inheritance } = call;
  const made = heap.objectFor(operation, undefined, call.argument(0));
  const target = heap.variables.create();
  heap.variables.add(target, made);
  call.move(target, call.result);
  heap.variables.watch(made.bases, (base) => inheritance.setPrototype(made, base, operation));
  // `_.create` copies its second argument, and `Object.create` reads it as descriptors.
  if (call.model.does[1]) call.copyInto(target, [call.argument(1)], 'own');
  else call.escape(call.argument(1));
}

function defines(call: LibraryCall): void {
  const { heap, operation } = call;
  first(call);
  heap.variables.watch(call.argument(0), (target) => {
    heap.note(target, 'received', operation, call.argument(1));
    heap.variables.watch(call.argument(1), ({ table }) => {
      if (table.stored.has('prototype')) heap.note(target, 'relinked', operation);
    });
  });
}

function constructs(call: LibraryCall): void {
  const { heap, operation } = call;
  const elements = call.elementsOf(call.argument(1));
  heap.variables.watch(call.argument(0), (callee) => {
    if (callee.kind !== 'function') {
      call.escape(elements);
      return heap.variables.add(call.result, heap.externals.unknown);
    }
    construct(heap, callee, { operation, args: new Arguments([], elements), result: call.result });
  });
  // With a third argument, the object is an instance of that constructor.
  heap.variables.watch(call.argument(2), (kind) => {
    if (kind.kind === 'function') heap.variables.add(call.result, heap.familyOf(kind).instance, via(operation, true));
  });
}

/** Runs the first argument later, with the arguments from `first` on. */
function forwards(call: LibraryCall, first: number): void {
  call.callBack(call.argument(0), call.args.from(first));
  call.heap.variables.add(call.result, call.heap.externals.platform);
}

function makesPromise(call: LibraryCall): void {
  const { heap, operation } = call;
  const args = [resolverOf(heap, call.gives('promise'), operation), rejecterAt(heap, operation)];
  call.callBack(call.argument(0), new Arguments(args));
}

/** Each task gets what the one before has called back with, and a callback in whichever place comes next. */
function cascades(call: LibraryCall): void {
  const { heap, operation } = call;
  const places = [heap.variables.create(), heap.variables.create(), heap.variables.create()];
  const next = native(heap, `next ${operation}`, ({ args }) =>
    places.forEach((place, index) => call.move(args.at(index + 1), place)),
  );
  call.callBack(call.argument(1), new Arguments([NOTHING, ...places]));
  for (const place of places) call.move(next, place);
  call.callBack(call.elementsOf(call.argument(0)), new Arguments(places, next));
  heap.variables.add(call.result, heap.externals.unknown);
}

/** A replacer is given every value at any depth, and a reviver's results end up at any depth. */
function walksJson(call: LibraryCall, isWriting: boolean): void {
  const { heap } = call;
  const values = heap.variables.create();
  let isStarted = false;
  heap.variables.watch(call.argument(1), ({ kind }) => {
    if (kind !== 'function' || isStarted) return;
    isStarted = true;
    if (isWriting) call.move(call.argument(0), call.elementsOf(values, values));
    else {
      call.move(values, call.gives(undefined, values));
      call.move(values, call.result);
    }
    call.callBack(call.argument(1), new Arguments([NOTHING, values]), values);
  });
}

function then(call: LibraryCall): void {
  const { heap, operation } = call;
  const settled = call.elementsOf(call.argument(0));
  const results = heap.variables.create();
  const reasons = heap.variables.create();
  const isThen = heap.graph.name(operation) === 'then';
  heap.variables.add(reasons, heap.externals.unknown);
  if (!isThen || call.args.count > 2) heap.read(heap.externals.global, THROWN, reasons, via(operation));
  call.callBack(call.argument(1), new Arguments([isThen ? settled : reasons]), results);
  call.callBack(call.argument(2), new Arguments([reasons]), results);
  if (!isThen || call.isPrimitive(1) || call.args.count < 2) call.move(settled, results);
  settleInto(heap, results, call.gives('promise'), operation);
}

function reduces(call: LibraryCall): void {
  const { heap } = call;
  const elements = call.elementsOf(call.argument(0));
  const total = heap.variables.create();
  call.move(call.argument(2), total);
  if (call.args.placed.length <= 2) call.move(elements, total);
  const isSort = /sort/i.test(heap.graph.name(call.operation));
  call.callBack(
    call.argument(1),
    new Arguments([total, elements, NOTHING, call.argument(0)]),
    isSort ? NOTHING : total,
  );
  call.move(isSort ? call.argument(0) : total, call.result);
}

/** The listeners that a call may run. An event whose name is computed may be any. */
function listenersOf(call: LibraryCall): Variable {
  const { heap, operation } = call;
  const found = heap.variables.create();
  const doubt = heap.graph.firstText(operation) ? 0 : DOUBTS.computedKey;
  call.listeners((variable) => heap.variables.connect(variable, found, 0, heap.variables.doubt + doubt), false);
  return found;
}

/** Where each kind of function puts its arguments. */
export const FLOWS: Record<Flow, (call: LibraryCall) => void> = {
  nothing: () => undefined,
  first,
  links: ({ inheritance, operation, args, result, model }) =>
    model.link && inheritance.linkByCall(operation, args.spreadOver(3), result, model.link),
  visits: (call) => void call.visit(),
  maps: (call) => {
    const results = call.heap.variables.create();
    const elements = call.gives('array');
    const visited = call.visit(results);
    if (call.args.placed.length < 2) call.move(visited, elements);
    if (call.heap.graph.name(call.operation) === 'flatMap') call.flattenInto([results], elements);
    else call.move(results, elements);
  },
  'maps-values': (call) => void call.visit(call.gives(undefined)),
  filters: (call) => call.move(call.visit(), call.gives('array')),
  finds: (call) => call.move(call.model.does[1] ? call.visit() : call.elementsOf(call.argument(0)), call.result),
  reduces,
  joins: (call) => {
    const parts = call.heap.variables.create();
    const elements = call.gives('array');
    call.flattenInto(call.args.all, parts);
    if (/^flat/.test(call.heap.graph.name(call.operation))) call.flattenInto([parts], parts);
    else if (call.args.count === 1) call.flattenInto([parts], elements);
    call.move(parts, elements);
  },
  adds: (call) => call.addElements(call.args.from(1).all),
  fills: (call) => {
    call.addElements(call.args.from(1).all);
    first(call);
  },
  splices: (call) => {
    call.addElements(call.args.from(3).all);
    first(call);
  },
  sets: (call) => {
    call.heap.variables.watch(call.argument(0), (map) =>
      call.heap.write(map, KEYS, call.argument(1), via(call.operation)),
    );
    call.addElements([call.argument(2)]);
    first(call);
  },
  pairs: (call) => void call.elementsOf(call.argument(0), call.gives('array', call.gives('array'))),
  entries: (call) => {
    const pairs = call.gives('array');
    call.heap.variables.watch(call.argument(0), (map) => call.heap.read(map, ANY, pairs, via(call.operation)));
  },
  steps: (call) => {
    const { heap, operation, result } = call;
    const step = heap.objectFor(`step ${operation}`);
    heap.variables.add(result, step, via(operation, true));
    heap.write(step, 'value', call.elementsOf(call.argument(0)), 0);
  },
  'makes-array': (call) => {
    const elements = call.gives('array');
    for (const variable of call.args.all) call.move(variable, elements);
  },
  // Which half of a pair is the key is not known.
  'makes-map': (call) => {
    const halves = call.elementsOf(call.elementsOf(call.argument(0)), call.gives('map'));
    call.heap.variables.watch(call.result, (map) => call.heap.write(map, KEYS, halves, 0));
  },
  'makes-object': (call) => void call.elementsOf(call.elementsOf(call.argument(0)), call.gives(undefined)),
  'lists-keys': (call) => {
    const keys = call.gives('array');
    call.heap.variables.watch(call.argument(0), (map) => call.heap.read(map, KEYS, keys, via(call.operation)));
  },
  races: (call) => settleInto(call.heap, call.elementsOf(call.argument(0)), call.gives('promise'), call.operation),
  'makes-promise': makesPromise,
  'makes-emitter': (call) => void call.gives('emitter'),
  'assigns-own': (call) => assigns(call, 'own'),
  'assigns-all': (call) => assigns(call, 'all'),
  'copies-own': (call) => copiesIntoNew(call, 'own'),
  'copies-all': (call) => copiesIntoNew(call, 'all'),
  creates,
  defines,
  'sets-prototype': (call) => {
    const { heap, inheritance, operation } = call;
    first(call);
    heap.variables.watch(call.argument(0), (target) =>
      inheritance.replacePrototype(target, call.argument(1), operation),
    );
  },
  'gets-prototype': (call) =>
    call.heap.variables.watch(call.argument(0), (value) =>
      call.heap.prototypeOf(value, call.result, via(call.operation)),
    ),
  constructs,
  applies: (call) =>
    call.callBack(
      call.argument(0),
      new Arguments([], call.elementsOf(call.argument(2))),
      call.result,
      call.argument(1),
    ),
  forwards: (call) => forwards(call, 1),
  delays: (call) => forwards(call, 2),
  chains: (call) => call.move(call.argument(0), call.gives('chain')),
  resolves: (call) => settleInto(call.heap, call.argument(0), call.gives('promise'), call.operation),
  gathers: (call) =>
    settleInto(
      call.heap,
      call.elementsOf(call.argument(0)),
      call.gives('array', call.gives('promise')),
      call.operation,
    ),
  then,
  listens: (call) => {
    first(call);
    call.listeners((variable) => call.move(call.argument(2), variable), true);
  },
  emits: (call) => call.callBack(listenersOf(call), call.args.from(2), NOTHING, call.argument(0)),
  'awaits-event': (call) => {
    const given = call.gives('array', call.gives('promise'));
    const listener = native(call.heap, `listener ${call.operation}`, ({ args }) =>
      args.all.forEach((each) => call.move(each, given)),
    );
    call.heap.variables.add(given, call.heap.externals.unknown);
    call.listeners((variable) => call.move(listener, variable), true);
  },
  'lists-listeners': (call) => call.move(listenersOf(call), call.gives('array')),
  rejects: (call) => {
    reject(call.heap, call.argument(0), call.operation);
    call.gives('promise');
  },
  cascades,
  'writes-json': (call) => walksJson(call, true),
  'reads-json': (call) => walksJson(call, false),
  'imports-default': (call) => {
    const wrapper = call.heap.objectFor(call.operation);
    call.heap.write(wrapper, 'default', call.argument(0), via(call.operation));
    call.heap.variables.add(call.result, wrapper);
    first(call);
  },
};
