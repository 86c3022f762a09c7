import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { transcriptOf } from './lab.js';
import { lab } from './upgrade.lab.js';

describeNeeding(lab.needs, 'the upgrade lab', () => {
  it('goes through restarts, a kill and an upgrade unnoticed', async () => {
    const lines = await transcriptOf(lab);
    expect(lines.filter((line) => line.includes('have seen no change of state'))).toHaveLength(4);
  }, 300_000);
});
