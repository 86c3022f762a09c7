import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { transcriptOf } from './lab.js';
import { lab } from './lsp.lab.js';

describeNeeding(lab.needs, 'the LSP lab', () => {
  it('bootstraps, migrates and removes sessions, in packets that tshark decodes', async () => {
    const lines = await transcriptOf(lab);
    expect(lines.at(-1)).toContain('it calls nothing malformed');
  }, 300_000);
});
