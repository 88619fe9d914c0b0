import fc from 'fast-check';

const one = (...choices) => fc.constantFrom(...choices);

/** Each is the body of `next`, which works on the private `count`, `step` and `grow`. */
const BODIES = [
  'return count += step;',
  'return grow();',
  'return [1, 2].map(grow);',
  'return [1, 2].map(function (count) { return count + step; });',
  'return { count, step: step };',
  'return [1].map(function () { return this.extra + count++; }, { extra: 5 });',
  'return count += arguments.length;',
  'return this.peek() + count++;',
  'return peek() + 1;',
  'return report(count++);',
];

const SET_UP = [
  '',
  "trace.push('set up ' + count);",
  'grow();',
  'if (step) { var late = 4; }',
  'step = step || 9;',
  'trace.push(typeof late);\nvar late = peek();',
];

const inner = (setUp) => `var count = trace.push('count');
var report = function (value) { 'use strict'; return [typeof this, value]; };
function grow() { return ++count; }
${setUp}
function peek() { return count + (typeof late === 'undefined' ? 0 : late); }`;

const BUILDERS = {
  literal: (body) => `return {\n  start: count,\n  next: function () { ${body} },\n  peek: peek\n};`,
  revealing: (body) => `function next() { ${body} }\nreturn { next: next, peek: peek, start: count };`,
  builtUp: (body) =>
    `var api = {};\napi.start = count;\napi.next = function () { ${body} };\napi.peek = peek;\nreturn api;`,
  onThis: (body) => `this.start = count;\nthis.next = function () { ${body} };\nthis.peek = peek;`,
};

const USES = [
  'return [it.next(), it.next(1), it.peek(), it.start];',
  'var next = it.next; return [next(), it.peek()];',
  'it.peek = function () { return -1; }; return [it.next(), it.peek()];',
  'return Object.keys(it);',
  'return JSON.stringify(it);',
  'return Object.assign({}, it).next();',
  'return Object.create(it).next();',
  'return new Proxy(it, {}).next();',
  'return it.next.call({ peek: function () { return 100; } });',
  "return ['next', 'peek'].map(function (key) { var fn = it[key]; return fn.call(it); });",
  'return it.constructor === Object;',
];

const shape = fc.record({
  kind: one('singleton', 'singleton', 'maker', 'parasite'),
  builder: one(...Object.keys(BUILDERS)),
  body: one(...BODIES),
  setUp: one(...SET_UP),
  uses: fc.array(fc.oneof(one(USES[0]), one(...USES)), { minLength: 1, maxLength: 2 }),
  target: one('es2022', 'es2022', 'es2022', 'es2015'),
});

function moduleText({ kind, builder, body, setUp }) {
  const code = `{\n${`${inner(setUp)}\n${BUILDERS[builder](body)}`.replace(/^(?=.)/gm, '  ')}\n}`;
  const isMade = builder === 'onThis';
  if (kind === 'singleton')
    return `var counter = ${isMade ? `new function (step) ${code}(2)` : `(function (step) ${code})(2)`};\nexports.get = function () { return counter; };`;
  if (isMade) return `function Counter(step) ${code}\nexports.get = function () { return new Counter(2); };`;
  const child = `function createLoud(step) {
  var that = createCounter(step);
  var parentNext = that.next;
  that.next = function () { return ['loud', parentNext.call(that)]; };
  return that;
}`;
  return `function createCounter(step) ${code}\n${child}\nexports.get = function () { return ${kind === 'maker' ? 'createCounter' : 'createLoud'}(2); };`;
}

/** A closure that builds an object, as a singleton, a constructor or a factory, and another file that uses it. */
export const modules = shape.map((spec) => ({
  files: {
    'counter.js': `var trace = exports.trace = [];\n${moduleText(spec)}\n`,
    'main.js': `var counter = require('./counter');\n${spec.uses.map((use) => `show(function () { var it = counter.get(); ${use} });`).join('\n')}\nshow(function () { return counter.trace; });\n`,
  },
  options: { factories: true, target: spec.target },
}));
