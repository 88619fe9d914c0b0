// Stands in for a test page: node page.cjs <mocha|amd|qunit|jasmine> scripts...
// The scripts share one global scope, as they do in a browser. It fails unless some tests ran and all passed.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const vm = require('node:vm');

const [framework, ...scripts] = process.argv.slice(2);
const fromPackage = createRequire(path.resolve('package.json'));
const load = (file) => vm.runInThisContext(fs.readFileSync(file, 'utf8'), file);

function finish(total, failed) {
  console.log(`${total} checks, ${failed} failed`);
  process.exit(total > 0 && failed === 0 ? 0 : 1);
}

function withMocha(loadAll) {
  const mocha = new (fromPackage('mocha'))({ ui: 'tdd', reporter: 'dot' });
  mocha.suite.emit('pre-require', globalThis, '', mocha);
  Object.assign(globalThis, { chai: fromPackage('chai'), mocha: { setup() {}, run() {} } });
  loadAll();
  const runner = mocha.run((failed) => finish(runner.total, failed));
}

const FRAMEWORKS = {
  mocha: () => withMocha(() => scripts.forEach(load)),

  amd: () =>
    withMocha(() => {
      const modules = { chai: globalThis.chai };
      for (const file of scripts) {
        globalThis.define = (...args) => {
          const needs = args.find(Array.isArray) ?? [];
          modules[path.basename(file, '.js')] = args.at(-1)(...needs.map((id) => modules[path.basename(id)]));
        };
        globalThis.define.amd = {};
        load(file);
      }
    }),

  qunit() {
    load(scripts[0]);
    // All that these tests take from jQuery.
    globalThis.$ = { noop() {} };
    const { QUnit } = globalThis;
    QUnit.init();
    QUnit.config.blocking = true;
    QUnit.done(({ total, failed }) => finish(total, failed));
    scripts.slice(1).forEach(load);
    QUnit.start();
  },

  jasmine() {
    scripts.forEach(load);
    const env = globalThis.jasmine.getEnv();
    env.addReporter({
      reportRunnerResults: (runner) => finish(runner.results().totalCount, runner.results().failedCount),
    });
    env.execute();
  },
};

globalThis.window = globalThis;
process.exitCode = 1;
FRAMEWORKS[framework]();
