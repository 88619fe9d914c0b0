import type * as t from '@babel/types';
import { firstFrom } from './collections';

export type Node = t.Node;
export type FunctionNode = t.Function;
export type PlainFunction = t.FunctionDeclaration | t.FunctionExpression;
export type Access = t.MemberExpression | t.OptionalMemberExpression;
export type Call = t.CallExpression | t.OptionalCallExpression | t.NewExpression;
export type Block = t.Program | t.BlockStatement;
export type Maybe<Value> = Value | null | undefined;

export interface Range {
  start: number;
  end: number;
}
export type Ranged = { start?: number | null; end?: number | null };

export const startOf = (node: Ranged): number => node.start as number;
export const endOf = (node: Ranged): number => node.end as number;
export const rangeOf = (node: Ranged): Range => ({ start: startOf(node), end: endOf(node) });
export const contains = (outer: Ranged, inner: Ranged): boolean =>
  startOf(outer) <= startOf(inner) && endOf(inner) <= endOf(outer);
export const covers = (range: Range, position: number): boolean => range.start <= position && position < range.end;

/** The entries that start inside a range, of a list in source order. */
export function within<Entry extends Ranged>(sorted: readonly Entry[], range: Ranged): Entry[] {
  return sorted.slice(firstFrom(sorted, startOf(range), startOf), firstFrom(sorted, endOf(range), startOf));
}

/** Set by the scope analysis. The program's parent is the file. */
export const parentOf = (node: Node): Node => (node as Node & { parent: Node }).parent;

export function isFunction(node: Maybe<Node>): node is FunctionNode {
  switch (node?.type) {
    case 'FunctionExpression':
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
    case 'ObjectMethod':
    case 'ClassMethod':
    case 'ClassPrivateMethod':
      return true;
    default:
      return false;
  }
}

export const isAccess = (node: Maybe<Node>): node is Access =>
  node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression';

export const isCall = (node: Maybe<Node>): node is t.CallExpression | t.OptionalCallExpression =>
  node?.type === 'CallExpression' || node?.type === 'OptionalCallExpression';

export const isBlock = (node: Maybe<Node>): node is Block =>
  node?.type === 'Program' || node?.type === 'BlockStatement';

export const isNamed = (node: Maybe<Node>, name: string): boolean => node?.type === 'Identifier' && node.name === name;

export function isCallee(node: Node): boolean {
  const parent = parentOf(node);
  return isCall(parent) && parent.callee === node;
}

export function stringValue(node: Maybe<Node>): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]?.value.cooked;
  return undefined;
}

/** The name that `a.b`, `a['b']`, `{ b: … }` or `{ 'b': … }` spells out. */
export function keyName(key: Node, computed: Maybe<boolean>): string | undefined {
  if (key.type === 'Identifier') return computed ? undefined : key.name;
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'NumericLiteral' ? String(key.value) : stringValue(key);
}

export const propertyName = (node: Maybe<Node>): string | undefined =>
  isAccess(node) ? keyName(node.property, node.computed) : undefined;

/** `c` for both `c` and `a.b.c`. */
export const lastName = (node: Maybe<Node>): string | undefined =>
  node?.type === 'Identifier' ? node.name : propertyName(node);

/** `object`, if the node is `object.name`. */
export const objectOf = (node: Maybe<Node>, name: string): Node | undefined =>
  isAccess(node) && propertyName(node) === name ? node.object : undefined;

/** The statement that holds the node and stands directly in a block. */
export function statementOf(node: Node): t.Statement {
  while (!isBlock(parentOf(node))) node = parentOf(node);
  return node as t.Statement;
}

export const expressionOf = (statement: Maybe<Node>): t.Expression | undefined =>
  statement?.type === 'ExpressionStatement' ? statement.expression : undefined;

/** `left = right`, alone or as a statement. */
export function assignmentOf(node: Maybe<Node>): t.AssignmentExpression | undefined {
  const expression = expressionOf(node) ?? node;
  return expression?.type === 'AssignmentExpression' && expression.operator === '=' ? expression : undefined;
}

/** Without TypeScript's `this: Type`, which takes no argument. */
export const parametersOf = (fn: FunctionNode): Node[] =>
  isNamed(fn.params[0], 'this') ? fn.params.slice(1) : fn.params;

/** The decorators of a class's member and of its parameters. All of them run where the class is defined. */
export const decoratorsOf = (member: Node): t.Decorator[] =>
  [member, ...(isFunction(member) ? member.params : [])].flatMap(
    (each) => ('decorators' in each && each.decorators) || [],
  );

export const statementsOf = (fn: FunctionNode): t.Statement[] =>
  fn.body.type === 'BlockStatement' ? fn.body.body : [];

export function soleStatement(statement: t.Statement): t.Statement | undefined {
  if (statement.type !== 'BlockStatement') return statement;
  return statement.body.length === 1 ? statement.body[0] : undefined;
}

/** The value of `name` in an object literal: the method itself for `name() {}`. */
export function propertyValue(literal: t.ObjectExpression, name: string): Node | undefined {
  for (const property of literal.properties) {
    if (property.type === 'SpreadElement' || keyName(property.key, property.computed) !== name) continue;
    return property.type === 'ObjectProperty' ? property.value : property;
  }
  return undefined;
}

export const isIdentifierName = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
export const isCapitalised = (name: Maybe<string>): boolean => /^[_$]*\p{Lu}/u.test(name ?? '');
