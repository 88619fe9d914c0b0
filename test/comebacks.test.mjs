import { describe, expect, test } from 'vitest';
import { convertProject, legacyClass, project } from './support.mjs';

const BOX = legacyClass('Box');
const RUN = 'function run(Kind) { var made = {}; Kind.call(made, 2); return made; }\n';
const HIDE = "var hide = new Function('value', 'return value');\n";

const filesOf = (program) => (typeof program === 'string' ? { 'main.js': program } : program);
const report = (program, options) => convertProject('.', { cwd: project(filesOf(program)), ...options });
async function held(program, options) {
  const { findings, errors } = await report(program, options);
  expect(errors).toEqual([]);
  return findings.filter(({ level }) => level === 'held').map(({ name, hazard }) => `${name} ${hazard}`);
}

describe('a constructor is seen to be applied after it has gone through', () => {
  test.each([
    ['a bound function', 'function go(a, b, kind) { kind.call({}); } go.bind(null, 1).bind(null)(2, Box);'],
    ['a function that is bound again and again', 'var go = run; go = go.bind(null, Box); go = go.bind(null, 1); go();'],
    ['its own bound copy', 'Box.bind({}, 1)();'],
    ['a wrapper', '_.once(run)(Box);'],
    ['a partial application', '_.partial(function (a, kind) { kind.call({}); }, 1)(Box);'],
    ['a tag', 'function tag(texts, kind) { kind.call({}); } tag`${Box}`;'],
    ['a thenable', 'Promise.resolve({ then: function (done) { done(Box); } }).then(run);'],
    ['a rejection', 'new Promise(function (_, fail) { fail({ kind: Box }); }).catch(function (e) { run(e.kind); });'],
    ['an iterator', 'for (var kind of { *[Symbol.iterator]() { yield Box; } }) kind.call({});'],
    ['a reviver', "run(JSON.parse('{}', function () { return Box; }).kind);"],
    ["a map's entries", 'for (var pair of new Map([[1, Box]]).entries()) run(pair[1]);'],
    [
      'an event whose name is computed',
      "var e = new (require('events'))(); e.on('a', run); e.emit(process.title, Box);",
    ],
    [
      'a waterfall',
      "require('async').waterfall([function (next) { next(null, Box); }, function (kind) { kind.call({}); }]);",
    ],
    ['the `map` of an unknown list', 'process.argv.map(function () { return Box; }).forEach(run);'],
    ['a method of strings', "String.prototype.toKind = function () { return Box; }; run('box'.toKind());"],
    ['a property of an error', 'var error = new Error(); error.kind = Box; run(error.kind);'],
    ['the `constructor` of a derived object', 'Object.create(Box.prototype).constructor(1);'],
    [
      'an awaited event',
      "var E = require('events'), e = new E(); E.once(e, 'a').then(function (all) { run(all[0]); }); e.emit('a', Box);",
    ],
    ["a proxy's trap", 'var all = new Proxy({}, { get: function () { return Box; } }); run(all.box);'],
    ['a copy of a map', 'run(Array.from(new Map(new Map([[1, Box]])))[0][1]);'],
    ['nested lists', 'run([[[[Box]]]].flat(9)[0]);'],
    ['a name on an array', 'var all = []; all.box = Box; run(all[process.title]);'],
    ['a computed key on an array', 'var all = []; all[process.title] = Box; run(all.box);'],
    ['`arguments.callee`', 'function find() { return arguments.callee.kind; } find.kind = Box; run(find());'],
    ['a `yield*`', 'function* inner() { return Box; } function* outer() { run(yield* inner()); }'],
    ['a store of a library, by its key', "$(document).data('kind', Box); run($('body').data('kind'));"],
    ['a lookup by a path', "run(_.get({ kinds: { box: Box } }, 'kinds.box'));"],
    ['a search of the global object', 'global.kinds = { box: Box }; run(global[process.title].box);'],
    [
      'a callback of a promisified function',
      "require('util').promisify(function (done) { done(null, Box); })().then(run);",
    ],
  ])('%s', async (_, statements) => {
    expect(await held(`${BOX}${RUN}${statements}\n`)).toEqual([
      expect.stringMatching(/^Box (constructor-applied|called-without-new)$/),
    ]);
  });

  test.each([
    ['a computed path', 'run(require(process.argv[2]));'],
    ['`require` as a callback', 'process.argv.map(require).forEach(run);'],
    ['`require` as an argument', '(function (load) { run(load(process.argv[2])); })(require);'],
    ["the loader's list", "require('./box'); run(module.children[0].exports);"],
  ])('%s', async (_, statements) => {
    const program = { 'box.js': `${BOX}module.exports = Box;\n`, 'main.js': `${RUN}${statements}\n` };
    expect(await held(program)).toEqual(['Box constructor-applied']);
    expect(await held({ ...program, 'test/box.js': "require('../box');\n" })).toEqual(['Box constructor-applied']);
  });
});

