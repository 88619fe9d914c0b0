import type * as t from '@babel/types';
import type { Cell } from '../../patterns/candidate';
import type { ClassModel } from '../../patterns/model';
import {
  type Access,
  type FunctionNode,
  type Maybe,
  type Node,
  assignmentOf,
  isAccess,
  isFunction,
  keyName,
  lastName,
  objectOf,
  parentOf,
  propertyName,
  startOf,
} from '../../source/ast';
import { type Binding, type Body, bindingOf, bodyOf, constantValue, thisHost } from '../../source/bindings';
import { functionBehind, isOnlyTested, isPrimitive, requiredModule } from '../../source/expressions';
import type { Source } from '../../source/parse';
import { find, forEachChild } from '../../source/walk';
import { ANY, EVENT, EXPORTS, FIRST_VARIABLE, Flag, GLOBAL, MODULE, Op, PRIMITIVE } from './facts';
import { blankFunction, describeFunction } from './function-facts';
import { recordCall } from './calls';
import { recordClass, standIns } from './classes';
import { recordModuleStatement, shareGlobals } from './modules';
import { fewKeys, keyOfAccess, possibleTexts, soughtKeys } from './texts';
import { FactWriter } from './writer';

/** Whatever is thrown may reach any `catch`, as an event reaches its listeners. */
const THROWN = `${EVENT}thrown`;

const GLOBAL_OBJECT = new Set(['window', 'self', 'global', 'globalThis']);

/** Reads a file's code into operations. Each method takes syntax and returns the cell that holds its value. */
export class Recorder {
  readonly out: FactWriter;
  /** The cell of each literal that a singleton or a factory starts from, and the function that is each class. */
  readonly literals = new Map<Node, Cell>();
  readonly constructors = new Map<Node, number>();
  /** Calls that reach a parent's constructor or method. */
  readonly superCalls = new Set<Node>();
  readonly underscoreStrings = new Set<string>();
  /** The parent of the class being read. */
  parentClass: Cell = 0;
  body: Body;
  private readonly standIns: Map<Node, () => Cell>;
  private readonly parentResults = new Map<Node | undefined, Node>();
  private readonly variables: Cell[] = [];

  constructor(
    readonly source: Source,
    models: readonly ClassModel[],
  ) {
    this.out = new FactWriter(FIRST_VARIABLE + source.bindings.length);
    this.body = bodyOf(source.program);
    for (const { node } of source.bodies)
      this.out.functions.push(blankFunction(node, this.out.cell(), this.out.cell()));
    for (const { form, init, closure, parentCall } of models) {
      if (closure?.literal) this.literals.set(closure.literal, 0);
      if (parentCall) this.parentResults.set(init, parentCall.node);
      if (init && (form === 'constructor' || form === 'library'))
        this.out.functionAt(bodyOf(init).index).isConstructor = true;
    }
    this.standIns = standIns(this, models);

    const top = this.out.functionAt(0);
    top.isStrict = this.body.strict;
    if (source.format !== 'module') this.out.move(EXPORTS, top.self, 0);
    if (source.sharesGlobals) shareGlobals(this, top.self);
    for (const statement of source.program.body) this.value(statement);
    top.endOperation = this.out.count;
  }

  selfOf(body: Body): Cell {
    return this.out.functionAt(body.host.index).self;
  }

  /** An alias of `this` shares its cell. */
  variable(binding: Binding): Cell {
    const known = this.variables[binding.id];
    if (known) return known;
    const host = thisHost(binding.declarations[0]);
    return (this.variables[binding.id] = host ? this.selfOf(host) : FIRST_VARIABLE + binding.id);
  }

  /** Whether the expression is a statement that its function cannot skip. */
  alwaysFlag(node: Node): Flag {
    const statement = parentOf(node);
    const owner = this.body.node;
    const isTop = statement.type === 'ExpressionStatement' && isFunction(owner) && parentOf(statement) === owner.body;
    const isExit = (exit: t.ReturnStatement): boolean =>
      startOf(exit) < startOf(node) && exit.argument?.type !== 'NewExpression';
    return isTop && !this.body.returns.some(isExit) ? Flag.Always : Flag.None;
  }

  private read(node: t.Identifier | t.JSXIdentifier, flags: Flag): Cell {
    const binding = bindingOf(node);
    if (!binding) return 0;
    if (binding.kind !== 'free') return this.variable(binding);
    if (node.name === 'undefined') return PRIMITIVE;
    if (node.name === 'module') return MODULE;
    if (node.name === 'arguments') return this.argumentsOf(this.body.host, startOf(node));
    if (node.name === 'exports')
      return binding.writes.length > 0 ? this.out.union([EXPORTS, this.variable(binding)], 0) : EXPORTS;
    return GLOBAL_OBJECT.has(node.name) ? GLOBAL : this.out.load(GLOBAL, node.name, startOf(node), flags | Flag.Free);
  }

