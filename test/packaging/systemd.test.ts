import { chownSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Child } from '../rig/child.js';
import { DEVICE_NEEDS } from '../rig/device.js';
import { Rig } from '../rig/rig.js';
import { describeNeeding } from '../support/describe-needing.js';
import { projectText } from '../support/manual.js';
import { CLI, program, PROJECT } from '../support/needs.js';
import { scratchFile } from '../support/scratch.js';

const UNIT = projectText('packaging/yangway.service');
const setting = (name: string) => new RegExp(`^${name}=(.*)`, 'm').exec(UNIT)![1]!;

describeNeeding([program('systemd-analyze', 'systemd')], 'to systemd, the unit', () => {
  it('is valid, and at most slightly exposed', async () => {
    const file = scratchFile('yangway.service', UNIT.replace('=yangway serve', '=true serve'));
    const verify = new Child(['systemd-analyze', 'verify', file]);
    expect([await verify.exited, verify.stderr.match(/.*yangway.*/g)]).toEqual([0, null]);
    const security = ['systemd-analyze', 'security', '--offline=true', '--threshold=35', file];
    expect(await new Child(security).output()).toContain('Overall exposure level');
  });
});

const GRANTED = setting('AmbientCapabilities').split(' ');

/** Runs the unit's command as a user who has only these capabilities. */
async function serveWith(capabilities: readonly string[], ...args: string[]) {
  const rig = new Rig();
  onTestFinished(() => rig.close());
  const [namespace, peer, state] = [await rig.namespace(), await rig.namespace(), rig.folder()];
  await rig.connect(
    { in: namespace, name: 'lan0' },
    { in: peer, name: 'eth0', mac: '00:00:5e:00:53:02', addresses: ['192.0.2.2/24'] },
  );
  chownSync(state, 65534, 65534);
  // The checkout may lie in a folder that only root can enter.
  const set = [
    '-all',
    '+dac_read_search',
    ...capabilities.map((name) => `+${name.slice(4).toLowerCase()}`),
  ].join();
  const command = setting('ExecStart')
    .replace('/etc/', `${PROJECT}/packaging/`)
    .split(' ')
    .slice(1);
  const agent = namespace.spawn([
    ...[
      'setpriv',
      '--reuid=65534',
      '--regid=65534',
      '--clear-groups',
      '--no-new-privs',
      '--securebits=+no_setuid_fixup',
    ],
    ...[`--inh-caps=${set}`, `--ambient-caps=${set}`, `--bounding-set=${set}`],
    ...[process.execPath, CLI, ...command, '--state-dir', state, ...args],
  ]);
  rig.defer(() => agent.stop());
  return { agent, peer };
}
const without = (name: string) => GRANTED.filter((each) => each !== name);

describeNeeding(
  [...DEVICE_NEEDS, program('setpriv', 'util-linux')],
  "the unit's capabilities",
  () => {
    it('are enough for ports 830 and 443 and for every adapter', async () => {
      expect(setting('CapabilityBoundingSet').split(' ')).toEqual(GRANTED);
      const { agent, peer } = await serveWith(
        GRANTED,
        '--init',
        join(PROJECT, 'examples/arp.json'),
      );
      await agent.printed(/adapters running/);
      expect(agent.stdout).toMatch(/ssh:\/\/0.0.0.0:830, RESTCONF on https:\/\/0.0.0.0:443\//);
      expect(agent.stdout).not.toMatch(/only stores|did not apply/);
      await expect.poll(() => peer.reaches('192.0.2.1')).toBe(true);
    });

    it.each([
      [
        'CAP_NET_BIND_SERVICE',
        'none',
        'Port 830 needs root or CAP_NET_BIND_SERVICE: grant it, or set --netconf-port above 1023.',
      ],
      ['CAP_NET_RAW', 'arp', 'The arp adapter cannot start: It needs root, or CAP_NET_RAW.'],
    ])('without %s, one sentence says so', async (name, adapters, sentence) => {
      const { agent } = await serveWith(without(name), '--adapters', adapters);
      expect(await agent.exited).toBe(2);
      expect(agent.stderr.replace(/^\{.*\n/gm, '')).toBe(`error: ${sentence}\n`);
    });
  },
);
