import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertProject, legacyClass, project, readFiles, require, unproto, writeFiles } from './support.mjs';

const { Cache } = require('./dist/lib/hosts/cache.js');
const { Results } = require('./dist/lib/hosts/results.js');
const { digestOf } = require('./dist/lib/hosts/recording.js');

const CACHE = '.unproto-cache';
const exported = (name) => `${legacyClass(name)}module.exports = ${name};\n`;
const child = (parent) =>
  `var Base = require('${parent}');\nfunction Child(size) {\n  Base.call(this, size);\n}\n` +
  `Child.prototype = Object.create(Base.prototype);\nChild.prototype.constructor = Child;\nmodule.exports = Child;\n`;
const FILES = {
  'package.json': '{ "private": true }',
  'a.js': exported('Base'),
  'b.js': child('./a'),
  'c.js': "console.log(new (require('./b'))(1).twice());\n",
  'page.html': `<p>é</p>\n<script>\n${legacyClass('Tile')}Tile.call({});\n</script>\n`,
};

const SCRIPTS = ['a.js', 'b.js', 'c.js', 'a/index.js', 'lib/a.js', 'vendor/a.js', 'a.ts', 'node_modules/box/index.js'];
const CODE = [
  exported('Base'),
  exported('Bass'),
  `\n${exported('Base')}`,
  Buffer.from(`// caf\xe9\n${exported('Base')}`, 'latin1'),
  child('./a'),
  child('@/a'),
  child('box'),
  "require('./a').call({}, 1);\n",
  "require('box')(require('./a'));\n",
  'module.exports = function (Class) { return new Class(1); };\n',
  'module.exports = function (Class) { return Class.call({}, 1); };\n',
  'function Base( {\n',
];
const OTHERS = [
  ['package.json', '{ "name": "shapes", "main": "a.js" }'],
  ['package.json', '{ "private": true, "unproto": { "target": "es2015", "ignore": ["b.js"] } }'],
  ['package.json', '{ "private": true, "dependencies": { "box": "1" } }'],
  ['.gitignore', 'b.js\n'],
  ['.gitignore', 'lib\n'],
  ['tsconfig.json', '{ "extends": "./paths.json" }'],
  ['paths.json', '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }'],
  ['paths.json', '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }'],
  ['page.html', `<script>\n${legacyClass('Tile')}</script>\n<a onclick="Base.call(this)">\n`],
  ['tool', "#!/usr/bin/env node\nrequire('./a').call({}, 1);\n"],
];

const script = fc.constantFrom(...SCRIPTS);
const edit = fc.oneof(
  fc.record({ write: fc.tuple(script, fc.constantFrom(...CODE)) }),
  fc.record({ write: fc.constantFrom(...OTHERS) }),
  fc.record({ rename: fc.tuple(script, script) }),
  fc.record({ remove: fc.constantFrom(...SCRIPTS, '.gitignore', 'paths.json', 'page.html') }),
  fc.record({ options: fc.constantFrom({}, { closed: true }, { transform: ['self-this'] }, { ignore: ['a.js'] }) }),
);

function apply(cwd, { write, rename, remove }) {
  const [from, to] = (rename ?? []).map((name) => path.join(cwd, name));
  if (write) writeFiles(cwd, Object.fromEntries([write]));
  if (remove) fs.rmSync(path.join(cwd, remove), { force: true });
  if (!from || !fs.existsSync(from)) return;
  fs.mkdirSync(path.dirname(to), { recursive: true });
  fs.renameSync(from, to);
}

test('a cached run gives the same bytes as any other, over random edits, renames and deletions', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 6, maxLength: 12 }), async (edits) => {
      const cwd = project(FILES);
      let options = {};
      for (const each of [{}, ...edits]) {
        apply(cwd, each);
        options = each.options ?? options;
        const result = async (cache) => JSON.stringify(await convertProject('.', { cwd, ...options, cache }));
        const plain = await result(false);
        expect([await result(true), await result(true)]).toEqual([plain, plain]);
      }
    }),
    { numRuns: Number(process.env.PROPERTY_RUNS ?? 12), seed: Number(process.env.PROPERTY_SEED ?? 1) },
  );
});

const cacheFiles = (cwd) =>
  fs
    .readdirSync(path.join(cwd, CACHE))
    .filter((name) => name.endsWith('.cache'))
    .map((name) => path.join(cwd, CACHE, name));
const identities = (cwd) => cacheFiles(cwd).map((file) => fs.statSync(file, { bigint: true }).ctimeNs);

