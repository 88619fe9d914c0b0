import type * as t from '@babel/types';
import { storedBy } from '../patterns/declarations';
import type { ClassModel, Definition, Member } from '../patterns/model';
import type { Plan } from '../patterns/plan';
import { assignmentOf, contains, endOf, isIdentifierName, parentOf, startOf, within } from '../source/ast';
import { bindingOf } from '../source/bindings';
import { extentOf, outerRange } from '../source/extents';
import { textOf } from '../source/parse';
import { parenthesised, quoted } from '../source/style';
import type { Draft } from './draft';
import type { Chunk } from './sheet';
import { accessText, keyText, methodText, valueText } from './syntax';

const RESERVED_IN_ES3 = new Set(
  `abstract boolean break byte case catch char class const continue debugger default delete do double else enum export
  extends false final finally float for function goto if implements import in instanceof int interface long native new null
  package private protected public return short static super switch synchronized this throw throws transient true try
  typeof var void volatile while with yield let await`.split(/\s+/),
);

/** What becomes of one defining statement. */
export interface Dissolved {
  fields: Chunk[];
  methods: Chunk[];
  /** Its comments, when nothing of it is a member: those of a link go above the class. */
  notes: Chunk[];
  /** The statements that stand in its place. */
  rest: Chunk[];
}

export interface Naming {
  /** How code beside the class refers to it. */
  reference: string;
  privates: ReadonlyMap<string, string>;
}

/** Takes out a statement or a declarator whose function or value becomes a member. */
export function takeDeclaration({ blocks }: Draft, site: t.Node): void {
  if (site.type === 'VariableDeclarator') blocks.replaceDeclarator(site, () => []);
  else blocks.take(site, 'all');
}

/** The comments that a blank line sets apart from a `var` stay there, unless the whole statement goes. */
const takesDetached = (site: t.Node): boolean =>
  site.type !== 'VariableDeclarator' || (parentOf(site) as t.VariableDeclaration).declarations[0] !== site;

/** The mention is in a defining statement that goes, and not in a value that stays. */
export function isDissolved(use: t.Node, model: ClassModel, { kept }: Plan): boolean {
  const definition = model.definitions.find(({ statement }) => contains(statement, use));
  if (!definition || definition.members.some(({ value }) => contains(value, use))) return false;
  const { members, chained } = definition;
  if (chained && !contains(chained, use)) return false;
  return members.length === 0 || members.some((member) => !kept.includes(model.members.indexOf(member)));
}

/** The local variable in which a definition keeps the prototype has no use once the class has its members. */
export function isAliasSpent({ alias, model, statement }: Definition, plan: Plan): boolean {
  const binding = statement.type === 'VariableDeclaration' ? bindingOf(alias) : undefined;
  if (!binding || binding.scope.type === 'Program' || plan.inheritance?.link === 'keep') return false;
  return binding.declarations.length === 1 && binding.references.every((use) => isDissolved(use, model, plan));
}

/** Splits a class's defining statements into the members of its body and the assignments that remain. */
export class Definitions {
  private readonly kept: Set<Member>;

  constructor(
    private readonly draft: Draft,
    private readonly model: ClassModel,
    private readonly plan: Plan,
    private readonly naming: Naming,
  ) {
    this.kept = new Set(plan.kept.map((index) => model.members[index] as Member));
  }

  isKept(member: Member): boolean {
    return this.kept.has(member);
  }

  /** Nothing in it goes into the class, and it is as valid below a class as it was below a function. */
  staysWhole({ link, replaces, restores, staticParent, dialect, members, adopts, statement }: Definition): boolean {
    if (this.model.call && statement === this.model.statement) return false;
    const { inheritance } = this.plan;
    if (adopts) return this.staysWhole(adopts);
    if (link) return inheritance?.link === 'keep';
    if (staticParent) return !inheritance?.extends;
    return !replaces && !restores && !dialect && members.every((member) => this.isKept(member));
  }

