import type * as t from '@babel/types';
import {
  type Block,
  type FunctionNode,
  type Maybe,
  type Node,
  assignmentOf,
  expressionOf,
  isAccess,
  isCall,
  isCapitalised,
  isFunction,
  isNamed,
  lastName,
  objectOf,
  propertyName,
  soleStatement,
  statementsOf,
  stringValue,
} from '../source/ast';
import { type Binding, bindingOf, bodyOf } from '../source/bindings';
import { functionBehind, isPrimitive, objectCall, pathOf } from '../source/expressions';
import { find } from '../source/walk';
import { nameFor, storedBy } from './declarations';
import { linkTraitsWith } from './dialects/dialect';
import { libraryClass } from './dialects/library';
import { literalMembers } from './members';
import type { ClassModel, MakerTraits } from './model';
import { handover } from './parent-calls';

/** What an expression in a class helper stands for. `heir` is the new prototype, and `made` the new constructor. */
type Role = 'members' | 'parent' | 'parent.prototype' | 'made' | 'heir' | 'surrogate' | 'helper' | 'nothing';

/** `init`, for `function () { if (this.init) this.init.apply(this, arguments); }` */
export function forwardedKey(fn: FunctionNode): string | undefined {
  const [first, second] = statementsOf(fn);
  const tested = first?.type === 'IfStatement' && !first.alternate ? first : undefined;
  const call = second ? undefined : handover(expressionOf(tested ? soleStatement(tested.consequent) : first), fn);
  const key =
    isAccess(call?.callee) && call.callee.object.type === 'ThisExpression' ? propertyName(call.callee) : undefined;
  const isOther = (node: Node): boolean =>
    bindingOf(node) !== undefined || isCall(node) || (isAccess(node) && propertyName(node) !== key);
  return isNamed(call?.spread, 'arguments') && !(tested && find(tested.test, isOther)) ? key : undefined;
}

/** Runs a function in the abstract, and stops at the first statement that is not part of making a class. */
class MakerReading {
  /** The statement at which it gave up, and how many it had understood. */
  stop: { at: Node; depth: number } | undefined;
  private readonly roles = new Map<Binding | undefined, Role>();
  private readonly traits: MakerTraits;
  private isLinked = false;
  private isFilled = false;
  private depth = 0;

  constructor(
    private readonly fn: FunctionNode,
    membersIndex: number,
  ) {
    const parent =
      fn.params.length > 1 ? Number(membersIndex === 0) : bodyOf(fn).thisUses.length > 0 ? 'this' : undefined;
    this.traits = {
      membersIndex,
      parent,
      takesConstructor: false,
      otherwise: undefined,
      link: linkTraitsWith({ restores: false }),
    };
    this.roles.set(bindingOf(fn.params[membersIndex]), 'members');
    if (typeof parent === 'number') this.roles.set(bindingOf(fn.params[parent]), 'parent');
  }

  read(): MakerTraits | undefined {
    const isWhole = statementsOf(this.fn).every(
      (statement) => this.statement(statement) || !(this.stop = { at: statement, depth: this.depth }),
    );
    const [exit, another] = bodyOf(this.fn).returns;
    const isMade =
      isWhole && !another && this.fn.params.length <= 2 && this.value(exit?.argument) === 'made' && this.isFilled;
    return isMade && this.isLinked === (this.traits.parent !== undefined) ? this.traits : undefined;
  }

  private statement(node: t.Statement): boolean {
    this.depth++;
    switch (node.type) {
      case 'EmptyStatement':
      case 'FunctionDeclaration':
      case 'ReturnStatement':
        return true;
      case 'VariableDeclaration':
        return node.declarations.every(({ id, init }) => !init || this.assign(id, this.value(init)));
      case 'ExpressionStatement':
        return this.value(node.expression) !== undefined;
      case 'ForInStatement':
        return this.copies(node);
      default:
        return false;
    }
  }

  /** `for (key in members) [if (members.hasOwnProperty(key))] heir[key] = members[key]`, or the same of statics. */
  private copies(loop: t.ForInStatement): boolean {
    const body = soleStatement(loop.body);
    const isOwnTest =
      body?.type === 'IfStatement' &&
      !body.alternate &&
      isCall(body.test) &&
      find(body.test, (node) => /^_*has/.test(lastName(node) ?? ''));
    const copy = assignmentOf(isOwnTest ? soleStatement(body.consequent) : body);
    if (!isAccess(copy?.left) || !isAccess(copy.right) || !copy.left.computed) return false;
    const isSameKey = bindingOf(copy.left.property) === bindingOf(copy.right.property);
    return (
      isSameKey && this.value(loop.right) === this.value(copy.right.object) && this.copy(copy.left.object, loop.right)
    );
  }

