import type { ByteLimit } from '../../system/linux/nftables/set-elements.js';
import type { Profile, User } from './model.js';
import { type BngSet, buckets, DIRECTIONS } from './sets.js';

const BYTES_PER_KBIT = 125;
/** A bucket that is smaller than a packet would never let one by. */
const DEFAULT_BURST_SIZE = 1500;

/** What a user's QoS comes to in the kernel. */
export interface Policy {
  readonly buckets: readonly { readonly set: BngSet; readonly limit: ByteLimit }[];
  /** What it asks for and cannot get. */
  readonly shortfall?: string;
}

/** Makes a function that gives users with the same QoS the same policy. */
export function policyFinder(profiles: ReadonlyMap<string, Profile>): (qos: User['qos']) => Policy {
  const found = new Map<string, Policy>();
  return (qos) => {
    const { cir, pir, cbs, pbs, profile = '' } = qos;
    // Without a PIR a user has no rates of its own, and no name has a NUL.
    const id = pir === undefined ? profile : `\0${cir} ${pir} ${cbs} ${pbs} ${profile}`;
    let policy = found.get(id);
    if (!policy) found.set(id, (policy = policyOf(qos, profiles.get(profile))));
    return policy;
  };
}

function policyOf(qos: User['qos'], profile?: Profile): Policy {
  const { cir, pir, cbs, pbs } = qos.pir === undefined && profile ? profile : qos;
  const all: Policy['buckets'][number][] = [];
  const add = (kind: 'peak' | 'committed', limit: ByteLimit, dscp?: number) =>
    all.push(...DIRECTIONS.map((direction) => ({ set: buckets(direction, kind, dscp), limit })));

  if (pir !== undefined) add('peak', limitOf(pir, pbs));
  if (cir !== undefined) add('committed', limitOf(cir, cbs));
  let shortfall: string | undefined;
  for (const { name, dscp, 'rate-limit': ceiling, bandwidth, latency, jitter } of profile?.class ??
    []) {
    if (ceiling && pir) add('peak', limitOf((pir * ceiling) / 100), dscp);
    if (bandwidth && cir)
      add('committed', { ...limitOf((cir * bandwidth) / 100), over: false }, dscp);
    if (ceiling && !pir)
      shortfall = `Class ${name} is limited to a share of the PIR, and there is none.`;
    // Policers queue nothing, so "lowest" is what every class gets.
    if (typeof latency === 'number' || typeof jitter === 'number') {
      shortfall = `The bound on the latency or jitter of class ${name} is not enforced.`;
    }
  }
  return { buckets: all, shortfall };
}

/**
 * The kernel's bucket holds one second of the rate and `burst` on top, so it can be no smaller.
 * nft(8) would not load a `burst` of 0.
 */
function limitOf(kbps: number, size = DEFAULT_BURST_SIZE): ByteLimit {
  if (kbps === 0) return { rate: 1, burst: 1, over: true };
  const rate = Math.ceil(kbps * BYTES_PER_KBIT);
  return { rate, burst: Math.max(1, size - rate), over: true };
}
