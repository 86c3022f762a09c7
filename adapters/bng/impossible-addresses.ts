import { isLinkLocal, parseIp } from '../system/linux/addresses.js';
import type { User } from './user-plane/model.js';

export type Addressed = Pick<User, 'ipv4' | 'ipv6'> & Partial<Pick<User, 'mac-address'>>;

/** The reason, and the node below the user. */
export type Fault = [message: string, node: string];

/** In IPv6, multicast and ::/16, which has the loopback and the addresses that stand for IPv4's. */
const NOT_UNICAST = /^(0\.|127\.|2(2[4-9]|[3-5]\d)\.|ff\w\w:|0?:)/;
const NO_MAC = '00:00:00:00:00:00';

/** RFC 3927 2.7: no router forwards for IPv4's link-local addresses either. */
const isUnroutable = (ip?: string) =>
  ip !== undefined && (NOT_UNICAST.test(ip) || isLinkLocal(ip) || ip.startsWith('169.254.'));

/** RFC 3021: a subnet of two has none. */
const isBroadcast = (ip: string, length: number) =>
  length < 31 && ~parseIp(ip).readInt32BE() << length === 0;

/** What no network could make work. */
export function impossibilityOf({ 'mac-address': mac, ipv4, ipv6 }: Addressed): Fault | undefined {
  if (mac === NO_MAC) return [`${mac} cannot be a user's.`, 'mac-address'];
  const prefix = ipv6?.['delegated-prefix'];
  if (isUnroutable(prefix)) return [`${prefix} cannot be a user's.`, 'ipv6/delegated-prefix'];
  return (ipv4 && faultOf('ipv4', ipv4, ipv4['mask-length'])) ?? (ipv6 && faultOf('ipv6', ipv6));
}

function faultOf(
  family: string,
  settings: { address?: string; gateway: string },
  maskLength = 32,
): Fault | undefined {
  const { address, gateway } = settings;
  if (isUnroutable(address)) return [`${address} cannot be a user's.`, `${family}/address`];
  if (NOT_UNICAST.test(gateway)) return [`${gateway} cannot be a gateway.`, `${family}/gateway`];
  for (const leaf of ['address', 'gateway'] as const) {
    const ip = settings[leaf];
    if (ip && isBroadcast(ip, maskLength))
      return [`${ip} is its subnet's broadcast address.`, `${family}/${leaf}`];
  }
  return undefined;
}
