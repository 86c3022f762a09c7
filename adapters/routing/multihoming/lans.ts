import { createHash } from 'node:crypto';
import { messageOf } from '../../../yang/error.js';
import type { Clock } from '../../runtime/engine/clock.js';
import { formatIp, parseIp } from '../../system/linux/addresses.js';
import { groupBy } from '../../system/linux/group-by.js';
import {
  ADDRESS_FLAG,
  deleteAddress,
  listAddresses,
  setAddress,
} from '../../system/linux/rtnetlink/addresses.js';
import type { Link } from '../../system/linux/rtnetlink/links.js';
import { OWNER_MARK, rtnetlink } from '../../system/linux/rtnetlink/rtnetlink.js';
import type { Network } from '../network.js';
import type { Scoped } from '../spec.js';
import { Lan } from './lan.js';
import { type Offer, offerFor } from './offer.js';
import type { Subnet } from './spec.js';

const OUR_ADDRESS = {
  prefixLength: 64,
  flags: ADDRESS_FLAG.noDad | ADDRESS_FLAG.noPrefixRoute,
  mark: OWNER_MARK.routing,
};
/** Deprecated, so that the kernel never picks one as the source of its own packets. */
const LIFETIMES = { preferred: 0, valid: 0xffff_ffff };

/** Gives each subnet a router of its own on its link, with a link-local address (4.2.2). */
export class Lans {
  /** By the index of the link. */
  readonly #lans = new Map<number, Lan>();

  constructor(
    private readonly clock: Clock,
    private readonly warn: (fields: object, message: string) => void,
  ) {}

  update(subnets: readonly Subnet[], installed: readonly Scoped[], network: Network): void {
    const present = listAddresses({ family: 'ipv6' });
    const has = new Set(present.map(({ link, ip }) => `${link} ${ip}`));
    const inUse = new Set<number>();
    for (const [name, ofLan] of groupBy(subnets, (subnet) => subnet.interface)) {
      const link = network.runningLink(name);
      if (!link) continue;
      const offers = new Map(
        ofLan.map((subnet) => [routerAddress(link, subnet), offerFor(subnet, installed)]),
      );
      try {
        for (const ip of offers.keys()) {
          if (has.has(`${link.index} ${ip}`)) continue;
          rtnetlink().execute(setAddress({ ...OUR_ADDRESS, link: link.index, ip }, LIFETIMES));
        }
        const lan = this.#lans.get(link.index) ?? new Lan(link, this.clock);
        this.#lans.set(link.index, lan);
        lan.update(link, offers);
        inUse.add(link.index);
      } catch (thrown) {
        this.warn({ interface: name, reason: messageOf(thrown) }, 'a LAN gets no advertisements');
      }
    }
    for (const [index, lan] of this.#lans) {
      if (inUse.has(index)) continue;
      lan.close({ farewell: true });
      this.#lans.delete(index);
    }
    // Only now: the final advertisements were sent from these.
    const surplus = present.filter(
      ({ link, ip, mark }) =>
        mark === OUR_ADDRESS.mark && !this.#lans.get(link)?.advertisers.has(ip),
    );
    rtnetlink().executeAll(surplus.map(deleteAddress));
  }

  /** What is being advertised, and from which address. */
  offers(): { source: string; offer: Offer }[] {
    return [...this.#lans.values()].flatMap(({ advertisers }) =>
      Array.from(advertisers, ([source, { offer }]) => ({ source, offer })),
    );
  }

  close(): void {
    for (const lan of this.#lans.values()) lan.close({ farewell: false });
    this.#lans.clear();
  }
}

/** The same after a restart, and another on each router of the link. */
function routerAddress({ mac, name }: Link, { prefix }: Subnet): string {
  const digest = createHash('sha256')
    .update(`${mac ?? name} ${prefix}`)
    .digest();
  return formatIp(Buffer.concat([parseIp('fe80::').subarray(0, 8), digest], 16));
}
