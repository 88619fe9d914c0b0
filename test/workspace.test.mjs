import { describe, expect, test } from 'vitest';
import { convertProject, legacyClass, project, run, unproto } from './support.mjs';

const changed = (report) => report.files.map(({ file }) => file);
const BOX = `${legacyClass('Box')}module.exports = Box;\n`;

describe('whose code it is', () => {
  const files = {
    'package.json': '{}',
    'src/box.js': legacyClass('Box'),
    'bower_components/grid/grid.js': legacyClass('Grid'),
    'vendor/broken.js': 'var = ;\n',
    'js/slider.js': `/*! Slider v2.1.0 | (c) Others | MIT License */\n${legacyClass('Slider')}`,
    'dist/bundle.js': `${legacyClass('Box')}Box.call({});\n`,
  };

  test('copied libraries and builds are skipped, with their reasons', async () => {
    const report = await convertProject('.', { cwd: project(files) });
    expect(changed(report)).toEqual(['src/box.js']);
    expect(report.errors).toEqual([]);
    expect(Object.fromEntries(report.skipped.map(({ file, reason }) => [file, reason]))).toEqual({
      'bower_components/grid/grid.js': 'library',
      'vendor/broken.js': 'library',
      'js/slider.js': 'library',
      'dist/bundle.js': 'build',
    });
  });

  test.each([
    ['the same classes is a build', legacyClass, [{ file: 'all.js', reason: 'build' }]],
    [
      'children of the same names is source',
      (name) => `function ${name}() {}\n${name}.prototype = Object.create(require('./${name}').prototype);\n`,
      [],
    ],
  ])('beside five classes, a file with %s', async (_, each, skipped) => {
    const names = ['Box', 'Bag', 'Tin', 'Jar', 'Tub'];
    const parts = names.map((name) => [`${name}.js`, `${legacyClass(name)}module.exports = ${name};\n`]);
    const cwd = project({ ...Object.fromEntries(parts), 'all.js': names.map(each).join('') });
    expect((await convertProject('.', { cwd, write: true })).skipped).toEqual(skipped);
    expect((await convertProject('.', { cwd })).skipped).toEqual(skipped);
  });

  test("a version in a header makes no library of a file with the project's own copyright", async () => {
    const signed = (year, more = '') => `// Copyright ${year} The Box Authors. MIT licence.\n${more}`;
    const cwd = project({
      'a.js': signed(2009) + legacyClass('A'),
      'b.js': signed(2010) + legacyClass('B'),
      'c.js': signed(2011, '// Works in Gecko 1.9.2.\n') + legacyClass('C'),
    });
    expect(changed(await convertProject('.', { cwd }))).toEqual(['a.js', 'b.js', 'c.js']);
  });

  describe('a file that looks foreign', () => {
    const BANNER = '/*! Crate v2.1.0 | (c) Others | MIT License */\n';
    const child = (parent) => `function Crate() { ${parent}.call(this, 1); }\nnew Crate();\n`;
    const inSpace = (space) =>
      `${space}.Box = function (size) { this.size = size; };\n${space}.Box.prototype.twice = function () {};\n`;
    const changedBeside = async (box, path, text) =>
      changed(await convertProject('.', { cwd: project({ 'js/box.js': box, 'js/main.js': '', [path]: text }) }));

    test.each([
      ['a global', legacyClass('Box'), 'js/crate.js', BANNER + child('Box')],
      ['a property of `window`', inSpace('window'), 'js/crate.js', BANNER + child('Box')],
      ['a class in a namespace', `var App = {};\n${inSpace('App')}`, 'js/crate.js', BANNER + child('App.Box')],
      [
        'a class in a wrapper',
        `var App = {};\n(function (App) {\n${inSpace('App')}})(App);\n`,
        'js/crate.js',
        BANNER + child('App.Box'),
      ],
      ['a module beside it', BOX, 'js/crate.js', BANNER + child("require('./box')")],
      ['a namespace, from a vendor folder', `var App = {};\n${inSpace('App')}`, 'vendor/crate.js', child('App.Box')],
    ])('holds the class that it applies as %s', async (_, box, path, text) => {
      expect(await changedBeside(box, path, text)).toEqual([]);
      expect(await changedBeside(box, path, BANNER)).toEqual(['js/box.js']);
    });

    test('is not followed for a class of its own by the same name', async () => {
      const text = `${BANNER}function Box() {}\n${child('Box')}`;
      expect(await changedBeside(legacyClass('Box'), 'js/crate.js', text)).toEqual(['js/box.js']);
    });
  });

  test('a library is rewritten when its path is named', async () => {
    expect(changed(await convertProject('bower_components', { cwd: project(files) }))).toEqual([
      'bower_components/grid/grid.js',
    ]);
  });

  test('a folder is no library when the package itself lives there', async () => {
    const cwd = project({ 'package.json': '{ "main": "vendor/box.js" }', 'vendor/box.js': BOX });
    expect(changed(await convertProject('.', { cwd }))).toEqual(['vendor/box.js']);
  });

  test.each([
    ['page.php', '<script>Box.call(<?php echo $it ?>)</script>', []],
    ['use.coffee', 'class Crate extends Box\n', []],
    ['README.md', 'A Box has a size.\n', ['box.js']],
  ])('%s counts by its words, unless it is prose', async (name, text, expected) => {
    const cwd = project({ 'box.js': legacyClass('Box'), [name]: text });
    expect(changed(await convertProject('.', { cwd }))).toEqual(expected);
  });

  test('endings match in any case', async () => {
    const cwd = project({ 'a.JS': legacyClass('A'), 'b.es6': legacyClass('B'), 'c.jsm': legacyClass('C') });
    expect(changed(await convertProject('.', { cwd }))).toEqual(['a.JS', 'b.es6', 'c.jsm']);
  });
});