  private keyOf({ key, keyNode, computed, isStatic, local }: Member): string {
    const { draft, model } = this;
    if (computed && keyNode) return `[${draft.read(keyNode)}]`;
    const hidden = local
      ? this.naming.privates.get(`#${local.id}`)
      : isStatic
        ? undefined
        : this.naming.privates.get(key);
    // Quotes can matter to a minifier, unless a dialect's syntax called for them, or ES3 did for a reserved word.
    const keepsQuotes =
      keyNode?.type === 'StringLiteral' && !model.dialect && !RESERVED_IN_ES3.has(key) && !this.isCallKey(keyNode);
    return (
      hidden ??
      (keepsQuotes || keyNode?.type === 'NumericLiteral' ? textOf(draft.source, keyNode) : keyText(draft, key))
    );
  }

  private isCallKey(keyNode: t.Node): boolean {
    return (
      /[(,]\s*$/.test(this.draft.source.text.slice(Math.max(0, startOf(keyNode) - 40), startOf(keyNode))) &&
      this.draft.source.text[endOf(keyNode)] !== ':'
    );
  }

  // `Dog.prototype.bark = function (n) {` → `bark(n) {`
  private memberText(member: Member): string {
    const { draft } = this;
    const { fn, kind, isStatic, value, declaration } = member;
    const prefix = isStatic ? 'static ' : '';
    const isUnset = member.local?.declarations[0] === value;
    if (!fn)
      return `${prefix}${this.keyOf(member)}${isUnset ? '' : ` = ${valueText(draft, value)}`}${draft.style.semicolon}`;
    const text = methodText(draft, fn, this.keyOf(member), kind === 'method' ? prefix : `${prefix}${kind} `);
    return declaration ? draft.commented(declaration, text, takesDetached(declaration)).text : text;
  }

  // `{ kind: 'box' }` → `Box.prototype.kind = 'box'`
  private keptText(member: Member, { copier, replaces }: Definition): string {
    const { key, isStatic, value, descriptor, keyNode, computed, site } = member;
    const { draft } = this;
    const { style } = draft;
    const holder = this.naming.reference + (isStatic ? '' : '.prototype');
    const access = computed && keyNode ? `[${draft.read(keyNode)}]` : accessText(draft, key);
    // `{ size: conf.size }` → `extend(Box.prototype, { size: conf.size })`
    if (
      copier &&
      !replaces &&
      site.type === 'ObjectProperty' &&
      this.plan.copied.includes(this.model.members.indexOf(member))
    )
      return `${draft.read(copier)}${parenthesised(`${holder}, { ${draft.lift(site)} }`, style)}${style.semicolon}`;
    if (!descriptor) return `${holder}${access} = ${valueText(draft, value)}${style.semicolon}`;
    const name = keyNode && (computed || !isIdentifierName(key)) ? textOf(draft.source, keyNode) : quoted(key, style);
    return `Object.defineProperty${parenthesised(`${holder}, ${name}, ${draft.lift(descriptor)}`, style)}${style.semicolon}`;
  }

  /** What stands for the link where `extends` cannot. */
  private linkRest({ link }: Definition): Chunk[] {
    const { draft, plan } = this;
    const { reference } = this.naming;
    if (!link || !plan.inheritance) return [];
    const parent = draft.read(link.parent);
    const set = (child: string, base: string): Chunk =>
      draft.statement(`Object.setPrototypeOf${parenthesised(`${child}, ${base}`, draft.style)}`);
    const instance = (): string => (link.at.type === 'NewExpression' ? draft.lift(link.at) : `new ${parent}()`);
    const isReset = plan.inheritance.link === 'reset';
    return [
      ...(isReset ? [set(`${reference}.prototype`, link.via === 'instance' ? instance() : `${parent}.prototype`)] : []),
      ...(isReset && plan.inheritance.linksStatics && link.via !== 'create' && link.via !== 'instance'
        ? [set(reference, parent)]
        : []),
      ...plan.inheritance.extras.map(({ name, onPrototype, isPrototype, key }) =>
        draft.statement(
          `${reference}${onPrototype ? '.prototype' : ''}.${name} = ${parent}${isPrototype ? '.prototype' : ''}${key === undefined ? '' : accessText(draft, key)}`,
        ),
      ),
    ];
  }

  // `extend(Name.prototype, Mixin, {…})` → `extend(Name.prototype, Mixin)`
  private mixinRest({ statement, mixins }: Definition): Chunk[] {
    const { draft } = this;
    const last = mixins?.at(-1);
    if (!last) return [];
    const head = draft.lift({ start: startOf(statement), end: outerRange(draft.source, last).end });
    return [draft.statement(`${head}${draft.style.padding})`)];
  }

  // `Base.extend('Leaf', {…})` → `Leaf.prototype.typename = 'Leaf'`
  private labelRest({ statement }: Definition): Chunk[] {
    const {
      draft,
      model,
      plan: { label },
    } = this;
    if (!label || statement !== model.statement) return [];
    return [
      draft.statement(
        `${this.naming.reference}.prototype${accessText(draft, label.key)} = ${quoted(label.text, draft.style)}`,
      ),
    ];
  }

  /** In `A.prototype.a = A.prototype.b = function () {}`, the comments that stand directly before the last name. */
  private chainedNotes({ chained }: Definition): t.Comment[] {
    const outer = chained && assignmentOf(parentOf(chained));
    return outer ? within(this.draft.source.comments, { start: endOf(outer.left), end: startOf(chained) }) : [];
  }

  // `var proto = Name.prototype = {…}` → `var proto = Name.prototype`
  private chainRest(definition: Definition, firstNote: t.Comment | undefined): Chunk[] {
    const { chained, statement, alias, adoption, filler } = definition;
    const { draft, model } = this;
    const exit = filler?.result?.exit;
    if ((exit && (exit === statement || exit === adoption)) || isAliasSpent(definition, this.plan)) return [];
    const [stored] = alias ? storedBy(statement) : [];
    if (stored) {
      const head = draft.read({ start: startOf(statement), end: outerRange(draft.source, stored.value).start });
      return [draft.statement(`${head}${this.naming.reference}.prototype`)];
    }
    if (statement.type === 'ReturnStatement' && model.wrapper?.exit !== statement)
      return [{ ...draft.statement(`return ${this.naming.reference}`), spaced: statement === model.statement }];
    if (!chained) return [];
    return [
      draft.statement(
        draft
          .read({ start: startOf(statement), end: startOf(firstNote ?? chained) })
          .replace(/\(\s*$/, '')
          .replace(/\s*$/, ' ') + draft.read(chained.left),
      ),
    ];
  }

  dissolve(definition: Definition): Dissolved {
    const { draft, model } = this;
    const { statement } = definition;
    const result: Dissolved = {
      fields: [],
      methods: [],
      notes: [],
      rest: [...this.linkRest(definition), ...this.mixinRest(definition)],
    };
    const sites = new Map<t.Node, Member[]>();
    const helped = new Set(this.plan.rest?.members.map((index) => model.members[index]));
    for (const member of definition.members)
      if (!helped.has(member)) sites.set(member.site, [...(sites.get(member.site) ?? []), member]);
    const { eol } = draft.style;
    const ownNotes = sites.has(statement) ? this.chainedNotes(definition) : [];
    for (const [site, members] of sites) {
      const [first] = members as [Member];
      const text = this.isKept(first)
        ? this.keptText(first, definition)
        : members.map((member) => this.memberText(member)).join(eol + eol);
      const list = this.isKept(first) ? result.rest : first.fn ? result.methods : result.fields;
      if (ownNotes.length > 0 && site === statement) list.push({ text: draft.above(ownNotes) + text, spaced: true });
      else list.push(draft.commented(site, text, takesDetached(site)));
    }
    const chain = this.chainRest(definition, ownNotes[0]);
    const isShared = ownNotes.length > 0 && sites.has(statement);
    result.rest.push(
      ...this.labelRest(definition),
      ...chain.map((chunk) => (isShared ? draft.commented(statement, chunk.text) : chunk)),
    );
    if (sites.has(statement)) return result;

    // The comments of the statement itself go with the first thing that comes of it, and those inside it with the last.
    const { detached, leading, trailing } = extentOf(draft.source, statement);
    const isOwn = statement === model.statement;
    const heading = isOwn ? [] : [...detached, ...leading];
    const inner = [...draft.edits.strays(isOwn ? model.value : statement), ...(isOwn ? [] : trailing)];
    const list = [result.methods, result.fields, result.rest].find(({ length }) => length > 0) ?? result.notes;
    list.unshift(...draft.orphans(heading).map((chunk) => ({ ...chunk, spaced: true })));
    if (list[0]) list[0].spaced = true;
    if (heading.length > 0 && list[1]) list[1].spaced ||= leading.length === 0;
    list.push(...draft.orphans(inner));
    return result;
  }
}
