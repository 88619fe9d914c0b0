import { causeAt, defineHazard, nameOf } from './hazard';

export const sharedParentInstance = defineHazard({
  id: 'shared-parent-instance',
  level: 'note',
  why: '`Child.prototype = new Parent()` runs the parent once, and all children share what it set up. The class keeps that, with `Object.setPrototypeOf` below it.',
  advice: "If the sharing is not meant, remove that statement and call the parent from the child's constructor.",
  example: `
function Bag() { this.items = []; }
function Purse() {}
Purse.prototype = new Bag();`,
  check: (summary) => {
    const { link, keepsInstance } = summary.lineage ?? {};
    return link && keepsInstance
      ? [causeAt(summary, link.at, `every ${nameOf(summary)} still inherits from this one ${link.parentText}`)]
      : [];
  },
});
