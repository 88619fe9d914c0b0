import { describe, expect, test } from 'vitest';
import { convertProject, legacyClass, project, rewritten } from './support.mjs';

const TANK = `function Tank(litres) {
  var self = this;
  var level = litres;
  this.drain = function (amount) { level -= amount; return self.read(); };
  this.read = function () { return level; };
}
`;

describe('an instance that a library copies, wraps or reads keeps its state and its functions', () => {
  test.each([
    ['a deep clone', "require('lodash').cloneDeep({ list: [new Tank(9)] }).list[0].drain(2)"],
    ['one function of lodash', "require('lodash/assign')({}, new Tank(9)).drain(2)"],
    ['underscore', "require('underscore').functions(new Tank(9))"],
    ['Vue 3', "require('vue').reactive({ tank: new Tank(9) }).tank.drain(2)"],
    ['Vue 2', "new (require('vue2'))({ data: function () { return { tank: new Tank(9) }; } }).tank.drain(2)"],
    ['MobX', "require('mobx').observable({ tank: new Tank(9) }).tank.drain(2)"],
    ['Knockout', "require('knockout').toJS({ tank: new Tank(9) }).tank.drain(2)"],
    ['Handlebars', "require('handlebars').compile('{{tank.read}}')({ tank: new Tank(9) })"],
    ['EJS', "require('ejs').render('<%= read() %>', new Tank(9))"],
    ['chai', "require('chai').expect(new Tank(9)).to.have.keys('drain', 'read') && 'ok'"],
    ['tslib', "require('tslib').__assign({}, new Tank(9)).read()"],
    ['a weak reference', 'Object.keys(new WeakRef(new Tank(9)).deref())'],
    ['a map over parsed data', "Object.keys(JSON.parse('[1]').map(function () { return new Tank(9); })[0])"],
  ])('%s', async (_, use) => {
    expect((await rewritten(`${TANK}console.log(${use});\n`)).code).toContain('class Tank');
  });

  test('and one that goes nowhere gets methods', async () => {
    expect((await rewritten(`${TANK}console.log(new Tank(9).drain(2));\n`)).code).toContain('  drain(amount) {');
  });
});

describe('a constructor is held when it is applied', () => {
  const apply = (found) => `var made = {}; ${found}.call(made, 4); console.log(made.size);`;
  const others = Array.from({ length: 40 }, (_, index) => `function Other${index}() { this.id = ${index}; }\n`);

  test.each([
    ['after a promise', `Promise.resolve(Box).then(function (Found) { ${apply('Found')} });`],
    ["after bluebird's", `require('bluebird').resolve(Box).then(function (Found) { ${apply('Found')} });`],
    ['out of a map', `var kinds = new Map([['box', Box]]); ${apply("kinds.get('box')")}`],
    [
      'after an event',
      `var bus = new (require('events'))(); bus.on('kind', function (Found) { ${apply('Found')} }); bus.emit('kind', Box);`,
    ],
    ['after a throw', `try { throw Box; } catch (Found) { ${apply('Found')} }`],
    [
      "by Backbone's `extend`",
      "Box.extend = require('backbone').Model.extend; console.log(new (Box.extend({}))(4).size);",
    ],
    ["by Backbone's `extend`, applied", "console.log(new (require('backbone').View.extend.call(Box, {}))(4).size);"],
    [
      "by the `extend` of a library's class",
      "var Model = require('backbone').Model.extend({}); Box.extend = Model.extend; console.log(new (Box.extend({}))(4).size);",
    ],
    ['by a borrowed `call`', 'var made = {}; Function.prototype.call.call(Box, made, 4); console.log(made.size);'],
    ['by a borrowed `apply`', 'var made = {}; Function.prototype.apply.call(Box, made, [4]); console.log(made.size);'],
    [
      'as the last of many',
      `${others.join('')}var all = [${others.map((_, index) => `Other${index}`)}, Box]; ${apply('all[40]')}`,
    ],
    [
      'under the key that a lost object has for it',
      `var back = eval('(function (x) { return x; })')({ maker: Box }); ${apply('back.maker')}`,
    ],
    [
      'by a lost helper that it is handed to',
      `function pool(Kind, reuse) { Kind.reuse = reuse; }
function again(old) { this.call(old, 4); return old; }
var tools = Function('x', 'return x')({ addPool: pool, runAgain: again });
tools.addPool(Box, tools.runAgain);
console.log(Box.reuse({}).size);`,
    ],
  ])('%s', async (_, use) => {
    const { findings } = await rewritten(`${legacyClass('Box')}${use}\n`);
    expect(findings.find(({ name }) => name === 'Box')?.level).toBe('held');
  });
});

