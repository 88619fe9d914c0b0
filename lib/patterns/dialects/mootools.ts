import type * as t from '@babel/types';
import { isFunction, lastName, startOf, statementsOf } from '../../source/ast';
import { bindingOf } from '../../source/bindings';
import { hasOwnEffect, isLiteralData, isPrimitive, pathOf, rootOf } from '../../source/expressions';
import { find } from '../../source/walk';
import { madeBy } from '../declarations';
import { literalMembers } from '../members';
import { type ClassModel, type Member, addCause } from '../model';
import { type DialectRecogniser, linkTraitsWith } from './dialect';
import { adoptInheritedCalls, inheritedConstructorCalls, libraryClass } from './library';

/** An array or an object that would be the same in strict mode, as all code in the head of a class is. */
const isPlainData = ({ value }: Member): boolean =>
  /^(Array|Object)Expression$/.test(value.type) &&
  !find(
    value,
    (node) =>
      hasOwnEffect(node) || node.type === 'ThisExpression' || (isFunction(node) && statementsOf(node).length > 0),
  );

/** `Implements` overrides the members above it, so it can only go into a base class together with them. */
function baseOf({ members, link, init }: ClassModel): ClassModel['base'] {
  const at = members.findIndex(({ key }) => key === 'Implements');
  const { value } = members[at] ?? {};
  if (!value || link || (init && startOf(init) < startOf(value))) return undefined;
  const mixins = value.type === 'ArrayExpression' ? value.elements : [value];
  if (!mixins.every((mixin): mixin is t.Expression => pathOf(mixin) !== undefined)) return undefined;
  const isInBase = (member: Member, index: number): boolean =>
    index === at || (isPlainData(member) && member.key !== 'Binds');
  return members.slice(0, at).every(isInBase) ? { members: members.filter(isInBase), mixins } : undefined;
}

/** MooTools copies arrays for each instance, and gives each an object that inherits from the declared one. */
function checkData(model: ClassModel): void {
  model.base = baseOf(model);
  for (const member of model.members) {
    const { key, kind, value, site } = member;
    if (model.base?.members.includes(member)) continue;
    if (/^(Implements|Binds|Extends)$/.test(key)) addCause(model, 'library-feature', site, `\`${key}\``);
    else if (kind !== 'data' || isPrimitive(value)) continue;
    else if (value.type === 'ArrayExpression' && isLiteralData(value) && !model.link) {
      member.isField = member.essential = true;
    } else addCause(model, 'library-feature', site, `\`${key}\`, which MooTools copies for each instance`);
  }
}

/** `new Class({ Extends: Parent, initialize: … })` with `this.parent(…)`. */
export const mootools: DialectRecogniser = {
  name: 'mootools',

  declare: (statement, block) =>
    madeBy(statement).flatMap((stored) => {
      const { value } = stored;
      const isClass =
        value.type === 'NewExpression' && lastName(value.callee) === 'Class' && value.arguments.length === 1;
      // MooTools' `Class` is a global. One that is imported or declared is some other library's.
      const isGlobal = isClass && bindingOf(rootOf(value.callee))?.kind === 'free';
      const all = isGlobal ? literalMembers(value.arguments[0], false, true) : undefined;
      if (!all) return [];
      const base = all.find((member) => member.key === 'Extends' && pathOf(member.value));
      const link = base && { parent: base.value, at: base.site, via: 'dialect' as const, traits: linkTraitsWith({}) };
      const members = all.filter((member) => member !== base);
      const models = libraryClass(stored, statement, block, {
        dialect: 'mootools',
        members,
        initKey: 'initialize',
        link,
      });
      models.forEach(checkData);
      return models;
    }),

  parentCalls: (_model, init) => inheritedConstructorCalls(init, 'parent'),
  superUses: (model) => adoptInheritedCalls(model, 'parent'),
};
