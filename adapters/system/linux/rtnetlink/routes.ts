import { familyOf, type IpFamily } from '../addresses.js';
import { align, attribute, Attributes, encodeAll, ipIn } from '../netlink/attributes.js';
import {
  type NetlinkMessage,
  type NetlinkRequest,
  NLM_F_CREATE,
  NLM_F_REPLACE,
} from '../netlink/message.js';
import { addressIn, lengthOf } from '../prefixes.js';
import { tolerating } from '../system-error.js';
import { hopsOfNexthop, type RouteHop } from './nexthops.js';
import { familyIn, headerFor, rtnetlink } from './rtnetlink.js';

export const RTM_NEWROUTE = 24;
export const RTM_DELROUTE = 25;
export const RTM_GETROUTE = 26;
export const RTMSG_SIZE = 12;

export const RTA = {
  DST: 1,
  SRC: 2,
  IIF: 3,
  OIF: 4,
  GATEWAY: 5,
  PRIORITY: 6,
  PREFSRC: 7,
  TABLE: 15,
};
export const RTA_MULTIPATH = 9;
export const RTA_VIA = 18;
export const RTNEXTHOP_SIZE = 8;
export const RTA_METRICS = 8;
export const RTA_ENCAP = 22;
export const RTA_NH_ID = 30;
export const RTNH_F_ONLINK = 4;
const RTAX = { LOCK: 1, MTU: 2 };
const RT_SCOPE_LINK = 253;
const RT_SCOPE_HOST = 254;
const RT_SCOPE_NOWHERE = 255;

export const MAIN_TABLE = 254;

/** The RTN_ types, by value. */
const TYPES = [
  'unspecified',
  'unicast',
  'local',
  'broadcast',
  'anycast',
  'multicast',
  'blackhole',
  'unreachable',
  'prohibit',
  'throw',
] as const;

export interface Route {
  /** A prefix, such as `192.0.2.0/24`. */
  readonly destination: string;
  /** The prefix of a source-specific IPv6 route. */
  readonly source?: string;
  /** Unicast when absent. */
  readonly type?: (typeof TYPES)[number];
  readonly gateway?: string;
  readonly link?: number;
  readonly assumesOnLink?: boolean;
  /** Several next hops of equal cost, in place of `gateway` and `link`. */
  readonly multipath?: readonly RouteHop[];
  /** The id of the nexthop object that it uses. Only read. */
  readonly nexthop?: number;
  /** It has metrics such as an MTU, or an encapsulation. Only read. */
  readonly isTuned?: boolean;
  /** It is locked, since forwarding heeds no other. Only written. */
  readonly mtu?: number;
  readonly preferredSource?: string;
  readonly metric?: number;
  /** The main table when absent. */
  readonly table?: number;
  /** Who made it. A removal that names a mark spares the routes of others. */
  readonly mark?: number;
}

export function decodeRoute({ body }: Pick<NetlinkMessage, 'body'>): Route | undefined {
  const family = familyIn(body);
  if (!family || body.length < RTMSG_SIZE) return undefined;
  const attributes = new Attributes(body.subarray(RTMSG_SIZE));
  const destination = attributes.ip(RTA.DST) ?? (family === 'ipv4' ? '0.0.0.0' : '::');
  const source = attributes.ip(RTA.SRC);
  const multipath = attributes.bytes(RTA_MULTIPATH);
  return {
    destination: `${destination}/${body.readUInt8(1)}`,
    source: source && `${source}/${body.readUInt8(2)}`,
    type: TYPES[body.readUInt8(7)] ?? 'unspecified',
    gateway: gatewayIn(attributes),
    link: attributes.u32(RTA.OIF),
    assumesOnLink: hasOnLinkFlag(body.readUInt32LE(8)),
    multipath: multipath && decodeHops(multipath),
    nexthop: attributes.u32(RTA_NH_ID),
    isTuned: (attributes.bytes(RTA_METRICS) ?? attributes.bytes(RTA_ENCAP)) && true,
    preferredSource: attributes.ip(RTA.PREFSRC),
    metric: attributes.u32(RTA.PRIORITY),
    table: attributes.u32(RTA.TABLE),
    mark: body.readUInt8(5),
  };
}

const hasOnLinkFlag = (flags: number) => (flags & RTNH_F_ONLINK ? true : undefined);

/** One of another family than the route's (RFC 8950) is a struct rtvia. */
function gatewayIn(attributes: Attributes): string | undefined {
  const via = attributes.bytes(RTA_VIA);
  return via ? ipIn(via.subarray(2)) : attributes.ip(RTA.GATEWAY);
}

/** The routes of every table. */
export function listRoutes(only: { family?: IpFamily; mark?: number } = {}): Route[] {
  const header = headerFor(RTMSG_SIZE, only.family);
  header.writeUInt8(only.mark ?? 0, 5);
  const request = { action: 'list the routes', type: RTM_GETROUTE, header };
  return withHops(rtnetlink().dump(request, decodeRoute));
}

