import { endOf, isFunction, parentOf, startOf } from './ast';
import { indentAt } from './lines';
import type { Source } from './parse';

/** A file's own habits, which new code follows. */
export interface Style {
  eol: string;
  indent: string;
  quote: string;
  semicolon: string;
  /** What stands between a method's name and its parameters. */
  beforeParameters: string;
  /** What pads the inside of parentheses: `f( a )`. */
  padding: string;
  /** Blocks open and close with a blank line. */
  airy: boolean;
}

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

function commonest(votes: readonly string[], fallback: string): string {
  const tally = new Map<string, number>();
  for (const vote of votes) tally.set(vote, (tally.get(vote) ?? 0) + 1);
  return [...tally].sort((a, b) => b[1] - a[1])[0]?.[0] ?? fallback;
}

const SAMPLED_BLOCKS = 60;
const SAMPLED_CHARACTERS = 20_000;

/** `beforeParameters` is for a file that declares no function by name. */
export function styleOf(source: Source, beforeParameters = ''): Style {
  const { text } = source;
  const indents: string[] = [];
  const semicolons: string[] = [];
  const spaces: string[] = [];
  const openings: string[] = [];
  for (const block of source.blocks.slice(0, SAMPLED_BLOCKS)) {
    for (const statement of block.body) {
      if (!/^(Expression|Return|Variable)/.test(statement.type)) continue;
      const isClosed = /\S[ \t]*;$/.test(text.slice(Math.max(0, endOf(statement) - 4), endOf(statement)));
      semicolons.push(isClosed ? ';' : '');
    }
    const owner = parentOf(block);
    if (owner.type === 'FunctionDeclaration' && owner.id) spaces.push(text[endOf(owner.id)] === ' ' ? ' ' : '');
    const [first] = block.body;
    if (!first || block.type === 'Program') continue;
    const outer = indentAt(text, endOf(block) - 1);
    const inner = indentAt(text, startOf(first));
    if (inner.length <= outer.length || !inner.startsWith(outer)) continue;
    indents.push(inner.slice(outer.length));
    if (isFunction(owner)) openings.push(/^\{\r?\n\r?\n/.test(text.substr(startOf(block), 5)) ? 'airy' : '');
  }
  const sample = text.slice(0, SAMPLED_CHARACTERS);
  return {
    eol: text.includes('\r') && count(text, /\r\n/g) * 2 > count(text, /\n/g) ? '\r\n' : '\n',
    indent: commonest(indents, /^\t/m.test(sample) ? '\t' : '  '),
    quote: count(sample, /[(=,:[] ?"/g) > count(sample, /[(=,:[] ?'/g) ? '"' : "'",
    semicolon: commonest(semicolons, ';'),
    beforeParameters: commonest(spaces, beforeParameters),
    padding: count(sample, /\( \w/g) > count(sample, /\(\w/g) ? ' ' : '',
    airy: commonest(openings, '') === 'airy',
  };
}

export function quoted(value: string, style: Style): string {
  const inner = JSON.stringify(value).slice(1, -1);
  return style.quote === '"' ? `"${inner}"` : `'${inner.replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

/** `(a, b)` or `( a, b )`. */
export const parenthesised = (inner: string, style: Style): string =>
  inner ? `(${style.padding}${inner}${style.padding})` : '()';
