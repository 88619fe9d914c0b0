import type * as t from '@babel/types';
import {
  type FunctionNode,
  type Maybe,
  type Node,
  assignmentOf,
  expressionOf,
  isAccess,
  isCall,
  lastName,
  objectOf,
  parentOf,
  propertyName,
  propertyValue,
  soleStatement,
  statementsOf,
  stringValue,
  contains,
} from '../source/ast';
import { type Binding, bindingOf, bodyOf, constantValue, isFree, valuesOf } from '../source/bindings';
import {
  functionBehind,
  isCreateCall,
  isEffectFree,
  isPrimitive,
  objectCall,
  samePath,
  rootOf,
} from '../source/expressions';
import { find } from '../source/walk';
import { mayBeEnumerable } from './members';
import type { LinkTraits } from './model';

/** What an expression in a helper stands for. `heir` is a new object whose prototype is the parent's. */
type Role = 'child' | 'parent' | 'child.prototype' | 'parent.prototype' | 'heir' | 'members' | 'surrogate' | 'nothing';

/** The two objects of a loop that does only `target[key] = source[key]`, for every key or for the own ones. */
function copyIn({ left, body }: t.ForInStatement): { target: Node; source: Node } | undefined {
  const key = bindingOf(left.type === 'VariableDeclaration' ? left.declarations[0]?.id : left);
  const step = soleStatement(body);
  const copy = assignmentOf(step?.type === 'IfStatement' && isOwnBranch(step) ? soleStatement(step.consequent) : step);
  const [target, source] = [copy?.left, copy?.right].map((side) =>
    isAccess(side) && side.computed && bindingOf(side.property) === key ? side.object : undefined,
  );
  return target && source && { target, source };
}

/** `if (members.hasOwnProperty(key))` and its kin, without an `else`. */
export const isOwnBranch = ({ test, alternate }: t.IfStatement): boolean =>
  !alternate && isCall(test) && find(test, (node) => /^_*has/.test(lastName(node) ?? '')) !== undefined;

/** `a && b`, in `a && b && c`. */
export const firstConjunction = (test: Node): t.LogicalExpression | undefined =>
  test.type === 'LogicalExpression' && test.operator === '&&' ? (firstConjunction(test.left) ?? test) : undefined;

/** The `if` in a helper's only loop over `this`: `for (key in this) if (this.hasOwnProperty(key) && …) Made[key] = this[key]`. */
export function ownStaticsTest(fn: FunctionNode): t.IfStatement | undefined {
  const [loop, another] = bodyOf(fn)
    .thisUses.map(parentOf)
    .filter((node) => node.type === 'ForInStatement');
  const step = loop && !another ? soleStatement(loop.body) : undefined;
  if (step?.type !== 'IfStatement' || step.alternate) return undefined;
  const first = firstConjunction(step.test);
  const copy = assignmentOf(soleStatement(step.consequent))?.right;
  const isCopy = isAccess(copy) && copy.computed && copy.object.type === 'ThisExpression';
  return first && isCopy && isOwnBranch({ ...step, test: first.left }) ? step : undefined;
}

/** Runs a function in the abstract, and gives up at the first step that is not part of linking two constructors. */
class LinkReading {
  private readonly roles = new Map<Binding | undefined, Role>();
  private isLinked = false;
  private isSurrogateReady = false;
  private heirRestores = false;
  private readonly traits: LinkTraits;

  constructor(
    private readonly fn: FunctionNode,
    childIndex: number,
  ) {
    const parentIndex = 1 - childIndex;
    this.traits = { childIndex, parentIndex, replaces: false, restores: true, statics: 'none', extras: [] };
    this.roles.set(bindingOf(fn.params[childIndex]), 'child').set(bindingOf(fn.params[parentIndex]), 'parent');
    if (fn.params[2]) this.roles.set(bindingOf(fn.params[2]), 'members');
  }

  read(): LinkTraits | undefined {
    const isWhole = statementsOf(this.fn).every(this.statement) && this.isLinked;
    return isWhole && this.fn.params.length === (this.traits.takesMembers ? 3 : 2) ? this.traits : undefined;
  }

  private readonly statement = (node: Maybe<t.Statement>): boolean => {
    switch (node?.type) {
      case undefined:
      case 'EmptyStatement':
      case 'FunctionDeclaration':
      case 'ThrowStatement':
        return true;
      case 'BlockStatement':
        return node.body.every(this.statement);
      case 'ExpressionStatement':
        return this.value(node.expression) !== undefined;
      case 'ReturnStatement':
        return node === statementsOf(this.fn).at(-1) && (!node.argument || this.gives(this.value(node.argument)));
      case 'VariableDeclaration':
        return node.declarations.every(({ id, init }) => !init || this.assign(id, this.value(init)));
      case 'IfStatement':
        return this.branches(node);
      case 'ForInStatement':
        return this.value(node.right) === 'members' ? this.copiesMembers(node) : this.copiesStatics(node);
      default:
        return false;
    }
  };

