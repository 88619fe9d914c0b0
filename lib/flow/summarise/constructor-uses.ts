import { isStandard } from '../../libraries';
import type { Variable } from '../../patterns/candidate';
import { isAnonymousExport } from '../../patterns/naming';
import { type Evidence, LOOKS_EARLY, NONE, evidenceOf } from '../evidence';
import type { Operation } from '../follow/graph';
import {
  type FunctionValue,
  type Value,
  ancestorsOf,
  descendantsOf,
  isFunctionValue,
  isPlaceholder,
} from '../follow/values';
import { ANY, Flag, Op } from '../record/facts';
import { heritageOf } from './effects';
import type { Parentage } from './lineage';
import type { Subject } from './subject';
import { Uses, prototypesOf } from './uses';

export function prototypeReplacements({ analysis, entry, candidate, own, witness, halfLoaded }: Subject): Evidence {
  const isOther = (operation: Operation): boolean => analysis.definerOf(operation)?.candidate.name !== candidate.name;
  const stores = own.stores('prototype').filter((store) => analysis.graph.name(store) !== ANY && isOther(store));
  // `Child.__proto__ = other` changes what `super(…)` runs. Setting it to the parent does what `extends` does.
  const parents = candidate.link ? analysis.valuesAt(entry.file, candidate.link.parent) : undefined;
  const movesSuper = (bases: Variable): boolean =>
    parents !== undefined &&
    analysis.variables.some(
      bases,
      (base) =>
        !isPlaceholder(base) && !parents.includes(base) && !entry.value.family?.parents.includes(base as FunctionValue),
    );
  const relinks = own
    .notes('relinked')
    .filter(({ operation, source }) => isOther(operation) && (!source || movesSuper(source)));
  const early = own.stores('prototype').flatMap((store) => (isOther(store) ? [] : (halfLoaded.useBefore(store) ?? [])));
  return witness.answer(own, [
    ...witness.uses(own, stores),
    ...witness.notes(relinks),
    ...witness.uses(own, early, LOOKS_EARLY),
  ]);
}

export function reassignments({ analysis, entry, candidate, becomesClass, witness }: Subject, globals: Uses): Evidence {
  const rivals = analysis
    .valuesAt(entry.file, candidate.fallback ?? 0)
    .filter((value) => value !== entry.value && !isPlaceholder(value));
  const [rival] = rivals.filter(
    (value) => value.kind !== 'external' || isStandard(value.path) || value.origin === 'package',
  );
  if (rival)
    return evidenceOf(
      [witness.at(rival.kind === 'function' ? analysis.siteAt(rival.file, rival.fact.start) : witness.definition)],
      NONE,
    );
  const name = candidate.topLevelName;
  if (name === undefined || !becomesClass || !analysis.isShared(entry.file, name)) return NONE;
  const isElsewhere = (store: Operation): boolean =>
    analysis.graph.file(store) !== entry.file && analysis.graph.has(store, Flag.Free);
  return evidenceOf(
    globals
      .stores(name)
      .filter(isElsewhere)
      .map((store) => witness.at(analysis.siteOf(store))),
    NONE,
  );
}

export function usesBeforeLoad({ analysis, entry, candidate, witness, own }: Subject): Evidence {
  const operation = candidate.form === 'class' ? undefined : analysis.loading.usedTooSoon.get(entry.value);
  return evidenceOf(operation === undefined ? [] : [witness.use(own, operation)], NONE);
}

/** The files that are not read as code, and that name the class or its file. Bindings in markup construct nothing. */
export function mentions({ analysis, entry, candidate, witness, becomesClass, own }: Subject): Evidence {
  // AngularJS before 1.3 finds a controller that is not registered among the globals, and applies it.
  const isGlobalController = becomesClass && analysis.surveyOf(entry.file).sharesGlobals && !own.has('parsed');
  const stem = /([^/.]+)(\/index)?\.\w+$/.exec(analysis.pathOf(entry.file))?.[1] ?? '';
  const names = [...(isAnonymousExport(candidate) ? [] : [candidate.name]), `/${stem}`];
  const found = [...new Set(names.flatMap((word) => analysis.mentionsOf(word)))].flatMap(({ path, kind, words }) => {
    const isHarmless = {
      broken: false,
      unreadable: false,
      names: true,
      language: !becomesClass,
      markup: !candidate.guard,
      controller: !isGlobalController,
    }[kind];
    const at = isHarmless ? undefined : names.map((name) => words.get(name)).find((each) => each !== undefined);
    return at === undefined ? [] : [witness.at({ file: path, at }, kind)];
  });
  return evidenceOf(found, NONE);
}

const isBuiltIn = (value: Value): boolean => value.kind === 'external' && isStandard(value.path);

