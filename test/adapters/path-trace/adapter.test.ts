import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { bfdConfig, bfdStates, cut } from '../../rig/bfd.js';
import { ADDRESS_ON, chain } from '../../rig/chain.js';
import { Device, DEVICE_NEEDS, errorOf, NCCLIENT } from '../../rig/device.js';
import type { Ncclient } from '../../rig/ncclient.js';
import { Rig } from '../../rig/rig.js';
import { initiatorStates, invoke, sbfdConfig } from '../../rig/sbfd.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';

const PATH_TRACE = 'yangway-path-trace:path-trace';
const LINKS = [0, 1, 2, 3];
const [HOPS, HOPS6] = [ADDRESS_ON.ipv4, ADDRESS_ON.ipv6].map((on) => LINKS.map((n) => on(n, 2)));
const [NEAR6, FAR, FAR6] = [ADDRESS_ON.ipv6(0, 1), HOPS![3]!, HOPS6![3]!];
const ALERT = { 'alert-discriminator': 4_000_000_000 };
const PATIENT = { attempts: 5, timeout: 2000 };

describeNeeding([...DEVICE_NEEDS, NCCLIENT, program('nft', 'nftables')], 'path trace', () => {
  const rig = new Rig();
  let devices: Device[], near: Device, far: Device, client: Ncclient;

  async function trace(address: string, more: object = PATIENT) {
    type Output = { result: string; hop?: { address?: string }[] };
    const input = { 'dest-addr': address, ...more };
    const { result, hop = [] } = await invoke<Output>(near, 'yangway-path-trace:trace-path', input);
    return [result, ...hop.map((each) => each.address)];
  }

  beforeAll(async () => {
    const nodes = await chain(rig, 5);
    devices = await Promise.all(
      nodes.map((node) => Device.start(rig, node, 'bfd,sbfd,path-trace')),
    );
    [near, far] = [devices[0]!, devices[4]!];
    const configOf = (value: number) => ({
      ...sbfdConfig({ reflector: { discriminator: [{ value }] } }),
      [PATH_TRACE]: ALERT,
    });
    const merges = devices.map((device, at) => device.merge(configOf(at + 1)));
    [client] = await Promise.all([near.ncclient(), ...merges]);
    await client.subscribe();
  });
  afterAll(() => rig.close());

  it('finds three routers and the target, over IPv4 and IPv6', async () => {
    expect(await trace(FAR)).toEqual(['target-reached', ...HOPS!]);
    expect(await trace(FAR6)).toEqual(['target-reached', ...HOPS6!]);
    expect(await devices[2]!.get(`${PATH_TRACE}/statistics`)).not.toMatchObject({
      'reply-count': '0',
    });
  });

  it('is answered by no node under another alert discriminator', async () => {
    const input = { 'alert-discriminator': 99, attempts: 1, timeout: 50 };
    expect(await trace(FAR, input)).toEqual(['no-response', undefined, undefined]);
  });

  it('stops when a target answers twice from another address', async () => {
    await far.namespace.ip('address add 10.0.3.9/24 dev west');
    await far.namespace.nft(`table ip alias {
      chain out { type filter hook output priority 0; udp sport 7784 ip saddr set ${FAR}; }
    }`);
    expect(await trace('10.0.3.9')).toEqual(['same-responder', ...HOPS!]);
  });

  it('refuses an alert discriminator that an entity has', async () => {
    const reply = await near.tryMerge({ [PATH_TRACE]: { 'alert-discriminator': 1 } });
    expect(errorOf(reply)['error-message']).toMatch(/cannot also be that of a local entity/);
  });

  // A busy machine can make a session flap, or a hop answer late, just as the link is cut.
  describe('when sessions go Down', () => {
    beforeAll(async () => {
      const timers = { 'desired-min-tx-interval': 50_000, 'local-multiplier': 10 };
      const initiator = [{ name: 'far', 'dest-addr': FAR, 'remote-discriminator': 5, ...timers }];
      const multihop = (from: string, to: string) => {
        const ends = { 'source-addr': from, 'dest-addr': to, 'rx-ttl': 250 };
        return bfdConfig({ groups: [{ ...ends, ...timers, 'required-min-rx-interval': 50_000 }] });
      };
      const onFailure = { 'session-type': ['sbfd', 'multihop'], 'max-silent-hops': 1 };
      await far.merge(multihop(FAR6, NEAR6));
      await near.merge({
        ...{ ...sbfdConfig({ initiator }), ...multihop(NEAR6, FAR6) },
        [PATH_TRACE]: { 'on-failure': onFailure },
      });
    });
    const states = async () => ({ ...(await initiatorStates(near)), ...(await bfdStates(near)) });
    const traced = (type: string) =>
      client.notifications
        .filter((xml) => xml.includes(`<session-type>${type}<`) && xml.includes('>no-response<'))
        .map((xml) => Array.from(xml.matchAll(/<address>(.*?)</g), ([, address]) => address));

    it.each(LINKS)('notifies the hops before a break at link %i', async (link) => {
      await expect.poll(states).toEqual({ far: 'up', [FAR6]: 'up' });
      client.notifications.length = 0;
      const mend = await cut(devices[link + 1]!.namespace, 'west');
      onTestFinished(async () => void (await mend()));
      await expect.poll(() => traced('sbfd')).toContainEqual(HOPS!.slice(0, link));
      await expect.poll(() => traced('multihop')).toContainEqual(HOPS6!.slice(0, link));
    });
  });

  it('is answered only by the nodes that have its key', async () => {
    const key = { 'key-id': '1', 'crypto-algorithm': 'sha-1', 'key-string': { keystring: 'k' } };
    const keyed = {
      'ietf-key-chain:key-chains': { 'key-chain': [{ name: 'trace', key: [key] }] },
      [PATH_TRACE]: { authentication: { 'key-chain': 'trace' } },
    };
    await Promise.all([0, 1, 3, 4].map((at) => devices[at]!.merge(keyed)));
    await expect
      .poll(() => trace(FAR, { attempts: 1 }))
      .toEqual(['target-reached', HOPS![0], undefined, HOPS![2], FAR]);
  });
});
