import type * as t from '@babel/types';
import { describeArrangement } from '../../patterns/arrangements';
import type {
  Candidate,
  CandidateClosure,
  CandidateForm,
  CandidateLink,
  CandidateMember,
  CandidateParentCall,
  CandidateSuperUse,
} from '../../patterns/candidate';
import type { Claimed } from '../../patterns/closure';
import { isSelfContained, planClosure } from '../../patterns/closure-plan';
import { linkTraitsWith } from '../../patterns/dialects/dialect';
import { parentNamedBy } from '../../patterns/existing';
import type {
  ClassModel,
  Closure,
  Definition,
  Forwarding,
  Link,
  Member,
  ParentCall,
  SuperUse,
} from '../../patterns/model';
import { restoringOf } from '../../patterns/model';
import { classNames, isAnonymousExport } from '../../patterns/naming';
import { hasPrototypeCode, isStaticOnly, writesThis } from '../../patterns/recognise';
import { systemOf } from '../../patterns/systems/overridden';
import { instanceFunctions } from '../../patterns/slots';
import {
  type FunctionNode,
  type Node,
  type Range,
  assignmentOf,
  contains,
  endOf,
  isAccess,
  isCall,
  isCapitalised,
  keyName,
  lastName,
  objectOf,
  parentOf,
  rangeOf,
  startOf,
} from '../../source/ast';
import { bindingOf, bodyOf } from '../../source/bindings';
import { findEager, isEffectFree, isLiteralData, objectCall, pathOf, samePath } from '../../source/expressions';
import { textOf } from '../../source/parse';
import { globalPathOf } from './modules';
import type { Recorder } from './recorder';
import { recordSystemCall } from './systems';

/** A call up to its first argument: the part that `super` takes the place of. */
function headOf(node: Node, call: Forwarding | undefined): Range {
  const first = call?.args[0] ?? call?.spread;
  return { start: startOf(node), end: first ? startOf(first) : endOf(node) };
}

function superUseOf(model: ClassModel, use: SuperUse, isStatic: boolean, recorder: Recorder): CandidateSuperUse {
  const isCertain = !use.home || samePath(isStatic ? use.home : objectOf(use.home, 'prototype'), parentNamedBy(model));
  return {
    key: use.key,
    home: isCertain ? undefined : recorder.peek(use.home),
    isPlain: use.home !== undefined,
    head: headOf(use.node, use.call),
    arrows: (use.arrows ?? []).map((fn) => bodyOf(fn).index),
  };
}

function membersOf(model: ClassModel, recorder: Recorder): CandidateMember[] {
  const groups = new Map<Node | Member, number>();
  return model.definitions.flatMap(({ members, copier, link, replaces, dialect, followsCall = false, mixins = [] }) => {
    const mixinVariables = mixins.map((node) => recorder.peek(node));
    const copierVariable = copier && recorder.peek(copier);
    return members.map((member) => {
      const { key, isStatic, kind, enumerable, earlierUse, fn, site, value } = member;
      const unit = member.descriptor ?? (kind === 'get' || kind === 'set' ? site : member);
      if (!groups.has(unit)) groups.set(unit, groups.size);
      const isAccessor = kind === 'get' || kind === 'set';
      return {
        key,
        isStatic,
        kind,
        enumerable,
        earlierUse,
        followsCall,
        at: startOf(site),
        range: rangeOf(fn ?? value),
        fn: fn && bodyOf(fn).index,
        group: groups.get(unit) as number,
        isEssential: Boolean(member.essential || (copier && replaces) || (dialect && isAccessor)),
        isField: member.isField === true,
        mayBeDefined: link?.via === 'helper',
        isLiteral: !member.descriptor && isLiteralData(value),
        isProtected: isCall(value) && lastName(value.callee) === model.system?.library?.protect,
        isGiven: model.call !== undefined && contains(model.call.node, site),
        helped: member.helped,
        isLegacyAccessor: isAccessor && !dialect && !member.essential,
        copier: copierVariable,
        mixins: mixinVariables,
        superUses: member.superUses.map((use) => superUseOf(model, use, isStatic, recorder)),
      };
    });
  });
}

