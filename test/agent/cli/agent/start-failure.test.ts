import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { agentForTest } from '../../../support/agent-for-test.js';
import { scratchFolder } from '../../../support/scratch.js';

const NO_FOLDER = 'illegal operation on a directory. A file belongs there';

it.each(['--config', '--init', '--client-ca'])('names the folder that %s got', async (flag) => {
  const folder = scratchFolder();
  await expect(agentForTest({ args: [flag, folder] })).rejects.toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`error: ${folder}: ${NO_FOLDER}`),
  });
});

it('makes damaged lock files again, and names a file that it cannot use', async () => {
  const agent = await agentForTest();
  await agent.kill();
  for (const name of ['owner.mdb', 'owner.mdb-lock', 'store.mdb-lock']) {
    writeFileSync(join(agent.stateDir, name), 'not a lock\n'.repeat(1000));
  }
  await agent.start();
  await agent.kill();

  for (const name of ['ssh-host-key', 'store.mdb-lock']) {
    const file = join(agent.stateDir, name);
    rmSync(file);
    mkdirSync(file);
    await expect(agent.start()).rejects.toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`error: ${file}: ${NO_FOLDER}`),
    });
  }
});
