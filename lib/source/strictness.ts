import type * as t from '@babel/types';
import { applicationOf } from './applications';
import {
  type FunctionNode,
  type Node,
  contains,
  endOf,
  isAccess,
  isBlock,
  isFunction,
  isNamed,
  lastName,
  objectOf,
  parentOf,
  propertyName,
  startOf,
} from './ast';
import { type Binding, bindingOf, bodyOf, constantValue, enclosingBody, valuesOf } from './bindings';
import { isPrimitive, isWritten } from './expressions';
import { forEachChild } from './walk';

/** Something in sloppy code that strict mode rejects, or reads another way. */
export interface Sloppiness {
  kind: 'syntax' | 'undeclared' | 'arguments' | 'block-function' | 'silent-write';
  at: number;
  /** The name or construct concerned. */
  what: string;
}

const RESERVED = new Set('implements interface let package private protected public static yield'.split(' '));
const OCTAL_ESCAPE = /(?<!\\)(?:\\\\)*\\(?:[1-9]|0\d)/;
const hasOctalEscape = (raw: string): boolean => raw.includes('\\') && OCTAL_ESCAPE.test(raw);

/** The uses of `args`, for the `arguments` in `var args = arguments`. */
function throughAlias(use: Node): Node[] {
  const holder = parentOf(use);
  const alias = holder.type === 'VariableDeclarator' ? bindingOf(holder.id) : undefined;
  return alias && constantValue(alias) === use ? alias.references : [use];
}

/** A write that could reach a parameter through `arguments`, or the other way round. */
function aliasedArguments(fn: FunctionNode): Node | undefined {
  const uses = bodyOf(fn)
    .argumentsUses.flatMap(throughAlias)
    .filter((use) => propertyName(parentOf(use)) !== 'length');
  if (uses.length === 0 || fn.params.some((parameter) => parameter.type !== 'Identifier')) return undefined;
  const indexOf = (use: Node): number => Number(propertyName(parentOf(use)) ?? firstSliced(use));
  for (const [index, parameter] of fn.params.entries()) {
    const binding = bindingOf(parameter);
    const isReassigned = binding !== undefined && valuesOf(binding).length > 1;
    const clash = uses.find((use) => {
      const parent = parentOf(use);
      const position = indexOf(use);
      if (propertyName(parent) === undefined ? position > index : position !== index) return false;
      const isChanged = isAccess(parent) && parent.object === use ? isWritten(parent) : isMutatingCall(parent);
      return isChanged ? binding?.references.length !== 0 : isReassigned && !isUsedUp(use, binding);
    });
    if (clash) return clash;
  }
  return undefined;
}

/** This use of `arguments` takes its values out before anything writes the parameter. */
function isUsedUp(use: Node, { writes, declarations, owner }: Binding): boolean {
  const parent = parentOf(use);
  const isCopied =
    parent.type === 'CallExpression' &&
    (applicationOf(parent)?.list === use || lastName(objectOf(parent.callee, 'call')) === 'slice');
  if (!isCopied && !isAccess(parent) && parent.type !== 'SpreadElement') return false;
  const isLater = (write: Node): boolean =>
    enclosingBody(write) === owner &&
    endOf(parentOf(write)) >= endOf(parent) &&
    !(startOf(write) > startOf(parent) && startOf(write) < startOf(use));
  let node = use;
  while (node !== owner.node && !isFunction(node) && !/^(For|While|DoWhile)/.test(node.type)) node = parentOf(node);
  return node === owner.node && [...writes, ...declarations.slice(1)].every(isLater);
}

/** 2, for `slice.call(arguments, 2)`. */
function firstSliced(use: Node): number {
  const call = parentOf(use);
  if (call.type !== 'CallExpression' || !isAccess(call.callee)) return 0;
  const { object } = call.callee;
  const from = call.arguments[1];
  const isSlice = propertyName(object) === 'slice' || isNamed(object, 'slice');
  return isSlice && from?.type === 'NumericLiteral' ? from.value : 0;
}

const isMutatingCall = (call: Node): boolean =>
  call.type === 'CallExpression' &&
  isAccess(call.callee) &&
  /^(shift|unshift|splice|reverse|sort|fill)$/.test(propertyName(call.callee.object) ?? '');

