// What is stored of a session. Later releases must read it, so members may be added and not changed.
import type { Counts, Host, PppoeSpec } from '../../service-interface/messages.js';
import type { Kind } from '../addresses/pool.js';
import type { Line } from '../line.js';
import type { AccessType, TerminateCause } from '../model.js';

/** What RADIUS, or the list of users, has said. Times are in seconds, and rates in kbit/s. */
export interface Grant {
  /** As prefixes. */
  readonly fixed?: Partial<Record<Kind, string>>;
  readonly pools?: Partial<Record<Kind, string>>;
  readonly maskLength?: number;
  readonly ratePlan?: string;
  /** These go before the plan. 0 is no limit. */
  readonly upstream?: number;
  readonly downstream?: number;
  /** From the start of the session. */
  readonly sessionTimeout?: number;
  readonly idleTimeout?: number;
  readonly interimInterval?: number;
  /** In base64, for accounting to repeat. */
  readonly classes?: readonly string[];
}

export interface Lease {
  readonly prefix: string;
  /** Only for IPv4, and the same for as long as the lease lasts. */
  readonly gateway?: string;
  readonly maskLength?: number;
  /** Without it, it lasts as long as the session. */
  readonly expiresAt?: number;
}

/** Times are milliseconds since the epoch. */
export interface SessionRecord {
  readonly id: string;
  readonly group: string;
  readonly access: AccessType;
  readonly host: Host;
  /** Behind a relay, it is not the host's. */
  readonly mac: string;
  line: Line;
  username?: string;
  grant: Grant;
  leases: Partial<Record<Kind, Lease>>;
  /** The last of each run of counters, by its epoch. */
  readings: Record<number, Counts>;
  pppoe?: PppoeSpec;
  /** Those of the PADR that are repeated to the host, in hexadecimal. */
  echoedTags?: string;
  /** Once the host has used IPv6. */
  linkLocal?: string;
  startedAt?: number;
  /** Who authenticated it, if it is accounted for. */
  accounted?: 'radius' | 'local';
  isStartAcknowledged?: boolean;
  /** `isFinal`: the readings are the last, and the leases are free again. */
  end?: { readonly cause: TerminateCause; readonly at: number; readonly isFinal?: boolean };
}

export function totalsOf({ readings }: SessionRecord): [bigint, bigint, bigint, bigint] {
  const all = Object.values(readings);
  const sum = (index: 0 | 1 | 2 | 3) =>
    all.reduce((total, counts) => total + BigInt(counts[index]), 0n);
  return [sum(0), sum(1), sum(2), sum(3)];
}

/** GROUP, GROUP.VLAN or GROUP.OUTER.INNER. */
export const lineNameOf = ({ group, host }: Pick<SessionRecord, 'group' | 'host'>): string =>
  [group, ...host.tags.map(({ id }) => id)].join('.');