/** With `nexthop_compat_mode` off, the kernel gives only the id of a route's nexthop object. */
export function withHops(routes: readonly Route[]): Route[] {
  const known = new Map<number, RouteHop[]>();
  return routes.map((route) => {
    const { nexthop, link, multipath } = route;
    if (nexthop === undefined || link !== undefined || multipath) return route;
    const hops = known.get(nexthop) ?? hopsOfNexthop(nexthop);
    known.set(nexthop, hops);
    return hops.length > 1 ? { ...route, multipath: hops } : { ...route, ...hops[0] };
  });
}

/** What the kernel would do with a packet: one of ours, or one that `arrivesOn` a link. */
export function lookUpRoute(packet: {
  to: string;
  from?: string;
  arrivesOn?: number;
  leavesBy?: number;
}) {
  const family = familyOf(packet.to);
  const header = headerFor(RTMSG_SIZE, family);
  header.fill(family === 'ipv4' ? 32 : 128, 1, packet.from === undefined ? 2 : 3);
  const attributes = [
    attribute.ip(RTA.DST, packet.to),
    attribute.ip(RTA.SRC, packet.from),
    attribute.u32(RTA.IIF, packet.arrivesOn),
    attribute.u32(RTA.OIF, packet.leavesBy),
  ];
  const request = {
    action: `find a route to ${packet.to}`,
    type: RTM_GETROUTE,
    header,
    attributes,
  };
  return tolerating(['ENETUNREACH', 'EHOSTUNREACH', 'EACCES', 'EINVAL', 'EXDEV', 'ENODEV'], () =>
    rtnetlink().get(request, decodeRoute),
  );
}

/** Adds a route, or replaces the one with the same prefixes, metric and table. */
export function setRoute(route: Route): NetlinkRequest {
  const type = route.type ?? 'unicast';
  const isDirect = type === 'unicast' && route.gateway === undefined && !route.multipath;
  const scope = type === 'local' ? RT_SCOPE_HOST : isDirect ? RT_SCOPE_LINK : 0;
  const { header, attributes } = encodeRoute(route, scope, type);
  const action = `add the route to ${route.destination}`;
  return { action, type: RTM_NEWROUTE, flags: NLM_F_CREATE | NLM_F_REPLACE, header, attributes };
}

export function deleteRoute(route: Route): NetlinkRequest {
  const action = `remove the route to ${route.destination}`;
  return { action, type: RTM_DELROUTE, ...encodeRoute(route, RT_SCOPE_NOWHERE) };
}

function encodeRoute(route: Route, scope: number, type = route.type ?? 'unspecified') {
  const { destination, source } = route;
  const header = headerFor(RTMSG_SIZE, familyOf(route.destination));
  header.writeUInt8(lengthOf(destination), 1);
  header.writeUInt8(source ? lengthOf(source) : 0, 2);
  header.writeUInt8(route.mark ?? 0, 5);
  header.writeUInt8(scope, 6);
  header.writeUInt8(TYPES.indexOf(type), 7);
  if (route.assumesOnLink) header.writeUInt32LE(RTNH_F_ONLINK, 8);
  const attributes = [
    attribute.ip(RTA.DST, addressIn(destination)),
    attribute.ip(RTA.SRC, source && addressIn(source)),
    attribute.ip(RTA.GATEWAY, route.gateway),
    attribute.u32(RTA.OIF, route.link),
    attribute.bytes(
      RTA_MULTIPATH,
      route.multipath && Buffer.concat(route.multipath.map(encodeHop)),
    ),
    attribute.ip(RTA.PREFSRC, route.preferredSource),
    attribute.u32(RTA.PRIORITY, route.metric),
    attribute.u32(RTA.TABLE, route.table ?? MAIN_TABLE),
  ];
  if (route.mtu !== undefined) {
    const metrics = [attribute.u32(RTAX.LOCK, 1 << RTAX.MTU), attribute.u32(RTAX.MTU, route.mtu)];
    attributes.push(attribute.nested(RTA_METRICS, metrics));
  }
  return { header, attributes };
}

/** struct rtnexthop, and its attributes. */
function encodeHop({ link, gateway, assumesOnLink }: RouteHop): Buffer {
  const bytes = encodeAll([attribute.ip(RTA.GATEWAY, gateway)], RTNEXTHOP_SIZE);
  bytes.writeUInt16LE(bytes.length);
  if (assumesOnLink) bytes.writeUInt8(RTNH_F_ONLINK, 2);
  bytes.writeUInt32LE(link, 4);
  return bytes;
}

function decodeHops(bytes: Buffer): RouteHop[] {
  const hops: RouteHop[] = [];
  for (let at = 0; at + RTNEXTHOP_SIZE <= bytes.length;) {
    const end = at + Math.max(RTNEXTHOP_SIZE, bytes.readUInt16LE(at));
    const gateway = gatewayIn(new Attributes(bytes.subarray(at + RTNEXTHOP_SIZE, end)));
    const assumesOnLink = hasOnLinkFlag(bytes.readUInt8(at + 2));
    hops.push({ link: bytes.readUInt32LE(at + 4), gateway, assumesOnLink });
    at = align(end);
  }
  return hops;
}
