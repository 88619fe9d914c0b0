import type * as t from '@babel/types';
import type { Dialect, Settings } from '../../options';
import {
  type Node,
  assignmentOf,
  expressionOf,
  isAccess,
  isCall,
  objectOf,
  parentOf,
  propertyName,
  startOf,
} from '../../source/ast';
import { isFree } from '../../source/bindings';
import { findEager, pathOf } from '../../source/expressions';
import type { Source } from '../../source/parse';
import type { ClassStatements, ClassSystem } from '../../systems/description';
import { CLASS_LIBRARIES } from '../../systems/libraries';
import { dialectLink, linkTraitsWith } from '../dialects/dialect';
import { defining, keyOf, literalMembers, plainMember } from '../members';
import {
  type ClassModel,
  type Definition,
  type Link,
  type LinkTraits,
  type Member,
  namesModel,
  restoringOf,
} from '../model';
import type { Owners } from '../owners';
import { fillingCallOf, finishingCallOf, linkingCallOf } from './sites';

// The interpreter of descriptions, for the calls that add to a constructor.

export const linkTraitsOf = ({ copiesStatics, linksStatics, extras = [], constructorKey }: ClassSystem): LinkTraits =>
  linkTraitsWith({
    statics: linksStatics ? 'linked' : copiesStatics ? 'copied' : 'none',
    extras,
    restores: constructorKey !== 'missing',
    constructorKey: constructorKey === 'listed' ? 'listed' : 'hidden',
  });

const spelling = (node: Node): string =>
  isAccess(node) ? `${spelling(node.object)}.${propertyName(node)}` : node.type === 'Identifier' ? node.name : '';

type Chain = NonNullable<ClassStatements['chain']>;

/** `Name.inherits(Parent).method('key', fn)`, where the link is `Name.prototype = new Parent()`. */
function chained(statement: t.Statement, owners: Owners, dialect: Dialect, chain: Chain): Definition | undefined {
  const members: Member[] = [];
  let link: Link | undefined;
  let node: Node | undefined = expressionOf(statement);
  while (isCall(node) && !link) {
    const [first, second] = node.arguments;
    const key = first && second && objectOf(node.callee, chain.member) && keyOf(first, true);
    if (key) members.unshift(plainMember(key, second, node, false));
    else if (objectOf(node.callee, chain.link) && first && !second && pathOf(first))
      link = { parent: first, at: node, via: 'instance' };
    else return undefined;
    node = objectOf(node.callee, key ? chain.member : chain.link);
  }
  const model = node === expressionOf(statement) ? undefined : owners.constructorAt(node);
  const isOwn = ({ key, isStatic }: Member): boolean => isStatic && (key === chain.member || key === chain.link);
  if (!model || model.members.some(isOwn)) return undefined;
  const [only] = members;
  if (only && members.length === 1 && !link) only.site = statement;
  return { model, statement, members, link, replaces: link !== undefined, dialect };
}

export function definedByLibrary(statement: t.Statement, owners: Owners): Definition | undefined {
  const call = expressionOf(statement);
  if (!isCall(call)) return undefined;
  for (const [dialect, system] of CLASS_LIBRARIES) {
    const { link, chain } = system.statements ?? {};
    if (link && spelling(call.callee) === link) return dialectLink(statement, owners, dialect, linkTraitsOf(system));
    const definition = chain && chained(statement, owners, dialect, chain);
    if (definition) return definition;
  }
  return undefined;
}

/** `addMethods(Name, {…})` and `Name.include({…})`, where the function has been read and found only to fill the prototype. */
export function filledByHelper(
  statement: t.Statement,
  owners: Owners,
  { described }: Settings,
): Definition | undefined {
  const filling = described && fillingCallOf(statement);
  if (!filling || filling.fills === 'prototype' || !described[startOf(filling.call)]?.statements?.copies)
    return undefined;
  const model = owners.constructorAt(filling.holder);
  const members = literalMembers(filling.sources[0], false, true);
  return model && members && defining(model, statement, members);
}

