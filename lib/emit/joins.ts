import { type Node, endOf } from '../source/ast';

/** Code that starts so continues the line above it, unless that ends with a semicolon. */
export const CONTINUES = /^[[(`+\-/*]|^(in|instanceof)\b/;

/** Where the code of a text starts, below its comments. */
export function codeStart(text: string): number {
  const comment = /\s*(\/\/.*|\/\*[^]*?\*\/)/y;
  let start = 0;
  while (comment.test(text)) start = comment.lastIndex;
  const space = /\s*/y;
  space.lastIndex = start;
  space.test(text);
  return space.lastIndex;
}

/** Puts a semicolon before the code, if it would otherwise continue what stands above it. */
export function guarded(text: string): string {
  const start = codeStart(text);
  return CONTINUES.test(text.slice(start, start + 12)) ? `${text.slice(0, start)};${text.slice(start)}` : text;
}

/** The statement ends where a semicolon could stand, and has none. */
export function isOpen(statement: Node, code: string): boolean {
  if (
    code[endOf(statement) - 1] === ';' &&
    !/\n\s*;$/.test(code.slice(Math.max(0, endOf(statement) - 40), endOf(statement)))
  )
    return false;
  if (statement.type === 'IfStatement') return isOpen(statement.alternate ?? statement.consequent, code);
  if (/^(For|While|With|Labeled)/.test(statement.type) && 'body' in statement)
    return isOpen(statement.body as Node, code);
  if ('declaration' in statement && statement.declaration) return isOpen(statement.declaration, code);
  return !/^(Block|Try|Switch|Empty)Statement$|^(Function|Class|TS(Interface|Enum|Module))Declaration$/.test(
    statement.type,
  );
}
