import { defineHazard, localCauses } from './hazard';

export const ignored = defineHazard({
  id: 'ignored',
  why: 'An `// unproto-ignore` comment protects this code.',
  isFinal: true,
  advice: 'Remove the comment to have it converted.',
  example: `
// unproto-ignore
function Legacy() {}
Legacy.prototype.run = function () {};`,
  check: (summary) => localCauses(summary, 'ignored', (_, owner) => `${owner} is under an unproto-ignore comment`),
});
