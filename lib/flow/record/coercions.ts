import { selfMentions } from '../../patterns/parent-calls';
import {
  type Maybe,
  type Node,
  isAccess,
  isCall,
  isFunction,
  lastName,
  parametersOf,
  parentOf,
  propertyName,
} from '../../source/ast';
import { type Body, bindingOf, thisHost } from '../../source/bindings';
import { isOnlyTested } from '../../source/expressions';

/** `'' + x`, `${x}`, `table[x]`, `-x` and `[x].join()` */
function isCoerced(use: Node): boolean {
  const parent = parentOf(use);
  switch (parent.type) {
    case 'BinaryExpression':
      return !/^(instanceof|in|[!=]==?)$/.test(parent.operator);
    case 'AssignmentExpression':
      return parent.operator !== '=';
    case 'UnaryExpression':
      return /^[-+~]$/.test(parent.operator);
    case 'ArrayExpression':
      return propertyName(parentOf(parent)) === 'join';
    default:
      return parent.type === 'TemplateLiteral' || (isAccess(parent) && parent.property === use);
  }
}

/** The indices of the parameters that a function turns into text or a number, with -1 for its `this`. */
export function coercedBy({ node, thisUses }: Body): number[] {
  if (!isFunction(node)) return [];
  const uses = parametersOf(node).map((parameter) => bindingOf(parameter)?.references ?? []);
  return [thisUses.length > 0 ? selfMentions(node) : [], ...uses].flatMap((each, index) =>
    each.some(isCoerced) ? [index - 1] : [],
  );
}

/** `'text'`, `'line ' + n`, `2` and `true`, and `given || 'text'`, which may be one */
export function isTruthyPrimitive(node: Maybe<Node>): boolean {
  switch (node?.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return Boolean(node.value);
    case 'BinaryExpression':
      return node.operator === '+' && (isTruthyPrimitive(node.right) || isTruthyPrimitive(node.left));
    case 'LogicalExpression':
      return isTruthyPrimitive(node.right);
    case 'ConditionalExpression':
      return isTruthyPrimitive(node.consequent) || isTruthyPrimitive(node.alternate);
    default:
      return node?.type === 'TemplateLiteral';
  }
}

/** `typeof x`, `x === true`, `isThing(x)`, `switch (x)` and `if (x.kind)` may each keep a primitive out. */
function mayTellType(use: Node): boolean {
  const parent = parentOf(use);
  if (isAccess(parent) && parent.object === use) return isOnlyTested(parent);
  if (isCall(parent)) return /^(is[A-Z]|type|assert|check)/.test(lastName(parent.callee) ?? '');
  if (parent.type === 'BinaryExpression') return parent.operator !== '+';
  return parent.type === 'SwitchStatement' || (parent.type === 'UnaryExpression' && parent.operator === 'typeof');
}

/** A variable with more uses than this is the subject of a long function, which knows what it has. */
const MOST_USES = 24;

/** `x` in `x.key = …` and `list[i]` in `list[i].key = …`, where nothing beside it asks what that is. */
export function isUnchecked(object: Node): boolean {
  const isElement = isAccess(object) && object.computed;
  const binding = bindingOf(isElement ? object.object : object);
  if (!binding || binding.kind === 'free' || binding.references.length > MOST_USES || thisHost(object)) return false;
  const uses = isElement
    ? binding.references.map(parentOf).filter((use) => isAccess(use) && use.computed)
    : binding.references;
  return !uses.some(mayTellType);
}
