import { afterAll, beforeAll, expect, it } from 'vitest';
import { bfdConfig, bfdSessions, keyChainConfig, keyEntry } from '../../rig/bfd.js';
import { ADDRESS_ON, chain } from '../../rig/chain.js';
import { Device, DEVICE_NEEDS, errorOf, invoke, NCCLIENT } from '../../rig/device.js';
import type { Ncclient } from '../../rig/ncclient.js';
import { Rig } from '../../rig/rig.js';
import { initiators, sbfdConfig } from '../../rig/sbfd.js';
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
    expect(await devices[2]!.get(`${PATH_TRACE}/statistics`)).toMatchObject({
      'reply-count': expect.stringMatching(/^[1-9]/),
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

  it('notifies the hops before a break at each link, when sessions go Down', async () => {
    // Both a failure and a break are known by silence, and a busy machine can be silent for a
    // second. So each takes 5 s here, and the four breaks, one for each address, are made at once.
    const timers = { 'desired-min-tx-interval': 250_000, 'local-multiplier': 20 };
    const onFailure = { attempts: 1, timeout: 5000, 'max-silent-hops': 1 };
    const targets = LINKS.map((link) => ({
      ipv4: `10.0.3.1${link}`,
      ipv6: `2001:db8:4::1${link}`,
    }));
    const group = (from: string, to: string) => ({
      ...{ 'source-addr': from, 'dest-addr': to, 'rx-ttl': 250 },
      ...{ ...timers, 'required-min-rx-interval': 250_000 },
    });
    const initiator = targets.map(({ ipv4 }) => ({
      ...{ name: ipv4, 'dest-addr': ipv4, 'remote-discriminator': 5 },
      ...timers,
    }));
    await far.namespace.ip(
      ...targets.map(({ ipv4 }) => `address add ${ipv4}/24 dev west`),
      ...targets.map(({ ipv6 }) => `address add ${ipv6}/64 dev west nodad`),
    );
    await far.merge(bfdConfig({ groups: targets.map(({ ipv6 }) => group(ipv6, NEAR6)) }));
    await near.merge({
      ...sbfdConfig({ initiator }),
      ...bfdConfig({ groups: targets.map(({ ipv6 }) => group(NEAR6, ipv6)) }),
      [PATH_TRACE]: { 'on-failure': { 'session-type': ['sbfd', 'multihop'], ...onFailure } },
    });
    // Until it has heard of the peer's faster pace, a session would take 20 s to fail.
    const detectionTimes = async () =>
      Object.values({ ...(await initiators(near)), ...(await bfdSessions(near)) }).map((session) =>
        Number(session['session-running']?.['detection-time']),
      );
    await expect.poll(detectionTimes, { interval: 250 }).toEqual(Array(8).fill(5_000_000));

    const breaks = targets.map(({ ipv4, ipv6 }, link) =>
      devices[link + 1]!.namespace.nft(`table netdev break { chain west {
        type filter hook ingress device west priority 0; ip daddr ${ipv4} drop; ip6 daddr ${ipv6} drop
      }; }`),
    );
    await Promise.all(breaks);
    const traces = () => client.notifications.filter((xml) => xml.includes('failed-path-traced'));
    await expect.poll(traces).toHaveLength(8);
    const valuesIn = (xml: string) =>
      xml.match(/(?<=<(session-type|dest-addr|result|address)>)[^<]+/g);
    expect(traces().map(valuesIn)).toEqual(
      expect.arrayContaining(
        targets.flatMap(({ ipv4, ipv6 }, link) => [
          ['sbfd', ipv4, 'no-response', ...HOPS!.slice(0, link)],
          ['multihop', ipv6, 'no-response', ...HOPS6!.slice(0, link)],
        ]),
      ),
    );
  });

  it('is answered only by the nodes that have its key', async () => {
    const keyed = {
      ...keyChainConfig('trace', keyEntry('k')),
      [PATH_TRACE]: { authentication: { 'key-chain': 'trace' } },
    };
    await Promise.all([0, 1, 3, 4].map((at) => devices[at]!.merge(keyed)));
    await expect
      .poll(() => trace(FAR, { attempts: 1 }))
      .toEqual(['target-reached', HOPS![0], undefined, HOPS![2], FAR]);
  });
});
