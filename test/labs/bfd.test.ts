import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { lab } from './bfd.lab.js';
import { transcriptOf } from './lab.js';

describeNeeding(lab.needs, 'the BFD lab', () => {
  it('sees a cut towards BIRD and towards FRR on a NETCONF client', async () => {
    const lines = await transcriptOf(lab);
    expect(lines.filter((line) => line.includes('ok: ncclient is told'))).toHaveLength(2);
  }, 300_000);
});
