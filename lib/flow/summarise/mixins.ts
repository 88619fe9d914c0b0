import type { Variable } from '../../patterns/candidate';
import type { Analysis } from '../follow/analysis';
import { type Value, holds, isFunctionValue, isInProject } from '../follow/values';
import { ANY, Op } from '../record/facts';
import type { Uses } from './uses';

/** What `for…in` finds on `EventEmitter.prototype`. */
const EMITTER_MEMBERS =
  /^(_events(Count)?|_maxListeners|domain|on|once|off|emit|eventNames|listenerCount|(add|remove|prepend(Once)?)Listener|(removeAll|[gs]etMax|raw)Listeners|listeners)$/;

/** A copy from this value may bring the key. */
export function mayHave(value: Value, key: string): boolean {
  if (value.kind === 'external' && value.path === 'events.prototype') return EMITTER_MEMBERS.test(key);
  return !isInProject(value) || holds(value.table, key) || holds(value.table, ANY);
}

/** Something from outside the project is copied onto these objects, and may bring the key. */
export function mayGetFromOutside({ graph, variables }: Analysis, targets: Uses, key: string): boolean {
  const sources = [
    ...targets.notes('received').map(({ source }) => source),
    ...targets.all(Op.Store).flatMap((store) => graph.sourceOfCopy(store) || []),
  ];
  return sources.some((source) => variables.some(source, (value) => !isInProject(value) && mayHave(value, key)));
}

/** A mixin has this key, or is not known. One that is a class lends the members of its prototype. */
export function mayMixIn(analysis: Analysis, file: number, mixin: Variable, key: string): boolean {
  const values = analysis.valuesAt(file, mixin);
  const own = values.filter(({ kind }) => kind !== 'external');
  const lender = (value: Value): Value => (isFunctionValue(value) ? analysis.heap.familyOf(value).prototype : value);
  const isForeign = (value: Value): boolean => value.kind === 'external' && value.origin === 'package';
  return own.length === 0 || values.some(isForeign) || own.some((value) => holds(lender(value).table, key));
}