describe('a lost class is picked up by its name, as a lost constructor is', () => {
  const body = `{
  constructor(Kind) { if (Kind) Kind.call(this, 4); }
  adopt(Kind) { Kind.call(this, 4); return this; }
  static build(Kind) { var made = {}; Kind.call(made, 4); return made; }
}`;
  const spellings = [
    `class Pool ${body}`,
    `var Pool = class ${body};`,
    `class Base ${body}\nclass Pool extends Base {}`,
  ];
  const uses = ['new kit.Pool(Box)', 'new kit.Pool().adopt(Box)', 'kit.Pool.build(Box)'];

  test.each(spellings.flatMap((pool) => uses.map((use) => [use, pool])))('%s, case %#', async (use, pool) => {
    const { findings } = await rewritten(`${legacyClass('Box')}${pool}
var kit = Function('x', 'return x')({ Pool: Pool });
console.log(${use}.size);\n`);
    expect(findings.find(({ name }) => name === 'Box')?.hazard).toBe('constructor-applied');
  });

  test('so a second run holds what the first held', async () => {
    const { code } =
      await rewritten(`${legacyClass('Box')}function Pool(Kind) { this.made = {}; Kind.call(this.made, 4); }
Pool.prototype.size = function () { return this.made.size; };
var kit = Function('x', 'return x')({ Pool: Pool });
console.log(new kit.Pool(Box).size());\n`);
    expect(code).toContain('class Pool');
    expect(code).toContain('function Box');
  });
});

describe('a class without a constructor hands its arguments to its parent', () => {
  const base = 'class Base { constructor(first, Kind) { Kind.call(this, 4); } }\n';

  test.each([
    ['directly', 'class Pool extends Base {}', 'new Pool(0, Box)'],
    ['through another', 'class Middle extends Base {}\nclass Pool extends Middle {}', 'new Pool(0, Box)'],
    ['with fields', 'class Pool extends Base { spare = []; static most = 1; }', 'new Pool(0, Box)'],
    ['from a spread', 'class Pool extends Base {}', 'new Pool(...[0, Box])'],
    ['from `Reflect.construct`', 'class Pool extends Base {}', 'Reflect.construct(Pool, [0, Box])'],
    [
      'from `super`',
      'class Middle extends Base {}\nclass Pool extends Middle { constructor() { super(0, Box); } }',
      'new Pool()',
    ],
    ['as an expression', 'var kinds = { Pool: class extends Base {} };', 'new kinds.Pool(0, Box)'],
  ])('%s', async (_, pool, use) => {
    const { findings } = await rewritten(`${legacyClass('Box')}${base}${pool}\nconsole.log(${use}.size);\n`);
    expect(findings.find(({ name }) => name === 'Box')?.hazard).toBe('constructor-applied');
  });

  test('however many there are', async () => {
    const { findings } =
      await rewritten(`${legacyClass('Box')}class Base { constructor(a, b, c, d, e, f, Kind) { Kind.call(this, 4); } }
class Middle extends Base {}
class Pool extends Middle {}
console.log(new Pool(1, 2, 3, 4, 5, 6, Box).size);\n`);
    expect(findings.find(({ name }) => name === 'Box')?.hazard).toBe('constructor-applied');
  });

  test('that is a dependency', async () => {
    const { findings } = await rewritten({
      'node_modules/pool/index.js': 'module.exports = function (Kind) { Kind.call(this, 4); };',
      'main.js': `${legacyClass('Box')}class Pool extends require('pool') {}\nconsole.log(new Pool(Box).size);\n`,
    });
    expect(findings.find(({ name }) => name === 'Box')?.hazard).toBe('constructor-applied');
  });

  test("that is Backbone's", async () => {
    const { code } = await rewritten(
      `${TANK}var Shed = require('backbone').Model.extend({ initialize: function (given) { console.log(Object.keys(given.tank)); } });
new Shed({ tank: new Tank(9) });\n`,
      { dialect: ['backbone'] },
    );
    expect(code).toContain('  drain = (amount) =>');
  });

  test('and parents that seem to go in a circle end', async () => {
    const { code } = await rewritten(`${legacyClass('Box')}var Top = class {};
for (var level = 0; level < 3; level++) { var Next = class extends Top {}; Top = class extends Next {}; }
console.log(new Top(new Box(1)));\n`);
    expect(code).toContain('class Box');
  });
});

