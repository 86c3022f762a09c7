import { afterAll, beforeAll, expect, it } from 'vitest';
import { Nftables } from '../../../../adapters/system/linux/nftables/nftables.js';
import * as counters from '../../../../adapters/system/linux/nftables/set-counters.js';
import { findLink } from '../../../../adapters/system/linux/rtnetlink/links.js';
import { envelopeFor } from '../../../../adapters/system/linux/sockets/datagram.js';
import {
  IpSocket,
  type IpSocketOptions,
} from '../../../../adapters/system/linux/sockets/ip-socket.js';
import { PacketSocket } from '../../../../adapters/system/linux/sockets/packet-socket.js';
import { enter } from '../../../rig/enter.js';
import type { Namespace } from '../../../rig/namespace.js';
import { Rig, RIG_NEEDS } from '../../../rig/rig.js';
import { dissect } from '../../../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../../../rig/wire.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { program } from '../../../support/needs.js';

const needs = [...RIG_NEEDS, ...WIRE_NEEDS, program('nft', 'nftables'), program('tshark')];

describeNeeding(needs, 'sockets and nftables', () => {
  const rig = new Rig();
  let here: Namespace;
  let peer: Namespace;
  let link: number;

  beforeAll(async () => {
    [here, peer] = await Promise.all([rig.namespace(), rig.namespace()]);
    const addresses = ['192.0.2.1/24', '192.0.2.3/24', '2001:db8::1/64', '2001:db8::3/64'];
    await rig.lan(
      { in: here, name: 'eth0', addresses },
      { in: peer, name: 'eth0', addresses: ['192.0.2.2/24'] },
    );
    enter(here);
    link = findLink('eth0')!.index;
  });
  afterAll(() => rig.close());

  function open(options: IpSocketOptions) {
    const socket = new IpSocket(options);
    rig.defer(() => socket.close());
    const received: object[] = [];
    socket.receive(({ payload, source, destination, ttl, link }) =>
      received.push({ text: payload.toString(), source, destination, ttl, link }),
    );
    return { socket, received };
  }

  it.each([
    ['ipv4', 'udp', '192.0.2.3', '192.0.2.1'],
    ['ipv6', 'udp', '2001:db8::3', '2001:db8::1'],
    ['ipv4', 253, '192.0.2.3', '192.0.2.1'],
    ['ipv6', 253, '2001:db8::3', '2001:db8::1'],
  ] as const)('carries ancillary data over %s %s', async (family, protocol, source, address) => {
    const { socket, received } = open({ family, protocol });
    const port = protocol === 'udp' ? socket.port : 0;
    socket.send({ ...envelopeFor({ address, port, source, ttl: 7 }), payload: Buffer.from('hi') });
    await expect
      .poll(() => received)
      .toEqual([{ text: 'hi', source, destination: address, ttl: 7, link }]);
  });

  it('sends a batch past a datagram that is refused', async () => {
    const { socket, received } = open({ family: 'ipv4', protocol: 'udp' });
    const batch = Array.from({ length: 150 }, (_, n) => ({
      ...envelopeFor({ address: n === 70 ? '203.0.113.1' : '127.0.0.1', port: socket.port }),
      payload: Buffer.from(`${n}`),
    }));
    const refused: number[] = [];
    expect(socket.sendAll(batch, (index) => refused.push(index))).toBe(149);
    expect(refused).toEqual([70]);
    await expect.poll(() => received).toHaveLength(149);
  });

  it('says which port is taken', () => {
    const { port } = open({ family: 'ipv4', protocol: 'udp' }).socket;
    expect(() => new IpSocket({ family: 'ipv4', protocol: 'udp', port })).toThrow(
      `Cannot bind to 0.0.0.0 port ${port}: address already in use (EADDRINUSE)`,
    );
  });

  it('joins a group, and sends to it with the TTL and class it was given', async () => {
    const wire = await Wire.open(peer, 'eth0', 0x0800);
    const { socket } = open({ family: 'ipv4', protocol: 253, ttl: 255, trafficClass: 0xc0 });
    socket.joinGroup('224.0.0.18', link);
    expect(await here.ip('maddress show eth0')).toContain('224.0.0.18');
    socket.leaveGroup('224.0.0.18', link);
    expect(await here.ip('maddress show eth0')).not.toContain('224.0.0.18');
    socket.send({ ...envelopeFor({ address: '224.0.0.18', link }), payload: Buffer.from('hi') });
    await expect.poll(() => wire.frames.some(({ bytes }) => bytes[23] === 253)).toBe(true);
    const fields = ['ip.ttl', 'ip.dsfield'];
    expect(await dissect(rig, wire.frames, { filter: 'ip.proto == 253', fields })).toEqual([
      { 'ip.ttl': '255', 'ip.dsfield': '0xc0' },
    ]);
  });

  it('exchanges frames, also after its link was down', async () => {
    const etherType = 0x88b5;
    const wire = await Wire.open(peer, 'eth0', etherType);
    const socket = new PacketSocket({ etherType, link });
    rig.defer(() => socket.close());
    socket.receive(({ payload, sourceMac, recipient }) => {
      socket.sendFrame(Buffer.from(`${recipient} ${payload}`), { link, etherType, mac: sourceMac });
    });
    await here.ip('link set eth0 down', 'link set eth0 up');
    await expect.poll(() => here.reaches('192.0.2.2')).toBe(true);
    wire.send(Buffer.from('ffffffffffff02000000000988b56869', 'hex'));
    await expect.poll(() => wire.frames[0]?.bytes.subarray(14).toString()).toBe('broadcast hi');
    expect(wire.frames[0]?.bytes.toString('hex', 0, 6)).toBe('020000000009');
  });

  it('counts in an nftables set, and takes its own table away when closed', async () => {
    const nftables = new Nftables();
    nftables.run(`table ip t {
      flags owner
      set senders { type ipv4_addr; counter; elements = { 192.0.2.2, 192.0.2.9 }; }
      chain input { type filter hook input priority 0; ip saddr @senders; }
    }`);
    expect(() => nftables.run('delete table ip absent')).toThrow(
      'nftables refused "delete table ip absent": No such file or directory',
    );
    await peer.reaches('192.0.2.1', 30);
    const set = { family: 'ip', table: 't', set: 'senders' } as const;
    const key = Buffer.of(192, 0, 2, 2);
    expect(counters.readElementCounter(set, key)).toEqual({ key, packets: 1n, bytes: 84n });
    expect(counters.readElementCounter(set, Buffer.alloc(4))).toBeUndefined();
    expect(counters.readSetCounters(set)).toHaveLength(2);
    nftables.close();
    expect(await here.nft('list tables')).toBe('');
  });
});
