import { describe, expect, test } from 'vitest';
import { convertProject, project, rewritten } from './support.mjs';

/** A sloppy class whose method `act` has this body, and the code that follows the class. */
const actor = (parameters, body, rest = '') =>
  `function Actor() { this.acts = 0; }\nActor.prototype.act = function (${parameters}) {\n${body}\n};\n${rest}\n`;

async function hazardsIn(program) {
  const cwd = project(typeof program === 'string' ? { 'main.js': program } : program);
  const { findings, errors } = await convertProject('.', { cwd });
  expect(errors).toEqual([]);
  return findings.filter(({ level }) => level === 'held').map(({ name, hazard }) => `${name} ${hazard}`);
}

describe("a write to one of the browser's getters", () => {
  const LISTEN = "var actor = new Actor(); document.body.addEventListener('click', function (e) { actor.act(e); });";
  test.each([
    ['an event from a listener', 'e', 'e.pageX = 1;', LISTEN],
    ['an event from a handler property', 'e', 'e.which = 1;', 'document.onkeydown = new Actor().act.bind(null);'],
    ['window.event', '', 'window.event.keyCode = 0;'],
    ['an event that is known by its methods', 'e', 'e.preventDefault(); e.target = null;'],
    ["an event's target", 'e', 'e.target.tagName = 1;', LISTEN],
    ['an element that the class made', '', "this.el = document.createElement('div'); this.el.offsetWidth = 1;"],
    ['an element by its tag', '', "document.createElement('img').naturalWidth = 1;"],
    ['an element that is known by its methods', 'el', "el.setAttribute('a', 1); el.parentNode = null;"],
    ['a rectangle', 'el', 'var box = el.getBoundingClientRect(); box.top -= 4;'],
    ['the pixels of an image', 'context', 'var image = context.getImageData(0, 0, 1, 1); image.data = [];'],
    ['a list of nodes', 'el', 'el.childNodes.length = 0;'],
    ['a request', '', 'var xhr = new XMLHttpRequest(); xhr.status = 200;'],
    ['the navigator', '', "navigator.userAgent = 'none';"],
    ['the window', '', 'window.closed = true;'],
  ])('holds its method: %s', async (_, ...parts) => {
    expect(await hazardsIn(actor(...parts))).toEqual(['Actor#act silent-write']);
  });

  test.each([
    ['a property that an event does not have', 'e', 'e.handled = true; e.returnValue = false;', LISTEN],
    ['a plain object with the same keys', 'e', 'e.target = 1; e.type = 2;', 'new Actor().act({});'],
    ['an object of which nothing is known', 'item', 'item.type = 1; item.length = 0; item.parentNode = null;'],
    ["jQuery's event", 'e', "e.preventDefault(); e.type = e.originalEvent.type + 'ed';"],
    ['what a rectangle lets be set', 'el', 'el.getBoundingClientRect().width = 4;'],
    ['what only another tag has', '', "document.createElement('div').options = {};"],
    ['what the window lets be replaced', '', 'window.innerWidth = 1; window.parent = null;'],
    ['code that is strict already', '', "'use strict'; window.closed = true;"],
  ])('is not seen in %s', async (_, ...parts) => {
    expect(await hazardsIn(actor(...parts))).toEqual([]);
  });
});

describe('a write that Node ignores is still ignored:', () => {
  const child = (parent) => `var Parent = ${parent};
function Actor() { Parent.call(this); }
require('util').inherits(Actor, Parent);
Actor.prototype.act = function () { this.closed = true; this.pending = 1; return [this.closed, this.pending]; };
Actor.prototype.other = function () { this.destroyed = true; };
console.log(new Actor().act());`;
  const RUN = 'console.log(new Actor().act());';
  const FIX = 'function fix(target, key, value) { Object.defineProperty(target, key, { value: value }); }';
  const GETTER = `function Sum() { this.a = 1; }
Object.defineProperty(Sum.prototype, 'total', { get: function () { return this.a; } });`;
  test.each([
    ['on a child of a stream', child("require('stream').Writable")],
    ['on a child of a socket', child("require('net').Socket")],
    ['on a stream', actor('', "var s = new (require('stream').PassThrough)(); s.closed = 1; return s.closed;", RUN)],
    ['on a typed array', actor('', 'var bytes = new Uint8Array(2); bytes.length = 0; return bytes.length;', RUN)],
    ['on a map', actor('', 'var map = new Map(); map.size = 3; return map.size;', RUN)],
    [
      'to a flag of a pattern that is passed',
      actor('pattern', 'pattern.global = true; return pattern.global;', 'console.log(new Actor().act(/a/));'),
    ],
    ['to a constant', actor('', "process.platform = 'none'; return process.platform;", RUN)],
    ['to a string', actor('', "var word = 'a b'.split(' ')[0]; word[0] = 'A'; return word;", RUN)],
    ['to the length of a text', actor('', "this.text = 'a'; this.text.length = 0; return this.text;", RUN)],
    [
      'to what is inherited from a frozen object',
      actor('', 'var own = Object.create(Object.freeze({ port: 1 })); own.port = 2; return own.port;', RUN),
    ],
    [
      'to delete every key',
      actor(
        '',
        "Object.defineProperty(this, 'id', { value: 1, enumerable: true }); for (var k in this) if (this.hasOwnProperty(k)) delete this[k];",
        RUN,
      ),
    ],
    ['to delete a length', actor('', 'var list = [{}]; return delete list.length;', RUN)],
    [
      "under a computed key, to a project's getter",
      actor(
        '',
        "var sum = new Sum(); ['a', 'total'].forEach(function (k) { sum[k] = 5; }); return sum.a;",
        GETTER + RUN,
      ),
    ],
    [
      'to what a helper has made read-only',
      actor('', "var box = {}; fix(box, 'size', 1); box.size = 2; return box.size;", FIX + RUN),
    ],
    [
      'in a static helper that copies',
      `function Actor() { this.acts = 0; }
Actor.prototype.other = function () {};
Actor.act = function (to, from) { for (var key in from) to[key] = from[key]; return to; };
${GETTER} console.log(Actor.act(new Sum(), { total: 3 }).total);`,
    ],
  ])('%s', async (_, program) => {
    const { findings } = await rewritten(program);
    expect(findings.filter(({ level }) => level === 'held')).toMatchObject([
      { kind: 'member', hazard: 'silent-write' },
    ]);
  });
});

