import { type Objection, defineHazard } from './hazard';

export const builtInParent = defineHazard({
  id: 'built-in-parent',
  why: 'An ES5 child of a built-in is an ordinary object. With `extends` it is a real array, date or error, and behaves as one.',
  advice: 'Convert it by hand, and test what depends on the difference.',
  example: `
function List() { Array.call(this); }
List.prototype = Object.create(Array.prototype);`,
  check: ({ lineage, candidate: { name, dialect, parentCall }, here }) => {
    if (!lineage?.callsParent || dialect === 'babel') return [];
    const { heritage, link } = lineage;
    const object = (how: string): Objection[] => [{ site: here(parentCall?.at ?? link.at), message: `${name} ${how}` }];
    if (heritage === 'built-in') return object(`inherits from the built-in ${link.parentText}`);
    if (heritage !== 'error' && heritage !== 'object') return [];
    if (parentCall?.usesResult)
      return parentCall.setsPrototype ? [] : object(`returns the plain ${link.parentText} that this call makes`);
    if (parentCall?.hasEffects)
      return object(`passes ${link.parentText} arguments that it ignores, and that have effects`);
    return heritage === 'error' && lineage.readsStack
      ? object('would be a real error with a `stack` of its own, and the code looks')
      : [];
  },
});