  argumentsOf(body: Body, at: number): Cell {
    const fact = this.out.functionAt(body.index);
    fact.rest ||= this.out.cell();
    const list = this.out.make(Op.Object, '', at, Flag.Array);
    this.out.emit(Op.Store, list, fact.rest, ANY, at, Flag.Quiet);
    return list;
  }

  /** The value of a path, found without counting as a use of it. */
  peek(node: Maybe<Node>): Cell {
    if (node?.type === 'Identifier') return this.read(node, Flag.Quiet);
    if (isAccess(node))
      return this.out.load(this.peek(node.object), propertyName(node) ?? ANY, startOf(node), Flag.Quiet);
    if (node?.type === 'ThisExpression') return this.selfOf(thisHost(node) as Body);
    return requiredModule(node) === undefined ? 0 : this.value(node);
  }

  baseOf(node: Access): Cell {
    if (node.computed) this.value(node.property);
    if (node.object.type !== 'Super') return this.value(node.object);
    const isStatic = (this.body.host.node as t.ClassMethod).static;
    return isStatic ? this.parentClass : this.out.load(this.parentClass, 'prototype', startOf(node), Flag.Quiet);
  }

  access(base: Cell, node: Access, flags: Flag): Cell {
    const key = keyOfAccess(node);
    const at = startOf(node);
    const keys = base && key === ANY ? fewKeys(node) : undefined;
    if (!keys) return this.out.load(base, key, at, flags);
    return this.out.union(
      keys.map((each) => this.out.load(base, each, at, flags | Flag.Indirect)),
      at,
    );
  }

  /** Stores a value, and notes a function that thereby becomes a method. */
  store(base: Cell, name: string, node: Maybe<Node>, cell: Cell, at: number, flags: Flag, hint = 0): void {
    if (!base) return;
    const fn = functionBehind(node);
    const fact = fn && this.out.functionAt(bodyOf(fn).index);
    const stored = flags & Flag.Getter ? (fact?.result ?? 0) : flags & Flag.Setter ? 0 : cell;
    this.out.emit(Op.Store, base, stored === PRIMITIVE ? 0 : stored, name, at, flags, hint);
    if (fn && !fact?.isConstructor && bodyOf(fn).thisUses.length > 0)
      this.out.emit(Op.Adopt, base, 0, name, at, isForPrototype(fn) ? Flag.Indirect : Flag.None, bodyOf(fn).index);
    // MooTools builds a class from the enumerable members of the classes under these keys.
    if (name !== 'Implements' && name !== 'Extends') return;
    const classes = this.out.union([cell, this.out.load(cell, ANY, at, Flag.Quiet)], at);
    this.out.emit(Op.Enumerate, this.out.load(classes, 'prototype', at, Flag.Quiet), 0, '', at);
  }

  assign(target: Node, cell: Cell, value?: Node, flags = Flag.None): void {
    const at = startOf(target);
    switch (target.type) {
      case 'Identifier': {
        const binding = bindingOf(target);
        if (!binding) return;
        if (binding.owner !== this.body) this.out.functionAt(this.body.index).hasEffects = true;
        if (binding.kind === 'free' && binding.name !== 'exports')
          this.out.emit(Op.Store, GLOBAL, cell, binding.name, at, Flag.Free);
        else if (!binding.standsFor) this.out.move(cell, this.variable(binding), at);
        return;
      }
      case 'MemberExpression': {
        const name = keyOfAccess(target);
        const isHinted =
          name === ANY && (lastName(target.object) === 'prototype' || target.object.type === 'ThisExpression');
        const hint = isHinted ? this.out.nameId(possibleTexts(target.property).join('|')) : 0;
        const unchecked = isOnlyWrittenTo(bindingOf(target.object)) ? Flag.Unchecked : Flag.None;
        return this.store(this.baseOf(target), name, value, cell, at, flags | unchecked, hint);
      }
      case 'AssignmentPattern':
        return this.assign(target.left, this.out.union([cell, this.value(target.right)], at));
      case 'ArrayPattern':
        for (const element of target.elements)
          if (element) this.assign(element, this.out.load(cell, ANY, at, Flag.Indirect));
        return;
      case 'ObjectPattern':
        for (const property of target.properties) {
          if (property.type === 'RestElement') this.assign(property.argument, this.copyOf(cell, at));
          else
            this.assign(
              property.value,
              this.out.load(cell, keyName(property.key, property.computed) ?? ANY, at, Flag.Indirect),
            );
        }
        return;
      case 'RestElement':
        return this.assign(target.argument, cell);
      case 'VariableDeclaration':
        for (const { id } of target.declarations) this.assign(id, cell);
        return;
      default:
    }
  }

