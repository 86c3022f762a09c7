// Two agents that run every engine with each other, so that each role of each is handed over.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { bfdConfig, bfdSessions, keyChainConfig, keyEntry } from '../rig/bfd.js';
import { Device, NCCLIENT } from '../rig/device.js';
import { enginesIn, otherRelease } from '../rig/engine.js';
import { egressSessions, mplsConfig, statesOf } from '../rig/lsp.js';
import { REDUNDANCY_PATH } from '../rig/redundancy.js';
import { Rig } from '../rig/rig.js';
import { initiatorStates, sbfdConfig } from '../rig/sbfd.js';
import { group, VRRP_NEEDS, vrrpConfig, VrrpLan, VrrpRouter, withBfd } from '../rig/vrrp.js';
import { waitFor } from '../rig/wait.js';
import { Wire } from '../rig/wire.js';
import { describeNeeding } from '../support/describe-needing.js';

const ADAPTERS = 'bfd,vrrp,redundancy,sbfd,path-trace,lsp';
const FEC = '198.51.100.2/32';
const TIMERS = { 'min-interval': 100_000, 'local-multiplier': 10 };
/** More than get a source port of their own. */
const MULTIHOP = 135;
const keyed = { 'key-chain': 'lan', meticulous: true };

function configurationOf(n: number): object[] {
  const other = 3 - n;
  const vrrp = {
    ...{ priority: 100 * other, 'accept-mode': true, 'log-state-change': true },
    'advertise-interval-centi-sec': 50,
  };
  const tracking = {
    'yangway-vrrp:sync-group': 'all',
    'yangway-vrrp:unicast': { peer: [{ address: `192.0.2.${other}` }] },
    track: {
      networks: { network: [{ prefix: '10.9.0.0/16' }, { prefix: `10.0.${other}.0/24` }] },
      'yangway-vrrp:bfd-sessions': {
        'single-hop': [{ interface: 'eth0', 'dest-addr': `192.0.2.${other}` }],
      },
    },
  };
  const optimized = { ...keyed, 'yangway-bfd-optimized-auth:optimized': { interval: 1 } };
  const echo = { 'desired-min-tx-interval': 100_000, 'required-min-rx-interval': 100_000 };
  const onLan = (peer: string, more: object) => ({
    interface: 'eth0',
    'dest-addr': peer,
    ...TIMERS,
    ...more,
  });
  const groups = Array.from({ length: MULTIHOP }, (_, at) => ({
    ...{ 'source-addr': `10.0.${n}.${at + 1}`, 'dest-addr': `10.0.${other}.${at + 1}` },
    ...{ 'rx-ttl': 254, 'min-interval': 500_000, 'local-multiplier': 5, authentication: keyed },
  }));
  const sessions = [
    onLan(`2001:db8::${other}`, { 'yangway-bfd:echo': echo, authentication: optimized }),
    onLan(`192.0.2.${other}`, { authentication: keyed }),
  ];
  const initiator = { name: 'probe', 'dest-addr': '192.0.2.2', 'remote-discriminator': 7 };
  const lsp = { fec: FEC, label: 16002 };
  return [
    {
      ...vrrpConfig([
        group(1, ['192.0.2.251'], { ...vrrp, ...withBfd('multipoint', 100, 10) }),
        group(2, ['fe80::252', '2001:db8::252'], {
          ...vrrp,
          ...withBfd('point-to-point', 100, 10),
        }),
        group(3, ['192.0.2.253'], {
          ...vrrp,
          'accept-mode': false,
          'yangway-vrrp:sync-group': 'all',
        }),
        group(4, ['192.0.2.254'], { ...vrrp, ...tracking }),
        group(5, ['192.0.2.250'], { ...vrrp, 'yangway-vrrp:startup-delay': 600 }),
      ]),
      ...keyChainConfig('lan', keyEntry('k')),
      ...bfdConfig({ sessions, groups }),
      ...sbfdConfig(
        n === 1
          ? { initiator: [{ ...initiator, 'local-multiplier': 10, authentication: keyed }] }
          : { reflector: { discriminator: [{ value: 7, authentication: keyed }] } },
      ),
      [REDUNDANCY_PATH]: {
        ...{ 'local-node': `node${n}`, 'startup-wait': 120, bfd: { interface: 'eth0', ...TIMERS } },
        node: [1, 2].map((each) => ({ name: `node${each}`, address: `192.0.2.${each}` })),
        service: [1, 2].map((id) => ({
          ...{ id, primary: `node${id}`, backup: `node${3 - id}` },
          ...{ interface: 'eth0', address: [`192.0.2.10${id}`] },
        })),
      },
    },
    n === 1
      ? {
          'yangway-lsp:lsps': {
            ingress: [
              { ...lsp, label: [16002], 'next-hop': '192.0.2.2', 'source-addr': '192.0.2.1' },
            ],
          },
          ...mplsConfig({ groups: [{ 'mpls-fec': FEC, ...TIMERS }] }),
        }
      : {
          'yangway-lsp:lsps': { egress: [lsp] },
          ...mplsConfig({ egress: { enabled: true, ...TIMERS } }),
        },
  ];
}

