import { describe, expect, test } from 'vitest';
import { convertProject, legacyClass, project, unproto } from './support.mjs';

const OUT_OF_SIGHT = "var build = new Function('Kind', 'return new Kind(1)');";
const files = (comment = '') => ({
  'kinds.js': `${['Box', 'Bag', 'Tin', 'Jar'].map(legacyClass).join('')}
exports.pair = [Box, Bag];
exports.Tin = Tin;
exports.jar = new Jar(1);`,
  'main.js': `var kinds = require('./kinds');
${OUT_OF_SIGHT}
build(kinds.Tin);
kinds.pair.forEach(function (Kind) { build(Kind); });${comment}
`,
});
const run = (program, options) => convertProject('.', { cwd: project(program), ...options });
const placesIn = ({ summary }) =>
  summary.trailEnds.map(({ file, line, classes }) => [`${file}:${line}`, ...classes.map(({ name }) => name)]);

describe('classes whose trail ends', () => {
  test('convert, and the report has the places with the most classes first', async () => {
    const report = await run(files());
    expect(report.summary).toMatchObject({ classesConverted: 4, classesFollowed: 1, classesUnproven: 3 });
    expect(placesIn(report)).toEqual([
      ['main.js:4', 'Box', 'Bag'],
      ['main.js:3', 'Tin'],
    ]);
    expect(report.summary.trailEnds[1].trail.map(({ file }) => file)).toContain('kinds.js');
    expect(report.findings).toEqual([]);
  });

  test('are told in the summary and by why', async () => {
    const cwd = project(files());
    const { stderr } = await unproto(cwd);
    expect(stderr).toMatch(/Followed 1 of 4 converted classes.*\n +main\.js:4:.*Box, Bag.*\n +main\.js:3:.*Tin/);
    expect((await unproto(cwd, ['why', 'Tin'])).stdout).toMatch(
      /converts +Tin\n[^]*\[unproven\][^]*build\(kinds\.Tin\)/,
    );
    expect((await unproto(cwd, ['why', 'Jar'])).stdout).toContain('followed to every use');
  });

  test.each([
    ['the option', files(), { cautious: true }],
    ['package.json', { ...files(), 'package.json': '{ "unproto": { "cautious": true } }' }, {}],
  ])('are held when %s asks for caution', async (_, program, options) => {
    const { summary, findings } = await run(program, options);
    expect(findings.map(({ name, hazard }) => `${name} ${hazard}`)).toEqual(
      ['Box', 'Bag', 'Tin'].map((name) => `${name} unproven`),
    );
    expect(summary).toMatchObject({ classesConverted: 1, classesFollowed: 1, trailEnds: [] });
    expect(summary.causes[0]).toMatchObject({ line: 4, frees: { classes: 2 } });
  });

  test.each([false, true])('are vouched for by a comment, with cautious %s', async (cautious) => {
    const report = await run(files(' // unproto-allow unproven'), { cautious });
    expect(report.summary.classesFollowed).toBe(3);
    expect(report.findings.map(({ name }) => name)).toEqual(cautious ? ['Tin'] : []);
  });

  test('stay unproven while one of their places has no comment', async () => {
    const code = `${legacyClass('Box')}${OUT_OF_SIGHT}\nbuild(Box); // unproto-allow unproven\nbuild(Box);\n`;
    expect(placesIn(await run({ 'main.js': code }))).toEqual([['main.js:9', 'Box']]);
  });

  test('need one comment only where they are handed to a dependency', async () => {
    const handed = (comment) => ({ 'main.js': `${legacyClass('Box')}require('shelf').add(Box);${comment}\n` });
    const [held] = (await run(handed(''), { cautious: true })).findings;
    expect(held.causes.map(({ hazard }) => hazard)).toEqual(['escapes']);
    expect((await run(handed(' // unproto-allow escapes'), { cautious: true })).summary.classesFollowed).toBe(1);
    expect((await run(handed(''), { optimistic: true })).summary.classesUnproven).toBe(1);
  });

  test('include one whose prototype is lost, and a child of code that was not read', async () => {
    const { findings } = await run(
      {
        'lost.js': `${legacyClass('Box')}${OUT_OF_SIGHT}\nbuild(Box.prototype);`,
        'child.js': `var Base = require('base');
function Child() { Base.call(this); }
Child.prototype = Object.create(Base.prototype);
Child.prototype.run = function () {};
new Child().run();`,
      },
      { cautious: true },
    );
    expect(findings.map(({ name, hazard }) => `${name} ${hazard}`)).toEqual(['Child unproven', 'Box unproven']);
  });
});

describe('a constructor that goes through a helper to a package that is not installed', () => {
  const program = (callers) => ({
    'main.js': `${legacyClass('Box')}
var kept;
function remember(value) { kept = value; }
${Array.from({ length: callers }, (_, index) => `remember({ index: ${index} });`).join('\n')}
${Array.from({ length: 200 }, (_, index) => `var copy${index} = kept;`).join('\n')}
var step = Box, later = step, last = later;
remember(last);
require('absent').use(copy0);`,
  });

  test('is held if the helper has few callers', async () => {
    expect((await run(program(3))).findings.map(({ hazard }) => hazard)).toContain('escapes');
  });

  test('is only unproven if the helper mixes up so many that this is a guess', async () => {
    expect((await run(program(40))).summary).toMatchObject({ classesConverted: 1, classesUnproven: 1 });
  });
});

describe('a class whose instance goes to a package that is too large to read', () => {
  const program = (use, kind = legacyClass('Box')) => ({
    'node_modules/kit/index.js': `exports.copy = function (from) { var to = {}; for (var key in from) to[key] = from[key]; return to; };
${'// filler\n'.repeat(5000)}`,
    'main.js': `var kit = require('kit');\n${kind}${use}\n`,
  });

  test.each([
    ['as an argument', 'kit.copy(new Box(1));'],
    ['inside an object', 'kit.copy({ box: new Box(1) });'],
    ['as `this`', 'Box.prototype.copy = function () { return kit.copy(this); };'],
  ])('is unproven %s', async (_, use) => {
    expect((await run(program(use))).summary).toMatchObject({ classesConverted: 1, classesUnproven: 1 });
    expect((await run(program(use), { cautious: true })).summary.classesConverted).toBe(0);
  });

  test.each([
    ['only its data goes there', 'kit.copy({ size: new Box(1).size });'],
    ['it has no methods', 'kit.copy(new Box(1));', 'function Box(size) { this.size = size; }\n'],
    ['its methods stay enumerable', 'var box = new Box(1); kit.copy(box); for (var key in box);'],
    ['a comment vouches for the place', 'kit.copy(new Box(1)); // unproto-allow unproven'],
  ])('is followed if %s', async (_, ...parts) => {
    expect((await run(program(...parts))).summary).toMatchObject({ classesConverted: 1, classesFollowed: 1 });
  });
});
