import { defineHazard, nameOf } from './hazard';

export const escapes = defineHazard({
  id: 'escapes',
  why: 'The constructor is handed to code that is not in the project, which may call it without `new`.',
  advice: 'If that code only uses `new`, convert this class by hand. Otherwise hand it a function that does.',
  example: `
var container = require('container');
function Mailer() {}
Mailer.prototype.send = function () {};
container.register(Mailer);`,
  check: (subject) =>
    subject.escapes().map(({ site, to }) => ({
      site,
      message: `${nameOf(subject)} is handed to ${to ? `\`${to}\`` : 'a function'}, whose code is not in the project`,
    })),
});
