import { INITIALISER } from '../patterns/candidate';
import type { Claimed } from '../patterns/closure';
import type { ClosurePlan } from '../patterns/closure-plan';
import { storedBy } from '../patterns/declarations';
import { type ClassModel, type Definition, spanOf } from '../patterns/model';
import type { Plan } from '../patterns/plan';
import { type FunctionNode, isCall, parentOf, startOf } from '../source/ast';
import { bodyOf } from '../source/bindings';
import { indentAt } from '../source/lines';
import { textOf } from '../source/parse';
import { parenthesised } from '../source/style';
import type { Make } from './blocks';
import { type Members, emitClosure } from './closure';
import { type Dissolved, Definitions, takeDeclaration } from './definitions';
import { dropMemberOf, splitClassDoc } from './doc-comments';
import type { Draft } from './draft';
import type { Chunk } from './sheet';
import { returnExplicitly } from './getters';
import { baseText, belowChunks, dropLends } from './helper-rest';
import { isConstructorImplied } from './implied';
import { mentionField } from './mentions';
import { emitParentUses } from './parent';
import { emitSlots, emitUnderscores } from './slots';
import { accessText, bodyText, forwardedText, methodText } from './syntax';
import { emitTypes } from './types';

interface Rendered {
  base: string | undefined;
  /** The call of its helper that follows the class. */
  helping: Chunk[];
  /** The comments of statements that have become part of its head, such as the link. */
  notes: Chunk[];
  fields: Chunk[];
  constructor: Chunk[];
  methods: Chunk[];
  rests: Map<Definition, Chunk[]>;
}

const run = (makers: readonly Make[]): Chunk[] => makers.flatMap((make) => make());

/** Turns a model into the members of a class. Making one edits the code inside; the text is worked out on demand. */
export class ClassBody {
  readonly definitions: Definitions;
  readonly closurePlan: ClosurePlan | undefined;
  /** The defining statements that go, wholly or in part. */
  readonly dissolving: Definition[];
  private readonly extra: Members[] = [];
  private readonly leftovers: Make[] = [];
  private readonly initialiser: string | undefined;
  readonly isImplied: boolean;
  private readonly constructorDoc: string;
  private rendered: Rendered | undefined;

  constructor(
    private readonly draft: Draft,
    private readonly model: ClassModel,
    private readonly plan: Plan,
    private readonly reference: string,
    claimed: Claimed,
  ) {
    for (const { node, parts, key } of model.respellings) {
      if (key !== undefined && plan.definedKeys.includes(key)) continue;
      if (parts.length === 0) draft.blocks.replace(node);
      else draft.swap(node, () => parts.map((part) => (typeof part === 'string' ? part : draft.read(part))).join(''));
    }
    if (model.guard?.statement) draft.blocks.replace(model.guard.statement);
    emitParentUses(draft, model, plan);
    dropLends(draft, model);
    const slots = [...emitTypes(draft, model, plan), ...emitSlots(draft, model, plan)];
    const underscores = emitUnderscores(draft, model, plan);
    this.extra.push({ fields: [() => [...slots, ...underscores.fields]], methods: [] });
    const closure = plan.closure && emitClosure(draft, model, plan.closure, claimed);
    if (closure) this.extra.push(closure);
    for (const [{ kind, fn }, shape] of closure?.layout.shapes ?? [])
      if (kind === 'get' && shape !== 'stay' && isCall(parentOf(fn))) returnExplicitly(draft, fn);
    this.leftovers = closure?.leftovers ?? [];
    this.closurePlan = closure?.layout;
    this.definitions = new Definitions(draft, model, plan, {
      reference,
      privates: this.nameLocals(reference, underscores.names),
    });
    this.dissolving = model.definitions.filter((definition) => !this.definitions.staysWhole(definition));
    for (const member of model.members) {
      const declaration = member.local ? member.site : member.declaration;
      if (declaration && !this.definitions.isKept(member)) takeDeclaration(draft, declaration);
      const isNewGetter = member.kind === 'get' && !member.descriptor && !member.essential;
      if (isNewGetter && !this.definitions.isKept(member)) returnExplicitly(draft, member.fn);
    }
    draft.mayOrphan ||=
      this.dissolving.some(
        ({ link, copier, dialect, chained }) =>
          link?.via === 'helper' || (link?.creator ?? copier ?? dialect ?? chained),
      ) ||
      (model.dialect ?? model.system) !== undefined ||
      model.hasAliases === true;

    this.isImplied = isConstructorImplied(draft.source, model, plan);
    const isDerived = plan.inheritance?.extends === true;
    this.constructorDoc =
      model.form === 'constructor' && storedBy(model.statement).length <= 1
        ? splitClassDoc(draft, model, {
            isDerived,
            hasConstructor: !this.isImplied && Boolean(model.init?.params.length),
          })
        : '';
    for (const member of model.members) if (!this.definitions.isKept(member)) dropMemberOf(draft, member.site, model);
    // `Name.call(this, a)` in a method → `this.#initialize(a)`
    if (model.resets.length > 0)
      this.initialiser =
        draft.settings.target === 'es2015' ? INITIALISER : draft.privateName('initialize', spanOf(model));
    for (const reset of model.resets)
      draft.swap(reset.node, () => forwardedText(draft, `this.${this.initialiser}`, reset));
  }

