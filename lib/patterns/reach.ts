import {
  type Node,
  assignmentOf,
  isAccess,
  isCall,
  isCallee,
  isCapitalised,
  isFunction,
  lastName,
  objectOf,
  parentOf,
  propertyName,
  startOf,
  statementOf,
} from '../source/ast';
import { type Binding, bindingOf, constantValue, enclosingBody, valuesOf } from '../source/bindings';
import { append, remember } from '../source/collections';
import { invocationOf, isWritten, pathOf, storedName } from '../source/expressions';
import type { Source } from '../source/parse';
import { forEachChild } from '../source/walk';

/** What may be touched while some code runs, going by this file alone. */
export interface Reach {
  paths: Set<string>;
  writtenPaths: Set<string>;
  /** Paths that are handed to a function, or written to under a computed key. */
  passedPaths: Set<string>;
  /** Property names that are read or written, and those that are called. */
  touched: Set<string>;
  called: Set<string>;
  hasCalls: boolean;
  hasCatch: boolean;
}

interface Step extends Reach {
  bindings: Set<Binding>;
  /** The properties that are put in a variable, from where they may be called. */
  taken: Set<string>;
  /** The objects whose functions may be called by code that is not here. */
  exposed: Set<string>;
}

const emptyStep = (): Step => ({
  paths: new Set(),
  writtenPaths: new Set(),
  passedPaths: new Set(),
  touched: new Set(),
  called: new Set(),
  hasCalls: false,
  hasCatch: false,
  bindings: new Set(),
  taken: new Set(),
  exposed: new Set(),
});

const NOTHING: Reach = emptyStep();

const DEFERS =
  /^(setTimeout|setInterval|setImmediate|nextTick|queueMicrotask|requestAnimationFrame|then|addEventListener)$/;

/** Stands for the global handlers, which any call may set off. */
const HOOKS = 'on';

/** With more namesakes than this, a method is only followed in classes that the code has mentioned. */
const FEW = 8;

/** The value is only put somewhere, or handed over to be called later. */
function isOnlyStored(node: Node): boolean {
  const parent = parentOf(node);
  switch (parent.type) {
    case 'ObjectProperty':
    case 'ArrayExpression':
    case 'ObjectExpression':
    case 'LogicalExpression':
    case 'ConditionalExpression':
      return isOnlyStored(parent);
    case 'CallExpression':
    case 'NewExpression': {
      const name = lastName(parent.callee) ?? '';
      const isDefining = /^(assign|create|definePropert(y|ies)|__define[GS]etter__|_*createClass|method)$/.test(name);
      const isExtending = name === 'extend' || name === 'Class';
      return parent.callee !== node && (isDefining || DEFERS.test(name) || (isExtending && !isFunction(node)));
    }
    case 'ReturnStatement':
      return invocationOf(parentOf(enclosingBody(parent).node)) !== undefined;
    default:
      return !isAccess(parent) && parent.type !== 'TaggedTemplateExpression' && !parent.type.startsWith('JSX');
  }
}

interface StoredFunction {
  fn: Node;
  owner: string | undefined;
  /** It cannot be called by code above this position. */
  from: number;
}

export class Reaches {
  private readonly steps = new Map<Node, Step>();
  private isIndexed = false;
  private readonly methods = new Map<string, StoredFunction[]>();
  private readonly accessors = new Map<string, StoredFunction[]>();
  private readonly handlers = new Map<string, StoredFunction[]>();
  private budget: number;

  constructor(private readonly source: Source) {
    this.budget = 2_000_000 + 5 * source.text.length;
  }

  /** In a file where everything calls everything, following each statement would take quadratic time. Then no answer is whole. */
  get isSpent(): boolean {
    return this.budget < 0;
  }

  /** What `nodes` reach as they run. With `runsAll`, the functions that they only store are taken to run too. */
  of(nodes: readonly Node[], runsAll = false): Reach {
    const first = nodes[0];
    if (!first) return NOTHING;
    const total = emptyStep();
    const position = startOf(first);
    const seen = new Set<Node>();
    const queue: Step[] = nodes.map((node) => this.scan(node, runsAll));
    const follow = (node: Node): void => {
      if (seen.has(node) || this.isSpent) return;
      seen.add(node);
      queue.push(remember(this.steps, node, () => this.scan(node, true)));
    };
    const call = ({ fn, from }: StoredFunction): void => {
      if (from <= position) follow(fn);
    };
    const common = new Set<string>();
    /** The methods with common names, by the class that has not been mentioned yet. */
    const waiting = new Map<string, StoredFunction[]>();
    const meet = (name: string, namesakes: readonly StoredFunction[] | undefined): void => {
      if (!namesakes || namesakes.length <= FEW) return namesakes?.forEach(call);
      if (common.has(name)) return;
      common.add(name);
      this.budget -= namesakes.length;
      for (const entry of [...(this.methods.get(name) ?? []), ...(this.accessors.get(name) ?? [])]) {
        if (!entry.owner || total.paths.has(entry.owner)) call(entry);
        else append(waiting, entry.owner, entry);
      }
    };
    this.indexAll();
    for (let step = queue.pop(); step; step = queue.pop()) {
      for (const binding of step.bindings) {
        for (const value of valuesOf(binding)) {
          if (value && (value.type === 'FunctionDeclaration' || startOf(value) < position)) follow(value);
        }
      }
      if (step.hasCalls) for (const path of [...step.exposed, HOOKS]) this.handlers.get(path)?.forEach(call);
      if (waiting.size > 0) for (const path of step.paths) if (!total.paths.has(path)) waiting.get(path)?.forEach(call);
      merge(total, step);
      for (const name of step.called) meet(name, this.methods.get(name));
      for (const name of step.touched)
        if (!step.called.has(name)) meet(name, (step.taken.has(name) ? this.methods : this.accessors).get(name));
      this.budget -= step.paths.size + step.touched.size + step.called.size;
    }
    return total;
  }