/** Nothing above the link can have got hold of the child's prototype, and a loop would copy all that it has. */
function isUntouched(model: ClassModel, link: t.Statement): boolean {
  const { block, definitions, members } = model;
  const own = new Set([model.statement, ...definitions.map(({ statement }) => statement)]);
  const mayTouch = (statement: t.Statement): boolean => {
    const isBelow = startOf(statement) > startOf(model.statement);
    const isExport = assignmentOf(statement)?.right.type === 'Identifier';
    const isUse = (node: Node): boolean =>
      (namesModel(node, model) && !isExport) || (isBelow && /^(Call|New)Expression$/.test(node.type));
    return startOf(statement) < startOf(link) && !own.has(statement) && findEager(statement, isUse) !== undefined;
  };
  const isCopied = ({ isStatic, descriptor, kind, computed }: Member): boolean =>
    isStatic || (!descriptor && !computed && kind !== 'get' && kind !== 'set');
  return !model.hasAliases && members.every(isCopied) && !block.body.some(mayTouch);
}

/** `inherits(Child, Parent)`, where the function has been read and found only to link them. */
export function linkedByHelper(
  statement: t.Statement,
  owners: Owners,
  { described }: Settings,
): Definition | undefined {
  const call = described && linkingCallOf(statement);
  const system = call && described[startOf(call)];
  const [child, parent, ...literals] = call?.arguments ?? [];
  const [literal, second] = system?.statements?.hasStaticsFirst ? literals.toReversed() : literals;
  const model = system?.statements?.links && owners.namedAt(child);
  // The function was tried with the accessors that this call gives it, and did not run them.
  const members = literal ? literalMembers(literal, false, false) : [];
  const statics = second ? literalMembers(second, true, false) : [];
  if (!model || !parent || !members || !statics || model.form !== 'constructor') return undefined;
  // Data moves below the class, where it would find a finished one. A function's `name` and `length` cannot be assigned.
  const needsCall = ({ fn, value, key, isStatic }: Member): boolean =>
    !fn &&
    (findEager(value, (node) => namesModel(node, model)) !== undefined || (isStatic && /^(name|length)$/.test(key)));
  if ([...members, ...statics].some(needsCall)) return undefined;
  const isKeeping = system.statements?.links === 'keeping' && isUntouched(model, statement);
  const traits = { ...linkTraitsOf(system), replaces: !isKeeping, mayReplace: true };
  const link: Link = { parent, at: statement, via: 'helper', traits };
  const definition = { ...defining(model, statement, [...members, ...statics]), link };
  const isSupplied = system.constructorKey === 'supplied';
  const hasOwn = restoringOf(model) !== undefined || !model.definitions.some(({ replaces }) => replaces);
  if (!isKeeping || !traits.restores || (isSupplied && hasOwn)) return definition;
  return { ...definition, restores: true, listsConstructorAt: system.constructorKey ? startOf(statement) : undefined };
}

/** The library whose classes are built by a method that the project installs on `Function.prototype`, and its name. */
export const [SUGAR] = CLASS_LIBRARIES.flatMap(([dialect, { statements }]) =>
  statements?.chain ? [{ dialect, name: statements.chain.member }] : [],
) as [{ dialect: Dialect; name: string }];

/** The function that a file installs as that method. */
export function methodSugar(source: Source): Node | undefined {
  for (const use of source.free.get('Function')?.references ?? []) {
    const target = parentOf(parentOf(use));
    const holder = parentOf(target);
    const isSugar = isFree(objectOf(objectOf(target, SUGAR.name), 'prototype'), 'Function');
    if (isSugar && holder.type === 'AssignmentExpression') return holder.right;
  }
  return undefined;
}

// `space.Name = promote(Name, 'Parent')` → `space.Name = Name`
export function adoptFinish(model: ClassModel, { described }: Settings): void {
  if (!described || model.form !== 'constructor' || !model.link) return;
  for (const statement of model.block.body.slice(model.block.body.indexOf(model.statement))) {
    const call = finishingCallOf(statement);
    const system = call && described[startOf(call)];
    const child = call?.arguments[system?.statements?.finish?.childIndex ?? -1];
    if (!call || !child || !namesModel(child, model) || startOf(statement) < startOf(model.link.at)) continue;
    // A method that is added later gets no name for the one that it overrides, and fails if it uses one.
    if (model.members.some(({ isStatic, site }) => !isStatic && startOf(site) > startOf(call))) return;
    model.system = system;
    model.respellings.push(
      expressionOf(statement) === call ? { node: statement, parts: [] } : { node: call, parts: [child] },
    );
    return;
  }
}
