import type { FileSummary } from '../flow/summary';
import { HAZARDS } from '../hazards';
import { causeBetween } from '../hazards/hazard';
import { idleAllow } from '../hazards/idle-allow';
import { suggestion } from '../options';
import type { Allowance } from '../source/allowances';
import { type Site, positionAt } from '../source/lines';
import type { Finding } from './finding';

const BY_ID = new Map(HAZARDS.map((hazard) => [hazard.id, hazard]));

function whyIdle({ hazard }: Allowance): string {
  const known = BY_ID.get(hazard);
  if (hazard === '') return 'this comment names no hazard';
  if (!known) return `\`${hazard}\` is not a hazard.${suggestion(hazard, [...BY_ID.keys()])}`.replace(/\.$/, '');
  if (known.isFinal || known.level === 'note') return `\`${hazard}\` cannot be allowed`;
  return `nothing is held for \`${hazard}\` on the line that this comment speaks for`;
}

/** The `// unproto-allow` comments of a project, and which of them have been of use. */
export class Allowances {
  private readonly files: Map<string, FileSummary>;
  private readonly used = new Set<Allowance>();

  constructor(files: readonly FileSummary[]) {
    this.files = new Map(files.filter(({ allowances }) => allowances.length > 0).map((file) => [file.path, file]));
  }

  allows(hazard: string, site: Site): boolean {
    const file = this.files.get(site.file);
    const { isFinal, level } = BY_ID.get(hazard) ?? {};
    if (!file || isFinal || level === 'note') return false;
    const { line } = positionAt(file.lines, site.at);
    const found = file.allowances.filter((each) => each.line === line && each.hazard === hazard);
    for (const allowance of found) this.used.add(allowance);
    return found.length > 0;
  }

  idle(isWritable: (file: string) => boolean): Finding[] {
    return [...this.files.values()].flatMap(({ path: file, allowances }) =>
      allowances
        .filter((allowance) => isWritable(file) && !this.used.has(allowance))
        .map((allowance): Finding => {
          const site = { file, at: allowance.at };
          const causes = [{ ...causeBetween(site, site, whyIdle(allowance)), hazard: idleAllow.id }];
          return { level: 'note', kind: 'class', name: 'unproto-allow', site, weight: 0, causes };
        }),
    );
  }
}
