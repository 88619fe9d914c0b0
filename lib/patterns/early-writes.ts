import type * as t from '@babel/types';
import {
  type FunctionNode,
  type Node,
  assignmentOf,
  contains,
  endOf,
  isAccess,
  isCall,
  isCallee,
  isFunction,
  lastName,
  objectOf,
  parentOf,
  propertyName,
  startOf,
  statementsOf,
} from '../source/ast';
import { bindingOf, bodyOf, enclosingBody, thisHost, valuesOf } from '../source/bindings';
import { findEager, hasOwnEffect, isWritten } from '../source/expressions';
import { refusesCalls } from './guard';
import { type ClassModel, type ParentCall, addCause } from './model';

/** `this.key.bind(this)`, or CoffeeScript's `bind(this.key, this)`. */
export function boundMethod(value: Node): Node | undefined {
  if (!isCall(value) || !/^_*bind\d*$/.test(lastName(value.callee) ?? '')) return undefined;
  const [first, second] = value.arguments;
  const [method, receiver] = second ? [first, second] : [objectOf(value.callee, 'bind'), first];
  return isAccess(method) && thisHost(method.object) && thisHost(receiver) ? method : undefined;
}

/** It has no effects, and reads only variables that nothing changes from here on. */
function isStable(value: Node): boolean {
  const isChanging = (node: Node): boolean => {
    const binding = bindingOf(node);
    if (!binding || node.type !== 'Identifier') return hasOwnEffect(node) || isAccess(node);
    const isLate = (write: Node | undefined): boolean =>
      write !== undefined &&
      !isFunction(write) &&
      (startOf(write) > startOf(value) || enclosingBody(write) !== binding.owner);
    return binding.writes.some(isLate) || (binding.owner === enclosingBody(value) && valuesOf(binding).some(isLate));
  };
  return !findEager(value, isChanging);
}

/** Sorts what a constructor does with `this` above its parent call into writes that can move, and the rest. */
export function earlyCodeOf(model: ClassModel, init: FunctionNode, call: ParentCall): void {
  const body = bodyOf(init);
  const above = statementsOf(init).filter((statement) => startOf(statement) < startOf(call.statement));
  const handed = [...call.args, ...(call.spread ? [call.spread] : [])];
  const settled: Node[] = [model.guard?.statement ?? [], ...model.respellings.map(({ node }) => node)].flat();
  const mentions = [...body.thisUses];

  for (const statement of above) {
    const assignment = assignmentOf(statement);
    const key = propertyName(assignment?.left);
    const declarators = statement.type === 'VariableDeclaration' ? statement.declarations : [];
    const alias = declarators.find(({ id, init: value }) => value && thisHost(id) === body);
    if (alias) {
      const moving = declarators.length === 1 ? statement : alias;
      call.earlyStatements.push(moving);
      settled.push(moving);
      mentions.push(...(bindingOf(alias.id)?.references ?? []));
    } else if (refusesCalls(model, statement)) {
      call.earlyStatements.push(statement);
      settled.push(statement);
    } else if (assignment && key && thisHost((assignment.left as t.MemberExpression).object) === body) {
      if (call.earlyWrites.some((write) => write.key === key)) continue;
      const { left, right } = assignment;
      const isSelfContained = isFunction(right) || propertyName(boundMethod(right)) === key;
      call.earlyWrites.push({ key, statement, assignment, isStable: isSelfContained || isStable(right), reads: [] });
      settled.push(isSelfContained ? statement : left);
    }
  }

  const isIdle = (node: Node): boolean =>
    node.type === 'FunctionDeclaration' &&
    (bindingOf(node.id)?.references ?? []).every((use) => startOf(use) > endOf(call.statement));
  const hoisted = statementsOf(init).filter((node) => node.type === 'FunctionDeclaration' && !isIdle(node));
  const early = [...above.filter((node) => !isIdle(node)), ...handed, ...hoisted];
  for (const mention of mentions.sort((a, b) => startOf(a) - startOf(b))) {
    if (!early.some((node) => contains(node, mention)) || settled.some((node) => contains(node, mention))) continue;
    const read = parentOf(mention);
    const write = call.earlyWrites.find(({ key }) => key === propertyName(read));
    const isPlainRead = write && !isWritten(read) && !isCallee(read) && enclosingBody(read) === body;
    const isMovable = write && !isFunction(write.assignment.right) && !boundMethod(write.assignment.right);
    if (isPlainRead && isMovable && endOf(write.statement) <= startOf(read)) write.reads.push(read);
    else
      return addCause(model, 'this-before-super', mention, propertyName(read) ? `this.${propertyName(read)}` : 'this');
  }
}
