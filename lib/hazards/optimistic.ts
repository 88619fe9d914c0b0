import { defineHazard } from './hazard';

export const optimistic = defineHazard({
  id: 'optimistic',
  level: 'note',
  why: 'The constructor is handed to code that unproto cannot see, and nothing else held it. It converts in the hope that this code uses `new`.',
  advice: 'Make sure that your tests reach the place where it is handed over.',
  example: `
var container = require('container');
function Mailer() {}
Mailer.prototype.send = function () {};
container.register(Mailer);`,
  options: { optimistic: true },
});
