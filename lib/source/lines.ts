import { firstFrom, item } from './collections';

/** Lines and columns count from 1. */
export interface Position {
  line: number;
  column: number;
}

export function lineStarts(text: string): Int32Array {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return Int32Array.from(starts);
}

export function positionAt(starts: Int32Array, offset: number): Position {
  const line = firstFrom(starts, offset + 1, (start) => start);
  return { line, column: offset - item(starts, line - 1) + 1 };
}

/** The indentation of the line that holds `position`. */
export function indentAt(text: string, position: number): string {
  const start = position === 0 ? 0 : text.lastIndexOf('\n', position - 1) + 1;
  let end = start;
  while (text[end] === ' ' || text[end] === '\t') end++;
  return text.slice(start, end);
}

/** Moves every line but the first from one base indentation to another. Blank lines stay as they are. */
export function reindent(text: string, from: string, to: string): string {
  if (from === to) return text;
  if (from === '') return text.replace(/\n(?=[ \t]*[^ \t\r\n])/g, `\n${to}`);
  return text.replace(/\n([ \t]*)(?=[^ \t\r\n])/g, (line, indent: string) => {
    if (indent.startsWith(from)) return `\n${to}${indent.slice(from.length)}`;
    return to.startsWith(from) ? `\n${to.slice(from.length)}${indent}` : line;
  });
}

export const hasBlankLine = (text: string): boolean => /\n[ \t\r]*\n/.test(text);

/** An offset into a file's text. */
export interface Site {
  file: string;
  at: number;
}

/** One step of a trail. `picked` is a read by a computed key, and `named` is where a name joins two loose ends. */
export interface Step extends Site {
  kind:
    | 'defined'
    | 'made'
    | 'assigned'
    | 'stored'
    | 'read'
    | 'picked'
    | 'passed'
    | 'returned'
    | 'imported'
    | 'named'
    | 'used';
}

export const stepAt = ({ file, at }: Site, kind: Step['kind']): Step => ({ file, at, kind });
