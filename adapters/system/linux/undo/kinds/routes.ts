import { align, Attributes } from '../../netlink/attributes.js';
import { NLM_F_CREATE, NLM_F_REPLACE } from '../../netlink/message.js';
import { ADDRESS_FLAG } from '../../rtnetlink/addresses.js';
import {
  decodeRoute,
  MAIN_TABLE,
  type Route,
  RTA,
  RTA_MULTIPATH,
  RTA_VIA,
  RTM_GETROUTE,
  RTM_NEWROUTE,
  RTMSG_SIZE,
  RTNEXTHOP_SIZE,
} from '../../rtnetlink/routes.js';
import { familyIn, headerFor, isAgents } from '../../rtnetlink/rtnetlink.js';
import { ADVERTISEMENTS, type Kind, MTU, type Need, nexthopNeed } from '../belonging.js';
import { addresses, addressOf, subnetOf } from './addresses.js';
import { RTNH_F_ONLINK } from './nexthops.js';
import { assemble, dump, type Field, fieldsIn, replay, uint32s } from './replay.js';

const MORE = { METRICS: 8, FLOW: 11, CACHEINFO: 12, ENCAP_TYPE: 21, ENCAP: 22, EXPIRES: 23 };
const RTA_NH_ID = 30;
/** What the kernel adds to a route that has a nexthop object, and refuses beside it. */
const OF_NEXTHOP = [
  RTA.OIF,
  RTA.GATEWAY,
  RTA_MULTIPATH,
  RTA_VIA,
  MORE.FLOW,
  MORE.ENCAP_TYPE,
  MORE.ENCAP,
];

const RTPROT = { KERNEL: 2, RA: 9 };
const CLOCK_TICKS_PER_SECOND = 100;
const NLM_F_APPEND = 0x800;
const POSITION = { instead: NLM_F_REPLACE, first: 0, last: NLM_F_APPEND };

const attributesOf = (message: Buffer) => new Attributes(message.subarray(RTMSG_SIZE));

/** Each struct rtnexthop, as a view of the message. */
function hopsIn(message: Buffer): Buffer[] {
  const hops: Buffer[] = [];
  let rest = attributesOf(message).bytes(RTA_MULTIPATH) ?? Buffer.of();
  while (rest.length >= RTNEXTHOP_SIZE) {
    hops.push(rest);
    rest = rest.subarray(align(Math.max(RTNEXTHOP_SIZE, rest.readUInt16LE())));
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

/**
 * Tells the routes that come and go with an address. Others can have the kernel's mark too: an
 * advertised prefix, and what NetworkManager adds for an address that asks for no route.
 */
export function addressRouteTest(): (message: Buffer) => boolean {
  const subnets = new Set(
    addresses.list([], (message) => {
      const { link, flags = 0 } = addressOf(message) ?? {};
      return !link || flags & ADDRESS_FLAG.noPrefixRoute
        ? undefined
        : `${link} ${subnetOf(message)}`;
    }),
  );
  return (message) => {
    const route = message[5] === RTPROT.KERNEL && decodeRoute({ body: message });
    if (!route || lifetimeOf(message) !== undefined) return false;
    const { type, link, destination } = route;
    return (
      type !== 'unicast' || destination === 'fe80::/64' || subnets.has(`${link} ${destination}`)
    );
  };
}

export const routes: Kind = {
  needsUp: true,

  list: (_, decode) => dump({ type: RTM_GETROUTE, header: headerFor(RTMSG_SIZE) }, decode),

  read(message) {
    // The agent's own can be very many, and have metrics to themselves.
    if (!familyIn(message) || isAgents(message[5])) return undefined;
    const attributes = attributesOf(message);
    const [source, id] = [attributes.ip(RTA.PREFSRC), attributes.u32(RTA_NH_ID)];
    const needs: Need[] = linkFields(message).map((field) => field.readUInt32LE());
    if (source) needs.push(source);
    if (id) needs.push(nexthopNeed(id));
    if (attributes.bytes(MORE.METRICS)) needs.push(MTU);
    if (message[5] === RTPROT.RA) needs.push(ADVERTISEMENTS);
    const key = [RTA.TABLE, RTA.DST, RTA.SRC, RTA.PRIORITY].map((type) =>
      attributes.bytes(type)?.toString('hex'),
    );
    return {
      message,
      slot: `${message.toString('hex', 0, 4)} ${key.join(' ')}`,
      needs,
      lifetime: lifetimeOf(message),
      form: () => requestFor(message).toString('base64'),
      describe: (nameOf) =>
        describe(decodeRoute({ body: message }) as Route, nameOf) + (id ? ` nhid ${id}` : ''),
    };
  },

  linkFields,

  put(message, { age, position }) {
    const lifetime = lifetimeOf(message);
    const expiry: Field[] = lifetime ? [[MORE.EXPIRES, uint32s(lifetime - age)]] : [];
    replay(RTM_NEWROUTE, NLM_F_CREATE | POSITION[position], requestFor(message, expiry));
  },
};
