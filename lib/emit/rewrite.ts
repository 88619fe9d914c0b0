import { aliasNeeded } from '../hazards/alias-needed';
import type { Settings } from '../options';
import { type Alias, Aliases, mayHaveAliases } from '../patterns/aliases';
import { boundCallbacks } from '../patterns/bound-callbacks';
import type { FilePlan, Pin } from '../patterns/plan';
import { recognise } from '../patterns/recognise';
import { type Node, isFunction, lastName, startOf, stringValue } from '../source/ast';
import { bodyOf, enclosingBody } from '../source/bindings';
import { item, remember } from '../source/collections';
import { type Source, parseSource } from '../source/parse';
import { emitAccessors, legacyAccessors } from './accessors';
import { emitAlias, emitBoundCallback } from './aliases';
import { checkComments, checkStatements, checkVariables, parseResult } from './check';
import { Draft } from './draft';
import { type OrderTerms, declareAhead, raiseDeclarations } from './order';
import { type OrphanTerms, namesInUse, removeOrphans } from './orphans';
import type { Outcome } from './outcome';
import { emitStructure } from './structure';

export interface Rewritten extends Outcome {
  text: string;
}

/** One change can make the next possible, as `.bind(self)` does by becoming `.bind(this)`. This is far more than it takes. */
const MOST_PASSES = 24;

interface FoundAliases {
  aliases: Aliases;
  all: Alias[];
  bound: ReturnType<typeof boundCallbacks>;
}

/** The changes that one file can decide for itself: aliases, bound callbacks, deprecated accessors, orphans and order. */
class Tidier {
  /** The aliases that the last pass still had to keep. */
  stillHeld: Alias[] = [];
  private readonly found = new WeakMap<Source, FoundAliases>();

  constructor(
    private readonly settings: Settings,
    private readonly overtaken: Set<string>,
    private readonly terms: OrderTerms,
  ) {}

  aliasesOf(source: Source): FoundAliases {
    return remember(this.found, source, () => this.findAliases(source));
  }

  private findAliases(source: Source): FoundAliases {
    const aliases = new Aliases(source, this.settings.declaresFirst);
    const isWanted = this.settings.transforms.includes('self-this') && mayHaveAliases(source);
    return { aliases, all: isWanted ? aliases.all() : [], bound: isWanted ? boundCallbacks(source) : [] };
  }

  accessorsOf(source: Source): ReturnType<typeof legacyAccessors> {
    return this.settings.transforms.includes('accessors') ? legacyAccessors(source) : [];
  }

  /**
   * A method that only moves into its class can lose its aliases on the way. For most files that leaves nothing to a
   * later pass, and so spares parsing them once more.
   */
  inMethods(draft: Draft, methods: ReadonlySet<Node | undefined>): void {
    const { aliases, all } = this.aliasesOf(draft.source);
    const isInIdleMethod = ({ value, held }: Alias): boolean => {
      const { node } = enclosingBody(value);
      return !held && methods.has(node) && isFunction(node) && !draft.edits.touches(node.body);
    };
    for (const alias of all.filter(isInIdleMethod)) emitAlias(draft, alias, aliases);
  }

  pass(source: Source, orphans: OrphanTerms | undefined): Draft {
    const draft = new Draft(source, this.settings);
    const { aliases, all, bound } = this.aliasesOf(source);
    this.stillHeld = all.filter(({ held }) => held);
    for (const callback of bound) emitBoundCallback(draft, callback);
    for (const alias of all) emitAlias(draft, alias, aliases);
    // These three take whole statements away, which could hold what the others edit.
    if (draft.edits.isEmpty) emitAccessors(draft, this.accessorsOf(source));
    if (draft.edits.isEmpty && orphans) removeOrphans(draft, orphans);
    if (draft.edits.isEmpty && this.overtaken.size > 0) raiseDeclarations(draft, this.overtaken, this.terms);
    if (draft.edits.isEmpty && this.settings.declaresFirst) declareAhead(draft, this.overtaken);
    for (const name of draft.overtaken) this.overtaken.add(name);
    return draft;
  }
}

function reportTidying(tidier: Tidier, original: Source, pins: readonly Pin[], outcome: Outcome): void {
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
        message: `${isFunction(held.at) && held.why === bodyOf(held.at).pinned ? `a function that uses \`${name}\`` : 'this code'} ${held.why}`,
        pin: pins.find((pin) => pin.at === startOf(held.at) && pin.why === held.why),
      });
  }
  for (const { call, fn } of bound)
    outcome.converted.push({ kind: 'callback', name: lastName(fn.id) ?? 'callback', at: startOf(call), members: 0 });
  for (const { call, key } of tidier.accessorsOf(original))
    outcome.converted.push({ kind: 'accessor', name: stringValue(key) ?? 'accessor', at: startOf(call), members: 0 });
}

function withPins(source: Source, keywords: readonly number[]): Source {
  const pins = new Set(keywords);
  for (const body of pins.size > 0 ? source.bodies.slice(1) : []) {
    const { node } = body;
    const isPlain = node.type === 'FunctionExpression' || node.type === 'FunctionDeclaration';
    if (isPlain && pins.has(source.text.indexOf('function', startOf(node)))) body.pinned = 'is pinned';
  }
  return source;
}

/**
 * A file's new text. It is checked to parse, to have every comment and declaration, and to join no statements. If it
 * fails, this throws a `CheckError`.
 */
export function rewrite(original: Source, plan: FilePlan, given: Settings): Rewritten {
  const settings = { ...given, described: plan.described };
  const { path } = original;
  const outcome: Outcome = { converted: [], held: [] };
  // The models are read first, as the survey read them, without what the project has learnt since.
  const models = plan.classes.length > 0 ? recognise(original, settings) : [];
  const reasons = new Map(plan.pins.map(({ at, why }) => [at, why]));
  if (reasons.size > 0) for (const body of original.bodies.slice(1)) body.pinned = reasons.get(startOf(body.node));
  let draft = new Draft(original, settings);
  emitStructure(draft, plan, outcome);
  const spareModules = new Set([...plan.inertImports, ...draft.spareModules]);
  const orphans = draft.mayOrphan
    ? { wasUsed: namesInUse(original), shared: new Set(plan.sharedNames), spareModules }
    : undefined;
  const tidier = new Tidier(settings, draft.overtaken, {
    isInCycle: plan.classes.some(({ inCycle }) => inCycle),
    movable: draft.movable,
  });
  const methods = plan.classes.flatMap(({ index }) => item(models, index).members.map(({ fn }) => fn));
  tidier.inMethods(draft, new Set(methods));
  const needsTidying =
    orphans !== undefined ||
    draft.overtaken.size > 0 ||
    mayHaveAliases(original) ||
    plan.classes.some(({ closure }) => closure) ||
    /__define[GS]etter__/.test(original.text);

  const { reworded } = draft;
  let { text, comments } = original;
  for (let pass = 0; pass < MOST_PASSES && (pass === 0 || !draft.edits.isEmpty); pass++) {
    let source = original;
    if (!draft.edits.isEmpty) {
      const { pins, text: next } = draft.edits.finish();
      text = next;
      const tree = parseResult(path, text);
      checkStatements(draft.source, { text, program: tree.program });
      comments = tree.comments ?? [];
      source = withPins(parseSource(path, text, tree), pins);
      checkVariables(original, source);
    }
    if (!needsTidying) break;
    draft = tidier.pass(source, orphans);
  }
  checkComments(original.comments, comments, reworded);
  if (needsTidying) reportTidying(tidier, original, plan.pins, outcome);
  return { ...outcome, text };
}
