import type * as t from '@babel/types';
import { type Block, type FunctionNode, type Node, decoratorsOf, isFunction, isNamed, startOf } from './ast';
import type { Annotated, Binding, Body, Name } from './bindings';
import { forEachChild } from './walk';

/** What one walk over a tree finds. The walk also leaves parents, bindings and bodies on the nodes. */
export interface Scopes {
  bodies: Body[];
  bindings: Binding[];
  free: Map<string, Binding>;
  /** Every mention of a variable other than a declaration, in source order. */
  references: Name[];
  blocks: Block[];
  /** String and template literals that span lines. */
  multilineLiterals: Node[];
  /** A variable is named `Object`, so new code cannot count on the language's. */
  hidesObject: boolean;
}

interface Scope {
  node: Node;
  parent: Scope | undefined;
  body: Body;
  names: Map<string, Binding> | undefined;
}

const hasUseStrict = (node: Node): boolean =>
  'directives' in node && node.directives.some((directive) => directive.value.value === 'use strict');

const TYPE_ONLY = /^(TS(Interface|TypeAlias|Declare|Index)|Declare|TypeAlias|Interface|OpaqueType)/;

class ScopeWalk {
  readonly result: Scopes = {
    bodies: [],
    bindings: [],
    free: new Map(),
    references: [],
    blocks: [],
    multilineLiterals: [],
    hidesObject: false,
  };
  private readonly referenceScopes: Scope[] = [];
  private readonly written = new Set<Node>();
  private readonly top: Scope;
  private scope: Scope;
  private inClass = 0;

  constructor(program: t.Program) {
    const body = this.newBody(program, undefined, program.sourceType === 'module' || hasUseStrict(program));
    this.top = this.scope = { node: program, parent: undefined, body, names: undefined };
    this.result.blocks.push(program);
    for (const statement of program.body) this.visit(statement, program);
    this.resolve();
  }

  private newBody(node: Node, parent: Body | undefined, strict: boolean): Body {
    const body: Body = {
      index: this.result.bodies.length,
      node,
      parent,
      host: parent?.host as Body,
      strict,
      thisUses: [],
      argumentsUses: [],
      usesMeta: false,
      dynamic: false,
      pinned: undefined,
      returns: [],
    };
    if (node.type !== 'ArrowFunctionExpression') body.host = body;
    this.result.bodies.push(body);
    return ((node as Annotated).code = body);
  }

  private enter(node: Node, body = this.scope.body): void {
    this.scope = { node, parent: this.scope, body, names: undefined };
  }

  private leave(): void {
    this.scope = this.scope.parent as Scope;
  }

  private newBinding(name: string, kind: Binding['kind'], scope: Scope): Binding {
    const { bindings } = this.result;
    const binding: Binding = {
      id: bindings.length,
      name,
      kind,
      scope: scope.node,
      owner: scope.body,
      declarations: [],
      references: [],
      writes: [],
      values: undefined,
      standsFor: undefined,
    };
    bindings.push(binding);
    return binding;
  }

  private declare(id: t.Identifier, kind: Binding['kind'], parent: Node): void {
    let scope = this.scope;
    // In sloppy code a function in a block is also a variable of the function around it.
    const isHoisted = kind === 'var' || (kind === 'function' && !scope.body.strict);
    while (isHoisted && scope.node !== scope.body.node) scope = scope.parent as Scope;
    let binding = (scope.names ??= new Map()).get(id.name);
    if (!binding) scope.names.set(id.name, (binding = this.newBinding(id.name, kind, scope)));
    binding.declarations.push(id);
    if (id.name === 'Object') this.result.hidesObject = true;
    (id as Annotated).parent = parent;
    (id as Annotated).binding = binding;
    id.loc = null;
  }

