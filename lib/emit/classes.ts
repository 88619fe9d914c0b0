import type * as t from '@babel/types';
import { isConstructorUse } from '../patterns/arrows';
import type { Claimed } from '../patterns/closure';
import type { ClosurePlan } from '../patterns/closure-plan';
import { storedBy, unexported } from '../patterns/declarations';
import { fillersOf } from '../patterns/fillers';
import { surrogateAssignment } from '../patterns/links';
import { type ClassModel, type Definition, type Placement, namesModel } from '../patterns/model';
import { isAnonymousExport } from '../patterns/naming';
import type { Plan } from '../patterns/plan';
import {
  type Node,
  contains,
  endOf,
  isAccess,
  isCallee,
  lastName,
  parentOf,
  startOf,
  statementOf,
  within,
} from '../source/ast';
import { type Binding, bindingOf, constantValue } from '../source/bindings';
import { append, firstFrom } from '../source/collections';
import { findEager, isEffectFree, requiredModule, rootOf } from '../source/expressions';
import { extentOf } from '../source/extents';
import { textOf } from '../source/parse';
import { callableProxy } from './callable';
import { ClassBody } from './class-body';
import {
  type Declaring,
  canDeclare,
  declarationText,
  dropForwardDeclaration,
  dropRedeclarations,
  isDeclaredAhead,
  otherTargets,
  replaceValue,
} from './declaration';
import { docOf } from './doc-comments';
import type { Draft } from './draft';
import { enumerating } from './enumerables';
import { extendClass } from './existing';
import { contentsOf, emitFiller } from './fillers';
import { libraryName, owningStatics } from './helper-rest';
import { declaredAboveUses, hasNotesApart, noteMovable } from './order';
import type { Chunk } from './sheet';
import { accessText, respell } from './syntax';
import { type Unwrapping, emitWrapperPrivates, planUnwrapping } from './wrapper';

export const placementOf = (model: ClassModel, plan: Plan): Placement =>
  (plan.inCycle ? model.placementInCycle : model.placement) ?? { anchor: model.statement, moved: [], needsVar: false };

/** Statements that must follow one class or more, and go below whichever stands last. */
export class Followers {
  private readonly leaders = new Map<t.Statement, { model: ClassModel; position: number }>();
  private readonly byLeader = new Map<ClassModel, t.Statement[]>();

  constructor(planned: readonly { model: ClassModel; plan: Plan }[]) {
    for (const { model, plan } of planned) {
      if (model.form !== 'constructor' && model.form !== 'class') continue;
      const { anchor, moved } = placementOf(model, plan);
      const position = startOf(anchor) + (anchor === model.statement ? 0.5 : 0);
      for (const statement of moved)
        if (position >= (this.leaders.get(statement)?.position ?? 0)) this.leaders.set(statement, { model, position });
    }
    for (const [statement, { model }] of [...this.leaders].sort(([a], [b]) => startOf(a) - startOf(b)))
      append(this.byLeader, model, statement);
  }

  of(model: ClassModel): t.Statement[] {
    return this.byLeader.get(model) ?? [];
  }
}

/** The class's own code passes it around or compares it, so it must mean the callable proxy there too. */
function usesItselfAsValue(draft: Draft, model: ClassModel): boolean {
  const code = [model.value, ...model.members.flatMap(({ fn }) => fn ?? [])];
  const isPlain = (use: Node): boolean => isConstructorUse(use) || isCallee(use) || isAccess(parentOf(use));
  return code.some((fn) => within(draft.source.references, fn).some((use) => namesModel(use, model) && !isPlain(use)));
}

/** One constructor, or one library call, becomes a class in its block. */
class ClassEmitter {
  readonly body: ClassBody;
  private readonly unwrapping: Unwrapping | undefined;
  private readonly declaring: Declaring;
  private readonly reference: string;
  private readonly placement: Placement;

