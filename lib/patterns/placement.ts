import type * as t from '@babel/types';
import {
  type Block,
  type Node,
  assignmentOf,
  contains,
  expressionOf,
  isAccess,
  isCall,
  lastName,
  isFunction,
  objectOf,
  parentOf,
  startOf,
} from '../source/ast';
import { bindingOf, bodyOf, constantValue } from '../source/bindings';
import { append, firstFrom, item, remember } from '../source/collections';
import { findEager, functionBehind, hasOwnEffect, pathOf, requiredModule, rootOf } from '../source/expressions';
import { isBuiltin } from '../source/node-modules';
import { leaksAsVariable } from '../source/strictness';
import { storedBy } from './declarations';
import { fillersOf, flattened } from './fillers';
import { definesHidden } from './members';
import {
  type ClassModel,
  type Definition,
  type Filler,
  type Member,
  type Placement,
  addCause,
  pathsOf,
  restoringOf,
} from './model';
import type { Reach, Reaches } from './reach';

const ITERATES = /^(forEach|each|map|filter|some|every|reduce|times)$/;

/** The paths by which code can get at the class or its prototype. */
const mentionsOf = (model: ClassModel): string[] => [...pathsOf(model), ...(model.prototypePaths ?? [])];

/** The parts of a defining statement that run where they stand, and are not taken into the class. */
function eagerParts({ members, chained, statement, mixins = [] }: Definition): Node[] {
  const values = [...mixins, ...members.filter(({ kind }) => kind === 'data').map(({ value }) => value)];
  return chained ? [...values, ...storedBy(statement).flatMap(({ targets }) => targets.slice(0, -1))] : values;
}

/** The places that a statement such as `module.exports = Name` writes to, if it does nothing else. */
function publishedTargets(statement: t.Statement): Node[] | undefined {
  if (statement.type === 'ExportDefaultDeclaration')
    return statement.declaration.type === 'Identifier' ? [] : undefined;
  if (statement.type !== 'ExpressionStatement' && statement.type !== 'IfStatement') return undefined;
  const targets: Node[] = [];
  const isMore = (node: Node): boolean => {
    const assignment = node.type === 'AssignmentExpression' ? assignmentOf(node) : undefined;
    if (assignment) targets.push(assignment.left);
    if (assignment) return !pathOf(assignment.left) || !isSettled(assignment.right);
    return hasOwnEffect(node) || /^(Return|Throw)Statement$|Declaration$/.test(node.type);
  };
  return findEager(statement, isMore) || targets.length === 0 ? undefined : targets;
}

/** `var kinds = { plain: require('./plain'), list: List }` makes no instance, though it has calls. */
const onlyImports = (statement: t.Statement): boolean =>
  statement.type === 'VariableDeclaration' &&
  !findEager(statement, (node) => hasOwnEffect(node) && requiredModule(node) === undefined);

/** It names only function declarations, so it is the same further down. */
function isSettled(value: Node): boolean {
  if (value.type === 'AssignmentExpression' || isFunction(value) || value.type.endsWith('Literal')) return true;
  if (value.type === 'ObjectExpression') {
    return value.properties.every((property) => property.type === 'ObjectProperty' && isSettled(property.value));
  }
  return constantValue(bindingOf(value))?.type === 'FunctionDeclaration';
}

/** Works out where each class of one block can stand, given that a class is neither hoisted nor built in steps. */
export class Placer {
  private readonly statements: t.Statement[];
  private readonly indices = new Map<Node, number>();
  private readonly reaches: Reach[];
  private readonly users = new Map<string, number[]>();
  private readonly byPath = new Map<string, ClassModel>();
  private readonly definitions = new Map<t.Statement, Definition>();
  private readonly declaring = new Set<t.Statement>();
  private readonly fillers = new Map<Node, Filler>();
  private readonly placed = new Set<ClassModel>();
  /** The statements that may leave the block, and skip the definitions below them. */
  private readonly exits: number[];
  /** The statements that make a call. */
  private readonly calls: number[];
  /** For each parent: from an index, how far up the statements are known to leave it alone. */
  private readonly stretches = new Map<string, Map<number, number>>();
  private storedUsers: Map<string, number> | undefined;

