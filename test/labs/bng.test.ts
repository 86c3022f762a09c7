import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { bngLab } from './bng.lab.js';
import { transcriptOf } from './lab.js';

// Only `npm run lab` checks the time of a takeover. On a busy machine that depends on the load, and
// the default lease of 3 s could run out unasked.
const script = bngLab(Infinity, ['--limit', 'lease-seconds=6']);

describeNeeding(script.needs, 'the BNG lab', () => {
  it('serves a subscriber, and loses nothing with a killed or a paused leader', async () => {
    const lines = await transcriptOf(script);
    expect(lines.filter((line) => line.includes('acknowledged commits is lost'))).toHaveLength(2);
  }, 600_000);
});