  private copy(target: Node | undefined, source: Node | undefined): boolean {
    const pair = `${this.value(target)} ${this.value(source)}`;
    if (pair === 'made parent') this.traits.link.statics = 'copied';
    this.isFilled ||= pair === 'heir members';
    return pair === 'made parent' || pair === 'heir members';
  }

  /** An inner function is the new constructor, or only lends its prototype, or is the child's own helper. */
  private inner(fn: FunctionNode): Role | undefined {
    const [first, second] = statementsOf(fn);
    if (!first) return 'surrogate';
    const key = forwardedKey(fn);
    const step = second ? undefined : first.type === 'ReturnStatement' ? first.argument : expressionOf(first);
    if (isCall(step) && functionBehind(step.callee) === this.fn) return 'helper';
    const call = handover(step ?? undefined, fn);
    if (key === undefined && !(isNamed(call?.spread, 'arguments') && this.value(call?.callee) === 'parent'))
      return undefined;
    this.traits.otherwise = key === undefined ? { calls: 'parent' } : { calls: 'method', key };
    return 'made';
  }

  /** `members.hasOwnProperty('constructor') ? members.constructor : function () {…}` */
  private choice({ test, consequent, alternate }: t.ConditionalExpression): Role | undefined {
    const isOwnTest = isCall(test) && test.arguments.some((argument) => stringValue(argument) === 'constructor');
    const other = isOwnTest && this.value(consequent) === 'made' ? this.value(alternate) : undefined;
    if (other === 'surrogate') this.traits.otherwise = { calls: 'nothing' };
    return other === 'made' || other === 'surrogate' ? 'made' : undefined;
  }

  private member(node: t.MemberExpression): Role | undefined {
    const [owner, name] = [this.value(node.object), propertyName(node)];
    if (owner === 'members' && name === 'constructor') {
      this.traits.takesConstructor = true;
      return 'made';
    }
    if (name === 'prototype') return owner === 'parent' ? 'parent.prototype' : owner === 'made' ? 'heir' : undefined;
    return owner === 'parent' && name === 'extend' ? 'helper' : undefined;
  }

  private value(node: Maybe<Node>): Role | undefined {
    if (!node || isPrimitive(node)) return node ? 'nothing' : undefined;
    const fn = functionBehind(node);
    switch (node.type) {
      case 'ThisExpression':
        return this.traits.parent === 'this' ? 'parent' : undefined;
      case 'Identifier':
      case 'FunctionExpression':
        return (
          (bindingOf(node) && this.roles.get(bindingOf(node))) ?? (fn === this.fn ? 'helper' : fn && this.inner(fn))
        );
      case 'MemberExpression':
        return this.member(node);
      case 'ConditionalExpression':
        return this.choice(node);
      case 'AssignmentExpression': {
        const role = this.value(node.right);
        return node.operator === '=' && this.assign(node.left, role) ? role : undefined;
      }
      case 'NewExpression':
        return this.value(node.callee) === 'surrogate' && this.isLinked ? 'heir' : undefined;
      case 'CallExpression': {
        const [first, second, third] = node.arguments;
        if (objectCall(node, 'create') && !second && this.value(first) === 'parent.prototype') {
          this.isLinked = true;
          return 'heir';
        }
        return objectCall(node, 'assign') && !third && this.copy(first, second) ? this.value(first) : undefined;
      }
      default:
        return undefined;
    }
  }

  private assign(target: Node, role: Role | undefined): boolean {
    if (!role) return false;
    if (target.type === 'Identifier')
      return bindingOf(target)?.scope === this.fn && Boolean(this.roles.set(bindingOf(target), role));
    const [owner, name] = [isAccess(target) ? this.value(target.object) : undefined, propertyName(target)];
    const { link } = this.traits;
    if (name === 'prototype' && owner === 'surrogate') return (this.isLinked = role === 'parent.prototype');
    if (name === 'prototype')
      return owner === 'made' && (role === 'heir' || (role === 'members' && (this.isFilled = true)));
    if (name === 'constructor') return (link.restores = role === 'made' && (owner === 'heir' || owner === 'members'));
    if (role === 'helper') return owner === 'made' && name === 'extend';
    if (name === undefined || (owner !== 'made' && owner !== 'heir') || !role.startsWith('parent')) return false;
    link.extras.push({ name, onPrototype: owner === 'heir', isPrototype: role === 'parent.prototype' });
    return true;
  }
}

