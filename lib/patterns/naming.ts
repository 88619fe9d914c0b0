import { isCapitalised, isIdentifierName } from '../source/ast';
import type { Source } from '../source/parse';
import type { ClassModel } from './model';

const pascalCase = (name: string): string =>
  name
    .split(/[^\p{L}\p{N}]+/u)
    .map((word) => (word === word.toUpperCase() && word.length > 2 ? word.toLowerCase() : word))
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');

/** `Random` for `lib/random.js`, and `Cache` for `cache/index.js`. */
function nameOfFile(path: string): string {
  const [file = '', folder = ''] = path.split(/[\\/]/).reverse();
  const stem = file.replace(/\..*$/, '');
  return stem === 'index' ? folder : stem;
}

export const isAnonymousExport = ({ name }: { name: string }): boolean =>
  name === 'module.exports' || name === 'default';

/** Names for the class of a singleton, a factory or an anonymous export that nothing in the file uses, the best first. */
export function classNames(source: Source, model: ClassModel): string[] {
  const own = isAnonymousExport(model) ? nameOfFile(source.path) : model.name;
  const bare =
    model.form === 'factory' ? own.replace(/^(create|make|build|new|get)(?=[A-Z_])|Factory$|Maker$/g, '') : own;
  const stem = pascalCase(bare);
  const base = isIdentifierName(stem) && isCapitalised(stem) ? stem : `Module${stem.replace(/\W/g, '')}`;
  const suffix = model.form === 'factory' || base.endsWith('Module') ? 'Class' : 'Module';
  const choices = [base, base + suffix, ...[2, 3, 4, 5, 6, 7, 8, 9].map((number) => `${base}${suffix}${number}`)];
  const taken = new Set(source.bindings.map(({ name }) => name));
  return choices.filter((name) => !taken.has(name));
}
