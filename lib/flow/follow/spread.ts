import { isStandardMethod } from '../../libraries';
import type { Variable } from '../../patterns/candidate';
import { Op } from '../record/facts';
import type { Operation } from './graph';
import { type Heap, noteOf, isBackReference } from './heap';
import { DOUBTS, LIMITS } from './limits';
import {
  type Arrival,
  type Event,
  type Note,
  type Spreading,
  type Table,
  type Value,
  isInProject,
  isNamedExternal,
  ownsConstructor,
} from './values';

/** Two places are enough to tell whether mending one of them frees a class. */
const MOST_PLACES = 2;
/** How deep Node prints. */
const PRINTED_DEPTH = 3;

interface Visit {
  value: Value;
  note: Note;
  depth: number;
  doubt: number;
  /** The event has been noted on it. */
  isNoted: boolean;
}

class Spread {
  /** For each event, the places for which each value and table has been visited. One place is kept without a list. */
  private readonly visits = new Map<Event, Map<Value | Table, Operation | Operation[]>>();

  constructor(
    private readonly heap: Heap,
    /** The dependency has been read, so a hand-over counts only for what escaped in it. */
    private readonly isRead: boolean,
  ) {}

  private isNew(subject: Value | Table, { event, operation }: Spreading): boolean {
    let known = this.visits.get(event);
    if (!known) this.visits.set(event, (known = new Map()));
    const before = known.get(subject);
    if (before === undefined) return Boolean(known.set(subject, operation));
    if (before === operation) return false;
    const places = typeof before === 'number' ? [before] : before;
    let counted = 0;
    for (const place of places) {
      if (place === operation || (!this.heap.mayBeAllowed(place) && ++counted >= MOST_PLACES)) return false;
    }
    places.push(operation);
    return Boolean(known.set(subject, places));
  }

