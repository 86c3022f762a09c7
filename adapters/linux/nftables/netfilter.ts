import { lazy } from '../native.js';
import { NETLINK_NETFILTER } from '../netlink/message.js';
import { Netlink } from '../netlink/netlink.js';

export const netfilter = lazy(() => new Netlink(NETLINK_NETFILTER));

/** The NFPROTO_ numbers, by the names that nft(8) gives them. */
export const TABLE_FAMILY = { inet: 1, ip: 2, arp: 3, netdev: 5, bridge: 7, ip6: 10 } as const;