test.each([
  ['alone', 'class Shelf { items = []; }'],
  ['beside a constructor', 'class Shelf { items = []; constructor() {} }'],
  ['of its parent', 'class Top { items = []; }\nclass Shelf extends Top { label = 1; }'],
])('a prototype that is an instance of a class keeps sharing its fields, %s', async (_, shelf) => {
  const { code } = await rewritten(`${shelf}
function Rack() {}
Rack.prototype = new Shelf();
Rack.prototype.put = function (item) { return this.items.push(item); };
console.log(new Rack().put(1), new Rack().put(2));\n`);
  expect(code).toContain('new Shelf()');
});

describe('a flow that cannot happen holds nothing', () => {
  test.each([
    ['arithmetic on a field', 'console.log(Math.pow(new Box(2).size, 2));'],
    [
      'a loop over parsed data',
      'var data = JSON.parse(\'{"a":1}\'); for (var key in data) console.log(key, new Box(1).twice());',
    ],
    [
      'an event with an instance',
      "var bus = new (require('events'))(); bus.on('x', function (box) { console.log(box.twice()); }); bus.emit('x', new Box(1));",
    ],
    [
      'a module named at run time',
      "console.log(require('util').format(typeof require(process.argv[2] || 'os')), new Box(1).twice());",
    ],
    [
      "QUnit's global assertions",
      "eval('equal = function (a, b) { console.log(a === b); }');\nequal(new Box(1).constructor, Box);",
    ],
    [
      'the `this` of a constructor that is made under a computed key',
      `var kinds = { Box: Box };
function kind(name) {
  var made = kinds[name] = function () { require('picocolors').dim(this); };
  return new made();
}
console.log(typeof kind('Crate'), new kinds.Box(1).twice());`,
    ],
    [
      'a key that every list has',
      `eval('kinds'); var kinds = { map: Box, filter: Box };
console.log(process.argv.slice(2).map(String), JSON.parse('[1]').filter(Boolean), new Box(1).twice());`,
    ],
    ['a check of an argument', "require('assert-plus').func(Box); console.log(new Box(1).twice());"],
    ['a logger', "require('debug')('app')('made %o', new Box(1)); console.log(new Box(1).twice());"],
  ])('%s', async (_, use) => {
    const { code, hazards } = await rewritten(`${legacyClass('Box')}${use}\n`);
    expect(hazards).toEqual([]);
    expect(code).toContain('class Box');
  });
});

