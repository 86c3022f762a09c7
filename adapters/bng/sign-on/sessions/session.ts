import type { Timer } from '../../../runtime/engine/clock.js';
import { addressIn } from '../../../system/linux/prefixes.js';
import type { Marker, Reading, SessionSpec } from '../../service-interface/messages.js';
import type { Claim } from '../addresses/address-book.js';
import { type Kind, KINDS } from '../addresses/pool.js';
import type { RatePlan } from '../model.js';
import type { Group, Resident } from '../planes/group.js';
import type { SessionRecord } from './record.js';

/** When things are next due, or last happened. */
export class Times {
  /** What has been offered and not taken is given up then. */
  offerEnds = Infinity;
  check = Infinity;
  interim = Infinity;
  advertisement = Infinity;
  heard = -Infinity;
  probed = -Infinity;
  traffic = -Infinity;
}

/** One subscriber, from its first frame until its last counters have been read. */
export class Session implements Resident {
  /** Those of its leases, and those that it has been offered. */
  readonly claims: Partial<Record<Kind, Claim>> = {};
  readonly times = new Times();
  isInstalled = false;
  refusal?: string;
  /** Whether it may have service. Both families of an IPoE host share one answer. */
  admission?: Promise<boolean>;
  /** The accounting Start, while that is under way. */
  starting?: Promise<void>;
  /** Only while PPP negotiates: the record has all that an open link needs. */
  ppp?: { stop(): void };
  /** It has sent a PADT. */
  hasHungUp = false;
  timer?: Timer;
  unansweredProbes = 0;
  ingressPackets = 0n;

  constructor(
    readonly record: SessionRecord,
    readonly group: Group,
    private readonly ratePlanOf: (name?: string) => RatePlan | undefined,
  ) {}

  get id(): string {
    return this.record.id;
  }

  get isOver(): boolean {
    return this.record.end !== undefined;
  }

  get isRelayed(): boolean {
    return this.record.mac !== this.record.host.mac;
  }

  markerOf(direction: 'upstream' | 'downstream'): Marker {
    const { grant } = this.record;
    const pir = grant[direction];
    if (pir !== undefined) return pir === 0 ? {} : { pir };
    const plan = this.ratePlanOf(grant.ratePlan) ?? this.ratePlanOf(this.group.config['rate-plan']);
    return plan?.[direction] ?? {};
  }

  get spec(): Omit<SessionSpec, 'interface'> {
    const { id, host, pppoe, leases } = this.record;
    const [ipv6, segments] = [[], []] as [string[], string[]];
    for (const kind of KINDS) {
      const prefix = leases[kind]?.prefix;
      if (prefix === undefined) continue;
      if (kind !== 'ipv4-address') ipv6.push(prefix);
      segments.push(this.claims[kind]?.segment?.prefix ?? prefix);
    }
    const lease = leases['ipv4-address'];
    const ipv4 = lease && { address: addressIn(lease.prefix), gateway: lease.gateway as string };
    const [upstream, downstream] = [this.markerOf('upstream'), this.markerOf('downstream')];
    return {
      id,
      mac: host.mac,
      tags: host.tags,
      pppoe,
      ipv4,
      ipv6,
      segments,
      upstream,
      downstream,
    };
  }

  dropLease(kind: Kind): void {
    Reflect.deleteProperty(this.record.leases, kind);
  }

  dropClaim(kind: Kind): void {
    Reflect.deleteProperty(this.claims, kind);
  }

  note(reading: Reading | null): void {
    if (!reading || this.record.end?.isFinal) return;
    if (reading.counts.some((count) => count !== '0'))
      this.record.readings[reading.epoch] = reading.counts;
  }
}
