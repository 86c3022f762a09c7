// Hosts know an owner's addresses by the virtual MAC, and would keep it for a minute after the group.
import { familyOf } from '../../system/linux/addresses.js';
import { ETHERTYPE } from '../../system/linux/ip-packet.js';
import { lazy } from '../../system/linux/native.js';
import type { Link } from '../../system/linux/rtnetlink/links.js';
import { PacketSocket } from '../../system/linux/sockets/packet-socket.js';
import { announcementFrame } from '../protocol/frames.js';

/** The group's own may be closed by now. */
const socket = lazy(() => new PacketSocket({ wholeFrames: true }));

export function announceRealMac({ index: link, mac }: Link, addresses: readonly string[]): void {
  if (mac === undefined) return;
  for (const ip of addresses) {
    const etherType = familyOf(ip) === 'ipv4' ? ETHERTYPE.arp : ETHERTYPE.ipv6;
    socket().sendFrame(announcementFrame(mac, ip), { link, etherType });
  }
}
