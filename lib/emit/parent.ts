import type * as t from '@babel/types';
import type { ClassModel, EarlyWrite, ParentCall, SuperUse } from '../patterns/model';
import { partsOf } from '../patterns/parent-calls';
import type { Inheritance, Plan } from '../patterns/plan';
import { type FunctionNode, type Node, isIdentifierName, parentOf, startOf, statementsOf } from '../source/ast';
import { bindingOf } from '../source/bindings';
import { isEffectFree } from '../source/expressions';
import { outerRange } from '../source/extents';
import { textOf } from '../source/parse';
import type { Draft } from './draft';
import type { Chunk } from './sheet';
import { accessText, forwardedText, makeArrow } from './syntax';

const KEYWORDS =
  /^(arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield)$/;

/** A variable name that the function's text does not contain, except as a property. */
export function unusedName(draft: Draft, fn: Node, choices: readonly string[]): string {
  const text = textOf(draft.source, fn);
  const isFree = (name: string): boolean =>
    isIdentifierName(name) &&
    !KEYWORDS.test(name) &&
    !new RegExp(`(?<![\\w$]|[^.]\\.)${name.replaceAll('$', '\\$')}(?![\\w$])`).test(text);
  const found = choices.find(isFree);
  if (found) return found;
  for (let number = 2; ; number++) if (isFree(`${choices.at(-1)}${number}`)) return `${choices.at(-1)}${number}`;
}

// `Parent.prototype.speak.call(this, n)` → `super.speak(n)`
export function emitSuperUse(draft: Draft, { key, node, call, arrows = [] }: SuperUse): void {
  const head = `super${accessText(draft, key)}`;
  draft.swap(node, () => (call ? forwardedText(draft, head, call) : head));
  for (const fn of arrows) makeArrow(draft, fn);
}

// `this.size = measure(); Parent.call(this, this.size)` → `const size = measure(); super(size); this.size = size`
function moveBelow(draft: Draft, init: FunctionNode, write: EarlyWrite, isOverwritten: boolean): () => Chunk[] {
  const { statement, assignment, reads, key } = write;
  const value = outerRange(draft.source, assignment.right);
  if (
    write.isStable &&
    (reads.length === 0 || bindingOf(assignment.right) || assignment.right.type === 'NumericLiteral')
  ) {
    for (const read of reads)
      draft.swap(read, () =>
        parentOf(read).type === 'MemberExpression' && !bindingOf(assignment.right)
          ? `(${draft.read(value)})`
          : draft.read(value),
      );
    if (isOverwritten) draft.blocks.replace(statement);
    else draft.blocks.take(statement, 'near');
    return () => (isOverwritten ? [] : [draft.commented(statement, draft.lift(statement), false)]);
  }
  if (isOverwritten && reads.length === 0) {
    const isIdle = isEffectFree(assignment.right);
    const keep = (): string =>
      /^(\{|function|class)/.test(draft.lift(value)) ? `(${draft.lift(value)})` : draft.lift(value);
    draft.blocks.replace(statement, () => (isIdle ? [] : [draft.statement(keep())]));
    return () => [];
  }
  const bare = key.replace(/^_+/, '');
  const name = unusedName(draft, init, [
    bare,
    `own${bare.replace(/\W/g, '').replace(/^./, (first) => first.toUpperCase())}`,
  ]);
  for (const read of reads) draft.swap(read, name);
  draft.blocks.replace(statement, () => [draft.statement(`const ${name} = ${draft.lift(value)}`)]);
  return () => (isOverwritten ? [] : [draft.statement(`${draft.read(assignment.left)} = ${name}`)]);
}

// `Parent.call(this, a)` → `super(a)`
function emitCall(draft: Draft, init: FunctionNode, call: ParentCall, { superCall, overwritten }: Inheritance): void {
  const { statement, node, result } = call;
  const text = (): string => (superCall === 'bare' ? 'super()' : forwardedText(draft, 'super', call));
  draft.swap(node, text);
  const alone = (): Chunk => draft.statement(draft.lift(node));
  if (result === 'returned' && statement === statementsOf(init).at(-1))
    draft.blocks.replace(statement, () => [alone()]);
  else if (typeof result === 'object') {
    const keyword = statement.type === 'VariableDeclaration' ? `${statement.kind} ` : '';
    const others = (): Chunk[] =>
      partsOf(statement)
        .slice(1)
        .map((part) => draft.statement(draft.lift(part)));
    draft.blocks.replace(statement, () => [alone(), draft.statement(`${keyword}${result.name} = this`), ...others()]);
  }
  for (const early of call.earlyStatements) {
    if (early.type === 'VariableDeclarator') {
      const { kind } = parentOf(early) as t.VariableDeclaration;
      draft.blocks.replaceDeclarator(early, () => []);
      draft.blocks.after(statement, () => [
        draft.commented(early, draft.statement(`${kind} ${draft.lift(early)}`).text),
      ]);
      continue;
    }
    draft.blocks.take(early, 'near');
    draft.blocks.after(statement, () => [draft.commented(early, draft.lift(early), false)]);
  }
  const moves = call.earlyWrites.map((write) => moveBelow(draft, init, write, overwritten.includes(write.key)));
  const moved = (): Chunk[] =>
    moves.flatMap((make) => make()).map((chunk, index) => ({ ...chunk, spaced: draft.style.airy && index === 0 }));
  if (moves.length > 0) draft.blocks.after(statement, moved);
}

/** Everything in a constructor and its methods that concerns the parent. */
export function emitParentUses(draft: Draft, model: ClassModel, plan: Plan): void {
  const { init, parentCall } = model;
  const { inheritance } = plan;
  const supers = new Set(plan.supers);
  for (const use of [model, ...model.members].flatMap(({ superUses }) => superUses)) {
    if (supers.has(startOf(use.node))) emitSuperUse(draft, use);
  }
  if (init && (model.base || inheritance?.superCall === 'add'))
    draft.blocks.first(init.body as t.BlockStatement, () => [draft.statement('super()')]);
  else if (init && parentCall && inheritance && inheritance.superCall !== 'none')
    emitCall(draft, init, parentCall, inheritance);
}