  constructor(
    private readonly block: Block,
    models: readonly ClassModel[],
    private readonly reach: Reaches,
    private readonly sharesGlobals: boolean,
  ) {
    const fillers = models.flatMap(fillersOf);
    this.statements = flattened(block, fillers);
    for (const filler of fillers) this.fillers.set(filler.block, filler);
    const mayReturn = block.type !== 'Program' || bodyOf(block).returns.length > 0;
    this.exits = mayReturn
      ? this.statements.flatMap((statement, index) =>
          parentOf(statement) === block && findEager(statement, ({ type }) => type === 'ReturnStatement')
            ? [index]
            : [],
        )
      : [];
    for (const model of models) {
      this.declaring.add(model.statement);
      for (const path of mentionsOf(model)) this.byPath.set(path, model);
      for (const definition of model.definitions) this.definitions.set(definition.statement, definition);
    }
    this.reaches = this.statements.map((statement, index) => {
      this.indices.set(statement, index);
      const around = this.fillers.get(parentOf(statement))?.statement;
      if (around && !this.indices.has(around)) this.indices.set(around, index);
      const definition = this.definitions.get(statement);
      const found = reach.of(definition ? eagerParts(definition) : [statement]);
      const parent = definition?.link?.parent ?? definition?.staticParent;
      for (const path of [...found.pathsAmong(this.byPath), pathOf(parent) ?? ''])
        if (this.byPath.has(path)) append(this.users, path, index);
      return found;
    });
    this.calls = this.reaches.flatMap(({ hasCalls }, index) => (hasCalls ? [index] : []));
  }

  private indexOf(statement: Node): number {
    return this.indices.get(statement) as number;
  }

  private usersOf(model: ClassModel): number[] {
    const own = this.indexOf(model.statement);
    const usersAt = (path: string): number[] => {
      const all = this.users.get(path) ?? [];
      // `if (space.Name) return` cannot mean the class before `space.Name = Name`.
      const named = model.secondNames.includes(path)
        ? all.find((at) => this.reaches[at]?.has('writtenPaths', path))
        : 0;
      return all.filter((index) => index >= (named ?? 0));
    };
    const indices = new Set(mentionsOf(model).flatMap(usersAt));
    return [...indices].filter((index) => index !== own).sort((a, b) => a - b);
  }

  place(model: ClassModel): void {
    if (this.placed.has(model)) return;
    this.placed.add(model);
    const users = this.usersOf(model);
    this.position(model, users);
    const anchors = [model.placement, model.placementInCycle].map((placement) => placement?.anchor ?? model.statement);
    this.checkMembers(model, users, Math.min(...anchors.map((anchor) => this.indexOf(anchor))));
  }

  /** The first index at which the parent is what it is at the link. */
  private parentReadyAt(model: ClassModel, lowest: number): number {
    // A link that only a parent call implies has no statement of its own.
    const definition = model.definitions.find(({ link }) => link) ?? model;
    const parent = definition.link?.parent;
    if (!parent) return 0;
    const path = `${pathOf(parent)}.prototype.`;
    const root = bindingOf(rootOf(parent));
    const known = remember(
      this.stretches,
      `${parent.type} ${pathOf(parent) ?? parent.start}`,
      () => new Map<number, number>(),
    );
    const link = this.indexOf(definition.statement);
    let ready = link;
    for (; ready > lowest; ready--) {
      ready = Math.max(lowest, known.get(ready) ?? ready);
      if (ready === lowest) break;
      const statement = item(this.statements, ready - 1);
      const reach = item(this.reaches, ready - 1);
      const other = this.definitions.get(statement);
      const isDeclared =
        root?.kind !== 'function' &&
        root?.kind !== 'import' &&
        root?.declarations.some((id) => contains(statement, id));
      const isReplaced = other?.replaces && pathsOf(other.model).includes(pathOf(parent) ?? '');
      const isRewritten = [...reach.all('writtenPaths')].some((written) => path.startsWith(`${written}.`));
      if (isDeclared || isReplaced || isRewritten || (reach.hasCalls && parent.type !== 'Identifier')) break;
    }
    known.set(link, ready);
    const sibling = this.byPath.get(pathOf(parent) ?? '');
    if (!sibling || sibling === model) return ready;
    this.place(sibling);
    // In `var Parent = …, Child = …` the two keep their order within the statement.
    const isBefore = sibling.statement === model.statement && startOf(sibling.value) < startOf(model.value);
    const own = this.indexOf(model.statement);
    if (isBefore && parent.type === 'Identifier' && root?.writes.length === 0 && ready === own + 1) ready = own;
    const after = [sibling.placement, sibling.placementInCycle].map((placement) => {
      const anchor = placement?.anchor ?? sibling.statement;
      return this.indexOf(anchor) + (anchor === sibling.statement && !isBefore ? 1 : 0);
    });
    return Math.max(ready, ...after);
  }

