import { describe, expect, test } from 'vitest';
import { convertProject, project, rewritten } from './support.mjs';

/** A parent and a child, whose instances are shown by their sorted entries so that the order of keys stays hidden. */
const family = ({ base = '', body, more = '', made = "new Child('a'), new Child()" }) => `
var util = require('util');
function Base(options) { ${base} }
function Child(name) {
  ${body}
}
util.inherits(Child, Base);
${more}
[${made}].forEach(function (each) {
  Object.keys(each).sort().forEach(function (key) {
    console.log(key, /function|object/.test(typeof each[key]) ? typeof each[key] : each[key]);
  });
});
`;

const dryRun = (program, options) => convertProject('.', { cwd: project({ 'main.js': program }), ...options });

const STAMP = 'var count = 0; function stamp(item) { return item.id || (item.id = ++count); }';

describe('uses of `this` above the parent call that the parent cannot tell', () => {
  test.each([
    [
      'a parent that has its object stamped',
      { base: 'stamp(this);', body: 'this.name = name; Base.call(this);', more: STAMP },
      /super\(\);\s+this\.name = name/,
    ],
    [
      'a parent that registers its object',
      { base: 'all.push(this);', body: 'this.name = name; Base.call(this);', more: 'var all = [];' },
      /super\(\);\s+this\.name = name/,
    ],
    [
      'a key that only a getter of the parent reads, later',
      {
        base: "var self = this; this.__defineGetter__('title', function () { return self.name; });",
        body: 'this.name = name; Base.call(this);',
      },
      /super\(\);\s+this\.name = name/,
    ],
    [
      'a default that the parent sometimes overwrites',
      { base: 'if (options) this.name = options;', body: "this.name = 'none'; Base.call(this, name);" },
      /if \(!\('name' in this\)\) \{\s+this\.name = 'none'/,
    ],
    [
      'a write in a branch that also settles the arguments',
      { base: 'this.given = options;', body: "if (name) this.name = name; else name = 'b'; Base.call(this, name);" },
      /fields\.name = name[^]*Object\.assign\(this, fields\)/,
    ],
    [
      'a method that sets up the object',
      {
        base: 'this.size = options.size;',
        body: 'this.setName(name);\nvar options = { size: 2 };\nBase.call(this, options);',
        more: 'Child.prototype.setName = function (name) { this.name = name; };',
      },
      /var options = \{ size: 2 \};\s+super\(options\);\s+this\.setName\(name\)/,
    ],
    [
      'a method that makes an argument without the object',
      {
        base: 'this.text = options;',
        body: 'var text = this.quote(name); Base.call(this, text);',
        more: "Child.prototype.quote = function (name) { return '<' + name + '>'; };",
      },
      /new\.target\.prototype\.quote\(name\)/,
    ],
    [
      'a callback that the parent only keeps',
      {
        base: 'this.done = options.done;',
        body: 'var self = this; Base.call(this, { done: function () { return self.name; } }); this.name = name;',
        more: "console.log(new Child('c').done());",
      },
      /super\(\{ done/,
    ],
    ['a bare declaration', { body: 'this.name;\nBase.call(this);\nthis.x = 1;' }, /super\(\);\s+this\.name;/],
    [
      'an assertion of `new`',
      { body: "require('assert').ok(this instanceof Child, 'new');\nBase.call(this);\nthis.x = 1;" },
      /super\(\);\s+require\('assert'\)/,
    ],
  ])('%s', async (_, parts, shape) => {
    const { code, hazards } = await rewritten(family(parts));
    expect(hazards).toEqual([]);
    expect(code).toMatch(shape);
  });
});

describe('uses that the parent can tell are held, whatever the flags and comments', () => {
  const SET = 'this.name = name; Base.call(this);';
  const SETTER = 'Child.prototype.setName = function (name) { this.name = name; };';
  test.each([
    ['a helper reads the key', { base: 'show(this);', body: SET, more: 'function show(x) { console.log(x.name); }' }],
    [
      'a method reads it through a chain',
      {
        base: 'console.log(this.self().name);',
        body: SET,
        more: 'Base.prototype.self = function () { return this; };',
      },
    ],
    [
      "a prototype's getter reads it",
      {
        base: 'console.log(this.title);',
        body: SET,
        more: "Object.defineProperty(Base.prototype, 'title', { get: function () { return this.name; } });",
      },
    ],
    [
      'an own function reads it, and is called',
      { base: 'var self = this; this.get = function () { return self.name; }; this.seen = this.get();', body: SET },
    ],
    [
      'a callback with a context reads it',
      { base: '[1].forEach(function () { this.seen = this.name; }, this);', body: SET },
    ],
    [
      'a default is on the prototype too',
      {
        base: 'if (options) this.name = options;',
        body: "this.name = 'none'; Base.call(this, name);",
        more: "Base.prototype.name = 'shared';",
      },
    ],
    [
      'a write in a branch is overwritten',
      { base: "this.name = 'base';", body: 'if (name) this.name = name; Base.call(this);' },
    ],
    [
      'a method sets what the parent reads',
      { base: 'this.seen = this.name;', body: 'this.setName(name); Base.call(this);', more: SETTER },
    ],
    [
      'a method reads what the parent sets',
      {
        base: 'this.size = 1;',
        body: 'this.look(); Base.call(this);',
        more: 'Child.prototype.look = function () { this.seen = this.size; };',
      },
    ],
    [
      'a method sets what the arguments read',
      { base: 'this.given = options;', body: 'this.setName(name); Base.call(this, this.name);', more: SETTER },
    ],
    [
      'a method changes the options',
      {
        base: 'this.size = options.size;',
        body: 'var options = { size: 1 }; this.grow(options); Base.call(this, options);',
        more: 'Child.prototype.grow = function (options) { options.size = 2; this.grown = true; };',
      },
    ],
    [
      'the parent calls the callback at once',
      { base: 'options();', body: 'var self = this; Base.call(this, function () { self.name = name; });' },
    ],
    [
      'a getter is passed to the parent',
      {
        base: 'this.given = options;',
        body: 'this.name = name; Base.call(this, this.title);',
        more: "Object.defineProperty(Child.prototype, 'title', { get: function () { return this.name; } });",
      },
    ],
    ...["'' + this", '`${this}`', '[this].join()', 'text(this)'].map((text) => [
      `the parent makes text of the object by ${text}`,
      {
        base: `this.label = ${text};`,
        body: SET,
        more: "Child.prototype.toString = function () { return this.name; }; function text(x) { return x + ''; }",
      },
    ]),
    ['the parent hides the key', { base: "Object.defineProperty(this, 'name', { enumerable: false });", body: SET }],
    ['the parent defines its value', { base: "Object.defineProperty(this, 'name', { value: 1 });", body: SET }],
    [
      'both add listeners',
      {
        base: "this.on('go', function () { console.log('base'); });",
        body: "this.on('go', function () { console.log('child'); }); Base.call(this);",
        more: "util.inherits(Base, require('events')); new Child().emit('go');",
      },
    ],
  ])('%s', async (_, parts) => {
    const body = `// unproto-allow this-before-super\n${parts.body}`;
    const { findings } = await dryRun(family({ ...parts, body }), { optimistic: true });
    expect(findings.find(({ name }) => name === 'Child')).toMatchObject({ level: 'held', hazard: 'this-before-super' });
  });
});

describe('a doubt holds the class until the user says otherwise', () => {
  const DOUBTS = [
    [
      'the order of keys',
      { base: 'this.size = 1;', body: 'this.name = name;\nBase.call(this);', more: 'JSON.stringify(new Child());' },
    ],
    ['a computed read', { base: 'this.size = this[options];', body: 'this.name = name;\nBase.call(this, name);' }],
    [
      'a registry that the parent walks',
      {
        base: 'all.push(this); all.forEach(function (each) { each.name; });',
        body: 'this.name = name;\nBase.call(this);',
        more: 'var all = [];',
      },
    ],
    [
      'effects on both sides',
      {
        base: 'process.emitWarning.length; process.uptime();',
        body: 'this.start();\nBase.call(this);',
        more: 'Child.prototype.start = function () { this.up = process.uptime() > 0; };',
      },
    ],
  ];
  test.each(DOUBTS)('%s', async (_, parts) => {
    const { findings } = await dryRun(family(parts));
    expect(findings.find(({ name }) => name === 'Child').message).toContain('--optimistic');
    const hoped = await dryRun(family(parts), { optimistic: true });
    expect(hoped.findings.map(({ hazard }) => hazard)).toEqual(['optimistic']);
    const body = parts.body.replace('Base.call', '// unproto-allow this-before-super\n$&');
    expect((await rewritten(family({ ...parts, body }))).code).toContain('class Child extends Base');
  });
});

describe('the shape of the parent call', () => {
  const base = 'this.given = options;';
  test.each([
    ['both branches', 'if (name) { Base.call(this, 1); this.name = name; } else Base.call(this, 2);'],
    ['a branch that returns', 'if (name) { Base.call(this, 1); return; } Base.call(this, 2); this.late = true;'],
    ['a branch that throws', 'if (name !== 1) Base.call(this, 1); else throw new Error();'],
    ['a conditional expression', 'name ? Base.call(this, 1) : Base.apply(this, arguments);'],
    ['a switch', "switch (name) { case 'a': Base.call(this, 1); break; default: Base.call(this, 2); }"],
    ['a blank object', 'if (!name) return; Base.call(this, name); this.name = name;'],
    ['Reflect.construct', 'var that = Reflect.construct(Base, [name], new.target); that.name = name; return that;'],
  ])('%s converts', async (_, body) => {
    const { code, hazards } = await rewritten(family({ base, body }));
    expect(hazards).toEqual([]);
    expect(code).toContain('class Child extends Base');
  });

  test.each([
    ['one branch', 'if (name) Base.call(this, 1);'],
    ['a second call', 'if (name) Base.call(this, 1); Base.call(this, 2);'],
    ['a switch that falls through', "switch (name) { case 'a': Base.call(this, 1); default: Base.call(this, 2); }"],
    ['a switch without a default', "switch (name) { case 'a': Base.call(this, 1); break; }"],
    ['a loop', 'for (var i = 0; i < 2; i++) Base.call(this, i);'],
    ['a `return` from an object that has been set up', 'this.name = name; if (!name) return; Base.call(this);'],
    [
      '`this` in a branch, on both sides of its call',
      'if (name) { this.name = name; Base.call(this, 1); this.size = 1; } else Base.call(this);',
    ],
  ])('%s is held', async (_, body) => {
    expect((await rewritten(family({ base, body }))).code).toContain('function Child');
  });

  test('a blank object gets no private fields', async () => {
    const more = 'Base.prototype.given = function () { return this._given; }; console.log(new Child().given());';
    const body = 'if (!name) return; Base.call(this, name);';
    const program = family({ base: 'this._given = options;', body, more, made: '' });
    expect((await rewritten(program, { privateUnderscore: true })).code).toContain('class Child extends Base');
  });

  test.each([
    ['this', 'return this;', true],
    ['this from another method', 'return this.self();', true],
    ['another object', 'return { other: true };', false],
    ['its argument', 'return given;', false],
  ])('a parent that returns what a method does: %s', async (_, exit, converts) => {
    const more = `Base.prototype.self = function () { return this; };\nBase.prototype.load = function (given) { ${exit} };`;
    const program = family({ base: 'return this.load({});', body: 'Base.call(this); this.name = name;', more });
    expect((await rewritten(program)).code.includes('class Child')).toBe(converts);
  });
});

test('a key that the parent deletes is not set below its call', async () => {
  const { hazards } = await rewritten(`function View() { this.clear(); }
View.prototype.clear = function () { delete this.cache; };
function List(rows) { this.cache = rows; View.call(this); }
require('util').inherits(List, View);
console.log(new List(3).cache);`);
  expect(hazards).toContain('this-before-super');
});

describe('code stays above a parent that could tell from an argument', () => {
  test.each([
    ['a list that it sorts', 'given.sort();', 'this.first = given[0];', '[2, 1]'],
    ['a list that it joins', 'this.text = given.join();', 'given[1] = this.path;', '[1]'],
    [
      'an object of the platform',
      'this.text = given.href;',
      'given.pathname = this.path;',
      "new URL('http://example.org/')",
    ],
  ])('%s', async (_, parent, child, given) => {
    const { hazards } = await rewritten(`function Link(given) { ${parent} }
function Tab(given) { this.prepare(given); Link.call(this, given); }
require('util').inherits(Tab, Link);
Tab.prototype.path = '/tab';
Tab.prototype.prepare = function (given) { ${child} };
var tab = new Tab(${given});
console.log(tab.first, tab.text);`);
    expect(hazards).toContain('this-before-super');
  });
});
