import type * as t from '@babel/types';
import { type FunctionNode, type Maybe, type Node, parentOf } from './ast';

export type Name = t.Identifier | t.JSXIdentifier;

/** One variable. A name that the file never declares has one binding too, of kind `free`. */
export interface Binding {
  id: number;
  name: string;
  kind: 'var' | 'let' | 'const' | 'function' | 'class' | 'param' | 'import' | 'own-name' | 'free';
  /** The function, block or program whose scope holds it. */
  scope: Node;
  owner: Body;
  declarations: t.Identifier[];
  /** Reads and writes, without the declarations. */
  references: Name[];
  writes: Name[];
  /** What `valuesOf` has found. */
  values: readonly (Node | undefined)[] | undefined;
  /** Compiled constructors keep `this` in a variable that they fill from the parent call. */
  standsFor: Body | undefined;
}

/** Code that runs as one: a function, a class field's initialiser, or the program. */
export interface Body {
  index: number;
  node: Node;
  parent: Body | undefined;
  /** The body whose `this` and `arguments` this one sees: itself, unless it is an arrow. */
  host: Body;
  strict: boolean;
  thisUses: Node[];
  argumentsUses: t.Identifier[];
  /** It mentions `super` or `new.target`. */
  usesMeta: boolean;
  /** A `with` or a direct `eval` in or below it can reach its variables by name. */
  dynamic: boolean;
  /** Why the project cannot have it as an arrow. */
  pinned: string | undefined;
  returns: t.ReturnStatement[];
}

export type Annotated = Node & { parent?: Node; binding?: Binding; code?: Body; host?: Body };

export const bindingOf = (node: Maybe<Node>): Binding | undefined => (node as Maybe<Annotated>)?.binding;
export const bodyOf = (node: FunctionNode | t.Program): Body => (node as Annotated).code as Body;

export function enclosingBody(node: Node): Body {
  let parent: Annotated = parentOf(node);
  while (!parent.code) parent = parentOf(parent);
  return parent.code;
}

export const isFree = (node: Maybe<Node>, name: string): boolean =>
  node?.type === 'Identifier' && node.name === name && bindingOf(node)?.kind === 'free';

/** Every value written to a variable by `=` or by its declaration; `undefined` for any other kind of write. */
export const valuesOf = (binding: Binding): readonly (Node | undefined)[] => (binding.values ??= findValues(binding));

function findValues(binding: Binding): (Node | undefined)[] {
  const values: (Node | undefined)[] = [];
  for (const id of binding.declarations) {
    const parent = parentOf(id);
    if (parent.type === 'VariableDeclarator' && parent.id === id) {
      if (parent.init) values.push(parent.init);
      else if (/^For(In|Of)/.test(parentOf(parentOf(parent)).type)) values.push(undefined);
    } else values.push('id' in parent && parent.id === id ? parent : undefined);
  }
  for (const id of binding.writes) {
    const parent = parentOf(id);
    values.push(parent.type === 'AssignmentExpression' && parent.operator === '=' ? parent.right : undefined);
  }
  return values;
}

/** The one value that a variable is ever given. */
export function constantValue(binding: Binding | undefined): Node | undefined {
  if (!binding || binding.kind === 'free' || binding.kind === 'param' || binding.writes.length > 1) return undefined;
  const values = valuesOf(binding);
  return values.length === 1 ? values[0] : undefined;
}

/** The body whose `this` an expression stands for: `this` itself, or a variable that only ever holds it. */
export function thisHost(node: Maybe<Node>): Body | undefined {
  if (node?.type === 'ThisExpression') return (node as Annotated).host;
  const binding = bindingOf(node);
  if (binding?.standsFor) return binding.standsFor;
  const value = constantValue(binding);
  if (value?.type !== 'ThisExpression') return undefined;
  const body = enclosingBody(value);
  return body === binding?.owner ? body.host : undefined;
}
