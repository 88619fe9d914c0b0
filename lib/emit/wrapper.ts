import type * as t from '@babel/types';
import { usesOwnName, isConstructorUse } from '../patterns/arrows';
import { type Claimed, innerFunction } from '../patterns/closure';
import { explicitReceiver } from '../patterns/closure-plan';
import { storedBy } from '../patterns/declarations';
import { type ClassModel, type Wrapper, namesModel } from '../patterns/model';
import type { Plan } from '../patterns/plan';
import { instanceFunctions } from '../patterns/slots';
import {
  type FunctionNode,
  type Node,
  contains,
  isBlock,
  isCallee,
  objectOf,
  parentOf,
  rangeOf,
  startOf,
  within,
} from '../source/ast';
import { type Binding, bindingOf, bodyOf, constantValue, enclosingBody, thisHost, valuesOf } from '../source/bindings';
import { isEffectFree, isLiteralData, pathOf, rootOf } from '../source/expressions';
import { textOf } from '../source/parse';
import { sloppinessIn } from '../source/strictness';
import { find } from '../source/walk';
import type { Make } from './blocks';
import type { Members } from './closure';
import type { Draft } from './draft';
import { mentionField, mentionMethod } from './mentions';
import { methodText, respell, valueText } from './syntax';

/** What taking a wrapper away involves. */
export interface Unwrapping {
  wrapper: Wrapper;
  /** The parameter that names the parent, and what it is given. */
  parent: { binding: Binding; value: Node } | undefined;
  aliases: Binding[];
  privates: Binding[];
}

const declaredIn = (fn: FunctionNode): Binding[] => {
  const found = new Set<Binding>();
  find(fn.body, (node) => {
    const binding = bindingOf(node);
    if (binding?.scope === fn && binding.kind !== 'param') found.add(binding);
    return false;
  });
  return [...found].sort((a, b) => startOf(a.declarations[0] ?? {}) - startOf(b.declarations[0] ?? {}));
};

class WrapperCheck {
  /** The code that ends up inside the class. */
  private readonly inside: Node[];
  private readonly kept: Node[];

  constructor(
    private readonly draft: Draft,
    private readonly model: ClassModel,
    private readonly plan: Plan,
    private readonly wrapper: Wrapper,
  ) {
    const kept = new Set(plan.kept);
    this.inside = [model.value, ...model.members.flatMap(({ fn }, index) => (fn && !kept.has(index) ? [fn] : []))];
    this.kept = model.members.filter((_, index) => kept.has(index)).map(({ value, descriptor }) => descriptor ?? value);
  }

  /** The mention is in a defining statement that goes, and not in a value that stays. */
  private isDissolved(use: Node): boolean {
    const { model, plan } = this;
    const definition = model.definitions.find(({ statement }) => contains(statement, use));
    if (!definition || definition.members.some(({ value }) => contains(value, use))) return false;
    return (
      definition.members.length === 0 ||
      definition.members.some((member) => !plan.kept.includes(model.members.indexOf(member)))
    );
  }

  private parent(): Unwrapping['parent'] | null {
    const { wrapper, model, plan } = this;
    const [[parameter, more], [given, extra]] = [wrapper.fn.params, wrapper.args];
    if (!parameter && !given) return undefined;
    const binding = bindingOf(parameter);
    if (!binding || !given || more || extra || binding.writes.length > 0 || bindingOf(model.link?.parent) !== binding)
      return null;
    const respelled = model.respellings.find(({ node }) => node === given)?.parts[0];
    const value = typeof respelled === 'object' ? respelled : given;
    const root = bindingOf(rootOf(value));
    const isHidden =
      root && find(wrapper.fn, (node) => bindingOf(node)?.name === root.name && bindingOf(node) !== root);
    if (!pathOf(value) || isHidden || thisHost(rootOf(value))) return null;
    const heads = [
      model.parentCall?.node,
      ...[model, ...model.members].flatMap(({ superUses }) =>
        superUses.map(({ node }) => node).filter((node) => plan.supers.includes(startOf(node))),
      ),
    ];
    const isGone = (use: Node): boolean =>
      enclosingBody(use).node === wrapper.fn || heads.some((head) => head && contains(head, use));
    const isConstant = value.type === 'Identifier' && root !== undefined && valuesOf(root).length <= 1;
    return isConstant || binding.references.every(isGone) ? { binding, value } : null;
  }

