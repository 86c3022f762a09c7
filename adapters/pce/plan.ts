// Decides where an LSP under the PCE's control should run.
import { areOpposite, groupKey, roleOf } from './associations.js';
import type { Association } from './packet/objects.js';
import { isKnownMetric } from './attributes.js';
import { type Demand, usesSegments } from './demand.js';
import { PathSearch } from './path-search.js';
import type { PeerHost } from './peer.js';
import { lspKey } from './spec.js';
import type { Route } from './topology.js';

/** A demand alone, or the two directions of a co-routed group. */
export type Unit = readonly [Demand, Demand?];

export interface Plan {
  /** That of the unit's first demand. Absent if there is no path. */
  readonly route?: Route;
  /** More free bandwidth would give it a path, or a better one. */
  readonly squeezed?: boolean;
}

const coRoutedGroupOf = ({ association }: Demand) =>
  association && roleOf(association).coRouted ? association : undefined;

export function unitsOf(demands: readonly Demand[]): Unit[] {
  const keyOf = (demand: Demand) => {
    const group = coRoutedGroupOf(demand);
    return group && groupKey(group);
  };
  const units: [Demand, Demand?][] = [];
  for (const demand of demands) {
    const key = keyOf(demand);
    const open = units.find(
      ([there, back]) => key && !back && keyOf(there) === key && areOpposite(there, demand),
    );
    if (open) open[1] = demand;
    else units.push([demand]);
  }
  return units;
}

/** A unit gives back only what it holds itself, so a newcomer displaces nothing. */
export function plan([demand, back]: Unit): Plan {
  const { source, destination, bandwidth, peer, lsp } = demand;
  const { topology, counters } = peer.host;
  const explicit = demand.explicit ?? back?.explicit?.toReversed();
  if (explicit) return { route: explicit };
  const coRouted = coRoutedGroupOf(demand);
  // The other direction is not ours to move, so this one follows it.
  const given = coRouted && !back ? routeToFollow(peer.host, coRouted, demand) : undefined;
  if (given) {
    const isWhole = given[0] === source && given.every((node) => topology.has(node));
    return { route: isWhole ? given : undefined };
  }

  counters.computations++;
  const search = new PathSearch(topology, {
    source,
    destination,
    bandwidth,
    reverseBandwidth: coRouted && (back ?? demand).bandwidth,
    own: topology.heldBy(lspKey(lsp), ...(back ? [lspKey(back.lsp)] : [])),
    segments: usesSegments(demand),
    maxSidDepth: peer.session?.remote?.maxSidDepth,
    metrics: demand.spec ? [] : demand.reported?.metrics.filter(isKnownMetric),
  });
  const route = search.best(lsp.route);
  return { route, squeezed: search.isSqueezed(route) };
}

/** The route of the group's opposite LSP, turned round, if it has one. */
export function routeToFollow(
  { groups, topology }: PeerHost,
  group: Association,
  ends: { source: string; destination: string },
): Route | undefined {
  const other = groups.membersOf(group).find(({ lsp }) => areOpposite(lsp, ends));
  const hops = other?.lsp.working?.hops ?? [];
  return hops.length > 0 ? topology.routeOf(ends.destination, hops).toReversed() : undefined;
}
