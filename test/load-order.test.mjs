import { describe, expect, test } from 'vitest';
import { rewritten } from './support.mjs';

const SHOW = 'Kiln.prototype = { show: function () { return this.heat; } };';
const KILN = 'function Kiln() { this.heat = 9; }';

/** Runs scripts among one set of globals, each by itself or all joined into one. */
const loader = (list, isJoined) => `
var fs = require('fs'), vm = require('vm');
var texts = ${list}.map(function (name) { return fs.readFileSync('src/' + name, 'utf8'); });
var page = vm.createContext({ console: console });
page.window = page;
(${isJoined} ? [texts.join(';')] : texts).forEach(function (text) { vm.runInContext(text, page); });
`;

describe('code in other scripts that runs before a class stands', () => {
  const scripts = (kiln) => ({
    'src/boot.js': 'function boot() { console.log(new Kiln().heat); }\nfunction idle() { return 1; }',
    'src/kiln.js': kiln,
    'main.js': loader("['boot.js', 'kiln.js']", false),
  });

  test.each([
    ['at the top of a script', `boot();\n${KILN}\nKiln.prototype.show = function () {};`],
    [
      'in a wrapper',
      `(function () {\nwindow.Kiln = Kiln;\nboot();\n${KILN}\nKiln.prototype.show = function () {};\n})();`,
    ],
  ])('a call %s gets the class above it', async (_, kiln) => {
    expect((await rewritten(scripts(kiln))).files['src/kiln.js']).toMatch(/class Kiln[^]*boot\(\)/);
  });

  test('a call that does not lead to the class leaves it where it is', async () => {
    const { files } = await rewritten(scripts(`idle();\n${KILN}\nKiln.prototype.show = function () {};\nboot();`));
    expect(files['src/kiln.js']).toMatch(/^idle\(\);[^]*class Kiln/);
  });

  test('a class whose parent comes later is held', async () => {
    const kiln = `boot();\nvar Oven = function () {};\n${KILN}\nKiln.prototype = Object.create(Oven.prototype);`;
    expect((await rewritten(scripts(kiln))).hazards).toContain('used-before-definition');
  });

  const family = (child, list) => ({
    [`src/${child}`]: 'function Forge() { Kiln.call(this); }\nForge.prototype = Object.create(Kiln.prototype);',
    'src/kiln.js': `${KILN}\nKiln.prototype.show = function () { return this.heat; };`,
    'src/start.js': 'console.log(new Forge().show());',
    'main.js': loader(list, true),
  });
  const GLOB = "fs.readdirSync('src').sort()";

  test.each([
    ['sorts first', 'forge.js', GLOB, true],
    ['sorts later', 'smith.js', GLOB, false],
    ['is listed first', 'smith.js', "['smith.js', 'kiln.js', 'start.js']", true],
    ['is listed later', 'forge.js', "['kiln.js', 'forge.js', 'start.js']", false],
  ])('a child in a joined script that %s', async (_, child, list, isHeld) => {
    expect((await rewritten(family(child, list))).hazards.includes('script-order')).toBe(isHeld);
  });

  test.each([
    ['this.onOpen = function () { draw(); }; this.open();'],
    ['self.onOpen = function () { draw(); }; View.prototype.open.call(self);'],
    ['this.hooks = { open: function () { draw(); } }; this.hook();'],
  ])('a helper that an inherited method runs stays hoisted: %s', async (setUp) => {
    const files = {
      'view.js':
        'module.exports = View;\nfunction View() {}\nView.prototype.open = function () { this.onOpen(); };\nView.prototype.hook = function () { this.hooks["op" + "en"](); };',
      'main.js': `var View = require('./view');\nfunction Page() {\nvar self = this;\n${setUp}\nfunction draw() { self.drawn = true; }\n}\nPage.prototype = Object.create(View.prototype);\nconsole.log(new Page().drawn);`,
    };
    expect((await rewritten(files, { transform: ['self-this'] })).code).not.toMatch(/self\.drawn/);
  });
});

