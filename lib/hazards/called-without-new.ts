import { defineHazard, nameOf } from './hazard';

export const calledWithoutNew = defineHazard({
  id: 'called-without-new',
  why: 'A class throws when it is called without `new`. A call gets its `new` only if the constructor has a guard that passes on the same arguments, and the call can mean nothing else.',
  advice:
    'Write the call with `new`, wrapping a callback as `(x) => new Name(x)`. For a guarded constructor, --keep-callable does too.',
  example: `
function Tag(name) {
  if (!(this instanceof Tag)) return new Tag(name);
  this.name = name;
}
Tag.prototype.html = function () {};
['a', 'b'].map(Tag);`,
  check: (subject) =>
    subject
      .bareCalls()
      .filter(({ isMendable }) => !isMendable && !subject.isProxied)
      .map(({ site, through }) => ({
        site,
        message: through
          ? `${nameOf(subject)} is handed to \`${through}\`, which calls it without \`new\``
          : `${nameOf(subject)} is called here without \`new\``,
      })),
});