test('a cause has the steps from the definition to its place', async () => {
  const cwd = project({
    'box.js': `${legacyClass('Box')}module.exports = Box;\n`,
    'mix.js': 'exports.mixIn = function (target, Kind) {\n  Kind.call(target);\n};\n',
    'main.js': "var Box = require('./box');\nrequire('./mix').mixIn({}, Box);\n",
  });
  const [{ causes }] = (await convertProject('.', { cwd })).findings;
  expect(causes[0].trail.map(({ file, line }) => `${file}:${line}`)).toEqual([
    'box.js:1',
    'box.js:7',
    'main.js:1',
    'main.js:2',
    'mix.js:2',
  ]);
  expect(causes[0].trail.at(-1)).toMatchObject({ step: 'used', code: 'Kind.call(target);' });
});

describe("a class that has the name of a library's", () => {
  const lost = "var App = eval('({})');\n";

  test.each([
    ['its own', 'App.Router'],
    ["another class's", 'App.Admin'],
  ])('is not the parent where the library is meant: %s', async (_, child) => {
    const cwd = project({
      'main.js': `${lost}App.Router = new Class({ ${child === 'App.Router' ? 'Extends: Kit.Router, ' : ''}go: function () {} });
App.Admin = new Class({ Extends: Kit.Router, stop: function () {} });\n`,
    });
    const { findings } = await convertProject('.', { cwd, dialect: ['mootools'] });
    expect(
      findings
        .find(({ name }) => child.endsWith(name))
        ?.causes.map(({ message }) => message)
        .join(),
    ).toContain('how MooTools extends Kit.Router');
  });

  test('extends it, and keeps calling it', async () => {
    const { code } =
      await rewritten(`eval('globalThis').Kit = eval('({ ["Vi" + "ew"]: function (id) { this.id = id; } })');
${lost}App.View = function (id) { Kit.View.call(this, id); };
App.View.prototype = Object.create(Kit.View.prototype);
App.View.prototype.constructor = App.View;
App.View.prototype.show = function () { return this.id; };
console.log(new App.View(3).show());\n`);
    expect(code).toContain('class extends Kit.View');
  });
});

test.each(['Function.implement', 'String.implement', 'Math.register'])(
  'what is given to %s, which the language does not have, is out of sight',
  async (adder) => {
    const { code } = await rewritten(`eval('${adder} = function (kit) { console.log(Object.keys(kit.tank)); }');
${TANK}${adder}({ tank: new Tank(9) });\n`);
    expect(code).toContain('  drain = (amount) =>');
  },
);

test.each([
  ['is held under the name of a method', "var parts = { bump: Counter$bump };\nvar counter = eval('parts');"],
  ['is lost', 'var counter = { bump: new WeakRef(Counter$bump).deref() };'],
])('a capitalised function that is never constructed stays one if it %s', async (_, use) => {
  const { files } = await rewritten({
    'bump.js': `module.exports = Counter$bump;\nfunction Counter$bump() { this.count = 1; }\n`,
    'main.js': `var Counter$bump = require('./bump');\n${use}\nFunction('c', 'c.bump()')(counter);\nconsole.log(counter.count);\n`,
  });
  expect(files['bump.js']).toContain('function Counter$bump');
});

describe('a method in a file of its own, which looks like a constructor, gets its receiver', () => {
  const extend = `module.exports = function () {
  var parent = this;
  var child = function () { parent.apply(this, arguments); };
  child.prototype = Object.create(parent.prototype);
  return child;
};\n`;
  const reset = 'module.exports = function Reset() { this.size = 0; this.constructor.call(this, 3); };\n';

  test.each([
    ['as a static', extend, "Box.extend = require('./part');\nconsole.log(new (Box.extend())(2).twice());"],
    [
      'that only outside code calls',
      extend,
      "Box.extend = require('./part');\nconsole.log(eval('new (Box.extend())(2)').twice());",
    ],
    [
      'on the prototype',
      reset,
      "Box.prototype.reset = require('./part');\nvar box = new Box(1);\nbox.reset();\nconsole.log(box.size);",
    ],
  ])('%s', async (_, part, use) => {
    const { code } = await rewritten({ 'part.js': part, 'main.js': `${legacyClass('Box')}${use}\n` });
    expect(code).toContain('function Box');
  });
});

