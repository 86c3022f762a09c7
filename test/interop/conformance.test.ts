import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { startAgent } from '../support/agent.js';
import { describeNeeding } from '../support/describe-needing.js';
import { program, PYTHON, shared, sharedPath } from '../support/needs.js';

const kit = (name: string) => sharedPath('conformance', name);

describeNeeding(
  [shared, program('ssh', 'openssh-client'), program('python3')],
  'recorded cases',
  () => {
    it('passes every one', { timeout: 600_000 }, async () => {
      const agent = await startAgent({
        yang: ['example-lab.yang', 'example-lab-power.yang'].map(kit),
      });
      onTestFinished(() => agent.stop());
      const command = [kit('replay'), kit('cases.json'), '--', ...agent.sshCommand()];
      const { stdout } = await promisify(execFile)(PYTHON, command).catch((failure) => failure);
      expect(stdout).toMatch(/^[1-9]\d* passed, 0 failed\n$/);
    });
  },
);
