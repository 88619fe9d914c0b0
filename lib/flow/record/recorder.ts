import type * as t from '@babel/types';
import { isConstructorUse } from '../../patterns/arrows';
import type { ClassModel } from '../../patterns/model';
import { hasPrototypeCode } from '../../patterns/recognise';
import {
  type Access,
  type FunctionNode,
  type Maybe,
  type Node,
  assignmentOf,
  contains,
  isAccess,
  isFunction,
  isNamed,
  keyName,
  lastName,
  parentOf,
  propertyName,
  startOf,
} from '../../source/ast';
import { type Binding, type Body, bindingOf, bodyOf, constantValue, isFree, thisHost } from '../../source/bindings';
import { remember } from '../../source/collections';
import { functionBehind, isPrimitive, pathOf, requiredModule, rootOf } from '../../source/expressions';
import type { Source } from '../../source/parse';
import { reachingWrites, separateWrites } from '../../source/reaching';
import {
  type Operand,
  ANY,
  EXPORTS,
  FIRST_VARIABLE,
  Flag,
  GLOBAL,
  INDEX,
  MODULE,
  NOTHING,
  Op,
  PLACED_ARGUMENTS,
  PRIMITIVE,
  UNKNOWN,
} from './facts';
import { coercedBy, isTruthyPrimitive, isUnchecked } from './coercions';
import { blankFunction, describeFunction } from './function-facts';
import { fewKeys, isConstantName, keyOfAccess, possibleTexts } from './texts';
import { FactWriter } from './writer';

const GLOBAL_OBJECT = new Set(['window', 'self', 'global', 'globalThis']);

/** What every part of recording one file shares: its variables, and how to read and write them. */
export abstract class Recorder {
  readonly out: FactWriter;
  /** The variable of each literal that a singleton or a factory starts from, and the function that is each class. */
  readonly literals = new Map<Node, Operand>();
  readonly constructors = new Map<Node, number>();
  /** Calls that reach a parent's constructor or method. */
  readonly superCalls = new Set<Node>();
  readonly underscoreStrings = new Set<string>();
  /** The parent of the class being read. */
  parentClass = NOTHING;
  body: Body;

  protected readonly entered = new Set<Body>();
  private readonly parentResults = new Map<Node | undefined, Node>();
  private readonly ofBindings: Operand[] = [];
  private readonly writes = new Map<Binding, Node[] | null>();
  private readonly written = new Map<Node, Operand>();

  constructor(
    readonly source: Source,
    models: readonly ClassModel[],
  ) {
    this.out = new FactWriter(FIRST_VARIABLE + source.bindings.length);
    this.body = bodyOf(source.program);
    for (const { node } of source.bodies)
      this.out.functions.push(blankFunction(node, this.out.variable(), this.out.variable()));
    for (const model of models) {
      const { form, init, closure, parentCall } = model;
      if (closure?.literal) this.literals.set(closure.literal, NOTHING);
      for (const { copy } of closure?.ownFunctions ?? []) if (copy) this.literals.set(copy.literal, NOTHING);
      if (parentCall) this.parentResults.set(init, parentCall.node);
      if (init && (form === 'constructor' || form === 'library'))
        Object.assign(this.out.functionAt(bodyOf(init).index), {
          isConstructor: true,
          isTentative: !model.guard && !hasPrototypeCode(model),
        });
    }
  }

  abstract value(node: Maybe<Node>): Operand;

  abstract function(node: FunctionNode): Operand;

  abstract return(node: Maybe<Node>, at: number): void;

  /** Records code whose value goes nowhere: a statement, a test or a key. Lint forbids ignoring a value in any other way. */
  readonly discard = (node: Maybe<Node>): Operand => this.value(node);

  /** Records code whose value goes where the analysis cannot follow. */
  escape(node: Maybe<Node>): Operand {
    return node ? this.out.escape(this.value(node), startOf(node)) : UNKNOWN;
  }

