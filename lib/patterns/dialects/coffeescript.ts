import { assignmentOf, expressionOf, isCall, lastName, propertyName, statementsOf } from '../../source/ast';
import { functionBehind } from '../../source/expressions';
import { find } from '../../source/walk';
import { boundMethod } from '../early-writes';
import { type DialectRecogniser, dialectLink } from './dialect';

/** `extend(Child, superClass)`, `Child.__super__`, and `this.method = bind(this.method, this)`. */
export const coffeescript: DialectRecogniser = {
  name: 'coffeescript',

  define(statement, owners) {
    const call = expressionOf(statement);
    const isNamedSo = isCall(call) && /^_*extends?\d*$/.test(lastName(call.callee) ?? '');
    const helper = isNamedSo ? functionBehind(call.callee) : undefined;
    if (!helper || !find(helper, (node) => propertyName(node) === '__super__')) return undefined;
    const extras = [{ name: '__super__', onPrototype: false, isPrototype: true }];
    return dialectLink(statement, owners, 'coffeescript', { statics: 'copied', extras, constructorKey: 'listed' });
  },

  refine(model) {
    if (!model.wrapper || !model.init) return;
    for (const statement of statementsOf(model.init)) {
      const node = assignmentOf(statement)?.right;
      const method = node && boundMethod(node);
      if (!method || !isCall(node) || !functionBehind(node.callee)) continue;
      model.dialect ??= 'coffeescript';
      model.respellings.push({ node, parts: [method, '.bind(this)'] });
    }
  },
};
