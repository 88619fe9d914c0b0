import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, convertSource, printed, project, require } from './support.mjs';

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
