import { isStandardMethod } from '../../libraries';
import { remember } from '../../source/collections';
import { Flag, Op } from '../record/facts';
import type { Operation } from './graph';
import { DOUBTS } from './limits';
import { Onward } from './onward';
import type { Solver } from './solver';
import { type FunctionValue, type Note, type Value, isInProject } from './values';
import { via } from './variables';

/** How many objects a constructor may be nested in, and an instance. */
const DEEPEST = { constructor: 4, instance: 1 };

/** Where one object takes more out of sight, that says little about any one of them, and their classes are only unproven. */
const MOST = { constructors: 16, others: 4 };

/** The escape of a value, and those of the objects that took it with them, from the inside out. */
function escapesOf({ escape }: Value): Note[] {
  const notes: Note[] = [];
  for (let note = escape; note?.outer; note = note.outer) notes.push(note);
  return notes;
}

const depthOf = (value: Value): number => escapesOf(value).length - 1;

/** Values that were lost together, in one object. */
interface Loss {
  place: Operation;
  values: Value[];
}

/**
 * What goes out of sight at one place is likely to come back there: `_.get(app, 'models.Box')` gives what `app` holds.
 * So this follows the unknown that such a place gives, and where code plainly takes that for a constructor or looks at
 * its class, it picks up the trail of what was lost.
 */
export class Comebacks {
  private readonly onward: Onward;

  constructor(
    private readonly solver: Solver,
    private readonly constructors: readonly FunctionValue[],
  ) {
    this.onward = new Onward(solver);
  }

  /** Where a value may come back from. What a function passes to its callback comes from where that function went. */
  private placeOf({ event, operation }: Note): Operation | undefined {
    const { heap } = this.solver;
    const { graph } = heap;
    if (operation < 0 || graph.isInDependency(operation)) return undefined;
    if (event === 'kept' || event === 'unfollowed') return operation;
    if (event !== 'handed' || !graph.is(operation, Op.Call)) return undefined;
    if (graph.receiver(operation) && isStandardMethod(graph.name(operation))) return operation;
    const { escape } = heap.functionAt(graph.file(operation), graph.ownerIndex(operation));
    return escape?.event === 'kept' && graph.isParameter(graph.a(operation)) ? this.placeOf(escape) : undefined;
  }

  /** The values that may come back. What else is lost at the same place, such as another module, has no say in that. */
  private losses(values: readonly Value[], deepest: number): Loss[] {
    const byHolder = new Map<Note | undefined, Loss>();
    for (const value of values) {
      const place = value.escape && this.placeOf(value.escape);
      if (place !== undefined)
        remember(byHolder, escapesOf(value).at(-1), () => ({ place, values: [] })).values.push(value);
    }
    return [...byHolder.values()].filter((loss) => loss.values.some((value) => depthOf(value) <= deepest));
  }

  private putBack({ place, values }: Loss, uses: readonly Operation[], deepest: number): void {
    const { graph, variables } = this.solver.heap;
    for (const value of values) {
      if (!value.escape || depthOf(value) > deepest) continue;
      variables.current = value.escape.arrival;
      for (const use of uses) variables.add(graph.a(use), value, via(place, true), DOUBTS.computedKey);
    }
    variables.current = 0;
  }

  run(): void {
    const { graph, variables, externals } = this.solver.heap;
    const loads = (use: Operation, name: string): boolean => graph.is(use, Op.Load) && graph.name(use) === name;
    const takesForConstructor = (use: Operation): boolean => graph.is(use, Op.Name) || loads(use, 'prototype');
    const runsOnObject = (use: Operation): boolean =>
      graph.is(use, Op.Call) && graph.has(use, Flag.Applied) && variables.some(graph.receiver(use), isInProject);
    const looksAtClass = (use: Operation): boolean =>
      (graph.is(use, Op.Enumerate) && !graph.has(use, Flag.Own)) || loads(use, 'constructor');
    this.onward.forget();
    for (const loss of this.losses(this.constructors, DEEPEST.constructor)) {
      const { place, values } = loss;
      if (values.length > MOST.constructors) continue;
      const { uses } = this.onward.from(place);
      this.putBack(loss, uses.filter(takesForConstructor), DEEPEST.constructor);
      if (values.length > MOST.others) continue;
      // Any function may be applied, so that counts only for what was itself lost. A search of the global object may give
      // anything in the project, which counts only where it is applied on the spot.
      const isSearch = graph.is(place, Op.Load) && variables.has(graph.a(place), externals.global);
      const isNear = (use: Operation): boolean => !isSearch || graph.owner(use) === graph.owner(place);
      this.putBack(loss, uses.filter(runsOnObject).filter(isNear), isSearch ? DEEPEST.constructor : 0);
    }
    const instances = this.constructors.flatMap(({ family }) => family?.instance ?? []);
    for (const loss of this.losses(instances, DEEPEST.instance))
      if (loss.values.length <= MOST.others)
        this.putBack(loss, this.onward.from(loss.place).uses.filter(looksAtClass), DEEPEST.instance);
  }
}