test('a function that only asks whether it is being constructed stays a function', async () => {
  const { code } = await rewritten(`function bindTo(fn, context) {
  var bound = function () { return fn.apply(this instanceof bound ? this : context, arguments); };
  return bound;
}
console.log(typeof bindTo);\n`);
  expect(code).not.toContain('class');
});

test.each([
  ['is a method if it calls another', 'this.emit(node);', []],
  ['may be a constructor if it sets up its object', 'this.node = node;', ['method-as-constructor']],
  ['may be one if it calls what it has set up', 'this.emit = node; this.emit();', ['method-as-constructor']],
])('a published function with a capital %s', async (_, body, expected) => {
  const { hazards } = await rewritten({
    'package.json': '{ "name": "walker", "main": "main.js" }',
    'main.js': `function Walker() {}
Walker.prototype.emit = function () {};
Walker.prototype.Program = function (node) { ${body} };
module.exports = Walker;
console.log(typeof new Walker());\n`,
  });
  expect(hazards.filter((hazard) => hazard !== 'outside-subclasses')).toEqual(expected);
});

test.each([
  ['its own name', 'who.caller.length', ['sloppy-arguments']],
  ['`arguments`', 'arguments.callee.caller.length', ['sloppy-arguments']],
  ['some other object', '({ caller: 2 }).caller', []],
])('a method calls a function that reads the `caller` of %s', async (_, read, expected) => {
  const { hazards, code } = await rewritten({
    'who.js': `module.exports = function who() { return ${read}; };\n`,
    'main.js': `var who = require('./who');\n${legacyClass('Box')}Box.prototype.ask = function (a, b) { return who(); };\nconsole.log(new Box(1).ask());\n`,
  });
  expect(hazards).toEqual(expected);
  expect(code).toContain('class Box');
});

test.each([
  ['eval', 'eval(text);\nconsole.log(new Box(1).twice());'],
  ['an indirect eval', '(0, eval)(text);\nconsole.log(new Box(1).twice());'],
  ['a sandbox', "var box = {};\nrequire('vm').runInNewContext(text, box);\nconsole.log(new box.Box(1).twice());"],
])('a script that is run by %s keeps its variable', async (_, use) => {
  const { files } = await rewritten({
    'box.js': legacyClass('Box'),
    'main.js': `var text = require('fs').readFileSync('box.js', 'utf8');\n${use}\n`,
  });
  expect(files['box.js']).toContain('var Box = class');
});

test.each([
  ['a mixin in place of the parent call', 'Tools.call(this);', ''],
  ["another class's method", '', 'Tools.prototype.list.call(this);'],
])('an instance is followed into %s', async (_, inConstructor, inMethod) => {
  const { hazards } = await rewritten(`function Tools() { for (var key in this) console.log(key); }
Tools.prototype.list = function () { for (var key in this) console.log(key); };
function Base() {}
function Box() { ${inConstructor} }
Box.prototype = Object.create(Base.prototype);
Box.prototype.show = function () { ${inMethod} };
new Box().show();
`);
  expect(hazards).toContain('kept-enumerable');
});

test("a constructor is held when a dependency's `extend` is called on it", async () => {
  const { hazards } = await rewritten({
    'node_modules/derive/index.js':
      'module.exports = function () { var above = this; return function (size) { above.call(this, size); }; };\n',
    'main.js': `${legacyClass('Box')}Box.extend = require('derive');\nconsole.log(new (Box.extend())(4).size);\n`,
  });
  expect(hazards).toEqual(['constructor-applied']);
});

