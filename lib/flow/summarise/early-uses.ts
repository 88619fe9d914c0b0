import type { CandidateArrangement, WaitingKey } from '../../patterns/arrangements';
import type { CandidateMember } from '../../patterns/candidate';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Value, ancestorsOf, descendantsOf, isFunctionValue } from '../follow/values';
import { ANY, Flag, INDEX, Op } from '../record/facts';
import type { EarlyUses, Obstacle } from '../summary';
import { type Effects, effectsOfPart } from './effects';
import { Footprint, sharedProperty } from './interference';
import { runningIn } from './running';
import type { Subject } from './subject';
import { isCopiedToPrototype, prototypesOf } from './uses';

type Reason = Pick<Obstacle, 'why' | 'isDoubt'> & { operation?: Operation | undefined };

interface EarlyCode {
  footprint: Footprint;
  handings: Map<Value, Operation>;
}

const sure = (why: string, operation?: Operation): Reason => ({ why, operation, isDoubt: false });
const doubt = (why: string, operation?: Operation): Reason => ({ why, operation, isDoubt: true });

/** What utility libraries call their functions that copy or test an object, and call none of its functions. */
const ONLY_COPIES = /^(assign\w*|extend\w*|defaults\w*|merge|clone\w*|pick|omit|keys|has|is[A-Z]\w*)$/;