function leavesOf(value: unknown, path = ''): [string, unknown][] {
  if (typeof value !== 'object' || value === null) return [[path, value]];
  return Object.entries(value).flatMap(([name, each]) => leavesOf(each, `${path}/${name}`));
}

/** Those that grow while all is well. Any other leaf, such as a count of failures, must stay. */
const TRAFFIC =
  /((send|receive)-(packet|null|authenticated)|request|reply)-count$|advertisements?-(rcvd|sent)$|\/(received|sent|replies|replied|requests)$/;

describeNeeding([...VRRP_NEEDS, NCCLIENT], 'every engine', () => {
  const rig = new Rig();
  let lan: VrrpLan, a: Device, b: Device;

  async function stateOf(device: Device) {
    const modules = [
      'ietf-routing:routing',
      'ietf-interfaces:interfaces',
      'yangway-sbfd:sbfd',
      REDUNDANCY_PATH,
    ];
    const trees = await Promise.all(modules.map((each) => device.get(each)));
    return leavesOf(trees);
  }
  const kernelOf = async ({ namespace }: Device) => ({
    links: await namespace.run(['ip', '-brief', 'address']),
    indexes: (await namespace.show('link show')).map(({ ifindex }) => ifindex),
    tables: (await namespace.run(['nft', 'list', 'ruleset']))
      .split(/^(?=table)/m)
      .map((table) => table.replace(/ # progname.*/, ''))
      .sort(),
  });

  beforeAll(async () => {
    lan = await VrrpLan.create(rig, 2);
    const start = async (n: number) => {
      await lan.station(n).setSysctl('ipv6/conf/all/forwarding', 1);
      await lan
        .station(n)
        .ip(
          `route add local 10.0.${n}.0/24 dev lo`,
          `route add 10.0.${3 - n}.0/24 via 192.0.2.${3 - n}`,
        );
      return Device.start(rig, lan.station(n), ADAPTERS, { args: ['--keep-engines', '60'] });
    };
    [a, b] = await Promise.all([start(1), start(2)]);
    for (const part of configurationOf(1)) await a.merge(part);
    await new VrrpRouter(a).becomes('master', 'ipv6');
    for (const part of configurationOf(2)) await b.merge(part);
    async function isSettled(device: Device) {
      const leaves = await stateOf(device);
      const count = (name: RegExp, value: unknown) =>
        leaves.filter(([path, each]) => name.test(path) && each === value).length;
      const sessions = Object.values(await bfdSessions(device));
      return (
        sessions.filter((each) => each['session-running']?.['remote-state'] === 'up').length ===
          MULTIHOP + 3 &&
        count(/detection-mode$/, 'async-with-echo') === 1 &&
        count(/session\/state$/, 'up') === 2 &&
        count(/is-up$/, true) === 2 &&
        count(/master-address$/, '192.0.2.1') === 3 &&
        count(/service.*state$/, 'active') === 1
      );
    }
    // A take-over that began the delay again would stop these.
    for (const device of [a, b]) {
      await device.merge(vrrpConfig([{ vrid: 4, 'yangway-vrrp:startup-delay': 600 }]));
    }
    await waitFor(
      'all to be Up',
      async () =>
        (await initiatorStates(a)).probe === 'up' &&
        statesOf(await egressSessions(b)) === 'up' &&
        (await isSettled(a)) &&
        isSettled(b),
      { intervalMs: 500, timeoutMs: 60_000 },
    );
  });
  afterAll(() => rig.close());

  it('goes on in a process of newer code, and its peer sees nothing', async () => {
    const cli = otherRelease(rig.folder());
    const wire = await Wire.open(a.namespace, 'eth0', 0x0800);
    const snapshot = () =>
      Promise.all(
        [a, b].map(async (device) => ({
          state: await stateOf(device),
          kernel: await kernelOf(device),
          engine: enginesIn(device.namespace)[0],
        })),
      );
    const before = await snapshot();

    for (const [device, peer] of [
      [a, b],
      [b, a],
    ] as const) {
      const watcher = await peer.ncclient();
      await watcher.subscribe();
      await device.agent.restart({ cli });
      expect(device.agent.log()).toContain('handed over to the new program');
      // By then the tables are the new process's own, and any silence would have been noticed.
      await expect
        .poll(() => device.namespace.run(['nft', 'list', 'tables']))
        .not.toMatch(/alive-/);
      expect(watcher.notifications).toEqual([]);
      await watcher.close();
    }

    for (const [at, { state, kernel, engine }] of (await snapshot()).entries()) {
      const old = new Map(before[at].state);
      const hasGoneOn = ([path, value]: [string, unknown]) =>
        TRAFFIC.test(path)
          ? Number(value) >= Number(old.get(path))
          : path.endsWith('/last-heard')
            ? Date.parse(`${value}`) >= Date.parse(`${old.get(path)}`)
            : value === old.get(path);
      expect(state.filter((leaf) => !hasGoneOn(leaf)).slice(0, 20)).toEqual([]);
      expect(state).toHaveLength(old.size);
      expect(kernel).toEqual(before[at].kernel);
      expect(engine).not.toBe(before[at].engine);
    }
    await wire.close();
    const ICMP = 1;
    expect(wire.frames.filter(({ bytes }) => bytes[23] === ICMP)).toEqual([]);
    await lan.host.ip('neigh flush dev eth0');
    for (const ip of ['192.0.2.251', '2001:db8::252', '192.0.2.101', '192.0.2.102']) {
      expect(await lan.host.reaches(ip, 5), ip).toBe(true);
    }
  });

  it('logs under the name of its own adapter', () => {
    const lines = a.agent
      .log()
      .match(/^\{.*/gm)!
      .map((line) => JSON.parse(line));
    const adaptersOf = (text: string) =>
      new Set(lines.filter(({ msg }) => msg.includes(text)).map(({ adapter }) => adapter));
    expect(['VRRP group', 'redundancy peer', 'kept engines'].map(adaptersOf)).toEqual(
      ['vrrp', 'redundancy', undefined].map((name) => new Set([name])),
    );
  });

  it('acts without an agent, tells the next one, and leaves nothing behind in the end', async () => {
    await b.agent.kill('SIGKILL');
    const since = new Date().toISOString();
    await a.agent.restart({ args: ['--adapters', ADAPTERS] });
    await a.agent.kill('SIGTERM');
    expect(enginesIn(a.namespace)).toEqual([]);
    const left = await kernelOf(a);
    expect([left.tables.join(''), left.links.match(/vrrp|192.0.2.101/g)]).toEqual(['', null]);
    await expect
      .poll(() => b.namespace.run(['ip', 'address']))
      .toMatch(/192.0.2.101[^]*192.0.2.251/);

    await b.agent.start();
    const client = await b.ncclient();
    await client.call('create_subscription', { start_time: since });
    await expect.poll(() => client.notifications.at(-1)).toContain('replayComplete');
    const count = (text: string) => client.notifications.filter((xml) => xml.includes(text)).length;
    expect(count('<vrrp-new-master-event')).toBeGreaterThanOrEqual(1);
    expect(count('<multihop-notification')).toBe(MULTIHOP);
  });
});
