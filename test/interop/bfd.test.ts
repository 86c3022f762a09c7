import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { bfdConfig, bfdSessions, bfdStates } from '../rig/bfd.js';
import { BIRD, Bird } from '../rig/bird.js';
import { Device, DEVICE_NEEDS, interfacesConfig } from '../rig/device.js';
import { FRR, Frr } from '../rig/frr.js';
import type { Namespace } from '../rig/namespace.js';
import { Rig } from '../rig/rig.js';
import { dissect } from '../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../rig/wire.js';
import { describeNeeding } from '../support/describe-needing.js';
import { program } from '../support/needs.js';

/** Fast packets and a long detection time: a busy machine takes no session down. */
const TIMERS = { 'min-interval': 100_000, 'local-multiplier': 100 };
const BIRD_TIMERS = 'interval 100 ms; multiplier 100;';

const AUTHENTICATIONS = [
  ['simple', 'cleartext', false, 'simple-password'],
  ['keyed md5', 'md5', false, 'keyed-md5'],
  ['meticulous keyed md5', 'md5', true, 'meticulous-keyed-md5'],
  ['keyed sha1', 'sha-1', false, 'keyed-sha1'],
  ['meticulous keyed sha1', 'sha-1', true, 'meticulous-keyed-sha1'],
] as const;

const keyChain = (name: string, algorithm: string, id: number, keystring: string) => ({
  name,
  key: [{ 'key-id': `${id}`, 'crypto-algorithm': algorithm, 'key-string': { keystring } }],
});

const needs = [...DEVICE_NEEDS, ...WIRE_NEEDS, BIRD, FRR, program('tshark')];