test('a constructor that is made again as its own child does not come to inherit statics', async () => {
  const { hazards } = await rewritten(`function derive(above) {
  function Made() {}
  Made.prototype = Object.create(above.prototype);
  Made.prototype.constructor = Made;
  return Made;
}
var first = derive(Object);
first.tag = 1;
console.log(derive(first).tag);
`);
  expect(hazards).toEqual(['inherited-static']);
});

test('a very long trail keeps both its ends', async () => {
  const steps = Array.from(
    { length: 500 },
    (_, index) => `var v${index + 1} = v${index}; v${index + 1} = v${index};\n`,
  );
  const cwd = project({ 'main.js': `${legacyClass('Box')}var v0 = Box;\n${steps.join('')}v500.call({}, 1);\n` });
  const [{ causes }] = (await convertProject('.', { cwd })).findings;
  const lines = causes[0].trail.map(({ line }) => line);
  expect(lines.length).toBeLessThanOrEqual(202);
  expect([lines[0], lines.at(-1)]).toEqual([1, 508]);
  expect(lines).toEqual(expect.arrayContaining([10, 500]));
});

test('a nameless constructor stays nameless where a published function may read its name', async () => {
  const cwd = project({
    'package.json': '{ "name": "sinks", "main": "index.js" }',
    'index.js': `var Sink = exports.Sink = function () { this.lines = []; };
Sink.prototype.name = 'sink';
Sink.prototype.write = function (line) { this.lines.push(line); };
exports.nameOf = function (kind) { return kind.name || kind.prototype.name; };
`,
  });
  const [{ diff }] = (await convertProject('.', { cwd })).files;
  expect(diff).toContain('+var Sink = exports.Sink = class {');
});

test.each([
  ['later', 'Box.prototype.label = function () { return 1; };\nput(Box.prototype, process.argv[2] || "other");', []],
  [
    'earlier',
    'put(Box.prototype, process.argv[2] || "label");\nBox.prototype.label = function () { return 1; };',
    ['member-order'],
  ],
])('a helper that writes any key, and is given the prototype %s', async (_, members, expected) => {
  const { hazards } = await rewritten({
    'put.js': 'module.exports = function (target, key) { target[key] = 2; };\n',
    'main.js':
      `var put = require('./put');\nfunction Box() { this.size = 1; }\nBox.prototype.first = function () {};\nString(Box);\n${members}\nconsole.log(new Box().label());\n`.replace(
        'String(Box);',
        'put({}, "kind", Box);',
      ),
  });
  expect(hazards).toEqual(expected);
});

describe('code that adds keys above a method', () => {
  const defined = (keys) =>
    `[${keys}].forEach(function (key) { Object.defineProperty(Box.prototype, key, { get: function () { return String; } }); });`;
  const gotten = (keys) =>
    `[${keys}].forEach(function (key) { Box.prototype.__defineGetter__(key, function () { return String; }); });`;
  const copied = (keys) =>
    `var extra = {};\n${keys
      .split(',')
      .map((key) => `extra[${key}] = String;`)
      .join('')}\nfor (var key in extra) Box.prototype[key] = extra[key];`;

  describe.each([
    ['defineProperty', defined],
    ['__defineGetter__', gotten],
    ['a loop that copies', copied],
  ])('by %s', (_, adding) => {
    const convert = (keys) =>
      rewritten(
        `function Box() { this.size = 1; }\n${adding(keys)}\nBox.prototype.label = function () { return 'box'; };\nconsole.log(new Box().label(), new Box().wide(2));\n`,
      );

    test('leaves it free if they are others', async () => {
      expect((await convert("'wide','tall'")).code).toContain("  label() { return 'box'; }");
    });

    test('holds it if it is one of them', async () => {
      expect((await convert("'wide','label'")).hazards).toContain('member-order');
    });
  });
});

