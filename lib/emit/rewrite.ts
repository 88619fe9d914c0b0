import type * as t from '@babel/types';
import { aliasNeeded } from '../hazards/alias-needed';
import type { Settings } from '../options';
import { type Alias, Aliases, mayHaveAliases } from '../patterns/aliases';
import { boundCallbacks } from '../patterns/bound-callbacks';
import type { FilePlan } from '../patterns/plan';
import { lastName, startOf, stringValue } from '../source/ast';
import { type Source, SourceError, parseSource, parseTree } from '../source/parse';
import { emitAccessors, legacyAccessors } from './accessors';
import { emitAlias, emitBoundCallback } from './aliases';
import { Draft } from './draft';
import { isCompilerMark } from './edits';
import { type OrphanTerms, namesInUse, removeOrphans } from './orphans';
import type { Outcome } from './outcome';
import { emitStructure } from './structure';

export interface Rewritten extends Outcome {
  text: string;
}

/** The rewrite went wrong, and its result must not be used. */
export class CheckError extends Error {}

/** One change can make the next possible, as `.bind(self)` does by becoming `.bind(this)`. This is far more than it takes. */
const MOST_PASSES = 24;

function parseResult(path: string, text: string): t.File {
  try {
    return parseTree(path, text);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new CheckError(
      `The rewritten code would not parse: ${error.message}, at \`${text.split('\n')[error.line - 1]?.trim().slice(0, 80)}\``,
    );
  }
}

function checkComments(before: readonly t.Comment[], after: readonly t.Comment[]): void {
  const counts = new Map<string, number>();
  const keyOf = ({ value }: t.Comment): string =>
    (value.includes('\n') ? value.replace(/\n[ \t]+/g, '\n') : value).trimEnd();
  for (const comment of after) counts.set(keyOf(comment), (counts.get(keyOf(comment)) ?? 0) + 1);
  for (const comment of before) {
    const left = counts.get(keyOf(comment)) ?? 0;
    if (left === 0 && !isCompilerMark(comment))
      throw new CheckError(`The rewrite would lose the comment on line ${comment.loc?.start.line}`);
    counts.set(keyOf(comment), Math.max(0, left - 1));
  }
}

/** The changes that one file can decide for itself: aliases, bound callbacks, deprecated accessors and orphans. */
class Tidier {
  /** The aliases that the last pass still had to keep. */
  stillHeld: Alias[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly plan: FilePlan,
  ) {}

  aliasesOf(source: Source): { aliases: Aliases; all: Alias[]; bound: ReturnType<typeof boundCallbacks> } {
    const aliases = new Aliases(source, (name) => this.plan.constructed.includes(name));
    const isWanted = this.settings.transforms.includes('self-this') && mayHaveAliases(source);
    return { aliases, all: isWanted ? aliases.all() : [], bound: isWanted ? boundCallbacks(source) : [] };
  }

  accessorsOf(source: Source): ReturnType<typeof legacyAccessors> {
    return this.settings.transforms.includes('accessors') ? legacyAccessors(source) : [];
  }

  pass(source: Source, orphans: OrphanTerms | undefined): Draft {
    const draft = new Draft(source, this.settings);
    const { aliases, all, bound } = this.aliasesOf(source);
    this.stillHeld = all.filter(({ held }) => held);
    for (const callback of bound) emitBoundCallback(draft, callback);
    for (const alias of all) emitAlias(draft, alias, aliases);
    // These two take whole statements away, which could hold what the others edit.
    if (draft.edits.isEmpty) emitAccessors(draft, this.accessorsOf(source));
    if (draft.edits.isEmpty && orphans) removeOrphans(draft, orphans);
    return draft;
  }
}

function reportTidying(tidier: Tidier, original: Source, outcome: Outcome): void {
  const { all, bound } = tidier.aliasesOf(original);
  const stillHeld = tidier.stillHeld.map(({ binding }) => binding.name);
  for (const { binding, value, held } of all) {
    const [name, at] = [binding.name, startOf(binding.declarations[0] ?? value)];
    const isHeld = held && stillHeld.includes(name) && stillHeld.splice(stillHeld.indexOf(name), 1);
    if (!held || !isHeld) outcome.converted.push({ kind: 'alias', name, at, members: 0 });
    else
      outcome.held.push({
        kind: 'alias',
        name,
        at,
        hazard: aliasNeeded.id,
        causeAt: startOf(held.at),
        message: `this code ${held.why}`,
      });
  }
  for (const { call, fn } of bound)
    outcome.converted.push({ kind: 'callback', name: lastName(fn.id) ?? 'callback', at: startOf(call), members: 0 });
  for (const { call, key } of tidier.accessorsOf(original))
    outcome.converted.push({ kind: 'accessor', name: stringValue(key) ?? 'accessor', at: startOf(call), members: 0 });
}

/** A file's new text. It is checked to parse and to have every comment; if it fails, this throws a `CheckError`. */
export function rewrite(original: Source, plan: FilePlan, settings: Settings): Rewritten {
  const { path } = original;
  const outcome: Outcome = { converted: [], held: [] };
  let draft = new Draft(original, settings);
  emitStructure(draft, plan, outcome);
  const spareModules = new Set([...plan.inertImports, ...draft.spareModules]);
  const orphans = draft.mayOrphan
    ? { wasUsed: namesInUse(original), shared: new Set(plan.sharedNames), spareModules }
    : undefined;
  const tidier = new Tidier(settings, plan);
  const needsTidying =
    orphans !== undefined ||
    mayHaveAliases(original) ||
    plan.classes.some(({ closure }) => closure) ||
    /__define[GS]etter__/.test(original.text);

  let { text, comments } = original;
  for (let pass = 0; pass < MOST_PASSES && (pass === 0 || !draft.edits.isEmpty); pass++) {
    let source = original;
    if (!draft.edits.isEmpty) {
      text = draft.edits.finish();
      const tree = parseResult(path, text);
      comments = tree.comments ?? [];
      if (needsTidying) source = parseSource(path, text, tree);
    }
    if (!needsTidying) break;
    draft = tidier.pass(source, orphans);
  }
  checkComments(original.comments, comments);
  if (needsTidying) reportTidying(tidier, original, outcome);
  return { ...outcome, text };
}
