// Converts three.js, and checks that the probe finds the same before and after.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { UNPROTO, freshCopy, must, three } from './inputs.mjs';

const copy = freshCopy('three-src', (folder) => {
  fs.cpSync(path.join(three(), 'src'), path.join(folder, 'src'), { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "name": "three", "type": "module" }');
});
const probe = () =>
  must(`node "${path.join(import.meta.dirname, 'three-probe.mjs')}" src/Three.js`, copy)
    .trim()
    .split('\n');
const convert = (flag) => JSON.parse(must(`node "${UNPROTO}" --closed --format json ${flag} src`, copy));

const before = probe();
const { summary, findings } = convert('--write');
assert.deepEqual(probe(), before);
assert.deepEqual(convert('').files, []);

const total = summary.classesConverted + summary.classesHeld;
const thrown = before.filter((line) => line.includes(' throws ')).length;
console.log(
  `The probe prints the same ${before.length} lines before and after; ${thrown} are errors that the library throws.`,
);
console.log(
  `${summary.classesConverted} of ${total} constructors became classes (${Math.floor((100 * summary.classesConverted) / total)}%). Held:`,
);
for (const { level, kind, name, hazard } of findings)
  if (level === 'held' && kind === 'class') console.log(`  ${name} [${hazard}]`);
