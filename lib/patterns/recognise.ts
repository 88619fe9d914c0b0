import type * as t from '@babel/types';
import type { Settings } from '../options';
import {
  type Block,
  type FunctionNode,
  type Node,
  endOf,
  isCallee,
  isCapitalised,
  lastName,
  parentOf,
  startOf,
  statementsOf,
} from '../source/ast';
import { bindingOf, bodyOf, thisHost } from '../source/bindings';
import { remember } from '../source/collections';
import { isPrimitive, isWritten, samePath } from '../source/expressions';
import { type Source, isIgnored, isTypeScript } from '../source/parse';
import { leaksAsVariable, sloppinessIn } from '../source/strictness';
import { isConstructorUse } from './arrows';
import { BlockReader } from './block-reader';
import { constructorClosure } from './closure';
import { declaredBy, mayDeclare, unexported } from './declarations';
import { delegatesIn, mayDelegate } from './delegates';
import { DIALECT_RECOGNISERS } from './dialects';
import { helperName } from './dialects/compiler-helpers';
import { guardOf } from './guard';
import { noteInterludes } from './interludes';
import { checkMembers, checkNames } from './local-causes';
import { type ClassModel, type Definition, type LocalCause, addCause } from './model';
import { checkImportedParents, factoriesIn, singletonsIn } from './modules';
import { isAnonymousExport } from './naming';
import { adoptHandovers, adoptParentCall, plainParentCalls } from './parent-calls';
import { Placer } from './placement';
import { Reaches } from './reach';
import { slotsOf } from './slots';
import { declaredByCall } from './systems/declare';
import { adoptOverriddenCalls, systemParentCalls } from './systems/overridden';
import { adoptFinish } from './systems/statements';
import { mentionFinder, wrapperOf } from './wrapper';

/** A cheap test. Only a project's own helper makes a class from a call that is given neither a literal nor a function. */
const mayHaveCall = (statement: t.Statement, { described, classHelpers }: Settings): boolean =>
  described !== undefined || classHelpers.length > 0 || mayDeclare(statement);

/** A cheap test for a function that nothing takes for a constructor. Most blocks declare no other, and need not be read. */
function isOnlyCalled({ form, init, name, targets }: ClassModel): boolean {
  const isPlain = form === 'constructor' && init !== undefined && bodyOf(init).thisUses.length === 0;
  return isPlain && !isCapitalised(name) && targets.every((target) => bindingOf(target)?.references.every(isCallee));
}

/** Every function and class that a block declares, each with the statements of the block that add to it. */
function draftsIn(block: Block, source: Source, settings: Settings): ClassModel[] {
  const declared = block.body.map((statement) => {
    const made = mayHaveCall(statement, settings) ? declaredByCall(statement, block, source, settings) : [];
    if (made.length > 0 || !mayDeclare(statement)) return made;
    const compiled = DIALECT_RECOGNISERS.flatMap(({ declare }) => declare?.(statement, block) ?? []);
    return compiled.length > 0 ? compiled : declaredBy(statement, block);
  });
  if (settings.transforms.includes('factories'))
    for (const model of delegatesIn(block)) declared[block.body.indexOf(model.statement)] = [model];
  const drafts = declared.flat();
  if (drafts.every(isOnlyCalled)) return [];
  new BlockReader(source, settings, drafts).read(block, declared);
  return drafts;
}

export const hasPrototypeCode = (model: ClassModel): boolean =>
  model.form === 'library' ||
  model.definitions.some(
    ({ link, replaces, restores, members }) => link || replaces || restores || members.some((m) => !m.isStatic),
  );

export const writesThis = (model: ClassModel): boolean =>
  model.init !== undefined &&
  bodyOf(model.init).thisUses.some((use) => isWritten(parentOf(use)) || thisHost(lastTarget(use)) !== undefined);

/** `function Sounds() { throw … }` or `function Sounds() {}`, which is only there to hold static functions. */
export const isStaticOnly = ({ init, members }: ClassModel): boolean =>
  init !== undefined &&
  statementsOf(init).every(({ type }) => type === 'ThrowStatement') &&
  members.some(({ fn }) => fn);

const lastTarget = (use: Node): Node | undefined => {
  const parent = parentOf(use);
  return parent.type === 'VariableDeclarator' ? parent.id : undefined;
};

