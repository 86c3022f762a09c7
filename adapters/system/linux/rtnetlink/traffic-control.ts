// Queueing disciplines and HTB classes, as tc(8) makes them.
import { type Attribute, attribute, Attributes } from '../netlink/attributes.js';
import {
  type NetlinkMessage,
  type NetlinkRequest,
  NLM_F_CREATE,
  NLM_F_EXCL,
  NLM_F_REPLACE,
} from '../netlink/message.js';
import type { Link } from './links.js';
import { headerFor, rtnetlink } from './rtnetlink.js';

const RTM_NEWQDISC = 36;
const RTM_DELQDISC = 37;
const RTM_GETQDISC = 38;
const RTM_NEWTCLASS = 40;
const RTM_DELTCLASS = 41;
const RTM_GETTCLASS = 42;
const TCMSG_SIZE = 20;

export const TCA = { KIND: 1, OPTIONS: 2, STATS2: 7 } as const;
const TCA_HTB = { PARMS: 1, INIT: 2, RATE64: 6, CEIL64: 7 } as const;
const TCA_STATS = { BASIC: 1, QUEUE: 3, APP: 4, PKT64: 8 } as const;

export const TC_H_ROOT = 0xffff_ffff;
export const TC_H_INGRESS = 0xffff_fff1;

const HTB_VERSION = 3;
const TC_LINKLAYER_ETHERNET = 1;
const TICKS_PER_SECOND = 1e9 / 64;
const U32_MAX = 0xffff_ffff;
/** A whole frame. Classes that borrow take turns of this size, and so get equal parts. */
const QUANTUM = 1600;
/** How much lateness of the kernel's timer a class can make up for. */
const BURST_SECONDS = 0.01;

export type TcLink = Pick<Link, 'index' | 'name'>;

export const tcHandle = (major: number, minor = 0) => major * 0x1_0000 + minor;

export const formatHandle = (handle: number) =>
  `${(handle >>> 16).toString(16)}:${(handle & 0xffff).toString(16)}`;

export const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

/** A struct tcmsg. */
export const tcHeader = (link: TcLink, handle = 0, parent = 0, info = 0) =>
  words(0, link.index, handle, parent, info);

export const decodeTc = ({ body }: NetlinkMessage) => ({
  link: body.readInt32LE(4),
  handle: body.readUInt32LE(8),
  parent: body.readUInt32LE(12),
  info: body.readUInt32LE(16),
  attributes: new Attributes(body.subarray(TCMSG_SIZE)),
});

export interface Qdisc {
  readonly kind: string;
  /** 0 for one that the kernel attached by default. */
  readonly handle: number;
  readonly parent: number;
}

export function findQdisc(link: TcLink, parent: number): Qdisc | undefined {
  const request = { action: 'list the qdiscs', type: RTM_GETQDISC, header: headerFor(TCMSG_SIZE) };
  return rtnetlink().dump(request, (message) => {
    const found = decodeTc(message);
    if (found.link !== link.index || found.parent !== parent) return undefined;
    return { kind: found.attributes.string(TCA.KIND) ?? '', handle: found.handle, parent };
  })[0];
}

function newQdisc(link: TcLink, qdisc: Qdisc, flags: number, options?: Attribute): NetlinkRequest {
  return {
    action: `attach the ${qdisc.kind} qdisc to ${link.name}`,
    type: RTM_NEWQDISC,
    flags: NLM_F_CREATE | flags,
    header: tcHeader(link, qdisc.handle, qdisc.parent),
    attributes: [attribute.string(TCA.KIND, qdisc.kind), options],
  };
}

/** Takes the place of the kernel's default, but of no other root. */
export function createHtb(link: TcLink, handle: number, defaultMinor: number): NetlinkRequest {
  const init = attribute.bytes(TCA_HTB.INIT, words(HTB_VERSION, 1, defaultMinor, 0, 0));
  const qdisc = { kind: 'htb', handle, parent: TC_H_ROOT };
  return newQdisc(link, qdisc, NLM_F_EXCL, attribute.nested(TCA.OPTIONS, [init]));
}

export const createIngress = (link: TcLink): NetlinkRequest =>
  newQdisc(link, { kind: 'ingress', handle: tcHandle(0xffff), parent: TC_H_INGRESS }, NLM_F_EXCL);

