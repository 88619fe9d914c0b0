import { endOf, startOf } from './ast';
import { positionAt } from './lines';
import type { Source } from './parse';

/** `// unproto-allow <hazard>` */
export interface Allowance {
  at: number;
  /** The line that it speaks for: its own if there is code on it, and otherwise the next one that has code. */
  line: number;
  /** Empty if it names none. */
  hazard: string;
}

export function allowancesIn({ text, comments }: Source, lines: Int32Array): Allowance[] {
  if (!text.includes('unproto-allow')) return [];
  return comments.flatMap((comment, index) => {
    const names = /^[\s*]*unproto-allow(?![\w-])[ \t]*([\w-]+(?:[ \t]*,[ \t]*[\w-]+)*)?/.exec(comment.value);
    if (!names) return [];
    const at = startOf(comment);
    const nextCode = (from: number): number => from + (/^\s*/.exec(text.slice(from, from + 2000))?.[0].length ?? 0);
    let code = nextCode(endOf(comment));
    for (let next = index + 1; startOf(comments[next] ?? {}) === code; next++)
      code = nextCode(endOf(comments[next] ?? {}));
    const isTrailing = /\S/.test(text.slice(text.lastIndexOf('\n', at) + 1, at));
    const { line } = positionAt(lines, isTrailing ? at : code);
    return (names[1] ?? '').split(',').map((hazard) => ({ at, line, hazard: hazard.trim() }));
  });
}
