import { causesIn, defineHazard, localCauses, nameOf } from './hazard';

export const moduleShape = defineHazard({
  id: 'module-shape',
  why: 'The function that builds this object does something that a constructor cannot do in the same way.',
  isFinal: true,
  advice: 'Build the object once, with plain keys, and return it at the end.',
  example: `
var api = (function () {
  if (process.env.OFF) return null;
  return { run: function () {} };
})();`,
  check: (summary) => [
    ...localCauses(summary, 'module-shape', (what, owner) => `${owner} ${what}`),
    ...causesIn(summary.parentOutOfReach, (what) => `${nameOf(summary)} ${what}`),
  ],
});
