import { type Node, keyName, lastName, parentOf, propertyValue, stringValue } from '../source/ast';
import { bindingOf, constantValue } from '../source/bindings';
import type { Source } from '../source/parse';

/** One entry of a RequireJS configuration: another path for a name, or the global that a plain script sets. */
export interface LoaderSetting {
  kind: 'path' | 'global';
  name: string;
  target: string;
}

function entriesOf(node: Node | undefined): [string, Node][] {
  if (node?.type !== 'ObjectExpression') return [];
  return node.properties.flatMap((property): [string, Node][] => {
    const key = property.type === 'ObjectProperty' ? keyName(property.key, property.computed) : undefined;
    return key !== undefined && property.type === 'ObjectProperty' ? [[key, property.value]] : [];
  });
}

const textsOf = (node: Node | null): string[] =>
  node?.type === 'ArrayExpression' ? node.elements.flatMap(textsOf) : [stringValue(node) ?? []].flat();

function settingsOf(config: Node | undefined): LoaderSetting[] {
  if (config?.type !== 'ObjectExpression') return [];
  const [paths, map, shim, packages] = ['paths', 'map', 'shim', 'packages'].map((key) => propertyValue(config, key));
  const setting = (kind: LoaderSetting['kind'], name: string, value: Node | undefined): LoaderSetting[] =>
    textsOf(value ?? null).map((target) => ({ kind, name, target }));
  const field = (node: Node | null, key: string): Node | undefined =>
    node?.type === 'ObjectExpression' ? propertyValue(node, key) : undefined;
  return [
    ...[paths, ...entriesOf(map).map(([, names]) => names)]
      .flatMap(entriesOf)
      .flatMap(([name, value]) => setting('path', name, value)),
    ...entriesOf(shim).flatMap(([name, value]) => setting('global', name, field(value, 'exports'))),
    ...(packages?.type === 'ArrayExpression' ? packages.elements : []).flatMap((each) =>
      setting('path', stringValue(field(each, 'name')) ?? '', field(each, 'location')),
    ),
  ];
}

/** `require.config({…})`, `requirejs({…})` and `var require = {…}` */
export function loaderSettingsIn({ bindings, text }: Source): LoaderSetting[] {
  if (!/\b(paths|shim|map|packages)['"]?\s*:/.test(text)) return [];
  const loaders = bindings.filter(({ name }) => name === 'require' || name === 'requirejs');
  return loaders.flatMap(({ references, declarations }) =>
    [...references, ...declarations].flatMap((use) => {
      const holder = parentOf(lastName(parentOf(use)) === 'config' ? parentOf(use) : use);
      if (holder.type === 'VariableDeclarator') return settingsOf(holder.init ?? undefined);
      return holder.type === 'CallExpression'
        ? settingsOf(constantValue(bindingOf(holder.arguments[0])) ?? holder.arguments[0])
        : [];
    }),
  );
}
