import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeIpPacket } from '../../../adapters/system/linux/ip-packet.js';
import { advertisementFrame } from '../../../adapters/vrrp/protocol/frames.js';
import {
  decodeAdvertisement,
  encodeAdvertisement,
} from '../../../adapters/vrrp/protocol/packet.js';
import { hex } from '../../support/bytes.js';
import { inIp } from './simulation.js';

const source = '192.0.2.1';
const common = {
  source,
  type: 1,
  vrid: 7,
  priority: 200,
  interval: 1000,
  addresses: ['192.0.2.254'],
};
const ipv6 = { source: 'fe80::2', addresses: ['fe80::1'] };

// The checksums are those that scapy computes.
it.each([
  [{ version: 3, checksum: 'pseudo-header' }, '3107 c801 0064 a103 c00002fe'],
  [{ version: 3, checksum: 'rfc9568' }, '3107 c801 0064 4394 c00002fe'],
  [{ version: 2 }, '2107 c801 0001 53f7 c00002fe 0000000000000000'],
  [{ version: 3, ...ipv6 }, '3107 c801 0064 09f1 fe800000000000000000000000000001'],
  [
    { version: 3, checksum: 'rfc9568', discriminator: 0x01020304 },
    '3107 c801 1064 2f8e c00002fe 01020304',
  ],
] as const)('writes and reads %j', (fields, bytes) => {
  const advertisement = { ...common, ...fields };
  expect(encodeAdvertisement(advertisement)).toEqual(hex(bytes));
  expect(decodeAdvertisement(inIp(advertisement.source, hex(bytes)))).toEqual(advertisement);
});

it.each([
  ['ip-ttl-error', '3107 c801 0064 a103 c00002fe', 254],
  ['version-error', '4107 c801 0064 0000 c00002fe', 255],
  ['version-error', '', 255],
  ['packet-length-error', '3107 c8', 255],
  ['packet-length-error', '3107 c802 0064 0000 c00002fe', 255],
  ['packet-length-error', '2107 c801 0001 53f7 c00002fe', 255],
  ['checksum-error', '3107 c901 0064 a103 c00002fe', 255],
  ['authentication-error', '2107 c801 0101 52f7 c00002fe 0000000000000000', 255],
])('finds a %s in "%s"', (error, bytes, ttl) => {
  expect(decodeAdvertisement(inIp(source, hex(bytes), ttl))).toBe(error);
});

it('ignores the reserved bits, and a B flag with nothing to follow it', () => {
  expect(decodeAdvertisement(inIp(source, hex('3107 c801 f064 5393 c00002fe')))).toEqual({
    ...common,
    ...{ version: 3, checksum: 'rfc9568' },
  });
});

it.each([
  ['ipv4', common],
  ['ipv6', { ...common, ...ipv6 }],
] as const)('never throws on a damaged %s packet', (family, fields) => {
  const message = encodeAdvertisement({ ...fields, version: 3 });
  const whole = advertisementFrame('00:00:5e:00:01:07', fields.source, message).subarray(14);
  expect(decodeIpPacket(family, Buffer.concat([whole, hex('0000')]))?.payload).toEqual(message);
  const place = fc.nat(whole.length);
  fc.assert(
    fc.property(place, fc.nat(255), fc.option(place, { freq: 2 }), (at, octet, end) => {
      const damaged = Buffer.from(whole.subarray(0, end ?? undefined));
      damaged[at] = octet;
      const packet = decodeIpPacket(family, damaged);
      if (packet) decodeAdvertisement(packet);
    }),
    { seed: 9568, numRuns: 2000 },
  );
});
