import { describe, expect, test } from 'vitest';
import { legacyClass, require, rewritten } from './support.mjs';

describe('statements without semicolons stay apart', () => {
  const NEIGHBOURS = [
    ';[1].forEach(log)',
    ';(function () { log(2) })()',
    ';+log(3)',
    ';`${log(4)}`',
    ';/a/.test(log(5))',
  ];
  const GOING = [
    ['a method', 'function Box() {}\nvar seen = log\nBox.prototype.open = function () {}\nNEXT\nnew Box().open()'],
    [
      'a link',
      'function Base() {}\nfunction Box() { Base.call(this) }\nvar seen = log\nBox.prototype = Object.create(Base.prototype)\nNEXT\nnew Box()',
    ],
    [
      'an alias',
      'var box = { open: function () {\n  var seen = log\n  var self = this\n  NEXT\n  ;[0].map(function () { return self })\n} }\nbox.open()',
    ],
    [
      'an own function',
      'function Box() {\n  var seen = log\n  this.open = function () { return 1 }\n  NEXT\n}\nnew Box().open()',
    ],
  ];
  test.each(GOING.flatMap(([name, program]) => NEIGHBOURS.map((next) => [name, next, program])))(
    '%s above %s',
    async (_, next, program) => {
      const source = `function log(value) { console.log(value); return log }\n${program.replace('NEXT', () => next)}\n`;
      expect((await rewritten(source)).code).not.toBe(source);
    },
  );

  test.each(['in', 'instanceof', 'static', 'get'])('a field above a method named %s', async (name) => {
    const { code } = await rewritten(
      `function Box() {\n  var count = 0\n  this.${name} = function () { return ++count }\n}\nconsole.log(new Box().${name}())\n`,
    );
    expect(code).toContain('#count');
  });
});

describe('what an arrow or a class would change is left', () => {
  const withCallback = (use, taker) =>
    `${taker}\nvar box = { size: 1, run: function () { var self = this; return ${use}(function (a) { return self.size; }); } };\nconsole.log(box.run());\n`;

  test.each([
    ['a callback that is constructed', withCallback('make', 'function make(Kind) { return typeof new Kind(); }')],
    [
      'a callback whose text is read',
      withCallback('names', 'function names(fn) { return /function/.test(fn.toString()); }'),
    ],
    ['a callback whose prototype is used', withCallback('base', 'function base(fn) { return typeof fn.prototype; }')],
    [
      'a class that a stored handler reaches early',
      `var hooks = { go: function () { return new Box(1); } };\nconsole.log(hooks.go().size);\n${legacyClass('Box')}`,
    ],
    [
      'a nested function that uses the global this',
      'function Box() {}\nBox.prototype.open = function () { function inner() { return typeof this; } return inner(); };\nconsole.log(new Box().open());\n',
    ],
    [
      'a parent method applied to nothing',
      `function Base() {}\nBase.prototype.count = function () { return arguments.length; };\nfunction Box() {}\nrequire('util').inherits(Box, Base);
Box.prototype.count = function (list) { return Base.prototype.count.apply(this, list); };\nconsole.log(new Box().count());\n`,
    ],
    ...[
      "api.hasOwnProperty('next')",
      '(function () { var keys = []; for (var key in api) keys.push(key); return keys; })()',
      'api.next.call({})',
    ].map((use) => [
      `a singleton under ${use}`,
      `var api = (function () { var count = 0; return { next: function () { return ++count; } }; })();\nconsole.log(${use});\n`,
    ]),
    [
      'an own function that options overwrite',
      'function Box(options) {\n  var size = 1;\n  this.read = function () { return size; };\n  Object.assign(this, options);\n  this.other = function () { return size; };\n}\nvar box = new Box({ read: function () { return 5; }, other: 7 });\nconsole.log(box.read(), box.other());\n',
    ],
  ])('%s', async (_, source) => {
    expect((await rewritten(source)).code).toContain('console.log');
  });

  test.each(['var Item = function (id) { this.id = id; };', 'var Item;\n  Item = function (id) { this.id = id; };'])(
    'a module keeps the class that it declares as %j',
    async (declaration) => {
      const { code } = await rewritten(`var shop = (function () {
  var api = { make: function (id) { return new Item(id); } };
  ${declaration}
  Item.prototype.show = function () { return this.id; };
  return api;
})();
console.log(shop.make(3).show());
`);
      expect(code).toMatch(/class Item/);
    },
  );
});

