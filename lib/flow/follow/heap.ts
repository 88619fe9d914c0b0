import type { Variable } from '../../patterns/candidate';
import { append, item, remember } from '../../source/collections';
import { type FunctionFact, ANY, INDEX, KEYS, LISTENERS, Op, THROWN } from '../record/facts';
import { type Via, Variables, operationOf } from './variables';
import { Dormancy } from './dormancy';
import { Externals } from './externals';
import type { Graph, Operation } from './graph';
import { inertVariables } from './inert';
import { DOUBTS, LIMITS } from './limits';
import {
  type Arrival,
  type Descendant,
  type Event,
  type Family,
  type FunctionValue,
  type Note,
  type Plain,
  type Spreading,
  type Value,
  Table,
  ownsConstructor,
} from './values';

/** Every child has its own value under these names. */
const NOT_INHERITED = new Set(['super_', '__super__', 'superClass_']);

/** `list[i]` may mean `list[0]`, so all numbers share the property of computed keys. */
const isIndex = (name: string): boolean => name === INDEX || /^\d+$/.test(name);

export const isSetByLinks = (name: string): boolean => NOT_INHERITED.has(name);

/** The way from an object to its class. Following it would make each class escape with its instances. */
export const isBackReference = (name: string): boolean => name === 'constructor' || NOT_INHERITED.has(name);

/** Other code may add elements to an escaped list, and listeners to an escaped emitter. */
const isOpenToOthers = (name: string): boolean => name === ANY || name.startsWith(LISTENERS);

/**
 * A table without sources has nothing under a name until it is written there, so its heirs wait for that. One copy loop
 * can have hundreds of literals as sources, and each would otherwise get a variable for every name that the target has.
 */
const mayWait = (source: Table, name: string): boolean => source.sources.length === 0 && !isOpenToOthers(name);

/**
 * A mixin system, or a polyfill of `Object.create`, links all its callers' objects to each other, and each name that is
 * read on one is then sought on all.
 */
const isTangled = ({ chains, properties }: Table): boolean => chains > 1 && chains * properties.size > LIMITS.lookups;

export const noteOf = (event: Event, operation: Operation, arrival: Arrival = 0, outer?: Note): Note => ({
  event,
  operation,
  arrival,
  outer,
  source: 0,
  site: outer?.site,
});

/** The project's values and their properties, and what it means for one of them to escape. */
export class Heap {
  readonly variables: Variables;
  readonly dormancy: Dormancy;
  /** What must reach all that some values hold, once that is known. */
  readonly spreadings: Spreading[] = [];
  readonly externals = new Externals();

  /** The tables that are written under a computed key. */
  readonly openTables: Table[] = [];
  /** The arguments that the project gives to a dependency that has been read, and the values that escaped in there. */
  readonly crossings: { variable: Variable; operation: Operation; doubt: number }[] = [];
  readonly escapedInDependency = new Map<Value, Arrival>();
  /** The other places where a constructor or a prototype escapes, kept while a comment may vouch for all before them. */
  readonly laterEscapes = new Map<Value, Note[]>();
  /** Each `require` whose whole path is computed, or that names nothing that can be found. */
  readonly computedImports: Operation[] = [];
  /** The loops and the calls that go through the inherited keys of something that is not known. */
  readonly blindWalks = new Set<Operation>();
  /** The constructors whose prototype a plain object has been given. */
  readonly derivedFrom = new Map<Value, FunctionValue[]>();
  /** For each function that returns the module which its argument names, what to do at a call. -1 is a call out of sight. */
  readonly loaders = new Map<FunctionFact, ((call: Operation) => void)[]>();
  /** The events that have been noted on any value. */
  readonly events = new Set<Event>();
  /** Some object of the project has a `then` of its own. */
  readonly hasThenables: boolean;
  private readonly functions: FunctionValue[][];
  private readonly made = new Map<string | number, Plain>();
  /** For each operation that copies, how many pairs of objects it has served. */
  private readonly copies = new Map<Operation, number>();
  escapeCount = 0;
  private inert: Uint8Array | undefined;
  private newlyEscaped: { value: Value; escape: Note }[] = [];

