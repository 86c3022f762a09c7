import { familyOf, type IpFamily } from '../addresses.js';
import { attribute, Attributes } from '../netlink/attributes.js';
import {
  type NetlinkMessage,
  type NetlinkRequest,
  NLM_F_CREATE,
  NLM_F_REPLACE,
} from '../netlink/message.js';
import { tolerating } from '../system-error.js';
import { familyIn, headerFor, rtnetlink } from './rtnetlink.js';

export const RTM_NEWNEIGH = 28;
export const RTM_DELNEIGH = 29;
export const RTM_GETNEIGH = 30;
export const NDMSG_SIZE = 12;

export const NDA = {
  DST: 1,
  LLADDR: 2,
  CACHEINFO: 3,
  IFINDEX: 8,
  PROTOCOL: 12,
  FLAGS_EXT: 15,
} as const;
const NTF_USE = 0x01;
export const NTF_PROXY = 0x08;
export const NTF_EXT_LEARNED = 0x10;
const NTF_ROUTER = 0x80;
const CLOCK_TICKS_PER_SECOND = 100;

/** The NUD_ states, by bit. */
const STATES = [
  'incomplete',
  'reachable',
  'stale',
  'delay',
  'probe',
  'failed',
  'noarp',
  'permanent',
] as const;

export type NeighbourState = (typeof STATES)[number];

export interface NeighbourKey {
  readonly link: number;
  readonly ip: string;
}

export interface NeighbourSettings extends NeighbourKey {
  readonly state: NeighbourState;
  readonly mac?: string;
  /** Who made it. */
  readonly mark?: number;
}

export interface Neighbour extends NeighbourSettings {
  readonly isRouter: boolean;
  /** A program supplies it, or has asked the kernel to keep it resolved. */
  readonly isKept?: boolean;
  /** Since the neighbour last proved to be reachable. */
  readonly secondsUnconfirmed: number;
}

/** Learned from the wire, and usable. */
export const isDynamic = ({ state }: NeighbourSettings): boolean =>
  state === 'reachable' || state === 'stale' || state === 'delay' || state === 'probe';

export function decodeNeighbour({ body }: NetlinkMessage): Neighbour | undefined {
  const flags = body[10] ?? 0;
  if (!familyIn(body) || flags & NTF_PROXY) return undefined;
  const attributes = new Attributes(body.subarray(NDMSG_SIZE));
  const ip = attributes.ip(NDA.DST);
  if (ip === undefined) return undefined;
  return {
    link: body.readInt32LE(4),
    ip,
    state: STATES[31 - Math.clz32(body.readUInt16LE(8))] ?? 'incomplete',
    mac: attributes.mac(NDA.LLADDR),
    mark: attributes.u8(NDA.PROTOCOL),
    isRouter: (flags & NTF_ROUTER) !== 0,
    isKept: Boolean(flags & NTF_EXT_LEARNED || attributes.u32(NDA.FLAGS_EXT)) || undefined,
    secondsUnconfirmed: (attributes.u32(NDA.CACHEINFO) ?? 0) / CLOCK_TICKS_PER_SECOND,
  };
}

export function listNeighbours(only: { family?: IpFamily; link?: number } = {}): Neighbour[] {
  const request = {
    action: 'list the neighbours',
    type: RTM_GETNEIGH,
    header: headerFor(NDMSG_SIZE, only.family),
    attributes: [attribute.u32(NDA.IFINDEX, only.link)],
  };
  return rtnetlink().dump(request, decodeNeighbour);
}

export function findNeighbour(key: NeighbourKey): Neighbour | undefined {
  const request = requestAbout(key, RTM_GETNEIGH, 'read');
  return tolerating(['ENOENT', 'ENODEV'], () => rtnetlink().get(request, decodeNeighbour));
}

/** Whether `ip neigh add proxy` names the address, for this link or for all. */
export function hasProxyEntry(key: NeighbourKey): boolean {
  const request = requestAbout(key, RTM_GETNEIGH, 'read');
  request.header.writeUInt8(NTF_PROXY, 10);
  return tolerating(['ENOENT', 'ENODEV'], () => rtnetlink().get(request, () => true)) ?? false;
}

/** Adds a neighbour, or replaces it. */
export function setNeighbour(neighbour: NeighbourSettings): NetlinkRequest {
  const request = requestAbout(neighbour, RTM_NEWNEIGH, 'set');
  request.header.writeUInt16LE(1 << STATES.indexOf(neighbour.state), 8);
  request.flags = NLM_F_CREATE | NLM_F_REPLACE;
  request.attributes.push(
    attribute.mac(NDA.LLADDR, neighbour.mac),
    attribute.u8(NDA.PROTOCOL, neighbour.mark),
  );
  return request;
}

/** Has the kernel resolve or confirm it, as if it had a packet for it. Not for a permanent one. */
export function resolveNeighbour(key: NeighbourKey): NetlinkRequest {
  const request = requestAbout(key, RTM_NEWNEIGH, 'resolve');
  request.header.writeUInt8(NTF_USE, 10);
  request.flags = NLM_F_CREATE;
  return request;
}

export const deleteNeighbour = (key: NeighbourKey): NetlinkRequest =>
  requestAbout(key, RTM_DELNEIGH, 'remove');

function requestAbout({ link, ip }: NeighbourKey, type: number, verb: string) {
  const header = headerFor(NDMSG_SIZE, familyOf(ip));
  header.writeInt32LE(link, 4);
  const attributes = [attribute.ip(NDA.DST, ip)];
  return { action: `${verb} the neighbour ${ip}`, type, flags: 0, header, attributes };
}
