import type * as t from '@babel/types';
import type { Ranged } from '../source/ast';
import type { Source } from '../source/parse';
import type { Style } from '../source/style';
import type { Edits } from './edits';

/** A statement or a class member, indented as if it stood at the start of a line. */
export interface Chunk {
  text: string;
  /** A blank line goes above it. */
  spaced?: boolean | undefined;
}

/** What laying out a block needs of the file that is being rewritten. */
export interface Sheet {
  readonly source: Source;
  readonly style: Style;
  readonly edits: Edits;
  read(range: Ranged): string;
  above(comments: readonly t.Comment[]): string;
  beside(comments: readonly t.Comment[]): string;
  orphans(comments: readonly t.Comment[]): Chunk[];
}