  constructor(
    readonly graph: Graph,
    arrive: (variable: Variable, value: Value) => void,
    /** A comment may vouch for this place. */
    readonly mayBeAllowed: (operation: Operation) => boolean = () => false,
  ) {
    this.functions = graph.facts.map(() => []);
    this.hasThenables = graph.named('then').some((each) => graph.is(each, Op.Store));
    this.variables = new Variables(graph.variableCount + 1, {
      arrive,
      escape: (value, outer) => this.escape(value, outer),
      outranks: (escape, known) => this.outranks(escape, known),
      refuse: (variable, value, way, why) => this.refuse(variable, value, way, why),
      cut: (from, to, way) => {
        if (!this.variables.hasEscaped(from)) this.variables.escape(from, noteOf('doubtful', operationOf(way)));
        this.variables.add(to, this.externals.unknown);
      },
    });
    this.dormancy = new Dormancy(graph, this.variables);
  }

  /** Takes one step towards the fixed point, and says whether there was one to take. */
  advance(): boolean {
    const escaped = this.newlyEscaped;
    this.newlyEscaped = [];
    this.escapeCount += escaped.length;
    for (const { value, escape } of escaped) this.escapeContents(value, escape);
    return this.variables.advance() || this.newlyEscaped.length > 0;
  }

  newObject(flavour?: Plain['flavour'], bases: Variable = 0): Plain {
    return {
      kind: 'object',
      id: -1,
      table: new Table(),
      uses: [],
      notes: [],
      escape: undefined,
      flavour,
      bases,
      methods: [],
      adopters: [],
      prototypeOf: [],
    };
  }

  /** One object stands for all that a call makes, or `list = list.map(…)` would never settle. */
  objectFor(key: Operation | string, flavour?: Plain['flavour'], bases: Variable = 0): Plain {
    return remember(this.made, key, () => this.newObject(flavour, bases));
  }

  functionAt(file: number, index: number): FunctionValue {
    return (item(this.functions, file)[index] ??= {
      kind: 'function',
      id: -1,
      table: new Table(),
      uses: [],
      notes: [],
      escape: undefined,
      file,
      index,
      fact: item(item(this.graph.facts, file).functions, index),
      family: undefined,
      isMethod: false,
    });
  }

  familyOf(of: FunctionValue): Family {
    if (of.family) return of.family;
    const shared = new Table();
    const member = (kind: Descendant['kind'], table = shared): Descendant => ({
      kind,
      id: -1,
      table,
      uses: [],
      notes: [],
      escape: undefined,
      of,
    });
    of.family = {
      prototype: member('prototype'),
      instance: member('instance'),
      self: member('self', new Table()),
      parents: [],
      children: [],
      derivedObjects: [],
      constructors: this.variables.create(),
      parentVariable: this.variables.create(),
    };

    this.inherit(of.family.self.table, shared, 0);
    this.variables.add(of.family.constructors, of, 0, 0);
    return of.family;
  }

  /** The table that a write to this value lands in. */
  ownTable(value: Value): Table {
    return value.kind === 'self' ? this.familyOf(value.of).instance.table : value.table;
  }

  /** The variable of one property, which takes in the same property of everything that the table inherits from. */
  property(table: Table, name: string): Variable {
    let variable = table.properties.get(name);
    if (variable) return variable;
    const { variables } = this;
    table.addProperty(name, (variable = variables.create()));
    if (!isBackReference(name)) {
      variables.connect(variable, table.everyProperty, 0, 0);
      if (table.escape) this.escapeProperty(name, variable, table.escape);
    }
    if (table.sources.length + table.heirs.length === 0 || NOT_INHERITED.has(name)) return variable;
    if (isTangled(table)) {
      this.giveUp(table);
      variables.add(variable, this.externals.unknown);
    } else for (const source of table.sources) this.takeProperty(table, source, name, variable);
    if (mayWait(table, name))
      for (const heir of table.heirs) this.takeFrom(heir, table, variable, heir.properties.get(name) ?? 0);
    return variable;
  }

  private takeProperty(table: Table, source: Table, name: string, variable: Variable): void {
    const from = mayWait(source, name) ? source.properties.get(name) : this.property(source, name);
    if (from) this.takeFrom(table, source, from, variable);
  }

  private takeProperties(table: Table, source: Table): void {
    for (const [name, variable] of [...table.properties])
      if (!NOT_INHERITED.has(name)) this.takeProperty(table, source, name, variable);
  }

  private everyProperty(table: Table): Variable {
    if (table.everyProperty) return table.everyProperty;
    const all = (table.everyProperty = this.variables.create());
    for (const [name, variable] of table.properties)
      if (!isBackReference(name)) this.variables.connect(variable, all, 0, 0);
    for (const source of table.sources) this.takeFrom(table, source, this.everyProperty(source), all);
    return all;
  }

