import type { Address } from '../../system/linux/rtnetlink/addresses.js';
import { ARPHRD_ETHER, type Link } from '../../system/linux/rtnetlink/links.js';
import { addGateways } from './gateways.js';
import type { Interface, User } from './model.js';
import { Tally } from '../tally.js';
import type { Attachment } from './user-routes.js';

/** An interface of the configuration, with its link and its users. */
export class Port {
  /** Undefined between the two steps of a commit that removes it and moves its users. */
  config?: Interface;
  link?: Link;
  /** The one that its hosts have for their gateways. */
  knownMac?: string;
  readonly users = new Set<User>();
  readonly gateways = new Tally();
  gatewayFaults = new Map<string, string>();

  constructor(readonly name: string) {}

  /** Why it can have no routes. */
  get whyUnusable(): string | undefined {
    const { link, name } = this;
    if (!link) return `There is no link ${name}.`;
    if (link.hardwareType !== ARPHRD_ETHER) return `${name} is not Ethernet.`;
    if (link.master !== undefined) return `${name} belongs to a bridge, a bond or a VRF.`;
    return link.up ? undefined : `${name} is down.`;
  }

  attachmentOf(user: User): Attachment | undefined {
    return this.link && !this.whyUnusable
      ? { user, link: this.link.index, linkMtu: this.link.mtu }
      : undefined;
  }

  /** Returns whether a gateway has come or gone. */
  count(user: User, step: 1 | -1): boolean {
    const changed = [user.ipv4, user.ipv6].map(
      (family) => family && this.gateways.add(family.gateway, step),
    );
    return changed.includes(true);
  }

  /** Returns those that the link has and should not. */
  addGateways(): Address[] {
    if (!this.link) return [];
    const { faults, unwanted } = addGateways(
      this.link.index,
      this.whyUnusable ? [] : this.gateways.keys(),
    );
    this.gatewayFaults = faults;
    return unwanted;
  }
}
