import path from 'node:path';
import type { AST, Rule, SourceCode } from 'eslint';
import { type Options, UsageError, readOptions } from '../options';
import { inert, plural } from '../report/text';
import { refusalText } from '../report/toolchain';
import type { Conversion, Finding, Place } from '../report/types';
import { dirname, isInside, relative, upwards } from '../source/paths';
import { disk, realFolder, slashed } from './disk';
import { Editor, type Verdict } from './editor';

const editor = new Editor(disk);

/** Each mark carries the whole file's fix, so a very long list of them would swamp a JSON report. */
const MOST_FIXES = 50;
const MOST_NAMED_FILES = 12;

function optionsOf({ settings, options: [own] }: Rule.RuleContext): Options {
  const options = readOptions({ ...Object(settings.unproto), ...Object(own) }, 'refuse');
  if (options.optimistic)
    throw new UsageError('optimistic cannot go with ESLint, which runs no tests. Use the command, with --verify.');
  if (options.classHelpers)
    throw new UsageError('classHelpers belongs in package.json, where the command finds it too.');
  return options;
}

function verdictOf(context: Rule.RuleContext, wantsHeld: boolean): Verdict {
  const { filename, sourceCode } = context;
  const cwd = realFolder(context.cwd);
  const place = slashed(path.resolve(cwd, filename));
  // A processor's block of code, as in Markdown, is named as if its file were a folder.
  const isFile = !/^<\w+>$/.test(path.basename(filename)) && disk.kindOf(dirname(place)) === 'folder';
  const text = (sourceCode.hasBOM ? '\uFEFF' : '') + sourceCode.text;
  return editor.verdictOn({ path: isFile ? place : undefined, text, cwd, options: optionsOf(context) }, wantsHeld);
}

