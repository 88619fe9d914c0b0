import { type Evidence, NONE, evidenceOf, strongest } from '../evidence';
import type { Operation } from '../follow/graph';
import { ANY, Op } from '../record/facts';
import { parentFactoryOf } from './selection';
import type { Subject } from './subject';
import { Uses } from './uses';

/** Where the object of a singleton or a factory is seen to be a plain one. */
export function plainObjectUses({
  analysis,
  candidate: { form, closure, isDelegate },
  instances,
  witness,
}: Subject): Evidence {
  if (form !== 'singleton' && form !== 'factory' && !isDelegate) return NONE;
  const shown = instances.notes('printed', 'inspected').filter(({ operation }) => analysis.graph.showsOrder(operation));
  const origins = [...instances.loads('constructor'), ...instances.loads('__proto__')];
  const found = [
    ...witness.notes(shown, 'is printed, compared or inspected here'),
    ...witness.notes(instances.notes('exposed'), 'is handed to a dependency here, which may ask for its prototype'),
    ...witness.uses(instances, origins, 'is asked for its origin here'),
  ];
  if (!closure?.ownFunctions.some(({ kind, isInLiteral }) => kind !== 'method' && isInLiteral))
    return witness.answer(instances, found);
  // A getter in the literal has no careful shape: in a class it is no longer the object's own.
  const listed = instances.notes('listed', 'walked', 'serialised', 'reflected', 'proxied', 'delegated', 'relinked');
  const escape = strongest(witness.escape(instances));
  return evidenceOf(
    [
      ...found,
      ...witness.notes(listed, 'has getters of its own, which this may depend on'),
      ...(escape ? [{ ...escape, what: `has getters of its own, and ${escape.what}` }] : []),
    ],
    witness.escape(instances),
  );
}

/** Where other files add functions to a singleton. */
export function augmentations({
  analysis,
  entry,
  candidate: { form, closure },
  instances,
  witness,
}: Subject): Evidence {
  if (form !== 'singleton' || !closure) return NONE;
  const { graph, variables } = analysis;
  const keys = new Set(closure.ownFunctions.map(({ key }) => key));
  const addsFunction = (store: Operation): boolean =>
    graph.file(store) !== entry.file &&
    graph.name(store) !== ANY &&
    !keys.has(graph.name(store)) &&
    variables.some(
      graph.b(store),
      (value) => value.kind === 'function' && value.file === graph.file(store) && !value.fact.isConstructor,
    );
  return evidenceOf(witness.uses(instances, instances.all(Op.Store).filter(addsFunction)), witness.escape(instances));
}

/** What keeps a factory's class from extending one in another file, which it finds as a property of that factory. */
export function parentOutOfReach({ analysis, entry, candidate, witness }: Subject): Evidence {
  const parent = candidate.form === 'factory' ? parentFactoryOf(analysis, entry) : undefined;
  if (!parent || !candidate.link || parent.file === entry.file) return NONE;
  const { name, classNames, isTopLevel, at } = parent.candidate;
  const link = analysis.siteAt(entry.file, candidate.link.at);
  const statics = new Uses(analysis, [parent.value]);
  const stores = (parent.value.table.stored.size > 0 ? classNames : []).flatMap((key) => statics.stores(key));
  const shown = [...statics.notes('listed', 'walked', 'frozen').map(({ operation }) => operation), ...stores];
  const { graph } = analysis;
  const late = statics
    .all(Op.Call)
    .flatMap((call) => (graph.file(call) === entry.file && witness.movesTo(statics, call)) || [])
    .find(({ operation }) => operation >= 0 && graph.is(operation, Op.Store) && graph.ownerIndex(operation) !== 0);
  return evidenceOf(
    [
      ...(analysis.loading.isInCycle(entry.file)
        ? [witness.at(link, `builds on ${name}, which may not be loaded yet in this import cycle`)]
        : []),
      ...(isTopLevel
        ? []
        : [
            witness.at(
              analysis.siteAt(parent.file, at),
              `builds on this factory, which has no name at the top of its file`,
            ),
          ]),
      ...(late
        ? [
            witness.at(
              analysis.siteOf(late.operation),
              `builds on ${name}, which may be stored here only after its file is loaded`,
            ),
          ]
        : []),
      ...shown.map((operation) =>
        witness.at(
          analysis.siteOf(operation),
          `would find its parent class as a property of ${name}, and this could tell`,
        ),
      ),
    ],
    NONE,
  );
}
