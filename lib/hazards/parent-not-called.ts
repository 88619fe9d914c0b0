import { defineHazard } from './hazard';

export const parentNotCalled = defineHazard({
  id: 'parent-not-called',
  level: 'note',
  why: "The child never runs its parent's constructor, and `extends` would have to. It becomes a class without `extends`, and a statement below it links the prototypes.",
  advice: 'If the missing call is an oversight, add it before converting.',
  example: `
function Connection() { this.socket = open(); }
function Stub() { this.fake = true; }
Stub.prototype = Object.create(Connection.prototype);`,
  check: ({ lineage, candidate, here }) =>
    lineage && !lineage.extends && !lineage.keepsInstance
      ? [
          {
            site: here(lineage.link.at),
            message: `${candidate.name} never calls ${lineage.link.parentText}, so it has no \`extends\``,
          },
        ]
      : [],
});
