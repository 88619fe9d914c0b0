import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { BIN, legacyClass, modernClass, project, readFiles, unproto } from './support.mjs';

const exported = (code, name) => `${code(name)}module.exports = ${name};\n`;
const sources = {
  'a.js': exported(legacyClass, 'A'),
  'b.js': exported(legacyClass, 'B'),
  'base.js': exported(legacyClass, 'Base'),
  'child.js':
    "var Base = require('./base');\nfunction Child() { Base.call(this); }\nrequire('util').inherits(Child, Base);\nmodule.exports = Child;\n",
  'z.js': exported(legacyClass, 'Z'),
};

test('stops if the command already fails', async () => {
  const cwd = project(sources);
  const { status, stderr } = await unproto(cwd, ['--write', '--verify', 'echo no tests here && exit 3']);
  expect(status).toBe(2);
  expect(stderr).toMatch(/already fails[^]*no tests here/);
  expect(readFiles(cwd)).toEqual(sources);
});

test('keeps all that passes, and takes back a failing group whole', async () => {
  const check =
    "if (/^class/.test(require('./child'))) { console.log('Child must be a function'); process.exit(1); }\n";
  const cwd = project({ ...sources, 'check.js': check });
  const { status, stderr } = await unproto(cwd, ['--write', '--verify', 'node check.js']);
  expect(status).toBe(0);
  expect(stderr).toContain('Took back base.js, child.js, because the command failed:\n  | Child must be a function');
  const kept = Object.fromEntries(
    ['A', 'B', 'Z'].map((name) => [`${name.toLowerCase()}.js`, exported(modernClass, name)]),
  );
  expect(readFiles(cwd)).toEqual({ ...sources, 'check.js': check, ...kept });
});

/** Starts a run whose command hangs once the files are rewritten, and waits for that. */
async function hangingRun() {
  const files = {
    ...sources,
    'check.js':
      "if (/^class/.test(require('./a'))) { require('fs').writeFileSync(process.env.PID_FILE, String(process.pid)); setTimeout(() => {}, 60000); }\n",
  };
  const [cwd, pidFile] = [project(files), path.join(project(), 'pid')];
  const child = spawn(process.execPath, [BIN, '--write', '--verify', 'node check.js'], {
    cwd,
    stdio: 'ignore',
    env: { ...process.env, PID_FILE: pidFile },
  });
  await vi.waitFor(() => expect(fs.readFileSync(pidFile, 'utf8')).toMatch(/\d/), 60_000);
  expect(readFiles(cwd)['a.js']).toBe(exported(modernClass, 'A'));
  return { cwd, files, child, commandPid: Number(fs.readFileSync(pidFile, 'utf8')) };
}

async function killedRun() {
  const { child, commandPid, ...rest } = await hangingRun();
  child.kill('SIGKILL');
  process.kill(commandPid);
  await once(child, 'exit');
  return rest;
}

test('Ctrl-C restores the files', async () => {
  const { cwd, files, child } = await hangingRun();
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[0]).toBe(130);
  expect(readFiles(cwd)).toEqual(files);
});

test('after a kill, the next run says how to restore the originals', async () => {
  const { cwd, files } = await killedRun();
  const next = await unproto(cwd, ['--write']);
  expect(next.status).toBe(2);
  expect(next.stderr).toContain('run `unproto restore`');
  expect((await unproto(cwd, ['restore'])).status).toBe(0);
  expect(readFiles(cwd)).toEqual(files);
});

test('restoring leaves a file that was edited since, and keeps its original', async () => {
  const { cwd } = await killedRun();
  fs.writeFileSync(path.join(cwd, 'a.js'), '// edited');
  const { status, stderr } = await unproto(cwd, ['restore']);
  expect(status).toBe(2);
  expect(readFiles(cwd)).toMatchObject({ ...sources, 'a.js': '// edited' });
  expect(fs.readFileSync(/Its original is (.*)/.exec(stderr)[1], 'utf8')).toBe(sources['a.js']);
});
