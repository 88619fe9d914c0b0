import type * as t from '@babel/types';
import {
  type Access,
  type Maybe,
  type Node,
  isAccess,
  isCall,
  isFunction,
  isNamed,
  lastName,
  objectOf,
  parentOf,
  propertyName,
  soleStatement,
  stringValue,
} from '../../source/ast';
import { type Binding, bindingOf, constantValue, isFree, valuesOf } from '../../source/bindings';
import { rootOf } from '../../source/expressions';
import { ANY, INDEX } from './facts';

const MOST = 200;

function elementTexts(array: Maybe<Node>, depth: number): string[] {
  const value = constantValue(bindingOf(array)) ?? array;
  if (value?.type === 'ArrayExpression') return value.elements.flatMap((element) => possibleTexts(element, depth + 1));
  const text = isCall(value) ? stringValue(objectOf(value.callee, 'split')) : undefined;
  const separator = isCall(value) ? stringValue(value.arguments[0]) : undefined;
  if (text !== undefined && separator !== undefined) return text.split(separator);
  const head = isCall(value) ? objectOf(value.callee, 'concat') : undefined;
  if (!isCall(value) || !head || depth > 5) return [ANY];
  return [head, ...value.arguments].flatMap((part) => elementTexts(part, depth + 1));
}

function join(heads: string[], tails: string[]): string[] {
  const joined = heads.flatMap((head) => (head.endsWith(ANY) ? [head] : tails.map((tail) => head + tail)));
  return joined.length > MOST ? [ANY] : joined;
}

/** What a callback is given the elements of: `list.forEach(callback)` or `each(list, callback)`. */
function listOf(call: t.CallExpression | t.OptionalCallExpression, callback: Node): Node | undefined {
  if (!/^(forEach|each|map)$/.test(lastName(call.callee) ?? '')) return undefined;
  if (call.arguments[0] === callback) return isAccess(call.callee) ? call.callee.object : undefined;
  return call.arguments[1] === callback && lastName(rootOf(call.callee)) === '_' ? call.arguments[0] : undefined;
}

function variableTexts(node: Node, depth: number): string[] {
  const binding = bindingOf(node);
  if (binding && binding.writes.length > 8) return [ANY];
  if (!binding || binding.kind === 'free') return [isNamed(node, '__dirname') ? '.' : ANY];
  // `name = 'on' + name`, just above, decides what a parameter holds here.
  const write = binding.writes.findLast((each) => (each.start ?? 0) < (node.start ?? 0));
  const assignment = write && parentOf(write);
  const isBeside =
    assignment?.type === 'AssignmentExpression' &&
    assignment.operator === '=' &&
    (assignment.end ?? 0) < (node.start ?? 0);
  if (isBeside && (parentOf(parentOf(assignment)).end ?? 0) > (node.start ?? 0))
    return possibleTexts(assignment.right, depth + 1);
  const call = parentOf(binding.scope);
  if (binding.kind !== 'param') return valuesOf(binding).flatMap((value) => possibleTexts(value, depth + 1));
  const isElement =
    isFunction(binding.scope) && binding.scope.params[0] === binding.declarations[0] && binding.writes.length === 0;
  return isElement && isCall(call) ? elementTexts(listOf(call, binding.scope), depth) : [ANY];
}

/** The strings that an expression may be. One that ends in `*` stands for every string that starts so. */
export function possibleTexts(node: Maybe<Node>, depth = 0): string[] {
  const literal = stringValue(node);
  if (literal !== undefined) return [literal];
  if (!node || depth > 5) return [ANY];
  const of = (part: Maybe<Node>): string[] => possibleTexts(part, depth + 1);
  if (node.type === 'Identifier') return variableTexts(node, depth);
  if (node.type === 'TemplateLiteral') return [`${node.quasis[0]?.value.cooked ?? ''}${ANY}`];
  if (node.type === 'BinaryExpression' && node.operator === '+') return join(of(node.left), of(node.right));
  if (node.type === 'AssignmentExpression' && node.operator === '=') return of(node.right);
  if (node.type === 'ConditionalExpression') return [...of(node.consequent), ...of(node.alternate)];
  if (isAccess(node) && node.computed) return elementTexts(node.object, depth);
  const isPath =
    isCall(node) && /^(join|resolve)$/.test(lastName(node.callee) ?? '') && isNamed(node.arguments[0], '__dirname');
  return isPath ? node.arguments.map(of).reduce((heads, tails) => join(join(heads, ['/']), tails)) : [ANY];
}

