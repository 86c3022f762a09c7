import type { ByteLimit } from '../../system/linux/nftables/set-elements.js';
import type { Marker } from '../service-interface/messages.js';
import type { Profile, User } from './model.js';
import { type BngSet, buckets, type Direction, DIRECTIONS } from './sets.js';

const BYTES_PER_KBIT = 125;
/** A bucket that is smaller than a packet would never let one by. */
const DEFAULT_BURST_SIZE = 1500;
const CONTAINER = { ingress: 'upstream', egress: 'downstream' } as const;

type Qos = User['qos'];

/** What a user's QoS comes to in the kernel. */
export interface Policy {
  readonly buckets: readonly { readonly set: BngSet; readonly limit: ByteLimit }[];
  /** The buckets that are left to the detour, if any is too small for nftables. */
  readonly markers?: Partial<Record<Direction, Marker>>;
  /** What it asks for and cannot get. */
  readonly shortfall?: string;
}

const idOf = (rates?: Marker) =>
  rates?.pir === undefined ? '' : `${rates.cir} ${rates.pir} ${rates.cbs} ${rates.pbs}`;

/** Makes a function that gives users with the same QoS the same policy. */
export function policyFinder(
  profiles: ReadonlyMap<string, Profile>,
  whyNoDetour: () => string | undefined,
): (qos: Qos) => Policy {
  const found = new Map<string, Policy>();
  return (qos) => {
    const { profile = '' } = qos;
    const id = `${idOf(qos)},${idOf(qos.upstream)},${idOf(qos.downstream)},${profile}`;
    let policy = found.get(id);
    if (!policy) found.set(id, (policy = policyOf(qos, profiles.get(profile), whyNoDetour)));
    return policy;
  };
}

/** The first that has a PIR: the user's before its profile's, and a direction's before those for both. */
const markerOf = (direction: Direction, ...sources: (Qos | Profile | undefined)[]): Marker =>
  sources
    .flatMap((each) => [each?.[CONTAINER[direction]], each])
    .find((each) => each?.pir !== undefined) ?? {};

const isSmall = (kbps = 0, size = Infinity) => size < kbps * BYTES_PER_KBIT;

function policyOf(
  qos: Qos,
  profile: Profile | undefined,
  whyNoDetour: () => string | undefined,
): Policy {
  const classes = profile?.class ?? [];
  // The rules must see a class's packets before they are marked down.
  const hasShares = classes.some((each) => each['rate-limit'] ?? each.bandwidth);
  const all: Policy['buckets'][number][] = [];
  let markers: Policy['markers'];
  let shortfall: string | undefined;

  for (const direction of DIRECTIONS) {
    const { cir, pir, cbs, pbs } = markerOf(direction, qos, profile);
    const add = (kind: 'peak' | 'committed', limit: ByteLimit, dscp?: number) =>
      all.push({ set: buckets(direction, kind, dscp), limit });
    let marker: Marker = {};
    if (isSmall(pir, pbs) || (isSmall(cir, cbs) && !hasShares)) {
      const obstacle = whyNoDetour();
      if (obstacle)
        shortfall = `A burst size below one second of its rate counts as that much. ${obstacle}`;
      else
        markers = {
          ...markers,
          [direction]: (marker = hasShares ? { pir, pbs } : { cir, pir, cbs, pbs }),
        };
    }
    if (hasShares && isSmall(cir, cbs))
      shortfall =
        'Beside classes with shares, a CBS below one second of the CIR counts as that much.';
    if (pir !== undefined && marker.pir === undefined) add('peak', limitOf(pir, pbs));
    if (cir !== undefined && marker.cir === undefined) add('committed', limitOf(cir, cbs));
    for (const { name, dscp, 'rate-limit': ceiling, bandwidth } of classes) {
      if (ceiling && pir) add('peak', limitOf((pir * ceiling) / 100), dscp);
      if (bandwidth && cir)
        add('committed', { ...limitOf((cir * bandwidth) / 100), over: false }, dscp);
      if (ceiling && !pir)
        shortfall = `Class ${name} is limited to a share of the PIR, and there is none.`;
    }
  }
  // Policers queue nothing, so "lowest" is what every class gets.
  const bounded = classes.findLast(
    ({ latency, jitter }) => typeof latency === 'number' || typeof jitter === 'number',
  );
  if (bounded)
    shortfall = `The bound on the latency or jitter of class ${bounded.name} is not enforced.`;
  return { buckets: all, markers, shortfall };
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
