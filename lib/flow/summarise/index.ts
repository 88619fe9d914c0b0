import type { CandidateMember } from '../../patterns/candidate';
import { SUGAR } from '../../patterns/systems/statements';
import type { Range } from '../../source/ast';
import { append, item, remember } from '../../source/collections';
import { NONE, evidenceOf, isNone, isSeen } from '../evidence';
import type { Analysis, Entry } from '../follow/analysis';
import { type FunctionValue, type Value, isFunctionValue } from '../follow/values';
import { Op } from '../record/facts';
import type { BodySummary, FileSummary, ProjectSummary, Relative, Summary } from '../summary';
import { Calls } from './calls';
import { primitiveResult } from './results';
import { dialectOf, libraryUses } from './class-libraries';
import { compiled } from './compiled';
import {
  constructorReads,
  contestedFields,
  mentions,
  mostArguments,
  nameReads,
  prototypeReplacements,
  reassignments,
  usesBeforeLoad,
} from './constructor-uses';
import { Parentage, supersOfDerived } from './lineage';
import { distantGuard } from './distant-guards';
import { EarlyCode } from './early-code';
import { isAssignableGlobal, isNameTaken } from './globals';
import { movableInterludes } from './interludes';
import { firstExtension, isOrderUnseen, isWalkDoubtful, isWalkInspected, listings, takesMethods } from './listings';
import { LoadOrder } from './load-order';
import { Members, quotations } from './members';
import { augmentations, parentOutOfReach, plainObjectUses } from './module-objects';
import { pinOf } from './pins';
import { Privacy } from './privacy';
import { isChosen, isGenuine, mustStayVar } from './selection';
import { inheritedStatics } from './statics';
import { straysIn } from './strays';
import { StrictMode } from './strict-mode';
import { Subject } from './subject';
import { TestDoubles } from './test-doubles';
import { trailEnds } from './trail-ends';
import { Uses } from './uses';
import type { Witness } from './witness';

class Summariser {
  private readonly subjects: Subject[];
  private readonly parentages = new Map<Entry, Parentage>();
  private readonly testDoubles: TestDoubles;
  private readonly strictMode: StrictMode;
  private readonly earlyCode: EarlyCode;
  private readonly globals: Uses;
  private readonly factories = new Map<Value | undefined, Entry[]>();

  constructor(
    private readonly analysis: Analysis,
    private readonly loadOrder: LoadOrder,
  ) {
    this.subjects = analysis.entries.map((entry) => new Subject(analysis, entry));
    this.testDoubles = new TestDoubles(analysis);
    this.strictMode = new StrictMode(analysis);
    this.earlyCode = new EarlyCode(analysis);
    this.globals = new Uses(analysis, [analysis.heap.externals.global]);
    for (const { entry, candidate } of this.subjects) {
      const [object] = candidate.form === 'factory' ? item(this.subjects, entry.id).instances.values : [];
      if (object) append(this.factories, object, entry);
    }
  }

  private readonly parentageOf = (entry: Entry | undefined): Parentage | undefined => {
    const link = entry?.candidate.form === 'factory' ? undefined : entry?.candidate.link;
    return entry && link && remember(this.parentages, entry, () => new Parentage(item(this.subjects, entry.id), link));
  };

  relative(entry: Entry): Relative {
    const { analysis } = this;
    const { id, index, file, candidate } = entry;
    const { form, link, parentCall } = candidate;
    const parentage = this.parentageOf(entry);
    const idsAt = (variable: number): number[] =>
      analysis
        .valuesAt(file, variable)
        .filter(isFunctionValue)
        .flatMap((value) => analysis.entryOf(value)?.id ?? []);
    const subject = item(this.subjects, id);
    const parents = link ? idsAt(link.parent) : [];
    const { made } = subject;
    const isCalling =
      (parentCall !== undefined && !parentCall.constructs) ||
      candidate.system?.statements?.finish !== undefined ||
      (made
        ? made.needsCallableParent(parents.every((each) => item(this.subjects, each).isExposed))
        : link?.via === 'dialect' || parentage?.traits?.statics === 'copied');
    const strayCallees = parentCall && parentage?.callsParent === false ? idsAt(parentCall.home ?? 0) : undefined;
    return {
      id,
      file: analysis.pathOf(file),
      index,
      candidate,
      parents,
      needsCallableParent: form !== 'factory' && isCalling,
      keepsCalling: made?.keepsCalling ? parents : strayCallees,
    };
  }

