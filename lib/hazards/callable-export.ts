import { seen } from '../flow/evidence';
import { defineHazard } from './hazard';

export const callableExport = defineHazard({
  id: 'callable-export',
  why: 'The package publishes this constructor with a guard that makes `new` optional, so its users may call it without. A class would throw.',
  advice: 'Pass --keep-callable to convert it behind a callable wrapper, or --closed if every use is in this project.',
  example: {
    'package.json': `
{ "name": "tables", "main": "table.js" }`,
    'table.js': `
function Table(rows) {
  if (!(this instanceof Table)) return new Table(rows);
  this.rows = rows;
}
Table.prototype.size = function () {};
module.exports = Table;`,
  },
  check: ({ file, candidate: { name, guard }, published }, { isProxied }) => {
    if (!guard || isProxied) return [];
    const site = { file, at: guard.at };
    const message = `${name} is published, and this guard makes \`new\` optional`;
    return seen(published).map(({ trail }) => ({
      site,
      message,
      trail: [...trail.slice(0, -1), { ...site, kind: 'used' }],
    }));
  },
});
