import type { Candidate } from '../../patterns/candidate';
import type { MakerTraits } from '../../patterns/model';
import { item } from '../../source/collections';
import type { Analysis, Entry } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import {
  type FunctionValue,
  type Value,
  ancestorsOf,
  descendantsOf,
  holds,
  isFunctionValue,
  isPlaceholder,
} from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';
import type { Making } from '../summary';
import { Uses } from './uses';

/** Whether a call gives a helper the arguments that it takes. */
function fits({ maker, link, dialect, initRange, members }: Candidate, traits: MakerTraits): boolean {
  const { label, parent, membersIndex } = traits;
  const isLabelled = maker?.label !== undefined;
  const isMethod = dialect !== undefined;
  const hasParent = isMethod
    ? parent === 'this' || parent === 'own'
    : (typeof parent === 'number') === (link !== undefined);
  const hasConstructor = initRange ? traits.takesConstructor : traits.otherwise !== undefined;
  const hasLabel = isLabelled ? label !== undefined : !label || label.fallback !== undefined;
  const isInPlace = maker?.membersIndex === (label && !isLabelled ? label.index : membersIndex);
  return (
    hasParent &&
    hasConstructor &&
    hasLabel &&
    isInPlace &&
    !members.some(({ isStatic, key }) => isStatic || key === label?.key)
  );
}

/** One candidate that a helper of the project's own makes. */
export class Made {
  private readonly parents: Value[];

  private constructor(
    private readonly analysis: Analysis,
    private readonly entry: Entry,
    private readonly helper: FunctionValue,
    readonly traits: MakerTraits,
  ) {
    const { link } = entry.candidate;
    this.parents = link ? analysis.valuesAt(entry.file, link.parent).filter(({ kind }) => kind !== 'object') : [];
  }

  /** Nothing, unless all that the helper does is what a class can do too. */
  static of(analysis: Analysis, entry: Entry): Made | undefined {
    const { maker } = entry.candidate;
    if (!maker) return undefined;
    const values = analysis
      .valuesAt(entry.file, maker.cell)
      .filter((value) => !isPlaceholder(value) && value.kind !== 'object');
    const helpers = values.filter(isFunctionValue);
    const [helper] = helpers;
    const traits = helper?.fact.maker;
    if (!helper || !traits || !('link' in traits) || helpers.length < values.length) return undefined;
    const isAgreed = helpers.every(({ fact }) => JSON.stringify(fact.maker) === JSON.stringify(traits));
    const made = new Made(analysis, entry, helper, traits);
    return isAgreed && fits(entry.candidate, traits) && !made.isBorrowed && made.startUp !== 'unlike'
      ? made
      : undefined;
  }

  /** `Other.extend = Base.extend`, where `extend` goes on extending `Base`. */
  private get isBorrowed(): boolean {
    const { analysis } = this;
    const isByHand = (store: Operation): boolean => !analysis.graph.owner(store).maker;
    return this.traits.parent === 'own' && new Uses(analysis, this.parents).stores('extend').some(isByHand);
  }

  /** The constructor in the helper, which stands for every class that it makes and that is no candidate. */
  private isRoot(value: Value): boolean {
    const { otherwise } = this.traits;
    const at = otherwise?.calls === 'method' ? otherwise.tiedAt : undefined;
    return isFunctionValue(value) && value.file === this.helper.file && value.fact.start === at;
  }

  /** Some call of the helper that is no candidate's may give its class this member, by itself or by a parent. */
  private mayRootHave(key: string): boolean {
    const { graph, heap, cells } = this.analysis;
    const { file } = this.helper;
    const helpers = this.analysis
      .surveyOf(file)
      .facts.functions.flatMap((fact, index) => (fact.maker ? [heap.functionAt(file, index)] : []));
    const isBare = (value: Value): boolean =>
      value.kind === 'external'
        ? value.path === 'Object'
        : this.isRoot(value) || (value.kind === 'object' && !holds(value.table, key) && !holds(value.table, ANY));
    return new Uses(this.analysis, helpers)
      .all(Op.Call)
      .filter((call) => !graph.owner(call).maker && !graph.has(call, Flag.Making))
      .some((call) => graph.arguments(call).some((cell) => !cells.valuesIn(cell).every(isBare)));
  }

