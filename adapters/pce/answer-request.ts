import { isBidirectional, roleOf } from './associations.js';
import type { Peer } from './peer.js';
import type { Route, Topology } from './topology.js';
import { CLASS, type ErrorName, MESSAGE, METRIC, SETUP_TYPE } from './wire/codes.js';
import {
  all,
  errorObject,
  first,
  kilobitsOf,
  type PcepObject,
  splitBefore,
} from './wire/objects.js';

/** Answers each request of a PCReq message (RFC 5440 6.4 and 6.5). */
export function answerRequests(peer: Peer, objects: readonly PcepObject[]): void {
  const groups = splitBefore(objects, ({ kind }) => kind === 'rp');
  const requests = groups.filter(([head]) => head?.kind === 'rp');
  // What comes before the first RP object, such as SVEC, concerns every request.
  const common = groups.length > requests.length ? (groups[0] ?? []) : [];
  if (requests.length === 0) peer.session?.send(MESSAGE.error, [errorObject('RP object missing')]);
  const topology = peer.host.topology();
  for (const request of requests) {
    const rp = first(request, 'rp');
    if (!rp) continue;
    const fault = faultOf(rp, [...common, ...request]);
    if (fault) peer.session?.send(MESSAGE.error, [{ ...rp, mandatory: false }, errorObject(fault)]);
    else peer.session?.send(MESSAGE.reply, [rp, ...answer(peer, topology, rp, request)]);
  }
}

function faultOf(rp: PcepObject<'rp'>, request: readonly PcepObject[]): ErrorName | undefined {
  if (!rp.mandatory) return 'P flag not set';
  if (rp.setupType > SETUP_TYPE['segment-routing']) return 'unsupported path setup type';
  const unmet = all(request, 'other').find((object) => object.mandatory && !isHarmless(object));
  if (unmet) {
    const { objectClass } = unmet;
    if (objectClass === CLASS.endPoints) return 'object type not supported';
    const isAssigned = objectClass > 0 && objectClass <= CLASS.association;
    return isAssigned ? 'object class not supported' : 'unknown object class';
  }
  if (!first(request, 'endPoints')) return 'END-POINTS object missing';
  const associations = all(request, 'association');
  if (!associations.every(isBidirectional)) return 'association type not supported';
  if (associations.length > 1) return 'association group mismatch';
  const isSegments = rp.setupType !== SETUP_TYPE['rsvp-te'];
  return associations.length > 0 && isSegments ? 'path setup type not supported' : undefined;
}

/** A description of the present path, or attributes that ask for no affinities. */
const isHarmless = ({ objectClass, body }: PcepObject<'other'>) =>
  objectClass === CLASS.rro ||
  objectClass === CLASS.bandwidth ||
  (objectClass === CLASS.lspa && body.subarray(0, 12).every((byte) => byte === 0));

function answer(
  peer: Peer,
  topology: Topology,
  rp: PcepObject<'rp'>,
  request: readonly PcepObject[],
): PcepObject[] {
  const { source = '', destination = '' } = first(request, 'endPoints') ?? {};
  const [lsp, wanted] = [first(request, 'lsp'), first(request, 'bandwidth')];
  const echo: PcepObject[] = lsp ? [{ kind: 'lsp', plspId: lsp.plspId }] : [];
  const bandwidth = kilobitsOf(wanted?.bytesPerSecond);
  const metrics = all(request, 'metric');
  const segments = rp.setupType === SETUP_TYPE['segment-routing'];
  const coRouted = all(request, 'association').some((each) => roleOf(each).coRouted);
  const bothWays = coRouted || rp.bidirectional;

  // An LSP that is reoptimized does not compete with itself.
  const existing = lsp && peer.lsps.byId.get(lsp.plspId);
  const held = topology.routeOf(existing?.source ?? '', existing?.working?.hops ?? []);
  const heldBandwidth = kilobitsOf(existing?.bytesPerSecond);
  topology.reserve(held, -heldBandwidth);
  // Both ends of a co-routed LSP must break ties alike, so the search starts from the same end.
  const turned = coRouted && source > destination;
  const found = topology.compute({
    source: turned ? destination : source,
    destination: turned ? source : destination,
    bandwidth,
    reverseBandwidth: bothWays ? bandwidth : undefined,
    segments,
    maxSidDepth: peer.session?.remote?.maxSidDepth,
    metrics,
  });
  topology.reserve(held, heldBandwidth);

  if (!found) {
    const [unknownSource, unknownDestination] = [!topology.has(source), !topology.has(destination)];
    return [...echo, { kind: 'noPath', unknownSource, unknownDestination }];
  }
  const route = turned ? found.toReversed() : found;
  return [
    ...echo,
    { kind: 'ero', hops: topology.hopsOf(route, segments) },
    ...(wanted ? [wanted] : []),
    ...computedMetrics(metrics, topology, route),
  ];
}

function computedMetrics(
  asked: readonly PcepObject<'metric'>[],
  topology: Topology,
  route: Route,
): PcepObject[] {
  return Object.values(METRIC)
    .filter((type) => asked.some((metric) => metric.computed && metric.type === type))
    .map((type) => {
      const value = type <= METRIC.te ? topology.metricOf(route) : route.length - 1;
      return { kind: 'metric', type, bound: false, computed: true, value };
    });
}