/** What a function does if all that it does is make a class, or else the statement that does more. */
export function makerOf(fn: FunctionNode): MakerTraits | { stop: Node } | undefined {
  const [first, more] = statementsOf(fn);
  const last = statementsOf(fn).at(-1);
  const call = last?.type === 'ReturnStatement' && isCall(last.argument) ? last.argument : undefined;
  const helper = call && functionBehind(call.callee);
  const inner =
    call && helper && helper !== fn && statementsOf(fn).length < 4 && hasLink(helper) ? readHelper(helper) : undefined;
  if (call && inner) return more && first && !('stop' in inner) ? { stop: first } : forwarded(fn, call, inner);
  return hasLink(fn) ? readHelper(fn) : undefined;
}

/** One of its own statements gives something a prototype or fills one, and it returns something. */
function hasLink(fn: FunctionNode): boolean {
  const isLinking = (node: Node): boolean =>
    node.type === 'AssignmentExpression' && propertyName(node.left) === 'prototype';
  const isFilling = (node: Node): boolean => {
    const target = node.type === 'AssignmentExpression' && isAccess(node.left) ? node.left.object : undefined;
    const owner = bindingOf(objectOf(target, 'prototype'));
    return owner?.scope === fn && owner.kind !== 'param';
  };
  const links = (statement: t.Statement): boolean =>
    isLinking(expressionOf(statement) ?? statement) ||
    (statement.type === 'ForInStatement' && find(statement.body, isFilling) !== undefined) ||
    (statement.type === 'VariableDeclaration' && statement.declarations.some(({ init }) => init && isLinking(init)));
  return bodyOf(fn).returns.length > 0 && statementsOf(fn).some(links);
}

function readHelper(fn: FunctionNode): MakerTraits | { stop: Node } {
  const readings = fn.params.map((_, index) => new MakerReading(fn, index)).reverse();
  for (const reading of readings) {
    const traits = reading.read();
    if (traits) return traits;
  }
  const [furthest] = readings.flatMap(({ stop }) => stop ?? []).sort((a, b) => b.depth - a.depth);
  return { stop: furthest?.at ?? fn };
}

/** `function (members) { return extend(this, members); }` */
function forwarded(
  fn: FunctionNode,
  call: Node & { arguments: Node[] },
  inner: ReturnType<typeof makerOf>,
): ReturnType<typeof makerOf> {
  if (!inner || 'stop' in inner) return inner;
  const given = typeof inner.parent === 'number' ? call.arguments[inner.parent] : undefined;
  const isPassedOn =
    fn.params.length === 1 && bindingOf(call.arguments[inner.membersIndex]) === bindingOf(fn.params[0]);
  return isPassedOn && given
    ? { ...inner, membersIndex: 0, parent: given.type === 'ThisExpression' ? 'this' : 'own' }
    : undefined;
}

/** `var Name = helper({…})` and `var Name = helper(Parent, {…})` */
export function madeByHelper(statement: t.Statement, block: Block): ClassModel[] {
  return storedBy(statement).flatMap((stored) => {
    const { value, targets } = stored;
    if (
      value.type !== 'CallExpression' ||
      value.arguments.length > 2 ||
      !pathOf(value.callee) ||
      objectOf(value.callee, 'assign')
    )
      return [];
    const membersIndex = value.arguments.findIndex(({ type }) => type === 'ObjectExpression');
    const members = literalMembers(value.arguments[membersIndex], false, true);
    const parent = value.arguments[1 - membersIndex];
    const name = nameFor([...targets], value);
    const local = functionBehind(value.callee);
    const isClassLike =
      (isCapitalised(name) || name === 'module.exports') && members?.some(({ value: each }) => isFunction(each));
    if (!members || !isClassLike || (parent && !pathOf(parent)) || (local && !('link' in (makerOf(local) ?? {}))))
      return [];
    const link = parent && { parent, at: value, via: 'dialect' as const, traits: linkTraitsWith({}) };
    const models = libraryClass(stored, statement, block, {
      dialect: undefined,
      members,
      initKey: 'constructor',
      link,
    });
    return models.map((model) => Object.assign(model, { maker: { callee: value.callee, membersIndex } }));
  });
}
