import { lastName } from '../../source/ast';
import { bindingOf } from '../../source/bindings';
import { isLiteralData, isPrimitive, pathOf, rootOf } from '../../source/expressions';
import { storedBy } from '../declarations';
import { literalMembers } from '../members';
import { type ClassModel, addCause } from '../model';
import { type DialectRecogniser, linkTraitsWith } from './dialect';
import { adoptInheritedCalls, inheritedConstructorCalls, libraryClass } from './library';

/** MooTools copies arrays for each instance, and gives each an object that inherits from the declared one. */
function checkData(model: ClassModel): void {
  for (const member of model.members) {
    const { key, kind, value, site } = member;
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
    storedBy(statement).flatMap((stored) => {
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
