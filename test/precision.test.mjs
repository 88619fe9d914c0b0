import { describe, expect, test } from 'vitest';
import { require, rewritten } from './support.mjs';

describe('an alias in a declared function', () => {
  const method = (body) => `function Shelf() { this.size = 1; }
Shelf.prototype.put = function (step) { return step(); };
Shelf.prototype.fill = function (depth) {
${body}
};
console.log(new Shelf().fill(1));`;

  test('goes although the code above calls a method of that name, or its own method again', async () => {
    const { code } = await rewritten(
      method(`if (depth) this.fill(0);
this.put(Number);
var shelf = this;
function put() { return shelf.size; }
return this.put(put);`),
    );
    expect(code).not.toContain('shelf');
  });

  test.each([
    ['it', 'var first = peek();'],
    ['a function that calls it', 'var first = later();'],
    ['it in a callback', 'var first = this.put(function () { return peek(); });'],
  ])('stays if the code above names %s', async (_, above) => {
    const { hazards } = await rewritten(
      method(`${above}
var shelf = this;
function peek() { return typeof shelf; }
function later() { return peek(); }
return first + peek();`),
    );
    expect(hazards).toEqual(['alias-needed']);
  });
});

describe('a callback becomes an arrow', () => {
  const user = (call) => `function Lamp(bus) { var self = this; ${call}(function () { self.isOn = true; }); }`;

  test('if it goes into a list by one of two methods', async () => {
    const { code } = await rewritten(`${user("bus[bus.length ? 'unshift' : 'push']")}
var bus = [], lamp = new Lamp(bus); bus[0](); console.log(lamp.isOn);`);
    expect(code).not.toContain('self');
  });

  test('if it is pushed on a list that is not known', async () => {
    const { code } = await rewritten(`${user('bus.push')}
var bus = Function('return []')(), lamp = new Lamp(bus); bus[0](); console.log(lamp.isOn);`);
    expect(code).not.toContain('self');
  });

  test("if it goes to a package's `on`, which loses it", async () => {
    const { code } = await rewritten({
      'node_modules/bus/index.js': `exports.on = function (listener) { process.stdout.hook = listener; listener(); };
exports.make = function (Kind) { return new Kind(exports); };`,
      'main.js': `${user('bus.on')}\nconsole.log(require('bus').make(Lamp).isOn);`,
    });
    expect(code).not.toContain('self');
  });
});

describe('a constructor that is run again, without private names', () => {
  const program = (more) => `function Scanner(at) { this.at = at; }
Scanner.prototype.reset = function () { Scanner.call(this, 0); };
var scanner = new Scanner(4); scanner.reset(); console.log(scanner.at, ${more});`;

  test('hands its code to a method', async () => {
    expect((await rewritten(program('0'), { target: 'es2015' })).code).toContain('this._initialize(0)');
  });

  test.each(['typeof scanner._initialize', 'Object.getOwnPropertyNames(Scanner.prototype)'])(
    'is held by `%s`',
    async (more) => {
      expect((await rewritten(program(more), { target: 'es2015' })).hazards).toEqual(['constructor-applied']);
    },
  );
});

describe('a class whose keys would change their order', () => {
  const program = (walked) => `function Row() {}
Row.prototype.size = 0;
Row.prototype.clear = function () {};
function Table() { this.first = new Row(); this.title = { text: 1 }; }
Table.prototype.get = function (key) { return this[key]; };
for (var key in ${walked}) console.log(key);`;

  test('is held by a loop over an instance', async () => {
    expect((await rewritten(program('new Row()'))).hazards).toEqual(['enumerated']);
  });

  test('keeps its methods enumerable where the loop may well get none', async () => {
    const { hazards } = await rewritten(program("new Table().get(process.argv[9] || 'title')"));
    expect(hazards).toEqual(['kept-enumerable']);
  });
});

test("an alias goes from a callback in the parent's call", async () => {
  const { code } = await rewritten(`function Clock(now) { this.now = now; }
function Fake() { var self = this; Clock.call(this, function () { return self.time; }); this.time = 3; }
Fake.prototype = Object.create(Clock.prototype);
console.log(new Fake().now());`);
  expect(code).toContain('super(() =>');
});

describe('a method that reaches a call without an object', () => {
  const program = (body) => `function Log() {}
Log.prototype.warn = function () { return typeof this.level; };
function wrap(given, log) { ${body} }
console.log(wrap({ warn: String }, new Log()));`;

  test('is held', async () => {
    expect((await rewritten(program('var warn = log.warn; return warn();'))).hazards).toEqual(['sloppy-this']);
  });

  test('converts if it gets there only past a test of its class and a reassignment', async () => {
    const body =
      'if (!given) { if (log instanceof Log) return log; given = log; } var warn = given.warn; return warn(1);';
    expect((await rewritten(program(body))).hazards).toEqual([]);
  });
});

describe("a compiled spread in the parent's call", () => {
  const babel = require('@babel/core');
  const compiled = (call, loose) =>
    babel.transformSync(
      `class Root { constructor(...all) { this.all = all; } }
class Leaf extends Root { constructor(first, ...rest) { ${call}; } }
console.log(new Leaf(1, 2, 3).all);`,
      { configFile: false, presets: [[require('@babel/preset-env'), { loose }]] },
    ).code;

  test.each([false, true])('may come before other arguments, with loose set to %s', async (loose) => {
    const call = 'super(0, ...rest, first, ...rest)';
    expect((await rewritten(compiled(call, loose), { dialect: ['babel'] })).code).toContain(call);
  });

  test('applies the parent, also in code that is in no dialect', async () => {
    const { hazards } = await rewritten(`function Root(size) { this.size = size; }
Root.prototype.get = function () {};
var made = {}, Kind;
(Kind = Root).call.apply(Kind, [made].concat([2]));
console.log(made);`);
    expect(hazards).toEqual(['constructor-applied']);
  });
});

test("a `toJSON` stays enumerable for Knockout's copy", async () => {
  const { hazards } = await rewritten(`function Row() { this.size = 1; }
Row.prototype.toJSON = function () { return [this.size]; };
console.log(require('knockout').toJSON({ row: new Row() }));`);
  expect(hazards).toEqual(['kept-enumerable']);
});

test('an instance whose prototype was a literal still passes for a plain object', async () => {
  const { code } = await rewritten(`function Point() { this.x = 1; }
Point.prototype = { length: function () { return this.x; } };
console.log(require('lodash').isEqual(new Point(), { x: 1 }));`);
  expect(code).toMatch(/class Point/);
});