  constructor(
    private readonly draft: Draft,
    private readonly model: ClassModel,
    private readonly plan: Plan,
    private readonly followers: readonly t.Statement[],
    claimed: Claimed,
  ) {
    this.placement = placementOf(model, plan);
    this.unwrapping = planUnwrapping(draft, model, plan, claimed);
    const wrapper = this.unwrapping?.wrapper;
    const [mayBeNamed, isReassigned] = [!plan.showsName, plan.guard === 'proxy'];
    const needsName = model.form === 'library' && model.targets.length === 0 && !model.call?.holder;
    const takesName = needsName || (isAnonymousExport(model) && mayBeNamed && plan.guard !== 'proxy');
    const givenName = takesName ? plan.className : libraryName(draft, model);
    const ownName =
      (model.init && model.form === 'constructor' && 'id' in model.init ? lastName(model.init.id) : undefined) ??
      givenName;
    const isAnonymous =
      plan.guard === 'proxy' && model.value.type === 'FunctionDeclaration' && usesItselfAsValue(draft, model);
    this.declaring = wrapper
      ? {
          statement: wrapper.statement,
          value: wrapper.call,
          targets: wrapper.targets,
          ownName: lastName(model.targets[0]),
          staysVar:
            plan.staysVar || wrapper.isMentionedEarly || isDeclaredAhead(draft, wrapper.statement, wrapper.targets),
          isAnonymous,
          mayBeNamed,
          isReassigned,
        }
      : {
          statement: model.statement,
          value: model.value,
          targets: model.targets,
          ownName,
          staysVar:
            (plan.staysVar && !model.wrapper) ||
            this.placement.needsVar ||
            isDeclaredAhead(draft, model.statement, model.targets),
          isAnonymous,
          mayBeNamed,
          isReassigned,
        };
    const [target] = this.declaring.targets;
    const { holder } = model.call ?? {};
    const unstored = holder ? textOf(draft.source, holder) + accessText(draft, model.name) : plan.className;
    // Taking away a wrapper around this one may have respelled the start of its path.
    this.reference = target ? (isAccess(target) ? draft.read(target) : textOf(draft.source, target)) : unstored;
    this.body = new ClassBody(draft, model, plan, this.reference, claimed);
    if (this.unwrapping) this.unwrap(this.unwrapping);
    if (model.form === 'class') extendClass(draft, model, plan, this.body);
    else {
      dropForwardDeclaration(draft, this.declaring);
      dropRedeclarations(draft, model.value);
      draft.mayOrphan ||= this.declaring.targets.length > 1 && !canDeclare(this.declaring);
    }
    for (const name of declaredAboveUses(draft, model, plan, this.placement.anchor)) draft.overtaken.add(name);
    noteMovable(draft, model, plan);
    this.dissolve();
    this.declare();
  }

  // `var Name = (function () { class Name {} return Name; })()` → `class Name {}`
  private unwrap(unwrapping: Unwrapping): void {
    const { draft, model } = this;
    const { wrapper } = unwrapping;
    this.body.add(emitWrapperPrivates(draft, model, this.plan, unwrapping));
    if (!model.definitions.some(({ statement }) => statement === wrapper.exit)) draft.blocks.replace(wrapper.exit);
    const inside = [
      model.value,
      ...model.members.flatMap((member) => (member.fn && !this.body.definitions.isKept(member) ? [member.fn] : [])),
      ...unwrapping.privates.map((binding) => parentOf(binding.declarations[0] as Node)),
    ];
    for (const use of bindingOf(model.targets[0])?.references ?? []) {
      if (lastName(use) !== this.reference && !inside.some((code) => contains(code, use)))
        respell(draft, use, this.reference);
    }
    draft.blocks.replace(wrapper.statement, () => contentsOf(draft, model.block));
  }