  /** The variables of a call's arguments. From the first spread on their positions are unknown, and they share the last variable. */
  argumentList(nodes: readonly (Node | null)[], at: number): { args: Operand[]; flags: Flag; truthy?: number } {
    const spread = nodes.findIndex((node) => node?.type === 'SpreadElement');
    const args = nodes.map((node) => this.value(node));
    const truthy = nodes.reduce(
      (bits, node, index) => (index < 8 && isTruthyPrimitive(node) ? bits | (1 << index) : bits),
      0,
    );
    if (spread < 0) return { args, flags: Flag.None, truthy };
    return { args: [...args.slice(0, spread), this.out.union(args.slice(spread), at)], flags: Flag.Spread };
  }

  selfOf(body: Body): Operand {
    return this.out.functionAt(body.host.index).self;
  }

  /** An alias of `this` shares its variable. */
  variableOf(binding: Binding): Operand {
    const known = this.ofBindings[binding.id];
    if (known) return known;
    const host = thisHost(binding.declarations[0]);
    const variable = (this.ofBindings[binding.id] = host
      ? this.selfOf(host)
      : ((FIRST_VARIABLE + binding.id) as Operand));
    for (const write of this.writesOf(binding) ?? [])
      this.out.move(this.variableWrittenBy(write, binding), variable, 0);
    return variable;
  }

  private writesOf(binding: Binding): Node[] | null {
    if (binding.writes.length === 0 && binding.declarations.length < 2) return null;
    return remember(this.writes, binding, () =>
      thisHost(binding.declarations[0]) ? null : (separateWrites(binding) ?? null),
    );
  }

  /** Each write of a local has a constraint variable of its own, so that a read gets only the values that can reach it. */
  protected variableWrittenBy(write: Node, binding: Binding): Operand {
    return this.writesOf(binding) ? remember(this.written, write, () => this.out.variable()) : this.variableOf(binding);
  }

  /** Whether the expression is a statement that its function or file cannot skip. */
  alwaysFlag(node: Node): Flag {
    const statement = parentOf(node);
    const owner = this.body.node;
    const isTop =
      statement.type === 'ExpressionStatement' && parentOf(statement) === (isFunction(owner) ? owner.body : owner);
    const isExit = (exit: t.ReturnStatement): boolean =>
      startOf(exit) < startOf(node) && exit.argument?.type !== 'NewExpression';
    return isTop && !this.body.returns.some(isExit) ? Flag.Always : Flag.None;
  }

  protected read(node: t.Identifier | t.JSXIdentifier, flags: Flag): Operand {
    const binding = bindingOf(node);
    // A label, or the name of an element in JSX.
    if (!binding) return NOTHING;
    if (binding.kind !== 'free') {
      const writes = binding.owner === this.body && !(flags & Flag.Quiet) ? this.writesOf(binding) : null;
      if (!writes) return this.variableOf(binding);
      const variables = reachingWrites(writes, node).map((write) => this.variableWrittenBy(write, binding));
      return this.out.union(variables, 0) || this.out.variable();
    }
    if (node.name === 'undefined') return PRIMITIVE;
    if (node.name === 'module') return MODULE;
    if (node.name === 'arguments') return this.argumentsOf(this.body.host, startOf(node));
    if (node.name === 'exports')
      return binding.writes.length > 0 ? this.out.union([EXPORTS, this.variableOf(binding)], 0) : EXPORTS;
    return GLOBAL_OBJECT.has(node.name) ? GLOBAL : this.out.load(GLOBAL, node.name, startOf(node), flags | Flag.Free);
  }

  argumentsOf(body: Body, at: number): Operand {
    const fact = this.out.functionAt(body.index);
    fact.rest ||= this.out.variable();
    const list = this.out.make(Op.Object, '', at, Flag.Array);
    this.out.emit(Op.Store, list, fact.rest, INDEX, at, Flag.Quiet);
    // In sloppy code, what is assigned to a parameter shows in `arguments`.
    for (const parameter of !body.strict && isFunction(body.node) ? body.node.params : []) {
      const binding = bindingOf(parameter);
      if (binding?.writes.length) this.out.move(this.variableOf(binding), fact.rest, at, Flag.Indirect);
    }
    return list;
  }

