import { bodies, defineHazard, nameOf, localCauses } from './hazard';

export const silentWrite = defineHazard({
  id: 'silent-write',
  why: 'A class body is strict, and there a write that cannot succeed throws. Sloppy code ignores it.',
  advice: 'Remove the write, or make the property writable.',
  example: `
function Meter() { this.value = 0; }
Meter.prototype.__defineGetter__('value', function () { return 10; });`,
  check: (subject) => [
    ...localCauses(subject, 'silent-write', (what, owner) => `${owner} writes \`${what}\` here, which has no effect`),
    ...bodies(subject).flatMap(({ range, member }) =>
      subject
        .silentWrites(range)
        .map(({ site, why }) => ({ site, message: `${nameOf(subject, member)} writes here, and ${why}`, member })),
    ),
  ],
});
