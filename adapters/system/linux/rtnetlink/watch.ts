import { NETLINK_ROUTE, type NetlinkMessage, NLM_F_REPLACE } from '../netlink/message.js';
import { type Monitor, monitorNetlink } from '../netlink/monitor.js';
import type { Decoder } from '../netlink/netlink.js';
import { readSysctl } from '../sysctl.js';
import { type Address, decodeAddress, RTM_DELADDR, RTM_NEWADDR } from './addresses.js';
import { decodeLink, type Link, RTM_DELLINK, RTM_NEWLINK } from './links.js';
import { decodeNeighbour, type Neighbour, RTM_DELNEIGH, RTM_NEWNEIGH } from './neighbours.js';
import { RTM_DELNEXTHOP, RTM_NEWNEXTHOP } from './nexthops.js';
import { decodeRoute, type Route, RTM_DELROUTE, RTM_NEWROUTE, withHops } from './routes.js';

/** `replaces`: it has taken the place of another, whose removal is not told. */
type Handler<T> = (object: T, removed: boolean, replaces: boolean) => void;

export interface NetworkWatcher {
  readonly onLink?: Handler<Link>;
  readonly onAddress?: Handler<Address>;
  readonly onNeighbour?: Handler<Neighbour>;
  readonly onRoute?: Handler<Route>;
  /** Spares the decoding of the routes that it turns down. */
  readonly wantsRoute?: (message: NetlinkMessage) => boolean;
  /** Events were lost: read afresh whatever they were keeping up to date. */
  readonly onOverflow: () => void;
}

/** The RTNLGRP_ groups; where there are two, for IPv4 and IPv6. */
const GROUPS = { link: [1], neighbour: [3], address: [5, 9], route: [7, 11], nexthop: [32] };

/** Undefined on a kernel too old to have it. */
const nexthopCompatibility = () => readSysctl('ipv4/nexthop_compat_mode');

/** Reports changes to the kernel's tables, our own included. */
export function watchNetwork(watcher: NetworkWatcher): Monitor {
  const groups: number[] = [];
  const byType = new Map<number, (message: NetlinkMessage) => void>();

  function follow<T>(
    handler: Handler<T> | undefined,
    table: keyof typeof GROUPS,
    [added, removed]: [number, number],
    decode: Decoder<T>,
  ) {
    if (!handler) return;
    const deliver = (message: NetlinkMessage) => {
      const object = decode(message);
      if (object) handler(object, message.type === removed, (message.flags & NLM_F_REPLACE) !== 0);
    };
    groups.push(...GROUPS[table]);
    byType.set(added, deliver).set(removed, deliver);
  }

  follow(watcher.onLink, 'link', [RTM_NEWLINK, RTM_DELLINK], decodeLink);
  follow(watcher.onAddress, 'address', [RTM_NEWADDR, RTM_DELADDR], decodeAddress);
  follow(watcher.onNeighbour, 'neighbour', [RTM_NEWNEIGH, RTM_DELNEIGH], decodeNeighbour);
  follow(watcher.onRoute, 'route', [RTM_NEWROUTE, RTM_DELROUTE], (message) => {
    const route = watcher.wantsRoute?.(message) === false ? undefined : decodeRoute(message);
    return route && withHops([route])[0];
  });
  if (watcher.onRoute && nexthopCompatibility() !== undefined) {
    // The routes of a nexthop object change and go with it, and may have no event of their own.
    const onNexthop: Handler<object> = (_, removed, replaces) => {
      if ((removed || replaces) && nexthopCompatibility() === '0') watcher.onOverflow();
    };
    follow(onNexthop, 'nexthop', [RTM_NEWNEXTHOP, RTM_DELNEXTHOP], (message) => message);
  }
  return monitorNetlink({
    protocol: NETLINK_ROUTE,
    groups,
    onMessage: (message) => byType.get(message.type)?.(message),
    onOverflow: watcher.onOverflow,
  });
}
