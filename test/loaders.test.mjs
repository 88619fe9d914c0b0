import { describe, expect, test } from 'vitest';
import { convertProject, legacyClass, project, readFiles, rewritten } from './support.mjs';

const GUARDED =
  'function Box(size) {\n  if (!(this instanceof Box)) return new Box(size);\n  this.size = size;\n}\nBox.prototype.twice = function () {};\n';
const CJS = `${GUARDED}module.exports = Box;\n`;
const AMD = `define(function () {\n${GUARDED}return Box;\n});\n`;
const json = JSON.stringify;

/** `mended` if the call in `use.js` got its `new`, `held` if it holds the class, and `unseen` if it does neither. */
async function fateOfCall(files, paths = '.') {
  const cwd = project({ 'package.json': '{}', ...files });
  const { findings } = await convertProject(paths, { cwd, write: true });
  if (readFiles(cwd)['use.js'].includes('new Kind')) return 'mended';
  return findings.some(({ causes }) => causes[0].file === 'use.js') ? 'held' : 'unseen';
}

describe('CommonJS', () => {
  const webpack = (resolve) =>
    `const path = require('path');\nconst at = (part) => path.join(__dirname, '..', part);\nmodule.exports = (env) => merge(base, { resolve: ${resolve} });\n`;
  test.each([
    ['aliasify', 'mended', 'crate', { 'package.json': json({ aliasify: { aliases: { crate: './src/box.js' } } }) }],
    [
      "Browserify's flag",
      'mended',
      'crate',
      { 'package.json': json({ scripts: { b: 'browserify -r ./src/box.js:crate' } }) },
    ],
    ["Browserify's call", 'mended', 'crate', { 'make.js': "bundler.require('./src/box', { expose: 'crate' });" }],
    ['module-alias', 'mended', '@/box', { 'boot.js': "aliases.addAlias('@', __dirname + '/src');" }],
    ['the slashes of Windows', 'held', '.\\\\src\\\\box', {}],
    ["webpack's alias", 'mended', 'Crate', { 'config/webpack.js': webpack("{ alias: { Crate: at('src/box.js') } }") }],
    ['an alias for a folder', 'mended', '~/box', { 'config/webpack.js': webpack("{ alias: { '~': at('src') } }") }],
    ['an exact alias', 'mended', 'app', { 'config/webpack.js': webpack("{ alias: { app$: at('src/box') } }") }],
    [
      "webpack's modules",
      'mended',
      'box',
      { 'config/webpack.js': webpack("{ modules: [at('src'), 'node_modules'] }") },
    ],
    [
      'an alias that is only partly known',
      'held',
      'Crate',
      { 'webpack.config.js': "exports.resolve = {};\nexports.resolve.alias = { Crate: paths.root + '/src/box' };" },
    ],
    [
      "Vite's list",
      'mended',
      '@/box',
      {
        'vite.config.mjs':
          "export default defineConfig({ resolve: { alias: [{ find: '@', replacement: fileURLToPath(new URL('./src', import.meta.url)) }] } });",
      },
    ],
    [
      "Jest's mapper",
      'mended',
      'app/box',
      { 'package.json': json({ jest: { moduleNameMapper: { '^app/(.*)$': '<rootDir>/src/$1' } } }) },
    ],
    [
      "Babel's resolver",
      'mended',
      'Crate',
      { '.babelrc': json({ plugins: [['module-resolver', { alias: { Crate: './src/box' } }]] }) },
    ],
    ['NODE_PATH in a script', 'mended', 'box', { 'package.json': json({ scripts: { test: 'NODE_PATH=src mocha' } }) }],
    [
      'paths beside a base that is not installed',
      'mended',
      'crate',
      {
        'tsconfig.json': json({ extends: ['@acme/base', './paths'] }),
        'paths.json': json({ compilerOptions: { paths: { crate: ['./src/box'] } } }),
      },
    ],
    ['a name that only ends like a file', 'held', 'box', {}],
    ['another letter case', 'held', './SRC/Box', {}],
    ['a loader', 'held', 'bundle-loader!./src/box', {}],
    ['a template beside the module', 'unseen', './lib/box.hbs', { 'lib/box.js': CJS }],
    ['a platform ending', 'mended', './view', { 'view.ios.js': CJS }],
  ])('%s: %s', async (_, fate, name, files) => {
    expect(
      await fateOfCall({ 'src/box.js': CJS, 'use.js': `var Kind = require('${name}');\nKind(1);\n`, ...files }),
    ).toBe(fate);
  });

  test('a function that is only given a path gets no `new` for it', async () => {
    expect(
      await fateOfCall({ 'box.js': CJS, 'use.js': "var Kind = require('view-loader')('./box');\nKind(1);\n" }),
    ).toBe('held');
  });
});

