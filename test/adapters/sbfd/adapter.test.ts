import { afterAll, beforeAll, expect, it } from 'vitest';
import { udpPacket } from '../../../adapters/system/linux/udp-packet.js';
import { keyChainConfig, keyEntry } from '../../rig/bfd.js';
import { cut } from '../../rig/cut.js';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig } from '../../rig/device.js';
import { enginePid } from '../../rig/engine.js';
import { holdPort } from '../../rig/hold-port.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import {
  continuityCheck,
  initiators,
  initiatorStates,
  SBFD_PATH,
  sbfdConfig,
} from '../../rig/sbfd.js';
import { dissect } from '../../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../../rig/wire.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';

const [A, B, B_OTHER] = ['192.0.2.1', '192.0.2.2', '192.0.2.3'];
const [A6, B6] = ['2001:db8::1', '2001:db8::2'];
const B_MAC = '02:00:00:00:00:02';
const KEYED = { authentication: { 'key-chain': 'probes', meticulous: true } };
const KEY = keyEntry('secret');
const entity = (address: string, discriminator = 2, more = {}) => ({
  ...{ 'dest-addr': address, 'remote-discriminator': discriminator, ...more },
});
const initiator = (name: string, ...rest: Parameters<typeof entity>) => ({
  ...{ name, 'desired-min-tx-interval': 100_000, 'local-multiplier': 20, ...entity(...rest) },
});
const PATIENT = { attempts: 5, timeout: 4000 };
const NEEDS = [...DEVICE_NEEDS, ...WIRE_NEEDS, program('tshark'), program('nft', 'nftables')];