  /** The factories that build on one object. */
  private factoriesOf({ entry, instances }: Subject): Entry[] {
    if (entry.candidate.form !== 'factory') return [entry];
    return this.factories.get(instances.values[0]) ?? [entry];
  }

  private strictness(owner: FunctionValue, range: Range | undefined, witness: Witness): Omit<BodySummary, 'supers'> {
    if (!range) return { calledWithoutThis: NONE, silentWrite: NONE, callerRead: NONE };
    return {
      calledWithoutThis: evidenceOf(this.strictMode.callsWithoutThis(owner, range, witness), NONE),
      silentWrite: evidenceOf(this.strictMode.silentWrites(owner.file, range, witness), NONE),
      callerRead: evidenceOf(this.strictMode.callerReads(owner.file, range, witness), NONE),
    };
  }

  summary(relative: Relative): Summary | undefined {
    const { analysis } = this;
    const subject = item(this.subjects, relative.id);
    const { entry, candidate, own, witness } = subject;
    if (!isChosen(candidate, analysis.settings) || !isGenuine(subject)) return undefined;
    const { file, value } = entry;
    const parentage = this.parentageOf(entry);
    const [calls, members] = [new Calls(subject), new Members(subject)];
    const { sharesGlobals } = analysis.surveyOf(file);
    const isGlobal = sharesGlobals && (candidate.form !== 'library' || candidate.isTopLevel);
    const inWrapper = this.strictness(value, candidate.wrapperRange, witness);
    const mayBeReadEarly = ({ key, at }: CandidateMember): boolean =>
      candidate.earlyCalls.some((range) => range.start < at && this.earlyCode.mayRead(subject.entry.file, range, key));
    const [methodsListed, instancesWalked] = [listings(subject, 'methods'), listings(subject, 'instances')];
    const lineage = parentage?.lineage();
    const loading = this.loadOrder.summary(subject);
    return {
      dialect: dialectOf(subject),
      making: subject.made?.summary(subject.isExposed, own),
      lineage,
      prototypeTakers: this.earlyCode.prototypeTakers(entry),
      escaped: witness.escape(own),
      published: evidenceOf(witness.notes(new Uses(analysis, [value]).notes('published').slice(0, 1)), NONE),
      instancePublished: evidenceOf(
        witness.notes(new Uses(analysis, value.family ? [value.family.instance] : []).notes('published').slice(0, 1)),
        NONE,
      ),
      trailEnds: trailEnds(subject, lineage),
      distantGuard: distantGuard(subject),
      testDoubles: this.testDoubles.of(subject),
      primitiveResult:
        lineage?.extends && subject.becomesClass
          ? primitiveResult(analysis, value, candidate.parentCall?.at)
          : undefined,
      calls: calls.bare(),
      applied: calls.applied(),
      handedOver: calls.handedOver(),
      quoted: witness.answer(own, subject.becomesClass ? quotations(analysis, value, witness) : []),
      parsed: evidenceOf(witness.notes(own.notes('parsed')), witness.escape(own)),
      lengthRead: witness.answer(own, witness.uses(own, own.loads('length').slice(0, 1))),
      nameRead: nameReads(subject),
      mostArguments: mostArguments(subject),
      contestedFields: contestedFields(subject, parentage),
      methodsListed,
      instancesWalked,
      extendedAt: isSeen(methodsListed, instancesWalked) ? firstExtension(subject) : undefined,
      isWalkDoubtful: isSeen(instancesWalked) && !isSeen(methodsListed) && isWalkDoubtful(subject),
      isOrderUnseen: isSeen(instancesWalked) && !isSeen(methodsListed) && isOrderUnseen(subject),
      isWalkInspected:
        (isSeen(instancesWalked) && isWalkInspected(subject)) || (isSeen(methodsListed) && takesMethods(subject)),
      staticsListed: listings(subject, 'statics'),
      prototypeReplaced: prototypeReplacements(subject),
      reassigned: reassignments(subject, this.globals),
      usedBeforeLoad: usesBeforeLoad(subject),
      mentioned: mentions(subject),
      compiled: compiled(subject),
      inheritedStatic: parentage ? inheritedStatics(subject, parentage) : NONE,
      constructorRead: constructorReads(subject, parentage),
      libraryFeature: libraryUses(subject, members, parentage),
      seenAsPlain: plainObjectUses(subject),
      augmented: augmentations(subject),
      parentOutOfReach: parentOutOfReach(subject),
      undeclared: candidate.localCauses.flatMap(({ kind, what }) =>
        kind === 'undeclared' && !isAssignableGlobal(analysis, file, what) ? [what] : [],
      ),
      body: {
        supers: parentage?.supers(candidate.superUses, false) ?? [],
        ...this.strictness(value, candidate.form === 'class' ? undefined : candidate.initRange, witness),
      },
      members: candidate.members.map((member) => ({
        supers: parentage?.supers(member.superUses, member.isStatic) ?? supersOfDerived(subject, member.superUses),
        identity: members.identity(member),
        quoted: members.quoted(member),
        rival: members.rival(member),
        overrides: member.earlierUse !== undefined && members.overrides(member) && mayBeReadEarly(member),
        meetsAccessor: members.meetsAccessor(member),
        lock: members.lock(member),
        isCopiedFaithfully: members.isCopiedFaithfully(member),
        ...this.strictness(
          value,
          member.fn === undefined && !member.helped ? undefined : member.range,
          members.witnessFor(member),
        ),
      })),
      privacy: new Privacy(subject, this.parentageOf).summary(this.factoriesOf(subject)),
      isWrapperStrictSafe:
        candidate.wrapperRange !== undefined &&
        isNone(inWrapper.calledWithoutThis, inWrapper.silentWrite, inWrapper.callerRead),
      movableInterludes: movableInterludes(analysis, entry, loading.inCycle),
      staysVar: mustStayVar(subject, this.globals),
      classNames: candidate.classNames.filter((name) => !isNameTaken(analysis, this.globals, name, isGlobal)),
      isGlobal,
      ...loading,
      ...relative,
    };
  }

