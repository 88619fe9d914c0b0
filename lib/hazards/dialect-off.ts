import { defineHazard } from './hazard';

export const dialectOff = defineHazard({
  id: 'dialect-off',
  why: 'This code was written for a class library, or by a compiler, and that dialect was not asked for.',
  advice: 'Pass --dialect with the name in the message.',
  example: `
var Shape = /** @class */ (function () {
  function Shape() {}
  Shape.prototype.area = function () {};
  return Shape;
})();`,
  check: ({ candidate: { name, dialect, at }, settings, here }) =>
    dialect && !settings.dialects.includes(dialect)
      ? [{ site: here(at), message: `${name} needs --dialect ${dialect}` }]
      : [],
});
