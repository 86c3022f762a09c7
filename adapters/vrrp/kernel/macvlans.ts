import { write } from 'node:fs';
import type { IpFamily } from '../../system/linux/addresses.js';
import { attribute } from '../../system/linux/netlink/attributes.js';
import { AF_NETLINK, encodeRequest, NETLINK_ROUTE } from '../../system/linux/netlink/message.js';
import {
  changeLink,
  createLink,
  deleteLinkGroup,
  findLink,
  type Link,
  renameLink,
} from '../../system/linux/rtnetlink/links.js';
import { rtnetlink } from '../../system/linux/rtnetlink/rtnetlink.js';
import { SOCK_RAW, Socket } from '../../system/linux/sockets/socket.js';
import { readSysctl, writeSysctl } from '../../system/linux/sysctl.js';
import { virtualMac } from '../protocol/frames.js';
import type { GroupId } from '../spec.js';

/** The link groups that mark a macvlan as ours: in use, and waiting to be deleted. */
const IN_USE = 0x7977_7000;
const DISCARDED = 0x7977_7001;

const IFLA_MACVLAN_MODE = 1;
/** In private mode it would swallow another master's advertisements, which come from its MAC. */
const MACVLAN_MODE_BRIDGE = 4;

/** Below /proc/sys/net, with `*` for the link. */
const SETTINGS: Record<IpFamily, Record<string, number>> = {
  ipv4: {
    // It answers only for its own addresses, and the way back to a host is by the lower link.
    'ipv4/conf/*/arp_ignore': 1,
    'ipv4/conf/*/arp_filter': 0,
    'ipv4/conf/*/proxy_arp': 0,
    'ipv4/conf/*/rp_filter': 2,
    'ipv6/conf/*/disable_ipv6': 1,
  },
  ipv6: {
    // It answers no ARP, and forms no address from the virtual MAC (RFC 9568 7.4).
    'ipv4/conf/*/arp_ignore': 8,
    'ipv4/conf/*/proxy_arp': 0,
    'ipv6/conf/*/addr_gen_mode': 1,
    'ipv6/conf/*/accept_ra': 0,
    'ipv6/conf/*/disable_ipv6': 0,
  },
};

/** It forwards, and says that it is a router, if the lower link does. */
const INHERITED: Record<IpFamily, readonly string[]> = {
  ipv4: ['ipv4/conf/*/forwarding'],
  ipv6: ['ipv6/conf/*/forwarding', 'ipv6/conf/*/force_forwarding'],
};

const on = ({ name }: Pick<Link, 'name'>, setting: string) => setting.replace('*', () => name);

const macvlanName = ({ family, vrid }: GroupId, lower: Link): string =>
  `vrrp${family.at(-1)}-${lower.index.toString(36)}-${vrid}`;

export const isMasterMacvlan = ({ kind, name, up }: Link): boolean =>
  up && kind === 'macvlan' && /^vrrp[46]-\w+-\d+$/.test(name);

/** The link that receives for a group's virtual MAC. It is down at first, and needs tending. */
export function createMacvlan(id: GroupId, lower: Link): Link {
  const name = macvlanName(id, lower);
  const data = [attribute.u32(IFLA_MACVLAN_MODE, MACVLAN_MODE_BRIDGE)];
  const settings = { parent: lower.index, mac: virtualMac(id), group: IN_USE };
  rtnetlink().execute(createLink({ name, kind: 'macvlan', data, ...settings }));
  const link = findLink(name);
  if (!link) throw new Error(`The link ${name} was deleted as soon as it was made`);
  return link;
}

/** Gives it its settings, and again where others have changed them, as udev does on a new link. */
export function tendMacvlan(family: IpFamily, lower: Link, macvlan: Link): void {
  const inherited = INHERITED[family].map((name) => [name, readSysctl(on(lower, name))] as const);
  for (const [setting, value] of [...Object.entries(SETTINGS[family]), ...inherited]) {
    const now = readSysctl(on(macvlan, setting));
    if (value === undefined || now === undefined || now === String(value)) continue;
    writeSysctl(on(macvlan, setting), value);
  }
}

let deletions: Promise<void> = Promise.resolve();
let isDeletionDue = false;

/** Frees the name of a link that is down. Deleting it here would block for longer than BFD waits. */
export function discardMacvlan(link: Link): void {
  rtnetlink().executeAll([
    changeLink(link, { group: DISCARDED }),
    renameLink(link, `vrrp-old-${link.index.toString(36)}`),
  ]);
  if (isDeletionDue) return;
  isDeletionDue = true;
  deletions = deletions.then(deleteDiscarded);
}

/** Resolves when what has been discarded is gone. */
export const macvlansDeleted = (): Promise<void> => deletions;

/** The kernel does the work inside the write, which Node makes on another thread. */
async function deleteDiscarded(): Promise<void> {
  isDeletionDue = false;
  const socket = new Socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
  await new Promise((done) => write(socket.fd, encodeRequest(deleteLinkGroup(DISCARDED), 0), done));
  socket.close();
}

/** Also those that a dead engine left. */
export function deleteAllMacvlans(): void {
  rtnetlink().executeAll([IN_USE, DISCARDED].map(deleteLinkGroup));
}
