import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, convertProject, convertSource, legacyClass, printed, project, require } from './support.mjs';

const ts = require('typescript5');
const FOLDER = path.join(ROOT, 'fixtures/typescript');

function errorsIn(source) {
  const file = path.join(project({ 'main.ts': source }), 'main.ts');
  const options = { strict: true, noEmit: true, target: ts.ScriptTarget.ES2022, types: [], skipLibCheck: true };
  return ts.createProgram([file], options).getSemanticDiagnostics().length;
}

function printedBy(source, useDefineForClassFields) {
  const { outputText } = ts.transpileModule(source, { compilerOptions: { target: 'es2022', useDefineForClassFields } });
  return printed(project({ 'main.js': outputText }), 'main.js');
}

test.each(fs.readdirSync(FOLDER).filter((name) => name.includes('.input.')))('%s', async (name) => {
  const input = fs.readFileSync(path.join(FOLDER, name), 'utf8');
  const outputFile = path.join(FOLDER, name.replace('.input.', '.output.'));
  const { code } = convertSource(input, { filename: 'main.ts' });
  if (process.env.UPDATE_FIXTURES) fs.writeFileSync(outputFile, code);

  expect(code).toBe(fs.readFileSync(outputFile, 'utf8'));
  expect(errorsIn(code)).toBeLessThan(errorsIn(input) / 2);
  const [before, ...after] = await Promise.all([printedBy(input, true), printedBy(code, true), printedBy(code, false)]);
  expect(after).toEqual([before, before]);
});

test.each([
  '@% class Page {}',
  'class Page { @% title = 1; }',
  'class Page { @% static count; }',
  'class Page { @% open() {} }',
  'class Page { @% get title() { return 1; } }',
  'class Page { open(@% first) {} }',
  'class Page { open(@% { first }, @% second = 1) {} }',
  'class Page { constructor(@% private first) {} }',
])('a constructor is followed into the decorator of `%s`', async (page) => {
  const run = 'function run(Kind) { Kind.call({}, 1); return function () {}; }\n';
  const files = {
    'box.js': `${legacyClass('Box')}module.exports = Box;\n`,
    'page.ts': `import Box from './box';\n${run}${page.replaceAll('%', 'run(Box)')}\n`,
  };
  const { errors, findings } = await convertProject('.', { cwd: project(files) });
  expect([errors, findings.map(({ hazard }) => hazard)]).toEqual([[], ['constructor-applied']]);
});