describe('what a reviewer expects', () => {
  const SOURCE = `var util = require("util");

/**
 * A thing with a size.
 *
 * @constructor
 * @param {number} size How large it is.
 */
function Base(size) {
  this.size = size;
}

/** Doubles the size. */

Base.prototype.twice = function () {
  var self = this;
  return [1, 2].map(function (factor) {
    return self.size * factor;
  });
};

var Box = (module.exports = function Box() {
  Base.apply(this, arguments);
});
util.inherits(Box, Base);

console.log(new Box(2).twice());
`;

  test('formatted input stays formatted', async () => {
    const { format } = await import('prettier');
    const { code } = await rewritten(SOURCE);
    expect(await format(SOURCE, { parser: 'babel' })).toBe(SOURCE);
    expect(code).toContain('class Box extends Base {}');
    expect(code).toBe(await format(code, { parser: 'babel' }));
  });

  test('ESLint finds nothing', async () => {
    const rules = {
      ...require('@eslint/js').configs.recommended.rules,
      'no-useless-constructor': 2,
      'constructor-super': 2,
    };
    const languageOptions = { sourceType: 'commonjs', globals: require('globals').node };
    const { code } = await rewritten(SOURCE);
    expect(new (require('eslint').Linter)().verify(code, { rules, languageOptions })).toEqual([]);
  });
});

test.each([
  ['a helper of the project', "var link = require('./tools').link;", "\nrequire('./tools');\n"],
  ['an export', '', '\nexports.Box = class extends Base {'],
])('a variable that only the old code used goes, and %s keeps its effect', async (_, load, expected) => {
  const { code } = await rewritten({
    'tools.js': "console.log('loaded');\nexports.link = require('util').inherits;\n",
    'main.js': `${legacyClass('Base')}${load || "var link = require('util').inherits;"}
var Box = exports.Box = function () { Base.call(this, 2); };
link(Box, Base);
console.log(exports.Box.name, new exports.Box().twice());
`,
  });
  expect(code).toContain(expected);
});

describe('a prototype that never had a constructor', () => {
  const program = (link, use) => `function Base() {}
Base.prototype.a = function () {};
function Leaf() { this.n = 1; }
${link}
Leaf.prototype.b = function () {};
console.log(new Leaf().constructor ${use});
`;
  const [CHILD, LITERAL] = ['Leaf.prototype = Object.create(Base.prototype);', 'Leaf.prototype = {};'];

  test.each([
    [CHILD, '=== Array', false],
    [CHILD, '!== Object', false],
    [LITERAL, '=== Array', false],
    [LITERAL, '=== Object', true],
    [CHILD, '=== Base', true],
    ['Leaf.prototype = Object.create(Error.prototype);', '=== Error', true],
  ])('after %s, loses it again for a test %s: %s', async (link, use, isDeleted) => {
    const { code } = await rewritten(program(link, use));
    expect(code).toContain('class Leaf');
    expect(code.includes('delete Leaf.prototype.constructor')).toBe(isDeleted);
  });
});

test.each([
  [
    'a creator',
    "var create = require('lodash/create');\nfunction A() {}\nfunction B() { A.call(this); }\nB.prototype = create(A.prototype);",
    'lodash',
  ],
  [
    'a second name',
    'var Nameless = exports.B = function () {};\nNameless.prototype.a = function () {};\nvar B = exports.B;',
    'var Nameless',
  ],
])('%s that is left unused goes', async (_, definition, gone) => {
  expect((await rewritten(`${definition}\nconsole.log(new B() instanceof B, B.name);\n`)).code).not.toContain(gone);
});

