import { familyOf } from '../addresses.js';
import { attribute, Attributes } from '../netlink/attributes.js';
import { type NetlinkRequest, NLM_F_CREATE } from '../netlink/message.js';
import { createLink, type Link } from './links.js';
import { NDA, NDMSG_SIZE, RTM_DELNEIGH, RTM_GETNEIGH, RTM_NEWNEIGH } from './neighbours.js';
import { headerFor, rtnetlink } from './rtnetlink.js';

const IFLA_VXLAN = { ID: 1, LINK: 3, LOCAL: 4, LIMIT: 9, PORT: 15, LOCAL6: 17, DF: 29 } as const;
const VXLAN_DF_SET = 1;
/** So that a host that invents source addresses cannot use up the kernel's memory. */
const MAX_FORWARDING_ENTRIES = 16_384;

const AF_BRIDGE = 7;
const NUD_PERMANENT = 0x80;
const NTF_SELF = 0x02;
const NLM_F_APPEND = 0x800;

/** The outer IP, UDP and VXLAN headers, and the inner Ethernet header. */
export const VXLAN_OVERHEAD = { ipv4: 50, ipv6: 70 } as const;

/** Frames for which no other entry is known go to every remote of this address. */
export const FLOOD_MAC = '00:00:00:00:00:00';

export interface Vxlan {
  readonly name: string;
  readonly vni: number;
  readonly underlay: number;
  readonly local: string;
  readonly port: number;
}

export interface ForwardingEntry {
  readonly mac: string;
  readonly remote: string;
}

/** It learns addresses, and never fragments. */
export const createVxlan = ({ name, vni, underlay, local, port }: Vxlan): NetlinkRequest =>
  createLink({
    name,
    kind: 'vxlan',
    up: true,
    data: [
      attribute.u32(IFLA_VXLAN.ID, vni),
      attribute.u32(IFLA_VXLAN.LINK, underlay),
      attribute.ip(familyOf(local) === 'ipv4' ? IFLA_VXLAN.LOCAL : IFLA_VXLAN.LOCAL6, local),
      attribute.u32(IFLA_VXLAN.LIMIT, MAX_FORWARDING_ENTRIES),
      attribute.be16(IFLA_VXLAN.PORT, port),
      attribute.u8(IFLA_VXLAN.DF, VXLAN_DF_SET),
    ],
  });

export function listForwarding(link: Link): ForwardingEntry[] {
  const action = `list the forwarding entries of ${link.name}`;
  return rtnetlink().dump({ action, type: RTM_GETNEIGH, header: entryHeader(link) }, ({ body }) => {
    const attributes = new Attributes(body.subarray(NDMSG_SIZE));
    const [mac, remote] = [attributes.mac(NDA.LLADDR), attributes.ip(NDA.DST)];
    return mac && remote ? { mac, remote } : undefined;
  });
}

export const addForwarding = (link: Link, entry: ForwardingEntry): NetlinkRequest => ({
  action: `add the remote ${entry.remote} to ${link.name}`,
  type: RTM_NEWNEIGH,
  flags: NLM_F_CREATE | NLM_F_APPEND,
  ...encodeEntry(link, entry),
});

export const deleteForwarding = (link: Link, entry: ForwardingEntry): NetlinkRequest => ({
  action: `remove the remote ${entry.remote} from ${link.name}`,
  type: RTM_DELNEIGH,
  ...encodeEntry(link, entry),
});

function encodeEntry(link: Link, { mac, remote }: ForwardingEntry) {
  const header = entryHeader(link);
  header.writeUInt16LE(NUD_PERMANENT, 8);
  header.writeUInt8(NTF_SELF, 10);
  return { header, attributes: [attribute.mac(NDA.LLADDR, mac), attribute.ip(NDA.DST, remote)] };
}

function entryHeader({ index }: Link): Buffer {
  const header = headerFor(NDMSG_SIZE);
  header.writeUInt8(AF_BRIDGE);
  header.writeInt32LE(index, 4);
  return header;
}
