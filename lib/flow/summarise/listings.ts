import { modelOf } from '../../libraries';
import { type FunctionModel, serialises } from '../../libraries/model';
import type { Variable } from '../../patterns/candidate';
import { covers } from '../../source/ast';
import { remember } from '../../source/collections';
import type { Evidence, Sink } from '../evidence';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Note, descendantsOf } from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';
import { definitionsIn } from './definitions';
import type { Subject } from './subject';
import { Uses, prototypesOf } from './uses';

/** The longest chain that is followed back from an assertion, as in `expect(x).to.not.be.deep.equal(y)`. */
const LONGEST_CHAIN = 6;

/** The calls of a library that go through the inherited keys of what they compare or serialise. */
interface LibraryWalks {
  comparisons: { call: Operation; sides: Variable[] }[];
  serialisations: Operation[];
}

const walksByAnalysis = new WeakMap<Analysis, LibraryWalks>();

function findLibraryWalks(analysis: Analysis): LibraryWalks {
  const { graph, variables, project } = analysis;
  const hasModel = (call: Operation, fits: (model: FunctionModel) => unknown): boolean =>
    variables.some(graph.a(call), (callee) => {
      const model = callee.kind === 'external' && callee.spelling && modelOf(callee.spelling, project.versions);
      return Boolean(model && fits(model));
    });
  const subjectsOf = (step: Operation, depth = 0): Variable[] => {
    const [{ operation } = {}] = depth < LONGEST_CHAIN ? definitionsIn(analysis).originsAt(step, graph.a(step)) : [];
    if (operation === undefined || graph.is(operation, Op.Import)) return [];
    return graph.is(operation, Op.Call) ? graph.arguments(operation) : subjectsOf(operation, depth + 1);
  };
  return {
    comparisons: graph
      .all(Op.Call)
      .filter((call) => hasModel(call, ({ comparesInherited }) => comparesInherited))
      .map((call) => ({ call, sides: [...graph.arguments(call), ...subjectsOf(call)] })),
    serialisations: graph
      .named('toJSON')
      .filter((call) => graph.is(call, Op.Call) && hasModel(call, ({ does: [first = 0] }) => first & serialises)),
  };
}

/**
 * Such a walk shows only now and then. A comparison tells an instance from a literal by its members. A library's
 * `toJSON(object)` serialises a copy that it makes with `for…in`, in which only that method and getters show.
 */
function libraryWalks({ analysis, candidate, instances, witness }: Subject): Sink[] {
  const { graph, variables } = analysis;
  const walks = (): LibraryWalks => remember(walksByAnalysis, analysis, () => findLibraryWalks(analysis));
  const hasInstance = (side: Variable): boolean => instances.values.some((value) => variables.has(side, value));
  const isLiteral = (side: Variable): boolean =>
    !hasInstance(side) && variables.some(side, (value) => value.kind === 'object' && !value.flavour);
  const comparisons = (instances.has('inspected') ? walks().comparisons : [])
    .filter(({ sides }) => sides.some(isLiteral) && sides.some(hasInstance))
    .map(({ call }) => call);
  const hasToJson = candidate.members.some(({ key }) => key === 'toJSON');
  const copies =
    hasToJson || candidate.members.some(({ kind }) => kind === 'get')
      ? instances.notes('serialised').filter(({ operation }) => graph.name(operation) === 'toJSON')
      : [];
  // The library also unwraps its own containers, in which an instance is lost.
  const unseen = hasToJson && copies.length === 0 && instances.escape ? walks().serialisations : [];
  return [...witness.notes(copies), ...witness.uses(instances, [...comparisons, ...unseen])];
}

/** Where code goes through the keys of a candidate's prototype, of its instances, or of the constructor itself. */
export function listings(subject: Subject, of: 'methods' | 'instances' | 'statics'): Evidence {
  const { analysis, entry, candidate, witness, prototype, instances } = subject;
  const { graph } = analysis;
  const below = descendantsOf(entry.value);
  const { statics } = subject;
  const notes =
    of === 'statics'
      ? statics.notes('listed', 'walked')
      : of === 'instances'
        ? instances.notes('walked')
        : [...prototype.notes('listed', 'walked'), ...prototypesOf(analysis, below).notes('walked')];
  // A child's link that copies statics goes with the child, and holds this class if the child stays.
  const isLinkOfChild = (operation: Operation): boolean =>
    of === 'statics' && below.includes(analysis.definerOf(operation)?.value as FunctionValue);
  const mayFind = (operation: Operation): boolean => {
    const sought = graph.is(operation, Op.Enumerate) ? graph.name(operation) : '';
    return sought === '' || candidate.members.some(({ key }) => sought.split('|').includes(key));
  };
  const found = notes.filter(({ operation }) => mayFind(operation) && !isLinkOfChild(operation));
  return witness.answer(of === 'statics' ? statics : instances, [
    ...witness.notes(found),
    ...(of === 'instances' ? libraryWalks(subject) : []),
  ]);
}