describe('a callback that uses `this`', () => {
  const HELPERS = `
function each(list, fn, context) { for (var i = 0; i < list.length; i++) fn.call(context, list[i]); }
function visit(list, fn, context) { each(list, fn, context); }
function native(list, fn, context) { list.forEach(fn, context); }
function onEach(list, fn) { for (var i = 0; i < list.length; i++) fn.call(list[i]); }
function defaulted(list, fn, context) { fn.call(context || list); }
var queue = [];
function later(fn, context) { queue.push({ fn: fn, context: context }); }
var pairs = [];
function paired(fn, context) { pairs.push([fn, context]); }
new Actor().act(); pairs.forEach(function (pair) { pair[0].call(pair[1]); });
queue.forEach(function (job) { job.fn.apply(job.context, []); });`;
  const FN = 'function () { console.log(typeof this, this.acts); }';
  test.each([
    `each([1], ${FN});`,
    `each([1], ${FN}, null);`,
    `visit([1], ${FN});`,
    `native([1], ${FN});`,
    `later(${FN});`,
    `paired(${FN});`,
    `onEach([{}, null], ${FN});`,
    `onEach('a,b'.split(','), ${FN});`,
  ])('stays sloppy in %s', async (body) => {
    expect((await rewritten(actor('', body, HELPERS))).hazards).toEqual(['sloppy-this']);
  });

  test.each([`visit([1], ${FN}, this);`, `later(${FN}, this);`, `onEach([{}], ${FN});`, `defaulted([], ${FN});`])(
    'converts in %s',
    async (body) => {
      const other = 'each([1], function () {}); later(function () {});';
      expect((await rewritten(actor('', body, HELPERS + other))).hazards).toEqual([]);
    },
  );
});

describe('a method that is handed to a package that cannot be read', () => {
  const route = (body, use) => actor('request', body, `var actor = new Actor(), router = require('router');\n${use}`);
  const summaryOf = async (code) => (await convertProject('.', { cwd: project({ 'main.js': code }) })).summary;

  test.each(['if (this.verbose) console.log(request);', 'this.user = request.user; return this.user.name;'])(
    'stays sloppy if it can do without its object: %s',
    async (body) => {
      expect(await hazardsIn(route(body, "router.get('/', actor.act);"))).toEqual(['Actor#act sloppy-this']);
    },
  );

  test.each([
    ['is bound', 'this.user = request.user;', "router.get('/', actor.act.bind(actor));"],
    ['comes with its object', 'this.user = request.user;', "router.get('/', actor.act, actor);"],
    [
      'comes with its object to a helper',
      'this.user = request.user;',
      'function bind(fn, self) { return router.bound(fn); }\nbind(actor.act, actor);',
    ],
    ['does not use `this`', 'return request.user;', "router.get('/', actor.act);"],
    ['is strict already', "'use strict'; return this;", "router.get('/', actor.act);"],
  ])('converts if it %s', async (_, body, use) => {
    expect(await hazardsIn(route(body, use))).toEqual([]);
  });

  test('converts, and is unproven, if it would throw on the global object', async () => {
    const code = route('this.log.push(request);', "router.get('/', actor.act);");
    expect(await hazardsIn(code)).toEqual([]);
    expect(await summaryOf(code)).toMatchObject({ classesUnproven: 1 });
  });
});

