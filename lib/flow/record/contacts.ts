import { isStandard } from '../../libraries';
import { item } from '../../source/collections';
import { isBuiltin } from '../../source/node-modules';
import type { Specifier } from '../../workspace/specifiers';
import { argumentsAt } from './call-parts';
import { type Facts, ANY, Field, Flag, GLOBAL, Op, PRIMITIVE, STRIDE, THROWN } from './facts';
import type { Survey } from './survey';

/** Every way by which a value can pass between one file and another. It is a small part of a survey's size. */
export interface Contacts {
  imports: Specifier[];
  /** The globals that it reads or sets, other than the platform's. */
  globals: string[];
  /** It changes the platform, or has a way to any global or any module, so any file may feel what it does. */
  isAmbient: boolean;
  /** The names that it adds to objects of the platform. */
  additions: string[];
  /** The names of all the properties and globals that it mentions. */
  names: string[];
}

export function importsOf({ operations, names }: Facts): Specifier[] {
  const found: Specifier[] = [];
  for (let base = 0; base < operations.length; base += STRIDE) {
    if (operations[base + Field.Op] !== Op.Import) continue;
    const flags = item(operations, base + Field.Flags);
    const text = item(names, item(operations, base + Field.Name));
    found.push({ text, isPrefix: (flags & Flag.Prefix) !== 0, isAmd: (flags & Flag.Amd) !== 0 });
  }
  return found;
}

/** What a variable may hold, of the things that all files share. */
const enum Holds {
  GlobalObject = 1 << 0,
  /** `Math`, `process.env` or `require('fs')` */
  Platform = 1 << 1,
  /** `Array.prototype` */
  Prototype = 1 << 2,
  /** `require` itself, with which other code can load any module. */
  Loader = 1 << 3,
}

/** Each file has its own of these. What is thrown only travels along calls, which need some other contact. */
const NOT_SHARED = new Set([
  'require',
  'module',
  'exports',
  '__dirname',
  '__filename',
  'arguments',
  'undefined',
  THROWN,
]);
/** The platform's emitters carry values between the files that use them. */
const EVENT_METHOD = /^(on|once|emit|(add|prepend)\w*Listener|dispatchEvent|postMessage)$/;
const EVENTS = 'events:';

class SharedThings {
  readonly globals = new Set<string>();
  readonly additions = new Set<string>();
  isAmbient = false;
  private readonly holds: Uint8Array;
  private readonly methods = new Set<number>();
  private hasGrown = false;

  constructor(private readonly facts: Facts) {
    this.holds = new Uint8Array(facts.variableCount + 1);
    this.add(GLOBAL, Holds.GlobalObject);
    while (this.hasGrown) {
      this.hasGrown = false;
      for (let base = 0; base < facts.operations.length; base += STRIDE) this.read(base);
    }
  }

  private add(variable: number, what: Holds): void {
    this.hasGrown ||= (item(this.holds, variable) & what) !== what;
    this.holds[variable] = item(this.holds, variable) | what;
  }

  private load(from: Holds, name: string, result: number): void {
    if (EVENT_METHOD.test(name)) this.globals.add(EVENTS);
    if (from & Holds.GlobalObject && name === 'require') this.add(result, Holds.Loader);
    if (from & (Holds.Platform | Holds.Prototype))
      this.add(result, Holds.Platform | (name === 'prototype' ? Holds.Prototype : 0));
    if (!(from & Holds.GlobalObject) || NOT_SHARED.has(name)) return;
    if (name === ANY || /^(window|self|global|globalThis)$/.test(name)) this.isAmbient = true;
    else if (isStandard(name)) this.add(result, Holds.Platform);
    else this.globals.add(name);
  }

  private store(on: Holds, name: string, value: number): void {
    if (on & Holds.GlobalObject && name !== ANY && !isStandard(name)) {
      if (!NOT_SHARED.has(name)) this.globals.add(name);
    } else if (on & Holds.Prototype || (value !== 0 && value !== PRIMITIVE)) {
      this.isAmbient = true;
      this.additions.add(name);
    }
  }

  private read(base: number): void {
    const { holds, facts } = this;
    const { operations } = facts;
    const op = operations[base + Field.Op] as Op;
    const a = operations[base + Field.A] as number;
    const b = operations[base + Field.B] as number;
    const held = holds[a] as Holds;
    // Most operations have nothing to do with what is shared.
    if (!held && !holds[b] && (op === Op.Load || op === Op.Move || op === Op.Store)) return;
    const name = item(facts.names, item(operations, base + Field.Name));
    if (op === Op.Import && isBuiltin(name)) this.add(a, Holds.Platform);
    else if (op === Op.Adopt) this.methods.add(item(operations, base + Field.Extra));
    else if (op === Op.Namespace) this.load(Holds.GlobalObject, name.replace(/\..*/, ''), a);
    else if (op === Op.Call) this.call(argumentsAt(facts, item(operations, base + Field.Extra)), name);
    else if (op === Op.Move && held) this.add(b, held);
    else if (op === Op.Load && held) this.load(held, name, b);
    else if (op === Op.Store && held & ~Holds.Loader) this.store(held, name, b);
    else if (op === Op.Copy && held) this.store(held, ANY, b);
    else if (held & Holds.GlobalObject) this.isAmbient = true;
    if ((op === Op.Store || op === Op.Copy) && item(holds, b) & Holds.GlobalObject) this.isAmbient = true;
  }

  /** `define(Array.prototype, 'last', …)` and `Object.assign(Math, …)` may add anything that the file names. */
  private call(args: Int32Array, name: string): void {
    let given = 0;
    for (let index = 0; index < args.length; index++) given |= this.holds[args[index] as number] as Holds;
    if (!given) return;
    const target = item(this.holds, args[0] ?? 0);
    const mayAdd = target & Holds.Prototype || (target & Holds.Platform && /^(assign|define|extend|set)/.test(name));
    if (mayAdd || given & (Holds.GlobalObject | Holds.Loader)) this.isAmbient = true;
    if (mayAdd) this.additions.add(ANY);
  }

  /** The global object is the result of a function, or may be the `this` of a sloppy one that is called plainly. */
  leaks(): boolean {
    return this.facts.functions.some(
      ({ result, isStrict, thisAt }, index) =>
        item(this.holds, result) & Holds.GlobalObject ||
        (index > 0 && !isStrict && thisAt !== undefined && !this.methods.has(index)),
    );
  }
}

export function contactsOf({ facts, freeNames, classUses }: Survey): Contacts {
  const shared = new SharedThings(facts);
  const imports = importsOf(facts);
  const free = freeNames.filter((name) => !isStandard(name) && !NOT_SHARED.has(name));
  const loadsAny = imports.some(({ text, isPrefix }) => isPrefix && text === '');
  return {
    imports,
    globals: [...new Set([...shared.globals, ...free])],
    isAmbient: shared.isAmbient || shared.leaks() || loadsAny || freeNames.includes('eval'),
    additions: shared.additions.has(ANY) ? facts.names : [...shared.additions],
    names: [...facts.names, ...classUses],
  };
}
