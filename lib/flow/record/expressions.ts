import type * as t from '@babel/types';
import type { ClassModel } from '../../patterns/model';
import {
  type Access,
  type FunctionNode,
  type Maybe,
  type Node,
  endOf,
  isAccess,
  isCall,
  isCapitalised,
  isFunction,
  keyName,
  lastName,
  objectOf,
  parametersOf,
  parentOf,
  startOf,
  stringValue,
} from '../../source/ast';
import { bindingOf, bodyOf, constantValue, isFree } from '../../source/bindings';
import { isLiteralData, isOnlyTested, isPrimitive } from '../../source/expressions';
import { isComponentScript } from '../../source/pages';
import { type Source, textOf } from '../../source/parse';
import { reachingWrites, separateWrites } from '../../source/reaching';
import { forEachChild } from '../../source/walk';
import type { Described } from '../../systems/description';
import { recordCall } from './calls';
import { recordClass, standIns } from './classes';
import { isTruthyPrimitive } from './coercions';
import {
  type Operand,
  ANY,
  EXPORTS,
  Flag,
  INDEX,
  MODULE,
  NOTHING,
  Op,
  PRIMITIVE,
  UNKNOWN,
  accessorFlag,
} from './facts';
import { namedModule, namespaceOf, shareGlobals } from './modules';
import { Recorder } from './recorder';
import { copyStandIns } from './systems';
import { recordStatement } from './statements';
import { fewKeys, isConstantName, keyOfAccess } from './texts';

/** A long table of data holds nothing to follow. Whatever is stored in it later finds no object, and escapes. */
const LONG_TABLE = 240;

/** Reads a file's code into operations. Each method takes syntax and returns the variable that holds its value. */
export class FileRecorder extends Recorder {
  private readonly standIns: Map<Node, () => Operand>;
  /** Where the function being read puts what it returns. */
  private returned = NOTHING;

  constructor(source: Source, models: readonly ClassModel[], described?: Described) {
    super(source, models);
    this.standIns = new Map([...copyStandIns(this, described), ...standIns(this, models)]);
    const top = this.out.functionAt(0);
    top.isStrict = this.body.strict;
    this.out.isFragment = source.isFragment;
    if (source.format !== 'module') this.out.move(EXPORTS, top.self, 0);
    if (source.sharesGlobals) shareGlobals(this, top.self);
    for (const statement of source.program.body) this.discard(statement);
    // If a rule has passed over a function, nothing is known of where that goes.
    for (const { node } of source.bodies)
      if (isFunction(node) && !this.entered.has(bodyOf(node))) this.out.escape(this.function(node), startOf(node));
    if (isComponentScript(source.path)) this.out.escape(EXPORTS, 0);
    for (const binding of source.bindings) {
      const [id] = binding.declarations;
      const isGiven = (): boolean =>
        binding.kind === 'param' || binding.kind === 'import' || isCall(constantValue(binding));
      if (id && isCapitalised(binding.name) && isGiven())
        this.out.emit(Op.Name, this.variableOf(binding), NOTHING, binding.name, startOf(id), Flag.Quiet);
      // `eval` and `with` reach variables by names that are not in the code.
      if (id && binding.owner.dynamic) this.out.escape(this.variableOf(binding), startOf(id));
    }
    top.endOperation = this.out.count;
  }

  function(node: FunctionNode): Operand {
    const body = bodyOf(node);
    const fact = this.out.functionAt(body.index);
    const variable = this.out.make(Op.Function, '', startOf(node), Flag.None, body.index);
    const own = 'id' in node ? bindingOf(node.id) : undefined;
    if (own) this.out.move(variable, this.variableOf(own), startOf(node));
    this.inside(body, () => {
      for (const parameter of parametersOf(node)) {
        const binding = bindingOf(parameter);
        const holder = binding ? this.variableWrittenBy(parameter, binding) : this.out.variable();
        if (!binding) this.assign(parameter, parameter.type === 'RestElement' ? this.argumentsOf(body, 0) : holder);
        fact.parameters.push(holder);
      }
      const outer = this.returned;
      this.returned = node.async || node.generator ? this.deferredResult(node, fact.result) : fact.result;
      if (node.body.type === 'BlockStatement') for (const statement of node.body.body) this.discard(statement);
      else this.return(node.body, startOf(node.body));
      this.returned = outer;
    });
    return variable;
  }

