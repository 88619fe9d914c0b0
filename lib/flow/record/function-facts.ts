import type * as t from '@babel/types';
import { forwardedKey } from '../../patterns/forwarding';
import { copyTraits, isCreator, linkTraits } from '../../patterns/link-helpers';
import { applicationOf } from '../../source/applications';
import {
  type FunctionNode,
  type Node,
  endOf,
  isAccess,
  isCall,
  isCallee,
  isFunction,
  lastName,
  parentOf,
  propertyName,
  soleStatement,
  startOf,
  statementsOf,
} from '../../source/ast';
import { type Body, bindingOf, thisHost } from '../../source/bindings';
import { isPrimitive, storedName } from '../../source/expressions';
import { type FunctionFact, type Operand, NOTHING } from './facts';

/** Larger functions are not tried as helpers. The size is in operations, which comments and layout do not change. */
const LARGEST_VISITOR = 400;
const LARGEST_LINK_HELPER = 150;

export function blankFunction(node: Node, self: Operand, result: Operand): FunctionFact {
  return {
    name: undefined,
    start: startOf(node),
    end: endOf(node),
    firstOperation: 0,
    endOperation: 0,
    self,
    result,
    parameters: [],
    returnedParameters: [],
    typeTests: 0,
    shapeTests: 0,
    rest: NOTHING,
    isConstructor: false,
    isTentative: false,
    isHoisted: false,
    mayBeArrow: false,
    isStrict: true,
    isEmpty: true,
    isImplicit: false,
    thisAt: undefined,
    returnsAt: undefined,
    givesPrimitive: false,
    countsArguments: false,
    hasEffects: false,
    link: undefined,
    copies: undefined,
    creates: false,
    visits: false,
    forwardsTo: undefined,
  };
}

/** `if (!(this instanceof Name)) return …` only returns when there was no `new`. */
function isGuardExit(exit: Node): boolean {
  const holder = parentOf(exit);
  const branch = holder.type === 'BlockStatement' ? parentOf(holder) : holder;
  const test =
    branch.type === 'IfStatement' && branch.consequent === (branch === holder ? exit : holder) && branch.test;
  const check = test && test.type === 'UnaryExpression' && test.argument;
  return Boolean(check && check.type === 'BinaryExpression' && check.left.type === 'ThisExpression');
}

/** `typeof x`, `x instanceof A` and `isThing(x)` */
function isTypeTest(use: Node): boolean {
  const parent = parentOf(use);
  if (parent.type === 'UnaryExpression') return parent.operator === 'typeof';
  if (parent.type === 'BinaryExpression') return parent.operator === 'instanceof' && parent.left === use;
  return (
    parent.type === 'CallExpression' &&
    parent.arguments[0] === use &&
    /^(is[A-Z]|type)/.test(lastName(parent.callee) ?? '')
  );
}

/** `if (x.nodeName) return x`, `… else if (x.type) … else …`, `isPlainObject(x)` and `x.constructor === Object` */
function isShapeTest(use: Node): boolean {
  const parent = parentOf(use);
  if (parent.type === 'CallExpression') return /^isPlain/.test(lastName(parent.callee) ?? '');
  if (!isAccess(parent) || parent.object !== use) return false;
  const test = parentOf(parent);
  if (propertyName(parent) === 'constructor')
    return test.type !== 'NewExpression' && propertyName(test) !== 'prototype';
  const isBranch = test.type === 'IfStatement' && test.test === parent;
  if (isBranch && test.alternate && (parentOf(test) as t.IfStatement).alternate === test) return true;
  const exit = test.type === 'IfStatement' && test.test === parent ? soleStatement(test.consequent) : undefined;
  return exit?.type === 'ReturnStatement' && bindingOf(exit.argument) === bindingOf(use);
}

/** `function each(list, visit) { … visit(list[i]) … }`, or the same with `visit.call(context, list[i])`. */
function isVisitor({ params }: FunctionNode): boolean {
  const list = bindingOf(params[0]);
  const visit = bindingOf(params[1]);
  return (visit?.references ?? []).some((use) => {
    const isApplied = propertyName(parentOf(use)) === 'call';
    const call = parentOf(isApplied ? parentOf(use) : use);
    const element =
      isCall(call) && isCallee(isApplied ? parentOf(use) : use) ? call.arguments[isApplied ? 1 : 0] : undefined;
    return isAccess(element) && element.computed && bindingOf(element.object) === list;
  });
}

/** `false`, `a < b`, and `ready && this` */
function mayBePrimitive(node: Node | null | undefined): boolean {
  if (node?.type === 'ConditionalExpression') return mayBePrimitive(node.consequent) || mayBePrimitive(node.alternate);
  if (node?.type === 'LogicalExpression') return mayBePrimitive(node.right);
  if (node?.type === 'UnaryExpression') return node.operator !== 'void';
  return /^(Binary|Update|Template)/.test(node?.type ?? '') || (isPrimitive(node) && lastName(node) !== 'undefined');
}

function showsCount(use: Node): boolean {
  const parent = parentOf(use);
  const isPicked = isAccess(parent) && parent.property.type === 'NumericLiteral';
  const isPassedOn =
    applicationOf(parent)?.list === use || (parent.type === 'SpreadElement' && isCall(parentOf(parent)));
  return !isPicked && !isPassedOn;
}

/** Fills in what a function's own text says about it. */
export function describeFunction(fact: FunctionFact, body: Body, parentResult: Node | undefined): void {
  const { node } = body;
  fact.isStrict = body.strict;
  if (!isFunction(node)) return;
  fact.name = storedName(node);
  fact.isHoisted = node.type === 'FunctionDeclaration';
  fact.mayBeArrow =
    (fact.isHoisted || node.type === 'FunctionExpression') &&
    (body.parent?.parent !== undefined || body.parent?.thisUses.length !== 0);
  node.params.forEach((parameter, index) => {
    const uses = bindingOf(parameter)?.references ?? [];
    if (uses.some(isTypeTest)) fact.typeTests |= 1 << index;
    if (uses.some(isShapeTest)) fact.shapeTests |= 1 << index;
  });
  fact.isEmpty = node.body.type === 'BlockStatement' && statementsOf(node).length === 0;
  const use = body.thisUses.find((each) => (parentOf(each) as Node & { operator?: string }).operator !== 'instanceof');
  fact.thisAt = use && startOf(use);
  const exit = body.returns.find(
    (each) =>
      each.argument &&
      each.argument !== parentResult &&
      !isPrimitive(each.argument) &&
      !thisHost(each.argument) &&
      !isGuardExit(each),
  );
  fact.returnsAt = exit && startOf(exit);
  fact.givesPrimitive = body.returns.some(({ argument }) => mayBePrimitive(argument));
  fact.countsArguments = node.params.at(-1)?.type === 'RestElement' || body.argumentsUses.some(showsCount);
  if (node.params.length === 0 && body.argumentsUses.length === 1) fact.forwardsTo = forwardedKey(node);
  const size = fact.endOperation - fact.firstOperation;
  if (node.params.length === 0 || size > LARGEST_VISITOR) return;
  fact.visits = isVisitor(node);
  if (body.thisUses.length > 0 || size > LARGEST_LINK_HELPER) return;
  fact.creates = body.returns.length > 0 && isCreator(node);
  fact.link = linkTraits(node);
  fact.copies = fact.link ? undefined : copyTraits(node);
}