  private position(model: ClassModel, users: number[]): void {
    const own = this.indexOf(model.statement);
    const isHoisted = model.value.type === 'FunctionDeclaration';
    const definitions = model.definitions.map(({ statement }) => this.indexOf(statement));
    const mentions = [...new Set([...users, ...definitions])].sort((a, b) => a - b);
    const isGlobal = this.sharesGlobals && this.block.type === 'Program' && model.targets.some(bindingOf);
    const reachable = this.firstReachable(model, mentions, isGlobal);
    const ready = this.parentReadyAt(model, isHoisted ? Math.min(own, reachable) : own);
    const lowest = Math.max(own, ready);
    const above = mentions.filter(
      (index) => index < lowest && (isHoisted || index > own || definitions.includes(index)),
    );
    const needsVar = isHoisted ? leaksAsVariable(model.value) : users.some((index) => index < own);
    const at = (index: number, moved: number[] = []): Placement | undefined => {
      const inner = this.statements[index];
      // A class stands above a filler or below it, and takes nothing out of one but its members.
      const anchor = inner && (this.fillers.get(parentOf(inner))?.statement ?? inner);
      const isSplit = moved.some((from) => parentOf(item(this.statements, from)) !== this.block);
      if (!anchor || isSplit || (anchor !== inner && this.indexOf(anchor) < ready)) return undefined;
      return { anchor, moved: moved.map((from) => item(this.statements, from)), needsVar };
    };

    const isAlone = storedBy(model.statement).length <= 1;
    const moved = lowest === own || isAlone ? this.movable(model, above, lowest) : undefined;
    const first = above[0] ?? own;
    const raised = (index: number): Placement | undefined => (isHoisted && ready <= index ? at(index) : undefined);
    model.placement = (moved && at(lowest, moved)) ?? raised(first);
    const culprit = item(this.statements, above.find((index) => users.includes(index)) ?? first);
    if (!model.placement) return addCause(model, 'used-early', culprit);

    // Other files can run in the middle of this one wherever it makes a call.
    const stands = this.indexOf(model.placement.anchor);
    const call = this.calls[firstFrom(this.calls, reachable, (index) => index)] ?? stands;
    if (call >= stands) return void (model.placementInCycle = model.placement);
    model.exposure = { start: startOf(item(this.statements, call)), end: startOf(model.placement.anchor) };
    const highest = Math.min(first, isGlobal ? Math.min(call, mentions[0] ?? call) : reachable);
    const imports = ready > highest ? this.importsOfParent(model, highest) : undefined;
    const lifted = isHoisted && imports ? at(highest) : undefined;
    // A computed name is worked out where the class stands, so the class cannot move above its constant.
    const passed = this.statements.slice(highest, stands);
    const isNamedHere = ({ keyNode }: Member): boolean =>
      bindingOf(keyNode)?.declarations.some((id) => passed.some((statement) => contains(statement, id))) === true;
    if (!model.members.some(isNamedHere)) model.placementInCycle = lifted ? { ...lifted, imports } : raised(highest);
    if (!model.placementInCycle) addCause(model, 'used-early-in-cycle', item(this.statements, reachable));
  }

  /** The first statement from which other files can get at the constructor. */
  private firstReachable(model: ClassModel, mentions: readonly number[], isGlobal: boolean): number {
    const own = this.indexOf(model.statement);
    const first = (): number => Math.min(this.firstStoredUser(model), mentions[0] ?? Infinity);
    if (model.value.type === 'FunctionDeclaration') return isGlobal ? 0 : first();
    return isGlobal || model.targets.some(isAccess) ? own : Math.max(own, first());
  }