function linkOf(model: ClassModel, link: Link, recorder: Recorder): CandidateLink {
  const { source } = recorder;
  const { helper, via } = link;
  const statics = model.definitions.some(({ staticParent }) => staticParent) ? 'linked' : 'none';
  const replaces = via === 'create' || via === 'instance';
  return {
    via,
    at: startOf(link.at),
    parent: recorder.peek(link.parent),
    parentText: textOf(source, link.parent),
    helper: helper && {
      variable: recorder.peek(helper.callee),
      childIndex: helper.childIndex,
      takesMembers: helper.takesMembers,
      usesResult: helper.usesResult === true,
      text: textOf(source, helper.callee),
    },
    creator: link.creator && {
      variable: recorder.peek(link.creator.callee),
      takesMembers: link.creator.takesMembers,
      text: textOf(source, link.creator.callee),
    },
    traits: link.traits ?? linkTraitsWith({ replaces, restores: !replaces, statics }),
    hasEffects: link.hasEffects === true,
    hasArguments: link.at.type === 'NewExpression' && link.at.arguments.length > 0,
    follows: link.follows && startOf(link.follows),
  };
}

function parentCallOf(model: ClassModel, call: ParentCall, recorder: Recorder): CandidateParentCall {
  const isCertain = !call.home || samePath(call.home, model.link?.parent);
  const { early } = call;
  return {
    at: startOf(call.node),
    home: isCertain ? undefined : recorder.peek(call.home),
    head: headOf(call.node, call),
    usesResult: call.result !== undefined,
    hasEffects: ![call, ...call.alternatives].every(({ args }) => args.every(isEffectFree)),
    setsPrototype:
      call.constructs === true ||
      findEager((model.init as FunctionNode).body, (node) => objectCall(node, 'setPrototypeOf') !== undefined) !==
        undefined,
    alternatives: call.alternatives.map((each) => headOf(each.node, each)),
    constructs: call.constructs === true,
    arrangements: early?.arrangements.map((each) => describeArrangement(each, early.code)) ?? [],
  };
}

/** A `return;` above the parent call, or the `return Object.create(…)` that an earlier run has made of it. */
function blankExitOf({ init, parentCall }: ClassModel): number | undefined {
  const isBlank = ({ argument }: t.ReturnStatement): boolean =>
    objectOf(objectCall(argument, 'create')?.[0], 'prototype')?.type === 'MetaProperty';
  const exit = parentCall?.blankExits[0] ?? (init && bodyOf(init).returns.find(isBlank));
  return exit && startOf(exit);
}

function closureOf(closure: Closure, recorder: Recorder, claimed: Claimed): CandidateClosure {
  const { source } = recorder;
  const limits = closure.ownFunctions.map(() => ({ shape: 'method' as const, isReplaceable: false }));
  const isFreeOfCauses = (): boolean => {
    const { shapes } = planClosure(source, closure, { limits, claimed, hasPrivates: true, usesSuper: true });
    return [...shapes.values()].every((shape) => shape === 'method');
  };
  return {
    object: closure.literal && recorder.literals.get(closure.literal),
    saved: closure.savedMethods.map(({ key, read }) => ({ key, at: startOf(read) })),
    callsSelf: closure.callsSelf === true,
    isFreeOfCauses: isFreeOfCauses(),
    ownFunctions: closure.ownFunctions.map((ownFunction) => {
      const { key, kind, enumerable, follows, fn, site, copy } = ownFunction;
      const body = bodyOf(fn);
      return {
        key,
        kind,
        enumerable,
        follows,
        range: rangeOf(fn),
        site: { start: startOf(site), end: startOf(ownFunction.revealed ?? fn) + 1 },
        fn: body.index,
        usesThis: body.host === body && body.thisUses.length > 0,
        isSelfContained: isSelfContained(source, closure, ownFunction),
        isInLiteral: parentOf(site) === closure.literal,
        copy: copy && {
          range: rangeOf(copy.statement),
          literal: recorder.literals.get(copy.literal) ?? 0,
          copier: copy.copier && recorder.peek(copy.copier),
        },
      };
    }),
  };
}

/** A definition without the values of its members. */
function skeletonOf({ model, statement, chained, members, filler }: Definition): Range[] {
  // A filler's `return` is one with the `Name.prototype =` before the function.
  const isExit = filler?.result?.exit === statement;
  const ranges: Range[] = isExit ? [{ start: startOf(filler.statement), end: startOf(filler.fn) }] : [];
  const whole = model.call?.holder ? model.value : statement;
  let start = startOf(chained ?? whole);
  const values = [
    ...members.flatMap(({ value, local }) => (local ? [] : [value])),
    ...(model.form === 'library' && model.init ? [model.init] : []),
  ];
  for (const value of values.sort((a, b) => startOf(a) - startOf(b))) {
    // A method's operation is placed at its first character.
    ranges.push({ start, end: startOf(value) + (value.type === 'ObjectMethod' ? 1 : 0) });
    start = endOf(value);
  }
  return [...ranges, { start, end: endOf(whole) }];
}

