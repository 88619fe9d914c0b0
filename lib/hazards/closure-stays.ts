import { defineHazard } from './hazard';

export const closureStays = defineHazard({
  id: 'closure-stays',
  why: 'A function that a constructor puts on `this` can be neither a method nor an arrow. It stays in the constructor, with the variables that it uses.',
  advice: 'Have it use either its own `this` or the closure, and rest parameters in place of `arguments`.',
  example: `
function Counter() {
  var count = 0;
  this.add = function () { return (count += arguments.length); };
}
[1, 2].forEach(new Counter().add);`,
});
