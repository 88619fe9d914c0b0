import { defineHazard, localCauses } from './hazard';

export const parentCallShape = defineHazard({
  id: 'parent-call-shape',
  why: 'A child class must call `super(…)` exactly once, on every path, and may return nothing but an object.',
  advice: 'Work out the arguments first, then call the parent once, as a statement of its own.',
  example: `
function Base() { this.ready = true; }
function Child(lazy) { if (!lazy) Base.call(this); }
Child.prototype = Object.create(Base.prototype);`,
  check: (subject) => [
    ...(subject.lineage?.callsParent
      ? localCauses(subject, 'parent-call-shape', (what, owner) => `${owner} calls its parent ${what}`)
      : []),
    ...(subject.lineage?.extends
      ? localCauses(
          subject,
          'returns-primitive',
          (_, owner) => `${owner} returns a primitive here, which throws in a child class`,
        )
      : []),
  ],
});
