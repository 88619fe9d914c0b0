import type * as t from '@babel/types';
import { type Maybe, type Node, isFunction, startOf, statementsOf } from '../source/ast';
import { bodyOf } from '../source/bindings';
import { find } from '../source/walk';
import type { Draft } from './draft';

const hasBreak = (node: Node): boolean => find(node, ({ type }) => type === 'BreakStatement') !== undefined;

/** Whether the code below a statement may run. */
function mayFinish(node: Maybe<t.Statement>): boolean {
  switch (node?.type) {
    case 'ReturnStatement':
    case 'ThrowStatement':
      return false;
    case 'BlockStatement':
      return node.body.every(mayFinish);
    case 'IfStatement':
      return mayFinish(node.consequent) || mayFinish(node.alternate);
    case 'TryStatement':
      return (
        mayFinish(node.finalizer) && (mayFinish(node.block) || Boolean(node.handler && mayFinish(node.handler.body)))
      );
    case 'SwitchStatement':
      return (
        node.cases.every(({ test }) => test) || hasBreak(node) || (node.cases.at(-1)?.consequent ?? []).every(mayFinish)
      );
    case 'ForStatement':
    case 'WhileStatement':
      return hasBreak(node) || (Boolean(node.test) && !(node.test?.type === 'BooleanLiteral' && node.test.value));
    default:
      return true;
  }
}

/** Linters want a getter to return a value on every path, and only now see that this function is one. */
export function returnExplicitly(draft: Draft, getter: Node | undefined): void {
  if (!isFunction(getter) || getter.body.type !== 'BlockStatement') return;
  // `return;` → `return undefined;`
  for (const exit of bodyOf(getter).returns.filter(({ argument }) => !argument))
    draft.swap({ start: startOf(exit), end: startOf(exit) + 'return'.length }, 'return undefined');
  const last = statementsOf(getter).at(-1);
  if (last && mayFinish(getter.body)) draft.blocks.after(last, () => [draft.statement('return undefined')]);
}
