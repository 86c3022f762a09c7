import { lazy } from '../../native.js';
import { align, Attributes } from '../../netlink/attributes.js';
import { NLM_F_CREATE, NLM_F_REPLACE } from '../../netlink/message.js';
import { ADDRESS_FLAG } from '../../rtnetlink/addresses.js';
import {
  decodeRoute,
  MAIN_TABLE,
  type Route,
  RTA,
  RTA_ENCAP,
  RTA_METRICS,
  RTA_MULTIPATH,
  RTA_NH_ID,
  RTA_VIA,
  RTM_DELROUTE,
  RTM_GETROUTE,
  RTM_NEWROUTE,
  RTMSG_SIZE,
  RTNEXTHOP_SIZE,
  RTNH_F_ONLINK,
} from '../../rtnetlink/routes.js';
import { familyIn, headerFor, isAgents, RTPROT } from '../../rtnetlink/rtnetlink.js';
import {
  ADVERTISEMENTS,
  EXPIRING_PREFIXES,
  type Kind,
  MTU,
  type Need,
  nexthopNeed,
} from '../belonging.js';
import { addresses, addressOf, subnetOf } from './addresses.js';
import { assemble, dump, type Field, fieldsIn, replay, uint32s } from './replay.js';

const MORE = { FLOW: 11, CACHEINFO: 12, ENCAP_TYPE: 21, EXPIRES: 23 };
/** What the kernel adds to a route that has a nexthop object, and refuses beside it. */
const OF_NEXTHOP = [
  RTA.OIF,
  RTA.GATEWAY,
  RTA_MULTIPATH,
  RTA_VIA,
  MORE.FLOW,
  MORE.ENCAP_TYPE,
  RTA_ENCAP,
];

const CLOCK_TICKS_PER_SECOND = 100;
const NLM_F_APPEND = 0x800;
const POSITION = { instead: NLM_F_REPLACE, first: 0, last: NLM_F_APPEND };

const attributesOf = (message: Buffer) => new Attributes(message.subarray(RTMSG_SIZE));

/** Each struct rtnexthop, as a view of the message. */
function hopsIn(message: Buffer): Buffer[] {
  const hops: Buffer[] = [];
  let rest = attributesOf(message).bytes(RTA_MULTIPATH) ?? Buffer.of();
  while (rest.length >= RTNEXTHOP_SIZE) {
    const size = align(Math.max(RTNEXTHOP_SIZE, rest.readUInt16LE()));
    hops.push(rest.subarray(0, size));
    rest = rest.subarray(size);
  }
  return hops;
}

function linkFields(message: Buffer): Buffer[] {
  const link = attributesOf(message).bytes(RTA.OIF);
  return link ? [link] : hopsIn(message).map((hop) => hop.subarray(4));
}

function lifetimeOf(message: Buffer): number | undefined {
  const ticks = attributesOf(message).bytes(MORE.CACHEINFO)?.readInt32LE(8);
  return ticks ? Math.round(ticks / CLOCK_TICKS_PER_SECOND) : undefined;
}

/** Without the state of its next hops, which the kernel reports and would not accept. */
function requestFor(message: Buffer, more: readonly Field[] = []): Buffer {
  const left = [MORE.CACHEINFO, ...(attributesOf(message).bytes(RTA_NH_ID) ? OF_NEXTHOP : [])];
  const kept = fieldsIn(message, RTMSG_SIZE).filter(([type]) => !left.includes(type));
  const request = assemble(message.subarray(0, RTMSG_SIZE), [...kept, ...more]);
  request.writeUInt32LE(left.length > 1 ? 0 : message.readUInt32LE(8) & RTNH_F_ONLINK, 8);
  for (const hop of hopsIn(request)) hop.writeUInt8(hop.readUInt8(2) & RTNH_F_ONLINK, 2);
  return request;
}

export function withMetric(message: Buffer, metric: number): Buffer {
  const copy = Buffer.from(message);
  attributesOf(copy).bytes(RTA.PRIORITY)?.writeUInt32LE(metric);
  return copy;
}

function describe(route: Route, nameOf: (link: number) => string): string {
  const { type, destination, source, multipath, link, gateway, metric, table } = route;
  const part = (word: string, value?: string | number) => (value ? ` ${word} ${value}` : '');
  const hops = multipath ?? (link === undefined ? [] : [{ link, gateway }]);
  return [
    `route ${type === 'unicast' ? '' : `${type} `}${destination}`,
    part('from', source),
    ...hops.map((hop) => part('via', hop.gateway) + part('dev', nameOf(hop.link))),
    part('src', route.preferredSource),
    part('metric', metric),
    table === MAIN_TABLE ? '' : part('table', table),
  ].join('');
}

