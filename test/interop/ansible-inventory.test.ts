import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { routersForTest } from '../agent/simulator/router.js';
import { describeNeeding } from '../support/describe-needing.js';
import { program, PYTHON, pythonModule } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';

describeNeeding(
  [program('ansible-playbook', 'ansible'), pythonModule('ncclient')],
  'Ansible',
  () => {
    it("reaches each simulated device over both protocols by the simulator's inventory", async () => {
      const { devices, inventoryFile } = await routersForTest({ devices: 2 });
      const env = { PATH: process.env.PATH, HOME: scratchFolder(), LC_ALL: 'C.UTF-8' };
      const playbook = join(import.meta.dirname, 'fixtures', 'ansible-devices.yaml');
      const args = ['-i', inventoryFile, '-e', `ansible_python_interpreter=${PYTHON}`, playbook];
      const { stdout } = await promisify(execFile)('ansible-playbook', args, { env }).catch(
        (error) => error,
      );
      expect(stdout).toMatch(/(ok=2 .* unreachable=0 +failed=0[^]*){2}/);
      const names = await Promise.all(devices.map((device) => device.read('router:hostname')));
      expect(names).toEqual(['device-1', 'device-2']);
    }, 180_000);
  },
);
