import {
  borrowedMethod,
  isAddition,
  isStandard,
  leadsToModel,
  libraryNamed,
  methodOf,
  modelFrom,
  modelOf,
} from '../../libraries';
import { isPlatformGlobal } from '../../libraries/platform';
import * as does from '../../libraries/model';
import type { Effects, Library, FunctionModel } from '../../libraries/model';
import type { Variable } from '../../patterns/candidate';
import { remember } from '../../source/collections';
import { ANY, Flag, INDEX, MODULE } from '../record/facts';
import { Arguments, bindArguments } from './arguments';
import { via } from './variables';
import { DependencyOrigins } from './dependency-origins';
import type { Operation } from './graph';
import { type Heap, noteOf } from './heap';
import type { Inheritance } from './inheritance';
import { LibraryCall, FLOWS } from './flows';
import { callNative, giveBoundCopy } from './natives';
import { type Event, type External, type Plain, type Value, isFunctionValue } from './values';

const EVENTS: [Effects, Event][] = [
  [does.calls | does.callsOn, 'called-back'],
  [does.constructs, 'constructed'],
  [does.applies, 'applied'],
  [does.readsParameters, 'parsed'],
  [does.listsOwn, 'listed'],
  [does.listsAll, 'walked'],
  [does.reflects, 'reflected'],
  [does.copies, 'copied'],
  [does.proxies, 'proxied'],
  [does.freezes, 'frozen'],
  [does.inspects | does.compares, 'inspected'],
  [does.tags, 'tagged'],
  [does.prints, 'printed'],
  [does.serialises, 'serialised'],
];
const DEEP = does.prints | does.serialises | does.compares;
const ON_FUNCTIONS = new Set<Event>(['called-back', 'constructed', 'applied', 'parsed']);
const UNDERSCORE = libraryNamed('_') as Library;

const isCallOrApply = (value: Value): boolean =>
  value.kind === 'external' && /^Function\.prototype\.(call|apply)$/.test(value.path);

/** What calling anything but a function of the project does, by the table of libraries. */
export class LibraryCalls {
  /** Calls that a model has answered. */
  readonly answered: Uint8Array;
  readonly origins: DependencyOrigins;
  /** Calls of a dependency's functions that have no model. The project may turn out to supply the function itself. */
  private undecided: { call: Operation; callee: External; doubt: number }[] = [];
  private readonly receivers = new Map<FunctionModel, Map<Operation, Variable>>();
  private readonly placeholders = new Map<Value, Variable>();

  constructor(
    private readonly heap: Heap,
    private readonly inheritance: Inheritance,
    private readonly versions: ReadonlyMap<string, string>,
  ) {
    this.answered = new Uint8Array(heap.graph.count);
    this.origins = new DependencyOrigins(heap);
  }

  private variableWith(value: Value): Variable {
    return remember(this.placeholders, value, () => {
      const variable = this.heap.variables.create();
      this.heap.variables.add(variable, value);
      return variable;
    });
  }

  /** The values in a variable are handed to a dependency, which may do anything with them and with what they hold. */
  expose(variable: Variable, operation: Operation, doubt: number, spared?: ReadonlySet<string>): void {
    if (!variable) return;
    // A function that is given `module` is a loader, and has no more use for the exports than `require` has.
    if (this.heap.graph.localVariable(operation, variable) === MODULE) return;
    this.heap.variables.escape(variable, noteOf('exposed', operation));
    const event = this.heap.graph.isInDependency(operation) ? 'forwarded' : 'exposed';
    this.heap.spreadings.push({ variable, event, operation, doubt, spared });
  }

  /** What the platform makes of one of the project's objects may hold it, or be it. */
  private mayGiveBack(given: Variable, result: Variable): void {
    const { variables, externals } = this.heap;
    const isObject = (value: Value): boolean =>
      value.kind !== 'external' && (value.kind !== 'function' || value.fact.isConstructor);
    if (result) variables.watch(given, (value) => isObject(value) && variables.add(result, externals.unknown));
  }