  /** Visits the variables that an event goes on to from one value. */
  private goOn(
    { value, depth }: Visit,
    spreading: Spreading,
    visit: (variable: Variable, doubt: number) => void,
  ): void {
    const { spared } = spreading;
    const event = spreading.event === 'forwarded' ? 'exposed' : spreading.event;
    const isOpen = event === 'published' || event === 'exposed';
    if (value.kind === 'function') {
      if (!isOpen || (event === 'exposed' && value.fact.isConstructor)) return;
      visit(this.heap.graph.variableIn(value.file, value.fact.result), 0);
    } else if (event === 'exposed' ? value.kind !== 'object' : event === 'printed' && depth === PRINTED_DEPTH) return;
    if (value.table.properties.size + value.table.sources.length === 0) return;
    if (isOpen && ownsConstructor(value)) visit(this.heap.property(value.table, 'constructor'), 0);
    const tables = new Map<Table, number>().set(value.table, 0);
    tables.forEach((doubt, table) => {
      if (!this.isNew(table, spreading)) return;
      // A copy of the global object gives away no more than that object does.
      for (const source of table.sources)
        if (!tables.has(source) && !(event === 'exposed' && source === this.heap.externals.global.table))
          tables.set(source, doubt + (table.doubts?.get(source) ?? 0));
      const isFieldsOnly = !isOpen && 'of' in value;
      table.properties.forEach((variable, name) => {
        if (this.heap.variables.isEmpty(variable)) return;
        if (isBackReference(name) || spared?.has(name) || (event === 'published' && /^[_#]/.test(name))) return;
        if (!isFieldsOnly || table.fields.has(name)) visit(variable, doubt);
        if (name !== 'toJSON' || event !== 'serialised') return;
        for (const method of this.heap.variables.valuesIn(variable))
          if (method.kind === 'function') visit(this.heap.graph.variableIn(method.file, method.fact.result), doubt);
      });
    });
  }

  /** The callee is a dependency's only by a guess, as in `list.push(x)` where the list may be many other things. */
  private isGuessedCallee(call: Operation): boolean {
    const { graph, variables, externals } = this.heap;
    if (!graph.is(call, Op.Call)) return false;
    const subject = graph.receiver(call) || graph.a(call);
    const others = variables.valuesIn(subject).filter(isInProject).length;
    if (isStandardMethod(graph.name(call)) ? others > 0 || variables.isSaturated(subject) : others > LIMITS.company)
      return true;
    const callees: Arrival[] = [];
    for (let at = variables.firstIn(graph.a(call)); at; at = variables.after(at))
      if (variables.valueOf(at) !== externals.unknown) callees.push(at);
    return callees.length > 0 && callees.every((at) => variables.isFromHub(at));
  }

  /** The value has come through a hub, or in much doubt among others to something that is not even known by name. */
  private isGuessedValue(arrival: Arrival, doubt: number, isCalleeNamed: boolean): boolean {
    const { variables } = this.heap;
    const isMixed = variables.doubtOf(arrival) > 0 && variables.doubtAllowed(arrival) === LIMITS.doubt;
    return variables.isFromHub(arrival) || (!isCalleeNamed && isMixed && doubt >= LIMITS.doubt);
  }

  run(spreading: Spreading): void {
    const { variables } = this.heap;
    const { event, operation } = spreading;
    const queue: Visit[] = [];
    // A hand-over holds a class, which a guess must not do. The values have escaped all the same.
    const isHandOver = event === 'exposed' && !this.isRead;
    if (isHandOver && this.isGuessedCallee(operation)) return;
    const isCalleeNamed = isHandOver && variables.some(this.heap.graph.a(operation), isNamedExternal);
    const reach = (value: Value, arrival: Arrival, holder: Visit | undefined, doubt: number): void => {
      if (value.kind === 'external') return;
      // What a dependency holds has escaped already. For the other events, it is not known whether they reach so far.
      const isGuess = doubt > (queue.length <= LIMITS.room ? variables.doubtAllowed(arrival) : LIMITS.doubt);
      if (isGuess && event !== 'published') {
        if (value.kind !== 'function' && !this.isRead) this.heap.escape(value, noteOf('doubtful', operation), arrival);
        return;
      }
      if (isHandOver && this.isGuessedValue(arrival, doubt, isCalleeNamed)) return;
      if (!this.isNew(value, spreading)) return;
      const inside = this.isRead && !holder?.isNoted ? this.heap.escapedInDependency.get(value) : undefined;
      const isNoted = !this.isRead || holder?.isNoted === true || inside !== undefined;
      const note = inside ? noteOf(event, operation, inside) : noteOf(event, operation, arrival, holder?.note);
      const visit = { value, note, depth: holder ? holder.depth + 1 : 0, doubt, isNoted };
      if (isNoted) this.heap.addNote(value, note);
      queue.push(visit);
      if (event === 'published' && value.kind === 'function' && value.family)
        reach(value.family.instance, 0, visit, doubt);
    };
    const open = (variable: Variable, holder: Visit | undefined, doubt: number): void => {
      for (let at = variables.firstIn(variable); at; at = variables.after(at))
        reach(variables.valueOf(at), at, holder, doubt + variables.doubtOf(at));
    };
    open(spreading.variable, undefined, spreading.doubt);
    for (const visit of queue) {
      const nesting = (event === 'exposed' || event === 'forwarded') && visit.depth !== 1 ? DOUBTS.nesting : 0;
      this.goOn(visit, spreading, (variable, doubt) => open(variable, visit, visit.doubt + doubt + nesting));
    }
  }
}

/** Notes each event on every value that it reaches. */
export function spread(heap: Heap): void {
  const crossings = heap.crossings.map((crossing): Spreading => ({ ...crossing, event: 'exposed' }));
  for (const [all, isRead] of [
    [heap.spreadings, false],
    [crossings, true],
  ] as const) {
    const spreader = new Spread(heap, isRead);
    for (const spreading of all.toSorted((a, b) => a.operation - b.operation)) spreader.run(spreading);
  }
}
