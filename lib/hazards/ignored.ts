import { defineHazard, localCauses } from './hazard';

export const ignored = defineHazard({
  id: 'ignored',
  why: 'An `// unproto-ignore` comment protects this code.',
  advice: 'Remove the comment to have it converted.',
  example: `
// unproto-ignore
function Legacy() {}
Legacy.prototype.run = function () {};`,
  check: (subject) => localCauses(subject, 'ignored', (_, owner) => `${owner} is under an unproto-ignore comment`),
});
