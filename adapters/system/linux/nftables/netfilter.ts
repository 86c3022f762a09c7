import { lazy } from '../native.js';
import { Attributes } from '../netlink/attributes.js';
import { NETLINK_NETFILTER, type NetlinkMessage } from '../netlink/message.js';
import { Netlink } from '../netlink/netlink.js';

export const netfilter = lazy(() => new Netlink(NETLINK_NETFILTER));

/** The NFPROTO_ numbers, by the names that nft(8) gives them. */
export const TABLE_FAMILY = { inet: 1, ip: 2, arp: 3, netdev: 5, bridge: 7, ip6: 10 } as const;

export interface TableName {
  readonly family: keyof typeof TABLE_FAMILY;
  readonly table: string;
}

export const NFNL_SUBSYS_NFTABLES = 10;
const NFGENMSG_SIZE = 4;

export const nftMessage = (type: number): number => (NFNL_SUBSYS_NFTABLES << 8) | type;

/** A struct nfgenmsg. */
export const netfilterHeader = (family?: TableName['family'], resource = 0): Buffer =>
  Buffer.of(family ? TABLE_FAMILY[family] : 0, 0, resource >> 8, resource);

export const attributesOf = ({ body }: NetlinkMessage) =>
  new Attributes(body.subarray(NFGENMSG_SIZE));