  /**
   * How a class without a constructor of its own starts up. It is `implied` if its parent does the same, and `forwards`
   * if it needs a constructor that calls the helper's method.
   */
  private get startUp(): 'implied' | 'forwards' | 'unlike' {
    const { analysis, parents, entry } = this;
    const { link, initRange } = entry.candidate;
    const { otherwise } = this.traits;
    if (initRange || !otherwise || otherwise.calls === 'parent') return 'implied';
    const key = otherwise.calls === 'method' ? otherwise.key : undefined;
    const isHandWritten = (child: FunctionValue): boolean =>
      !analysis.entryOf(child)?.candidate.maker && !this.isRoot(child);
    if (this.isTied && descendantsOf(entry.value).some(isHandWritten)) return 'unlike';
    const isIdle = (value: Value): boolean => {
      if (value.kind === 'external') return value.path === 'Object';
      if (key !== undefined && this.isRoot(value)) return !this.mayRootHave(key) && !this.hasOnPrototype(value, key);
      return isFunctionValue(value) && value.fact.isEmpty && !analysis.entryOf(value)?.candidate.maker;
    };
    if ((!link || parents.length > 0) && parents.every(isIdle)) return key === undefined ? 'implied' : 'forwards';
    const isAlike = (value: Value): boolean => {
      const parent = analysis.entryOf(value)?.candidate;
      if (parent?.maker) return !parent.initRange;
      return isFunctionValue(value) && key !== undefined && value.fact.forwardsTo === key;
    };
    return parents.length > 0 && parents.every(isAlike) ? 'implied' : 'unlike';
  }

  private get isTied(): boolean {
    const { otherwise } = this.traits;
    return otherwise?.calls === 'method' && otherwise.tiedAt !== undefined;
  }

  private hasOnPrototype(value: Value, key: string): boolean {
    return isFunctionValue(value) && holds(this.analysis.heap.familyOf(value).prototype.table, key);
  }

  /** The indices of the members that the helper may wrap. */
  get wrapped(): number[] {
    const { wraps } = this.traits;
    const { members, maker } = this.entry.candidate;
    if (!wraps || !maker) return [];
    const ancestors = ancestorsOf(this.entry.value);
    const mayHave = (value: Value, key: string): boolean =>
      value.kind === 'external'
        ? value.path !== 'Object'
        : this.hasOnPrototype(value, key) ||
          (this.isRoot(value)
            ? this.mayRootHave(key)
            : isFunctionValue(value) && this.analysis.entryOf(value) === undefined && !value.fact.isEmpty);
    return members.flatMap(({ key, fn, isLiteral }, index) => {
      const mayMatch = fn === undefined ? !isLiteral : item(maker.texts, index).includes(wraps.word);
      const overrides = (): boolean => key in Object.prototype || ancestors.some((value) => mayHave(value, key));
      return mayMatch && (!wraps.onlyOverrides || overrides()) ? [index] : [];
    });
  }

  /** A class that inherits the helper's `extend` can be extended by it, since the child never calls its parent. */
  get isExtensible(): boolean {
    const { parent, otherwise, takesConstructor } = this.traits;
    return (parent === 'this' || this.untying !== undefined) && otherwise?.calls !== 'parent' && !takesConstructor;
  }

  /** Where `extend` names the class that it was made for. `this` means the same if it is only ever called on that class. */
  private get untying(): Making['untying'] {
    const { analysis, entry, helper } = this;
    const { graph } = analysis;
    const { ownAt } = this.traits;
    if (ownAt === undefined) return undefined;
    const roots = ancestorsOf(entry.value).filter(isFunctionValue);
    const family = new Uses(analysis, [...new Set([...roots, ...roots.flatMap(descendantsOf)])]);
    const isTaken = family.loads('extend').some((load) => !graph.has(load, Flag.Called | Flag.Tested | Flag.Quiet));
    const isMoved = helper.uses.some((use) => graph.is(use, Op.Call) && graph.has(use, Flag.Applied | Flag.Bound));
    return isTaken || isMoved ? undefined : analysis.siteAt(helper.file, ownAt);
  }

  summary(isExposed: boolean): Making {
    const { label, otherwise } = this.traits;
    const text = this.entry.candidate.maker?.label ?? label?.fallback;
    const { startUp } = this;
    return {
      forwardsTo: otherwise?.calls === 'method' && startUp === 'forwards' ? otherwise.key : undefined,
      label: label && text !== undefined ? { key: label.key, text } : undefined,
      needsClassParent: this.isTied && startUp === 'implied',
      untying: isExposed && this.isExtensible ? this.untying : undefined,
    };
  }
}