  /** The variables of `...arguments`: the first few one by one, so that they keep their places, and then all of them. */
  forwardedArguments(at: number): Operand[] {
    const { host } = this.body;
    const { parameters } = this.out.functionAt(host.index);
    while (parameters.length < PLACED_ARGUMENTS) parameters.push(this.out.variable());
    const variables = parameters.map((variable, index) => {
      const binding = isFunction(host.node) ? bindingOf(host.node.params[index]) : undefined;
      return binding ? this.variableOf(binding) : variable;
    });
    return [...variables, this.out.load(this.argumentsOf(host, at), INDEX, at, Flag.Quiet)];
  }

  globalAt(path: readonly string[], at: number): Operand {
    return path.reduce((base, name) => this.out.load(base, name, at, Flag.Quiet), GLOBAL);
  }

  awaited(variable: Operand, node: Node): Operand {
    const result = this.out.variable();
    this.out.emit(Op.Await, variable, result, '', startOf(node), Flag.Quiet);
    return result;
  }

  promiseOf(variable: Operand, at: number): Operand {
    const promise = this.out.make(Op.Object, '', at, Flag.Promise);
    const settled = this.out.variable();
    this.out.emit(Op.Await, variable, settled, '', at, Flag.Quiet);
    this.out.emit(Op.Store, promise, settled, INDEX, at, Flag.Quiet);
    return promise;
  }

  private textOfConstant(name: string, node: Maybe<Node>): number {
    const isText = node?.type === 'StringLiteral' || node?.type === 'NumericLiteral';
    return isText && isConstantName(name) ? this.out.nameId(String(node.value)) : 0;
  }

  /** The keys that a computed store may write. */
  hintOf(key: Node): number {
    const name = propertyName(key);
    const root = bindingOf(rootOf(key));
    const isFixed =
      name !== undefined &&
      pathOf(key) !== undefined &&
      (isConstantName(name) || requiredModule(constantValue(root)) !== undefined);
    return this.out.nameId(isFixed ? `.${name}` : possibleTexts(key).join('|'));
  }

  /** The value of a path, found without counting as a use of it. */
  peek(node: Maybe<Node>): Operand {
    if (node?.type === 'Identifier') return this.read(node, Flag.Quiet);
    if (isAccess(node))
      return this.out.load(this.peek(node.object), propertyName(node) ?? ANY, startOf(node), Flag.Quiet);
    if (node?.type === 'ThisExpression') return this.selfOf(thisHost(node) as Body);
    if (!node || isPrimitive(node)) return NOTHING;
    return requiredModule(node) === undefined ? UNKNOWN : this.value(node);
  }

  baseOf(node: Access): Operand {
    if (node.computed) this.discard(node.property);
    if (node.object.type !== 'Super') return this.value(node.object);
    // An object's own method finds through `this` all that it finds through `super`.
    if (this.body.host.node.type === 'ObjectMethod') return this.selfOf(this.body);
    const isStatic = (this.body.host.node as t.ClassMethod).static;
    return isStatic ? this.parentClass : this.out.load(this.parentClass, 'prototype', startOf(node), Flag.Quiet);
  }

  access(base: Operand, node: Access, flags: Flag): Operand {
    const key = keyOfAccess(node);
    const at = startOf(node);
    const known = base && key === ANY ? fewKeys(node) : undefined;
    const compared = key === 'constructor' ? comparedGlobal(node) : undefined;
    if (!known) return this.out.load(base, key, at, flags, compared ? this.out.nameId(compared) : 0);
    const { keys, caller } = known;
    const results = keys.map((each) => this.out.load(base, each, at, flags | Flag.Indirect));
    if (caller && !caller.owner.parent && this.source.sharesGlobals) {
      const other = this.out.variable();
      this.out.emit(Op.Load, base, other, ANY, at, flags, this.out.nameId(caller.name));
      results.push(other);
    }
    return this.out.union(results, at);
  }

