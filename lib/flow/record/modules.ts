import type * as t from '@babel/types';
import {
  type Access,
  type Call,
  type Node,
  assignmentOf,
  isAccess,
  isCall,
  isFunction,
  keyName,
  lastName,
  parentOf,
  startOf,
  stringValue,
  within,
} from '../../source/ast';
import { bindingOf, constantValue } from '../../source/bindings';
import { pathOf, rootOf } from '../../source/expressions';
import type { Source } from '../../source/parse';
import { find } from '../../source/walk';
import { type Operand, ANY, EXPORTS, Flag, GLOBAL, MODULE, NOTHING, Op, UNKNOWN } from './facts';
import type { Recorder } from './recorder';
import { possibleTexts } from './texts';

function importOf(recorder: Recorder, specifier: Node | undefined, flags: Flag): Operand {
  const at = startOf(specifier ?? recorder.source.program);
  if (stringValue(specifier) === undefined) recorder.escape(specifier);
  const variables = possibleTexts(specifier).map((text) => {
    const isPrefix = text.endsWith(ANY);
    return recorder.out.make(
      Op.Import,
      isPrefix ? text.slice(0, -1) : text,
      at,
      isPrefix ? flags | Flag.Prefix : flags,
    );
  });
  return recorder.out.union(variables, at);
}

/** A module as a whole. The `default` of a CommonJS module is its exports. */
function wholeModule(recorder: Recorder, specifier: Node, flags: Flag): Operand {
  const { out } = recorder;
  const at = startOf(specifier);
  const module = importOf(recorder, specifier, flags);
  const holder = out.make(Op.Object, '', at, Flag.None);
  out.emit(Op.Store, holder, module, 'default', at, Flag.Quiet);
  // Compilers and bundlers make the namespace of a CommonJS module by copying the keys that its exports own.
  out.emit(Op.Copy, out.make(Op.Object, '', at, Flag.None), module, '', at, Flag.None);
  return out.union([module, holder], at);
}

const AMD_SPECIALS: Record<string, Operand> = { require: UNKNOWN, exports: EXPORTS, module: MODULE };

/** `define('id', ['a', 'b'], factory)` and `require(['a'], callback)` */
function recordAmd(recorder: Recorder, node: Call, defines: boolean): Operand {
  const { out } = recorder;
  const at = startOf(node);
  const needs = node.arguments.find((argument) => argument.type === 'ArrayExpression');
  const args = needs?.elements.map(
    (id) => AMD_SPECIALS[stringValue(id) ?? ''] ?? importOf(recorder, id ?? undefined, Flag.Amd),
  );
  const last = node.arguments[defines ? node.arguments.length - 1 : 1];
  const factory = recorder.value(last);
  const result = out.call(
    { callee: factory, receiver: GLOBAL, args: args ?? [UNKNOWN, EXPORTS, MODULE], flags: Flag.Quiet },
    at,
  );
  for (const other of node.arguments) if (other !== needs && other !== last) recorder.escape(other);
  if (!defines) return NOTHING;
  const exported = last?.type === 'ObjectExpression' ? factory : result;
  out.emit(Op.Store, MODULE, exported, 'exports', at, Flag.Quiet);
  const id = stringValue(node.arguments[0]);
  if (id !== undefined) out.emit(Op.Store, GLOBAL, out.union([exported, EXPORTS], at), `amd:${id}`, at, Flag.Quiet);
  return NOTHING;
}

/** `require(…)`, `import(…)` and `define(…)`, unless the file has a function of its own by that name. */
export function recordModuleCall(recorder: Recorder, node: Call): Operand | undefined {
  const [first] = node.arguments;
  if (first && node.callee.type === 'Import')
    return recorder.promiseOf(wholeModule(recorder, first, Flag.None), startOf(node));
  const maker = constantValue(bindingOf(node.callee));
  const name = isCall(maker) && lastName(maker.callee) === 'createRequire' ? 'require' : lastName(node.callee);
  if (!first || (name !== 'require' && name !== 'define' && name !== 'requirejs')) return undefined;
  const isOwn = isFunction(constantValue(bindingOf(node.callee)));
  const isAmdShaped = node.arguments
    .slice(0, -1)
    .every(({ type }) => type === 'StringLiteral' || type === 'ArrayExpression');
  if (name === 'define') {
    const isAmd = isAmdShaped
      ? !isOwn || isFunction(node.arguments.at(-1))
      : bindingOf(node.callee)?.kind === 'free' && node.arguments.length <= 3;
    return isAmd ? recordAmd(recorder, node, true) : undefined;
  }
  if (isOwn) return undefined;
  if (first.type === 'ArrayExpression') return recordAmd(recorder, node, false);
  for (const other of node.arguments.slice(1)) recorder.escape(other);
  const flags = bindingOf(node.callee)?.kind === 'param' ? Flag.Amd : Flag.None;
  return importOf(recorder, first, endsInArgument(recorder, node, first) ? flags | Flag.Returned : flags);
}

