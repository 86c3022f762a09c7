import { familyOf, isLinkLocal } from '../addresses.js';
import type { NetlinkRequest } from '../netlink/message.js';
import { lengthOf } from '../prefixes.js';
import {
  type Address,
  ADDRESS_FLAG,
  deleteAddress,
  listAddresses,
  setAddress,
} from '../rtnetlink/addresses.js';
import { changeLink, type Link } from '../rtnetlink/links.js';
import { OWNER_MARK, rtnetlink } from '../rtnetlink/rtnetlink.js';
import { removeSparingly } from '../undo/remove-sparingly.js';

/** A master renews its addresses this often. If it hangs or is killed, the kernel drops them. */
export const RENEWAL_MS = 2000;
/** Never preferred, so that the router's own traffic does not come from them. */
const LIFETIMES = { preferred: 0, valid: 5 };

const { noDad, noPrefixRoute, deprecated, permanent } = ADDRESS_FLAG;

/** By its flags where the kernel is too old to keep our mark. */
export const isVirtual = ({ ip, prefixLength, mark, flags = 0 }: Address): boolean =>
  mark === OWNER_MARK.vrrp ||
  (prefixLength === lengthOf(ip) &&
    (flags & (noPrefixRoute | deprecated | permanent)) === (noPrefixRoute | deprecated));

/** Also those that a dead engine left. */
export function deleteAllVirtualAddresses(owner: number = OWNER_MARK.vrrp): void {
  const ours = listAddresses().filter(({ mark }) => mark === owner);
  removeSparingly(ours);
}

/** A group's addresses on one link. A macvlan is up only while it has them (RFC 9568 6.4.2). */
export class VirtualAddresses {
  #held: readonly string[] = [];

  constructor(
    readonly link: Link,
    readonly isMacvlan: boolean,
    private readonly owner: number = OWNER_MARK.vrrp,
  ) {}

  /** Goes on where a predecessor of this process left off, and asks nothing of the kernel. */
  static from({ link, isMacvlan, owner, held }: ReturnType<VirtualAddresses['save']>) {
    const addresses = new VirtualAddresses(link, isMacvlan, owner);
    addresses.#held = held;
    return addresses;
  }

  save() {
    return { link: this.link, isMacvlan: this.isMacvlan, owner: this.owner, held: this.#held };
  }

  /** Adds or renews these, and removes the others. */
  hold(addresses: readonly string[]): void {
    const { link, isMacvlan } = this;
    this.keepOnly(addresses);
    this.#held = addresses;
    const requests: NetlinkRequest[] = isMacvlan ? [changeLink(link, { up: true })] : [];
    for (const ip of addresses) requests.push(setAddress(this.#address(ip), LIFETIMES));
    const [refusal] = rtnetlink().executeAll(requests);
    if (refusal) throw refusal.error;
  }

  /** What the kernel has already dropped, or the link itself, is not missed. */
  keepOnly(addresses: readonly string[]): void {
    const unwanted = this.#held.filter((ip) => !addresses.includes(ip));
    this.#held = this.#held.filter((ip) => addresses.includes(ip));
    const doomed = unwanted.map((ip) => this.#address(ip));
    if (this.isMacvlan) rtnetlink().executeAll(doomed.map(deleteAddress));
    else removeSparingly(doomed);
  }

  /** Down first: an MLD report from the virtual MAC would draw the new master's traffic here. */
  release(): void {
    if (this.isMacvlan) rtnetlink().executeAll([changeLink(this.link, { up: false })]);
    this.keepOnly([]);
  }

  /** Routes stay with the lower link, but for the one that a link-local address needs to reply. */
  #address(ip: string): Address {
    const common = { link: this.link.index, ip, mark: this.owner };
    if (this.isMacvlan && isLinkLocal(ip)) return { ...common, prefixLength: 64, flags: noDad };
    const flags = noPrefixRoute | (familyOf(ip) === 'ipv6' ? noDad : 0);
    return { ...common, prefixLength: lengthOf(ip), flags };
  }
}
