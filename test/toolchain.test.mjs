import { describe, expect, test } from 'vitest';
import { convertProject, legacyClass, printed, project, readFiles, require, rewritten, unproto } from './support.mjs';

const COUNTER =
  'function Counter() {\n  var count = 0;\n  this.next = function () { return ++count; };\n}\nconsole.log(new Counter().next());\n';
const json = JSON.stringify;
const withTools = (devDependencies, more = {}) => ({
  'package.json': json({ private: true, devDependencies, ...more }),
});
const installed = (name, version) => ({ [`node_modules/${name}/package.json`]: json({ name, version }) });
const BABEL_7 = { '@babel/core': '^7.20.0', '@babel/preset-env': '^7.20.0', 'babel-loader': '8' };

async function limitsWith(files, options) {
  const report = await convertProject('.', { cwd: project({ 'src/counter.js': COUNTER, ...files }), ...options });
  const { target, limits } = report.toolchain;
  expect(report.files[0].diff.includes('#count')).toBe(target === 'es2022');
  return limits.map(({ tool, lacks }) => `${tool}: ${lacks}`);
}

describe('the limits', () => {
  const eslint = (config, more = {}) => ({
    ...withTools({ eslint: '^8.0.0' }),
    '.eslintrc.json': json(config),
    ...more,
  });
  test.each([
    ['no tools', withTools({}), []],
    ['a new Node', withTools({}, { engines: { node: '>=14.6' } }), []],
    ['any Node', withTools({}, { engines: { node: '*', npm: '>=1' } }), []],
    [
      'the lowest Node of several',
      withTools({}, { engines: { node: '^12.22 || >=16' } }),
      ['engines (node ^12.22 || >=16): fields'],
    ],
    ['Travis', { '.travis.yml': 'node_js:\n  - stable\n  - 0.10\n  - "12"\n' }, ['Node 0.10: classes']],
    [
      'Travis, with a Node that may fail',
      { '.travis.yml': 'node_js: [16, 4]\nmatrix:\n  allow_failures:\n    - node_js: 4\n' },
      [],
    ],
    ['AppVeyor', { 'appveyor.yml': 'environment:\n  matrix:\n    - nodejs_version: "8"\n' }, ['Node 8: fields']],
    [
      "GitHub's matrix",
      {
        '.github/workflows/ci.yml': 'jobs:\n  test:\n    strategy:\n      matrix:\n        node: [20.x, 12.x, lts/*]\n',
      },
      ['Node 12: fields'],
    ],
    ['a new Node on GitHub', { '.github/workflows/ci.yaml': 'steps:\n  - with:\n      node-version: 14\n' }, []],
    [
      "CircleCI's image",
      { '.circleci/config.yml': 'docker:\n  - image: cimg/node:10.24-browsers\n' },
      ['Node 10.24: fields'],
    ],
    ['a Dockerfile', { Dockerfile: 'FROM node:8-alpine AS app\n' }, ['Node 8: fields']],
    ['asdf', { '.tool-versions': 'ruby 2.7.1\nnodejs 12.22.1\n' }, ['Node 12.22: fields']],
    ['Volta', withTools({}, { volta: { node: '12.1.0' } }), ['Node 12.1: fields']],
    ['a named release', { '.nvmrc': 'lts/erbium\n' }, ['Node 12: fields']],
    ['a broken file of CI', { '.travis.yml': 'node_js: [4\n: }' }, []],
    ['a plugin that is named after a tool', withTools({ 'gulp-jsdoc3': '2' }), ['gulp-jsdoc3 2: fields']],
    [
      'a plugin with an old tool under it',
      {
        ...withTools({ 'broccoli-terser': '1' }),
        ...installed('broccoli-terser', '1.0.0'),
        ...installed('terser', '4.8.0'),
      },
      ['terser 4.8.0 under broccoli-terser: fields'],
    ],
    ['a plugin of no tool', withTools({ 'gulp-concat': '2', 'gulp-constructor': '1' }), []],
    ['a tool under an alias', withTools({ webpack: 'npm:webpack@^4.0.0' }), ['webpack ^4.0.0: fields']],
    [
      'a tool that a script fetches',
      withTools({}, { scripts: { min: 'npx -y uglify-js@2 a.js' } }),
      ['uglify-js 2: classes'],
    ],
    ['tap without coverage', withTools({ tap: '10' }, { scripts: { test: 'tap test' } }), []],
    ['tap with coverage', withTools({ tap: '10' }, { scripts: { test: 'tap test --cov' } }), ['tap 10: fields']],
    [
      "a plugin's configuration",
      eslint(
        { extends: 'plugin:house/base' },
        {
          'node_modules/eslint-plugin-house/configs/base.js': 'module.exports = { parserOptions: { ecmaVersion: 5 } };',
        },
      ),
      ['ESLint (ecmaVersion 5): classes'],
    ],
    [
      'a configuration that a plugin lists',
      eslint(
        { extends: 'plugin:house/base' },
        { 'node_modules/eslint-plugin-house/index.js': 'module.exports = { configs: { base: { rules: {} } } };' },
      ),
      ['ESLint (ecmaVersion 5): classes'],
    ],
    [
      'an override for other files',
      eslint({ overrides: [{ files: ['test/**/*.js'], env: { es2022: true } }] }),
      ['ESLint (ecmaVersion 5): classes'],
    ],
    [
      'an override for these files',
      eslint({
        parserOptions: { ecmaVersion: 5 },
        overrides: [{ files: 'src/*.{js,jsx}', parserOptions: { ecmaVersion: 13 } }],
      }),
      [],
    ],
    ['a list of engines', withTools({}, { engines: ['node >=0.4'] }), ['engines (node >=0.4): classes']],
    [
      'browsers in package.json',
      withTools({}, { browserslist: ['chrome 90', 'safari 14'] }),
      ['browserslist (safari 14): fields'],
    ],
    [
      'the browsers for production',
      { '.browserslistrc': '# ours\n[production]\nie 11\n[development]\nchrome 120\n' },
      ['browserslist (ie 11): classes'],
    ],
    ['new browsers', { '.browserslistrc': 'chrome >= 100, firefox >= 100' }, []],
    [
      'shared browsers, which are not run',
      {
        '.browserslistrc': 'extends browserslist-config-old',
        'node_modules/browserslist-config-old/index.js': "throw new Error();\nmodule.exports = ['ie 10'];",
      },
      ['browserslist (ie 10): classes'],
    ],
    [
      'queries that mean nothing',
      { '.browserslistrc': 'the good ones' },
      ['browserslist (its queries could not be resolved): fields'],
    ],
    ['a range that stays old', withTools({ webpack: '^4.1.0' }), ['webpack ^4.1.0: fields']],
    ['a range that an install takes to a new version', withTools({ terser: '^5.0.0' }), []],
    [
      'the installed version',
      { ...withTools({ terser: '^5.0.0' }), ...installed('terser', '5.3.0') },
      ['terser 5.3.0: fields'],
    ],
    [
      "npm's lock file",
      {
        ...withTools({ terser: '^5.0.0' }),
        'package-lock.json': json({ packages: { 'node_modules/terser': { version: '5.1.0' } } }),
      },
      ['terser 5.1.0: fields'],
    ],
    [
      "Yarn's lock file",
      {
        ...withTools({ terser: '^5.0.0' }),
        'yarn.lock': 'terser@^4.0.0:\n  version "4.8.0"\n\nterser@^5.0.0, terser@^5.2.0:\n  version "5.2.1"\n',
      },
      ['terser 5.2.1: fields'],
    ],
    [
      'a tool that a package only uses as a library',
      { 'package.json': json({ name: 'a', dependencies: { 'uglify-js': '2' } }) },
      [],
    ],
    [
      'the tool under a plugin',
      {
        ...withTools({ 'gulp-uglify': '3' }),
        ...installed('gulp-uglify', '3.0.2'),
        ...installed('uglify-js', '3.6.0'),
      },
      ['uglify-js 3.6.0 under gulp-uglify: classes'],
    ],
    [
      "pnpm's lock file",
      {
        ...withTools({ webpack: '*' }),
        'pnpm-lock.yaml': "devDependencies:\n  webpack:\n    specifier: '*'\n    version: 4.46.0\n",
      },
      ['webpack 4.46.0: fields'],
    ],
    ['a pinned Node', { '.nvmrc': 'v12\n', '.node-version': '14' }, ['Node 12: fields']],
    ['Electron', withTools({ electron: '^9.0.0' }), ['electron ^9.0.0: fields']],
    [
      'a Babel that no build runs',
      withTools({ ...BABEL_7, 'babel-loader': undefined, webpack: '4' }),
      ['webpack 4: fields'],
    ],
    [
      'a Babel that is set up for tests',
      withTools({ ...BABEL_7, webpack: '4' }, { babel: { env: { test: { presets: ['@babel/env'] } } } }),
      ['webpack 4: fields'],
    ],
    ['RequireJS as a loader', withTools({ requirejs: '2' }), []],
    [
      'RequireJS as a bundler',
      withTools({ requirejs: '2' }, { scripts: { build: 'r.js -o build.js' } }),
      ['requirejs 2: fields'],
    ],
    [
      'old tools behind Babel',
      withTools({ ...BABEL_7, 'uglify-js': '2', webpack: '4' }, { browserslist: 'ie 11' }),
      [],
    ],
    [
      'old tools behind a Babel that leaves classes',
      withTools({ ...BABEL_7, 'uglify-js': '2' }, { browserslist: 'chrome 100' }),
      ['uglify-js 2: classes'],
    ],
    [
      'a Node that runs the source beside Babel',
      withTools(BABEL_7, { main: 'src/counter', engines: { node: '>=8' } }),
      ['engines (node >=8): fields'],
    ],
    ['a Node that runs what Babel writes', withTools(BABEL_7, { main: 'lib/counter', engines: { node: '>=8' } }), []],
    ['Babel 6', { '.babelrc': '{ presets: ["es2015"], /* ours */ }' }, ['Babel 6: fields']],
    ['Bublé as a plugin', withTools({ 'rollup-plugin-buble': '0.19' }), ['Bublé: fields']],
    ['TypeScript that does not see the file', { 'tsconfig.json': json({ compilerOptions: { target: 'es5' } }) }, []],
    [
      'TypeScript that does',
      { 'tsconfig.json': json({ compilerOptions: { target: 'ES5', allowJs: true } }) },
      ['TypeScript with the target ES5: fields'],
    ],
    [
      'a second tsconfig for other files',
      { 'tsconfig.node.json': json({ compilerOptions: { allowJs: true }, include: ['tools/*.js'] }) },
      [],
    ],
    ['ESLint 8 set to 2022', eslint({ parserOptions: { ecmaVersion: 13 } }), []],
    ['ESLint 8 set to nothing', eslint({}), ['ESLint (ecmaVersion 5): classes']],
    ['an environment of ESLint', eslint({ env: { es6: true } }), ['ESLint (ecmaVersion 2015): fields']],
    [
      'the settings that a script gives ESLint',
      {
        ...withTools({ eslint: '^8.0.0' }, { scripts: { lint: 'eslint lib -c config/rules.json && tsc -c other' } }),
        '.eslintrc.json': json({ parserOptions: { ecmaVersion: 13 } }),
        'config/rules.json': json({ parserOptions: { ecmaVersion: 5 } }),
      },
      ['ESLint (ecmaVersion 5): classes'],
    ],
    [
      'the flat settings that a script gives ESLint',
      {
        ...withTools({ eslint: '^9.0.0' }, { scripts: { lint: 'eslint --config=config/rules.mjs .' } }),
        'config/rules.mjs': 'export default [{ languageOptions: { ecmaVersion: 2020 } }];',
      },
      ['ESLint (ecmaVersion 2020): fields'],
    ],
    [
      'a shared configuration that resolves a list of others',
      eslint(
        { extends: 'house' },
        {
          'node_modules/eslint-config-house/package.json': json({ name: 'eslint-config-house' }),
          'node_modules/eslint-config-house/index.js': "module.exports = { extends: ['./base'].map(require.resolve) };",
          'node_modules/eslint-config-house/base.js': 'module.exports = { parserOptions: { ecmaVersion: 2017 } };',
        },
      ),
      ['ESLint (ecmaVersion 2017): fields'],
    ],
    ...[
      ['builds the rest', "'../src/counter.js'", ['uglify-js 2.3.6: classes']],
      ['keeps to itself', "'./own.js'", []],
    ].map(([what, input, limits]) => [
      `a nameless package that ${what}`,
      {
        ...withTools({}),
        'browser/package.json': json({ dependencies: { 'uglify-js': '2.3.6' } }),
        'browser/build.js': `require('uglify-js').minify(${input});`,
      },
      limits,
    ]),
    ['another parser', eslint({ parser: '@typescript-eslint/parser' }), []],
    [
      'a nearer file',
      eslint({ env: { es2022: true } }, { 'src/.eslintrc': 'parserOptions:\n  ecmaVersion: 2018\n' }),
      ['ESLint (ecmaVersion 2018): fields'],
    ],
    [
      'a shared configuration',
      eslint(
        { extends: ['eslint:recommended', 'ours'] },
        {
          'node_modules/eslint-config-ours/index.js':
            'const year = 2017;\nmodule.exports = { parserOptions: { ecmaVersion: year } };',
        },
      ),
      ['ESLint (ecmaVersion 2017): fields'],
    ],
    ['one that is not installed', eslint({ extends: 'ours' }), ['ESLint (ours could not be read): fields']],
    [
      'a flat configuration',
      { ...withTools({ eslint: '9' }), 'eslint.config.mjs': 'export default [{ rules: {} }];' },
      [],
    ],
    [
      'a flat one that is set',
      {
        ...withTools({ eslint: '9' }),
        'eslint.config.mjs': 'export default define({ languageOptions: { ecmaVersion: 2020 } });',
      },
      ['ESLint (ecmaVersion 2020): fields'],
    ],
    [
      'JSHint',
      { ...withTools({ jshint: '2' }), '.jshintrc': '{}' },
      ['jshint 2: fields', 'JSHint (esversion 5): classes'],
    ],
    [
      'a package with nothing to convert',
      { 'demo/package.json': json({ devDependencies: { webpack: '1' } }), 'demo/a.js': 'run();' },
      [],
    ],
  ])('%s', async (_, files, expected) => {
    expect(await limitsWith(files)).toEqual(expected);
  });

  test('a target that is given wins, and the run still names the tool', async () => {
    const cwd = project({ 'counter.js': COUNTER, ...withTools({ webpack: '^4.1.0' }) });
    const { stdout, stderr } = await unproto(cwd, ['--target', 'es2022']);
    expect(stdout).toContain('#count');
    expect(stderr).toContain('webpack ^4.1.0 in package.json does not take class fields: upgrade it to');
  });

  test('the run says which tool chose the target, and what must be upgraded first', async () => {
    const cwd = project({ 'box.js': legacyClass('Box'), ...withTools({ 'uglify-js': '2.8.0', webpack: '4' }) });
    const { stdout, stderr } = await unproto(cwd);
    expect(stdout).toContain('+class Box');
    expect(stderr).toMatch(/^The target is es2015.* uglify-js 2\.8\.0 in package\.json, and 1 more\.$/m);
    expect(stderr).toContain('uglify-js 2.8.0 in package.json does not take `class`: upgrade it to 3.13.0.');
  });
});

