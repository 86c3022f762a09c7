import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { transcriptOf } from './lab.js';
import { signOnLab } from './sign-on.lab.js';

// Only `npm run lab` checks the time of a takeover. On a busy machine that depends on the load, and
// a user plane or a leader that is only slow could be given up unasked.
const script = signOnLab({
  limitMs: Infinity,
  takeoverMs: 3000,
  controlPlaneArgs: ['--limit', 'lease-seconds=6'],
});

describeNeeding(script.needs, 'the sign-on lab', () => {
  it('takes DHCP and PPPoE subscribers through both takeovers to an exact Stop', async () => {
    expect(await transcriptOf(script)).toContain('   ok: her output is what the core sent');
  }, 300_000);
});
