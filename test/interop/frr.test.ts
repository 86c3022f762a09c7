import { afterAll, beforeAll, expect, it } from 'vitest';
import type { NeighborState } from '../../adapters/bgp/model.js';
import { bfdConfig, bfdSessions, bfdStates, GROUPS_PATH, SESSIONS_PATH } from '../rig/bfd.js';
import { BIRD, Bird } from '../rig/bird.js';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig } from '../rig/device.js';
import { FRR, Frr } from '../rig/frr.js';
import { Rig } from '../rig/rig.js';
import { waitFor } from '../rig/wait.js';
import { Wire, WIRE_NEEDS } from '../rig/wire.js';
import { describeNeeding } from '../support/describe-needing.js';
import { projectText } from '../support/manual.js';

const TIMERS = { 'min-interval': 100_000, 'local-multiplier': 100 };
const BIRD_CONFIG = `protocol bfd {
  interface "eth0" { interval 100 ms; multiplier 100; };
  multihop { interval 100 ms; multiplier 100; };
  neighbor 192.0.2.1;
  neighbor 2001:db8::1 dev "eth0";
  neighbor 2001:db8::1 local 2001:db8::2 multihop;
}
protocol bgp four {
  local as 64497; neighbor 192.0.2.1 as 64496; passive; error wait time 1, 1;
  ipv4 { import all; export none; };
}
protocol bgp six {
  local as 64497; neighbor 2001:db8::1 as 64496; passive; error wait time 1, 1;
  ipv6 { import all; export none; };
}`;
const OWN = {
  bfdd: 'bfd\n peer 192.0.2.9 interface eth0\n exit\nexit',
  bgpd: 'router bgp 64496\n neighbor 192.0.2.9 remote-as 64499\nexit',
};

