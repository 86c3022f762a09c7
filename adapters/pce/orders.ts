// The message that brings one LSP from what is reported to what is planned.
import { isDeepStrictEqual } from 'node:util';
import { bidirectionalGroupOf, groupKey, roleOf } from './associations.js';
import { type Demand, usesSegments } from './demand.js';
import { MESSAGE, SETUP_TYPE } from './packet/codes.js';
import {
  type Association,
  bytesPerSecond,
  type Hop,
  kilobitsOf,
  type PcepObject,
} from './packet/objects.js';
import type { Order } from './peer.js';
import type { ReportedLsp } from './reported-lsp.js';
import type { Route } from './topology.js';

/** Why the PCE cannot act on a demand now. */
export function obstacleOf(demand: Demand): string | undefined {
  const { peer, spec, reported, retired, explicit = [], setupType } = demand;
  const remote = peer.session?.remote;
  if (peer.state !== 'up' || !remote) return 'the session is not up';
  const takesOurs = remote.stateful?.instantiation && remote.stateful.update;
  if ((retired || spec?.pceInitiated) && !takesOurs)
    return 'the router does not take initiated LSPs';
  if (retired) return undefined;
  if (!spec)
    return reported?.hasForeignConstraint ? 'its constraints are not supported' : undefined;

  if (spec.pceInitiated) {
    if (reported && !reported.created) return 'the router has its own LSP of that name';
  } else {
    if (!reported?.delegated) return 'the router has not delegated it';
    if (isAnotherLsp(demand, reported)) {
      return 'the router reports other endpoints or another setup type';
    }
  }
  if (!(remote.setupTypes ?? [SETUP_TYPE['rsvp-te']]).includes(setupType)) {
    return `the router does not support ${usesSegments(demand) ? 'segment routing' : 'RSVP-TE'}`;
  }
  const pair = peer.host.intent.pairOf(spec.name);
  if (pair && !remote.associationTypes?.includes(pair.type)) {
    return `the router does not support association type ${pair.type}`;
  }
  if (!usesSegments(demand)) return undefined;
  const hops = explicit.slice(1);
  if (hops.length > (remote.maxSidDepth ?? Infinity)) {
    return `the router takes at most ${remote.maxSidDepth} segments`;
  }
  const bare = hops.find((hop) => peer.host.topology.labelOf(hop) === undefined);
  return bare && `the hop ${bare} has no label`;
}

/** No update can change these. */
export const isAnotherLsp = (
  demand: Pick<Demand, 'setupType' | 'source' | 'destination'>,
  { setupType, source, destination }: ReportedLsp,
) =>
  setupType !== demand.setupType ||
  (source !== undefined && (source !== demand.source || destination !== demand.destination));

/** Removes an initiated LSP that is no longer wanted, or adopts an orphan (RFC 8281 5.4 and 6). */
export function lifecycleOrder(demand: Demand): Order | undefined {
  const { reported, spec, retired } = demand;
  if (!reported || !(retired || spec?.pceInitiated)) return undefined;
  const { plspId, setupType, delegated } = reported;
  if (delegated && spec && !isAnotherLsp(demand, reported)) return undefined;
  const objects = [{ kind: 'lsp', plspId, delegate: delegated }] as const;
  return { type: MESSAGE.initiate, setupType, remove: delegated, objects };
}

/** Nothing if the LSP is as it should be. A new path starts implicit make-before-break. */
export function pathOrder(demand: Demand, route: Route): Order | undefined {
  const { lsp, peer, source, destination, setupType, reported, association, spec } = demand;
  const hops = peer.host.topology.hopsOf(route, usesSegments(demand));
  const rate = spec ? bytesPerSecond(spec.bandwidth) : (reported?.bytesPerSecond ?? 0);
  const bandwidth: PcepObject[] =
    rate > 0 || reported?.bytesPerSecond ? [{ kind: 'bandwidth', bytesPerSecond: rate }] : [];
  // RFC 9059 4.1: only to a router that has announced the type.
  const isAnnounced =
    association && peer.session?.remote?.associationTypes?.includes(association.type);
  const joined = isAnnounced ? [association] : [];
  if (!reported) {
    const objects: PcepObject[] = [
      { kind: 'lsp', plspId: 0, delegate: true, administrative: true, name: lsp.name },
      { kind: 'endPoints', source, destination },
      { kind: 'ero', hops },
      ...joined,
      ...bandwidth,
    ];
    return { type: MESSAGE.initiate, setupType, objects };
  }

  const present = bidirectionalGroupOf(reported);
  const administrative = spec !== undefined || reported.administrative || usesSegments(demand);
  // RFC 8231 6.2: a router does not signal a failed path again until it is asked to.
  const needsPrompt =
    administrative && !usesSegments(demand) && reported.working?.status === 'down';
  const taken = reported.working?.hops ?? [];
  // A router may give a path of router IDs back as the addresses of their interfaces.
  const namesSameNodes =
    !usesSegments(demand) && isDeepStrictEqual(route, peer.host.topology.routeOf(source, taken));
  const isAsWanted =
    !needsPrompt &&
    (isSamePath(hops, taken, source) || namesSameNodes) &&
    kilobitsOf(rate) === kilobitsOf(reported.bytesPerSecond) &&
    membershipOf(present) === membershipOf(association);
  if (isAsWanted) return undefined;
  const leaves = present && (!association || groupKey(present) !== groupKey(association));
  const objects: PcepObject[] = [
    { kind: 'lsp', plspId: reported.plspId, delegate: true, administrative },
    ...(leaves ? [{ ...present, remove: true }] : []),
    ...joined,
    { kind: 'ero', hops },
    ...(reported.lspa ? [reported.lspa] : []),
    ...bandwidth,
    ...(spec ? [] : reported.metrics),
  ];
  return { type: MESSAGE.update, setupType, objects };
}

const membershipOf = (association?: Association) =>
  association && JSON.stringify([groupKey(association), roleOf(association)]);

/** A router may list itself as the first hop (RFC 3209 4.3.4.1). */
function isSamePath(wanted: readonly Hop[], reported: readonly Hop[], source: string): boolean {
  const hops = reported[0]?.address === source ? reported.slice(1) : reported;
  return (
    wanted.length === hops.length &&
    wanted.every(({ label, address }, index) =>
      label === undefined ? address === hops[index]?.address : label === hops[index]?.label,
    )
  );
}