  private indexAll(): void {
    if (this.isIndexed) return;
    this.isIndexed = true;
    for (const { node } of this.source.bodies) if (isFunction(node)) this.index(node);
  }

  private index(fn: Node): void {
    const parent = parentOf(fn);
    const holder = parent.type === 'ReturnStatement' ? parentOf(enclosingBody(parent).node) : fn;
    const accessor = accessorName(fn);
    const name = accessor ?? storedName(holder);
    if (name === undefined) return;
    const statement = statementOf(holder);
    const isHoisted = fn.type === 'FunctionDeclaration' || enclosingBody(statement).node.type === 'FunctionDeclaration';
    const entry = { fn, owner: prototypeOwnerOf(statement), from: isHoisted ? 0 : startOf(statement) };
    append(accessor === undefined ? this.methods : this.accessors, name, entry);
    const target = assignmentOf(parentOf(holder))?.left;
    const base = isAccess(target) && !entry.owner ? pathOf(target.object) : undefined;
    if (base)
      append(
        this.handlers,
        /^(window|self|global|globalThis|document)@/.test(base) && /^on/i.test(name) ? HOOKS : base,
        entry,
      );
  }

  private scan(root: Node, runsAll: boolean): Step {
    const step = emptyStep();
    const visit = (node: Node): void => {
      if (
        isFunction(node) &&
        !runsAll &&
        ((node.type !== 'FunctionExpression' && node.type !== 'ArrowFunctionExpression') || isOnlyStored(node))
      )
        return;
      if (node.type === 'ExportSpecifier') return;
      if (node.type === 'CatchClause') step.hasCatch = true;
      else if (isCall(node) || node.type === 'NewExpression') step.hasCalls = true;
      else if (node.type === 'StringLiteral') step.touched.add(node.value);
      else if (isAccess(node) || bindingOf(node)) note(step, node, runsAll);
      forEachChild(node, visit);
    };
    visit(root);
    return step;
  }
}

const isMadeElsewhere = (binding: Binding | undefined): boolean =>
  /^(New|Call)Expression$/.test(constantValue(binding)?.type ?? '');

function note(step: Step, node: Node, runsAll: boolean): void {
  const parent = parentOf(node);
  const binding = bindingOf(node);
  if (binding?.declarations.some((id) => id === node)) return;
  const isWrite = isWritten(node);
  const isMade = parent.type === 'NewExpression' && parent.callee === node;
  const name = propertyName(node);
  if (name !== undefined) {
    const isApplied = isCallee(parent) && /^(call|apply)$/.test(propertyName(parent) ?? '');
    (isCallee(node) || isMade || isApplied ? step.called : step.touched).add(name);
  }
  if (name !== undefined && parent.type === 'VariableDeclarator' && bindingOf(parent.id)?.references.some(isCallee))
    step.taken.add(name);
  // `Name.prototype.key = …` mentions the constructor without running it.
  const isHolder =
    isAccess(parent) && parent.object === node && (isWritten(parent) || propertyName(parent) === 'prototype');
  if (binding && !isWrite && !isHolder && (runsAll || !isOnlyStored(node))) step.bindings.add(binding);
  const path = pathOf(node);
  if (!path) return;
  step.paths.add(path);
  if (isWrite) step.writtenPaths.add(path);
  const isArgument = isCall(parent) && parent.callee !== node;
  const isOpened =
    isAccess(parent) && parent.object === node && propertyName(parent) === undefined && isWritten(parent);
  if (isArgument || isOpened) step.passedPaths.add(path);
  // A constructor is handed over to be linked or registered, and not to have its statics run.
  const isReceiver = isAccess(parent) && parent.object === node && isCallee(parent);
  const isHanded = isArgument || parent.type === 'NewExpression' || parent.type === 'ObjectProperty' || isReceiver;
  if (isHanded && !isCapitalised(lastName(node)) && (!isReceiver || isMadeElsewhere(binding))) step.exposed.add(path);
}

function addAll(to: Set<string>, from: ReadonlySet<string>): void {
  if (from.size > 0) for (const entry of from) to.add(entry);
}

function merge(total: Step, step: Step): void {
  addAll(total.paths, step.paths);
  addAll(total.writtenPaths, step.writtenPaths);
  addAll(total.passedPaths, step.passedPaths);
  addAll(total.touched, step.touched);
  addAll(total.called, step.called);
  total.hasCalls ||= step.hasCalls;
  total.hasCatch ||= step.hasCatch;
}

/** The key, for a function that runs when that key is read or written. */
function accessorName(fn: Node): string | undefined {
  if ('kind' in fn && (fn.kind === 'get' || fn.kind === 'set')) return storedName(fn);
  const isDescribed = /^[gs]et$/.test(storedName(fn) ?? '') && /^Object/.test(parentOf(fn).type);
  const descriptor = fn.type === 'ObjectMethod' ? parentOf(fn) : parentOf(parentOf(fn));
  const call = parentOf(isDescribed ? descriptor : fn);
  if (!isCall(call) || !/^(defineProperty|__define[GS]etter__)$/.test(lastName(call.callee) ?? '')) return undefined;
  const key = call.arguments.at(-2);
  return key?.type === 'StringLiteral' ? key.value : undefined;
}

/** The path of `Name`, for `Name.prototype.key = …` and `Name.prototype = …`. */
function prototypeOwnerOf(statement: Node): string | undefined {
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression')
    return undefined;
  const { left } = statement.expression;
  return pathOf(objectOf(left, 'prototype') ?? (isAccess(left) ? objectOf(left.object, 'prototype') : undefined));
}
