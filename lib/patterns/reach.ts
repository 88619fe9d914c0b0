import {
  type Node,
  assignmentOf,
  isAccess,
  isCall,
  isFunction,
  lastName,
  objectOf,
  parentOf,
  startOf,
  statementOf,
} from '../source/ast';
import { enclosingBody, thisHost, valuesOf } from '../source/bindings';
import { append, remember } from '../source/collections';
import { pathOf, rootOf, storedName } from '../source/expressions';
import type { Source } from '../source/parse';
import { type Touches, touchesOf } from './touches';

type Kind = 'paths' | 'writtenPaths' | 'passedPaths' | 'touched' | 'called';

/** Up to this many questions, asking each part is quicker than gathering them all. */
const FEW_QUESTIONS = 12;

/** What may be touched while some code runs, going by this file alone. Most are asked little, so each kind is gathered on demand. */
export class Reach {
  readonly hasCalls: boolean;
  readonly hasCatch: boolean;
  private questions = 0;
  private gathered: Map<Kind, Set<string>> | undefined;

  constructor(private readonly parts: readonly Touches[]) {
    this.hasCalls = parts.some(({ hasCalls }) => hasCalls);
    this.hasCatch = parts.some(({ hasCatch }) => hasCatch);
  }

  has(kind: Kind, entry: string): boolean {
    return ++this.questions > FEW_QUESTIONS
      ? this.all(kind).has(entry)
      : this.parts.some((part) => part[kind].has(entry));
  }

  all(kind: Kind): ReadonlySet<string> {
    const [only, more] = this.parts;
    if (only && !more) return only[kind];
    return remember((this.gathered ??= new Map<Kind, Set<string>>()), kind, () => {
      const found = new Set<string>();
      for (const part of this.parts) for (const entry of part[kind]) found.add(entry);
      return found;
    });
  }

  /** The keys of a map that are among its paths. This gathers nothing. */
  pathsAmong(wanted: ReadonlyMap<string, unknown>): Set<string> {
    const found = new Set<string>();
    for (const { paths } of this.parts) {
      for (const path of (paths.size < wanted.size ? paths : wanted).keys())
        if (paths.has(path) && wanted.has(path)) found.add(path);
    }
    return found;
  }
}

const NOTHING = new Reach([]);

/** Stands for the global handlers, which any call may set off. */
const HOOKS = 'on';

/** With more namesakes than this, a method is only followed in classes that the code has mentioned. */
const FEW = 8;

/** What taking in one function costs, where looking at one call costs 1. */
const READING_COST = 16;

/** Code that may be run, with what it touches and runs once that has been read. */
interface Routine {
  node: Node;
  reading: Reading | undefined;
  /** The last search that came to it. */
  search: number;
}

interface Callee {
  routine: Routine;
  /** The path of the constructor whose method it is. */
  owner: string | undefined;
  /** It cannot be called by code above this position. */
  from: number;
}

interface Reading {
  touches: Touches;
  callees: Callee[];
  /** The names that it uses and many functions have, and the constructors with methods that it mentions. */
  commonNames: string[];
  owners: string[];
}

export class Reaches {
  private readonly routines = new Map<Node, Routine>();
  private readonly methods = new Map<string, Callee[]>();
  private readonly accessors = new Map<string, Callee[]>();
  private readonly handlers = new Map<string, Callee[]>();
  private readonly owners = new Set<string>();
  private readonly byOwner = new Map<string, Map<string, Callee[]>>();
  private searches = 0;
  private budget: number;

  constructor(private readonly source: Source) {
    this.budget = 8_000_000 + 20 * source.text.length;
  }

  /** In a file where everything calls everything, following each statement would take quadratic time. Then no answer is whole. */
  get isSpent(): boolean {
    return this.budget < 0;
  }

