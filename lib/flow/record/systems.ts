import type { CandidateCall, Variable } from '../../patterns/candidate';
import { linkTraitsWith } from '../../patterns/dialects/dialect';
import type { ClassModel, SystemCall } from '../../patterns/model';
import { unlinkedParentCall } from '../../patterns/systems/implied-links';
import { type FillingCall, fillingCallOf, helperCallsIn, linkingCallOf } from '../../patterns/systems/sites';
import { type Node, parentOf, propertyName, propertyValue, startOf } from '../../source/ast';
import { bindingOf, bodyOf } from '../../source/bindings';
import { textOf } from '../../source/parse';
import type { Described, HelperTraits } from '../../systems/description';
import type { HelperCall } from '../../systems/helper-call';
import { CLASS_LIBRARIES } from '../../systems/libraries';
import { type Operand, ANY, Flag, NOTHING, Op, accessorFlag } from './facts';
import type { Recorder } from './recorder';

/** A call that may be of a class helper, with the variables by which the project can tell what it calls and what it gives. */
export interface SurveyedCall {
  call: HelperCall;
  callee: Variable;
  args: (Variable | undefined)[];
  /** It runs a parent that its own file declares, and only calls. */
  isParentOnlyCalled?: boolean;
}

/** Notes a call that may imply a link, and records the link if it does. */
function surveyParentCall(recorder: Recorder, model: ClassModel): SurveyedCall[] {
  const { out } = recorder;
  const found = unlinkedParentCall(model);
  if (!found || !model.init) return [];
  const [at, callee] = [startOf(found.node), recorder.peek(found.callee)];
  if (model.link?.traits)
    out.link(out.make(Op.Function, '', at, Flag.Quiet, bodyOf(model.init).index), callee, model.link.traits, at);
  const call: HelperCall = { at, name: '', path: '', form: 'plain', args: [], runsParent: true };
  const parent = bindingOf(found.callee);
  const isCalled = (use: Node): boolean =>
    parentOf(use).type === 'NewExpression' || /^(call|apply)$/.test(propertyName(parentOf(use)) ?? '');
  const isParentOnlyCalled = parent?.kind === 'function' && parent.references.every(isCalled);
  return [{ call, callee, args: [], isParentOnlyCalled }];
}

export const surveyedCalls = (recorder: Recorder, models: readonly ClassModel[]): SurveyedCall[] => [
  ...helperCallsIn(recorder.source).map(({ node, call }) => ({
    call,
    callee: recorder.peek(node.callee),
    args: node.arguments.map((each, index) => (call.args[index]?.kind === 'name' ? recorder.peek(each) : undefined)),
  })),
  ...models.flatMap((model) => surveyParentCall(recorder, model)),
];

/** The libraries that build a class from the enumerable members of other classes, with the keys that name those. */
const ENUMERATING = CLASS_LIBRARIES.flatMap(([, { call, keys = {} }]) => {
  const mixins = Object.keys(keys).filter((key) => keys[key] === 'mixins');
  const parents = typeof call?.parent === 'object' ? [call.parent.key] : [];
  return call && mixins.length > 0 ? [{ callee: call.callee, mixins, parents }] : [];
});

/** Such a library goes through a mixin wherever it is called, and through the parent of a class that is no candidate. */
export function recordEnumeratedClasses(recorder: Recorder, models: readonly ClassModel[]): void {
  const { out, source } = recorder;
  for (const { callee, mixins, parents } of ENUMERATING) {
    if (![...mixins, ...parents].some((key) => source.text.includes(key))) continue;
    for (const call of source.references.filter(({ name }) => name === callee).map(parentOf)) {
      const [literal] = 'arguments' in call ? call.arguments : [];
      const model = models.find(({ value }) => value === call);
      if (literal?.type !== 'ObjectExpression' || model?.system?.helper) continue;
      for (const value of (model ? mixins : [...mixins, ...parents]).flatMap(
        (key) => propertyValue(literal, key) ?? [],
      )) {
        const at = startOf(value);
        const variables = (value.type === 'ArrayExpression' ? value.elements : [value]).map((each) =>
          recorder.peek(each),
        );
        const classes = out.union([...variables, out.load(recorder.peek(value), ANY, at, Flag.Quiet)], at);
        out.emit(Op.Enumerate, out.load(classes, 'prototype', at, Flag.Quiet), NOTHING, '', at);
      }
    }
  }
}

