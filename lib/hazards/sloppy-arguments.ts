import { defineHazard, localCauses } from './hazard';

export const sloppyArguments = defineHazard({
  id: 'sloppy-arguments',
  why: 'A class body is strict. There `arguments` does not follow the parameters, and `callee` and `caller` throw.',
  advice: 'Use rest parameters, and refer to functions by name.',
  example: `
function Logger() {}
Logger.prototype.log = function (message) {
  message = '[app] ' + message;
  console.log.apply(console, arguments);
};`,
  check: (summary) => localCauses(summary, 'arguments', (what, owner) => `${owner} uses ${what}`),
});
