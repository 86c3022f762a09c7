import { messageOf } from '../../yang/error.js';
import type { Timer } from '../runtime/engine/clock.js';
import type { EngineServices, Saved } from '../runtime/engine/engine.js';
import { WorkQueue } from '../runtime/engine/work-queue.js';
import { familyOf } from '../system/linux/addresses.js';
import { ETHERTYPE } from '../system/linux/ip-packet.js';
import {
  deleteAllVirtualAddresses,
  isVirtual,
  RENEWAL_MS,
  VirtualAddresses,
} from '../system/linux/managed/virtual-addresses.js';
import type { Monitor } from '../system/linux/netlink/monitor.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { ARPHRD_ETHER, type Link } from '../system/linux/rtnetlink/links.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { PacketSocket } from '../system/linux/sockets/packet-socket.js';
import { announcementFrame } from '../vrrp/protocol/frames.js';
import type { ServiceSpec } from './spec.js';

/** The second, at the next renewal, follows any by a peer that was active for a moment. */
const ANNOUNCEMENTS = 2;

interface Holding {
  /** Absent once the service is no longer active. */
  spec?: ServiceSpec;
  addresses?: VirtualAddresses;
  announcementsDue: number;
  fault?: string;
  readonly job: () => void;
}

/** Keeps the addresses of active services on their links. Unless renewed, they expire by themselves. */
export class ServiceAddresses {
  readonly #holdings = new Map<number, Holding>();
  readonly #queue = new WorkQueue();
  readonly #socket = new PacketSocket({ wholeFrames: true });
  readonly #monitor: Monitor;
  readonly #renewal: Timer;
  #findLink = linkFinder();
  #realAddresses?: ReadonlySet<string>;

  constructor(
    private readonly services: EngineServices,
    private readonly listener: { onLinkChange(): void; onFaultChange(): void },
  ) {
    if (!services.isInheriting()) deleteAllVirtualAddresses(OWNER_MARK.redundancy);
    const onLink = () => {
      this.#findLink = linkFinder();
      listener.onLinkChange();
      this.#renew();
    };
    this.#monitor = watchNetwork({ onLink, onOverflow: onLink });
    this.#renewal = services.clock.timer(() => this.#renew());
    this.#renew();
  }

  linkIsUp(name: string): boolean {
    return this.#findLink(name)?.running ?? false;
  }

  faultOf(id: number): string | undefined {
    return this.#holdings.get(id)?.fault;
  }

  /** Takes up a service's addresses, and tells the link's neighbours. */
  hold(spec: ServiceSpec): void {
    const holding: Holding = this.#holdings.get(spec.id) ?? {
      announcementsDue: 0,
      job: () => this.#tend(spec.id, holding),
    };
    this.#holdings.set(spec.id, holding);
    this.#realAddresses = undefined;
    holding.spec = spec;
    holding.announcementsDue = ANNOUNCEMENTS;
    this.#queue.add(holding.job);
  }

  release(id: number): void {
    const holding = this.#holdings.get(id);
    if (!holding) return;
    holding.spec = undefined;
    this.#queue.add(holding.job, { urgent: true });
  }

  close(): void {
    this.#renewal.cancel();
    this.#monitor.close();
    this.#socket.close();
    for (const holding of this.#holdings.values()) holding.spec = holding.addresses = undefined;
    deleteAllVirtualAddresses(OWNER_MARK.redundancy);
  }

  save() {
    return Array.from(this.#holdings, ([id, { spec, addresses, announcementsDue, fault }]) => ({
      ...{ id, spec, announcementsDue, fault },
      addresses: addresses?.save(),
    }));
  }

  restore(saved: Saved<ServiceAddresses>): void {
    for (const { id, addresses, ...rest } of saved) {
      const holding: Holding = {
        ...rest,
        addresses: addresses && VirtualAddresses.from(addresses),
        job: () => this.#tend(id, holding),
      };
      this.#holdings.set(id, holding);
    }
    this.#renew();
  }

  #renew(): void {
    this.#realAddresses = undefined;
    for (const { job } of this.#holdings.values()) this.#queue.add(job);
    this.#renewal.setAfter(RENEWAL_MS);
  }

  #tend(id: number, holding: Holding): void {
    const { spec } = holding;
    if (!spec) {
      holding.addresses?.release();
      // A renewal may have been waiting since before the service became active anew.
      if (this.#holdings.get(id) === holding) this.#holdings.delete(id);
      return;
    }
    let fault: string | undefined;
    try {
      this.#place(spec, holding);
    } catch (thrown) {
      fault = messageOf(thrown);
      holding.announcementsDue = ANNOUNCEMENTS;
    }
    if (fault === holding.fault) return;
    holding.fault = fault;
    if (fault) this.services.log.warn({ id, reason: fault }, 'an active service lacks an address');
    this.listener.onFaultChange();
  }

  #place(spec: ServiceSpec, holding: Holding): void {
    const link = this.#findLink(spec.interface);
    if (link?.index !== holding.addresses?.link.index) {
      holding.addresses?.release();
      holding.addresses = link && new VirtualAddresses(link, false, OWNER_MARK.redundancy);
    }
    if (!link) throw new Error(`There is no interface ${spec.interface}.`);
    // To hold one of those would be to make it expire.
    const real = (this.#realAddresses ??= realAddresses());
    const taken = spec.addresses.filter((ip) => real.has(ip));
    const free = spec.addresses.filter((ip) => !real.has(ip));
    try {
      holding.addresses?.hold(free);
    } finally {
      // Where the kernel refuses one, it has still taken the others.
      if (link.running && holding.announcementsDue-- > 0) this.#announce(link, free);
    }
    if (!link.running) throw new Error(`${link.name} is down.`);
    if (taken.length > 0) throw new Error(`This node already has ${taken.join(' and ')}.`);
  }

  #announce({ index: link, mac, hardwareType }: Link, addresses: readonly string[]): void {
    if (!mac || hardwareType !== ARPHRD_ETHER) return;
    for (const ip of addresses) {
      const etherType = familyOf(ip) === 'ipv4' ? ETHERTYPE.arp : ETHERTYPE.ipv6;
      this.#socket.sendFrame(announcementFrame(mac, ip), { link, etherType });
    }
  }
}

function realAddresses(): Set<string> {
  const real = listAddresses().filter((address) => !isVirtual(address));
  return new Set(real.map(({ ip }) => ip));
}
