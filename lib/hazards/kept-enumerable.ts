import { defineHazard } from './hazard';

export const keptEnumerable = defineHazard({
  id: 'kept-enumerable',
  level: 'note',
  why: 'Code goes through an instance with `for…in`, which skips class methods. A statement below the class makes them enumerable, so that it finds the same keys in the same order.',
  advice:
    'If that code has no use for methods, write `// unproto-allow enumerated` above it before converting, and the statement is left out. Otherwise add new methods to its list.',
  example: `
function Menu() {
  for (var key in this) this[key] = this[key].bind(this);
}
Menu.prototype.open = function () {};`,
});