describe('what `new Parent()` left on a prototype', () => {
  const start = `function Shape() { this.sides = 0; }
function Square() { Shape.call(this); }
Square.prototype = new Shape();
Square.prototype.constructor = Square;
Square.prototype.count = function () { return this.sides; };
`;
  const child = (body, link) =>
    `function Tile() { ${body} }\nTile.prototype = ${link};\nconsole.log(new Tile().count());\n`;

  test.each([
    ['stays for a grandchild that calls no parent', child('', 'Object.create(Square.prototype)'), true],
    ['stays for an object that only inherits', 'console.log(Object.create(Square.prototype).count());\n', true],
    [
      'goes when the grandchild calls its parent',
      child('Square.call(this);', 'Object.create(Square.prototype)'),
      false,
    ],
  ])('%s', async (_, use, isKept) => {
    expect((await rewritten(start + use)).code.includes('new Shape()')).toBe(isKept);
  });
});

describe('a method with a name that many have', () => {
  const others = Array.from(
    { length: 10 },
    (_, index) => `function Other${index}() {}\nOther${index}.prototype.run = function () {};\n`,
  ).join('');
  const program = (kind) => `${others}function Task() {}
Task.prototype.run = function () { return typeof new Late().size; };
function Late() {}
function start() { return new ${kind}().run(); }
console.log(start());
Late.prototype.size = function () {};
`;

  test('is followed in a class that the code mentions', async () => {
    expect((await rewritten(program('Task'))).hazards).toEqual(['member-order']);
  });

  test('is not followed in another', async () => {
    expect((await rewritten(program('Other0'))).hazards).toEqual([]);
  });
});

test('a file in which every statement runs every function ends, and says that it is too tangled', async () => {
  const steps = Array.from(
    { length: 1500 },
    (_, index) => `function step${index}(n) { return n && step${index + 1}(0); }\nstep0(1);\n`,
  );
  const { findings } = await rewritten(
    `${steps.join('')}function Box() {}\nBox.prototype.size = function () {};\nconsole.log(typeof new Box());\n`,
  );
  expect(findings).toMatchObject([{ name: 'Box', message: expect.stringContaining('too tangled') }]);
});

describe('`super_` stays for a constructor that runs it', () => {
  const start = `var util = require('util');
function Client(name) { this.name = name; }
function Lite(name) { Lite.super_.call(this, name); }
util.inherits(Lite, Client);
Lite.prototype.kind = function () { return 'lite'; };
function Web(name) { Lite.super_.call(this, name); }
`;

  test.each([
    ['to skip its own parent', 'util.inherits(Web, Lite);'],
    ['and has another parent', "util.inherits(Web, require('events'));"],
    ['and has no parent', ''],
  ])('%s', async (_, link) => {
    const { code } = await rewritten(
      `${start}${link}\nWeb.prototype.url = function () {};\nconsole.log(new Web('a').name, new Lite('b').name);\n`,
    );
    expect(code).toContain('Lite.super_.call(this, name)');
  });
});

test.each([
  ['an emitter', "require('events')", ''],
  ['an error', 'Error', ''],
  ['an empty parent', 'Base', 'function Base() {}\nBase.prototype.kind = function () {};'],
])('the child of %s keeps a constructor that only runs a mixin', async (_, parent, above) => {
  const { code } = await rewritten(`${above}
function Named(name) { this.label = name; }
function Web(name) { Named.call(this, name); }
require('util').inherits(Web, ${parent});
Web.prototype.url = function () { return this.label; };
console.log(new Web('a').url());
`);
  expect(code).toContain('class Web extends');
  expect(code).toContain('Named.call(this, name)');
});

describe.each([
  ['an emitter', "require('events')", ''],
  ['a parent that is never called', 'Base', 'function Base() { this.size = 1; }'],
])('in the child of %s, a function that is set below a mixin', (_, parent, above) => {
  test.each([
    ['is not there for it', 'this.found = typeof this.count;'],
    ['replaces its own', 'this.count = function () { return 0; };'],
  ])('%s', async (_, mixing) => {
    const { code } = await rewritten(`${above}
function Mixin() { ${mixing} }
function Web() {
  Mixin.call(this);
  var total = 4;
  this.count = function () { return total; };
}
require('util').inherits(Web, ${parent});
var web = new Web();
console.log(web.found, web.count(), web.size);
`);
    expect(code).toMatch(/Mixin.call\(this\);[^]*this.count = /);
    expect(code).toContain('class Web');
  });
});

