import { expect } from 'vitest';
import { decodeArp, encodeArp, gratuitousArp } from '../../adapters/arp/packet.js';
import { chooseAuthentication } from '../../adapters/bfd/authentication/choose.js';
import { NO_AUTHENTICATION } from '../../adapters/bfd/authentication/authentication.js';
import { sealWith } from '../../adapters/bfd/authentication/section.js';
import { ControlPacket, decodeControl } from '../../adapters/bfd/packet.js';
import type { Key } from '../../adapters/bfd/spec.js';
import * as echo from '../../adapters/lsp/packet/echo-message.js';
import { parseRequest } from '../../adapters/lsp/packet/echo-request.js';
import { extendedTlv } from '../../adapters/lsp/packet/extended-tlv.js';
import { fecStackTlv, LabelMap } from '../../adapters/lsp/packet/fec.js';
import { MalformedMessage } from '../../adapters/pce/packet/bytes.js';
import { MessageDecoder } from '../../adapters/pce/packet/decode.js';
import { covers, decodeClaim } from '../../adapters/redundancy/bitmap.js';
import { authenticateProbe, InitiatorAuthentication } from '../../adapters/sbfd/authentication.js';
import { decodeProbe } from '../../adapters/sbfd/reflector/expired-probes.js';
import { SBFD_PORT } from '../../adapters/sbfd/spec.js';
import { checksum, decodeIpPacket, pseudoHeader } from '../../adapters/system/linux/ip-packet.js';
import { decodeUdp, udpPacket } from '../../adapters/system/linux/udp-packet.js';
import { decodeLabelled, encodeLabelled } from '../../adapters/system/mpls/packet.js';
import { isSolicitation } from '../../adapters/system/nd/packet.js';
import * as vrrp from '../../adapters/vrrp/protocol/packet.js';
import { hex } from '../support/bytes.js';
import { FakeClock } from '../support/fake-clock.js';
import { fuzz, type Target } from './harness.js';
import { mutateBytes } from './mutations.js';

const fuzzPackets = (name: string, target: Omit<Target<Buffer>, 'mutate'>) =>
  fuzz(name, { mutate: mutateBytes, ...target });

const ADDRESSES = {
  ipv4: { source: '192.0.2.1', destination: '127.0.0.2' },
  ipv6: { source: '2001:db8::1', destination: '2001:db8::2' },
};

fuzzPackets('ARP', {
  samples: [encodeArp(gratuitousArp('02:00:00:00:00:01', '192.0.2.1'))],
  parse(bytes) {
    const packet = decodeArp(bytes);
    if (packet) expect(encodeArp(packet)).toEqual(bytes.subarray(0, 28));
    return packet;
  },
});

const clock = new FakeClock();
const ALWAYS = { start: -Infinity, end: Infinity };
const KEYS = (['cleartext', 'md5', 'sha1'] as const).map((algorithm, id): Key => ({
  id,
  algorithm,
  secret: hex('0102'),
  send: ALWAYS,
  accept: ALWAYS,
}));
const control = () =>
  Object.assign(new ControlPacket(), { state: 'up', detectMult: 3, myDiscriminator: 1 } as const);
const PLAIN = Buffer.from(NO_AUTHENTICATION.seal(control())!);
const SEALED = KEYS.map((key) => Buffer.from(sealWith(control(), key, true, 9)));
const NULL_SEALED = Buffer.concat([PLAIN, hex('06080000 0000000a')]).fill(hex('c4 03 20'), 1, 4);

/** For what gets a packet only once its mandatory section is sound. It may change the bytes. */
const afterControl =
  (parse: (packet: ControlPacket, bytes: Buffer) => unknown) => (bytes: Buffer) => {
    const packet = new ControlPacket();
    return decodeControl(bytes, packet) === undefined && parse(packet, Buffer.from(bytes));
  };

fuzzPackets('BFD, with a bitmap of services', {
  samples: [PLAIN, Buffer.concat([PLAIN, hex('80ff')]), ...SEALED],
  parse: afterControl(({ length }, bytes) => {
    const claim = decodeClaim(bytes, length);
    return claim && [covers(claim, 0), covers(claim, 1023)];
  }),
});

/** Octets past the Length are not signed, so some mutations are still genuine. */
const padded = (bytes: Buffer) => Buffer.concat([bytes, Buffer.alloc(8)]);
const SPEC = { keys: KEYS, meticulous: true };
const OPTIMIZED = { keys: KEYS.slice(1), meticulous: true, optimized: { interval: 1e6 } };
const authenticationOf = (spec: typeof SPEC) =>
  chooseAuthentication(clock, { state: 'up' }, NO_AUTHENTICATION, spec);

fuzzPackets('BFD authentication', {
  samples: SEALED.map(padded),
  parse: afterControl((packet, bytes) => authenticationOf(SPEC).accepts(packet, bytes)),
});

fuzzPackets('optimized BFD authentication', {
  samples: [NULL_SEALED, Buffer.from(sealWith(control(), KEYS[1], true, 10))].map(padded),
  parse(bytes) {
    const authentication = authenticationOf(OPTIMIZED);
    const receive = afterControl((packet, copy) => authentication.accepts(packet, copy));
    receive(SEALED[1]);
    return receive(bytes);
  },
});

