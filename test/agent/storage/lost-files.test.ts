import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { agentForTest } from '../../support/agent-for-test.js';

it('warns when it makes the store or the TLS key anew, and not at a first start', async () => {
  const agent = await agentForTest();
  expect(agent.log()).not.toMatch(/is gone|was missing/);
  await agent.kill('SIGTERM');
  for (const name of ['store.mdb', 'tls-key.pem']) rmSync(join(agent.stateDir, name));
  await agent.start();
  await expect.poll(() => agent.log()).toContain('the store is gone');
  await expect.poll(() => agent.log()).toContain('its key was missing or empty');
});