  /** The declarations below `index` that the parent comes from, if it is one of Node's own and so can be loaded sooner. */
  private importsOfParent(model: ClassModel, index: number): t.VariableDeclarator[] | undefined {
    const imports: t.VariableDeclarator[] = [];
    for (let node = model.link?.parent; node && pathOf(node) && imports.length < 3;) {
      const module = requiredModule(rootOf(node));
      if (module !== undefined) return isBuiltin(module) ? imports : undefined;
      node = constantValue(bindingOf(rootOf(node)));
      const declarator = node && parentOf(node);
      if (declarator?.type !== 'VariableDeclarator' || parentOf(parentOf(declarator)) !== this.block) return undefined;
      if (declarator.id.type !== 'Identifier') return undefined;
      if (this.indexOf(parentOf(declarator)) >= index) imports.unshift(declarator);
    }
    return undefined;
  }

  /** The first statement that hands out a function which uses the class. */
  private firstStoredUser(model: ClassModel): number {
    if (!this.storedUsers) {
      const found = (this.storedUsers = new Map<string, number>());
      this.statements.forEach((statement, index) => {
        const isOutside = (target: Node): boolean =>
          /^(module|exports)@/.test(pathOf(target) ?? '') ||
          /^(free|param)$/.test(bindingOf(rootOf(target))?.kind ?? '');
        if (!publishedTargets(statement)?.some(isOutside)) return;
        for (const path of this.reach.of([statement], true).pathsAmong(this.byPath))
          if (!found.has(path)) found.set(path, index);
      });
    }
    return Math.min(...pathsOf(model).map((path) => this.storedUsers?.get(path) ?? Infinity));
  }

  /** The statements that must move below the class, if nothing in between could tell. */
  private movable(model: ClassModel, above: number[], lowest: number): number[] | undefined {
    const moved: number[] = [];
    const roots = new Set<string>();
    const written: string[] = [];
    for (let index = above[0] ?? lowest; index < lowest; index++) {
      const statement = item(this.statements, index);
      const reach = item(this.reaches, index);
      const { hasCalls } = reach;
      const isEntangled = [...roots].some((root) => reach.has('paths', root));
      if (!above.includes(index) && !isEntangled) continue;
      if (this.definitions.get(statement)?.model === model) {
        if (hasCalls) return undefined;
      } else if (statement !== model.statement && !this.isAliasOf(model, statement)) {
        const targets = publishedTargets(statement);
        const isSiblingWrite =
          !hasCalls &&
          !above.includes(index) &&
          !written.some((path) => reach.has('paths', path)) &&
          [...roots].every(
            (root) =>
              !/^(module|exports)@/.test(root) &&
              [...reach.all('writtenPaths')].some((path) => path.startsWith(`${root}.`)),
          );
        if (!targets && isSiblingWrite) continue;
        if (!targets || this.declaring.has(statement) || this.definitions.has(statement)) return undefined;
        written.push(...targets.map((target) => pathOf(target) ?? ''));
        for (const target of targets) roots.add(pathOf(isAccess(target) ? rootOf(target) : target) ?? '');
      } else if (statement === model.statement) continue;
      moved.push(index);
    }
    return moved;
  }

  /** `var proto = Name.prototype` */
  private isAliasOf(model: ClassModel, statement: t.Statement): boolean {
    const [stored, another] = storedBy(statement);
    return !another && pathsOf(model).includes(pathOf(objectOf(stored?.value, 'prototype')) ?? '');
  }

  /**
   * The statement only hands callbacks to other code, and they call a method that the class gets further down. If they
   * ran at once they would throw, so they run later.
   */
  private onlyRegisters(model: ClassModel, statement: t.Statement, reach: Reach): boolean {
    const call = expressionOf(statement);
    if (!isCall(call) || reach.hasCatch || isFunction(rootOf(call.callee))) return false;
    const eager = [call.callee, ...call.arguments.filter((argument) => !functionBehind(argument))];
    const isLate = ({ key, fn, site }: Member): boolean =>
      fn !== undefined && startOf(site) > startOf(statement) && reach.has('called', key) && !(key in Object.prototype);
    const paths = this.reach.of(eager).all('paths');
    const isEager = functionBehind(call.callee) !== undefined || mentionsOf(model).some((path) => paths.has(path));
    return !isEager && !ITERATES.test(lastName(call.callee) ?? '') && model.members.some(isLate);
  }

