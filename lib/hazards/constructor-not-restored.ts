import { defineHazard, nameOf } from './hazard';

export const constructorNotRestored = defineHazard({
  id: 'constructor-not-restored',
  level: 'note',
  why: "The prototype was replaced without a `constructor`, so instances report their parent's. Code looks at it, so a `delete` below the class keeps it that way.",
  advice: 'If that was never meant, remove the `delete`.',
  example: `
function Base() {}
Base.prototype.blank = function () { return new this.constructor(); };
function Derived() { Base.call(this); }
Derived.prototype = Object.create(Base.prototype);`,
  check: (subject) => {
    const site = subject.lostConstructorUse();
    return site ? [{ site, message: `this may read \`constructor\`, which has never been ${nameOf(subject)}` }] : [];
  },
});
