import { chownSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Child } from '../rig/child.js';
import { DEVICE_NEEDS } from '../rig/device.js';
import { enginesIn, otherRelease } from '../rig/engine.js';
import { group, vrrpConfig } from '../rig/vrrp.js';
import { Rig } from '../rig/rig.js';
import { describeNeeding } from '../support/describe-needing.js';
import { projectText } from '../support/manual.js';
import { CLI, program, PROJECT } from '../support/needs.js';
import { scratchFile } from '../support/scratch.js';

const UNIT = projectText('packaging/yangway.service');
const KEEPING = projectText('packaging/keep-engines.conf');
const setting = (name: string, text = UNIT) => new RegExp(`^${name}=(.+)`, 'm').exec(text)![1]!;

describeNeeding([program('systemd-analyze', 'systemd')], 'to systemd, the unit', () => {
  it.each([
    ['alone', UNIT],
    ['with kept engines', UNIT + KEEPING],
  ])('is valid %s, and at most slightly exposed', async (_, text) => {
    const file = scratchFile('yangway.service', text.replaceAll('=yangway serve', '=true serve'));
    const verify = new Child(['systemd-analyze', 'verify', file]);
    expect([await verify.exited, verify.stderr.match(/.*yangway.*/g)]).toEqual([0, null]);
    const security = ['systemd-analyze', 'security', '--offline=true', '--threshold=35', file];
    expect(await new Child(security).output()).toContain('Overall exposure level');
  });
});

const GRANTED = setting('AmbientCapabilities').split(' ');

/** `serve` runs the unit's command as a user who has only these capabilities. */
async function machineWith(capabilities: readonly string[]) {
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
  function serve(args: string[], { unit = UNIT, cli = CLI, prefix = [] as string[] } = {}) {
    const command = setting('ExecStart', unit)
      .replace('/etc/', `${PROJECT}/packaging/`)
      .split(' ')
      .slice(1);
    const agent = namespace.spawn([
      ...prefix,
      ...[
        'setpriv',
        '--reuid=65534',
        '--regid=65534',
        '--clear-groups',
        '--no-new-privs',
        '--securebits=+no_setuid_fixup',
      ],
      ...[`--inh-caps=${set}`, `--ambient-caps=${set}`, `--bounding-set=${set}`],
      ...[process.execPath, cli, ...command, '--state-dir', state, ...args],
    ]);
    rig.defer(() => agent.stop());
    return agent;
  }
  return { rig, namespace, peer, serve };
}

async function serveWith(capabilities: readonly string[], ...args: string[]) {
  const { serve, peer } = await machineWith(capabilities);
  return { agent: serve(args), peer };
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

    it('are enough to hand engines over, between runs that share no mounts and no /tmp', async () => {
      expect(setting('KillMode', KEEPING)).toBe('process');
      const { rig, namespace, peer, serve } = await machineWith(GRANTED);
      await namespace.ip('address add 192.0.2.1/24 dev lan0');
      const members = { 'accept-mode': true, 'advertise-interval-centi-sec': 10 };
      const config = JSON.stringify(vrrpConfig([group(1, ['192.0.2.254'], members)]));
      const init = scratchFile('init.json', config.replace('eth0', 'lan0'));
      async function run(cli: string) {
        const tmp = rig.folder();
        const hide = 'mount -t proc -o hidepid=invisible proc /proc && exec "$@"';
        const prefix = ['env', `TMPDIR=${tmp}`, 'unshare', '--mount', 'sh', '-c', hide, 'sh'];
        const agent = serve(['--adapters', 'vrrp', '--init', init], { unit: KEEPING, cli, prefix });
        await agent.printed(/adapters running/);
        await expect.poll(() => peer.reaches('192.0.2.254')).toBe(true);
        await agent.stop();
        rmSync(tmp, { recursive: true });
        expect(enginesIn(namespace)).toHaveLength(1);
        return agent.stderr;
      }
      await run(CLI);
      expect(await run(otherRelease(rig.folder()))).toContain('handed over to the new program');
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
