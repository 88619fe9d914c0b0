import { causesIn, defineHazard, eachMember } from './hazard';

export const enumerated = defineHazard({
  id: 'enumerated',
  why: 'Class methods are not enumerable, so `for…in`, `Object.assign` and mixin helpers no longer find them.',
  advice: 'Name the methods that you need, or walk the prototype with `Object.getOwnPropertyNames`.',
  example: `
function Emitter() {}
Emitter.prototype.fire = function () {};
var bus = Object.assign({}, Emitter.prototype);`,
  check: (summary) => {
    const { candidate, lineage } = summary;
    const hasEnumerables = candidate.members.some(
      ({ fn, enumerable, isStatic }) => fn !== undefined && enumerable && !isStatic,
    );
    // These libraries keep the constructor's code on the prototype, as a method like any other.
    const hasInitMethod = candidate.initRange && (summary.dialect === 'mootools' || summary.dialect === 'resig');
    const isAffected =
      hasEnumerables ||
      hasInitMethod ||
      (candidate.restoresConstructor && (candidate.replacesPrototype || lineage?.traits?.replaces));
    // Static fields stay with the methods, so that the keys keep their order.
    const hasStaticMethods = candidate.members.some(({ isStatic, fn }) => isStatic && fn !== undefined);
    const ofStatics = causesIn(summary.staticsListed, () => `this may enumerate the statics of ${candidate.name}`);
    return [
      ...(isAffected
        ? causesIn(summary.methodsListed, () => `this may enumerate the methods of ${candidate.name}`)
        : []),
      ...eachMember(summary, (_, __, { isStatic, enumerable }) =>
        isStatic && enumerable && hasStaticMethods ? ofStatics : [],
      ),
    ];
  },
});
