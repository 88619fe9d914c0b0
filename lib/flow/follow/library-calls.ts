import { linkTraitsWith } from '../../patterns/dialects/dialect';
import type { LinkTraits } from '../../patterns/model';
import { ANY, Flag } from '../record/facts';
import type { Operation } from './graph';
import type { Solver } from './solver';
import type { Event, External, Value } from './values';

/** Other names for the same thing. The first match wins, and its result is looked up again. */
const SYNONYMS: [RegExp, string][] = [
  [/^(underscore|lodash|lodash-es)([./]|$)/, '_$2'],
  [/^_\/(\w+)(\.js)?/, '_.$1'],
  [/^(jquery|jQuery)(?=\.|$)/, '$$'],
  [/^backbone(?=\.|$)/, 'Backbone'],
  [/^(events|eventemitter3)\.EventEmitter/, '$1'],
  [/^stream\.Stream/, 'stream'],
  [/^(inherits|sys\.inherits)$/, 'util.inherits'],
  [/^(object-assign|object\.assign|util\._extend|xtend\/mutable)$/, 'Object.assign'],
  [/^assert(\/|\.)strict/, 'assert'],
];

export function canonicalPath(path: string): string {
  const [pattern, replacement = ''] = SYNONYMS.find(([each]) => each.test(path)) ?? [];
  return pattern ? canonicalPath(path.replace(pattern, replacement)) : path;
}

const LINKS: Record<string, LinkTraits> = {
  'util.inherits': linkTraitsWith({
    replaces: false,
    extras: [{ name: 'super_', onPrototype: false, isPrototype: false }],
  }),
  'goog.inherits': linkTraitsWith({ extras: [{ name: 'superClass_', onPrototype: false, isPrototype: true }] }),
};

/** Functions that copy the rest of their arguments onto the first, and which properties they take. */
const COPIERS: Record<string, 'own' | 'all'> = {
  'Object.assign': 'own',
  '_.assign': 'own',
  '_.extendOwn': 'own',
  'angular.extend': 'own',
  '_.extend': 'all',
  '_.assignIn': 'all',
  '$.extend': 'all',
  'goog.mixin': 'all',
  extend: 'all',
};

export const knownLink = (path: string): LinkTraits | undefined =>
  Object.hasOwn(LINKS, path) ? LINKS[path] : undefined;
export const isKnownPath = (path: string): boolean =>
  /^(Object|Reflect|JSON|_|\$|Backbone|Marionette|goog|angular)\./.test(path);
export const isKnownCopier = (path: string): boolean => Object.hasOwn(COPIERS, path);

type Behaviour = (solver: Solver, call: Operation) => void;

const onFirst =
  (...events: Event[]): Behaviour =>
  (solver, call) => {
    for (const event of events) solver.noteAll(solver.graph.argument(call, 0), event, call);
  };

const onEach =
  (...events: Event[]): Behaviour =>
  (solver, call) => {
    for (const cell of solver.graph.arguments(call)) for (const event of events) solver.noteAll(cell, event, call);
  };

/** With one argument it goes through every method, and with more it is told which. */
const walksWhenAlone: Behaviour = (solver, call) => {
  if (solver.graph.argumentCount(call) === 1) onFirst('walked')(solver, call);
};

const returnsFirst =
  (...events: Event[]): Behaviour =>
  (solver, call) => {
    onFirst(...events)(solver, call);
    solver.cells.connect(solver.graph.argument(call, 0), solver.graph.b(call));
  };

const copiesInto =
  (which: 'own' | 'all'): Behaviour =>
  (solver, call) => {
    const copy = solver.objectFrom(call);
    solver.cells.add(solver.graph.b(call), copy);
    for (const cell of solver.graph.arguments(call)) solver.inheritance.copyInto(copy, cell, which, call);
  };

