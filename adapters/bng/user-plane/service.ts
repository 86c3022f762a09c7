import type { Change } from '../../index.js';
import type { IpFamily } from '../../system/linux/addresses.js';
import { addressIn, lengthOf } from '../../system/linux/prefixes.js';
import { impossibilityOf } from '../impossible-addresses.js';
import type { Tag } from '../service-interface/messages.js';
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

export interface ServiceChange {
  readonly before?: Service;
  readonly after?: Service;
}

export type Attributes = Omit<User, 'qos'>;

/** On any user plane. */
export function whyUnserved(user: Attributes): string | undefined {
  const { ipv4, ipv6 } = user;
  if (user['access-type'] === 'pppoe' && user['session-id'] === undefined)
    return 'The PPPoE user has no session id.';
  if (!ipv4 && !ipv6) return 'The user has no address.';
  return whyNoVrf(ipv4?.vrf) ?? whyNoVrf(ipv6?.vrf) ?? impossibilityOf(user)?.[0];
}

/** Its frames have more than an Ethernet header. */
export const isWrapped = (user: User): boolean =>
  (user['outer-vlan-id'] ?? user['session-id']) !== undefined;

export const takesDetour = ({ user, policy }: Service): boolean =>
  policy.markers !== undefined || isWrapped(user);

export function tagsOf({
  'outer-vlan-id': outer,
  'inner-vlan-id': inner,
  'outer-tag-type': type,
}: User): Tag[] {
  if (outer === undefined) return [];
  const tag = { tpid: TPID[type ?? (inner === undefined ? 'dot1q' : 'dot1ad')], id: outer };
  return inner === undefined ? [tag] : [tag, { tpid: TPID.dot1q, id: inner }];
}

const TPID = { dot1q: 0x8100, dot1ad: 0x88a8 };

export const whyNoVrf = (vrf = DEFAULT_VRF) =>
  vrf === DEFAULT_VRF ? undefined : 'Only the default VRF is served.';

export function destinationsOf({ ipv4, ipv6 }: Attributes): Destination[] {
  const all: Destination[] = [];
  if (ipv4) all.push({ family: 'ipv4', ip: ipv4.address, length: 32 });
  if (ipv6?.address) all.push({ family: 'ipv6', ip: ipv6.address, length: 128 });
  const prefix = ipv6?.['delegated-prefix'];
  if (prefix) all.push({ family: 'ipv6', ip: addressIn(prefix), length: lengthOf(prefix) });
  return all;
}

/** Refuses a change that would leave a user with its addresses, and take its service away. */
export function checkServiceGoesOn(changes: readonly Change<Attributes>[]): void {
  for (const change of changes) {
    const { before, after } = change;
    const reason =
      before && (after?.ipv4 ?? after?.ipv6) && !whyUnserved(before) && whyUnserved(after);
    if (reason) throw change.refusal(`This would end the user's service. ${reason}`);
  }
}
