import type { Cell } from '../../patterns/candidate';
import type { LinkTraits } from '../../patterns/model';
import { item } from '../../source/collections';
import { type Facts, type FunctionFact, ANY, Field, Flag, Op, PRIMITIVE, STRIDE } from './facts';

export interface CallShape {
  callee: Cell;
  name?: string | undefined;
  receiver?: Cell;
  args: readonly Cell[];
  flags: Flag;
  calleeEnd?: number;
  firstText?: string | undefined;
}

/** Packs one file's operations. */
export class FactWriter {
  readonly functions: FunctionFact[] = [];
  /** The function that the next operation is in. */
  owner = 0;
  count = 0;
  replacesExports = false;
  private operations = new Int32Array(STRIDE * 256);
  private readonly lists: number[] = [];
  private readonly links: LinkTraits[] = [];
  private readonly nameIds = new Map<string, number>([['', 0]]);
  private readonly loads = new Map<number, Cell>();

  constructor(private cellCount: number) {}

  cell(): Cell {
    return this.cellCount++;
  }

  nameId(name: string): number {
    let id = this.nameIds.get(name);
    if (id === undefined) this.nameIds.set(name, (id = this.nameIds.size));
    return id;
  }

  emit(op: Op, a: Cell, b: Cell, name: string, at: number, flags: Flag = Flag.None, extra = 0): void {
    const base = this.count++ * STRIDE;
    if (base === this.operations.length) {
      const grown = new Int32Array(base * 2);
      grown.set(this.operations);
      this.operations = grown;
    }
    const { operations } = this;
    operations[base + Field.Op] = op;
    operations[base + Field.A] = a;
    operations[base + Field.B] = b;
    operations[base + Field.Name] = name === '' ? 0 : this.nameId(name);
    operations[base + Field.At] = at;
    operations[base + Field.Owner] = this.owner;
    operations[base + Field.Flags] = flags;
    operations[base + Field.Extra] = extra;
  }

  /** A new cell that holds a function, an object or a module. */
  make(op: Op, name: string, at: number, flags: Flag = Flag.None, extra = 0): Cell {
    const cell = this.cell();
    this.emit(op, cell, 0, name, at, flags, extra);
    return cell;
  }

  move(from: Cell, to: Cell, at: number, flags = Flag.None): void {
    if (from && from !== PRIMITIVE && to && from !== to) this.emit(Op.Move, from, to, '', at, flags);
  }

  union(cells: readonly Cell[], at: number): Cell {
    const real = cells.filter((cell) => cell !== 0 && cell !== PRIMITIVE);
    if (real.length < 2) return real[0] ?? 0;
    const joined = this.cell();
    for (const cell of real) this.move(cell, joined, at);
    return joined;
  }

  /** Two loads of one name from one cell share their result. */
  load(base: Cell, name: string, at: number, flags: Flag, extra = 0): Cell {
    if (!base) return 0;
    const key = base * 2 ** 21 + this.nameId(name === ANY && flags & Flag.Called ? '*()' : name);
    const known = this.loads.get(key);
    const result = known ?? this.cell();
    if (!known) this.loads.set(key, result);
    // No question depends on where else a file reads a global, and code in namespaces does little else.
    else if (flags & Flag.Free) return result;
    this.emit(Op.Load, base, result, name, at, known ? flags | Flag.Repeat : flags, extra);
    return result;
  }

  call({ callee, name = '', receiver = 0, args, flags, calleeEnd = 0, firstText }: CallShape, at: number): Cell {
    const result = this.cell();
    this.emit(Op.Call, callee, result, name, at, flags, this.lists.length);
    this.lists.push(receiver, calleeEnd, firstText ? this.nameId(firstText) : 0, args.length);
    for (const cell of args) this.lists.push(cell);
    return result;
  }

  /** Ends the trail of what is in a cell, and returns a cell of whatever comes back from there. */
  lose(cell: Cell, at: number): Cell {
    const result = this.cell();
    this.emit(Op.Lose, cell, result, '', at, Flag.Quiet);
    return result;
  }

  link(child: Cell, parent: Cell, traits: LinkTraits, at: number): void {
    this.emit(Op.Link, child, parent, '', at, Flag.None, this.links.push(traits) - 1);
  }

  functionAt(index: number): FunctionFact {
    return item(this.functions, index);
  }

  finish(): Facts {
    return {
      operations: this.operations.slice(0, this.count * STRIDE),
      lists: Int32Array.from(this.lists),
      names: [...this.nameIds.keys()],
      functions: this.functions,
      links: this.links,
      cellCount: this.cellCount,
      replacesExports: this.replacesExports,
    };
  }
}
