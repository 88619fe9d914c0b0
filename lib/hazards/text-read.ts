import { causesIn, defineHazard, eachMember, nameOf } from './hazard';

export const textRead = defineHazard({
  id: 'text-read',
  why: 'The code turns this function into text. A method or a class reads differently from a function, and a method is no expression.',
  advice: 'Keep the code that is sent elsewhere in a function of its own.',
  example: `
function Job() {}
Job.prototype.work = function (n) { return n * 2; };
var code = '(' + Job.prototype.work.toString() + ')(21)';`,
  check: (summary) => [
    ...causesIn(summary.quoted, () => `the text of ${nameOf(summary)} is read here`),
    ...eachMember(summary, ({ quoted }, name) => causesIn(quoted, () => `the text of ${name} is read here`)),
  ],
});