/** From a place to the end of the name, if that is on its line, and otherwise to the end of the line. */
function markAt({ lines }: SourceCode, { line, column, name }: Place & { name: string }): AST.SourceLocation {
  const text = lines[line - 1] ?? '';
  const word = name.split(/[.#]/).at(-1) ?? '';
  const at = word ? text.indexOf(word, column - 1) : -1;
  return { start: { line, column: column - 1 }, end: { line, column: at < 0 ? text.length : at + word.length } };
}

/** Whether a comment turns the rule off on a line. */
function isDisabled({ sourceCode, id }: Rule.RuleContext, line: number): boolean {
  let isOff = false;
  for (const { value, loc } of sourceCode.getAllComments()) {
    const [, kind, list = ''] =
      /^\s*eslint-(disable-next-line|disable-line|disable|enable)(\s[^]*|$)/.exec(value) ?? [];
    const rules = list.split(/\s--+\s/)[0]?.match(/[^\s,'"]+/g);
    if (!kind || !loc || loc.start.line > line || (rules && !rules.includes(id))) continue;
    if (kind === 'disable-line' ? loc.start.line === line : kind === 'disable-next-line' && loc.end.line + 1 === line)
      return true;
    if (!kind.endsWith('line')) isOff = kind === 'disable';
  }
  return isOff;
}

const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function flagsOf(options: Options): string[] {
  return Object.entries(options).flatMap(([key, value]: [string, unknown]) => {
    const flag = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (typeof value === 'boolean') return value ? `--${flag}` : `--no-${flag}`;
    return [value].flat().map((each) => `--${flag}=${String(each)}`);
  });
}

/** The command that converts some files. Where they are too many to read, it names the folder that they share. */
function commandFor(context: Rule.RuleContext, group: readonly string[]): string {
  const shared = [...upwards(group[0] ?? '')].filter((folder) => group.every((file) => isInside(folder, file)));
  const places = group.length > MOST_NAMED_FILES ? shared.slice(0, 1) : group;
  const paths = places.map((place) => pathFrom(context, place).replace(/^-/, './-') || '.');
  return inert(['npx', 'unproto', '--write', ...flagsOf(optionsOf(context)), ...paths].map(quoted).join(' '));
}

/** The one replacement that turns a text into another. It leaves the start and the end that they share. */
function fixBetween(before: string, after: string): Rule.Fix {
  const shortest = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shortest && before[start] === after[start]) start++;
  while (start + end < shortest && before.at(-1 - end) === after.at(-1 - end)) end++;
  return { range: [start, before.length - end], text: after.slice(start, after.length - end) };
}

const CHANGES: Record<Conversion['kind'], string> = {
  class: 'can be a class',
  singleton: 'can be an instance of a class',
  factory: 'can make instances of a class',
  members: 'can have its members in its class body',
  call: 'needs `new` here once it is a class',
  alias: 'can give way to arrow functions',
  callback: 'can be an arrow function',
  accessor: 'can be written as an accessor',
};

const pathFrom = ({ cwd }: Rule.RuleContext, file: string): string => relative(realFolder(cwd), file);
const shown = (context: Rule.RuleContext, { file, line }: Place): string => inert(`${pathFrom(context, file)}:${line}`);

/** What keeps ESLint from converting the file by itself, as a message. */
function obstacleTo(
  context: Rule.RuleContext,
  { conversions, group, after, refusal }: Verdict,
): { messageId: string; data: Record<string, string> } | undefined {
  if (refusal) {
    const text = refusalText({ ...refusal, file: pathFrom(context, refusal.file) });
    return { messageId: 'refused', data: { refusal: inert(text) } };
  }
  const files = group();
  if (files.length > 1 || after === undefined) {
    const data = { command: commandFor(context, files), others: plural(files.length - 1, 'other') };
    return { messageId: files.length > 1 ? 'together' : 'encoded', data };
  }
  const mayBeOff = context.sourceCode.text.includes('eslint-disable');
  const off = mayBeOff ? conversions.find(({ line }) => isDisabled(context, line)) : undefined;
  return off && { messageId: 'disabled', data: { line: String(off.line) } };
}

const subjectOf = (name: string): string => (name ? `\`${inert(name)}\`` : 'This');
const schema = [{ type: 'object' as const }];

export const preferClass: Rule.RuleModule = {
  meta: {
    type: 'suggestion',
    docs: { description: 'Mark the ES5 constructors and their kin that unproto can convert', recommended: true },
    fixable: 'code',
    schema,
    messages: {
      alone: '{{subject}} {{change}}.{{doubt}}',
      together: '{{subject}} {{change}}.{{doubt}} The file must change together with {{others}}: run {{command}}',
      encoded: '{{subject}} {{change}}.{{doubt}} The file is not UTF-8, which ESLint would damage: run {{command}}',
      refused: '{{subject}} {{change}}.{{doubt}} There is no fix while {{refusal}}',
      unchecked: 'This file has legacy code, and could not be checked: {{error}}',
      disabled:
        '{{subject}} {{change}}.{{doubt}} A fix would also convert line {{line}}, where this rule is off: write // unproto-ignore there.',
    },
  },
  create: (context) => ({
    Program(): void {
      const { sourceCode } = context;
      const verdict = verdictOf(context, false);
      const error = verdict.projectError && inert(verdict.projectError);
      if (error) context.report({ loc: { line: 1, column: 0 }, messageId: 'unchecked', data: { error } });
      if (verdict.conversions.length === 0) return;
      const { messageId, data } = obstacleTo(context, verdict) ?? { messageId: 'alone', data: {} };
      const after = messageId === 'alone' ? verdict.after?.replace(/^\uFEFF/, '') : undefined;
      const fix = after === undefined ? null : fixBetween(sourceCode.text, after);
      verdict.conversions.forEach((conversion, index) => {
        const { name, kind, trailEnd } = conversion;
        const doubt = trailEnd ? ` It could not be followed beyond ${shown(context, trailEnd)}.` : '';
        context.report({
          loc: markAt(sourceCode, conversion),
          messageId,
          data: { ...data, subject: subjectOf(name), change: CHANGES[kind], doubt },
          fix: () => (index < MOST_FIXES ? fix : null),
        });
      });
    },
  }),
};

function reasonsOf({ causes, message }: Finding, context: Rule.RuleContext): string {
  const reasons = causes.map((cause) => `${cause.message.replace(/\.$/, '')} (${shown(context, cause)})`);
  return inert(reasons.join('; ') || message);
}

export const held: Rule.RuleModule = {
  meta: {
    type: 'suggestion',
    docs: { description: 'Show what unproto holds back, and why', recommended: false },
    schema,
    messages: {
      held: '{{subject}} is held [{{hazard}}]: {{reasons}}. {{advice}}',
      failed: 'This file stays as it is: {{error}}',
    },
  },
  create: (context) => ({
    Program(): void {
      const verdict = verdictOf(context, true);
      for (const { line, column, message } of verdict.errors)
        context.report({ loc: { line, column: column - 1 }, messageId: 'failed', data: { error: inert(message) } });
      for (const finding of verdict.held) {
        const { name, hazard, advice } = finding;
        const data = { subject: subjectOf(name), hazard, advice, reasons: reasonsOf(finding, context) };
        context.report({ loc: markAt(context.sourceCode, finding), messageId: 'held', data });
      }
    },
  }),
};
