import type { Candidate } from '../../patterns/candidate';
import type { Site } from '../../source/lines';
import type { Analysis, Entry } from '../follow/analysis';
import type { Value } from '../follow/values';
import { HalfLoaded } from './half-loaded';
import { Made } from './made';
import { Uses, instancesOf, prototypesOf } from './uses';
import { Witness } from './witness';

/** One candidate while it is being summarised, with the values that stand for it. */
export class Subject {
  readonly candidate: Candidate;
  /** The constructor's own uses, as opposed to those of its instances. A factory stays a function, so it has none. */
  readonly own: Uses;
  /** The uses of its function, whether or not that becomes a class. */
  readonly statics: Uses;
  readonly prototype: Uses;
  readonly witness: Witness;
  /** How a helper of the project's own makes it. */
  readonly made: Made | undefined;
  readonly halfLoaded: HalfLoaded;
  private objects: Uses | undefined;

  constructor(
    readonly analysis: Analysis,
    readonly entry: Entry,
  ) {
    this.candidate = entry.candidate;
    this.own = new Uses(analysis, this.becomesClass ? [entry.value] : []);
    this.statics = new Uses(analysis, [entry.value]);
    this.prototype = prototypesOf(analysis, [entry.value]);
    this.halfLoaded = new HalfLoaded(this);
    this.made = Made.of(analysis, entry);
    this.witness = new Witness(analysis, this.here(entry.candidate.at));
  }

  get becomesClass(): boolean {
    return this.candidate.form === 'constructor' || this.candidate.form === 'library';
  }

  /** Code that is not seen can get at the constructor. */
  get isExposed(): boolean {
    return this.own.escape !== undefined || this.own.has('published');
  }

  /** The uses of the objects that it makes. */
  get instances(): Uses {
    const { analysis, entry, candidate } = this;
    const isBuiltByHand = candidate.form === 'factory' || candidate.closure?.object !== undefined;
    const built = (): Value[] =>
      analysis.valuesAt(entry.file, entry.value.fact.result).filter(({ kind }) => kind === 'object');
    return (this.objects ??= new Uses(analysis, isBuiltByHand ? built() : instancesOf(analysis, entry.value)));
  }

  here(at: number): Site {
    return this.analysis.siteAt(this.entry.file, at);
  }
}