describe('a write to a primitive from elsewhere', () => {
  const MARK = "item.seen = true; console.log('marked');";
  const REJECTING = "function load() { return new Promise(function (resolve, reject) { reject('late'); }); }";
  const each = `list.forEach(function (item) { ${MARK} });`;
  test.each([
    ['a property of a literal', 'item', MARK, 'var settings = { cache: true }; new Actor().act(settings.cache);'],
    ['a string that a method makes', 'item', MARK, "new Actor().act(' a '.trim());"],
    ['a result', 'item', MARK, 'function name() { return [1].join(); } new Actor().act(name());'],
    ['a default', 'item', MARK, "new Actor().act(process.env.NO_SUCH_NAME || 'none');"],
    ['one of two values', 'item', MARK, "new Actor().act(process.env.NO_SUCH_NAME ? {} : 'none');"],
    ['a string that is written to by index', 'word', "word[0] = 'B'; console.log(word);", "new Actor().act('bob');"],
    ['an argument of a timer', '', `setTimeout(function (item) { ${MARK} }, 0, 'late');`, 'new Actor().act();'],
    ['an argument of `nextTick`', '', `process.nextTick(function (item) { ${MARK} }, 'late');`, 'new Actor().act();'],
    ['the parts of a string', 'list', each, "new Actor().act('a,b'.split(','));"],
    ['the keys of an object', 'list', each, 'new Actor().act(Object.keys({ a: 1 }));'],
    ['an element by its index', 'list', `var at = 1, item = list[at]; ${MARK}`, "new Actor().act('a,b'.split(','));"],
    ['a rejection', '', `load().catch(function (item) { ${MARK} });`, `${REJECTING} new Actor().act();`],
    [
      'a rejection further down a chain',
      'loading',
      `loading.then(String).then(null, function (item) { ${MARK} });`,
      `${REJECTING} new Actor().act(load());`,
    ],
  ])('holds its method: %s', async (_, ...parts) => {
    expect((await rewritten(actor(...parts))).hazards).toEqual(['silent-write']);
  });

  test.each([
    ['the type is tested', 'item', `if (item === true) item = {}; ${MARK}`, 'new Actor().act({ cache: true }.cache);'],
    ['it is another property', 'item', MARK, 'var all = { cache: {}, size: 1 }; new Actor().act(all.cache);'],
    [
      "`split` is the project's",
      'list',
      each,
      'var cell = { split: function () { return [{}]; } }; new Actor().act(cell.split());',
    ],
    ['the callback gets the result', '', `load().then(function (item) { ${MARK} });`, REJECTING],
  ])('is not seen if %s', async (_, ...parts) => {
    expect(await hazardsIn(actor(...parts))).toEqual([]);
  });
});

describe('a variable that is assigned and not declared', () => {
  const SCRIPT = { 'page.js': 'var count = 0;' };
  const tags = (...scripts) => scripts.map((src) => `<script src="${src}"></script>`).join('');
  const EXPORT = 'module.exports = Actor;';
  test.each([
    ['in a module, though a script declares it', { ...SCRIPT, 'main.js': actor('', 'count = 1;', EXPORT) }],
    [
      'in a script, though a script of another page declares it',
      {
        ...SCRIPT,
        'main.js': actor('', 'count = 1;'),
        'a.html': tags('page.js', 'main.js'),
        'b.html': tags('main.js'),
      },
    ],
    ['in a module, though browsers have it', actor('', "location = '/';", EXPORT)],
    ['in a script, where it has only a getter', actor('', 'history = [];')],
  ])('holds its method %s', async (_, program) => {
    expect(await hazardsIn(program)).toEqual(['Actor#act undeclared-variable']);
  });

  test.each([
    ['that another script declares', { ...SCRIPT, 'main.js': actor('', 'count = 1;') }],
    ['that its page declares', { ...SCRIPT, 'main.js': actor('', 'count = 1;'), 'a.html': tags('page.js', 'main.js') }],
    ['that the window has', actor('', "location = '/';")],
  ])('is harmless in a script if it is one %s', async (_, program) => {
    expect(await hazardsIn(program)).toEqual([]);
  });
});

test('a computed value without an owner keeps its sloppy `this`', async () => {
  const { hazards } = await rewritten(`var ko = require('knockout');
function Form() { this.title = ko.computed(function () { return this.prefix || 'none'; }); }
Form.prototype.reset = function () {};
console.log(new Form().title());`);
  expect(hazards).toContain('sloppy-this');
});

describe('a callback that is given its `this` as a third argument', () => {
  const using = (name, version) => ({
    'package.json': JSON.stringify({ private: true, dependencies: { [name]: version } }),
    'main.js': actor(
      '',
      `return require('${name}').map([2], function (size) { return size * (this.factor || 1); }, this);`,
      'console.log(new Actor().act());',
    ),
  });

  test('is held under lodash 4, which ignores that', async () => {
    expect((await rewritten(using('lodash', '^4.17.0'))).hazards).toEqual(['sloppy-this']);
  });

  test.each([
    ['lodash', '^3.10.0'],
    ['underscore', '^1.13.0'],
  ])('converts under %s %s', async (name, version) => {
    expect(await hazardsIn(using(name, version))).toEqual([]);
  });
});
