import { isStandard } from '../../libraries';
import type { Variable } from '../../patterns/candidate';
import { FRAMEWORKS } from '../../systems/frameworks';
import { prototypeGivenBy } from '../../patterns/fillers';
import { linkingCallOf } from '../../patterns/systems/sites';
import {
  type Call,
  type Node,
  assignmentOf,
  isAccess,
  isCapitalised,
  isFunction,
  isNamed,
  lastName,
  objectOf,
  parentOf,
  propertyName,
  propertyValue,
  startOf,
  statementOf,
  stringValue,
} from '../../source/ast';
import { type Binding, bindingOf, constantValue, enclosingBody, thisHost, valuesOf } from '../../source/bindings';
import { append, item, remember } from '../../source/collections';
import { pathOf, requiredModule, rootOf, storedName } from '../../source/expressions';
import { type Source, isIgnored, textOf } from '../../source/parse';
import { isUsedAsClass, moduleKey, moduleOf, placesOf } from './class-uses';
import type { Recorder } from './recorder';

/** Why some functions are taken for methods. */
type Grounds =
  /** They are put on a prototype, or given to a call that is seen to make a class. */
  | { kind: 'prototype' | 'call' }
  /** They are put on the `this` or a parameter of a function, and count if that is given a prototype. */
  | { kind: 'given' }
  /** The index is into `FRAMEWORKS`. */
  | { kind: 'framework'; index: number }
  /** The call counts if its callee turns out to make classes, or some file uses one of these names as a class. */
  | { kind: 'maybe'; names: string[] };

/** The functions that one file puts on one prototype, or gives to one call that may make a class. */
export type MethodGroup = Grounds & {
  name: string;
  at: number;
  functions: number[];
  /** The constructor whose prototype it is, the function that is called, or the object that is given. */
  variable: Variable;
  callee: string;
};

/** What class libraries call the methods that derive a class, or add members to one. */
const CLASS_METHODS = /^(extend|include|implement|reopen|addMethods|subclass)$/;

const ADDING_METHODS = /^(include|implement|addMethods)$/;

/** A variable that is set this often stands for no one thing. */
const MOST_WRITES = 20;

const adopters = new WeakMap<Binding, Node | undefined>();

/** `Name`, for an object that a statement makes the prototype, directly or through its variable. */
function adopterOf(object: Node): Node | undefined {
  const adopterAt = (use: Node): Node | undefined => {
    const given = isAccess(parentOf(use)) ? undefined : prototypeGivenBy(statementOf(use));
    return given?.value === use ? given.owner : undefined;
  };
  const holder = parentOf(object);
  const binding = bindingOf(holder.type === 'VariableDeclarator' ? holder.id : object);
  if (binding && !adopters.has(binding)) adopters.set(binding, binding.references.map(adopterAt).find(Boolean));
  return binding ? adopters.get(binding) : adopterAt(object);
}

/** The function is no method, and gets this object as its `this` or as an argument. */
function isGivenToPlainFunction(object: Node): boolean {
  const binding = bindingOf(object);
  const fn = (thisHost(object) ?? (binding?.kind === 'param' ? binding.owner : undefined))?.node;
  return isFunction(fn) && !('key' in fn) && parentOf(fn).type !== 'ObjectProperty' && !ownerOf(objectWrittenBy(fn));
}

function objectWrittenBy(fn: Node): Node | undefined {
  const target = assignmentOf(parentOf(fn))?.left;
  return isAccess(target) ? target.object : undefined;
}

/** `Name`, for `Name.prototype` and for a variable that is set to it. */
function ownerOf(node: Node | undefined): Node | undefined {
  const binding = bindingOf(node);
  const values = binding && binding.writes.length < MOST_WRITES ? valuesOf(binding) : [node];
  return values.map((value) => objectOf(assignmentOf(value)?.left ?? value, 'prototype')).find(Boolean);
}

const isBuiltIn = (node: Node | undefined): boolean =>
  bindingOf(node)?.kind === 'free' && isStandard(lastName(node) ?? '');

function callGiven(node: Node): Call | undefined {
  const parent = parentOf(node);
  const isInvocation = parent.type === 'CallExpression' || parent.type === 'NewExpression';
  return isInvocation && parent.callee !== node ? parent : undefined;
}

/** The path under which a call such as `define('app.Door', {…})` or `kind({ name: 'app.Door' })` puts its class. */
function classNameIn({ arguments: [first] }: Call): string | undefined {
  const name = stringValue(first?.type === 'ObjectExpression' ? propertyValue(first, 'name') : first);
  return name !== undefined && /^([\w$]+\.)+[A-Z]\w*[a-z]\w*$/.test(name) ? name : undefined;
}