describe('a use is found behind', () => {
  const using = (load) => `var Kind = ${load};\nKind.call({}, 1);\n`;
  test.each([
    [
      'tsconfig paths',
      using("require('@app/box')"),
      { 'tsconfig.json': '{ /* ours */ "compilerOptions": { "paths": { "@app/*": ["./src/*"] } } }' },
    ],
    ['a jsconfig baseUrl', using("require('box')"), { 'jsconfig.json': '{ "compilerOptions": { "baseUrl": "src" } }' }],
    ['imports', using("require('#box')"), { 'package.json': '{ "imports": { "#box": "./src/box.js" } }' }],
    [
      'browser',
      using("require('./other.js')"),
      { 'package.json': '{ "browser": { "./other.js": "./src/box.js" } }', 'other.js': '' },
    ],
    [
      'a file: dependency',
      using("require('boxes')"),
      { 'package.json': '{ "dependencies": { "boxes": "file:src" } }', 'src/package.json': '{ "main": "box.js" }' },
    ],
    [
      'a workspace',
      using("require('@app/boxes')"),
      { 'package.json': '{ "workspaces": ["src"] }', 'src/package.json': '{ "name": "@app/boxes", "main": "box.js" }' },
    ],
    ['a main that is built', using("require('./')"), { 'package.json': '{ "main": "dist/box.js" }' }],
    ['a bare name that nothing declares', using("require('src/box')"), {}],
    ['a query string', using("require('./src/box?inline')"), {}],
    ['a mocking loader', using("require('proxyquire')('./src/box', {})"), {}],
    ['createRequire', `var load = require('module').createRequire(__filename);\n${using("load('./src/box')")}`, {}],
    ['import()', "import('./src/box.js').then(function (loaded) { loaded.default.call({}, 1); });\n", {}],
    ['a namespace', "import * as all from './src/box.js';\nall.default.call({}, 1);\n", {}],
    [
      'RequireJS paths',
      "require.config({ paths: { crate: 'src/box' } });\nrequire(['crate'], function (Kind) { Kind.call({}, 1); });\n",
      {},
    ],
  ])('%s', async (_, use, others) => {
    const cwd = project({ 'package.json': '{}', 'src/box.js': BOX, 'use.js': use, ...others });
    const { findings } = await convertProject('.', { cwd });
    expect(findings).toMatchObject([{ name: 'Box', hazard: 'constructor-applied', causes: [{ file: 'use.js' }] }]);
  });
});

