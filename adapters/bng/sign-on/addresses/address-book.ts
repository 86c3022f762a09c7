import { isLinkLocal, isLoopback, isUnicast } from '../../../system/linux/addresses.js';
import { addressIn, lengthOf } from '../../../system/linux/prefixes.js';
import type { PoolConfig } from '../model.js';
import { type Kind, Pool, type Segment } from './pool.js';
import { contains, overlap, type Range, rangeOf, Ranges } from './ranges.js';
import { Reservations } from './reservations.js';

export interface Holder {
  readonly id: string;
  readonly group: string;
}

/** A session's hold on an address or a prefix. */
export interface Claim extends Range {
  readonly prefix: string;
  readonly holder: Holder;
  /** The one around it, if any. */
  pool?: Pool;
  /** Without one, it needs a route of its own. */
  segment?: Segment;
}

const LENGTHS = {
  'ipv4-address': [32, 32],
  'ipv6-address': [128, 128],
  'link-prefix': [64, 64],
  'delegated-prefix': [32, 64],
} as const;

/** Why no subscriber anywhere can have it. */
export function whyUnfit(kind: Kind, prefix: string): string | undefined {
  const [address, length, [least, most]] = [addressIn(prefix), lengthOf(prefix), LENGTHS[kind]];
  if (length < least || length > most) {
    return `${prefix} must have ${least === most ? least : `${least} to ${most}`} bits.`;
  }
  const isRoutable = isUnicast(address) && !isLoopback(address) && !isLinkLocal(address);
  return isRoutable ? undefined : `${address} cannot be a subscriber's.`;
}

/** Every address and prefix that is spoken for, in all groups. No two claims overlap. */
export class AddressBook {
  pools = new Map<string, Pool>();
  /** Those of static subscribers. */
  readonly taken = new Reservations();
  /** Those of listed users, which no pool gives to another. */
  readonly promised = new Reservations();
  readonly #claims = new Ranges<Claim>();

  /** Claims stay, also outside the new pools. */
  setPools(configs: readonly PoolConfig[]): void {
    this.pools = new Map(configs.map((config) => [config.name, new Pool(config)]));
    for (const claim of this.#claims) this.#place(claim);
  }

  reserve(list: 'taken' | 'promised', part: number, prefixes: readonly string[]): void {
    this[list].set(part, prefixes);
    for (const pool of this.pools.values()) pool.reopen();
  }

  holderOf(prefix: string): Holder | undefined {
    return this.#claims.find(rangeOf(prefix))?.holder;
  }

  /** Grants the wish if it can. Undefined if the pools are full. */
  allocate(pools: readonly Pool[], holder: Holder, wish?: string): Claim | undefined {
    if (wish !== undefined) {
      const range = rangeOf(wish);
      const fits = (pool: Pool) =>
        pool.length === lengthOf(wish) &&
        contains(pool.range, range) &&
        !pool.withholds(range) &&
        pool.isOpenTo(holder.group, range);
      if (pools.some(fits) && !this.#obstacleTo(range)) return this.restore(wish, holder);
    }
    for (const pool of pools) {
      const prefix = pool.findRoom(holder.group, this.#obstacleTo);
      if (prefix) return this.restore(prefix, holder);
    }
    return undefined;
  }

  /** Exactly this, or the reason why not. */
  claim(prefix: string, holder: Holder): Claim | string {
    const range = rangeOf(prefix);
    if (this.taken.find(range)) return `${prefix} is a static subscriber's.`;
    const reason = this.whyWithheld(prefix);
    if (reason) return reason;
    return (
      this.restore(prefix, holder) ?? `The session ${this.holderOf(prefix)?.id} has ${prefix}.`
    );
  }

  whyWithheld(prefix: string): string | undefined {
    const range = rangeOf(prefix);
    for (const pool of this.pools.values()) {
      const isOwn =
        overlap(pool.range, range) && (pool.withholds(range) || !contains(pool.range, range));
      if (isOwn || pool.gateway === addressIn(prefix)) {
        return `The pool ${pool.config.name} needs ${prefix} itself.`;
      }
    }
    return undefined;
  }

  /** Whatever the configuration says now. Undefined if another session has it. */
  restore(prefix: string, holder: Holder): Claim | undefined {
    const { first, last } = rangeOf(prefix);
    const claim: Claim = { first, last, prefix, holder, pool: undefined, segment: undefined };
    return this.#claims.add(claim) ? this.#place(claim) : undefined;
  }

  free(claim: Claim): void {
    this.#claims.delete(claim);
    claim.pool?.leave(claim, claim.segment);
    claim.pool = claim.segment = undefined;
  }

  readonly #obstacleTo = (range: Range): Range | undefined =>
    this.#claims.find(range) ?? this.taken.find(range) ?? this.promised.find(range);

  #place(claim: Claim): Claim {
    claim.pool = [...this.pools.values()].find(({ range }) => contains(range, claim));
    claim.segment = claim.pool?.enter(claim.holder.group, claim);
    return claim;
  }
}
