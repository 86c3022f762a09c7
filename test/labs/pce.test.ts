import { expect, it } from 'vitest';
import { Child } from '../rig/child.js';
import { describeNeeding } from '../support/describe-needing.js';
import { lab } from './pce.lab.js';

describeNeeding(lab.needs, 'the PCE lab', () => {
  it("synchronizes with FRR's pathd, which accepts a computed path, an update and an initiation", async () => {
    const run = new Child([
      process.execPath,
      '--import=tsx',
      `${import.meta.dirname}/main.ts`,
      'pce',
    ]);
    expect(await run.output()).toContain('Every check held.');
  }, 300_000);
});
