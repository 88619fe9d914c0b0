import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, convertProject, printed, project, readFiles, require, writeFiles } from './support.mjs';

const { applyTransform } = require('jscodeshift/dist/testUtils');
const FIXTURES = path.join(ROOT, 'fixtures');
const entries = fs
  .readdirSync(FIXTURES, { recursive: true })
  .map((entry) => entry.replaceAll(path.sep, '/'))
  .sort();

/** `UPDATE_FIXTURES=1 npm test` writes the outputs afresh, to be read in the diff. */
const isUpdating = Boolean(process.env.UPDATE_FIXTURES);

/** An input may start with `// options: { … }`. */
const optionsOf = (source) => JSON.parse(/^\/\/ options: (.*)/.exec(source)?.[1] ?? '{}');

describe('fixture pairs', () => {
  test.each(entries.filter((entry) => /\.input\.[cm]?jsx?$/.test(entry)))('%s', async (entry) => {
    const [folder] = entry.split('/');
    const transform = require(`./dist/transforms/${folder === 'dialects' ? 'all' : folder}.js`);
    const main = `main${path.extname(entry)}`;
    const outputFile = path.join(FIXTURES, entry.replace('.input.', '.output.'));
    const input = fs.readFileSync(path.join(FIXTURES, entry), 'utf8');
    const convert = (source) => transform.default({ path: main, source }, {}, optionsOf(input));
    if (isUpdating) fs.writeFileSync(outputFile, convert(input));
    const output = fs.readFileSync(outputFile, 'utf8');

    expect(convert(input)).toBe(output);
    expect(applyTransform(transform, optionsOf(input), { path: main, source: input })).toBe(output.trim());
    expect(output).not.toBe(input);
    expect(convert(output)).toBe(output);
    const [before, after] = await Promise.all(
      [input, output].map((source) => printed(project({ [main]: source }), main)),
    );
    expect(after).toBe(before);
  });
});

describe('fixture projects', () => {
  test.each(entries.filter((entry) => entry.endsWith('/input')))('%s', async (entry) => {
    const input = readFiles(path.join(FIXTURES, entry));
    const outputFolder = path.join(FIXTURES, entry, '../output');
    const main = Object.keys(input).find((name) => name.startsWith('main.'));
    const cwd = project(input);
    const before = await printed(cwd, main);

    const { errors, files } = await convertProject('.', { cwd, write: true });
    if (isUpdating) writeFiles(outputFolder, readFiles(cwd));
    expect(errors).toEqual([]);
    expect(files).not.toEqual([]);
    expect(readFiles(cwd)).toEqual(readFiles(outputFolder));
    expect(await printed(cwd, main)).toBe(before);
    expect((await convertProject('.', { cwd })).files).toEqual([]);
  });
});
