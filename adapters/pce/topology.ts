import type { PceConfig } from './model.js';
import { METRIC } from './wire/codes.js';
import type { Hop, PcepObject } from './wire/objects.js';

/** One direction of a link. */
interface Edge {
  readonly metric: number;
  /** Kilobits per second. Explicit paths can take it below zero. */
  free: number;
}

export interface Constraints {
  readonly source: string;
  readonly destination: string;
  readonly bandwidth: number;
  /** If given, the path must serve the way back too, and both directions' metrics count. */
  readonly reverseBandwidth?: number;
  readonly segments: boolean;
  readonly maxSidDepth?: number;
  readonly metrics?: readonly PcepObject<'metric'>[];
}

/** The nodes of a path, with both ends. */
export type Route = readonly string[];

/** The configured graph, and the bandwidth that is left on it. */
export class Topology {
  readonly #edges = new Map<string, Map<string, Edge>>();
  readonly #labels = new Map<string, number>();
  readonly #byLabel = new Map<number | undefined, string>();

  constructor({ node = [], link = [] }: Partial<PceConfig['topology']> = {}) {
    for (const { 'router-id': id, 'sid-label': label } of node) {
      this.#edges.set(id, new Map());
      if (label === undefined) continue;
      this.#labels.set(id, label);
      this.#byLabel.set(label, id);
    }
    for (const { from, to, metric, 'reverse-metric': back, bandwidth: free = Infinity } of link) {
      this.#edges.get(from)?.set(to, { metric, free });
      this.#edges.get(to)?.set(from, { metric: back ?? metric, free });
    }
  }

  has(node: string): boolean {
    return this.#edges.has(node);
  }

  hopsOf(route: Route, segments: boolean): Hop[] {
    return route
      .slice(1)
      .map((address) => (segments ? { address, label: this.#labels.get(address) } : { address }));
  }

  /** A hop that names no node is an empty string. */
  routeOf(source: string, hops: readonly Hop[]): Route {
    return [source, ...hops.map((hop) => this.#byLabel.get(hop.label) ?? hop.address ?? '')];
  }

  /** A negative bandwidth gives it back. Steps that are not links take nothing. */
  reserve(route: Route, bandwidth: number): void {
    for (const edge of this.#edgesOf(route)) if (edge) edge.free -= bandwidth;
  }

  metricOf(route: Route): number {
    return this.#edgesOf(route).reduce((sum, edge) => sum + (edge?.metric ?? Infinity), 0);
  }

  /**
   * The best path, which is `current` if none is better. Bellman-Ford finds the cheapest path of
   * each length in turn, so a limit on hops and one on the metric are both met exactly.
   */
  compute(wanted: Constraints, current?: Route): Route | undefined {
    const { source, destination, segments, metrics = [] } = wanted;
    const bound = (...types: number[]) =>
      Math.min(...metrics.filter((m) => m.bound && types.includes(m.type)).map((m) => m.value));
    const depth = (segments ? wanted.maxSidDepth : undefined) ?? 255;
    const maxHops = Math.min(bound(METRIC.hops, METRIC.sidDepth), depth);
    const maxCost = bound(METRIC.igp, METRIC.te);
    const fewestHops = metrics.find((metric) => !metric.bound)?.type === METRIC.hops;

    const best = new Map([[source, { cost: 0, route: [source] }]]);
    let frontier = new Map(best);
    for (let hops = 1; hops <= maxHops && frontier.size > 0; hops++) {
      const improved: typeof best = new Map();
      for (const [from, { cost: before, route }] of frontier) {
        for (const to of this.#edges.get(from)?.keys() ?? []) {
          const cost = before + this.#cost(from, to, wanted);
          if (cost > maxCost || cost >= (best.get(to)?.cost ?? Infinity)) continue;
          const entry = { cost, route: [...route, to] };
          best.set(to, entry);
          improved.set(to, entry);
        }
      }
      frontier = improved;
      if (fewestHops && best.has(destination)) break;
    }
    const found = best.get(destination);
    if (!found || source === destination) return undefined;
    if (current?.at(-1) !== destination || current.length - 1 > maxHops) return found.route;
    const costs = current.slice(1).map((to, i) => this.#cost(current[i] ?? '', to, wanted));
    const isLonger = fewestHops && current.length > found.route.length;
    return !isLonger && costs.reduce((a, b) => a + b) <= found.cost ? current : found.route;
  }

  #cost(from: string, to: string, { bandwidth, reverseBandwidth, segments }: Constraints): number {
    if (segments && !this.#labels.has(to)) return Infinity;
    const costOf = (edge: Edge | undefined, needed: number) =>
      edge && (needed === 0 || edge.free >= needed) ? edge.metric : Infinity;
    const there = costOf(this.#edges.get(from)?.get(to), bandwidth);
    if (reverseBandwidth === undefined) return there;
    return there + costOf(this.#edges.get(to)?.get(from), reverseBandwidth);
  }

  #edgesOf(route: Route): (Edge | undefined)[] {
    return route.slice(1).map((to, i) => this.#edges.get(route[i] ?? '')?.get(to));
  }
}
