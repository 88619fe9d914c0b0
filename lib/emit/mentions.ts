import type * as t from '@babel/types';
import { explicitReceiver } from '../patterns/closure-plan';
import { fromArray } from '../patterns/parent-calls';
import { type Node, endOf, isCall, isFunction, parentOf, propertyName } from '../source/ast';
import { bindingOf, bodyOf, valuesOf } from '../source/bindings';
import { isPrimitive } from '../source/expressions';
import { parenthesised } from '../source/style';
import type { Draft } from './draft';
import { forwardedText, respell } from './syntax';

/** Whatever the variable holds has no use for `this`. */
function ignoresThis(use: Node): boolean {
  const binding = bindingOf(use);
  const isIndifferent = (value: Node | undefined): boolean =>
    isPrimitive(value) || (isFunction(value) && bodyOf(value).thisUses.length === 0);
  return binding !== undefined && valuesOf(binding).every(isIndifferent);
}

/** `count` → `this.#count`, and `done(a)` → `this.#done.call(undefined, a)`, since it had no receiver before. */
export function mentionField(draft: Draft, use: Node, text: string): void {
  const parent = parentOf(use);
  const isInvoked =
    (isCall(parent) && parent.callee === use) || (parent.type === 'TaggedTemplateExpression' && parent.tag === use);
  if (!isInvoked || ignoresThis(use)) return respell(draft, use, text);
  if (parent.type !== 'CallExpression') return respell(draft, use, `(0, ${text})`);
  draft.swap(parent, () => {
    const list = draft
      .read({ start: draft.source.text.indexOf('(', endOf(use)) + 1, end: endOf(parent) - 1 })
      .replace(/^ +| +$/g, '');
    return `${text}.call${parenthesised(parent.arguments.length > 0 ? `undefined,${/^\s/.test(list) ? '' : ' '}${list}` : `undefined${list}`, draft.style)}`;
  });
}

/** `trim()` → `this.#trim()`, and `stamp.call(this, a)` → `this.#stamp(a)` */
export function mentionMethod(draft: Draft, use: Node, text: string): void {
  if (!explicitReceiver(use)) return respell(draft, use, text);
  const access = parentOf(use);
  const node = parentOf(access) as t.CallExpression;
  const call =
    propertyName(access) === 'call' ? { node, args: node.arguments.slice(1) } : fromArray(node, node.arguments[1]);
  draft.swap(node, () => forwardedText(draft, text, call));
}
