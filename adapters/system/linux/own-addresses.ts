import type { Configuration } from '../../runtime/contract/changes.js';
import { canonicalIp, familyOf, type IpFamily, isLinkLocal } from './addresses.js';
import { groupBy } from './group-by.js';
import { listAddresses } from './rtnetlink/addresses.js';
import { linkFinder } from './rtnetlink/link-finder.js';
import { isAgents } from './rtnetlink/rtnetlink.js';

const addressesPath = (family: IpFamily) =>
  `/ietf-interfaces:interfaces/interface/ietf-ip:${family}/address`;

/** The host's addresses as they will be after a commit. A family is read when it is first needed. */
export class OwnAddresses {
  readonly #byIp: Partial<Record<IpFamily, ReadonlyMap<string, readonly { name?: string }[]>>> = {};

  constructor(private readonly after: Configuration) {}

  /** On any interface, unless it is link-local. */
  has(ip: string, name?: string): boolean {
    return isLinkLocal(ip) ? this.isOn(ip, name) : this.#holdersOf(ip).length > 0;
  }

  isOn(ip: string, name?: string): boolean {
    return this.#holdersOf(ip).some((holder) => holder.name === name);
  }

  #holdersOf(ip: string) {
    const family = familyOf(ip);
    return (this.#byIp[family] ??= groupBy(this.#read(family), (each) => each.ip)).get(ip) ?? [];
  }

  #read(family: IpFamily) {
    const find = linkFinder();
    return [
      ...listAddresses({ family })
        .filter(({ mark }) => !isAgents(mark))
        .map(({ ip, link }) => ({ ip, name: find(link)?.name })),
      ...Array.from(this.after.all(addressesPath(family)), ({ keys: [name, ip] }) => ({
        ip: canonicalIp(String(ip)),
        name: String(name),
      })),
    ];
  }
}
