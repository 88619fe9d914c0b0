import type * as t from '@babel/types';
import {
  type Maybe,
  type Node,
  endOf,
  expressionOf,
  isAccess,
  isCapitalised,
  isFunction,
  keyName,
  lastName,
  objectOf,
  parametersOf,
  startOf,
} from '../../source/ast';
import { bodyOf, isFree } from '../../source/bindings';
import { pathOf, requiredModule, rootOf } from '../../source/expressions';
import { type Source, textOf } from '../../source/parse';
import type { Filled } from '../../systems/description';
import type { Given, HelperCall } from '../../systems/helper-call';
import { type Stored, byPreference, madeBy, nameFor } from '../declarations';
import { isAnonymousExport } from '../naming';

export type MakingCall = t.CallExpression | t.NewExpression;

/** A call whose result may be a class, with the place that takes it. */
export interface CallSite extends Stored {
  value: MakingCall;
  name: string;
  /** The object that it is a property of, as in `var Kinds = { Bat: Beast.extend({…}) }`. */
  holder?: Node | undefined;
}

const MOST_ARGUMENTS = 5;
const MOST_DEPTH = 3;

const isMakingCall = (node: Node | undefined): node is MakingCall =>
  (node?.type === 'CallExpression' || node?.type === 'NewExpression') &&
  node.arguments.length <= MOST_ARGUMENTS &&
  pathOf(node.callee) !== undefined &&
  requiredModule(node) === undefined;

function sitesInLiteral({ properties }: t.ObjectExpression, holder: Node | undefined): CallSite[] {
  return properties.flatMap((property) => {
    if (property.type !== 'ObjectProperty' || !isMakingCall(property.value) || !pathOf(holder)) return [];
    const name = keyName(property.key, property.computed);
    return name && isCapitalised(name) ? [{ targets: [], value: property.value, name, holder }] : [];
  });
}

/** `kinds[name]`: an entry of a table, which the statements below the class can name in the same way. */
export function nameOfEntry(target: Node | undefined): string | undefined {
  const isEntry = isAccess(target) && target.computed && target.property.type === 'Identifier' && pathOf(target.object);
  return isEntry ? `${lastName(target.object) ?? 'this'}[${lastName(target.property)}]` : undefined;
}

export function callSitesOf(statement: t.Statement): CallSite[] {
  const sites: CallSite[] = [];
  for (const { targets: stored, value } of madeBy(statement)) {
    if (value.type === 'ObjectExpression') sites.push(...sitesInLiteral(value, stored[0]));
    else if (isMakingCall(value)) {
      const targets = byPreference(stored);
      sites.push({ targets, value, name: nameOfEntry(targets[0]) ?? nameFor(targets, value) });
    }
  }
  return sites;
}

const hasFunctions = (node: Node): boolean =>
  node.type === 'ObjectExpression' &&
  node.properties.some((each) => isFunction(each.type === 'ObjectProperty' ? each.value : each));

/** It is given methods, or its result has the name of a class. */
function mayBeOfHelper({ value, name, targets }: CallSite): boolean {
  const hasLiteral = value.arguments.some(({ type }) => type === 'ObjectExpression');
  // An element such as `data[i + 1]` has no name either.
  const isExport = isAnonymousExport({ name }) && targets.every((target) => lastName(target) !== undefined);
  const isNamedSo = isCapitalised(name) || isExport || (hasLiteral && nameOfEntry(targets[0]) !== undefined);
  const hasMethods = value.arguments.some(hasFunctions);
  if (value.type === 'NewExpression') return isNamedSo && value.arguments[0]?.type === 'ObjectExpression';
  return hasMethods || (isNamedSo && /[a-z]/.test(name) && !value.arguments.some(isFunction));
}

/** `promote(Child, 'Parent')` */
export function finishingCallOf(statement: t.Statement): t.CallExpression | undefined {
  const call =
    statement.type === 'ReturnStatement'
      ? statement.argument
      : (madeBy(statement)[0]?.value ?? expressionOf(statement));
  if (call?.type !== 'CallExpression' || call.arguments.length !== 2 || !pathOf(call.callee)) return undefined;
  const [child, name] = call.arguments;
  return name?.type === 'StringLiteral' && pathOf(child) && isCapitalised(lastName(child)) ? call : undefined;
}

/** A call that may fill a prototype. `holder` is that prototype or its constructor, as `fills` says. */
export interface FillingCall {
  call: t.CallExpression;
  fills: Filled;
  holder: Node;
  sources: Node[];
}

/** `extend(Name.prototype, Mixin, { run: function () {} })`, `addMethods(Name, {…})` or `Name.include({…})` */
export function fillingCallOf(statement: t.Statement): FillingCall | undefined {
  const call = expressionOf(statement);
  if (call?.type !== 'CallExpression' || call.arguments.length === 0) return undefined;
  const [first, ...rest] = call.arguments as [Node, ...Node[]];
  const isCopied = (node: Node): boolean => node.type === 'ObjectExpression' || pathOf(node) !== undefined;
  const isCallable = (): boolean => pathOf(call.callee) !== undefined && !objectOf(call.callee, 'call');
  if (objectOf(first, 'prototype'))
    return rest.length > 0 && rest.every(isCopied) && isCallable()
      ? { call, fills: 'prototype', holder: first, sources: rest }
      : undefined;
  const [literal = first, more] = rest;
  const holder = literal !== first ? first : isAccess(call.callee) ? call.callee.object : undefined;
  if (more || !holder || !hasFunctions(literal) || !isCapitalised(lastName(holder)) || !pathOf(holder))
    return undefined;
  return isCallable()
    ? { call, fills: holder === first ? 'constructor' : 'receiver', holder, sources: [literal] }
    : undefined;
}

