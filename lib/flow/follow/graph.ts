import type { Variable } from '../../patterns/candidate';
import { firstFrom, item, remember } from '../../source/collections';
import { Part } from '../record/call-parts';
import { type Facts, type FunctionFact, type Operand, ANY, Field, Flag, INDEX, Op, STRIDE } from '../record/facts';
import { isConstantName } from '../record/texts';

const PARAMETER = 2;

/** An operation, numbered across the whole project. */
export type Operation = number;

/** Every file's operations in one numbering, so that variables of different files can be joined. */
export class Graph {
  readonly count: number;
  readonly variableCount: number;
  private readonly operations: Int32Array;
  private readonly lists: Int32Array;
  private readonly files: Int32Array;
  private readonly names: string[] = [];
  private readonly nameIds = new Map<string, number>();
  private readonly firstVariables: number[] = [];
  private readonly firstOperations: number[] = [];
  private readonly read: Uint8Array;
  /** The operations of each kind, in order. */
  private readonly kinds: Operation[][] = Array.from({ length: Op.Escape + 1 }, () => []);
  /** The operations under each name, as lists that are linked from the last one back. */
  private readonly lastNamed: Operation[] = [];
  private readonly previousNamed: Int32Array;
  private readonly loadedNames = new Map<string, boolean>();
  private readonly constants = new Map<string, string[]>();
  private readonly sortedFunctions: number[][] = [];

  constructor(
    readonly facts: readonly Facts[],
    /** The files after this many belong to dependencies. */
    readonly ownFiles = facts.length,
  ) {
    const total = (size: (each: Facts) => number): number => facts.reduce((sum, each) => sum + size(each), 0);
    this.count = total(({ operations }) => operations.length / STRIDE);
    this.variableCount = total(({ variableCount }) => variableCount);
    this.operations = new Int32Array(this.count * STRIDE);
    this.lists = new Int32Array(total(({ lists }) => lists.length));
    this.files = new Int32Array(this.count);
    this.previousNamed = new Int32Array(this.count);
    this.read = new Uint8Array(this.variableCount + 1);
    let [variables, first, firstList] = [0, 0, 0];
    facts.forEach(({ operations, lists, variableCount }, file) => {
      this.firstVariables.push(variables);
      this.firstOperations.push(first);
      this.operations.set(operations, first * STRIDE);
      this.lists.set(lists, firstList);
      this.renumber(file, first, firstList);
      variables += variableCount;
      first += operations.length / STRIDE;
      firstList += lists.length;
    });
    this.read[0] = 0;
  }

  private idOf(name: string): number {
    let id = this.nameIds.get(name);
    if (id === undefined) {
      this.nameIds.set(name, (id = this.names.push(name) - 1));
      this.lastNamed.push(-1);
    }
    return id;
  }

  /** Turns one file's numbers into the project's, and indexes its operations. */
  private renumber(file: number, first: Operation, firstList: number): void {
    const { operations, lastNamed, read } = this;
    const facts = item(this.facts, file);
    const ids = facts.names.map((name) => this.idOf(name));
    const end = first + facts.operations.length / STRIDE;
    this.files.fill(file, first, end);
    for (let operation = first; operation < end; operation++) {
      const base = operation * STRIDE;
      const op = this.op(operation);
      const a = (operations[base + Field.A] = this.variableIn(file, this.a(operation)));
      const b = (operations[base + Field.B] = this.variableIn(file, this.b(operation)));
      const id = (operations[base + Field.Name] = ids[operations[base + Field.Name] as number] as number);
      this.previousNamed[operation] = lastNamed[id] as number;
      lastNamed[id] = operation;
      this.kinds[op]?.push(operation);
      read[a] = 1;
      if (op === Op.Store || op === Op.Copy || op === Op.Link) read[b] = 1;
      if (op !== Op.Call) continue;
      operations[base + Field.Extra] = this.extra(operation) + firstList;
      this.renumberCall(file, operation);
    }
    for (const { parameters } of facts.functions)
      for (const variable of parameters)
        if (read[this.variableIn(file, variable)]) read[this.variableIn(file, variable)] = PARAMETER;
  }

