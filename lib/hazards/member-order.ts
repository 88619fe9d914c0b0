import { isSeen, LISTS_EARLY, LOOKS_EARLY } from '../flow/evidence';
import { item } from '../source/collections';
import { causeAt, causesIn, defineHazard, eachMember, localCauses } from './hazard';

/** Members that the language calls without their name being written. */
const IMPLICIT = /^(toString|valueOf|toJSON|\[Symbol\..*)$/;

export const memberOrder = defineHazard({
  id: 'member-order',
  why: 'A class defines all its members at once, and each once. This one is defined again, or code between the class and the member could tell that it came early.',
  advice: 'Keep one definition, and put it with the other members, above any code that uses the class.',
  example: `
function Store() {}
Store.prototype.save = function () {};
var plainSave = Store.prototype.save;
Store.prototype.save = function () { return plainSave.call(this); };`,
  check: (summary) => [
    ...localCauses(summary, 'defined-twice', (_, owner) => `${owner} is already defined here`),
    ...localCauses(
      summary,
      'observed-early',
      (key, owner) => `this code may use \`${key}\` before ${owner} is defined`,
    ),
    ...localCauses(
      summary,
      'in-region',
      (_, owner) => `a build may cut the text at this comment, so ${owner} cannot move past it`,
    ),
    // As an assignment below the class, such a member would not do what its helper did.
    ...summary.candidate.members.flatMap(({ mayBeDefined, key, at }, index) => {
      const { meetsAccessor, lock } = item(summary.members, index);
      const message = `\`${key}\` overrides an accessor or a read-only member, which only the helper may be able to do`;
      return mayBeDefined && (meetsAccessor || isSeen(lock)) ? [causeAt(summary, at, message)] : [];
    }),
    ...eachMember(summary, ({ meetsAccessor, lock, rival, overrides }, name, member) => {
      if (meetsAccessor) return [causeAt(summary, member.at, `assigning ${name} meets a parent's accessor`)];
      if (isSeen(lock)) return causesIn(lock, () => `this may make the member that ${name} overrides read-only`);
      if (isSeen(rival))
        return causesIn(rival, (what) =>
          what === LISTS_EARLY
            ? `this code may list the members before ${name} is one`
            : what === LOOKS_EARLY
              ? `in an import cycle, this code may look for ${name} before it is defined`
              : `this code may define ${name} first`,
        );
      const isNoticed = member.earlierUse && (overrides || (member.earlierUse !== 'used' && IMPLICIT.test(member.key)));
      return isNoticed ? [causeAt(summary, member.at, `code above ${name} may use the member that it overrides`)] : [];
    }),
  ],
});
