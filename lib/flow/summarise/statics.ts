import { staticsOfPlatform } from '../../libraries/platform';
import type { Variable } from '../../patterns/candidate';
import { covers } from '../../source/ast';
import { remember } from '../../source/collections';
import { type Evidence, NONE, SETS_STATIC } from '../evidence';
import { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { isSetByLinks } from '../follow/heap';
import { type Value, ancestorsOf, isFunctionValue, tablesBehind } from '../follow/values';
import { ANY, Flag, INDEX, Op } from '../record/facts';
import { Parentage } from './lineage';
import { Subject } from './subject';
import { Uses } from './uses';

/** How many variables the `constructor` of unknown objects is followed into. */
const MOST_ORIGINS = 500;
const found = new WeakMap<Analysis, Set<Variable>>();

function unknownConstructors(analysis: Analysis): Set<Variable> {
  const { graph, variables } = analysis;
  return remember(found, analysis, () => {
    const loads = analysis.looseUses('constructor').filter((use) => graph.is(use, Op.Load));
    const origins = new Set(loads.map((load) => graph.b(load)));
    for (const variable of origins)
      variables.forEachEdge(variable, (to) => origins.size < loads.length + MOST_ORIGINS && origins.add(to));
    return origins;
  });
}

/** Where instances arrive too, a constructor is there only because flows are merged. */
const isOnConstructors = ({ graph, variables }: Analysis, use: Operation): boolean =>
  !variables.isSaturated(graph.a(use)) && !variables.some(graph.a(use), (value) => 'of' in value);

/** The keys of `Kind[KEY] = …`, as far as constants spell them out. */
const exactKeysOf = ({ graph }: Analysis, store: Operation): string[] =>
  graph.name(store) === ANY ? graph.hint(store).filter((key) => key !== '' && !key.endsWith(ANY)) : [];

const statics = new WeakMap<Value, string[]>();

function staticsOf(analysis: Analysis, parent: Value): string[] {
  return remember(statics, parent, () => [
    ...new Uses(analysis, [parent])
      .all(Op.Store)
      .filter((store) => isOnConstructors(analysis, store))
      .flatMap((store) => [analysis.graph.name(store), ...exactKeysOf(analysis, store)]),
    ...[...tablesBehind(parent.table)].slice(1).flatMap(({ stored }) => [...stored]),
    // What a link has set, such as `super_`.
    ...[...parent.table.properties].flatMap(([name, variable]) =>
      isSetByLinks(name) && !analysis.variables.isEmpty(variable) ? [name] : [],
    ),
  ]);
}

/**
 * The reads in `item[key] || (item[key] = next())`, in a helper that is given both a child and its parent. Such a helper
 * stamps objects of every kind, so it counts though instances arrive too.
 */
function stampReads({ graph }: Analysis, own: Uses, above: Uses): Operation[] {
  const isStamp = (store: Operation): boolean =>
    graph.isParameter(graph.a(store)) &&
    !graph.has(store, Flag.Delete) &&
    graph.name(store) !== 'prototype' &&
    !isSetByLinks(graph.name(store));
  return above
    .all(Op.Store)
    .filter(isStamp)
    .flatMap((store) => {
      const isOnItem = (use: Operation): boolean => graph.a(use) === graph.a(store);
      const first = Math.min(...own.stores(graph.name(store)).filter(isOnItem));
      const isRead = (load: Operation): boolean => load < first && !graph.has(load, Flag.Called | Flag.Repeat);
      return own.loads(graph.name(store)).filter((load) => isOnItem(load) && isRead(load));
    });
}

/** In `kind.cached = null; kind.get = function () { return kind.cached; }`, the read can only find the item's own value. */
function followsOwnStore({ graph }: Analysis, own: Uses, load: Operation): boolean {
  const isEarlier = (store: Operation): boolean =>
    graph.a(store) === graph.a(load) &&
    graph.name(store) === graph.name(load) &&
    graph.has(store, Flag.Always) &&
    covers(graph.owner(store), graph.at(load)) &&
    store < load;
  const stores = graph.isParameter(graph.a(load)) ? own.stores(graph.name(load)) : [];
  const isHoisted = (store: Operation): boolean =>
    graph.owner(load) !== graph.owner(store) && graph.owner(load).isHoisted;
  return (
    stores.some((store) => isEarlier(store) && !isHoisted(store)) &&
    !stores.some((store) => graph.has(store, Flag.Delete))
  );
}

/** `Kind[key] || (Kind[key] = …)`, where a parent is given statics by computed keys too. */
function computedReads(analysis: Analysis, own: Uses, above: Uses): Operation[] {
  const { graph } = analysis;
  const isSetting = (store: Operation): boolean => !graph.has(store, Flag.Delete) && !graph.sourceOfCopy(store);
  if (!above.stores(ANY).some((store) => isSetting(store) && isOnConstructors(analysis, store))) return [];
  const holders = new Set(
    own
      .stores(ANY)
      .filter(isSetting)
      .map((store) => graph.a(store)),
  );
  const isRead = (load: Operation): boolean => !graph.has(load, Flag.Called | Flag.Repeat);
  return own
    .loads(ANY)
    .filter((load) => isRead(load) && holders.has(graph.a(load)) && isOnConstructors(analysis, load));
}

/** The stores that gave the child a static of its own, and would run a parent's setter or fail at its lock. */
function blockedStores(analysis: Analysis, own: Uses, above: Uses): Operation[] {
  const { graph } = analysis;
  const isAssigned = (store: Operation): boolean =>
    !graph.has(store, Flag.Delete) &&
    !graph.isAccessor(store) &&
    !graph.isComputed(store) &&
    graph.name(store) !== 'prototype';
  const blocks = (store: Operation): boolean =>
    !graph.isComputed(store) && (graph.has(store, Flag.ReadOnly | Flag.Getter | Flag.Setter) || above.has('frozen'));
  return own
    .all(Op.Store)
    .filter(
      (store) => isAssigned(store) && above.stores(graph.name(store)).some(blocks) && isOnConstructors(analysis, store),
    );
}

/** The function that an operation is in also has the definition of one of these constructors. */
function definesAny(analysis: Analysis, operation: Operation, { values }: Uses): boolean {
  const { graph } = analysis;
  return values.some((value) => {
    const { file, candidate } = analysis.entryOf(value) ?? {};
    return candidate && file === graph.file(operation) && covers(graph.owner(operation), candidate.at);
  });
}

/** The reads that found nothing on an ES5 child, or a copy, and would find a parent's static on a class. */
export function inheritedStatics(
  { analysis, entry, witness, instances, made }: Subject,
  parentage: Parentage,
): Evidence {
  const { graph } = analysis;
  const { traits } = parentage;
  if (!parentage.extends || traits?.statics === 'linked' || made?.rest?.shape === 'base') return NONE;
  const own = new Uses(analysis, [entry.value]);
  // A function that makes constructors may be given one that it has made, as the parent of the next.
  const itself = analysis.valuesAt(entry.file, parentage.link.parent).filter((value) => value === entry.value);
  const above = new Uses(analysis, [...ancestorsOf(entry.value).filter(isFunctionValue), ...itself]);

  const ofPlatform = ancestorsOf(entry.value).flatMap((value) =>
    value.kind === 'external' ? staticsOfPlatform(value.path) : [],
  );
  const keys = new Set([...above.values.flatMap((value) => staticsOf(analysis, value)), ...ofPlatform]);
  for (const key of [ANY, INDEX, 'prototype', 'name', 'length']) keys.delete(key);

  const isCopied = traits?.statics === 'copied';
  // A store in a method or a callback may run at any time. The code that defines a parent has run before its child's.
  const isAfterCopy = (store: Operation): boolean =>
    (graph.file(store) === entry.file && graph.at(store) > parentage.link.at) ||
    (graph.ownerIndex(store) !== 0 && !analysis.definerOf(store) && !definesAny(analysis, store, above));
  const differs = (key: string): boolean =>
    isCopied
      ? above.stores(key).length > 1 || above.stores(key).some(isAfterCopy)
      : !traits?.extras.some(({ name }) => name === key);
  // The code that defines the class sets it, or a helper that is given the class. Any other function may not have run.
  const isSetOutright = (store: Operation): boolean =>
    graph.name(store) !== ANY &&
    graph.owner(store).thisAt === undefined &&
    graph.file(store) === entry.file &&
    graph.has(store, Flag.Always) &&
    (graph.isParameter(graph.a(store)) || definesAny(analysis, store, own));
  const declares = (key: string): boolean =>
    entry.candidate.members.some((member) => member.isStatic && member.key === key);
  // `Kind.all = Kind.all || []`
  const isReadFirst = (key: string): boolean => {
    const stores = own.stores(key).filter((store) => isSetOutright(store) || analysis.definerOf(store) === entry);
    return own.loads(key).some((load) => {
      const beside = stores.filter((store) => graph.owner(store) === graph.owner(load));
      return beside.length > 0 && beside.every((store) => load < store);
    });
  };
  const hasOwn = (key: string): boolean =>
    (declares(key) || (itself.length === 0 && own.stores(key).some(isSetOutright))) &&
    !own.stores(key).some((store) => graph.has(store, Flag.Delete) && graph.name(store) === key) &&
    !isReadFirst(key);

  // `x.constructor.key`, where `x` is not known and may be one of these instances.
  const isOnUnknown = (use: Operation): boolean =>
    graph.is(use, Op.Load) && unknownConstructors(analysis).has(graph.a(use));
  const loadsOf = (key: string): Operation[] => [
    ...own.loads(key),
    ...(instances.escape ? analysis.looseUses(key).filter(isOnUnknown) : []),
  ];
  // A call of a static that was not there would have thrown.
  const reads = [...keys]
    .flatMap((key) => {
      const loads = loadsOf(key).filter((load) => !graph.has(load, Flag.Called) && isOnConstructors(analysis, load));
      return loads.length > 0 && differs(key) && !hasOwn(key) ? loads : [];
    })
    .filter((load) => !followsOwnStore(analysis, own, load));
  const stamped = stampReads(analysis, own, above).filter((load) => !declares(graph.name(load)));
  // AngularJS keeps the names that it has read from a function's text in `$inject`, and looks there first.
  const isAnnotated = !isCopied && !hasOwn('$inject') && (keys.has('$inject') || above.has('parsed'));
  const [someKey] = keys;
  // The copy replaces what the child has been given above the link, where a class would keep its own.
  const isOverwritten = (store: Operation): boolean =>
    keys.has(graph.name(store)) &&
    graph.file(store) === entry.file &&
    graph.at(store) < parentage.link.at &&
    covers(graph.owner(store), entry.candidate.at) &&
    graph.at(store) > entry.candidate.at &&
    isOnConstructors(analysis, store);
  const overwritten = isCopied && !entry.candidate.call ? own.all(Op.Store).filter(isOverwritten) : [];
  const walks = isCopied ? [] : own.notes('walked').filter(({ operation }) => !analysis.definerOf(operation));
  return witness.answer(own, [
    ...witness.uses(own, [
      ...new Set([
        ...reads,
        ...stamped,
        ...computedReads(analysis, own, above),
        ...overwritten.flatMap((store) => loadsOf(graph.name(store))),
      ]),
    ]),
    ...witness.uses(own, blockedStores(analysis, own, above), SETS_STATIC),
    ...(isAnnotated ? witness.notes(own.notes('parsed'), '$inject') : []),
    ...(someKey ? witness.notes(walks, someKey) : []),
  ]);
}