test.each([
  ['a folder that is handed on loads nothing', "stream.pipe(gulp.dest('./'));", []],
  ['a file that is handed on may be loaded', "stream.pipe(gulp.load('./index'));", ['escapes']],
  ['a folder that is used may be loaded', "gulp.load('./').call({}, 1);", ['constructor-applied']],
])('%s', async (_, use, hazards) => {
  const task = `var gulp = require('gulp'), stream = gulp.src();\n${use}\n`;
  const cwd = project({ 'package.json': '{ "devDependencies": { "gulp": "3" } }', 'index.js': BOX, 'task.js': task });
  expect((await convertProject('.', { cwd })).findings.map(({ hazard }) => hazard)).toEqual(hazards);
});

test('a guard that --keep-callable cannot stand in for says so', async () => {
  const guarded =
    'function Box(size) {\n  console.log(size);\n  if (!(this instanceof Box)) return new Box(size);\n}\n';
  const cwd = project({ 'package.json': '{ "name": "box" }', 'index.js': `${guarded}module.exports = Box;\n` });
  const { findings } = await convertProject('.', { cwd, keepCallable: true });
  expect(findings[0].message).toContain('the wrapper of --keep-callable would not repeat');
});

test('the siblings of a workspace package count as uses', async () => {
  const cwd = project({
    'package.json': '{ "workspaces": ["packages/*"] }',
    'packages/a/package.json': '{ "name": "a" }',
    'packages/a/index.js': BOX,
    'packages/b/package.json': '{ "name": "b" }',
    'packages/b/index.js': `${legacyClass('Own')}require('a').call({});\n`,
  });
  const report = await convertProject('packages/a', { cwd });
  expect(changed(report)).toEqual([]);
  expect(report.findings).toMatchObject([{ name: 'Box', hazard: 'constructor-applied' }]);
});

test('what is ignored is what git ignores', async () => {
  const names = [
    'a.js',
    'local.js',
    'tmp/a.js',
    'tmp/keep.js',
    'app/a.gen.js',
    'app/b.gen.js',
    'app/cache/a.js',
    'cache/a.js',
    'app/top.js',
    'top.js',
  ];
  const cwd = project({
    ...Object.fromEntries(names.map((name, index) => [name, legacyClass(`Box${index}`)])),
    '.gitignore': 'tmp/\n*.gen.js\ncache/\n/top.js\n',
    'tmp/.gitignore': '!keep.js\n',
    'app/.gitignore': '!b.gen.js\n!cache/\n',
  });
  await run('git', ['init', '-q'], { cwd });
  await run('sh', ['-c', 'mkdir -p .git/info && echo local.js > .git/info/exclude'], { cwd });
  const ignored = (await run('git', ['check-ignore', ...names], { cwd })).stdout.trim().split('\n');
  expect(ignored).toContain('local.js');
  expect(changed(await convertProject('.', { cwd }))).toEqual(names.filter((name) => !ignored.includes(name)).sort());
});

test.each([
  ['a.mjs', "import data from './a.json' assert { type: 'json' };"],
  ['a.js', 'class Panel { accessor title = 1; }'],
  ['a.mjs', 'export @sealed class Panel {}'],
  ['a.cjs', 'console.log(new.target);'],
])('%s may have %s', async (name, code) => {
  const report = await convertProject('.', { cwd: project({ [name]: `${code}\n${legacyClass('Box')}` }) });
  expect([report.errors, changed(report)]).toEqual([[], [name]]);
});

test('the patch for a folder beside the working one applies where the command says', async () => {
  const root = project({ 'a/package.json': '{}', 'a/box.js': legacyClass('Box'), 'b/package.json': '{}' });
  await run('git', ['init', '-q'], { cwd: root });
  const { stdout, stderr } = await unproto(`${root}/b`, ['../a']);
  expect(stderr).toContain('The patch applies in ..\n');
  expect((await run('git', ['apply', '-'], { cwd: root, input: stdout })).status).toBe(0);
  expect((await unproto(root, ['--check'])).status).toBe(0);
});
