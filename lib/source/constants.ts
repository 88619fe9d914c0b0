import type * as t from '@babel/types';
import {
  type Maybe,
  type Node,
  isAccess,
  isFunction,
  isNamed,
  keyName,
  lastName,
  objectOf,
  parametersOf,
  propertyName,
  statementsOf,
} from './ast';
import { type Binding, bindingOf, constantValue } from './bindings';

/** What a configuration's expression comes to. A part that only running it could tell is `undefined`. */
export type Constant = string | number | boolean | null | undefined | Constant[] | { [key: string]: Constant };

export const isRecord = (value: unknown): value is Record<string, Constant> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Paths start with these in place of the folders that only a run knows. */
export const OWN_FOLDER = '<folder>';
export const WORKING_FOLDER = '<cwd>';
/** It stands for the start of a text or a path that could not be worked out. */
export const UNKNOWN = '<unknown>';

const DEEPEST = 24;
const MOST_STEPS = 20_000;

const textOf = (value: Constant): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : UNKNOWN;

/** `path.resolve` starts again at each absolute part. */
function resolved(parts: readonly string[]): string {
  const first = parts.findLastIndex((part) => /^[</]/.test(part));
  return (first < 0 ? [WORKING_FOLDER, ...parts] : parts.slice(first)).join('/');
}

/** The functions that configurations build their paths and objects with, by their last name. */
const FUNCTIONS: Record<string, (args: Constant[]) => Constant> = {
  join: (args) => args.map(textOf).join('/'),
  resolve: (args) => resolved(args.map(textOf)),
  normalize: ([path]) => path,
  dirname: ([path]) => `${textOf(path)}/..`,
  fileURLToPath: ([url]) => url,
  URL: ([path, base]) => `${textOf(base)}/../${textOf(path)}`,
  cwd: () => WORKING_FOLDER,
  assign: (args) => Object.assign({}, ...args.filter(isRecord)) as Constant,
  freeze: ([value]) => value,
  // A preset or a parser is known by the name of its package.
  require: ([name]) => name,
};

/** Works out expressions from their text alone. Nothing is ever run. */
class Evaluation {
  private readonly parameters = new Map<Binding | undefined, Constant>();
  private depth = 0;
  private steps = 0;

  readonly value = (node: Maybe<Node>): Constant => {
    if (!node || this.depth > DEEPEST || this.steps++ > MOST_STEPS) return undefined;
    this.depth++;
    const value = this.compute(node);
    this.depth--;
    return value;
  };

  private compute(node: Node): Constant {
    switch (node.type) {
      case 'StringLiteral':
      case 'NumericLiteral':
      case 'BooleanLiteral':
        return node.value;
      case 'RegExpLiteral':
        return node.pattern.replaceAll('\\', '');
      case 'TemplateLiteral':
        return node.quasis
          .map(({ value }, at) => (at > 0 ? textOf(this.value(node.expressions[at - 1])) : '') + value.cooked)
          .join('');
      case 'BinaryExpression':
        return node.operator === '+' ? textOf(this.value(node.left)) + textOf(this.value(node.right)) : undefined;
      case 'LogicalExpression':
        return this.value(node.right) ?? this.value(node.left);
      case 'ConditionalExpression':
        return this.value(node.consequent) ?? this.value(node.alternate);
      case 'ArrayExpression':
        return node.elements.flatMap((each) =>
          each?.type === 'SpreadElement' ? this.value(each.argument) : [this.value(each)],
        );
      case 'ObjectExpression':
        return Object.fromEntries(node.properties.flatMap((property) => this.entries(property)));
      case 'Identifier':
        return this.variable(node);
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return this.value(node.expression);
      case 'CallExpression':
      case 'NewExpression':
        return this.call(node);
      default:
        return isAccess(node) ? this.property(node.object, propertyName(node) ?? '') : undefined;
    }
  }

  private entries(property: t.ObjectExpression['properties'][number]): [string, Constant][] {
    if (property.type === 'SpreadElement') return Object.entries(Object(this.value(property.argument)) as object);
    const key = keyName(property.key, property.computed);
    return key === undefined || property.type !== 'ObjectProperty' ? [] : [[key, this.value(property.value)]];
  }

  private variable(node: t.Identifier): Constant {
    if (isNamed(node, '__dirname')) return OWN_FOLDER;
    const binding = bindingOf(node);
    return this.parameters.get(binding) ?? this.value(constantValue(binding));
  }

  private property(object: Node, key: string): Constant {
    if (object.type === 'MetaProperty') return key === 'dirname' ? OWN_FOLDER : `${OWN_FOLDER}/file`;
    const value = this.value(object);
    if (key === 'pathname') return value;
    return isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  }

  private call({ callee, arguments: given }: t.CallExpression | t.NewExpression): Constant {
    const args = given.map(this.value);
    const own = constantValue(bindingOf(callee));
    if (isFunction(own)) {
      parametersOf(own).forEach((parameter, at) =>
        this.parameters.set(bindingOf(parameter) ?? bindingOf(callee), args[at]),
      );
      const last = statementsOf(own).at(-1);
      return this.value(last?.type === 'ReturnStatement' ? last.argument : own.body);
    }
    const isResolve = (node: Maybe<Node>): boolean => isAccess(node) && isNamed(node.object, 'require');
    const resolved = (path: Constant): Constant =>
      textOf(path).startsWith('.') ? `${OWN_FOLDER}/${textOf(path)}` : path;
    if (isResolve(callee)) return resolved(args[0]);
    // `['./base', './react'].map(require.resolve)`
    const list = isResolve(given[0]) ? this.value(objectOf(callee, 'map')) : undefined;
    if (Array.isArray(list)) return list.map(resolved);
    const name = lastName(callee) ?? '';
    if (Object.hasOwn(FUNCTIONS, name)) return FUNCTIONS[name]?.(args);
    // `fromRoot('src/model')` most likely ends as its argument does.
    return typeof args.at(-1) === 'string' ? `${UNKNOWN}/${textOf(args.at(-1))}` : undefined;
  }
}

export const constantOf = (node: Maybe<Node>): Constant => new Evaluation().value(node);
