import { endOf, expressionOf, startOf, within } from '../../source/ast';
import { plainParentCalls } from '../parent-calls';
import { type DialectRecogniser, dialectLink, helperName, withFallback } from './dialect';

/** `__extends(Child, _super)` and `var _this = _super.call(this) || this`, in a wrapper marked `@class`. */
export const typescript: DialectRecogniser = {
  name: 'typescript',

  define: (statement, owners) =>
    helperName(expressionOf(statement)) === 'extends'
      ? dialectLink(statement, owners, 'typescript', { statics: 'linked' })
      : undefined,

  refine(model, source) {
    const { wrapper } = model;
    const head = wrapper && { start: endOf(wrapper.targets[0] ?? wrapper.statement), end: startOf(wrapper.fn) };
    if (head && within(source.comments, head).some(({ value }) => value === '* @class '))
      model.dialect ??= 'typescript';
  },

  parentCalls: (model, init) =>
    plainParentCalls(model, init).map((call) => ({ ...call, node: withFallback(call.node) })),
};