/** What a helper gives a class besides its members: a constructor that calls one of them, and statics. */
function recordHelper(
  recorder: Recorder,
  model: ClassModel,
  { node }: SystemCall,
  traits: HelperTraits,
  index: number,
): void {
  const { out } = recorder;
  const at = startOf(node);
  const made = out.make(Op.Function, '', at, Flag.Quiet, index);
  const { parameters, rest, self } = out.functionAt(index);
  const { start, statics } = traits;
  if ('key' in start && !model.init && model.members.some(({ key }) => key === start.key)) {
    const method = out.load(out.load(made, 'prototype', at, Flag.Quiet), start.key ?? '', at, Flag.Quiet | Flag.Called);
    out.call(
      { callee: method, receiver: self, args: [...parameters, rest], flags: Flag.Quiet | Flag.Super | Flag.Spread },
      at,
    );
  }
  if (!model.init && (start.does === 'method' || start.does === 'more')) {
    // The helper's constructor runs code on the instance, which a child that calls it must reckon with.
    const [owner, firstOperation] = [out.owner, out.count];
    out.owner = index;
    out.escape(self, at);
    out.owner = owner;
    Object.assign(out.functionAt(index), {
      isEmpty: false,
      hasEffects: true,
      thisAt: at,
      firstOperation,
      endOperation: out.count,
    });
  }
  if (statics.length === 0) return;
  const source =
    model.system?.call?.parent === 'receiver'
      ? recorder.peek(model.link?.parent)
      : out.call({ callee: recorder.peek(node.callee), args: [], flags: Flag.Quiet }, at);
  for (const key of statics) out.emit(Op.Store, made, out.load(source, key, at, Flag.Quiet), key, at, Flag.Quiet);
}

/** Records what a system's call does besides defining members, in place of its code, and gives the call as plain data. */
export function recordSystemCall(recorder: Recorder, model: ClassModel, call: SystemCall): CandidateCall {
  const { out, source } = recorder;
  const at = startOf(call.node);
  const index = recorder.constructors.get(model.value) ?? 0;
  const { helper } = model.system ?? {};
  if (helper) recordHelper(recorder, model, call, helper, index);
  for (const fn of model.shifted) {
    const fact = out.functionAt(bodyOf(fn).index);
    fact.parameters.shift();
    Object.assign(fact, { typeTests: fact.typeTests >> 1, shapeTests: fact.shapeTests >> 1 });
    fact.returnedParameters = fact.returnedParameters.map((each) => each - 1);
  }
  const mixins = call.mixins.map((node) => {
    const [variable, made] = [recorder.peek(node), out.make(Op.Function, '', at, Flag.Quiet, index)];
    const members = out.union([variable, out.load(variable, 'prototype', startOf(node), Flag.Quiet)], startOf(node));
    if (helper) out.emit(Op.Enumerate, members, NOTHING, '', startOf(node));
    if (helper) out.emit(Op.Copy, out.load(made, 'prototype', at, Flag.Quiet), members, '', startOf(node));
    else out.link(made, variable, linkTraitsWith({}), at);
    return { variable, at: startOf(node), text: textOf(source, node) };
  });
  return { name: textOf(source, call.node.callee).replace(/^[^]*\./, ''), mixins };
}

/** The calls that were found only to link a class to its parent, each with how to record it. */
export function linkStandIns(recorder: Recorder, models: readonly ClassModel[]): [Node, () => Operand][] {
  const { out } = recorder;
  return models.flatMap(({ definitions }) =>
    definitions.flatMap(({ link, statement, members }): [Node, () => Operand][] => {
      const call = link?.via === 'helper' && link.traits ? linkingCallOf(statement) : undefined;
      if (!call || !link?.traits) return [];
      const { parent, traits } = link;
      const record = (): Operand => {
        const at = startOf(call);
        recorder.discard(call.callee);
        const child = recorder.value(call.arguments[0]);
        out.link(child, recorder.value(parent), traits, at);
        const prototype = out.load(child, 'prototype', at, Flag.Quiet);
        for (const { key, kind, value, site, isStatic } of members) {
          const flags = Flag.Indirect | accessorFlag(kind);
          recorder.store(isStatic ? child : prototype, key, value, recorder.value(value), startOf(site), flags);
        }
        return NOTHING;
      };
      return [[call, record]];
    }),
  );
}

/**
 * The calls that were found only to fill a prototype, each with how to record it. Such a function serves all the
 * project, and following it would mix this prototype with whatever else it is given.
 */
export function copyStandIns(recorder: Recorder, described: Described | undefined): [Node, () => Operand][] {
  const { out, source } = recorder;
  const calls = described ? source.blocks.flatMap(({ body }) => body.flatMap((each) => fillingCallOf(each) ?? [])) : [];
  const record = ({ call, fills, holder, sources }: FillingCall): Operand => {
    const at = startOf(call);
    recorder.discard(call.callee);
    const given = fills === 'receiver' ? recorder.peek(holder) : recorder.value(holder);
    const target = fills === 'prototype' ? given : out.load(given, 'prototype', at, Flag.Quiet);
    for (const variable of sources.map((each) => recorder.value(each))) {
      out.emit(Op.Enumerate, variable, NOTHING, '', at);
      out.emit(Op.Copy, target, variable, '', at);
    }
    return given;
  };
  return calls.flatMap((each) =>
    described?.[startOf(each.call)]?.statements?.copies ? [[each.call, () => record(each)]] : [],
  );
}
