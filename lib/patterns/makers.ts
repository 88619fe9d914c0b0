import type * as t from '@babel/types';
import {
  type Block,
  type FunctionNode,
  type Node,
  assignmentOf,
  expressionOf,
  isAccess,
  isCall,
  isCapitalised,
  isFunction,
  objectOf,
  propertyName,
  startOf,
  statementsOf,
  stringValue,
} from '../source/ast';
import { bindingOf, bodyOf } from '../source/bindings';
import { functionBehind, pathOf } from '../source/expressions';
import { find } from '../source/walk';
import { madeBy, nameFor } from './declarations';
import { linkTraitsWith } from './dialects/dialect';
import { libraryClass } from './dialects/library';
import { type Parameter, MakerReading } from './maker-reading';
import { literalMembers } from './members';
import type { ClassModel, MakerTraits } from './model';
import { isAnonymousExport } from './naming';

const SIGNATURES: Parameter[][] = [
  ['members'],
  ['parent', 'members'],
  ['members', 'parent'],
  ['label', 'members'],
  ['parent', 'label', 'members'],
  ['label', 'parent', 'members'],
];

/** What a function does if all that it does is make a class, or else the statement that does more. */
export function makerOf(fn: FunctionNode): MakerTraits | { stop: Node } | undefined {
  const last = statementsOf(fn).at(-1);
  const call = last?.type === 'ReturnStatement' && isCall(last.argument) ? last.argument : undefined;
  const helper = call && functionBehind(call.callee);
  const inner =
    call && helper && helper !== fn && statementsOf(fn).length < 4 && hasLink(helper) ? readHelper(helper) : undefined;
  if (call && inner) return 'stop' in inner ? inner : forwarded(fn, call.arguments, inner);
  return hasLink(fn) ? readHelper(fn) : undefined;
}

/** One of its own statements gives something a prototype or fills one, and it returns something. */
function hasLink(fn: FunctionNode): boolean {
  const isLinking = (node: Node): boolean =>
    node.type === 'AssignmentExpression' && propertyName(node.left) === 'prototype';
  const isFilling = (node: Node): boolean => {
    const target = node.type === 'AssignmentExpression' && isAccess(node.left) ? node.left.object : undefined;
    const owner = bindingOf(objectOf(target, 'prototype'));
    return owner?.scope === fn && owner.kind !== 'param';
  };
  const links = (statement: t.Statement): boolean =>
    isLinking(expressionOf(statement) ?? statement) ||
    (statement.type === 'ForInStatement' && find(statement.body, isFilling) !== undefined) ||
    (statement.type === 'VariableDeclaration' && statement.declarations.some(({ init }) => init && isLinking(init)));
  return bodyOf(fn).returns.length > 0 && statementsOf(fn).some(links);
}

function readHelper(fn: FunctionNode): MakerTraits | { stop: Node } {
  const readings = SIGNATURES.filter(({ length }) => length === fn.params.length).map(
    (each) => new MakerReading(fn, each),
  );
  for (const reading of readings) {
    const traits = reading.read();
    if (traits) return traits;
  }
  const [furthest] = readings.flatMap(({ stop }) => stop ?? []).sort((a, b) => b.depth - a.depth);
  return { stop: furthest?.at ?? fn };
}

/** `'anonymous'`, for `if (typeof label === 'object') { members = label; label = 'anonymous'; }` */
function defaultLabel(statement: t.Statement, [label, members]: readonly Node[]): string | undefined {
  if (statement.type !== 'IfStatement' || statement.alternate || statement.consequent.type !== 'BlockStatement')
    return undefined;
  const { test } = statement;
  const [shift, naming, more] = statement.consequent.body.map((each) => assignmentOf(each) ?? null);
  const is = (node: Node | undefined, parameter: Node | undefined): boolean => bindingOf(node) === bindingOf(parameter);
  const isOmitted =
    test.type === 'BinaryExpression' &&
    test.left.type === 'UnaryExpression' &&
    test.left.operator === 'typeof' &&
    is(test.left.argument, label) &&
    /^(===?object|!==?string)$/.test(test.operator + stringValue(test.right));
  const isShifted = is(shift?.left, members) && is(shift?.right, label) && is(naming?.left, label);
  return isOmitted && isShifted && more === undefined ? stringValue(naming?.right) : undefined;
}

/** `function (members) { return extend(this, members); }`, with a label before the members or without. */
function forwarded(fn: FunctionNode, args: readonly Node[], inner: MakerTraits): ReturnType<typeof makerOf> {
  const { membersIndex, label } = inner;
  const given = typeof inner.parent === 'number' ? args[inner.parent] : undefined;
  const passed = label ? [label.index, membersIndex] : [membersIndex];
  const isPassedOn =
    fn.params.length === passed.length &&
    passed.every((at, index) => bindingOf(args[at]) && bindingOf(args[at]) === bindingOf(fn.params[index]));
  const [first, more] = statementsOf(fn).slice(0, -1);
  const fallback = first && label && !more ? defaultLabel(first, fn.params) : undefined;
  if (first && fallback === undefined) return { stop: first };
  if (!isPassedOn || !given) return undefined;
  const isTied = given.type === 'Identifier' && fn.type !== 'ArrowFunctionExpression';
  return {
    ...inner,
    membersIndex: passed.length - 1,
    label: label && { ...label, index: 0, fallback },
    parent: given.type === 'ThisExpression' ? 'this' : 'own',
    ownAt: isTied ? startOf(given) : undefined,
  };
}

/** `var Name = helper({…})`, with a parent and a label or without. */
export function madeByHelper(statement: t.Statement, block: Block): ClassModel[] {
  return madeBy(statement).flatMap((stored) => {
    const { value, targets } = stored;
    if (
      value.type !== 'CallExpression' ||
      value.arguments.length > 3 ||
      !pathOf(value.callee) ||
      objectOf(value.callee, 'assign')
    )
      return [];
    const membersIndex = value.arguments.findIndex(({ type }) => type === 'ObjectExpression');
    const members = literalMembers(value.arguments[membersIndex], false, true);
    const label = value.arguments.find((argument) => argument.type === 'StringLiteral');
    const [parent, another] = value.arguments.filter((argument, index) => index !== membersIndex && argument !== label);
    const name = nameFor([...targets], value);
    const local = functionBehind(value.callee);
    const isClassLike =
      (isCapitalised(name) || isAnonymousExport({ name })) && members?.some(({ value: each }) => isFunction(each));
    if (
      !members ||
      !isClassLike ||
      another ||
      (parent && !pathOf(parent)) ||
      (local && !('link' in (makerOf(local) ?? {})))
    )
      return [];
    const link = parent && { parent, at: value, via: 'dialect' as const, traits: linkTraitsWith({}) };
    const models = libraryClass(stored, statement, block, {
      dialect: undefined,
      members,
      initKey: 'constructor',
      link,
    });
    return models.map((model) =>
      Object.assign(model, { maker: { callee: value.callee, membersIndex, label: label?.value } }),
    );
  });
}
