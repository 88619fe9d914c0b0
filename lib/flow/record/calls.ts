import type * as t from '@babel/types';
import { methodOf } from '../../libraries';
import { HAS_OWN_BIND, NAMESPACE_LOADER } from '../../libraries/namespaces';
import { applicationOf } from '../../source/applications';
import {
  type Access,
  type Call,
  type Maybe,
  type Node,
  assignmentOf,
  endOf,
  isAccess,
  isCall,
  isFunction,
  isNamed,
  keyName,
  lastName,
  objectOf,
  parentOf,
  propertyValue,
  startOf,
  stringValue,
} from '../../source/ast';
import { bindingOf, bodyOf, constantValue, isFree } from '../../source/bindings';
import { invocationOf, objectCall, rootOf, samePath } from '../../source/expressions';
import { isIgnored } from '../../source/parse';
import { type Operand, ANY, Flag, GLOBAL, NOTHING, Op } from './facts';
import { recordClosureModule, recordModuleCall, withLoadedModule } from './modules';
import type { Recorder } from './recorder';
import { fewKeys } from './texts';

/** The literal that a descriptor is: it is written here, or in a variable, or is all that a helper returns. */
function literalOf(node: Node | undefined): Maybe<Node> {
  const helper = isCall(node) ? constantValue(bindingOf(node.callee)) : undefined;
  const [exit, other] = isFunction(helper) ? bodyOf(helper).returns : [];
  return exit && !other ? exit.argument : (constantValue(bindingOf(node)) ?? node);
}

function describe(
  recorder: Recorder,
  base: Operand,
  name: string,
  node: Node | undefined,
  at: number,
  always: Flag,
  hint = 0,
): void {
  const literal = literalOf(node);
  const variable = recorder.value(node);
  if (literal?.type !== 'ObjectExpression') {
    const parts = [recorder.out.load(variable, 'value', at, Flag.Quiet), recorder.out.escape(variable, at)];
    return recorder.store(base, name, undefined, recorder.out.union(parts, at), at, Flag.Indirect, hint);
  }
  const isWritable = (propertyValue(literal, 'writable') as t.BooleanLiteral | undefined)?.value;
  const parts = { get: Flag.Getter, set: Flag.Setter, value: isWritable === true ? Flag.None : Flag.ReadOnly };
  // A descriptor that only changes attributes keeps the value that is there.
  if (!Object.keys(parts).some((key) => propertyValue(literal, key))) recorder.out.load(base, name, at, Flag.Tested);
  if (isWritable === false && !propertyValue(literal, 'value'))
    recorder.out.emit(Op.Store, base, NOTHING, name, at, Flag.Indirect | Flag.ReadOnly, hint);
  for (const [key, flag] of Object.entries(parts)) {
    const part = propertyValue(literal, key);
    if (part)
      recorder.store(
        base,
        name,
        part,
        // A function that is taken off an object from elsewhere no longer has that object as its `this`.
        recorder.out.load(variable, key, at, literal === node ? Flag.Quiet : Flag.None),
        at,
        flag | always | Flag.Indirect,
        hint,
      );
  }
}

/** `Object.defineProperties(target, table)` stays a call. This adds which of its keys cannot be assigned. */
function lockByTable(recorder: Recorder, target: Node | undefined, table: Node | undefined, at: number): void {
  const literal = constantValue(bindingOf(table));
  for (const property of literal?.type === 'ObjectExpression' ? literal.properties : []) {
    if (property.type !== 'ObjectProperty') continue;
    const [key, descriptor] = [keyName(property.key, property.computed), literalOf(property.value)];
    if (key === undefined || descriptor?.type !== 'ObjectExpression') continue;
    if (!propertyValue(descriptor, 'set') && !propertyValue(descriptor, 'writable'))
      recorder.out.emit(Op.Store, recorder.peek(target), NOTHING, key, at, Flag.Quiet | Flag.Indirect | Flag.ReadOnly);
  }
}

/** `Object.defineProperty`, `__defineGetter__` and their kin, as stores. */
function recordDefinition(recorder: Recorder, node: Call, name: string): Operand | undefined {
  if (node.arguments.some(({ type }) => type === 'SpreadElement')) return undefined;
  const [first, second, third] = node.arguments;
  const at = startOf(node);
  const always = recorder.alwaysFlag(node);
  const hintOf = (key: Node | undefined): number => (key && stringValue(key) === undefined ? recorder.hintOf(key) : 0);
  if (isAccess(node.callee) && (name === '__defineGetter__' || name === '__defineSetter__')) {
    const base = recorder.baseOf(node.callee);
    recorder.discard(first);
    const flags = Flag.Indirect | (name === '__defineGetter__' ? Flag.Getter : Flag.Setter);
    recorder.store(base, stringValue(first) ?? ANY, second, recorder.value(second), at, flags, hintOf(first));
    return NOTHING;
  }
  if (objectCall(node, 'defineProperty') || isFree(objectOf(node.callee, 'defineProperty'), 'Reflect')) {
    const base = recorder.value(first);
    recorder.discard(second);
    describe(recorder, base, stringValue(second) ?? ANY, third, at, always, hintOf(second));
    return base;
  }
  const isCreate = objectCall(node, 'create') !== undefined;
  if (!isCreate && !objectCall(node, 'defineProperties')) return undefined;
  if (second?.type !== 'ObjectExpression') return void (isCreate || lockByTable(recorder, first, second, at));
  const target = recorder.value(first);
  const base = isCreate
    ? recorder.out.call({ callee: recorder.peek(node.callee), args: [target], flags: Flag.None }, at)
    : target;
  for (const property of second.properties) {
    if (property.type === 'ObjectProperty' && property.computed) recorder.discard(property.key);
    if (property.type !== 'ObjectProperty')
      recorder.store(base, ANY, undefined, recorder.escape(property), at, Flag.Indirect);
    else
      describe(
        recorder,
        base,
        keyName(property.key, property.computed) ?? ANY,
        property.value,
        startOf(property),
        always,
      );
  }
  return base;
}

