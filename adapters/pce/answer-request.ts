import { isBidirectional, roleOf } from './associations.js';
import { isKnownMetric, isLspa, isPlainLspa, metricsIn } from './attributes.js';
import { SETUP_TYPES } from './capabilities.js';
import { CLASS, type ErrorName, MESSAGE, METRIC, SETUP_TYPE } from './packet/codes.js';
import {
  all,
  type Association,
  errorObject,
  first,
  kilobitsOf,
  type PcepObject,
  splitBefore,
} from './packet/objects.js';
import { PathSearch } from './path-search.js';
import type { Peer } from './peer.js';
import { routeToFollow } from './plan.js';
import { lspKey } from './spec.js';
import type { Edge, Route, Topology } from './topology.js';

type Objects = readonly PcepObject[];

const READ_CLASSES: readonly number[] = Object.values(CLASS);

/** Answers each request of a PCReq message (RFC 5440 6.4 and 6.5). */
export function answerRequests(peer: Peer, objects: Objects): void {
  const groups = splitBefore(objects, ({ kind }) => kind === 'rp');
  // What comes before the first RP object, such as SVEC, concerns every request.
  const common = groups[0]?.[0]?.kind === 'rp' ? [] : (groups.shift() ?? []);
  if (groups.length === 0 || first(common, 'endPoints')) {
    const missing: ErrorName[] = first(common, 'endPoints') ? [] : ['END-POINTS object missing'];
    peer.session?.send(MESSAGE.error, ['RP object missing' as const, ...missing].map(errorObject));
  }
  const commonFault = unmetObjectIn(common);
  for (const request of groups) {
    const [rp, { session }] = [first(request, 'rp'), peer];
    if (!rp || !session) return;
    const fault = commonFault ?? faultOf(peer, rp, request);
    if (fault) session.send(MESSAGE.error, [{ ...rp, mandatory: false }, errorObject(fault)]);
    else session.send(MESSAGE.reply, [rp, ...answer(peer, rp, request)]);
    if (fault === 'unknown request') session.countUnknown('unknownRequests');
    if (fault === 'unsupported path setup type') session.close(fault);
  }
}

function faultOf(peer: Peer, rp: PcepObject<'rp'>, request: Objects): ErrorName | undefined {
  const ends = first(request, 'endPoints');
  if (!rp.mandatory || (ends && !ends.mandatory)) return 'P flag not set';
  if (rp.id === 0) return 'unknown request';
  if (!SETUP_TYPES.includes(rp.setupType)) return 'unsupported path setup type';
  const unmet = unmetObjectIn(request);
  if (unmet) return unmet;
  if (!ends) return 'END-POINTS object missing';
  const holdsBandwidth = rp.reoptimization && presentBandwidth(request) > 0;
  if (holdsBandwidth && !first(request, 'rro')) return 'RRO missing';
  const depth = metricsIn(request).find(({ type, bound }) => bound && type === METRIC.sidDepth);
  if (depth && depth.value > (peer.session?.remote?.maxSidDepth ?? Infinity)) {
    return 'SID depth exceeds that of the session';
  }

  const { trialGroupType } = peer.host.settings;
  const groups = all(request, 'association').filter(({ type }) => type !== trialGroupType);
  const [group, second] = groups;
  if (!groups.every(isBidirectional)) return 'association type not supported';
  if (second) return 'association group mismatch';
  if (group && rp.setupType !== SETUP_TYPE['rsvp-te']) return 'path setup type not supported';
  return group && !isKnown(peer, group, ends) ? 'association unknown' : undefined;
}

/** An object with the P flag must be taken into account, or refused (RFC 5440 7.2). */
function unmetObjectIn(objects: Objects): ErrorName | undefined {
  const mandatory = objects.filter((object) => object.mandatory);
  if (!all(mandatory, 'metric').every(isKnownMetric)) return 'object type not supported';
  const unmet = all(mandatory, 'other').find((object) => !isPlainLspa(object));
  if (!unmet) return undefined;
  const { objectClass } = unmet;
  if (objectClass === 0 || objectClass > CLASS.association) return 'unknown object class';
  const isRead = READ_CLASSES.includes(objectClass) && objectClass !== CLASS.iro && !isLspa(unmet);
  return isRead ? 'unknown object type' : 'object class not supported';
}

/** RFC 8697 6.4. A router that makes a group has no LSP to report in it before it has a path. */
function isKnown({ host, address }: Peer, group: Association, ends: PcepObject<'endPoints'>) {
  if (host.groups.has(group)) return true;
  if (group.source !== host.settings.address) {
    return [address, ends.source, ends.destination].includes(group.source);
  }
  return host.intent.pairs.get(group.id)?.type === group.type;
}

