import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

// These certificates triple the cost of starting Node, and the tests start it thousands of times.
// Only the test of the package reaches a registry, and it puts them back.
process.env.REGISTRY_CA_CERTS ??= process.env.NODE_EXTRA_CA_CERTS ?? '';
delete process.env.NODE_EXTRA_CA_CERTS;

/** Short files that run long. By size they would come last, and leave the other cores idle. */
const SLOW = /\/test\/(packaging|labs)\/|\/(property|crash|large|full-etcd)\.test/;

class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const sorted = await super.sort(files);
    const slow = sorted.filter(({ moduleId }) => SLOW.test(moduleId));
    const others = sorted.filter((file) => !slow.includes(file));
    // They are spread out, since each keeps a core busy.
    slow.forEach((file, index) => others.splice(index * 6, 0, file));
    return others;
  }
}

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
    sequence: { sequencer: SlowFirst },
    // Most tests spend part of their time waiting for another process.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
  },
}));
