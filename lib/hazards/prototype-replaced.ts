import { defineHazard, nameOf, localCauses } from './hazard';

export const prototypeReplaced = defineHazard({
  id: 'prototype-replaced',
  why: "A class's `prototype` cannot be replaced, and a class cannot have one prototype at first and another later.",
  advice: 'Set the prototype once, directly below the constructor, and add to it with `Object.assign` after that.',
  example: `
function Item() {}
Item.prototype.kind = function () {};
if (process.env.OLD) Item.prototype = { kind: null };`,
  check: (subject) => {
    const { link, traits } = subject.lineage ?? {};
    const lost = traits?.replaces && link?.follows !== undefined ? [subject.here(link.follows)] : [];
    const usesOld = (owner: string): string => `this code uses a prototype of ${owner} that is replaced afterwards`;
    return [
      ...localCauses(subject, 'prototype-replaced', (what, owner) =>
        what === 'used' ? usesOld(owner) : `${owner} is linked to a parent a second time here`,
      ),
      ...(link && subject.lineage?.callsParent && subject.lineage.isParentRebuilt
        ? [{ site: subject.here(link.at), message: `the prototype of ${link.parentText} is replaced after this link` }]
        : []),
      ...lost.map((site) => ({ site, message: usesOld(nameOf(subject)) })),
      ...subject
        .replacements()
        .map((site) => ({ site, message: `the prototype of ${nameOf(subject)} is replaced here` })),
    ];
  },
});
