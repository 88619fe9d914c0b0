import { defineHazard, eachMember } from './hazard';

export const enumerated = defineHazard({
  id: 'enumerated',
  why: 'Class methods are not enumerable, so `for…in`, `Object.assign` and mixin helpers no longer find them.',
  advice: 'Name the methods that you need, or walk the prototype with `Object.getOwnPropertyNames`.',
  example: `
function Emitter() {}
Emitter.prototype.fire = function () {};
var bus = Object.assign({}, Emitter.prototype);`,
  check: (subject) => {
    const { candidate, lineage } = subject;
    const hasEnumerables = candidate.members.some(
      ({ fn, enumerable, isStatic }) => fn !== undefined && enumerable && !isStatic,
    );
    const isAffected =
      hasEnumerables || (candidate.restoresConstructor && (candidate.replacesPrototype || lineage?.traits?.replaces));
    const [ofMethods] = isAffected ? subject.enumerations('methods') : [];
    // Static fields stay with the methods, so that the keys keep their order.
    const hasStaticMethods = candidate.members.some(({ isStatic, fn }) => isStatic && fn !== undefined);
    const [ofStatics] = subject.enumerations('statics');
    return [
      ...(ofMethods ? [{ site: ofMethods, message: `this may enumerate the methods of ${candidate.name}` }] : []),
      ...eachMember(
        subject,
        ({ isStatic, enumerable }) =>
          isStatic &&
          enumerable &&
          hasStaticMethods &&
          ofStatics && { site: ofStatics, message: `this may enumerate the statics of ${candidate.name}` },
      ),
    ];
  },
});
