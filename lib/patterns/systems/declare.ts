import type * as t from '@babel/types';
import type { Settings } from '../../options';
import {
  type Block,
  type FunctionNode,
  type Node,
  isAccess,
  isFunction,
  propertyValue,
  startOf,
  statementsOf,
  within,
} from '../../source/ast';
import { bindingOf, bodyOf } from '../../source/bindings';
import { findEager, hasOwnEffect, isLiteralData, isPrimitive, pathOf, requiredModule } from '../../source/expressions';
import type { Source } from '../../source/parse';
import { sloppinessIn } from '../../source/strictness';
import { find } from '../../source/walk';
import type { ClassCall, ClassSystem, KeyRole } from '../../systems/description';
import { canHoldClass } from '../declarations';
import { asData, describedMembers, literalMembers } from '../members';
import { type ClassModel, type Link, type Member, addCause, namesModel, newModel } from '../model';
import { type Choice, chooseSystem } from './choice';
import { type CallSite, type MakingCall, callSitesOf, nameOfEntry } from './sites';
import { linkTraitsOf } from './statements';

// The interpreter of descriptions, for the call that makes a class.

/** What a call gives, by what the description says of each argument. */
interface Parts {
  parent: { node: Node; at: Node } | undefined;
  literal: t.ObjectExpression | undefined;
  members: Member[];
  mixins: Node[];
}

const roleOf = ({ keys }: ClassSystem, { key, isStatic }: Member): KeyRole | undefined =>
  keys && !isStatic && Object.hasOwn(keys, key) ? keys[key] : undefined;

function partsOf(value: MakingCall, system: ClassSystem, call: ClassCall): Parts | undefined {
  const args: Node[] = value.arguments;
  const membersIndex = call.members === 'last' ? args.length - 1 : (call.members ?? 0);
  const [literal, second] = [args[membersIndex], args[call.statics ?? -1]];
  const own = literal ? literalMembers(literal, false, true) : call.members === 'last' ? undefined : [];
  const statics = second ? literalMembers(second, true, true) : [];
  if (!own || !statics) return undefined;
  const { parent } = call;
  const keyed = typeof parent === 'object' ? own.find(({ key }) => key === parent.key) : undefined;
  const positional = typeof parent === 'number' && parent !== membersIndex ? args[parent] : undefined;
  const receiver = parent === 'receiver' && isAccess(value.callee) ? value.callee.object : undefined;
  const node = receiver ?? keyed?.value ?? (positional?.type === 'NullLiteral' ? undefined : positional);
  const others = args.filter((each) => each !== literal && each !== second && each !== positional);
  // Only a helper that has been read for this very call is known to take anything more.
  const isKnown = others.length === 0 || system.helper?.site !== undefined || call.members === 'last';
  if ((node && !pathOf(node)) || !isKnown || args.some(({ type }) => type === 'SpreadElement')) return undefined;
  return {
    parent: node && { node, at: keyed?.site ?? value },
    literal: literal as t.ObjectExpression | undefined,
    members: [...own.filter((member) => member !== keyed), ...statics],
    mixins: others.filter((each) => !isPrimitive(each)),
  };
}

/** `size: { get: function () {} }` */
function accessorsOf(member: Member): Member[] {
  const { value, site } = member;
  const isDescriptor =
    value.type === 'ObjectExpression' && (propertyValue(value, 'get') ?? propertyValue(value, 'set'));
  if (!isDescriptor || member.isStatic) return [member];
  const accessors = describedMembers(member, value, site, false);
  const flag = propertyValue(value, 'enumerable');
  // The helper may fill in the descriptor, so whatever cannot go into the class stays with it.
  return accessors.every(({ fn }) => fn)
    ? accessors.map((each) => ({ ...each, enumerable: flag?.type !== 'BooleanLiteral' || flag.value, essential: true }))
    : [{ ...member, helped: 'always' }];
}

/** The members that a key stands for, by its role. */
function expand(system: ClassSystem, member: Member): Member[] {
  switch (roleOf(system, member)) {
    case 'data':
      return [asData(member)];
    case 'statics':
      return literalMembers(member.value, true, true) ?? [member];
    case 'wrapped':
      return [{ ...member, helped: 'overriding' }];
    case 'merged':
      return [{ ...member, helped: 'over-data' }];
    case 'kept':
    case 'mixins':
      return [{ ...member, helped: 'always' }];
    default:
      return system.accessors ? accessorsOf(member) : [member];
  }
}

const itemsOf = (value: Node): Node[] =>
  value.type === 'ArrayExpression' ? value.elements.flatMap((each) => each ?? []) : [value];

/** An array or an object that would be the same in strict mode, as all code in the head of a class is. */
const isPlainData = ({ value }: Member): boolean =>
  /^(Array|Object)Expression$/.test(value.type) &&
  !find(
    value,
    (node) =>
      hasOwnEffect(node) || node.type === 'ThisExpression' || (isFunction(node) && statementsOf(node).length > 0),
  );

/**
 * A library's mixins can stay in a base of its making, if the class has no parent. They override the members above them,
 * so those must go there too, and can only be plain data.
 */
function gatherBase({ members, link, init }: ClassModel, system: ClassSystem): boolean {
  const at = members.findIndex((member) => roleOf(system, member) === 'mixins');
  const { value } = members[at] ?? {};
  if (!value || link || (init && startOf(init) < startOf(value)) || !itemsOf(value).every(pathOf)) return false;
  const isInBase = (member: Member, index: number): boolean =>
    index === at || (isPlainData(member) && !roleOf(system, member));
  if (!members.slice(0, at).every(isInBase)) return false;
  for (const member of members.filter(isInBase)) member.helped = 'always';
  return true;
}

