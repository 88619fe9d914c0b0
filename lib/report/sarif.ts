import { HAZARDS } from '../hazards';
import { OWN_RULES, annotationsOf } from './annotations';
import type { Cause, Place, Report } from './types';

/** SARIF reads `[text](1)` in a message as a link, and `{0}` as a placeholder. */
const plain = (text: string): { text: string } => ({ text: text.replace(/[[\]\\]/g, '\\$&').replace(/[{}]/g, '$&$&') });

const locationOf = ({ file, line, column, endColumn = column + 1 }: Place & { endColumn?: number }): object => ({
  artifactLocation: { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' },
  region: { startLine: line, startColumn: column, endLine: line, endColumn },
});

const ruleOf = (id: string, why: string, advice: string): { id: string; [part: string]: unknown } => ({
  id,
  shortDescription: plain(/^.*?\.(?= |$)/.exec(why)?.[0] ?? why),
  fullDescription: plain(why),
  help: plain(advice),
});

const flowOf = ({ message, trail }: Cause): object => ({
  message: plain(message),
  threadFlows: [
    {
      locations: trail.map((step) => ({
        location: { physicalLocation: locationOf(step), message: plain(`${step.step}: ${step.code}`) },
      })),
    },
  ],
});

export function sarif(report: Report, version: string, prefix: string): object {
  const rules = [
    ...Object.entries(OWN_RULES).map(([id, text]) => ruleOf(id, text, text)),
    ...HAZARDS.map(({ id, why, advice }) => ruleOf(id, why, advice)),
  ];
  const results = annotationsOf(report, prefix).map((annotation) => ({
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
    ...(annotation.related.length > 0 && { codeFlows: annotation.related.map(flowOf) }),
  }));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'unproto', version, rules } }, columnKind: 'utf16CodeUnits', results }],
  };
}