  private affect(variable: Variable, effects: Effects, call: LibraryCall): void {
    const { heap, operation, model } = call;
    if (!variable || !effects) return;
    if (effects & does.andElements) {
      const elements = heap.variables.create();
      heap.variables.watch(
        variable,
        (list) => list.kind === 'object' && heap.read(list, INDEX, elements, via(operation)),
      );
      this.affect(elements, effects & ~(does.andElements | does.exposes), call);
    }
    const events = EVENTS.flatMap(([bits, event]) => (effects & bits ? [event] : []));
    const hasContext =
      model.context !== undefined && call.args.count > model.context && !call.isPrimitive(model.context);
    if (effects & does.calls && !hasContext) events.push('called-bare');
    const deep = EVENTS.flatMap(([bits, event]) => (effects & bits & DEEP ? [event] : []));
    for (const event of effects & does.deeply ? events : deep)
      heap.spreadings.push({ variable, event, operation, doubt: heap.variables.doubt });
    const shallow = effects & does.deeply ? [] : events.filter((event) => !deep.includes(event));
    if (shallow.length > 0) {
      heap.variables.watch(variable, (value) => {
        for (const event of shallow)
          if (value.kind === 'function' || !ON_FUNCTIONS.has(event)) heap.note(value, event, operation);
      });
    }
    if (effects & does.exposes)
      this.expose(variable, operation, heap.variables.doubt, model.options && new Set(Object.keys(model.options.does)));
    else if (effects & does.keeps) call.escape(variable);
    if (effects & does.constructs && model.moves !== 'constructs')
      heap.variables.watch(variable, (value) => value.kind === 'function' && this.giveParameters(value, call));
  }

  /** The library makes the instance, with arguments of its own. */
  private giveParameters(made: Value & { kind: 'function' }, { heap, operation }: LibraryCall): void {
    bindArguments(heap, made, new Arguments([], this.variableWith(heap.externals.dependency)), operation);
  }

  private affectOptions(call: LibraryCall, { at, does: effectsByKey }: NonNullable<FunctionModel['options']>): void {
    const { heap, operation } = call;
    const holders = heap.variables.create();
    call.flattenInto([call.argument(at)], holders);
    call.callBack(holders, new Arguments([]), holders);
    for (const [key, effects] of Object.entries(effectsByKey)) {
      const option = heap.variables.create();
      heap.variables.watch(
        holders,
        (holder) => holder.kind !== 'external' && heap.read(holder, key, option, via(operation)),
      );
      this.affect(option, effects, call);
    }
  }

  /** In `list.map(_.clone)` the callback has a model of its own, which applies to each element. */
  private followModelledCallbacks(call: LibraryCall, callbacks: Variable): void {
    const { variables, externals } = this.heap;
    variables.watch(callbacks, (callback) => {
      const model = callback.kind === 'external' && callback.spelling && modelOf(callback.spelling, this.versions);
      if (!model || !model.does[0]) return;
      this.receiversOf(call.operation, model, () =>
        this.follow(call.operation, model, new Arguments([call.elementsOf(call.argument(0))]), externals.unknown, 0),
      );
    });
  }

  private follow(operation: Operation, model: FunctionModel, args: Arguments, made: External, result: Variable): void {
    const { heap } = this;
    const call = new LibraryCall(heap, this.inheritance, operation, model, args, result);
    const hasOwnRule = model.moves !== undefined && model.moves !== 'nothing';
    args.spreadOver(model.does.length).forEach((variable, index) => {
      const listed = model.does[index] ?? model.rest ?? does.looks;
      const effects = args.count === 1 ? (model.alone ?? listed) : listed;
      this.affect(variable, effects, call);
      if (made === heap.externals.platform && effects & does.keeps) this.mayGiveBack(variable, result);
      if (index > 0 && effects & does.calls) this.followModelledCallbacks(call, variable);
      if (hasOwnRule || !(effects & (does.calls | does.callsOn))) return;
      const returned = heap.variables.create();
      call.callBack(variable, new Arguments([], this.variableWith(made)), returned);
      call.escape(returned);
      if (model.collects) call.collect(returned, model.collects);
      if (made === heap.externals.platform) this.mayGiveBack(returned, result);
    });
    if (model.wraps !== undefined) call.wrap(model.wraps);
    const { withCallback } = model;
    if (withCallback) {
      const subject = heap.variables.create();
      this.affect(subject, withCallback, call);
      heap.variables.watch(args.at(1), ({ kind }) => kind !== 'object' && heap.variables.connect(args.at(0), subject));
    }
    if (model.options) this.affectOptions(call, model.options);
    if (model.moves) FLOWS[model.moves](call);
  }

  /** The variable of the receivers for which a call means this model. The first to ask has the model followed. */
  private receiversOf(call: Operation, model: FunctionModel, start: (receivers: Variable) => void): Variable {
    this.answered[call] = 1;
    const known = remember(this.receivers, model, () => new Map<Operation, Variable>());
    let variable = known.get(call);
    if (!variable) {
      known.set(call, (variable = this.heap.variables.create()));
      start(variable);
    }
    return variable;
  }

