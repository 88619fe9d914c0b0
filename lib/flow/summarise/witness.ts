import { remember } from '../../source/collections';
import { type Site, positionAt, stepAt } from '../../source/lines';
import { type Evidence, type Sink, NONE, evidenceOf } from '../evidence';
import type { Analysis } from '../follow/analysis';
import type { Operation } from '../follow/graph';
import { type Move, movesOf, movesTo } from '../follow/trails';
import type { Note, Value } from '../follow/values';
import type { Uses } from './uses';

/** Enough places to show, and to tell whether mending one of them would be enough. */
const MOST_SINKS = 4;
/** Nobody reads the middle of a longer trail, and many classes may share one of any length. */
const STEPS_AT_EACH_END = 100;

const ESCAPES: Partial<Record<Note['event'], (callee: string) => string>> = {
  exposed: (callee) => `is handed to ${callee}, whose code is not in the project`,
  handed: (callee) => `is handed to ${callee}, which unproto cannot find`,
  kept: (callee) => `is kept by ${callee}, and not followed from there`,
  saturated: () => 'meets too many other values here to be followed',
  doubtful: () => 'may or may not go on from here',
  published: () => 'is published',
  unloaded: () => 'is exported by a module that nothing in the project loads',
  mentioned: () => 'is named in a template or in another language',
};

/** Turns what the analysis found into evidence, with a trail from one definition to each place. */
export class Witness {
  private readonly escapes = new Map<Note, Sink>();

  constructor(
    private readonly analysis: Analysis,
    readonly definition: Site,
  ) {}

  private sink(moves: readonly Move[], site: Site, what: string): Sink {
    const shown =
      moves.length > 2 * STEPS_AT_EACH_END
        ? [...moves.slice(0, STEPS_AT_EACH_END), ...moves.slice(-STEPS_AT_EACH_END)]
        : moves;
    const trail = [stepAt(this.definition, 'defined')];
    for (const { operation, kind } of shown)
      if (kind !== 'defined' && operation >= 0) trail.push(stepAt(this.analysis.siteOf(operation), kind));
    trail.push(stepAt(site, 'used'));
    return { site, what, trail };
  }

  /** A place in the definition itself, or one that only a name leads to. */
  at(site: Site, what = ''): Sink {
    return this.sink([], site, what);
  }

  movesTo(uses: Uses, operation: Operation): Move[] | undefined {
    const { variables, graph, heap } = this.analysis;
    const subject = graph.a(operation);
    const held = uses.values.filter((value) => variables.has(subject, value));
    const arrival = held.length > 0 ? variables.find(subject, (value) => held.includes(value)) : 0;
    return arrival ? movesTo(heap, arrival) : undefined;
  }

  /** An operation on one of the values. If none of them arrives there, a name has joined it to where they escape. */
  use(uses: Uses, operation: Operation, what = this.analysis.graph.name(operation)): Sink {
    const { escape } = uses;
    const joined = (): Move[] => [...(escape ? movesOf(this.analysis.heap, escape) : []), { operation, kind: 'named' }];
    return this.sink(this.movesTo(uses, operation) ?? joined(), this.analysis.siteOf(operation), what);
  }

  note(note: Note, what?: string): Sink {
    const { analysis } = this;
    const moves = movesOf(analysis.heap, note);
    const last = note.operation >= 0 ? note.operation : moves.findLast(({ operation }) => operation >= 0)?.operation;
    const site = note.site ?? (last === undefined ? this.definition : analysis.siteOf(last));
    return this.sink(moves, site, what ?? (last === undefined ? '' : analysis.graph.name(last)));
  }

  /** The first few places, and besides them each one that a comment may allow. */
  private some<Found>(all: readonly Found[], operationOf: (found: Found) => Operation): Found[] {
    const lines = new Set<string>();
    let counted = 0;
    return all.filter((found) => {
      const operation = operationOf(found);
      if (counted === MOST_SINKS || operation < 0) return counted < MOST_SINKS;
      const { graph } = this.analysis;
      const file = graph.file(operation);
      const line = `${file} ${positionAt(this.analysis.surveyOf(file).lines, graph.at(operation)).line}`;
      if (lines.has(line)) return false;
      lines.add(line);
      if (!this.analysis.mayBeAllowed(operation)) counted++;
      return true;
    });
  }

  uses(uses: Uses, operations: readonly Operation[], what?: string): Sink[] {
    return this.some(operations, (operation) => operation).map((operation) => this.use(uses, operation, what));
  }

  notes(notes: readonly Note[], what?: string): Sink[] {
    return this.some(notes, ({ operation }) => operation).map((note) => this.note(note, what));
  }

  private end(escape: Note): Sink {
    return remember(this.escapes, escape, () => {
      const found = this.note(escape);
      const callee = /^[\w$]+$/.test(found.what) ? `\`${found.what}\`` : 'a function';
      return { ...found, what: ESCAPES[escape.event]?.(callee) ?? 'goes where it cannot be followed' };
    });
  }

  /** `unknown` with the trail to where the values escape, or `none` if they were followed everywhere. */
  escape({ escape }: Uses): Evidence {
    return escape ? { grade: 'unknown', sinks: [this.end(escape)] } : NONE;
  }

  /** The places where the values escape. A comment that vouches for one of them must not hide the next. */
  ends(uses: Uses): Sink[] {
    const later = uses.values.flatMap((value) => this.analysis.heap.laterEscapes.get(value) ?? []);
    const all = uses.escape ? [uses.escape, ...later, ...uses.notes('exposed', 'handed', 'published')] : [];
    return this.some(all, ({ operation }) => operation).map((escape) => this.end(escape));
  }

  /** The same for one function, but without the trail, since a published package has thousands that escape. */
  extentOf({ escape }: Value): Evidence {
    if (!escape) return NONE;
    const site = escape.operation < 0 ? this.definition : this.analysis.siteOf(escape.operation);
    return { grade: 'unknown', sinks: [{ site, what: 'goes where it cannot be followed', trail: [] }] };
  }

  /** What is seen of some values, or else whether they were followed everywhere. */
  answer(uses: Uses, sinks: readonly Sink[]): Evidence {
    return evidenceOf(sinks, sinks.length > 0 ? NONE : this.escape(uses));
  }
}
