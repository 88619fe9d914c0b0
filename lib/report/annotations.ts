import type { Place, Report } from './types';

/** One thing to show at a place in the code. */
export interface Annotation extends Place {
  rule: string;
  level: 'error' | 'warning' | 'note';
  message: string;
  related: (Place & { message: string })[];
}

/** The rules that are not hazards. */
export const OWN_RULES = {
  'legacy-code': 'Legacy code that unproto can convert. Run `unproto --write`.',
  'file-error': 'A file that could not be read, parsed or written.',
};

const WORDS = {
  class: 'can be a class',
  singleton: 'can be a class with one instance',
  factory: 'can make its objects with a class',
  members: 'has legacy code that can be class members',
  call: 'is needed before this call',
  alias: 'can go, with arrow functions',
  callback: 'can be an arrow function',
  accessor: 'is defined by a deprecated call',
};

/** Code that can be converted is a warning, since it can be acted on at once. What is held is a note. */
export function annotationsOf({ files, findings, errors }: Report): Annotation[] {
  const pending = files.filter(({ written }) => !written).flatMap(({ converted }) => converted);
  return [
    ...errors.map((error): Annotation => ({ ...error, rule: 'file-error', level: 'error', related: [] })),
    ...pending.map(({ kind, name, ...place }): Annotation => ({
      ...place,
      rule: 'legacy-code',
      level: 'warning',
      message: `\`${name}\` ${WORDS[kind]}. Run \`unproto --write\`.`,
      related: [],
    })),
    ...findings.map(({ file, line, column, level, name, hazard, causes, advice }): Annotation => {
      const reasons = causes.map((cause) => `${cause.file}:${cause.line}:${cause.column}: ${cause.message}.`);
      const message = [level === 'held' ? `${name} is held.` : `${name} is converted.`, ...reasons, advice].join(' ');
      return { file, line, column, rule: hazard, level: 'note', message, related: causes };
    }),
  ];
}
