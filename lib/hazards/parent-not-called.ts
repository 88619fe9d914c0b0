import { causeAt, defineHazard, nameOf } from './hazard';

export const parentNotCalled = defineHazard({
  id: 'parent-not-called',
  level: 'note',
  why: "The child never runs its parent's constructor, and `extends` would have to. It becomes a class without `extends`, and a statement below it links the prototypes.",
  advice: 'If the missing call is an oversight, add it before converting.',
  example: `
function Connection() { this.socket = open(); }
function Stub() { this.fake = true; }
Stub.prototype = Object.create(Connection.prototype);`,
  check: (summary) => {
    const { lineage } = summary;
    if (!lineage || lineage.extends || lineage.keepsInstance) return [];
    const {
      link: { at, parentText },
      callsParentOtherwise,
    } = lineage;
    const how = callsParentOtherwise
      ? `has no call that is sure to be of ${parentText} and can be \`super\``
      : `never calls ${parentText}`;
    return [causeAt(summary, at, `${nameOf(summary)} ${how}, so it has no \`extends\``)];
  },
});
