import { isDeepStrictEqual } from 'node:util';
import { edgesAcross, type Gap } from './gaps.js';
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
  readonly #addresses = new Map<string, readonly string[]>();
  readonly #byAddress = new Map<string, string>();
  /** Many LSPs have the same gaps, and each is a search of the graph. */
  readonly #gaps = new Map<string, Edge[]>();
  readonly #held = new Map<string, { edges: ReadonlySet<Edge>; bandwidth: number }>();

  apply(nodes: Delta<NodeSpec>, links: Delta<LinkSpec>): Impact {
    const impact: Impact = { all: false, freed: false, holders: new Set() };
    const changes = [nodes.removed, nodes.set, links.removed, links.set];
    if (changes.some((list) => list.length > 0)) this.#gaps.clear();
    for (const { from, to } of links.removed) {
      for (const edge of this.edgesOf([from, to, from])) {
        for (const key of edge?.holders ?? []) impact.holders.add(key);
      }
      this.#edges.get(from)?.delete(to);
      this.#edges.get(to)?.delete(from);
    }
    for (const { id } of nodes.removed) {
      this.#setLabel(id, undefined);
      impact.all = this.#setAddresses(id, []) || impact.all;
      this.#edges.delete(id);
    }
    for (const { id, label, addresses = [] } of nodes.set) {
      if (!this.has(id)) this.#edges.set(id, new Map());
      else if (label !== this.labelOf(id)) impact.all = true;
      this.#setLabel(id, label);
      impact.all = this.#setAddresses(id, addresses) || impact.all;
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

  /** By its router ID or the address of an interface. */
  nodeAt(address: string): string | undefined {
    return this.has(address) ? address : this.#byAddress.get(address);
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

  /** A hop that names no node stays as it is, or is an empty string if it has no address. */
  routeOf(source: string, hops: readonly Hop[]): Route {
    const nodes = hops.map((hop) => this.#byLabel.get(hop.label) ?? hop.address ?? '');
    return this.#resolve([source, ...nodes]);
  }

  /** Replaces what an LSP holds. Returns whether that leaves more room on a limited link. */
  hold(key: string, { routes, bandwidth }: Holding): boolean {
    const edges = new Set(routes.flatMap((route) => [...this.#edgesUnder(route)]));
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

  /** A path may name a node several times in a row: as it comes in, and as it goes out. */
  #resolve(route: Route): Route {
    const nodes = route.map((address) => this.nodeAt(address) ?? address);
    return nodes.filter((node, index) => !node || node !== nodes[index - 1]);
  }

  /** The edges that a route takes, or may take. */
  *#edgesUnder(route: Route): Generator<Edge> {
    let from: string | undefined;
    let unknown = 0;
    for (const to of this.#resolve(route)) {
      if (!this.has(to)) {
        unknown++;
        continue;
      }
      if (from !== undefined && from !== to) yield* this.#edgesBetween({ from, to, unknown });
      [from, unknown] = [to, 0];
    }
  }

  #edgesBetween(gap: Gap): Edge[] {
    const link = gap.unknown === 0 && this.edgesFrom(gap.from).get(gap.to);
    if (link) return [link];
    const key = `${gap.from} ${gap.to} ${gap.unknown}`;
    const edges = this.#gaps.get(key) ?? edgesAcross(this.#edges, gap);
    this.#gaps.set(key, edges);
    return edges;
  }

  /** Returns whether they are other than before. */
  #setAddresses(node: string, addresses: readonly string[]): boolean {
    const old = this.#addresses.get(node) ?? [];
    for (const address of old) {
      if (this.#byAddress.get(address) === node) this.#byAddress.delete(address);
    }
    for (const address of addresses) this.#byAddress.set(address, node);
    if (addresses.length > 0) this.#addresses.set(node, addresses);
    else this.#addresses.delete(node);
    return !isDeepStrictEqual(old, addresses);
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