  private everyField(table: Table): Variable {
    if (table.everyField) return table.everyField;
    const all = (table.everyField = this.variables.create());
    for (const name of table.fields) this.variables.connect(this.property(table, name), all, 0, 0);
    for (const source of table.sources) this.takeFrom(table, source, this.everyField(source), all);
    return all;
  }

  private takeFrom(table: Table, source: Table, from: Variable, to: Variable): void {
    this.variables.connect(from, to, 0, table.doubts?.get(source) ?? 0);
  }

  inherit(table: Table, source: Table, doubt = this.variables.doubt): void {
    if (table === source || table.hasSource(source)) return;
    table.addSource(source);
    if (doubt > 0) (table.doubts ??= new Map()).set(source, doubt);
    this.takeProperties(table, source);
    // With its first source, it may come to have whatever its heirs have waited for.
    if (table.sources.length === 1) for (const heir of table.heirs) this.takeProperties(heir, table);
    if (table.everyProperty) this.takeFrom(table, source, this.everyProperty(source), table.everyProperty);
    if (table.everyField) this.takeFrom(table, source, this.everyField(source), table.everyField);
    if (table.escape) this.escapeTable(source, table.escape);
  }

  /** Lets a table inherit from another because of an operation. Returns false if it is tangled. */
  derive(table: Table, source: Table, operation: Operation, doubt = this.variables.doubt): boolean {
    if (source.sources.length > 0 && table !== source && !table.hasSource(source)) {
      table.chains++;
      table.chainedAt = operation;
      if (isTangled(table)) {
        this.escapeTable(source, this.giveUp(table));
        return false;
      }
    }
    this.inherit(table, source, doubt);
    return true;
  }

  /** A tangled table escapes with its sources, and takes no more. */
  private giveUp(table: Table): Note {
    if (!table.escape) this.escapeTable(table, noteOf('saturated', table.chainedAt));
    return table.escape as Note;
  }

  /**
   * A loop that copies for many callers would make every target read from every source, and those from theirs. So an
   * object has few doubtful sources, and only a loop that serves few objects may copy on what another has copied.
   */
  copy(target: Value, source: Value, operation: Operation, doubt: number): boolean {
    const table = this.ownTable(target);
    const served = (this.copies.get(operation) ?? 0) + 1;
    this.copies.set(operation, served);
    const isChained =
      table.isCopiedInDoubt ||
      source.table.doubts !== undefined ||
      target.kind === 'external' ||
      source.kind === 'external';
    const isMixed =
      (table.doubts?.size ?? 0) >= LIMITS.doubtfulSources ||
      ((isChained || doubt > LIMITS.doubt) && served > LIMITS.copiesInChain);
    if (doubt > this.variables.doubtAllowed() || (doubt > 0 && isMixed) || served > LIMITS.copies) {
      const escape = noteOf(doubt > 0 ? 'doubtful' : 'saturated', operation, this.variables.current);
      // Whatever the project has put on such a source has escaped already, and the target gains nothing else.
      const isFromOutside = source.kind === 'external' && source !== this.externals.global;
      this.escapeTable(source.table, escape);
      if (target.kind !== 'external' && !isFromOutside) this.escapeTable(table, escape);
      return false;
    }
    source.table.isCopiedInDoubt ||= doubt > 0;
    return this.derive(table, source.table, operation, doubt);
  }

  /** What is in doubt at this point is too much to follow. */
  get isGuessing(): boolean {
    return this.variables.doubt > this.variables.doubtAllowed();
  }

  /** Puts the contents of a variable in a property of the project's, or of a library's. */
  write(target: Value, name: string, stored: Variable, way: Via): void {
    const table = this.ownTable(target);
    const key = isIndex(name) ? ANY : name;
    const isList = target.kind === 'object' && target.flavour !== undefined;
    if (name === ANY && !isList && !table.stored.has(ANY)) this.openTables.push(table);
    table.addStored(isList && name === ANY ? INDEX : name);
    if (!stored) return;
    const variable = this.property(table, key);
    if ((target.kind === 'self' || target.kind === 'instance') && !table.fields.has(key) && !isBackReference(key)) {
      table.addField(key);
      this.variables.connect(variable, table.everyField, 0, 0);
    }
    this.variables.connect(stored, variable, way);
  }

