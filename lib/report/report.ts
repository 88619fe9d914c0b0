import type { Finding as Decided, HazardCause } from '../decide/finding';
import { hunks, patchHeader } from '../emit/diff';
import type { Converted } from '../emit/outcome';
import { HAZARDS } from '../hazards';
import { dialectOff } from '../hazards/dialect-off';
import { causeBetween } from '../hazards/hazard';
import { outsideSubclasses } from '../hazards/outside-subclasses';
import type { Change, Run } from '../run/result';
import { latin1Bytes, utf8Text } from '../source/bytes';
import { append } from '../source/collections';
import { likelyText } from '../source/encoding';
import type { Site } from '../source/lines';
import { pageOf } from '../source/pages';
import { batchReport } from './batches';
import { Places } from './places';
import { rankCauses, rankHazards, rootCauses } from './ranking';
import { isUnproven, rankTrailEnds } from './trust';
import type { Finding, Place, Report } from './types';

const ADVICE = new Map(HAZARDS.map(({ id, advice }) => [id, advice]));

const byPlace = (a: Place, b: Place): number =>
  a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1;

/** A change as a diff of its text, for reading. The patch that applies is a diff of its bytes. */
export function readableDiff({ before, after, patch }: Change): string {
  const isUtf8 = !before.includes(0) && utf8Text(before) !== undefined;
  const plain = isUtf8 ? (/[\x80-\xff]/.test(patch) ? utf8Text(latin1Bytes(patch)) : patch) : undefined;
  return plain ?? (patch && hunks(likelyText(before), likelyText(after)));
}

/** The first place for each hazard, each followed by what holds the child if that is the cause. */
function shownCauses(causes: readonly HazardCause[]): HazardCause[] {
  const firsts = causes.filter(({ hazard }, index) => causes.findIndex((other) => other.hazard === hazard) === index);
  return firsts.flatMap((cause) => [...new Set([cause, ...rootCauses([cause]).slice(0, 1)])]);
}

export function findingOf({ level, kind, name, site, causes, weight }: Decided, places: Places): Finding {
  const [{ hazard = '', message = '' } = {}] = causes;
  const shown = shownCauses(causes).map((cause) => places.cause(cause));
  return {
    ...places.of(site),
    level,
    kind,
    name,
    hazard,
    message,
    advice: ADVICE.get(hazard) ?? '',
    causes: shown,
    functions: kind === 'alias' ? 0 : weight,
  };
}

export function reportOf(run: Run, withDiffs = true): Report {
  const { shown, applied } = run;
  const places = new Places(run);
  const placeOf = (site: Site): Place => places.of(site);
  const written = new Set(applied?.written);
  const changes = run.changes.filter((change) => !applied || written.has(change));
  const conversions = new Map<string, (Converted & Site)[]>();
  for (const [file, outcome] of run.outcomes)
    for (const each of outcome.converted) append(conversions, pageOf(file), { ...each, file });
  const converted = changes.flatMap(({ path }) => conversions.get(path) ?? []);

  const local = [...run.outcomes].flatMap(([file, { held }]) =>
    held.map(({ kind, name, at, hazard, causeAt, message, pin }): Decided => ({
      level: 'held',
      kind,
      name,
      site: { file, at },
      weight: 1,
      causes: [
        {
          ...causeBetween({ file, at }, { file, at: causeAt }, message),
          hazard,
          ...(pin && { site: pin.site, trail: pin.trail }),
        },
      ],
    })),
  );
  const decided = [...run.findings, ...local];
  const findings = decided.map((finding) => findingOf(finding, places));
  const held = (kind: Finding['kind']): number =>
    findings.filter((finding) => finding.level === 'held' && finding.kind === kind).length;
  const count = (...kinds: string[]): number => converted.filter(({ kind }) => kinds.includes(kind)).length;
  const dialects = findings
    .filter(({ hazard }) => hazard === dialectOff.id)
    .map(({ message }) => message.split(' ').at(-1) ?? '');
  const unwritten = (applied?.failures ?? []).map((failure) => ({ ...failure, line: 1, column: 1 }));
  const members = converted.reduce((sum, each) => sum + each.members, 0);
  const [done, left] = [
    members + count('class', 'singleton', 'factory'),
    findings.reduce((sum, { functions }) => sum + functions, 0),
  ];
  const changed = new Set(changes.map(({ path }) => path));
  const changedFiles = new Set([...changed].map(shown));
  const unproven = run.reasons.filter((note) => isUnproven(note) && changed.has(pageOf(note.site.file)));
  return {
    version: 1,
    summary: {
      filesRead: run.filesRead,
      filesChanged: changes.length,
      classesConverted: count('class', 'singleton', 'factory'),
      classesHeld: held('class'),
      classesFollowed: count('class', 'singleton', 'factory') - unproven.length,
      classesUnproven: unproven.length,
      trailEnds: rankTrailEnds(unproven, places),
      membersConverted: members,
      membersHeld: held('member'),
      aliasesConverted: count('alias', 'callback'),
      aliasesHeld: held('alias'),
      hazards: rankHazards(decided),
      dialectsOff: [...new Set(dialects)].sort(),
      isOverBudget: run.isOverBudget,
      functions: { converted: done, held: left, share: done + left > 0 ? done / (done + left) : 1 },
      ...rankCauses(decided, places),
    },
    files: changes.map((change) => ({
      file: shown(change.path),
      written: written.has(change),
      diff: withDiffs ? patchHeader(shown(change.path)) + readableDiff(change) : '',
      converted: (conversions.get(change.path) ?? [])
        .map(({ kind, name, file, at, members: moved }) => ({ ...placeOf({ file, at }), kind, name, members: moved }))
        .sort(byPlace),
    })),
    ...batchReport(run),
    findings: findings.sort(byPlace),
    published: findings
      .filter(({ hazard, file }) => hazard === outsideSubclasses.id && changedFiles.has(file))
      .map(({ file, line, column, name }) => ({ file, line, column, name })),
    skipped: [
      ...run.skipped.map(({ path, reason }) => ({ file: shown(path), reason })),
      ...run.strayLinks.map((link) => ({ file: shown(link), reason: 'link' as const })),
    ],
    notices: run.notices.map(({ path, ...notice }) => ({ file: shown(path), ...notice })).sort(byPlace),
    toolchain: {
      ...run.toolchain,
      limits: run.toolchain.limits.map((limit) => ({ ...limit, file: shown(limit.file) })),
    },
    takenBack: (applied?.rejected ?? []).map(({ group, output }) => ({
      files: group.map(({ path }) => shown(path)).sort(),
      output,
    })),
    errors: [...run.errors, ...unwritten]
      .map(({ path, line, column, message }) => ({ file: shown(path), line, column, message }))
      .sort(byPlace),
  };
}