/** What a library does with a class that its description gives no way to keep. */
function checkLibraryFeatures(model: ClassModel, system: ClassSystem, { mixins }: Parts): void {
  const hasBase = gatherBase(model, system);
  for (const mixin of mixins) addCause(model, 'library-feature', mixin, 'this mixin');
  for (const member of model.members) {
    const { key, kind, value, site } = member;
    if (hasBase && member.helped) continue;
    const role = roleOf(system, member);
    if (role && role !== 'data') addCause(model, 'library-feature', site, `\`${key}\``);
    else if (!system.copiesData || kind !== 'data' || isPrimitive(value)) continue;
    else if (value.type === 'ArrayExpression' && isLiteralData(value) && !model.link)
      member.isField = member.essential = true;
    else addCause(model, 'library-feature', site, `\`${key}\`, which ${system.title} copies for each instance`);
  }
}

/** The functions inside data that stays with the helper may come to stand in the head of the class, which is strict. */
function checkKeptData(source: Source, model: ClassModel): void {
  model.members.forEach(({ fn, helped, value }, member) => {
    const inside = helped && !fn ? source.bodies.map(({ node }) => node).filter(isFunction) : [];
    for (const each of inside.filter((node) => within([node], value).length > 0))
      model.localCauses.push(...sloppinessIn(each).map((cause) => ({ ...cause, member })));
  });
}

/** Data and links to the parent move below the class, where its own name has come to mean the class. */
function checkOwnName(model: ClassModel, { extras = [] }: ClassSystem): void {
  const data = model.members.flatMap(({ fn, value }) => (fn ? [] : [value]));
  const parents = extras.length > 0 && model.link ? [model.link.parent] : [];
  const [mention] = [...parents, ...data].flatMap((value) => findEager(value, (node) => namesModel(node, model)) ?? []);
  if (mention) addCause(model, 'library-feature', mention, 'what its own name meant before it was made');
}

/** Data moves below the class, so a module that it loads would find the class exported already if it loaded this one. */
function checkLoads(model: ClassModel): void {
  if (model.targets.every((target) => !isAccess(target))) return;
  const isLoad = (node: Node): boolean => requiredModule(node)?.startsWith('.') === true;
  const [load] = model.members.flatMap(({ fn, value }) => (fn ? [] : (findEager(value, isLoad) ?? [])));
  if (load) addCause(model, 'loads-early', load);
}

function checkInit(model: ClassModel, { init: description }: ClassSystem, init: FunctionNode): void {
  const id = init.type === 'FunctionExpression' ? init.id : undefined;
  const [use] = (id && bindingOf(id)?.references) ?? [];
  const isItself = description?.role === 'is' && id?.name === model.name && bindingOf(model.targets[0]) !== undefined;
  if (use && !isItself) addCause(model, 'own-name', use, use.name);
  const exit = bodyOf(init).returns.find(
    ({ argument }) => argument && argument.type !== 'ThisExpression' && !isPrimitive(argument),
  );
  if (exit && description?.dropsResult)
    addCause(model, 'library-feature', exit, `a value returned from \`${description.key}\`, which the library ignores`);
}

function modelOf(
  source: Source,
  site: CallSite,
  statement: t.Statement,
  block: Block,
  { system, dialect }: Choice,
): ClassModel[] {
  const { value, targets, name, holder } = site;
  const parts = system.call && partsOf(value, system, system.call);
  if (!parts || !targets.every((target) => canHoldClass(target) || (system.helper && nameOfEntry(target)))) return [];
  const initMember = parts.members.find(({ key, isStatic }) => key === system.init?.key && !isStatic);
  const isWritten = initMember?.value.type === 'FunctionExpression' || initMember?.value.type === 'ObjectMethod';
  const init = isWritten ? (initMember.value as FunctionNode) : undefined;
  const own = parts.members.filter((member) => !init || member !== initMember);
  const members = own.flatMap((member) => expand(system, member));
  const link: Link | undefined = parts.parent && {
    parent: parts.parent.node,
    at: parts.parent.at,
    via: 'dialect',
    traits: linkTraitsOf(system),
  };
  const model = newModel({ form: 'library', name, statement, block, value, targets, init });
  const mixins = [
    ...parts.mixins,
    ...own.flatMap((each) => (roleOf(system, each) === 'mixins' ? itemsOf(each.value) : [])),
  ];
  const definitions = [{ model, statement, members, link, dialect }];
  const call = { node: value, literal: parts.literal, mixins, holder };
  Object.assign(model, { dialect, system, call, link, members: [...members], definitions });
  if (initMember && !init) addCause(model, 'library-feature', initMember.site, `\`${initMember.key}\` from elsewhere`);
  checkOwnName(model, system);
  checkLoads(model);
  if (init) checkInit(model, system, init);
  if (system.helper) checkKeptData(source, model);
  else checkLibraryFeatures(model, system, parts);
  return [model];
}

/** The classes that a statement has a library or a helper make. */
export function declaredByCall(statement: t.Statement, block: Block, source: Source, settings: Settings): ClassModel[] {
  return callSitesOf(statement).flatMap((site) => {
    const choice = chooseSystem(source, site.value, settings);
    return choice ? modelOf(source, site, statement, block, choice) : [];
  });
}
