import type * as t from '@babel/types';
import {
  type FunctionNode,
  type Maybe,
  type Node,
  assignmentOf,
  expressionOf,
  isAccess,
  isCall,
  isNamed,
  objectOf,
  propertyName,
  soleStatement,
  startOf,
  statementsOf,
  stringValue,
} from '../source/ast';
import { type Binding, bindingOf, bodyOf, constantValue } from '../source/bindings';
import { functionBehind, isCreateCall, isEffectFree, isPrimitive, objectCall } from '../source/expressions';
import { find } from '../source/walk';
import { linkTraitsWith } from './dialects/dialect';
import { isOwnBranch } from './link-helpers';
import type { MakerTraits } from './model';
import { handover } from './parent-calls';

/** What a helper's parameter is. A label is a name for the class, which is kept on its prototype. */
export type Parameter = 'members' | 'parent' | 'label';

/**
 * What an expression in a class helper stands for. `heir` is the new prototype, and `made` the new constructor. In a loop,
 * `member` is the one being copied, `inherited` the one that it overrides, and `static` one of the parent's.
 */
type Role =
  | Parameter
  | 'parent.prototype'
  | 'made'
  | 'heir'
  | 'surrogate'
  | 'helper'
  | 'key'
  | 'member'
  | 'inherited'
  | 'static'
  | 'nothing';

const ENTRIES: Partial<Record<Role, Role>> = {
  members: 'member',
  heir: 'inherited',
  'parent.prototype': 'inherited',
  parent: 'static',
};

/** `init`, for `function () { if (this.init) this.init.apply(this, arguments); }` */
export function forwardedKey(
  fn: FunctionNode,
  isHolder = (node: Node): boolean => node.type === 'ThisExpression',
): string | undefined {
  const [first, second] = statementsOf(fn);
  const tested = first?.type === 'IfStatement' && !first.alternate ? first : undefined;
  const call = second ? undefined : handover(expressionOf(tested ? soleStatement(tested.consequent) : first), fn);
  const key = isAccess(call?.callee) && isHolder(call.callee.object) ? propertyName(call.callee) : undefined;
  const isOther = (node: Node): boolean =>
    (bindingOf(node) !== undefined && !isHolder(node)) ||
    isCall(node) ||
    (isAccess(node) && propertyName(node) !== key);
  return isNamed(call?.spread, 'arguments') && !(tested && find(tested.test, isOther)) ? key : undefined;
}

/** `base`, for `/\bbase\b/`, also as the choice of engines that can print a function: `/x/.test(function () { x; }) ? … : …` */
function searchedWord(node: Maybe<Node>): string | undefined {
  const value = constantValue(bindingOf(node)) ?? node;
  if (value?.type === 'RegExpLiteral')
    return value.flags ? undefined : /^(?:\\b)?(\w+)(?:\\b)?$/.exec(value.pattern)?.[1];
  if (value?.type !== 'ConditionalExpression' || !isCall(value.test)) return undefined;
  const word = searchedWord(objectOf(value.test.callee, 'test'));
  const [sample] = value.test.arguments;
  return word && sample && find(sample, (part) => isNamed(part, word)) ? searchedWord(value.consequent) : undefined;
}

const conjuncts = (test: Node): Node[] =>
  test.type === 'LogicalExpression' && test.operator === '&&' ? [...conjuncts(test.left), test.right] : [test];

/** Runs a function in the abstract, and stops at the first statement that is not part of making a class. */
export class MakerReading {
  /** The statement at which it gave up, and how many it had understood. */
  stop: { at: Node; depth: number } | undefined;
  private readonly roles = new Map<Binding | undefined, Role>();
  private readonly traits: MakerTraits;
  private isLinked = false;
  private isFilled = false;
  private depth = 0;

  constructor(
    private readonly fn: FunctionNode,
    private readonly parameters: readonly Parameter[],
  ) {
    const usesThis = bodyOf(fn).thisUses.length > 0;
    this.traits = {
      membersIndex: parameters.indexOf('members'),
      parent: parameters.includes('parent') ? parameters.indexOf('parent') : usesThis ? 'this' : undefined,
      takesConstructor: false,
      otherwise: undefined,
      link: linkTraitsWith({ restores: false }),
    };
    parameters.forEach((role, index) => this.roles.set(bindingOf(fn.params[index]), role));
  }

  read(): MakerTraits | undefined {
    const isWhole = statementsOf(this.fn).every(
      (statement) => this.statement(statement) || !(this.stop = { at: statement, depth: this.depth }),
    );
    const [exit, another] = bodyOf(this.fn).returns;
    const isMade = isWhole && !another && this.value(exit?.argument) === 'made' && this.isFilled;
    const isLabelled = this.parameters.includes('label') === (this.traits.label !== undefined);
    return isMade && isLabelled && this.isLinked === (this.traits.parent !== undefined) ? this.traits : undefined;
  }