function leaksFromBlock(fn: t.FunctionDeclaration): boolean {
  const block = parentOf(fn);
  if (!isBlock(block) && block.type !== 'SwitchCase') return true;
  if (block.type === 'Program' || isFunction(parentOf(block))) return false;
  const binding = bindingOf(fn.id);
  const reach = block.type === 'SwitchCase' ? parentOf(block) : block;
  return !binding || binding.declarations.length > 1 || binding.references.some((use) => !contains(reach, use));
}

/** A function that is used outside its block is a `var` there, and `var Name = class {}` in the block is the same. */
export function leaksAsVariable(fn: Node): boolean {
  if (fn.type !== 'FunctionDeclaration' || !isBlock(parentOf(fn)) || enclosingBody(fn).strict) return false;
  const binding = bindingOf(fn.id);
  let outer = parentOf(fn);
  while (outer !== enclosingBody(fn).node && !/^(For|While|DoWhile)/.test(outer.type)) outer = parentOf(outer);
  return outer === enclosingBody(fn).node && binding?.declarations.length === 1 && leaksFromBlock(fn);
}

function checkName(node: t.Identifier): [Sloppiness['kind'], string] | undefined {
  const binding = bindingOf(node);
  if (!binding) return undefined;
  const { name } = node;
  if (RESERVED.has(name)) return ['syntax', `the name \`${name}\``];
  const isSpecial = name === 'eval' || name === 'arguments';
  if (isSpecial && (binding.kind !== 'free' || isWritten(node))) return ['syntax', `a variable named \`${name}\``];
  if (name === 'eval') return ['syntax', '`eval`, whose code would become strict too'];
  if (binding.writes.length === 0 || !isWritten(node)) return undefined;
  if (binding.kind === 'own-name' || /^(undefined|NaN|Infinity)$/.test(name)) return ['silent-write', name];
  return binding.kind === 'free' ? ['undeclared', name] : undefined;
}

function check(node: Node): [Sloppiness['kind'], string] | undefined {
  switch (node.type) {
    case 'Identifier':
      return checkName(node);
    case 'WithStatement':
      return ['syntax', '`with`'];
    case 'LabeledStatement':
      return RESERVED.has(node.label.name) ? ['syntax', `the label \`${node.label.name}\``] : undefined;
    case 'NumericLiteral':
      return /^0\d/.test(String(node.extra?.raw)) ? ['syntax', `the literal ${String(node.extra?.raw)}`] : undefined;
    case 'StringLiteral':
      return hasOctalEscape(String(node.extra?.raw)) ? ['syntax', 'an octal escape'] : undefined;
    case 'UnaryExpression':
      return node.operator === 'delete' && node.argument.type === 'Identifier'
        ? ['syntax', '`delete` on a variable']
        : undefined;
    case 'MemberExpression': {
      const name = propertyName(node);
      const isStack = name === 'callee' ? isNamed(node.object, 'arguments') : name === 'caller';
      if (isStack && node.object.type !== 'ThisExpression') return ['arguments', `\`.${name}\``];
      const holder = isWritten(node) ? bindingOf(node.object) : undefined;
      const values = holder && holder.kind !== 'free' ? valuesOf(holder) : [];
      return values.length > 0 && values.every(isPrimitive) ? ['silent-write', name ?? 'a property'] : undefined;
    }
    case 'FunctionDeclaration':
      return leaksFromBlock(node) ? ['block-function', node.id?.name ?? ''] : undefined;
    default:
      return undefined;
  }
}

/** What would change if this code stood in a class body, where everything is strict. */
export function sloppinessIn(root: Node): Sloppiness[] {
  const found: Sloppiness[] = [];
  const visit = (node: Node): void => {
    const isCode = isFunction(node);
    if (isCode && bodyOf(node).strict) return;
    const problem = check(node);
    if (problem) found.push({ kind: problem[0], at: startOf(node), what: problem[1] });
    if (isCode) {
      const repeated = node.params.find((parameter, index) => node.params.slice(0, index).some(sameAs(parameter)));
      if (repeated) found.push({ kind: 'syntax', at: startOf(repeated), what: 'a repeated parameter name' });
      const aliased = aliasedArguments(node);
      if (aliased) found.push({ kind: 'arguments', at: startOf(aliased), what: '`arguments` tied to a parameter' });
    }
    forEachChild(node, visit);
  };
  if (!enclosingBody(root).strict) visit(root);
  return found;
}

const sameAs = (parameter: Node) => (other: Node) => other.type === 'Identifier' && isNamed(parameter, other.name);
