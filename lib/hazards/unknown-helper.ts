import { defineHazard, eachMember, nameOf } from './hazard';

export const unknownHelper = defineHazard({
  id: 'unknown-helper',
  why: 'The function that links or fills the prototype does more than unproto can follow, or its code is not in the project.',
  advice: 'Link with `Object.create` or `util.inherits`, and add members with `Object.assign`.',
  example: `
var oop = require('oop');
function Base() {}
function Child() { Base.call(this); }
oop.inherits(Child, Base);`,
  check: (subject) => {
    const { lineage, here } = subject;
    const isLost = lineage && !lineage.traits;
    return [
      ...(isLost
        ? [
            {
              site: here(lineage.link.at),
              message: `\`${lineage.link.helper?.text}\` may do more than link ${nameOf(subject)} to a parent`,
            },
          ]
        : []),
      ...eachMember(
        subject,
        (member, name) =>
          !subject.copiesFaithfully(member) && {
            site: here(member.at),
            message: `${name} is added by a function that may do more than copy it`,
          },
      ),
    ];
  },
});