/** Weighs each arrangement of one constructor against what its parent does. */
class Judge {
  private readonly analysis: Analysis;
  private readonly value: FunctionValue;
  private readonly line: FunctionValue[];
  private parentsFootprint: Footprint | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly parent: Effects,
  ) {
    this.analysis = subject.analysis;
    this.value = subject.entry.value;
    this.line = [this.value, ...ancestorsOf(this.value).filter(isFunctionValue), ...descendantsOf(this.value)];
  }

  private get footprint(): Footprint {
    return (this.parentsFootprint ??= new Footprint(this.analysis, this.parent));
  }

  private accessorFor(key: string): Reason | undefined {
    const { analysis, line } = this;
    const { graph } = analysis;
    const stores = prototypesOf(analysis, line)
      .stores(key)
      .filter((each) => graph.isAccessor(each));
    const store = stores.find((each) => graph.name(each) === key);
    const isAccessor = (member: CandidateMember): boolean => member.key === key && /^[gs]et$/.test(member.kind);
    if (store !== undefined || line.some((each) => analysis.entryOf(each)?.candidate.members.some(isAccessor)))
      return sure('a prototype has an accessor for it', store);
    return stores.length > 0 ? doubt('a prototype may have an accessor for it', stores[0]) : undefined;
  }

  private isInherited(key: string): boolean {
    const { analysis, line } = this;
    const isNamed = (store: Operation): boolean => analysis.graph.name(store) === key;
    return (
      key in Object.prototype ||
      prototypesOf(analysis, line).stores(key).some(isNamed) ||
      line.some((each) => isCopiedToPrototype(analysis, each, key))
    );
  }

  /** Code that the object was handed or left to may use the key before `effects` are over. */
  private mayUse(effects: Effects, footprint: () => Footprint, key: string, who: string): Reason | undefined {
    if (effects.escape) return doubt(`${who} lets other code at the object`, effects.escape.operation);
    if (effects.kept === undefined) return undefined;
    const { opaque } = footprint();
    const touch = footprint().touches(this.subject.instances.values, key);
    if (touch !== undefined) return doubt(`something that ${who} runs may use this.${key}`, touch);
    return opaque === undefined ? undefined : doubt(`${who} lets other code at the object`, effects.kept);
  }

  /** Why the parent could tell that a key is not set yet. */
  private whyNeeded(key: string, rebinds = false): Reason | undefined {
    const { parent, analysis } = this;
    const read = parent.reads.get(key);
    // Binding a method once more changes nothing.
    const isRebound = rebinds && read !== undefined && analysis.graph.has(read, Flag.Bound);
    if (parent.reads.has(key) && !isRebound) return sure('the parent reads it', read);
    if (parent.defined.has(key)) return sure('the parent defines it', parent.defined.get(key));
    return this.mayUse(parent, () => this.footprint, key, 'the parent');
  }

  private whyItCannotWait({ key, rebinds, isGathered, isReadAbove }: WaitingKey): Reason | undefined {
    const overwrites = this.parent.writes.get(key);
    const needed = this.whyNeeded(key, rebinds);
    if (needed && !needed.isDoubt) return needed;
    // `if (!('key' in this))` tells whether the parent has set it, unless a prototype has one too.
    if (overwrites !== undefined && (isGathered || (!overwrites && this.isInherited(key))))
      return sure(`the parent ${overwrites ? '' : 'sometimes '}overwrites it`);
    if (isGathered && isReadAbove && this.isInherited(key)) return sure('it may read the one on a prototype there');
    return this.accessorFor(key) ?? needed;
  }

  private whyNotOnPrototype({ key, isCalled }: CandidateArrangement['lookups'][number]): Reason | undefined {
    const { analysis, value } = this;
    const { table } = analysis.heap.familyOf(value).self;
    const methods = analysis.variables.valuesIn(table.properties.get(key) ?? 0);
    const { graph } = analysis;
    // `super.size()` hands the object on without naming it.
    const handsOn = ({ file, fact }: FunctionValue): boolean =>
      graph
        .operationsOf(file, fact)
        .some(
          (each) =>
            graph.is(each, Op.Call) && graph.receiver(each) === graph.variableIn(file, fact.self) && fact.self !== 0,
        );
    const isPlain = (each: Value): boolean => isFunctionValue(each) && each.fact.thisAt === undefined && !handsOn(each);
    if (isCalled && (methods.length === 0 || !methods.every(isPlain))) return sure('that method needs the object');
    if (!this.isInherited(key)) return sure('only the object itself can have that value');
    return this.accessorFor(key);
  }

  /** Keys that were the object's first come to follow the parent's. */
  private whyOrderShows(keys: readonly string[], isShuffled: boolean): Reason | undefined {
    const { analysis, parent } = this;
    const parents = [...parent.writes.keys(), ...parent.builtInKeys];
    const isFirst = keys.length === 1 && parents.every((key) => key === keys[0]);
    if (keys.length === 0 || (!isShuffled && (parents.length === 0 || isFirst))) return undefined;
    const shown = this.subject.instances
      .notes('listed', 'walked', 'serialised', 'printed')
      .find(({ operation }) => analysis.graph.showsOrder(operation));
    return shown && doubt('the parent would put its own keys first, and their order shows', shown.operation);
  }

  /** Why the parent, or the code that stays above it, could tell what sunk statements do to the object. */
  private whyKeysClash(sunk: Effects, footprint: Footprint, { waiting, lookups }: CandidateArrangement): Reason[] {
    const { parent } = this;
    const above = [...waiting.filter(({ isReadAbove }) => isReadAbove), ...lookups].map(({ key }) => key);
    const parents = [...parent.writes.keys(), ...parent.builtInKeys];
    const named = (key: string, reason: Reason | undefined): Reason[] =>
      reason ? [{ ...reason, why: `this code sets this.${key}, and ${reason.why}` }] : [];
    return [
      ...[...sunk.writes.keys()].flatMap((key) => {
        if (above.includes(key)) return named(key, sure('code above the call reads it'));
        return named(key, parents.includes(key) ? sure('the parent overwrites it') : this.whyNeeded(key));
      }),
      ...[...sunk.reads].flatMap(([key, read]) =>
        parents.includes(key) ? [sure(`this code reads this.${key}, which the parent sets`, read)] : [],
      ),
      ...(parent.escape ? [doubt('the parent lets other code at the object', parent.escape.operation)] : []),
      ...[...parents, ...above, ...parent.reads.keys()].flatMap(
        (key) => this.mayUse(sunk, () => footprint, key, 'this code') ?? [],
      ),
      ...(sunk.listens !== undefined && parent.listens !== undefined
        ? [sure('the parent adds listeners too', parent.listens)]
        : []),
    ];
  }

  /** A parent from outside the project may read all that its arguments hold, and `apply` reads its list. */
  private argumentsRead(passed: CandidateArrangement['passed']): Footprint['reads'] {
    const { analysis, value } = this;
    const { graph } = analysis;
    const isForeign = ancestorsOf(value).some(({ kind }) => kind === 'external');
    const readBy = (operation: Operation): number[] => {
      if (graph.is(operation, Op.Load)) return graph.name(operation) === ANY ? [graph.a(operation)] : [];
      return isForeign && graph.is(operation, Op.Call) && graph.has(operation, Flag.Applied)
        ? graph.arguments(operation)
        : [];
    };
    return passed
      .flatMap((range) => runningIn(analysis).operationsIn(value.file, range))
      .flatMap((operation) => readBy(operation).map((variable) => ({ operation, variable, key: ANY })));
  }

  /** Why the order of the sunk statements and of what they pass could show on other objects. */
  private whyEffectsClash(sunk: Footprint, { passed, hasEffects }: CandidateArrangement): Reason | undefined {
    const { analysis, value } = this;
    const other = new Footprint(analysis, effectsOfPart(analysis, value, passed));
    other.reads.push(...this.argumentsRead(passed));
    const shared = sharedProperty(analysis, sunk, other);
    if (shared && shared.key !== ANY && shared.key !== INDEX)
      return sure(`both this code and what it would pass use \`${shared.key}\``, shared.operation);
    const sides = [
      { footprint: sunk, isOwnEffect: hasEffects.sunk },
      { footprint: other, isOwnEffect: hasEffects.passed },
    ].map(({ footprint: { reads, writes, acts, functions }, isOwnEffect }) => {
      // A function with effects throws, or assigns a variable that others in its file may read.
      const loud = [...[...functions].filter(({ fact }) => fact.hasEffects), ...(isOwnEffect ? [value] : [])];
      const changes = acts !== undefined || writes.length > 0 || loud.length > 0;
      return { acts, loud, changes, looks: reads.length > 0, files: [value, ...functions].map(({ file }) => file) };
    });
    const [disturber] = sides.filter(({ acts, loud }, index) => {
      const { changes, looks, files } = sides[1 - index] as (typeof sides)[number];
      if (acts !== undefined && (changes || looks)) return true;
      return loud.some(({ file }) => changes || files.includes(file));
    });
    const place = shared?.operation ?? disturber?.acts;
    return (shared ?? disturber) && doubt('both this code and what it would pass have other effects', place);
  }

  /** `series([step])` and `result({ url: step }, 'url')`: all that a call gives to a package, and all that this holds. */
  private handedToPackage(call: Operation): Set<Value> | undefined {
    const { graph, variables } = this.analysis;
    const isPackages = (callee: Value): boolean =>
      callee.kind === 'external' && callee.origin !== 'platform' && callee.origin !== 'global';
    if (!graph.is(call, Op.Call) || ONLY_COPIES.test(graph.name(call)) || !variables.some(graph.a(call), isPackages))
      return undefined;
    const held = new Set(graph.arguments(call).flatMap((variable) => variables.valuesIn(variable)));
    for (const { kind, table } of held)
      if (kind === 'object')
        for (const variable of table.properties.values())
          for (const each of variables.valuesIn(variable)) held.add(each);
    return held;
  }

  /** What runs before the parent has returned, and the first call there that hands each value to a package. */
  private earlyCodeOf({ early }: CandidateArrangement): EarlyCode {
    const { analysis, value, parent } = this;
    const running = runningIn(analysis);
    const others = [...parent.others, ...early.flatMap((range) => running.operationsIn(value.file, range))];
    const footprint = new Footprint(analysis, { ...parent, others });
    const handings = new Map<Value, Operation>();
    for (const call of [...others, ...[...footprint.functions].flatMap((each) => running.operationsOf(each))])
      for (const held of this.handedToPackage(call) ?? []) if (!handings.has(held)) handings.set(held, call);
    return { footprint, handings };
  }

  /** Why a function that mentions the object may run while there is none. */
  private whyItRunsEarly(index: number, { footprint: { functions, opaque }, handings }: EarlyCode): Reason | undefined {
    const { analysis, value, parent } = this;
    const fn = analysis.heap.functionAt(value.file, index);
    if (functions.has(fn)) return sure('it may be called before the parent has returned');
    const handing = handings.get(fn);
    if (handing !== undefined) return doubt('it goes to code that may call it at once', handing);
    const hasEscaped = fn.escape !== undefined && (opaque !== undefined || parent.escape !== undefined);
    return hasEscaped ? doubt('it goes to code that may call it at once', opaque) : undefined;
  }

  obstaclesTo(arrangement: CandidateArrangement): Obstacle[] {
    const { analysis, value } = this;
    const { waiting, lookups, deferred, sunk: ranges } = arrangement;
    const found: Obstacle[] = [];
    const add = (at: number, what: string, reason: Reason | undefined): void => {
      const { why = '', isDoubt = false, operation } = reason ?? {};
      const site = operation === undefined ? undefined : analysis.siteOf(operation);
      // One doubt is told once, however many keys it concerns.
      if (!reason || (isDoubt && found.some((each) => each.isDoubt && each.site?.at === site?.at))) return;
      found.push({ at, what, why, isDoubt, site });
    };
    for (const each of waiting) add(each.at, `sets this.${each.key}`, this.whyItCannotWait(each));
    for (const each of lookups) add(each.at, `uses \`this.${each.key}\``, this.whyNotOnPrototype(each));
    let early: EarlyCode | undefined;
    for (const { at, fn } of deferred)
      add(at, 'makes a function that uses `this`', this.whyItRunsEarly(fn, (early ??= this.earlyCodeOf(arrangement))));
    const keys = waiting.map(({ key }) => key);
    const isShuffled = new Set(waiting.map(({ isGathered }) => isGathered)).size > 1;
    if (ranges.length > 0) {
      const sunk = effectsOfPart(analysis, value, ranges);
      const footprint = new Footprint(analysis, sunk);
      const reasons = [
        ...this.whyKeysClash(sunk, footprint, arrangement),
        this.whyEffectsClash(footprint, arrangement),
      ];
      for (const reason of reasons) add(arrangement.at, 'uses `this`', reason);
      keys.push(...sunk.writes.keys());
    }
    add(arrangement.at, `sets this.${keys[0]}`, this.whyOrderShows(keys, isShuffled));
    return found;
  }
}