/** Where `constructor` is looked at, if the prototype has none of its own. */
export function constructorReads(subject: Subject, parentage: Parentage | undefined): Evidence {
  const { analysis, candidate, instances, prototype, witness } = subject;
  if (candidate.isDelegate || (candidate.system?.helper && candidate.initRange)) return NONE;
  const hasEscaped =
    candidate.replacesPrototype ||
    (candidate.form === 'library' && candidate.system?.constructorKey === 'missing') ||
    (parentage?.traits?.replaces === true && !parentage.traits.restores);
  const isSet =
    candidate.restoresConstructor || candidate.members.some(({ key, isStatic }) => key === 'constructor' && !isStatic);
  if (!hasEscaped || isSet) return NONE;
  const holders = new Uses(analysis, [...instances.values, ...prototype.values]);
  // Outside code that calls back with an instance is no reason to think that it reaches any one read.
  const loose = holders.escape?.event === 'published' ? [] : holders.loose('constructor', Op.Load);
  const ancestors = ancestorsOf(subject.entry.value);
  // `Child.prototype = new Error()` gives the solver no parent, so the links are asked too.
  const linked = [subject.entry.value, ...ancestors].flatMap((value) => {
    const entry = analysis.entryOf(value);
    return entry ? analysis.valuesAt(entry.file, entry.candidate.link?.parent ?? 0) : [];
  });
  const isFollowed = ancestors.every(isFunctionValue) && !linked.some(isBuiltIn) && parentage?.parents.length !== 0;
  const isKept = (value: Value): boolean => {
    const { link, system, replacesPrototype = true } = analysis.entryOf(value)?.candidate ?? {};
    return !link && !replacesPrototype && system?.constructorKey !== 'missing';
  };
  // `x.constructor === Array` is false either way, and so is `=== Object` below a parent that has its own.
  const canTell = (load: Operation): boolean => {
    const other = analysis.graph.comparedWith(load);
    return (
      !other ||
      !isFollowed ||
      !isStandard(other) ||
      analysis.declarers.has(other) ||
      (other === 'Object' && !ancestors.some(isKept))
    );
  };
  // The `constructor` that a class has would hide an ancestor's from `for…in`.
  const mayListIts = (value: Value): boolean => {
    const { link, listsConstructorAt } = analysis.entryOf(value)?.candidate ?? {};
    return listsConstructorAt !== undefined || link?.via === 'helper' || link?.traits.constructorKey === 'listed';
  };
  const walks = ancestors.some(mayListIts) ? instances.notes('walked') : [];
  // With `Object` as its constructor, an instance passes for a plain object. `expect(x)` is not yet a comparison.
  const inspections = (ancestors.length === 0 ? instances.notes('inspected') : []).filter(
    ({ operation }) => !/^(expect|should)$/.test(analysis.graph.name(operation)),
  );
  return witness.answer(holders, [
    ...witness.uses(holders, [...holders.loads('constructor'), ...loose].filter(canTell).slice(0, 1)),
    ...witness.notes(
      [...holders.notes('printed'), ...prototype.notes('reflected'), ...walks, ...inspections].slice(0, 1),
    ),
  ]);
}

/** Where the constructor's `name` shows: it is read, or an instance is printed under it. */
export function nameReads({ analysis, own, instances, witness }: Subject): Evidence {
  const blind = own.escape ? analysis.blindNameReads : [];
  const reads = [...own.loads('name'), ...instances.loose('constructor', Op.Load), ...blind].slice(0, 1);
  return witness.answer(own, [
    ...witness.uses(own, reads),
    ...witness.notes([...own.notes('printed'), ...instances.notes('printed')].slice(0, 1)),
  ]);
}

export function mostArguments({ analysis, entry }: Subject): number {
  const { graph } = analysis;
  const own = new Uses(analysis, [entry.value]);
  if (own.escape || own.has('constructed') || entry.value.family?.children.length) return Infinity;
  return own
    .all(Op.Call)
    .reduce((most, call) => Math.max(most, graph.has(call, Flag.Spread) ? Infinity : graph.argumentCount(call)), 0);
}

/** Defining a field and assigning it differ only where a prototype has an accessor or a read-only value. */
export function contestedFields({ analysis, entry, candidate }: Subject, parentage: Parentage | undefined): string[] {
  if (candidate.definedKeys.length === 0) return [];
  const ancestors = ancestorsOf(entry.value);
  const isUnknown =
    parentage?.parents.length === 0 ||
    ancestors.some((value) => value.kind === 'external' && !/^(error|object|emitter|stream)$/.test(heritageOf(value)));
  const prototypes = prototypesOf(analysis, [...ancestors, ...descendantsOf(entry.value)]);
  const isSpecial = (store: Operation): boolean => analysis.graph.has(store, Flag.Getter | Flag.Setter | Flag.ReadOnly);
  return candidate.definedKeys.filter((key) => isUnknown || prototypes.stores(key).some(isSpecial));
}
