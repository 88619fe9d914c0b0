import { type Node, contains, isBlock, lastName, parentOf, startOf, within } from '../source/ast';
import { bindingOf, valuesOf } from '../source/bindings';
import { pathOf, rootOf } from '../source/expressions';
import { type Source, isIgnored } from '../source/parse';
import { sloppinessIn } from '../source/strictness';
import { usesOwnName } from './arrows';
import { type ClassModel, type Member, addCause, pathsOf, spanOf } from './model';

const isExportsAlias = (target: Node): boolean => lastName(target) === 'exports';

/** A `var` that cannot be taken out, such as one in the head of a loop. */
const isFixedVariable = (id: Node): boolean =>
  parentOf(id).type === 'VariableDeclarator' && !isBlock(parentOf(parentOf(parentOf(id))));

export function checkNames(source: Source, model: ClassModel): void {
  for (const target of model.targets) {
    const binding = bindingOf(target);
    if (!binding || model.form === 'class' || isExportsAlias(target)) continue;
    const clashes = model.value.type === 'FunctionDeclaration' && binding.declarations.some(isFixedVariable);
    if (valuesOf(binding).length < 2 && !clashes) continue;
    // A class expression leaves its variable free to change, as long as the members went to the right function.
    const span = spanOf(model);
    const isInTheWay = (node: Node): boolean =>
      node !== target && (model.value.type === 'FunctionDeclaration' || contains(span, node));
    const culprit = [...binding.writes, ...binding.declarations].find(isInTheWay);
    if (culprit) addCause(model, 'reassigned', culprit);
  }
  const parent = model.link && bindingOf(rootOf(model.link.parent));
  const change = parent?.writes.find((write) => startOf(write) > startOf(model.link?.at ?? write));
  if (change && model.link?.parent.type === 'Identifier') addCause(model, 'reassigned', change, 'parent');
  // A function expression's name is visible in that function only, and a class expression's in every method.
  const id = model.value.type === 'FunctionExpression' ? model.value.id : undefined;
  if (!id) return;
  const isCaptured = (use: Node): boolean =>
    lastName(use) === id.name &&
    !contains(model.value, bindingOf(use)?.scope ?? use) &&
    !pathsOf(model).includes(pathOf(use) ?? '');
  if (model.link && lastName(rootOf(model.link.parent)) === id.name) addCause(model, 'own-name', id, id.name);
  for (const member of model.members) {
    const fn = member.fn;
    const clash =
      fn &&
      within(source.references, fn).find(
        (use) => isCaptured(use) && !contains(fn, bindingOf(use)?.scope ?? source.program),
      );
    if (clash) addCause(model, 'own-name', clash, id.name, member);
  }
}

export function checkMembers(source: Source, model: ClassModel): void {
  const seen = new Map<string, Member>();
  const { value } = model;
  const existing = value.type === 'ClassDeclaration' || value.type === 'ClassExpression' ? value.body.body : [];
  const taken = new Set(existing.map((node) => ('key' in node ? lastName(node.key) : undefined)));
  model.members.forEach((member, index) => {
    const { key, kind, isStatic, fn, site } = member;
    const place = `${isStatic} ${key}`;
    const previous = seen.get(place);
    const isPair =
      previous && previous.kind !== kind && [previous.kind, kind].every((each) => each === 'get' || each === 'set');
    const add = (cause: Parameters<typeof addCause>[1], at: Node, what: string): void => {
      model.localCauses.push({ kind: cause, at: startOf(at), what, member: index });
    };
    if ((previous && !isPair) || taken.has(key)) add('defined-twice', previous?.site ?? value, key);
    seen.set(place, isPair ? { ...member, kind: 'data' } : member);
    if (isIgnored(source, site)) add('ignored', site, key);
    if (!fn) return;
    if (usesOwnName(fn)) add('own-name', fn, '');
    for (const found of sloppinessIn(fn)) model.localCauses.push({ ...found, member: index });
  });
}
