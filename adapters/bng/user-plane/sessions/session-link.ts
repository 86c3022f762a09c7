// The veth pair through which sessions' packets enter and leave the kernel's routing, and its rules.
import { addressOf, checked, libc } from '../../../system/linux/libc.js';
import { attribute, encodeAll } from '../../../system/linux/netlink/attributes.js';
import { Nftables } from '../../../system/linux/nftables/nftables.js';
import {
  changeLink,
  createLink,
  deleteLink,
  findLink,
  IFINFOMSG_SIZE,
  type Link,
  linkHeader,
  RTM_SETLINK,
} from '../../../system/linux/rtnetlink/links.js';
import { rtnetlink } from '../../../system/linux/rtnetlink/rtnetlink.js';
import { writeSysctl } from '../../../system/linux/sysctl.js';
import { tolerating } from '../../../system/linux/system-error.js';

export const SESSION_LINK = 'bng-sessions';
/** The other end, which has the downstream program. */
const BACK_LINK = 'bng-downstream';
const MAC = '02:62:6e:67:00:01';
/** Routes have the access interfaces' own. */
const MTU = 16_000;
export const SESSION_TABLE = 'yangway-bng-sessions';

const [IFLA_IFNAME, IFLA_MTU, IFLA_GSO_MAX_SEGS, VETH_INFO_PEER] = [3, 4, 40, 1];
const IFF_NOARP = 0x80;
const [SIOCETHTOOL, ETHTOOL_STXCSUM] = [0x8946, 0x17];

/** IPv6 has no settings on a kernel without it, and `force_forwarding` only from Linux 6.17. */
const SYSCTLS = {
  [`ipv4/conf/${SESSION_LINK}/forwarding`]: 1,
  [`ipv6/conf/${SESSION_LINK}/disable_ipv6`]: 0,
  [`ipv6/conf/${SESSION_LINK}/accept_ra`]: 0,
  [`ipv6/conf/${SESSION_LINK}/force_forwarding`]: 1,
  [`ipv6/conf/${BACK_LINK}/disable_ipv6`]: 1,
};

/** Subscribers may ping the user plane, and reach nothing else on it. */
const RULES = `
table inet ${SESSION_TABLE} {
  chain input {
    type filter hook input priority -10
    iifname "${SESSION_LINK}" meta l4proto != { icmp, ipv6-icmp } drop
  }
  chain forward {
    type filter hook forward priority -150
    iifname "${SESSION_LINK}" tcp flags & syn == syn tcp option maxseg size set rt mtu
    oifname "${SESSION_LINK}" tcp flags & syn == syn tcp option maxseg size set rt mtu
  }
  chain output {
    type filter hook output priority -10
    oifname "${SESSION_LINK}" icmp type redirect drop
    oifname "${SESSION_LINK}" icmpv6 type nd-redirect drop
  }
}`;

const NO_RULES = `add table inet ${SESSION_TABLE}\ndelete table inet ${SESSION_TABLE}`;

export interface SessionLinks {
  readonly front: Link & { readonly mac: string };
  readonly back: Link;
}

export function findSessionLinks(): SessionLinks | undefined {
  const [front, back] = [findLink(SESSION_LINK), findLink(BACK_LINK)];
  return front?.mac && back && front.peer === back.index
    ? { front: { ...front, mac: front.mac }, back }
    : undefined;
}

/** Makes them, or puts right those that are there. */
export function ensureSessionLinks(): SessionLinks {
  if (!findSessionLinks()) {
    const peer = encodeAll(
      [attribute.string(IFLA_IFNAME, BACK_LINK), attribute.u32(IFLA_MTU, MTU)],
      IFINFOMSG_SIZE,
    );
    const data = [attribute.bytes(VETH_INFO_PEER, peer.fill(0, 0, IFINFOMSG_SIZE))];
    rtnetlink().execute(createLink({ name: SESSION_LINK, kind: 'veth', mac: MAC, mtu: MTU, data }));
  }
  const links = findSessionLinks() as SessionLinks;
  sendPlainPackets(links.front);
  for (const [name, value] of Object.entries(SYSCTLS))
    tolerating(['ENOENT'], () => writeSysctl(name, value));
  writeRules();
  for (const link of [links.back, links.front]) rtnetlink().execute(changeLink(link, { up: true }));
  return links;
}

export const writeRules = (): void => runNft(`${NO_RULES}\n${RULES}`);

export function removeSessionLinks({ front }: SessionLinks): void {
  tolerating(['ENODEV'], () => rtnetlink().execute(deleteLink(front)));
  runNft(NO_RULES);
}

/** Whole and with their checksums, since nothing could finish them behind a PPPoE header. */
function sendPlainPackets({ index, name }: Link): void {
  const header = linkHeader(index);
  header.writeUInt32LE(IFF_NOARP, 8);
  header.writeUInt32LE(IFF_NOARP, 12);
  const attributes = [attribute.u32(IFLA_GSO_MAX_SEGS, 1)];
  rtnetlink().execute({ action: `set up ${name}`, type: RTM_SETLINK, header, attributes });

  const [request, command] = [Buffer.alloc(40), Buffer.alloc(8)];
  command.writeUInt32LE(ETHTOOL_STXCSUM);
  request.write(name);
  request.writeBigUInt64LE(addressOf(command), 16);
  checked(
    libc().ioctl(rtnetlink().fd, SIOCETHTOOL, request),
    `turn off checksum offload on ${name}`,
  );
}

function runNft(commands: string): void {
  const nftables = new Nftables();
  try {
    nftables.run(commands);
  } finally {
    nftables.close();
  }
}
