// Decides where every LSP under the PCE's control should run.
import {
  areOpposite,
  type Association,
  groupKey,
  isBidirectional,
  roleOf,
  roleTlv,
} from './associations.js';
import type { ReportedLsp } from './lsp-database.js';
import type { AssociationConfig, LspConfig, PceConfig } from './model.js';
import type { Peer } from './peer.js';
import type { Retired } from './retired.js';
import type { Route, Topology } from './topology.js';
import { ASSOCIATION_TYPE, SETUP_TYPE } from './wire/codes.js';
import { kilobitsOf } from './wire/objects.js';

/** An LSP that is configured, or that a router has delegated. */
export interface Demand {
  readonly peer: Peer;
  readonly name: string;
  readonly config?: LspConfig;
  readonly reported?: ReportedLsp;
  /** The PCE initiated it, and it is no longer configured. */
  readonly retired?: boolean;
  readonly source: string;
  readonly destination: string;
  readonly setupType: number;
  readonly bandwidth: number;
  /** The bidirectional group that it is to be in. */
  readonly association?: Association;
}

/** A path, and the bandwidth that it takes. */
export interface Placement {
  readonly route: Route;
  readonly bandwidth: number;
}

export const usesSegments = ({ setupType }: Demand): boolean =>
  setupType === SETUP_TYPE['segment-routing'];

export function demandsOf(
  config: PceConfig,
  peers: ReadonlyMap<string, Peer>,
  retiredLsps: Retired,
): Demand[] {
  const memberships = new Map<string, Association>();
  for (const group of config.association ?? []) {
    memberships.set(group['forward-lsp'], associationOf(group, config.address, false));
    // Each end of a double-sided group has a forward LSP (RFC 9059 3.2).
    const reverse = group.type === 'single-sided';
    memberships.set(group['reverse-lsp'], associationOf(group, config.address, reverse));
  }
  const routersOwn = (lsp?: ReportedLsp) =>
    [...(lsp?.associations.values() ?? [])].find(
      (each) => isBidirectional(each) && each.source !== config.address,
    );

  const demands: Demand[] = [];
  for (const lsp of config.lsp ?? []) {
    const { name, source, destination, bandwidth } = lsp;
    const peer = peers.get(lsp.peer);
    if (!peer) continue;
    const reported = peer.lsps.byName.get(name);
    const association = memberships.get(name) ?? routersOwn(reported);
    const setupType = SETUP_TYPE[lsp['setup-type']];
    demands.push({
      peer,
      name,
      config: lsp,
      reported,
      source,
      destination,
      setupType,
      bandwidth,
      association,
    });
  }
  const configured = new Set(demands.map(({ reported }) => reported));
  for (const peer of peers.values()) {
    for (const reported of peer.lsps.byId.values()) {
      const retired = reported.created && retiredLsps.has(peer.address, reported.name);
      if (!(reported.delegated || retired) || configured.has(reported)) continue;
      const { name, source = '', destination = '', setupType } = reported;
      const [bandwidth, association] = [kilobitsOf(reported.bytesPerSecond), routersOwn(reported)];
      demands.push({
        peer,
        name,
        reported,
        retired,
        source,
        destination,
        setupType,
        bandwidth,
        association,
      });
    }
  }
  return demands;
}

const associationOf = (
  group: AssociationConfig,
  source: string,
  reverse: boolean,
): Association => ({
  kind: 'association',
  type: ASSOCIATION_TYPE[group.type],
  id: group.id,
  source,
  tlvs: [roleTlv({ reverse, coRouted: group['co-routed'] })],
});

/**
 * Routes the demands in order. Each gives back only what it holds itself before it is computed, so
 * a newcomer displaces nothing. One that has no path is left out, and keeps what it holds.
 */
export function plan(
  topology: Topology,
  demands: readonly Demand[],
  heldBy: (demand: Demand) => Placement | undefined,
): Map<Demand, Route> {
  const routes = new Map<Demand, Route>();
  for (const unit of coRoutedUnits(demands)) {
    const held = unit.map(heldBy);
    for (const each of held) if (each) topology.reserve(each.route, -each.bandwidth);
    const route = routeOf(topology, unit, held[0]?.route);
    unit.forEach((demand, index) => {
      const own = index === 0 ? route : route?.toReversed();
      if (own) routes.set(demand, own);
      const taken = own ? { route: own, bandwidth: demand.bandwidth } : held[index];
      if (taken) topology.reserve(taken.route, taken.bandwidth);
    });
  }
  return routes;
}

/** A demand alone, or the two directions of a co-routed group. */
type Unit = [Demand, ...Demand[]];

function coRoutedUnits(demands: readonly Demand[]): Unit[] {
  const units: Unit[] = [];
  const waiting = new Map<string, Unit>();
  for (const demand of demands) {
    const { association } = demand;
    const key = association && roleOf(association).coRouted ? groupKey(association) : undefined;
    const unit = key === undefined ? undefined : waiting.get(key);
    if (unit?.length === 1 && areOpposite(unit[0], demand)) {
      unit.push(demand);
      continue;
    }
    const own: Unit = [demand];
    units.push(own);
    if (key !== undefined) waiting.set(key, own);
  }
  return units;
}

function routeOf(topology: Topology, [demand, back]: Unit, current?: Route): Route | undefined {
  const { source, destination, bandwidth, association, peer } = demand;
  if (demand.config?.hop?.length) return [source, ...demand.config.hop];
  if (back?.config?.hop?.length) return [destination, ...back.config.hop].reverse();
  const coRouted = association !== undefined && roleOf(association).coRouted;
  if (coRouted && !back) {
    // The other direction is not ours to move, so this one follows it.
    const other = peer.host.groups.membersOf(association).find((m) => areOpposite(m.lsp, demand));
    const route = topology.routeOf(destination, other?.lsp.working?.hops ?? []);
    if (route.length > 1)
      return route.every((node) => topology.has(node)) ? route.toReversed() : undefined;
  }
  const constraints = {
    source,
    destination,
    bandwidth,
    reverseBandwidth: coRouted ? (back ?? demand).bandwidth : undefined,
    segments: usesSegments(demand),
    maxSidDepth: peer.session?.remote?.maxSidDepth,
    metrics: demand.config ? [] : demand.reported?.metrics,
  };
  return topology.compute(constraints, current);
}
