import { isStandard } from '../../libraries';
import type { Cell } from '../../patterns/candidate';
import {
  type Node,
  assignmentOf,
  isAccess,
  isCapitalised,
  lastName,
  objectOf,
  parentOf,
  startOf,
} from '../../source/ast';
import { bindingOf, valuesOf } from '../../source/bindings';
import { remember } from '../../source/collections';
import { storedName } from '../../source/expressions';
import { isIgnored, textOf } from '../../source/parse';
import type { Recorder } from './recorder';

/** The functions that one file puts on one prototype, or gives to one call that may make a class. */
export interface MethodGroup {
  name: string;
  at: number;
  functions: number[];
  /** The constructor whose prototype it is, or the function that is called. */
  cell: Cell;
  /** `maybe` is a call that only counts if its callee turns out to make classes. */
  kind: 'prototype' | 'call' | 'maybe';
}

/** `Name`, for `Name.prototype` and for a variable that is set to it. */
function ownerOf(node: Node | undefined): Node | undefined {
  const binding = bindingOf(node);
  const values = binding && binding.writes.length < 20 ? valuesOf(binding) : [node];
  return values.map((value) => objectOf(assignmentOf(value)?.left ?? value, 'prototype')).find(Boolean);
}

function holderOf(fn: Node): { node: Node; kind: MethodGroup['kind']; call?: Node } | undefined {
  const parent = parentOf(fn);
  const target = assignmentOf(parent)?.left;
  const literal = fn.type === 'ObjectMethod' ? parent : parent.type === 'ObjectProperty' ? parentOf(parent) : undefined;
  const user = literal && parentOf(literal);
  const call = user?.type === 'CallExpression' || user?.type === 'NewExpression' ? user : undefined;
  const owner = ownerOf(isAccess(target) ? target.object : call ? call.arguments[0] : assignmentOf(user)?.left);
  if (owner) return { node: owner, kind: 'prototype' };
  if (!call) return undefined;
  const isKnown =
    isCapitalised(lastName(objectOf(call.callee, 'extend'))) || /^(create)?Class$/.test(lastName(call.callee) ?? '');
  return { node: call.callee, kind: isKnown ? 'call' : 'maybe', call };
}

export function methodGroupsIn(recorder: Recorder): MethodGroup[] {
  const { source } = recorder;
  const groups = new Map<string | Node, MethodGroup>();
  for (const { node: fn, index } of source.bodies) {
    const holder =
      /^(FunctionExpression|ObjectMethod)$/.test(fn.type) && !isIgnored(source, fn) ? holderOf(fn) : undefined;
    if (!holder) continue;
    const { node, kind, call } = holder;
    const text = textOf(source, node).slice(0, 80);
    const stored = call && storedName(call);
    const name = stored === undefined || stored === 'exports' ? text : stored;
    const isBuiltIn = kind === 'prototype' && bindingOf(node)?.kind === 'free' && isStandard(text);
    if (isBuiltIn || (kind === 'maybe' && !isCapitalised(stored))) continue;
    remember(groups, call ?? text, () => ({
      name,
      at: startOf(call ?? fn),
      functions: [],
      cell: recorder.peek(node),
      kind,
    })).functions.push(index);
  }
  return [...groups.values()];
}
