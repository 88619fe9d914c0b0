import type * as t from '@babel/types';
import { type FunctionNode, type Node, isCapitalised, parentOf, propertyName } from '../source/ast';
import { bindingOf, bodyOf, enclosingBody } from '../source/bindings';
import { storedName } from '../source/expressions';

export const usesOwnName = (fn: FunctionNode): boolean =>
  fn.type === 'FunctionExpression' && (bindingOf(fn.id)?.references.length ?? 0) > 0;

/** The variable that a function is declared as, or stored in where it is written. */
export function holderOf(fn: FunctionNode): Node | null | undefined {
  const parent = parentOf(fn);
  if (fn.type === 'FunctionDeclaration') return fn.id;
  if (parent.type === 'VariableDeclarator') return parent.id;
  return parent.type === 'AssignmentExpression' ? parent.left : undefined;
}

export function isConstructorUse(node: Node): boolean {
  const parent = parentOf(node);
  if (parent.type === 'NewExpression') return parent.callee === node;
  if (parent.type === 'BinaryExpression') return parent.operator === 'instanceof' && parent.right === node;
  return propertyName(parent) === 'prototype' || ('superClass' in parent && parent.superClass === node);
}

/** Why a function cannot be an arrow, leaving aside its own `this`. */
export function whyNotArrow(fn: FunctionNode): string | undefined {
  const body = bodyOf(fn);
  if (fn.type === 'ArrowFunctionExpression') return undefined;
  if (fn.generator) return 'is a generator';
  if (body.argumentsUses.length > 0) return 'uses its own `arguments`';
  if (body.usesMeta) return 'uses `super` or `new.target`';
  if (body.dynamic) return 'uses `eval` or `with`';
  if (usesOwnName(fn)) return 'refers to itself by its own name';
  const names = fn.params.flatMap((parameter) => (parameter.type === 'Identifier' ? [parameter.name] : []));
  if (names.includes('this') || new Set(names).size < names.length) return 'has parameters that an arrow cannot have';
  const isMade = isConstructorUse(fn) || bindingOf(holderOf(fn))?.references.some(isConstructorUse);
  return isMade ? 'is used with `new`' : undefined;
}

/** Why a callback cannot take the `this` of the code around it. */
export function whyNotLexical(fn: FunctionNode): string | undefined {
  if (fn.type !== 'FunctionExpression' && fn.type !== 'FunctionDeclaration') return 'is a method with its own `this`';
  if (bodyOf(fn).thisUses.length > 0) return 'uses its own `this`';
  const isProperty = holderOf(fn)?.type !== 'Identifier';
  return (
    whyNotArrow(fn) ??
    bodyOf(fn).pinned ??
    (isProperty && isCapitalised(storedName(fn)) ? 'may be used with `new`' : undefined)
  );
}

/** The functions around `node` and inside `root` that have a `this` of their own, from the inside out. */
export function hostsBetween(node: Node, root: Node): Node[] {
  const hosts: Node[] = [];
  for (let body = enclosingBody(node); body.node !== root && body.parent; body = body.parent) {
    if (body.host === body) hosts.push(body.node);
  }
  return hosts;
}

/** The callbacks that must become arrows for `node` to see the `this` of `root`, if all of them can. */
export function arrowsBetween(node: Node, root: Node): t.FunctionExpression[] | undefined {
  const hosts = hostsBetween(node, root);
  const canBeArrow = (host: Node): host is t.FunctionExpression =>
    host.type === 'FunctionExpression' && !whyNotLexical(host);
  return hosts.every(canBeArrow) ? hosts : undefined;
}