  private copyOf(source: Cell, at: number, copy = this.out.make(Op.Object, '', at)): Cell {
    if (source) this.out.emit(Op.Copy, copy, source, '', at, Flag.Own);
    return copy;
  }

  /** Runs `read` as the code of another body. */
  inside(body: Body, read: () => void): void {
    const outer = this.body;
    const fact = this.out.functionAt(body.index);
    this.body = body;
    this.out.owner = body.index;
    fact.firstOperation = this.out.count;
    describeFunction(fact, body, this.parentResults.get(body.node));
    read();
    fact.endOperation = this.out.count;
    this.body = outer;
    this.out.owner = outer.index;
  }

  function(node: FunctionNode): Cell {
    const body = bodyOf(node);
    const fact = this.out.functionAt(body.index);
    const cell = this.out.make(Op.Function, '', startOf(node), Flag.None, body.index);
    const own = 'id' in node ? bindingOf(node.id) : undefined;
    if (own) this.out.move(cell, this.variable(own), startOf(node));
    this.inside(body, () => {
      for (const parameter of node.params) {
        const binding = bindingOf(parameter);
        const holder = binding ? this.variable(binding) : this.out.cell();
        if (!binding) this.assign(parameter, parameter.type === 'RestElement' ? this.argumentsOf(body, 0) : holder);
        fact.parameters.push(holder);
      }
      if (node.body.type === 'BlockStatement') for (const statement of node.body.body) this.value(statement);
      else this.out.move(this.value(node.body), fact.result, startOf(node.body));
    });
    return cell;
  }

  private object(node: t.ObjectExpression): Cell {
    const cell = this.out.make(Op.Object, '', startOf(node));
    if (this.literals.has(node)) this.literals.set(node, cell);
    for (const property of node.properties) {
      const at = startOf(property);
      if (property.type === 'SpreadElement') {
        this.copyOf(this.value(property.argument), at, cell);
        continue;
      }
      if (property.computed) this.value(property.key);
      const value = property.type === 'ObjectProperty' ? property.value : property;
      const kind = property.type === 'ObjectMethod' ? property.kind : 'method';
      const flags = Flag.Indirect | (kind === 'get' ? Flag.Getter : kind === 'set' ? Flag.Setter : Flag.None);
      this.store(cell, keyName(property.key, property.computed) ?? ANY, value, this.value(value), at, flags);
    }
    return cell;
  }

  private array(node: t.ArrayExpression): Cell {
    if (node.elements.length > 0 && node.elements.every(isInertElement)) return 0;
    const cell = this.out.make(Op.Object, '', startOf(node), Flag.Array);
    for (const element of node.elements) {
      const value = this.value(element);
      if (value && value !== PRIMITIVE) this.out.emit(Op.Store, cell, value, ANY, startOf(node), Flag.Indirect);
    }
    return cell;
  }

  private loop(node: t.ForInStatement | t.ForOfStatement): void {
    const subject = this.value(node.right);
    if (node.type === 'ForOfStatement') this.assign(node.left, this.out.load(subject, ANY, startOf(node), Flag.Quiet));
    else if (subject) {
      const isOwnTest = (part: Node): boolean => /^_*(hasOwn\w*|hasProp|has|hop|own)$/i.test(lastName(part) ?? '');
      this.out.emit(
        Op.Enumerate,
        subject,
        0,
        soughtKeys(node)?.join('|') ?? '',
        startOf(node),
        find(node.body, isOwnTest) ? Flag.Own : Flag.None,
      );
    }
    this.value(node.body);
  }

  private unary(node: t.UnaryExpression | t.UpdateExpression): Cell {
    const { argument, operator } = node;
    if (operator === 'delete' && isAccess(argument)) this.assign(argument, 0, undefined, Flag.Delete);
    else if (node.type === 'UpdateExpression') this.update(argument);
    else this.value(argument);
    return PRIMITIVE;
  }

  /** `a.b += 1` reads and writes, and evaluates `a` once. */
  private update(target: Node): void {
    if (!isAccess(target)) return this.assign(target, 0);
    const base = this.baseOf(target);
    const name = keyOfAccess(target);
    this.out.load(base, name, startOf(target), Flag.Tested);
    this.store(base, name, undefined, 0, startOf(target), Flag.None);
  }

  private readonly visit = (node: Node): void => void this.value(node);

