import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { transcriptOf } from './lab.js';
import { lab } from './slice.lab.js';

describeNeeding(lab.needs, 'the slice lab', () => {
  it('carries all of a hard slice while its neighbours flood and change', async () => {
    const lines = await transcriptOf(lab);
    expect(lines).toContain('   ok: every packet of the hard slice arrived');
  }, 300_000);
});