/** A function with nothing on its prototype may still be a constructor. The project has the last word. */
function mayBeConstructor(model: ClassModel): boolean {
  // A compiler wraps a built-in parent in a function that only constructs it.
  if (
    model.init &&
    helperName(bodyOf(model.init).returns[0]?.argument) === 'construct' &&
    statementsOf(model.init).length === 1
  )
    return false;
  if (model.form !== 'constructor' || hasPrototypeCode(model) || !model.init) return true;
  const { thisUses, returns } = bodyOf(model.init);
  // One that ends by returning a literal is a factory, whether or not it is called with `new`.
  if (returns.some((exit) => exit.argument?.type === 'ObjectExpression' && parentOf(exit) === model.init?.body))
    return false;
  const isMade = model.targets.some((target) => bindingOf(target)?.references.some(isConstructorUse));
  // Inheritance helpers make functions only to give them a prototype.
  const isRelinked = bindingOf(model.targets[0])?.references.some(
    (use) => lastName(parentOf(use)) === 'prototype' && isWritten(parentOf(use)),
  );
  const setsUp = thisUses.map(parentOf).some((access) => isWritten(access) && lastName(access) !== 'constructor');
  if (isRelinked && !setsUp) return false;
  if (thisUses.length > 0) return isMade || isCapitalised(model.name) || isAnonymousExport(model);
  return isCapitalised(model.name) && returns.every(({ argument }) => !argument);
}

/** A class's constructor can have neither type parameters nor a second name for a type, as overloads and interfaces give it. */
function fitsTypeScript({ form, init, name, block }: ClassModel): boolean {
  const isNamesake = (statement: t.Statement): boolean => {
    const inner = unexported(statement);
    return /^TS(DeclareFunction|Interface|TypeAlias)/.test(inner.type) && 'id' in inner && lastName(inner.id) === name;
  };
  return form !== 'class' && !init?.typeParameters && !block.body.some(isNamesake);
}

/** `count > 0` or `found ? found : null`. A child class may return `undefined`, and no other primitive. */
function mayGivePrimitive(node: Node): boolean {
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].some(mayGivePrimitive);
  if (node.type === 'LogicalExpression')
    return mayGivePrimitive(node.right) || (node.operator === '&&' && mayGivePrimitive(node.left));
  if (node.type === 'AssignmentExpression') return node.operator !== '=' || mayGivePrimitive(node.right);
  if (node.type === 'UnaryExpression') return node.operator !== 'void';
  const isComputed = /^(Binary|Update)Expression$|^TemplateLiteral$/.test(node.type);
  return isComputed || (isPrimitive(node) && lastName(node) !== 'undefined');
}

/** `return false;` → `return;`, since `new` ignored the value and a child class would throw at it. */
function dropPrimitiveResults(model: ClassModel, init: FunctionNode): void {
  for (const exit of bodyOf(init).returns) {
    const { argument } = exit;
    if (!argument || !mayGivePrimitive(argument)) continue;
    // A method that runs the constructor again does get the value.
    if (!isPrimitive(argument) || model.resets.length > 0) addCause(model, 'returns-primitive', exit);
    else model.respellings.push({ node: exit, parts: [endOf(argument) < endOf(exit) ? 'return;' : 'return'] });
  }
}

function readConstructor(model: ClassModel): void {
  const { init } = model;
  const dialect = DIALECT_RECOGNISERS.find(({ name }) => name === model.dialect);
  if (init && (model.form !== 'class' || model.link)) {
    const guard = guardOf(model, init);
    // A class cannot be called, so its guard has long been dead.
    if (model.form !== 'class') model.guard = guard;
    else if (guard?.statement) model.respellings.push({ node: guard.statement, parts: [] });
    if (model.link)
      adoptParentCall(
        model,
        init,
        systemParentCalls(model, init) ?? dialect?.parentCalls?.(model, init) ?? plainParentCalls(model, init),
      );
    adoptHandovers(model, undefined, init);
    const inDefault = bodyOf(init).thisUses.find((use) => startOf(use) < startOf(init.body));
    if (inDefault && model.link) addCause(model, 'this-before-super', inDefault, 'this');
  }
  for (const member of model.members) if (member.fn) adoptHandovers(model, member, member.fn);
  for (const method of model.form === 'class' && model.link ? (model.value as t.Class).body.body : [])
    if (method.type === 'ClassMethod' && method !== init && !method.static) adoptHandovers(model, undefined, method);
  if (init && model.link) dropPrimitiveResults(model, init);
  dialect?.superUses?.(model);
  adoptOverriddenCalls(model);
  const stray = model.definitions.find(
    ({ staticParent }) => staticParent && !samePath(staticParent, model.link?.parent),
  );
  if (stray) model.definitions = model.definitions.filter((definition) => definition !== stray);
}