test('an AMD module may be a variable that holds no function', async () => {
  const program = {
    'kinds.js': `${BOX}var kinds = { box: Box };\ndefine(kinds);\n`,
    'main.js': "require(['./kinds'], function (kinds) { kinds.box.call({}); });\n",
  };
  expect(await held(program)).toEqual(['Box constructor-applied']);
});

test.each([
  ['only constructed', "var Kind = _.get({ box: Box }, 'box'); new Kind(1);"],
  ['lost at another place', "_.get({ box: Box }, 'box'); run(_.get({}, 'other'));"],
  ['constructed by its bound copy', 'new (Box.bind(null, 1))();'],
])('a lost constructor converts if it is %s', async (_, statements) => {
  expect(await held(`${BOX}${RUN}${statements}\n`)).toEqual([]);
});

test.each([
  "eval('Box.call({}, 1)');",
  "new Function('made', 'Box.call(made, 1)')({});",
  "document.body.innerHTML = '<script>Box.call({}, 1)</' + 'script>';",
])('a class is held by its name in `%s`', async (code) => {
  expect(await held({ 'box.js': BOX, 'main.js': `${code}\n` })).toEqual(['Box unparsed-file']);
});

test.each([
  ['modules that nothing loads', 'module.exports = %;', 'run(require(process.argv[2]));'],
  ['globals', 'global.% = %;', 'global[process.title].call({});'],
])('other %s do not free a class that comes back', async (_, publication, use) => {
  const file = (name) => [`${name}.js`, `${legacyClass(name)}${publication.replaceAll('%', name)}\n`];
  const others = Array.from({ length: 40 }, (_, index) => file(`Kind${index}`));
  const alone = Object.fromEntries([file('Box'), ['main.js', `${RUN}${use}\n`]]);
  expect(await held(alone)).toEqual(['Box constructor-applied']);
  expect(await held({ ...Object.fromEntries(others), ...alone })).toContain('Box constructor-applied');
});

test('no class is held by a guess where many are lost in one object', async () => {
  const names = Array.from({ length: 20 }, (_, index) => `Kind${index}`);
  const { summary } = await report(`${names.map(legacyClass).join('')}${RUN}run(_.get([${names}], process.title));\n`);
  expect(summary).toMatchObject({ classesConverted: 20, classesUnproven: 20 });
});

test.each([
  ['Object.defineProperty(Table.prototype, "kind", { set: function (kind) { kind.call({}); } });', 'kind', 1],
  ['var table = { set kind(kind) { kind.call({}); } };', 'kind', 1],
  ['class Rows { set kind(kind) { kind.call({}); } }', 'kind', 1],
  ['class Rows { set kind(kind) { kind.call({}); } }', 'other', 0],
])('a store on an unknown object may run the setter of `%s`, as `%s`', async (setter, key, count) => {
  const found = await held(`${BOX}${HIDE}function Table() {}\n${setter}\nhide().${key} = Box;\n`);
  expect(found.filter((each) => each.startsWith('Box'))).toEqual(Array(count).fill('Box constructor-applied'));
});

test('a member that is named like a constructor is held if one is picked by a computed key', async () => {
  const members =
    'Box.prototype.Lid = function () {};\nBox.prototype.make = function (key) { return new this[key](); };\n';
  expect(await held(`${BOX}${members}`)).toEqual(['Box#Lid method-as-constructor']);
});

test('a sloppy method that is listed as a task is held', async () => {
  expect(await held(`${BOX}require('async').series([new Box(1).twice]);\n`)).toEqual(['Box#twice sloppy-this']);
});

test('a file that passes `require` on is read when only another is converted', async () => {
  const cwd = project({
    'box.js': `${BOX}module.exports = Box;\n`,
    'main.js': `${RUN}process.argv.map(require).forEach(run);\n`,
  });
  expect((await convertProject('box.js', { cwd })).findings.map(({ hazard }) => hazard)).toEqual([
    'constructor-applied',
  ]);
});

describe('a class whose instance is lost', () => {
  test.each([
    ['for (var key in box) console.log(key);', ['Box unproven']],
    ['_.extend({}, box);', ['Box unproven']],
    ['Object.keys(Object.getPrototypeOf(box));', ['Box unproven']],
    ['var Kind = box.constructor; Kind.call({});', ['Box unproven']],
    ['box.constructor.call(box, 1);', ['Box unproven']],
    ['// unproto-allow unproven\nfor (var key in box) console.log(key);', []],
    ['for (var key in box) if (box.hasOwnProperty(key)) console.log(key);', []],
    ['new box.constructor(1).twice();', []],
    ['for (var key in hide({})) console.log(key);', []],
  ])('with `%s`', async (statement, expected) => {
    expect(await held(`${BOX}${HIDE}var box = hide(new Box(1));\n${statement}\n`, { cautious: true })).toEqual(
      expected,
    );
  });
});