  /** Declares the names in a pattern, or without a kind marks them as assigned. */
  private target(node: Node, parent: Node, kind?: Binding['kind']): void {
    if (node.type === 'Decorator') return;
    (node as Annotated).parent = parent;
    switch (node.type) {
      case 'Identifier':
        if (kind) return this.declare(node, kind, parent);
        this.written.add(node);
        return this.visit(node, parent);
      case 'AssignmentPattern':
        this.target(node.left, node, kind);
        return this.visit(node.right, node);
      case 'ObjectProperty':
        if (node.computed) this.visit(node.key, node);
        return this.target(node.value, node, kind);
      case 'ObjectPattern':
      case 'ArrayPattern':
      case 'RestElement':
      case 'TSParameterProperty':
        return forEachChild(node, (child) => this.target(child, node, kind));
      default:
        this.visit(node, parent);
    }
  }

  private visitFunction(node: FunctionNode): void {
    if (node.type === 'FunctionDeclaration' && node.id) this.declare(node.id, 'function', node);
    if ('key' in node && node.computed) this.visit(node.key, node);
    const outer = this.scope;
    const body = this.newBody(node, outer.body, outer.body.strict || this.inClass > 0 || hasUseStrict(node.body));
    if (node.type === 'FunctionExpression' && node.id) {
      this.enter(node.id, body);
      this.declare(node.id, 'own-name', node);
    }
    this.enter(node, body);
    for (const parameter of node.params) this.target(parameter, node, 'param');
    if (node.body.type === 'BlockStatement') this.visitStatements(node.body, node);
    else this.visit(node.body, node);
    this.scope = outer;
  }

  private visitStatements(block: t.BlockStatement, parent: Node): void {
    (block as Annotated).parent = parent;
    this.result.blocks.push(block);
    block.loc = null;
    for (const statement of block.body) this.visit(statement, block);
  }

  private visitClass(node: t.Class): void {
    if (node.type === 'ClassDeclaration' && node.id) this.declare(node.id, 'class', node);
    for (const decorator of node.decorators ?? []) this.visit(decorator, node);
    this.enter(node);
    if (node.type === 'ClassExpression' && node.id) this.declare(node.id, 'own-name', node);
    this.inClass++;
    if (node.superClass) this.visit(node.superClass, node);
    for (const member of node.body.body) for (const decorator of decoratorsOf(member)) this.visit(decorator, node);
    this.visit(node.body, node);
    this.inClass--;
    this.leave();
  }

  private visitInitialiser(node: Node, code: readonly Node[]): void {
    this.enter(node, this.newBody(node, this.scope.body, true));
    for (const part of code) this.visit(part, node);
    this.leave();
  }

  private markDynamic(): void {
    for (let body: Body | undefined = this.scope.body; body; body = body.parent) body.dynamic = true;
  }

  private reference(node: Name): void {
    this.result.references.push(node);
    this.referenceScopes.push(this.scope);
  }

  private readonly visit = (node: Node, parent: Node): void => {
    (node as Annotated).parent = parent;
    this.dispatch(node, parent);
    // Offsets say all that is needed, and line positions are more than half of a tree's memory.
    node.loc = null;
  };

  private dispatch(node: Node, parent: Node): void {
    const { visit } = this;
    switch (node.type) {
      case 'Identifier':
        if (node.name === 'arguments') this.scope.body.host.argumentsUses.push(node);
        return this.reference(node);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        visit(node.object, node);
        if (node.computed) visit(node.property, node);
        else node.property.loc = null;
        return;
      case 'ThisExpression':
        ((node as Annotated).host = this.scope.body.host).thisUses.push(node);
        return;
      case 'NumericLiteral':
        return;
      case 'CallExpression':
        if (isNamed(node.callee, 'eval')) this.markDynamic();
        break;
      case 'AssignmentExpression':
        this.target(node.left, node);
        return visit(node.right, node);
      case 'UpdateExpression':
        return this.target(node.argument, node);
      case 'VariableDeclarator': {
        const { kind } = parent as t.VariableDeclaration;
        this.target(node.id, node, kind === 'var' || kind === 'let' ? kind : 'const');
        if (node.init) visit(node.init, node);
        return;
      }
      case 'BlockStatement':
        this.enter(node);
        this.visitStatements(node, parent);
        return this.leave();
      case 'ReturnStatement':
        this.scope.body.returns.push(node);
        break;
      case 'ObjectProperty':
        if (node.computed) visit(node.key, node);
        else node.key.loc = null;
        return visit(node.value, node);
      case 'StringLiteral':
      case 'TemplateElement':
        if (node.loc?.start.line !== node.loc?.end.line) this.result.multilineLiterals.push(node);
        return;
      case 'ExpressionStatement':
      case 'BinaryExpression':
      case 'VariableDeclaration':
      case 'IfStatement':
        break;
      default:
        if (this.dispatchRare(node, parent)) return;
    }
    forEachChild(node, visit);
  }

