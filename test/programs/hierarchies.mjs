import fc from 'fast-check';

const one = (...choices) => fc.constantFrom(...choices);
/** Mostly nothing, so that most classes have no hazard and can convert. */
const seldom = (...choices) =>
  fc.oneof({ weight: 5, arbitrary: one('none') }, { weight: 1, arbitrary: one(...choices) });

const LINKS = {
  create: (c, p) => `${c}.prototype = Object.create(${p}.prototype);\n${c}.prototype.constructor = ${c};`,
  unrestored: (c, p) => `${c}.prototype = Object.create(${p}.prototype);`,
  descriptor: (c, p) =>
    `${c}.prototype = Object.create(${p}.prototype, { constructor: { value: ${c}, writable: true } });`,
  inherits: (c, p) => `require('util').inherits(${c}, ${p});`,
  set: (c, p) => `Object.setPrototypeOf(${c}.prototype, ${p}.prototype);`,
  proto: (c, p) => `${c}.prototype.__proto__ = ${p}.prototype;`,
  instance: (c, p) => `${c}.prototype = new ${p}();\n${c}.prototype.constructor = ${c};`,
  helper: (c, p) => `require('./oop').derive(${c}, ${p});`,
};

const PARENT_CALLS = {
  call: (p) => `${p}.call(this, n + 1);`,
  apply: (p) => `${p}.apply(this, arguments);`,
  earlyWrite: (p, c) => `this.early${c} = [n];\nthis.level = -1;\n${p}.call(this, this.early${c}.length);`,
  earlyRead: (p) => `this.hint = 'hint';\n${p}.call(this, n);`,
  missing: () => '',
  conditional: (p) => `if (n) ${p}.call(this, n);`,
};

const IN_CONSTRUCTOR = {
  none: () => '',
  closure: (c) => `var count = n || 0;\nthis.bump${c} = function () { return ++count; };`,
  helper: (c) =>
    `var self = this, seen = [];\nfunction note(x) { seen.push(x + self.level); }\nthis.bump${c} = function () { [1, 2].forEach(note); return seen.join(); };`,
  shared: () => `var mine = n;\nthis.describe = function () { return 'own ' + mine++; };`,
  accessor: (c) => `var hidden = n;\nthis.__defineGetter__('hidden${c}', function () { return hidden; });`,
  callsMethod: () => `this.first = this.describe();`,
  looks: () => `this.sawHint = this.hint;`,
};

const CONSTRUCTOR_HAZARDS = {
  none: '',
  undeclared: 'leaked = n;',
  returnsObject: 'if (n === 2) return { other: true };',
  forIn: 'this.keys = 0;\nfor (var key in this) this.keys++;',
  frozenWrite: 'var box = Object.freeze({ a: 1 });\nbox.a = 2;\nthis.box = box.a;',
};

const METHODS = {
  none: 'return this.level;',
  alias: 'var that = this;\nreturn [1, 2].map(function (x) { return x + that.level; });',
  ownThis: 'var that = this;\nreturn [1].map(function () { return this.step + that.level; }, { step: 5 });',
  bound: 'return [1].map(function (x) { return x + this.level; }.bind(this));',
  octal: 'return 010;',
  aliased: 'a = 7;\nreturn arguments[0];',
  globalThis: 'return typeof (function () { return this; })();',
  blockFunction: 'if (this) { function inner() { return 1; } }\nreturn inner();',
};

const USES = {
  none: () => '',
  bare: (c) => `show(function () { return ${c}(1).level; });`,
  callback: (c) => `show(function () { return [1].map(${c})[0].level; });`,
  borrow: (c) => `show(function () { var o = Object.create(${c}.prototype); ${c}.call(o, 1); return o.level; });`,
  mixin: (c) => `show(function () { return Object.keys(Object.assign({}, ${c}.prototype)); });`,
  keys: (c) => `show(function () { return Object.keys(new ${c}(1)).sort(); });`,
  json: (c) => `show(function () { return JSON.stringify(new ${c}(1)); });`,
  detach: (c) => `show(function () { var bump = new ${c}(1).bump${c}; return [bump(), bump()]; });`,
  proxy: (c) => `show(function () { return new Proxy(new ${c}(1), {}).bump${c}(); });`,
  constructor: (c) => `show(function () { return new ${c}(1).constructor.name; });`,
  statics: (c) => `show(function () { return [${c}.tag, typeof ${c}.make]; });`,
  replace: (c) =>
    `show(function () { ${c}.prototype = { describe: function () { return 'new'; } }; return new ${c}(0).describe(); });`,
};

