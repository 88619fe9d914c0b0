import { append } from '../source/collections';
import type { Resolver } from '../workspace/resolve';
import type { Survey } from '../flow/record/survey';

const SPECIFIER =
  /(?:\b(?:require|import)\s*\(|\bfrom|\bimport)\s*(?:(['"`])([^'"`\n$]*)\1(\s*\+)?|(?<=\(\s*)[^\s'")])/g;
const AMD_LIST = /\b(?:define|require|requirejs)\s*\([^[()]*\[([^\]]*)\]/g;

/** The files that a text seems to load. It errs towards too many, and needs no parser. */
function importsIn(text: string, from: string, resolver: Resolver): number[] {
  const resolve = (specifier: string, isPrefix: boolean): number[] =>
    resolver.resolve(from, { text: specifier, isPrefix, isAmd: true }).files;
  const plain = [...text.matchAll(SPECIFIER)].flatMap(([, , specifier, more]) =>
    resolve(specifier ?? '', specifier === undefined || more !== undefined),
  );
  const listed = [...text.matchAll(AMD_LIST)].flatMap(([, list = '']) => [...list.matchAll(/['"]([^'"]+)['"]/g)]);
  return [...plain, ...listed.flatMap(([, specifier = '']) => resolve(specifier, false))];
}

/** The words by which a file that imports nothing could reach these files' classes, or be their parent. */
function namesOf(surveys: readonly Survey[]): Set<string> {
  const names = surveys.flatMap(({ candidates, sharesGlobals, topLevelNames }) => [
    ...(sharesGlobals ? topLevelNames : []),
    ...candidates.flatMap(({ name, link, classNames }) => [
      name,
      ...classNames,
      ...`${link?.parentText ?? ''} ${link?.helper?.text ?? ''}`.split(/[^\w$]+/),
    ]),
  ]);
  return new Set(names.filter((name) => name !== '' && name !== 'require'));
}

/** Each word and each last part of a path, with the offset at which it first stands. */
export function wordsIn(text: string): Map<string, number> {
  const words = new Map<string, number>();
  for (const { 0: word, index } of text.matchAll(/\/[\w$-]+(?=(?:\.\w+)?['"])|[\w$]+/g))
    if (!words.has(word)) words.set(word, index);
  return words;
}

/**
 * Which of the files that will not change can matter to those that may: whatever loads them, directly or not, or
 * mentions their names, and whatever all of those load. The rest need not be parsed.
 */
export function relevantFiles(
  files: readonly { path: string; text: () => string }[],
  targets: ReadonlyMap<number, Survey>,
  resolver: Resolver,
): Set<number> {
  const names = namesOf([...targets.values()]);
  const imports = files.map(({ path, text }) => importsIn(text(), path, resolver));
  const importers = new Map<number, number[]>();
  imports.forEach((list, file) => list.forEach((target) => append(importers, target, file)));
  const found = new Set(targets.keys());
  files.forEach(({ text }, file) => {
    if (!found.has(file) && (text().match(/[\w$]+/g) ?? []).some((word) => names.has(word))) found.add(file);
  });
  for (const file of found) for (const importer of importers.get(file) ?? []) found.add(importer);
  for (const file of found) for (const target of imports[file] ?? []) found.add(target);
  return found;
}
