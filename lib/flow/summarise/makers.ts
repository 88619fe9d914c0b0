import type { MakerTraits } from '../../patterns/model';
import type { Analysis, Entry } from '../follow/analysis';
import { type Value, isFunctionValue, isPlaceholder } from '../follow/values';

/** What the project's own helper does to make this candidate, if that is all that it does. */
export function makerTraitsOf(analysis: Analysis, { file, candidate }: Entry): MakerTraits | undefined {
  const { maker, link, initRange, members, dialect } = candidate;
  const values = maker
    ? analysis.valuesAt(file, maker.cell).filter((value) => !isPlaceholder(value) && value.kind !== 'object')
    : [];
  const [first, ...others] = values.map((value) => (value.kind === 'function' ? value.fact.maker : undefined));
  if (!first || !('link' in first) || others.some((other) => JSON.stringify(other) !== JSON.stringify(first)))
    return undefined;
  const isMethod = dialect !== undefined;
  const hasParent = isMethod
    ? first.parent === 'this' || first.parent === 'own'
    : (typeof first.parent === 'number') === (link !== undefined);
  const hasConstructor = initRange ? first.takesConstructor : first.otherwise !== undefined;
  const isPlain = !members.some(({ isStatic }) => isStatic) && first.membersIndex === maker?.membersIndex;
  return hasParent && hasConstructor && isPlain && startUpOf(analysis, file, candidate, first) !== 'unlike'
    ? first
    : undefined;
}

/**
 * How a class without a constructor of its own starts up. It is `implied` if its parent does the same, and `forwards`
 * if it needs a constructor that calls the helper's method.
 */
export function startUpOf(
  analysis: Analysis,
  file: number,
  { link, initRange }: Entry['candidate'],
  { otherwise }: MakerTraits,
): 'implied' | 'forwards' | 'unlike' {
  if (initRange || !otherwise || otherwise.calls === 'parent') return 'implied';
  const parents = link ? analysis.valuesAt(file, link.parent).filter((value) => value.kind !== 'object') : [];
  const isIdle = (value: Value): boolean =>
    value.kind === 'external'
      ? value.path === 'Object'
      : isFunctionValue(value) && value.fact.isEmpty && !analysis.entryOf(value)?.candidate.maker;
  if ((!link || parents.length > 0) && parents.every(isIdle))
    return otherwise.calls === 'method' ? 'forwards' : 'implied';
  const isAlike = (value: Value): boolean => {
    const parent = analysis.entryOf(value)?.candidate;
    if (parent?.maker) return !parent.initRange;
    return isFunctionValue(value) && otherwise.calls === 'method' && value.fact.forwardsTo === otherwise.key;
  };
  return parents.length > 0 && parents.every(isAlike) ? 'implied' : 'unlike';
}
