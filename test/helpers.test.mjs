import { describe, expect, test } from 'vitest';
import { convertProject, printed, project, rewritten, writeFiles } from './support.mjs';

/** A helper that labels each class, wraps the overrides that mention `base`, and ties its parts to the class that it makes. */
const helper = (rootMembers = '{}') => `function derive(above, title, members) {
  var proto = Object.create(above.prototype);
  members = members || {};
  for (var key in members) {
    var older = proto[key];
    if (typeof older === 'function' && /\\bbase\\b/.test(members[key])) proto[key] = wrap(members[key], older);
    else proto[key] = members[key];
  }
  proto.title = title;
  var Made = function () {
    if (proto.start) proto.start.apply(this, arguments);
  };
  Made.prototype = proto;
  proto.constructor = Made;
  Made.extend = function (title, members) {
    if (typeof title !== 'string') {
      members = title;
      title = 'untitled';
    }
    return derive(Made, title, members);
  };
  return Made;
}
function wrap(method, older) {
  return function () {
    this.base = older;
    return method.apply(this, arguments);
  };
}
module.exports = derive(Object, 'Root', ${rootMembers});
`;

const ANIMAL = `var Root = require('./root');
var Animal = Root.extend('Animal', {
  start: function (name) { this.name = name; },
  speak: function () { return this.name + ' is a ' + this.title; }
});
`;

const convert = (rest, rootMembers) => rewritten({ 'root.js': helper(rootMembers), 'main.js': ANIMAL + rest });

describe("a project's own class helper", () => {
  test('keeps each label, and the one that is given to a class without', async () => {
    const { code, files } = await convert(`var Cat = Animal.extend({ purr: function () { return this.speak(); } });
var Fish = Animal.extend('Fish');
console.log(new Cat('Tom').purr(), new Fish('Nemo').speak());`);
    expect(code).toContain('class Cat extends Animal');
    expect(code).toContain("Cat.prototype.title = 'untitled';");
    expect(code).toContain('class Fish extends Animal {}');
    expect(files['root.js']).toBe(helper());
  });

  test.each([
    ['calls it', 'speak: function () { return this.base() + "!"; }'],
    ['has it in a comment', 'speak: function () { /* no base here */ return Object.keys(this).join(); }'],
    ['comes from elsewhere', 'speak: [function () { return this.base(); }][0], bark: function () {}'],
  ])('holds a class with an override that %s, which it wraps', async (_, members) => {
    const { code, findings } = await convert(`var Dog = Animal.extend('Dog', { ${members} });
console.log(new Dog('Rex').speak());`);
    expect(code).not.toContain('class Dog');
    expect(findings.find(({ name }) => name === 'Dog').message).toContain('wraps a method such as `speak`');
  });

  test('converts a method that has the word and overrides nothing', async () => {
    const { code } = await convert(`var Dog = Animal.extend('Dog', { home: function (base) { return base; } });
console.log(new Dog('Rex').home('yard'));`);
    expect(code).toContain('class Dog extends Animal');
  });

  test("never runs a root's start-up method besides the child's", async () => {
    const { code } = await convert(
      "console.log(new Animal('Al').speak());",
      "{ start: function () { console.log('root'); } }",
    );
    expect(code).not.toContain('class Animal');
  });

  test('holds a child that starts up differently from a parent that stays', async () => {
    const { code } = await convert(`var Dog = Animal.extend('Dog', { start: function () { this.name = 'dog'; } });
for (var key in new Animal('Al')) console.log(key);
console.log(new Dog().speak());`);
    expect(code).not.toContain('class ');
  });

  test("leaves a hand-written child with its parent's start-up method", async () => {
    const { code } = await convert(`class Dog extends Animal { start() { this.name = 'dog'; } }
console.log(new Dog('Rex').speak());`);
    expect(code).not.toContain('class Animal');
  });

  test('sees that a borrowed `extend` still extends the class that it was made for', async () => {
    const { code } = await convert(`function Plant() {}
Plant.extend = Root.extend;
var Fern = Plant.extend({ grow: function () {} });
console.log(new Fern() instanceof Plant, new Fern() instanceof Root);`);
    expect(code).not.toContain('class Fern');
  });

  const published = () =>
    project({
      'package.json': '{ "name": "zoo", "version": "1.0.0", "main": "main.js" }',
      'root.js': helper(),
      'main.js': `${ANIMAL}module.exports = Animal;\n`,
    });

  test('lets outside code go on extending a published class', async () => {
    const zoo = published();
    const outside = project();
    writeFiles(outside, {
      'main.js': `var Dog = require(${JSON.stringify(zoo)}).extend({ speak: function () { return this.base() + '!'; } });
console.log(new Dog('Rex').speak());`,
    });
    const before = await printed(outside, 'main.js');
    const { files } = await convertProject('.', { cwd: zoo, write: true });
    expect(files.map(({ file }) => file)).toEqual(['main.js', 'root.js']);
    expect(await printed(outside, 'main.js')).toBe(before);
  });

  test('holds a published class if the helper may not change', async () => {
    const { files, findings } = await convertProject('main.js', { cwd: published() });
    expect(files).toEqual([]);
    expect(findings[0].causes[0]).toMatchObject({ hazard: 'library-feature', file: 'root.js' });
  });
});
