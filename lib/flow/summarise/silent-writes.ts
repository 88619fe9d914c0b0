import { isConstantOf, isReadOnlyOn, isReadOnlySomewhere } from '../../libraries/platform';
import type { Variable } from '../../patterns/candidate';
import { append, item } from '../../source/collections';
import { positionAt } from '../../source/lines';
import { stringArgumentOf } from '../../source/mentions';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type FunctionValue, type Note, type Table, type Value, isInProject } from '../follow/values';
import { ANY, EXPORTS, Flag, INDEX, Op } from '../record/facts';
import { type Origin, definitionsIn } from './definitions';
import { PlatformObjects } from './platform-objects';
import { GIVES_STRING, Primitives } from './primitives';
import { notesOf } from './uses';

/** Where more kinds of object meet, a read-only one is most likely there only because flows are merged. */
const MOST_KINDS = 4;

/** A loop's list is at most this many operations away from its body. */
const NEAR = 16;

/** A write, the function that it is in, and what it may write to. */
interface Write {
  store: Operation;
  name: string;
  owner: FunctionValue;
  targets: readonly Value[];
}

/** A name that cannot be assigned. A late lock is put on an instance that its constructor has finished with. */
interface Lock {
  key: string;
  isLate: boolean;
  /** It is the object's own, and not inherited. */
  isOwn: boolean;
}

/** Finds the writes that sloppy code ignores, and that throw in a class. */
export class SilentWrites {
  private readonly platform: PlatformObjects;
  private readonly primitives: Primitives;
  private modules: Set<Value> | undefined;
  /** For each table, the names that the project makes read-only there, or gives only a getter. */
  private locks: Map<Table, Lock[]> | undefined;
  private readonly lockedNames = new Set<string>();

  constructor(private readonly analysis: Analysis) {
    this.platform = new PlatformObjects(analysis);
    this.primitives = new Primitives(analysis);
  }

  /** Why a store may fail, as the end of a sentence. */
  failure(store: Operation, owner: FunctionValue): string | undefined {
    const { graph, variables } = this.analysis;
    // Each call of a helper that copies is followed by itself, so its parameter holds nothing.
    const isCopy = owner.fact.copies && graph.localVariable(store, graph.a(store)) === owner.fact.parameters[0];
    const holders = isCopy ? this.callsOf(owner).map((call) => graph.argument(call, 0)) : [graph.a(store)];
    const writes = holders.map((variable) => ({
      store,
      name: graph.name(store),
      owner,
      targets: variables.valuesIn(variable),
    }));
    for (const write of writes) {
      const why =
        this.frozen(write) ?? (graph.has(store, Flag.Delete) ? this.undeletable(write) : this.unwritable(write));
      if (why) return why;
    }
    return undefined;
  }

  private unwritable(write: Write): string | undefined {
    return (
      this.onFunction(write) ??
      this.lockedByProject(write) ??
      this.lockedByPlatform(write) ??
      this.copiedToPlatform(write) ??
      this.onProxy(write) ??
      this.onModule(write) ??
      this.onPrimitive(write) ??
      this.onStringFromElsewhere(write) ??
      this.onString(write)
    );
  }

  private callsOf({ uses }: FunctionValue): Operation[] {
    return uses.filter((use) => this.analysis.graph.is(use, Op.Call));
  }

  private frozen({ store, name, owner, targets }: Write): string | undefined {
    const { graph, heap } = this.analysis;
    if (!heap.events.has('frozen')) return undefined;
    const isFrozen = (value: Value): boolean =>
      notesOf(value, 'frozen').some(({ operation }) => !(graph.owner(operation) === owner.fact && operation > store));
    // A write fails too if the object inherits that name from a frozen one.
    const isFrozenAbove = (base: Value): boolean =>
      isFrozen(base) && !graph.has(store, Flag.Delete) && (name === ANY || base.table.stored.has(name));
    const fails = (value: Value): boolean =>
      isFrozen(value) ||
      ('of' in value && !owner.fact.isConstructor && isFrozen(heap.familyOf(value.of).instance)) ||
      (value.kind === 'object' && heap.variables.some(value.bases, isFrozenAbove)) ||
      (value.kind === 'self' && name !== ANY && this.prototypesWith(value.of, name).some(isFrozenAbove));
    return targets.some(fails) ? 'the object may be frozen or sealed' : undefined;
  }

