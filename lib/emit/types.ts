import type { ClassModel } from '../patterns/model';
import { selfMentions } from '../patterns/parent-calls';
import type { Plan } from '../patterns/plan';
import { instanceFunctions } from '../patterns/slots';
import {
  type FunctionNode,
  type Node,
  assignmentOf,
  endOf,
  isNamed,
  parentOf,
  propertyName,
  startOf,
} from '../source/ast';
import { bindingOf } from '../source/bindings';
import { append } from '../source/collections';
import { isWritten } from '../source/expressions';
import { isTypeScript, textOf } from '../source/parse';
import type { Draft } from './draft';
import type { Chunk } from './sheet';
import { keyText } from './syntax';

const LITERAL_TYPES: Record<string, string> = {
  NumericLiteral: 'number',
  StringLiteral: 'string',
  TemplateLiteral: 'string',
  BooleanLiteral: 'boolean',
};

/** The type that a literal has, or that a parameter is declared with. */
function typeOf({ source }: Draft, value: Node | undefined): string {
  const binding = bindingOf(value);
  const [id] = binding?.kind === 'param' && binding.writes.length === 0 ? binding.declarations : [];
  const declared =
    id?.typeAnnotation &&
    !id.optional &&
    parentOf(id).type !== 'RestElement' &&
    !(binding?.scope as FunctionNode).typeParameters;
  return declared && id.typeAnnotation
    ? textOf(source, id.typeAnnotation).replace(/^:\s*/, '')
    : (LITERAL_TYPES[value?.type ?? ''] ?? 'any');
}

// `function (this: any, size: number): void` → `(size: number)`
function trimSignature(draft: Draft, fn: FunctionNode, isConstructor: boolean): void {
  const [first, second] = fn.params;
  if (first && isNamed(first, 'this'))
    draft.swap({ start: startOf(first), end: second ? startOf(second) : endOf(first) }, '');
  if (isConstructor && fn.returnType) draft.swap(fn.returnType, '');
}

/**
 * In a TypeScript file, declares each property that the code assigns. `declare` emits nothing, so the program is the
 * same whatever `useDefineForClassFields` is.
 */
export function emitTypes(draft: Draft, model: ClassModel, plan: Plan): Chunk[] {
  if (!isTypeScript(draft.source.path)) return [];
  const { members, init } = model;
  const kept = members.filter((_, index) => plan.kept.includes(index));
  const inClass = members.filter((member) => !kept.includes(member));
  for (const fn of [init, ...inClass.map((member) => member.fn)]) if (fn) trimSignature(draft, fn, fn === init);
  const types = new Map<string, string[]>();
  const declare = (key: string, isStatic: boolean, value: Node | undefined): void => {
    const isMember = inClass.some((member) => member.key === key && member.isStatic === isStatic);
    if (!isMember && key !== 'constructor')
      append(types, `${isStatic ? 'static ' : ''}${keyText(draft, key)}`, typeOf(draft, value));
  };
  for (const { key, isStatic, value, computed } of kept) if (!computed) declare(key, isStatic, value);
  for (const access of instanceFunctions(model).flatMap((fn) => selfMentions(fn as FunctionNode).map(parentOf))) {
    const [key, write] = [propertyName(access), parentOf(access)];
    const keepsType =
      write.type === 'UpdateExpression' || (write.type === 'AssignmentExpression' && write.operator !== '=');
    if (key !== undefined && isWritten(access) && !keepsType) declare(key, false, assignmentOf(write)?.right);
  }
  return [...types].map(([name, [first, ...others]]) =>
    draft.statement(`declare ${name}: ${others.every((type) => type === first) ? first : 'any'}`),
  );
}