/** The call that gets an object of members: as an argument or a part of one, through a variable, or as the result of a function. */
function callTaking(literal: Node): Call | undefined {
  const parent = parentOf(literal);
  if (parent.type === 'ReturnStatement') return callGiven(enclosingBody(parent).node);
  const outer = parent.type === 'ObjectProperty' ? callGiven(parentOf(parent)) : undefined;
  if (outer && classNameIn(outer)) return outer;
  const binding = parent.type === 'VariableDeclarator' ? bindingOf(parent.id) : undefined;
  return constantValue(binding) ? binding?.references.map(callGiven).find(Boolean) : callGiven(literal);
}

/** `make(function (pub) { this.a = fn; pub.b = fn; })` gives `make` for both objects. */
function callFilling(object: Node): Call | undefined {
  const binding = bindingOf(object);
  const body = thisHost(object) ?? (binding?.kind === 'param' ? binding.owner : undefined);
  return body && isFunction(body.node) ? callGiven(body.node) : undefined;
}

/** `Name`, in `Name.include({…})`. */
function includerOf(call: Call | undefined): Node | undefined {
  const object = isAccess(call?.callee) ? call.callee.object : undefined;
  const isAdding = ADDING_METHODS.test(lastName(call?.callee) ?? '') && call?.arguments.length === 1;
  return isAdding && pathOf(object) && isCapitalised(lastName(object)) ? object : undefined;
}

/** `Child`, in `inherits(Child, Parent, {…})`. */
function childLinkedBy(call: Call | undefined): Node | undefined {
  const isLink =
    call &&
    linkingCallOf(statementOf(call)) === call &&
    /inherit|extend|subclass|derive/i.test(lastName(call.callee) ?? '');
  return isLink ? call.arguments[0] : undefined;
}

/** The owner of the prototype that a function is put on, or else the call that it is given to. */
function holderOf(fn: Node): { owner?: Node | undefined; call?: Call | undefined; isDirect?: boolean } {
  const parent = parentOf(fn);
  const target = assignmentOf(parent)?.left;
  if (isAccess(target))
    return {
      owner: ownerOf(target.object) ?? (bindingOf(target.object) && adopterOf(target.object)),
      call: callFilling(target.object),
    };
  const literal = fn.type === 'ObjectMethod' ? parent : parent.type === 'ObjectProperty' ? parentOf(parent) : undefined;
  if (!literal) return { call: callGiven(fn), isDirect: true };
  const given = callGiven(literal);
  const owner =
    ownerOf(given ? given.arguments[0] : assignmentOf(parentOf(literal))?.left) ??
    adopterOf(literal) ??
    includerOf(given) ??
    childLinkedBy(given);
  // `var Box = make(Object.prototype, {…})` derives from that prototype, where `extend(Array.prototype, {…});` fills it.
  const derives = given && isBuiltIn(owner) && parentOf(given).type !== 'ExpressionStatement';
  return { owner: derives ? undefined : owner, call: callTaking(literal) };
}

/** `.b.c` for `a.b.c` */
const keysOf = (node: Node): string => (isAccess(node) ? `${keysOf(node.object)}.${propertyName(node)}` : '');

function frameworkOf({ callee }: Call): number {
  const [root, keys] = [rootOf(callee), keysOf(callee)];
  const module = requiredModule(root) ?? moduleOf(bindingOf(root));
  const name = lastName(root);
  // A variable may hold a module, or the one of its exports that it is named after.
  const starts = module === undefined ? [name] : [name, module, `${module}.${name}`];
  const spellings = starts.map((start) => `${start}${keys}`);
  return FRAMEWORKS.findIndex((framework) => spellings.some((each) => framework.callee.test(each)));
}

/** The variables and properties that get a call's result. */
function targetsOf(call: Call): Node[] {
  return [...placesOf(call)].flatMap((node): Node[] => {
    const parent = parentOf(node);
    if (parent.type === 'VariableDeclarator') return [parent.id];
    if (parent.type === 'ObjectProperty') return [parent.key];
    return parent.type === 'AssignmentExpression' ? [parent.left] : [];
  });
}

/** `module.exports = it`, `export default it`, or `return it` in an AMD factory. */
function isModuleValue(node: Node): boolean {
  const parent = parentOf(node);
  if (parent.type === 'ReturnStatement') return lastName(callGiven(enclosingBody(parent).node)?.callee) === 'define';
  return (
    parent.type === 'ExportDefaultDeclaration' || isNamed(objectOf(assignmentOf(parent)?.left, 'exports'), 'module')
  );
}