  private gives(role: Role | undefined): boolean {
    if (role === 'child.prototype' || (role === 'heir' && this.traits.replaces)) this.traits.givesPrototype = true;
    return role !== undefined;
  }

  /** Members must be copied whenever there are any, so only `if (members)` may stand around that. */
  private branches({ test, consequent, alternate }: t.IfStatement): boolean {
    const before = this.traits.takesMembers;
    if (!isEffectFree(test) || !this.statement(consequent)) return false;
    const after = this.traits.takesMembers;
    const isSure = after === before || (!alternate && this.value(test) === 'members');
    return isSure && this.statement(alternate) && this.traits.takesMembers === after;
  }

  /** `for (key in members) [if (members.hasOwnProperty(key))] Child.prototype[key] = members[key]` */
  private copiesMembers(loop: t.ForInStatement): boolean {
    const copy = copyIn(loop);
    return this.value(copy?.source) === 'members' && this.fills(copy?.target);
  }

  private fills(target: Maybe<Node>): boolean {
    const role = this.value(target);
    return (this.traits.takesMembers = role === 'heir' || (role === 'child.prototype' && this.isLinked));
  }

  private copiesStatics(loop: t.ForInStatement): boolean {
    const copy = assignmentOf(find(loop.body, (node) => node.type === 'AssignmentExpression'));
    if (!isAccess(copy?.left) || !isAccess(copy.right) || this.value(loop.right) !== 'parent') return false;
    this.traits.statics = 'copied';
    return this.value(copy.left.object) === 'child' && this.value(copy.right.object) === 'parent';
  }

  /** An empty function, or one that only says `this.constructor = child`. */
  private surrogate(node: Node): Role | undefined {
    const fn = functionBehind(node);
    const [first, second] = fn ? statementsOf(fn) : [];
    if (!fn || second) return undefined;
    if (!first) return 'surrogate';
    const assignment = assignmentOf(first);
    this.heirRestores = objectOf(assignment?.left, 'constructor')?.type === 'ThisExpression';
    if (!this.heirRestores || this.value(assignment?.right) !== 'child') return undefined;
    this.noteConstructorKey(true);
    return 'surrogate';
  }

  private noteConstructorKey(isListed: boolean): void {
    const key = isListed ? 'listed' : 'hidden';
    this.traits.constructorKey = (this.traits.constructorKey ?? key) === key ? key : 'either';
  }

  private value(node: Maybe<Node>): Role | undefined {
    if (!node) return undefined;
    if (isPrimitive(node)) return 'nothing';
    switch (node.type) {
      case 'Identifier':
        return this.roles.get(bindingOf(node)) ?? this.surrogate(node);
      case 'FunctionExpression':
        return this.surrogate(node);
      case 'MemberExpression': {
        const owner = this.value(objectOf(node, 'prototype'));
        return owner === 'child' || owner === 'parent' ? `${owner}.prototype` : undefined;
      }
      case 'LogicalExpression':
        return this.value(node.left) === 'parent' && node.operator === '&&' ? this.value(node.right) : undefined;
      case 'SequenceExpression': {
        const roles = node.expressions.map((part) => this.value(part));
        return roles.includes(undefined) ? undefined : roles.at(-1);
      }
      case 'AssignmentExpression': {
        const role = this.value(node.right);
        return node.operator === '=' && this.assign(node.left, role) ? role : undefined;
      }
      case 'NewExpression':
        return this.value(node.callee) === 'surrogate' && this.isSurrogateReady ? 'heir' : undefined;
      case 'CallExpression':
        return this.call(node);
      default:
        return undefined;
    }
  }

  private describesChild(descriptor: Maybe<Node>): boolean {
    return descriptor?.type === 'ObjectExpression' && this.value(propertyValue(descriptor, 'value')) === 'child';
  }