  private dissolve(): void {
    const { draft, model, body } = this;
    for (const definition of body.dissolving) {
      const { statement, link } = definition;
      const surrogate =
        link?.at.type === 'NewExpression' && link.via === 'create' ? surrogateAssignment(link.at.callee) : undefined;
      if (surrogate) draft.blocks.replace(statementOf(surrogate));
      draft.mayOrphan ||= surrogate !== undefined;
      if (statement === model.statement) continue;
      const exit =
        statement === model.wrapper?.exit && !this.unwrapping ? [draft.statement(`return ${this.reference}`)] : [];
      draft.blocks.take(statement, 'all', () =>
        this.followers.includes(statement) ? [] : [...(body.render().rests.get(definition) ?? []), ...exit],
      );
    }
    const moved = model.members.filter((member) => !body.definitions.isKept(member));
    for (const filler of fillersOf(model)) {
      if (model.form !== 'class' || body.dissolving.some((definition) => definition.filler === filler))
        emitFiller(draft, filler, moved);
    }
    const { link } = model;
    const root =
      link && model.system?.library?.emptyRoot && !this.plan.inheritance?.extends
        ? constantValue(bindingOf(rootOf(link.parent)))
        : undefined;
    draft.spareModules.add(requiredModule(root && rootOf(root)) ?? '');
  }

  // `var Tag = module.exports = function () {}` → `module.exports = Tag`
  private exporting(): Chunk[] {
    const { draft, model, plan } = this;
    return plan.guard === 'proxy' || model.form === 'class' ? [] : otherTargets(draft, this.declaring);
  }

  /** The last of the definitions directly below the class, if they leave data there that the export can wait for. */
  private get lastDatum(): t.Statement | undefined {
    const { model, body, placement, declaring } = this;
    const others = declaring.targets.slice(1).map((target) => bindingOf(rootOf(target)));
    if (others.length === 0 || placement.anchor !== model.statement || this.followers.length > 0) return undefined;
    const isQuiet = ({ members, statement, link }: Definition): boolean =>
      members.every(({ value }) => isEffectFree(value)) &&
      (!link || this.plan.inheritance?.link === 'drop') &&
      !findEager(statement, (node) => others.includes(bindingOf(node) as Binding));
    const below = model.block.body.slice(model.block.body.indexOf(model.statement) + 1);
    const end = model.definitions.findIndex((each, index) => each.statement !== below[index] || !isQuiet(each));
    const run = end < 0 ? model.definitions : model.definitions.slice(0, end);
    return run.findLast(({ members }) => members.some((member) => body.definitions.isKept(member)))?.statement;
  }

  /** What follows the class directly. */
  private tail(): Chunk[] {
    const { draft, model, plan, reference } = this;
    const { rests } = this.body.render();
    const chunks: Chunk[] = [];
    if (plan.guard === 'proxy') {
      const targets = model.targets
        .map((target) => textOf(draft.source, target))
        .reverse()
        .join(' = ');
      const note = `// Keeps ${model.name}(...) working without \`new\`.${draft.style.eol}`;
      chunks.push({ ...draft.statement(`${note}${targets} = ${callableProxy(draft, reference)}`), spaced: true });
      chunks.push(draft.statement(`${reference}.prototype.constructor = ${reference}`));
    }
    if (plan.losesConstructor) {
      const note = `// ${model.name} has never had a \`constructor\` of its own, and code that reads it relies on that.${draft.style.eol}`;
      chunks.push({ ...draft.statement(`${note}delete ${reference}.prototype.constructor`), spaced: true });
    }
    chunks.push(...owningStatics(draft, model, plan, reference), ...this.body.render().helping);
    chunks.push(...enumerating(draft, reference, plan.enumerables));
    const restOf = (statement: t.Statement): Chunk[] | undefined =>
      rests.get(model.definitions.find((each) => each.statement === statement) as never);
    const below = [model.statement, ...this.followers].flatMap(
      (statement) => restOf(statement) ?? (statement === model.statement ? [] : [this.moved(statement)]),
    );
    return [
      ...(this.lastDatum ? [] : this.exporting()),
      ...chunks,
      ...below.map((chunk, index) => ({ ...chunk, spaced: index === 0 || chunk.spaced })),
    ];
  }

  /** The comments at the very top of a file are about the file, and stay there. */
  private isHeading(statement: t.Statement): boolean {
    return statement === this.draft.source.program.body[0];
  }

  private moved(statement: t.Statement): Chunk {
    const text = this.draft.lift(extentOf(this.draft.source, statement).code);
    return this.isHeading(statement) ? { text } : this.draft.commented(statement, text, false);
  }

