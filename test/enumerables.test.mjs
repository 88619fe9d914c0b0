import vm from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convertSource, legacyClass, project, require, rewritten, unproto } from './support.mjs';

const KEYS = 'function keysOf(object) { var keys = []; for (var key in object) keys.push(key); return keys.join(); }\n';
const MENU = `function Menu() { var count = 0; this.bump = function () { return ++count; }; }
Menu.prototype.open = function () { return this._label() + this.bump(); };
Menu.prototype._label = function () { return 'menu'; };
`;

describe('a class whose instances are enumerated converts', () => {
  test.each([
    ['to list keys', 'console.log(keysOf(new Menu()));'],
    [
      'to bind each method',
      'var menu = new Menu(); for (var key in menu) menu[key] = menu[key].bind(menu); console.log(Object.keys(menu), menu.open());',
    ],
    [
      'to copy one',
      'var copy = {}, menu = new Menu(); for (var key in menu) copy[key] = menu[key]; console.log(copy.open(), keysOf(copy));',
    ],
    ['by a library', "console.log(require('underscore').extend({}, new Menu()).open());"],
  ])('%s', async (_, use) => {
    const { code, hazards } = await rewritten(`${KEYS}${MENU}${use}\n`);
    expect(code).toContain('class Menu');
    expect(code).toContain("for (const key of ['open', '_label'])");
    expect(hazards).toContain('kept-enumerable');
  });

  test('behind a proxy that keeps it callable', async () => {
    const source = `${KEYS}function Menu() { if (!(this instanceof Menu)) return new Menu(); }
Menu.prototype.open = function () {};
console.log(keysOf(eval('(function (x) { return x; })')(Menu)()), keysOf(new Menu()));\n`;
    expect((await rewritten(source, { keepCallable: true })).code).toContain('class Menu');
  });

  test('when it is named like the loop variable', async () => {
    const source = `${KEYS}var key = {};\n${MENU.replaceAll('Menu.', 'key.Menu.').replace('function Menu', 'key.Menu = function ')}`;
    expect((await rewritten(`${source}console.log(keysOf(new key.Menu()));\n`)).code).toContain('const name of');
  });

  test('without the statement, if a comment allows that', () => {
    const { code, findings } = convertSource(`${MENU}// unproto-allow enumerated\nfor (var key in new Menu());\n`);
    expect(code).toContain('class Menu');
    expect(code).not.toContain('defineProperty');
    expect(findings.map(({ hazard }) => hazard)).not.toContain('kept-enumerable');
  });

  test.each([
    ['made with `new`', 'for (var key in menu) if (key === "open") console.log(typeof new menu[key]());'],
    ['read as text', 'for (var key in menu) { var found = menu[key]; console.log(found.toString()); }'],
    ['printed', 'for (var key in menu) console.log(String(menu[key]));'],
  ])('and its methods can still be %s', async (_, use) => {
    await rewritten(`function Menu() {}\nMenu.prototype.open = function () {};\nvar menu = new Menu();\n${use}\n`);
  });
});

test('the summary tells of each loop once, however many classes it concerns', async () => {
  const classes = ['A', 'B', 'C', 'D', 'E'].map((name) => `${legacyClass(name)}keysOf(new ${name}(1));\n`);
  const { stderr } = await unproto(project({ 'main.js': KEYS + classes.join('') }));
  expect(stderr.match(/kept-enumerable/g)).toHaveLength(1);
  expect(stderr).toContain('\n  main.js:1:42  A, B, C and 2 more\n');
});

describe('a class whose instances are enumerated is held', () => {
  test.each([
    ['data that comes first', 'Menu.prototype.items = [];\nMenu.prototype.open = function () {};'],
    ['a late `constructor`', 'Menu.prototype = { open: function () {}, constructor: Menu };'],
    ['a walk between members', 'console.log(keysOf(new Menu()));\nMenu.prototype.open = function () {};'],
  ])('for %s', async (_, members) => {
    const { hazards } = await rewritten(`${KEYS}function Menu() {}\n${members}\nconsole.log(keysOf(new Menu()));\n`);
    expect(hazards).toContain('enumerated');
  });

  test('where `Object` is something else', async () => {
    await rewritten(`${KEYS}(function (Object) {\n${MENU}console.log(keysOf(new Menu()));\n})(1);\n`);
  });
});

const HELPERS = `function shared() {}
function mix(target) { target.mixed = shared; }
function assigned(C, P) { function F() {} F.prototype = P.prototype; C.prototype = new F(); C.prototype.constructor = C; }
function described(C, P) { C.prototype = Object.create(P.prototype, { constructor: { value: C, writable: true } }); }
function bare(C, P) { C.prototype = Object.create(P.prototype); }
`;
const LINKS = [
  '@.prototype = Object.create(%.prototype);',
  '@.prototype = Object.create(%.prototype);\n@.prototype.constructor = @;',
  '@.prototype = new %();',
  "require('util').inherits(@, %);",
  ...['assigned', 'described', 'bare'].map((helper) => `${helper}(@, %);`),
];
const MEMBERS = [
  ...Array.from({ length: 8 }, () => '@.prototype.# = function () {};'),
  '@.prototype.# = 1;',
  '@.prototype.# = shared;',
  "Object.defineProperty(@.prototype, 'seen_#', { get: function () {}, enumerable: true, configurable: true });",
  "Object.defineProperty(@.prototype, '#', { value: function () {}, writable: true, configurable: true });",
  "@.prototype.__defineGetter__('legacy_#', function () {});",
  '@.prototype.constructor = @;',
  'mix(@.prototype);',
  'found.push(keysOf(new @()));',
];