const wantedBandwidth = (request: Objects) =>
  all(request, 'bandwidth').find(({ actual }) => !actual);

/** It is given only if it differs from the wanted one (RFC 5440 7.7). */
function presentBandwidth(request: Objects): number {
  const present =
    all(request, 'bandwidth').find(({ actual }) => actual) ?? wantedBandwidth(request);
  return kilobitsOf(present?.bytesPerSecond);
}

function answer(peer: Peer, rp: PcepObject<'rp'>, request: Objects): PcepObject[] {
  const { topology } = peer.host;
  const { source = '', destination = '' } = first(request, 'endPoints') ?? {};
  const [lsp, wanted] = [first(request, 'lsp'), wantedBandwidth(request)];
  const isStateful = peer.session?.remote?.stateful !== undefined;
  const echo: PcepObject[] = lsp && isStateful ? [{ kind: 'lsp', plspId: lsp.plspId }] : [];
  const route = routeFor(peer, rp, request);
  if (!route) {
    const [unknownSource, unknownDestination] = [!topology.has(source), !topology.has(destination)];
    return [...echo, { kind: 'noPath', unknownSource, unknownDestination }];
  }
  return [
    ...echo,
    { kind: 'ero', hops: topology.hopsOf(route, rp.setupType === SETUP_TYPE['segment-routing']) },
    ...(wanted ? [wanted] : []),
    ...computedMetrics(metricsIn(request), topology, route),
  ];
}

function routeFor(peer: Peer, rp: PcepObject<'rp'>, request: Objects): Route | undefined {
  const { topology, counters } = peer.host;
  const { source = '', destination = '' } = first(request, 'endPoints') ?? {};
  const bandwidth = kilobitsOf(wantedBandwidth(request)?.bytesPerSecond);
  const coRouted = all(request, 'association').find(
    (g) => isBidirectional(g) && roleOf(g).coRouted,
  );
  const wanted = {
    source,
    destination,
    bandwidth,
    own: heldAlready(peer, rp, request),
    segments: rp.setupType === SETUP_TYPE['segment-routing'],
    maxSidDepth: peer.session?.remote?.maxSidDepth,
    metrics: metricsIn(request).filter(isKnownMetric),
  };
  const given = coRouted && !rp.reoptimization && routeToFollow(peer.host, coRouted, wanted);
  if (given) return new PathSearch(topology, wanted).meets(given) ? given : undefined;

  counters.computations++;
  const bothWays = coRouted !== undefined || rp.bidirectional;
  const both = { ...wanted, reverseBandwidth: bothWays ? bandwidth : undefined };
  if (!coRouted || source < destination) return new PathSearch(topology, both).best();
  // Both ends of a co-routed LSP must break ties alike, so the search starts from the same end.
  const turned = { ...both, source: destination, destination: source };
  return new PathSearch(topology, turned).best()?.toReversed();
}

/** An LSP that is reoptimized competes neither with itself nor with its other direction. */
function heldAlready(peer: Peer, rp: PcepObject<'rp'>, request: Objects): Map<Edge, number> {
  const { topology, groups } = peer.host;
  const lsp = peer.lsps.byId.get(first(request, 'lsp')?.plspId ?? 0);
  if (lsp) {
    const partners = groups.partnersOf(lsp).filter(({ coRouted }) => coRouted);
    return topology.heldBy(lspKey(lsp), ...partners.map((member) => lspKey(member.lsp)));
  }
  const hops = rp.reoptimization ? (first(request, 'rro')?.hops ?? []) : [];
  const route = topology.routeOf(first(request, 'endPoints')?.source ?? '', hops);
  const edges = topology.edgesOf(route).filter((edge) => edge !== undefined);
  const bandwidth = presentBandwidth(request);
  return new Map(edges.map((edge) => [edge, Math.min(edge.used, bandwidth)]));
}

function computedMetrics(
  asked: readonly PcepObject<'metric'>[],
  topology: Topology,
  route: Route,
): PcepObject[] {
  const sum = topology.edgesOf(route).reduce((total, edge) => total + (edge?.metric ?? 0), 0);
  return Object.values(METRIC)
    .filter((type) => asked.some((metric) => metric.computed && metric.type === type))
    .map((type) => {
      const value = type === METRIC.igp || type === METRIC.te ? sum : route.length - 1;
      return { kind: 'metric', type, bound: false, computed: true, value };
    });
}
