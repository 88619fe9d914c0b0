import type { Variable } from '../../patterns/candidate';
import { remember } from '../../source/collections';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Value, isFunctionValue } from '../follow/values';
import { Flag, INDEX, Op, THROWN } from '../record/facts';
import { type Origin, type Parameter, type Place, definitionsIn } from './definitions';
import { runningIn } from './running';

/** How many calls a value is followed back through. */
const DEEPEST = 3;
/** How many operations are searched for a `throw`. */
const MOST_OPERATIONS = 2000;

/** The functions that return a string, and those that return a list of them. */
export const GIVES_STRING = /^(String|toString|join|trim|substring|substr|replace|toLowerCase|toUpperCase|toFixed)$/;
export const GIVES_STRINGS = /^(split|match|keys|getOwnPropertyNames)$/;

/** The functions that pass their own arguments on to a callback, from this one on. */
const FORWARDED_FROM = new Map(Object.entries({ setTimeout: 2, setInterval: 2, setImmediate: 1, nextTick: 1 }));

/** What a search is for: the value itself, an element of that list, or the reason for which that promise is rejected. */
type Part = 'value' | 'element' | 'reason';

/**
 * Finds where a string, a number or `true` is given to code that takes it for an object. The solver does not follow
 * primitives, so this goes backwards. A test of the value's type anywhere on the way ends the search.
 */
export class Primitives {
  private readonly given = new Map<FunctionValue, Map<string, Operation | undefined>>();

  constructor(private readonly analysis: Analysis) {}

  /** The place that may put a primitive in an operand of an operation. */
  sourceOf(operation: Operation, variable: Variable, part: Part = 'value', depth = 0): Operation | undefined {
    return this.sourceAt({ file: this.analysis.graph.file(operation), variable }, part, depth);
  }

  sourceAt(place: Place, part: Part = 'value', depth = 0): Operation | undefined {
    if (depth > DEEPEST) return undefined;
    const origins = definitionsIn(this.analysis).originsOf(place);
    // In `if (!options) options = name`, the arguments have moved up.
    if (origins.filter(({ parameter }) => parameter).length > 1) return undefined;
    const inLiteral = part === 'element' ? this.elementOf(place.variable) : undefined;
    return inLiteral ?? first(origins, (origin) => this.behind(origin, part, depth));
  }

  private behind({ parameter, operation }: Origin, part: Part, depth: number): Operation | undefined {
    const { graph } = this.analysis;
    if (parameter) {
      const known = remember(this.given, parameter.fn, () => new Map<string, Operation | undefined>());
      const key = `${parameter.index} ${part} ${depth}`;
      // A function that passes its parameter to itself finds this entry, and ends there.
      if (!known.has(key)) known.set(key, undefined).set(key, this.passedTo(parameter, part, depth));
      return known.get(key);
    }
    if (operation === undefined) return undefined;
    if (graph.is(operation, Op.Call)) return this.returnedBy(operation, part, depth);
    if (part !== 'value') return undefined;
    if (definitionsIn(this.analysis).isLiteralPrimitive(operation)) return operation;
    if (!graph.is(operation, Op.Load)) return undefined;
    if (graph.name(operation) === THROWN) return this.thrownIn(runningIn(this.analysis).ownerOf(operation));
    return graph.isComputed(operation) ? this.sourceOf(operation, graph.a(operation), 'element', depth) : undefined;
  }

  private returnedBy(call: Operation, part: Part, depth: number): Operation | undefined {
    const { graph, variables } = this.analysis;
    const [callee, other] = variables.valuesIn(graph.a(call)).filter(isFunctionValue);
    if (callee) {
      const result = { file: callee.file, variable: graph.variableIn(callee.file, callee.fact.result) };
      const isSure = !other && !graph.has(call, Flag.New | Flag.Bound) && callee.fact.typeTests === 0;
      return isSure ? this.sourceAt(result, part, depth + 1) : undefined;
    }
    if (part === 'reason') return this.rejectionOf(call, depth);
    // An object of the project, or of a package, may mean something else by `replace` or `keys`.
    const isStandard = (value: Value): boolean =>
      value.kind === 'external'
        ? value.origin === 'global' && value.path === 'Object'
        : value.kind === 'object' && value.flavour === 'array';
    const isOfStrings = (part === 'value' ? GIVES_STRING : GIVES_STRINGS).test(graph.name(call));
    return isOfStrings && variables.valuesIn(graph.receiver(call)).every(isStandard) ? call : undefined;
  }

