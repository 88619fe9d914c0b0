import { causesIn, defineHazard, localCauses, nameOf } from './hazard';

export const libraryFeature = defineHazard({
  id: 'library-feature',
  why: 'The class relies on something that its library does and a native class does not.',
  advice:
    'Write that part out by hand, such as a mixin as `Object.assign` or a default as an assignment in the constructor.',
  example: `
var Widget = new Class({
  Implements: [Events],
  show: function () { this.fireEvent('show'); }
});`,
  options: { dialect: ['mootools'] },
  check: (summary) => [
    ...localCauses(summary, 'library-feature', (what, owner) => `${owner} relies on ${what}`),
    ...causesIn(summary.libraryFeature, (what) => `${nameOf(summary)} relies on ${what}`),
  ],
});
