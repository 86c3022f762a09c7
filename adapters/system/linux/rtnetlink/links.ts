import { type Attribute, attribute, Attributes } from '../netlink/attributes.js';
import {
  type NetlinkMessage,
  type NetlinkRequest,
  NLM_F_CREATE,
  NLM_F_EXCL,
} from '../netlink/message.js';
import { tolerating } from '../system-error.js';
import { headerFor, rtnetlink } from './rtnetlink.js';

export const RTM_NEWLINK = 16;
export const RTM_DELLINK = 17;
export const RTM_GETLINK = 18;
export const RTM_SETLINK = 19;
export const IFINFOMSG_SIZE = 16;
const IFLA_EXT_MASK = 29;
const RTEXT_FILTER_VF = 1;

const IFLA = {
  ADDRESS: 1,
  IFNAME: 3,
  MTU: 4,
  LINK: 5,
  MASTER: 10,
  OPERSTATE: 16,
  LINKINFO: 18,
  IFALIAS: 20,
  STATS64: 23,
  GROUP: 27,
  LINK_NETNSID: 37,
  MIN_MTU: 50,
  MAX_MTU: 51,
} as const;
const IFLA_INFO_KIND = 1;
const IFLA_INFO_DATA = 2;
const IFLA_VLAN_ID = 1;

const IFF_UP = 0x1;
const IFF_LOOPBACK = 0x8;
const IFF_POINTOPOINT = 0x10;
const IFF_RUNNING = 0x40;
const IFF_NOARP = 0x80;
const IFF_PROMISC = 0x100;

export const ARPHRD_ETHER = 1;
/** The index of `lo`, in every namespace. */
export const LOOPBACK_LINK = 1;

/** The states of RFC 2863, by the kernel's numbers. */
const OPER_STATES = [
  'unknown',
  'not-present',
  'down',
  'lower-layer-down',
  'testing',
  'dormant',
  'up',
] as const;

/** The start of struct rtnl_link_stats64. */
const COUNTERS = [
  'rxPackets',
  'txPackets',
  'rxBytes',
  'txBytes',
  'rxErrors',
  'txErrors',
  'rxDropped',
  'txDropped',
  'rxMulticast',
] as const;

export type LinkCounters = Readonly<Record<(typeof COUNTERS)[number], bigint>>;

export interface Link {
  readonly index: number;
  readonly name: string;
  /** An ARPHRD_ number. */
  readonly hardwareType: number;
  /** The driver of a virtual link: `veth`, `bridge`, `vlan`. */
  readonly kind?: string;
  /** Administratively up. */
  readonly up: boolean;
  /** Up, and able to pass packets. */
  readonly running: boolean;
  /** Neither loopback nor point-to-point. */
  readonly hasNeighbours: boolean;
  readonly operState: (typeof OPER_STATES)[number];
  readonly mtu: number;
  /** What the driver allows. */
  readonly mtuRange: readonly [least: number, most: number];
  readonly promiscuous: boolean;
  /** It resolves no addresses, by ARP or by Neighbor Discovery. */
  readonly noArp: boolean;
  readonly mac?: string;
  readonly alias: string;
  /** The bridge, bond or VRF that it belongs to. */
  readonly master?: number;
  /** The link that it is stacked on, if that is in this namespace. */
  readonly parent?: number;
  /** The other end of a veth, if that is in this namespace. */
  readonly peer?: number;
  readonly vlanId?: number;
  readonly counters: LinkCounters;
}

export interface LinkSettings {
  readonly up?: boolean;
  readonly mtu?: number;
  readonly mac?: string;
  readonly alias?: string;
  /** 0 releases it. */
  readonly master?: number;
  /** A number by which several links can be deleted at once. */
  readonly group?: number;
}

export interface NewLink extends Omit<LinkSettings, 'alias'> {
  readonly name: string;
  readonly kind: string;
  readonly parent?: number;
  /** The attributes of that kind: IFLA_MACVLAN_MODE, IFLA_VXLAN_ID. */
  readonly data?: readonly Attribute[];
}

export function decodeLink({ body }: Pick<NetlinkMessage, 'body'>): Link | undefined {
  // A bridge reports on its ports in messages of its own family.
  if (body[0] !== 0 || body.length < IFINFOMSG_SIZE) return undefined;
  const attributes = new Attributes(body.subarray(IFINFOMSG_SIZE));
  const flags = body.readUInt32LE(8);
  const info = attributes.nested(IFLA.LINKINFO);
  const kind = info?.string(IFLA_INFO_KIND);
  const stats = attributes.bytes(IFLA.STATS64, 8 * COUNTERS.length);
  const other = (!attributes.bytes(IFLA.LINK_NETNSID) && attributes.u32(IFLA.LINK)) || undefined;
  return {
    index: body.readInt32LE(4),
    name: attributes.string(IFLA.IFNAME) ?? '',
    hardwareType: body.readUInt16LE(2),
    kind,
    up: (flags & IFF_UP) !== 0,
    running: (flags & IFF_RUNNING) !== 0,
    hasNeighbours: (flags & (IFF_LOOPBACK | IFF_POINTOPOINT)) === 0,
    operState: OPER_STATES[attributes.u8(IFLA.OPERSTATE) ?? 0] ?? 'unknown',
    mtu: attributes.u32(IFLA.MTU) ?? 0,
    mtuRange: [attributes.u32(IFLA.MIN_MTU) ?? 0, attributes.u32(IFLA.MAX_MTU) || Infinity],
    promiscuous: (flags & IFF_PROMISC) !== 0,
    noArp: (flags & IFF_NOARP) !== 0,
    mac: attributes.mac(IFLA.ADDRESS),
    alias: attributes.string(IFLA.IFALIAS) ?? '',
    master: attributes.u32(IFLA.MASTER),
    parent: kind === 'veth' ? undefined : other,
    peer: kind === 'veth' ? other : undefined,
    vlanId: kind === 'vlan' ? info?.nested(IFLA_INFO_DATA)?.u16(IFLA_VLAN_ID) : undefined,
    counters: Object.fromEntries(
      COUNTERS.map((name, index) => [name, stats?.readBigUInt64LE(index * 8) ?? 0n]),
    ) as LinkCounters,
  };
}

