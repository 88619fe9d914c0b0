import type * as t from '@babel/types';
import { madeBy } from '../declarations';
import { asData } from '../members';
import { type DialectRecogniser, linkTraitsWith } from './dialect';
import { extensionOf, libraryClass } from './library';

const TRAITS = linkTraitsWith({
  statics: 'copied',
  extras: [{ name: '__super__', onPrototype: false, isPrototype: true }],
});

/** `Backbone.Model.extend({…}, {…})`. Data such as `defaults` stays on the prototype, where the parent reads it. */
export const backbone: DialectRecogniser = {
  name: 'backbone',

  declare: (statement, block, source, settings) =>
    madeBy(statement).flatMap((stored) => {
      const { dialect, parent, label, members: all = [] } = extensionOf(stored.value, source, settings) ?? {};
      if (dialect !== 'backbone' || !parent) return [];
      // A collection calls its `model` with `new`.
      const members = all.map((member) => (member.key === 'model' ? asData(member) : member));
      const link = { parent, at: stored.value, via: 'dialect' as const, traits: TRAITS };
      const maker = {
        callee: (stored.value as t.CallExpression).callee,
        membersIndex: label === undefined ? 0 : 1,
        label,
      };
      return libraryClass(stored, statement, block, { dialect, members, initKey: 'constructor', link }).map((model) =>
        Object.assign(model, { maker }),
      );
    }),
};
