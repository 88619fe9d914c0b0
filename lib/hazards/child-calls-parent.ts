import { defineHazard } from './hazard';

export const childCallsParent = defineHazard({
  id: 'child-calls-parent',
  why: 'A class may extend an ES5 function, but an ES5 function cannot call a class. So a child that stays a function holds its parent.',
  isFinal: true,
  advice: 'Mend what holds the child, or include its file in the run, and both convert together.',
  example: `
function View() { this.html = this.tag; }
View.prototype.show = function () {};
function Button() { this.tag = 'button'; View.call(this); }
Button.prototype = Object.create(View.prototype);`,
});
