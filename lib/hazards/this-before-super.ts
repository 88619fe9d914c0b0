import { defineHazard, localCauses } from './hazard';

export const thisBeforeSuper = defineHazard({
  id: 'this-before-super',
  why: 'A class has no `this` until `super(…)` returns. Plain writes move below the call, but only where no parent constructor could tell.',
  advice: 'Pass the value to the parent as an argument, or move the code below the parent call.',
  example: `
function View() { this.html = '<' + this.tag + '>'; }
function Button() { this.tag = 'button'; View.call(this); }
Button.prototype = Object.create(View.prototype);`,
  check: (subject) => {
    const { lineage, candidate, here } = subject;
    if (!lineage?.callsParent) return [];
    const uses = localCauses(
      subject,
      'this-before-super',
      (what, owner) => `${owner} uses \`${what}\` here, before its parent call`,
    );
    const writes = (candidate.parentCall?.earlyWrites ?? []).flatMap(({ key, at, rebinds }) => {
      const obstacle = lineage.obstacleTo(key, rebinds);
      return obstacle
        ? [
            {
              site: here(at),
              message: `${candidate.name} sets this.${key} before its parent call, and the parent ${obstacle.why}`,
            },
          ]
        : [];
    });
    return [...uses, ...writes];
  },
});
