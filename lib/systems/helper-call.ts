import type { Filled } from './description';

/** An argument of a call, or a part of one, as far as its own text shows. */
export type Given =
  | { kind: 'primitive'; value: string | number | boolean | null }
  | { kind: 'function'; start: number; end: number; parameters: string[]; returnsValue: boolean }
  | { kind: 'object'; entries: [string, Given][] }
  | { kind: 'array'; items: Given[] }
  /** A member that is written with `get` or `set`. */
  | { kind: 'accessor' }
  /** A variable or a path. `holds` is what the project has shown it to be. */
  | { kind: 'name'; holds?: 'function' | 'object' | undefined }
  | { kind: 'other' };

/** A call that may be of a class helper, as plain data. */
export interface HelperCall {
  at: number;
  /** The last name of the callee. */
  name: string;
  /** The callee as it is written. */
  path: string;
  form: 'plain' | 'method' | 'new';
  args: Given[];
  /** It is given methods and a place for them, and so may only put them there. */
  fills?: Filled | undefined;
  /** It is given two constructors, and so may link them. With `to-literal`, the parent's prototype has no `constructor`. */
  links?: 'plain' | 'to-literal' | undefined;
  /** It is `Parent.call(this)`, in a constructor that has no link. */
  runsParent?: boolean;
}
