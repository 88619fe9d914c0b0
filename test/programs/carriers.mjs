import fc from 'fast-check';

// An object is made, goes through a few carriers, and meets an observer. So does its constructor.

const DEFINITIONS = [
  ['function Cell(start) {', 'this.count = start', '}', 'Cell.prototype.next = function () { return ++this.count }'],
  ['function Cell(start) {', 'var count = start', 'this.next = function () { return ++count }', '}'],
  [
    'function Cell(start) {',
    'var self = this',
    'this._count = start',
    'this.next = function () { return ++self._count }',
    '}',
  ],
  ['function Cell(start) {', 'this._count = start', '}', 'Cell.prototype.next = function () { return ++this._count }'],
  [
    'function Cell(start) {',
    'var count = start',
    "Object.defineProperty(this, 'count', { enumerable: true, get: function () { return count } })",
    'this.next = function () { return ++count }',
    '}',
  ],
];

/** Each gives back what it is given. */
const CARRIERS = [
  'X',
  '[X][0]',
  '({ held: X }).held',
  "({ held: X })['he' + 'ld']",
  '(function (given) { return given })(X)',
  '(function () { return arguments[1] })(0, X)',
  "new Map([['key', X]]).get('key')",
  'Array.from(new Set([X]))[0]',
  '[0].map(function () { return X })[0]',

  'Object.values({ held: X })[0]',
  'Object.assign({}, { held: X }).held',
  '(function () { try { throw X } catch (thrown) { return thrown } })()',

  '(function* () { yield X })().next().value',
  'new Array(1).fill(X)[0]',
  '[...new Set().add(X)][0]',
];

/** These end the trail. What comes out of them is safe from every observer of the instance's own state. */
const LOSING = [
  "JSON.parse('[0]').map(function () { return X })[0]",
  '(function (given) { return given }).bind(null, X)()',
  'new WeakRef(X).deref()',
  '[X][Symbol.iterator]().next().value',
  '(function (texts, given) { return given })`${X}`',
];

const INSTANCE_OBSERVERS = [
  'X.next()',
  'Object.keys(X)',
  'JSON.stringify(X)',

  'Object.assign({}, X).next()',
  'new Proxy(X, {}).next()',
  'Object.create(X).next()',

  "X.hasOwnProperty('next')",
  'X._count',
];
const PROTOTYPE_OBSERVERS = [
  '(function (found) { var keys = []; for (var key in found) keys.push(key); return keys })(X)',
  '(function (found) { var next = found.next; return next() })(X)',
];
const CONSTRUCTOR_OBSERVERS = [
  'new (X)(1).next()',
  '(function (Kind) { var made = {}; Kind.call(made, 1); return Object.keys(made) })(X)',
  'Object.keys(X.prototype)',
];

/** Statements that would join the line above them, but for their semicolon. */
const NEIGHBOURS = ['', ';[1].forEach(String)', ';(function () {})()', ';+1', ';`text`'];

const through = (steps, value) => steps.reduce((inner, step) => step.replace('X', () => inner), value);
const observation = (steps, observers, value) =>
  fc
    .tuple(fc.array(fc.constantFrom(...steps), { maxLength: 3 }), fc.constantFrom(...observers))
    .map(([way, observer]) => `show(function () { return ${through([...way, observer], value)} })`);

export const carriers = fc
  .record({
    lines: fc.constantFrom(...DEFINITIONS),
    neighbour: fc.constantFrom(...NEIGHBOURS),
    uses: fc.array(
      fc.oneof(
        { weight: 4, arbitrary: observation([...CARRIERS, ...LOSING], INSTANCE_OBSERVERS, 'new Cell(1)') },
        observation(CARRIERS, PROTOTYPE_OBSERVERS, 'new Cell(1)'),
        observation(CARRIERS, CONSTRUCTOR_OBSERVERS, 'Cell'),
      ),
      { minLength: 1, maxLength: 2 },
    ),
    privateUnderscore: fc.boolean(),
  })
  .map(({ lines, neighbour, uses, privateUnderscore }) => {
    const spaced = lines.flatMap((line) => (line.endsWith('{') || !neighbour ? [line] : [line, neighbour]));
    return {
      files: { 'main.js': `${[...spaced, 'new Cell(0)', ...uses].join('\n')}\n` },
      options: { privateUnderscore },
    };
  });