test('what the last round of fallbacks finds has escaped, and the run says so', async () => {
  // Each read is answered from `Object.prototype` only after the one before it has been followed.
  const steps = Array.from({ length: 20 }, (_, index) => index);
  const { code, summary } = await rewritten(`${TANK}
${steps.map((n) => `Object.prototype.step${n} = ${n < 19 ? '{}' : 'Tank'};`).join('\n')}
var v0 = {}, ${steps.map((n) => `r${n} = v${n}.step${n}, v${n + 1} = r${n}`)};
console.log(Object.keys(new v20(9)));\n`);
  expect(summary.isOverBudget).toBe(true);
  expect(code).toContain('drain = (amount) =>');
});

describe('an override stays an assignment, which fails, below a parent whose member is', () => {
  const method = "function () { return 'parent'; }";
  test.each([
    ['frozen', `Base.prototype.name = ${method};\nObject.freeze(Base.prototype);`],
    ['frozen by a helper', `Base.prototype.name = ${method};\n(function (o) { Object.freeze(o); })(Base.prototype);`],
    ['not writable', `Object.defineProperty(Base.prototype, 'name', { value: ${method} });`],
    ['one of several such', `Object.defineProperties(Base.prototype, { name: { value: ${method} } });`],
  ])('%s', async (_, definition) => {
    const { code, hazards } = await rewritten(`function Base() {}
${definition}
function Middle() { Base.call(this); }
Middle.prototype = Object.create(Base.prototype);
function Leaf() { Middle.call(this); }
Leaf.prototype = Object.create(Middle.prototype);
Leaf.prototype.size = function () { return 1; };
Leaf.prototype.name = function () { return 'leaf'; };
console.log(new Leaf().name(), new Leaf().size());
`);
    expect(code).toContain('  size() {');
    expect(hazards).toContain('member-order');
  });
});

describe('an override below a call that is given the class', () => {
  const convert = (helper) =>
    rewritten({
      'helper.js': `var kinds = {};\nexports.seen = 'nothing';\nexports.key = 'label';\nexports.mark = function (Kind, key) { ${helper} };\n`,
      'main.js': `var helper = require('./helper');
function Base() {}
Base.prototype.label = function () { return 'base'; };
function Leaf() { Base.call(this); }
Leaf.prototype = Object.create(Base.prototype);
helper.mark(Leaf, helper.key);
Leaf.prototype.label = function () { return 'leaf'; };
console.log(helper.seen, new Leaf().label());
`,
    });

  test.each([
    ['tags it', 'Kind.prototype.isMarked = true;'],
    ['makes an instance later', 'Kind.shared = function () { return new Kind().label(); };'],
    ['has another function register it', 'function add(each) { kinds.last = each; } add(Kind);'],
  ])('converts if the call only %s', async (_, helper) => {
    expect((await convert(helper)).code).toContain("  label() { return 'leaf'; }");
  });

  test.each([
    ['makes an instance', 'exports.seen = new Kind().label();'],
    ['reads the member', 'exports.seen = Kind.prototype.label();'],
    ['reads it by a computed key', 'exports.seen = Kind.prototype[key]();'],
    ['has another function read it', 'function ask(each) { return each.label(); } exports.seen = ask(Kind.prototype);'],
    ['reads it in a callback', '[Kind].forEach(function (each) { exports.seen = each.prototype.label(); });'],
    ['reads it by reflection', 'exports.seen = Reflect.get(Kind.prototype, key)();'],
    ['reads it in a getter', 'exports.seen = { get now() { return Kind.prototype.label(); } }.now;'],
  ])('stays if the call %s', async (_, helper) => {
    expect((await convert(helper)).hazards).toContain('member-order');
  });
});

