// Next hops that are objects of their own, as routing daemons make them.
import { attribute, Attributes } from '../netlink/attributes.js';
import type { NetlinkMessage } from '../netlink/message.js';
import { tolerating } from '../system-error.js';
import { headerFor, rtnetlink } from './rtnetlink.js';

export const RTM_NEWNEXTHOP = 104;
export const RTM_DELNEXTHOP = 105;
export const RTM_GETNEXTHOP = 106;
export const NHMSG_SIZE = 8;
export const NHA = { ID: 1, GROUP: 2, OIF: 5, GATEWAY: 6, ENCAP: 8, RES_GROUP: 12, OP_FLAGS: 14 };
/** struct nexthop_grp, which starts with an id. */
const MEMBER_SIZE = 8;

export interface RouteHop {
  readonly link: number;
  readonly gateway?: string;
  /** The gateway is taken to be on the link, though no route says so. */
  readonly assumesOnLink?: boolean;
}

export function decodeNexthop({ body }: Pick<NetlinkMessage, 'body'>) {
  const attributes = new Attributes(body.subarray(NHMSG_SIZE));
  const group = attributes.bytes(NHA.GROUP);
  const members = Array.from({ length: (group?.length ?? 0) / MEMBER_SIZE }, (_, index) =>
    Number(group?.readUInt32LE(index * MEMBER_SIZE)),
  );
  return {
    id: attributes.u32(NHA.ID) ?? 0,
    members,
    link: attributes.u32(NHA.OIF),
    gateway: attributes.ip(NHA.GATEWAY),
  };
}

/** What a nexthop object or a group of them stands for. Nothing for a blackhole, or once it is gone. */
export function hopsOfNexthop(id: number): RouteHop[] {
  const request = {
    action: `read nexthop ${id}`,
    type: RTM_GETNEXTHOP,
    header: headerFor(NHMSG_SIZE),
    attributes: [attribute.u32(NHA.ID, id)],
  };
  const found = tolerating(['ENOENT'], () => rtnetlink().get(request, decodeNexthop));
  const { members = [], link, gateway } = found ?? {};
  return link === undefined ? members.flatMap(hopsOfNexthop) : [{ link, gateway }];
}
