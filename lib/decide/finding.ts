import type { Cause } from '../hazards/hazard';
import type { Site } from '../source/lines';

export interface HazardCause extends Cause {
  hazard: string;
  /** What holds the child, when this cause is that a child stays a function. */
  because?: HazardCause[] | undefined;
}

/** Something held back, or a note on something converted. */
export interface Finding {
  level: 'held' | 'note';
  kind: 'class' | 'member' | 'alias';
  name: string;
  site: Site;
  /** How many functions stay as they were because of it. */
  weight: number;
  /** Of those, how many have causes of their own, and would stay if the class converted. */
  staying?: number | undefined;
  /** Every cause that is known. The first is the one that it is reported under. */
  causes: HazardCause[];
}
