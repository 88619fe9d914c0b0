import { describe, expect, test } from 'vitest';
import { rewritten } from './support.mjs';

const SINGLETON = `var ids = (function () {
  var last = 0;
  return { next: function () { return ++last; }, reset: function () { last = 0; } };
})();
`;
const closure = (key) => `var Emitter = require('events');
function Ids() {
  var last = 0;
  this.${key} = function () { return ++last; };
}
`;

describe('the functions of an object still work when it', () => {
  test.each([
    [
      'is the prototype of constructors',
      'function A() {} function B() {} A.prototype = ids; B.prototype = ids;',
      'new A()',
    ],
    ['is given to a `beget`', 'function beget(o) { function F() {} F.prototype = o; return new F(); }', 'beget(ids)'],
    ['gets another `__proto__`', "ids.__proto__ = require('events').prototype;", 'ids'],
    ['is given to `setPrototypeOf`', 'Object.setPrototypeOf(ids, null);', 'ids'],
  ])('%s', async (_, code, object) => {
    expect((await rewritten(`${SINGLETON}${code}\nconsole.log(${object}.next());\n`)).code).toContain('next = () =>');
  });

  test.each(['ids.__proto__ = Emitter.prototype', 'Object.setPrototypeOf(ids, {})'])(
    'is an instance, and meets %s',
    async (code) => {
      const program = `${closure('next')}var ids = new Ids();\n${code};\nconsole.log(ids.next());\n`;
      expect((await rewritten(program)).code).toContain('next = () =>');
    },
  );
});

test("a factory's `get` and `set` still work as a descriptor", async () => {
  const program = `function cell(value) {
  return { get: function () { return value; }, set: function (next) { value = next; } };
}
var row = Object.defineProperty({}, 'size', cell(1));
row.size = 2;
console.log(row.size);
`;
  expect((await rewritten(program, { factories: true })).code).toContain('get = () =>');
});

describe('below a mixin from outside the project', () => {
  const ASSIGN = 'Object.assign(Ids.prototype, Emitter.prototype);';
  const converted = async (mixing, key) =>
    (await rewritten(`${closure(key)}${mixing}\nconsole.log(new Ids().${key}('a', Date));\n`)).code;

  test.each([
    ASSIGN,
    "require('lodash').assign(Ids.prototype, Emitter.prototype);",
    'for (var key in Emitter.prototype) Ids.prototype[key] = Emitter.prototype[key];',
    'function mix(to, from) { for (var key in from) to[key] = from[key]; }\nmix(Ids.prototype, Emitter.prototype);',
  ])('a function that the mixin has too stays on the instance: %s', async (mixing) => {
    expect(await converted(mixing, 'on')).toContain('on = () =>');
  });

  test('any other becomes a method', async () => {
    expect(await converted(ASSIGN, 'next')).toContain('  next() {');
  });
});
