import type { Clock } from '../../../runtime/engine/clock.js';
import { lengthOf } from '../../../system/linux/prefixes.js';
import { type AddressBook, type Claim, type Holder, whyUnfit } from '../addresses/address-book.js';
import type { Kind, Pool } from '../addresses/pool.js';
import type { GroupConfig } from '../model.js';
import type { Grant, Lease } from './record.js';
import type { Session } from './session.js';

/** RFC 2131 4.3.3 has a declined address marked. The bound keeps a host from draining a pool so. */
const QUARANTINE_MS = 60_000;
const MOST_IN_QUARANTINE = 64;

/** Chooses sessions' addresses. */
export class Leases {
  #quarantined = 0;
  /** By pool, the oldest first. */
  readonly #offers = new WeakMap<Pool, Map<Claim, Session>>();

  constructor(
    readonly book: AddressBook,
    private readonly clock: Clock,
  ) {}

  poolsFor(group: GroupConfig, kind: Kind, grant?: Grant): Pool[] {
    const named = grant?.pools?.[kind];
    const names = named === undefined ? (group.pool ?? []) : [named];
    return names
      .flatMap((name) => this.book.pools.get(name) ?? [])
      .filter((pool) => pool.kind === kind);
  }

  /** Whether it is meant to have this kind at all. */
  provides(group: GroupConfig, kind: Kind, grant?: Grant): boolean {
    return grant?.fixed?.[kind] !== undefined || this.poolsFor(group, kind, grant).length > 0;
  }

  providesIpv6(group: GroupConfig, grant?: Grant): boolean {
    const kinds = ['ipv6-address', 'link-prefix', 'delegated-prefix'] as const;
    return kinds.some((kind) => this.provides(group, kind, grant));
  }

  /** The lease that the session has, or one that is held for it from now on, or why there is none. */
  choose(session: Session, kind: Kind, wish?: string): Lease | string {
    const { leases, grant } = session.record;
    const held = leases[kind];
    if (held) return held;
    const claim = session.claims[kind] ?? this.#claim(session, kind, wish);
    if (typeof claim === 'string') return claim;
    session.claims[kind] = claim;
    const { prefix, pool } = claim;
    if (kind !== 'ipv4-address') return { prefix };
    const gateway = (pool ?? this.poolsFor(session.group.config, kind)[0])?.gateway;
    if (gateway === undefined)
      return `The group has no IPv4 pool, whose gateway ${prefix} could use.`;
    return {
      prefix,
      gateway,
      maskLength: grant.maskLength ?? lengthOf(pool?.config.prefix ?? prefix),
    };
  }

  /** The claim is no longer a mere offer. */
  settle(claim?: Claim): void {
    if (claim?.pool) this.#offers.get(claim.pool)?.delete(claim);
  }

  free(claim: Claim, { isDeclined = false } = {}): void {
    this.settle(claim);
    if (!isDeclined || !claim.pool || this.#quarantined >= MOST_IN_QUARANTINE)
      return this.book.free(claim);
    this.#quarantined++;
    const timer = this.clock.timer(() => {
      this.#quarantined--;
      this.book.free(claim);
    });
    timer.setAfter(QUARANTINE_MS);
  }

  #claim(session: Session, kind: Kind, wish?: string): Claim | string {
    const { record, group } = session;
    const fixed = record.grant.fixed?.[kind];
    if (fixed !== undefined) return whyUnfit(kind, fixed) ?? this.book.claim(fixed, record);
    const pools = this.poolsFor(group.config, kind, record.grant);
    if (pools.length === 0) return `It has no pool for its ${kind}.`;
    const claim = this.book.allocate(pools, record, wish) ?? this.#takeBackOffer(pools, record);
    if (!claim?.pool)
      return `There is no room in ${pools.map(({ config }) => config.name).join(', ')}.`;
    const offers = this.#offers.get(claim.pool) ?? new Map<Claim, Session>();
    this.#offers.set(claim.pool, offers.set(claim, session));
    return claim;
  }

  /** So that a host that asks under many names, and takes nothing, cannot keep a pool full. */
  #takeBackOffer(pools: readonly Pool[], holder: Holder): Claim | undefined {
    for (const pool of pools) {
      for (const [claim, session] of this.#offers.get(pool) ?? []) {
        session.dropClaim(pool.kind);
        this.free(claim);
        return this.book.restore(claim.prefix, holder);
      }
    }
    return undefined;
  }
}
