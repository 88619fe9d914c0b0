import { type Node, isAccess, isCallee, parentOf, propertyName, startOf, within } from '../source/ast';
import { type Binding, bindingOf, constantValue, isFree, thisHost } from '../source/bindings';
import { type Source, isIgnored } from '../source/parse';
import type { ClassModel, Slot } from './model';

/** The constructor and the instance members: the functions whose `this` is an instance. */
export function instanceFunctions(model: ClassModel): Node[] {
  const { value } = model;
  if (value.type === 'ClassDeclaration' || value.type === 'ClassExpression') {
    return value.body.body.filter((member) => member.type === 'ClassMethod' && !member.static);
  }
  return [model.init, ...model.members.map(({ fn, isStatic }) => (isStatic ? undefined : fn))].flatMap(
    (fn) => fn ?? [],
  );
}

function slotKind(binding: Binding): Slot['kind'] | undefined {
  const value = constantValue(binding);
  if (!value || parentOf(value).type !== 'VariableDeclarator') return undefined;
  if (parentOf(parentOf(parentOf(value))).type.startsWith('Export')) return undefined;
  if (value.type === 'NewExpression' && isFree(value.callee, 'WeakMap') && value.arguments.length === 0)
    return 'weakmap';
  return value.type === 'CallExpression' && isFree(value.callee, 'Symbol') ? 'symbol' : undefined;
}

/** `this[key]`, `map.get(this)`, or `map.set(this, value)` as a statement. */
function slotUse(mention: Node, kind: Slot['kind']): Slot['uses'][number] | undefined {
  const access = parentOf(mention);
  if (!isAccess(access)) return undefined;
  const holder = parentOf(access);
  if (kind === 'symbol') {
    const isDeleted = holder.type === 'UnaryExpression' && holder.operator === 'delete';
    return access.property === mention && !isDeleted ? { node: access, receiver: access.object } : undefined;
  }
  if (!isCallee(access) || holder.type !== 'CallExpression') return undefined;
  const [receiver, value] = holder.arguments;
  const name = propertyName(access);
  if (receiver && name === 'get' && !value && !isCallee(holder)) return { node: holder, receiver };
  const isStatement = parentOf(holder).type === 'ExpressionStatement';
  return receiver && value && name === 'set' && isStatement ? { node: holder, receiver, value } : undefined;
}

/** The `WeakMap`s and `Symbol`s that nothing uses but this class, and it only on `this`. */
export function slotsOf(source: Source, model: ClassModel): Slot[] {
  const functions = new Set(instanceFunctions(model));
  const bindings = new Set([...functions].flatMap((fn) => within(source.references, fn).map(bindingOf)));
  return [...bindings].flatMap((binding) => {
    const kind = binding && !functions.has(binding.owner.node) && slotKind(binding);
    if (!binding || !kind) return [];
    const uses = binding.references.map((mention) => slotUse(mention, kind));
    const isOwn = (use: Slot['uses'][number] | undefined): use is Slot['uses'][number] => {
      const host = thisHost(use?.receiver)?.node;
      const isEarly = host === model.init && startOf(use?.node ?? {}) < (model.parentCall?.statement.end ?? 0);
      return use !== undefined && functions.has(host as Node) && !isEarly && !isIgnored(source, use.node);
    };
    return uses.every(isOwn) ? [{ binding, kind, uses }] : [];
  });
}