/** `i`, `n - 1` and `list.length`: a key that can be no name. */
function isNumber(node: Maybe<Node>, depth = 0): boolean {
  switch (node?.type) {
    case 'NumericLiteral':
    case 'UpdateExpression':
      return true;
    case 'UnaryExpression':
      return /^[-+~]$/.test(node.operator);
    case 'BinaryExpression':
      return node.operator === '+' ? isNumber(node.left, depth) && isNumber(node.right, depth) : true;
    case 'Identifier': {
      const binding = bindingOf(node);
      if (!binding || depth > 1 || binding.writes.length > 20) return false;
      const isCounted = binding.writes.some((write) => parentOf(write).type === 'UpdateExpression');
      const values = isCounted || binding.kind === 'free' ? [] : valuesOf(binding);
      return isCounted || (values.length > 0 && values.every((value) => isNumber(value, depth + 1))) || isStep(binding);
    }
    default:
      return propertyName(node) === 'length';
  }
}

/** `for (var i = 0; …; i += 2)` */
const isStep = ({ writes, declarations }: Binding): boolean =>
  writes.length > 0 &&
  declarations.some((id) => (parentOf(id) as t.VariableDeclarator).init?.type === 'NumericLiteral') &&
  writes.every((write) => parentOf(parentOf(write)).type === 'ForStatement');

/** By custom such a property is a constant. Whether it is one shows in the project's stores of that name. */
export const isConstantName = (name: string | undefined): name is string => /^[A-Z][A-Z\d_]+$/.test(name ?? '');

/** The key that an access spells out, with a made-up one for a symbol, which no string can equal. */
export function keyOfAccess(node: Access): string {
  const name = propertyName(node);
  if (name !== undefined) return name;
  const { property } = node;
  if (isNumber(property)) return INDEX;
  if (isAccess(property) && isFree(property.object, 'Symbol')) return `[Symbol.${propertyName(property)}]`;
  const value = constantValue(bindingOf(property));
  return isCall(value) && isFree(value.callee, 'Symbol') ? `[Symbol ${lastName(property)}]` : ANY;
}

/** The keys that a computed read may have, if they are few and all known. */
export function fewKeys(node: Access): string[] | undefined {
  const { type } = node.property;
  const keys = type === 'Identifier' || type === 'ConditionalExpression' ? possibleTexts(node.property, 3) : [];
  return keys.length > 0 && keys.length <= 16 && !keys.some((key) => key.endsWith(ANY)) ? keys : undefined;
}

/** The keys that `for (key in …) if (key === 'a' || key === 'b') …` looks for. */
export function soughtKeys({ left, body }: t.ForInStatement): string[] | undefined {
  const key = bindingOf(left.type === 'VariableDeclaration' ? left.declarations[0]?.id : left);
  const keysIn = (test: Node): (string | undefined)[] => {
    if (test.type === 'LogicalExpression' && test.operator === '||')
      return [...keysIn(test.left), ...keysIn(test.right)];
    const isMatch = test.type === 'BinaryExpression' && test.operator.startsWith('==') && bindingOf(test.left) === key;
    return [isMatch ? stringValue(test.right) : undefined];
  };
  const branch = soleStatement(body);
  const keys = branch?.type === 'IfStatement' && !branch.alternate ? keysIn(branch.test) : [undefined];
  return keys.every((each) => each !== undefined) ? keys : undefined;
}
