import { expect, test } from 'vitest';
import { convertProject, legacyClass, modernClass, project, readFiles } from './support.mjs';

const convert = async (files, options) => {
  const cwd = project(files);
  return { ...(await convertProject('.', { cwd, write: true, ...options })), after: readFiles(cwd) };
};

test.each([
  [
    'index.html',
    (code) =>
      `<!doctype html>\n<!-- <script>function Not() {}</script> -->\n<p title="<script>">é</p>\n<SCRIPT>\n${code}</SCRIPT>\n<script type="text/template">function T() {} T.prototype.a = function () {};</script>\n`,
  ],
  [
    'page.HTM',
    (code) => `<textarea><script>x</script></textarea>\r\n<script>\r\n${code.replaceAll('\n', '\r\n')}</script>`,
  ],
  ['Box.vue', (code) => `<template><p>{{ 1 < 2 }}</p></template>\n<script>\n${code}export default {};\n</script>\n`],
  ['Box.svelte', (code) => `<script>\n${code}</script>\n<p>{1 + 1}</p>\n`],
])('only the scripts of %s change', async (name, page) => {
  expect((await convert({ [name]: page(legacyClass('Box')) })).after[name]).toBe(page(modernClass('Box')));
});

test("a finding has the page's own lines, and an event attribute is a use", async () => {
  const { findings } = await convert({
    'index.html': `<p>\n<script>\n${legacyClass('Box')}</script>\n<a onclick="Box.call(this, 1)">go</a>\n`,
  });
  expect(findings).toMatchObject([
    { file: 'index.html', line: 3, level: 'held', causes: [{ file: 'index.html', line: 10 }] },
  ]);
});

test('a name in a binding stays public', async () => {
  const model =
    'function Model() { this._shown = 1; this._hidden = 2; }\nModel.prototype.sum = function () { return this._shown + this._hidden; };\nvar model = new Model();\n';
  const { after } = await convert(
    { 'model.js': model, 'index.html': '<b data-bind="text: model._shown"></b><script src="model.js"></script>' },
    { privateUnderscore: true },
  );
  expect(after['model.js']).toContain('class Model');
  expect(after['model.js']).toContain('this._shown = 1');
});