  /** An async function returns a promise of its values, and a generator a list. One that is both is not followed. */
  private deferredResult(node: FunctionNode, result: Operand): Operand {
    const { out } = this;
    const at = startOf(node);
    const returned = out.variable();
    if (node.async) out.move(node.generator ? out.escape(returned, at) : this.promiseOf(returned, at), result, at);
    else {
      const list = out.make(Op.Object, '', at, Flag.Array);
      out.emit(Op.Store, list, returned, INDEX, at, Flag.Quiet);
      out.move(list, result, at);
    }
    return returned;
  }

  /** A parameter's own value goes back to the call that it came from. Only what is assigned to it goes to every caller. */
  private returnParameter(node: Node, at: number): boolean {
    const binding = bindingOf(node);
    if (binding?.kind !== 'param' || binding.owner !== this.body || binding.declarations.length > 1) return false;
    const [declaration] = binding.declarations;
    const index = parametersOf(this.body.node as FunctionNode).indexOf(declaration as t.Identifier);
    const writes = binding.writes.length === 0 ? binding.declarations : separateWrites(binding);
    if (index < 0 || !writes) return false;
    for (const write of reachingWrites(writes, node))
      if (write === declaration) this.out.functionAt(this.body.index).returnedParameters.push(index);
      else this.out.move(this.variableWrittenBy(write, binding), this.returned, at, Flag.Returned);
    return true;
  }

  return(node: Maybe<Node>, at: number): void {
    const fact = this.out.functionAt(this.body.index);
    // At the top of a file, that is what the wrapper around joined scripts exports.
    if (node && !this.body.parent) return this.out.emit(Op.Store, MODULE, this.value(node), 'exports', at, Flag.Quiet);
    if (node && this.returned === fact.result && this.returnParameter(node, at)) return;
    if (node?.type === 'ConditionalExpression') {
      this.discard(node.test);
      this.return(node.consequent, at);
      this.return(node.alternate, at);
    } else this.out.move(this.value(node), this.returned, at, Flag.Returned);
  }

  /** `a[key] = b[key]` keeps each property under its name, where a load and a store would mix them all. */
  private copyByKey(node: t.AssignmentExpression): boolean {
    const { left, right } = node;
    if (!isAccess(left) || !isAccess(right) || !left.computed || !right.computed) return false;
    const key = bindingOf(left.property);
    if (!key || key !== bindingOf(right.property) || keyOfAccess(right) !== ANY) return false;
    if (parentOf(node).type !== 'ExpressionStatement' || fewKeys(right)) return false;
    const source = this.baseOf(right);
    const target = this.baseOf(left);
    if (source) this.out.emit(Op.Load, source, NOTHING, ANY, startOf(right), Flag.Repeat);
    if (target)
      this.out.emit(Op.Store, target, NOTHING, ANY, startOf(left), this.alwaysFlag(node), this.hintOf(left.property));
    this.out.emit(Op.Copy, target, source, '', startOf(left), Flag.Quiet);
    return true;
  }

  private member(node: Access): Operand {
    const { object } = node;
    // `[].slice` is `Array.prototype.slice`.
    const isArray = object.type === 'ArrayExpression' && object.elements.length === 0;
    const isBare = isArray || (object.type === 'ObjectExpression' && object.properties.length === 0);
    const base = isBare ? this.globalAt([isArray ? 'Array' : 'Object', 'prototype'], startOf(node)) : this.baseOf(node);
    const value = this.access(base, node, isOnlyTested(node) ? Flag.Tested : Flag.None);
    const { index } = this.body.host;
    if (index === 0 || !isFree(objectOf(node, 'callee'), 'arguments')) return value;
    return this.out.union([value, this.out.make(Op.Function, '', startOf(node), Flag.Quiet, index)], startOf(node));
  }

