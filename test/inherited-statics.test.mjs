import { describe, expect, test } from 'vitest';
import { rewritten } from './support.mjs';

/** `code` stands once for the parent and once for its child, with `Kind` as the name of each. */
const family = (code, shown) => `function Store() {}
${code.replaceAll('Kind', 'Store')}
function Redis() { Store.call(this); }
Redis.prototype = Object.create(Store.prototype);
Redis.prototype.port = function () { return 6379; };
${code.replaceAll('Kind', 'Redis')}
console.log(${shown.replaceAll('Kind', 'Store')}, ${shown.replaceAll('Kind', 'Redis')});
`;

describe('a child that sets a static which its parent has too', () => {
  test.each([
    ['as a default', "Kind.tags = Kind.tags || []; Kind.tags.push('x');", 'Kind.tags.length'],
    ['from the old value', "Kind.tags = (Kind.tags || []).concat('x');", 'Kind.tags'],
    ['after a test', "if (!Kind.label) Kind.label = 'a Kind';", 'Kind.label'],
    ['on first use', "Kind.get = function () { return Kind.one || (Kind.one = 'a Kind'); };", 'Kind.get()'],
    ['in a branch', "if (Kind === Store) Kind.label = 'a Kind';", 'Kind.label'],
    [
      'under a constant',
      "var KEY = 'one'; Kind.get = function () { return Kind[KEY] || (Kind[KEY] = 'a Kind'); };",
      'Kind.get()',
    ],
    [
      'under a computed key',
      "Kind.get = function (key) { return Kind[key] || (Kind[key] = 'a Kind'); };",
      'Kind.get(typeof Kind)',
    ],
    ['as a counter', 'Kind.next = function () { Kind.id = (Kind.id || 0) + 1; return Kind.id; };', 'Kind.next()'],
    ['in a function that has not run', "Kind.open = function () { Kind.state = 'open'; }; Store.open();", 'Kind.state'],
  ])('is held if it does so %s', async (_, code, shown) => {
    expect((await rewritten(family(code, shown))).hazards).toContain('inherited-static');
  });

  test.each([
    ['outright', "Kind.tags = []; Kind.tags.push('x');", 'Kind.tags.length'],
    ['before it counts on', 'Kind.id = 0; Kind.next = function () { return (Kind.id = Kind.id + 1); };', 'Kind.next()'],
  ])('converts if it does so %s', async (_, code, shown) => {
    expect((await rewritten(family(code, shown))).code).toContain('class Redis extends Store');
  });
});

test("a child is held if it tests for a static that one of Node's classes has", async () => {
  const { hazards } = await rewritten(`var Emitter = require('events');
function Job() { Emitter.call(this); }
require('util').inherits(Job, Emitter);
if (!Job.once) Job.once = function () { return 'own'; };
console.log(Job.once());
`);
  expect(hazards).toContain('inherited-static');
});

describe('a child is held if it assigns a static that its parent', () => {
  test.each([
    ['has made read-only', "Object.defineProperty(Store, 'kind', { value: 'store' });"],
    ['has frozen', "Store.kind = 'store'; Object.freeze(Store);"],
    ['has a setter for', "Object.defineProperty(Store, 'kind', { set: function (kind) { console.log(kind); } });"],
  ])('%s', async (_, lock) => {
    const program = `${family('', '1').replace('function Redis', `${lock}\n$&`)}Redis.kind = 'REDIS'.toLowerCase();
console.log(Redis.kind);
`;
    expect((await rewritten(program)).hazards).toContain('inherited-static');
  });
});

test.each([
  ['Redis.__proto__ = Other;', true],
  ['Object.setPrototypeOf(Redis, Other.prototype);', true],
  ['Redis.__proto__ = Store;', false],
])('after %s a child is held: %s', async (code, isHeld) => {
  const { hazards } = await rewritten(`${family('', '1')}function Other() { this.isOther = true; }
function relink() { ${code} }
relink();
console.log(new Redis().isOther);
`);
  expect(hazards.includes('prototype-replaced')).toBe(isHeld);
});