function formOf(model: ClassModel, name: string, recorder: Recorder): CandidateForm {
  switch (model.form) {
    case 'constructor':
      return {
        form: model.form,
        isTentative: !model.dialect && !hasPrototypeCode(model),
        fallback: model.fallback && recorder.peek(model.fallback),
      };
    case 'class':
      return {
        form: model.form,
        isDerived: Boolean(model.value.superClass),
        existingMethods: instanceFunctions(model).flatMap(
          (fn) => (fn.type === 'ClassMethod' && fn.kind !== 'constructor' && keyName(fn.key, fn.computed)) || [],
        ),
      };
    case 'library': {
      const { form, system, call, init, delegates } = model;
      return {
        form,
        call: call && recordSystemCall(recorder, model, call),
        keepsName: system?.init?.role === 'is' && init?.type === 'FunctionExpression' && init.id?.name === name,
        isDelegate: delegates !== undefined,
      };
    }
    default:
      return { form: model.form };
  }
}

export function candidateOf(model: ClassModel, recorder: Recorder, claimed: Claimed): Candidate {
  const { source } = recorder;
  const { form, dialect, init, link, guard, parentCall, closure, wrapper, definitions } = model;
  const target = (wrapper ?? model).targets[0];
  const binding = bindingOf(target);
  const isStandalone = binding !== undefined || /^(module|exports)@/.test(pathOf(target) ?? '');
  const names = form === 'singleton' || form === 'factory' || isAnonymousExport(model) ? classNames(source, model) : [];
  // What a module returns has no other name to be known by.
  const name = (model.statement.type === 'ReturnStatement' && names[0]) || model.name;
  const restoring = restoringOf(model);
  const particulars = formOf(model, name, recorder);
  const memberIndex = new Map(model.members.map(({ fn }, index) => [fn as Node, index]));
  return {
    name,
    dialect: model.compiler ?? dialect,
    at: startOf(form === 'class' ? model.value : (model.targets[0] ?? model.value)),
    fn: recorder.constructors.get(model.value) ?? (init ? bodyOf(init).index : 0),
    initRange: init && rangeOf(init),
    looksLikeConstructor: isCapitalised(name) && isStandalone && (writesThis(model) || isStaticOnly(model)),
    topLevelName: binding?.scope === source.program ? binding.name : undefined,
    globalName: (wrapper ?? model).targets.map((each) => globalPathOf(source, each, true)).find(Boolean),
    members: membersOf(model, recorder),
    isTopLevel: model.block === source.program && target !== undefined,
    isNameless: isAccess(assignmentOf(parentOf(model.value))?.left),
    superUses: model.superUses.map((use) => superUseOf(model, use, false, recorder)),
    link: link && linkOf(model, link, recorder),
    replacesPrototype: definitions.some(({ replaces }) => replaces),
    restoresConstructor: restoring !== undefined,
    listsConstructorAt: restoring?.listsConstructorAt,
    restoresAfterCall: restoring?.followsCall === true,
    guard: guard && { at: startOf(guard.at), forwards: guard.forwards, isRemovable: guard.statement !== undefined },
    parentCall: parentCall && parentCallOf(model, parentCall, recorder),
    blankAt: blankExitOf(model),
    resets: model.resets.map(({ node }) => startOf(node)),
    system: systemOf(model),
    definedKeys: model.respellings.flatMap(({ key }) => key ?? []),
    absorbed: definitions.flatMap(skeletonOf),
    hiddenDefinitions: (model.hiddenDefinitions ?? []).map(rangeOf),
    exposure: model.exposure,
    interludes: model.interludes,
    earlyCalls: (model.earlyCalls ?? []).map(rangeOf),
    hidesObject: source.hidesObject,
    closure: closure && closureOf(closure, recorder, claimed),
    classNames: names,
    wrapperRange: wrapper && rangeOf(wrapper.fn),
    hasWrapperState:
      wrapper !== undefined &&
      model.block.body.some((each) => each !== model.statement && each.type.endsWith('Declaration')),
    selves: instanceFunctions(model).map((fn) => ({
      variable: recorder.selfOf(bodyOf(fn as FunctionNode)),
      member: memberIndex.get(fn),
    })),
    slots: model.slots.map(({ kind, binding: { name, scope } }) => ({
      kind,
      topLevelName: scope === source.program ? name : undefined,
    })),
    localCauses: model.localCauses,
    // A literal that starts with a spread is built key by key, which is several times slower.
    ...particulars,
  };
}