test('a class is unproven if a callback that uses its own `this` goes out of sight', async () => {
  const program = (body) => `${BOX}${HIDE}Box.prototype.go = function () { hide(function () { ${body} }); };\n`;
  expect(await held(program('this.last = 1;'), { cautious: true })).toEqual(['Box unproven']);
  expect(await held(program('return 1;'), { cautious: true })).toEqual([]);
});

describe('a script that opens or closes a wrapper', () => {
  test('is read, and what it returns is exported', async () => {
    const program = {
      'intro.js': '(function () {\n  var root = this;\n',
      'box.js': BOX,
      'outro.js': '  root.Made = Box;\n  return Box;\n}).call(this);\n',
    };
    const withLoader = { ...program, 'task.js': 'require(process.argv[2]);\n' };
    expect((await report(withLoader, { closed: true })).summary.classesFollowed).toBe(1);
    expect((await report(program)).summary).toMatchObject({ classesConverted: 1, classesFollowed: 0 });
  });

  test('is not what a stray bracket makes of a file', async () => {
    expect((await report(`${BOX}});\n`)).errors).toHaveLength(1);
  });
});

describe('a write that sloppy code ignores', () => {
  const actor = (body, rest) => `function Actor() {}\nActor.prototype.act = function (x) {\n${body}\n};\n${rest}\n`;
  const PASS = (value) => `new Actor().act(${value});`;
  test.each([
    ['a string that is passed on', 'x = x || {}; x.seen = 1;', `function go(y) { ${PASS('y')} } go('fast');`],
    ['a string given to a callback', 'load(function (e) { e.code = 1; });', "function load(done) { done('gone'); }"],
    ['a string that is thrown', 'try { fail(); } catch (e) { e.code = 1; }', "function fail() { throw 'no'; }"],
    ['a rejection', "Promise.reject('no').catch(function (e) { e.code = 1; });", ''],
    [
      'an emitted string',
      "bus.on('a', function (e) { e.code = 1; });",
      "var bus = new (require('events'))(); bus.emit('a', 'no');",
    ],
    ['a string in a list', 'for (var i = 0; i < x.length; i++) x[i].parent = this;', PASS("['text', {}]")],
    ['a local string', "var text = 'a' + x; text.raw = true;", ''],
    [
      'a getter from a loop',
      'this.id = 1;',
      "['id'].forEach(function (key) { Object.defineProperty(Actor.prototype, key, { get: Date.now }); });",
    ],
    [
      'a getter from a table',
      'x.id = 1;',
      `var keys = { id: { get: Date.now } }, o = {}; Object.defineProperties(o, keys); ${PASS('o')}`,
    ],
    [
      'a descriptor from a helper',
      'x.id = 1;',
      `function fixed(v) { return { value: v }; } ${PASS("Object.defineProperty({}, 'id', fixed(1))")}`,
    ],
    [
      'a property that is locked later',
      'x.id = 1;',
      PASS("Object.defineProperty({ id: 0 }, 'id', { writable: false })"),
    ],
    [
      'a definition by `Reflect`',
      'x.id = 1;',
      `var o = {}; Reflect.defineProperty(o, 'id', { value: 1 }); ${PASS('o')}`,
    ],
    ['a frozen prototype', 'this.id = 1;', 'Actor.prototype.id = 0; Object.freeze(Actor.prototype);'],
    [
      'a key that is copied to an element',
      "var el = document.createElement('div'); for (var key in x) el[key] = x[key];",
      PASS('{ tagName: 1 }'),
    ],
    [
      'the response of a server',
      'x.headersSent = true;',
      `require('http').createServer(function (_, y) { ${PASS('y')} });`,
    ],
    ['a proxy', 'x.id = 1;', PASS('new Proxy({}, { set: function () {} })')],
    ['a regular expression', 'var pattern = /a/; pattern.ignoreCase = true;', ''],
    [
      'a copy of a function',
      'function copy() {} Object.getOwnPropertyNames(x).forEach(function (key) { copy[key] = x[key]; });',
      '',
    ],
  ])('holds its method: %s', async (_, body, rest) => {
    expect(await held(actor(body, rest))).toEqual(['Actor#act silent-write']);
  });

  test.each([
    ['a type that is tested', "if (typeof x === 'string') x = {}; x.seen = 1;", PASS("'fast'")],
    ['a value that is compared', 'if (x === true) x = {}; x.seen = 1;', PASS('true')],
    ['a value that is falsy', 'x = x || {}; x.seen = 1;', PASS('false')],
    ['a string that other code throws', 'try { x(); } catch (e) { e.code = 1; }', "function fail() { throw 'no'; }"],
    ['a proxy that accepts', 'x.id = 1;', PASS('new Proxy({}, { set: function () { return true; } })')],
  ])('is not seen with %s', async (_, body, rest) => {
    expect(await held(actor(body, rest))).toEqual([]);
  });
});
