import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';

// Named by package, because the aliased TypeScript 5 that the tests use also installs a `tsc`.
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');

fs.rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [compiler, ...process.argv.slice(2)], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
fs.chmodSync('dist/bin/unproto.js', 0o755);