  /** A member that moves up into the class exists earlier than it did. Notes the ones where that could show. */
  private checkMembers(model: ClassModel, users: number[], from: number): void {
    const paths = mentionsOf(model);
    const touched = new Map<string, Node>();
    const keys = new Set(model.members.map(({ key }) => key));
    let earlierUse: 'used' | 'converted' | 'passed' | undefined;
    /** The first statement that may make an instance, and the first that keeps hold of the prototype. */
    let maker: Node | undefined;
    let holder: Node | undefined;
    /** The statements that hand the constructor to a function, or make calls. The project knows which get at its prototype. */
    const takers: Node[] = [];
    const makers: Node[] = [];
    const restoring = restoringOf(model);
    let next = firstFrom(users, from, (index) => index);
    const note = (index: number): void => {
      const statement = item(this.statements, index);
      const reach = item(this.reaches, index);
      if (paths.includes(pathOf(this.definitions.get(statement)?.link?.parent) ?? '')) holder ??= statement;
      if (this.isAliasOf(model, statement)) holder ??= statement;
      if (this.isAliasOf(model, statement) || !paths.some((path) => reach.has('paths', path))) return;
      for (const key of keys)
        if (reach.has('touched', key) || (reach.hasCatch && reach.has('called', key))) touched.set(key, statement);
      const isPassed = paths.some(
        (path) => reach.has('passedPaths', path) || reach.has('passedPaths', `${path}.prototype`),
      );
      const isOnlyMade = this.definitions.has(statement) || storedBy(statement)[0]?.value.type === 'NewExpression';
      if (isPassed) earlierUse = 'passed';
      else if (reach.hasCalls && earlierUse !== 'passed')
        earlierUse = isOnlyMade ? (earlierUse ?? 'used') : 'converted';
      if (definesHidden(statement)) (model.hiddenDefinitions ??= []).push(statement);
      else if (reach.hasCalls) (model.earlyCalls ??= []).push(statement);
      if (reach.hasCalls && !isPassed && !onlyImports(statement) && !this.onlyRegisters(model, statement, reach)) {
        maker ??= statement;
        makers.push(statement);
      }
      const isHeld = model.prototypePaths?.some((path) => reach.has('paths', path));
      if (isHeld || paths.some((path) => reach.has('paths', `${path}.prototype`))) holder ??= statement;
      else if (isPassed) takers.push(statement);
    };
    for (const definition of model.definitions) {
      const index = this.indexOf(definition.statement);
      for (; next < users.length && item(users, next) < index; next++) note(item(users, next));
      if (definition.replaces && users[next] === index && !definition.chained) note(index);
      // An instance that has only been made cannot tell that a link in place came sooner.
      const lost = definition.replaces ? holder && (maker ?? holder) : earlierUse === 'converted' ? maker : undefined;
      if (lost && (definition.replaces || definition.link)) addCause(model, 'prototype-replaced', lost, 'used');
      if (definition.replaces && !lost)
        for (const taker of [...makers, ...takers]) addCause(model, 'passed-early', taker);
      if (maker && definition.adopts) addCause(model, 'prototype-replaced', maker, 'used');
      definition.followsCall = model.earlyCalls !== undefined;
      if (definition.link) definition.link.follows = definition.replaces ? lost : (maker ?? holder ?? takers[0]);
      // `Name.prototype.constructor = Name` on a prototype that is replaced afterwards is lost with it, and can just go.
      if (definition === restoring || definition.members.some(({ isStatic }) => !isStatic))
        holder ??= definition.statement;
      const exit = this.exits.find(
        (at) => (at >= from || (model.value.type === 'FunctionDeclaration' && users.includes(at))) && at < index,
      );
      if (exit !== undefined && (definition.link || definition.replaces))
        addCause(model, 'prototype-replaced', item(this.statements, exit), 'used');
      for (const member of definition.members) {
        // A computed name is worked out where the class stands.
        const constant = constantValue(bindingOf(member.keyNode));
        const isUnset =
          constant && contains(this.block, constant) && startOf(constant) > startOf(item(this.statements, from));
        const observer = (isUnset ? constant : undefined) ?? touched.get(member.key) ?? this.statements[exit ?? -1];
        member.earlierUse = earlierUse;
        if (observer && (member.fn || member.isStatic)) addCause(model, 'observed-early', observer, member.key, member);
      }
    }
  }
}
