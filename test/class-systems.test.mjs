import { describe, expect, test } from 'vitest';
import { convertProject, project, rewritten } from './support.mjs';

describe('a parent that is run but not linked', () => {
  const PARENT = 'function Lamp(watts) { this.dim = function (to) { this.watts = to; }; this.dim(watts); }\n';
  const CHILD = 'function Torch(size) { Lamp.call(this, 4); this.size = size; }\n';
  const USE = 'var torch = new Torch(9);\ntorch.dim(2);\nconsole.log(torch.watts, torch.size);\n';

  test.each([
    ['above its child', PARENT + CHILD + USE],
    ['below its child', CHILD + PARENT + USE],
    [
      'in another file',
      { 'lamp.js': `${PARENT}module.exports = Lamp;\n`, 'main.js': `var Lamp = require('./lamp');\n${CHILD}${USE}` },
    ],
  ])('is extended if it stands %s', async (_, program) => {
    const { code, summary } = await rewritten(program);
    expect(code).toContain('class Torch extends Lamp {');
    expect(summary.classesConverted).toBe(2);
  });

  test.each([
    ['`instanceof`', 'console.log(torch instanceof Lamp);'],
    ['a member of its prototype', 'Lamp.prototype.on = true;\nconsole.log(torch.on);'],
    ['a static', 'Lamp.count = 1;\nconsole.log(Torch.count);'],
    ["the instance's chain", 'console.log(Object.getPrototypeOf(Object.getPrototypeOf(torch)) === Object.prototype);'],
    ["the child's chain", 'console.log(Torch.__proto__ === Function.prototype);'],
  ])('is held if %s would show the link', async (_, look) => {
    const { code, findings } = await rewritten(`${PARENT}${CHILD}${USE}${look}\n`);
    expect(code).not.toContain('extends');
    expect(findings).toMatchObject([{ name: 'Lamp', hazard: 'constructor-applied' }]);
  });
});

test.each(['Child.above.constructor.call(this, 1)', 'Base.prototype.constructor.call(this, 1)'])(
  '%s is no parent call if the parent has lost its `constructor`',
  async (call) => {
    const { code } = await rewritten(`function link(Child, Parent) {
  Child.prototype = Object.create(Parent.prototype);
  Child.prototype.constructor = Child;
  Child.above = Parent.prototype;
}
function Base(size) { this.size = size; }
Base.prototype = { show: function () { return this.size; } };
function Child() { ${call}; }
link(Child, Base);
console.log(new Child().show());`);
    expect(code).toContain(call);
  },
);