describeNeeding(needs, 'BFD with real peers', () => {
  const [rig, peers] = [new Rig(), new Rig()];
  const links = AUTHENTICATIONS.map((_, n) => `auth${n}`);
  let ours: Namespace, theirs: Namespace, device: Device;
  const session = (peer: string, more = {}) => ({
    ...{ interface: 'eth0', 'dest-addr': peer },
    ...TIMERS,
    ...more,
  });
  const running = async (peer: string) => (await bfdSessions(device))[peer]?.['session-running'];

  beforeAll(async () => {
    [ours, theirs] = await Promise.all([rig.namespace(), rig.namespace()]);
    const end = (namespace: Namespace, n: number) => ({
      ...{ in: namespace, name: 'eth0' },
      addresses: [`192.0.2.${n}/24`, `2001:db8::${n}/64`, `fe80::${n}/64`],
    });
    await Promise.all(
      [ours, theirs].map((ns) => ns.setSysctl('ipv6/conf/default/addr_gen_mode', 1)),
    );
    await rig.connect(end(ours, 1), end(theirs, 2));
    for (const [namespace, near, far] of [
      [ours, 1, 2],
      [theirs, 2, 1],
    ] as const) {
      await namespace.ip(
        `address add 198.51.100.${near}/32 dev lo`,
        `address add 2001:db8:1::${near}/128 dev lo`,
        `route add 198.51.100.${far} via 192.0.2.${far}`,
        `route add 2001:db8:1::${far} via 2001:db8::${far}`,
      );
    }
    await Promise.all(
      links.map((name, n) =>
        rig.connect(
          { in: ours, name, addresses: [`10.0.${n}.1/24`] },
          { in: theirs, name, addresses: [`10.0.${n}.2/24`] },
        ),
      ),
    );
    device = await Device.start(rig, ours, 'bfd');
    await device.merge(interfacesConfig('eth0', ...links));
  });
  afterEach(async () => {
    await peers.close();
    await device.delete('ietf-routing:routing');
  });
  afterAll(() => rig.close());

  describe('on every kind of path', () => {
    const PEERS = ['192.0.2.2', '2001:db8::2', 'fe80::2', '198.51.100.2', '2001:db8:1::2'];
    const group = (net: string) => ({
      ...{ 'source-addr': `${net}1`, 'dest-addr': `${net}2`, 'rx-ttl': 1 },
      ...TIMERS,
    });
    const config = bfdConfig({
      sessions: PEERS.slice(0, 3).map((peer) => session(peer)),
      groups: [group('198.51.100.'), group('2001:db8:1::')],
    });
    const allUp = Object.fromEntries(PEERS.map((peer) => [peer, 'up']));

    it('comes up with BIRD, in packets that tshark finds as RFC 5881 wants them', async () => {
      const wire = await Wire.open(ours, 'eth0');
      const bird = await Bird.start(
        peers,
        theirs,
        `protocol bfd {
          interface "*" { ${BIRD_TIMERS} }; multihop { ${BIRD_TIMERS} };
          neighbor 192.0.2.1; neighbor 2001:db8::1; neighbor fe80::1 dev "eth0";
          neighbor 198.51.100.1 local 198.51.100.2 multihop;
          neighbor 2001:db8:1::1 local 2001:db8:1::2 multihop;
        }`,
      );
      await device.merge(config);
      await expect.poll(() => bfdStates(device)).toEqual(allUp);
      await expect
        .poll(async () => Object.values(await bird.bfdStates()))
        .toEqual(PEERS.map(() => 'Up'));

      // BIRD comes back knowing no discriminator, while we are still Up.
      await bird.daemon.stop('SIGKILL');
      await bird.launch();
      await expect
        .poll(async () => Object.values(await bird.bfdStates()))
        .toEqual(PEERS.map(() => 'Up'));

      await wire.close();
      const rows = await dissect(
        rig,
        wire.frames.filter(({ outgoing }) => outgoing),
        {
          filter: 'bfd && !icmp && !icmpv6',
          fields: ['ip.dst', 'ipv6.dst', 'ip.ttl', 'ipv6.hlim', 'udp.port', '_ws.expert'],
        },
      );
      for (const [n, peer] of PEERS.entries()) {
        const sent = rows.filter((row) => row['ip.dst'] + row['ipv6.dst'] === peer);
        const forms = sent.map(
          (row) => `${row['ip.ttl']}${row['ipv6.hlim']} ${row['udp.port']}${row['_ws.expert']}`,
        );
        const port = (await bfdSessions(device))[peer]['source-port'];
        expect(port).toBeGreaterThanOrEqual(49152);
        expect([...new Set(forms)]).toEqual([`255 ${port},${n < 3 ? 3784 : 4784}`]);
      }
    });

    it('comes up with FRR, and negotiates new timers without a flap', async () => {
      const frrPeers = [
        ...['192.0.2.1', '2001:db8::1', 'fe80::1'].map((peer) => `${peer} interface eth0`),
        '198.51.100.1 multihop local-address 198.51.100.2',
        '2001:db8:1::1 multihop local-address 2001:db8:1::2',
      ];
      const stanzas = frrPeers.map((peer) => ` peer ${peer}\n  detect-multiplier 50\n exit\n`);
      const frr = await Frr.start(peers, theirs, { bfdd: `bfd\n${stanzas.join('')}exit` });
      await device.merge(config);
      await expect.poll(() => bfdStates(device)).toEqual(allUp);
      await expect
        .poll(async () => Object.values(await frr.bfdStates()))
        .toEqual(PEERS.map(() => 'up'));
      const before = await bfdSessions(device);

      await device.merge(
        bfdConfig({ sessions: [session('192.0.2.2', { 'min-interval': 400_000 })] }),
      );
      await expect
        .poll(() => running('192.0.2.2'))
        .toMatchObject({ 'negotiated-tx-interval': 400_000, 'detection-time': 20_000_000 });
      const after = await bfdSessions(device);
      const upSince = (all) => PEERS.map((peer) => all[peer]['session-statistics']['last-up-time']);
      expect(upSince(after)).toEqual(upSince(before));
      expect(await bfdStates(device)).toEqual(allUp);
    });
  });

  it('authenticates with BIRD in all five ways, and rolls over to a new key', async () => {
    const birdConfig = (passwords: string) => {
      const each = AUTHENTICATIONS.map(
        (
          [type],
          n,
        ) => `interface "auth${n}" { ${BIRD_TIMERS} authentication ${type}; ${passwords} };
          neighbor 10.0.${n}.1;`,
      );
      return `protocol bfd { ${each.join('\n')} }`;
    };
    const chains = (id: number, secret: string) => ({
      'ietf-key-chain:key-chains': {
        'key-chain': AUTHENTICATIONS.map(([, algorithm], n) =>
          keyChain(`c${n}`, algorithm, id, secret),
        ),
      },
    });
    const sessions = AUTHENTICATIONS.map(([, , meticulous], n) =>
      session(`10.0.${n}.2`, {
        interface: `auth${n}`,
        authentication: { 'key-chain': `c${n}`, meticulous },
      }),
    );
    const bird = await Bird.start(
      peers,
      theirs,
      birdConfig('password "first" { id 1; }; password "sixteen octets.." { id 2; };'),
    );
    await device.merge({ ...chains(1, 'first'), ...bfdConfig({ sessions }) });
    for (const [n, [, , , type]] of AUTHENTICATIONS.entries()) {
      await expect
        .poll(() => running(`10.0.${n}.2`))
        .toMatchObject({ 'local-state': 'up', 'remote-authentication-type': type });
    }

    const wire = await Wire.open(theirs, 'auth4', 0x0800);
    await device.merge(chains(2, 'sixteen octets..'));
    const KEY_ID_AT = 14 + 20 + 8 + 26;
    await expect
      .poll(() => wire.frames.filter(({ bytes }) => bytes[KEY_ID_AT] === 2).length)
      .toBeGreaterThan(3);
    await wire.close();
    expect(bird.daemon.stderr).not.toMatch(/(Authentication failed|Bad packet).* 10\.0\./);
    for (const each of Object.values(await bfdSessions(device))) {
      expect(each['session-statistics']).toMatchObject({
        'down-count': 0,
        'receive-invalid-packet-count': '0',
      });
    }
  });

  it("has its Echo packets forwarded back by the peer's kernel, until that stops", async () => {
    const ECHOED = ['192.0.2.2', '2001:db8::2'];
    const forward = (value: number) =>
      Promise.all(
        ['ipv4', 'ipv6'].map((ip) => theirs.setSysctl(`${ip}/conf/all/forwarding`, value)),
      );
    const stanzas = ['192.0.2.1', '2001:db8::1'].map(
      (peer) => ` peer ${peer} interface eth0\n  detect-multiplier 50\n exit\n`,
    );
    await forward(1);
    await Frr.start(peers, theirs, { bfdd: `bfd\n${stanzas.join('')}exit` });
    const wire = await Wire.open(ours, 'eth0');
    const echo = {
      'yangway-bfd:echo': { 'desired-min-tx-interval': 10_000 },
      'local-multiplier': 20,
    };
    await device.merge(bfdConfig({ sessions: ECHOED.map((peer) => session(peer, echo)) }));

    // Twice as many as the multiplier, in each family: the function would have failed by then.
    const returned = (length: number) =>
      wire.frames.filter(({ outgoing, bytes }) => !outgoing && bytes.length === length).length;
    await expect.poll(() => Math.min(returned(58), returned(78))).toBeGreaterThan(40);
    await wire.close();
    for (const peer of ECHOED) {
      const { 'session-running': state, 'session-statistics': counts } = (
        await bfdSessions(device)
      )[peer];
      // FRR asks for at least 50 ms.
      expect(state).toMatchObject({
        'detection-mode': 'async-with-echo',
        'echo-tx-interval-in-use': 50_000,
      });
      expect(counts?.['down-count']).toBe(0);
    }
    const filter = 'bfd_echo && !icmp && !icmpv6';
    const rows = await dissect(rig, wire.frames, { filter, fields: ['_ws.expert'] });
    expect([...new Set(rows.map((row) => row['_ws.expert']))]).toEqual(['']);

    await forward(0);
    const failures = () => device.agent.log().match(/echo-failed/g)?.length ?? 0;
    await expect.poll(failures).toBeGreaterThanOrEqual(2);
  });
});
