import { SETS_STATIC } from '../flow/evidence';
import { ANY } from '../flow/record/facts';
import { causesIn, defineHazard, nameOf } from './hazard';

export const inheritedStatic = defineHazard({
  id: 'inherited-static',
  why: "A class inherits its parent's statics, live. An ES5 child has none of them, or a copy, and this code could tell.",
  advice: 'Set the static on the child too, to what the child should see.',
  example: `
function Model() {}
Model.table = 'models';
function User() { Model.call(this); }
User.prototype = Object.create(Model.prototype);
console.log(User.table);`,
  check: (summary) =>
    causesIn(summary.inheritedStatic, (key) =>
      key === SETS_STATIC
        ? `this sets a static of ${nameOf(summary)}, which would inherit a setter or a lock for it`
        : `this may read ${key === ANY ? 'a computed key' : `\`${key}\``} from ${nameOf(summary)}, which would inherit it`,
    ),
});
