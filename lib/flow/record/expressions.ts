import type * as t from '@babel/types';
import type { Cell } from '../../patterns/candidate';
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
  keyName,
  lastName,
  parametersOf,
  parentOf,
  startOf,
  stringValue,
} from '../../source/ast';
import { bindingOf, bodyOf, constantValue } from '../../source/bindings';
import { isLiteralData, isOnlyTested, isPrimitive } from '../../source/expressions';
import { isComponentScript } from '../../source/pages';
import { type Source, textOf } from '../../source/parse';
import { find, forEachChild } from '../../source/walk';
import { recordCall } from './calls';
import { recordClass, standIns } from './classes';
import { ANY, EXPORTS, Flag, GLOBAL, INDEX, Op, PRIMITIVE, THROWN } from './facts';
import { namespaceOf, recordModuleStatement, shareGlobals } from './modules';
import { Recorder } from './recorder';
import { fewKeys, isConstantName, keyOfAccess, soughtKeys } from './texts';

/** A long table of data holds nothing to follow. Whatever is stored in it later finds no object, and is lost. */
const LONG_TABLE = 240;

/** Reads a file's code into operations. Each method takes syntax and returns the cell that holds its value. */
export class FileRecorder extends Recorder {
  private readonly standIns: Map<Node, () => Cell>;
  /** Where the function being read puts what it returns. */
  private returned: Cell = 0;

  constructor(source: Source, models: readonly ClassModel[]) {
    super(source, models);
    this.standIns = standIns(this, models);
    const top = this.out.functionAt(0);
    top.isStrict = this.body.strict;
    if (source.format !== 'module') this.out.move(EXPORTS, top.self, 0);
    if (source.sharesGlobals) shareGlobals(this, top.self);
    for (const statement of source.program.body) this.value(statement);
    if (isComponentScript(source.path)) this.out.lose(EXPORTS, 0);
    for (const binding of source.bindings) {
      const [id] = binding.declarations;
      const isGiven = (): boolean =>
        binding.kind === 'param' || binding.kind === 'import' || isCall(constantValue(binding));
      if (id && isCapitalised(binding.name) && isGiven())
        this.out.emit(Op.Name, this.variable(binding), 0, binding.name, startOf(id), Flag.Quiet);
      // `eval` and `with` reach variables by names that are not in the code.
      if (id && binding.owner.dynamic) this.out.lose(this.variable(binding), startOf(id));
    }
    top.endOperation = this.out.count;
  }

  function(node: FunctionNode): Cell {
    const body = bodyOf(node);
    const fact = this.out.functionAt(body.index);
    const cell = this.out.make(Op.Function, '', startOf(node), Flag.None, body.index);
    const own = 'id' in node ? bindingOf(node.id) : undefined;
    if (own) this.out.move(cell, this.variable(own), startOf(node));
    this.inside(body, () => {
      for (const parameter of parametersOf(node)) {
        const binding = bindingOf(parameter);
        const holder = binding ? this.cellWrittenBy(parameter, binding) : this.out.cell();
        if (!binding) this.assign(parameter, parameter.type === 'RestElement' ? this.argumentsOf(body, 0) : holder);
        fact.parameters.push(holder);
      }
      const outer = this.returned;
      this.returned = node.async || node.generator ? this.deferredResult(node, fact.result) : fact.result;
      if (node.body.type === 'BlockStatement') for (const statement of node.body.body) this.value(statement);
      else this.return(node.body, startOf(node.body));
      this.returned = outer;
    });
    return cell;
  }

  /** An async function returns a promise of its values, and a generator a list. One that is both is not followed. */
  private deferredResult(node: FunctionNode, result: Cell): Cell {
    const { out } = this;
    const at = startOf(node);
    const returned = out.cell();
    if (node.async) out.move(node.generator ? out.lose(returned, at) : this.promiseOf(returned, at), result, at);
    else {
      const list = out.make(Op.Object, '', at, Flag.Array);
      out.emit(Op.Store, list, returned, INDEX, at, Flag.Quiet);
      out.move(list, result, at);
    }
    return returned;
  }

