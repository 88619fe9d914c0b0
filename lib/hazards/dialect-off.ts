import { causeAt, defineHazard } from './hazard';

export const dialectOff = defineHazard({
  id: 'dialect-off',
  why: 'This code was written for a class library, or by a compiler, and that dialect was not asked for.',
  isFinal: true,
  advice: 'Pass --dialect with the name in the message.',
  example: `
var Shape = /** @class */ (function () {
  function Shape() {}
  Shape.prototype.area = function () {};
  return Shape;
})();`,
  check: (summary, { settings }) => {
    const {
      dialect,
      candidate: { name, at },
    } = summary;
    return dialect && dialect !== 'helper' && !settings.dialects.includes(dialect)
      ? [causeAt(summary, at, `${name} needs --dialect ${dialect}`)]
      : [];
  },
});