describeNeeding(
  [...DEVICE_NEEDS, ...WIRE_NEEDS, BIRD, FRR],
  'an FRR with configuration of its own',
  () => {
    const rig = new Rig();
    let device: Device, frr: Frr, bird: Bird, original: string;
    const running = () => frr.vtysh('show running-config');
    const session = (more = {}) => ({
      interface: 'eth0',
      'dest-addr': '192.0.2.2',
      ...TIMERS,
      ...more,
    });
    const group = (more = {}) => ({
      ...{ 'source-addr': '2001:db8::1', 'dest-addr': '2001:db8::2', 'rx-ttl': 1 },
      ...{ ...TIMERS, ...more },
    });
    const bgp = (...neighbor: object[]) => ({ 'yangway-bgp:bgp': { as: 64496, neighbor } });
    const sessions = (more: object) => bfdConfig({ sessions: [session(more)] });
    const isUp = async (peer: string) => (await bfdStates(device))[peer] === 'up';
    const stateOf = async (address: string) =>
      (await device.get<NeighborState[]>(`yangway-bgp:bgp/neighbor=${address}`))?.[0];
    const untilProtected = (address: string) =>
      waitFor('BGP and its BFD', async () => {
        const now = await stateOf(address);
        return now?.state === 'established' && now.bfd?.state === 'up' && now;
      });

    beforeAll(async () => {
      const [ours, theirs] = await Promise.all([rig.namespace(), rig.namespace()]);
      await rig.connect(
        { in: ours, name: 'eth0', addresses: ['192.0.2.1/24', '2001:db8::1/64'] },
        { in: theirs, name: 'eth0', addresses: ['192.0.2.2/24', '2001:db8::2/64'] },
      );
      [device, bird] = await Promise.all([
        Device.start(rig, ours, 'bfd,bgp,redundancy,routing,vrrp,lsp'),
        Bird.start(rig, theirs, BIRD_CONFIG),
      ]);
    });
    afterAll(() => rig.close());

    it('takes a session over from the built-in engine, once it runs', async () => {
      await device.merge({ ...interfacesConfig('eth0'), ...sessions({}) });
      await waitFor('the built-in session', () => isUp('192.0.2.2'));
      await device.merge({ 'yangway-frr:frr': { bfd: true, 'socket-directory': rig.folder() } });
      expect(await bfdStates(device)).toEqual({});
      await waitFor(
        'the port',
        async () => !(await device.namespace.run(['ss', '-uln'])).includes(':3784'),
      );

      frr = await Frr.start(rig, device.namespace, OWN);
      original = await running();
      await device.merge({ 'yangway-frr:frr': { 'socket-directory': frr.folder } });
      await device.merge(bfdConfig({ groups: [group()] }));
      await waitFor('both', async () => (await isUp('192.0.2.2')) && isUp('2001:db8::2'));
      expect(await frr.bfdStates()).toMatchObject({ '192.0.2.2': 'up', '2001:db8::2': 'up' });
      await expect
        .poll(async () => (await bfdSessions(device))['192.0.2.2'])
        .toMatchObject({
          'remote-multiplier': 100,
          'demand-capability': false,
          'session-running': { 'negotiated-tx-interval': 100_000, 'detection-time': 10_000_000 },
        });
    });

    it('holds a session in AdminDown, and lets it go', async () => {
      await device.merge(sessions({ 'admin-down': true }));
      expect((await bfdStates(device))['192.0.2.2']).toBe('adminDown');
      await waitFor('BIRD to see it', async () => (await bird.bfdStates())['192.0.2.1'] === 'Down');
      await device.merge(sessions({ 'admin-down': false }));
      await waitFor('the session', () => isUp('192.0.2.2'));
    });

    const name = 'e\nno bfd';
    const example = (file: string) => JSON.parse(projectText(`examples/${file}.json`));
    it.each([
      ['Demand mode', sessions({ 'demand-enabled': true })],
      ['whole milliseconds', sessions({ 'min-interval': 10_500 })],
      ['2 or more', sessions({ 'local-multiplier': 1 })],
      ['no authentication', sessions({ authentication: { meticulous: true } })],
      ['TTL of 255', bfdConfig({ groups: [group({ 'tx-ttl': 9 })] })],
      ['an interface name', { ...interfacesConfig(name), ...sessions({ interface: name }) }],
      ["FRR's own configuration", sessions({ 'dest-addr': '192.0.2.9' })],
      ["FRR's own configuration", bgp({ address: '192.0.2.9', 'peer-as': 1 })],
      ['AS is 64496', { 'yangway-bgp:bgp': { as: 64500 } }],
      [
        'local system',
        bgp({ address: '192.0.2.7', 'peer-as': 1 }, { address: '192.0.2.1', 'peer-as': 1 }),
      ],
      ...['redundancy', 'multihoming', 'vrrp', 'lsp'].map((file) => [
        'the built-in engine',
        example(file),
      ]),
    ])('refuses with "%s", and leaves FRR as it was', async (words, data) => {
      const before = await running();
      expect(errorOf(await device.tryMerge(data))['error-message']).toContain(words);
      expect(await running()).toBe(before);
    });

    it('runs an IPv6 neighbour, and gives FRR none of its description', async () => {
      const address = '2001:db8::2';
      const more = { description: 'x\nno router bgp', bfd: { enabled: true, ...TIMERS } };
      await device.merge(bgp({ address, 'peer-as': 64497, 'connect-retry-interval': 1, ...more }));
      await untilProtected(address);
      expect(await running()).not.toContain('description');

      await bird.command('disable six');
      // RFC 4486 3: Administrative Shutdown.
      const error = await waitFor(
        'the error',
        async () => (await stateOf(address))?.['last-error'],
      );
      expect(error).toMatchObject({ code: 6, subcode: 2, origin: 'remote' });
    });

    it('leaves a neighbour protected when a session on its path is deleted', async () => {
      const address = '192.0.2.2';
      const bfd = { enabled: true, ...TIMERS };
      await device.merge(bgp({ address, 'peer-as': 64497, 'connect-retry-interval': 1, bfd }));
      const before = await untilProtected(address);
      await device.delete(SESSIONS_PATH);
      await waitFor('bfdd', async () => (await frr.bfdStates())[address] === 'up');
      expect(await untilProtected(address)).toEqual(before);

      await device.merge(sessions({}));
      await waitFor('the session', () => isUp(address));
    });

    it('sets and unsets each option', async () => {
      const address = '198.51.100.1';
      const options = {
        enabled: false,
        passive: true,
        'local-address': '192.0.2.1',
        'multihop-ttl': 4,
      };
      const plain = { address, 'peer-as': 1 };
      await device.merge(bgp(plain));
      const before = await running();
      await device.merge(bgp({ ...plain, ...options, bfd: { enabled: true } }));
      const after = await running();
      for (const words of [
        'shutdown',
        'passive',
        'update-source 192.0.2.1',
        'ebgp-multihop 4',
        'bfd',
      ]) {
        expect(after).toContain(`neighbor ${address} ${words}\n`);
      }
      await device.curl('PUT', `data/yangway-bgp:bgp/neighbor=${address}`, {
        'yangway-bgp:neighbor': [plain],
      });
      expect(await running()).toBe(before);
    });

    it('has bfdd send Echo packets, and wait in the Passive role, with the built-in engine as its peer', async () => {
      const namespace = await rig.namespace();
      await namespace.setSysctl('ipv4/ip_forward', 1);
      await rig.connect(
        { in: device.namespace, name: 'eth1', addresses: ['203.0.113.1/24'] },
        { in: namespace, name: 'eth1', addresses: ['203.0.113.2/24'] },
      );
      const peer = await Device.start(rig, namespace, 'bfd');
      const wire = await Wire.open(namespace, 'eth1', 0x0800);
      const sentTo = (port: number) =>
        wire.frames.filter(
          ({ outgoing, bytes }) => !outgoing && bytes[23] === 17 && bytes.readUInt16BE(36) === port,
        );
      const single = (to: string, echo: object) => ({
        ...interfacesConfig('eth1'),
        ...sessions({ interface: 'eth1', 'dest-addr': to, 'yangway-bfd:echo': echo }),
      });
      const multi = (from: string, to: string, more = {}) =>
        bfdConfig({ groups: [group({ 'source-addr': from, 'dest-addr': to, ...more })] });

      await device.merge(multi('203.0.113.1', '203.0.113.2', { 'yangway-bfd:passive': true }));
      await device.merge(single('203.0.113.2', { 'desired-min-tx-interval': 50_000 }));
      // An active session, made later, has sent twice; the passive one nothing (RFC 5880 6.1).
      await waitFor('control packets', () => sentTo(3784).length >= 2);
      expect([sentTo(4784), sentTo(3785)]).toEqual([[], []]);

      await peer.merge(single('203.0.113.1', { 'required-min-rx-interval': 80_000 }));
      await peer.merge(multi('203.0.113.2', '203.0.113.1'));
      await waitFor('the passive session', () => isUp('203.0.113.2'));
      await waitFor('Echo packets', () => sentTo(3785).length >= 2);
      const path = `${SESSIONS_PATH}/session=eth1,203.0.113.2`;
      // RFC 5880 6.8.9: no faster than the peer allows.
      await expect
        .poll(() => device.get(`${path}/session-running`))
        .toMatchObject({ 'local-state': 'up', 'echo-tx-interval-in-use': 80_000 });
      await device.delete(`${path}/yangway-bfd:echo`);
      expect(await running()).not.toContain('echo-mode');
    });

    it('commits straight after bfdd has restarted', async () => {
      await frr.daemons.get('bfdd')?.stop('SIGKILL');
      await frr.launch('bfdd');
      await device.merge(bgp({ address: '198.51.100.1', 'peer-as': 2 }));
      await waitFor('the session', () => isUp('192.0.2.2'));
      expect(await running()).toContain('profile yangway-192.0.2.2\n  detect-multiplier 100');
    });

    it('removes only what it added, also after the agent was killed', async () => {
      await device.agent.kill();
      await device.agent.restart();
      for (const path of ['yangway-bgp:bgp', SESSIONS_PATH, GROUPS_PATH]) await device.delete(path);
      expect(await running()).toBe(original);
    });

    it('gives a session back to the built-in engine, once bfdd has let go of the port', async () => {
      const builtIn = { 'yangway-frr:frr': { bfd: false } };
      await device.merge(sessions({}));
      expect(errorOf(await device.tryMerge(builtIn))['error-message']).toContain('port 3784');
      await waitFor('the session in bfdd', () => isUp('192.0.2.2'));

      await frr.daemons.get('bfdd')?.stop('SIGKILL');
      await device.merge(builtIn);
      await waitFor('the built-in session', () => isUp('192.0.2.2'));
      expect((await bfdSessions(device))['192.0.2.2']).toHaveProperty('source-port');
    });
  },
);
