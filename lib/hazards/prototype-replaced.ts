import { LOOKS_EARLY } from '../flow/evidence';
import { causeAt, causesIn, defineHazard, localCauses, nameOf } from './hazard';

export const prototypeReplaced = defineHazard({
  id: 'prototype-replaced',
  why: "A class's `prototype` cannot be replaced, and a class cannot have one prototype at first and another later.",
  advice: 'Set the prototype once, directly below the constructor, and add to it with `Object.assign` after that.',
  isSure: true,
  example: `
function Item() {}
Item.prototype.kind = function () {};
if (process.env.OLD) Item.prototype = { kind: null };`,
  check: (summary) => {
    const { link, traits, callsParent, isParentRebuilt } = summary.lineage ?? {};
    const name = nameOf(summary);
    const usesOld = (owner: string): string => `this code uses a prototype of ${owner} that is replaced afterwards`;
    return [
      ...localCauses(summary, 'prototype-replaced', (what, owner) =>
        what === 'used' ? usesOld(owner) : `${owner} is linked to a parent a second time here`,
      ),
      ...summary.prototypeTakers.map((at) => causeAt(summary, at, usesOld(name))),
      ...(link && callsParent && isParentRebuilt
        ? [causeAt(summary, link.at, `the prototype of ${link.parentText} is replaced after this link`)]
        : []),
      ...(traits?.replaces && link?.follows !== undefined ? [causeAt(summary, link.follows, usesOld(name))] : []),
      ...(link && traits?.replaces && summary.candidate.form === 'class'
        ? [causeAt(summary, link.at, `this link would replace the prototype of ${name}, which is a class already`)]
        : []),
      ...causesIn(summary.prototypeReplaced, (what) =>
        what === LOOKS_EARLY ? `in an import cycle, ${usesOld(name)}` : `the prototype of ${name} is replaced here`,
      ),
    ];
  },
});
