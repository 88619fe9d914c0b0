import { methodOf } from '../../libraries';
import type { Operation } from '../follow/graph';
import { Heap } from '../follow/heap';
import { type External, type FunctionValue, isFunctionValue, isNamedExternal } from '../follow/values';
import { Flag, Op } from '../record/facts';
import type { Heritage } from '../summary';

/** What constructors do with the object that they are given, through the methods that they call too. */
export interface Effects {
  reads: Map<string, Operation | undefined>;
  /** Each key written, and whether the write always happens. */
  writes: Map<string, boolean>;
  /** Every write is of a constant. */
  isConstant: boolean;
  /** The first place where the object is handed on, or where the trail is lost. */
  escape: { operation: Operation | undefined } | undefined;
  /** They do something other than set up the object. */
  reachesOut: boolean;
}

const EXOTIC =
  /^(\w*Array|ArrayBuffer|Buffer|(Weak)?(Map|Set)|Date|Function|RegExp|String|Number|Boolean|Promise|URL|HTML\w+|Element|Event(Target)?|DOMException)$/;

export function heritageOf({ path, origin }: External): Heritage {
  if (origin === 'global')
    return path === 'Object'
      ? 'object'
      : /^(|Type|Range|Syntax|Reference|Eval|URI)Error$/.test(path)
        ? 'error'
        : EXOTIC.test(path)
          ? 'built-in'
          : 'foreign';
  if (path === 'events' || path === 'stream') return 'emitter';
  return /^stream\.(Readable|Writable|Duplex|Transform|PassThrough)$/.test(path) ? 'stream' : 'foreign';
}

const EMITTER_KEYS = ['_events', '_eventsCount', '_maxListeners', 'domain'];
const STREAM_KEYS =
  'readable writable allowHalfOpen destroyed _readableState _writableState _transformState _read _write _writev _final _destroy _construct _transform _flush'.split(
    ' ',
  );
const KEYS_USED: Partial<Record<Heritage, string[]>> = {
  object: [],
  error: [],
  emitter: EMITTER_KEYS,
  stream: [...EMITTER_KEYS, ...STREAM_KEYS],
};

/** Calls that take an object and neither keep it nor look at its properties. */
const INDIFFERENT = /^(captureStackTrace|_*classCallCheck)$/;

class Construction {
  readonly effects: Effects = {
    reads: new Map(),
    writes: new Map(),
    escape: undefined,
    reachesOut: false,
    isConstant: true,
  };
  private readonly seen = new Set<FunctionValue>();

  constructor(
    private readonly heap: Heap,
    private readonly instance: FunctionValue,
  ) {}

  private escape(operation?: Operation): void {
    this.effects.escape ??= { operation };
    this.effects.reachesOut = true;
  }

  enter(callee: FunctionValue | External, always: boolean, call?: Operation): void {
    if (callee.kind === 'external') {
      const keys = KEYS_USED[heritageOf(callee)];
      for (const key of keys ?? []) this.effects.reads.set(key, call);
      if (!keys) this.escape(call);
      return;
    }
    if (this.seen.has(callee)) return;
    this.seen.add(callee);
    const { graph } = this.heap;
    const { fact, file } = callee;
    if (fact.isImplicit) for (const parent of callee.family?.parents ?? []) this.enter(parent, always, call);
    this.effects.reachesOut ||= fact.hasEffects;
    for (const operation of graph.operationsOf(file, fact)) {
      const isOwn = graph.ownerIndex(operation) === callee.index;
      if (!graph.isQuiet(operation))
        this.step(operation, callee, isOwn, always && isOwn && graph.has(operation, Flag.Always));
    }
  }

  private step(operation: Operation, { file, fact }: FunctionValue, isOwn: boolean, always: boolean): void {
    const { graph } = this.heap;
    const { reads, writes } = this.effects;
    const self = graph.cellIn(file, fact.self);
    const name = graph.name(operation);
    const isOnSelf = graph.a(operation) === self;
    switch (graph.op(operation)) {
      case Op.Load:
        if (isOnSelf && name === '*') this.escape(operation);
        else if (isOnSelf && !writes.get(name) && !reads.has(name)) reads.set(name, operation);
        return;
      case Op.Store:
        if (graph.b(operation) === self || (isOnSelf && name === '*')) this.escape(operation);
        else if (isOnSelf) {
          writes.set(name, always || writes.get(name) === true);
          this.effects.isConstant &&= always && graph.has(operation, Flag.Constant);
        } else this.effects.reachesOut ||= isOwn && !graph.has(operation, Flag.Indirect);
        return;
      case Op.Call:
        return this.call(operation, self, isOwn, always);
      case Op.Move:
        if (isOnSelf && !graph.has(operation, Flag.Returned)) this.escape(operation);
        return;
      case Op.Enumerate:
      case Op.Copy:
        if (isOnSelf || graph.b(operation) === self) this.escape(operation);
        return;
      default:
    }
  }

  private call(call: Operation, self: number, isOwn: boolean, always: boolean): void {
    const { graph, cells } = this.heap;
    const name = graph.name(call);
    if (INDIFFERENT.test(name) || graph.has(call, Flag.Bound)) return;
    if (graph.arguments(call).includes(self)) return this.escape(call);
    if (graph.receiver(call) !== self) {
      this.effects.reachesOut ||=
        isOwn && !(graph.has(call, Flag.New) && /^(Array|Object|(Weak)?(Map|Set))$/.test(name));
      return;
    }
    const isByName = !graph.has(call, Flag.Applied | Flag.Super);
    const own = isByName ? cells.valuesIn(this.heap.familyOf(this.instance).self.table.properties.get(name) ?? 0) : [];
    const callees = own.length > 0 ? own : cells.valuesIn(graph.a(call));
    const functions = callees.filter(isFunctionValue);
    // Adding a listener runs nothing.
    if (functions.length === 0 && isByName && methodOf('emitter', name) && name !== 'emit') return;
    const targets = functions.length > 0 ? functions : callees.filter(isNamedExternal);
    if (targets.length === 0) this.escape(call);
    for (const target of targets) this.enter(target, always && targets.length === 1, call);
  }
}

/** What running these constructors does to an instance of `instance`. */
export function effectsOf(
  heap: Heap,
  constructors: readonly (FunctionValue | External)[],
  instance: FunctionValue,
): Effects {
  const construction = new Construction(heap, instance);
  for (const constructor of constructors) construction.enter(constructor, constructors.length === 1);
  if (constructors.length === 0) construction.effects.escape = { operation: undefined };
  return construction.effects;
}
