const MARK =
  /@generated\b|\bdo not (edit|modify)\b|\b(auto-?generated|automatically generated)\b|\bthis (file|code) (is|was|has been) generated\b/i;
const HEADER = /^(?:#!.*|\s+|\/\/.*|\/\*[^]*?\*\/|(['"])use strict\1;?)*/;

/** The comments at the top of a file. */
export const headerOf = (text: string): string => HEADER.exec(text.slice(0, 3000))?.[0] ?? '';

export const isMinified = (path: string, text: string): boolean => /[.-]min\.\w+$/i.test(path) || isPacked(text);

/** Why a file is read and never changed, going by its text. */
export function exemption(text: string): 'generated' | 'ignored' | undefined {
  if (text.includes('unproto-ignore-file') && /(^|\s)(\/\/|\/\*+|<!--)\s*unproto-ignore-file\b/.test(text))
    return 'ignored';
  return MARK.test(headerOf(text)) ? 'generated' : undefined;
}

/** Some minifiers break their lines, which then have several statements and hardly a space. */
function isPackedLine(line: string): boolean {
  const joins = line.match(/[;}][\w$]/g)?.length ?? 0;
  if (line.length > 500) return joins > line.length / 200;
  return joins > 0 && line.split(/\s/).length < line.length / 16;
}

/** Most of it is in long lines of code. A long string or table in an ordinary file does not count. */
function isPacked(text: string): boolean {
  let packed = 0;
  for (let start = 0; start < text.length;) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    if (end - start > 120 && isPackedLine(text.slice(start, end))) packed += end - start;
    start = end + 1;
  }
  return packed * (text.length > 200_000 ? 4 : 2) > text.length;
}