const shape = fc.record({
  declaration: one('function', 'function', 'var', 'wrapper'),
  members: one('assign', 'assign', 'copy', 'literal', 'alias'),
  link: one(...Object.keys(LINKS)),
  parentCall: fc.oneof(
    { weight: 3, arbitrary: one('call', 'apply') },
    { weight: 2, arbitrary: one(...Object.keys(PARENT_CALLS)) },
  ),
  inConstructor: one(...Object.keys(IN_CONSTRUCTOR)),
  hazard: seldom(...Object.keys(CONSTRUCTOR_HAZARDS)),
  method: one(...Object.keys(METHODS)),
  use: fc.oneof(one('none'), one(...Object.keys(USES))),
  guard: fc.boolean(),
  statics: fc.boolean(),
  exportsFirst: fc.boolean(),
  isRoot: seldom('yes'),
  sharesFile: fc.boolean(),
});

const indent = (text) => text.replace(/^(?=.)/gm, '  ');
const block = (...lines) => `{\n${indent(lines.filter(Boolean).join('\n'))}\n}`;

function membersText(name, parent, spec) {
  const inherited = parent ? `${parent}.prototype.describe.call(this) + ` : '';
  const members = [
    ['describe', `function () ${block(`// Says what it is.`, `return ${inherited}'${name}';`)}`],
    ['work', `function (a) ${block(METHODS[spec.method])}`],
    ['kind', `'${name}'`],
  ];
  const literal = block(members.map(([key, value]) => `${key}: ${value}`).join(',\n'));
  if (spec.members === 'literal' && !parent) return `${name}.prototype = ${literal};`;
  if (spec.members === 'copy') return `Object.assign(${name}.prototype, ${literal});`;
  const holder = spec.members === 'alias' ? `proto${name}` : `${name}.prototype`;
  return [
    spec.members === 'alias' ? `var ${holder} = ${name}.prototype;` : '',
    ...members.map(([key, value]) => `${holder}.${key} = ${value};`),
  ]
    .filter(Boolean)
    .join('\n');
}

function classText(name, parent, spec) {
  const body = block(
    spec.guard && `if (!(this instanceof ${name})) return new ${name}(n);`,
    parent && PARENT_CALLS[spec.parentCall](parent, name),
    'this.level = n;',
    IN_CONSTRUCTOR[spec.inConstructor](name),
    CONSTRUCTOR_HAZARDS[spec.hazard],
  );
  const text = [
    spec.declaration === 'var' ? `var ${name} = function (n) ${body};` : `function ${name}(n) ${body}`,
    parent && LINKS[spec.link](name, parent),
    membersText(name, parent, spec),
    spec.statics && `${name}.tag = '${name}';\n${name}.make = function () { return new ${name}(3); };`,
  ]
    .filter(Boolean)
    .join('\n');
  const exported = `exports.${name} = ${name};`;
  if (spec.declaration === 'wrapper')
    return `var ${name} = (function () ${block(text, `return ${name};`)})();\n${exported}`;
  return spec.exportsFirst && spec.declaration === 'function' ? `${exported}\n${text}` : `${text}\n${exported}`;
}

const OOP = `exports.derive = function (child, parent) {
  function Link() { this.constructor = child; }
  Link.prototype = parent.prototype;
  child.prototype = new Link();
};
`;

/** A chain of constructors over several files, each spelled its own way, and a main file that uses them. */
export const hierarchies = fc.array(shape, { minLength: 1, maxLength: 4 }).map((specs) => {
  const files = { 'oop.js': OOP };
  const main = [];
  let home;
  specs.forEach((spec, index) => {
    const name = `C${index}`;
    const parent = index > 0 && spec.isRoot === 'none' ? `C${index - 1}` : undefined;
    if (!home || !spec.sharesFile) {
      files[`c${index}.js`] = parent ? `var ${parent} = require('./${home}').${parent};\n` : '';
      home = `c${index}.js`;
    }
    files[home] += `\n${classText(name, parent, spec)}\n`;
    main.push(
      `var ${name} = require('./${home}').${name};`,
      ...[0, 1, 2].map(
        (n) =>
          `show(function () { var it = new ${name}(${n}); return [it.describe(), it.work(1), it.kind, it.level, it.first, it.sawHint, it.keys, it.box, it.early${name}, it.hidden${name}, it.bump${name} && it.bump${name}(), it instanceof C0]; });`,
      ),
      USES[spec.use](name),
    );
  });
  return { files: { ...files, 'main.js': `${main.join('\n')}\n` }, options: {} };
});
