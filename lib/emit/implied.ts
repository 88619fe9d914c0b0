import type { ClassModel } from '../patterns/model';
import type { Plan } from '../patterns/plan';
import { isNamed, parentOf, statementOf, statementsOf, within } from '../source/ast';
import { bindingOf } from '../source/bindings';
import { extentOf } from '../source/extents';
import type { Source } from '../source/parse';

/** The constructor does nothing, or only passes on every argument that can matter, so the class need not have one. */
export function isConstructorImplied(source: Source, model: ClassModel, plan: Plan): boolean {
  const { init, parentCall, guard, respellings, resets, form } = model;
  const { inheritance, argumentsThatMatter, leadsWithConstructor } = plan;
  if (
    !init ||
    (form !== 'constructor' && form !== 'library' && !(form === 'class' && inheritance?.extends)) ||
    leadsWithConstructor ||
    resets.length > 0
  )
    return false;
  const hasComments =
    within(source.comments, init).length > 0 ||
    (form !== 'constructor' &&
      extentOf(source, init.type.endsWith('Method') ? init : parentOf(init)).leading.length > 0);
  if (hasComments || !init.params.every(({ type }) => type === 'Identifier')) return false;
  if (inheritance?.superCall === 'inherit') return true;
  const gone = [guard?.statement, ...respellings.flatMap(({ node, parts }) => (parts.length === 0 ? [node] : []))];
  const [only, more] = statementsOf(init).filter((statement) => !gone.includes(statement));
  if (!inheritance?.extends) return !only && !plan.showsLength;
  // Where `super()` is added, what looked like the parent call runs something else.
  const call = inheritance.superCall === 'add' ? undefined : parentCall;
  const isOnlyCall = !more && (only === undefined || (only === call?.statement && typeof call.result !== 'object'));
  if (
    !isOnlyCall ||
    (call && call.statement !== statementOf(call.node)) ||
    call?.gaps.length ||
    call?.alternatives.length ||
    call?.blankExits.length ||
    (plan.showsLength && init.params.length > 0)
  )
    return false;
  if (inheritance.superCall !== 'convert' || !parentCall) return argumentsThatMatter === 0;
  const { args, spread } = parentCall;
  if (spread) return args.length === 0 && isNamed(spread, 'arguments');
  return (
    args.length >= argumentsThatMatter &&
    !(plan.countsArguments && args.length > 0) &&
    args.every((arg, index) => bindingOf(arg) !== undefined && bindingOf(arg) === bindingOf(init.params[index]))
  );
}
