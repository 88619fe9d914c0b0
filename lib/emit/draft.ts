import type * as t from '@babel/types';
import type { Settings } from '../options';
import { type Node, type Range, type Ranged, endOf, startOf } from '../source/ast';
import { append } from '../source/collections';
import { extentOf } from '../source/extents';
import { hasBlankLine, indentAt, reindent } from '../source/lines';
import type { Source } from '../source/parse';
import { type Style, styleOf } from '../source/style';
import { Blocks } from './blocks';
import type { Chunk, Sheet } from './sheet';
import { Edits } from './edits';

/** One file while it is being rewritten. */
export class Draft implements Sheet {
  readonly edits: Edits;
  readonly blocks: Blocks;
  readonly arrows = new Set<Node>();
  readonly reworded = new Set<t.Comment>();
  /** The rewrite may have taken away the last use of a helper or an import. */
  mayOrphan = false;
  /** Modules that the rewrite has shown to be unnecessary. */
  readonly spareModules = new Set<string>();
  /** The variables that were declared above their uses, and may have come to stand below a class that has those. */
  readonly overtaken = new Set<string>();
  /** Whether each declaration between a class's definitions may pass any statement. Later passes know them by their text. */
  readonly movable = new Map<string, boolean>();
  private readonly privateNames = new Map<string, Range[]>();
  /** Where the file's own text has each private name. */
  private writtenPrivates: Map<string, number[]> | undefined;
  private ownStyle: Style | undefined;

  constructor(
    readonly source: Source,
    readonly settings: Settings,
  ) {
    this.edits = new Edits(source);
    this.blocks = new Blocks(this);
  }

  get style(): Style {
    return (this.ownStyle ??= styleOf(this.source, this.settings.spacesMethods ? ' ' : ''));
  }

  read(range: Ranged): string {
    return this.edits.read(range);
  }

  /** The indentation that a piece of code is laid out from: that of its closing bracket if it has a line to itself. */
  indentOf(range: Ranged): string {
    const { text } = this.source;
    const last = endOf(range) - 1;
    const closing = indentAt(text, last);
    const isAlone =
      /[}\]]/.test(text[last] ?? '') &&
      last - closing.length > startOf(range) &&
      text[last - closing.length - 1] === '\n';
    return isAlone ? closing : indentAt(text, startOf(range));
  }

  /** Code with its edits, moved to the start of the line. */
  lift(range: Ranged): string {
    return reindent(this.read(range), this.indentOf(range), '');
  }

  /** Text from the start of the line, moved to where `position` is. */
  place(text: string, position: number): string {
    return reindent(text, '', indentAt(this.source.text, position));
  }

  /** Gives a comment other words, or with none takes it away. */
  reword(comment: t.Comment, text: string): void {
    this.reworded.add(comment);
    this.edits.strays(comment);
    this.edits.replace(comment, text);
  }

  /** Comments as they go above code, each followed by what followed it. */
  above(comments: readonly t.Comment[]): string {
    const { text } = this.source;
    const { eol } = this.style;
    const lines = comments.map((comment) => {
      if (this.reworded.has(comment) && this.read(comment) === '') return '';
      const gap = /^\s*/.exec(text.slice(endOf(comment), endOf(comment) + 200))?.[0] ?? '';
      const ending = hasBlankLine(gap) ? eol + eol : gap.includes('\n') || comment.type === 'CommentLine' ? eol : ' ';
      return reindent(this.read(comment), indentAt(text, startOf(comment)), '') + ending;
    });
    return lines.join('');
  }

  beside(comments: readonly t.Comment[]): string {
    const spaceBefore = (comment: t.Comment): string =>
      /[ \t]*$/.exec(this.source.text.slice(Math.max(0, startOf(comment) - 80), startOf(comment)))?.[0] || ' ';
    return comments
      .map(
        (comment) =>
          spaceBefore(comment) + reindent(this.read(comment), indentAt(this.source.text, startOf(comment)), ''),
      )
      .join('');
  }

  /** Comments that have lost their code, as a chunk of their own. */
  orphans(comments: readonly t.Comment[]): Chunk[] {
    return comments.length > 0 ? [{ text: this.above(comments).trimEnd() }] : [];
  }

  /** New text for a statement or a property, with all the comments of the old. Read what it keeps before calling this. */
  commented(site: Node, text: string, takesDetached = true): Chunk {
    const { gapStart, detached, leading, code, trailing } = extentOf(this.source, site);
    const own = takesDetached ? [...detached, ...leading] : leading;
    const spaced = hasBlankLine(this.source.text.slice(gapStart, startOf(own[0] ?? code)));
    const head = this.above(own) + this.above(this.edits.strays(code));
    // A comment that followed a line comment on its line would become part of that one.
    const isFull = trailing.length > 0 && this.endsInLineComment(text);
    return { text: isFull ? head + this.above(trailing) + text : head + text + this.beside(trailing), spaced };
  }

  private endsInLineComment(text: string): boolean {
    const isLast = ({ type, value }: t.Comment): boolean => type === 'CommentLine' && text.endsWith(`//${value}`);
    return text.includes('//', text.lastIndexOf('\n')) && this.source.comments.some(isLast);
  }

  /** Replaces part of a line, and keeps before it any comment that the new text leaves out. */
  swap(range: Ranged, make: string | (() => string)): void {
    this.edits.replace(range, () => {
      const text = typeof make === 'string' ? make : make();
      const strays = this.edits.strays(range);
      // A line break here could end a `return`, so a line comment follows the text.
      const [inline, lines] = [
        strays.filter(({ type }) => type === 'CommentBlock'),
        strays.filter(({ type }) => type === 'CommentLine'),
      ];
      const ending = lines.length > 0 ? ` ${this.place(`${this.above(lines)}x`, startOf(range)).slice(0, -1)}` : '';
      return inline.map((comment) => `${this.read(comment)} `).join('') + text + ending;
    });
  }

  /** A `#name` that means nothing else anywhere in or around the class. */
  privateName(wanted: string, span: Range): string {
    const base = wanted.replace(/^_+(?=[^\d_])/, '').replace(/^constructor$/, 'constructorFunction');
    for (let number = 1; ; number++) {
      const name = `#${base}${number > 1 ? number : ''}`;
      const holders = this.privateNames.get(name) ?? [];
      const isTaken = holders.some(({ start, end }) => start < span.end && span.start < end);
      if (isTaken || this.isWritten(name, span)) continue;
      holders.push(span);
      this.privateNames.set(name, holders);
      return name;
    }
  }

  private isWritten(privateName: string, { start, end }: Range): boolean {
    if (!this.writtenPrivates) {
      this.writtenPrivates = new Map();
      for (const { 0: name, index } of this.source.text.matchAll(/(?<=[.\s])#[\p{ID_Continue}$]+/gu))
        append(this.writtenPrivates, name, index);
    }
    return this.writtenPrivates.get(privateName)?.some((at) => start < at && at < end) === true;
  }

  statement(text: string): Chunk {
    return { text: text + this.style.semicolon };
  }
}