describe('RequireJS', () => {
  const config = (settings) => ({ 'js/config.js': `requirejs.config(${settings});` });
  test.each([
    ['a base', 'mended', 'box', config("{ baseUrl: '/js/core' }")],
    ['data-main', 'mended', 'core/box', { 'index.html': '<script data-main="js/app" src="require.js"></script>' }],
    ['paths', 'mended', 'parts/box', config("{ paths: { parts: 'core' } }")],
    ['map', 'mended', 'crate', config("{ map: { '*': { crate: 'core/box' } } }")],
    ['a package', 'mended', 'crate', config("{ packages: [{ name: 'crate', location: 'core', main: './box.js' }] }")],
    ['no settings', 'held', 'core/box', {}],
    ['a plugin', 'held', 'tpl!templates/box', config("{ baseUrl: 'js' }")],
  ])('%s: %s', async (_, fate, name, files) => {
    expect(
      await fateOfCall({
        'js/core/box.js': AMD,
        'use.js': `define(['${name}'], function (Kind) { Kind(1); });\n`,
        ...files,
      }),
    ).toBe(fate);
  });

  test('its settings count from outside the given paths', async () => {
    const files = {
      'js/core/box.js': AMD,
      'use.js': "define(['crate'], function (Kind) { Kind(1); });\n",
      ...config("{ paths: { crate: 'core/box' } }"),
    };
    expect(await fateOfCall(files, 'js/core')).toBe('held');
  });
});

test('an import map names a module', async () => {
  const cwd = project({
    'index.html': `<script type="importmap">${json({ imports: { crate: './box.js' } })}</script>\n<script type="module">import Kind from 'crate'; Kind.call({});</script>`,
    'box.js': `${legacyClass('Box')}export default Box;\n`,
  });
  expect((await convertProject('.', { cwd })).findings).toMatchObject([{ hazard: 'constructor-applied' }]);
});

describe('what a guess finds justifies no edit', () => {
  const MAKER = `exports.derive = function (Parent, members) {
  var Child = members.constructor;
  Child.prototype = Object.create(Parent.prototype);
  for (var key in members) Child.prototype[key] = members[key];
  return Child;
};
exports.link = function (Child, Parent) {
  Child.prototype = Object.create(Parent.prototype);
  Child.prototype.constructor = Child;
};
exports.fill = function (target, source) { for (var key in source) target[key] = source[key]; };
exports.Base = function Base() { this.kind = 1; };
exports.Box = ${GUARDED}`.replace('Box.prototype.twice', 'exports.Box.prototype.twice');
  const ROOT = 'function Root() {}\n';

  test.each([
    ['a guarded constructor', 'kit.Box(1);', /new kit\.Box/],
    ['a copier', 'function Pin() {}\nkit.fill(Pin.prototype, { drop: function () {} });', /^ {2}drop\(\)/m],
    ['a class helper', 'var Pin = kit.derive(Root, { constructor: function () { Root.call(this); } });', /class Pin/],
    ['a link', 'function Pin() { Root.call(this); }\nkit.link(Pin, Root);', /extends Root/],
    [
      'a parent that code may move past',
      'function Pin() { this.size = 2; kit.Base.call(this); }\nPin.prototype = Object.create(kit.Base.prototype);',
      /super\(\);\s+this\.size/,
    ],
  ])('%s', async (_, code, edit) => {
    const after = async (specifier) => {
      const use = `var kit = require('${specifier}');\n${ROOT}${code}\n`;
      const cwd = project({ 'package.json': '{}', 'src/tools/kit.js': MAKER, 'use.js': use });
      await convertProject('.', { cwd, write: true });
      return readFiles(cwd)['use.js'];
    };
    expect(await after('./src/tools/kit')).toMatch(edit);
    expect(await after('tools/kit')).not.toMatch(edit);
  });
});

test.each(["require.context('./src', true)", "import.meta.glob('./src/*.js')"])(
  'what %s gives out keeps its guard',
  async (call) => {
    const files = { 'src/box.js': CJS, 'a.js': "new (require('./src/box'))(1);", 'use.mjs': `start(${call});` };
    const cwd = project({ 'package.json': '{}', ...files });
    await convertProject('.', { cwd, write: true });
    expect(readFiles(cwd)['src/box.js']).toContain('instanceof Box');
  },
);

test('a package that is missing is not taken for a module that nothing loads', async () => {
  const cwd = project({
    'box.js': `${legacyClass('Box')}module.exports = Box;`,
    'main.js': "var Widget = require('widgets');\nWidget.extend({ show: function () {} });",
  });
  expect((await convertProject('.', { cwd })).summary).toMatchObject({ classesConverted: 1 });
});

describe('a function that requires what its argument names', () => {
  const loading = (use) => ({
    'lib/box.js': `${legacyClass('Box')}module.exports = Box;`,
    'lib/bag.js': `${legacyClass('Bag')}module.exports = Bag;`,
    'load.js': "module.exports = function (name) { return require('./lib/' + name); };",
    'main.js': `var load = require('./load'), plain = {};\n${use}\nconsole.log(plain, new (load('bag'))(1).twice());`,
  });
  const heldBy = async (use) =>
    (await rewritten(loading(use))).findings.filter(({ level }) => level === 'held').map(({ name }) => name);

  test('gives each caller only that module', async () => {
    expect(await heldBy("load('box').call(plain, 1);")).toEqual(['Box']);
  });

  test.each([
    "load(process.env.NO_SUCH_NAME || 'box').call(plain, 1);",
    "['box'].map(load)[0].call(plain, 1);",
    "load.call(null, 'box').call(plain, 1);",
    "load.bind(null, 'box')().call(plain, 1);",
  ])('may give any of them after %s', async (use) => {
    expect(await heldBy(use)).toEqual(['Bag', 'Box']);
  });
});
