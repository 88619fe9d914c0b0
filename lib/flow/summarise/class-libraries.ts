import type { Site } from '../../hazards/hazard';
import type { Operation } from '../follow/graph';
import type { Inquiry } from './subject';

/** What each library's classes can do, and native ones cannot. */
const LIBRARY_STATICS: Record<string, string[]> = {
  resig: ['extend'],
  backbone: ['extend'],
  mootools: ['implement', 'extend', 'parent'],
  closure: ['base'],
};
const LIBRARY_METHODS: Record<string, string[]> = {
  resig: ['init', '_super'],
  mootools: ['initialize', 'parent', '$caller'],
  crockford: ['uber'],
};

/** What the project does with a class that only its library can do. */
export function libraryUses(inquiry: Inquiry): { site: Site; what: string }[] {
  const { dialect = '', at, link } = inquiry.candidate;
  const statics = (LIBRARY_STATICS[dialect] ?? []).flatMap((name) => inquiry.own.loads(name));
  const methods = (LIBRARY_METHODS[dialect] ?? []).flatMap((name) => inquiry.instances.loads(name));
  const isOwnStatic = (load: Operation): boolean =>
    inquiry.candidate.members.some(({ key }) => key === inquiry.analysis.graph.name(load));
  const found = [...statics, ...methods]
    .filter((load) => !isOwnStatic(load))
    .map((load) => ({
      site: inquiry.analysis.siteOf(load),
      what: `\`${inquiry.analysis.graph.name(load)}\`, which is used here`,
    }));
  const isGuarded =
    dialect === 'crockford' && inquiry.analysis.project.files.some(({ survey }) => survey.methodSugar === 'guarded');
  const isSkipped =
    isGuarded &&
    inquiry.candidate.members.some((member) => member.key in Object.prototype || (link && inquiry.overrides(member)));
  return isSkipped ? [...found, { site: inquiry.here(at), what: 'a `method` that never overrides' }] : found;
}
