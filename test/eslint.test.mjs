import fs from 'node:fs';
import path from 'node:path';
import { ESLint, RuleTester } from 'eslint';
import { describe, expect, it, test, vi } from 'vitest';
import { BIN, ROOT, legacyClass, modernClass, printed, project, readFiles, require, run } from './support.mjs';

const plugin = require('unproto/eslint');
const { Editor } = require('./dist/lib/hosts/editor.js');
const { Results } = require('./dist/lib/hosts/results.js');
const { disk } = require('./dist/lib/hosts/disk.js');

Object.assign(RuleTester, { describe, it });
const tester = new RuleTester({ languageOptions: { sourceType: 'script' } });
const BOX = legacyClass('Box');
const APPLIED = `${BOX}Box.call({}, 1);\n`;

tester.run('prefer-class', plugin.rules['prefer-class'], {
  valid: [
    modernClass('Box'),
    APPLIED,
    `// unproto-ignore\n${BOX}`,
    { code: BOX, options: [{ transform: 'self-this' }] },
  ],
  invalid: [
    {
      code: BOX,
      output: modernClass('Box'),
      errors: [{ message: '`Box` can be a class.', line: 1, endLine: 1, endColumn: 13 }],
    },
    { code: `\uFEFF${BOX}`, output: `\uFEFF${modernClass('Box')}`, errors: 1 },
    { code: BOX.replaceAll('\n', '\r\n'), output: modernClass('Box').replaceAll('\n', '\r\n'), errors: 1 },
    {
      code: `${BOX}\n${legacyClass('Bag')}`,
      output: `${modernClass('Box')}\n${modernClass('Bag')}`,
      errors: [1, 8].map((line) => ({ messageId: 'alone', line })),
    },
    {
      code: `${BOX}// eslint-disable-next-line\n${legacyClass('Bag')}`,
      output: null,
      errors: [{ messageId: 'disabled', line: 1 }],
    },
  ],
});

tester.run('held', plugin.rules.held, {
  valid: [BOX],
  invalid: [{ code: APPLIED, errors: [{ message: /^`Box` is held \[constructor-applied\]: .*:7\)\. \w/, line: 1 }] }],
});

const exported = (name) => `${legacyClass(name)}module.exports = ${name};\n`;
const FILES = {
  'package.json': '{ "private": true }',
  'alone.js': exported('Alone'),
  'applied.js': exported('Applied'),
  "it's base.js": exported('Base'),
  'child.js': `var Base = require("./it's base");
function Child(size) {
  Base.call(this, size);
}
Child.prototype = Object.create(Base.prototype);
Child.prototype.constructor = Child;
module.exports = Child;
`,
  'main.js': `var Alone = require('./alone'), Applied = require('./applied'), Child = require('./child');
var plain = {};
Applied.call(plain, 3);
console.log(new Alone(1).twice(), new Child(2).twice(), plain);
`,
};

const linterIn = (cwd, more = {}) =>
  new ESLint({ cwd, overrideConfigFile: true, overrideConfig: [plugin.configs.recommended, more] });
const messagesOf = async (linter, text, filePath) => (await linter.lintText(text, { filePath }))[0].messages;

test('the command of ESLint fixes what can change alone, and names the command for the rest', async () => {
  const config = `import unproto from ${JSON.stringify(path.join(ROOT, 'dist/lib/eslint.js'))};
export default [unproto.configs.recommended, { rules: { 'unproto/held': 'warn' } }];\n`;
  const cwd = project({ ...FILES, 'eslint.config.mjs': config });
  const before = await printed(cwd, 'main.js');
  const eslint = path.join(ROOT, 'node_modules/eslint/bin/eslint.js');
  const { status, stdout } = await run(process.execPath, [eslint, '--fix', '--format', 'json'], { cwd });
  const messages = Object.fromEntries(JSON.parse(stdout).map((file) => [path.basename(file.filePath), file.messages]));
  expect(status).toBe(1);
  const { 'child.js': child, ...others } = readFiles(cwd);
  expect(FILES).toMatchObject({ 'applied.js': others['applied.js'], "it's base.js": others["it's base.js"] });
  expect(others['alone.js']).toBe(`${modernClass('Alone')}module.exports = Alone;\n`);
  expect(child).toContain('class Child extends Base');
  expect(await printed(cwd, 'main.js')).toBe(before);
  expect(messages['applied.js']).toMatchObject([
    { ruleId: 'unproto/held', message: expect.stringContaining('main.js:3') },
  ]);
  expect(messages["it's base.js"]).toMatchObject([{ messageId: 'together' }]);

  const [, args] = messages["it's base.js"][0].message.split('run npx unproto ');
  await run('sh', ['-c', `"$0" "$1" ${args}`, process.execPath, BIN], { cwd });
  expect(readFiles(cwd)["it's base.js"]).toContain('class Base');
  expect(await printed(cwd, 'main.js')).toBe(before);
});

test('the text in the editor counts, in place of the saved one', async () => {
  const linter = linterIn(project(FILES));
  expect(await messagesOf(linter, `${FILES['alone.js']}Alone.call({}, 1);\n`, 'alone.js')).toEqual([]);
  expect(await messagesOf(linter, `\n\n${FILES['alone.js']}`, 'alone.js')).toMatchObject([{ line: 3, fix: {} }]);
  expect(await messagesOf(linter, `\n${FILES['applied.js']}`, 'applied.js')).toEqual([]);
  expect(await messagesOf(linter, exported('Unsaved'), 'new.js')).toMatchObject([{ messageId: 'alone' }]);
});

