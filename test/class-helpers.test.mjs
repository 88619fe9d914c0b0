import { describe, expect, test } from 'vitest';
import { convertProject, printed, project, rewritten, writeFiles } from './support.mjs';

const LINK = 'Made.prototype = Object.create(Parent.prototype); Made.prototype.constructor = Made;';
const COPY = 'for (var key in members) Made.prototype[key] = members[key];';

/** A helper whose constructor calls `start`, with `more` in place of its loop over the members. */
const define = (more = COPY, start = 'this.start.apply(this, arguments);') => `function define(Parent, members) {
  function Made() { ${start} }
  ${LINK}
  ${more}
  return Made;
}
var Animal = define(Object, {
  start: function (name) { this.name = name; },
  speak: function () { return this.name; }
});
`;

const DOG = `var Dog = define(Animal, {
  _nap: function () { return 'zz'; },
  speak: function () { return Animal.prototype.speak.call(this) + '!'; }
});
var dog = new Dog('Rex');
`;

const causesOf = ({ findings }) => findings.flatMap(({ causes }) => causes.map(({ hazard }) => hazard));

describe('a helper that only links and copies gives a plain `extends`, however it is written', () => {
  test.each([
    ['a loop over keys', 'Object.keys(members).forEach(function (key) { Made.prototype[key] = members[key]; });'],
    ['entries', 'for (const [key, value] of Object.entries(members)) Made.prototype[key] = value;'],
    ['descriptors', 'Object.defineProperties(Made.prototype, Object.getOwnPropertyDescriptors(members));'],
    [
      'a counting loop',
      'for (var keys = Object.keys(members), i = keys.length; i--; ) Made.prototype[keys[i]] = members[keys[i]];',
    ],
    ['a library', "require('lodash').assign(Made.prototype, members);"],
    [
      'a test of the platform',
      `if (typeof Reflect === 'object') { ${COPY} } else Object.assign(Made.prototype, members);`,
    ],
  ])('%s', async (_, copy) => {
    const { code } = await rewritten(`${define(copy)}${DOG}console.log(dog.speak(), dog._nap());\n`);
    expect(code).toContain('class Dog extends Animal {');
    expect(code).toContain("return super.speak() + '!';");
  });

  test.each([
    ['require', "var tools = require('./tools');", 'exports.copy = copy;'],
    ['a namespace', "require('./tools');", 'global.tools = {};\ntools.copy = copy;'],
  ])('with a part in another file, by %s', async (_, load, give) => {
    const { code } = await rewritten({
      'tools.js': `function copy(to, from) { for (var key in from) to[key] = from[key]; }\n${give}\n`,
      'main.js': `${load}\n${define('tools.copy(Made.prototype, members);')}${DOG}console.log(dog.speak());\n`,
    });
    expect(code).toContain('class Dog extends Animal {');
  });
});

