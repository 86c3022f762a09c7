import { bidirectionalGroupOf, roleTlv } from './associations.js';
import type { Intent } from './intent.js';
import { ASSOCIATION_TYPE, SETUP_TYPE } from './packet/codes.js';
import { type Association, kilobitsOf } from './packet/objects.js';
import type { Peer } from './peer.js';
import type { ReportedLsp } from './reported-lsp.js';
import type { LspSpec, PairSpec } from './spec.js';
import type { Route } from './topology.js';
import type { TrackedLsp } from './tracked-lsp.js';

/** What is wanted of an LSP that is configured, or that a router has delegated. */
export interface Demand {
  readonly lsp: TrackedLsp;
  readonly peer: Peer;
  readonly spec?: LspSpec;
  readonly reported?: ReportedLsp;
  /** The PCE initiated it, and it is no longer configured. */
  readonly retired?: boolean;
  readonly source: string;
  readonly destination: string;
  readonly setupType: number;
  readonly bandwidth: number;
  /** The route that the operator chose. */
  readonly explicit?: Route;
  /** The bidirectional group that it is to be in. */
  readonly association?: Association;
}

export const usesSegments = ({ setupType }: Demand): boolean =>
  setupType === SETUP_TYPE['segment-routing'];

/** Nothing for an LSP that is not the PCE's to steer. */
export function demandOf(lsp: TrackedLsp, wasOurs: boolean): Demand | undefined {
  const { router: peer, spec, reported } = lsp;
  const { intent, settings, groups } = peer.host;
  const present = bidirectionalGroupOf(reported);
  const routersOwn = present?.source === settings.address ? undefined : present;
  if (spec) {
    const { name, source, destination, setupType, bandwidth } = spec;
    const pair = intent.pairOf(name);
    const association = pair ? associationOf(pair, name, settings.address) : routersOwn;
    const explicit = explicitRouteOf(spec, intent);
    const wanted = { source, destination, setupType, bandwidth, explicit, association };
    return { lsp, peer, spec, reported, ...wanted };
  }
  const retired = wasOurs && reported?.created;
  if (!reported || !(retired || (reported.delegated && !groups.isSecondView(reported)))) {
    return undefined;
  }
  const { source = '', destination = '', setupType } = reported;
  const bandwidth = kilobitsOf(reported.bytesPerSecond);
  const wanted = { source, destination, setupType, bandwidth, association: routersOwn };
  return { lsp, peer, reported, retired, ...wanted };
}

function associationOf(pair: PairSpec, name: string, source: string): Association {
  const { type, id, coRouted } = pair;
  // Each end of a double-sided group has a forward LSP (RFC 9059 3.2).
  const reverse = name === pair.reverse && type === ASSOCIATION_TYPE['single-sided'];
  return { kind: 'association', type, id, source, tlvs: [roleTlv({ reverse, coRouted })] };
}

function explicitRouteOf({ name, source, hops }: LspSpec, intent: Intent): Route | undefined {
  if (hops.length > 0) return [source, ...hops];
  const back = intent.pairOf(name)?.coRouted ? intent.partnerOf(name) : undefined;
  return back?.hops.length ? [back.source, ...back.hops].reverse() : undefined;
}
