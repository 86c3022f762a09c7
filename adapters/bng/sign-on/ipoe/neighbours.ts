// What the gateway says to a host unasked: router advertisements, and probes.
import { parseIp, parseMac } from '../../../system/linux/addresses.js';
import { ETHERTYPE } from '../../../system/linux/ip-packet.js';
import { addressIn } from '../../../system/linux/prefixes.js';
import {
  ALL_NODES,
  dnsServerOption,
  encodeRouterAdvertisement,
  mtuOption,
  prefixOption,
} from '../../../system/nd/packet.js';
import {
  arpPacket,
  discoveryPacket,
  neighborSolicitation,
} from '../../service-interface/discovery.js';
import { LINK_LOCAL_GATEWAY } from '../../service-interface/messages.js';
import { dnsServersOf, type Origin, originOf, sendIpv6 } from '../origin.js';
import type { Leases } from '../sessions/leases.js';
import type { Session } from '../sessions/session.js';

/** The defaults of RFC 4861 6.2.1. */
const LONGEST_INTERVAL = 600;
const ROUTER_LIFETIME = 3 * LONGEST_INTERVAL;

/** In seconds. A link prefix lasts a lease time, and outlives two lost advertisements. */
export const advertisementIntervalOf = ({ record, group }: Session): number =>
  Math.min(
    LONGEST_INTERVAL,
    record.leases['link-prefix'] ? group.config['lease-time'] / 3 : Infinity,
  );

export const advertise = (session: Session, leases: Leases): void =>
  advertiseTo(originOf(session), leases);

/** A host that can get no IPv6 gets no default route for it. */
export function advertiseTo(origin: Origin, leases: Leases, session = origin.session): void {
  const { config, gatewayMac } = origin.group;
  const { grant, pppoe, leases: held = {} } = session?.record ?? {};
  const prefix = held['link-prefix']?.prefix;
  if (
    !leases.providesIpv6(config, grant) &&
    Object.keys(held).every((kind) => kind === 'ipv4-address')
  )
    return;
  const lifetime = config['lease-time'];
  const lifetimes = { validLifetime: lifetime, preferredLifetime: lifetime };
  const messages = encodeRouterAdvertisement({
    lifetime: ROUTER_LIFETIME,
    managed: leases.provides(config, 'ipv6-address', grant),
    otherConfig: true,
    mac: pppoe ? undefined : gatewayMac,
    options: [
      ...(pppoe ? [mtuOption(pppoe.mtu)] : []),
      ...(prefix ? [prefixOption({ prefix, onLink: false, autonomous: true, ...lifetimes })] : []),
      ...dnsServersOf(origin.group, 'ipv6').map((server) =>
        dnsServerOption(server, ROUTER_LIFETIME),
      ),
    ],
  });
  for (const message of messages)
    sendIpv6(origin, discoveryPacket(LINK_LOCAL_GATEWAY, ALL_NODES, message));
}

/** Asks an IPoE host whether it is there, in each family that it has. */
export function probe(session: Session): void {
  const { record, group } = session;
  const [lease, target] = [record.leases['ipv4-address'], record.linkLocal];
  if (lease?.gateway) {
    const sender = { mac: parseMac(group.gatewayMac), ip: parseIp(lease.gateway) };
    const wanted = { mac: Buffer.alloc(6), ip: parseIp(addressIn(lease.prefix)) };
    group.send(record.host, ETHERTYPE.arp, arpPacket('request', sender, wanted));
  }
  if (target) {
    const message = neighborSolicitation(target, group.gatewayMac);
    sendIpv6(originOf(session), discoveryPacket(LINK_LOCAL_GATEWAY, target, message));
  }
}