  private renumberCall(file: number, call: Operation): void {
    const { lists, read } = this;
    const start = this.extra(call);
    read[(lists[start + Part.Receiver] = this.variableIn(file, this.receiver(call)))] = 1;
    read[(lists[start + Part.List] = this.variableIn(file, this.writtenList(call)))] = 1;
    for (let index = 0; index < this.listed(call, Part.Count); index++) {
      const variable = this.variableIn(file, this.listed(call, Part.Arguments + index));
      lists[start + Part.Arguments + index] = variable;
      if (index < this.argumentCount(call)) read[variable] = 1;
    }
  }

  /** Every operation of a kind, in order. */
  all(op: Op): readonly Operation[] {
    return item(this.kinds, op);
  }

  /** Every operation under a name, in order. */
  named(name: string): Operation[] {
    const found: Operation[] = [];
    const last = this.lastNamed[this.nameIds.get(name) ?? -1] ?? -1;
    for (let operation = last; operation >= 0; operation = this.previousNamed[operation] as number)
      found.push(operation);
    return found.reverse();
  }

  /** Some operation looks into the variable. A parameter that is only tested need not be given anything. */
  isRead(variable: Variable): boolean {
    return this.read[variable] !== 0;
  }

  isParameter(variable: Variable): boolean {
    return this.read[variable] === PARAMETER;
  }

  isCalled(operation: Operation): boolean {
    return operation >= 0 && this.is(operation, Op.Load) && this.has(operation, Flag.Called);
  }

  variableIn(file: number, variable: Variable): Variable {
    return variable && variable + (this.firstVariables[file] as number);
  }

  /** A variable's number within its own file. */
  localVariable(operation: Operation, variable: Variable): Operand {
    return (variable && variable - item(this.firstVariables, this.file(operation))) as Operand;
  }

  op(operation: Operation): Op {
    return this.operations[operation * STRIDE + Field.Op] as number;
  }

  a(operation: Operation): Variable {
    return this.operations[operation * STRIDE + Field.A] as number;
  }

  b(operation: Operation): Variable {
    return this.operations[operation * STRIDE + Field.B] as number;
  }

  name(operation: Operation): string {
    return this.names[this.operations[operation * STRIDE + Field.Name] as number] as string;
  }

  at(operation: Operation): number {
    return this.operations[operation * STRIDE + Field.At] as number;
  }

  extra(operation: Operation): number {
    return this.operations[operation * STRIDE + Field.Extra] as number;
  }

  has(operation: Operation, flags: Flag): boolean {
    return ((this.operations[operation * STRIDE + Field.Flags] as number) & flags) !== 0;
  }

  file(operation: Operation): number {
    return this.files[operation] as number;
  }

  isInDependency(operation: Operation): boolean {
    return operation >= 0 && this.file(operation) >= this.ownFiles;
  }

  ownerIndex(operation: Operation): number {
    return this.operations[operation * STRIDE + Field.Owner] as number;
  }

  owner(operation: Operation): FunctionFact {
    return item(item(this.facts, this.file(operation)).functions, this.ownerIndex(operation));
  }

  private extraTexts(store: Operation): string[] {
    return (item(item(this.facts, this.file(store)).names, this.extra(store)) || ANY).split('|');
  }

  /** The global that a load of `constructor` is only compared with. */
  comparedWith(load: Operation): string | undefined {
    return this.extra(load) ? this.extraTexts(load)[0] : undefined;
  }

  /** The load stands for the keys that other files may give a global function, and no file names that function. */
  isMoot(load: Operation): boolean {
    if (this.extra(load) === 0 || this.name(load) !== ANY) return false;
    const [name = ''] = this.extraTexts(load);
    return !remember(this.loadedNames, name, () => this.named(name).some((each) => this.is(each, Op.Load)));
  }

  /** The keys that a computed store may write, where `*` ends a prefix. */
  hint(store: Operation): string[] {
    const texts = this.extraTexts(store);
    if (!texts[0]?.startsWith('.')) return texts;
    const name = texts[0].slice(1);
    return remember(this.constants, name, () => {
      const stores = isConstantName(name) ? this.named(name).filter((each) => this.is(each, Op.Store)) : [];
      return stores.length > 0 ? stores.flatMap((each) => this.extraTexts(each)) : [ANY];
    });
  }