/** Those to which the kernel keeps a route, for an address that has these flags. */
const routedSubnets = (wanted = 0) =>
  new Set(
    addresses.list([], (message) => {
      const { link, flags = 0 } = addressOf(message) ?? {};
      const fits = link && (flags & (wanted | ADDRESS_FLAG.noPrefixRoute)) === wanted;
      return fits ? `${link} ${subnetOf(message)}` : undefined;
    }),
  );

/**
 * Tells the routes that come and go with an address. Others can have the kernel's mark too: an
 * advertised prefix, and what NetworkManager adds for an address that asks for no route.
 */
export function addressRouteTest(): (message: Buffer) => boolean {
  const subnets = routedSubnets();
  return (message) => {
    const route = message[5] === RTPROT.KERNEL && decodeRoute({ body: message });
    if (!route || lifetimeOf(message) !== undefined) return false;
    const { type, link, destination } = route;
    return (
      type !== 'unicast' || destination === 'fe80::/64' || subnets.has(`${link} ${destination}`)
    );
  };
}

function isOfStaticAddress(message: Buffer): boolean {
  const { link, destination } = decodeRoute({ body: message }) as Route;
  return routedSubnets(ADDRESS_FLAG.permanent).has(`${link} ${destination}`);
}

export const routes: Kind = {
  list: (_, decode) => dump({ type: RTM_GETROUTE, header: headerFor(RTMSG_SIZE) }, decode),

  read(message) {
    // The agent's own can be very many, and have metrics to themselves.
    if (!familyIn(message) || isAgents(message[5])) return undefined;
    const attributes = attributesOf(message);
    const [source, id] = [attributes.ip(RTA.PREFSRC), attributes.u32(RTA_NH_ID)];
    const needs: Need[] = linkFields(message).map((field) => field.readUInt32LE());
    if (source) needs.push(source);
    if (id) needs.push(nexthopNeed(id));
    if (attributes.bytes(RTA_METRICS)) needs.push(MTU);
    if (message[5] === RTPROT.RA) needs.push(ADVERTISEMENTS);
    const lifetime = lifetimeOf(message);
    if (message[5] === RTPROT.KERNEL && lifetime) needs.push(EXPIRING_PREFIXES);
    const key = [RTA.TABLE, RTA.DST, RTA.SRC, RTA.PRIORITY].map((type) =>
      attributes.bytes(type)?.toString('hex'),
    );
    const slot = `${message.toString('hex', 0, 4)} ${key.join(' ')}`;
    const form = lazy(
      () => `${requestFor(message).toString('base64')} ${Math.sign(lifetime ?? 0)}`,
    );
    return {
      message,
      slot,
      needs,
      queue: familyIn(message) === 'ipv4' ? { name: slot, member: form } : undefined,
      lifetime,
      form,
      describe: (nameOf) =>
        describe(decodeRoute({ body: message }) as Route, nameOf) + (id ? ` nhid ${id}` : ''),
    };
  },

  linkFields,

  // The route to a prefix must not expire while a static address relies on it.
  isReady: (message, { up }) =>
    up && !(message[5] === RTPROT.KERNEL && lifetimeOf(message) && isOfStaticAddress(message)),

  // The kernel keeps a route whose next hop or IPv6 source has become unusable, but takes none.
  part(message, isUp, isStranded) {
    const fields = fieldsIn(message, RTMSG_SIZE);
    const hops = attributesOf(message).bytes(RTA_NH_ID) ? [] : hopsIn(message);
    const live = hops.filter((hop) => isUp(hop.readUInt32LE(4)));
    const hasSource = familyIn(message) === 'ipv6' && attributesOf(message).bytes(RTA.PREFSRC);
    if (live.length === hops.length && !hasSource && !isStranded) return undefined;
    const kept = fields.flatMap(([type, value]): Field[] => {
      if (type === RTA.PREFSRC && hasSource) return [];
      return [[type, type === RTA_MULTIPATH ? Buffer.concat(live) : value]];
    });
    const part = assemble(message.subarray(0, RTMSG_SIZE), kept);
    if (!isStranded) return part;
    if (hops.length === 0) part.writeUInt32LE(RTNH_F_ONLINK, 8);
    for (const hop of hopsIn(part)) hop.writeUInt8(RTNH_F_ONLINK, 2);
    return part;
  },

  gateways(message) {
    if (attributesOf(message).bytes(RTA_NH_ID)) return [];
    const { multipath, link, gateway } = decodeRoute({ body: message }) as Route;
    return multipath ?? (link === undefined ? [] : [{ link, gateway }]);
  },

  remove: (message) => replay(RTM_DELROUTE, 0, requestFor(message)),

  put(message, { age, position }) {
    const lifetime = lifetimeOf(message);
    const expiry: Field[] = lifetime ? [[MORE.EXPIRES, uint32s(lifetime - age)]] : [];
    replay(RTM_NEWROUTE, NLM_F_CREATE | POSITION[position], requestFor(message, expiry));
  },
};