  private return(node: Maybe<Node>, at: number): void {
    const { owner, kind, writes, declarations } = bindingOf(node) ?? {};
    const fact = this.out.functionAt(this.body.index);
    const isParameter = kind === 'param' && owner === this.body && writes?.length === 0 && declarations?.length === 1;
    const index = isParameter ? parametersOf(owner.node as FunctionNode).indexOf(declarations[0] as t.Identifier) : -1;
    if (index >= 0 && this.returned === fact.result) fact.returnedParameters.push(index);
    else if (node?.type === 'ConditionalExpression') {
      this.value(node.test);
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
    if (source) this.out.emit(Op.Load, source, 0, ANY, startOf(right), Flag.Repeat);
    if (target)
      this.out.emit(Op.Store, target, 0, ANY, startOf(left), this.alwaysFlag(node), this.hintOf(left.property));
    this.out.emit(Op.Copy, target, source, '', startOf(left), Flag.Quiet);
    return true;
  }

  private member(node: Access): Cell {
    const { object } = node;
    // `[].slice` is `Array.prototype.slice`.
    const isArray = object.type === 'ArrayExpression' && object.elements.length === 0;
    const isBare = isArray || (object.type === 'ObjectExpression' && object.properties.length === 0);
    const base = isBare ? this.globalAt([isArray ? 'Array' : 'Object', 'prototype'], startOf(node)) : this.baseOf(node);
    return this.access(base, node, isOnlyTested(node) ? Flag.Tested : Flag.None);
  }

  private binary(node: t.BinaryExpression): Cell {
    const { out } = this;
    const { left, operator } = node;
    if (operator === 'in' && left.type === 'StringLiteral')
      out.load(this.peek(node.right), left.value, startOf(node), Flag.Tested);
    this.value(left);
    const right = this.value(node.right);
    if (operator === 'instanceof' && right) out.emit(Op.Test, right, 0, '', startOf(node));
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

  private object(node: t.ObjectExpression): Cell {
    const namespace = namespaceOf(this.source, node);
    const cell = this.out.make(namespace ? Op.Namespace : Op.Object, namespace ?? '', startOf(node));
    if (this.literals.has(node)) this.literals.set(node, cell);
    else if (this.isLongTable(node)) return cell;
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
    const cell = this.out.make(Op.Object, '', startOf(node), Flag.Array);
    if (node.elements.every(isInertElement) || this.isLongTable(node)) return cell;
    for (const element of node.elements) {
      const value = this.value(element);
      if (value && value !== PRIMITIVE) this.out.emit(Op.Store, cell, value, INDEX, startOf(node), Flag.Indirect);
    }
    return cell;
  }

  private loop(node: t.ForInStatement | t.ForOfStatement): void {
    const subject = this.value(node.right);
    if (node.type === 'ForOfStatement')
      this.assign(node.left, this.awaited(this.out.load(subject, ANY, startOf(node), Flag.Quiet), node));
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

  /** Besides a `catch` in the project, a promise or a dependency may get what is thrown. */
  private throw(node: t.ThrowStatement): void {
    const thrown = this.value(node.argument);
    this.out.emit(Op.Store, GLOBAL, thrown, THROWN, startOf(node), Flag.Quiet | Flag.Indirect);
    this.out.lose(thrown, startOf(node));
  }

  private visit: ((node: Node) => void) | undefined;

  value(node: Maybe<Node>): Cell {
    if (!node) return 0;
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
        if (node.operator === '=' && this.copyByKey(node)) return 0;
        const cell = this.value(node.right);
        if (node.operator === '=') this.assign(node.left, cell, node.right, this.alwaysFlag(node));
        else if (/^(\|\||&&|\?\?)=$/.test(node.operator))
          this.assign(node.left, out.union([cell, this.value(node.left)], 0), node.right);
        else this.update(node.left);
        return cell;
      }
      case 'BinaryExpression':
        return this.binary(node);
      case 'VariableDeclarator':
        if (node.init) this.assign(node.id, this.value(node.init), node.init);
        return 0;
      case 'ReturnStatement':
        this.return(node.argument, startOf(node));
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
        return this.awaited(this.value(node.argument), node);
      case 'YieldExpression': {
        const at = startOf(node);
        const value = this.value(node.argument);
        out.move(node.delegate ? out.load(value, ANY, at, Flag.Quiet) : value, this.returned, at, Flag.Returned);
        // What comes back is whatever the generator's user sends.
        return out.lose(out.cell(), at);
      }

      case 'JSXSpreadAttribute':
        return out.lose(this.value(node.argument), startOf(node));
      case 'JSXIdentifier':
        return out.lose(this.read(node, Flag.None), startOf(node));
      case 'JSXExpressionContainer':
      case 'Decorator':
        return out.lose(this.value(node.expression), startOf(node));
      case 'TaggedTemplateExpression':
        return out.lose(
          out.union(
            [node.tag, ...node.quasi.expressions].map((part) => this.value(part)),
            0,
          ),
          startOf(node),
        );
      case 'WithStatement':
        out.lose(this.value(node.object), startOf(node));
        return this.value(node.body);
      case 'ForInStatement':
      case 'ForOfStatement':
        this.loop(node);
        return 0;
      case 'ThrowStatement':
        out.functionAt(this.body.index).hasEffects = true;
        this.throw(node);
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
    forEachChild(node, (this.visit ??= (child) => void this.value(child)));
    return 0;
  }
}

/** Tables of numbers hold nothing to follow. A string could name a private member, and is read. */
const isInertElement = (node: Node | null): boolean =>
  node?.type === 'ArrayExpression'
    ? node.elements.length > 0 && node.elements.every(isInertElement)
    : node?.type !== 'StringLiteral' && isPrimitive(node);
