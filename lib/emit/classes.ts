import type * as t from '@babel/types';
import { isConstructorUse } from '../patterns/arrows';
import type { Claimed } from '../patterns/closure';
import type { ClosurePlan } from '../patterns/closure-plan';
import { storedBy, unexported } from '../patterns/declarations';
import { surrogateAssignment } from '../patterns/links';
import { type ClassModel, type Placement, namesModel } from '../patterns/model';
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
import { bindingOf, constantValue } from '../source/bindings';
import { append, firstFrom } from '../source/collections';
import { requiredModule, rootOf } from '../source/expressions';
import { extentOf, openingOf } from '../source/extents';
import { indentAt, reindent } from '../source/lines';
import { textOf } from '../source/parse';
import { callableProxy } from './callable';
import { ClassBody } from './class-body';
import {
  type Declaring,
  canDeclare,
  declarationText,
  dropForwardDeclaration,
  dropRedeclarations,
  otherTargets,
  replaceValue,
} from './declaration';
import type { Draft } from './draft';
import { enumerating } from './enumerables';
import type { Chunk } from './sheet';
import { bodyText, respell } from './syntax';
import { type Unwrapping, emitWrapperPrivates, planUnwrapping } from './wrapper';

export const placementOf = (model: ClassModel, plan: Plan): Placement =>
  (plan.inCycle ? model.placementInCycle : model.placement) as Placement;

/** Statements that must follow one class or more, and go below whichever stands last. */
export class Followers {
  private readonly leaders = new Map<t.Statement, { model: ClassModel; position: number }>();
  private readonly byLeader = new Map<ClassModel, t.Statement[]>();

  constructor(planned: readonly { model: ClassModel; plan: Plan }[]) {
    for (const { model, plan } of planned) {
      if (model.form !== 'constructor') continue;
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
    const needsName = model.form === 'library' && model.targets.length === 0;
    const takesName = needsName || (isAnonymousExport(model) && mayBeNamed && plan.guard !== 'proxy');
    const givenName = takesName ? plan.className : undefined;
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
          staysVar: plan.staysVar || wrapper.isMentionedEarly,
          isAnonymous,
          mayBeNamed,
          isReassigned,
        }
      : {
          statement: model.statement,
          value: model.value,
          targets: model.targets,
          ownName,
          staysVar: (plan.staysVar && !model.wrapper) || this.placement.needsVar,
          isAnonymous,
          mayBeNamed,
          isReassigned,
        };
    const [target] = this.declaring.targets;
    this.reference = target ? textOf(draft.source, target) : plan.className;
    this.body = new ClassBody(draft, model, plan, this.reference, claimed);
    if (this.unwrapping) this.unwrap(this.unwrapping);
    dropForwardDeclaration(draft, this.declaring);
    dropRedeclarations(draft, model.value);
    draft.mayOrphan ||= this.declaring.targets.length > 1 && !canDeclare(this.declaring);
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
    draft.blocks.replace(wrapper.statement, () => {
      const { block } = model;
      const directive = block.directives.at(-1);
      const skipped = directive ? openingOf(draft.source, block) - startOf(block) : 1;
      const text = draft.read(block).slice(skipped, -1);
      const notes = directive
        ? draft.orphans(within(draft.source.comments, { start: startOf(block), end: startOf(block) + skipped }))
        : [];
      const indent =
        /^\s*\n([ \t]*)/.exec(text)?.[1] ?? indentAt(draft.source.text, startOf(block)) + draft.style.indent;
      return [...notes, { text: reindent(text.trim(), indent, '') }];
    });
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
    const { link } = model;
    const root =
      link && model.dialect === 'resig' && !this.plan.inheritance?.extends
        ? constantValue(bindingOf(rootOf(link.parent)))
        : undefined;
    draft.spareModules.add(requiredModule(root && rootOf(root)) ?? '');
  }