  /** `Promise.reject(x)`, `new Promise(function (resolve, reject) { reject(x); })`, and a `then` that lets either pass. */
  private rejectionOf(call: Operation, depth: number): Operation | undefined {
    const { graph, variables, solver } = this.analysis;
    const name = graph.name(call);
    if (name === 'then' && graph.argumentCount(call) === 1)
      return this.sourceOf(call, graph.receiver(call), 'reason', depth + 1);
    const executors = name === 'Promise' ? variables.valuesIn(graph.argument(call, 0)).filter(isFunctionValue) : [];
    const rejections = executors
      .flatMap(({ file, fact }) => [...solver.waitingOn(graph.variableIn(file, fact.parameters[1] ?? 0))])
      .filter((use) => graph.is(use, Op.Call));
    return first(name === 'reject' ? [call] : rejections, (each) => this.argumentOf(each, 0, 'value', depth));
  }

  private argumentOf(call: Operation, index: number, part: Part, depth: number): Operation | undefined {
    const { graph } = this.analysis;
    if (part === 'value' && graph.isTruthyPrimitive(call, index)) return call;
    return this.sourceOf(call, graph.argument(call, index), part, depth + 1);
  }

  private passedTo({ fn, index }: Parameter, part: Part, depth: number): Operation | undefined {
    const { graph, variables } = this.analysis;
    if (((fn.fact.typeTests | fn.fact.shapeTests) >> index) & 1) return undefined;
    // Where callbacks meet in one variable, each seems to get the arguments of all the others.
    const isSure = (use: Operation): boolean =>
      graph.is(use, Op.Call) &&
      variables.doubtOf(variables.find(graph.a(use), (value) => value === fn)) === 0 &&
      (graph.name(use) === fn.fact.name || variables.valuesIn(graph.a(use)).length === 1);
    const handOvers = fn.notes.filter(({ event }) => event === 'called-back').map(({ operation }) => operation);
    return (
      first(fn.uses.filter(isSure), (call) => this.argumentOf(call, index, part, depth)) ??
      first(part === 'value' ? handOvers : [], (call) => this.passedByLibrary(call, fn, index, depth))
    );
  }

  /** What `setImmediate(fn, x)`, `list.forEach(fn)`, `emitter.on('name', fn)` and `promise.catch(fn)` give to `fn`. */
  private passedByLibrary(call: Operation, fn: Value, index: number, depth: number): Operation | undefined {
    const { graph, variables } = this.analysis;
    const [name, receiver, event] = [graph.name(call), graph.receiver(call), graph.firstText(call)];
    const skipped = FORWARDED_FROM.get(name);
    if (skipped !== undefined) return this.argumentOf(call, skipped + index, 'value', depth);
    if (index === 0 && /^(forEach|map|filter|some|every)$/.test(name))
      return this.sourceOf(call, receiver, 'element', depth);
    if (index === 0 && (name === 'catch' || (name === 'then' && variables.has(graph.argument(call, 1), fn))))
      return this.sourceOf(call, receiver, 'reason', depth);
    if (!event || !/^(on|once|addListener)$/.test(name)) return undefined;
    const tables = new Set(variables.valuesIn(receiver).map((value) => this.analysis.heap.ownTable(value)));
    const isSameEmitter = (value: Value): boolean =>
      value.kind !== 'external' && tables.has(this.analysis.heap.ownTable(value));
    const emits = graph
      .named('emit')
      .filter((emit) => graph.is(emit, Op.Call))
      .filter((emit) => graph.firstText(emit) === event && variables.some(graph.receiver(emit), isSameEmitter));
    return first(emits, (emit) => this.argumentOf(emit, index + 1, 'value', depth));
  }

  /** The array literal with a primitive in it, if the variable can only be a few lists. */
  private elementOf(lists: Variable): Operation | undefined {
    const { graph, variables } = this.analysis;
    if (variables.isSaturated(lists)) return undefined;
    const isSure = (value: Value): boolean => variables.doubtOf(variables.find(lists, (each) => each === value)) === 0;
    return first(variables.valuesIn(lists).filter(isSure), ({ uses }) =>
      uses.find((use) => graph.is(use, Op.Store) && graph.name(use) === INDEX && graph.has(use, Flag.Truthy)),
    );
  }

  private thrownIn(fn: FunctionValue): Operation | undefined {
    const { graph } = this.analysis;
    const running = runningIn(this.analysis);
    let count = 0;
    for (const operation of running.from(running.operationsOf(fn))) {
      if (graph.is(operation, Op.Store) && graph.name(operation) === THROWN && graph.has(operation, Flag.Truthy))
        return operation;
      if (++count > MOST_OPERATIONS) break;
    }
    return undefined;
  }
}

function first<Item>(items: readonly Item[], find: (item: Item) => Operation | undefined): Operation | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}
