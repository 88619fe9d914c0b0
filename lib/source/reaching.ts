import { type Node, contains, endOf, isBlock, isFunction, parentOf, startOf } from './ast';
import { type Binding, enclosingBody } from './bindings';

const MOST_WRITES = 12;
const isLoop = (node: Node): boolean => /^(For|While|DoWhile)/.test(node.type);

/** The places that give a local variable a value, if there are several and only its own function has any. */
export function separateWrites(binding: Binding): Node[] | undefined {
  const { kind, declarations, writes, owner } = binding;
  if (writes.length + declarations.length < 2 || writes.length > MOST_WRITES || owner.dynamic || !owner.parent)
    return undefined;
  if (kind !== 'var' && kind !== 'let' && kind !== 'param') return undefined;
  if (declarations.some((id) => parentOf(id).type === 'FunctionDeclaration' && kind !== 'param')) return undefined;
  const isLocal = writes.every((write) => enclosingBody(write) === owner);
  return isLocal ? [...declarations, ...writes].sort((a, b) => startOf(a) - startOf(b)) : undefined;
}

/** Where a write has happened: after its value is worked out. */
function timeOf(write: Node): number {
  const parent = parentOf(write);
  return parent.type === 'AssignmentExpression' || (parent.type === 'VariableDeclarator' && parent.init)
    ? endOf(parent)
    : startOf(write);
}

/** The write is a statement of a block that the read is in, above it. */
function alwaysPrecedes(write: Node, read: Node): boolean {
  const parent = parentOf(write);
  const isPlain =
    parent.type === 'VariableDeclarator'
      ? Boolean(parent.init)
      : parent.type === 'AssignmentExpression' && parent.operator === '=';
  const statement = parentOf(parent);
  const isStatement = statement.type === 'ExpressionStatement' || statement.type === 'VariableDeclaration';
  return (
    isPlain &&
    isStatement &&
    timeOf(write) <= startOf(read) &&
    isBlock(parentOf(statement)) &&
    contains(parentOf(statement), read)
  );
}

/** The writes whose value a read in the same function may find. */
export function reachingWrites(writes: readonly Node[], read: Node): Node[] {
  const last = writes.findLast((write) => alwaysPrecedes(write, read));
  const loops: Node[] = [];
  const skipped: Node[] = [];
  for (let child = read, node = parentOf(read); !isFunction(node); child = node, node = parentOf(node)) {
    if (isLoop(node) && !(last && contains(node, last))) loops.push(node);
    if (node.type === 'IfStatement' && node.alternate === child) skipped.push(node.consequent);
    if (node.type === 'Program' || node.type === 'StaticBlock') break;
  }
  const isBetween = (write: Node): boolean =>
    timeOf(write) >= (last ? timeOf(last) : 0) &&
    timeOf(write) <= startOf(read) &&
    !skipped.some((branch) => contains(branch, write));
  return writes.filter((write) => isBetween(write) || loops.some((loop) => contains(loop, write)));
}
