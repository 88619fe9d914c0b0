import { type Constant, isRecord } from '../source/constants';
import { valuesUnder } from '../workspace/configs';
import type { Notice } from '../workspace/files';
import type { Home } from './home';
import { type RuleName, lintersOf } from './linters';

// What a project's lint rules have to say about the code that a rewrite makes.

const isEnabled = (setting: Constant): boolean => !/^(0|off)$/.test(String([setting].flat()[0]));

const settingsOf = (home: Home, rule: RuleName): Constant[] =>
  lintersOf(home).eslint.flatMap(({ grammar }) => grammar.rules.get(rule) ?? []);

/** A linter objects when a function uses a variable that is declared below it. */
export function asksDeclarationsFirst(home: Home): boolean {
  const isOn = (setting: Constant): boolean => isEnabled(setting) && !valuesUnder(setting, 'variables').includes(false);
  return (
    settingsOf(home, 'no-use-before-define').some(isOn) ||
    lintersOf(home).jshint.some(({ value }) => valuesUnder(value, 'latedef').some(Boolean))
  );
}

/** A linter asks for `size () {`. A file whose functions have no names does not show that by itself. */
export function asksSpacedMethods(home: Home): boolean {
  const isOn = (setting: Constant): boolean => {
    const [, style = 'always'] = [setting].flat();
    return isEnabled(setting) && (isRecord(style) ? (style['named'] ?? 'always') : style) === 'always';
  };
  const settings = settingsOf(home, 'space-before-function-paren');
  return settings.length > 0 ? settings.some(isOn) : ['standard', 'semistandard'].some((name) => home.uses(name));
}

/** No rewrite can satisfy this rule: a static method would no longer be found on an instance. */
export function lintNotices(home: Home): Notice[] {
  const rule = 'class-methods-use-this';
  const asking = lintersOf(home).eslint.find(({ grammar }) => grammar.rules.get(rule)?.some(isEnabled));
  const message = `ESLint's ${rule} is on, and will report each converted method that does not use \`this\``;
  return asking ? [{ path: asking.file, line: 1, column: 1, message }] : [];
}