  private callMethod(
    call: Operation,
    model: FunctionModel,
    made: External,
    args = Arguments.of(this.heap.graph, call),
  ): Variable {
    const { graph, variables, externals } = this.heap;
    return this.receiversOf(call, model, (receivers) => {
      variables.surely(() => this.follow(call, model, args.after(receivers), made, graph.b(call)));
      if (!model.moves) variables.add(graph.b(call), model.gives ? externals.madeBy(model.gives) : made);
    });
  }

  /** `_(list).map(fn)` is `_.map(list, fn)`, and its result may be wrapped again. */
  private callChain(call: Operation, chain: Plain): void {
    const { heap } = this;
    const { graph, variables, externals } = heap;
    const name = graph.name(call);
    if (/^(value|valueOf|chain)$/.test(name)) {
      this.answered[call] = 1;
      return name === 'chain'
        ? variables.add(graph.b(call), chain)
        : heap.read(chain, INDEX, graph.b(call), via(call, true));
    }
    const model = modelOf({ library: UNDERSCORE, path: name }, this.versions) ?? { does: [], rest: does.exposes };
    const wrapped = this.receiversOf(call, model, (variable) => {
      const next = heap.objectFor(`chain ${call}`, 'chain');
      const result = variables.create();
      this.follow(call, model, Arguments.of(graph, call).after(variable), externals.unknown, result);
      if (!model.moves) variables.add(result, externals.unknown);
      heap.write(next, INDEX, result, 0);
      variables.connect(result, graph.b(call));
      variables.add(graph.b(call), next);
    });
    heap.read(chain, INDEX, wrapped, via(call));
  }

  /** A value has become the receiver of a call, which may be of a method that the language gives it. */
  receive(call: Operation, receiver: Value): void {
    const { graph, variables, externals } = this.heap;
    if (receiver.kind === 'external') return;
    const flavour = receiver.kind === 'object' && receiver.flavour !== 'native' ? receiver.flavour : undefined;
    if (flavour === 'chain') return this.callChain(call, receiver as Plain);
    const model = (flavour && methodOf(flavour, graph.name(call))) || methodOf('object', graph.name(call));
    if (model) variables.add(this.callMethod(call, model, externals.unknown), receiver);
  }

  /** `promise.bind(object)` is a method of the promise, although it is written as a function's `bind`. */
  receiveNamesake(call: Operation, holder: Value, name: string): void {
    const { graph, variables, externals } = this.heap;
    const model = holder.kind === 'object' && holder.flavour === 'promise' ? methodOf('promise', name) : undefined;
    if (model) variables.add(this.callMethod(call, model, externals.unknown, Arguments.asWritten(graph, call)), holder);
  }

  callNative(operation: Operation, callee: Plain): void {
    const { graph } = this.heap;
    this.answered[operation] = 1;
    if (graph.has(operation, Flag.Bound)) return giveBoundCopy(this.heap, operation, callee);
    const [receiver, result] = [graph.receiver(operation), graph.b(operation)];
    callNative(callee, { operation, args: Arguments.of(graph, operation), receiver, result });
  }

  /** Nothing is known of the callee but who made it. */
  private callPlaceholder(call: Operation, callee: External): void {
    const { graph, variables, externals } = this.heap;
    const model = graph.receiver(call) ? methodOf('convention', graph.name(call)) : undefined;
    if (model) {
      const made = callee === externals.platform ? callee : externals.unknown;
      return variables.add(this.callMethod(call, model, made), made);
    }
    variables.add(graph.b(call), callee);
    if (graph.argumentCount(call) === 0 && !graph.has(call, Flag.Applied)) return;
    if (callee !== externals.platform) this.undecided.push({ call, callee, doubt: variables.doubt });
    else for (const variable of graph.arguments(call)) this.mayGiveBack(variable, graph.b(call));
    this.escapeArguments(call, callee === externals.platform ? 'kept' : 'handed');
  }

  private escapeArguments(call: Operation, event: Event): void {
    const { graph, variables } = this.heap;
    const escape = noteOf(event, call);
    for (const variable of graph.arguments(call)) variables.escape(variable, escape);
    if (graph.has(call, Flag.Applied | Flag.Bound) && !graph.has(call, Flag.Super))
      variables.escape(graph.receiver(call), escape);
  }

