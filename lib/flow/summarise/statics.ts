import type { Lineage, Site } from '../../hazards/hazard';
import type { Analysis, Entry } from '../follow/analysis';
import { ANY, Flag, Op } from '../record/facts';
import type { Operation } from '../follow/graph';
import { ancestorsOf, isFunctionValue } from '../follow/values';
import { Uses, tablesBehind } from './uses';

/** The reads that found nothing on an ES5 child, or a copy, and would find a parent's static on a class. */
export function inheritedStatics(analysis: Analysis, entry: Entry, lineage: Lineage): { site: Site; key: string }[] {
  const { graph, solver } = analysis;
  const { traits } = lineage;
  if (!lineage.extends || traits?.statics === 'linked') return [];
  const above = new Uses(analysis, ancestorsOf(entry.value).filter(isFunctionValue));
  const own = new Uses(analysis, [entry.value]);
  // Where instances arrive too, a constructor is there only because flows are merged.
  const isOnConstructors = (use: Operation): boolean =>
    !solver.cells.valuesIn(graph.a(use)).some((value) => 'of' in value);
  const keys = new Set([
    ...above
      .all(Op.Store)
      .filter(isOnConstructors)
      .map((store) => graph.name(store)),
    ...above.values.flatMap(({ table }) => [...tablesBehind(table)].slice(1).flatMap(({ stored }) => [...stored])),
  ]);
  for (const key of [ANY, 'prototype', 'name', 'length']) keys.delete(key);

  const isCopied = traits?.statics === 'copied';
  const differs = (key: string): boolean =>
    isCopied ? above.stores(key).length > 1 : !traits?.extras.some(({ name }) => name === key);
  const isSetOutright = (store: Operation): boolean =>
    graph.name(store) !== ANY && graph.owner(store).thisAt === undefined && graph.file(store) === entry.file;
  const hasOwn = (key: string): boolean =>
    entry.candidate.members.some((member) => member.isStatic && member.key === key) ||
    own.stores(key).some(isSetOutright);
  const holders = new Uses(analysis, [entry.value, solver.anyConstructor]);
  // A call of a static that was not there would have thrown.
  const reads = [...keys]
    .filter((key) => differs(key) && !hasOwn(key))
    .flatMap((key) => holders.loads(key).filter((load) => !graph.has(load, Flag.Called) && isOnConstructors(load)));
  const [someKey] = keys;
  const walks = isCopied ? [] : own.events('walked').filter(({ operation }) => !analysis.definerOf(operation));
  return [
    ...reads.map((load) => ({ site: analysis.siteOf(load), key: graph.name(load) })),
    ...walks.flatMap(({ operation }) => (someKey ? [{ site: analysis.siteOf(operation), key: someKey }] : [])),
  ];
}