describe('a helper that stamps what it is given', () => {
  const convert = (stamp, given) =>
    rewritten(`var count = 0, space = { STAMP: 'id_' + process.pid }, expando = 'x' + process.pid;
function idOf(item) { ${stamp} }
function Base() {}
function Leaf() { Base.call(this); }
Leaf.prototype = Object.create(Base.prototype);
Leaf.prototype.size = function () { return 1; };
console.log(idOf(new Leaf()), idOf({}), ${given.map((name) => `idOf(${name})`)});
`);

  test('lets a child convert if it resets the stamp first', async () => {
    const { code } = await convert('item.uid = 0; return item.uid || (item.uid = ++count);', ['Base', 'Leaf']);
    expect(code).toContain('class Leaf extends Base');
  });

  describe.each([
    ['under a name', 'return item.uid || (item.uid = ++count);'],
    ['under a constant', 'return item[space.STAMP] || (item[space.STAMP] = ++count);'],
    ['under a variable', 'if (!item[expando]) item[expando] = ++count; return item[expando];'],
    ['in one assignment', 'return (item.uid = item.uid || ++count);'],
  ])('%s', (_, stamp) => {
    test("holds a child that would inherit its parent's stamp", async () => {
      expect((await convert(stamp, ['Base', 'Leaf'])).hazards).toContain('inherited-static');
    });

    test('lets it convert if the parent gets none', async () => {
      expect((await convert(stamp, ['Leaf'])).code).toContain('class Leaf extends Base');
    });
  });
});

test('a callback that a library constructs stays a function', async () => {
  const { code } = await rewritten(`var Backbone = require('backbone');
function Shop() {
  var self = this;
  this.rows = new Backbone.Collection([{}], { model: function () { return new Backbone.Model({ open: !!self }); } });
}
console.log(new Shop().rows.toJSON());`);
  expect(code).toContain('model: function');
});

test.each(['', "Locale.needs = ['clock'];"])(
  'a function that only looks like a constructor stays one if it may go to code from a string: %s',
  async (statics) => {
    const { code } = await rewritten(`function Locale() { this.name = 'en'; }
${statics}
var register = Math.PI > 3 ? new Function('Kind', 'var made = {}; Kind.call(made); return made;') : function () {};
console.log(register(Locale).name);`);
    expect(code).toContain('function Locale');
  },
);

test('a constructor that an injector applies is held, though the injector also runs functions on it', async () => {
  const { hazards } = await rewritten(`${legacyClass('Box')}function invoke(fn, self) { return fn.apply(self, []); }
function instantiate(Kind) {
  function Blank() {}
  Blank.prototype = Kind.prototype;
  var made = new Blank();
  invoke(Kind, made);
  return made;
}
invoke(function () {}, Box);
console.log(instantiate(Box).twice());`);
  expect(hazards).toContain('constructor-applied');
});

test.each([
  ['model', 'this', true],
  ['model', 'self', true],
  ['comparator', 'this', false],
])(
  "a callback that becomes `%s` on a library's collection by `%s` stays a function: %s",
  async (key, holder, stays) => {
    const { code } = await rewritten(`var Backbone = require('backbone');
var Rows = Backbone.Collection.extend({
  title: 'rows',
  initialize: function () {
    var self = this;
    ${holder}.${key} = function () { return new Backbone.Model({ owner: self.title }); };
  },
});
console.log(new Rows([{}]).toJSON());`);
    expect(code.includes(`${key} = function`)).toBe(stays);
  },
);

test("a method stays an assignment, which fails, below a getter of one of Node's classes", async () => {
  const { code, hazards } = await rewritten(`var Writable = require('stream').Writable;
function Log() { Writable.call(this); }
require('util').inherits(Log, Writable);
Log.prototype.closed = function () {};
Log.prototype.size = function () {};
console.log(typeof new Log().closed);
`);
  expect([hazards, code]).toEqual([['member-order'], expect.stringContaining('  size() {')]);
});

test.each(['Fault', 'Timeout'])('the `constructor` of a %s below `new Error()` is still Error', async (name) => {
  const { hazards } = await rewritten(`function Fault() {}
Fault.prototype = new Error();
function Timeout() { Fault.call(this); }
Timeout.prototype = Object.create(Fault.prototype);
console.log(new ${name}().constructor === Error);
`);
  expect(hazards).toContain('constructor-not-restored');
});
