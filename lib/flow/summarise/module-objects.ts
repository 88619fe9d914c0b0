import type { Site } from '../../hazards/hazard';
import { ANY, Op } from '../record/facts';
import type { Operation } from '../follow/graph';
import type { Inquiry } from './subject';

/** Where the object of a singleton or a factory is seen to be a plain one. */
export function plainObjectUse(inquiry: Inquiry): { site: Site; how: string } | undefined {
  const { form, closure } = inquiry.candidate;
  if (form !== 'singleton' && form !== 'factory') return undefined;
  const { instances } = inquiry;
  const hasGetters = closure?.ownFunctions.some(({ kind, isInLiteral }) => kind !== 'method' && isInLiteral);
  const shown = instances
    .events('printed', 'inspected')
    .find(({ operation }) => inquiry.analysis.graph.showsOrder(operation));
  const [operation, how] =
    [
      [shown?.operation, 'is printed, compared or inspected here'] as const,
      [
        [...instances.loads('constructor'), ...instances.loads('__proto__')][0],
        'is asked for its origin here',
      ] as const,
      [
        hasGetters
          ? instances.events('listed', 'walked', 'serialised', 'reflected', 'proxied', 'delegated')[0]?.operation
          : undefined,
        'has getters of its own, which this may depend on',
      ] as const,
    ].find(([found]) => found !== undefined) ?? [];
  return operation === undefined || !how ? undefined : { site: inquiry.analysis.siteOf(operation), how };
}

/** Where other files add functions to a singleton. */
export function augmentations(inquiry: Inquiry): Site[] {
  const { form, closure } = inquiry.candidate;
  if (form !== 'singleton' || !closure) return [];
  const { graph, solver } = inquiry.analysis;
  const keys = new Set(closure.ownFunctions.map(({ key }) => key));
  const addsFunction = (store: Operation): boolean =>
    graph.file(store) !== inquiry.entry.file &&
    graph.name(store) !== ANY &&
    !keys.has(graph.name(store)) &&
    solver.cells
      .valuesIn(graph.b(store))
      .some((value) => value.kind === 'function' && value.file === graph.file(store) && !value.fact.isConstructor);
  return inquiry.instances
    .all(Op.Store)
    .filter(addsFunction)
    .map((operation) => inquiry.analysis.siteOf(operation));
}