  call(call: Operation, callee: External): void {
    const { graph, externals } = this.heap;
    // `var R = Reflect; R.apply(…)` is the library's own `apply`.
    const written =
      callee.spelling?.path === '' || callee.spelling?.path === ANY ? graph.writtenMethod(call) : undefined;
    const namesake = written === undefined ? null : externals.below(callee, written);
    if (namesake?.spelling && leadsToModel(namesake.spelling))
      return this.callWith(call, namesake, Arguments.asWritten(graph, call));
    if (!graph.has(call, Flag.Bound)) return this.callWith(call, callee, Arguments.of(graph, call));
    this.escapeArguments(call, 'kept');
    giveBoundCopy(this.heap, call, callee);
    if (isCallOrApply(callee)) this.uncurry(call);
  }

  /** `apply.bind(Kind)` will apply `Kind`, and `call.bind(call)` whatever it is given first. */
  private uncurry(call: Operation): void {
    const { graph, variables, externals } = this.heap;
    const reflectApply = externals.below(externals.named('Reflect'), 'apply');
    this.heap.noteAll(graph.receiver(call), 'applied', call);
    variables.watch(
      graph.receiver(call),
      (bound) => reflectApply && isCallOrApply(bound) && variables.add(graph.b(call), reflectApply),
    );
  }

  private callWith(call: Operation, callee: External, args: Arguments): void {
    const { graph, variables, externals } = this.heap;
    const { spelling } = callee;
    if (callee.depth === 0) return this.callPlaceholder(call, callee);
    if (callee.path === 'require' && args.count === 1 && graph.firstText(call) === '' && !graph.isInDependency(call))
      this.heap.computedImports.push(call);
    const borrowed = spelling && borrowedMethod(spelling);
    if (borrowed) return variables.connect(graph.receiver(call), this.callMethod(call, borrowed, externals.unknown));
    if (/^(Function\.prototype\.toString|String)$/.test(callee.path))
      this.heap.noteAll(callee.path === 'String' ? graph.argument(call, 0) : graph.receiver(call), 'quoted', call);
    if (isCallOrApply(callee) && graph.has(call, Flag.Applied))
      this.heap.noteAll(graph.receiver(call), 'applied', call);
    if (callee.path.startsWith('Function.prototype.')) return this.callPlaceholder(call, externals.unknown);
    const model = spelling ? modelFrom(callee.root, spelling, this.versions) : undefined;
    // `Own.extend = Library.Model.extend` makes children that run `Own` on themselves.
    if (model ? model.extendsReceiver : !spelling && graph.name(call) === 'extend')
      this.heap.noteAll(graph.receiver(call), 'applied', call);
    if (!spelling || !model) {
      if (!spelling && (isStandard(callee.root) || isPlatformGlobal(callee.root)) && callee.origin === 'global')
        return this.callPlaceholder(call, externals.platform);
      return void this.undecided.push({ call, callee, doubt: variables.doubt });
    }
    if (model === does.ONLY_LOOKS && callee.origin === 'global' && isAddition(callee.path))
      return this.callPlaceholder(call, externals.unknown);
    const { library } = spelling;
    const made = externals[library.origin];
    this.receiversOf(call, model, () => this.follow(call, model, args, made, graph.b(call)));
    if (model.moves || graph.has(call, Flag.Super)) return;
    const gives = model.gives ?? (library.isFluent ? library.name : undefined);
    variables.add(graph.b(call), gives ? externals.madeBy(gives) : made, via(call, true));
  }

  /** Hands over the arguments of the calls that have no model. */
  decide(): void {
    const { graph, variables, externals } = this.heap;
    const calls = this.undecided;
    this.undecided = [];
    for (const { call, callee, doubt } of calls) {
      const isSupplied = variables.some(graph.a(call), isFunctionValue);
      // A global that the project defines as well is the project's.
      if (isSupplied && (callee.origin === 'global' || callee.depth === 0)) continue;
      if (callee === externals.unknown && !this.origins.gaveCalleeOf(call)) {
        for (const variable of graph.arguments(call)) this.heap.noteAll(variable, 'handed', call);
        continue;
      }
      variables.add(graph.b(call), externals.dependency, via(call, true), doubt);
      if (graph.has(call, Flag.Applied)) variables.escape(graph.receiver(call), noteOf('kept', call));
      for (const variable of graph.arguments(call)) this.expose(variable, call, doubt);
    }
  }
}