  private statement(node: t.Statement): boolean {
    this.depth++;
    switch (node.type) {
      case 'EmptyStatement':
      case 'FunctionDeclaration':
      case 'ReturnStatement':
        return true;
      case 'VariableDeclaration':
        return this.declares(node);
      case 'ExpressionStatement':
        return this.value(node.expression) !== undefined;
      case 'ForInStatement':
        this.roles.set(
          bindingOf(node.left.type === 'VariableDeclaration' ? node.left.declarations[0]?.id : node.left),
          'key',
        );
        return this.copies(node.body, node.right);
      default:
        return false;
    }
  }

  private declares({ declarations }: t.VariableDeclaration): boolean {
    return declarations.every(({ id, init }) => !init || searchedWord(init) || this.assign(id, this.value(init)));
  }

  /** The body of `for (key in members) [if (members.hasOwnProperty(key))] heir[key] = members[key]`, or the same of statics. */
  private copies(step: Maybe<Node>, source: Node): boolean {
    if (step?.type === 'BlockStatement') {
      const isNaming = (each: Node): boolean => each.type === 'VariableDeclaration' && this.declares(each);
      return step.body.slice(0, -1).every(isNaming) && this.copies(step.body.at(-1), source);
    }
    if (step?.type === 'IfStatement') {
      if (step.alternate) return this.wraps(step.test) && this.copies(step.alternate, source);
      return isOwnBranch(step) && this.copies(step.consequent, source);
    }
    const { left, right } = assignmentOf(step ?? undefined) ?? {};
    const plain = right?.type === 'ConditionalExpression' && this.wraps(right.test) ? right.alternate : right;
    const entry = ENTRIES[this.value(source) ?? 'nothing'];
    if (!isAccess(left) || this.value(left.property) !== 'key' || !entry) return false;
    return this.value(plain) === entry && this.copy(left.object, source);
  }

  /** `typeof inherited === 'function' && /\bbase\b/.test(member)`: only the methods that pass are treated otherwise. */
  private wraps(test: Node): boolean {
    const parts = conjuncts(test);
    const search = parts.filter(isCall).find((call) => this.value(call.arguments[0]) === 'member');
    const word = searchedWord(objectOf(search?.callee, 'test'));
    const isOverride = (part: Node): boolean =>
      part.type === 'BinaryExpression' &&
      part.operator.startsWith('==') &&
      part.left.type === 'UnaryExpression' &&
      stringValue(part.right) === 'function' &&
      this.value(part.left.argument) === 'inherited';
    if (!word || this.traits.wraps || !parts.every((part) => part === search || isEffectFree(part))) return false;
    this.traits.wraps = { word, onlyOverrides: parts.some(isOverride) };
    return true;
  }

  private copy(target: Node | undefined, source: Node | undefined): boolean {
    const pair = `${this.value(target)} ${this.value(source)}`;
    if (pair === 'made parent') this.traits.link.statics = 'copied';
    this.isFilled ||= pair === 'heir members';
    return pair === 'made parent' || pair === 'heir members';
  }

  /** An inner function is the new constructor, or only lends its prototype, or is the child's own helper. */
  private inner(fn: FunctionNode): Role | undefined {
    const statements = statementsOf(fn);
    const last = statements.at(-1);
    if (!last) return 'surrogate';
    const step = last.type === 'ReturnStatement' ? last.argument : expressionOf(last);
    if (isCall(step) && functionBehind(step.callee) === this.fn) return 'helper';
    const key = forwardedKey(fn);
    const tiedKey = forwardedKey(fn, (node) => node.type === 'Identifier' && this.value(node) === 'heir');
    const call = statements.length === 1 ? handover(step ?? undefined, fn) : undefined;
    if (key !== undefined) this.traits.otherwise = { calls: 'method', key };
    else if (tiedKey !== undefined) this.traits.otherwise = { calls: 'method', key: tiedKey, tiedAt: startOf(fn) };
    else if (isNamed(call?.spread, 'arguments') && this.value(call?.callee) === 'parent')
      this.traits.otherwise = { calls: 'parent' };
    else return undefined;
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
    if (node.computed && this.value(node.property) === 'key') return ENTRIES[owner ?? 'nothing'];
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
      case 'LogicalExpression': {
        const isEmpty = node.right.type === 'ObjectExpression' && node.right.properties.length === 0;
        return node.operator === '||' && isEmpty && this.value(node.left) === 'members' ? 'members' : undefined;
      }
      case 'AssignmentExpression': {
        const role = this.value(node.right);
        return node.operator === '=' && this.assign(node.left, role) ? role : undefined;
      }
      case 'NewExpression':
        return this.value(node.callee) === 'surrogate' && this.isLinked ? 'heir' : undefined;
      case 'CallExpression': {
        const [first, second, third] = node.arguments;
        if (isCreateCall(node) && !second && this.value(first) === 'parent.prototype') {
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
    if (role === 'label' && owner === 'heir' && name !== undefined && this.isFilled && !this.traits.label) {
      this.traits.label = { key: name, index: this.parameters.indexOf('label'), fallback: undefined };
      return true;
    }
    if (name === undefined || (owner !== 'made' && owner !== 'heir') || !role.startsWith('parent')) return false;
    link.extras.push({ name, onPrototype: owner === 'heir', isPrototype: role === 'parent.prototype' });
    return true;
  }
}
