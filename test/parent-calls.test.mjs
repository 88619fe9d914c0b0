import { describe, expect, test } from 'vitest';
import { convertProject, project, rewritten } from './support.mjs';

describe('every way to run the parent on `this` becomes `super`', () => {
  const withCalls = (prelude, call) => `
${prelude}
function Vessel(name, depth) { this.name = name; this.depth = depth; console.log('built'); }
Vessel.prototype.log = function (name, depth) { return [this.name, this.depth, name, depth]; };
function Barge(name, depth) { ${call('Vessel')}; this.flat = true; }
require('util').inherits(Barge, Vessel);
Barge.prototype.log = function (name, depth) { return ${call('Vessel.prototype.log')}.reverse(); };
console.log(new Barge('Ida', 2).log('fog', 3));
`;

  test.each([
    ['Reflect.apply with a list', '', (fn) => `Reflect.apply(${fn}, this, [name, depth])`],
    ['Reflect.apply with arguments', '', (fn) => `Reflect.apply(${fn}, this, arguments)`],
    ['Reflect.apply with a spread', '', (fn) => `Reflect.apply(${fn}, this, [...arguments])`],
    ['a variable for it', 'var run = Reflect.apply;', (fn) => `run(${fn}, this, [name])`],
    ['a destructured apply', 'const { apply } = Reflect;', (fn) => `apply(${fn}, this, [])`],
    ["Function.prototype's apply", '', (fn) => `Function.prototype.apply.call(${fn}, this, arguments)`],
    ["Function.prototype's call", '', (fn) => `Function.prototype.call.call(${fn}, this, name, depth)`],
  ])('%s', async (_, prelude, call) => {
    const { code, hazards } = await rewritten(withCalls(prelude, call));
    expect(hazards).toEqual([]);
    expect(code).toMatch(/class Barge extends Vessel[^]*super\([^]*super\.log\(/);
  });

  test("an emitter's child runs its parent once", async () => {
    const { code } = await rewritten(`
const { EventEmitter } = require('events');
function Bell() { Reflect.apply(EventEmitter, this, []); this.rung = 0; }
require('util').inherits(Bell, EventEmitter);
console.log(new Bell().rung);
`);
    expect(code).toContain('super(); this.rung');
    expect(code).not.toContain('Reflect');
  });

  test("a `Reflect` of the project's own is another function", async () => {
    const own = 'var Reflect = { apply: function (fn, self, list) { return fn.apply(self, list.reverse()); } };';
    const { code } = await rewritten(withCalls(own, (fn) => `Reflect.apply(${fn}, this, [name, depth])`));
    expect(code).not.toContain('super');
  });

  test('a parent that is run on another object is held', async () => {
    const { hazards } = await rewritten(withCalls('', (fn) => `Reflect.apply(${fn}, {}, [name, depth])`));
    expect(hazards).toContain('constructor-applied');
  });
});

test('a small child in a wrapper converts, though its parent has a computed member', async () => {
  const { code } = await rewritten(`
function Vessel() { this.afloat = true; }
Vessel.prototype[process.title] = function () {};
var Barge = (function (Base) {
  function Barge() { Base.call(this); }
  Barge.prototype = Object.create(Base.prototype);
  Barge.prototype.tow = function () {};
  return Barge;
})(Vessel);
console.log(new Barge().afloat);
`);
  expect(code).toContain('class Barge extends');
});

test.each([
  ['with the object', 'this.hook(CALLBACK)', true],
  ['alone', 'Hooks.hook(CALLBACK)', false],
])("a callback that uses `this`, and goes to a package's parent %s", async (_, call, converts) => {
  const cwd = project({
    'node_modules/hooks/package.json': '{ "name": "hooks", "version": "1.0.0" }',
    'node_modules/hooks/index.js': `
module.exports = function () {};
module.exports.prototype.hook = function (fn) { require('missing').add(fn); };
module.exports.hook = function (fn) { require('missing').add(fn); };`,
    'main.js': `
var Hooks = require('hooks');
function Vessel() { Hooks.call(this); ${call.replace('CALLBACK', 'function () { return this.depth(); }')}; }
Vessel.prototype = Object.create(Hooks.prototype);
Vessel.prototype.depth = function () {};
new Vessel();`,
  });
  const { findings } = await convertProject('.', { cwd });
  expect(findings.map(({ hazard }) => hazard)).toEqual(converts ? [] : ['sloppy-this']);
});

describe('a parent call of a doubtful shape', () => {
  const withBody = (body, comment = '') => `
function Pump(rate) { if (rate) this.rate = rate; }
${comment}
function Sump(rate) {
  ${body}
  this.isWet = true;
}
require('util').inherits(Sump, Pump);
console.log(JSON.stringify([new Sump(2), new Sump(0)]));
`;

  test.each([
    ['an `if` without `else`', 'if (rate) Pump.call(this, rate);'],
    ['a block without `else`', 'if (rate) {\n    Pump.call(this, rate);\n    this.isOn = true;\n  }'],
    ['an `else` that does other things', 'if (rate) { Pump.call(this, rate); } else { this.isOff = true; }'],
    ['a bare branch that does', 'if (!rate) this.isOff = true;\n  else Pump.call(this, rate);'],
    ['a chain', 'if (rate > 5) Pump.call(this, 5);\n  else if (rate) Pump.call(this, rate);'],
    ['an `if` in an `if`', 'if (rate > -1) if (rate) Pump.call(this, rate);'],
    ['`&&`', 'rate && Pump.call(this, rate);'],
    ['opposite conditions', 'if (rate) Pump.call(this, rate);\n  if (!rate) Pump.call(this);'],
    ['a `try`', 'try { Pump.call(this, rate); } catch (error) { throw new Error(error.message); }'],
    ['a result that is kept', 'var made = Pump.call(this, rate) || this;\n  made.isMade = true;'],
  ])('%s is held, and converts by flag or by comment', async (_, body) => {
    const { findings } = await rewritten(withBody(body));
    expect(findings.find(({ name }) => name === 'Sump')).toMatchObject({
      hazard: 'parent-call-shape',
      message: expect.stringContaining('--optimistic'),
    });
    const hoped = await convertProject('.', { cwd: project({ 'main.js': withBody(body) }), optimistic: true });
    const allowed = await rewritten(withBody(body, '// unproto-allow parent-call-shape'));
    expect(allowed.code).toMatch(/class Pump[^]*class Sump extends Pump/);
    expect([hoped.summary.classesConverted, hoped.findings[0].hazard, allowed.hazards]).toEqual([2, 'optimistic', []]);
  });

  test.each([
    ['parent-call-shape', 'Pump.call(this, 1);\n  Pump.call(this, rate);'],
    ['parent-call-shape', 'for (var i = 0; i < rate; i++) Pump.call(this, i);'],
    ['parent-call-shape', '[1, 2].forEach((each) => { Pump.call(this, each); });'],
    ['this-before-super', 'Pump.call(this, this ? rate : 0);'],
  ])('a comment cannot allow %s in `%s`, and is told why', async (hazard, body) => {
    const { code, findings } = await rewritten(withBody(body, `// unproto-allow ${hazard}`));
    expect(code).not.toContain('class ');
    expect(findings.find((each) => each.hazard === 'idle-allow').message).toMatch(/cannot be allowed here.*: Sump /);
  });
});

describe('`this` above a parent call in each branch', () => {
  const withBody = (body) => `
function Fault(text) { this.text = text; }
function Invalid(field) {
  ${body}
}
require('util').inherits(Invalid, Fault);
console.log([new Invalid('age'), new Invalid()].map((each) => [each.text, each.list, each.note]));
`;
  const branches = "if (field) Fault.call(this, field); else Fault.call(this, 'none');";

  test.each([
    `this.list = [field];\n  ${branches}`,
    `var self = this;\n  ${branches}\n  self.note = 1;`,
    "this.note = !field;\n  if (this.note) Fault.call(this, 'none'); else Fault.call(this, this.note);",
    "if (field) { this.note = 'bad'; Fault.call(this, this.note); } else { Fault.call(this, 'none'); }",
  ])('moves below them: %s', async (body) => {
    expect((await rewritten(withBody(body))).code).toContain('class Invalid extends Fault');
  });

  test.each([
    'this.list = [];\n  if (field) { Fault.call(this, field); this.list.push(1); } else Fault.call(this);',
    'this.list = [];\n  if (field) { Fault.call(this, field); return; } else Fault.call(this);',
  ])('is held where a branch goes on after its call: %s', async (body) => {
    expect((await rewritten(withBody(body))).hazards).toContain('this-before-super');
  });
});

test("`Reflect`'s ways to link and to define are `Object`'s", async () => {
  const { code } = await rewritten(`
function Tank(size) { this.size = size; }
function Keg() { Reflect.apply(Tank, this, [3]); }
Reflect.setPrototypeOf(Keg.prototype, Tank.prototype);
Reflect.defineProperty(Keg.prototype, 'half', { get: function () { return this.size / 2; } });
console.log(new Keg().half);
`);
  expect(code).toMatch(/class Keg extends Tank[^]*get half\(/);
  expect(code).not.toContain('Reflect');
});

test.each([
  [
    'a primitive that it returns',
    'if (!depth) return false;\n  Well.call(this, depth);\n  if (depth > 1) return 0\n  this.isDry = true;',
  ],
  ['the parent found by its link', 'Object.getPrototypeOf(Bore).call(this, depth);\n  this.isDry = true;'],
])('a child converts with %s', async (_, body) => {
  const { code } = await rewritten(`
function Well(depth) { this.depth = depth; }
function Bore(depth) {
  ${body}
}
Object.setPrototypeOf(Bore.prototype, Well.prototype);
Object.setPrototypeOf(Bore, Well);
console.log(new Bore(), new Bore(1), new Bore(2));
`);
  expect(code).toMatch(/class Well[^]*class Bore extends Well/);
});

test('a class that is given its parent loses a guard that could never run', async () => {
  const { code } = await rewritten(`
const EventEmitter = require('events');
class Bell {
  constructor(tone) {
    if (!(this instanceof Bell)) return new Bell(tone);
    EventEmitter.call(this);
    this.tone = tone;
  }
}
require('util').inherits(Bell, EventEmitter);
console.log(new Bell('a').tone);
`);
  expect(code).toContain('class Bell extends EventEmitter');
  expect(code).not.toContain('instanceof');
});

test('a method that uses `super` needs its object, and cannot be called on the prototype', async () => {
  const { hazards } = await rewritten(`
function Gauge(size) { this.size = size; }
function Dial() { this.unit = 'cm'; Gauge.call(this, this.label()); }
require('util').inherits(Dial, Gauge);
Dial.prototype.label = function () { return 'plain'; };
Dial.prototype.suffix = function () { return this.unit; };
class Knob extends Dial { label() { return super.suffix(); } }
console.log(new Knob().size);
`);
  expect(hazards).toContain('this-before-super');
});

test.each([
  ['{ size: 1 }', /^ +next\(\) \{/m],
  ['{ next: null }', /next = /],
])('a child that copies %s to its object', async (literal, shape) => {
  const { code } = await rewritten(`
function Tally() { var count = 0; this.next = function () { return ++count; }; }
class Score extends Tally { constructor() { super(); Object.assign(this, ${literal}); } }
console.log(new Tally().next(), new Score().size);
`);
  expect(code).toMatch(shape);
});

test.each([
  ["this.url = _.result(options, 'url');", false],
  ["this.url = _.invoke([options], 'url')[0];", false],
  ['this.options = _.extend({}, options);', true],
])('a callback that uses the object, where the parent does `%s`', async (body, converts) => {
  const { code } = await rewritten(`var _ = require('underscore');
function Feed(options) { ${body} }
function News() { var self = this; Feed.call(this, { url: function () { return self.root; } }); }
require('util').inherits(News, Feed);
News.prototype.root = '/news';
console.log(new News().url);
`);
  expect(code.includes('class News')).toBe(converts);
});

test.each([
  ['return given && given.id;', false],
  ['return this.id = given.id;', false],
  ['return given.id > 0;', false],
  ['return given.id ? null : given;', false],
  ['return given.twin;', true],
])('a child whose constructor ends in `%s`', async (exit, converts) => {
  const { code } = await rewritten(`function Part() { this.size = 1; }
function Bolt(given) { Part.call(this); ${exit} }
require('util').inherits(Bolt, Part);
console.log(new Bolt({ id: 1, twin: { size: 2 } }).size);
`);
  expect(code.includes('class Bolt')).toBe(converts);
});

test('code that reads the length of a list stays above a parent that takes from it', async () => {
  const { hazards } = await rewritten(`function Head(list) { this.first = list.shift(); }
function Row(list) { this.count(list); Head.call(this, list); }
require('util').inherits(Row, Head);
Row.prototype.count = function (list) { this.total = list.length; };
console.log(new Row([1, 2]).total);
`);
  expect(hazards).toContain('this-before-super');
});

test.each([
  ["require('stream').Readable", 'given.objectMode = true;', 'Base.call(this, given)', '{}'],
  ['function (first) { this.first = first; }', 'given.shift();', 'Base.apply(this, given)', '[1, 2]'],
])('code that prepares the arguments of %s stays above the call', async (base, step, call, given) => {
  const { hazards } = await rewritten(`var Base = ${base};
function Feed(given) { this.prepare(given); ${call}; }
require('util').inherits(Feed, Base);
Feed.prototype.prepare = function (given) { this.isReady = true; ${step} };
var feed = new Feed(${given});
console.log(feed.first, feed.readableObjectMode);
`);
  expect(hazards).toContain('this-before-super');
});

describe('a constructor that only passes on its parameters', () => {
  const passing = (body) => `function Rect(width, height) { ${body} }
function Box(width, height) { Rect.call(this, width, height); }
Box.prototype = Object.create(Rect.prototype);
console.log(new Box(2).height);
`;
  test.each([
    'this.height = arguments.length === 1 ? width : height;',
    'this.height = [].slice.call(arguments).join();',
  ])('stays if its parent counts them: %s', async (body) => {
    expect((await rewritten(passing(body))).code).toContain('super(width, height)');
  });

  test.each(['this.height = height;', 'this.height = arguments[1];'])('goes if it does not: %s', async (body) => {
    expect((await rewritten(passing(body))).code).toContain('class Box extends Rect {}');
  });
});

test.each([
  ['read there', 'this.size = Box.prototype.size;'],
  ['uncovered by `delete`', 'delete this.size;'],
  ['uncovered by a computed `delete`', 'delete this[key];'],
])('what `new Parent()` left on a prototype stays if it is %s', async (_, body) => {
  const { code } = await rewritten(`function Rect(size) { this.size = size || 1; }
function Box() { Rect.call(this, 5); }
Box.prototype = new Rect();
Box.prototype.reset = function (key) { ${body} return this.size; };
console.log(new Box().reset(['size'].join()));
`);
  expect(code).toContain('Object.setPrototypeOf(Box.prototype, new Rect())');
});

test('an emitter gets no `super()` if its prototype has a listener', async () => {
  const { code } = await rewritten(`function Job() {}
require('util').inherits(Job, require('events'));
Job.prototype.run = function () { this.emit('done'); };
Job.prototype.on('done', function () { console.log('heard'); });
new Job().run();
`);
  expect(code).not.toContain('class Job extends');
});
