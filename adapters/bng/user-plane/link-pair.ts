// A veth pair that gives a program on its back end whole packets with their checksums, since nothing
// could split or finish them behind a PPPoE header.
import { addressOf, checked, libc } from '../../system/linux/libc.js';
import { attribute, encodeAll } from '../../system/linux/netlink/attributes.js';
import {
  changeLink,
  createLink,
  deleteLink,
  findLink,
  IFINFOMSG_SIZE,
  type Link,
  linkHeader,
  RTM_SETLINK,
} from '../../system/linux/rtnetlink/links.js';
import { rtnetlink } from '../../system/linux/rtnetlink/rtnetlink.js';
import { writeSysctl } from '../../system/linux/sysctl.js';
import { tolerating } from '../../system/linux/system-error.js';

/** Routes have the access interfaces' own. */
const MTU = 16_000;
const [IFLA_IFNAME, IFLA_MTU, IFLA_GSO_MAX_SEGS, VETH_INFO_PEER] = [3, 4, 40, 1];
const IFF_NOARP = 0x80;
const [SIOCETHTOOL, ETHTOOL_STXCSUM] = [0x8946, 0x17];

export interface PairPlan {
  readonly front: string;
  readonly back: string;
  readonly mac: string;
  /** Those that the kernel lacks are left out. */
  readonly sysctls: Readonly<Record<string, number>>;
}

export interface LinkPair {
  readonly front: Link & { readonly mac: string };
  readonly back: Link;
}

export function findPair(plan: PairPlan): LinkPair | undefined {
  const [front, back] = [findLink(plan.front), findLink(plan.back)];
  return front?.mac && back && front.peer === back.index
    ? { front: { ...front, mac: front.mac }, back }
    : undefined;
}

export function isIntact(plan: PairPlan, { front }: LinkPair): boolean {
  const now = findPair(plan);
  return now?.front.index === front.index && now.front.up && now.back.up;
}

/** Makes it, or puts right the one that is there. */
export function ensurePair(plan: PairPlan): LinkPair {
  if (!findPair(plan)) {
    const peer = encodeAll(
      [attribute.string(IFLA_IFNAME, plan.back), attribute.u32(IFLA_MTU, MTU)],
      IFINFOMSG_SIZE,
    );
    const data = [attribute.bytes(VETH_INFO_PEER, peer.fill(0, 0, IFINFOMSG_SIZE))];
    rtnetlink().execute(
      createLink({ name: plan.front, kind: 'veth', mac: plan.mac, mtu: MTU, data }),
    );
  }
  const pair = findPair(plan) as LinkPair;
  sendPlainPackets(pair.front);
  const sysctls = { ...plan.sysctls, [`ipv6/conf/${plan.back}/disable_ipv6`]: 1 };
  for (const [name, value] of Object.entries(sysctls))
    tolerating(['ENOENT'], () => writeSysctl(name, value));
  for (const link of [pair.back, pair.front]) rtnetlink().execute(changeLink(link, { up: true }));
  return pair;
}

export function removePair({ front }: LinkPair): void {
  tolerating(['ENODEV'], () => rtnetlink().execute(deleteLink(front)));
}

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