  /** Stores a value, and notes a function that thereby becomes a method. */
  store(base: Operand, name: string, node: Maybe<Node>, variable: Operand, at: number, flags: Flag, hint = 0): void {
    if (!base) return void this.out.escape(variable, at);
    const fn = functionBehind(node);
    const fact = fn && this.out.functionAt(bodyOf(fn).index);
    const stored = flags & Flag.Getter ? (fact?.result ?? UNKNOWN) : flags & Flag.Setter ? NOTHING : variable;
    const kind = fn ? Flag.None : variable === PRIMITIVE && isPrimitive(node) ? Flag.Constant : Flag.Borrowed;
    this.out.emit(
      Op.Store,
      base,
      stored === PRIMITIVE ? NOTHING : stored,
      name,
      at,
      flags | kind,
      hint || this.textOfConstant(name, node),
    );
    if (fact && isIteratorKey(node)) this.iterate([base, fact.self], fact.result, at);
    // A setter gets whatever is stored under its name.
    if (flags & Flag.Setter && fact)
      this.out.move(this.out.load(fact.self, name, at, Flag.Quiet), fact.parameters[0] ?? NOTHING, at);
    else if (flags & (Flag.Getter | Flag.Setter) && !fact) this.out.escape(variable, at);
    const isMethod = fn && !fact?.isConstructor && !(name === ANY && isUsedAsClass(fn));
    if (isMethod && (bodyOf(fn).thisUses.length > 0 || bodyOf(fn).usesMeta || flags & Flag.Setter))
      this.out.emit(
        Op.Adopt,
        base,
        NOTHING,
        name,
        at,
        isForPrototype(fn) ? Flag.Indirect : Flag.None,
        bodyOf(fn).index,
      );
  }

  /** The language calls an iterator itself, so what that gives counts among the elements of the objects that have it. */
  private iterate(holders: Operand[], iterator: Operand, at: number): void {
    const { out } = this;
    const next = out.load(iterator, 'next', at, Flag.Quiet | Flag.Called);
    const step = out.call({ callee: next, name: 'next', receiver: iterator, args: [], flags: Flag.Quiet }, at);
    for (const holder of holders)
      out.emit(Op.Store, holder, out.load(step, 'value', at, Flag.Quiet), INDEX, at, Flag.Quiet);
    out.escape(iterator, at);
  }

  assign(target: Node, variable: Operand, value?: Node, flags = Flag.None): void {
    const at = startOf(target);
    switch (target.type) {
      case 'Identifier': {
        const binding = bindingOf(target);
        if (!binding) return;
        if (binding.owner !== this.body) this.out.functionAt(this.body.index).hasEffects = true;
        if (binding.kind === 'free' && binding.name !== 'exports')
          this.out.emit(Op.Store, GLOBAL, variable, binding.name, at, Flag.Free);
        else if (!binding.standsFor)
          this.out.move(
            variable,
            this.variableWrittenBy(target, binding),
            at,
            isReassignment(binding, target, value) ? Flag.Indirect : Flag.None,
          );
        return;
      }
      case 'MemberExpression': {
        const name = keyOfAccess(target);
        if (name === 'exports' && isFree(target.object, 'module') && isUnconditional(target))
          this.out.replacesExports = true;
        if (isNamed(target.object, 'arguments')) this.out.escape(variable, at);
        const hint = name === ANY ? this.hintOf(target.property) : 0;
        const unchecked = isUnchecked(target.object) ? Flag.Unchecked : Flag.None;
        const truthy = isTruthyPrimitive(constantValue(bindingOf(target.object))) ? Flag.Truthy : Flag.None;
        return this.store(this.baseOf(target), name, value, variable, at, flags | unchecked | truthy, hint);
      }
      case 'AssignmentPattern':
        return this.assign(target.left, this.out.union([variable, this.value(target.right)], at));
      case 'ArrayPattern':
        for (const element of target.elements)
          if (element) this.assign(element, this.out.load(variable, ANY, at, Flag.Indirect));
        return;
      case 'ObjectPattern':
        for (const property of target.properties) {
          if (property.type === 'ObjectProperty' && property.computed) this.discard(property.key);
          if (property.type === 'RestElement') this.assign(property.argument, this.copyOf(variable, at));
          else
            this.assign(
              property.value,
              this.out.load(variable, keyName(property.key, property.computed) ?? ANY, at, Flag.Indirect),
            );
        }
        return;
      case 'RestElement': {
        const isList = parentOf(target).type === 'ArrayPattern';
        const list = isList ? this.out.make(Op.Object, '', at, Flag.Array) : variable;
        if (isList) this.out.emit(Op.Store, list, variable, INDEX, at, Flag.Quiet);
        return this.assign(target.argument, list);
      }

      case 'VariableDeclaration':
        for (const { id } of target.declarations) this.assign(id, variable);
        return;
      // `constructor(private kind)` also sets `this.kind`.
      case 'TSParameterProperty': {
        const { parameter } = target;
        const id = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
        this.assign(parameter, variable);
        return this.store(this.selfOf(this.body), lastName(id) ?? ANY, undefined, this.peek(id), at, Flag.Indirect);
      }
      case 'TSAsExpression':
      case 'TSNonNullExpression':
      case 'TSSatisfiesExpression':
      case 'TSTypeAssertion':
      case 'TypeCastExpression':
        return this.assign(target.expression, variable, value, flags);
      default:
        this.escape(target);
        this.out.escape(variable, at);
    }
  }