  private dispatchRare(node: Node, parent: Node): boolean {
    const { visit } = this;
    if (isFunction(node)) {
      this.visitFunction(node);
      return true;
    }
    switch (node.type) {
      case 'ForStatement':
      case 'SwitchStatement':
        this.enter(node);
        forEachChild(node, visit);
        this.leave();
        return true;
      case 'ForInStatement':
      case 'ForOfStatement':
        this.enter(node);
        this.target(node.left, node);
        visit(node.right, node);
        visit(node.body, node);
        this.leave();
        return true;
      case 'CatchClause':
        this.enter(node);
        if (node.param) this.target(node.param, node, 'let');
        visit(node.body, node);
        this.leave();
        return true;
      case 'ClassDeclaration':
      case 'ClassExpression':
        this.visitClass(node);
        return true;
      case 'ClassProperty':
      case 'ClassPrivateProperty':
      case 'ClassAccessorProperty':
        if ('computed' in node && node.computed) visit(node.key, node);
        this.visitInitialiser(node, node.value ? [node.value] : []);
        return true;
      case 'StaticBlock':
        this.visitInitialiser(node, node.body);
        return true;
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        this.declare(node.local, 'import', node);
        return true;
      case 'TSImportEqualsDeclaration':
        this.declare(node.id, 'import', node);
        return true;
      case 'ExportSpecifier':
        if (!(parent as t.ExportNamedDeclaration).source) visit(node.local, node);
        return true;
      case 'LabeledStatement':
        visit(node.body, node);
        return true;
      case 'Super':
      case 'MetaProperty':
        this.scope.body.host.usesMeta = true;
        return true;
      case 'WithStatement':
        this.markDynamic();
        return false;
      case 'JSXIdentifier': {
        const isObject = parent.type === 'JSXMemberExpression' && parent.object === node;
        if (node.name === 'this') this.scope.body.host.thisUses.push(node);
        else if (isObject || (parent.type.endsWith('Element') && /^[^a-z]/.test(node.name))) this.reference(node);
        return true;
      }
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'PrivateName':
      case 'ExportNamespaceSpecifier':
        return true;
      default:
        return TYPE_ONLY.test(node.type);
    }
  }

  private resolve(): void {
    const { references, free } = this.result;
    let isSorted = true;
    let previous = 0;
    references.forEach((node, index) => {
      let binding: Binding | undefined;
      for (let scope = this.referenceScopes[index]; scope && !binding; scope = scope.parent) {
        binding = scope.names?.get(node.name);
        // A default value sees the parameters, and not what the body declares.
        if (binding && binding.kind !== 'param' && isFunction(scope.node) && startOf(node) < startOf(scope.node.body))
          binding = undefined;
      }
      binding ??= free.get(node.name);
      if (!binding) free.set(node.name, (binding = this.newBinding(node.name, 'free', this.top)));
      binding.references.push(node);
      if (this.written.has(node)) binding.writes.push(node);
      (node as Annotated).binding = binding;
      isSorted &&= previous <= startOf(node);
      previous = startOf(node);
    });
    if (!isSorted) references.sort((a, b) => startOf(a) - startOf(b));
  }
}

export function analyseScopes(file: t.File): Scopes {
  (file.program as Annotated).parent = file;
  return new ScopeWalk(file.program).result;
}
