import type * as t from '@babel/types';
import type { Dialect, Settings } from '../../options';
import {
  type Block,
  type FunctionNode,
  type Node,
  isCall,
  isCallee,
  isCapitalised,
  lastName,
  objectOf,
  parentOf,
  propertyName,
  propertyValue,
} from '../../source/ast';
import { bodyOf, enclosingBody } from '../../source/bindings';
import { isPrimitive, pathOf, requiredModule, rootOf } from '../../source/expressions';
import { type Source, textOf } from '../../source/parse';
import { type Stored, byPreference, canHoldClass, nameFor } from '../declarations';
import { literalMembers } from '../members';
import { type ClassModel, type Forwarding, type Link, type Member, newModel, addCause } from '../model';
import { handover, selfMentions } from '../parent-calls';
import { functionsOf } from './dialect';

interface Description {
  dialect: Dialect | undefined;
  members: Member[];
  /** The member that is the constructor. */
  initKey: string;
  link?: Link | undefined;
}

/** A class that a library makes from an object literal. */
export function libraryClass(
  { targets: stored, value }: Stored,
  statement: t.Statement,
  block: Block,
  description: Description,
): ClassModel[] {
  const { dialect, initKey, link } = description;
  const targets = byPreference(stored);
  if (!targets.every(canHoldClass)) return [];
  const initMember = description.members.find(({ key, isStatic }) => key === initKey && !isStatic);
  const init =
    initMember?.value.type === 'FunctionExpression' || initMember?.value.type === 'ObjectMethod'
      ? initMember.value
      : undefined;
  const members = description.members.filter((member) => !init || member !== initMember);
  const model = newModel({ form: 'library', name: nameFor(targets, value), statement, block, value, targets, init });
  const definitions = [{ model, statement, members, link, dialect }];
  Object.assign(model, { dialect, link, members: [...members], definitions });
  if (initMember && !init) addCause(model, 'library-feature', initMember.site, `\`${initKey}\` from elsewhere`);
  return [model];
}

export interface Extension {
  parent: Node;
  members: Member[];
  dialect: 'resig' | 'backbone';
  /** `Parent.extend('Label', {…})`, which only a helper of the project's own can confirm. */
  label?: string;
}

/** `Parent.extend({…}, {…})`, with the library that it most looks like. The project confirms the guess. */
export function extensionOf(value: Node, source: Source, { dialects }: Settings): Extension | undefined {
  const parent = value.type === 'CallExpression' ? objectOf(value.callee, 'extend') : undefined;
  const isClassLike = isCapitalised(lastName(parent)) || requiredModule(parent) !== undefined;
  if (!isCall(value) || !parent || !pathOf(parent) || !isClassLike || value.arguments.length > 2) return undefined;
  const [literal, second] = value.arguments;
  if (literal?.type === 'StringLiteral') {
    const members = second ? literalMembers(second, false, true) : [];
    return members && { parent, members, dialect: 'backbone', label: literal.value };
  }
  const own = literal ? literalMembers(literal, false, true) : [];
  const statics = second ? literalMembers(second, true, true) : [];
  if (!own || !statics) return undefined;
  const hasInit = literal?.type === 'ObjectExpression' && propertyValue(literal, 'init') !== undefined;
  const looksResig =
    !second &&
    lastName(rootOf(parent)) !== 'Backbone' &&
    (hasInit || lastName(parent) === 'Class' || /\b_super\b/.test(textOf(source, value)));
  const enabled = (['resig', 'backbone'] as const).filter((name) => dialects.includes(name));
  // Read as Backbone's, `init` stays a method, which is also right for a helper of the project's own.
  const isPlain = enabled.length === 0 && lastName(parent) !== 'Class' && !/\b_super\b/.test(textOf(source, value));
  const dialect = isPlain || enabled.join() === 'backbone' || !looksResig ? 'backbone' : 'resig';
  return { parent, members: [...own, ...statics], dialect };
}

/** `this._super(…)` and `this._super.apply(this, …)`, and without a call for any other mention. */
function inheritedCalls(fn: FunctionNode, name: string): { at: Node; call: Forwarding | undefined }[] {
  return selfMentions(fn)
    .map(parentOf)
    .filter((access) => propertyName(access) === name)
    .map((at) => {
      const node = parentOf(at);
      const call = isCallee(at) && isCall(node) ? { node, args: node.arguments } : handover(parentOf(node), fn);
      // The library sets the property only while the method runs, so a callback may find another one.
      return { at, call: enclosingBody(at) === bodyOf(fn) ? call : undefined };
    });
}

export const inheritedConstructorCalls = (init: FunctionNode, name: string): Forwarding[] =>
  inheritedCalls(init, name).flatMap(({ call }) => call ?? []);

/** Turns the library's name for "the method that this one overrides" into `super`. */
export function adoptInheritedCalls(model: ClassModel, name: string): void {
  for (const { fn, member } of functionsOf(model)) {
    for (const { at, call } of inheritedCalls(fn, name)) {
      if (!call || !model.link) addCause(model, 'library-feature', at, `\`${name}\` outside a direct call`);
      else if (member) {
        member.superUses.push({ key: member.key, node: call.node, call });
        member.essential = true;
      }
    }
  }
}

export const returnedValue = (fn: FunctionNode): Node | undefined =>
  bodyOf(fn).returns.find(({ argument }) => argument && argument.type !== 'ThisExpression' && !isPrimitive(argument));