describe('an export above the class, in a cycle of requires', () => {
  const cycle = (parent, registry) => ({
    'kiln.js': `module.exports = Kiln;\nvar registry = require('./registry'), ${parent};\n${KILN.replace('{', '{ Oven.call(this);')}\nrequire('util').inherits(Kiln, Oven);`,
    'oven.js': 'module.exports = function () {};',
    'registry.js': registry,
    'main.js': "require('./kiln');\nconsole.log(require('./registry').make().heat);",
  });
  const EAGER = "var Kiln = require('./kiln');\nexports.make = function () { return new Kiln(); };";
  const LAZY = "exports.make = function () { return new (require('./kiln'))(); };";
  const RUN =
    "function load() { return require('./kiln'); }\nvar Kiln = load();\nexports.make = function () { return new Kiln(); };";

  test.each([
    [
      "a parent of Node's own moves up with the class",
      "events = require('events'), Oven = events.EventEmitter",
      EAGER,
      true,
    ],
    ["a parent of the project's cannot", "Oven = require('./oven')", EAGER, false],
    ['a require in a function closes no cycle', "Oven = require('./oven')", LAZY, true],
    ['unless that function runs as the file loads', "Oven = require('./oven')", RUN, false],
  ])('%s', async (_, parent, registry, converts) => {
    const { files } = await rewritten(cycle(parent, registry));
    expect(files['kiln.js'].includes('class Kiln')).toBe(converts);
  });
});

describe('code above `Name.prototype = {…}`', () => {
  const around = (above, below = '') => `${KILN}\n${above}\n${SHOW}\n${below}\nconsole.log(new Kiln().show());`;
  const LATER = 'var hooks = []; var app = { use: function (hook) { hooks.push(hook); } };';

  test.each([
    ['a callback that would throw if it ran', `${LATER}\napp.use(function () { return new Kiln().show(); });`],
    ['a `constructor` that is lost', 'Kiln.prototype.constructor = Kiln;', 'console.log(new Kiln().constructor.name);'],
    ['a helper that only adds statics', 'function label(Kind) { Kind.label = 1; }\nlabel(Kiln);'],
    [
      'a helper that adds statics under computed names',
      "function label(Kind, to) { Kind['get' + to] = 1; }\nlabel(Kiln, process.title);",
    ],
    ['a table that has it beside an import', "var kinds = { path: require('path'), kiln: Kiln };"],
    ['a static and a stray comma', 'Kiln.LIMIT = 3,'],
  ])('%s holds nothing', async (_, above, below) => {
    expect((await rewritten(around(above, below))).code).toContain('class Kiln');
  });

  test.each([
    [
      'a callback that makes an instance',
      'var first;\nfunction run(job) { job(); }\nvar app = { run: run };\napp.run(function () { first = new Kiln(); });',
    ],
    ['a helper that makes one', 'function make(Kind) { return new Kind(); }\nvar first = make(Kiln);'],
    [
      'a helper that keeps the prototype',
      'function heir(Kind) { return Object.create(Kind.prototype); }\nvar first = heir(Kiln);',
    ],
    [
      'a callback whose error is caught',
      'var first;\nvar app = { run: function (job) { try { job(); } catch (error) {} } };\napp.run(function () { first = new Kiln(); first.show(); });',
    ],
  ])('%s holds the class', async (_, above) => {
    const { hazards } = await rewritten(around(above, 'console.log(first instanceof Kiln);'));
    expect(hazards).toContain('prototype-replaced');
  });

  test('a test of the name that the class gets further down holds nothing', async () => {
    const { code } = await rewritten(
      `(function (space) {\nif (space.Kiln) return;\n${KILN}\nspace.Kiln = Kiln;\nspace.${SHOW}\n})(exports);\nconsole.log(new exports.Kiln().show());`,
    );
    expect(code).toMatch(/return;\s+class Kiln/);
  });
});

describe('a constructor in a block, used outside it', () => {
  const METHOD = 'Kiln.prototype.show = function () { return this.heat; };';

  test('becomes a `var`', async () => {
    const { code } = await rewritten(
      `console.log(typeof Kiln);\nif (process.pid) {\n${KILN}\n${METHOD}\n}\nconsole.log(new Kiln().show());`,
    );
    expect(code).toContain('var Kiln = class');
  });

  test('is held in a loop, where each turn has its own', async () => {
    const { hazards } = await rewritten(
      `var makers = [];\nfor (var i = 0; i < 2; i++) {\n${KILN}\n${METHOD}\nmakers.push(function () { return Kiln; });\n}\nconsole.log(makers[0]() === Kiln);`,
    );
    expect(hazards).toContain('block-function');
  });
});

