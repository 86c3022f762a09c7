import { isLinkLocal } from '../../../system/linux/addresses.js';
import { checksum, decodeIpPacket, pseudoHeader } from '../../../system/linux/ip-packet.js';
import { decodeUdp } from '../../../system/linux/udp-packet.js';
import { ICMPV6, isSolicitation, ROUTER_SOLICITATION } from '../../../system/nd/packet.js';
import { ARP_LENGTH } from '../../service-interface/discovery.js';
import { insist } from '../malformed.js';
import type { Origin } from '../origin.js';
import { PORT as DHCP4_PORT } from './dhcp4-packet.js';
import { Dhcp4Server } from './dhcp4.js';
import { PORT as DHCP6_PORT } from './dhcp6-packet.js';
import { Dhcp6Server } from './dhcp6.js';
import type { Ipoe } from './ipoe.js';
import { advertiseTo } from './neighbours.js';

/** A checksum that a virtual link's sender left to the hardware has not been filled in. */
const UNVERIFIED = { verify: false };

/** Takes subscribers' IP and ARP packets to their servers. Each method throws at once for a malformed one. */
export class IpServices {
  readonly #dhcp4: Dhcp4Server;
  readonly #dhcp6: Dhcp6Server;

  constructor(private readonly ipoe: Ipoe) {
    this.#dhcp4 = new Dhcp4Server(ipoe);
    this.#dhcp6 = new Dhcp6Server(ipoe);
  }

  arp(origin: Origin, packet: Buffer): undefined {
    insist(packet.length >= ARP_LENGTH, 'it is cut short');
    this.#hear(origin);
  }

  ipv4(origin: Origin, packet: Buffer): Promise<void> | undefined {
    const datagram = decodeUdp('ipv4', packet, UNVERIFIED);
    insist(datagram?.destinationPort === DHCP4_PORT.server, 'it is not for DHCP');
    return this.#dhcp4.receive(origin, datagram.payload);
  }

  ipv6(origin: Origin, bytes: Buffer): Promise<void> | undefined {
    const packet = decodeIpPacket('ipv6', bytes);
    insist(packet, 'it is not IPv6');
    const { source, payload } = packet;
    if (packet.protocol !== ICMPV6) {
      const datagram = decodeUdp('ipv6', bytes, UNVERIFIED);
      insist(
        datagram?.destinationPort === DHCP6_PORT.server && isLinkLocal(source),
        'it is not for DHCPv6',
      );
      return this.#dhcp6.receive(origin, source, datagram.payload);
    }
    insist(checksum(pseudoHeader(packet, payload.length), payload) === 0, 'its checksum is wrong');
    this.#hear(origin);
    if (payload[0] !== ROUTER_SOLICITATION) return undefined;
    insist(isSolicitation(packet), 'it is no valid solicitation');
    return this.#solicit(origin, source);
  }

  #hear(origin: Origin): void {
    const session = this.ipoe.sessionOf(origin);
    if (session) this.ipoe.sessions.hear(session);
  }

  /** Where hosts get link prefixes, a solicitation signs one on. */
  async #solicit(origin: Origin, source: string): Promise<void> {
    const { sessions } = this.ipoe;
    const known = this.ipoe.sessionOf(origin);
    const { grant, leases } = known?.record ?? {};
    const needsPrefix =
      !leases?.['link-prefix'] &&
      sessions.leases.provides(origin.group.config, 'link-prefix', grant);
    if (!needsPrefix || !isLinkLocal(source)) return advertiseTo(origin, sessions.leases, known);
    const session = await this.ipoe.signOn(origin, {});
    if (!session) return;
    const lease = sessions.offer(session, 'link-prefix');
    session.record.linkLocal = source;
    if (!lease || (await sessions.bind(session, { 'link-prefix': lease })))
      advertiseTo(origin, sessions.leases, session);
  }
}
