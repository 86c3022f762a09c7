import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** `npm run test:quick` has two minutes. It also skips the suites that need root or a peer. */
const QUICK = {
  include: [
    'test/{yang,datastore,client,adapters,docs}/**/*.test.ts',
    'test/agent/{netconf,restconf}/**/*.test.ts',
  ],
  exclude: [
    'test/yang/{validation/incremental,document/properties}.test.ts',
    'test/datastore/{events/push,store/lmdb-store}.test.ts',
    'test/adapters/runtime/host/host.test.ts',
    'test/agent/{netconf/safety,netconf/transactions,restconf/limits}.test.ts',
  ],
};

export default defineConfig(({ mode }) => ({
  test: {
    // A time-out only ends a test that hangs; no test asserts how long something takes.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    ...(mode === 'quick' ? QUICK : { include: ['test/**/*.test.ts'] }),
    // Most tests spend part of their time waiting for another process.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
  },
}));
