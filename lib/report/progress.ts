import type { Progress } from '../run/result';

const WIDTH = 24;
const QUIET_MILLISECONDS = 300;
const FRAME_MILLISECONDS = 50;
const STAGES = {
  survey: ['Reading', 'files'],
  follow: ['Following', 'steps'],
  summarise: ['Deciding', 'classes'],
  rewrite: ['Rewriting', 'files'],
} as const;
const CLEAR_LINE = '\r\x1b[K';

/** A bar that appears on a terminal once a run has taken long enough to wonder about. */
export function progressBar(stream: NodeJS.WriteStream): { update: Progress; clear: () => void } {
  const started = performance.now();
  let isShown = false;
  let drawn = 0;
  return {
    update(stage, done, total) {
      if (!stream.isTTY || process.env.TERM === 'dumb' || performance.now() - started < QUIET_MILLISECONDS) return;
      if (done !== total && performance.now() - drawn < FRAME_MILLISECONDS) return;
      const bar = total && '#'.repeat(Math.round((WIDTH * done) / total)).padEnd(WIDTH, '-');
      const [verb, things] = STAGES[stage];
      stream.write(`${CLEAR_LINE}${verb.padEnd(10)}${bar ? `[${bar}] ${done}/${total}` : done} ${things}`);
      drawn = performance.now();
      isShown = true;
    },
    clear() {
      if (isShown) stream.write(CLEAR_LINE);
      isShown = false;
    },
  };
}
