import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { bngLab } from './bng.lab.js';
import { Lab, runLab } from './lab.js';

// How long a takeover takes depends on the machine's load, so only `npm run lab` checks that.
const script = bngLab(Infinity);

describeNeeding(script.needs, 'the BNG lab', () => {
  it('serves a subscriber, and loses nothing with a killed or a paused leader', async () => {
    const lines: string[] = [];
    await runLab(script, new Lab((line) => lines.push(line)));
    expect(lines.filter((line) => line.includes('acknowledged commits is lost'))).toHaveLength(2);
  }, 300_000);
});
