import type * as t from '@babel/types';
import { type Node, expressionOf, isAccess, isBlock, parentOf, propertyName, startOf } from '../source/ast';
import { firstFrom } from '../source/collections';
import { isEffectFree } from '../source/expressions';
import { outerRange } from '../source/extents';
import { reindent } from '../source/lines';
import { type Source, isIgnored, textOf } from '../source/parse';
import { parenthesised } from '../source/style';
import { forEachChild } from '../source/walk';
import type { Draft } from './draft';
import { returnExplicitly } from './getters';
import { valueText } from './syntax';

/** `object.__defineGetter__(key, fn)` */
export interface LegacyAccessor {
  call: t.CallExpression;
  kind: 'get' | 'set';
  object: Node;
  key: Node;
  fn: Node;
}

function legacyAccessor(call: Node | undefined): LegacyAccessor | undefined {
  if (call?.type !== 'CallExpression' || !isAccess(call.callee) || call.callee.object.type === 'Super')
    return undefined;
  const kind = /^__define([GS])etter__$/.exec(propertyName(call.callee) ?? '')?.[1];
  const [key, fn, more] = call.arguments;
  if (!kind || !key || !fn || more || key.type === 'SpreadElement' || fn.type === 'SpreadElement') return undefined;
  return { call, kind: kind === 'G' ? 'get' : 'set', object: call.callee.object, key, fn };
}

export function legacyAccessors(source: Source): LegacyAccessor[] {
  const found: LegacyAccessor[] = [];
  const visit = (node: Node): void => {
    const accessor = legacyAccessor(node);
    if (accessor && !isIgnored(source, node)) found.push(accessor);
    forEachChild(node, visit);
  };
  if (/__define[GS]etter__/.test(source.text) && !source.hidesObject) visit(source.program);
  return found;
}

/** The statement below, when it defines the other half of the same property. */
function partnerOf(source: Source, { call, kind, object, key }: LegacyAccessor): LegacyAccessor | undefined {
  const statement = parentOf(call);
  const block = parentOf(statement);
  if (statement.type !== 'ExpressionStatement' || !isBlock(block)) return undefined;
  const next = legacyAccessor(expressionOf(block.body[firstFrom(block.body, startOf(statement), startOf) + 1]));
  const isSame = (a: Node, b: Node): boolean => textOf(source, a) === textOf(source, b) && isEffectFree(a);
  const isPartner =
    next && next.kind !== kind && isSame(object, next.object) && isSame(key, next.key) && isEffectFree(next.fn);
  return isPartner && !isIgnored(source, next.call) ? next : undefined;
}

// `o.__defineGetter__(k, f)` → `Object.defineProperty(o, k, { get: f, enumerable: true, configurable: true })`
export function emitAccessors(draft: Draft, accessors: readonly LegacyAccessor[]): void {
  const { source } = draft;
  const merged = new Set<Node>();
  for (const accessor of accessors) {
    const { call, object, key } = accessor;
    if (merged.has(call)) continue;
    const partner = partnerOf(source, accessor);
    if (partner) {
      merged.add(partner.call);
      draft.blocks.take(parentOf(partner.call), 'all');
    }
    returnExplicitly(draft, [accessor, partner].find((each) => each?.kind === 'get')?.fn);
    draft.swap(call, () => {
      const { style } = draft;
      const line = ({ kind, fn }: LegacyAccessor): string => `${kind}: ${valueText(draft, fn)},`;
      const lines = [
        line(accessor),
        ...(partner ? [draft.commented(parentOf(partner.call), line(partner)).text] : []),
        'enumerable: true,',
        'configurable: true',
      ];
      const descriptor = `{${reindent(style.eol + lines.join(style.eol), '', style.indent)}${style.eol}}`;
      const target = [object, key].map((node) => draft.lift(outerRange(source, node))).join(', ');
      const text = draft.place(
        `Object.defineProperty${parenthesised(`${target}, ${descriptor}`, style)}`,
        startOf(call),
      );
      // The old call gave `undefined`, and the new one gives the object.
      return parentOf(call).type === 'ExpressionStatement' ? text : `(void ${text})`;
    });
  }
}
