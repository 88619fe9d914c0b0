import { modelOf } from '../../libraries';
import { type FunctionModel, calls, callsOn } from '../../libraries/model';
import type { Variable } from '../../patterns/candidate';
import { append } from '../../source/collections';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Value, isFunctionValue } from '../follow/values';
import { Flag, Op, PRIMITIVE } from '../record/facts';
import { type Origin, type Parameter, definitionsIn } from './definitions';
import { GIVES_STRINGS } from './primitives';

/** A call at which a function is handed over in such a way that its `this` will be no object. */
export interface Handing {
  call: Operation;
  lacks: 'missing' | 'primitive';
}

/** A call hands on one function, whose `this` will be a variable's value or each of its elements. */
interface Relay {
  call: Operation;
  callback: Variable;
  context: Variable;
  isList: boolean;
}

/**
 * `function each(list, fn, context) { … fn.call(context) … }` gives a callback whatever `this` its own caller chose. The
 * solver merges all the callers, so this goes back from each such call to the callers, one by one.
 */
class Relays {
  readonly handings = new Map<Value, Handing[]>();
  private readonly followed = new Set<string>();
  private readonly queue: Relay[] = [];

  constructor(private readonly analysis: Analysis) {
    for (const call of analysis.graph.all(Op.Call)) this.start(call);
    for (const relay of this.queue) this.follow(relay);
  }

  private start(call: Operation): void {
    const { graph, variables, project } = this.analysis;
    if (graph.has(call, Flag.Super | Flag.Spread) && !graph.has(call, Flag.Applied)) return;
    if (graph.has(call, Flag.Applied | Flag.Bound)) {
      if (!graph.has(call, Flag.Super))
        this.goUp({ call, callback: graph.a(call), context: graph.receiver(call), isList: false });
      return;
    }
    if (graph.argumentCount(call) < 2) return;
    if (
      /^(forEach|map|filter|some|every|find)$/.test(graph.name(call)) &&
      graph.argumentCount(call) === 2 &&
      graph.receiver(call)
    )
      this.goUp({ call, callback: graph.argument(call, 0), context: graph.argument(call, 1), isList: false });
    for (const callee of variables.valuesIn(graph.a(call))) {
      const model = callee.kind === 'external' && callee.spelling && modelOf(callee.spelling, project.versions);
      if (model) this.startAtModel(call, model);
    }
  }

  private startAtModel(call: Operation, { does, context, elementsAsThis }: FunctionModel): void {
    const { graph } = this.analysis;
    const callback = graph.argument(
      call,
      does.findIndex((effects) => effects & (calls | callsOn)),
    );
    if (elementsAsThis) this.queue.push({ call, callback, context: graph.argument(call, 0), isList: true });
    else if (context !== undefined && context < graph.argumentCount(call))
      this.goUp({ call, callback, context: graph.argument(call, context), isList: false });
  }

  /** The context is a parameter, or an element of one, and the callback is another parameter of the same function. */
  private goUp({ call, callback, context, isList }: Relay): void {
    const { graph } = this.analysis;
    const definitions = definitionsIn(this.analysis);
    const callbacks = definitions.originsAt(call, callback).flatMap(({ parameter }) => parameter ?? []);
    if (callbacks.length === 0) return;
    const [origin, other] = definitions.originsAt(call, context);
    if (!origin || other) return;
    const [list] = isList ? [] : this.listsBehind(origin);
    const given = list?.parameter ?? origin.parameter;
    for (const { fn, index } of callbacks) {
      if (given?.fn !== fn || !this.isNew(fn, index, given)) continue;
      for (const outer of fn.uses.filter(
        (use) => graph.is(use, Op.Call) && !graph.has(use, Flag.Spread | Flag.Bound),
      )) {
        const passed =
          given.index < graph.argumentCount(outer) ? graph.argument(outer, given.index) : this.primitiveAt(outer);
        this.queue.push({
          call: outer,
          callback: graph.argument(outer, index),
          context: passed,
          isList: isList || list !== undefined,
        });
      }
    }
  }

  private primitiveAt(call: Operation): Variable {
    const { graph } = this.analysis;
    return graph.variableIn(graph.file(call), PRIMITIVE);
  }

  /** `list`, for `list[i]`. */
  private listsBehind({ operation }: Origin): readonly Origin[] {
    const { graph } = this.analysis;
    const isElement = operation !== undefined && graph.is(operation, Op.Load) && graph.isComputed(operation);
    return isElement ? definitionsIn(this.analysis).originsAt(operation, graph.a(operation)) : [];
  }

  private isNew({ file, index: fn }: FunctionValue, callback: number, { index }: Parameter): boolean {
    const key = `${file} ${fn} ${callback} ${index}`;
    return !this.followed.has(key) && Boolean(this.followed.add(key));
  }

  private follow(relay: Relay): void {
    const { call, callback, context, isList } = relay;
    const isLacking = isList ? this.hasPrimitives(call, context) : context === this.primitiveAt(call);
    if (!isLacking) return this.goUp(relay);
    for (const fn of this.analysis.variables.valuesIn(callback).filter(isFunctionValue))
      append(this.handings, fn, { call, lacks: isList ? 'primitive' : 'missing' });
  }

  /** Some element of the list is seen to be a string, a number or `null`. */
  private hasPrimitives(call: Operation, list: Variable): boolean {
    const { graph, variables, solver } = this.analysis;
    const pushesPrimitive = (push: Operation): boolean =>
      graph.is(push, Op.Call) && graph.arguments(push).includes(this.primitiveAt(push));
    const addsPrimitive = (use: Operation): boolean =>
      graph.is(use, Op.Store)
        ? graph.has(use, Flag.Constant) && graph.name(use) !== 'length'
        : graph.name(use) === 'push' && [...solver.waitingOn(graph.b(use))].some(pushesPrimitive);
    const isOfStrings = ({ operation }: Origin): boolean =>
      operation !== undefined && graph.is(operation, Op.Call) && GIVES_STRINGS.test(graph.name(operation));
    return (
      variables.some(list, (value) => value.kind === 'object' && value.uses.some(addsPrimitive)) ||
      definitionsIn(this.analysis).originsAt(call, list).some(isOfStrings)
    );
  }
}

/** For each function, the calls that hand it to code which then gives it no object as its `this`. */
export const handingsIn = (analysis: Analysis): Map<Value, Handing[]> => new Relays(analysis).handings;
