import { expect, it } from 'vitest';
import { createAgent } from '../../agent/create-agent.js';
import { startAgent } from '../support/agent.js';
import { scratchFile } from '../support/scratch.js';

it.each([-1, 1.5, NaN, 86_401])('createAgent refuses to keep engines for %d s', (keepEngines) =>
  expect(
    createAgent({ keepEngines, adapters: 'none', stateDir: scratchFile('not-a-folder', '') }),
  ).rejects.toThrow(/--keep-engines must be a whole number of seconds, up to 86400|but is NaN/),
);

it('refuses kept engines beside a shared store, from the options file too', async () => {
  const file = scratchFile('options.yaml', 'keep-engines: 30\nstore: etcd://127.0.0.1:1\n');
  await expect(startAgent({ args: ['--config', file] })).rejects.toThrow(
    '--keep-engines cannot be used with --store',
  );
});

it('names what the flag takes', () =>
  expect(startAgent({ args: ['--keep-engines', '30s'] })).rejects.toThrow(
    'Expected whole seconds, from 0 to 86400.',
  ));