  prototypeOf(value: Value, result: Variable, way: Via): void {
    const { variables } = this;
    if (value.kind === 'instance') variables.add(result, this.familyOf(value.of).prototype, way);
    else if (value.kind === 'self')
      variables.watch(this.familyOf(value.of).constructors, (kind) => this.read(kind, 'prototype', result, way));
    else if (value.kind === 'object') variables.connect(value.bases, result, way);
    else if (value.kind === 'function') variables.connect(this.familyOf(value).parentVariable, result, way);
    else if (value.kind === 'external') variables.add(result, this.externals.unknown);
    else
      variables.watch(this.familyOf(value.of).parentVariable, (parent) => this.read(parent, 'prototype', result, way));
  }

  read(value: Value, name: string, result: Variable, way: Via): void {
    const { variables } = this;
    if (name === '__proto__') return this.prototypeOf(value, result, way);
    switch (value.kind) {
      case 'function':
        if (name === 'prototype') return variables.add(result, this.familyOf(value).prototype, way);
        break;
      case 'external': {
        const below = this.externals.below(value, name);
        if (below) variables.add(result, below, way);
        if (value.depth === 0 && value !== this.externals.global) return;
        break;
      }
      case 'object':
        if (value.flavour === 'map' && name === ANY) return variables.add(result, this.pairOf(value), way);
        if (value.flavour && name === ANY) name = INDEX;
        break;
      default:
        if (name === 'constructor') {
          return value.kind === 'self'
            ? variables.connect(this.familyOf(value.of).constructors, result, way)
            : variables.add(result, value.of, way);
        }
        if (name === ANY && value.kind !== 'prototype') return this.readAnyField(value, result, way);
    }
    const isEvery = name === ANY && value !== this.externals.global;
    const { table } = value;
    if (isEvery) variables.connect(this.everyProperty(table), result, way, variables.doubt + DOUBTS.computedKey);
    else
      variables.connect(
        this.property(table, isIndex(name) ? ANY : name),
        result,
        way,
        variables.doubt + (name === THROWN ? DOUBTS.thrown : 0),
      );
    // Like a global object that escapes, one that is in doubt is taken not to be searched for the project's names.
    if (name === ANY && !isEvery && variables.doubt === 0 && !this.isInert(result))
      this.escapeTable(table, noteOf('unfollowed', operationOf(way)));
  }

  /** Following methods through `this[key]` would hand each of them to every caller, so only fields are followed. */
  private readAnyField(value: Descendant, result: Variable, way: Via): void {
    const operation = operationOf(way);
    if (!this.graph.isCalled(operation))
      this.variables.connect(this.everyField(value.table), result, way, this.variables.doubt + DOUBTS.computedField);
    this.variables.add(result, this.externals.unknown);
    if (!this.isInert(result)) this.escapeTable(value.table, noteOf('unfollowed', operation, this.variables.current));
  }

  /** The `[key, value]` that iterating a map gives. */
  private pairOf(map: Plain): Plain {
    const pair = this.objectFor(`pair of ${map.id}`, 'array');
    for (const name of [KEYS, ANY])
      this.variables.connect(this.property(map.table, name), this.property(pair.table, ANY));
    return pair;
  }

  note(value: Value, event: Event, operation: Operation, source: Variable = 0): void {
    if (event === 'walked' && (value === this.externals.unknown || value === this.externals.platform))
      this.blindWalks.add(operation);
    if (value.kind === 'external' && value !== this.externals.global) return;
    if (this.isGuessing) return this.escape(value, noteOf('doubtful', operation));
    const note = noteOf(event, operation, this.variables.current);
    note.source = source;
    this.addNote(value, note);
  }

  addNote(value: Value, note: Note): void {
    this.events.add(note.event);
    value.notes.push(note);
  }

  noteAll(variable: Variable, event: Event, operation: Operation): void {
    this.variables.watch(variable, (value) => this.note(value, event, operation));
  }