  /** `var Name = define({ size: 1 }), first = new Name()`: the declarators below it need what follows the class. */
  private follow(declaration: Node): void {
    const { draft, model } = this;
    const isSplit =
      declaration === model.statement && declaration.type === 'VariableDeclaration' && model.call && !model.call.holder;
    const declarators = isSplit ? declaration.declarations : [];
    const index = declarators.findIndex((each) => contains(each, model.value));
    const own = declarators[index];
    if (!isSplit || !own || declarators.slice(index + 1).every(isEffectFree))
      return draft.blocks.after(model.statement, () => this.tail());
    draft.blocks.replaceDeclarator(own, () => [
      draft.commented(own, draft.statement(`${declaration.kind} ${draft.lift(own)}`).text, index > 0),
      ...this.tail(),
    ]);
  }

  private declare(): void {
    const { draft, model, plan, declaring, body } = this;
    const { statement } = model;
    const classText = (name: string | undefined): string =>
      body.text(name, plan.inheritance?.extends && model.link ? draft.read(model.link.parent) : undefined);
    const text = (): string => {
      if (model.form === 'class') return draft.lift(extentOf(draft.source, statement).code);
      const made = declarationText(draft, declaring, classText);
      return plan.guard === 'proxy' ? made.replace(/^(export )?const /, '$1let ') : made;
    };
    if (this.lastDatum) draft.blocks.after(this.lastDatum, () => this.exporting());
    const dissolved = new Set(body.dissolving.map((definition) => definition.statement));
    for (const follower of this.followers) {
      if (dissolved.has(follower)) continue;
      if (this.isHeading(follower)) draft.blocks.replace(follower);
      else draft.blocks.take(follower, 'near');
    }
    const notes = (): string =>
      body
        .render()
        .notes.map((note) => note.text + draft.style.eol)
        .join('');
    const doc = docOf(draft, statement);
    // A doc comment must stay directly above what it describes.
    if (doc) draft.edits.replace(doc, () => draft.place(`${notes()}x`, startOf(doc)).slice(0, -1) + draft.read(doc));
    const noted = (): string => (doc ? '' : notes()) + text();
    if (model.form === 'class' && this.placement.anchor === statement) {
      if (body.dissolving.length === 0) return;
      draft.blocks.replace(statement, () => [{ text: noted() }]);
      return draft.blocks.after(statement, () => this.tail());
    }
    const next = model.block.body[firstFrom(model.block.body, endOf(statement), startOf)];
    if (next?.type === 'EmptyStatement' && startOf(next) === endOf(statement)) draft.blocks.replace(next);
    const inner = unexported(statement);
    const isShared =
      inner.type === 'VariableDeclaration' && (inner.declarations.length > 1 || storedBy(statement).length > 1);
    if (isShared || model.call?.holder) {
      if (model.form !== 'class') replaceValue(draft, model.value, () => classText(declaring.ownName));
      if (!doc) draft.blocks.before(statement, () => body.render().notes);
      this.follow(inner);
    } else if (this.placement.anchor === statement) {
      draft.blocks.replace(statement, () => [{ text: noted() }]);
      draft.blocks.after(statement, () => this.tail());
    } else {
      // Where the author sets comments apart by a blank line, the class takes its own and leaves the anchor its own.
      const { anchor, imports = [] } = this.placement;
      for (const declarator of imports) draft.blocks.replaceDeclarator(declarator);
      const isApart = startOf(anchor) < startOf(statement) && hasNotesApart(draft, statement);
      draft.blocks.take(statement, isApart ? 'all' : 'near');
      draft.blocks[isApart && hasNotesApart(draft, anchor) ? 'above' : 'before'](anchor, () => [
        ...imports.map((each) =>
          draft.statement(`${(parentOf(each) as t.VariableDeclaration).kind} ${draft.lift(each)}`),
        ),
        { ...draft.commented(statement, noted(), isApart), spaced: true },
        ...this.tail(),
      ]);
    }
  }
}

export function emitClass(
  draft: Draft,
  model: ClassModel,
  plan: Plan,
  followers: Followers,
  claimed: Claimed,
): ClosurePlan | undefined {
  return new ClassEmitter(draft, model, plan, followers.of(model), claimed).body.closurePlan;
}