describe('code between a class and its methods that writes computed keys', () => {
  const between = (code) =>
    `${KILN}\n${code}\nKiln.prototype.show = function () { return this.heat; };\nKiln.prototype.emit = function () { return 'own'; };\nconsole.log(new Kiln().show(), new Kiln().emit());`;
  const fill = (loop, end = '') => `${loop} { Kiln.prototype[key] = function () { return 'filled'; }; }${end}`;

  test.each([
    ['a list on the exports', `exports.keys = ['emit'];\n${fill('exports.keys.forEach(function (key)', ');')}`],
    ['the keys of a table', `var TABLE = { emit: 1 };\n${fill('Object.keys(TABLE).forEach(function (key)', ');')}`],
    ['a walk over a table', `var TABLE = { emit: 1 };\n${fill('for (var key in TABLE)')}`],
    [
      "an emitter's methods",
      "var from = require('events').prototype;\nfor (var key in from) Kiln.prototype[key] = from[key];",
    ],
  ])('%s holds only the method that it names', async (_, code) => {
    const { findings } = await rewritten(between(code));
    expect(findings.filter(({ hazard }) => hazard === 'member-order').map(({ name }) => name)).toEqual(['Kiln#emit']);
  });

  test.each([
    [
      'a list that grows',
      `exports.keys = [];\nexports.keys.push('show');\n${fill('exports.keys.forEach(function (key)', ');')}`,
    ],
    ['a table that grows', `var TABLE = { a: 1 };\nTABLE.show = 1;\n${fill('for (var key in TABLE)')}`],
    [
      'a table that is filled elsewhere',
      `var TABLE = { a: 1 };\nObject.assign(TABLE, { show: 1 });\n${fill('for (var key in TABLE)')}`,
    ],
  ])('%s holds them all', async (_, code) => {
    expect((await rewritten(between(code))).code).toContain('Kiln.prototype.show =');
  });

  test.each(["require('util').inspect.custom", "Symbol.for('kiln')"])('the symbol %s holds none', async (key) => {
    const { code } = await rewritten(between(`if (process.pid) { Kiln.prototype[${key}] = function () {}; }`));
    expect(code).not.toContain('prototype.show');
  });
});

describe('other holds, each beside the shape that must stay held', () => {
  const LISTS = `function Kiln() { console.log(Object.keys(Kiln.prototype)); }\nKiln.prototype.show = function () {};\nnew Kiln();`;
  const aliased = (body) =>
    `function Kiln(heat) { var args = arguments; ${body} }\nKiln.prototype.show = function () {};\nconsole.log(new Kiln(1).heat);`;
  const PAIRS = `${KILN}\nKiln.prototype.show = function () { console.log(this.heat); };\nvar pair = [process.pid ? new Kiln() : Kiln, Kiln.prototype.show];\nvar at = 0;`;

  test.each([
    ["a prototype's names are listed", LISTS, true],
    [
      "a prototype's functions are copied",
      `${LISTS}\nconsole.log(typeof Object.assign({}, Kiln.prototype).show);`,
      false,
    ],
    [
      'an alias of `arguments` is read before the parameter changes',
      aliased('heat = args[0] + 1; this.heat = heat;'),
      true,
    ],
    ['it is read afterwards', aliased('heat = 2; this.heat = args[0];'), false],
    ['it is written to', aliased('args[0] = 2; this.heat = heat;'), false],
    ['a pair holds a receiver and its callback', `${PAIRS}\npair[at + 1].call(pair[at]);`, true],
    [
      'a list of functions is applied to an object',
      `${PAIRS}\nvar box = {};\n[Kiln, pair[1]].forEach(function (fn) { fn.call(box); });`,
      false,
    ],
  ])('%s', async (_, program, converts) => {
    expect((await rewritten(program)).code.includes('class Kiln')).toBe(converts);
  });
});

describe('a constructor that a module in its cycle mentions while loading', () => {
  test.each([
    ['in a list', 'kinds = [Kiln];', true],
    ['in a callback that runs at once', '[1].forEach(function () { kinds = { kiln: Kiln }; });', true],
    ['in a callback that runs later', 'setTimeout(function () { kinds = [Kiln]; });', false],
    ['only to export it again', 'export { Kiln };', false],
  ])('%s', async (_, use, isHeld) => {
    const files = {
      'kiln.mjs': `import './kinds.mjs';\nexport ${KILN}\nKiln.prototype.show = function () {};`,
      'kinds.mjs': `import { Kiln } from './kiln.mjs';\nvar kinds;\n${use}`,
      'main.mjs': "import { Kiln } from './kiln.mjs';\nconsole.log(new Kiln().heat);",
    };
    expect((await rewritten(files, {}, 'main.mjs')).hazards.includes('import-cycle')).toBe(isHeld);
  });
});