  /** What follows the class directly. */
  private tail(): Chunk[] {
    const { draft, model, plan, reference } = this;
    const { rests } = this.body.render();
    const chunks = plan.guard === 'proxy' ? [] : otherTargets(draft, this.declaring);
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
    chunks.push(...enumerating(draft, reference, plan.enumerables));
    const restOf = (statement: t.Statement): Chunk[] | undefined =>
      rests.get(model.definitions.find((each) => each.statement === statement) as never);
    const below = [model.statement, ...this.followers].flatMap(
      (statement) => restOf(statement) ?? (statement === model.statement ? [] : [this.moved(statement)]),
    );
    return [...chunks, ...below.map((chunk, index) => ({ ...chunk, spaced: index === 0 || chunk.spaced }))];
  }

  /** The comments at the very top of a file are about the file, and stay there. */
  private isHeading(statement: t.Statement): boolean {
    return statement === this.draft.source.program.body[0];
  }

  private moved(statement: t.Statement): Chunk {
    const text = this.draft.lift(extentOf(this.draft.source, statement).code);
    return this.isHeading(statement) ? { text } : this.draft.commented(statement, text, false);
  }

  private declare(): void {
    const { draft, model, plan, declaring, body } = this;
    const { statement } = model;
    const classText = (name: string | undefined): string =>
      body.text(name, plan.inheritance?.extends && model.link ? draft.read(model.link.parent) : undefined);
    const text = (): string => {
      const made = declarationText(draft, declaring, classText);
      return plan.guard === 'proxy' ? made.replace(/^(export )?const /, '$1let ') : made;
    };
    const dissolved = new Set(body.dissolving.map((definition) => definition.statement));
    for (const follower of this.followers) {
      if (dissolved.has(follower)) continue;
      if (this.isHeading(follower)) draft.blocks.replace(follower);
      else draft.blocks.take(follower, 'near');
    }
    const next = model.block.body[firstFrom(model.block.body, endOf(statement), startOf)];
    if (next?.type === 'EmptyStatement' && startOf(next) === endOf(statement)) draft.blocks.replace(next);
    const inner = unexported(statement);
    if (inner.type === 'VariableDeclaration' && (inner.declarations.length > 1 || storedBy(statement).length > 1)) {
      replaceValue(draft, model.value, () => classText(declaring.ownName));
      draft.blocks.after(statement, () => this.tail());
    } else if (this.placement.anchor === statement) {
      draft.blocks.replace(statement, () => [{ text: text() }]);
      draft.blocks.after(statement, () => this.tail());
    } else {
      draft.blocks.take(statement, 'near');
      draft.blocks.before(this.placement.anchor, () => [
        { ...draft.commented(statement, text(), false), spaced: true },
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

/** A class that exists already takes in its constructor's private state, and the accessors defined beside it. */
export function extendClass(draft: Draft, model: ClassModel, plan: Plan, claimed: Claimed): ClosurePlan | undefined {
  const node = (model.value as t.Class).body;
  const body = new ClassBody(draft, model, plan, textOf(draft.source, model.targets[0] as Node), claimed);
  for (const definition of body.dissolving)
    draft.blocks.take(definition.statement, 'all', () => body.render().rests.get(definition) ?? []);
  draft.edits.replace(node, () => {
    const { above, below } = body.render();
    const indent = draft.indentOf(node);
    const inner = draft.read({ start: startOf(node) + 1, end: endOf(node) - 1 });
    const isBare =
      /^\s*constructor\s*\(\s*\)\s*\{\}/.test(inner) &&
      !(model.value as t.Class).superClass &&
      draft.read(model.init?.body ?? node) !== textOf(draft.source, model.init?.body ?? node);
    if (above.flat().length + below.length === 0) return `{${inner}}`;
    const unit = /\n([ \t]*)\S/.exec(inner)?.[1] ?? indent;
    const existing = reindent(
      (isBare ? inner.replace(/^\s*constructor\s*\(\s*\)\s*\{\}/, '') : inner).trim(),
      unit,
      '',
    );
    return reindent(bodyText(draft, [...above, existing ? [{ text: existing }] : [], below]), '', indent);
  });
  return body.closurePlan;
}
