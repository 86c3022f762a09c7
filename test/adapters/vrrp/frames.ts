import { formatMac, parseIp } from '../../../adapters/system/linux/addresses.js';
import {
  checksum,
  encodeIpPacket,
  pseudoHeader,
} from '../../../adapters/system/linux/ip-packet.js';
import { encodeAdvertisement } from '../../../adapters/vrrp/protocol/packet.js';
import type { CapturedFrame } from '../../rig/wire.js';
import { inIp, SPEC } from './simulation.js';

/** Every MAC that an arriving ARP packet or Neighbor Discovery option gives for an address. */
export function macsNamedFor(ip: string, frames: readonly CapturedFrame[]): string[] {
  const address = parseIp(ip);
  const macs = frames.flatMap(({ bytes, outgoing }) => {
    const holds = (at: number) => address.equals(bytes.subarray(at, at + address.length));
    const macAt = (at: number) => (outgoing ? [] : formatMac(bytes.subarray(at, at + 6)));
    const etherType = bytes.readUInt16BE(12);
    if (etherType === 0x0806) return holds(28) ? macAt(22) : [];
    if (etherType !== 0x86dd || bytes[20] !== 58 || bytes.length < 86) return [];
    return (bytes[54] === 135 && holds(22)) || (bytes[54] === 136 && holds(62)) ? macAt(80) : [];
  });
  return [...new Set(macs)];
}

const FIELDS = {
  vrid: { vrid: 9 },
  type: { type: 5 },
  interval: { interval: 70 },
  addresses: { addresses: ['192.0.2.77'] },
};

/** From the host, with priority 1, for group 1 at 100 ms, and with one thing wrong. */
export function faultyFrame(
  fault: keyof typeof FIELDS | 'ttl' | 'version' | 'checksum' | 'length',
) {
  const source = '192.0.2.99';
  const fields = (FIELDS as Record<string, object>)[fault];
  const usual = { ...SPEC, source, type: 1, priority: 1, interval: 100 };
  const message = encodeAdvertisement({ ...usual, ...fields });
  if (fault === 'version') message[0] = 0x41;
  if (fault === 'checksum') message[2] = 2;
  const payload = message.subarray(0, fault === 'length' ? 5 : undefined);
  const packet = encodeIpPacket(inIp(source, payload, fault === 'ttl' ? 64 : 255), payload);
  return Buffer.concat([Buffer.from('01005e000012' + '020000000063' + '0800', 'hex'), packet]);
}

function toGroup(source: string, protocol: number, payload: Buffer): Buffer {
  const [mac, type] = source.includes(':') ? ['333300000012', '86dd'] : ['01005e000012', '0800'];
  const packet = encodeIpPacket({ ...inIp(source, payload), protocol }, payload);
  return Buffer.concat([Buffer.from(`${mac}020000000063${type}`, 'hex'), packet]);
}

/** From a master of group 1 that is the head of multipoint session 7. */
export function headAdvertisement(source: string, addresses: readonly string[]): Buffer {
  const fields = { source, addresses, type: 1, priority: 200, interval: 40_000, discriminator: 7 };
  return toGroup(source, 112, encodeAdvertisement({ ...SPEC, ...fields }));
}

/** Session 7 is Up, with a Detection Time of 2 s (RFC 8562 5.13.3). */
export function headPacket(source: string): Buffer {
  const bfd = ['20c30218', '00000007', '00000000', '000f4240', '0'.repeat(16)].join('');
  const udp = Buffer.from(`c0000ec800200000${bfd}`, 'hex');
  const header = { ...inIp(source, udp), protocol: 17 };
  udp.writeUInt16BE(checksum(pseudoHeader(header, udp.length), udp), 6);
  return toGroup(source, 17, udp);
}

/** From the unspecified address, as a host that has none yet sends it (RFC 4861 4.1). */
export const ROUTER_SOLICITATION = Buffer.from(
  ['333300000002', '020000000063', '86dd', '6000000000083aff', '0'.repeat(32)]
    .concat(`ff02${'0'.repeat(27)}2`, '85007bb800000000')
    .join(''),
  'hex',
);
