import { causesIn, defineHazard, nameOf } from './hazard';

export const plainObject = defineHazard({
  id: 'plain-object',
  why: 'The code can tell a plain object from an instance of a class: it prints it, compares it in depth, or looks at its prototype or its getters.',
  advice: 'Look at the properties that matter, and not at the object as a whole.',
  example: `
var clock = (function () {
  return { now: function () {} };
})();
console.log(clock.constructor === Object);`,
  check: (summary) => causesIn(summary.seenAsPlain, (how) => `the object of ${nameOf(summary)} ${how}`),
});
