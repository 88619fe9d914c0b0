import type { Node } from './ast';

type Visit = (child: Node, parent: Node) => void;

function each(children: readonly (Node | null)[], parent: Node, visit: Visit): void {
  for (const child of children) if (child) visit(child, parent);
}

const isNode = (value: unknown): value is Node =>
  typeof value === 'object' && value !== null && typeof (value as Node).type === 'string';

/** Fields that point out of a node, or at types: neither holds code that runs. */
const NOT_CODE = new Set(
  'parent loc extra typeAnnotation returnType typeParameters typeArguments superTypeParameters implements'.split(' '),
);

/** Visits a node's children. The common types are spelled out, which is several times faster than reflection. */
export function forEachChild(node: Node, visit: Visit): void {
  switch (node.type) {
    case 'Identifier':
    case 'NumericLiteral':
    case 'StringLiteral':
    case 'BooleanLiteral':
    case 'NullLiteral':
    case 'ThisExpression':
      return;
    case 'MemberExpression':
      visit(node.object, node);
      return visit(node.property, node);
    case 'CallExpression':
    case 'NewExpression':
      visit(node.callee, node);
      return each(node.arguments, node, visit);
    case 'ExpressionStatement':
      return visit(node.expression, node);
    case 'AssignmentExpression':
    case 'BinaryExpression':
    case 'LogicalExpression':
      visit(node.left, node);
      return visit(node.right, node);
    case 'UnaryExpression':
    case 'UpdateExpression':
    case 'ReturnStatement':
      if (node.argument) visit(node.argument, node);
      return;
    case 'BlockStatement':
      return each(node.body, node, visit);
    case 'VariableDeclaration':
      return each(node.declarations, node, visit);
    case 'VariableDeclarator':
      visit(node.id, node);
      if (node.init) visit(node.init, node);
      return;
    case 'IfStatement':
    case 'ConditionalExpression':
      visit(node.test, node);
      visit(node.consequent, node);
      if (node.alternate) visit(node.alternate, node);
      return;
    case 'ArrayExpression':
      return each(node.elements, node, visit);
    case 'ObjectExpression':
      return each(node.properties, node, visit);
    case 'ObjectProperty':
      visit(node.key, node);
      return visit(node.value, node);
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      if (node.id) visit(node.id, node);
      each(node.params, node, visit);
      return visit(node.body, node);
    case 'ForStatement':
      if (node.init) visit(node.init, node);
      if (node.test) visit(node.test, node);
      if (node.update) visit(node.update, node);
      return visit(node.body, node);
    case 'SwitchCase':
      if (node.test) visit(node.test, node);
      return each(node.consequent, node, visit);
    default:
      for (const key of Object.keys(node)) {
        const value = (node as unknown as Record<string, unknown>)[key];
        if (typeof value !== 'object' || NOT_CODE.has(key)) continue;
        if (Array.isArray(value)) each(value.filter(isNode), node, visit);
        else if (isNode(value)) visit(value, node);
      }
  }
}

/** The first node at or below `root` that passes the test, looking only into nodes that `enters` allows. */
export function find(root: Node, test: (node: Node) => boolean, enters?: (node: Node) => boolean): Node | undefined {
  let found: Node | undefined;
  const visit = (node: Node): void => {
    if (found) return;
    if (test(node)) found = node;
    else if (!enters || enters(node)) forEachChild(node, visit);
  };
  visit(root);
  return found;
}
