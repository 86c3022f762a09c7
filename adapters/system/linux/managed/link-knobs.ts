import { familyOf } from '../addresses.js';
import {
  type Address,
  ADDRESS_FLAG,
  deleteAddress,
  listAddresses,
  setAddress,
} from '../rtnetlink/addresses.js';
import { changeLink, findLink, type Link, type LinkSettings } from '../rtnetlink/links.js';
import { OWNER_MARK, rtnetlink } from '../rtnetlink/rtnetlink.js';
import { readSysctl, writeSysctl } from '../sysctl.js';
import { tolerating } from '../system-error.js';

/**
 * Something about a link that can be set. The name alone says how, so it can be restored by an
 * agent that never saw the configuration. In a sysctl, `*` stands for the link's name.
 */
export type Knob = 'up' | 'mtu' | 'alias' | `address ${string}` | `sysctl ${string}`;

/** The value of an address that is not there. Otherwise it is the prefix length. */
const ABSENT = '';

export const IPV6_MTU: Knob = 'sysctl ipv6/conf/*/mtu';
/** The kernel has the IPv6 MTU follow the link's, so that is what there is to restore. */
const AS_LINK = 'link';

/** Reads and writes the knobs of one link as text, asking the kernel no more than it must. */
export class LinkKnobs {
  #addresses?: Map<string, Address>;

  constructor(private link: Link) {}

  /** Undefined for a sysctl that the link lacks. */
  read(knob: Knob): string | undefined {
    const [kind, subject = ''] = knob.split(' ');
    if (kind === 'address') {
      const { flags = 0, prefixLength } = this.#address(subject) ?? {};
      // One that will expire, from DHCP or SLAAC, is no substitute for a static one.
      return flags & ADDRESS_FLAG.permanent ? String(prefixLength) : ABSENT;
    }
    if (kind !== 'sysctl') return String(this.link[kind as 'up' | 'mtu' | 'alias']);
    return readSysctl(this.#sysctl(subject));
  }

  /** The value to write later to put things back as they are now. */
  original(knob: Knob): string | undefined {
    const [kind, subject = ''] = knob.split(' ');
    if (kind === 'address' && this.#address(subject)?.mark === OWNER_MARK.interfaces) return ABSENT;
    const value = this.read(knob);
    return knob === IPV6_MTU && value === String(this.link.mtu) ? AS_LINK : value;
  }

  /** Does nothing if the value is there already. */
  write(knob: Knob, value: string): void {
    if (knob === IPV6_MTU && value === AS_LINK) value = String(this.link.mtu);
    if (this.read(knob) === value) return;
    const [kind, subject = ''] = knob.split(' ');
    if (kind === 'address') return this.#writeAddress(subject, value);
    // The others can make the kernel drop addresses.
    this.#addresses = undefined;
    if (kind === 'sysctl') writeSysctl(this.#sysctl(subject), value);
    else if (kind === 'up') this.#change({ up: value === 'true' });
    else this.#change(kind === 'mtu' ? { mtu: Number(value) } : { alias: value });
  }

  #change(settings: LinkSettings): void {
    rtnetlink().execute(changeLink(this.link, settings));
    this.link = findLink(this.link.index) ?? this.link;
  }

  #sysctl(pattern: string): string {
    return pattern.replace('*', () => this.link.name);
  }

  #address(ip: string): Address | undefined {
    this.#addresses ??= new Map(listAddresses({ link: this.link.index }).map((a) => [a.ip, a]));
    return this.#addresses.get(ip);
  }

  #writeAddress(ip: string, prefixLength: string): void {
    const present = this.#address(ip);
    if (present) {
      this.#removeAddress(present);
      this.#addresses = undefined;
    }
    if (prefixLength === ABSENT) return;
    const address = { link: this.link.index, ip, prefixLength: Number(prefixLength) };
    rtnetlink().execute(setAddress({ ...address, mark: OWNER_MARK.interfaces }));
    this.#addresses?.set(ip, { ...address, flags: ADDRESS_FLAG.permanent });
  }

  #removeAddress(address: Address): void {
    const remove = () => rtnetlink().execute(deleteAddress(address));
    if (familyOf(address.ip) === 'ipv6') return remove();
    // Otherwise the first address of a subnet takes all the others with it, whoever made them.
    const promote = this.#sysctl('ipv4/conf/*/promote_secondaries');
    const usual = readSysctl(promote) ?? 0;
    // In a container, /proc/sys may be read-only.
    const set = (value: string | number) =>
      tolerating(['EROFS'], () => writeSysctl(promote, value));
    set(1);
    try {
      remove();
    } finally {
      set(usual);
    }
  }
}
