import { item } from '../../source/collections';
import { type Evidence, type Sighting, evidenceOf, strongest } from '../evidence';
import { movesTo } from '../follow/trails';
import { type Value, ancestorsOf, isFunctionValue } from '../follow/values';
import { Parentage } from './lineage';
import type { Members } from './members';
import { dialectOf } from './selection';
import type { Subject } from './subject';
import type { Uses } from './uses';

/** What each library's classes can do, and native ones cannot. */
const LIBRARY_STATICS: Record<string, string[]> = {
  resig: ['extend'],
  backbone: ['extend'],
  helper: ['extend'],
  mootools: ['implement', 'extend', 'parent'],
  closure: ['base'],
};
const LIBRARY_METHODS: Record<string, string[]> = {
  resig: ['init', '_super'],
  mootools: ['initialize', 'parent', '$caller'],
  crockford: ['uber'],
};

/**
 * MooTools runs a plain parent once, to make the prototype, and never for an instance. It lets a protected method be
 * called only from a method that it has wrapped.
 */
function mooToolsParent({ analysis, entry, instances, witness }: Subject, { parents, link }: Parentage): Sighting[] {
  const site = analysis.siteAt(entry.file, link.at);
  const { cells, graph, heap } = analysis;
  const isNamesake = (parent: Value): boolean =>
    movesTo(
      heap,
      cells.find(graph.cellIn(entry.file, link.parent), (value) => value === parent),
    ).some(({ kind }) => kind === 'named');
  if (
    parents.length === 0 ||
    parents.some(isNamesake) ||
    parents.some((parent) => analysis.entryOf(parent)?.candidate.dialect !== 'mootools')
  )
    return [
      witness.at(site, `how MooTools extends ${link.parentText}, which is not one of the project's MooTools classes`),
    ];
  const guarded = ancestorsOf(entry.value).flatMap(
    (value) => analysis.entryOf(value)?.candidate.members.filter(({ isProtected }) => isProtected) ?? [],
  );
  return guarded.flatMap(({ key }) =>
    witness.uses(instances, instances.loads(key), `MooTools to let it call the protected \`${key}\``),
  );
}

/** MooTools' own mixins, none of which has an `initialize` or a protected method. */
const PLAIN_MIXINS = /^(Chain|Events|Options)$/;

/** A base class made of mixins would run their `initialize`, and refuse calls of their protected methods. */
function mooToolsMixins({ analysis, entry, candidate, witness }: Subject): Sighting[] {
  const isPlain = (value: Value): boolean => {
    if (value.kind === 'external') return value.origin === 'global' && PLAIN_MIXINS.test(value.path);
    const { dialect, initRange, members = [] } = analysis.entryOf(value)?.candidate ?? {};
    return (
      dialect === 'mootools' &&
      !initRange &&
      !members.some(({ key, isProtected }) => isProtected || key === 'initialize')
    );
  };
  return candidate.mixins.flatMap(({ cell, at, text }) => {
    const values = analysis.valuesAt(entry.file, cell);
    const all = [...values, ...values.filter(isFunctionValue).flatMap(ancestorsOf)];
    const what = `implementing ${text}, which may have an \`initialize\` or a protected method`;
    return all.length > 0 && all.every(isPlain) ? [] : [witness.at(analysis.siteAt(entry.file, at), what)];
  });
}

/** A delegate is an object to all code but its own mentions. A helper's `extend` may be tied to the class that it was made for. */
function helperUses({ analysis, entry, candidate, own, witness, made }: Subject): Sighting[] {
  const { graph } = analysis;
  const loss = strongest(witness.loss(own));
  if (candidate.isDelegate) {
    const others = own.all().filter((use) => graph.file(use) !== entry.file);
    return [
      ...witness.uses(own, others, 'being an object, which it is here'),
      ...(loss ? [{ ...loss, what: `being an object, and ${loss.what}` }] : []),
    ];
  }
  const { word } = made?.traits.wraps ?? {};
  const wrapped = (made?.wrapped ?? []).map((index) => {
    const { at, key } = item(candidate.members, index);
    return witness.at(
      analysis.siteAt(entry.file, at),
      `its helper, which wraps a method such as \`${key}\` if it mentions \`${word}\``,
    );
  });
  const isStranded = candidate.dialect && !made?.isExtensible;
  return [
    ...wrapped,
    ...(isStranded ? witness.notes(own.notes('published'), 'its `extend`, which outside code may call') : []),
  ];
}

/** A library's class has the name of the function that the library made it from, and a native class would have another. */
function nameUses({ candidate, own, witness }: Subject): Sighting[] {
  const hasOwnName = candidate.members.some(({ key, isStatic }) => key === 'name' && isStatic);
  if (candidate.form !== 'library' || candidate.isDelegate || hasOwnName) return [];
  // MooTools' function has no name either.
  if (candidate.dialect === 'mootools' && candidate.isNameless) return [];
  return witness.uses(own, own.loads('name'), 'the `name` that its library gives it, which is read here');
}

/** What the project does with a class that only its library can do. */
export function libraryUses(subject: Subject, members: Members, parentage: Parentage | undefined): Evidence {
  const { analysis, candidate, witness, own, instances } = subject;
  const dialect = dialectOf(subject) ?? '';
  const usesOf = (uses: Uses, names: string[] = []): Sighting[] =>
    names
      .filter((name) => !candidate.members.some(({ key }) => key === name))
      .flatMap((name) => witness.uses(uses, uses.loads(name), `\`${name}\`, which is used here`));
  const isGuarded =
    dialect === 'crockford' && analysis.project.files.some(({ survey }) => survey.methodSugar === 'guarded');
  const isSkipped =
    isGuarded && candidate.members.some((member) => member.key in Object.prototype || members.overrides(member));
  return evidenceOf([
    ...usesOf(own, LIBRARY_STATICS[dialect]),
    ...usesOf(instances, LIBRARY_METHODS[dialect]),
    ...(dialect === 'helper' ? helperUses(subject) : []),
    ...(dialect === 'mootools' && parentage ? mooToolsParent(subject, parentage) : []),
    ...mooToolsMixins(subject),
    ...nameUses(subject),
    ...(isSkipped ? [witness.at(witness.definition, 'a `method` that never overrides')] : []),
  ]);
}
