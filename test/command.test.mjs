import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { BIN, ROOT, legacyClass, modernClass, printed, project, readFiles, run, unproto } from './support.mjs';

const ALIAS = 'var box = { open: function () { var self = this; return function () { return self; }; } };\n';
const HELD = `${legacyClass('Held')}Object.keys(Held.prototype);\n`;

describe('a run', () => {
  test('prints a diff, puts all else on standard error, and writes nothing', async () => {
    const cwd = project({ 'box.js': legacyClass('Box') });
    const { status, stdout, stderr } = await unproto(cwd);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^--- a\/box\.js\n\+\+\+ b\/box\.js\n@@ .*\n-function Box/);
    expect(stdout.split('\n').filter((line) => !/^([-+ @]|$)/.test(line))).toEqual([]);
    expect(stderr).toBe(
      'Followed 1 of 1 converted class to every use.\n\nConverted 1 of 1 class, 1 member and 0 aliases in 1 of 1 file. Nothing was written: add --write.\n',
    );
    expect(readFiles(cwd)).toEqual({ 'box.js': legacyClass('Box') });
  });

  test('prints the summary after the whole diff, where both go to one slow reader', async () => {
    const cwd = project({
      'box.js': `${legacyClass('Box')}Box.prototype.long = function () {\n${'  // a remark that moves\n'.repeat(9000)}};\n`,
    });
    const reader = `process.stdin.on('data', (chunk) => {
      require('fs').writeSync(1, chunk);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    })`;
    const env = { NODE: process.execPath, BIN, READER: reader };
    const together = await run('sh', ['-c', '"$NODE" "$BIN" 2>&1 | "$NODE" -e "$READER" > all.txt'], { cwd, env });
    const { stdout, stderr } = await unproto(cwd);
    expect([together.status, readFiles(cwd)['all.txt'] === stdout + stderr]).toEqual([0, true]);
  });

  test('rewrites with --write, after which --check passes', async () => {
    const cwd = project({ 'box.js': legacyClass('Box') });
    expect((await unproto(cwd, ['--check'])).status).toBe(1);
    expect(await unproto(cwd, ['--write', '.'])).toMatchObject({ status: 0, stdout: '' });
    expect(readFiles(cwd)).toEqual({ 'box.js': modernClass('Box') });
    expect(await unproto(cwd, ['--check'])).toMatchObject({ status: 0, stdout: '' });
  });

  test('converts the demo, which prints the same afterwards', async () => {
    const cwd = project(readFiles(path.join(ROOT, 'fixtures/demo')));
    const before = await printed(cwd, 'main.js');
    await unproto(cwd, ['--write']);
    expect(Object.values(readFiles(cwd)).join('')).not.toMatch(/prototype|self|__define|function pad/);
    expect(await printed(cwd, 'main.js')).toBe(before);
  });

  test('explains what it holds, ranks the hazards, and still exits with 0', async () => {
    const { status, stderr } = await unproto(project({ 'held.js': HELD }), ['--check']);
    expect(status).toBe(0);
    expect(stderr).toContain(
      'held.js:1:10  held  Held  [enumerated]\n  held.js:7:1: this may enumerate the methods of Held\n  Name the',
    );
    expect(stderr).toContain('  enumerated  2 functions in 1 place\n');
  });

  test('runs only the transforms that are named', async () => {
    const cwd = project({ 'a.js': legacyClass('Box') + ALIAS });
    await unproto(cwd, ['--write', '--transform', 'self-this,accessors']);
    expect(readFiles(cwd)['a.js']).toBe(
      `${legacyClass('Box')}var box = { open: function () { return () => { return this; }; } };\n`,
    );
  });

  test('names the flag of a dialect that it sees', async () => {
    const cwd = project({ 'a.js': 'var Todo = Backbone.Model.extend({ go: function () {} });\n' });
    expect(await unproto(cwd)).toMatchObject({
      stdout: '',
      stderr: expect.stringContaining('add --dialect backbone\n'),
    });
  });

  test('reports a file that does not parse, holds what it names, and goes on', async () => {
    const files = { 'a.js': legacyClass('Box'), 'b.js': legacyClass('Bag'), 'broken.js': 'var ok;\nBag.call(=);\n' };
    const cwd = project(files);
    const { status, stderr } = await unproto(cwd, ['--write']);
    expect(status).toBe(2);
    expect(stderr).toContain('broken.js:2:10  error  Unexpected token');
    expect(readFiles(cwd)).toEqual({ ...files, 'a.js': modernClass('Box') });
  });

  test('refuses deeply nested code in every thread', async () => {
    const code = `/*${' '.repeat(70_000)}*/${'f(function () {'.repeat(600)}${'});'.repeat(600)}`;
    const cwd = project(Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`${index}.js`, code])));
    const { stdout } = await unproto(cwd, ['--format', 'json', '--jobs', '3']);
    expect(JSON.parse(stdout).errors).toHaveLength(12);
  });

  test('gives the same output for any number of jobs', async () => {
    const padding = `// ${'-'.repeat(76)}\n`.repeat(500);
    const cwd = project(
      Object.fromEntries(
        Array.from({ length: 16 }, (_, n) => [
          `f${n}.js`,
          padding + legacyClass(`C${n}`) + (n % 3 ? '' : `C${n}.call({});\n`),
        ]),
      ),
    );
    const [one, three] = await Promise.all(
      ['1', '3'].map((jobs) => unproto(cwd, ['--format', 'json', '--jobs', jobs])),
    );
    expect(JSON.parse(one.stdout).summary).toMatchObject({ classesConverted: 10, classesHeld: 6 });
    expect(three).toEqual(one);
  });

  test('never runs the code that it reads', async () => {
    const trap = "require('fs').writeFileSync(__dirname + '/ran', '');\n";
    const cwd = project({ 'a.js': trap + legacyClass('Box'), 'babel.config.js': trap, '.babelrc.js': trap });
    expect((await unproto(cwd, ['--write'])).status).toBe(0);
    expect(fs.existsSync(path.join(cwd, 'ran'))).toBe(false);
  });
});

