import type { CandidateMember } from '../../patterns/candidate';
import { covers } from '../../source/ast';
import { item, remember } from '../../source/collections';
import type { Analysis, Entry } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import type { Import } from '../follow/solver';
import type { FunctionValue } from '../follow/values';
import { Flag, Op } from '../record/facts';
import { runningIn } from './running';
import type { Uses } from './uses';

/** A constructor, with its own uses and those of its prototype and instances. */
interface Constructor {
  readonly analysis: Analysis;
  readonly entry: Entry;
  readonly statics: Uses;
  readonly prototype: Uses;
  readonly instances: Uses;
}

/**
 * A `require` between a constructor and its members may load a file that comes back for the constructor. That file finds it
 * half made, and would find a whole class.
 */
export class HalfLoaded {
  /** The functions that have run, by the number of such imports. The top of a file counts as one. */
  private readonly ran = new Map<number, Set<FunctionValue>>();

  constructor(private readonly subject: Constructor) {}

  private filesLoadedAbove(at: number): number[] {
    const { analysis, entry } = this.subject;
    const { candidate } = entry;
    const { graph, solver } = analysis;
    const from = candidate.exposure?.start ?? candidate.at;
    // A computed path is most often in a loop's callback.
    const isInMember = (operation: Operation): boolean =>
      [candidate.initRange, ...candidate.members.map(({ range }) => range)].some(
        (each) => each && covers(each, graph.at(operation)),
      );
    const isAbove = ({ operation }: Import): boolean => from <= graph.at(operation) && graph.at(operation) < at;
    return [
      ...item(solver.imports, entry.file).filter((each) => isAbove(each) && graph.ownerIndex(each.operation) === 0),
      ...item(solver.vagueImports, entry.file).filter((each) => isAbove(each) && !isInMember(each.operation)),
    ].map(({ file }) => file);
  }

  private functionsRunBy(files: readonly number[]): Set<FunctionValue> {
    const { analysis, entry } = this.subject;
    const running = runningIn(analysis);
    const loaded = new Set(files);
    for (const file of loaded)
      if (file !== entry.file) for (const next of item(analysis.solver.imports, file)) loaded.add(next.file);
    loaded.delete(entry.file);
    const ran = new Set([...loaded].map((file) => analysis.heap.functionAt(file, 0)));
    for (const fn of ran) for (const callee of running.runBy(fn)) ran.add(callee);
    return ran;
  }

  /** The first of some operations that may run in a file which is loaded above a position. */
  private firstAbove(at: number, operations: () => Operation[]): Operation | undefined {
    const { analysis } = this.subject;
    const files = this.filesLoadedAbove(at);
    return (files.length > 0 ? operations() : []).find((operation) =>
      remember(this.ran, files.length, () => this.functionsRunBy(files)).has(runningIn(analysis).ownerOf(operation)),
    );
  }

  /** Where such a file defines the same key as a member. */
  patchOf({ key, isStatic, at }: CandidateMember): Operation | undefined {
    const { analysis, statics, prototype } = this.subject;
    const { graph } = analysis;
    const isPatch = (store: Operation): boolean => graph.ownerIndex(store) === 0 && graph.name(store) === key;
    return this.firstAbove(at, () => (isStatic ? statics : prototype).stores(key).filter(isPatch));
  }

  /** Where it looks for a member. One that is not there yet, and is called or gone into, would have thrown. */
  lookFor({ key, isStatic, at }: CandidateMember, isInherited: boolean): Operation | undefined {
    const { analysis, statics, prototype, instances } = this.subject;
    const { graph, solver } = analysis;
    const mayMiss = (load: Operation): boolean =>
      isInherited || graph.has(load, Flag.Tested) || solver.waitingOn(graph.b(load)).next().done === true;
    const holders = isStatic ? [statics] : [prototype, instances];
    return this.firstAbove(at, () => holders.flatMap((each) => each.loads(key)).filter(mayMiss));
  }

  /** Where it uses the prototype that the constructor has before `replacement`. */
  useBefore(replacement: Operation): Operation | undefined {
    const { analysis, entry, statics } = this.subject;
    const { graph } = analysis;
    const uses = (): Operation[] => [
      ...statics.loads('prototype'),
      ...statics.all(Op.Call).filter((call) => graph.has(call, Flag.New)),
      ...(entry.value.family?.children ?? []).flatMap((child) => this.linksOf(child)),
    ];
    return this.firstAbove(graph.at(replacement), uses);
  }

  private linksOf(child: FunctionValue): Operation[] {
    const { analysis } = this.subject;
    const { link } = analysis.entryOf(child)?.candidate ?? {};
    return link ? runningIn(analysis).allIn(child.file, { start: link.at, end: link.at + 1 }) : [];
  }
}