test('`for…in` finds the same keys in the same order, in any hierarchy', () => {
  const member = fc
    .tuple(fc.constantFrom(...MEMBERS), fc.constantFrom('a', 'b', 'c', 'd', 'toString'))
    .map(([text, key]) => text.replace('#', key));
  const level = fc.tuple(fc.constantFrom(...LINKS), fc.array(member, { maxLength: 4 }));
  const classText = ([link, members], index) => {
    const head = index === 0 ? 'function @() { this.own = 1; }' : `function @() { %.call(this); }\n${link}`;
    const text = [head, ...members, 'found.push(keysOf(new @()));\n'].join('\n');
    return text.replaceAll('@', `Level${index}`).replaceAll('%', `Level${index - 1}`);
  };
  const foundBy = (source) => vm.runInNewContext(`${source}found.join('|')`, { require });
  let kept = 0;
  fc.assert(
    fc.property(fc.array(level, { minLength: 1, maxLength: 3 }), (levels) => {
      const source = `var found = [];\n${KEYS}${HELPERS}${levels.map(classText).join('')}`;
      const { code } = convertSource(source);
      if (code.includes('{ enumerable: true }')) kept++;
      expect(foundBy(code), code).toBe(foundBy(source));
    }),
    { numRuns: 300 },
  );
  expect(kept).toBeGreaterThan(50);
});

test.each([
  ['only used', 'copy.open()', true],
  ['listed', 'Object.keys(copy)', false],
  ['copied again, and then listed', 'Object.keys(again(copy))', false],
])('data above a method, where a loop copies an instance that is then %s', async (_, shown, converts) => {
  const { code } = await rewritten(`function Menu() {}
Menu.prototype.title = 'menu';
Menu.prototype.open = function () { return this.title; };
function again(from) { var to = {}; for (var key in from) to[key] = from[key]; return to; }
function clone(from) { var to = {}; for (var key in from) to[key] = from[key]; return to; }
var copy = clone(new Menu());
console.log(${shown});
`);
  expect(code.includes('class Menu')).toBe(converts);
});

describe('a library that compares by `for…in`', () => {
  const outcome = (check) => `var chai = require('chai'), expect = chai.expect, assert = chai.assert;
${legacyClass('Box')}try { ${check}; console.log('passes'); } catch (error) { console.log('fails'); }\n`;

  test.each([
    'expect(new Box(1)).to.not.eql({ size: 1 })',
    'expect({ size: 1 }).to.deep.equal(new Box(1))',
    'assert.deepEqual(new Box(1), { size: 1 })',
  ])('still tells an instance from a literal in %s', async (check) => {
    expect((await rewritten(outcome(check))).hazards).toEqual(['kept-enumerable']);
  });

  test.each([
    'expect(new Box(1)).to.eql(new Box(1))',
    'expect(new Box(1)).to.include({ size: 1 })',
    "require('assert').deepEqual(new Box(1), { size: 1 })",
  ])('needs nothing in %s', async (check) => {
    expect((await rewritten(outcome(check))).hazards).toEqual([]);
  });
});

test.each([
  ['toJSON', ['kept-enumerable']],
  ['show', []],
])('a library that serialises what its own container holds, where the method is `%s`', async (key, hazards) => {
  const result = await rewritten(`var ko = require('knockout');
function Row() { this.id = 1; }
Row.prototype.${key} = function () { return 'row'; };
var rows = ko.observableArray();
rows.push(new Row());
console.log(ko.toJSON(rows));\n`);
  expect(result.hazards).toEqual(hazards);
});

describe('methods stay visible to', () => {
  test.each([
    [
      'a library function that is itself the callback',
      "require('underscore').map([new Box(1)], require('underscore').clone)[0].twice()",
    ],
    ['the same under a method of arrays', "[new Box(1)].map(require('lodash').keysIn)"],
    [
      'defaults that are filled in at any depth',
      "require('lodash').defaultsDeep({ box: {} }, { box: new Box(1) }).box.twice()",
    ],
  ])('%s', async (_, use) => {
    expect((await rewritten(`${legacyClass('Box')}console.log(${use});`)).hazards).toEqual(['kept-enumerable']);
  });

  test("a parent that lists its instance's prototype", async () => {
    const { hazards } = await rewritten(`function Task() {}
Task.prototype.steps = function () { return Object.keys(Object.getPrototypeOf(this)); };
function Build() { Task.call(this); }
require('util').inherits(Build, Task);
Build.prototype.compile = function () {};
console.log(new Build().steps());`);
    expect(hazards).toContain('enumerated');
  });
});

test('a getter stays in the copy that a library makes before it serialises', async () => {
  const { code } = await rewritten(`function Item() { this.count = 1; }
Item.prototype.__defineGetter__('total', function () { return this.count * 2; });
console.log(require('knockout').toJSON(new Item()));`);
  expect(code).toMatch(/enumerable|__defineGetter__/);
});
