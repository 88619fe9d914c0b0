import type * as t from '@babel/types';
import { linkTraitsWith } from '../../patterns/dialects/dialect';
import { boundMethod } from '../../patterns/early-writes';
import type { ClassModel, Definition, Forwarding } from '../../patterns/model';
import {
  type Node,
  expressionOf,
  isFunction,
  isNamed,
  decoratorsOf,
  keyName,
  propertyName,
  startOf,
} from '../../source/ast';
import { type Annotated, type Body, bindingOf, bodyOf } from '../../source/bindings';
import { find } from '../../source/walk';
import { type Operand, ANY, Flag, NOTHING, Op, PLACED_ARGUMENTS, accessorFlag } from './facts';
import { blankFunction } from './function-facts';
import type { Recorder } from './recorder';
import { linkStandIns } from './systems';

const CLASS_LINK = linkTraitsWith({ replaces: false, statics: 'linked' });

/** The function that is a class: its constructor, or one that stands for the constructor it lacks. */
function constructorIndex(recorder: Recorder, node: Node, init: t.Function | undefined): number {
  const { out } = recorder;
  const index = init
    ? bodyOf(init).index
    : out.functions.push({
        ...blankFunction(node, out.variable(), out.variable()),
        parameters: Array.from({ length: PLACED_ARGUMENTS }, () => out.variable()),
        rest: out.variable(),
        isImplicit: true,
      }) - 1;
  out.functionAt(index).isConstructor = true;
  recorder.constructors.set(node, index);
  return index;
}

export function recordClass(recorder: Recorder, node: t.Class): Operand {
  const { out } = recorder;
  const at = startOf(node);
  const init = node.body.body.find(
    (member): member is t.ClassMethod => member.type === 'ClassMethod' && member.kind === 'constructor',
  );
  const index = constructorIndex(recorder, node, init);
  const outer = recorder.parentClass;
  recorder.parentClass = recorder.value(node.superClass);
  const variable = init ? recorder.function(init) : out.make(Op.Function, '', at, Flag.None, index);
  const own = bindingOf(node.id);
  if (own) out.move(variable, recorder.variableOf(own), at);
  if (recorder.parentClass) out.link(variable, recorder.parentClass, CLASS_LINK, at);
  for (const decorator of node.decorators ?? []) out.escape(out.union([variable, recorder.escape(decorator)], at), at);
  const prototype = out.load(variable, 'prototype', at, Flag.Quiet);
  for (const member of node.body.body) {
    // A decorator is given the class or its prototype.
    for (const decorator of decoratorsOf(member)) {
      recorder.escape(decorator);
      out.escape('static' in member && member.static ? variable : prototype, startOf(decorator));
    }
    if (member === init) continue;
    if ('computed' in member && member.computed) recorder.discard(member.key);
    const isStatic = member.type === 'StaticBlock' || member.static;
    const key = ('key' in member && keyName(member.key, 'computed' in member && member.computed)) || ANY;
    const body = (member as Annotated).code as Body | undefined;
    if (isFunction(member)) {
      const flags = Flag.Indirect | accessorFlag('kind' in member ? member.kind : '');
      recorder.store(isStatic ? variable : prototype, key, member, recorder.function(member), startOf(member), flags);
    } else if (body) {
      const holder = isStatic ? variable : out.functionAt(index).self;
      out.move(holder, recorder.selfOf(body), at);
      // A field's operations are outside the constructor's, so what running it does is not known.
      if (!isStatic) Object.assign(out.functionAt(index), { isEmpty: false, hasEffects: true });
      recorder.inside(body, () => {
        if (member.type === 'StaticBlock') for (const statement of member.body) recorder.discard(statement);
        else if ('value' in member)
          recorder.store(holder, key, member.value, recorder.value(member.value), startOf(member), Flag.Indirect);
      });
    }
  }
  recorder.parentClass = outer;
  return variable;
}

/** What a dialect's definition does, in place of the library code that does it. */
function recordDefinition(recorder: Recorder, { link, members, statement }: Definition, variable: Operand): Operand {
  const { out } = recorder;
  const at = startOf(statement);
  const prototype = out.load(variable, 'prototype', at, Flag.Quiet);
  if (link?.traits) out.link(variable, recorder.value(link.parent), link.traits, at);
  else if (link)
    out.emit(
      Op.Store,
      variable,
      out.call({ callee: recorder.value(link.parent), args: [], flags: Flag.New }, at),
      'prototype',
      at,
    );
  for (const { key, value, isStatic, kind, site } of members) {
    recorder.store(
      isStatic ? variable : prototype,
      key,
      value,
      recorder.value(value),
      startOf(site),
      Flag.Indirect | accessorFlag(kind),
    );
  }
  return variable;
}

