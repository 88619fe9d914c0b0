import type { Finding, HazardCause } from '../decide/finding';
import { childCallsParent } from '../hazards/child-calls-parent';
import { remember } from '../source/collections';
import type { Places } from './places';
import type { RankedCause, Report } from './types';

/** What there is to mend for these causes. For a parent that waits on a child, it is whatever holds the child. */
export function rootCauses(causes: readonly HazardCause[]): HazardCause[] {
  const all = new Set(causes);
  const opened = new Set<HazardCause['because']>([undefined]);
  for (const { because } of all) {
    if (opened.has(because)) continue;
    opened.add(because);
    for (const further of because ?? []) all.add(further);
  }
  const roots = [...all].filter(({ hazard, because }) => hazard !== childCallsParent.id || !because?.length);
  return roots.length > 0 ? roots : [...causes];
}

export function rankHazards(findings: readonly Finding[]): Report['summary']['hazards'] {
  const totals = new Map<string, Report['summary']['hazards'][number]>();
  for (const { level, causes, weight } of findings) {
    const id = level === 'held' ? rootCauses(causes.slice(0, 1))[0]?.hazard : undefined;
    if (id === undefined) continue;
    const total = totals.get(id) ?? { id, count: 0, functions: 0 };
    totals.set(id, { id, count: total.count + 1, functions: total.functions + weight });
  }
  return [...totals.values()].sort((a, b) => b.functions - a.functions || (a.id < b.id ? -1 : 1));
}

/** A place is one hazard on one line. It frees a finding if that has no other, and nor have the children it waits on. */
export function rankCauses(findings: readonly Finding[], places: Places): RankedCause[] {
  const ranked = new Map<string, RankedCause>();
  for (const { level, kind, causes, weight, staying = 0 } of findings) {
    const own = new Set<RankedCause>();
    for (const cause of level === 'held' ? rootCauses(causes) : []) {
      const { file, line } = places.of(cause.site);
      own.add(
        remember(ranked, `${cause.hazard} ${line} ${file}`, () => ({
          ...places.cause(cause),
          frees: { classes: 0, functions: 0 },
          holds: 0,
        })),
      );
    }
    for (const place of own) {
      place.holds++;
      if (own.size > 1 || kind === 'alias') continue;
      place.frees.classes += kind === 'class' ? 1 : 0;
      place.frees.functions += weight - staying;
    }
  }
  return [...ranked.values()].sort((a, b) => b.frees.functions - a.frees.functions || b.holds - a.holds);
}
