import { type Evidence, NONE } from '../evidence';
import type { Operation } from '../follow/graph';
import { ancestorsOf, isFunctionValue, tablesBehind } from '../follow/values';
import { ANY, Flag, INDEX, Op } from '../record/facts';
import { Parentage } from './lineage';
import { Subject } from './subject';
import { Uses } from './uses';

/** How many variables an unknown object's `constructor` is followed into. */
const MOST_ORIGINS = 500;

/** The reads that found nothing on an ES5 child, or a copy, and would find a parent's static on a class. */
export function inheritedStatics(
  { analysis, entry, witness, own, instances }: Subject,
  parentage: Parentage,
): Evidence {
  const { graph, cells } = analysis;
  const { traits } = parentage;
  if (!parentage.extends || traits?.statics === 'linked') return NONE;
  const above = new Uses(analysis, ancestorsOf(entry.value).filter(isFunctionValue));

  // Where instances arrive too, a constructor is there only because flows are merged.
  const isOnConstructors = (use: Operation): boolean =>
    !cells.isCrowded(graph.a(use)) && !cells.some(graph.a(use), (value) => 'of' in value);
  const keys = new Set([
    ...above
      .all(Op.Store)
      .filter(isOnConstructors)
      .map((store) => graph.name(store)),
    ...above.values.flatMap(({ table }) => [...tablesBehind(table)].slice(1).flatMap(({ stored }) => [...stored])),
  ]);
  for (const key of [ANY, INDEX, 'prototype', 'name', 'length']) keys.delete(key);

  const isCopied = traits?.statics === 'copied';
  const differs = (key: string): boolean =>
    isCopied ? above.stores(key).length > 1 : !traits?.extras.some(({ name }) => name === key);
  const isSetOutright = (store: Operation): boolean =>
    graph.name(store) !== ANY && graph.owner(store).thisAt === undefined && graph.file(store) === entry.file;
  const hasOwn = (key: string): boolean =>
    entry.candidate.members.some((member) => member.isStatic && member.key === key) ||
    own.stores(key).some(isSetOutright);
  // `x.constructor.key`, where `x` is not known and may be one of these instances.
  const origins = new Set(instances.loose('constructor', Op.Load).map((load) => graph.b(load)));
  for (const cell of origins) cells.forEachEdge(cell, (to) => origins.size < MOST_ORIGINS && origins.add(to));

  const loadsOf = (key: string): Operation[] => [
    ...own.loads(key),
    ...(origins.size > 0
      ? analysis.looseUses(key).filter((use) => graph.is(use, Op.Load) && origins.has(graph.a(use)))
      : []),
  ];
  // A call of a static that was not there would have thrown.
  const reads = [...keys]
    .filter((key) => differs(key) && !hasOwn(key))
    .flatMap((key) => loadsOf(key).filter((load) => !graph.has(load, Flag.Called) && isOnConstructors(load)));
  const [someKey] = keys;
  const walks = isCopied ? [] : own.notes('walked').filter(({ operation }) => !analysis.definerOf(operation));
  return witness.answer(own, [...witness.uses(own, reads), ...(someKey ? witness.notes(walks, someKey) : [])]);
}
