import {
  type Kind,
  EXPRESS_REQUEST,
  kindMadeBy,
  kindsGivenBy,
  kindsOfEvent,
  kindsWithMethod,
} from '../../libraries/platform';
import type { Variable } from '../../patterns/candidate';
import { append, remember } from '../../source/collections';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Value, ancestorsOf, isFunctionValue, isInProject } from '../follow/values';
import { ANY, Flag, INDEX, Op } from '../record/facts';
import { type Origin, type Parameter, type Place, definitionsIn } from './definitions';

/** How many calls and properties an object is followed back through. */
const DEEPEST = 5;
const ROUTE_METHOD = /^(use|all|get|post|put|patch|delete)$/;
const REQUEST_MEMBER = /^(get|header|url|originalUrl|headers|method|params|query|body|cookies|session)$/;
/** A DOM library's events have the methods of real ones, and can be written to. */
const WRAPPED_EVENT_MEMBER = /^(originalEvent|isDefaultPrevented|isPropagationStopped|delegateTarget|handleObj)$/;

/** Works out which kinds of the platform's objects a variable may hold: an event, an element, a stream. */
export class PlatformObjects {
  private readonly answers = new Map<Variable, readonly Kind[]>();
  /** What one search has found so far. */
  private readonly known = new Map<Variable, readonly Kind[]>();
  private listeners: Map<Value, Kind[]> | undefined;

  constructor(private readonly analysis: Analysis) {}

  kindsAt(place: Place): readonly Kind[] {
    return remember(this.answers, place.variable, () => this.search(place, 0));
  }

  private search(place: Place, depth: number): readonly Kind[] {
    const { variable } = place;
    const known = this.known.get(variable);
    if (known || !variable || depth > DEEPEST) return known ?? [];
    this.known.set(variable, []);
    const origins = definitionsIn(this.analysis).originsOf(place);
    const found = new Set([
      ...this.analysis.variables.valuesIn(variable).flatMap((value) => this.kindsOfValue(value, place.file)),
      ...origins.flatMap((origin) => this.kindsFrom(origin, depth + 1)),
      ...(depth === 0 ? this.kindsByUse(variable, origins) : []),
    ]);
    // An answer depends on how deep the question was, so none is kept for the next.
    this.known.set(variable, [...found]);
    if (depth === 0) this.known.clear();
    return [...found];
  }

  private kindsOfValue(value: Value, file: number): Kind[] {
    const { heap } = this.analysis;
    if (value === heap.externals.global)
      return this.analysis.surveyOf(file).freeNames.includes('global') ? [] : ['Window'];
    if (value.kind === 'external') return value.path === EXPRESS_REQUEST ? [EXPRESS_REQUEST] : [];
    const parents = 'of' in value ? ancestorsOf(value.of) : [];
    return parents.flatMap((parent) => (parent.kind === 'external' && kindMadeBy(parent.path)) || []);
  }

  private kindsIn(operation: Operation, variable: Variable, depth: number): readonly Kind[] {
    return this.search({ file: this.analysis.graph.file(operation), variable }, depth);
  }

  private kindsFrom({ parameter, operation }: Origin, depth: number): readonly Kind[] {
    const { graph } = this.analysis;
    if (parameter) return this.kindsPassedTo(parameter, depth);
    if (operation === undefined) return [];
    if (graph.is(operation, Op.Call)) return this.kindsReturnedBy(operation, depth);
    return graph.is(operation, Op.Load) ? this.kindsOfMember(operation, graph.a(operation), '', depth) : [];
  }

  private kindsOfMember(operation: Operation, holder: Variable, text: string, depth: number): Kind[] {
    const { graph, variables } = this.analysis;
    const name = graph.name(operation);
    if (name === 'originalEvent' && !variables.some(holder, isInProject)) return [...kindsOfEvent('')];
    const holders = this.kindsIn(operation, holder, depth);
    if (!holder || (holders.length === 0 && variables.some(holder, isInProject))) return [];
    return kindsGivenBy(holders, name === ANY || name === INDEX ? 'item' : name, text);
  }

