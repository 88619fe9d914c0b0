import { methodOf } from '../../libraries';
import type { Pin } from '../../patterns/plan';
import type { Sink } from '../evidence';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import type { FunctionValue, Note } from '../follow/values';
import { Op } from '../record/facts';
import { constructions, isMadeByParent, quotations } from './members';
import { Witness } from './witness';

/** What is known of the code that gets a callback. */
export interface CallbackSummary {
  constructed: Sink | undefined;
  quoted: Sink | undefined;
  /** It goes to a function that the table does not know. */
  handedOver: Sink | undefined;
}

/** A callback becomes an arrow only if its callee is known not to construct it or read its text. */
export function whyPinned({ constructed, quoted, handedOver }: CallbackSummary): Sink | undefined {
  if (constructed) return { ...constructed, what: 'may be used with `new` here' };
  if (quoted) return { ...quoted, what: 'has its text read here' };
  const callee = /^[\w$]+$/.test(handedOver?.what ?? '') ? `\`${handedOver?.what}\`` : 'a function';
  return handedOver && { ...handedOver, what: `is handed to ${callee}, which is not known to leave an arrow alone` };
}

/** `this.model = function () {}`, where a library's parent constructs what it finds under that key. */
function storeForParent({ graph, variables }: Analysis, fn: FunctionValue): Operation | undefined {
  // A function's own operations are followed by the store that takes it.
  const store = graph.operationAfter(fn.file, fn.fact);
  if (store >= graph.count || !graph.is(store, Op.Store) || !variables.has(graph.b(store), fn)) return undefined;
  return variables.some(graph.a(store), (value) => 'of' in value && isMadeByParent(value.of, graph.name(store)))
    ? store
    : undefined;
}

export function pinOf(analysis: Analysis, fn: FunctionValue): Pin | undefined {
  const { notes, uses, fact, file } = fn;
  const store = storeForParent(analysis, fn);
  if (notes.length + uses.length === 0 && !fn.escape && store === undefined) return undefined;
  const witness = new Witness(analysis, analysis.siteAt(file, fact.start));
  // A package's `on` or `then` means what it usually does, also if the package was read and lost the function.
  const isConventional = ({ event, operation, outer }: Note): boolean =>
    event === 'exposed' && !outer && methodOf('convention', analysis.graph.name(operation)) !== undefined;
  // A list that is not known only keeps the function, as an emitter that is not known does.
  const isListed = ({ event, operation }: Note): boolean =>
    event === 'handed' && methodOf('array', analysis.graph.name(operation))?.moves === 'adds';
  const first = (...events: string[]): Sink | undefined => {
    const note = notes.find((each) => events.includes(each.event) && !isConventional(each) && !isListed(each));
    return note && witness.note(note);
  };
  const found = whyPinned({
    constructed:
      store === undefined
        ? constructions(analysis, fn, fact.name ?? '', witness)[0]
        : witness.at(analysis.siteOf(store)),
    quoted: quotations(analysis, fn, witness)[0] ?? first('parsed'),
    handedOver: first('exposed', 'handed'),
  });
  return found && { at: fact.start, why: found.what, site: found.site, trail: found.trail };
}