/** What `call`, `apply` or `bind` passes on, given all that is written between its parentheses. */
function appliedArguments(
  recorder: Recorder,
  how: string,
  receiver: Operand,
  [first, ...rest]: readonly Node[],
  at: number,
): { args: Operand[]; flags: Flag; list?: Operand } {
  const { out } = recorder;
  const [written, ...ignored] = rest;
  if (first?.type === 'SpreadElement') {
    const all = out.union([receiver, ...rest.map((node) => recorder.value(node))], at);
    return { args: [how === 'apply' ? out.load(all, ANY, at, Flag.Quiet) : all], flags: Flag.Spread };
  }
  if (how !== 'apply' || !written) return recorder.argumentList(rest, at);
  for (const node of ignored) recorder.escape(node);
  if (written.type === 'ArrayExpression') return recorder.argumentList(written.elements, at);
  if (isNamed(written, 'arguments')) return { args: recorder.forwardedArguments(at), flags: Flag.Spread };
  const list = recorder.value(written);
  return { args: [out.load(list, ANY, at, Flag.Quiet)], flags: Flag.Spread, list };
}

/** `fn.call.apply(fn, [object].concat(rest))` is how `fn.call(object, ...rest)` is compiled. Any item may be the object. */
function recordSpreadCall(recorder: Recorder, node: Call, target: Access, [callee, list]: Node[]): Operand {
  const { out } = recorder;
  const at = startOf(node);
  recorder.discard(target.object);
  const variable = recorder.value(callee);
  const items = out.load(recorder.value(list), ANY, at, Flag.Quiet) || out.variable();
  const flags = recorder.alwaysFlag(node) | Flag.Applied | Flag.Spread;
  return out.call(
    { callee: variable, name: lastName(callee), receiver: items, args: [items], flags, firstText: 'call' },
    at,
  );
}

/** `target.call(…)`, `target.apply(…)` and `target.bind(…)`, however they are spelled. */
function recordApplied(recorder: Recorder, node: Call, target: Node, how: string, given: Node[]): Operand {
  const { out } = recorder;
  const [first] = given;
  const at = startOf(node);
  const isSuper = recorder.superCalls.has(node);
  const holder = objectOf(target, 'call');
  const isSpreadCall = how === 'apply' && given.length === 2 && samePath(assignmentOf(holder)?.left ?? holder, first);
  if (isSpreadCall && isAccess(target) && !isSuper) return recordSpreadCall(recorder, node, target, given);
  const isOwn = isAccess(target) && (isSuper || samePath(target.object, first));
  const variable = isOwn ? recorder.access(recorder.baseOf(target), target, Flag.Called) : recorder.value(target);
  const receiver = recorder.value(first);
  const { args, flags, list } = appliedArguments(recorder, how, receiver, given, at);
  const kind = (how === 'bind' ? Flag.Bound : Flag.Applied) | (isSuper ? Flag.Super : Flag.None);
  // `Array.prototype.slice.call(arguments)` is `arguments.slice()`, and so on.
  return out.call(
    {
      callee: variable,
      name: lastName(target),
      receiver: receiver || (first ? out.variable() : NOTHING),
      args,
      list,
      flags: recorder.alwaysFlag(node) | kind | flags,
      firstText: how,
    },
    at,
  );
}

const INTEROP = /^_+(interopRequire(Default|Wildcard)|import(Default|Star))\d*$/;

/** A compiler passes every import through one helper, which would merge them all. Each gets a result of its own. */
function recordInterop(recorder: Recorder, node: Call): Operand {
  const { out } = recorder;
  const at = startOf(node);
  const module = recorder.value(node.arguments[0]);
  for (const other of node.arguments.slice(1)) recorder.escape(other);
  const wrapper = out.make(Op.Object, '', at);
  out.emit(Op.Store, wrapper, module, 'default', at, Flag.Quiet);
  return out.union([module, wrapper], at);
}

