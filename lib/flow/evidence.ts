import type { Site, Step } from '../source/lines';

/** One place that a value reaches, with the steps from its definition to there. */
export interface Sink {
  site: Site;
  trail: Step[];
  /** What happens there, in the words that the question calls for. */
  what: string;
}

/**
 * An answer that says how sure it is, so that no caller can read "not followed" as "safe". `seen` has the places that
 * the value reaches, and `unknown` the place where it could no longer be followed.
 */
export type Evidence = { grade: 'seen' | 'unknown'; sinks: [Sink, ...Sink[]] } | { grade: 'none' };

export const NONE: Evidence = { grade: 'none' };

export const isNone = (...answers: Evidence[]): boolean => answers.every(({ grade }) => grade === 'none');
export const isSeen = (...answers: Evidence[]): boolean => answers.some(({ grade }) => grade === 'seen');

export const seen = (evidence: Evidence): Sink[] => (evidence.grade === 'seen' ? evidence.sinks : []);

/** The first place that the strongest of some answers has. */
export function strongest(...answers: Evidence[]): Sink | undefined {
  const found = answers.find(({ grade }) => grade === 'seen') ?? answers.find(({ grade }) => grade === 'unknown');
  return found && found.grade !== 'none' ? found.sinks[0] : undefined;
}

/**
 * `seen` if there is a sink. `otherwise` has no default: it is what is known of the value's trail, and `NONE` only
 * where the question is about the text of the code.
 */
export function evidenceOf([first, ...rest]: readonly Sink[], otherwise: Evidence): Evidence {
  return first ? { grade: 'seen', sinks: [first, ...rest] } : otherwise;
}

/** What a rival of a member does, if it does not define the member but asks for the names of all. */
export const LISTS_EARLY = 'lists the members';
/** The same for code in a file that is loaded above a member or a new prototype, and uses what is there until then. */
export const LOOKS_EARLY = 'runs in an import cycle';
/** What code does to a static that a class would inherit, if it does not read it. */
export const SETS_STATIC = 'sets a static';
