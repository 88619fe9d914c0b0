import type { FunctionNode } from '../source/ast';
import type { ClassSystem, Extra } from '../systems/description';
import type { Given, HelperCall } from '../systems/helper-call';
import type { Project } from './project';
import { isSurrogate } from './remains';
import { type Subject, INHERITED_STATIC, OWN_STATIC, Trial, attempt } from './trial';
import { type Property, type Thing, type Value, isThing } from './values';

// A function that links two constructors which exist already, such as `inherits(Child, Parent)`.

/** The child's prototype is the one that it was born with, or a literal, which has no `constructor`. */
type Birth = 'born' | 'literal';

const EARLIER = 'probe earlier';

/** The properties of a holder that are not among `known`. Without an answer, one of them leads elsewhere than to the parent. */
function extrasOn(holder: Thing, onPrototype: boolean, parent: Thing, known: readonly string[]): Extra[] | undefined {
  const names = [...holder.properties.keys()].filter((key) => !known.includes(key));
  const leadsUp = (value: Value): boolean => value === parent || value === parent.own('prototype');
  return names.every((name) => leadsUp(holder.own(name)))
    ? names.map((name) => ({ name, onPrototype, isPrototype: holder.own(name) !== parent }))
    : undefined;
}

type Properties = ReadonlyMap<string, Property>;

const propertiesOf = (literal: Value): Properties => new Map(isThing(literal) ? literal.properties : []);

const hasAll = (holder: Thing, wanted: Properties): boolean =>
  [...wanted].every(([key, { value, get, set }]) => {
    const found = holder.properties.get(key);
    return found !== undefined && found.value === value && found.get === get && found.set === set;
  });

function tryLink(subject: Subject, birth: Birth): ClassSystem | undefined {
  const trial = new Trial(subject, 'bare').prepare();
  const { heap, inputs, world } = trial;
  const [child, parent, earlier] = ['child', 'parent', EARLIER].map((label) => trial.standIn(label, subject.text)) as [
    Thing,
    Thing,
    Thing,
  ];
  const [former, above] = [child, parent].map((each) => each.own('prototype')) as [Thing, Thing];
  parent.proto = heap.object(parent.proto).define(INHERITED_STATIC, trial.standIn(INHERITED_STATIC));
  parent.define(OWN_STATIC, trial.standIn(OWN_STATIC));
  for (const key of [EARLIER, 'probe above', ...inputs.keys()]) above.define(key, trial.standIn(`parent.${key}`));
  above.define('constructor', parent, false);
  former.define(EARLIER, earlier);
  if (birth === 'literal') former.properties.delete('constructor');
  if (subject.call.links === 'to-literal') above.properties.delete('constructor');
  trial.args = [child, parent, ...trial.args.slice(2)];
  const hasStaticsFirst = subject.membersIndex === 3;
  const [members, given] = (hasStaticsFirst ? [3, 2] : [2, 3]).map((index) => propertiesOf(trial.args[index])) as [
    Properties,
    Properties,
  ];
  const sought = trial.watch([child, parent, former, above]);
  trial.run();

  const prototype = child.own('prototype');
  if (!isThing(prototype)) return undefined;
  const { log, changed, invocations } = trial;
  const isEmptyStep = trial.isNew(prototype.proto) && prototype.proto.properties.size === 0;
  const isOwn = ([thing, keys]: [Thing, Set<string>]): boolean =>
    thing === child || thing === prototype || trial.isNew(thing) || isSurrogate(thing, keys);
  const restored = prototype.properties.get('constructor');
  const isPlain =
    (isEmptyStep ? prototype.proto?.proto : prototype.proto) === above &&
    log.effects + changed.length + invocations.length + world.choices.size + sought.size === 0 &&
    [...log.written].every(isOwn) &&
    (restored?.value ?? child) === child &&
    (prototype.own(EARLIER) ?? earlier) === earlier &&
    hasAll(child, given) &&
    hasAll(prototype, members);
  const statics = extrasOn(child, false, parent, ['prototype', 'name', OWN_STATIC, INHERITED_STATIC, ...given.keys()]);
  const shared = extrasOn(prototype, true, parent, ['constructor', EARLIER, ...inputs.keys()]);
  if (!isPlain || !statics || !shared) return undefined;
  return {
    title: 'its helper',
    statements: { links: prototype.own(EARLIER) ? 'keeping' : 'replacing', hasStaticsFirst },
    extras: [...statics, ...shared],
    copiesStatics: child.own(INHERITED_STATIC) ? 'all' : child.own(OWN_STATIC) ? 'own' : undefined,
    linksStatics: child.proto === parent,
    constructorKey: !restored ? 'missing' : restored.enumerable ? 'listed' : undefined,
  };
}

/** The description of `link(Child, Parent)`, with members after them or without, if that is all that it does. */
export function describeLink(project: Project, helper: FunctionNode, call: HelperCall): ClassSystem | undefined {
  if (call.args.slice(2).some(({ kind }) => kind !== 'object')) return undefined;
  // Each method has every word that the function could look for.
  const text = `function () { ${project.wordsOf(helper)} }`;
  const worded = (given: Given): Given =>
    given.kind === 'function' ? { ...given, start: 0, end: text.length } : given;
  const args = call.args.map((given): Given =>
    given.kind === 'object' ? { ...given, entries: given.entries.map(([key, each]) => [key, worded(each)]) } : given,
  );
  const tryBoth = (membersIndex: number | undefined): (ClassSystem | undefined)[] => {
    const subject = { project, helper, call: { ...call, args }, text, parent: undefined, membersIndex };
    return (['born', 'literal'] as const).map((birth) => attempt(() => tryLink(subject, birth)));
  };
  const usual = tryBoth(args.length > 2 ? 2 : undefined);
  const [born, literal] = usual[0] || args.length < 4 ? usual : tryBoth(3);
  const apartFromKey = (system: ClassSystem): string => JSON.stringify({ ...system, constructorKey: undefined });
  if (!born || !literal || apartFromKey(born) !== apartFromKey(literal)) return undefined;
  if (born.constructorKey === literal.constructorKey) return born;
  if (born.constructorKey !== undefined) return undefined;
  return literal.constructorKey === 'listed' ? { ...born, constructorKey: 'supplied' } : literal;
}
