// The Ethernet frames that a group sends, whole, since their source may be the virtual MAC.
import { encodeArp, gratuitousArp } from '../../arp/packet.js';
import { BROADCAST_MAC, familyOf, parseMac } from '../../system/linux/addresses.js';
import { checksum, encodeIpPacket, ETHERTYPE, pseudoHeader } from '../../system/linux/ip-packet.js';
import {
  ALL_NODES,
  encodeNeighborAdvertisement,
  ICMPV6,
  ON_LINK_HOP_LIMIT,
} from '../../system/nd/packet.js';
import type { GroupId } from '../spec.js';
import { FULL_TTL, VRRP_GROUP, VRRP_PROTOCOL } from './packet.js';

export const ETHERNET_HEADER = 14;

const VRRP_GROUP_MAC = { ipv4: '01:00:5e:00:00:12', ipv6: '33:33:00:00:00:12' };
const ALL_NODES_MAC = '33:33:00:00:00:01';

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
    return frame(BROADCAST_MAC, mac, ETHERTYPE.arp, arp);
  }
  return allNodesFrame(mac, ip, encodeNeighborAdvertisement(ip, mac));
}

/** For a message of Neighbor Discovery, whose checksum it fills in. */
export function allNodesFrame(mac: string, source: string, message: Buffer): Buffer {
  const header = { source, destination: ALL_NODES, protocol: ICMPV6, ttl: ON_LINK_HOP_LIMIT };
  message.writeUInt16BE(checksum(pseudoHeader(header, message.length), message), 2);
  return frame(ALL_NODES_MAC, mac, ETHERTYPE.ipv6, encodeIpPacket(header, message));
}

const frame = (to: string, from: string, etherType: number, payload: Buffer) =>
  Buffer.concat([parseMac(to), parseMac(from), Buffer.of(etherType >> 8, etherType), payload]);
