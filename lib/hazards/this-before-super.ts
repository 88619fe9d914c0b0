import { causeAt, defineHazard, localCauses } from './hazard';

export const thisBeforeSuper = defineHazard({
  id: 'this-before-super',
  why: 'A class has no `this` until `super(…)` returns. Plain writes move below the call, but only where no parent constructor could tell.',
  isFinal: true,
  advice: 'Pass the value to the parent as an argument, or move the code below the parent call.',
  example: `
function View() { this.html = '<' + this.tag + '>'; }
function Button() { this.tag = 'button'; View.call(this); }
Button.prototype = Object.create(View.prototype);`,
  check: (summary) => {
    const { lineage, candidate } = summary;
    if (!lineage?.callsParent) return [];
    const uses = localCauses(
      summary,
      'this-before-super',
      (what, owner) => `${owner} uses \`${what}\` here, before its parent call`,
    );
    const writes = lineage.stuckWrites.map(({ key, at, why, site }) => {
      const cause = causeAt(
        summary,
        at,
        `${candidate.name} sets this.${key} before its parent call, and the parent ${why}`,
      );
      if (site) cause.trail.splice(1, 0, { ...site, kind: 'read' });
      return cause;
    });
    return [...uses, ...writes];
  },
});