test('methods stay enumerable without a loop under es2015', async () => {
  const program = `${legacyClass('Box')}Box.prototype['is-open'] = function () {};\nfor (var key in new Box(1)) console.log(key);\n`;
  const { code } = await rewritten(program, { target: 'es2015' });
  expect(code).toContain('class Box');
  expect(code).not.toMatch(/\bof\b/);
});

describe('what a compiler would change', () => {
  const OOPS =
    'function Oops() { Error.call(this); this.code = 1; }\nOops.prototype = Object.create(Error.prototype);\nOops.prototype.constructor = Oops;\nconsole.log(new Oops() instanceof Oops);\n';
  const babel6 = (code) =>
    require('babel6').transform(code, { babelrc: false, presets: [require('babel-preset-es2015')] }).code;
  const babel7 = (code) =>
    require('@babel/core').transformSync(code, { configFile: false, presets: [require('@babel/preset-env')] }).code;
  const typescript = (code) => require('typescript5').transpile(code, { target: 'es5' });

  test.each([
    ['Babel 6', withTools({ 'babel-preset-es2015': '6' }), babel6, ['compiled-differently']],
    [
      'TypeScript',
      { 'tsconfig.json': '{ "compilerOptions": { "allowJs": true } }' },
      typescript,
      ['compiled-differently'],
    ],
    ['Babel 7', withTools(BABEL_7), babel7, []],
  ])('a child of Error is still an instance of itself under %s', async (_, files, compile, hazards) => {
    const cwd = project({ 'oops.js': OOPS, ...files });
    const { findings } = await convertProject('.', { cwd, write: true });
    expect(findings.map(({ hazard }) => hazard)).toEqual(hazards);
    expect(await printed(project({ 'main.js': compile(readFiles(cwd)['oops.js']) }), 'main.js')).toBe('true\n');
  });

  test.each([
    [{ target: 'es5' }, ['compiled-differently']],
    [{ target: 'es5', allowJs: true }, []],
    [{ target: 'es2017' }, []],
    [{ target: 'es5', noEmit: true }, []],
  ])('the parent of a TypeScript class, with %j', async (compilerOptions, hazards) => {
    const cwd = project({
      'tsconfig.json': json({ compilerOptions }),
      'box.js': `${legacyClass('Box')}module.exports = Box;\n`,
      'crate.ts': "import Box = require('./box');\nexport class Crate extends Box {}\n",
    });
    expect((await convertProject('.', { cwd })).findings.map(({ hazard }) => hazard)).toEqual(hazards);
  });

  test.each([
    "import * as ids from './ids';\nconsole.log(ids.take());",
    "import('./ids').then((ids) => console.log(ids.take()));",
  ])('a namespace is a copy of own keys: %s', async (use) => {
    const ids =
      'module.exports = (function () {\n  var last = 0;\n  return { take: function () { return ++last; } };\n})();\n';
    const cwd = project({ 'ids.js': ids, 'use.ts': use });
    await convertProject('.', { cwd, write: true });
    const compiled = require('typescript5').transpile(use, {
      module: 'commonjs',
      target: 'es2020',
      esModuleInterop: true,
    });
    expect(await printed(project({ ...readFiles(cwd), 'main.js': compiled }), 'main.js')).toBe('1\n');
  });
});

