import {
  type Node,
  expressionOf,
  isCall,
  isCallee,
  objectOf,
  parentOf,
  propertyName,
  stringValue,
} from '../../source/ast';
import { isFree } from '../../source/bindings';
import { pathOf } from '../../source/expressions';
import type { Source } from '../../source/parse';
import { arrowsBetween } from '../arrows';
import { keyOf, plainMember } from '../members';
import { type Link, type Member, addCause } from '../model';
import { selfMentions } from '../parent-calls';
import { type DialectRecogniser, functionsOf } from './dialect';

/** The function that a file installs as `Function.prototype.method`. */
export function methodSugar(source: Source): Node | undefined {
  for (const use of source.free.get('Function')?.references ?? []) {
    const target = parentOf(parentOf(use));
    const holder = parentOf(target);
    const isSugar = isFree(objectOf(objectOf(target, 'method'), 'prototype'), 'Function');
    if (isSugar && holder.type === 'AssignmentExpression') return holder.right;
  }
  return undefined;
}

/** Douglas Crockford's sugar: `Name.method('key', fn)`, `Name.inherits(Parent)` and `this.uber('key', …)`. */
export const crockford: DialectRecogniser = {
  name: 'crockford',

  define(statement, owners) {
    const members: Member[] = [];
    let link: Link | undefined;
    let node: Node | undefined = expressionOf(statement);
    while (isCall(node) && !link) {
      const [first, second] = node.arguments;
      const key = first && second && objectOf(node.callee, 'method') && keyOf(first, true);
      if (key) members.unshift(plainMember(key, second, node, false));
      else if (objectOf(node.callee, 'inherits') && first && !second && pathOf(first))
        link = { parent: first, at: node, via: 'instance' };
      else return undefined;
      node = objectOf(node.callee, key ? 'method' : 'inherits');
    }
    const model = node === expressionOf(statement) ? undefined : owners.constructorAt(node);
    if (!model || model.members.some(({ key, isStatic }) => isStatic && /^(method|inherits)$/.test(key)))
      return undefined;
    const [only] = members;
    if (only && members.length === 1 && !link) only.site = statement;
    return { model, statement, members, link, replaces: link !== undefined, dialect: 'crockford' };
  },

  superUses(model) {
    for (const { fn, member } of functionsOf(model)) {
      for (const access of selfMentions(fn).map(parentOf)) {
        if (propertyName(access) !== 'uber') continue;
        const node = parentOf(access);
        const key = isCallee(access) && isCall(node) ? stringValue(node.arguments[0]) : undefined;
        const arrows = arrowsBetween(node, fn);
        if (!isCall(node) || !key || !arrows || !member)
          addCause(model, 'library-feature', access, 'this use of `uber`');
        else {
          member.superUses.push({ key, node, arrows, call: { node, args: node.arguments.slice(1) } });
          member.essential = true;
        }
      }
    }
  },
};
