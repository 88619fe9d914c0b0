import type { Options, Settings } from '../options';
import type { Candidate, CandidateLink, CandidateMember } from '../patterns/candidate';
import type { LinkTraits, LocalCause } from '../patterns/model';
import type { Range } from '../source/ast';

/** An offset into a file's text. */
export interface Site {
  file: string;
  at: number;
}

export interface Objection {
  /** The place that causes it. */
  site: Site;
  message: string;
  /** The index of the one member that it holds back. Without one it holds the class. */
  member?: number | undefined;
}

/** One reason to hold code back. Reports, `unproto explain` and the docs all read it from here. */
export interface Hazard {
  id: string;
  /** A `note` is about code that was converted. */
  level?: 'note';
  why: string;
  advice: string;
  /** Code that runs into it: one file, or several by name. The tests check that it does. */
  example: string | Record<string, string>;
  options?: Options;
  /** Absent when the hazard is raised while planning or rewriting, and not by looking at one candidate. */
  check?: (subject: Subject) => Objection[];
}

export const defineHazard = (hazard: Hazard): Hazard => hazard;

export interface Lineage {
  link: CandidateLink;
  /** Absent when the helper that links them is not understood. */
  traits: LinkTraits | undefined;
  heritage: 'project' | 'object' | 'error' | 'emitter' | 'stream' | 'built-in' | 'foreign';
  callsParent: boolean;
  /** It gets `extends`, and so a `super(…)`. */
  extends: boolean;
  /** Its prototype must stay an instance of the parent. */
  keepsInstance: boolean;
  isParentRebuilt: boolean;
  readsStack: boolean;
  returnsObject: Site | undefined;
  obstacleTo(key: string, rebinds: boolean): { why: string; site: Site | undefined } | undefined;
}

export interface BareCall {
  site: Site;
  /** The function that calls it back, when the call is not written out. */
  through?: string | undefined;
  /** `new` can be written there. */
  isMendable: boolean;
}

/** A candidate, and what its project does with it. Hazards ask; `lib/project` answers. */
export interface Subject {
  candidate: Candidate;
  settings: Settings;
  lineage: Lineage | undefined;
  /** Code outside the project can get at it. */
  isPublished: boolean;
  inCycle: boolean;
  /** It goes behind a wrapper that can be called without `new`. */
  isProxied: boolean;
  here(at: number): Site;
  bareCalls(): BareCall[];
  /** Where it is run on an object that exists already, other than by a child's parent call. */
  applications(): Site[];
  escapes(): { site: Site; to: string }[];
  enumerations(of: 'methods' | 'statics'): Site[];
  /** Where its prototype is replaced, other than by its own definition. */
  replacements(): Site[];
  /** Where another script assigns the global that it is. */
  reassignments(): Site[];
  useBeforeLoad(): Site | undefined;
  unparsedMentions(): string[];
  /** Reads of a static that it lacks and a parent has. */
  inheritedStatics(): { site: Site; key: string }[];
  /** Where `constructor` is looked at, if its prototype has none of its own. */
  lostConstructorUse(): Site | undefined;
  /** Where a member's function is treated as more than a method. */
  identityUse(member: CandidateMember): { site: Site; how: string } | undefined;
  /** Other code that may define the same member before this one is. */
  rival(member: CandidateMember): Site | undefined;
  overrides(member: CandidateMember): boolean;
  /** A parent has an accessor by its name, which an assignment runs or fails on. */
  meetsAccessor(member: CandidateMember): boolean;
  copiesFaithfully(member: CandidateMember): boolean;
  isGlobal(name: string): boolean;
  callsWithoutThis(range: Range): { use: Site; call: Site }[];
  silentWrites(range: Range): { site: Site; why: string }[];
  /** What a class library does with it that a class has no answer to. */
  libraryUses(): { site: Site; what: string }[];
  /** For a singleton or a factory: where its object is seen to be a plain one, and where other files add to it. */
  plainObjectUse(): { site: Site; how: string } | undefined;
  augmentations(): Site[];
}

/** The objections for what the candidate's own file shows. */
export function localCauses(
  subject: Subject,
  kind: LocalCause['kind'],
  message: (what: string, owner: string) => string,
): Objection[] {
  return subject.candidate.localCauses
    .filter((obstacle) => obstacle.kind === kind)
    .map(({ at, what, member }) => ({
      site: subject.here(at),
      message: message(what, nameOf(subject, member)),
      member,
    }));
}

/** `Name`, `Name.key` or `Name#key` */
export function nameOf({ candidate }: Pick<Subject, 'candidate'>, member?: number): string {
  const { key, isStatic } = candidate.members[member ?? -1] ?? {};
  return key === undefined ? candidate.name : `${candidate.name}${isStatic ? '.' : '#'}${key}`;
}

/** The code that moves into the class body: the constructor, and each member that is a function. */
export function bodies({ candidate }: Subject): { range: Range; member: number | undefined }[] {
  const members = candidate.members.flatMap(({ fn, range }, member) => (fn === undefined ? [] : [{ range, member }]));
  return candidate.initRange && candidate.form !== 'class'
    ? [{ range: candidate.initRange, member: undefined }, ...members]
    : members;
}

/** One objection for each member that `object` has one to. */
export function eachMember(
  subject: Subject,
  object: (member: CandidateMember, name: string) => Omit<Objection, 'member'> | false | undefined,
): Objection[] {
  return subject.candidate.members.flatMap((entry, member) => {
    const objection =
      (entry.fn !== undefined || (entry.isStatic && entry.isLiteral)) && object(entry, nameOf(subject, member));
    return objection ? [{ ...objection, member }] : [];
  });
}
