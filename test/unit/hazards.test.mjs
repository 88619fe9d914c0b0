import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { HAZARDS } from '../../lib/hazards/index.ts';
import { hazardsPage } from '../../scripts/hazards-page.mjs';
import { ROOT, convertProject, project } from '../support.mjs';

test.each(HAZARDS)('the example of $id runs into it', async ({ id, example, options, level = 'held' }) => {
  const files = typeof example === 'string' ? { 'main.js': example } : example;
  const { findings } = await convertProject('.', { cwd: project(files), ...options });
  const finding = findings.find(({ hazard }) => hazard === id);
  expect(finding?.level).toBe(level);
  expect(Object.keys(files)).toContain(finding.causes[0].file);
});

test('each hazard is one file, named for its id', () => {
  const files = fs.readdirSync(path.join(ROOT, 'lib/hazards')).filter((name) => !/^(index|hazard)\.ts$/.test(name));
  expect(HAZARDS.map(({ id }) => `${id}.ts`).sort()).toEqual(files.sort());
});

test('the page of hazards is what `npm run docs` writes', () => {
  expect(fs.readFileSync(path.join(ROOT, 'docs/hazards.md'), 'utf8')).toBe(hazardsPage());
});

test('a parent that is held for its child names the call, and what holds the child', async () => {
  const cwd = project({
    'base.js':
      'function Base() { this.ready = this.mode; }\nBase.prototype.go = function () {};\nmodule.exports = Base;\n',
    'child.js': `var Base = require('./base');
function Child() {
  this.mode = 1;
  Base.call(this);
}
Child.prototype = Object.create(Base.prototype);
`,
  });
  const [base] = (await convertProject('.', { cwd })).findings;
  expect(base).toMatchObject({ file: 'base.js', line: 1, column: 10, name: 'Base', hazard: 'child-calls-parent' });
  expect(base.causes).toMatchObject([
    { file: 'child.js', line: 4, column: 3, hazard: 'child-calls-parent' },
    { file: 'child.js', line: 3, column: 3, hazard: 'this-before-super' },
  ]);
});
