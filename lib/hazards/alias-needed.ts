import { defineHazard } from './hazard';

export const aliasNeeded = defineHazard({
  id: 'alias-needed',
  why: 'An arrow has no `this`, `arguments` or `new` of its own, so a callback that needs one stays a function and the alias stays for it.',
  advice: 'Take what the callback needs as a parameter, such as `event.currentTarget` for its `this`.',
  example: `
var form = {
  names: function (fields) {
    var self = this;
    return fields.map(function () { return self.prefix + this.id; });
  }
};`,
});
