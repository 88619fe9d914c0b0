import {
  type Maybe,
  type Node,
  isAccess,
  isCall,
  isFunction,
  isNamed,
  lastName,
  objectOf,
  parentOf,
  stringValue,
} from '../../source/ast';
import { bindingOf, constantValue, valuesOf } from '../../source/bindings';
import { ANY } from './facts';

const MOST = 200;

function elementTexts(array: Maybe<Node>, depth: number): string[] {
  const value = constantValue(bindingOf(array)) ?? array;
  if (value?.type === 'ArrayExpression') return value.elements.flatMap((element) => possibleTexts(element, depth + 1));
  const head = isCall(value) ? objectOf(value.callee, 'concat') : undefined;
  if (!isCall(value) || !head || depth > 5) return [ANY];
  return [head, ...value.arguments].flatMap((part) => elementTexts(part, depth + 1));
}

function join(heads: string[], tails: string[]): string[] {
  const joined = heads.flatMap((head) => (head.endsWith(ANY) ? [head] : tails.map((tail) => head + tail)));
  return joined.length > MOST ? [ANY] : joined;
}

function variableTexts(node: Node, depth: number): string[] {
  const binding = bindingOf(node);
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
  return isElement && isCall(call)
    ? elementTexts(objectOf(call.callee, 'forEach') ?? objectOf(call.callee, 'map'), depth)
    : [ANY];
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
