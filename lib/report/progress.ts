import type { Progress } from '../run/threads';

const WIDTH = 24;
const QUIET_MILLISECONDS = 300;
const CLEAR_LINE = '\r\x1b[K';

/** A bar that appears on a terminal once a run has taken long enough to wonder about. */
export function progressBar(stream: NodeJS.WriteStream): { update: Progress; clear: () => void } {
  const started = performance.now();
  let isShown = false;
  return {
    update(stage, done, total) {
      if (!stream.isTTY || process.env.TERM === 'dumb' || performance.now() - started < QUIET_MILLISECONDS) return;
      const bar = '#'.repeat(Math.round((WIDTH * done) / total)).padEnd(WIDTH, '-');
      stream.write(`${CLEAR_LINE}${stage === 'survey' ? 'Reading  ' : 'Rewriting'} [${bar}] ${done}/${total} files`);
      isShown = true;
    },
    clear() {
      if (isShown) stream.write(CLEAR_LINE);
      isShown = false;
    },
  };
}
