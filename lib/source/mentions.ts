/** Text that is not read as code. It may do anything with what it names, at the offset of each word. */
export interface Mentions {
  path: string;
  /**
   * `broken` is JavaScript that does not parse, and `language` is code that may call or extend a constructor. `markup`
   * only reads properties and calls functions. `controller` is what `ng-controller` names.
   */
  kind: 'broken' | 'language' | 'markup' | 'controller';
  words: ReadonlyMap<string, number>;
}

export interface Piece {
  text: string;
  at: number;
}

const WORD = /\/[\w$-]+(?=(?:\.\w+)?['"])|[\w$]+/g;

/** `new Name` and `Name.key` work on a class as they did on a function. */
function isHarmless(text: string, start: number, end: number): boolean {
  const isMade = /\b(new|instanceof)\s+[\w$.]*$/.test(text.slice(Math.max(0, start - 60), start));
  return isMade || /^\.(?!(call|apply|bind|prototype|extend)\b)[\w$]/.test(text.slice(end, end + 12));
}

/** Each word and each last part of a path, with the offset at which it first stands. */
export function wordsIn(pieces: readonly Piece[], kind: Mentions['kind']): Map<string, number> {
  const words = new Map<string, number>();
  for (const { text, at } of pieces) {
    for (const { 0: word, index } of text.matchAll(WORD)) {
      if (words.has(word) || (kind === 'language' && isHarmless(text, index, index + word.length))) continue;
      words.set(word, at + index);
    }
  }
  return words;
}

export function mentionsIn(path: string, pieces: Partial<Record<Mentions['kind'], readonly Piece[]>>): Mentions[] {
  const { language = [], markup = [], controller = [], broken = [] } = pieces;
  const all = { broken, language, controller, markup: [...markup, ...language] };
  return (Object.keys(all) as Mentions['kind'][])
    .map((kind) => ({ path, kind, words: wordsIn(all[kind], kind) }))
    .filter(({ words }) => words.size > 0);
}

/** A file in another language, with blanks in place of the prose between its tags. */
export const withoutProse = (text: string): Piece => ({
  text: text.replace(/(?<=[^-=]>)[^<>(){}=;$%@#]+(?=<)/g, (prose) => ' '.repeat(prose.length)),
  at: 0,
});