describe('a cycle of ES modules with default imports', () => {
  const cycle = (more) => ({
    'hen.mjs':
      "import Egg from './egg.mjs';\nexport default function Hen() {}\nHen.prototype.lay = function () { return new Egg(); };",
    'egg.mjs': `import Hen from './hen.mjs';\n${more}\nEgg.prototype.hatch = function () { return new Hen(); };`,
    'main.mjs': "import Hen from './hen.mjs';\nconsole.log(new Hen().lay() instanceof Object);",
  });

  test('converts where nothing is used early', async () => {
    const { summary } = await rewritten(cycle('export default function Egg() {}'), {}, 'main.mjs');
    expect(summary.classesConverted).toBe(2);
  });

  test.each(['function Egg() {}\nexport default Hen;', 'export default function Egg() {}\nvar Mother = Hen;'])(
    'is held where the value is read: %s',
    async (more) => expect((await rewritten(cycle(more), {}, 'main.mjs')).hazards).toContain('import-cycle'),
  );
});

describe('a child that is exported above the imports of a cycle', () => {
  const files = (first) => ({
    'base.js': 'module.exports = Base;\nfunction Base() { this.id = 1; }',
    'leaf.js': `module.exports = Leaf;
var tree = require('./tree'), Base = require('./base');
function Leaf() { Base.call(this); this.name = tree.name; }
require('util').inherits(Leaf, Base);`,
    'tree.js': "exports.name = 'oak';\nexports.Leaf = require('./leaf');",
    'main.js': `${first}\nconsole.log(new (require('./tree').Leaf)());`,
  });

  test('converts if the file that requires it is always loading already', async () => {
    expect((await rewritten(files(''))).files['leaf.js']).toContain('class Leaf extends Base');
  });

  test.each(["require('./leaf');", "(function () { require('./leaf'); })();"])('is held after %s', async (first) => {
    expect((await rewritten(files(first))).hazards).toContain('used-before-definition');
  });
});

describe('a call above the assignment of a prototype', () => {
  const after = (statement) => `${KILN}
Kiln.all = [];
Kiln.note = function (text) { Kiln.all.push(text); };
Kiln.make = function () { Kiln.all.push(new this()); };
${statement}
${SHOW}
console.log(new Kiln().show(), Kiln.all.map(function (each) { return typeof each.show; }));`;

  test.each(['console.log(Kiln.all.length);', "Kiln.note('lit');"])('holds nothing: %s', async (statement) => {
    expect((await rewritten(after(statement))).code).toContain('class Kiln');
  });

  test.each(['Kiln.make();', 'Kiln.note(new Kiln());', '[1].forEach(function () { Kiln.make(); });'])(
    'holds the class if it makes one: %s',
    async (statement) => expect((await rewritten(after(statement))).hazards).toContain('prototype-replaced'),
  );
});

describe('a file that is loaded between the export and the members', () => {
  const loading = (load, plugin) => ({
    'kiln.js': `module.exports = Kiln;\n${load}\n${KILN}\nKiln.prototype.show = function () { return 'own'; };`,
    'glaze.js': plugin,
    'node_modules/load-all/index.js': "module.exports = function (folder) { require(folder + '/glaze'); };",
    'main.js': "var kiln = new (require('./kiln'))();\nconsole.log(kiln.show(), kiln.coat);",
  });

  test.each([
    [
      'by a computed path',
      "require(require('path').join(__dirname, 'glaze'));",
      "require('./kiln').prototype.coat = 1;",
    ],
    [
      'by a loop over names',
      "['glaze'].map(String).forEach(function (name) { require('./' + name); });",
      "require('./kiln').prototype.coat = 1;",
    ],
    ['by a package', "require('load-all')(__dirname);", "require('./kiln').prototype.coat = 1;"],
    ['and asks for its parent', "require('./glaze');", 'module.parent.exports.prototype.coat = 1;'],
    ['and sets a member that is defined later', "require('./glaze');", "require('./kiln').prototype.show = Date;"],
  ])('%s finds what it did', async (_, load, plugin) => {
    expect((await rewritten(loading(load, plugin))).files['kiln.js']).toContain('class Kiln');
  });
});

