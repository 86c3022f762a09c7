import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { transcriptOf } from './lab.js';
import { lab } from './lockout.lab.js';

describeNeeding(lab.needs, 'the lockout lab', () => {
  it('gets the router back after a timeout and after kill -9', async () => {
    const lines = await transcriptOf(lab);
    expect(lines.filter((line) => line.includes('has lost the router'))).toHaveLength(2);
    expect(lines.filter((line) => line.includes('reaches the router over IPv6'))).toHaveLength(3);
  }, 300_000);
});