export const NO_EARLY_USES: EarlyUses = { arrangement: 0, obstacles: [], overwritten: [], defaults: [] };

/** Picks the first arrangement that nothing could tell from the old order, or else the one with the least against it. */
export function earlyUsesOf(subject: Subject, parent: () => Effects): EarlyUses {
  const arrangements = subject.candidate.parentCall?.arrangements ?? [];
  if (arrangements.length === 0) return NO_EARLY_USES;
  const judge = new Judge(subject, parent());
  const judged = arrangements.map((each, arrangement) => {
    const obstacles = judge.obstaclesTo(each);
    const certain = obstacles.filter(({ isDoubt }) => !isDoubt);
    const keysSet = (always: boolean): string[] =>
      each.waiting.map(({ key }) => key).filter((key) => parent().writes.get(key) === always);
    // Among doubtful arrangements, the one that moves the fewest statements risks the least.
    const rank = certain.length > 0 ? Infinity : obstacles.length > 0 ? 1 + each.sunk.length : 0;
    const told = certain.length > 0 ? certain : obstacles;
    return { rank, uses: { arrangement, obstacles: told, overwritten: keysSet(true), defaults: keysSet(false) } };
  });
  return judged.reduce((best, each) => (each.rank < best.rank ? each : best)).uses;
}
