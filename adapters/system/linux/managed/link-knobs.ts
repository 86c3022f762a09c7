import { familyOf } from '../addresses.js';
import { groupBy } from '../group-by.js';
import { type Address, ADDRESS_FLAG, listAddresses, setAddress } from '../rtnetlink/addresses.js';
import { changeLink, findLink, type Link, type LinkSettings } from '../rtnetlink/links.js';
import { OWNER_MARK, rtnetlink } from '../rtnetlink/rtnetlink.js';
import { readSysctl, writeSysctl } from '../sysctl.js';
import { tolerating } from '../system-error.js';
import { ADVERTISEMENTS, EXPIRING_PREFIXES, MTU } from '../undo/belonging.js';
import type { Hazard } from '../undo/inventory.js';
import { addAddress } from '../undo/proven-addresses.js';
import { removeAddress } from '../undo/remove-address.js';

/**
 * Something about a link that can be set. The name alone says how, so it can be restored by an
 * agent that never saw the configuration. In a sysctl, `*` stands for the link's name. The value of
 * an address is its prefix length; an original may have none, or several with commas between.
 */
export type Knob = 'up' | 'mtu' | 'alias' | `address ${string}` | `sysctl ${string}`;

export const IPV6_MTU: Knob = 'sysctl ipv6/conf/*/mtu';
export const IPV6_DISABLED: Knob = 'sysctl ipv6/conf/*/disable_ipv6';
const IPV6_FORWARDING: Knob = 'sysctl ipv6/conf/*/forwarding';
/** The kernel has the IPv6 MTU follow the link's, so that is what there is to restore. */
const AS_LINK = 'link';
/** Below it a link has no IPv6 at all, not even its sysctls (RFC 8200 5). */
export const IPV6_MINIMUM_MTU = 1280;

export const hazardOfMtu = (link: number, mtu: number): Hazard =>
  mtu < IPV6_MINIMUM_MTU ? { link, resets: true } : { link, threatens: [MTU] };

export const ipIn = (knob: string): string | undefined => /^address (.+)/.exec(knob)?.[1];
export const lengthsIn = (value: string): number[] => (value ? value.split(',').map(Number) : []);

/** One that will expire, from DHCP or SLAAC, is no substitute for a static one. */
export const isStatic = ({ flags = 0 }: Address): boolean => (flags & ADDRESS_FLAG.permanent) !== 0;

/** Reads and writes the knobs of one link as text, asking the kernel no more than it must. */
export class LinkKnobs {
  #addresses?: Map<string, Address[]>;

  constructor(private link: Link) {}

  /** Something else may have changed the link. */
  refresh(): void {
    this.link = findLink(this.link.index) ?? this.link;
    this.#addresses = undefined;
  }

  /** IPv4 can have one address with several prefix lengths. */
  addresses(ip: string): readonly Address[] {
    const list = () => tolerating(['ENODEV'], () => listAddresses({ link: this.link.index }));
    this.#addresses ??= groupBy(list() ?? [], (address) => address.ip);
    return this.#addresses.get(ip) ?? [];
  }

  /** The value to write later to put things back as they are now. Undefined for a missing sysctl. */
  original(knob: Knob): string | undefined {
    const ip = ipIn(knob);
    if (ip) {
      const theirs = this.addresses(ip).filter(({ mark }) => mark !== OWNER_MARK.interfaces);
      return String(theirs.filter(isStatic).map(({ prefixLength }) => prefixLength));
    }
    const value = this.#read(knob);
    return knob === IPV6_MTU && value === String(this.link.mtu) ? AS_LINK : value;
  }

  has(knob: Knob, value: string): boolean {
    const ip = ipIn(knob);
    if (ip) return this.addresses(ip).some((a) => isStatic(a) && a.prefixLength === Number(value));
    return (
      (this.#read(knob) ?? (knob === IPV6_DISABLED ? '1' : undefined)) ===
      this.#resolve(knob, value)
    );
  }

  /** What writing this could destroy besides. */
  hazardOf(knob: Knob, value: string): Hazard | undefined {
    const [link, ip] = [this.link.index, ipIn(knob)];
    if (ip) return this.#hazardOfAdding(ip);
    if (knob === 'mtu') return hazardOfMtu(link, Number(value));
    // Any news of a link that has no carrier flushes its proxy entries.
    if (knob === 'alias') return this.link.up && !this.link.running ? { link } : undefined;
    // A router forgets the routes that were advertised to it, on every link.
    if (knob === IPV6_FORWARDING && value !== '0') return { link, threatens: [ADVERTISEMENTS] };
    if (knob !== 'up' && knob !== IPV6_DISABLED) return undefined;
    // Whenever IPv6 starts on a link, it takes the link's MTU.
    return value === 'true' || value === '0' ? { link, threatens: [MTU] } : { link };
  }

  /** An IPv4 address is added beside those with other prefix lengths, which IPv6 does not allow. */
  write(knob: Knob, value: string): void {
    const [kind, subject = ''] = knob.split(' ');
    if (kind === 'address') this.#add(subject, Number(value));
    else if (kind === 'sysctl') writeSysctl(this.#sysctl(subject), this.#resolve(knob, value));
    else if (kind === 'up') this.#change({ up: value === 'true' });
    else this.#change(kind === 'mtu' ? { mtu: Number(value) } : { alias: value });
  }

  /** A static IPv6 address also ends the expiry of the route to its prefix. */
  #hazardOfAdding(ip: string): Hazard | undefined {
    const threatens = this.addresses(ip).length > 0 ? [ip] : [];
    const hasLease = [...(this.#addresses?.values() ?? [])].flat().some((each) => !isStatic(each));
    const all = familyOf(ip) === 'ipv6' && hasLease ? [...threatens, EXPIRING_PREFIXES] : threatens;
    return all.length > 0 ? { link: this.link.index, threatens: all } : undefined;
  }

  #read(knob: Knob): string | undefined {
    const [kind, subject = ''] = knob.split(' ');
    if (kind === 'sysctl') return readSysctl(this.#sysctl(subject));
    return String(this.link[kind as 'up' | 'mtu' | 'alias']);
  }

  #resolve(knob: Knob, value: string): string {
    return knob === IPV6_MTU && value === AS_LINK ? String(this.link.mtu) : value;
  }

  #change(settings: LinkSettings): void {
    rtnetlink().execute(changeLink(this.link, settings));
  }

  #sysctl(pattern: string): string {
    return pattern.replace('*', () => this.link.name);
  }

  #add(ip: string, prefixLength: number): void {
    const others = this.addresses(ip).filter((each) => each.prefixLength !== prefixLength);
    if (familyOf(ip) === 'ipv6') others.forEach(removeAddress);
    const address = { link: this.link.index, ip, prefixLength, mark: OWNER_MARK.interfaces };
    addAddress(address, (flags) => rtnetlink().execute(setAddress({ ...address, flags })));
  }
}
