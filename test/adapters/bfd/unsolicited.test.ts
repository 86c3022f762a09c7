// BIRD and FRR have the only configuration of these sessions.
import { afterAll, beforeAll, expect, it } from 'vitest';
import {
  BFD_PATH,
  bfdConfig,
  bfdInstanceConfig,
  bfdSessions,
  bfdStates,
  keyChainConfig,
  keyEntry,
} from '../../rig/bfd.js';
import { BIRD, Bird } from '../../rig/bird.js';
import { cut } from '../../rig/cut.js';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig } from '../../rig/device.js';
import { otherRelease } from '../../rig/engine.js';
import { FRR, Frr } from '../../rig/frr.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';

const UNSOLICITED = 'ietf-bfd-unsolicited:unsolicited';
const BIRDS = ['192.0.2.2', '2001:db8::2'];
const FRRS = ['198.51.100.2', '2001:db8:1::2'];

const birdConfig = (more = '') => `protocol bfd {
  interface "eth0" { interval 100 ms; multiplier 10; ${more} };
  neighbor 192.0.2.1 local 192.0.2.2; neighbor 2001:db8::1;
}`;
const frrPeer = (address: string) =>
  ` peer ${address} interface eth0\n  transmit-interval 100\n  detect-multiplier 10\n exit\n`;
const onInterface = (name: string, leaves: object, more = {}) =>
  bfdConfig({ interfaces: [{ interface: name, [UNSOLICITED]: leaves, ...more }] });
const allUp = (peers: string[]) => Object.fromEntries(peers.map((peer) => [peer, 'up']));

describeNeeding([...DEVICE_NEEDS, BIRD, FRR, program('nft', 'nftables')], 'unsolicited BFD', () => {
  const rig = new Rig();
  let router: Namespace, first: Namespace, device: Device, bird: Bird, frr: Frr;

  const haveSessions = (...peers: string[]) =>
    expect.poll(() => bfdStates(device)).toEqual(allUp(peers));
  const dropped = async (reason: string) =>
    Number((await device.get(`${BFD_PATH}/yangway-bfd:dropped-packets`))?.[reason] ?? 0);
  async function dropsMore(reason: string) {
    const before = await dropped(reason);
    await expect.poll(() => dropped(reason)).toBeGreaterThan(before);
  }
  const discriminators = async () =>
    Object.values(await bfdSessions(device)).map((session) => session['local-discriminator']);

  beforeAll(async () => {
    const second = await rig.namespace();
    [router, first] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: router, name: 'eth0', addresses: ['192.0.2.1/24', '2001:db8::1/64'] },
      { in: first, name: 'eth0', addresses: ['192.0.2.2/24', '2001:db8::2/64'] },
    );
    await rig.connect(
      { in: router, name: 'eth1', addresses: ['198.51.100.1/24', '2001:db8:1::1/64'] },
      { in: second, name: 'eth0', addresses: ['198.51.100.2/24', '2001:db8:1::2/64'] },
    );
    const bfdd = `bfd\n${frrPeer('198.51.100.1')}${frrPeer('2001:db8:1::1')}exit`;
    [device, bird, frr] = await Promise.all([
      Device.start(rig, router, 'bfd', { args: ['--keep-engines', '60'] }),
      Bird.start(rig, first, birdConfig()),
      Frr.start(rig, second, { bfdd }),
    ]);
    await device.merge(interfacesConfig('eth0', 'eth1'));
  });
  afterAll(() => rig.close());

  it('answers only where it is enabled, as the passive end', async () => {
    await device.merge(onInterface('eth0', { enabled: true }));
    await haveSessions(...BIRDS);
    await dropsMore('unknown-session');
    await device.merge(onInterface('eth1', { enabled: true, 'min-interval': 400_000 }));
    await haveSessions(...BIRDS, ...FRRS);
    await expect.poll(async () => Object.values(await bird.bfdStates())).toEqual(['Up', 'Up']);
    await expect.poll(async () => Object.values(await frr.bfdStates())).toEqual(['up', 'up']);
    for (const session of Object.values(await bfdSessions(device))) {
      expect(session).toMatchObject({
        'ietf-bfd-unsolicited:role': 'ietf-bfd-unsolicited:passive',
        'yangway-bfd:client': ['unsolicited'],
      });
    }
  });

  it("takes the instance's timers where the interface has none", async () => {
    const timers = { 'min-interval': 200_000, 'local-multiplier': 9 };
    await device.merge(bfdInstanceConfig({ 'ietf-bfd-ip-sh:ip-sh': { [UNSOLICITED]: timers } }));
    const interval = async (peer: string) =>
      (await bfdSessions(device))[peer]?.['session-running']?.['negotiated-tx-interval'];
    await expect.poll(() => interval(BIRDS[0]!)).toBe(200_000);
    expect(await interval(FRRS[1]!)).toBe(400_000);
    await expect
      .poll(async () => JSON.parse(await frr.vtysh('show bfd peers json'))[0])
      .toMatchObject({ 'remote-detect-multiplier': 9, 'remote-receive-interval': 400 });
  });

  it('keeps its sessions through an upgrade', async () => {
    const before = await discriminators();
    await device.agent.restart({ cli: otherRelease(rig.folder()) });
    expect(await bfdStates(device)).toEqual(allUp([...BIRDS, ...FRRS]));
    expect(await discriminators()).toEqual(before);
  });

  it('removes a session that goes down, and keeps within its limit', async () => {
    await device.merge(onInterface('eth1', { enabled: false }));
    await expect.poll(async () => Object.values(await frr.bfdStates())).toEqual(['down', 'down']);
    const mend = await cut(first, 'eth0');
    await haveSessions();
    await device.merge(onInterface('eth0', { 'yangway-bfd:max-sessions': 1 }));
    await mend();
    await dropsMore('unsolicited-limit');
    expect(await discriminators()).toHaveLength(1);
  });

  it('serves only allowed neighbours, in a subnet of the link', async () => {
    const leaves = {
      'yangway-bfd:max-sessions': 9,
      'yangway-bfd:allowed-prefix': ['2001:db8::/32'],
    };
    await device.merge(onInterface('eth0', leaves));
    await dropsMore('unsolicited-not-allowed');
    await haveSessions(BIRDS[1]!);

    await router.ip('address add 192.0.2.1/32 dev eth0', 'address del 192.0.2.1/24 dev eth0');
    await device.merge(onInterface('eth0', { 'yangway-bfd:allowed-prefix': ['192.0.2.0/24'] }));
    await dropsMore('unsolicited-not-allowed');
    await haveSessions(BIRDS[1]!);
    await router.ip('address add 192.0.2.1/24 dev eth0');
    await haveSessions(...BIRDS);
  });

  it("demands the interface's authentication", async () => {
    const authentication = { 'key-chain': 'lan', meticulous: true };
    await device.merge({
      ...keyChainConfig('lan', keyEntry('a shared secret')),
      ...onInterface('eth0', {}, { authentication }),
    });
    await haveSessions();
    await dropsMore('authentication-failed');
    await haveSessions();
    const keys = 'authentication meticulous keyed sha1; password "a shared secret" { id 1; };';
    await bird.reconfigure(birdConfig(keys));
    await haveSessions(...BIRDS);
  });

  it('refuses intervals that were meant as milliseconds', async () => {
    const reply = await device.tryMerge(onInterface('eth0', { 'min-interval': 300 }));
    expect(errorOf(reply)['error-message']).toMatch(/microseconds.* not 300/);
  });
});