const create: Behaviour = (solver, call) => {
  const bases = solver.graph.argument(call, 0);
  const made = solver.objectFrom(call, false, bases);
  solver.cells.add(solver.graph.b(call), made);
  solver.cells.watch(bases, (base) => solver.inheritance.setPrototype(made, base, call));
};

const setPrototype: Behaviour = (solver, call) => {
  const { cells, graph } = solver;
  returnsFirst()(solver, call);
  cells.watch(graph.argument(call, 0), (target) =>
    cells.watch(graph.argument(call, 1), (base) => solver.inheritance.setPrototype(target, base, call)),
  );
};

const getPrototype: Behaviour = (solver, call) => {
  onFirst('inspected')(solver, call);
  solver.cells.watch(solver.graph.argument(call, 0), (value) =>
    solver.inheritance.prototypeOf(value, solver.graph.b(call)),
  );
};

const construct: Behaviour = (solver, call) => {
  onFirst('constructed')(solver, call);
  solver.cells.watch(solver.graph.argument(call, 0), (value) => {
    if (value.kind === 'function') solver.cells.add(solver.graph.b(call), solver.familyOf(value).instance);
  });
};

const collection: Behaviour = (solver, call) => {
  const made = solver.objectFrom(call, true);
  solver.cells.add(solver.graph.b(call), made);
  solver.cells.watch(solver.graph.argument(call, 0), (source) =>
    solver.load(source, ANY, solver.cells.slot(made.table, ANY)),
  );
};

const both =
  (...behaviours: Behaviour[]): Behaviour =>
  (solver, call) =>
    behaviours.forEach((behaviour) => behaviour(solver, call));

/** `_.each(list, visit)` */
const visits: Behaviour = (solver, call) => {
  const elements = solver.cells.create();
  solver.cells.watch(solver.graph.argument(call, 0), (list) => solver.load(list, ANY, elements));
  solver.cells.watch(
    solver.graph.argument(call, 1),
    (visit) => visit.kind === 'function' && solver.pass(visit, 0, elements),
  );
};

const BEHAVIOURS: [RegExp, Behaviour][] = [
  [/^Object\.create$/, create],
  [/^(Object|Reflect)\.setPrototypeOf$/, setPrototype],
  [/^(Object|Reflect)\.getPrototypeOf$/, getPrototype],
  [/^Object\.(values|entries)$/, both(onFirst('listed'), collection)],
  [/^(Object\.(keys|hasOwn)|_\.(keys|values|pairs|toPairs|size|isEmpty|has))$/, onFirst('listed')],
  [/^(Object\.getOwnProperty(Names|Symbols|Descriptors?)|Reflect\.ownKeys)$/, onFirst('reflected')],
  [/^Object\.(freeze|seal|preventExtensions)$/, returnsFirst('frozen')],
  [/^Proxy(\.revocable)?$/, returnsFirst('proxied')],
  [/^Object\.prototype\.toString$/, (solver, call) => solver.noteAll(solver.graph.receiver(call), 'tagged', call)],
  [/^Reflect\.construct$/, construct],
  [/^Reflect\.apply$/, onFirst('applied')],
  [/^(JSON\.stringify|structuredClone)$/, onFirst('serialised')],
  [/^(console\.\w+|util\.(inspect|format))$/, onEach('printed')],
  [/^(assert\.(not)?[dD]eep\w+|util\.isDeepStrictEqual|_\.(isEqual|isPlainObject))$/, onEach('inspected')],
  [/^(Array|Array\.from|Map|Set|WeakMap|_\.toArray)$/, collection],
  [/^_\.(each|forEach|map|forOwn|mapValues)$/, both(onFirst('listed'), visits)],
  [
    /^(_\.(functions|methods|allKeys|keysIn|forIn|functionsIn|mixin)|\$\.each|sinon\.(mock|createStubInstance)|\w+\.promisifyAll)$/,
    onFirst('walked'),
  ],
  [/^(_\.bindAll|sinon\.(stub|spy))$/, both(walksWhenAlone, returnsFirst())],
  [/^sinon\.createStubInstance$/, onFirst('escaped')],
  [/^(_\.(defaults|merge|defaultsDeep)|angular\.merge)$/, (solver, call) => solver.inheritance.copyByCall(call, 'all')],
  [/^(_\.(clone|cloneDeep|omit|pick)|angular\.copy)$/, copiesInto('all')],
  [/^xtend$/, copiesInto('own')],
];