describeNeeding(NEEDS, 'the S-BFD adapter', () => {
  const rig = new Rig();
  let near: Namespace, far: Namespace, a: Device, b: Device, wire: Wire;
  const ALL_UP = { four: 'up', six: 'up', link: 'up', keyed: 'up' };
  const dropped = () => b.get(`${SBFD_PATH}/reflector/statistics/dropped-packets`);

  beforeAll(async () => {
    [near, far] = await Promise.all([rig.namespace(), rig.namespace()]);
    const farAddresses = [`${B}/24`, `${B_OTHER}/24`, `${B6}/64`, 'fe80::2/64'];
    await rig.connect(
      { in: near, name: 'eth0', addresses: [`${A}/24`, `${A6}/64`, 'fe80::1/64'] },
      { in: far, name: 'eth0', mac: B_MAC, addresses: farAddresses },
    );
    // So that martians get as far as the reflector.
    for (const link of ['all', 'eth0']) await far.setSysctl(`ipv4/conf/${link}/rp_filter`, 0);
    [a, b, wire] = await Promise.all([
      Device.start(rig, near, 'sbfd'),
      Device.start(rig, far, 'sbfd'),
      Wire.open(near, 'eth0'),
    ]);
    await Promise.all(
      [a, b].map((each) =>
        each.merge({ ...interfacesConfig('eth0'), ...keyChainConfig('probes', KEY) }),
      ),
    );
  });
  afterAll(() => rig.close());

  it('starts no process until it has work', () => {
    expect(enginePid(b.agent.pid)).toBeUndefined();
  });

  it('checks continuity once, with no configuration of its own', async () => {
    const discriminator = [{ value: 2 }, { value: 3, 'admin-down': true }, { value: 4, ...KEYED }];
    await b.merge(sbfdConfig({ reflector: { discriminator } }));
    const check = (...args: Parameters<typeof entity>) => continuityCheck(a, entity(...args));
    expect(await check(B_OTHER, 2, PATIENT)).toEqual({
      ...{ result: 'up', responder: B_OTHER, 'required-min-rx-interval': 10_000 },
      'round-trip-time': expect.any(Number),
    });
    expect(await check(B6, 3, PATIENT)).toMatchObject({ result: 'admin-down', responder: B6 });
    expect(await check(B, 4, { ...PATIENT, ...KEYED })).toMatchObject({ result: 'up' });
    expect(await check(B, 9, { timeout: 20 })).toEqual({ result: 'no-response' });
    expect(await check('198.51.100.1')).toEqual({ result: 'not-sent' });
    await expect(check('224.0.0.1')).rejects.toThrow('224.0.0.1 is not a unicast address');
    expect(await near.run(['ss', '-Huan'])).toBe('');
  });

  it('brings initiators Up, and tshark finds the ports, TTL and addresses of RFC 7881', async () => {
    wire.frames.length = 0;
    const all = [
      initiator('four', B_OTHER),
      initiator('six', B6),
      initiator('link', 'fe80::2', 2, { interface: 'eth0', 'source-addr': 'fe80::1' }),
      initiator('keyed', B, 4, KEYED),
    ];
    await a.merge(sbfdConfig({ initiator: all }));
    await expect.poll(() => initiatorStates(a)).toEqual(ALL_UP);
    const state = await initiators(a);
    const portOf = (name: string) => state[name]!['session-running']['source-port'];
    const exchanges = [
      [A, B_OTHER, portOf('four'), ''],
      [A6, B6, portOf('six'), ''],
      ['fe80::1', 'fe80::2', portOf('link'), ''],
      [A, B, portOf('keyed'), 5],
    ].flatMap(([from, to, port, type]) => [
      `${from} ${to} 255 ${port} 7784 1 ${type}`.trim(),
      `${to} ${from} 255 7784 ${port} 0 ${type}`.trim(),
    ]);
    const fields = [
      ...['ip.src', 'ip.dst', 'ip.ttl', 'ipv6.src', 'ipv6.dst', 'ipv6.hlim', 'udp.srcport'],
      ...['udp.dstport', 'bfd.flags.d', 'bfd.auth.type', '_ws.expert'],
    ];
    const seen = async () => {
      const rows = await dissect(rig, wire.frames, { filter: 'bfd && !icmp && !icmpv6', fields });
      const lines = rows.map((row) => Object.values(row).filter(Boolean).join(' '));
      return new Set(lines.map((line) => line.replace('True', '1').replace('False', '0')));
    };
    await expect.poll(seen).toEqual(new Set(exchanges));
    expect(new Set(all.map(({ name }) => portOf(name))).size).toBe(4);
  });

  it('answers no martian, broadcast or port 7784, but does answer a probe that expires', async () => {
    const probe = Buffer.from('204203180000aaaa00000002000f4240'.padEnd(48, '0'), 'hex');
    function frame(source: string, destination: string, sourcePort: number, ttl = 255) {
      const header = `${B_MAC}020000000001${source.includes(':') ? '86dd' : '0800'}`;
      const packet = udpPacket(
        { source, destination, sourcePort, destinationPort: 7784, ttl },
        probe,
      );
      return Buffer.concat([Buffer.from(header.replaceAll(':', ''), 'hex'), packet]);
    }
    wire.send(
      ...[frame('198.51.100.1', B, 1), frame('2001:db8:f::1', B6, 2), frame(B6, B6, 3)],
      ...[frame('192.0.2.255', '203.0.113.1', 4, 1), frame('127.0.0.1', '203.0.113.1', 5, 1)],
      ...[frame(A, '192.0.2.255', 6), frame(A, B, 7784), frame(A, '203.0.113.1', 7, 2)],
      ...[frame(A, B, 11, 1), frame(A, '203.0.113.1', 12, 1), frame(A, '127.0.0.9', 13, 1)],
      ...[frame(A6, '2001:db8:f::1', 14, 1), frame(A6, '::ffff:127.0.0.9', 15, 1)],
    );
    await expect
      .poll(dropped)
      .toMatchObject({ 'martian-source': '5', 'bad-destination': '1', 'bad-source-port': '1' });
    const answeredPorts = () =>
      wire.frames
        .filter(
          ({ outgoing, bytes }) => !outgoing && bytes.at(-13) === 0xaa && bytes.at(-14) === 0xaa,
        )
        .map(({ bytes }) => bytes.readUInt16BE(bytes.length - 30))
        .sort();
    await expect.poll(answeredPorts).toEqual([11, 12, 13, 14, 15]);
  });

  it('goes Down on a silent cut, and follows the source filter', async () => {
    const mend = await cut(far, 'eth0');
    await expect.poll(async () => Object.values(await initiatorStates(a))).not.toContain('up');
    expect((await initiators(a)).four).toMatchObject({
      'session-running': { 'local-diagnostic': 'control-expiry', 'negotiated-tx-interval': 1e6 },
    });
    await b.merge(sbfdConfig({ reflector: { 'allowed-source': ['2001:db8::/32'] } }));
    await mend();
    await expect.poll(dropped).toHaveProperty('source-filtered');
    const onlySix = { four: 'down', six: 'up', link: 'down', keyed: 'down' };
    await expect.poll(() => initiatorStates(a)).toEqual(onlySix);
  });

  it.each([
    [
      sbfdConfig({ initiator: [initiator('bad', 'fe80::2')] }),
      /link-local, and needs an interface/,
    ],
    [sbfdConfig({ initiator: [initiator('bad', B, 2, { 'source-addr': A6 })] }), /families/],
    [keyChainConfig('probes', { ...KEY, 'key-id': '256' }), /cannot use key 256/],
  ])('refuses what could never work: %#', async (config, message) => {
    expect(errorOf(await a.tryMerge(config))['error-message']).toMatch(message);
  });

  it('fails a commit while port 7784 is taken, and leaves nothing of it running', async () => {
    const config = JSON.parse((await a.curl('GET', 'data?content=config')).text);
    await a.merge(keyChainConfig('spare'));
    const ports = async () => (await near.run(['ss', '-Huan'])).match(/:\d+ /g)?.sort();
    const before = await ports();
    const release = await holdPort(near, 7784);
    // The spare chain goes in the same commit, and so in a step before the others.
    const sbfd = config['ietf-restconf:data'][SBFD_PATH];
    sbfd.initiator.push(initiator('extra', B));
    sbfd.reflector = {};
    const reply = await a.curl('PUT', 'data', config);
    await release();
    expect(errorOf(reply)['error-message']).toMatch(/port 7784: address already in use/);
    expect(await ports()).toEqual(before);
  });

  it('closes its ports with the configuration', async () => {
    await Promise.all([a, b].map((each) => each.delete(SBFD_PATH)));
    expect((await near.run(['ss', '-Huan'])) + (await far.run(['ss', '-Huan0']))).not.toMatch(
      /^(?!p_raw).+/m,
    );
  });
});
