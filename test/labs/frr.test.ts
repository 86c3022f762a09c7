import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { lab } from './frr.lab.js';
import { transcriptOf } from './lab.js';

describeNeeding(lab.needs, 'the FRR lab', () => {
  it('captures Cease with BFD Down, and reports it also when it cannot be sent', async () => {
    const lines = await transcriptOf(lab);
    expect(lines.filter((line) => line.includes('ok: ncclient is told of Cease'))).toHaveLength(2);
  }, 300_000);
});