test("a class is exported before another file's loader reads a folder of modules that need it", async () => {
  const { files } = await rewritten({
    'main.js': "console.log(new (require('./shell'))().run());",
    'shell.js': `module.exports = Shell;
var commands = require('./load')('commands');
function Shell() { this.depth = 1; }
Shell.prototype.run = function () { return commands[0](); };`,
    'load.js': `module.exports = function (folder) {
  var place = require('path').resolve(__dirname, folder);
  return require('fs').readdirSync(place).map(function (name) { return place + '/' + name; }).map(require);
};`,
    'commands/nest.js': "var Shell = require('../shell');\nmodule.exports = function () { return new Shell().depth; };",
  });
  expect(files['shell.js']).toContain('class Shell');
});

describe('a file that comes back for a constructor while that is half made', () => {
  const cycle = (rest, use, shown = "require('./glaze').found") => ({
    'kiln.js': `module.exports = Kiln;
function Kiln() { if (this.light) this.light(); }
require('./glaze');
${rest}
`,
    'glaze.js': `var Kiln = require('./kiln');\n${use}\n`,
    'main.js': `var Kiln = require('./kiln');\nconsole.log(${shown});\n`,
  });
  const LIGHT = 'Kiln.prototype.light = function () { this.isLit = true; };';

  test.each([
    ['a method', LIGHT, 'exports.found = typeof Kiln.prototype.light;'],
    ['a static', `Kiln.make = function () {};\n${LIGHT}`, "exports.found = Kiln.make || 'none';"],
    ['a hook that the constructor tests for', LIGHT, 'exports.found = new Kiln().isLit;'],
  ])('still misses %s', async (_, rest, use) => {
    expect((await rewritten(cycle(rest, use))).hazards).toContain('member-order');
  });

  test.each([
    ['an instance', 'exports.found = new Kiln();'],
    ['an object', 'exports.found = Object.create(Kiln.prototype);'],
    ['a child', "function Oven() {}\nrequire('util').inherits(Oven, Kiln);\nexports.found = new Oven();"],
  ])('still gives %s the prototype that is replaced afterwards', async (_, use) => {
    const shown = "require('./glaze').found instanceof Kiln";
    expect((await rewritten(cycle(SHOW, use, shown))).hazards).toContain('prototype-replaced');
  });

  test('holds nothing if it only looks later', async () => {
    const use = 'exports.find = function () { return new Kiln().isLit; };';
    expect((await rewritten(cycle(LIGHT, use, "require('./glaze').find()"))).files['kiln.js']).toContain('  light() {');
  });
});

test('two files that load each other through a wrapper of `require` still find each other', async () => {
  const model = (own, other) => `module.exports = ${own};
var ${other} = require('../load')('${other.toLowerCase()}');
function ${own}() {}
${own}.prototype.other = function () { return new ${other}(); };
`;
  const { summary } = await rewritten({
    'load.js': "module.exports = function (name) { return require('./lib/' + name); };",
    'lib/user.js': model('User', 'Post'),
    'lib/post.js': model('Post', 'User'),
    'main.js': "var User = require('./lib/user');\nconsole.log(new User().other().other() instanceof User);",
  });
  expect(summary.classesConverted).toBe(2);
});

test.each([
  ['member-order', "Kiln.prototype.show = function () { return 'own'; };", 'Kiln.prototype.show = Date;'],
  ['prototype-replaced', SHOW, 'global.early = new Kiln();'],
])('a plugin that a loop loads above the members is seen: %s', async (hazard, members, plugin) => {
  const { hazards } = await rewritten({
    'kiln.js': `${KILN}
module.exports = Kiln;
require('fs').readdirSync(__dirname + '/plugins').forEach(function (name) { require('./plugins/' + name); });
${members}`,
    'plugins/glaze.js': `var Kiln = require('../kiln');\n${plugin}`,
    'main.js': "var Kiln = require('./kiln');\nconsole.log(new Kiln().show(), global.early instanceof Kiln);",
  });
  expect(hazards).toContain(hazard);
});