  private call(node: t.CallExpression): Role | undefined {
    const [first, second, third] = node.arguments;
    if (isCreateCall(node) && this.value(first) === 'parent.prototype') {
      if (!second) return 'heir';
      const isLone = second.type === 'ObjectExpression' && second.properties.length === 1;
      this.heirRestores = isLone && this.describesChild(propertyValue(second, 'constructor'));
      if (isLone) this.noteConstructorKey(mayBeEnumerable(propertyValue(second, 'constructor')));
      return this.heirRestores ? 'heir' : undefined;
    }
    if (objectCall(node, 'setPrototypeOf')) return this.setPrototype(first, this.value(second)) ? 'nothing' : undefined;
    if (objectCall(node, 'defineProperty') && second?.type === 'StringLiteral' && this.describesChild(third)) {
      if (second.value === 'constructor') this.noteConstructorKey(mayBeEnumerable(third));
      return this.store(this.value(first), second.value, 'child') ? 'nothing' : undefined;
    }
    if (objectCall(node, 'assign') && !third && this.value(second) === 'members')
      return this.fills(first) ? this.value(first) : undefined;
    if (this.value(first) !== 'child' || this.value(second) !== 'parent' || third) return undefined;
    if (objectCall(node, 'assign')) this.traits.statics = 'copied';
    else if (lastName(node.callee) === 'inherits' && !functionBehind(node.callee)) {
      this.isLinked = this.store('child', 'super_', 'parent');
    } else return undefined;
    return 'nothing';
  }

  private setPrototype(target: Maybe<Node>, role: Role | undefined): boolean {
    const holder = this.value(target);
    if (holder === 'child' && role === 'parent') this.traits.statics = 'linked';
    else if (holder === 'child.prototype' && role === 'parent.prototype') this.isLinked = true;
    else return false;
    return true;
  }

  private assign(target: Node, role: Role | undefined): boolean {
    if (!role) return false;
    if (target.type === 'Identifier') return this.roles.set(bindingOf(target), role) && !isFree(target, target.name);
    const name = propertyName(target);
    if (!isAccess(target) || name === undefined) return false;
    if (name === '__proto__') return this.setPrototype(target.object, role);
    if (name === 'constructor') this.noteConstructorKey(true);
    return this.store(this.value(target.object), name, role);
  }

  private store(holder: Role | undefined, name: string, role: Role): boolean {
    if (name === 'prototype' && holder === 'surrogate') {
      this.isSurrogateReady = role === 'parent.prototype';
      return this.isSurrogateReady || role === 'nothing';
    }
    if (name === 'prototype') {
      if (this.isLinked && this.traits.takesMembers) return false;
      Object.assign(this.traits, { replaces: true, restores: this.heirRestores });
      return (this.isLinked = holder === 'child' && role === 'heir');
    }
    const onPrototype = holder === 'child.prototype' || holder === 'heir';
    if (name === 'constructor') return (this.heirRestores = this.traits.restores = onPrototype && role === 'child');
    if ((!onPrototype && holder !== 'child') || !role.startsWith('parent')) return false;
    this.traits.extras.push({ name, onPrototype, isPrototype: role === 'parent.prototype' });
    return true;
  }
}

/** What a function does, if all that it does is make one of its parameters inherit from another, and add members. */
export function linkTraits(fn: FunctionNode): LinkTraits | undefined {
  if (fn.params.length < 2 || !fn.params.every(bindingOf) || statementsOf(fn).length > 12) return undefined;
  return new LinkReading(fn, 0).read() ?? new LinkReading(fn, 1).read();
}

const COPYING_CALLS = /^(hasOwnProperty|hasOwn|has|hasProp|call|keys|forEach|each|slice)$/;

const OVERLOOKED = ['toString', 'valueOf'];

/** A copier that compares a key or its type with one of these still copies every member. */
const NO_MEMBER = /^(undefined|constructor|prototype|__proto__)$/;

const isTestForUndefined = (test: Node): boolean =>
  test.type === 'BinaryExpression' && test.operator === '!==' && isFree(test.right, 'undefined');

/** `source` and `arguments[i]` may be what a function was given. `source.statics` and a variable outside it are not. */
function isArgumentOf(fn: FunctionNode, node: Node | undefined, depth = 0): boolean {
  if (isAccess(node)) return node.computed;
  if (node?.type === 'LogicalExpression') return isArgumentOf(fn, node.left, depth);
  const binding = bindingOf(node);
  if (!binding || depth > 2) return true;
  return contains(fn, binding.scope) && valuesOf(binding).every((value) => isArgumentOf(fn, value, depth + 1));
}

