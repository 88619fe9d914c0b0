import type * as t from '@babel/types';
import type { Claimed } from '../patterns/closure';
import type { ClosurePlan } from '../patterns/closure-plan';
import type { ClassModel } from '../patterns/model';
import type { Plan } from '../patterns/plan';
import { type FunctionNode, endOf, startOf } from '../source/ast';
import { bodyOf } from '../source/bindings';
import { invocationOf } from '../source/expressions';
import { outerRange } from '../source/extents';
import { textOf } from '../source/parse';
import { parenthesised } from '../source/style';
import { ClassBody } from './class-body';
import type { Draft } from './draft';
import { forwardedText } from './syntax';

// `var ids = (function () {…})()` → `class Ids {…}` and `var ids = new Ids()`
export function emitSingleton(draft: Draft, model: ClassModel, plan: Plan, claimed: Claimed): ClosurePlan | undefined {
  const { value, statement } = model;
  const { className } = plan;
  const body = new ClassBody(draft, model, plan, className, claimed);
  const args = value.type === 'NewExpression' ? value.arguments : (invocationOf(value)?.args ?? []);
  draft.swap(outerRange(draft.source, value), () => {
    body.render();
    return forwardedText(draft, `new ${className}`, { node: { ...value, start: endOf(model.init ?? value) }, args });
  });
  draft.blocks.before(statement, () => [{ text: body.text(className, undefined), spaced: true }]);
  draft.blocks.lendComments(statement);
  return body.closurePlan;
}

// `function createCounter(step) {…}` → `class Counter {…}` and `function createCounter(step) { return new Counter(step); }`
export function emitFactory(
  draft: Draft,
  model: ClassModel,
  plan: Plan,
  claimed: Claimed,
  anchor: t.Statement,
  parent: string | undefined,
): ClosurePlan | undefined {
  const { className } = plan;
  const { parentCall } = model;
  const fn = model.init as FunctionNode;
  const { eol, indent, semicolon } = draft.style;
  const body = new ClassBody(draft, model, plan, className, claimed);
  if (parentCall) {
    const call = (): string => draft.lift(parentCall.node);
    draft.swap(parentCall.node, () => forwardedText(draft, 'super', parentCall));
    const declarator = model.closure?.self?.declarations[0];
    const holder =
      parentCall.statement.type === 'VariableDeclaration' &&
      parentCall.statement.declarations.find(({ id }) => id === declarator);
    if (holder) draft.blocks.replaceDeclarator(holder, () => [draft.commented(holder, call() + semicolon, false)]);
    else draft.blocks.replace(parentCall.statement, () => [draft.statement(call())]);
  }
  const names =
    bodyOf(fn).argumentsUses.length > 0
      ? '...arguments'
      : fn.params.map((parameter) => textOf(draft.source, parameter).replace(/\s*:.*/, '')).join(', ');
  draft.edits.replace(fn, () => {
    const head = textOf(draft.source, { start: startOf(fn), end: startOf(fn.body) });
    return (
      head +
      draft.place(
        `{${eol}${indent}return new ${className}${parenthesised(names, draft.style)}${semicolon}${eol}}`,
        startOf(fn),
      )
    );
  });
  const heritage =
    model.link && plan.parentClassName ? `${textOf(draft.source, model.link.parent)}.${plan.parentClassName}` : parent;
  draft.blocks.before(anchor, () => [{ text: body.text(className, heritage), spaced: true }]);
  const [target] = model.targets;
  if (target && plan.isPutOnFactory)
    draft.blocks.after(model.statement, () => [
      { ...draft.statement(`${textOf(draft.source, target)}.${className} = ${className}`), spaced: true },
    ]);
  return body.closurePlan;
}