function recordForwarding(recorder: Recorder, { node, args, spread }: Forwarding, callee: Operand): Operand {
  const { args: variables, flags: isSpread } = recorder.argumentList(args, startOf(node));
  const placed = variables.length;
  if (isNamed(spread, 'arguments')) variables.push(...recorder.forwardedArguments(startOf(node)));
  else if (spread) variables.push(recorder.out.load(recorder.value(spread), ANY, startOf(node), Flag.Quiet));
  if (isSpread && spread) variables.push(recorder.out.union(variables.splice(placed - 1), startOf(node)));
  const flags = Flag.Applied | Flag.Super | Flag.Always | (spread ? Flag.Spread : isSpread);
  return recorder.out.call({ callee, receiver: recorder.selfOf(recorder.body), args: variables, flags }, startOf(node));
}

/** `bind(this.key, this)` */
function recordRebinding(recorder: Recorder, method: Node): Operand {
  const { out } = recorder;
  const receiver = recorder.selfOf(recorder.body);
  const callee = out.load(receiver, propertyName(method) ?? ANY, startOf(method), Flag.Called | Flag.Bound);
  out.call({ callee, receiver, args: [], flags: Flag.Bound }, startOf(method));
  return callee;
}

/** The code whose meaning the recognisers know better than its text tells, each with how to record it. */
export function standIns(recorder: Recorder, models: readonly ClassModel[]): Map<Node, () => Operand> {
  const { out } = recorder;
  const found = new Map(linkStandIns(recorder, models));
  for (const model of models) {
    const { value, init, link, parentCall } = model;
    const parent = (): Operand => recorder.peek(link?.parent);
    for (const { node, parts } of model.respellings) {
      const [only, more] = parts;
      const method = boundMethod(node);
      if (method) found.set(node, () => recordRebinding(recorder, method));
      if (model.delegates) found.set(node, () => out.load(recorder.peek(node), 'prototype', startOf(node), Flag.Quiet));
      else if (!more && node.type !== 'ReturnStatement')
        found.set(node, () => (typeof only === 'object' ? recorder.value(only) : NOTHING));
    }
    for (const node of model.delegates ?? [])
      found.set(node, () =>
        out.call({ callee: recorder.peek(node.arguments[0]), args: [], flags: Flag.New }, startOf(node)),
      );
    if (model.form === 'library' || (model.dialect && value.type === 'CallExpression')) {
      const index = constructorIndex(recorder, value, init);
      found.set(value, () => {
        const variable = init ? recorder.function(init) : out.make(Op.Function, '', startOf(value), Flag.None, index);
        return model.form === 'library'
          ? recordDefinition(recorder, model.definitions[0] as Definition, variable)
          : variable;
      });
    }
    for (const definition of model.definitions) {
      const { statement, dialect } = definition;
      if (!(dialect ?? model.delegates) || statement === model.statement) continue;
      const node = statement.type === 'ReturnStatement' ? statement.argument : expressionOf(statement);
      found.set(node ?? statement, () => recordDefinition(recorder, definition, recorder.peek(model.targets[0])));
    }
    if (parentCall?.home) {
      const call = find(parentCall.node, (node) => node.type === 'CallExpression');
      if (call) recorder.superCalls.add(call);
    } else if (parentCall && model.form !== 'factory') {
      found.set(parentCall.node, () => recordForwarding(recorder, parentCall, parent()));
    }
    for (const { superUses, isStatic = false } of [{ ...model, isStatic: false }, ...model.members]) {
      for (const { node, home, call, key } of superUses) {
        const holder = (): Operand =>
          isStatic ? parent() : out.load(parent(), 'prototype', startOf(node), Flag.Quiet);
        if (home) recorder.superCalls.add(node);
        else if (call)
          found.set(node, () => recordForwarding(recorder, call, out.load(holder(), key, startOf(node), Flag.Called)));
      }
    }
  }
  return found;
}