/** Whether the kernel would accept this name (`dev_valid_name`). */
export const isLinkName = (name: string): boolean =>
  /^[^\s/:%]+$/.test(name) && Buffer.byteLength(name) < 16 && !RESERVED_NAMES.includes(name);

const RESERVED_NAMES = ['.', '..', 'all', 'default'];

export function listLinks(): Link[] {
  const request = {
    action: 'list the links',
    type: RTM_GETLINK,
    header: linkHeader(0),
    // Only with some mask does the kernel make room for its largest link, and not end the list there.
    attributes: [attribute.u32(IFLA_EXT_MASK, RTEXT_FILTER_VF)],
  };
  return rtnetlink().dump(request, decodeLink);
}

export function findLink(nameOrIndex: string | number): Link | undefined {
  const byName = typeof nameOrIndex === 'string';
  if (byName && !isLinkName(nameOrIndex)) return undefined;
  const request = {
    action: `read link ${nameOrIndex}`,
    type: RTM_GETLINK,
    header: linkHeader(byName ? 0 : nameOrIndex),
    attributes: byName ? [attribute.string(IFLA.IFNAME, nameOrIndex)] : [],
  };
  const link = tolerating(['ENODEV'], () => rtnetlink().get(request, decodeLink));
  // The kernel also finds a link by its alternative names, which no listing or event uses.
  return byName && link?.name !== nameOrIndex ? undefined : link;
}

export function changeLink(link: Pick<Link, 'index' | 'name'>, to: LinkSettings): NetlinkRequest {
  const settings = Object.entries(to).map(([name, value]) => `${name} ${JSON.stringify(value)}`);
  return {
    action: `set ${settings.join(', ')} on ${link.name}`,
    type: RTM_SETLINK,
    header: linkHeader(link.index, to.up),
    attributes: encodeSettings(to),
  };
}

export function setPromiscuous(link: Pick<Link, 'index' | 'name'>, on: boolean): NetlinkRequest {
  const header = linkHeader(link.index);
  header.writeUInt32LE(on ? IFF_PROMISC : 0, 8);
  header.writeUInt32LE(IFF_PROMISC, 12);
  return { action: `set the promiscuous mode of ${link.name}`, type: RTM_SETLINK, header };
}

export function createLink(link: NewLink): NetlinkRequest {
  return {
    action: `create the ${link.kind} link ${link.name}`,
    type: RTM_NEWLINK,
    flags: NLM_F_CREATE | NLM_F_EXCL,
    header: linkHeader(0, link.up),
    attributes: [
      attribute.string(IFLA.IFNAME, link.name),
      attribute.u32(IFLA.LINK, link.parent),
      ...encodeSettings(link),
      attribute.nested(IFLA.LINKINFO, [
        attribute.string(IFLA_INFO_KIND, link.kind),
        link.data && attribute.nested(IFLA_INFO_DATA, link.data),
      ]),
    ],
  };
}

export function deleteLink({ index, name }: Pick<Link, 'index' | 'name'>): NetlinkRequest {
  return { action: `delete the link ${name}`, type: RTM_DELLINK, header: linkHeader(index) };
}

export function renameLink(link: Pick<Link, 'index' | 'name'>, name: string): NetlinkRequest {
  return {
    action: `rename the link ${link.name}`,
    type: RTM_SETLINK,
    header: linkHeader(link.index),
    attributes: [attribute.string(IFLA.IFNAME, name)],
  };
}

/** It takes tens of milliseconds, as deleting a single link does. ENODEV if the group is empty. */
export function deleteLinkGroup(group: number): NetlinkRequest {
  return {
    action: `delete the links of group ${group}`,
    type: RTM_DELLINK,
    header: linkHeader(0),
    attributes: [attribute.u32(IFLA.GROUP, group)],
  };
}

function encodeSettings({ mtu, mac, alias, master, group }: LinkSettings): Attribute[] {
  return [
    attribute.u32(IFLA.MTU, mtu),
    attribute.mac(IFLA.ADDRESS, mac),
    attribute.bytes(IFLA.IFALIAS, alias === undefined ? undefined : Buffer.from(alias)),
    attribute.u32(IFLA.MASTER, master),
    attribute.u32(IFLA.GROUP, group),
  ];
}

export function linkHeader(index: number, up?: boolean): Buffer {
  const header = headerFor(IFINFOMSG_SIZE);
  header.writeInt32LE(index, 4);
  header.writeUInt32LE(up ? IFF_UP : 0, 8);
  header.writeUInt32LE(up === undefined ? 0 : IFF_UP, 12);
  return header;
}