/** Whether all that a function does is copy properties onto its first argument, and if so which ones. */
export function copyTraits(fn: FunctionNode): 'own' | 'all' | undefined {
  if (fn.params.length > 3 || statementsOf(fn).length > 6) return undefined;
  const isStore = (node: Node): boolean => node.type === 'AssignmentExpression' && isAccess(node.left);
  const copy = assignmentOf(find(fn.body, isStore));
  // `var value = source[key]; if (value !== undefined) target[key] = value`
  const held = bindingOf(copy?.right);
  const isOnlyPassed = held?.references.every((use) => use === copy?.right || isTestForUndefined(parentOf(use)));
  const [value, another] = held && isOnlyPassed ? valuesOf(held) : [copy?.right];
  if (!isAccess(copy?.left) || !isAccess(value) || another || !copy.left.computed) return undefined;
  const key = bindingOf(copy.left.property);
  const target = bindingOf(copy.left.object);
  if (!key || key !== bindingOf(value.property) || !target || target !== bindingOf(fn.params[0])) return undefined;
  const source = value.object;
  // Old browsers left these keys out of `for…in`, so a copier may name them.
  const isForOldBrowsers = (node: Node): boolean => {
    const { left, right } = assignmentOf(node) ?? {};
    const isCopy = (name: string): boolean =>
      bindingOf(objectOf(left, name)) === target && samePath(objectOf(right, name), source);
    return OVERLOOKED.some(isCopy);
  };
  if (!isArgumentOf(fn, source)) return undefined;
  const isOwnTest = (node: Node): boolean =>
    isCall(node) &&
    !node.arguments.some(isPrimitive) &&
    find(node.callee, (part) => /^(has[A-Z]\w*|has|keys)$/.test(lastName(part) ?? '')) !== undefined &&
    find(node, (part) => bindingOf(part) !== undefined && bindingOf(part) === bindingOf(rootOf(source))) !== undefined;
  // `key[0] !== '_'`, `key !== 'init'` and `typeof source[key] === 'function'` leave some members out.
  const isFilter = (node: Node): boolean =>
    isAccess(node)
      ? bindingOf(node.object) === key
      : node.type === 'BinaryExpression' &&
        !NO_MEMBER.test(stringValue(node.right) ?? stringValue(node.left) ?? 'undefined') &&
        find(node, (part) => bindingOf(part) === key) !== undefined;
  const isExtra = (node: Node): boolean =>
    isFilter(node) ||
    (isStore(node) && node !== copy && !isForOldBrowsers(node)) ||
    (isCall(node) && !COPYING_CALLS.test(lastName(node.callee) ?? '')) ||
    (node.type === 'IfStatement' && find(node.test, (part) => bindingOf(part) === target) !== undefined);
  if (find(fn.body, isExtra)) return undefined;
  const isLoop = (node: Node): boolean => node.type === 'ForInStatement' || objectCall(node, 'keys') !== undefined;
  if (!find(fn.body, isLoop)) return undefined;
  return find(fn.body, isOwnTest) ? 'own' : 'all';
}

/** `for (key in members) made[key] = members[key]` or `Object.assign(made, members)`, with or without `if (members)`. */
function fillsFrom(statement: t.Statement, members: Binding | undefined, isMade: (node: Node) => boolean): boolean {
  const isGuarded = statement.type === 'IfStatement' && !statement.alternate && bindingOf(statement.test) === members;
  const step = isGuarded ? soleStatement(statement.consequent) : statement;
  const loop = step?.type === 'ForInStatement' && bindingOf(step.right) === members ? copyIn(step) : undefined;
  const [target, source, more] = loop ? [loop.target, loop.source] : (objectCall(expressionOf(step), 'assign') ?? []);
  return target !== undefined && !more && bindingOf(source) === members && isMade(target);
}

/**
 * `function (base) { function F() {} F.prototype = base; return new F(); }`, or the same by `Object.create`. If it has a
 * second parameter, it copies that onto the new object.
 */
export function isCreator(fn: FunctionNode): boolean {
  const [base, members, more] = fn.params.map(bindingOf);
  if (!base || more || (fn.params.length > 1 && !members)) return false;
  const isMade = (node: Maybe<Node>): boolean => {
    const value = constantValue(bindingOf(node)) ?? node;
    const surrogate = value?.type === 'NewExpression' ? functionBehind(value.callee) : undefined;
    const [prototype, descriptors] = objectCall(value, 'create') ?? [];
    return surrogate ? statementsOf(surrogate).length === 0 : bindingOf(prototype) === base && !descriptors;
  };
  const { returns } = bodyOf(fn);
  const [target, source, extra] = (members && returns.length === 1 && objectCall(returns[0]?.argument, 'assign')) || [];
  const isFilledAtOnce = isMade(target) && bindingOf(source) === members && !extra;
  const isVariable = (node: Node): boolean => isMade(node) && returns.every(({ argument }) => samePath(argument, node));
  const filling = isFilledAtOnce
    ? returns[0]
    : members && statementsOf(fn).find((each) => fillsFrom(each, members, isVariable));
  const isOther = (node: Node): boolean =>
    (isCall(node) && !objectCall(node, 'create')) ||
    (node.type === 'AssignmentExpression' && propertyName(node.left) !== 'prototype');
  const isWhole = members ? filling !== undefined && returns.length === 1 : returns.length > 0;
  return (
    isWhole &&
    (isFilledAtOnce || returns.every(({ argument }) => isMade(argument))) &&
    !find(fn.body, isOther, (node) => node !== filling)
  );
}
