import { describe, expect, test } from 'vitest';
import { convertProject, project, rewritten } from './support.mjs';

const COUNTER = `function createCounter(start) {
  var count = start;
  return { up: function () { return ++count; } };
}
`;
const timer = (parent) => `function createTimer(start) {
  var that = ${parent}(start);
  var parentUp = that.up;
  that.up = function () { return parentUp() + 's'; };
  return that;
}
`;
const USE = 'console.log(createTimer(4).up());\n';
const convert = (files, entry) => rewritten(files, { factories: true }, entry);

describe('a factory that builds on one from another file', () => {
  test.each([
    ['the module itself', 'module.exports = createCounter;', "var make = require('./counter');", 'make'],
    ['a property', 'exports.create = createCounter;', "var counter = require('./counter');", 'counter.create'],
    [
      'a property taken at once',
      'module.exports = { create: createCounter };',
      "var make = require('./counter').create;",
      'make',
    ],
  ])('extends its class, when it is %s', async (_, exporting, loading, parent) => {
    const { code } = await convert({
      'counter.js': `${COUNTER}${exporting}\n`,
      'main.js': `${loading}\n${timer(parent)}${USE}`,
    });
    expect(code).toContain(`class Timer extends ${parent}.Counter {`);
    expect(code).toContain('super.up()');
  });

  test('extends its class in an ES module', async () => {
    const main = `import { createCounter } from './counter.mjs';\n${timer('createCounter')}${USE}`;
    const { code } = await convert({ 'counter.mjs': `export ${COUNTER}`, 'main.mjs': main }, 'main.mjs');
    expect(code).toContain('class Timer extends createCounter.Counter {');
  });

  const loaded = "var counter = require('./counter');\n";
  test.each([
    [
      'the parent is loaded below it',
      `${COUNTER}exports.create = createCounter;`,
      `${timer('counter.create')}${loaded}${USE}`,
    ],
    [
      'the parent is stored later',
      `${COUNTER}exports.load = function () { exports.create = createCounter; };`,
      `${loaded}${timer('counter.create')}counter.load();\n${USE}`,
    ],
    [
      'the parent is inside a function',
      `exports.create = (function () {\n${COUNTER}return createCounter;\n})();`,
      `${loaded}${timer('counter.create')}${USE}`,
    ],
    [
      "the parent's properties are listed",
      `${COUNTER}exports.create = createCounter;`,
      `${loaded}${timer('counter.create')}${USE}console.log(Object.keys(counter.create));`,
    ],
  ])('is held when %s', async (_, counter, main) => {
    const { code, hazards } = await convert({ 'counter.js': counter, 'main.js': main });
    expect(code).toBe(main);
    expect(hazards).toContain('module-shape');
  });

  test('is held in an import cycle', async () => {
    const { hazards } = await convert({
      'counter.js': `var timer = require('./timer');\n${COUNTER}exports.create = createCounter;\nexports.timer = timer;`,
      'timer.js': `${loaded}${timer('counter.create')}exports.create = createTimer;`,
      'main.js': "console.log(require('./counter').timer.create(4).up());",
    });
    expect(hazards).toContain('module-shape');
  });

  test("is held when its parent's file may not change", async () => {
    const cwd = project({
      'package.json': '{}',
      'counter.js': `${COUNTER}exports.create = createCounter;`,
      'main.js': `${loaded}${timer('counter.create')}${USE}`,
    });
    const { files, findings } = await convertProject('main.js', { cwd, factories: true });
    expect(files).toEqual([]);
    expect(findings[0].message).toContain('has no class to extend');
  });

  test('is no factory when what it calls is none', async () => {
    const main = `${loaded}${timer('counter.create')}${USE}`;
    const counter = 'exports.create = function (n) { return Object.create({ up: function () { return n; } }); };';
    expect(await convert({ 'counter.js': counter, 'main.js': main })).toMatchObject({ code: main, hazards: [] });
  });
});
