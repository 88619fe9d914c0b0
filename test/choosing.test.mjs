import { describe, expect, test } from 'vitest';
import { legacyClass, modernClass, project, readFiles, unproto } from './support.mjs';

const classes = (...names) => Object.fromEntries(names.map((name, index) => [name, legacyClass(`C${index}`)]));

/** The files that a run rewrites. */
async function changedBy(files, args = []) {
  const cwd = project(files);
  const { status, stderr } = await unproto(cwd, ['--write', ...args]);
  expect(status, stderr).toBe(0);
  const after = readFiles(cwd);
  return { names: Object.keys(after).filter((name) => after[name] !== files[name]), after, stderr };
}

describe('which files change', () => {
  const files = {
    'package.json': '{}',
    ...classes('a.js', 'src/b.js', 'src/c.cjs', 'src/deep/d.jsx', 'node_modules/e/e.js', 'f.txt'),
  };
  test.each([
    [[], ['a.js', 'src/b.js', 'src/c.cjs', 'src/deep/d.jsx']],
    [
      ['src/deep', 'a.js'],
      ['a.js', 'src/deep/d.jsx'],
    ],
    [['src/*.{js,cjs}'], ['src/b.js', 'src/c.cjs']],
    [
      ['--ignore', 'src/deep', '--ignore', '*.cjs'],
      ['a.js', 'src/b.js'],
    ],
    [['--ignore', 'src/**'], ['a.js']],
    [['node_modules/e/e.js'], []],
  ])('%j', async (args, expected) => {
    expect((await changedBy(files, args)).names).toEqual(expected);
  });

  test('.gitignore counts at any depth, with its negations', async () => {
    const ignores = { '.gitignore': 'out/\n*.gen.js\n', 'src/.gitignore': '!kept.gen.js\nlocal.js\n' };
    const { names } = await changedBy({
      ...ignores,
      ...classes('out/a.js', 'b.gen.js', 'src/kept.gen.js', 'src/local.js', 'local.js'),
    });
    expect(names).toEqual(['local.js', 'src/kept.gen.js']);
  });

  test('a minified file is known when its lines are broken, and dense code of a person is not taken for one', async () => {
    const line = (index) =>
      `function K${index}(a){this.a=a;}K${index}.prototype.go=function(b){if(b){return this.a;}else{return null;}};`.repeat(
        2,
      );
    const spaced = (index) =>
      `function D${index}(a) { this.a = a; } D${index}.prototype.go = function (b) { if (b) { return this.a; }else{ return null; } }; var d${index} = new D${index}(1);`;
    const lines = (each) => Array.from({ length: 20 }, (_, index) => each(index)).join('\n');
    const { stdout } = await unproto(project({ 'tools.js': lines(line), 'own.js': lines(spaced) }), [
      '--format',
      'json',
    ]);
    const { files, skipped } = JSON.parse(stdout);
    expect(skipped).toEqual([{ file: 'tools.js', reason: 'minified' }]);
    expect(files.map(({ file }) => file)).toEqual(['own.js']);
  });

  test('minified, generated and marked files are skipped and counted', async () => {
    const { names, stderr } = await changedBy({
      ...classes('a.js', 'b.min.js'),
      'packed.js': `function P(){}P.prototype.go=function(){};${'var a=1;'.repeat(200)}`,
      'parser.js': `// @generated\n${legacyClass('Parser')}`,
      'marked.js': `// unproto-ignore-file\n${legacyClass('Marked')}`,
      'table.js': `var digits = '${'0123456789'.repeat(200)}';\n${legacyClass('Table')}`,
    });
    expect(names).toEqual(['a.js', 'table.js']);
    expect(stderr).toContain('Skipped 4 files: 2 minified, 1 generated, 1 ignored.');
  });

  const base = { 'package.json': '{}', 'src/base.js': `${legacyClass('Base')}module.exports = Base;\n` };
  const use = "var Parent = require('../src/base');\nParent.call({});\n";
  test.each([
    ['outside the paths', { 'test/use.js': use }, ['src']],
    ['ignored', { 'test/use.js': use }, ['--ignore', 'test']],
    ['generated', { 'test/use.js': `// DO NOT EDIT\n${use}` }, []],
    ['in TypeScript', { 'test/use.ts': "import Parent from '../src/base';\n(Parent as Function).call({});\n" }, []],
    ['a script without an ending', { 'bin/tool': `#!/usr/bin/env node\n${use}` }, ['src']],
    [
      'two imports away',
      { 'all.js': "exports.Root = require('./src/base');\n", 'use.js': "require('./all').Root.call({});\n" },
      ['src'],
    ],
  ])('a file that is %s still counts as a use', async (_, others, args) => {
    const { names, stderr } = await changedBy({ ...base, ...others }, args);
    expect(names).toEqual([]);
    expect(stderr).toContain('[constructor-applied]');
  });
});