  /** A prototype shares its table with the instances, so only its own stores tell which names it has. */
  private prototypesWith(kind: FunctionValue, name: string): Value[] {
    const { graph, heap } = this.analysis;
    const { prototype } = heap.familyOf(kind);
    const isFrozen = notesOf(prototype, 'frozen').length > 0;
    return isFrozen && prototype.uses.some((use) => graph.is(use, Op.Store) && graph.name(use) === name)
      ? [prototype]
      : [];
  }

  private undeletable(write: Write): string | undefined {
    const { heap, declarers } = this.analysis;
    const { name, targets } = write;
    if (targets.includes(heap.externals.global) && declarers.has(name))
      return `\`${name}\` is a script's variable, which cannot be deleted`;
    const isFixed = (value: Value): boolean =>
      name === 'length'
        ? value.kind === 'object' && value.flavour === 'array'
        : name === 'prototype' && value.kind === 'function';
    return targets.length > 0 && targets.every(isFixed) ? `\`${name}\` cannot be deleted` : this.lockedByProject(write);
  }

  private onFunction({ store, name, targets }: Write): string | undefined {
    const { graph } = this.analysis;
    if (targets.length === 0 || !targets.every(({ kind }) => kind === 'function')) return undefined;
    const isNear = (call: Operation): boolean =>
      graph.file(call) === graph.file(store) && call < store + NEAR && call > store - NEAR;
    // `getOwnPropertyNames(fn)` has both names.
    const key = name === ANY && graph.named('getOwnPropertyNames').some(isNear) ? 'length' : name;
    return /^(name|length)$/.test(key) ? `a function's \`${key}\` is read-only` : undefined;
  }

  /** The objects and keys that a definition is for. In `fix(target, key)`, each call of the helper has its own. */
  private definedBy(store: Operation): [holder: Variable, key: string][] {
    const { graph, heap } = this.analysis;
    if (graph.name(store) !== ANY) return [[graph.a(store), graph.name(store)]];
    const keys = graph.hint(store).filter((key) => !key.endsWith(ANY));
    if (keys.length > 0) return keys.map((key) => [graph.a(store), key]);
    const helper = heap.functionAt(graph.file(store), graph.ownerIndex(store));
    const isGivenHolder = graph.localVariable(store, graph.a(store)) === helper.fact.parameters[0];
    return this.callsOf(helper).flatMap((call): [Variable, string][] => {
      const { secondTexts } = item(graph.facts, graph.file(call));
      const key = isGivenHolder ? secondTexts.get(graph.localVariable(call, graph.b(call))) : graph.firstText(call);
      return key ? [[isGivenHolder ? graph.argument(call, 0) : graph.a(store), key]] : [];
    });
  }

  private findLocks(): Map<Table, Lock[]> {
    const { graph, heap, variables } = this.analysis;
    const [locks, setters] = [new Map<Table, Lock[]>(), new Map<Table, Lock[]>()];
    for (const store of graph.all(Op.Store)) {
      if (!graph.has(store, Flag.ReadOnly | Flag.Getter | Flag.Setter)) continue;
      for (const [holder, key] of this.definedBy(store)) {
        this.lockedNames.add(key);
        const found = graph.has(store, Flag.Setter) ? setters : locks;
        for (const value of variables.valuesIn(holder))
          append(found, heap.ownTable(value), {
            key,
            isLate: value.kind === 'instance',
            isOwn: value.kind !== 'prototype',
          });
      }
    }
    for (const [table, list] of locks)
      locks.set(
        table,
        list.filter(({ key }) => !setters.get(table)?.some((setter) => setter.key === key)),
      );
    return locks;
  }

