import type { Cell } from '../../patterns/candidate';
import { copyTraits, linkTraits } from '../../patterns/link-helpers';
import { type Node, endOf, isFunction, parentOf, startOf, statementsOf } from '../../source/ast';
import { type Body, thisHost } from '../../source/bindings';
import { isPrimitive, storedName } from '../../source/expressions';
import type { FunctionFact } from './facts';

export function blankFunction(node: Node, self: Cell, result: Cell): FunctionFact {
  return {
    name: undefined,
    start: startOf(node),
    end: endOf(node),
    firstOperation: 0,
    endOperation: 0,
    self,
    result,
    parameters: [],
    rest: 0,
    isConstructor: false,
    isHoisted: false,
    isStrict: true,
    isEmpty: true,
    isImplicit: false,
    thisAt: undefined,
    returnsAt: undefined,
    hasEffects: false,
    link: undefined,
    copies: undefined,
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

/** Fills in what a function's own text says about it. */
export function describeFunction(fact: FunctionFact, body: Body, parentResult: Node | undefined): void {
  const { node } = body;
  fact.isStrict = body.strict;
  if (!isFunction(node)) return;
  fact.name = storedName(node);
  fact.isHoisted = node.type === 'FunctionDeclaration';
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
  if (body.thisUses.length > 0 || node.params.length === 0 || fact.end - fact.start > 1500) return;
  fact.link = linkTraits(node);
  fact.copies = fact.link ? undefined : copyTraits(node);
}