describe('syntax', () => {
  test.each([
    ['a.js', '#!/usr/bin/env node\n', 'if (!Box) return;\n'],
    ['a.jsx', '', 'var view = <div title="a\n  b">{new Box(1).size}</div>;\n'],
    ['a.js', '// @flow\n\n', 'var size: number = (1: any);\n'],
    ['A.JS', '', ''],
    ['a.mjs', "import os from 'node:os';\n", 'await os;\n'],
  ])('%s with %j and %j', async (name, head, tail) => {
    expect((await changedBy({ [name]: head + legacyClass('Box') + tail })).after[name]).toBe(
      head + modernClass('Box') + tail,
    );
  });

  test('TypeScript keeps its types in arrows and accessors', async () => {
    const source = (method) => `class Timer {\n  start(): void {\n${method}\n  }\n}\n`;
    const { after } = await changedBy({
      'a.ts': source('    const self = this;\n    setTimeout(function <T>(value: T): void { self.stop(value); });'),
      'b.tsx': "(<b /> as object).__defineGetter__('a', read);\n",
    });
    expect(after['a.ts']).toBe(source('    setTimeout(<T>(value: T): void => { this.stop(value); });'));
    expect(after['b.tsx']).toContain("Object.defineProperty((<b /> as object), 'a', {\n  get: read,");
  });
});

describe('options in package.json', () => {
  const configured = (unproto) => ({
    'package.json': JSON.stringify({ unproto }),
    ...classes('a.js', 'old/b.js', 'c.js'),
  });

  test('apply, and flags override them', async () => {
    expect((await changedBy(configured({ ignore: ['old'] }), ['--ignore', 'c.js'])).names).toEqual(['a.js']);
    expect((await changedBy(configured({ transform: ['self-this'] }))).names).toEqual([]);
    expect(
      (await changedBy(configured({ transform: ['self-this'] }), ['--transform', 'classes', 'a.js'])).names,
    ).toEqual(['a.js']);
  });

  test.each([
    [{ keepCalable: true }, 'Unknown option "keepCalable". Did you mean keepCallable?'],
    [{ closed: 'yes' }, 'closed must be true or false'],
    [{ ignore: [1] }, 'ignore must be a list of patterns'],
    [['closed'], 'must be an object'],
  ])('%j is an error', async (options, message) => {
    const { status, stderr } = await unproto(project(configured(options)), ['--write']);
    expect(status).toBe(2);
    expect(stderr).toContain('package.json');
    expect(stderr).toContain(message);
  });
});

describe('a published constructor with a guard', () => {
  const table = `function Table() {\n  if (!(this instanceof Table)) return new Table();\n}\nTable.prototype.go = function () {};\nmodule.exports = Table;\n`;
  const published = (fields) => ({ 'package.json': JSON.stringify({ name: 'tables', ...fields }), 'index.js': table });
  test.each([
    ['is held', {}, [], /^function Table/],
    ['converts with --closed', {}, ['--closed'], /^class Table(?![^]*Proxy)/],
    ['converts in a private package', { private: true }, [], /^class Table(?![^]*Proxy)/],
    ['stays callable with --keep-callable', {}, ['--keep-callable'], /^let Table = class Table[^]*new Proxy\(Table/],
  ])('%s', async (_, fields, args, expected) => {
    expect((await changedBy(published(fields), args)).after['index.js']).toMatch(expected);
  });
});
