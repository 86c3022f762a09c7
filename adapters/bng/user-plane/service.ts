import type { IpFamily } from '../../system/linux/addresses.js';
import { addressIn, lengthOf } from '../../system/linux/prefixes.js';
import { DEFAULT_VRF, type User } from './model.js';
import type { Policy } from './policy.js';

/** A user that the kernel has been told of. */
export interface Service {
  readonly user: User;
  /** Stays the same while the user lasts, and so do the counters under it. */
  readonly slot: number;
  readonly policy: Policy;
}

/** An address or a prefix that is a user's. */
export interface Destination {
  readonly family: IpFamily;
  readonly ip: string;
  readonly length: number;
}

export function whyUnserved(user: User): string | undefined {
  const { ipv4, ipv6 } = user;
  if (user['access-type'] === 'pppoe') {
    const session = user['session-id'];
    return `PPPoE is not terminated${session ? `, so session ${session} is not served` : ''}.`;
  }
  if ((user['outer-vlan-id'] ?? user['inner-vlan-id']) !== undefined) {
    return 'VLAN tags are not terminated. Make the VLAN a link, and name that as the interface.';
  }
  if (!ipv4 && !ipv6) return 'The user has no address.';
  return whyNoVrf(ipv4?.vrf) ?? whyNoVrf(ipv6?.vrf);
}

export const whyNoVrf = (vrf = DEFAULT_VRF) =>
  vrf === DEFAULT_VRF ? undefined : 'Only the default VRF is served.';

export function destinationsOf({ ipv4, ipv6 }: User): Destination[] {
  const all: Destination[] = [];
  if (ipv4) all.push({ family: 'ipv4', ip: ipv4.address, length: 32 });
  if (ipv6?.address) all.push({ family: 'ipv6', ip: ipv6.address, length: 128 });
  const prefix = ipv6?.['delegated-prefix'];
  if (prefix) all.push({ family: 'ipv6', ip: addressIn(prefix), length: lengthOf(prefix) });
  return all;
}
