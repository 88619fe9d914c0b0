import type * as t from '@babel/types';
import { type Range, type Ranged, endOf, startOf, within } from '../source/ast';
import { append, item } from '../source/collections';
import type { Source } from '../source/parse';

interface Edit extends Range {
  make: () => string;
  text?: string;
  isRunning?: boolean;
}

/**
 * Replacements that may nest. Each is worked out only when some text around it is read, and may itself read any range,
 * so a method can move into a class with the edits inside it applied, whatever order they were made in.
 */
export class Edits {
  private readonly starting = new Map<number, Edit[]>();
  /** A bit for each offset at which an edit starts, so that a search takes 32 at a step. */
  private readonly marks: Int32Array;
  private readonly carried = new Set<t.Comment>();
  private readonly text: string;
  /** Stands for a line break inside a string or a template, so that indenting cannot touch it. */
  private readonly shield: string;
  /** Stands for the `f` of `function` in a pinned function, so that the next pass finds it wherever it has moved. */
  private readonly pin: string;

  constructor(private readonly source: Source) {
    this.shield = unusedCharacter(source.text);
    this.pin = unusedCharacter(source.text, this.shield);
    this.marks = new Int32Array((source.text.length >> 5) + 1);
    const parts: string[] = [];
    let from = 0;
    for (const literal of [...source.multilineLiterals].sort((a, b) => startOf(a) - startOf(b))) {
      parts.push(
        source.text.slice(from, startOf(literal)),
        source.text.slice(startOf(literal), endOf(literal)).replaceAll('\n', this.shield),
      );
      from = endOf(literal);
    }
    this.text = this.withPins(parts.join('') + source.text.slice(from));
  }

  private withPins(text: string): string {
    const pinned = this.source.bodies
      .filter(({ pinned: why }) => why)
      .map(({ node }) => text.indexOf('function', startOf(node)));
    let out = '';
    let from = 0;
    for (const at of pinned.sort((a, b) => a - b)) [out, from] = [out + text.slice(from, at) + this.pin, at + 1];
    return out + text.slice(from);
  }

  get isEmpty(): boolean {
    return this.starting.size === 0;
  }

  /** Of two replacements of one range, the later one wraps the earlier. */
  replace(range: Ranged, make: string | (() => string)): void {
    const start = startOf(range);
    const end = endOf(range);
    this.marks[start >> 5] = item(this.marks, start >> 5) | (1 << (start & 31));
    append(this.starting, start, { start, end, make: typeof make === 'string' ? () => make : make });
  }

  /** Some edit starts inside the range, or where it does. */
  touches(range: Ranged): boolean {
    return this.nextMark(startOf(range), endOf(range)) < endOf(range);
  }

  private widestAt(start: number, limit: number): Edit | undefined {
    let widest: Edit | undefined;
    for (const edit of this.starting.get(start) ?? []) {
      if (!edit.isRunning && edit.end <= limit && edit.end >= (widest?.end ?? 0)) widest = edit;
    }
    return widest;
  }

  private copy(start: number, end: number): string {
    if (end - start > 1) for (const comment of within(this.source.comments, { start, end })) this.carried.add(comment);
    return this.text.slice(start, end);
  }

  /** The next offset at which an edit starts. It is `end` or more if there is none before that. */
  private nextMark(from: number, end: number): number {
    for (let at = from; at < end; at = (at | 31) + 1) {
      const bits = item(this.marks, at >> 5) >>> (at & 31);
      if (bits !== 0) return at + 31 - Math.clz32(bits & -bits);
    }
    return end;
  }

  read(range: Ranged): string {
    const end = endOf(range);
    let out = '';
    let from = startOf(range);
    for (let at = this.nextMark(from, end); at < end; at = this.nextMark(Math.max(from, at + 1), end)) {
      const edit = this.widestAt(at, end);
      if (!edit) continue;
      edit.isRunning = true;
      edit.text ??= edit.make();
      edit.isRunning = false;
      out += this.copy(from, at) + edit.text;
      from = edit.end;
    }
    return out + this.copy(from, end);
  }

  /** The comments in a range that no text read so far includes. Whoever asks must place them. */
  strays(range: Ranged): t.Comment[] {
    const found = within(this.source.comments, range).filter((comment) => !this.carried.has(comment));
    for (const comment of found) this.carried.add(comment);
    return found.filter((comment) => !isCompilerMark(comment));
  }

  /** The new text, and where in it the keyword of each pinned function stands. */
  finish(): { text: string; pins: number[] } {
    const text = this.read({ start: 0, end: this.text.length });
    const pins: number[] = [];
    for (let at = text.indexOf(this.pin); at >= 0; at = text.indexOf(this.pin, at + 1)) pins.push(at);
    return { text: text.replaceAll(this.shield, '\n').replaceAll(this.pin, 'f'), pins };
  }
}

const [FIRST_CONTROL, LAST_CONTROL, PRIVATE_USE] = [0x86, 0x9f, 0xe000];

/** A control character if one is free, since a text of one-byte characters is much faster to search and to parse. */
function unusedCharacter(text: string, taken?: string): string {
  const isUsed = (character: string): boolean => character === taken || text.includes(character);
  let code = FIRST_CONTROL;
  while (isUsed(String.fromCharCode(code))) code = code === LAST_CONTROL ? PRIVATE_USE : code + 1;
  return String.fromCharCode(code);
}

/** A compiler's note to a minifier about a wrapper function, which goes with the wrapper. */
export const isCompilerMark = ({ value }: t.Comment): boolean => /^(\* @class |\s*[#@]__PURE__\s*)$/.test(value);