/** A constructor that is stored on another is not one of its static methods. */
function separateNested(models: readonly ClassModel[]): void {
  const constructors = new Set<Node | undefined>(models.map(({ init }) => init));
  for (const model of models) {
    const isNested = ({ members }: Definition): boolean =>
      members.length === 1 && members.some(({ isStatic, value }) => isStatic && constructors.has(value));
    const nested = new Set(model.definitions.filter(isNested));
    if (nested.size === 0) continue;
    model.definitions = model.definitions.filter((definition) => !nested.has(definition));
    model.members = model.definitions.flatMap(({ members }) => members);
  }
}

/** The functions that are constructors in their own right. */
export const claimedBy = (models: readonly ClassModel[]): Set<Node> =>
  new Set(models.flatMap(({ form, init }) => (init && (form === 'constructor' || form === 'library') ? [init] : [])));

/** What strict mode would change in a constructor. Its own name can leave its block as a `var`. */
function sloppinessOf({ value }: ClassModel, init: Node): LocalCause[] {
  const isOwnLeak = ({ kind, at }: LocalCause): boolean =>
    kind === 'block-function' && at === startOf(value) && leaksAsVariable(value);
  return sloppinessIn(init).filter((found) => !isOwnLeak(found));
}

const recognised = new WeakMap<Source, Map<string, ClassModel[]>>();

/** Everything in a file that could become a class, or a better one, in source order. */
export function recognise(source: Source, settings: Settings): ClassModel[] {
  const byDescriptions = remember(recognised, source, () => new Map<string, ClassModel[]>());
  return remember(byDescriptions, JSON.stringify(settings.described ?? {}), () => modelsIn(source, settings));
}

function modelsIn(source: Source, settings: Settings): ClassModel[] {
  const isTyped = isTypeScript(source.path);
  const reaches = new Reaches(source);
  const firstMention = mentionFinder(reaches);
  const blocks = source.blocks.filter(
    ({ body }) =>
      body.some((statement) => mayHaveCall(statement, settings)) ||
      (settings.transforms.includes('factories') && body.some(mayDelegate)),
  );
  const byBlock = blocks.map((block) => {
    const drafts = draftsIn(block, source, settings).filter(
      (model) => mayBeConstructor(model) && (!isTyped || fitsTypeScript(model)),
    );
    const methods = new Set(
      drafts.flatMap(({ members }) => members.flatMap(({ declaration, fn }) => (declaration ? [fn as Node] : []))),
    );
    const models = drafts.filter(({ value }) => !methods.has(value));
    separateNested(models);
    return models;
  });
  const claimed = claimedBy(byBlock.flat());
  const hasSlots = source.free.has('WeakMap') || source.free.has('Symbol');
  const all: ClassModel[] = [];
  blocks.forEach((block, index) => {
    const models = byBlock[index] ?? [];
    for (const model of models) {
      if (model.form !== 'class') {
        model.wrapper = wrapperOf(model, firstMention);
        for (const dialect of DIALECT_RECOGNISERS) dialect.refine?.(model, source);
        adoptFinish(model, settings);
      }
      readConstructor(model);
      if (model.init && !isTyped) model.closure = constructorClosure(model, model.init, claimed);
      if (hasSlots && !isTyped) model.slots = slotsOf(source, model);
      checkNames(source, model);
      checkMembers(source, model);
    }
    const factories = settings.transforms.includes('factories') && !isTyped ? factoriesIn(block, claimed) : [];
    const placed = [...models, ...factories].filter((model) => model.form !== 'class' || model.definitions.length > 0);
    const placer = placed.length > 0 && new Placer(block, placed, reaches, source.sharesGlobals);
    for (const model of placed) if (placer) placer.place(model);
    noteInterludes(source, placed);
    checkImportedParents(factories);
    all.push(
      ...models,
      ...factories,
      ...(isTyped ? [] : block.body).filter(mayDeclare).flatMap((statement) => singletonsIn(statement, block, claimed)),
    );
  });
  for (const model of all) {
    if (reaches.isSpent) addCause(model, 'tangled', model.statement);
    if (isIgnored(source, model.value)) addCause(model, 'ignored', model.statement);
    const protectedLink = model.definitions.find((d) => (d.link ?? d.replaces) && isIgnored(source, d.statement));
    if (protectedLink) addCause(model, 'ignored', protectedLink.statement);
    if (model.init && model.form !== 'class') model.localCauses.push(...sloppinessOf(model, model.init));
  }
  return all.sort((a, b) => startOf(a.value) - startOf(b.value));
}
