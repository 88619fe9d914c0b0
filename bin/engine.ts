import { setFlagsFromString } from 'node:v8';

/**
 * A run is too short for V8's bets to pay. It would allocate every syntax tree as long-lived because some are, and spend
 * the second core inlining and unrolling walks that see a new kind of node a moment later.
 */
export function tuneEngine(): void {
  setFlagsFromString(
    '--no-allocation-site-pretenuring --max-inlined-bytecode-size-cumulative=120 --no-turbo-loop-peeling',
  );
}

/** How much bytecode a function runs between V8's looks at whether to optimise it. The default is 67,584. */
const BUDGETS = { inThreads: 200_000, alone: 30_000 };

/** V8 optimises in the background. That is free beside one thread, and takes a core from the work while several run. */
export function paceOptimiser(isInThreads: boolean): void {
  // Only the V8 of Node 20 has this flag. A later one would print an error.
  if (process.versions.v8.startsWith('11.3.'))
    setFlagsFromString(`--interrupt-budget=${isInThreads ? BUDGETS.inThreads : BUDGETS.alone}`);
}