/** `inherits(Child, Parent)`, with or without an object of members after them, and one of statics in either order. */
export function linkingCallOf(statement: t.Statement): t.CallExpression | undefined {
  const call = expressionOf(statement);
  if (call?.type !== 'CallExpression' || call.arguments.length < 2 || call.arguments.length > 4) return undefined;
  const [child, parent, ...literals] = call.arguments;
  const isClass = (node: Node | undefined): boolean => isCapitalised(lastName(node)) && pathOf(node) !== undefined;
  const isShaped = isClass(child) && isClass(parent) && literals.every(({ type }) => type === 'ObjectExpression');
  return isShaped && pathOf(call.callee) && !/^(call|apply)$/.test(lastName(call.callee) ?? '') ? call : undefined;
}

function entriesOf(
  { properties }: t.ObjectExpression,
  depth: number,
  takesAccessors: boolean,
): [string, Given][] | undefined {
  // Of two members with one key, only the last reaches the helper.
  const entries = new Map<string, Given>();
  for (const property of properties) {
    const key = property.type === 'SpreadElement' ? undefined : keyName(property.key, property.computed);
    if (key === undefined || property.type === 'SpreadElement' || key === '__proto__') return undefined;
    if (property.type === 'ObjectProperty') entries.set(key, givenBy(property.value, depth + 1));
    else if (property.kind === 'method') entries.set(key, givenBy(property, depth + 1));
    else if (takesAccessors) entries.set(key, { kind: 'accessor' });
    else return undefined;
  }
  return [...entries];
}

/** Only a link is tried with accessors among its members. */
function givenBy(node: Node | null, depth: number, takesAccessors = false): Given {
  if (isFunction(node)) {
    const parameters = parametersOf(node).map((each) => lastName(each) ?? '');
    const returnsValue = node.body.type !== 'BlockStatement' || bodyOf(node).returns.some(({ argument }) => argument);
    return { kind: 'function', start: startOf(node), end: endOf(node), parameters, returnsValue };
  }
  switch (node?.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return { kind: 'primitive', value: node.value };
    case 'NullLiteral':
      return { kind: 'primitive', value: null };
    case 'ArrayExpression':
      return {
        kind: 'array',
        items: depth < 2 ? node.elements.slice(0, 40).map((each) => givenBy(each, depth + 1)) : [],
      };
    case 'ObjectExpression': {
      const entries = depth < MOST_DEPTH ? entriesOf(node, depth, takesAccessors) : [];
      return entries ? { kind: 'object', entries } : { kind: 'other' };
    }
    default:
      return { kind: pathOf(node) ? 'name' : 'other' };
  }
}

/** A cheap test, which passes over most statements. */
function mayEndInCall(node: Maybe<Node>): boolean {
  switch (node?.type) {
    case 'ExpressionStatement':
      return mayEndInCall(node.expression);
    case 'ReturnStatement':
      return mayEndInCall(node.argument);
    case 'AssignmentExpression':
      return mayEndInCall(node.right);
    case 'VariableDeclaration':
      return node.declarations.some(({ init }) => mayEndInCall(init));
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return mayEndInCall(node.declaration);
    default:
      return node?.type === 'CallExpression' || node?.type === 'NewExpression' || node?.type === 'ObjectExpression';
  }
}

/** The calls of a file that may be of a class helper. Only reading the function that one calls can tell. */
export function helperCallsIn(source: Source): { node: MakingCall; call: HelperCall }[] {
  const nodes = new Set<MakingCall>();
  const filling = new Map<MakingCall, Filled>();
  const linking = new Set<MakingCall>();
  for (const { body } of source.blocks) {
    for (const statement of body) {
      if (!mayEndInCall(statement)) continue;
      for (const site of callSitesOf(statement)) if (mayBeOfHelper(site)) nodes.add(site.value);
      const finishing = finishingCallOf(statement);
      if (finishing) nodes.add(finishing);
      const filler = fillingCallOf(statement);
      if (filler) filling.set(filler.call, filler.fills);
      const link = linkingCallOf(statement);
      if (link) linking.add(link);
    }
  }
  // The language's own functions are known better than the polyfills that a project has for them.
  const isStandard = ({ callee }: MakingCall): boolean =>
    isFree(rootOf(callee), 'Object') && /^(assign|create|defineProperties|freeze|seal)$/.test(lastName(callee) ?? '');
  return [...nodes, ...filling.keys(), ...linking]
    .filter((node) => !isStandard(node))
    .map((node) => ({
      node,
      call: {
        at: startOf(node),
        name: lastName(node.callee) ?? '',
        path: textOf(source, node.callee),
        form: node.type === 'NewExpression' ? 'new' : isAccess(node.callee) ? 'method' : 'plain',
        args: node.arguments.map((argument) => givenBy(argument, 0, linking.has(node))),
        fills: filling.get(node),
        links: linking.has(node) ? 'plain' : undefined,
      },
    }));
}
