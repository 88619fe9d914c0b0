import { HAZARDS } from '../hazards';
import { OWN_RULES, annotationsOf } from './annotations';
import type { Place, Report } from './types';

/** SARIF reads `[text](1)` in a message as a link, and `{0}` as a placeholder. */
const plain = (text: string): { text: string } => ({ text: text.replace(/[[\]\\]/g, '\\$&').replace(/[{}]/g, '$&$&') });

const locationOf = ({ file, line, column }: Place): object => ({
  artifactLocation: { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' },
  region: { startLine: line, startColumn: column },
});

export function sarif(report: Report, version: string): object {
  const rules = [
    ...Object.entries(OWN_RULES).map(([id, text]) => ({ id, shortDescription: plain(text) })),
    ...HAZARDS.map(({ id, why, advice }) => ({ id, shortDescription: plain(why), help: plain(advice) })),
  ];
  const results = annotationsOf(report).map((annotation) => ({
    ruleId: annotation.rule,
    ruleIndex: rules.findIndex(({ id }) => id === annotation.rule),
    level: annotation.level,
    message: plain(annotation.message),
    locations: [{ physicalLocation: locationOf(annotation) }],
    relatedLocations: annotation.related.map((cause, id) => ({
      id,
      physicalLocation: locationOf(cause),
      message: plain(cause.message),
    })),
  }));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'unproto', version, rules } }, columnKind: 'utf16CodeUnits', results }],
  };
}
