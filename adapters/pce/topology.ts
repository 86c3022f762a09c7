import type { Hop } from './packet/objects.js';
import type { Delta, LinkSpec, NodeSpec } from './spec.js';

/** One direction of a link. Bandwidths are kilobits per second. */
export interface Edge {
  metric: number;
  capacity: number;
  /** Explicit paths can take it beyond the capacity. */
  used: number;
  /** The LSPs that run over it, by `lspKey`. */
  readonly holders: Set<string>;
}

/** The nodes of a path, with both ends. */
export type Route = readonly string[];

/** The paths of one LSP, which share its bandwidth where they meet (RFC 3209 2.5). */
export interface Holding {
  readonly routes: readonly Route[];
  readonly bandwidth: number;
}

/** Which LSPs a change of the graph can concern. */
export interface Impact {
  /** Any path may have a better rival now. */
  all: boolean;
  /** A link has more bandwidth. */
  freed: boolean;
  /** Those on a link that is worse, or gone. */
  readonly holders: Set<string>;
}

const NO_EDGES: ReadonlyMap<string, Edge> = new Map();

/** The configured graph, and the bandwidth that LSPs take on it. */
export class Topology {
  readonly #edges = new Map<string, Map<string, Edge>>();
  readonly #labels = new Map<string, number>();
  readonly #byLabel = new Map<number | undefined, string>();
  readonly #held = new Map<string, { edges: ReadonlySet<Edge>; bandwidth: number }>();

  apply(nodes: Delta<NodeSpec>, links: Delta<LinkSpec>): Impact {
    const impact: Impact = { all: false, freed: false, holders: new Set() };
    for (const { from, to } of links.removed) {
      for (const edge of this.edgesOf([from, to, from])) {
        for (const key of edge?.holders ?? []) impact.holders.add(key);
      }
      this.#edges.get(from)?.delete(to);
      this.#edges.get(to)?.delete(from);
    }
    for (const { id } of nodes.removed) {
      this.#setLabel(id, undefined);
      this.#edges.delete(id);
    }
    for (const { id, label } of nodes.set) {
      if (!this.has(id)) this.#edges.set(id, new Map());
      else if (label !== this.labelOf(id)) impact.all = true;
      this.#setLabel(id, label);
    }
    for (const { from, to, metric, reverseMetric, bandwidth: capacity } of links.set) {
      this.#setEdge(from, to, { metric, capacity }, impact);
      this.#setEdge(to, from, { metric: reverseMetric, capacity }, impact);
    }
    return impact;
  }

  has(node: string): boolean {
    return this.#edges.has(node);
  }

  labelOf(node: string): number | undefined {
    return this.#labels.get(node);
  }

  edgesFrom(node: string): ReadonlyMap<string, Edge> {
    return this.#edges.get(node) ?? NO_EDGES;
  }

  /** Undefined for a step that is not a link. */
  edgesOf(route: Route): (Edge | undefined)[] {
    return route.slice(1).map((to, index) => this.edgesFrom(route[index] ?? '').get(to));
  }

  hopsOf(route: Route, segments: boolean): Hop[] {
    return route
      .slice(1)
      .map((address) => (segments ? { address, label: this.labelOf(address) } : { address }));
  }

  /** A hop that names no node is an empty string. */
  routeOf(source: string, hops: readonly Hop[]): Route {
    const nodes = hops.map((hop) => this.#byLabel.get(hop.label) ?? hop.address ?? '');
    return nodes[0] === source ? nodes : [source, ...nodes];
  }

  /** Replaces what an LSP holds. Returns whether that leaves more room on a limited link. */
  hold(key: string, { routes, bandwidth }: Holding): boolean {
    const edges = new Set(routes.flatMap((route) => this.edgesOf(route)).filter((e) => !!e));
    const old = this.#held.get(key) ?? { edges: [], bandwidth: 0 };
    let freed = false;
    for (const edge of old.edges) {
      edge.used -= old.bandwidth;
      edge.holders.delete(key);
      freed ||= edge.capacity < Infinity && old.bandwidth > (edges.has(edge) ? bandwidth : 0);
    }
    for (const edge of edges) {
      edge.used += bandwidth;
      edge.holders.add(key);
    }
    if (edges.size > 0) this.#held.set(key, { edges, bandwidth });
    else this.#held.delete(key);
    return freed;
  }

  /** The bandwidth that these LSPs take on each edge. */
  heldBy(...keys: string[]): Map<Edge, number> {
    const sums = new Map<Edge, number>();
    for (const { edges, bandwidth } of keys.flatMap((key) => this.#held.get(key) ?? [])) {
      for (const edge of edges) sums.set(edge, (sums.get(edge) ?? 0) + bandwidth);
    }
    return sums;
  }

  #setLabel(node: string, label: number | undefined): void {
    // Another node may have taken its label in the same commit.
    const old = this.labelOf(node);
    if (this.#byLabel.get(old) === node) this.#byLabel.delete(old);
    this.#labels.delete(node);
    if (label === undefined) return;
    this.#labels.set(node, label);
    this.#byLabel.set(label, node);
  }

  #setEdge(from: string, to: string, now: Pick<Edge, 'metric' | 'capacity'>, impact: Impact): void {
    const edge = this.edgesFrom(from).get(to);
    impact.all ||= !edge || now.metric < edge.metric;
    if (!edge) {
      this.#edges.get(from)?.set(to, { ...now, used: 0, holders: new Set() });
      return;
    }
    impact.freed ||= now.capacity > edge.capacity;
    if (now.metric > edge.metric || now.capacity < edge.used) {
      for (const key of edge.holders) impact.holders.add(key);
    }
    Object.assign(edge, now);
  }
}