describe('what a helper does beyond a class stays a call of it', () => {
  test.each([
    ['it counts its classes', `${COPY} Made.id = define.count = (define.count || 0) + 1;`, 'Dog.id, define.count'],
    ['it gives each a list', `${COPY} Made.prototype.seen = [];`, 'dog.seen === new Animal().seen'],
    ['it prints', `${COPY} console.log('made');`, 'dog.name'],
  ])('%s', async (_, more, use) => {
    const { code } = await rewritten(`${define(more)}${DOG}console.log(dog.speak(), ${use});\n`);
    expect(code).toContain('class Dog extends define(Animal, {}) {');
  });

  test('a member that it treats by its name stays in that call, and is reported', async () => {
    const hiding = "for (var key in members) Made.prototype[key.replace(/^_/, '$')] = members[key];";
    const { code, findings } = await rewritten(
      `${define(hiding)}${DOG}console.log(dog.speak(), dog.$nap(), dog._nap);\n`,
    );
    expect(code).toMatch(/class Dog extends define\(Animal, \{\s*_nap: function/);
    expect(findings.map(({ name }) => name)).toContain('Dog#_nap');
  });

  test.each([
    ['its constructor reads it from the call', COPY, 'this.nap = members._nap; this.start(1);', 'dog.nap()'],
    [
      'its wrapper changes the result',
      "for (let key in members) Made.prototype[key] = key !== '_nap' ? members[key] : function () { return members[key].apply(this, arguments) ?? this; };",
      undefined,
      'dog._nap()',
    ],
  ])('so does a member if %s', async (_, more, start, use) => {
    const { code } = await rewritten(`${define(more, start)}${DOG}console.log(${use});\n`);
    expect(code).toMatch(/class Dog extends define\(Animal, \{\s*_nap: function/);
  });

  test('so does an override, if the helper keeps the old method under another name', async () => {
    const keeping = `for (var old in members) if (Made.prototype[old]) Made.prototype['old_' + old] = Made.prototype[old]; ${COPY}`;
    const { code } = await rewritten(`${define(keeping)}${DOG}console.log(dog.old_speak());\n`);
    expect(code).toMatch(/class Dog extends define\(Animal, \{\s*speak: function/);
  });

  test('a parent call stays as it is where `super` would find a mixin', async () => {
    const mixing = `Object.assign(Made.prototype, members.uses); ${COPY}`;
    const { code } = await rewritten(`${define(mixing)}var Loud = { speak: function () { return 'LOUD'; } };
${DOG.replace('_nap', 'uses: Loud,\n  _nap')}console.log(dog.speak());\n`);
    expect(code).toContain('class Dog extends define(Animal, { uses: Loud })');
    expect(code).not.toContain('super.speak');
  });
});

describe('a class is held if its helper', () => {
  test.each([
    ['keeps it in a registry', `${COPY} all.push(Made);`, undefined, 'all[1] === Dog'],
    ['lists its methods', `${COPY} Made.names = Object.keys(members);`, undefined, 'Dog.names'],
    [
      'gives it a method that names it',
      `${COPY} Made.prototype.twin = function () { return new Made(); };`,
      undefined,
      'dog.twin()._nap()',
    ],
    [
      'hands it to unknown code',
      `${COPY} require('util').inspect(Made); process.emit('made', Made);`,
      undefined,
      'dog.name',
    ],
    [
      'binds every method of an instance',
      COPY,
      "for (var k in this) if (k !== 'constructor') this[k] = this[k].bind(this); this.start.apply(this, arguments);",
      '(0, dog.speak)()',
    ],
    [
      'calls a hook of the parent',
      `${COPY} if (Parent.prototype.start) Parent.prototype.start.call(all, Made);`,
      undefined,
      'all.name === Dog',
    ],
    [
      'asks whether an instance is of this very class',
      COPY,
      'if (this.constructor === Made) this.start(1);',
      'dog.name',
    ],
  ])('%s', async (_, more, start, use) => {
    const report = await rewritten(`var all = [];\n${define(more, start)}${DOG}console.log(${use});\n`);
    expect(report.code).not.toContain('class Dog');
    expect(causesOf(report)).toContain('unknown-helper');
  });

  test('runs a list of hooks that other code fills', async () => {
    const hooks = 'var hooks = [];\nhooks.push(function (Made) { Made.isSeen = true; });\n';
    const more = `${COPY} hooks.forEach(function (hook) { hook(Made); });`;
    expect(causesOf(await rewritten(`${hooks}${define(more)}${DOG}console.log(Dog.isSeen);\n`))).toContain(
      'unknown-helper',
    );
  });

  test('never ends, and the reading does', async () => {
    const cwd = project({ 'main.js': `${define('while (true) members = members;')}${DOG}` });
    const { findings } = await convertProject('.', { cwd });
    expect(findings[0].causes[0].message).toContain('runs for too long');
  });
});

test.each([
  [
    'a child that never calls it',
    "function Cat() {}\nrequire('util').inherits(Cat, Animal);\nconsole.log(Object.keys(new Cat()));",
  ],
  [
    'data that names the class',
    'var Cat = define(Animal, { kind: typeof Cat, purr: function () {} });\nconsole.log(new Cat().kind);',
  ],
  [
    'a later declarator',
    'var Cat = define(Animal, { legs: 4, purr: function () {} }), legs = new Cat().legs;\nconsole.log(legs);',
  ],
])("a helper's class behaves the same with %s", async (_, rest) => {
  expect((await rewritten(`${define()}${rest}\n`)).errors).toEqual([]);
});

test('data and a wrapper from a global namespace between the members do not hold an override', async () => {
  const { code } = await rewritten(`globalThis.kit = globalThis.kit || {};
kit.old = function (method) { return function () { return method.apply(this, arguments); }; };
function Shape() {}
Shape.prototype.draw = function () { return 'shape'; };
function Dot() { Shape.call(this); }
Dot.prototype = Object.create(Shape.prototype);
Dot.prototype.size = function () { return 1; };
Dot.prototype.getSize = kit.old(Dot.prototype.size);
Dot.CORNERS = new Float32Array([0, 1]);
Dot.prototype.draw = function () { return 'dot'; };
console.log(new Dot().draw(), new Dot().getSize());
`);
  expect(code).toContain("draw() { return 'dot'; }");
});

test("reading a helper runs none of the project's code", async () => {
  const reach = `${COPY} Made.constructor('globalThis.wasRun = true')(); globalThis.wasRun = true;`;
  await convertProject('.', { cwd: project({ 'main.js': `${define(reach)}${DOG}` }) });
  expect(globalThis.wasRun).toBeUndefined();
});

describe('code outside a package can go on extending a converted class', () => {
  const extend = (constructor, statics) => `function Base() { this.made = true; }
Base.extend = function (members) {
  var Parent = this;
  var Made = function () { ${constructor} };
  ${LINK}
  ${statics}
  ${COPY}
  return Made;
};
var Animal = Base.extend({ speak: function () { return 'hello'; } });
module.exports = Animal;
`;

  test.each([
    ['runs the parent', 'return Parent.apply(this, arguments);', 'Made.extend = Base.extend;'],
    ['copies only own statics', 'this.made = true;', 'Object.assign(Made, Parent);'],
  ])('by a helper that %s', async (_, constructor, statics) => {
    const zoo = project({
      'package.json': '{ "name": "zoo", "version": "1.0.0", "main": "main.js" }',
      'main.js': extend(constructor, statics),
    });
    const outside = project();
    writeFiles(outside, {
      'main.js': `var Dog = require(${JSON.stringify(zoo)}).extend({ bark: function () { return this.speak() + '!'; } });
var Pup = Dog.extend({});
console.log(new Pup().bark(), new Pup().made, new Pup() instanceof Pup);`,
    });
    const before = await printed(outside, 'main.js');
    const { summary } = await convertProject('.', { cwd: zoo, write: true });
    expect(summary.classesConverted).toBe(1);
    expect(await printed(outside, 'main.js')).toBe(before);
  });
});

describe('a description in package.json', () => {
  const files = (classHelpers) => ({
    'package.json': JSON.stringify({ private: true, unproto: { classHelpers } }),
    'kit.js': `exports.define = new Function('Parent', 'members', ${JSON.stringify(
      `var Made = members.init; ${LINK} ${COPY} return Made;`,
    )});\n`,
    'main.js': `var kit = require('./kit');
var Animal = kit.define(Object, { init: function () { this.legs = 4; }, count: function () { return this.legs; } });
console.log(new Animal().count());
`,
  });
  const right = { callee: 'kit.define', parent: 0, members: 1, constructorMember: 'init' };

  test('converts the calls of a helper that cannot be read', async () => {
    expect((await rewritten(files([]))).code).not.toContain('class Animal');
    expect((await rewritten(files([right]))).code).toMatch(/class Animal[^]*constructor\(\) \{/);
  });

  test.each([
    [{}, 'classHelpers must be a list'],
    [['kit.define'], 'classHelpers[0] must be an object'],
    [[right, { members: 0 }], 'classHelpers[1].callee must be a path'],
    [[{ ...right, members: -1 }], 'classHelpers[0].members must be the index of an argument'],
    [[{ ...right, parent: 'first' }], 'classHelpers[0].parent must be "receiver"'],
    [[{ ...right, parent: 1 }], 'classHelpers[0].parent cannot be the same argument'],
    [[{ ...right, super: '_super' }], 'classHelpers[0].super must be'],
    [[{ ...right, keys: { options: 'merged' } }], 'classHelpers[0].keys must be'],
    [[{ ...right, constructorCalls: 'start' }], 'classHelpers[0].constructorCalls cannot stand beside'],
    [[{ ...right, parnet: 0 }], 'unknown field "parnet". Did you mean parent?'],
  ])('that is wrong gets an error that names the field: %j', async (given, message) => {
    await expect(convertProject('.', { cwd: project(files(given)) })).rejects.toThrow(message);
  });
});

describe('a helper keeps doing what it does only now and then', () => {
  const SPEAK = "console.log(new Animal().speak(), new Animal(['Rex']).speak(), new Animal('Tom').speak());";
  const wrapping = (wrapper) =>
    `Object.keys(members).forEach(function (key) { var own = members[key]; Made.prototype[key] = ${wrapper}; });`;
  const RUN_WITH = (overridden) =>
    `function () { var given = arguments; this._super = ${overridden}; return own.apply(this, arguments); }`;
  test.each([
    [
      'starts only with arguments',
      `${define(COPY, "if (arguments.length) this.start.apply(this, arguments); else this.name = 'none';")}${SPEAK}`,
    ],
    [
      'spreads a list',
      `${define(COPY, 'this.start.apply(this, Array.isArray(arguments[0]) ? arguments[0] : arguments);')}${SPEAK}`,
    ],
    [
      'catches',
      `${define(COPY, 'try { this.start.apply(this, arguments); } catch (error) {}')}
var Fish = define(Animal, { start: function () { throw new Error('dry'); } });
console.log(new Fish() instanceof Animal);`,
    ],
    [
      'has a static that applies the constructor',
      `${define(`${COPY} Made.make = function () { var made = Object.create(this.prototype); this.apply(made, arguments); return made; };`)}
console.log(Animal.make('Rex').speak());`,
    ],
    [
      'passes over a method that no parent has',
      `${define(wrapping(RUN_WITH('Parent.prototype[key] || function () {}')))}
var Dog = define(Animal, { sit: function () { this._super(); return 'sits'; } });
console.log(new Dog().sit());`,
    ],
    [
      'skips a method in some state of the instance',
      `${define(wrapping('function () { if (!this.isAsleep) return own.apply(this, arguments); }'))}
var animal = new Animal('Rex');
animal.isAsleep = true;
console.log(animal.speak());`,
    ],
    [
      'hands on the arguments by itself',
      `${define(wrapping(RUN_WITH('function () { return Parent.prototype[key].apply(this, arguments.length ? arguments : given); }')))}
var Dog = define(Animal, { start: function (name) { this._super(); } });
console.log(new Dog('Rex').speak());`,
    ],
    [
      'merges objects as it copies',
      `function merge(target, source) {
  for (var key in source) target[key] = typeof source[key] === 'object' ? merge(Object.create(target[key] || null), source[key]) : source[key];
  return target;
}
function Pen() {}
Pen.prototype.style = { width: 1 };
function Brush() {}
Brush.prototype = Object.create(Pen.prototype);
merge(Brush.prototype, { style: { colour: 'red' }, width: function () { return this.style.width; } });
console.log(new Brush().width());`,
    ],
  ])('%s', async (_, program) => {
    // This compares what the program prints before and after.
    expect((await rewritten(program)).errors).toEqual([]);
  });
});

describe('data that a call does not spell out', () => {
  const SKIP = 'for (var key in members) if (members[key] !== undefined) Made.prototype[key] = members[key];';
  const JOIN = `for (var key in members) {
    var old = Made.prototype[key];
    Made.prototype[key] = Array.isArray(old) ? old.concat(members[key]) : members[key];
  }`;
  const family = (copy, value, key = 'tags') => `${define(copy)}var settings = {};
var Pet = define(Animal, { tags: ['tame'], list: function () { return this.tags; } });
var Dog = define(Pet, { ${key}: ${value}, bark: function () {} });
console.log(new Dog('Rex').list());\n`;

  test.each([
    ['skips `undefined`', SKIP, 'settings.tags'],
    ['joins lists', JOIN, "'loud big'.split(' ')"],
  ])("stays in the call of a helper that %s, if it overrides the parent's", async (_, copy, value) => {
    expect((await rewritten(family(copy, value))).code).toMatch(/class Dog extends define\(Pet, \{\s*tags: /);
  });

  test.each([
    ['it overrides nothing', SKIP, 'settings.tags', 'marks'],
    ['the helper only copies', COPY, 'settings.tags'],
  ])('is assigned below the class if %s', async (_, ...parts) => {
    expect((await rewritten(family(...parts))).code).toContain('class Dog extends Pet {');
  });
});

describe('a child does not inherit what the helper sets anew for each class:', () => {
  test.each([
    [
      'a default method',
      'if (!members.rest) Made.prototype.rest = idle;',
      'rest: function () { return 1; }',
      'new Dog().rest()',
    ],
    ['a flag', 'Made.isAbstract = !!members.abstract;', 'abstract: true', 'Dog.isAbstract'],
    [
      'a copy of a static list',
      'for (var name in Parent) Made[name] = Array.isArray(Parent[name]) ? Parent[name].slice() : Parent[name];',
      'size: 1',
      'Dog.hooks === Pet.hooks',
    ],
  ])('%s', async (_, more, member, shown) => {
    const { code } = await rewritten(`function idle() { return 0; }\n${define(`${COPY} ${more}`)}
var Pet = define(Animal, { ${member}, sit: function () {} });
Pet.hooks = [];
var Dog = define(Pet, { bark: function () {} });
console.log(${shown});\n`);
    expect(code).toContain('class Dog extends define(Pet, {})');
  });
});

describe('a helper with mixins', () => {
  test.each(['[Loud]', 'Loud'])('goes on chaining a method that `uses: %s` has too', async (mixins) => {
    const chaining = `${COPY} [].concat(members.uses || []).forEach(function (mixin) {
    Object.keys(mixin).forEach(function (key) {
      var own = Made.prototype[key];
      Made.prototype[key] = own ? function () { return mixin[key].call(this) + own.call(this); } : mixin[key];
    });
  });`;
    const { code } = await rewritten(`${define(chaining)}var Loud = { bark: function () { return 'LOUD '; } };
var Dog = define(Animal, { uses: ${mixins}, bark: function () { return 'woof'; }, sit: function () {} });
console.log(new Dog().bark());\n`);
    expect(code).toMatch(/class Dog extends define\(Animal, \{[^]*bark: function[^]*\n {2}sit\(\)/);
  });

  test.each(['mixin', 'uses'])(
    'still finds the methods of a class under `%s`, a key that it skips by a pattern',
    async (key) => {
      const mixing = `[members.${key} ? members.${key}.prototype : {}, members].forEach(function (part) {
    for (var key in part) if (!/${key}|constructor/.test(key)) Made.prototype[key] = part[key];
  });`;
      const { code } = await rewritten(`${define(mixing)}function Loud() {}
Loud.prototype.shout = function () { return 'LOUD'; };
var Dog = define(Animal, { ${key}: Loud, sit: function () {} });
console.log(new Dog().shout());\n`);
      expect(code).not.toContain('class Loud');
    },
  );
});

describe('a function that fills a prototype', () => {
  const filled = (test, members, shown) => `var settings = {};
function fill(to, from) { for (var key in from) if (${test}) to[key] = from[key]; }
function Pen() {}
Pen.prototype.width = 1;
function Brush() {}
Brush.prototype = Object.create(Pen.prototype);
fill(Brush.prototype, { ${members}, draw: function () { return this.width; } });
console.log(${shown});\n`;

  test.each(["key[0] !== '_'", "key !== '_dry'", "typeof from[key] !== 'function'"])(
    'goes on leaving out what fails %s',
    async (test) => {
      const { code } = await rewritten(filled(test, '_dry: function () {}', 'typeof new Brush()._dry'));
      expect(code).toContain('_dry: function');
    },
  );

  test.each(["key !== 'constructor'", "typeof from[key] !== 'undefined'", 'from[key] != null'])(
    'gives its methods to the class with %s',
    async (test) => {
      expect((await rewritten(filled(test, 'size: 2', 'new Brush().draw()'))).code).toMatch(/^ {2}draw\(\) \{/m);
    },
  );

  test.each([
    ['width: settings.width', 'fill(Brush.prototype, { width: settings.width });'],
    ['width: 2', 'Brush.prototype.width = 2;'],
    ['depth: settings.depth', 'Brush.prototype.depth = settings.depth;'],
  ])('keeps only data that may be `undefined` and overrides: %s', async (member, statement) => {
    const { code } = await rewritten(filled('from[key] !== undefined', member, 'new Brush().draw()'));
    expect(code).toContain(statement);
    expect(code).toMatch(/^ {2}draw\(\) \{/m);
  });
});

describe('a parent and its child in one `var`', () => {
  const HELPER = `function derive(Parent, members) {
  function Made() {}
  Made.prototype = Object.create(Parent.prototype);
  for (var key in members) Made.prototype[key] = members[key];
  return Made;
}
`;
  test.each([
    [
      'from a helper',
      `${HELPER}var Pen = derive(Object, { width: 1, line: function () { return this.width; } }),
  Brush = derive(Pen, { width: 2, dot: function () {} });`,
    ],
    [
      'with a key given twice',
      `${HELPER}var Pen = derive(Object, { width: 1, line: function () { return this.width; } }),
  Brush = derive(Pen, { width: function () {}, dot: function () {}, width: 2 });`,
    ],
    [
      'written out',
      `var Pen = function () { this.width = 1; }, Brush = function () { Pen.call(this); };
Pen.prototype.line = function () { return this.width; };
Brush.prototype = Object.create(Pen.prototype);`,
    ],
  ])('%s', async (_, classes) => {
    expect((await rewritten(`${classes}\nconsole.log(new Brush().line());`)).code).toMatch(/class.* extends Pen/);
  });
});