const behaviours = new WeakMap<External, Behaviour[]>();

function behavioursOf(callee: External): Behaviour[] {
  let found = behaviours.get(callee);
  if (found) return found;
  const { path } = callee;
  const link = knownLink(path);
  found = BEHAVIOURS.filter(([pattern]) => pattern.test(path)).map(([, behaviour]) => behaviour);
  if (link) found.push((solver, call) => solver.inheritance.linkByCall(call, link));
  if (isKnownCopier(path)) found.push((solver, call) => solver.inheritance.copyByCall(call, COPIERS[path] ?? 'all'));
  behaviours.set(callee, found);
  return found;
}

export const isKnownFunction = (callee: External): boolean => behavioursOf(callee).length > 0;

/** A store that supplies a standard function, which is known better by its name than by its code. */
export const isPolyfill = (target: Value, name: string): boolean =>
  target.kind === 'external' &&
  /^(Object|Reflect|Array|JSON)$/.test(target.path) &&
  name in (globalThis[target.path as 'Object'] as object);

export function callExternal(solver: Solver, call: Operation, callee: External): void {
  if (solver.graph.has(call, Flag.Bound | Flag.Super)) return;
  for (const behaviour of behavioursOf(callee)) behaviour(solver, call);
}

const COLLECTION_METHODS = new Map<string, 'adds' | 'sets' | 'gives' | 'keeps' | 'visits' | 'maps' | 'owns'>([
  ...['push', 'unshift', 'add'].map((name) => [name, 'adds'] as const),
  ['set', 'sets'],
  ...['pop', 'shift', 'get', 'at'].map((name) => [name, 'gives'] as const),
  ...['slice', 'concat', 'splice', 'reverse', 'sort', 'values'].map((name) => [name, 'keeps'] as const),
  ...['forEach', 'filter', 'some', 'every', 'find', 'reduce'].map((name) => [name, 'visits'] as const),
  ['map', 'maps'],
  ...['hasOwnProperty', 'propertyIsEnumerable'].map((name) => [name, 'owns'] as const),
]);

export const isCollectionMethod = (name: string): boolean => COLLECTION_METHODS.has(name);

/** A built-in method of arrays, maps and sets, which all keep their contents under one key. */
export function callCollection(solver: Solver, call: Operation, receiver: Value): void {
  const { graph, cells } = solver;
  const name = graph.name(call);
  const action = COLLECTION_METHODS.get(name);
  if (action === 'owns') return solver.note(receiver, 'reflected', call);
  if (receiver.kind !== 'object' || !receiver.isArray) return;
  const contents = cells.slot(receiver.table, ANY);
  const result = graph.b(call);
  if (action === 'adds') for (const cell of graph.arguments(call)) cells.connect(cell, contents);
  if (action === 'sets') cells.connect(graph.argument(call, 1), contents);
  if (action === 'gives' || name === 'find') cells.connect(contents, result);
  if (action === 'keeps' || name === 'filter') cells.add(result, receiver);
  if (name === 'concat') for (const cell of graph.arguments(call)) cells.connect(cell, result);
  if (action !== 'visits' && action !== 'maps') return;
  const mapped = action === 'maps' ? solver.objectFrom(call, true) : undefined;
  if (mapped) cells.add(result, mapped);
  cells.watch(graph.argument(call, 0), (visit) => {
    if (visit.kind !== 'function') return;
    solver.pass(visit, name === 'reduce' ? 1 : 0, contents);
    if (mapped) cells.connect(graph.cellIn(visit.file, visit.fact.result), cells.slot(mapped.table, ANY));
  });
}