  private kindsReturnedBy(call: Operation, depth: number): Kind[] {
    const { graph, variables } = this.analysis;
    const callees = variables.valuesIn(graph.a(call));
    const functions = callees.filter(isFunctionValue);
    if (functions.length > 0)
      return functions.flatMap(({ file, fact }) =>
        graph.has(call, Flag.New) ? [] : this.search({ file, variable: graph.variableIn(file, fact.result) }, depth),
      );
    const paths = callees.flatMap((callee) => (callee.kind === 'external' ? [callee.path] : []));
    if (paths.includes('Object.create')) return [...this.kindsIn(call, graph.argument(call, 0), depth)];
    const made = paths.flatMap((path) => kindMadeBy(path) ?? []);
    return made.length > 0 ? made : this.kindsOfMember(call, graph.receiver(call), graph.firstText(call), depth);
  }

  private kindsPassedTo({ fn, index }: Parameter, depth: number): Kind[] {
    const { graph } = this.analysis;
    const calls = fn.uses.filter((use) => graph.is(use, Op.Call));
    return [
      ...((index === 0 && this.eventsHeardBy(fn)) || []),
      ...this.servedTo(fn, index),
      ...calls.flatMap((call) => this.kindsIn(call, graph.argument(call, index), depth)),
    ];
  }

  /** The request and the response, for a function that is handed to a server or to one of Express's routes. */
  private servedTo({ escape, notes }: FunctionValue, index: number): Kind[] {
    const { graph } = this.analysis;
    const takers = [...(escape ? [escape] : []), ...notes].filter(({ operation }) => operation >= 0);
    const isTakenBy = (pattern: RegExp): boolean => takers.some(({ operation }) => pattern.test(graph.name(operation)));
    const isRoute = isTakenBy(ROUTE_METHOD) && this.usesExpress;
    if (!isRoute && !isTakenBy(/^createServer$/)) return [];
    return [[isRoute ? EXPRESS_REQUEST : 'http.IncomingMessage'], ['http.ServerResponse']][index] ?? [];
  }

  private get usesExpress(): boolean {
    const { graph } = this.analysis;
    return graph.named('express').some((operation) => graph.is(operation, Op.Import));
  }

  /** The events that the browser gives a function, because of `addEventListener` or `onclick = …`. */
  private eventsHeardBy(fn: FunctionValue): Kind[] | undefined {
    if (this.listeners) return this.listeners.get(fn);
    const { graph, variables } = this.analysis;
    const listeners = (this.listeners = new Map<Value, Kind[]>());
    const add = (variable: Variable, event: string): void => {
      for (const value of variables.valuesIn(variable)) {
        const handlers = isFunctionValue(value)
          ? [value]
          : variables.valuesIn(value.table.properties.get('handleEvent') ?? 0);
        for (const handler of handlers) for (const kind of kindsOfEvent(event)) append(listeners, handler, kind);
      }
    };
    for (const call of graph.named('addEventListener'))
      if (graph.is(call, Op.Call) && !variables.some(graph.a(call), isFunctionValue))
        add(graph.argument(call, 1), graph.firstText(call));
    for (const store of graph.all(Op.Store))
      if (/^on[a-z]{3,}$/.test(graph.name(store)) && !variables.some(graph.a(store), isInProject))
        add(graph.b(store), graph.name(store).slice(2));
    return listeners.get(fn);
  }

  /** An object that comes from out of sight is known by what the code does with it, as in `e.preventDefault()`. */
  private kindsByUse(variable: Variable, origins: readonly Origin[]): readonly Kind[] {
    const { graph, variables, solver } = this.analysis;
    if (variables.some(variable, isInProject)) return [];
    const uses = [...solver.waitingOn(variable)];
    const has = (pattern: RegExp): boolean => uses.some((use) => pattern.test(graph.name(use)));
    const isRequest =
      has(REQUEST_MEMBER) &&
      origins.some(({ parameter }) => parameter && parameter.index < parameter.fn.fact.parameters.length - 1) &&
      this.usesExpress;
    if (isRequest) return [EXPRESS_REQUEST];
    if (has(WRAPPED_EVENT_MEMBER)) return [];
    return uses.filter((use) => graph.isCalled(use)).flatMap((use) => kindsWithMethod(graph.name(use)));
  }
}