  value(node: Maybe<Node>): Cell {
    if (!node) return 0;
    const standIn = this.standIns.size > 0 ? this.standIns.get(node) : undefined;
    if (standIn) return standIn();
    const { out } = this;
    switch (node.type) {
      case 'Identifier':
      case 'JSXIdentifier':
        return this.read(node, Flag.None);
      case 'ThisExpression':
        return this.selfOf(this.body);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.access(this.baseOf(node), node, isOnlyTested(node) ? Flag.Tested : Flag.None);
      case 'StringLiteral':
        if (node.value.startsWith('_')) this.underscoreStrings.add(node.value);
        return PRIMITIVE;
      case 'NumericLiteral':
      case 'BooleanLiteral':
      case 'NullLiteral':
        return PRIMITIVE;
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'NewExpression':
        return recordCall(this, node);
      case 'ExpressionStatement':
      case 'TSAsExpression':
      case 'TSNonNullExpression':
      case 'TSSatisfiesExpression':
      case 'TSTypeAssertion':
      case 'TypeCastExpression':
        return this.value(node.expression);
      case 'AssignmentExpression': {
        const cell = this.value(node.right);
        if (node.operator === '=') this.assign(node.left, cell, node.right, this.alwaysFlag(node));
        else if (/^(\|\||&&|\?\?)=$/.test(node.operator))
          this.assign(node.left, out.union([cell, this.value(node.left)], 0), node.right);
        else this.update(node.left);
        return cell;
      }
      case 'BinaryExpression': {
        if (node.operator === 'in' && node.left.type === 'StringLiteral')
          out.load(this.peek(node.right), node.left.value, startOf(node), Flag.Tested);
        this.value(node.left);
        const right = this.value(node.right);
        if (node.operator === 'instanceof' && right) out.emit(Op.Test, right, 0, '', startOf(node));
        return PRIMITIVE;
      }
      case 'VariableDeclarator':
        if (node.init) this.assign(node.id, this.value(node.init), node.init);
        return 0;
      case 'ReturnStatement':
        out.move(this.value(node.argument), out.functionAt(this.body.index).result, startOf(node));
        return 0;
      case 'LogicalExpression': {
        const sides = [this.value(node.left), this.value(node.right)];
        return out.union(node.operator === '&&' ? sides.slice(1) : sides, startOf(node));
      }
      case 'ConditionalExpression':
        this.value(node.test);
        return out.union([this.value(node.consequent), this.value(node.alternate)], startOf(node));
      case 'SequenceExpression':
        return node.expressions.map((part) => this.value(part)).at(-1) ?? 0;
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
        return this.value(node.argument);
      case 'ForInStatement':
      case 'ForOfStatement':
        this.loop(node);
        return 0;
      case 'ThrowStatement':
        out.functionAt(this.body.index).hasEffects = true;
        out.emit(Op.Store, GLOBAL, this.value(node.argument), THROWN, startOf(node), Flag.Quiet | Flag.Indirect);
        return 0;
      case 'CatchClause':
        if (node.param) this.assign(node.param, out.load(GLOBAL, THROWN, startOf(node), Flag.Quiet));
        return this.value(node.body);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return recordClass(this, node);
      case 'ImportDeclaration':
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
      case 'ExportAllDeclaration':
      case 'TSImportEqualsDeclaration':
      case 'TSExportAssignment':
        recordModuleStatement(this, node);
        return 0;
      case 'FunctionExpression':
      case 'FunctionDeclaration':
      case 'ArrowFunctionExpression':
      case 'ObjectMethod':
      case 'ClassMethod':
      case 'ClassPrivateMethod':
        return this.function(node);
      case 'TSInterfaceDeclaration':
      case 'TSTypeAliasDeclaration':
      case 'TSDeclareFunction':
      case 'TypeAlias':
      case 'OpaqueType':
      case 'InterfaceDeclaration':
      case 'DeclareClass':
      case 'DeclareModule':
        return 0;
      default:
    }
    forEachChild(node, this.visit);
    return 0;
  }
}

/** A parameter that its function writes properties to without ever testing or replacing it. */
function isOnlyWrittenTo(binding: Binding | undefined): boolean {
  if (binding?.kind !== 'param' || binding.references.length > 6 || constantValue(binding)) return false;
  const isPlain = (use: Node): boolean =>
    objectOf(parentOf(use), propertyName(parentOf(use)) ?? '') === use || parentOf(use).type === 'ReturnStatement';
  return binding.references.every(isPlain);
}

/** Tables of numbers hold nothing to follow. A string could name a private member, and is read. */
const isInertElement = (node: Node | null): boolean =>
  node?.type === 'ArrayExpression'
    ? node.elements.length > 0 && node.elements.every(isInertElement)
    : node?.type !== 'StringLiteral' && isPrimitive(node);

/** The function stands in a literal that only serves to fill a prototype, and so is never its `this`. */
function isForPrototype(fn: Node): boolean {
  const literal = parentOf(fn.type === 'ObjectMethod' ? fn : parentOf(fn));
  if (literal.type !== 'ObjectExpression') return false;
  const call = parentOf(literal);
  const holder = call.type === 'CallExpression' ? parentOf(call) : call;
  const targets = [call.type === 'CallExpression' ? call.arguments[0] : undefined, assignmentOf(holder)?.left];
  return targets.some((target) => propertyName(target) === 'prototype');
}