  /** A tag is called with the texts, and then with the values themselves. */
  private tagged(node: t.TaggedTemplateExpression): Operand {
    const { tag, quasi } = node;
    const receiver = isAccess(tag) ? this.baseOf(tag) || this.out.variable() : NOTHING;
    const callee = isAccess(tag) ? this.access(receiver, tag, Flag.Called) : this.value(tag);
    const args = [PRIMITIVE, ...quasi.expressions.map((part) => this.value(part))];
    return this.out.call({ callee, name: lastName(tag), receiver, args, flags: Flag.None }, startOf(node));
  }

  private binary(node: t.BinaryExpression): Operand {
    const { out } = this;
    const { left, operator } = node;
    if (operator === 'in' && left.type === 'StringLiteral')
      out.load(this.peek(node.right), left.value, startOf(node), Flag.Tested);
    this.discard(left);
    const right = this.value(node.right);
    if (operator === 'instanceof' && right) out.emit(Op.Test, right, NOTHING, '', startOf(node));
    // `'(' + fn + ')'` makes code from a function's text.
    if (operator === '+' && stringValue(left)?.endsWith('(')) out.load(right, 'toString', startOf(node), Flag.Called);
    return PRIMITIVE;
  }

  private isLongTable(node: t.ObjectExpression | t.ArrayExpression): boolean {
    const isEnum = (each: Node): boolean =>
      each.type === 'ObjectProperty' && each.value.type === 'NumericLiteral' && isConstantName(lastName(each.key));
    if (endOf(node) - startOf(node) < LONG_TABLE || !isLiteralData(node) || /['"]_/.test(textOf(this.source, node)))
      return false;
    return node.type === 'ArrayExpression' || !node.properties.every(isEnum);
  }

  private object(node: t.ObjectExpression): Operand {
    const namespace = namespaceOf(this.source, node);
    const variable = this.out.make(namespace ? Op.Namespace : Op.Object, namespace ?? '', startOf(node));
    if (this.literals.has(node)) this.literals.set(node, variable);
    else if (this.isLongTable(node)) return variable;
    for (const property of node.properties) {
      const at = startOf(property);
      if (property.type === 'SpreadElement') {
        this.copyOf(this.value(property.argument), at, variable);
        continue;
      }
      if (property.computed) this.discard(property.key);
      const value = property.type === 'ObjectProperty' ? property.value : property;
      const kind = property.type === 'ObjectMethod' ? property.kind : 'method';
      const truthy = isTruthyPrimitive(value) ? Flag.Truthy : Flag.None;
      const flags = Flag.Indirect | truthy | accessorFlag(kind);
      this.store(
        variable,
        keyName(property.key, property.computed) ?? ANY,
        value,
        namedModule(this, value) ?? this.value(value),
        at,
        flags,
      );
    }
    return variable;
  }

  private array(node: t.ArrayExpression): Operand {
    const variable = this.out.make(Op.Object, '', startOf(node), Flag.Array);
    const truthy = node.elements.some(isTruthyPrimitive) ? Flag.Truthy : Flag.None;
    if (node.elements.some(isPrimitive))
      this.out.emit(Op.Store, variable, NOTHING, INDEX, startOf(node), Flag.Indirect | Flag.Constant | truthy);
    if (node.elements.every(isInertElement) || this.isLongTable(node)) return variable;
    for (const element of node.elements) {
      const value = this.value(element);
      if (value && value !== PRIMITIVE) this.out.emit(Op.Store, variable, value, INDEX, startOf(node), Flag.Indirect);
    }
    return variable;
  }

  private unary(node: t.UnaryExpression | t.UpdateExpression): Operand {
    const { argument, operator } = node;
    if (operator === 'delete' && isAccess(argument)) this.assign(argument, NOTHING, undefined, Flag.Delete);
    else if (node.type === 'UpdateExpression') this.update(argument);
    else this.discard(argument);
    return PRIMITIVE;
  }

  /** `a.b += 1` reads and writes, and evaluates `a` once. */
  private update(target: Node): void {
    if (!isAccess(target)) return this.assign(target, NOTHING);
    const base = this.baseOf(target);
    const name = keyOfAccess(target);
    this.out.load(base, name, startOf(target), Flag.Tested);
    this.store(base, name, undefined, NOTHING, startOf(target), Flag.None);
  }

  /** Syntax without a rule may do anything with its parts, and may give anything. */
  private unmodelled(node: Node): Operand {
    forEachChild(node, (child) => this.escape(child));
    return UNKNOWN;
  }

  value(node: Maybe<Node>): Operand {
    if (!node) return NOTHING;
    const standIn = this.standIns.size > 0 ? this.standIns.get(node) : undefined;
    if (standIn) return standIn();
    const { out } = this;
    switch (node.type) {
      case 'Identifier':
        return this.read(node, Flag.None);
      case 'ThisExpression':
        return this.selfOf(this.body);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.member(node);
      case 'StringLiteral':
        if (node.value.startsWith('_')) this.underscoreStrings.add(node.value);
        return PRIMITIVE;
      case 'NumericLiteral':
      case 'BooleanLiteral':
      case 'NullLiteral':
      case 'BigIntLiteral':
        return PRIMITIVE;
      case 'TemplateLiteral':
        for (const part of node.expressions) this.discard(part);
        return NOTHING;
      // A regular expression holds nothing of the project's, and a private name is only a key.
      case 'RegExpLiteral':
      case 'PrivateName':
        return NOTHING;
      case 'MetaProperty':
        return node.meta.name === 'new'
          ? out.load(this.selfOf(this.body), 'constructor', startOf(node), Flag.Quiet)
          : UNKNOWN;
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'NewExpression':
        return recordCall(this, node);
      case 'TaggedTemplateExpression':
        return this.tagged(node);
      case 'ExpressionStatement':
      case 'TSAsExpression':
      case 'TSNonNullExpression':
      case 'TSSatisfiesExpression':
      case 'TSTypeAssertion':
      case 'TSInstantiationExpression':
      case 'TypeCastExpression':
        return this.value(node.expression);
      case 'AssignmentExpression': {
        if (node.operator === '=' && this.copyByKey(node)) return NOTHING;
        const variable = this.value(node.right);
        if (node.operator === '=') this.assign(node.left, variable, node.right, this.alwaysFlag(node));
        else if (/^(\|\||&&|\?\?)=$/.test(node.operator)) {
          const either = out.union([variable, this.value(node.left)], 0);
          this.assign(node.left, either, node.right);
          return either;
        } else this.update(node.left);
        return variable;
      }
      case 'BinaryExpression':
        return this.binary(node);
      case 'LogicalExpression': {
        const sides = [this.value(node.left), this.value(node.right)];
        return out.union(node.operator === '&&' ? sides.slice(1) : sides, startOf(node));
      }
      case 'ConditionalExpression':
        this.discard(node.test);
        return out.union([this.value(node.consequent), this.value(node.alternate)], startOf(node));
      case 'SequenceExpression':
        return node.expressions.map((part) => this.value(part)).at(-1) ?? NOTHING;
      case 'UnaryExpression':
      case 'UpdateExpression':
        return this.unary(node);
      case 'ObjectExpression':
        return this.object(node);
      case 'ArrayExpression':
        return this.array(node);
      case 'SpreadElement':
        return out.load(this.value(node.argument), ANY, startOf(node), Flag.Quiet);
      case 'AwaitExpression':
        return this.awaited(this.value(node.argument), node);
      case 'YieldExpression': {
        const at = startOf(node);
        const value = this.value(node.argument);
        const given = node.delegate ? out.load(value, ANY, at, Flag.Quiet) : value;
        out.move(given, this.returned, at, Flag.Returned);
        // What comes back is whatever the generator's user sends, or what the other generator returns.
        return node.delegate ? out.union([UNKNOWN, given], at) : UNKNOWN;
      }
      case 'JSXIdentifier':
        return this.read(node, Flag.None);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return recordClass(this, node);
      case 'FunctionExpression':
      case 'FunctionDeclaration':
      case 'ArrowFunctionExpression':
      case 'ObjectMethod':
      case 'ClassMethod':
      case 'ClassPrivateMethod':
        return this.function(node);
      default:
        return recordStatement(this, node) ? NOTHING : this.unmodelled(node);
    }
  }
}

/** Tables of numbers hold nothing to follow. A string could name a private member, and is read. */
const isInertElement = (node: Node | null): boolean =>
  node?.type === 'ArrayExpression'
    ? node.elements.length > 0 && node.elements.every(isInertElement)
    : node?.type !== 'StringLiteral' && isPrimitive(node);
