import { bodies, defineHazard, nameOf } from './hazard';

export const sloppyThis = defineHazard({
  id: 'sloppy-this',
  why: 'A class body is strict. There a function that is called without an object gets `undefined` as `this`, not the global object.',
  advice: 'Use `globalThis` if that is meant, and otherwise an arrow or `bind`.',
  example: `
function Env() {}
Env.prototype.root = function () {
  return (function () { return this; })();
};`,
  check: (subject) =>
    bodies(subject).flatMap(({ range, member }) =>
      subject.callsWithoutThis(range).map(({ call }) => ({
        site: call,
        message: `code in ${nameOf(subject, member)} uses \`this\`, and is called here without one`,
        member,
      })),
    ),
});
