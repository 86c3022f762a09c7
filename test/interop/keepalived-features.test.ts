// What RFC 8347 lacks, each in both families. Group 4 is IPv4, and group 6 is IPv6.
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { BFD_PATH, bfdConfig } from '../rig/bfd.js';
import { BIRD, Bird } from '../rig/bird.js';
import { errorOf } from '../rig/device.js';
import { KEEPALIVED, Keepalived } from '../rig/keepalived.js';
import { Rig } from '../rig/rig.js';
import { group, VRRP_NEEDS, vrrpConfig, VrrpLan, VrrpRouter } from '../rig/vrrp.js';
import { describeNeeding } from '../support/describe-needing.js';

const V4 = { vrid: 4, addresses: ['192.0.2.254'] };
const V6 = { vrid: 6, addresses: ['fe80::254', '2001:db8::254'] };
const QUICK = { 'accept-mode': true, 'advertise-interval-centi-sec': 20 };

describeNeeding([...VRRP_NEEDS, KEEPALIVED, BIRD], 'yangway-vrrp with keepalived', () => {
  const [suiteRig, rig] = [new Rig(), new Rig()];
  let lan: VrrpLan, ours: VrrpRouter;
  beforeAll(async () => {
    lan = await VrrpLan.create(suiteRig, 2);
    ours = await VrrpRouter.start(suiteRig, lan.station(1));
  });
  afterEach(async () => {
    await rig.close();
    await ours.device.curl('PUT', 'data/ietf-interfaces:interfaces/interface=eth0', {
      'ietf-interfaces:interface': [{ name: 'eth0', type: 'iana-if-type:ethernetCsmacd' }],
    });
    await lan.host.ip('neigh flush all');
  });
  afterAll(() => suiteRig.close());

  const groups = (ipv4: object, ipv6 = ipv4) => [
    group(4, V4.addresses, { ...QUICK, priority: 200, ...ipv4 }),
    group(6, V6.addresses, { ...QUICK, priority: 200, ...ipv6 }),
  ];
  const states = () => Promise.all([ours.group(4), ours.group(6, 'ipv6')]);

  function keepalived(options: string[] = [], more = '') {
    const both = [V4, V6].map((each, at) => ({
      ...each,
      priority: 150,
      interval: 0.2,
      options: options[at],
    }));
    return Keepalived.start(rig, lan.station(2), both, more);
  }

  /** Waits for our state and keepalived's in both families, and for the host to be served. */
  async function settled(theirs: Keepalived, our: string, their: string) {
    const all = async () => [
      ...(await states()).map((each) => each?.state),
      theirs.state(4),
      theirs.state(6),
    ];
    await expect.poll(all).toEqual([`ietf-vrrp:${our}`, `ietf-vrrp:${our}`, their, their]);
    for (const ip of ['192.0.2.254', '2001:db8::254']) {
      await expect.poll(() => lan.host.reaches(ip)).toBe(true);
    }
  }

  const unicast = (peers: string[], more = {}) => ({
    'yangway-vrrp:unicast': { peer: peers.map((address) => ({ address })), ...more },
  });

  it.each(['fe80::', '2001:db8::'])(
    'elects by unicast where multicast is dropped, with peers in %s',
    async (prefix) => {
      await lan.bridge.namespace
        .nft(`table bridge cloud { chain c { type filter hook forward priority 0
      ip daddr 224.0.0.18 drop; ip6 daddr ff02::12 drop; }; }`);
      rig.defer(() => lan.bridge.namespace.nft('delete table bridge cloud'));
      // One list for all the routers, of which the third is dead.
      const [ipv4, ipv6] = ['192.0.2.', prefix].map((each) =>
        unicast([`${each}3`, `${each}2`, `${each}1`]),
      );
      await ours.configure(...groups(ipv4, ipv6));
      const theirs = await keepalived(
        ['192.0.2.', prefix].map((each) => `unicast_src_ip ${each}2\nunicast_peer {\n${each}1\n}`),
      );
      await settled(theirs, 'master', 'backup');
      await ours.configure(...groups({ priority: 100 }));
      await settled(theirs, 'backup', 'master');
      for (const [at, state] of (await states()).entries()) {
        const each = ['192.0.2.', prefix][at];
        expect(state?.['yangway-vrrp:master-address']).toBe(`${each}2`);
        const { peer, 'source-in-use': source } = state!['yangway-vrrp:unicast']!;
        expect(source).toBe(`${each}1`);
        expect(peer?.filter((one) => one['last-heard']).map((one) => one.address)).toEqual([
          `${each}2`,
        ]);
      }
      await ours.configure(...groups({}));
      await settled(theirs, 'master', 'backup');
      const mend = await lan.cut(1);
      await settled(theirs, 'master', 'master');
      await mend();
      await settled(theirs, 'master', 'backup');
      expect(theirs.log).not.toMatch(/invalid|mismatch|wrong/i);
    },
  );

  it('counts a router that is not a listed peer, and heeds min-ttl', async () => {
    const both = (options: (prefix: string) => string) => ['192.0.2.', 'fe80::'].map(options);
    await keepalived(
      both((each) => `unicast_ttl 64\nunicast_src_ip ${each}2\nunicast_peer {\n${each}1\n}`),
    );
    const errors = async () =>
      (await states()).map(
        (each) => Number(each?.statistics?.['yangway-vrrp:unexpected-sender-errors']) > 0,
      );
    const low = { priority: 1, 'advertise-interval-centi-sec': 4000 };
    await ours.configure(
      ...groups(
        { ...low, ...unicast(['192.0.2.3'], { 'min-ttl': 255 }) },
        { ...low, ...unicast(['fe80::3'], { 'min-ttl': 255 }) },
      ),
    );
    await expect.poll(errors).toEqual([true, true]);
    await ours.configure(
      ...groups({ ...low, ...unicast(['192.0.2.2']) }, { ...low, ...unicast(['fe80::2']) }),
    );
    const ttlErrors = async () =>
      Number(
        (await ours.device.get<Record<string, string>>('ietf-vrrp:vrrp/statistics'))?.[
          'ip-ttl-errors'
        ],
      );
    await expect.poll(ttlErrors).toBeGreaterThan(3);
    expect((await states()).map((each) => each?.['last-adv-source'])).toEqual([
      undefined,
      undefined,
    ]);
    await ours.configure(...groups({ ...low, 'yangway-vrrp:unicast': { 'min-ttl': 64 } }));
    await Promise.all([ours.follows('192.0.2.2'), ours.follows('fe80::2', 'ipv6')]);
  });

  it("fails over as one with keepalived's sync group", async () => {
    const sync = { 'yangway-vrrp:sync-group': 'gateway' };
    const station = lan.station(1);
    await station.ip('route add 10.9.0.0/16 dev eth0');
    const track = { networks: { network: [{ prefix: '10.9.0.0/16', 'priority-decrement': 100 }] } };
    await ours.configure(...groups({ ...sync, track }, sync));
    const theirs = await keepalived([], 'vrrp_sync_group gateway {\ngroup {\ng4\ng6\n}\n}');
    await settled(theirs, 'master', 'backup');

    await station.ip('route del 10.9.0.0/16');
    await settled(theirs, 'backup', 'master');
    expect((await states()).map((each) => each?.['yangway-vrrp:effective-priority'])).toEqual([
      100, 100,
    ]);
    await station.ip('route add 10.9.0.0/16 dev eth0');
    await settled(theirs, 'master', 'backup');

    await station.ip('address del fe80::1/64 dev eth0');
    await settled(theirs, 'initialize', 'master');
    expect((await states()).map((each) => each?.['last-event'])).toEqual([
      'yangway-vrrp:vrrp-event-sync-group',
      'ietf-vrrp:vrrp-event-no-primary-ip-address',
    ]);
    await station.ip('address add fe80::1/64 dev eth0 nodad');
    await settled(theirs, 'master', 'backup');
  });

  it('gives way while a session with BIRD is down', async () => {
    const timers = 'interval 100 ms; multiplier 10;';
    const bird = await Bird.start(
      rig,
      lan.host,
      `protocol bfd { interface "*" { ${timers} }; multihop { ${timers} };
      neighbor 192.0.2.1; neighbor 2001:db8::1 local 2001:db8::99 multihop; }`,
    );
    const singleHop = { interface: 'eth0', 'dest-addr': '192.0.2.99' };
    const multihop = { 'source-addr': '2001:db8::1', 'dest-addr': '2001:db8::99' };
    const tracking = (sessions: object) => ({ track: { 'yangway-vrrp:bfd-sessions': sessions } });
    const fast = { 'min-interval': 100_000, 'local-multiplier': 10 };
    await ours.device.merge({
      ...bfdConfig({
        sessions: [{ ...singleHop, ...fast }],
        groups: [{ ...multihop, ...fast, 'rx-ttl': 1 }],
      }),
      ...vrrpConfig(
        groups(
          tracking({ 'single-hop': [{ ...singleHop, 'priority-decrement': 60 }] }),
          tracking({ multihop: [{ ...multihop, required: [null] }] }),
        ),
      ),
    });
    const theirs = await keepalived();
    await settled(theirs, 'master', 'backup');

    await bird.daemon.stop('SIGKILL');
    await expect.poll(states).toMatchObject([
      {
        state: 'ietf-vrrp:backup',
        'yangway-vrrp:effective-priority': 140,
        ...tracking({ 'single-hop': [{ 'is-up': false }] }),
      },
      {
        state: 'ietf-vrrp:initialize',
        'last-event': 'yangway-vrrp:vrrp-event-required-session-down',
      },
    ]);
    await expect.poll(() => [theirs.state(4), theirs.state(6)]).toEqual(['master', 'master']);
    await bird.launch();
    await settled(theirs, 'master', 'backup');
    const refusal = errorOf(await ours.device.curl('DELETE', `data/${BFD_PATH}`));
    expect(refusal['error-app-tag']).toBe('instance-required');
  });

  it('leaves keepalived be for the start-up delay, also after a restart', async () => {
    const theirs = await keepalived();
    await ours.configure(...groups({ 'yangway-vrrp:startup-delay': 600 }));
    const waiting = {
      'last-event': 'yangway-vrrp:vrrp-event-startup-delay',
      statistics: { 'advertisement-sent': '0' },
    };
    await settled(theirs, 'initialize', 'master');
    expect(await states()).toMatchObject([waiting, waiting]);
    await ours.configure(...groups({ 'yangway-vrrp:startup-delay': 1 }));
    await settled(theirs, 'master', 'backup');
    await ours.configure(...groups({ 'yangway-vrrp:startup-delay': 600 }));
    await ours.device.agent.restart();
    await settled(theirs, 'initialize', 'master');
    expect(await states()).toMatchObject([waiting, waiting]);
  });
});
