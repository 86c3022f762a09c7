import type { IpHeader } from '../../system/linux/ip-packet.js';
import type { GroupSpec, PacketError } from '../spec.js';
import { ADVERTISEMENT, type Advertisement, BACKUP_ADVERTISEMENT, VRRP_GROUP } from './packet.js';
import { OWNER_PRIORITY } from './virtual-router.js';

export interface Verdict {
  readonly errors: readonly PacketError[];
  readonly isAdmitted: boolean;
}

const discard = (error: PacketError): Verdict => ({ errors: [error], isAdmitted: false });

/** A group hears the multicast group or its unicast peers, and never both. */
export const isFromPeer = (
  { source, destination }: IpHeader,
  { family, unicast }: GroupSpec,
): boolean =>
  destination === VRRP_GROUP[family] ? !unicast : (unicast?.peers.includes(source) ?? false);

/**
 * The checks of a packet against its group. Version 3 only reports another interval or other
 * addresses (RFC 9568 7.1), where version 2 discards the packet (RFC 3768 7.1).
 */
export function judge(advertisement: Advertisement, spec: GroupSpec): Verdict {
  const { version, type, priority, interval, addresses } = advertisement;
  if (version !== spec.version) return discard('version-error');
  const isKnown = type === ADVERTISEMENT || (type === BACKUP_ADVERTISEMENT && spec.pointToPoint);
  if (!isKnown) return discard('invalid-type');
  if (addresses.length === 0) return discard('address-list-error');
  if (interval === 0) return discard('interval-error');

  const intervalDiffers = type === ADVERTISEMENT && interval !== spec.interval;
  const addressesDiffer =
    addresses.length !== spec.addresses.length ||
    !spec.addresses.every((address) => addresses.includes(address));
  const errors: PacketError[] = [];
  if (intervalDiffers) errors.push('interval-error');
  if (addressesDiffer) errors.push('address-list-error');
  const suitsVersion2 = !intervalDiffers && (!addressesDiffer || priority === OWNER_PRIORITY);
  return { errors, isAdmitted: version === 3 || suitsVersion2 };
}
