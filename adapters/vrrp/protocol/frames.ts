// The Ethernet frames that a group sends, whole, since their source may be the virtual MAC.
import { encodeArp, ETHERTYPE_ARP, gratuitousArp } from '../../arp/packet.js';
import { BROADCAST_MAC, familyOf, parseIp, parseMac } from '../../linux/addresses.js';
import { checksum, encodeIpPacket, ETHERTYPE, pseudoHeader } from '../../linux/ip-packet.js';
import type { GroupId } from '../spec.js';
import { FULL_TTL, VRRP_GROUP, VRRP_PROTOCOL } from './packet.js';

export const ETHERNET_HEADER = 14;

const VRRP_GROUP_MAC = { ipv4: '01:00:5e:00:00:12', ipv6: '33:33:00:00:00:12' };
const ALL_NODES = { ip: 'ff02::1', mac: '33:33:00:00:00:01' };
const ICMPV6 = 58;
const NEIGHBOR_ADVERTISEMENT = 136;
const ROUTER_AND_OVERRIDE = 0xa0;
const TARGET_LINK_LAYER_ADDRESS = 2;

/** RFC 9568 7.3. */
export const virtualMac = ({ family, vrid }: Pick<GroupId, 'family' | 'vrid'>): string =>
  `00:00:5e:00:${family === 'ipv4' ? '01' : '02'}:${vrid.toString(16).padStart(2, '0')}`;

export function advertisementFrame(mac: string, source: string, message: Buffer): Buffer {
  const family = familyOf(source);
  const destination = VRRP_GROUP[family];
  const header = { source, destination, protocol: VRRP_PROTOCOL, ttl: FULL_TTL };
  return frame(VRRP_GROUP_MAC[family], mac, ETHERTYPE[family], encodeIpPacket(header, message));
}

/** A gratuitous ARP, or an unsolicited Neighbor Advertisement (RFC 9568 6.4.2, RFC 4861 4.4). */
export function announcementFrame(mac: string, ip: string): Buffer {
  if (familyOf(ip) === 'ipv4') {
    const arp = encodeArp({ ...gratuitousArp(mac, ip), targetMac: mac });
    return frame(BROADCAST_MAC, mac, ETHERTYPE_ARP, arp);
  }
  const message = Buffer.concat([
    Buffer.of(NEIGHBOR_ADVERTISEMENT, 0, 0, 0, ROUTER_AND_OVERRIDE, 0, 0, 0),
    parseIp(ip),
    Buffer.of(TARGET_LINK_LAYER_ADDRESS, 1),
    parseMac(mac),
  ]);
  const header = { source: ip, destination: ALL_NODES.ip, protocol: ICMPV6, ttl: FULL_TTL };
  message.writeUInt16BE(checksum(pseudoHeader(header, message.length), message), 2);
  return frame(ALL_NODES.mac, mac, ETHERTYPE.ipv6, encodeIpPacket(header, message));
}

const frame = (to: string, from: string, etherType: number, payload: Buffer) =>
  Buffer.concat([parseMac(to), parseMac(from), Buffer.of(etherType >> 8, etherType), payload]);
