import { familyOf, isLinkLocal } from '../../system/linux/addresses.js';
import type { Monitor } from '../../system/linux/netlink/monitor.js';
import { covers, lengthOf, prefixAround } from '../../system/linux/prefixes.js';
import { type Address, listAddresses } from '../../system/linux/rtnetlink/addresses.js';
import { findLink, type Link } from '../../system/linux/rtnetlink/links.js';
import { watchNetwork } from '../../system/linux/rtnetlink/watch.js';
import type { Arrival } from '../sockets/demultiplexer.js';

/** Links and addresses, remembered so that a stranger's packet costs no question to the kernel. */
export class Neighbourhood {
  readonly #links = new Map<number, Link | undefined>();
  readonly #addresses = new Map<number, readonly Address[]>();
  #monitor?: Monitor;

  linkAt(index: number): Link | undefined {
    this.#monitor ??= watchNetwork({
      onLink: (link) => this.#links.delete(link.index),
      onAddress: ({ link }) => this.#addresses.delete(link),
      onOverflow: () => this.#forget(),
    });
    if (!this.#links.has(index)) this.#links.set(index, findLink(index));
    return this.#links.get(index);
  }

  /** Whether a packet is for us, and from a subnet of its link if that has any (RFC 9468 2). */
  isFromNeighbour({ source, destination, link: receiver }: Arrival, link: Link): boolean {
    const own = [...this.#addressesOn(link.index), ...this.#addressesOn(receiver)];
    if (!own.some(({ ip }) => ip === destination)) return false;
    if (own.some(({ ip }) => ip === source)) return false;
    if (isLinkLocal(source)) return true;
    const subnets = own
      .filter(({ ip }) => familyOf(ip) === familyOf(source) && !isLinkLocal(ip))
      .map(({ ip, peer = ip, prefixLength }) => prefixAround(peer, prefixLength));
    if (subnets.some((subnet) => covers(subnet, source))) return true;
    // A point-to-point link that has only host addresses is unnumbered.
    const isHost = (subnet: string) => own.some(({ ip }) => subnet === `${ip}/${lengthOf(ip)}`);
    return !link.hasNeighbours && subnets.every(isHost);
  }

  close(): void {
    this.#monitor?.close();
    this.#monitor = undefined;
    this.#forget();
  }

  #addressesOn(link: number): readonly Address[] {
    const addresses = this.#addresses.get(link) ?? listAddresses({ link });
    this.#addresses.set(link, addresses);
    return addresses;
  }

  #forget(): void {
    this.#links.clear();
    this.#addresses.clear();
  }
}
