import type { Pin } from '../patterns/plan';

/** What one file's rewrite did and left. Positions are offsets into the text as it was. */
export interface Outcome {
  converted: Converted[];
  held: Held[];
}

export interface Converted {
  /** `members` is a class that was one already, and `call` a call that got its `new`. */
  kind: 'class' | 'singleton' | 'factory' | 'members' | 'call' | 'alias' | 'callback' | 'accessor';
  name: string;
  at: number;
  /** How many functions became members. */
  members: number;
}

export interface Held {
  kind: 'class' | 'member' | 'alias';
  name: string;
  at: number;
  hazard: string;
  causeAt: number;
  message: string;
  /** The cause is where a function goes, and not in this file's own code. */
  pin?: Pin | undefined;
}