test('one stored run serves every format and `why`, and is not made again', async () => {
  const cwd = project(FILES);
  await unproto(cwd, ['--cache', '--format', 'github']);
  const stored = identities(cwd);
  for (const args of [[], ['--check'], ['--format', 'sarif'], ['why', 'Tile']])
    expect(await unproto(cwd, [...args, '--cache'])).toEqual(await unproto(cwd, args));
  expect(stored).toHaveLength(2);
  expect(identities(cwd)).toEqual(stored);
});

test('a stored run can be written', async () => {
  const [cwd, other] = [project(FILES), project(FILES)];
  await convertProject('.', { cwd, cache: true });
  const report = await convertProject('.', { cwd, cache: true, write: true });
  expect(report).toEqual(await convertProject('.', { cwd: other, write: true }));
  expect(readFiles(cwd)).toMatchObject(readFiles(other));
});

test('only the tasks that have changed are handed out again', () => {
  const results = new Results();
  const handedOut = (...texts) => {
    const stage = results.sparing(
      (function* () {
        return yield texts.map((text) => ({ path: 'a.js', bytes: Buffer.from(text) }));
      })(),
    );
    const tasks = stage.next([]).value.map(({ bytes }) => bytes.toString());
    expect(stage.next(tasks.map((text) => ({ text }))).value).toEqual(texts.map((text) => ({ text })));
    results.sweep();
    return tasks;
  };
  expect([handedOut('a', 'b'), handedOut('a', 'c'), handedOut('b', 'c')]).toEqual([['a', 'b'], ['c'], []]);
});

test('a few new results are stored beside the others, and many with them', () => {
  const cwd = project();
  const written = (...keys) => {
    const cache = new Cache(cwd);
    const results = new Map([...cache.loadResults(), ...keys.map((key) => [key, Buffer.alloc(100, key)])]);
    cache.saveResults(results);
    expect(new Cache(cwd).loadResults()).toEqual(results);
    return ['files', 'recent'].map((name) => cache.load(name)?.size);
  };
  expect([written(...'abcdefghijklmnop'), written('q'), written('r'), written('s')]).toEqual([
    [16, undefined],
    [16, 1],
    [16, 2],
    [19, 0],
  ]);
});

test('data that JSON would confuse has different digests', () => {
  const data = [null, Infinity, NaN, {}, [], new Set([1]), new Set([2]), new Map([[1, 2]]), Int32Array.of(1), /a/];
  expect(new Set(data.map((value) => digestOf({ value }))).size).toBe(data.length);
});

test.each([
  ['empty', () => ''],
  ['cut short', (bytes) => bytes.subarray(0, -9)],
  ['changed inside', (bytes) => Buffer.from(bytes.toString('latin1').replaceAll('twice', 'twine'), 'latin1')],
  ['of a later format', (bytes) => Buffer.from(bytes.toString('latin1').replace('cache 1', 'cache 2'), 'latin1')],
  ['from another build', (bytes) => Buffer.from(bytes.toString('latin1').replace(/ 1 \S+/, ' 1 other'), 'latin1')],
])('a cache that is %s is rebuilt', async (_, damage) => {
  const cwd = project(FILES);
  const report = await convertProject('.', { cwd, cache: true });
  const damaged = cacheFiles(cwd).map((file) => {
    fs.writeFileSync(file, damage(fs.readFileSync(file)));
    return fs.readFileSync(file, 'latin1');
  });
  expect(await convertProject('.', { cwd, cache: true })).toEqual(report);
  for (const file of cacheFiles(cwd)) expect(damaged).not.toContain(fs.readFileSync(file, 'latin1'));
});

test('runs at the same time share a cache', async () => {
  const cwd = project(FILES);
  const commands = [[], [], ['--closed'], ['a.js']];
  const together = await Promise.all(commands.map((args) => unproto(cwd, ['--cache', ...args])));
  for (const [index, args] of commands.entries()) expect(together[index]).toEqual(await unproto(cwd, args));
  expect(fs.readdirSync(path.join(cwd, CACHE)).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});

test('package.json can ask for a cache, and flags can move it or turn it off', async () => {
  const [cwd, elsewhere] = [project({ ...FILES, 'package.json': '{ "unproto": { "cache": true } }' }), project()];
  await unproto(cwd, ['--no-cache']);
  await unproto(cwd, ['--cache-location', elsewhere]);
  expect([fs.existsSync(path.join(cwd, CACHE)), cacheFiles(elsewhere).length]).toEqual([false, 2]);
  await convertProject('.', { cwd });
  expect(fs.readFileSync(path.join(cwd, CACHE, '.gitignore'), 'utf8')).toBe('*\n');
});

test('a place that cannot hold the cache is an error that says what to do', async () => {
  const { status, stderr } = await unproto(project({ ...FILES, [CACHE]: '' }), ['--cache']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/Cannot keep a cache in .*--no-cache/)]);
});