describe("a method's name", () => {
  const BOX = 'var Box = function (size) { this.size = size }\nBox.prototype.twice = function () { return 2 }\n';
  const rule = (setting) => ({
    ...withTools({ eslint: '^8.0.0', standard: '^17.0.0' }),
    '.eslintrc.json': json({ env: { es2022: true }, rules: { 'space-before-function-paren': setting } }),
  });
  test.each([
    ['no linter', withTools({}), 'twice()'],
    ['standard', withTools({ standard: '^17.0.0' }), 'twice ()'],
    ['the rule as it comes', rule('error'), 'twice ()'],
    ['the rule for anonymous functions only', rule([2, { anonymous: 'always', named: 'never' }]), 'twice()'],
    ['the rule turned off', rule('off'), 'twice()'],
  ])('is spaced as %s has it', async (_, files, head) => {
    const report = await convertProject('.', { cwd: project({ 'box.js': BOX, ...files }) });
    expect(report.files[0].diff).toContain(head);
  });
});

test.each([
  ['error', ['.eslintrc.json']],
  [[1, { exceptMethods: [] }], ['.eslintrc.json']],
  ['off', []],
])('with class-methods-use-this set to %j, a run has a notice in %j', async (setting, files) => {
  const cwd = project({
    ...withTools({ eslint: '^8.0.0' }),
    '.eslintrc.json': json({ extends: './base.json', rules: { 'class-methods-use-this': setting } }),
    'base.json': json({ rules: { 'class-methods-use-this': 2 } }),
    'src/counter.js': COUNTER,
  });
  expect((await convertProject('.', { cwd })).notices.map(({ file }) => file)).toEqual(files);
});
