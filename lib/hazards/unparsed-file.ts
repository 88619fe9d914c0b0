import { causesIn, defineHazard, nameOf } from './hazard';

export const unparsedFile = defineHazard({
  id: 'unparsed-file',
  why: 'A file that cannot be parsed might do anything with a constructor that it names.',
  advice: 'Mend that file, or move it out of the project.',
  example: {
    'store.js': `
function Store() {}
Store.prototype.save = function () {};
module.exports = Store;`,
    'broken.js': `
Store.call(this,,);`,
  },
  check: (summary) =>
    causesIn(
      summary.mentioned,
      (kind) =>
        `this file ${kind === 'broken' ? 'cannot be parsed' : 'is not JavaScript'}, and mentions ${nameOf(summary)}`,
    ),
});