  /** The tables that a write to a value meets. A doubtful source is a copy, which has values in place of getters. */
  private chainOf(value: Value): Set<Table> {
    const tables = new Set([value.table]);
    for (const { sources, doubts } of tables)
      for (const source of sources) if (!doubts?.has(source)) tables.add(source);
    return tables;
  }

  private lockedByProject({ store, name, owner, targets }: Write): string | undefined {
    const { graph, variables } = this.analysis;
    const locks = (this.locks ??= this.findLocks());
    const isFocused = targets.length <= MOST_KINDS && !variables.isSaturated(graph.a(store));
    if (!isFocused || (name === ANY ? locks.size === 0 : !this.lockedNames.has(name))) return undefined;
    // A computed key is most often that of a table, so it counts only on what is sure to be an instance.
    const isOnInstances = targets.every((value) => 'of' in value);
    if (name === ANY && !isOnInstances) return undefined;
    const mayBeKey = (key: string): boolean =>
      name === ANY
        ? graph.hint(store).some((hint) => (hint.endsWith(ANY) ? key.startsWith(hint.slice(0, -1)) : hint === key))
        : key === name;
    const tables = targets.flatMap((value) => [...this.chainOf(value)]);
    const isBeingMade = owner.fact.isConstructor && graph.localVariable(store, graph.a(store)) === owner.fact.self;
    const lock = tables
      .flatMap((table) => locks.get(table) ?? [])
      .find(
        ({ key, isLate, isOwn }) =>
          mayBeKey(key) && (isOwn || !graph.has(store, Flag.Delete)) && !(isLate && isBeingMade),
      );
    return lock && `\`${lock.key}\` is read-only there`;
  }

  private lockedByPlatform({ store, name, targets }: Write): string | undefined {
    const { analysis } = this;
    const { graph } = analysis;
    if (targets.some((value) => value.kind === 'external' && isConstantOf(value.path, name)))
      return `\`${name}\` is a constant of the platform`;
    if (targets.includes(analysis.heap.externals.global) && /^(crypto|navigator)$/.test(name))
      return `\`${name}\` has only a getter, in browsers and in newer versions of Node`;
    // A regular expression that is written out is no value to the analysis.
    if (targets.length === 0 && /^(global|ignoreCase|multiline)$/.test(name))
      return `\`${name}\` is read-only on a regular expression`;
    if (!isReadOnlySomewhere(name) || graph.has(store, Flag.Free)) return undefined;
    const kinds = this.platform.kindsAt({ file: graph.file(store), variable: graph.a(store) });
    const kind = kinds.find((each) => isReadOnlyOn(each, name));
    if (!kind) return undefined;
    // `Object.defineProperty` can put a writable property, or a setter, in front of the platform's getter.
    const isRedefinition = (use: Operation): boolean =>
      graph.is(use, Op.Store) && graph.has(use, Flag.Indirect) && !graph.has(use, Flag.Getter | Flag.ReadOnly);
    const tables = new Set(targets.flatMap((value) => [...this.chainOf(value)]));
    const isRedefined = graph
      .named(name)
      .filter(isRedefinition)
      .some((use) =>
        analysis.variables.some(graph.a(use), (value) => 'of' in value && tables.has(analysis.heap.ownTable(value))),
      );
    return isRedefined ? undefined : `\`${name}\` is read-only on the platform's ${kind}`;
  }

  /** `element[key] = options[key]`, where some options are seen to have a key that is read-only there. */
  private copiedToPlatform(write: Write): string | undefined {
    const { graph, variables } = this.analysis;
    const source = graph.sourceOfCopy(write.store);
    if (variables.isSaturated(source)) return undefined;
    const literals = variables.valuesIn(source).filter(({ kind }) => kind === 'object');
    for (const name of new Set(literals.flatMap(({ table }) => [...table.stored]))) {
      const why = name === ANY ? undefined : this.lockedByPlatform({ ...write, name });
      if (why) return why;
    }
    return undefined;
  }