  file(file: number, isTarget: boolean, summaries: ReadonlyMap<number, Summary>): FileSummary {
    const { analysis } = this;
    const { graph, heap, solver } = analysis;
    const { facts, topLevelNames, hasLocalWork, methodSugar, allowances, lines, candidates } = analysis.surveyOf(file);
    const isInert = (target: number): boolean =>
      analysis.surveyOf(target).isInert && item(solver.imports, target).length === 0;
    const mayGetArrows = isTarget && (hasLocalWork || candidates.some(({ closure }) => closure));
    return {
      path: analysis.pathOf(file),
      hasLocalWork,
      described: analysis.surveyOf(file).described,
      hasMethodSugar: methodSugar !== undefined,
      allowances,
      lines,
      pins: mayGetArrows
        ? facts.functions.flatMap(
            (fact, index) => (fact.mayBeArrow && pinOf(analysis, heap.functionAt(file, index))) || [],
          )
        : [],
      strays: isTarget && analysis.settings.transforms.includes('classes') ? straysIn(analysis, file, summaries) : [],
      sharedNames: topLevelNames.filter((name) => analysis.isShared(file, name)),
      inertImports: item(solver.imports, file)
        .filter((found) => isInert(found.file))
        .map(({ operation }) => graph.name(operation)),
    };
  }
}

/** Answers every question about the candidates in the files that may change. No syntax tree and no variable is in the result. */
export function summarise(
  analysis: Analysis,
  targets: ReadonlySet<string>,
  scriptLists: () => string[][],
  onProgress?: (done: number, total: number) => void,
): ProjectSummary {
  const { graph, settings, entries, project } = analysis;
  const summariser = new Summariser(analysis, new LoadOrder(analysis, scriptLists));
  const relatives = entries.map((entry) => summariser.relative(entry));
  const summaries = new Map<number, Summary>();
  for (const relative of relatives) {
    const summary = targets.has(relative.file) ? summariser.summary(relative) : undefined;
    if (summary) summaries.set(summary.id, summary);
    onProgress?.(relative.id + 1, relatives.length);
  }
  const usesSugar = graph.named(SUGAR.name).some((operation) => graph.is(operation, Op.Load));
  return {
    relatives,
    summaries,
    files: project.files.map(({ path }, file) => summariser.file(file, targets.has(path), summaries)),
    needsMethodSugar: !settings.dialects.includes(SUGAR.dialect) || usesSugar,
  };
}
