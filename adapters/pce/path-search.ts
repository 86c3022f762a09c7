import { METRIC } from './packet/codes.js';
import type { PcepObject } from './packet/objects.js';
import type { Edge, Route, Topology } from './topology.js';

export interface Constraints {
  readonly source: string;
  readonly destination: string;
  readonly bandwidth: number;
  /** If given, the path must serve the way back too, and both directions' metrics count. */
  readonly reverseBandwidth?: number;
  /** What the LSP holds now, so that it does not compete with itself. */
  readonly own?: ReadonlyMap<Edge, number>;
  readonly segments?: boolean;
  readonly maxSidDepth?: number;
  readonly metrics?: readonly PcepObject<'metric'>[];
}

/** A route from the source, with its metric in each direction. */
interface Walk {
  readonly route: Route;
  readonly there: number;
  readonly back: number;
}

const MOST_HOPS = 255;
const LENGTHS: readonly number[] = [METRIC.hops, METRIC.sidDepth];

const costOf = (walk?: Walk) => (walk ? walk.there + walk.back : Infinity);

/** Constrained shortest paths for one LSP. */
export class PathSearch {
  readonly #maxHops: number;
  readonly #maxMetric: number;
  readonly #fewestHops: boolean;
  #metFullLink = false;

  constructor(
    private readonly topology: Topology,
    private readonly wanted: Constraints,
  ) {
    const { segments, maxSidDepth = Infinity, metrics = [] } = wanted;
    const bound = (types: readonly number[]) =>
      Math.min(...metrics.filter((m) => m.bound && types.includes(m.type)).map((m) => m.value));
    this.#maxHops = Math.min(bound(LENGTHS), segments ? maxSidDepth : Infinity, MOST_HOPS);
    this.#maxMetric = bound([METRIC.igp, METRIC.te]);
    this.#fewestHops = LENGTHS.includes(metrics.find((metric) => !metric.bound)?.type ?? 0);
  }

  /** The best route, which is `current` if none is better. */
  best(current: Route = []): Route | undefined {
    const found = this.#search();
    return found && (this.#isBetter(found, this.#along(current)) ? found.route : current);
  }

  meets(route: Route): boolean {
    return this.#along(route) !== undefined;
  }

  /** Whether only a lack of bandwidth kept `best` from doing better than this. */
  isSqueezed(route: Route = []): boolean {
    if (!this.#metFullLink) return false;
    const reverseBandwidth = this.wanted.reverseBandwidth === undefined ? undefined : 0;
    const free = new PathSearch(this.topology, { ...this.wanted, bandwidth: 0, reverseBandwidth });
    const ideal = free.#search();
    return ideal !== undefined && this.#isBetter(ideal, this.#along(route));
  }

  /** Bellman-Ford finds the cheapest path of each length in turn, so it meets both bounds. */
  #search(): Walk | undefined {
    const { source, destination } = this.wanted;
    if (source === destination) return undefined;
    const best = new Map<string, Walk>([[source, { route: [source], there: 0, back: 0 }]]);
    let frontier = new Map(best);
    while (frontier.size > 0 && !(this.#fewestHops && best.has(destination))) {
      const improved = new Map<string, Walk>();
      for (const [from, walk] of frontier) {
        for (const to of this.topology.edgesFrom(from).keys()) {
          const limit = Math.min(costOf(best.get(to)), costOf(best.get(destination)));
          const longer = this.#extend(walk, to, limit);
          if (!longer) continue;
          best.set(to, longer);
          improved.set(to, longer);
        }
      }
      frontier = improved;
    }
    return best.get(destination);
  }

  #along([source, ...hops]: Route): Walk | undefined {
    if (source !== this.wanted.source || hops.at(-1) !== this.wanted.destination) return undefined;
    let walk: Walk | undefined = { route: [source], there: 0, back: 0 };
    for (const to of hops) walk &&= this.#extend(walk, to, Infinity);
    return walk;
  }

  /** One hop more, if that meets the constraints and costs less than `limit`. */
  #extend(walk: Walk, to: string, limit: number): Walk | undefined {
    const { bandwidth, reverseBandwidth, segments } = this.wanted;
    const from = walk.route.at(-1) ?? '';
    if (walk.route.length > this.#maxHops) return undefined;
    if (segments && this.topology.labelOf(to) === undefined) return undefined;
    const there = walk.there + this.#metric(from, to, bandwidth);
    const back =
      reverseBandwidth === undefined ? 0 : walk.back + this.#metric(to, from, reverseBandwidth);
    if (there + back >= limit || Math.max(there, back) > this.#maxMetric) return undefined;
    return { route: [...walk.route, to], there, back };
  }

  #metric(from: string, to: string, needed: number): number {
    const edge = this.topology.edgesFrom(from).get(to);
    if (!edge) return Infinity;
    const others = edge.used - (this.wanted.own?.get(edge) ?? 0);
    if (needed === 0 || others + needed <= edge.capacity) return edge.metric;
    this.#metFullLink = true;
    return Infinity;
  }

  #isBetter(walk: Walk, than?: Walk): boolean {
    const isShorter = this.#fewestHops && than && walk.route.length < than.route.length;
    return isShorter === true || costOf(walk) < costOf(than);
  }
}
