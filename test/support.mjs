import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { expect, onTestFinished } from 'vitest';

export const ROOT = path.resolve(import.meta.dirname, '..');
export const BIN = path.join(ROOT, 'dist/bin/unproto.js');
export const require = createRequire(path.join(ROOT, 'package.json'));
export const { convertProject, convertSource } = require('./dist/lib/index.js');

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
}

/** A folder with these files in it, which goes when the test ends. */
export function project(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'unproto-')));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** Every file below a folder, by its path with forward slashes. */
export function readFiles(folder, encoding = 'utf8') {
  const entries = fs.readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const files = entries.map((entry) => path.join(entry.parentPath, entry.name));
  const nameOf = (file) => path.relative(folder, file).replaceAll(path.sep, '/');
  return Object.fromEntries(files.sort().map((file) => [nameOf(file), fs.readFileSync(file, encoding)]));
}

export function run(command, args, { input = '', env, ...options } = {}) {
  // Fixtures find the libraries that they run against here. Colour must not depend on how the tests were started.
  const environment = {
    ...process.env,
    NODE_PATH: path.join(ROOT, 'node_modules'),
    FORCE_COLOR: undefined,
    NO_COLOR: undefined,
    ...env,
  };
  return new Promise((resolve) => {
    const child = execFile(
      command,
      args,
      { maxBuffer: 2 ** 28, env: environment, ...options },
      (error, stdout, stderr) => resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

export const unproto = (cwd, args = [], options = {}) => run(process.execPath, [BIN, ...args], { cwd, ...options });

/** What a program prints. It must print something, and succeed. */
export async function printed(cwd, entry) {
  const { status, stdout, stderr } = await run(process.execPath, [entry], { cwd });
  if (status !== 0 || !stdout) throw new Error(`${entry} ended with ${status}:\n${stderr}`);
  return stdout;
}

export const legacyClass = (name) =>
  `function ${name}(size) {\n  this.size = size;\n}\n${name}.prototype.twice = function () {\n  return this.size * 2;\n};\n`;

export const modernClass = (name) =>
  `class ${name} {\n  constructor(size) {\n    this.size = size;\n  }\n\n  twice() {\n    return this.size * 2;\n  }\n}\n`;

/** Rewrites a program, which must print the same afterwards and leave nothing for a second run. */
export async function rewritten(program, options = {}, entry = 'main.js') {
  const cwd = project(typeof program === 'string' ? { [entry]: program } : program);
  const before = await printed(cwd, entry);
  const report = await convertProject('.', { cwd, write: true, ...options });
  const files = readFiles(cwd);
  expect(report.errors).toEqual([]);
  expect(await printed(cwd, entry), files[entry]).toBe(before);
  expect((await convertProject('.', { cwd, ...options })).files).toEqual([]);
  return { ...report, files, code: files[entry], hazards: report.findings.map(({ hazard }) => hazard) };
}
