import { type Facts, Field, Flag, Op, STRIDE } from '../flow/record/facts';
import type { Survey } from '../flow/record/survey';
import { isStandard } from '../libraries';
import { append, item } from '../source/collections';
import type { Resolver } from '../workspace/resolve';
import { type Specifier, specifiersIn } from '../workspace/specifiers';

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

function importsOf({ operations, names }: Facts): Specifier[] {
  const found: Specifier[] = [];
  for (let base = 0; base < operations.length; base += STRIDE) {
    if (operations[base + Field.Op] !== Op.Import) continue;
    const flags = item(operations, base + Field.Flags);
    const text = item(names, item(operations, base + Field.Name));
    found.push({ text, isPrefix: (flags & Flag.Prefix) !== 0, isAmd: (flags & Flag.Amd) !== 0 });
  }
  return found;
}

export interface Weighed {
  path: string;
  /** Only the files that may change have been surveyed. */
  survey: Survey | undefined;
  isDoubtful: boolean;
  text(): string;
}

/** A library has words in common with any project. Only one that extends or applies a global class knows this project. */
function doubtfulPattern(surveys: readonly Survey[]): RegExp | undefined {
  const names = surveys.flatMap(({ candidates, sharesGlobals }) =>
    sharesGlobals ? candidates.flatMap(({ topLevelName }) => topLevelName ?? []) : [],
  );
  const choice = [...new Set(names)]
    .filter((name) => !isStandard(name))
    .join('|')
    .replaceAll('$', '\\$');
  return choice
    ? new RegExp(`(?<![\\w$.]|function )(?:${choice})(?:\\.(?:call|apply|prototype)\\b|\\s*[(),])`)
    : undefined;
}

/**
 * Which of the files that will not change can matter to those that may: whatever loads them, directly or not, or
 * mentions their names, and whatever all of those load. The rest need not be parsed.
 */
export function relevantFiles(files: readonly Weighed[], resolver: Resolver): Set<number> {
  const surveys = files.flatMap(({ survey }) => survey ?? []);
  const [names, doubtful] = [namesOf(surveys), doubtfulPattern(surveys)];
  const found = new Set<number>();
  const importers = new Map<number, number[]>();
  const imports = files.map(({ path, survey, isDoubtful, text }, file) => {
    const isNamed = (): boolean =>
      isDoubtful ? doubtful?.test(text()) === true : (text().match(/[\w$]+/g) ?? []).some((word) => names.has(word));
    if (survey || isNamed()) found.add(file);
    const specifiers = (survey ? importsOf(survey.facts) : specifiersIn(text())).filter(
      (specifier) => !isDoubtful || (specifier.text.startsWith('..') && !specifier.isPrefix),
    );
    const loaded = specifiers
      .flatMap((specifier) => resolver.resolve(path, specifier).files)
      .filter((target) => !files[target]?.isDoubtful);
    for (const target of loaded) append(importers, target, file);
    return loaded;
  });
  for (const file of found) for (const importer of importers.get(file) ?? []) found.add(importer);
  for (const file of found) for (const target of imports[file] ?? []) found.add(target);
  return found;
}
