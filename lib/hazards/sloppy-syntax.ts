import { defineHazard, localCauses } from './hazard';

export const sloppySyntax = defineHazard({
  id: 'sloppy-syntax',
  why: 'A class body is strict, and strict mode has no `with`, no octal literals and more reserved words.',
  isFinal: true,
  advice: 'Rewrite it as strict code: `0o755` for `0755`, and another name for a reserved word.',
  example: `
function Mode() {}
Mode.prototype.bits = function () { return 0755; };`,
  check: (summary) => localCauses(summary, 'syntax', (what, owner) => `${owner} has ${what}`),
});