  /** The key is a constant of another module that is no literal, such as a symbol, and so no method's name. */
  hasOpaqueKey(store: Operation): boolean {
    return (
      this.name(store) === ANY && this.extraTexts(store)[0]?.startsWith('.') === true && this.hint(store).includes(ANY)
    );
  }

  private listed(call: Operation, offset: number): number {
    return this.lists[this.extra(call) + offset] as number;
  }

  receiver(call: Operation): Variable {
    return this.listed(call, Part.Receiver);
  }

  calleeEnd(call: Operation): number {
    return this.listed(call, Part.CalleeEnd);
  }

  /** The string that a call's first argument is, if it is one. */
  firstText(call: Operation): string {
    return item(item(this.facts, this.file(call)).names, this.listed(call, Part.FirstText));
  }

  /** `call`, `apply` or `bind`, if the call is written with one of them. */
  writtenMethod(call: Operation): string | undefined {
    if (this.has(call, Flag.Super) || !this.has(call, Flag.Applied | Flag.Bound)) return undefined;
    return this.firstText(call) || undefined;
  }

  /** The list that `apply` is given. */
  writtenList(call: Operation): Variable {
    return this.listed(call, Part.List);
  }

  /** The callee is written in the call itself. */
  isWrittenAt(call: Operation, { file, fact }: { file: number; fact: FunctionFact }): boolean {
    return this.file(call) === file && fact.start >= this.at(call) && fact.end <= this.calleeEnd(call);
  }

  isTruthyPrimitive(call: Operation, index: number): boolean {
    return ((this.listed(call, Part.Truthy) >> index) & 1) === 1;
  }

  argumentCount(call: Operation): number {
    return this.listed(call, Part.Count);
  }

  argument(call: Operation, index: number): Variable {
    return index < this.argumentCount(call) ? this.listed(call, Part.Arguments + index) : 0;
  }

  arguments(call: Operation): Variable[] {
    const variables: Variable[] = [];
    for (let index = 0, count = this.argumentCount(call); index < count; index++)
      variables.push(this.listed(call, Part.Arguments + index));
    return variables;
  }

  /** The operations in a function, those of the functions inside it included. */
  operationsOf(file: number, fact: FunctionFact): Operation[] {
    const first = item(this.firstOperations, file);
    const found: Operation[] = [];
    for (let operation = first + fact.firstOperation; operation < first + fact.endOperation; operation++)
      found.push(operation);
    return found;
  }

  operationAfter(file: number, fact: FunctionFact): Operation {
    return item(this.firstOperations, file) + fact.endOperation;
  }

  /** The functions that start within a range of one file's text, with their indices. */
  functionsWithin(file: number, start: number, end: number): number[] {
    const { functions } = item(this.facts, file);
    const sorted = (this.sortedFunctions[file] ??= functions
      .map((_, index) => index)
      .slice(1)
      .sort((x, y) => item(functions, x).start - item(functions, y).start));
    const from = (position: number): number => firstFrom(sorted, position, (index) => item(functions, index).start);
    return sorted.slice(from(start), from(end));
  }

  /** `source`, for the store in `target[key] = source[key]`, which is recorded as a store and then a copy. Otherwise 0. */
  sourceOfCopy(store: Operation): Variable {
    const copy = store + 1;
    return copy < this.count && this.is(copy, Op.Copy) && this.at(copy) === this.at(store) ? this.b(copy) : 0;
  }

  /** Its key is not written out. */
  isComputed(operation: Operation): boolean {
    const name = this.name(operation);
    return name === ANY || name === INDEX;
  }

  isAccessor(store: Operation): boolean {
    return this.has(store, Flag.Getter | Flag.Setter);
  }

  /** An enumeration whose order can be seen. Diagnostics do not count. */
  showsOrder(operation: Operation): boolean {
    return !this.has(operation, Flag.Sorted) && !/^(warn|error)$/.test(this.name(operation));
  }

  isQuiet(operation: Operation): boolean {
    return this.has(operation, Flag.Quiet);
  }

  is(operation: Operation, op: Op): boolean {
    return this.operations[operation * STRIDE + Field.Op] === op;
  }
}