describe('the patch', () => {
  const crlf = (text) => text.replaceAll('\n', '\r\n');
  test.each([
    ['CRLF', 'a.js', crlf(legacyClass('Box'))],
    ['no final newline', 'a.js', legacyClass('Box').trimEnd()],
    ['a byte-order mark', 'a.js', `\uFEFF${legacyClass('Box')}`],
    ['Windows-1252', 'a.js', Buffer.from(`// caf\xe9\n${legacyClass('Box')}`, 'latin1')],
    ['UTF-16', 'a.js', Buffer.from(`\uFEFF${legacyClass('Box')}`, 'utf16le')],
    ['spaces and accents in the path', 'mes éléments/la boîte.js', legacyClass('Box')],
    ['quotes in the path', 'a "b".js', legacyClass('Box')],
    ['changes far apart', 'a.js', [legacyClass('Box'), 'one();\n'.repeat(20), legacyClass('Bag'), 'two();\n'].join('')],
  ])('applies with git, and gives what --write does: %s', async (_, name, content) => {
    const [patched, written] = [project({ [name]: content }), project({ [name]: content })];
    const { stdout } = await unproto(patched, [], { encoding: 'buffer' });
    expect((await run('git', ['apply', '-'], { cwd: patched, input: stdout })).status).toBe(0);
    await unproto(written, ['--write']);
    expect(readFiles(patched, 'latin1')).toEqual(readFiles(written, 'latin1'));
    expect(fs.readFileSync(path.join(patched, name)).equals(Buffer.from(content))).toBe(false);
  });
});

describe('on a terminal', () => {
  /** Runs the command as if its output were a terminal, on which every run takes long. */
  const onTerminal = (env) => {
    const cwd = project({ 'box.js': legacyClass('Box') });
    const preload =
      'process.stdout.isTTY = process.stderr.isTTY = true; let now = 0; performance.now = () => (now += 1000);';
    return run(process.execPath, ['--import', `data:text/javascript,${preload}`, BIN], {
      cwd,
      env: { TERM: 'xterm', ...env },
    });
  };

  test('the diff is coloured, and a long run shows a bar', async () => {
    const { stdout, stderr } = await onTerminal({});
    expect(stdout).toContain('\x1b[32m+class Box {');
    expect(stderr).toContain('Reading   [########################] 1/1 files');
  });

  test('NO_COLOR turns the colour off', async () => {
    const { stdout } = await onTerminal({ NO_COLOR: '1' });
    expect(stdout).toContain('\n+class Box {\n');
    expect(stdout).not.toContain('\x1b');
  });
});

describe('--stdin-filepath', () => {
  test('prints the converted text, and leaves the file', async () => {
    const cwd = project({ 'package.json': '{}', 'box.js': '// saved\n' });
    const result = await unproto(cwd, ['--stdin-filepath', 'box.js'], { input: legacyClass('Box') });
    expect(result).toMatchObject({ status: 0, stdout: modernClass('Box') });
    expect(readFiles(cwd)['box.js']).toBe('// saved\n');
  });

  test('knows the rest of the project, for a file that is not saved yet too', async () => {
    const cwd = project({ 'package.json': '{}', 'use.js': "require('./box').call({});\n" });
    const input = `${legacyClass('Box')}module.exports = Box;\n`;
    expect(await unproto(cwd, ['--stdin-filepath', 'box.js'], { input })).toMatchObject({ status: 0, stdout: input });
  });

  test('prints nothing for text that does not parse', async () => {
    expect(await unproto(project(), ['--stdin-filepath', 'a.js'], { input: 'var = ;' })).toMatchObject({
      status: 2,
      stdout: '',
    });
  });
});

describe('help', () => {
  test('--help has examples, and --version the version', async () => {
    expect((await unproto(ROOT, ['--help'])).stdout).toMatch(/Examples:[^]*unproto --write --verify "npm test"/);
    expect((await unproto(ROOT, ['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  test('explain gives the cause, an example and the way out', async () => {
    const { stdout } = await unproto(ROOT, ['explain', 'this-before-super']);
    expect(stdout).toMatch(/no `this` until[^]*Example[^]*View\.call\(this\)[^]*The way out[^]*move the rest below/);
  });

  test.each([
    [['--wirte'], 'Unknown flag --wirte. Did you mean --write?'],
    [['--transform', 'clases'], 'Unknown transform "clases". Did you mean classes?'],
    [['--dialect', 'bakbone'], 'Did you mean backbone?'],
    [['--target', 'es5'], 'Unknown target "es5".'],
    [['--format', 'xml'], 'Unknown format "xml".'],
    [['--jobs', '0'], '--jobs takes a whole number'],
    [['--transform'], 'transform'],
    [['--verify', 'true'], 'needs --write'],
    [['--write', '--check'], 'cannot go with --write'],
    [['missing.js'], 'There is no file or folder missing.js'],
    [['*.jsx'], 'No file matches *.jsx'],
    [['explain', 'enumerate'], 'Did you mean enumerated?'],
    [['restore'], 'nothing to restore'],
  ])('%j is refused clearly', async (args, message) => {
    const { status, stdout, stderr } = await unproto(project(), args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