/** `function load(name) { return require('../lib/' + name); }` */
function endsInArgument({ body }: Recorder, call: Node, path: Node): boolean {
  let holder = parentOf(call);
  while (holder.type === 'ConditionalExpression') holder = parentOf(holder);
  const { node: fn } = body;
  const isReturned =
    isFunction(fn) && !fn.async && !fn.generator && (holder === fn || holder.type === 'ReturnStatement');
  if (!isReturned || path.type !== 'BinaryExpression' || body.argumentsUses.length > 0) return false;
  const name = bindingOf(path.right);
  const isAsGiven =
    name !== undefined &&
    name === bindingOf(fn.params[0]) &&
    name.declarations.length === 1 &&
    name.writes.length === 0;
  return isAsGiven && possibleTexts(path.left).every((text) => text !== '' && !text.endsWith(ANY));
}

/** webpack's `require.context` and Vite's `import.meta.glob` give out every module in a folder. */
const loadsFolder = (callee: Access): boolean =>
  callee.object.type === 'MetaProperty'
    ? /^glob/.test(lastName(callee) ?? '')
    : lastName(callee) === 'context' && lastName(callee.object) === 'require';

/** `jest.requireActual('./a')` and `proxyquire('./a', stubs)`: a function that is given a relative path may load it. */
export function withLoadedModule(recorder: Recorder, node: Call, result: Operand): Operand {
  const [first] = node.arguments;
  const path = stringValue(first) ?? '';
  const user = parentOf(node);
  // `require.main.require` and `module.parent.require` start from a file that is not known.
  const { callee } = node;
  if (lastName(callee) === 'require' && isAccess(callee) && isAccess(callee.object) && path !== '') {
    const module = recorder.out.make(Op.Import, path.replace(/^(\.\.?\/)+/, ''), startOf(node), Flag.Guess);
    return recorder.out.union([result, module], startOf(node));
  }
  if (isAccess(callee) && loadsFolder(callee) && path.startsWith('.')) {
    const folder = lastName(callee) === 'context' ? path.replace(/\/?$/, '/') : path.replace(/[*{[].*/, '');
    const modules = recorder.out.make(Op.Import, folder, startOf(node), Flag.Prefix);
    return recorder.out.union([result, recorder.out.escape(modules, startOf(node))], startOf(node));
  }
  if (!/^\.\.?\//.test(path) || user.type === 'ExpressionStatement') return result;
  // `pipe(dest('./'))` names a folder.
  if (path.endsWith('/') && user.type === 'CallExpression' && user.callee !== node) return result;
  return recorder.out.union([result, importOf(recorder, first, Flag.Guess)], startOf(node));
}

/** A string in some data, such as `{ module: './greeter' }`, may be there for a container that loads the module. */
export function namedModule(recorder: Recorder, node: Node): Operand | undefined {
  const isName = node.type === 'StringLiteral' && /^(\.\.?\/)+([\w-]+\/)*[\w-]+$/.test(node.value);
  return isName ? importOf(recorder, node, Flag.Guess | Flag.Indirect) : undefined;
}

/** A namespace loader's `provide('a.b')` makes the objects on that path, and its `module('a.b')` puts the file's exports there. */
export function recordClosureModule(recorder: Recorder, node: Call): Operand | undefined {
  const { out, source } = recorder;
  const name = lastName(node.callee);
  const id = stringValue(node.arguments[0]);
  const at = startOf(node);
  if (id === undefined) return undefined;
  const path = id.split('.');
  if (name === 'require' || name === 'get')
    return parentOf(node).type === 'ExpressionStatement' ? NOTHING : recorder.globalAt(path, at);
  if (name !== 'provide' && name !== 'module') return undefined;
  const exports = source.free.get('exports');
  path.forEach((key, index) => {
    const isExported = name === 'module' && index === path.length - 1;
    const value = isExported
      ? out.union([EXPORTS, exports ? recorder.variableOf(exports) : NOTHING], at)
      : out.make(Op.Namespace, path.slice(0, index + 1).join('.'), at);
    const holder = index === 0 ? GLOBAL : out.make(Op.Namespace, path.slice(0, index).join('.'), at);
    out.emit(Op.Store, holder, value, key, at, Flag.Quiet);
  });
  return NOTHING;
}

export const withoutGlobalObject = (path: string): string => path.replace(/^(window|self|global|globalThis)\./, '');

/** What any script can call a target. With `inWrapper`, a parameter stands for the namespace that it is named after. */
export function globalPathOf(source: Source, target: Node, inWrapper = false): string | undefined {
  const root = bindingOf(rootOf(target));
  const isGlobal =
    root?.kind === 'free' || (inWrapper && root?.kind === 'param' && isAccess(target))
      ? !/^(module|exports)$/.test(root.name)
      : source.sharesGlobals && root?.scope === source.program;
  const path = isGlobal ? pathOf(target) : undefined;
  return path && withoutGlobalObject(path.replace(/@\d+/, ''));
}

/** `App.views`, for the `{}` in `App.views = App.views || {}`, where `App` is a global. */
export function namespaceOf(source: Source, literal: t.ObjectExpression): string | undefined {
  if (literal.properties.length > 0) return undefined;
  const holder = parentOf(parentOf(literal).type === 'LogicalExpression' ? parentOf(literal) : literal);
  const target = holder.type === 'VariableDeclarator' ? holder.id : assignmentOf(holder)?.left;
  // In a wrapper, `global.app || (global.app = {})` is the same namespace, and not one more object for each file.
  const isOnGlobal = /^(window|self|global|globalThis)$/.test(
    lastName(isAccess(target) ? target.object : undefined) ?? '',
  );
  return target && globalPathOf(source, target, isOnGlobal);
}

function imported(recorder: Recorder, source: Node, name: string | undefined): Operand {
  if (name === undefined) return wholeModule(recorder, source, Flag.Static);
  const module = importOf(recorder, source, name === 'default' ? Flag.Static | Flag.Default : Flag.Static);
  return name === 'default' ? module : recorder.out.load(module, name, startOf(source), Flag.None);
}

/** The variables that a pattern declares. */
function namesIn(pattern: Node): Node[] {
  const names: Node[] = [];
  find(pattern, (node) => {
    if (bindingOf(node)?.declarations.includes(node as t.Identifier)) names.push(node);
    return false;
  });
  return names;
}

function recordExports(
  recorder: Recorder,
  node: t.ExportNamedDeclaration,
  publish: (name: string, variable: Operand) => void,
): void {
  const { declaration, source } = node;
  recorder.discard(declaration);
  const ids =
    declaration?.type === 'VariableDeclaration'
      ? declaration.declarations.flatMap(({ id }) => namesIn(id))
      : [declaration && 'id' in declaration ? declaration.id : undefined];
  for (const id of ids) if (id?.type === 'Identifier') publish(id.name, recorder.peek(id));
  for (const specifier of node.specifiers) {
    const local = specifier.type === 'ExportSpecifier' ? specifier.local : undefined;
    publish(
      keyName(specifier.exported, false) ?? ANY,
      source ? imported(recorder, source, local?.name) : recorder.peek(local),
    );
  }
}

export function recordModuleStatement(recorder: Recorder, node: Node): void {
  const { out } = recorder;
  const at = startOf(node);
  // What a TypeScript namespace exports goes to an object that is not modelled.
  const holder = parentOf(node).type === 'Program' ? EXPORTS : UNKNOWN;
  const publish = (name: string, variable: Operand): void =>
    out.emit(Op.Store, holder, variable, name, at, Flag.Indirect);
  switch (node.type) {
    case 'ImportDeclaration':
      if (node.specifiers.length === 0) importOf(recorder, node.source, Flag.Static);
      for (const specifier of node.specifiers) {
        const name =
          specifier.type === 'ImportSpecifier'
            ? keyName(specifier.imported, false)
            : specifier.type === 'ImportDefaultSpecifier'
              ? 'default'
              : undefined;
        out.emit(Op.Move, imported(recorder, node.source, name), recorder.peek(specifier.local), '', at, Flag.Quiet);
      }
      return;
    case 'ExportNamedDeclaration':
      return recordExports(recorder, node, publish);
    case 'ExportDefaultDeclaration':
      return publish('default', recorder.value(node.declaration));
    case 'ExportAllDeclaration':
      return out.emit(Op.Copy, EXPORTS, imported(recorder, node.source, undefined), '', at, Flag.Quiet);
    case 'TSImportEqualsDeclaration':
      if (node.moduleReference.type !== 'TSExternalModuleReference')
        return recorder.assign(node.id, recorder.escape(node.moduleReference));
      return recorder.assign(node.id, importOf(recorder, node.moduleReference.expression, Flag.None));
    case 'TSExportAssignment':
      return out.emit(Op.Store, MODULE, recorder.value(node.expression), 'exports', at);
    default:
  }
}

/** A script's top-level variables are properties of the global object, which every script can read and set. */
export function shareGlobals(recorder: Recorder, topThis: Operand): void {
  const { out, source } = recorder;
  out.move(GLOBAL, topThis, 0);
  for (const binding of source.bindings) {
    const [id] = binding.declarations;
    if (binding.scope !== source.program || !id) continue;
    const variable = recorder.variableOf(binding);
    out.emit(Op.Store, GLOBAL, variable, binding.name, startOf(id), Flag.Quiet);
    // `var App = App || {}` and `var App;` take up what another script began.
    const value = constantValue(binding);
    const isShared = value
      ? !isFunction(value) && within(binding.references, value).length > 0 && value.type !== 'ObjectExpression'
      : binding.kind === 'var';
    if (isShared) out.move(out.load(GLOBAL, binding.name, startOf(id), Flag.Quiet), variable, startOf(id));
  }
}
