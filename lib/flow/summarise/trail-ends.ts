import type { Variable } from '../../patterns/candidate';
import { append, remember } from '../../source/collections';
import type { Sink } from '../evidence';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { LIMITS } from '../follow/limits';
import { Onward } from '../follow/onward';
import type { Note } from '../follow/values';
import { Flag, Op } from '../record/facts';
import type { Lineage } from '../summary';
import { Calls } from './calls';
import { givesInstance, isHandOver } from './strict-mode';
import type { Subject } from './subject';

/** The calls without `new` that a constructor may reach, and that are taken to be meant for another function. */
function dismissedCalls(subject: Subject): Sink[] {
  const { analysis, own, witness } = subject;
  const { graph } = analysis;
  const isBare = (call: number): boolean => !graph.has(call, Flag.New | Flag.Bound | Flag.Applied | Flag.Super);
  const [calls, callbacks] = [own.all(Op.Call).filter(isBare), own.notes('called-back')];
  if (calls.length + callbacks.length === 0 || new Calls(subject).bare().length > 0) return [];
  const what = 'may reach this call, which seems to be meant for other functions';
  return [...witness.uses(own, calls, what), ...witness.notes(callbacks, what)];
}

/** The places where an object that is not known shows its class: an instance that was lost may be that object. */
interface Blind {
  /** `object.constructor.call(object)` */
  runs: Operation[];
  /** `for (key in object)`, `extend({}, object)`, `Object.getPrototypeOf(object)` and `Kind = object.constructor`, by `object` */
  looks: Map<Variable, Operation[]>;
  /** Those of them to which the instances of other classes are seen to come, among too many to follow. */
  crowded: Operation[];
  onward: Onward;
}

const blindByAnalysis = new WeakMap<Analysis, Blind>();

function findBlind(analysis: Analysis): Blind {
  const { graph, variables, solver, heap } = analysis;
  const isBlind = (variable: Variable): boolean =>
    variables.has(variable, heap.externals.unknown) || variables.has(variable, heap.externals.platform);
  const isRun = (use: Operation): boolean =>
    graph.is(use, Op.Call) && !graph.has(use, Flag.New | Flag.Bound | Flag.Super);
  const isTaken = (load: Operation): boolean => {
    let goesOn = false;
    variables.forEachEdge(graph.b(load), () => (goesOn = true));
    return goesOn || [...solver.waitingOn(graph.b(load))].some((use) => graph.name(use) === 'prototype');
  };
  const reads = graph.named('constructor').filter((load) => graph.is(load, Op.Load) && isBlind(graph.a(load)));
  const runs = reads.filter((load) => !graph.isInDependency(load) && [...solver.waitingOn(graph.b(load))].some(isRun));
  const walks = [...heap.blindWalks].filter((walk) => !graph.is(walk, Op.Enumerate) || graph.name(walk) === '');
  const looks = new Map<Variable, Operation[]>();
  for (const look of [...walks, ...graph.named('getPrototypeOf').filter(isRun), ...reads.filter(isTaken)]) {
    const subjects = graph.is(look, Op.Call)
      ? graph.arguments(look)
      : [graph.is(look, Op.Copy) ? graph.b(look) : graph.a(look)];
    if (!graph.isInDependency(look)) for (const subject of subjects.filter(isBlind)) append(looks, subject, look);
  }
  const isCrowded = (variable: Variable): boolean =>
    variables.valuesIn(variable).filter((value) => 'of' in value).length > LIMITS.company;
  const crowded = [...looks].flatMap(([subject, found]) => (isCrowded(subject) ? found : []));
  return { runs, looks, crowded, onward: new Onward(solver) };
}

/**
 * In most programs the trails of some instances end, and that alone tells nothing. It counts where the project also has
 * code that would break if a lost instance came to it. Loops are common, so one counts only if that place leads to it.
 */
function blindUses({ analysis, instances, witness }: Subject, hasMethods: boolean): Sink[] {
  if (!instances.escape) return [];
  const { runs, looks, crowded, onward } = remember(blindByAnalysis, analysis, () => findBlind(analysis));
  const mayReach = ({ event, operation }: Note): Operation[] =>
    event === 'saturated' ? crowded : [...onward.from(operation).reached].flatMap((each) => looks.get(each) ?? []);
  const mayShow = hasMethods && looks.size > 0 && !instances.has('walked');
  const escapes = mayShow ? instances.values.flatMap(({ escape }) => escape ?? []) : [];
  return [
    ...witness.uses(instances, runs, 'is lost, and may be the object whose constructor is run here'),
    ...witness.uses(
      instances,
      escapes.flatMap(mayReach),
      'is lost, and may be the object whose class is looked at here',
    ),
  ];
}

/** Code that was not read may go through an instance with `for…in`, as deep comparisons and copiers do. */
function handedInstances({ instances, witness }: Subject): Sink[] {
  const notes = instances.has('walked') ? [] : instances.notes('exposed', 'forwarded');
  return witness.notes(notes, 'goes to code that was not followed, and may look for its methods with `for…in`');
}

/** A sloppy function gets the global object if it is given no `this`. In a class it would get `undefined`. */
function handedCallbacks({ analysis, entry, candidate, witness }: Subject): Sink[] {
  const { graph, heap } = analysis;
  if (entry.value.fact.isStrict) return [];
  const ranges = [
    candidate.initRange,
    ...candidate.members.map(({ fn, range }) => (fn === undefined ? undefined : range)),
  ];
  const notes = ranges
    .flatMap((range) => (range ? graph.functionsWithin(entry.file, range.start, range.end) : []))
    .map((index) => heap.functionAt(entry.file, index))
    .filter(({ fact }) => fact.thisAt !== undefined && !fact.isStrict && !fact.isConstructor)
    .filter(({ uses }) => !uses.some((use) => graph.has(use, Flag.Bound)))
    .flatMap((fn) =>
      fn.notes.filter(
        (note) => isHandOver(note) && !(fn.isMethod && givesInstance(analysis, note.operation, entry.value)),
      ),
    );
  return witness.notes(notes, 'uses its own `this`, and goes to code that is not known to give it one');
}

/**
 * The places beyond which a class's uses are not known, each with a whole sentence as `what`. A parent whose code was
 * not read counts, because it is given every instance and can reach the prototype and the constructor from there.
 */
export function trailEnds(subject: Subject, lineage: Lineage | undefined): Sink[] {
  const { candidate, own, prototype, witness, becomesClass } = subject;
  if (!becomesClass) return [];
  const about = (topic: string, ends: Sink[]): Sink[] => ends.map((end) => ({ ...end, what: `${topic} ${end.what}` }));
  const unread = (link: Lineage['link']): Sink =>
    witness.at(subject.here(link.at), `inherits from \`${link.parentText}\`, whose code was not read`);
  const hasMethods = candidate.members.some(({ fn, isStatic }) => fn !== undefined && !isStatic);
  return [
    ...about(candidate.name, witness.ends(own)),
    ...about(candidate.name, dismissedCalls(subject)),
    ...about(`the prototype of ${candidate.name}`, hasMethods ? witness.ends(prototype) : []),
    ...about(`an instance of ${candidate.name}`, blindUses(subject, hasMethods)),
    ...about(`an instance of ${candidate.name}`, hasMethods ? handedInstances(subject) : []),
    ...about(`a function in ${candidate.name}`, handedCallbacks(subject)),
    ...about(candidate.name, lineage?.heritage === 'foreign' ? [unread(lineage.link)] : []),
  ];
}