/** The names by which other files may know a value that stands at these places. */
function publicNames(source: Source, places: readonly Node[], ofBindings: readonly Binding[]): string[] {
  const isShared = ({ kind, scope, name }: Binding): boolean =>
    kind === 'free' || (scope === source.program && isCapitalised(name));
  const keys = places.filter((node) => parentOf(node).type !== 'VariableDeclarator').map(storedName);
  return [
    ...ofBindings.filter(isShared).map(({ name }) => name),
    ...keys.filter((key): key is string => isCapitalised(key)),
    ...(places.some(isModuleValue) ? [moduleKey(source.path)] : []),
  ];
}

function groundsOf(source: Source, call: Call, hasMembers: boolean): Grounds | undefined {
  const index = hasMembers ? frameworkOf(call) : -1;
  if (index >= 0) return { kind: 'framework', index };
  const { callee } = call;
  const literals = call.arguments.filter((argument) => argument.type === 'ObjectExpression');
  const isOnClass = isAccess(callee) && isCapitalised(lastName(callee.object));
  const isSpelledSo = isOnClass && CLASS_METHODS.test(propertyName(callee) ?? '');
  const hasConstructor = literals.some((literal) => isFunction(propertyValue(literal, 'constructor')));
  if (
    hasMembers &&
    (isSpelledSo || hasConstructor || classNameIn(call) || /^(create)?Class$/.test(lastName(callee) ?? ''))
  )
    return { kind: 'call' };
  const ofBindings = targetsOf(call)
    .flatMap((target) => bindingOf(target) ?? [])
    .filter(({ writes }) => writes.length < MOST_WRITES);
  const places = [call, ...ofBindings.flatMap(({ references }) => references)].flatMap((node) => [...placesOf(node)]);
  if (places.some(isUsedAsClass)) return { kind: 'call' };
  const names = publicNames(source, places, ofBindings);
  return names.length > 0 || isCapitalised(storedName(call)) ? { kind: 'maybe', names } : undefined;
}

function groupOfCall(recorder: Recorder, call: Call, members: number[], direct: number[]): MethodGroup[] {
  const grounds = groundsOf(recorder.source, call, members.length > 0);
  if (!grounds) return [];
  const callee = textOf(recorder.source, call.callee).slice(0, 80);
  const takesName = grounds.kind === 'framework' && item(FRAMEWORKS, grounds.index).takesName;
  const stored = (takesName ? stringValue(call.arguments[0]) : undefined) ?? classNameIn(call) ?? storedName(call);
  const name = stored === undefined || stored === 'exports' || stored === 'prototype' ? callee : stored;
  // A function that holds the members is no member itself.
  const functions = members.length > 0 ? members : direct;
  return [{ ...grounds, name, at: startOf(call), functions, variable: recorder.peek(call.callee), callee }];
}

export function methodGroupsIn(recorder: Recorder): MethodGroup[] {
  const { source } = recorder;
  const onPrototypes = new Map<string, MethodGroup>();
  const [members, direct] = [new Map<Call, number[]>(), new Map<Call, number[]>()];
  for (const { node: fn, index, thisUses } of source.bodies) {
    if (!/^(FunctionExpression|ObjectMethod)$/.test(fn.type) || isIgnored(source, fn)) continue;
    const { owner, call, isDirect } = holderOf(fn);
    const name = owner ? textOf(source, owner).slice(0, 80) : '';
    const object = objectWrittenBy(fn);
    if (!owner && !call && object && isGivenToPlainFunction(object)) {
      remember(onPrototypes, pathOf(object) ?? '', (): MethodGroup => {
        return { kind: 'given', name: '', at: startOf(fn), functions: [], variable: recorder.peek(object), callee: '' };
      }).functions.push(index);
    } else if (!owner) {
      if (call && (!isDirect || thisUses.length > 0)) append(isDirect ? direct : members, call, index);
    } else if (!isBuiltIn(owner)) {
      remember(onPrototypes, name, (): MethodGroup => {
        const callee = call && includerOf(call) ? textOf(source, call.callee) : '';
        return { kind: 'prototype', name, at: startOf(fn), functions: [], variable: recorder.peek(owner), callee };
      }).functions.push(index);
    }
  }
  const calls = [...new Set([...members.keys(), ...direct.keys()])];
  return [
    ...onPrototypes.values(),
    ...calls.flatMap((call) => groupOfCall(recorder, call, members.get(call) ?? [], direct.get(call) ?? [])),
  ];
}