  // `issued++` → `Ticket.#issued++`
  private nameLocals(reference: string, names: ReadonlyMap<string, string>): Map<string, string> {
    const { draft, model } = this;
    const all = new Map(names);
    for (const { local } of model.members) {
      if (!local) continue;
      const name = draft.privateName(local.name, spanOf(model));
      all.set(`#${local.id}`, name);
      for (const use of local.references) mentionField(draft, use, `${reference}.${name}`);
    }
    return all;
  }

  add(members: Members): void {
    this.extra.unshift(members);
  }

  private constructorChunks(init: FunctionNode): Chunk[] {
    const { draft, model, initialiser } = this;
    const { eol, indent, semicolon, beforeParameters } = draft.style;
    if (this.isImplied) return [];
    const whole = methodText(draft, init, initialiser ?? 'constructor');
    // A module's own `'use strict'` says nothing in a class.
    const text = model.closure?.exit ? whole.replace(/^([^{]*\{\s*)(['"])use strict\2;?\s*(?=[^\s}])/, '$1') : whole;
    const site = model.form === 'library' ? (init.type === 'ObjectMethod' ? init : parentOf(init)) : undefined;
    const chunk = site ? draft.commented(site, text) : { text: (initialiser ? '' : this.constructorDoc) + text };
    if (initialiser) {
      const isPlain = bodyOf(init).argumentsUses.length === 0 && init.params.every(({ type }) => type === 'Identifier');
      const names = parenthesised(
        isPlain ? init.params.map((parameter) => textOf(draft.source, parameter)).join(', ') : '...args',
        draft.style,
      );
      return [
        {
          text: `${this.constructorDoc}constructor${beforeParameters}${names} {${eol}${indent}this.${initialiser}${names}${semicolon}${eol}}`,
        },
        chunk,
      ];
    }
    const isEmpty =
      this.plan.inheritance?.extends || model.parentCall
        ? /^constructor\s*\(\s*\)\s*\{\s*super\(\s*\.\.\.arguments\s*\);?\s*\}$/
        : /^constructor\s*\(\s*\)\s*\{\s*((['"])use strict\2;?\s*)?\}$/;
    const isIdle =
      this.plan.argumentsThatMatter === 0 && /^constructor\s*\(\s*\)\s*\{\s*super\(\);?\s*\}$/.test(chunk.text);
    return (isIdle || isEmpty.test(chunk.text)) && !this.plan.leadsWithConstructor ? [] : [chunk];
  }

  // `helper({ init: … })` → `constructor(...args) { this.init(...args); }`
  private forwardingChunks(): Chunk[] {
    const { draft, model, plan } = this;
    const { forwardsTo: key } = plan;
    const { eol, indent, semicolon, beforeParameters } = draft.style;
    // The constructor that a child class has by default would pass on arguments that its parent never got.
    if (model.form === 'class' && !model.init && plan.inheritance?.extends && plan.argumentsThatMatter > 0)
      return [{ text: `constructor${beforeParameters}() {${eol}${indent}super()${semicolon}${eol}}` }];
    if (key === undefined) return [];
    const [method, args] = [`this${accessText(draft, key)}`, parenthesised('...args', draft.style)];
    const test = model.members.some((member) => member.key === key) ? '' : `if ${parenthesised(method, draft.style)} `;
    const lines = [...(plan.inheritance?.extends ? ['super()'] : []), test + method + args];
    return [
      {
        text: `constructor${beforeParameters}${args} {${lines.map((line) => eol + indent + line + semicolon).join('')}${eol}}`,
      },
    ];
  }

  render(): Rendered {
    if (this.rendered) return this.rendered;
    const { model } = this;
    const base = baseText(this.draft, model, this.plan);
    const helping = belowChunks(this.draft, model, this.plan, this.reference);
    const fields = this.extra.map(({ fields: makers }) => run(makers));
    const constructor =
      model.init && model.form !== 'class' ? this.constructorChunks(model.init) : this.forwardingChunks();
    const own = this.extra.map(({ methods }) => run(methods));
    const parts = this.dissolving.map((definition): [Definition, Dissolved] => [
      definition,
      this.definitions.dissolve(definition),
    ]);
    const gathered = (key: keyof Dissolved): Chunk[] => parts.flatMap(([, part]) => part[key]);
    const [fromWrapper = [], ...fromClosure] = this.extra.length > (this.plan.closure ? 2 : 1) ? own : [[], ...own];
    return (this.rendered = {
      base,
      helping,
      notes: gathered('notes'),
      fields: [...fields.flat(), ...gathered('fields')],
      constructor,
      methods: [...fromClosure.flat(), ...gathered('methods'), ...fromWrapper, ...run(this.leftovers)],
      rests: new Map(parts.map(([definition, { rest }]) => [definition, rest])),
    });
  }

  /** `class Name extends Parent {…}` */
  text(name: string | undefined, parent: string | undefined): string {
    const { base, fields, constructor, methods } = this.render();
    const heritage = base ?? parent;
    const head = ['class', name, heritage && `extends ${heritage}`].filter(Boolean).join(' ');
    const isFirst = this.plan.leadsWithConstructor && fields.some((chunk) => chunk.text.includes('('));
    const groups = isFirst ? [constructor, fields, methods] : [fields, [...constructor, ...methods]];
    const { init } = this.model;
    const { text } = this.draft.source;
    const isBraceAlone = init && text[startOf(init.body) - indentAt(text, startOf(init.body)).length - 1] === '\n';
    return `${head}${isBraceAlone ? this.draft.style.eol : ' '}${bodyText(this.draft, groups)}`;
  }
}
