import type { Cell } from '../../patterns/candidate';
import { append, firstFrom, item } from '../../source/collections';
import { type Facts, type FunctionFact, ANY, Field, Flag, Op, STRIDE } from '../record/facts';
import { isConstantName } from '../record/texts';

const PARAMETER = 2;

/** An operation, numbered across the whole project. */
export type Operation = number;

/** Every file's operations in one numbering, so that cells of different files can be joined. */
export class Graph {
  readonly count: number;
  readonly cellCount: number;
  private readonly operations: Int32Array;
  private readonly files: Int32Array;
  private readonly names: string[] = [];
  private readonly firstCells: number[] = [];
  private readonly firstOperations: number[] = [];
  private readonly read: Uint8Array;

  constructor(readonly facts: readonly Facts[]) {
    this.count = facts.reduce((sum, { operations }) => sum + operations.length / STRIDE, 0);
    this.operations = new Int32Array(this.count * STRIDE);
    this.files = new Int32Array(this.count);
    let cells = 0;
    let first = 0;
    const interned = new Map<string, number>();
    facts.forEach(({ operations, names, cellCount }, file) => {
      this.firstCells.push(cells);
      this.firstOperations.push(first);
      const end = first + operations.length / STRIDE;
      const ids = names.map((name) => {
        if (!interned.has(name)) interned.set(name, this.names.push(name) - 1);
        return interned.get(name) as number;
      });
      this.operations.set(operations, first * STRIDE);
      this.files.fill(file, first, end);
      for (let base = first * STRIDE; base < end * STRIDE; base += STRIDE) {
        this.operations[base + Field.A] = this.cellIn(file, item(this.operations, base + Field.A));
        this.operations[base + Field.B] = this.cellIn(file, item(this.operations, base + Field.B));
        this.operations[base + Field.Name] = item(ids, item(this.operations, base + Field.Name));
      }
      cells += cellCount;
      first = end;
    });
    this.cellCount = cells;
    this.read = new Uint8Array(cells + 1);
    for (let operation = 0; operation < this.count; operation++) {
      const op = this.op(operation);
      this.read[this.a(operation)] = 1;
      if (op === Op.Store || op === Op.Copy || op === Op.Link) this.read[this.b(operation)] = 1;
      if (op !== Op.Call) continue;
      this.read[this.receiver(operation)] = 1;
      for (let index = this.argumentCount(operation); index-- > 0;) this.read[this.argument(operation, index)] = 1;
    }
    facts.forEach(({ functions }, file) => {
      for (const { parameters } of functions)
        for (const cell of parameters)
          if (this.read[this.cellIn(file, cell)]) this.read[this.cellIn(file, cell)] = PARAMETER;
    });
    this.read[0] = 0;
  }

  /** Some operation looks into the cell. A parameter that is only tested need not be given anything. */
  isRead(cell: Cell): boolean {
    return this.read[cell] !== 0;
  }

  isParameter(cell: Cell): boolean {
    return this.read[cell] === PARAMETER;
  }

  isCalled(operation: Operation): boolean {
    return operation >= 0 && this.is(operation, Op.Load) && this.has(operation, Flag.Called);
  }

  cellIn(file: number, cell: Cell): Cell {
    return cell && cell + (this.firstCells[file] as number);
  }

  /** A cell's number within its own file. */
  localCell(operation: Operation, cell: Cell): Cell {
    return cell && cell - item(this.firstCells, this.file(operation));
  }

  private field(operation: Operation, field: Field): number {
    return this.operations[operation * STRIDE + field] as number;
  }

  op(operation: Operation): Op {
    return this.field(operation, Field.Op);
  }

  a(operation: Operation): Cell {
    return this.field(operation, Field.A);
  }

  b(operation: Operation): Cell {
    return this.field(operation, Field.B);
  }

  name(operation: Operation): string {
    return this.names[this.field(operation, Field.Name)] as string;
  }

  at(operation: Operation): number {
    return this.field(operation, Field.At);
  }

  extra(operation: Operation): number {
    return this.field(operation, Field.Extra);
  }

  has(operation: Operation, flags: Flag): boolean {
    return (this.field(operation, Field.Flags) & flags) !== 0;
  }

  file(operation: Operation): number {
    return this.files[operation] as number;
  }

  ownerIndex(operation: Operation): number {
    return this.field(operation, Field.Owner);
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

  /** The keys that a computed store may write, where `*` ends a prefix. */
  hint(store: Operation): string[] {
    const texts = this.extraTexts(store);
    if (!texts[0]?.startsWith('.')) return texts;
    if (!this.constants) {
      this.constants = new Map();
      for (let each = 0; each < this.count; each++)
        if (this.is(each, Op.Store) && isConstantName(this.name(each))) append(this.constants, this.name(each), each);
    }
    return this.constants.get(texts[0].slice(1))?.flatMap((each) => this.extraTexts(each)) ?? [ANY];
  }

  /** The key is a constant of another module that is no literal, such as a symbol, and so no method's name. */
  hasOpaqueKey(store: Operation): boolean {
    return (
      this.name(store) === ANY && this.extraTexts(store)[0]?.startsWith('.') === true && this.hint(store).includes(ANY)
    );
  }

  private constants: Map<string, Operation[]> | undefined;

  private listed(call: Operation, offset: number): number {
    return (this.facts[this.files[call] as number] as Facts).lists[this.extra(call) + offset] as number;
  }

  receiver(call: Operation): Cell {
    return this.cellIn(this.file(call), this.listed(call, 0));
  }

  calleeEnd(call: Operation): number {
    return this.listed(call, 1);
  }

  /** The string that a call's first argument is, if it is one. */
  firstText(call: Operation): string {
    return item(item(this.facts, this.file(call)).names, this.listed(call, 2));
  }

  argumentCount(call: Operation): number {
    return this.listed(call, 3) - (this.has(call, Flag.Making) ? 1 : 0);
  }

  madeClass(call: Operation): Cell {
    return this.cellIn(this.file(call), this.listed(call, 4 + this.argumentCount(call)));
  }

  argument(call: Operation, index: number): Cell {
    return index < this.argumentCount(call) ? this.cellIn(this.file(call), this.listed(call, 4 + index)) : 0;
  }

  arguments(call: Operation): Cell[] {
    const cells: Cell[] = [];
    for (let index = 0, count = this.argumentCount(call); index < count; index++)
      cells.push(this.argument(call, index));
    return cells;
  }

  /** The operations in a function, those of the functions inside it included. */
  *operationsOf(file: number, fact: FunctionFact): Generator<Operation> {
    const first = item(this.firstOperations, file);
    for (let operation = first + fact.firstOperation; operation < first + fact.endOperation; operation++)
      yield operation;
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

  private readonly sortedFunctions: number[][] = [];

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
    return this.op(operation) === op;
  }
}