  protected copyOf(source: Operand, at: number, copy = this.out.make(Op.Object, '', at)): Operand {
    if (source) this.out.emit(Op.Copy, copy, source, '', at, Flag.Own);
    return copy;
  }

  /** Runs `read` as the code of another body. */
  inside(body: Body, read: () => void): void {
    const outer = this.body;
    const fact = this.out.functionAt(body.index);
    this.body = body;
    this.out.owner = body.index;
    this.entered.add(body);
    fact.firstOperation = this.out.count;
    fact.coerced = coercedBy(body);
    read();
    fact.endOperation = this.out.count;
    describeFunction(fact, body, this.parentResults.get(body.node));
    this.body = outer;
    this.out.owner = outer.index;
  }
}

/** The function stands under `[Symbol.iterator]` or `[Symbol.asyncIterator]`. */
function isIteratorKey(fn: Maybe<Node>): boolean {
  const holder = fn && ('key' in fn ? fn : parentOf(fn));
  const target = assignmentOf(holder)?.left;
  const key = holder && 'key' in holder ? holder.key : isAccess(target) ? target.property : undefined;
  return isAccess(key) && isFree(key.object, 'Symbol') && /^(asyncI|i)terator$/.test(propertyName(key) ?? '');
}

/** `var made = registry[key] = function () {}`, where the variable is constructed or has its prototype used. */
function isUsedAsClass(fn: FunctionNode): boolean {
  let holder = parentOf(fn);
  while (assignmentOf(holder)) holder = parentOf(holder);
  const variableOf = holder.type === 'VariableDeclarator' ? holder.id : 'id' in fn ? fn.id : undefined;
  return bindingOf(variableOf)?.references.some(isConstructorUse) ?? false;
}

/** The function stands in a literal that only serves to fill a prototype, and so is never its `this`. */
function isForPrototype(fn: Node): boolean {
  const literal = parentOf(fn.type === 'ObjectMethod' ? fn : parentOf(fn));
  if (literal.type !== 'ObjectExpression') return false;
  const call = parentOf(literal);
  const holder = call.type === 'CallExpression' ? parentOf(call) : call;
  const targets = [call.type === 'CallExpression' ? call.arguments[0] : undefined, assignmentOf(holder)?.left];
  return targets.some((target) => propertyName(target) === 'prototype');
}

/** A parameter takes another's value, or a variable takes one that is worked out from its own. */
function isReassignment(binding: Binding, target: Node, value: Node | undefined): boolean {
  if (
    !value ||
    parentOf(target).type !== 'AssignmentExpression' ||
    value.type === 'LogicalExpression' ||
    isFunction(value)
  )
    return false;
  return (
    (binding.kind === 'param' && bindingOf(value)?.kind === 'param') ||
    binding.references.some((use) => contains(value, use))
  );
}

function isUnconditional(target: Node): boolean {
  let node = parentOf(target);
  while (/^(AssignmentExpression|ExpressionStatement|VariableDeclarat)/.test(node.type)) node = parentOf(node);
  return node.type === 'Program';
}

/** `Array`, for the `x.constructor` in `x.constructor === Array`. */
function comparedGlobal(node: Node): string | undefined {
  const test = parentOf(node);
  const other =
    test.type === 'BinaryExpression' && /^[=!]=/.test(test.operator)
      ? test.left === node
        ? test.right
        : test.left
      : undefined;
  return other?.type === 'Identifier' && isFree(other, other.name) ? other.name : undefined;
}
