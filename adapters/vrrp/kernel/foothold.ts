import type { Saved } from '../../runtime/engine/engine.js';
import { VirtualAddresses } from '../../system/linux/managed/virtual-addresses.js';
import { findLink, type Link } from '../../system/linux/rtnetlink/links.js';
import { virtualMac } from '../protocol/frames.js';
import type { GroupSpec } from '../spec.js';
import type { Filter } from './filter.js';
import { createMacvlan, discardMacvlan, tendMacvlan } from './macvlans.js';
import { announceRealMac } from './real-mac.js';

export interface Ground {
  readonly link: Link;
  /** The interface's own addresses. */
  readonly realAddresses: readonly string[];
  /** See `Placement`. */
  readonly sender?: string;
  readonly forwards: boolean;
}

/** All that one group has in the kernel. Its methods throw what the kernel refuses. */
export class Foothold {
  /** What a master answers with. */
  mac?: string;
  #lower?: Link;
  #addresses?: VirtualAddresses;
  #wanted: readonly string[] = [];
  /** The interface's own addresses that hosts know by the virtual MAC. */
  #owned: readonly string[] = [];

  /** `lowerLinks` is told which link each macvlan receives for. */
  constructor(
    private readonly filter: Filter,
    private readonly lowerLinks: Map<number, number>,
  ) {}

  /** Does beforehand all that a takeover can be spared, and repairs what others have undone. */
  prepare(spec: GroupSpec, { link, realAddresses, sender, forwards }: Ground): void {
    const { useVirtualMac, addresses } = spec;
    const old = this.#addresses;
    const isSame = old?.isMacvlan === useVirtualMac && this.#lower?.index === link.index;
    if (!isSame || findLink(old.link.index)?.name !== old.link.name) this.#clear();
    this.#lower = link;
    this.#addresses ??= new VirtualAddresses(
      useVirtualMac ? createMacvlan(spec, link) : link,
      useVirtualMac,
    );
    const answering = this.#addresses.link;
    if (useVirtualMac) {
      this.lowerLinks.set(answering.index, link.index);
      tendMacvlan(spec.family, link, answering);
    }
    this.mac = useVirtualMac ? virtualMac(spec) : link.mac;

    const borrowed = addresses.filter((ip) => !realAddresses.includes(ip));
    const accepts = spec.acceptMode || borrowed.length < addresses.length;
    this.#wanted = useVirtualMac ? addresses : borrowed;
    this.#addresses.keepOnly(this.#wanted);
    this.filter.place(this, {
      ...{ addresses: this.#wanted, accepts, sender, forwards },
      ...{ lower: link.index, answering: answering.index },
    });
    const owned = this.#wanted.filter((ip) => realAddresses.includes(ip));
    const returned = this.#owned.filter((ip) => realAddresses.includes(ip) && !owned.includes(ip));
    announceRealMac(link, returned);
    this.#owned = owned;
  }

  hold(): void {
    this.filter.flush();
    this.#addresses?.hold(this.#wanted);
  }

  release(): void {
    this.#addresses?.release();
    this.filter.flush();
  }

  save() {
    return {
      ...{ mac: this.mac, lower: this.#lower, wanted: this.#wanted, owned: this.#owned },
      addresses: this.#addresses?.save(),
      placement: this.filter.placementOf(this),
    };
  }

  /** The kernel has all of it already. */
  restore({ mac, lower, wanted, owned, addresses, placement }: Saved<Foothold>): void {
    [this.mac, this.#lower, this.#wanted, this.#owned] = [mac, lower, wanted, owned];
    this.#addresses = addresses && VirtualAddresses.from(addresses);
    if (lower && addresses?.isMacvlan) this.lowerLinks.set(addresses.link.index, lower.index);
    this.filter.place(this, placement);
  }

  abandon(): void {
    this.#clear();
    this.disown();
  }

  /** Once the virtual MAC is gone. */
  disown(): void {
    if (this.#lower) announceRealMac(this.#lower, this.#owned);
    this.#owned = [];
  }

  #clear(): void {
    const addresses = this.#addresses;
    this.#addresses = this.mac = undefined;
    this.filter.place(this, undefined);
    addresses?.release();
    if (!addresses?.isMacvlan) return;
    this.lowerLinks.delete(addresses.link.index);
    discardMacvlan(addresses.link);
  }
}