  private canBePrivate(binding: Binding, all: Binding[], others: t.Statement[], claimed: Claimed): boolean {
    const { wrapper, model } = this;
    const functions = all.flatMap((each) => innerFunction(each, wrapper.fn) ?? []);
    const [id, again] = binding.declarations;
    const fn = innerFunction(binding, wrapper.fn);
    const declarator = id && parentOf(id);
    if (!declarator || again || binding.references.some((use) => use.type !== 'Identifier')) return false;
    const initialisers = all.flatMap(
      (each) => (parentOf(each.declarations[0] as Node) as t.VariableDeclarator).init ?? [],
    );
    if (
      !binding.references.every((use) =>
        [...this.inside, ...functions, ...initialisers].some((code) => contains(code, use)),
      )
    )
      return false;
    if (fn) {
      const usesThis = bodyOf(fn).thisUses.length > 0;
      const isFit =
        !claimed.has(fn) &&
        !usesOwnName(fn) &&
        !binding.references.some(isConstructorUse) &&
        sloppinessIn(fn).length === 0;
      return isFit && !(usesThis && binding.references.some(isCallee));
    }
    if (declarator.type !== 'VariableDeclarator' || parentOf(parentOf(declarator)) !== model.block) return false;
    const { init } = declarator;
    if (!init || isLiteralData(init)) return true;
    const isReady = (use: Node): boolean => {
      const other = bindingOf(use) as Binding;
      return (
        other.scope !== wrapper.fn ||
        (all.includes(other) &&
          !innerFunction(other, wrapper.fn) &&
          startOf(other.declarations[0] ?? {}) < startOf(declarator))
      );
    };
    return (
      others.length === 0 &&
      this.kept.every(isEffectFree) &&
      sloppinessIn(init).length === 0 &&
      within(this.draft.source.references, init).every(isReady)
    );
  }

  run(claimed: Claimed): Unwrapping | undefined {
    const { wrapper, model, plan, draft } = this;
    const { fn, statement, exit } = wrapper;
    const body = bodyOf(fn);
    const parent = this.parent();
    const isSelfish =
      body.host.thisUses.some((use) => contains(fn, use)) ||
      body.argumentsUses.length > 0 ||
      body.dynamic ||
      usesOwnName(fn);
    const own = bindingOf(model.targets[0]);
    if (parent === null || isSelfish || body.returns.length > 1 || plan.guard === 'proxy') return undefined;
    if (
      storedBy(statement).length > 1 ||
      (statement.type === 'VariableDeclaration' && statement.declarations.length > 1)
    )
      return undefined;
    if (own?.scope !== fn || model.targets.length > 1 || valuesOf(own).length > 1 || !isBlock(parentOf(statement)))
      return undefined;
    if (
      model.value.type !== 'FunctionDeclaration' &&
      ('id' in model.value && model.value.id
        ? true
        : (model.statement as t.VariableDeclaration).declarations?.length !== 1)
    )
      return undefined;

    const named = new Set<Node | undefined>(
      model.members.flatMap(({ declaration }, index) =>
        declaration && !plan.kept.includes(index) ? [declaration] : [],
      ),
    );
    const defining = new Set<Node>(model.definitions.map((definition) => definition.statement));
    const isGone = (binding: Binding): boolean =>
      binding === own ||
      named.has(constantValue(binding)) ||
      binding.declarations.every(
        (id) =>
          defining.has(parentOf(parentOf(id))) &&
          !model.definitions.some(({ chained }) => chained && contains(parentOf(id), chained)),
      );
    const locals = declaredIn(fn).filter((binding) => !isGone(binding));
    const aliases = locals.filter(
      (binding) =>
        namesModel(objectOf(constantValue(binding), 'prototype'), model) &&
        binding.references.every((use) => this.isDissolved(use)),
    );
    const privates = locals.filter((binding) => !aliases.includes(binding));
    const others = model.block.body.filter(
      (each) =>
        each !== exit &&
        each !== model.statement &&
        !defining.has(each) &&
        !/^(Function|Variable)Declaration$|^Empty/.test(each.type),
    );
    const losesStrictness =
      body.strict && !enclosingBody(statement).strict && (others.length > 0 || !this.kept.every(isLiteralData));
    if (losesStrictness || (privates.length > 0 && !plan.absorbsWrapper)) return undefined;
    const isShadowed = (name: string, binding: Binding | undefined): boolean =>
      find(fn, (node) => bindingOf(node)?.name === name && bindingOf(node) !== binding && bindingOf(node) !== own) !==
      undefined;
    const outer = bindingOf(rootOf(wrapper.targets[0] as Node));
    if (
      (privates.length > 0 && isShadowed(own.name, own)) ||
      (outer && isShadowed(outer.name, outer)) ||
      (!outer && (others.length > 0 || plan.kept.length > 0))
    )
      return undefined;
    if (!privates.every((binding) => this.canBePrivate(binding, privates, others, claimed))) return undefined;
    return draft.source.ignored.some((range) => contains(fn, range))
      ? undefined
      : { wrapper, parent, aliases, privates };
  }
}

