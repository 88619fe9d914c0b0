import type * as t from '@babel/types';
import { type FunctionNode, expressionOf, isCall, isNamed, objectOf, stringValue } from '../../source/ast';
import { bodyOf, thisHost } from '../../source/bindings';
import { arrowsBetween } from '../arrows';
import { type ClassModel, type Forwarding, namesModel, addCause } from '../model';
import { plainParentCalls } from '../parent-calls';
import { type DialectRecogniser, callsIn, dialectLink, functionsOf } from './dialect';

/** `goog.base(this, …)` and `Child.base(this, 'key', …)`. In a constructor, `goog.base` takes no key. */
function baseCalls(model: ClassModel, fn: FunctionNode): (Forwarding & { key: string | undefined })[] {
  return callsIn(fn).flatMap((node: t.CallExpression) => {
    const owner = objectOf(node.callee, 'base');
    if (!isNamed(owner, 'goog') && !namesModel(owner, model)) return [];
    const [receiver, ...rest] = node.arguments;
    if (thisHost(receiver) !== bodyOf(fn)) return [{ node, key: undefined, args: [] }];
    if (fn === model.init && isNamed(owner, 'goog')) return [{ node, key: 'constructor', args: rest }];
    return [{ node, key: stringValue(rest[0]), args: rest.slice(1) }];
  });
}

/** Google's Closure Library: `goog.inherits`, `goog.base`, `Child.base` and `superClass_`. */
export const closure: DialectRecogniser = {
  name: 'closure',

  define(statement, owners) {
    const call = expressionOf(statement);
    if (!isCall(call) || !isNamed(objectOf(call.callee, 'inherits'), 'goog')) return undefined;
    const extras = [{ name: 'superClass_', onPrototype: false, isPrototype: true }];
    return dialectLink(statement, owners, 'closure', { extras, constructorKey: 'listed' });
  },

  parentCalls: (model, init) => [
    ...baseCalls(model, init).filter(({ key }) => key === 'constructor'),
    ...plainParentCalls(model, init),
  ],

  superUses(model) {
    for (const { fn, member } of functionsOf(model)) {
      for (const call of baseCalls(model, fn)) {
        const { key, node } = call;
        const arrows = arrowsBetween(node, fn);
        if (key === 'constructor' && !member) continue;
        if (!key || key === 'constructor' || !arrows) addCause(model, 'library-feature', node, 'this use of `base`');
        else (member ?? model).superUses.push({ key, node, call, arrows });
        if (member) member.essential = true;
      }
    }
  },
};