test('a change to another file on disk is seen', async () => {
  const cwd = project(FILES);
  const linter = linterIn(cwd);
  expect(await messagesOf(linter, FILES['alone.js'], 'alone.js')).toHaveLength(1);
  fs.writeFileSync(path.join(cwd, 'use.js'), "require('./alone').call({}, 1);\n");
  expect(await messagesOf(linter, FILES['alone.js'], 'alone.js')).toEqual([]);
  fs.rmSync(path.join(cwd, 'use.js'));
  expect(await messagesOf(linter, FILES['alone.js'], 'alone.js')).toHaveLength(1);
});

test('a file in another encoding is marked and not fixed', async () => {
  const cwd = project({ 'package.json': '{}', 'box.js': Buffer.from(`// caf\xe9\n${BOX}`, 'latin1') });
  const [{ messages }] = await linterIn(cwd).lintFiles('box.js');
  expect(messages).toMatchObject([{ messageId: 'encoded', message: expect.stringContaining('--write box.js') }]);
  expect(messages[0].fix).toBeUndefined();
});

test('there is no fix that a tool of the project could not read', async () => {
  const cwd = project({ ...FILES, 'package.json': '{ "private": true, "engines": { "node": ">=0.10" } }' });
  const [{ message, fix }] = await messagesOf(linterIn(cwd), FILES['alone.js'], 'alone.js');
  expect([message, fix]).toEqual([expect.stringMatching(/no fix while .* in package.json does not take/), undefined]);
});

test('the message of an unproven class says where its trail ends', async () => {
  const cwd = project({ 'package.json': '{ "private": true }', 'box.js': exported('Box') });
  const [{ message }] = await messagesOf(linterIn(cwd), exported('Box'), 'box.js');
  expect(message).toMatch(/^`Box` can be a class\. It could not be followed beyond box\.js:\d/);
});

test('options come from package.json and from the settings, and go into the command', async () => {
  const stored = project({ ...FILES, 'package.json': '{ "unproto": { "ignore": ["alone.js"] } }' });
  expect(await messagesOf(linterIn(stored), FILES['alone.js'], 'alone.js')).toEqual([]);
  const linter = linterIn(project(FILES), { settings: { unproto: { keepCallable: true, target: 'es2015' } } });
  const [{ message }] = await messagesOf(linter, FILES["it's base.js"], "it's base.js");
  expect(message).toContain('--write --keep-callable --target=es2015 child.js');
});

test.each([
  [{ closd: true }, /Did you mean closed/],
  [{ optimistic: true }, /runs no tests/],
])('the setting %j is refused', async (unproto, message) => {
  await expect(messagesOf(linterIn(project(FILES), { settings: { unproto } }), BOX, 'alone.js')).rejects.toThrow(
    message,
  );
});

test.each([
  ['{ "name": ', /package\.json is not valid JSON/],
  ['{ "unproto": { "closd": true } }', /closd/],
])('a package.json of %s is told in its legacy files, and stops nothing else', async (manifest, error) => {
  const inner = { 'sub/package.json': manifest, 'sub/old.js': BOX, 'sub/new.js': modernClass('Bag') };
  const results = await linterIn(project({ ...FILES, ...inner })).lintFiles(['sub', 'alone.js']);
  expect(Object.fromEntries(results.map((each) => [path.basename(each.filePath), each.messages]))).toMatchObject({
    'alone.js': [{ messageId: 'alone' }],
    'new.js': [],
    'old.js': [{ messageId: 'unchecked', message: expect.stringMatching(error) }],
  });
});

test('a file that only ESLint can parse is shown by the rule for held code', async () => {
  const text = `${BOX}1 |> twice(%);\n`;
  const ast = { type: 'Program', body: [], tokens: [], comments: [], range: [0, 0] };
  const start = { line: 1, column: 0 };
  const parser = { parse: () => ({ ...ast, loc: { start, end: start } }) };
  const linter = linterIn(project({ 'package.json': '{}', 'box.js': text }), {
    languageOptions: { parser },
    rules: { 'unproto/held': 'warn' },
  });
  expect(await messagesOf(linter, text, 'box.js')).toMatchObject([{ messageId: 'failed', line: 7 }]);
});

test('a project is analysed once for all its files and for their fixes', () => {
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`${index}.js`, exported(`C${index}`)]));
  const cwd = project({ 'package.json': '{ "private": true }', ...files });
  const editor = new Editor(disk);
  const analyses = vi.spyOn(Results.prototype, 'sparing');
  for (const [name, text] of Object.entries(files)) {
    const document = { path: `${cwd}/${name}`, text, cwd, options: {} };
    const { after } = editor.verdictOn(document, false);
    expect(after).toContain('class C');
    // ESLint lints the fixed text, and again after each fix by another rule.
    for (const fixed of [after, `${after}\n`])
      expect(editor.verdictOn({ ...document, text: fixed }, true).conversions).toEqual([]);
  }
  expect(analyses).toHaveBeenCalledTimes(1);
});
