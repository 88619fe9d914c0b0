import { type ClassModel, spanOf } from '../patterns/model';
import { selfMentions } from '../patterns/parent-calls';
import type { Plan } from '../patterns/plan';
import { instanceFunctions } from '../patterns/slots';
import { type FunctionNode, isAccess, lastName, parentOf, propertyName } from '../source/ast';
import { item } from '../source/collections';
import { outerRange } from '../source/extents';
import type { Draft } from './draft';
import type { Chunk } from './sheet';

// `balance.set(this, n)` → `this.#balance = n`, and `this[KEY]` → `this.#key`
export function emitSlots(draft: Draft, model: ClassModel, plan: Plan): Chunk[] {
  return plan.slots.map((index) => {
    const { binding, uses } = item(model.slots, index);
    const isShouted = binding.name === binding.name.toUpperCase();
    const wanted = isShouted
      ? binding.name.toLowerCase().replace(/(?<=[a-z\d])_(\w)/g, (_, letter: string) => letter.toUpperCase())
      : binding.name;
    const name = draft.privateName(wanted, spanOf(model));
    for (const { node, receiver, value } of uses) {
      draft.swap(
        node,
        () => `${draft.read(receiver)}.${name}${value ? ` = ${draft.read(outerRange(draft.source, value))}` : ''}`,
      );
    }
    draft.mayOrphan = true;
    return draft.statement(name);
  });
}

// `this._hits` → `this.#hits`
export function emitUnderscores(
  draft: Draft,
  model: ClassModel,
  plan: Plan,
): { names: Map<string, string>; fields: Chunk[] } {
  const names = new Map(plan.underscores.map((key) => [key, draft.privateName(key, spanOf(model))]));
  if (names.size === 0) return { names, fields: [] };
  const methods = new Set<string | undefined>(model.members.filter(({ isStatic }) => !isStatic).map(({ key }) => key));
  for (const fn of instanceFunctions(model) as FunctionNode[]) {
    for (const access of selfMentions(fn).map(parentOf)) {
      const name = names.get(propertyName(access) ?? '');
      if (name && isAccess(access)) draft.edits.replace(access.property, name);
    }
    if (fn.type !== 'ClassMethod') continue;
    methods.add(lastName(fn.key));
    const name = names.get(lastName(fn.key) ?? '');
    if (name) draft.edits.replace(fn.key, name);
  }
  return { names, fields: [...names].filter(([key]) => !methods.has(key)).map(([, name]) => draft.statement(name)) };
}
