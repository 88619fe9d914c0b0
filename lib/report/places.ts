import type { HazardCause } from '../decide/finding';
import type { Run } from '../run/result';
import { remember } from '../source/collections';
import { type Site, lineStarts, positionAt } from '../source/lines';
import type { Cause, Place } from './types';

const LONGEST_CODE = 120;

interface FileText {
  shown: string;
  text: string;
  lines: Int32Array;
}

/** Turns offsets into lines, columns and the code that stands there. */
export class Places {
  private readonly texts = new Map<string, FileText>();

  constructor(private readonly run: Run) {}

  private fileAt(path: string): FileText {
    return remember(this.texts, path, () => {
      const text = this.run.textOf(path);
      return { shown: this.run.shown(path), text, lines: lineStarts(text) };
    });
  }

  of(site: Site): Place {
    const { file, at } = this.run.locate(site);
    const { shown, lines } = this.fileAt(file);
    const { line, column } = positionAt(lines, at);
    return { file: shown, line, column };
  }

  /** A line of code, or of a very long one the part from the place on. */
  private codeAt(file: string, { line, column }: Place): string {
    const { text, lines } = this.fileAt(file);
    const [start = 0, end = text.length] = [lines[line - 1], lines[line]];
    const from = column > LONGEST_CODE ? start + column - 1 : start;
    const code = text.slice(from, Math.min(end, from + 2 * LONGEST_CODE)).trim();
    return code.length > LONGEST_CODE ? `${code.slice(0, LONGEST_CODE - 1)}…` : code;
  }

  cause({ site, hazard, message, trail }: HazardCause): Cause {
    const steps: Cause['trail'] = [];
    for (const step of trail) {
      const place = this.of(step);
      const last = steps.at(-1);
      const isSameLine = last?.file === place.file && last.line === place.line;
      if (isSameLine && (step.kind !== 'used' || last.column === place.column) && steps.length === 1) continue;
      if (isSameLine && steps.length > 1 && last.step === 'named') continue;
      if (isSameLine && steps.length > 1) steps.pop();
      steps.push({
        file: place.file,
        line: place.line,
        column: place.column,
        step: step.kind,
        code: this.codeAt(this.run.locate(step).file, place),
      });
    }
    return { ...this.of(site), hazard, message, trail: steps };
  }
}
