import type * as t from '@babel/types';
import {
  type Maybe,
  type Node,
  assignmentOf,
  isAccess,
  isCall,
  objectOf,
  parentOf,
  propertyName,
  statementsOf,
} from '../source/ast';
import { type Name, bindingOf, bodyOf, isFree, valuesOf } from '../source/bindings';
import { append } from '../source/collections';
import { invocationOf, isWritten } from '../source/expressions';
import { type Source, isIgnored } from '../source/parse';
import { whyNotArrow, arrowsBetween, isConstructorUse } from './arrows';

/** A function that is tied to the `this` around it by hand. */
export type BoundCallback =
  /** `function () {}.bind(this)` */
  | { kind: 'bind'; call: t.CallExpression; fn: t.FunctionExpression }
  /** `list.map(function () {}, this)` */
  | { kind: 'this-argument'; call: t.CallExpression; fn: t.FunctionExpression }
  /** CoffeeScript's `(function (_this) { return function () {}; })(this)` */
  | {
      kind: 'captured';
      call: t.CallExpression;
      fn: t.FunctionExpression;
      uses: Name[];
      arrows: t.FunctionExpression[];
    };

const TAKES_THIS = /^(forEach|map|filter|some|every|find|findIndex|findLast|findLastIndex|flatMap)$/;
const KEEPS_ARRAY = /^(map|filter|slice|concat|sort|reverse|splice|flat|flatMap)$/;

/** Tells arrays from other things with a `map`, whose second parameter could mean anything. */
export class KnownArrays {
  private stores: Map<string, (Node | undefined)[]> | undefined;

  constructor(private readonly source: Source) {}

  has(node: Maybe<Node>, depth = 0): boolean {
    if (!node || depth > 6) return false;
    if (node.type === 'ArrayExpression') return true;
    if (node.type === 'NewExpression') return isFree(node.callee, 'Array');
    if (isCall(node)) return isAccess(node.callee) && this.isMadeBy(node.callee, depth);
    const binding = bindingOf(node);
    if (binding?.declarations.some((id) => parentOf(id).type === 'RestElement')) return binding.writes.length === 0;
    const isOwn = isAccess(node) && node.object.type === 'ThisExpression';
    const values = binding ? valuesOf(binding) : isOwn ? this.storedAs(propertyName(node) ?? '') : [];
    const isDerived = (value: Node | undefined): boolean =>
      isCall(value) &&
      isAccess(value.callee) &&
      KEEPS_ARRAY.test(propertyName(value.callee) ?? '') &&
      (binding ? bindingOf(value.callee.object) === binding : propertyName(value.callee.object) === propertyName(node));
    const sources = values.filter((value) => !isDerived(value));
    return binding?.kind !== 'free' && sources.length > 0 && sources.every((value) => this.has(value, depth + 1));
  }

  private isMadeBy(callee: t.MemberExpression | t.OptionalMemberExpression, depth: number): boolean {
    const name = propertyName(callee) ?? '';
    if (isFree(callee.object, 'Object')) return /^(keys|values|entries|getOwnPropertyNames)$/.test(name);
    if (isFree(callee.object, 'Array')) return name === 'from' || name === 'of';
    if (name === 'call') return propertyName(callee.object) === 'slice';
    return name === 'split' || (KEEPS_ARRAY.test(name) && this.has(callee.object, depth + 1));
  }

  private storedAs(name: string): (Node | undefined)[] {
    if (!this.stores) {
      this.stores = new Map();
      for (const { thisUses, node } of this.source.bodies) {
        if (node.type === 'ClassPrivateProperty' && node.value) append(this.stores, `#${node.key.id.name}`, node.value);
        for (const access of thisUses.map(parentOf)) {
          const key = propertyName(access);
          if (key && isWritten(access)) append(this.stores, key, assignmentOf(parentOf(access))?.right);
        }
      }
    }
    return this.stores.get(name) ?? [];
  }
}

const canBeArrow = (node: Maybe<Node>): node is t.FunctionExpression =>
  node?.type === 'FunctionExpression' && !whyNotArrow(node) && !bodyOf(node).pinned;

function captured(call: t.CallExpression): BoundCallback | undefined {
  const outer = invocationOf(call)?.fn;
  const [only, more] = outer ? statementsOf(outer) : [];
  const fn = only?.type === 'ReturnStatement' && !more ? only.argument : undefined;
  const binding = bindingOf(outer?.params[0]);
  if (!outer || outer !== call.callee || outer.params.length !== 1 || !binding || binding.writes.length > 0)
    return undefined;
  if (!canBeArrow(fn) || bodyOf(fn).thisUses.length > 0) return undefined;
  const chains = binding.references.map((use) => arrowsBetween(use, fn));
  if (chains.includes(undefined)) return undefined;
  return { kind: 'captured', call, fn, uses: binding.references, arrows: chains.flatMap((chain) => chain ?? []) };
}

function boundBy(call: t.CallExpression, arrays: KnownArrays): BoundCallback | undefined {
  const [first, second] = call.arguments;
  if (!second) {
    const fn = objectOf(call.callee, 'bind');
    const holder = parentOf(call);
    const variable = holder.type === 'VariableDeclarator' ? bindingOf(holder.id) : undefined;
    if (isConstructorUse(call) || variable?.references.some(isConstructorUse)) return undefined;
    return canBeArrow(fn) ? { kind: 'bind', call, fn } : captured(call);
  }
  const { callee } = call;
  if (call.arguments.length !== 2 || !isAccess(callee) || !TAKES_THIS.test(propertyName(callee) ?? ''))
    return undefined;
  return canBeArrow(first) && arrays.has(callee.object) ? { kind: 'this-argument', call, fn: first } : undefined;
}

export function boundCallbacks(source: Source): BoundCallback[] {
  const arrays = new KnownArrays(source);
  return source.bodies.flatMap(({ thisUses }) =>
    thisUses.flatMap((use) => {
      const call = parentOf(use);
      const isLast = call.type === 'CallExpression' && call.arguments.at(-1) === use;
      return (isLast && !isIgnored(source, call) && boundBy(call, arrays)) || [];
    }),
  );
}
