import { findLink, type Link } from '../system/linux/rtnetlink/links.js';
import {
  findNeighbour,
  type NeighbourKey,
  resolveNeighbour,
} from '../system/linux/rtnetlink/neighbours.js';
import { lookUpRoute } from '../system/linux/rtnetlink/routes.js';
import { rtnetlink } from '../system/linux/rtnetlink/rtnetlink.js';
import type { Plan } from './spec.js';

/** How long a slice stays down after it was last seen to lose a packet to another link. */
const ASTRAY_MS = 10_000;

interface Sample {
  readonly misrouted: bigint;
  /** The routes already gave a reason for that. */
  readonly isExplained: boolean;
  readonly astrayUntil: number;
}

/** Follows the way from this device to the far ends, as far as the first hop. */
export class Paths {
  /** The next hops whose last resolution failed. The kernel forgets that when it tries again. */
  #silent = new Set<string>();
  /** Those that the kernel has no fresh word of. */
  #doubtful: NeighbourKey[] = [];
  #samples = new Map<number, Sample>();

  /** Why a slice cannot reach one of its far ends, by VNI. */
  faults(plan: Plan, underlay: Link, losses: ReadonlyMap<number, bigint>): Map<number, string> {
    const byRemote = this.#survey(plan, underlay);
    const [now, previous] = [performance.now(), this.#samples];
    const faults = new Map<number, string>();
    this.#samples = new Map();
    for (const { vni, remotes } of plan.slices) {
      const fault = remotes.map((remote) => byRemote.get(remote)).find(Boolean);
      const [last, misrouted] = [previous.get(vni), losses.get(vni) ?? 0n];
      // One look-up does not show all that a multipath route or a rule for a port can do.
      const strays = last && !last.isExplained && misrouted > last.misrouted;
      const astrayUntil = fault ? 0 : strays ? now + ASTRAY_MS : (last?.astrayUntil ?? 0);
      this.#samples.set(vni, { misrouted, isExplained: fault !== undefined, astrayUntil });
      if (fault) faults.set(vni, fault);
      else if (now < astrayUntil) {
        faults.set(
          vni,
          `Some of its packets are routed out of another link than ${underlay.name}.`,
        );
      }
    }
    return faults;
  }

  /** An idle slice would never learn that its next hop has gone, or has come back. */
  probe(): void {
    rtnetlink().executeAll(this.#doubtful.splice(0).map(resolveNeighbour));
  }

  #survey({ local, slices }: Plan, underlay: Link): Map<string, string | undefined> {
    const wasSilent = this.#silent;
    this.#silent = new Set();
    this.#doubtful = [];
    const faultOf = (remote: string) => {
      const route = lookUpRoute({ to: remote, from: local });
      if (route?.type === 'local') return `${remote} is an address of this device.`;
      if (route?.type !== 'unicast') return `There is no route to ${remote}.`;
      if (route.link !== underlay.index) {
        const name = findLink(route.link ?? 0)?.name ?? 'another link';
        return `The route to ${remote} leaves by ${name}, and not by ${underlay.name}.`;
      }
      if (!underlay.hasNeighbours) return undefined;
      const hop = { link: underlay.index, ip: route.gateway ?? remote };
      const state = findNeighbour(hop)?.state;
      const isResolved = state !== undefined && state !== 'failed' && state !== 'incomplete';
      if (!isResolved || state === 'stale') this.#doubtful.push(hop);
      if (isResolved || (state !== 'failed' && !wasSilent.has(hop.ip))) return undefined;
      this.#silent.add(hop.ip);
      return `The next hop ${hop.ip} does not answer.`;
    };
    const remotes = new Set(slices.flatMap((slice) => slice.remotes));
    return new Map(Array.from(remotes, (remote) => [remote, faultOf(remote)]));
  }
}
