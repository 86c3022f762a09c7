// FRR at both ends: unlike BIRD, its bgpd drops a connection whose BFD session restarts.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { BfddBackend } from '../../adapters/bfd/backends/bfdd.js';
import type { NeighborState } from '../../adapters/bgp/model.js';
import { bfdConfig, bfdStates, SESSIONS_PATH } from '../rig/bfd.js';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig } from '../rig/device.js';
import { FRR, Frr } from '../rig/frr.js';
import { Rig } from '../rig/rig.js';
import { waitFor } from '../rig/wait.js';
import { NO_LOG } from '../support/datastores.js';
import { describeNeeding } from '../support/describe-needing.js';

const [NEAR, FAR, BGP] = ['192.0.2.1', '192.0.2.2', 'yangway-bgp:bgp'];
const TIMERS = { 'min-interval': 100_000, 'local-multiplier': 100 };
const ospf = (id: string) =>
  `interface eth0\n ip ospf network point-to-point\n ip ospf hello-interval 1\n ip ospf area 0\nexit\nrouter ospf\n ospf router-id ${id}\nexit`;
const FAR_CONFIG = {
  bfdd: `bfd\n peer ${NEAR} interface eth0\n  detect-multiplier 100\n exit\nexit`,
  ospfd: ospf(FAR),
  bgpd: `router bgp 64497\n neighbor ${NEAR} remote-as 65546\n neighbor ${NEAR} passive\n neighbor ${NEAR} bfd\nexit`,
};

describeNeeding([...DEVICE_NEEDS, FRR], 'an FRR whose neighbour is an FRR', () => {
  const rig = new Rig();
  let device: Device, near: Frr, far: Frr;

  const session = (more = {}) =>
    bfdConfig({ sessions: [{ interface: 'eth0', 'dest-addr': FAR, ...TIMERS, ...more }] });
  const bgp = (address = FAR) => {
    const bfd = { enabled: true, ...TIMERS };
    const neighbor = [{ address, 'peer-as': 64497, 'connect-retry-interval': 1, bfd }];
    return { [BGP]: { as: 65546, neighbor } };
  };
  const neighbor = async () => (await device.get<NeighborState[]>(`${BGP}/neighbor=${FAR}`))?.[0];
  const shown = async (frr: Frr, what: string) => JSON.parse(await frr.vtysh(`show ${what} json`));
  const farSession = async () => (await shown(far, 'bfd peers'))[0];
  const farDowns = async () => (await shown(far, 'bfd peers counters'))[0]['session-down'];
  const untilProtected = () =>
    waitFor('BGP and BFD at both ends', async () => {
      const now = await neighbor();
      const isUp = now?.state === 'established' && now.bfd?.state === 'up';
      return isUp && (await farSession()).status === 'up' && now;
    });

  beforeAll(async () => {
    const [ours, theirs] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: ours, name: 'eth0', addresses: [`${NEAR}/24`] },
      { in: theirs, name: 'eth0', addresses: [`${FAR}/24`] },
    );
    [device, near, far] = await Promise.all([
      Device.start(rig, ours, 'bfd,bgp'),
      Frr.start(rig, ours, { bfdd: '', bgpd: '', ospfd: ospf(NEAR) }),
      Frr.start(rig, theirs, FAR_CONFIG),
    ]);
    const frr = { bfd: true, 'socket-directory': near.folder };
    await device.merge({ ...interfacesConfig('eth0'), 'yangway-frr:frr': frr });
  });
  afterAll(() => rig.close());

  it('tells the peer AdminDown when a session that nothing shares is deleted', async () => {
    await device.merge(session());
    await waitFor('the session', async () => (await farSession()).status === 'up');
    await device.delete(SESSIONS_PATH);
    await expect
      .poll(farSession)
      .toMatchObject({ status: 'down', diagnostic: 'neighbor signaled session down' });
    expect(await near.bfdStates()).toEqual({});
  });

  it("spares the operator's neighbour in an instance with a dotted AS, and removes ours", async (test) => {
    if (/^FRRouting 8\./.test(await near.vtysh('show version'))) test.skip();
    for (const router of ['router bgp 1.10', 'router bgp 65546 as-notation dot']) {
      await near.vtysh('configure', router, 'neighbor 192.0.2.9 remote-as 1');
      const before = await near.vtysh('show running-config');
      const refusal = errorOf(await device.tryMerge(bgp('192.0.2.9')));
      expect(refusal['error-message']).toContain("FRR's own configuration");
      await device.merge({ [BGP]: { ...bgp('192.0.2.8')[BGP], 'router-id': NEAR } });
      await device.delete(BGP);
      expect(await near.vtysh('show running-config')).toBe(before);
      await near.vtysh('configure', 'no router bgp 65546');
    }
  });

  it('keeps BGP and its BFD up when the session that they share is deleted', async () => {
    const own = { 'min-interval': 150_000, 'local-multiplier': 90 };
    await device.merge({ ...session(own), ...bgp() });
    const [before, downs] = [await untilProtected(), await farDowns()];
    await device.delete(SESSIONS_PATH);
    // The neighbour's own timers take over, so the peer has heard all that the deletion sent.
    await expect
      .poll(farSession)
      .toMatchObject({ 'remote-transmit-interval': 100, 'remote-detect-multiplier': 100 });
    expect([await neighbor(), await farDowns()]).toEqual([before, downs]);
  });

  it('removes a shared session that an earlier release noted, in the same way', async () => {
    const head = `peer ${FAR} interface eth0`;
    const remove = ['bfd', head, 'shutdown', 'no shutdown', 'exit', `no ${head}`];
    const stanza = { title: '', pattern: `^ ${head}$`, enter: ['bfd', head], settings: [], remove };
    const memo = {
      read: () => ({ bfdd: { directory: near.folder, stanzas: [stanza] } }),
      write() {},
    };
    await device.merge(bgp());
    await near.vtysh('configure', 'bfd', head);
    const [before, downs] = [await untilProtected(), await farDowns()];
    const backend = new BfddBackend({ log: NO_LOG, memo }, () => undefined);
    backend.directory = near.folder;
    await backend.update([]).finally(() => backend.close());
    expect(await near.vtysh('show running-config')).not.toContain(head);
    expect([await neighbor(), await farDowns()]).toEqual([before, downs]);
  });

  it("leaves a session up that the operator's OSPF shares", async () => {
    await device.delete(BGP);
    await device.merge(session());
    await near.vtysh('configure', 'interface eth0', 'ip ospf bfd');
    await expect
      .poll(() => near.vtysh('show ip ospf neighbor detail json'))
      .toContain('peerBfdInfo');
    await expect.poll(farSession).toMatchObject({ status: 'up', 'remote-transmit-interval': 100 });
    const downs = await farDowns();
    await device.delete(SESSIONS_PATH);
    await expect.poll(farSession).toMatchObject({ status: 'up', 'remote-transmit-interval': 300 });
    expect(await farDowns()).toBe(downs);
    await near.vtysh('configure', 'interface eth0', 'no ip ospf bfd');
  });

  it('does not call a neighbour protected while bfdd is gone', async () => {
    await device.merge({ ...session(), ...bgp() });
    await untilProtected();
    await near.daemons.get('bfdd')?.stop('SIGKILL');
    await expect.poll(neighbor).toMatchObject({ bfd: { state: 'down' } });
    expect(await bfdStates(device)).toEqual({});
  });
});