  /** What `nodes` reach as they run. With `runsAll`, the functions that they only store are taken to run too. */
  of(nodes: readonly Node[], runsAll = false): Reach {
    const first = nodes[0];
    if (!first) return NOTHING;
    const search = ++this.searches;
    if (search === 1) for (const { node } of this.source.bodies) if (isFunction(node)) this.index(node);
    const position = startOf(first);
    const readings = nodes.map((node) => this.read(node, runsAll));
    const call = ({ routine, from }: Callee): void => {
      if (from > position || routine.search === search || this.isSpent) return;
      routine.search = search;
      readings.push((routine.reading ??= this.read(routine.node, true)));
    };
    const names = new Set<string>();
    const mentioned = new Set<string>();
    for (const { callees, commonNames, owners } of readings) {
      this.budget -= READING_COST + callees.length + commonNames.length + owners.length;
      for (const callee of callees) call(callee);
      for (const owner of owners) {
        if (mentioned.has(owner)) continue;
        mentioned.add(owner);
        this.budget -= names.size;
        for (const name of names) this.namesakes(name).get(owner)?.forEach(call);
      }
      for (const name of commonNames) {
        if (names.has(name)) continue;
        names.add(name);
        const byOwner = this.namesakes(name);
        this.budget -= mentioned.size + (byOwner.get('')?.length ?? 0);
        for (const owner of ['', ...mentioned]) byOwner.get(owner)?.forEach(call);
      }
    }
    return new Reach(readings.map(({ touches }) => touches));
  }

  /** The methods and accessors with a name, by the class that has them. Those of no class are under the empty path. */
  private namesakes(name: string): Map<string, Callee[]> {
    return remember(this.byOwner, name, () => {
      const found = new Map<string, Callee[]>();
      for (const callee of [...(this.methods.get(name) ?? []), ...(this.accessors.get(name) ?? [])])
        append(found, callee.owner ?? '', callee);
      return found;
    });
  }

  private routineOf(node: Node): Routine {
    return remember(this.routines, node, () => ({ node, reading: undefined, search: 0 }));
  }

  private read(node: Node, runsAll: boolean): Reading {
    const touches = touchesOf(node, runsAll);
    const { bindings, called, touched, taken, exposed, hasCalls, paths } = touches;
    const reading: Reading = { touches, callees: [], commonNames: [], owners: [] };
    const { callees } = reading;
    for (const binding of bindings) {
      for (const value of valuesOf(binding)) {
        const from = !value || value.type === 'FunctionDeclaration' ? 0 : startOf(value) + 1;
        if (value) callees.push({ routine: this.routineOf(value), owner: undefined, from });
      }
    }
    if (hasCalls)
      for (const path of [...exposed, HOOKS]) for (const callee of this.handlers.get(path) ?? []) callees.push(callee);
    const meet = (name: string, namesakes: readonly Callee[] = []): void => {
      if (namesakes.length > FEW) reading.commonNames.push(name);
      else callees.push(...namesakes);
    };
    for (const name of called) meet(name, this.methods.get(name));
    for (const name of touched)
      if (!called.has(name)) meet(name, (taken.has(name) ? this.methods : this.accessors).get(name));
    for (const path of paths) if (this.owners.has(path)) reading.owners.push(path);
    return reading;
  }

  private index(fn: Node): void {
    const parent = parentOf(fn);
    const holder = parent.type === 'ReturnStatement' ? parentOf(enclosingBody(parent).node) : fn;
    const accessor = accessorName(fn);
    const name = accessor ?? storedName(holder);
    if (name === undefined) return;
    const statement = statementOf(holder);
    const isHoisted = fn.type === 'FunctionDeclaration' || enclosingBody(statement).node.type === 'FunctionDeclaration';
    const entry = {
      routine: this.routineOf(fn),
      owner: prototypeOwnerOf(statement),
      from: isHoisted ? 0 : startOf(statement),
    };
    append(accessor === undefined ? this.methods : this.accessors, name, entry);
    if (entry.owner) this.owners.add(entry.owner);
    let stored: Node = holder;
    while (/^Object(Property|Expression)$/.test(parentOf(stored).type)) stored = parentOf(stored);
    const target = assignmentOf(parentOf(stored))?.left;
    const base = isAccess(target) && !entry.owner ? pathOf(target.object) : undefined;
    // `this.hooks.mount = …` and `this.hooks = { mount: … }` are within reach of whoever has the object.
    const isOwn = isAccess(target) && thisHost(rootOf(target)) !== undefined;
    if (base && isOwn && isAccess(target.object)) append(this.handlers, pathOf(rootOf(target)) ?? '', entry);
    if (stored !== holder && !isOwn) return;
    if (base)
      append(
        this.handlers,
        /^(window|self|global|globalThis|document)@/.test(base) && /^on/i.test(name) ? HOOKS : base,
        entry,
      );
  }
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