/** Creates a queue, or resizes it and keeps what it holds. */
export const setFifo = (link: TcLink, at: Omit<Qdisc, 'kind'>, octets: number): NetlinkRequest =>
  newQdisc(link, { ...at, kind: 'bfifo' }, NLM_F_REPLACE, attribute.u32(TCA.OPTIONS, octets));

export const deleteQdisc = (link: TcLink, { kind, handle, parent }: Qdisc): NetlinkRequest => ({
  action: `remove the ${kind} qdisc from ${link.name}`,
  type: RTM_DELQDISC,
  header: tcHeader(link, handle, parent),
});

export interface HtbClass {
  readonly handle: number;
  /** A class, or `TC_H_ROOT`. It cannot be changed. */
  readonly parent: number;
  /** In octets a second. */
  readonly rate: number;
  readonly ceil: number;
}

export interface InstalledClass extends HtbClass {
  /** The handle of its qdisc. */
  readonly leaf: number;
  readonly octets: bigint;
  readonly packets: bigint;
  readonly drops: number;
  readonly borrows: number;
  /** In octets. */
  readonly backlog: number;
}

/** The HTB classes of a link, by handle. */
export function listClasses(link: TcLink): Map<number, InstalledClass> {
  const action = `list the classes of ${link.name}`;
  const request = { action, type: RTM_GETTCLASS, header: tcHeader(link) };
  const classes = rtnetlink().dump(request, decodeClass);
  return new Map(classes.map((each) => [each.handle, each]));
}

function decodeClass(message: NetlinkMessage): InstalledClass | undefined {
  const { handle, parent, info, attributes } = decodeTc(message);
  if (attributes.string(TCA.KIND) !== 'htb') return undefined;
  const [options, stats] = [attributes.nested(TCA.OPTIONS), attributes.nested(TCA.STATS2)];
  const rateAt = (wide: number, offset: number) =>
    Number(
      options?.bytes(wide)?.readBigUInt64LE() ??
        options?.bytes(TCA_HTB.PARMS)?.readUInt32LE(offset),
    );
  const count = (type: number, offset: number) => stats?.bytes(type)?.readUInt32LE(offset) ?? 0;
  return {
    handle,
    parent,
    rate: rateAt(TCA_HTB.RATE64, 8),
    ceil: rateAt(TCA_HTB.CEIL64, 20),
    leaf: info,
    octets: stats?.bytes(TCA_STATS.BASIC)?.readBigUInt64LE() ?? 0n,
    packets: stats?.bytes(TCA_STATS.PKT64)?.readBigUInt64LE() ?? BigInt(count(TCA_STATS.BASIC, 8)),
    backlog: count(TCA_STATS.QUEUE, 4),
    drops: count(TCA_STATS.QUEUE, 8),
    borrows: count(TCA_STATS.APP, 4),
  };
}

/** Creates a class, or changes its rates and keeps its queue and counters. */
export function setClass(link: TcLink, { handle, parent, rate, ceil }: HtbClass): NetlinkRequest {
  // Naming the link layer spares the rate tables that older kernels wanted.
  const rateSpec = (value: number) => [TC_LINKLAYER_ETHERNET << 8, 0, Math.min(value, U32_MAX)];
  const burst = (value: number) =>
    Math.ceil(Math.max(BURST_SECONDS, (2 * QUANTUM) / value) * TICKS_PER_SECOND);
  const wide = (value: number) => (value > U32_MAX ? BigInt(value) : undefined);
  const parms = [...rateSpec(rate), ...rateSpec(ceil), burst(rate), burst(ceil), QUANTUM, 0, 0];
  return {
    action: `set the class ${formatHandle(handle)} on ${link.name}`,
    type: RTM_NEWTCLASS,
    flags: NLM_F_CREATE,
    header: tcHeader(link, handle, parent),
    attributes: [
      attribute.string(TCA.KIND, 'htb'),
      attribute.nested(TCA.OPTIONS, [
        attribute.bytes(TCA_HTB.PARMS, words(...parms)),
        attribute.u64(TCA_HTB.RATE64, wide(rate)),
        attribute.u64(TCA_HTB.CEIL64, wide(ceil)),
      ]),
    ],
  };
}

export const deleteClass = (link: TcLink, handle: number): NetlinkRequest => ({
  action: `remove the class ${formatHandle(handle)} from ${link.name}`,
  type: RTM_DELTCLASS,
  header: tcHeader(link, handle),
});