describe('a function that is given a constructor and methods', () => {
  const program = (body, call) => `function Box(size) { this.size = size; }
function add(Kind, members) { for (var key in members) ${body}; }
Box.include = function (members) { for (var key in members) this.prototype[key] = members[key]; };
${call}{ twice: function () { return this.size * 2; }, toString: function () { return 'box'; } });
console.log(new Box(2).twice(), String(new Box(1)), typeof Box.twice);`;

  test.each(['add(Box, ', 'Box.include('])(
    'gives them to the class if it only fills the prototype: %s…)',
    async (call) => {
      const { code } = await rewritten(program('Kind.prototype[key] = members[key]', call));
      expect(code).toMatch(/twice\(\) \{/);
    },
  );

  test.each([
    'Kind.prototype[key] = Kind[key] = members[key]',
    'if (!Kind.prototype[key]) Kind.prototype[key] = members[key]',
  ])('stays if it does something else: %s', async (body) => {
    expect((await rewritten(program(body, 'add(Box, '))).code).toContain('add(Box, {');
  });
});

describe('a helper that the project has twice', () => {
  const helper = (more) => `kit.define = function (members) {
  function Made() { this.start.apply(this, arguments); }
  for (var key in members) Made.prototype[key] = members[key];
  ${more}
  return Made;
};\n`;
  const files = (more) => ({
    'one.js': helper(''),
    'two.js': helper(more),
    'main.js': `global.kit = {};\nrequire('./one');\nrequire('./two');
var Cat = kit.define({ start: function () { this.lives = 9; } });\nconsole.log(new Cat().lives, Cat.kind);\n`,
  });

  test('is read if both copies do the same', async () => {
    expect((await rewritten(files(''))).code).toContain('class Cat {');
  });

  test('is not if they differ', async () => {
    expect((await rewritten(files('Made.kind = [];'))).code).not.toContain('class Cat');
  });
});

test('a class whose statics are listed is held, though its helper lists them too', async () => {
  const { hazards } = await rewritten(`function Base() {}
Base.extend = function (members) {
  function Made() {}
  Object.assign(Made, this);
  Made.prototype = Object.assign(Object.create(this.prototype), members);
  return Made;
};
var Tint = Base.extend({ mix: function () {} });
console.log(Object.keys(Tint));`);
  expect(hazards).toEqual(['library-feature']);
});

describe("a plugin whose library's code is not at hand", () => {
  const converted = async (code) => {
    const { files, findings } = await convertProject('.', { cwd: project({ 'plugin.js': code }) });
    return { diff: files[0]?.diff ?? '', held: findings.filter(({ level }) => level === 'held') };
  };

  test.each(['', "var L = require('leaflet');\n", "import L from 'leaflet';\n", "import * as L from 'leaflet';\n"])(
    "extends what Leaflet's helper makes of its options: %s",
    async (head) => {
      const { diff } = await converted(`${head}var Pin = L.Marker.extend({
  options: { title: 'pin' },
  onAdd: function (map) { L.Marker.prototype.onAdd.call(this, map); }
});
var Flag = Pin.extend({ wave: function () {} });\n`);
      expect(diff).toMatch(/class Pin extends L\.Marker\.extend\(\{ options: \{ title: 'pin' \} \}\) \{/);
      expect(diff).toContain('super.onAdd(map)');
      expect(diff).toContain('class Flag extends Pin.extend({}) {');
    },
  );

  test('holds a class that Leaflet is to copy the methods of', async () => {
    const { held } = await converted(`function Glow() {}\nGlow.prototype.glow = function () {};
var Pin = L.Marker.extend({ includes: Glow.prototype, onAdd: function () {} });\n`);
    expect(held).toMatchObject([{ name: 'Glow', hazard: 'enumerated' }]);
  });

  test("takes no other `extend` for Leaflet's", async () => {
    const { diff } = await converted(`var Pin = L.Marker.extend({ onAdd: function () {} });
var Row = Table.Row.extend({ draw: function () {} });\n`);
    expect(diff).not.toContain('class Row');
  });

  test("needs nothing of Video.js's helper", async () => {
    const { diff } = await converted(`var Button = videojs.getComponent('Button');
var Skip = videojs.extend(Button, {
  constructor: function (player, options) { Button.call(this, player, options); this.seconds = 10; },
  handleClick: function () {}
});
videojs.registerComponent('Skip', Skip);\n`);
    expect(diff).toContain('class Skip extends Button {');
    expect(diff).toContain('super(player, options)');
  });
});

test("a `_super` that is given the parent and a key is not Resig's", async () => {
  const cwd = project({
    'main.js': `var Box = Class.extend({ init: function () {}, draw: function () {} });
var Crate = Box.extend({ draw: function (pen) { this._super(Box, 'draw', [pen]); } });\n`,
  });
  const { findings } = await convertProject('.', { cwd, dialect: ['resig'] });
  expect(findings).toContainEqual(expect.objectContaining({ name: 'Crate', hazard: 'library-feature' }));
});

test('a plain function that a constructor runs on `this` is no parent', async () => {
  const { hazards } = await rewritten(`function setUp() { this.legs = 4; }
function Pet() { setUp.call(this); this.name = 'Rex'; }
console.log(new Pet().legs);`);
  expect(hazards).toEqual([]);
});

describe('a link helper that is read', () => {
  const KEEPING = `function inherits(Child, Parent) {
  var former = Child.prototype;
  Child.prototype = Object.create(Parent.prototype);
  for (var key in former) Child.prototype[key] = former[key];
  Child.prototype.constructor = Child;
  MORE
}
function Pet(name) { this.name = name; }
Pet.prototype.greet = function () { return this.name; };
function Cat(name) { Pet.call(this, name); }
`;
  const MEMBERS = 'Cat.prototype = { lives: 9, purr: function () { return 1; } };\n';
  const USE =
    "inherits(Cat, Pet);\nvar cat = new Cat('Tom');\nconsole.log(cat.greet(), cat.lives, cat.constructor === Cat);\n";
  const program = (above, more = '', below = '') => KEEPING.replace('MORE', more) + above + USE + below;

  test('may keep what the prototype has already', async () => {
    expect((await rewritten(program(MEMBERS))).code).toContain('class Cat extends Pet {');
  });

  test.each([
    ['an instance is made above it', program(`${MEMBERS}var kit = new Cat('Kit');\n`, '', 'console.log(kit.greet);')],
    [
      'it runs a getter',
      program('var n = 0;\nCat.prototype = { get lives() { return ++n; } };\n', '', 'console.log(cat.lives);'),
    ],
    [
      'it looks for a static',
      program(`${MEMBERS}Pet.seen = [];\n`, 'if (Parent.seen) Parent.seen.push(1);', 'console.log(Pet.seen);'),
    ],
    ['it asks for a member', program(MEMBERS, "if ('purr' in former) Child.prototype.lives = 7;")],
  ])('holds the child if %s', async (_, code) => {
    expect((await rewritten(code)).code).not.toContain('class Cat');
  });

  test('keeps the `constructor` that it lets `for…in` find', async () => {
    const { code } = await rewritten(program('', '', 'for (var key in cat) console.log(key);'));
    expect(code).toContain("'constructor'");
  });
});

describe('an initialiser that is the constructor and stays on the prototype', () => {
  const PROGRAM = `function define(Parent, members) {
  var Made = members.setUp || function () { Parent.prototype.setUp.apply(this, arguments); };
  Made.prototype = Object.assign(Object.create(Parent.prototype), members);
  return Made;
}
var Tile = define(Object, { setUp: function (x) { this.x = x; }, show: function () { return this.x; } });
var Wall = define(Tile, { setUp: function (x) { Tile.prototype.setUp.call(this, x + 1); } });
var Gate = define(Wall, { open: function () { return this.show(); } });
`;
  const USE = 'console.log(new Gate(1).open(), new Gate(1).constructor === Object);\n';

  test('stays a method, for children that do not convert', async () => {
    const { code } = await rewritten(`${PROGRAM}${USE}console.log(new (define(Wall, {}))(5).show());\n`);
    expect(code).toContain('class Gate extends Wall {');
    expect(code).toContain('super.setUp(x + 1)');
  });

  test('lets a child convert below a parent that is held', async () => {
    const { code } = await rewritten(`${PROGRAM}${USE}Tile.call({}, 1);\n`);
    expect(code).toContain('Object.setPrototypeOf(Wall.prototype, Tile.prototype)');
    expect(code).toContain('class Gate extends Wall {');
  });

  test('holds its class if it is replaced', async () => {
    const { code } = await rewritten(`${PROGRAM}Wall.prototype.setUp = function () { this.x = 0; };\n${USE}`);
    expect(code).not.toContain('class Wall');
  });
});

test('a helper hands down inherited statics too, where that spares a statement below each class', async () => {
  const { code } = await rewritten(`function Base() {}
Base.extend = function (members) {
  function Made() {}
  for (var key in this) if (this.hasOwnProperty(key) && key !== 'prototype') Made[key] = this[key];
  Made.prototype = Object.assign(Object.create(this.prototype), members);
  return Made;
};
var Pin = Base.extend({ drop: function () { return 1; } });
console.log(new (Pin.extend({}).extend({}))().drop());`);
  expect(code).toContain('class Pin extends Base {');
  expect(code).toContain("if (key !== 'prototype') Made[key]");
  expect(code).not.toContain('getPrototypeOf');
});

test.each([
  ['/* _SVG_START_ */', '/* _SVG_END_ */'],
  ['// @ifdef SVG', '// @endif'],
])('a member between %s and %s stays there', async (start, end) => {
  const { code, findings } = await rewritten(`function Box() {}
${start}
Box.prototype.toSvg = function () {};
${end}
Box.prototype.fill = function () {};
Box.prototype.draw = function () { return 1; };
console.log(new Box().draw());`);
  expect(code).toContain(`${start}\nBox.prototype.toSvg = function () {};\n${end}`);
  expect(code).toContain('draw() {');
  expect(findings).toContainEqual(expect.objectContaining({ name: 'Box#toSvg', hazard: 'member-order' }));
});

test("a grandchild still finds a helper's name for an overridden method", async () => {
  const { code } = await rewritten(`function promote(Child, name) {
  var above = Object.getPrototypeOf(Child.prototype);
  Child.prototype[name + '_constructor'] = above.constructor;
  for (var key in above) if (Child.prototype.hasOwnProperty(key)) Child.prototype[name + '_' + key] = above[key];
  return Child;
}
function link(Child, Parent) {
  Child.prototype = Object.create(Parent.prototype);
  Child.prototype.constructor = Child;
}
function Shape() {}
Shape.prototype.draw = function () { return 'shape'; };
function Group() { this.Shape_constructor(); }
link(Group, Shape);
Group.prototype.draw = function () { return 'group'; };
promote(Group, 'Shape');
function Stage() { this.Group_constructor(); }
link(Stage, Group);
Stage.prototype.draw = function () { return this.Shape_draw() + this.Group_draw(); };
promote(Stage, 'Group');
console.log(new Stage().draw());`);
  expect(code).toContain('Group.prototype.Shape_draw = Shape.prototype.draw;');
  expect(code).toContain('class Stage extends Group {');
});

describe('a class that a wrapper makes in its `return`', () => {
  const HELPER = `function Base() {}
Base.extend = function (members) {
  function Made() {}
  Made.prototype = Object.assign(Object.create(this.prototype), members);
  Made.extend = this.extend;
  return Made;
};\n`;

  test("takes the name of the wrapper's variable", async () => {
    const { code } = await rewritten(`${HELPER}var Box = (function () {
  return Base.extend({ copy: function () { return new Box(); } });
})();
console.log(new Box().copy() instanceof Box);`);
    expect(code).toMatch(/class Box extends Base \{[^]*return Box;/);
  });

  test('takes another where that name means something else', async () => {
    const { code } = await rewritten(`${HELPER}var Box = (function (Box) {
  return Box.extend({ isRoot: function () { return Box === Base; } });
})(Base);
console.log(new Box().isRoot());`);
    expect(code).toContain('class BoxModule extends Box {');
  });
});

describe("a loop that is sure to meet an instance of a helper's class", () => {
  const program = (body) => `function define(members) {
  function Made() {}
  Object.assign(Made.prototype, members);
  return Made;
}
var Pen = define({ draw: function () {}, width: 1, lift: function () {} });
var pen = new Pen(), seen = {}, all = [];
for (var key in pen) ${body}
console.log(Object.keys(seen).sort(), all);`;

  test('lets it convert if it only sets properties under the keys', async () => {
    expect((await rewritten(program('{ var value = pen[key]; seen[key] = typeof value; }'))).code).toContain(
      'class Pen',
    );
  });

  test('holds it if the order shows', async () => {
    expect((await rewritten(program('{ seen[key] = true; all.push(key); }'))).hazards).toEqual(['enumerated']);
  });
});

test('the functions that a constructor copies onto `this` in depth are counted', async () => {
  const code = 'function Grid() { $.extend(true, this, { draw: function () {} }); }\nnew Grid();\n';
  const { findings, files } = await convertProject('.', { cwd: project({ 'main.js': code }) });
  expect(findings.length + files[0].converted[0].members).toBe(1);
});

test.each([
  "kit.Class.define('app.Door', { construct: function () {}, members: { open: function () {} } });",
  "kit.kind({ name: 'app.Door', create: function () {}, open: function () {} });",
])('a call that names its class is counted: %s', async (code) => {
  const { findings } = await convertProject('.', { cwd: project({ 'main.js': code }) });
  expect(findings).toMatchObject([{ name: 'app.Door', hazard: 'not-recognised', functions: 2 }]);
});

test.each([
  [
    "a library's loop",
    '',
    "_.each(_.omit(members, 'statics'), function (value, key) { Made.prototype[key] = value; });",
  ],
  [
    'a check for `new`',
    "if (!(this instanceof Made)) throw new Error('no');",
    'Object.assign(Made.prototype, members);',
  ],
])('a helper may have %s', async (_, check, copy) => {
  const { code } = await rewritten(`var _ = require('lodash');
function define(members) {
  function Made() { ${check} this.start.apply(this, arguments); }
  ${copy}
  return Made;
}
var Cat = define({ start: function (lives) { this.lives = lives; } });
console.log(new Cat(9).lives);`);
  expect(code).toContain('class Cat {');
});

test('a link helper may take members and statics', async () => {
  const { code } = await rewritten(`function extend(Child, Parent, members, statics) {
  Child.prototype = Object.assign(Object.create(Parent.prototype), { constructor: Child }, members);
  Object.assign(Child, statics);
}
function Pet() { this.legs = 4; }
function Cat() { Pet.call(this); }
extend(Cat, Pet, { purr: function () { return this.legs; } }, { make: function () { return new Cat(); } });
console.log(Cat.make().purr());`);
  expect(code).toContain('class Cat extends Pet {');
  expect(code).toContain('static make() {');
});

test('a helper is found in a namespace that many wrappers create if it is missing', async () => {
  const wrapped = (code) =>
    `(function (global) {\n  var app = global.app || (global.app = {});\n  ${code}\n})(typeof exports !== 'undefined' ? exports : this);\n`;
  const classes = Array.from({ length: 40 }, (_, index) =>
    wrapped(`app.Kind${index} = app.util.define({ run: function () {} });`),
  );
  const helper = wrapped(`app.util = { define: function (members) {
    function Made() {}
    Object.assign(Made.prototype, members);
    return Made;
  } };`);
  const { summary } = await rewritten(`${helper}${classes.join('')}console.log(typeof new exports.app.Kind9().run);\n`);
  expect(summary.classesConverted).toBe(40);
});

describe('a link helper that copies descriptors', () => {
  const COPY = 'Object.defineProperties(to, Object.getOwnPropertyDescriptors(from || {}));';
  const linking = (parameters, copy, literals) => ({
    'link.js': `function copy(to, from) { ${copy} }
exports.inherits = function (Child, Parent, ${parameters}) {
  Child.prototype = Object.create(Parent.prototype, { constructor: { value: Child, writable: true } });
  copy(Child.prototype, members);
  copy(Child, statics);
};`,
    'main.js': `var link = require('./link');
function Pet() { this.legs = 4; }
function Cat() { Pet.call(this); }
link.inherits(Cat, Pet, ${literals});
console.log(new Cat().paws, new Cat().purr(), Cat.kind);`,
  });
  const MEMBERS = '{ get paws() { return this.legs; }, purr: function () { return 1; } }';
  const STATICS = "{ get kind() { return 'cat'; } }";

  test.each([
    ['members, statics', `${MEMBERS}, ${STATICS}`],
    ['statics, members', `${STATICS}, ${MEMBERS}`],
  ])('gives a class the accessors among its %s, and is no longer imported', async (parameters, literals) => {
    const { code } = await rewritten(linking(parameters, COPY, literals));
    expect(code).toMatch(/class Cat extends Pet \{[^]*get paws\(\)[^]*static get kind\(\)/);
    expect(code).not.toContain('./link');
  });

  const withMembers = (members, shown, above = '') => ({
    'link.js': linking('members, statics', COPY)['link.js'],
    'main.js': `var link = require('./link');
function Pet() { this.greeting = this.title; }
${above}
function Cat(name) { this.name = name; Pet.call(this); }
link.inherits(Cat, Pet, ${members});
console.log(${shown});`,
  });

  test.each([
    ['silent-write', '{ get size() { return 1; }, clear: function () { this.size = 0; } }', 'new Cat().clear()'],
    ['this-before-super', '{ get title() { return this.name; } }', "new Cat('Tom').greeting"],
    [
      'member-order',
      "{ kind: 'cat' }",
      'new Cat().kind',
      "Object.defineProperty(Pet.prototype, 'kind', { get: function () { return 'pet'; } });",
    ],
    [
      'inherited-static',
      "{}, { kind: 'c'.concat('at') }",
      'Cat.kind',
      "Object.defineProperty(Pet, 'kind', { value: 1 });",
    ],
  ])('is seen to do what its members do: %s', async (hazard, ...parts) => {
    expect((await rewritten(withMembers(...parts))).hazards).toContain(hazard);
  });

  test.each([
    ["a static's value uses the class", '{ purr: function () {} }, { FIRST: new Cat() }', 'typeof Cat.FIRST.purr'],
    ['a static is its `name`', "{}, { name: 'Lion' }", 'Cat.name'],
    ['a key is computed', "{ get [Symbol.toStringTag]() { return 'Cat'; } }", 'String(new Cat())'],
  ])('stays if %s', async (_, ...parts) => {
    expect((await rewritten(withMembers(...parts))).code).toContain('link.inherits(Cat');
  });

  test('stays if it reads the getters instead, and their functions are counted', async () => {
    const assigning = 'for (var key in from) to[key] = from[key];';
    const { code, findings } = await rewritten(linking('members, statics', assigning, MEMBERS));
    expect(code).toContain('link.inherits(Cat');
    expect(findings.filter(({ name }) => name === 'Cat').reduce((sum, { functions }) => sum + functions, 0)).toBe(3);
  });
});
