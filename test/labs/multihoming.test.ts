import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { transcriptOf } from './lab.js';
import { lab } from './multihoming.lab.js';

describeNeeding(lab.needs, 'the multihoming lab', () => {
  it('keeps a Linux host connecting while either provider has failed', async () => {
    const lines = await transcriptOf(lab);
    expect(lines.at(-1)).toContain('it calls nothing malformed');
  }, 300_000);
});
