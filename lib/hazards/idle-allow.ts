import { defineHazard } from './hazard';

export const idleAllow = defineHazard({
  id: 'idle-allow',
  level: 'note',
  why: 'An `// unproto-allow` comment names no hazard, or one that cannot be allowed, or one that holds nothing on its line.',
  advice: 'Put the comment on or above the line of the cause, with the id that the finding gives, or remove it.',
  example: `
function Mailer() {}
Mailer.prototype.send = function () {};
// unproto-allow escapes
new Mailer().send();`,
});