  escape(value: Value, outer: Note, arrival = this.variables.current): void {
    if (value.kind === 'external') return;
    const isCarrier = value.kind === 'object' || (value.kind === 'function' && !value.fact.isConstructor);
    // A dependency that is given an instance is not thereby given every constructor that the instance knows.
    const event = outer.event === 'exposed' && !isCarrier ? 'kept' : outer.event;
    if (this.isInDependency(outer, arrival) && !this.escapedInDependency.has(value))
      this.escapedInDependency.set(value, arrival);
    const escape = (): Note => noteOf(event, outer.operation, arrival, outer);
    if (!value.escape || (value.escape.event !== 'exposed' && event === 'exposed')) {
      if (value.escape) append(this.laterEscapes, value, value.escape);
      value.escape = escape();
      this.newlyEscaped.push({ value, escape: value.escape });
    } else if (this.isVouchedFor(value, outer.operation)) {
      const later = escape();
      append(this.laterEscapes, value, later);
      this.newlyEscaped.push({ value, escape: later });
    }
  }

  private isInDependency({ operation, outer }: Note, arrival: Arrival): boolean {
    const { graph, variables } = this;
    if (graph.ownFiles === graph.facts.length) return false;
    return (
      (!outer && graph.isInDependency(operation)) || graph.isInDependency(operationOf(variables.stepOf(arrival).way))
    );
  }

  /** Every place where the value has escaped may be allowed by a comment, and this is another. */
  private isVouchedFor(value: Value, other: Operation): boolean {
    if (!value.escape || !this.mayBeAllowed(value.escape.operation)) return false;
    const escapes = [value.escape, ...(this.laterEscapes.get(value) ?? [])];
    return escapes.every(({ operation }) => operation !== other && this.mayBeAllowed(operation));
  }

  private escapeProperty(name: string, variable: Variable, escape: Note): void {
    this.variables.escape(variable, escape);
    if (isOpenToOthers(name)) this.variables.add(variable, this.externals.unknown);
  }

  /** A hand-over to a dependency takes the place of a milder escape, and any escape that of one which a comment may allow. */
  private outranks(escape: Note, known: Note): boolean {
    const rank = ({ event, operation }: Note): number =>
      (this.mayBeAllowed(operation) ? 0 : 2) + (event === 'exposed' ? 1 : 0);
    return rank(escape) > rank(known);
  }

  private escapeTable(table: Table, escape: Note): void {
    if (table.escape && !this.outranks(escape, table.escape)) return;
    table.escape = escape;
    for (const [name, variable] of table.properties)
      if (!isBackReference(name)) this.escapeProperty(name, variable, escape);
    for (const source of table.sources) this.escapeTable(source, escape);
  }

  /** All that an escaped value holds and returns escapes, and what it is called with is not known. */
  private escapeContents(value: Value, escape: Note): void {
    this.escapeTable(value.table, escape);
    if (ownsConstructor(value)) this.variables.escape(this.property(value.table, 'constructor'), escape);
    // Other code can make instances of a prototype that it has.
    if (value.kind === 'prototype') this.escape(this.familyOf(value.of).instance, escape, 0);
    if (value.kind !== 'function') return;
    const { variables, graph, externals } = this;
    const { fact, file } = value;
    this.dormancy.wake(fact);
    this.loaders.get(fact)?.forEach((load) => load(-1));
    const caller = escape.event === 'exposed' ? externals.dependency : externals.unknown;
    for (const variable of [...fact.parameters, fact.rest]) {
      if (fact.isImplicit || graph.isRead(graph.variableIn(file, variable)))
        variables.add(graph.variableIn(file, variable), caller);
    }
    variables.escape(graph.variableIn(file, fact.result), escape);
    if (fact.isConstructor || value.family) this.escape(this.familyOf(value).instance, escape, 0);
    else if (fact.thisAt !== undefined && !value.isMethod)
      variables.add(graph.variableIn(file, fact.self), externals.unknown);
  }

  /** What is in the variable is only compared, or searched by computed keys for something to compare. */
  private isInert(variable: Variable): boolean {
    return (this.inert ??= inertVariables(this.graph))[variable] === 1;
  }

  private refuse(variable: Variable, value: Value, way: Via, why: 'saturated' | 'doubtful'): void {
    const { variables, externals } = this;
    const isPlaceheld = value.kind === 'external' && why === 'saturated';
    variables.add(variable, isPlaceheld ? externals.placeholderFor(value) : externals.unknown);
    const isNews =
      !value.escape ||
      (this.graph.isInDependency(operationOf(way)) && !this.escapedInDependency.has(value)) ||
      this.isVouchedFor(value, operationOf(way));
    if (value.kind !== 'external' && isNews && !this.isInert(variable))
      this.escape(value, noteOf(why, operationOf(way)), variables.extend(value, way));
  }
}