/** Each loop gets the instances only by way of computed keys or tests of type, where it may well get none. */
export function isWalkDoubtful({ analysis, instances }: Subject): boolean {
  return instances.notes('walked').every(({ arrival }) => analysis.variables.doubtOf(arrival) > 0);
}

/** Each loop that surely gets the instances only sets their keys on objects whose own order nothing looks at. */
export function isOrderUnseen({ analysis, instances }: Subject): boolean {
  const { graph, variables } = analysis;
  const isCopying = (walk: Operation): boolean => graph.is(walk, Op.Enumerate) && graph.extra(walk) === 1;
  const isShowing = ({ operation }: Note): boolean => graph.showsOrder(operation) && !isCopying(operation);
  const walks = new Set(
    instances
      .notes('walked')
      .flatMap(({ operation, arrival }) => (variables.doubtOf(arrival) === 0 ? [operation] : [])),
  );
  // A copy of the copy would show the order too, so each loop that walks a copy is looked at in turn.
  for (const walk of walks) {
    const targets = graph
      .operationsOf(graph.file(walk), graph.owner(walk))
      .filter((each) => graph.is(each, Op.Store) && graph.name(each) === ANY)
      .flatMap((store) => variables.valuesIn(graph.a(store)));
    const copies = new Uses(analysis, [...new Set(targets)]);
    const notes = copies.notes('listed', 'walked', 'printed', 'reflected');
    const isKnown = targets.some(({ kind }) => kind !== 'external') && !copies.has('exposed');
    if (!isCopying(walk) || !isKnown || notes.some(isShowing)) return false;
    for (const { operation } of notes) if (isCopying(operation)) walks.add(operation);
  }
  return true;
}

/** The first place in its file where code other than its definition gives its prototype a key that may be enumerable. */
export function firstExtension({ analysis, entry, candidate, prototype }: Subject): number | undefined {
  const { graph } = analysis;
  const places = [...prototype.all(Op.Store), ...prototype.notes('received').map(({ operation }) => operation)]
    .filter((operation) => graph.file(operation) === entry.file && analysis.definerOf(operation) !== entry)
    .map((operation) => graph.at(operation))
    .filter((at) => !candidate.hiddenDefinitions.some((range) => covers(range, at)));
  return places.length > 0 ? places.reduce((first, at) => Math.min(first, at)) : undefined;
}

/** The function that a load is in constructs what it gives, or reads its text. */
function isInspected({ graph, variables }: Analysis, load: Operation): boolean {
  const holders = new Set([graph.b(load)]);
  const isString = (callee: number): boolean =>
    variables.some(callee, (value) => value.kind === 'external' && value.path === 'String');
  return graph.operationsOf(graph.file(load), graph.owner(load)).some((use) => {
    const isSubject = holders.has(graph.a(use));
    if (isSubject && graph.is(use, Op.Move)) holders.add(graph.b(use));
    if (graph.is(use, Op.Load)) return isSubject && /^(toString|prototype)$/.test(graph.name(use));
    if (!graph.is(use, Op.Call)) return false;
    return isSubject ? graph.has(use, Flag.New) : holders.has(graph.argument(use, 0)) && isString(graph.a(use));
  });
}

/** Methods are not followed through `object[key]`, so the function that walks an instance is read for what it does with them. */
export function isWalkInspected({ analysis, instances }: Subject): boolean {
  const { graph } = analysis;
  const walkers = new Set(instances.notes('walked').map(({ operation }) => graph.owner(operation)));
  return instances
    .loads(ANY)
    .some((load) => walkers.has(graph.owner(load)) && graph.b(load) !== 0 && isInspected(analysis, load));
}

/** Code that lists the prototype takes its functions too, as a mixin does, and not only their names. */
export function takesMethods({ analysis, entry, prototype }: Subject): boolean {
  const { graph } = analysis;
  const prototypes = prototypesOf(analysis, [entry.value, ...descendantsOf(entry.value)]);
  const isNaming = ({ operation }: Note): boolean =>
    graph.is(operation, Op.Enumerate) || /^(keys|getOwnPropertyNames)$/.test(graph.name(operation));
  const isMade = entry.value.uses.some((use) => graph.is(use, Op.Call) && graph.has(use, Flag.New));
  return (
    !isMade ||
    prototype.has('copied') ||
    prototypes.loads(ANY).length > 0 ||
    !prototypes.notes('listed', 'walked').every(isNaming)
  );
}