test.each([
  [
    'a method of the same name',
    'this.label = function () { return text; };',
    'this.first = this.label();',
    "Box.prototype.label = function () { return 'shared'; };",
  ],
  [
    'no getter yet',
    "this.__defineGetter__('label', function () { return text.length; });",
    'this.first = this.label;',
    '',
  ],
  [
    'no setter yet',
    "this.__defineSetter__('label', function (value) { text = value; });",
    'this.first = this.label = 1;',
    '',
  ],
])('code that a constructor runs above one of its functions finds %s', async (_, definition, use, below) => {
  const { code } = await rewritten(`function Box() {
  this.start();
  var text = 'own';
  ${definition}
}
Box.prototype.start = function () { ${use} };
${below}
console.log(new Box().first);
`);
  expect(code).toMatch(/this.start\(\);[^]*label[^]*\n {2}start\(\)/);
});

test.each([
  [
    'stays above it if the order of keys shows',
    'Object.create(Emitter.prototype)',
    'Object.keys(new Box())',
    ['this-before-super'],
  ],
  [
    'stays there under a prototype that is an emitter',
    'new Emitter()',
    'Object.keys(new Box())',
    ['this-before-super'],
  ],
  ['moves below it otherwise', 'Object.create(Emitter.prototype)', 'new Box().size', []],
])("a write above an emitter's constructor %s", async (_, prototype, shown, expected) => {
  const { hazards } = await rewritten(`var Emitter = require('events');
function Box() {
  this.size = 1;
  Emitter.call(this);
}
Box.prototype = ${prototype};
console.log(${shown});
`);
  expect(hazards).toEqual(expected);
});

test.each([
  ['is held if it has none of its own', 'Leaf.prototype = Object.create(Twig.prototype);', true],
  ['converts if it has one', 'util.inherits(Leaf, Twig);', false],
])('a child whose `super_` is read %s', async (_, link, isHeld) => {
  const { hazards } = await rewritten(`var util = require('util');
function Root() {}
function Twig() { Root.call(this); }
util.inherits(Twig, Root);
function Leaf() { Twig.call(this); }
${link}
console.log(Leaf.super_ === Root, Leaf.super_ === Twig, new Leaf() instanceof Root);
`);
  expect(hazards.includes('inherited-static')).toBe(isHeld);
});

describe('a constructor that is also declared by `var`', () => {
  const use = 'console.log(new Box(2).twice());\n';

  test.each([
    ['above it', `var Box;\n${legacyClass('Box')}${use}`],
    ['twice, among others', `var a = 1, Box, b;\n${legacyClass('Box')}var Box;\n${use}`],
    ['in a block', `${legacyClass('Box')}if (Box) { var Box; }\n${use}`],
    ['in a function', `(function () {\nvar Box;\n${legacyClass('Box')}${use}})();\n`],
    ['in its wrapper', `var Box = (function () {\nvar Box;\n${legacyClass('Box')}return Box;\n})();\n${use}`],
  ])('%s converts', async (_, program) => {
    expect((await rewritten(program)).code).toContain('class Box');
  });

  test.each([
    ['with a value', 'var Box = Box;'],
    ['in the head of a loop', 'for (var Box; false; );'],
  ])('%s is held for that alone', async (_, again) => {
    const { findings } = await rewritten(`${legacyClass('Box')}${again}\n${use}`);
    expect(findings.flatMap(({ causes }) => causes.map(({ hazard }) => hazard))).toEqual(['reassigned-constructor']);
  });
});

test('a file that has the characters which mark edits keeps them, and its template keeps its lines', async () => {
  const controls = String.fromCharCode(...Array.from({ length: 32 }, (_, index) => 0x80 + index));
  for (const odd of ['\u0086', controls, `${controls}\ue000\ue001`]) {
    const { code } = await rewritten(
      `function Box() {}\nBox.prototype.text = function () {\n  return \`${odd}\nnext\`;\n};\nconsole.log(escape(new Box().text()));\n`,
    );
    expect(code).toContain(`    return \`${odd}\nnext\`;`);
  }
});