/** The callee is always the same value here, so `new` can be written before it. A module's parameters count. */
function isDirect(recorder: Recorder, node: Call): boolean {
  if (node.type !== 'CallExpression' || isIgnored(recorder.source, node)) return false;
  const root = rootOf(node.callee);
  const binding = bindingOf(root);
  if (binding?.kind !== 'param')
    return binding !== undefined || root.type === 'ThisExpression' || isNamed((root as Call).callee, 'require');
  const holder = parentOf(binding.scope);
  return (
    holder.type === 'CallExpression' &&
    (invocationOf(holder) !== undefined || /^(define|require)$/.test(lastName(holder.callee) ?? ''))
  );
}

/** `Function('return this')()` and `(0, eval)('this')` */
function findsGlobalObject({ callee, arguments: [text] }: Call): boolean {
  if (callee.type === 'SequenceExpression')
    return isFree(callee.expressions.at(-1), 'eval') && stringValue(text) === 'this';
  return (
    isCall(callee) &&
    isFree(callee.callee, 'Function') &&
    /^return this;?$/.test(stringValue(callee.arguments[0]) ?? '')
  );
}

/** `list[isFirst ? 'unshift' : 'push']` is one of several methods that have the same model, so any name will do. */
function sharedName(callee: Node): string | undefined {
  const isChoice = isAccess(callee) && callee.property.type === 'ConditionalExpression';
  const [first, ...others] = (isChoice && fewKeys(callee)?.keys) || [];
  const model = first === undefined ? undefined : methodOf('array', first);
  return model && others.every((other) => methodOf('array', other) === model) ? first : undefined;
}

export function recordCall(recorder: Recorder, node: Call): Operand {
  const { out } = recorder;
  const { callee } = node;
  // `chai.spy.on(object, 'key')` is Jest's `spyOn` by another name.
  const name = lastName(objectOf(callee, 'on')) === 'spy' ? 'spyOn' : (lastName(callee) ?? sharedName(callee));
  const at = startOf(node);
  const isNew = node.type === 'NewExpression';
  if (findsGlobalObject(node)) return GLOBAL;
  const applied = applicationOf(node);
  if (applied?.receiver) {
    const given = [applied.receiver, ...(applied.list ? [applied.list] : applied.args)];
    return recordApplied(recorder, node, applied.callee, applied.takesList ? 'apply' : 'call', given);
  }
  if (!isNew && isAccess(callee)) {
    if (name === 'call' || name === 'apply' || name === 'bind') {
      // A function's own `apply` takes two arguments.
      const isStatic =
        HAS_OWN_BIND.test(lastName(callee.object) ?? '') || (name === 'apply' && node.arguments.length > 2);
      if (!isStatic) return recordApplied(recorder, node, callee.object, name, node.arguments);
    } else if (name?.includes('efine') || name === 'create') {
      const defined = recordDefinition(recorder, node, name);
      if (defined !== undefined) return defined;
    } else if (isNamed(rootOf(callee), NAMESPACE_LOADER)) {
      const imported = recordClosureModule(recorder, node);
      if (imported !== undefined) return imported;
    }
  } else if (!isNew) {
    if (name && INTEROP.test(name)) return recordInterop(recorder, node);
    const imported = recordModuleCall(recorder, node);
    if (imported !== undefined) return imported;
  }

  let flags = recorder.alwaysFlag(node) | (isNew ? Flag.New : isDirect(recorder, node) ? Flag.Direct : Flag.None);
  let receiver = NOTHING;
  let variable: Operand;
  if (callee.type === 'Super') {
    [variable, receiver] = [recorder.parentClass, recorder.selfOf(recorder.body)];
    flags |= Flag.Super | Flag.New;
  } else if (isAccess(callee) && !isNew) {
    const base = recorder.baseOf(callee);
    variable = recorder.access(base, callee, Flag.Called);
    receiver = callee.object.type === 'Super' ? recorder.selfOf(recorder.body) : base || out.variable();
    if (isCall(callee.object) || isCall(constantValue(bindingOf(callee.object)))) flags |= Flag.Chained;
    if (objectOf(parentOf(node), 'sort') || objectOf(parentOf(node), 'length')) flags |= Flag.Sorted;
  } else variable = recorder.value(callee);
  const { args, flags: spread, truthy } = recorder.argumentList(node.arguments, at);
  flags |= spread;
  const [firstText, secondText] = [stringValue(node.arguments[0]), stringValue(node.arguments[1])];
  const result = out.call(
    { callee: variable, name, receiver, args, flags, calleeEnd: endOf(callee), firstText, secondText, truthy },
    at,
  );

  // `sinon.stub(object, 'key')` and `_.bindAll(object, 'key')` read and replace what they name.
  if (name && /^(stub|spy|spyOn|bindAll|wrap)$/.test(name)) {
    for (const key of node.arguments.slice(1).flatMap((argument) => stringValue(argument) ?? [])) {
      recorder.store(
        args[0] ?? NOTHING,
        key,
        undefined,
        out.load(args[0] ?? NOTHING, key, at, Flag.Indirect),
        at,
        Flag.Indirect,
      );
    }
  }
  return isNew ? result : withLoadedModule(recorder, node, result);
}
