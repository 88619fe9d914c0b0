import { causesIn, defineHazard } from './hazard';

export const outsideSubclasses = defineHazard({
  id: 'outside-subclasses',
  level: 'note',
  why: 'The package publishes this class. Code outside the project that inherits from it with `Parent.call(this)` will throw.',
  advice: 'Release the change as a major version.',
  example: {
    'package.json': `
{ "name": "tables", "main": "table.js" }`,
    'table.js': `
function Table(rows) { this.rows = rows; }
Table.prototype.size = function () {};
module.exports = Table;`,
  },
  check: ({ candidate: { name, form }, published }) =>
    form === 'constructor' || form === 'library'
      ? causesIn(published, () => `${name} is published, and outside code can no longer call it`)
      : [],
});
