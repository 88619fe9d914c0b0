import { madeBy } from '../declarations';
import { addCause } from '../model';
import { type DialectRecogniser, linkTraitsWith } from './dialect';
import { adoptInheritedCalls, extensionOf, inheritedConstructorCalls, libraryClass, returnedValue } from './library';

/** John Resig's simple inheritance: `Class.extend({ init: … })` with `this._super(…)`. */
export const resig: DialectRecogniser = {
  name: 'resig',

  declare: (statement, block, source, settings) =>
    madeBy(statement).flatMap((stored) => {
      const { dialect, parent, members = [] } = extensionOf(stored.value, source, settings) ?? {};
      if (dialect !== 'resig' || !parent) return [];
      const link = { parent, at: stored.value, via: 'dialect' as const, traits: linkTraitsWith({}) };
      return libraryClass(stored, statement, block, { dialect, members, initKey: 'init', link });
    }),

  parentCalls: (_model, init) => inheritedConstructorCalls(init, '_super'),

  superUses(model) {
    adoptInheritedCalls(model, '_super');
    const exit = model.init && returnedValue(model.init);
    if (exit) addCause(model, 'library-feature', exit, 'a value returned from `init`, which the library ignores');
  },
};
