import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** What `npm run test:quick` leaves out, beside the suites that need root or a peer. */
const SLOW = ['test/{interop,labs,packaging}/**'];

export default defineConfig(({ mode }) => ({
  test: {
    // A time-out only ends a test that hangs; no test asserts how long something takes.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    include: ['test/**/*.test.ts'],
    exclude: mode === 'quick' ? SLOW : [],
    // Most tests spend part of their time waiting for another process.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
  },
}));
