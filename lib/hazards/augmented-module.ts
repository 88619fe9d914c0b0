import { causesIn, defineHazard, localCauses, nameOf } from './hazard';

export const augmentedModule = defineHazard({
  id: 'augmented-module',
  why: 'Several pieces of code add to this module, each with private state of its own, so no one class describes it.',
  isFinal: true,
  advice: 'Merge the pieces into one, or give each a module of its own.',
  example: `
var tools = (function (tools) {
  var uses = 0;
  tools.count = function () { return ++uses; };
  return tools;
})(tools || {});`,
  check: (summary) => [
    ...localCauses(summary, 'augmented', (_, owner) => `${owner} adds to an object that it is given`),
    ...causesIn(summary.augmented, () => `this file adds a function to ${nameOf(summary)}`),
  ],
});
