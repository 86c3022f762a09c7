// The message that brings one LSP from what is reported to what is planned.
import { type Association, groupKey, isBidirectional, roleOf } from './associations.js';
import type { ReportedLsp } from './lsp-database.js';
import type { Request } from './peer.js';
import { type Demand, usesSegments } from './plan.js';
import { MESSAGE, SETUP_TYPE } from './wire/codes.js';
import { bytesPerSecond, type Hop, kilobitsOf, type PcepObject } from './wire/objects.js';

export interface Order extends Request {
  readonly type: typeof MESSAGE.update | typeof MESSAGE.initiate;
}

/** Why the PCE cannot act on a demand now. */
export function obstacleOf(demand: Demand): string | undefined {
  const { peer, config, reported, association, setupType } = demand;
  const remote = peer.session?.remote;
  if (peer.state !== 'up' || !remote) return 'the session is not up';
  if (demand.retired) return undefined;
  const isOurs = config?.['initiated-by'] === 'pce';
  if (isOurs && reported && !reported.created) return 'the router has its own LSP of that name';
  if (isOurs && !remote.stateful?.instantiation) return 'the router does not take initiated LSPs';
  if (!isOurs && !reported?.delegated) return 'the router has not delegated it';
  if (!isOurs && reported && isAnotherLsp(demand, reported)) {
    return 'the router reports other endpoints or another setup type';
  }
  if (config && !(remote.setupTypes ?? [SETUP_TYPE['rsvp-te']]).includes(setupType)) {
    return `the router does not support ${config['setup-type']}`;
  }
  if (config && association && !remote.associationTypes?.includes(association.type)) {
    return `the router does not support association type ${association.type}`;
  }
  if (usesSegments(demand) && (config?.hop?.length ?? 0) > (remote.maxSidDepth ?? Infinity)) {
    return `the router takes at most ${remote.maxSidDepth} segments`;
  }
  return undefined;
}

/** No update can change these. */
const isAnotherLsp = (demand: Demand, { setupType, source, destination }: ReportedLsp) =>
  setupType !== demand.setupType ||
  (source !== undefined && (source !== demand.source || destination !== demand.destination));

/** Removes an initiated LSP that is no longer wanted, or adopts an orphan (RFC 8281 5.4 and 6). */
export function lifecycleOrder(demand: Demand): Order | undefined {
  const { reported, config, retired } = demand;
  if (!reported || !(retired || config?.['initiated-by'] === 'pce')) return undefined;
  const { plspId, setupType, delegated } = reported;
  if (delegated && config && !isAnotherLsp(demand, reported)) return undefined;
  const objects = [{ kind: 'lsp', plspId, delegate: delegated }] as const;
  return { type: MESSAGE.initiate, setupType, remove: delegated, objects };
}

/** Nothing if the LSP is as it should be. A new path starts implicit make-before-break. */
export function pathOrder(demand: Demand, hops: readonly Hop[]): Order | undefined {
  const { name, source, destination, setupType, reported, association, config } = demand;
  const rate = config ? bytesPerSecond(demand.bandwidth) : (reported?.bytesPerSecond ?? 0);
  const joined = association ? [association] : [];
  const ero: PcepObject = { kind: 'ero', hops };
  const bandwidth: PcepObject[] =
    rate > 0 || reported?.bytesPerSecond ? [{ kind: 'bandwidth', bytesPerSecond: rate }] : [];
  if (!reported) {
    const objects: PcepObject[] = [
      { kind: 'lsp', plspId: 0, delegate: true, administrative: true, name },
      { kind: 'endPoints', source, destination },
      ero,
      ...joined,
      ...bandwidth,
    ];
    return { type: MESSAGE.initiate, setupType, objects };
  }

  const present = [...reported.associations.values()].filter(isBidirectional);
  const isAsWanted =
    isSamePath(hops, reported.working?.hops ?? []) &&
    kilobitsOf(rate) === kilobitsOf(reported.bytesPerSecond) &&
    present.map(membershipOf).join() === joined.map(membershipOf).join();
  if (isAsWanted) return undefined;
  const left = present.filter((each) => !association || groupKey(each) !== groupKey(association));
  const administrative = config !== undefined || reported.administrative || usesSegments(demand);
  const objects: PcepObject[] = [
    { kind: 'lsp', plspId: reported.plspId, delegate: true, administrative },
    ...left.map((each) => ({ ...each, remove: true })),
    ...joined,
    ero,
    ...bandwidth,
    ...(config ? [] : reported.metrics),
  ];
  return { type: MESSAGE.update, setupType, objects };
}

const membershipOf = (association: Association) =>
  JSON.stringify([groupKey(association), roleOf(association)]);

const isSamePath = (wanted: readonly Hop[], reported: readonly Hop[]) =>
  wanted.length === reported.length &&
  wanted.every(({ label, address }, index) =>
    label === undefined ? address === reported[index]?.address : label === reported[index]?.label,
  );