fuzzPackets('S-BFD authentication', {
  samples: SEALED.map(padded),
  parse: afterControl((packet, bytes) => {
    new InitiatorAuthentication(clock, SPEC).accepts(packet, Buffer.from(bytes));
    return authenticateProbe(SPEC, packet, bytes, clock)?.(control());
  }),
});

for (const family of ['ipv4', 'ipv6'] as const) {
  const headers = { ...ADDRESSES[family], sourcePort: 49152, destinationPort: SBFD_PORT, ttl: 1 };
  const labelled = (labels: number[], routerAlert = false) =>
    encodeLabelled({ ...headers, labels, labelTtl: 255, routerAlert, payload: PLAIN });

  fuzzPackets(`IP, UDP and S-BFD probes, in ${family}`, {
    samples: [udpPacket(headers, PLAIN), labelled([], true)],
    parse(bytes) {
      // Few mutations of an IPv4 header would get past its checksum.
      const mended = Buffer.from(bytes);
      if (family === 'ipv4' && mended.length >= 20) {
        const header = mended.fill(0, 10, 12).subarray(0, 4 * (mended[0] & 15));
        mended.writeUInt16BE(checksum(header), 10);
      }
      decodeIpPacket(family, bytes);
      decodeUdp(family, mended, { verify: true });
      return decodeProbe(family, mended, 2);
    },
  });

  fuzzPackets(`MPLS over ${family}`, {
    samples: [labelled([16]), labelled([16, 7, 1000, 17], true)],
    parse: (bytes) => decodeLabelled(bytes, false) ?? decodeLabelled(bytes, true),
  });

  const { source, destination: address } = ADDRESSES[family];
  const ip = { source, destination: vrrp.VRRP_GROUP[family], protocol: 112, ttl: 255 };
  const common = { source, type: 1, vrid: 1, priority: 100, interval: 1000, addresses: [address] };

  fuzzPackets(`VRRP over ${family}`, {
    samples: [
      vrrp.encodeAdvertisement({ ...common, version: 3, discriminator: 5 }),
      vrrp.encodeAdvertisement({ ...common, version: family === 'ipv4' ? 2 : 3 }),
    ],
    parse(bytes) {
      vrrp.decodeAdvertisement({ ...ip, payload: bytes });
      const payload = Buffer.from(bytes);
      if (payload.length >= 8) {
        const covered = payload[0] >> 4 === 2 ? [] : [pseudoHeader(ip, payload.length)];
        payload.writeUInt16BE(checksum(...covered, payload.fill(0, 6, 8)), 6);
      }
      return typeof vrrp.decodeAdvertisement({ ...ip, payload }) === 'object';
    },
  });
}

fuzzPackets('Router Solicitations', {
  samples: [hex('85000000 00000000 0101 020000000001 0e01 010203040506')],
  parse: (payload) => isSolicitation({ payload, source: 'fe80::1', ttl: 255 }),
});

const EXTENDED = 31_740;
const ECHO = {
  ...{ flags: 1, type: 1, replyMode: 2, code: 0, subcode: 0 },
  ...{ handle: 1, sequence: 1, sentAt: 1n, receivedAt: 0n },
};

fuzzPackets('LSP echo', {
  samples: [
    echo.encodeEcho(ECHO, [
      fecStackTlv('192.0.2.0/24', 'ldp'),
      echo.discriminatorTlv(1),
      { type: echo.TLV.pad, value: hex('020000') },
      { type: echo.TLV.replyTos, value: hex('c0000000') },
    ]),
    echo.encodeEcho(ECHO, [
      fecStackTlv('2001:db8::/32', 'bgp'),
      extendedTlv(EXTENDED, [{ operation: 'create', instance: 1, discriminator: 2 }]),
    ]),
  ],
  parse(bytes) {
    const tlvs = echo.decodeEcho(bytes)?.tlvs;
    const request = tlvs && parseRequest(tlvs, EXTENDED);
    return (
      request && new LabelMap(new Map([['192.0.2.0/24', 16]])).validate(request.fecStack, [16])
    );
  },
});

const IPV6 = '20010db8 00000000 00000000 00000001';

fuzzPackets('PCEP', {
  samples: [
    hex(
      '2001003c 01100038 201e7801 00100004 00000005 00220010 00000002 00010000 001a0004 00000004',
      '00230004 00040005 001d0008 00000004 00010010',
    ),
    hex(
      '200a005c 2110000c 00000000 00000009 20100024 00005019 00110002 61620000',
      '00120010 7f000002 00020007 7f000002 7f000005 28100018 00000000 00040003 7f000002',
      '00360004 00000003 07100010 240c1001 03e82000 7f000005',
    ),
    hex(
      `200a0070 20100040 000050a1 00130034 ${IPV6} 00020007 ${IPV6} ${IPV6}`,
      `07100004 05200008 447a0000 08100020 0214 ${IPV6} 8000 03080101 00000010`,
    ),
    hex(
      '20030030 0212000c 00000000 00000001 0412000c 7f000002 7f000005 05100008 447a0000',
      '0610000c 00000102 41200000',
    ),
    hex('2006000c 0d100008 00000101 2005000c 0c100008 00000101 2007000c 0f100008 00000001'),
    hex('20040014 03100010 00000000 00010004 00000006'),
  ],
  parse(bytes) {
    const decoder = new MessageDecoder();
    const pieces = [bytes.subarray(0, 6), bytes.subarray(6)];
    return pieces.flatMap((piece) => [...decoder.push(piece)]).length > 0;
  },
  refusal: MalformedMessage,
});
