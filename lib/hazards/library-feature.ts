import { causeAt, causesIn, defineHazard, localCauses, nameOf } from './hazard';

export const libraryFeature = defineHazard({
  id: 'library-feature',
  why: 'The class relies on something that its library does and a native class does not.',
  advice:
    'Write that part out by hand, such as a mixin as `Object.assign` or a default as an assignment in the constructor.',
  example: `
var Widget = new Class({
  Binds: ['show'],
  show: function () { this.isShown = true; }
});`,
  options: { dialect: ['mootools'] },
  check: (summary, { isWritable }) => {
    const { untying } = summary.making ?? {};
    const name = nameOf(summary);
    return [
      ...localCauses(summary, 'library-feature', (what, owner) => `${owner} relies on ${what}`),
      ...causesIn(summary.libraryFeature, (what) => `${name} relies on ${what}`),
      ...(untying && !isWritable(untying.file)
        ? [
            causeAt(
              summary,
              untying,
              `${name} would inherit this \`extend\`, which is tied to another class and is in a file that this run does not change`,
            ),
          ]
        : []),
    ];
  },
});