/** A wrapper goes when the class is all that it declares, or all else in it can be a private member. */
export function planUnwrapping(draft: Draft, model: ClassModel, plan: Plan, claimed: Claimed): Unwrapping | undefined {
  return model.wrapper && new WrapperCheck(draft, model, plan, model.wrapper).run(claimed);
}

// `var issued = 0` → `static #issued = 0`, and `function stamp() {}` → `#stamp() {}` or `static #stamp() {}`
export function emitWrapperPrivates(draft: Draft, model: ClassModel, plan: Plan, unwrapping: Unwrapping): Members {
  const { wrapper, parent, aliases, privates } = unwrapping;
  const members: Members = { fields: [], methods: [] };
  const hosts = new Set(instanceFunctions(model));
  for (const use of parent?.binding.references ?? []) respell(draft, use, textOf(draft.source, parent?.value ?? use));
  for (const { declarations } of aliases) for (const id of declarations) draft.blocks.replaceDeclarator(parentOf(id));
  const isBorrowed = (binding: Binding): boolean =>
    innerFunction(binding, wrapper.fn) !== undefined &&
    binding.references.length > 0 &&
    binding.references.every(explicitReceiver);
  const borrowed = new Set(plan.isSealed ? privates.filter(isBorrowed) : []);
  for (let size = -1; size !== borrowed.size;) {
    size = borrowed.size;
    const all = new Set([...hosts, ...[...borrowed].map((binding) => innerFunction(binding, wrapper.fn))]);
    for (const binding of borrowed)
      if (!binding.references.every((use) => all.has(thisHost(explicitReceiver(use))?.node as Node)))
        borrowed.delete(binding);
  }
  for (const binding of privates) {
    const name = draft.privateName(binding.name, rangeOf(wrapper.fn));
    const fn = innerFunction(binding, wrapper.fn);
    const holder = parentOf(binding.declarations[0] as Node);
    const declaration = parentOf(holder);
    const site =
      declaration.type === 'VariableDeclaration' && declaration.declarations.length === 1 ? declaration : holder;
    for (const use of binding.references) {
      if (borrowed.has(binding))
        mentionMethod(draft, use, `${textOf(draft.source, explicitReceiver(use) as Node)}.${name}`);
      else mentionField(draft, use, `${bindingOf(model.targets[0])?.name}.${name}`);
    }
    const init = holder.type === 'VariableDeclarator' ? holder.init : undefined;
    const text = (): string =>
      fn
        ? methodText(draft, fn, name, borrowed.has(binding) ? '' : 'static ')
        : `static ${name}${init ? ` = ${valueText(draft, init)}` : ''}${draft.style.semicolon}`;
    const make: Make = () => [draft.commented(site, text(), site.type !== 'VariableDeclarator')];
    (fn ? members.methods : members.fields).push(make);
    if (site.type === 'VariableDeclarator') draft.blocks.replaceDeclarator(site, () => []);
    else draft.blocks.take(site, 'all');
  }
  return members;
}