  /** `word[0] = 'A'` and `this.text.length = 0`, which would work on an array. */
  private onString({ store, name, targets }: Write): string | undefined {
    const { graph } = this.analysis;
    if ((name !== 'length' && name !== INDEX && !/^\d/.test(name)) || targets.some(isInProject)) return undefined;
    const definitions = definitionsIn(this.analysis);
    const isCallOf = (pattern: RegExp, { operation }: Origin): boolean =>
      operation !== undefined && graph.is(operation, Op.Call) && pattern.test(graph.name(operation));
    const isString = (origin: Origin): boolean => {
      const { operation, parameter, variable } = origin;
      if (parameter) return this.primitives.sourceAt({ file: parameter.fn.file, variable }) !== undefined;
      if (operation !== undefined && definitions.isLiteralPrimitive(operation)) return true;
      const isElement = operation !== undefined && graph.is(operation, Op.Load) && graph.name(operation) !== 'length';
      return isElement
        ? definitions.originsAt(operation, graph.a(operation)).some((list) => isCallOf(/^split$/, list))
        : isCallOf(GIVES_STRING, origin);
    };
    // A property that is only ever given primitives has no origin at all.
    const isFollowed = graph.a(store) !== 0 && targets.length === 0;
    const origins = definitions.originsAt(store, graph.a(store));
    return (origins.length > 0 ? origins.every(isString) : isFollowed) ? 'the object may be a string' : undefined;
  }

  /** The object is a parameter, for which code in another language is seen to pass a string. */
  private onStringFromElsewhere({ store }: Write): string | undefined {
    const { analysis } = this;
    const { graph } = analysis;
    if (analysis.project.mentions.length === 0 || !graph.isParameter(graph.a(store))) return undefined;
    const base = graph.localVariable(store, graph.a(store));
    for (const { name, parameters, typeTests } of item(graph.facts, graph.file(store)).functions) {
      const index = parameters.indexOf(base);
      if (index < 0 || name === undefined || (typeTests >> index) & 1) continue;
      const [call] = analysis.mentionsOf(stringArgumentOf(name, index));
      if (call) return `the object may be the string that ${call.path} passes`;
    }
    return undefined;
  }

  private onPrimitive({ store }: Write): string | undefined {
    const { analysis } = this;
    const { graph } = analysis;
    if (graph.has(store, Flag.Truthy)) return 'the object may be a primitive';
    const source = graph.has(store, Flag.Unchecked) ? this.primitives.sourceOf(store, graph.a(store)) : undefined;
    if (source === undefined) return undefined;
    const { line } = positionAt(analysis.surveyOf(graph.file(source)).lines, graph.at(source));
    return `the object may be the primitive from ${analysis.pathOf(graph.file(source))}:${line}`;
  }

  /** A `set` trap that returns nothing refuses each write. */
  private onProxy({ targets }: Write): string | undefined {
    const { graph, variables, heap } = this.analysis;
    const refuses = (trap: Value): boolean =>
      trap.kind === 'function' && trap.fact.returnsAt === undefined && !trap.fact.givesPrimitive;
    const isRefused = ({ operation }: Note): boolean =>
      variables.some(graph.argument(operation, 1), ({ table }) =>
        variables.some(table.properties.get('set') ?? 0, refuses),
      );
    return heap.events.has('proxied') && targets.some((value) => notesOf(value, 'proxied').some(isRefused))
      ? "the proxy's `set` trap does not return true"
      : undefined;
  }

  private onModule({ store, targets }: Write): string | undefined {
    const { graph, variables, project } = this.analysis;
    this.modules ??= new Set(
      project.files.flatMap(({ survey }, file) =>
        survey.format === 'module' ? variables.valuesIn(graph.variableIn(file, EXPORTS)) : [],
      ),
    );
    const isModule =
      targets.length > 0 && !graph.has(store, Flag.Delete) && targets.some((value) => this.modules?.has(value));
    return isModule && targets.length <= MOST_KINDS ? "an ES module's exports are read-only" : undefined;
  }
}
