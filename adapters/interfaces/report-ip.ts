import { parseIp } from '../system/linux/addresses.js';
import { type Address, ADDRESS_FLAG } from '../system/linux/rtnetlink/addresses.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import type { Neighbour } from '../system/linux/rtnetlink/neighbours.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { readSysctl } from '../system/linux/sysctl.js';
import type { Blocked } from './ip-filter.js';
import { ipv6Forwarding } from './ipv6-forwarding.js';
import type { IpAddressOrigin } from './model.generated.js';
import type { InterfaceState } from './model.js';

type Ipv4State = InterfaceState['ietf-ip:ipv4'];
type Ipv6State = InterfaceState['ietf-ip:ipv6'];

/** One link, with its addresses and neighbours of one family. */
export interface FamilyOnLink {
  readonly link: Link;
  readonly addresses: readonly Address[];
  readonly neighbours: readonly Neighbour[];
}

/** Undefined where the kernel has taken the family off the link, as for too small an MTU. */
export function ipv4State(
  { link, addresses, neighbours }: FamilyOnLink,
  blocked: Blocked | undefined,
): Ipv4State {
  const forwarding = readSysctl(`ipv4/conf/${link.name}/forwarding`);
  if (forwarding === undefined) return undefined;
  return {
    enabled: !blocked?.ipv4.has(link.index),
    forwarding: forwarding !== '0',
    mtu: Math.min(link.mtu, 0xffff),
    address: addresses.map((address) => addressState(address, ipv4Origin(address))),
    neighbor: neighbours.filter((n) => isListed(n) && n.mac).map(neighbourState),
  };
}

export function ipv6State(
  { link, addresses, neighbours }: FamilyOnLink,
  blocked: Blocked | undefined,
): Ipv6State {
  const setting = (name: string) => Number(readSysctl(`ipv6/conf/${link.name}/${name}`));
  const unsigned = (name: string) => Math.max(0, setting(name));
  const mtu = setting('mtu');
  if (Number.isNaN(mtu)) return undefined;
  const mayForward = ipv6Forwarding.isOnEverywhere() || ipv6Forwarding.isForcedOn(link.name);
  return {
    enabled: setting('disable_ipv6') === 0,
    forwarding: mayForward && !blocked?.['ipv6-forwarding'].has(link.index),
    mtu,
    address: addresses.map((address) => ({
      ...addressState(address, ipv6Origin(address)),
      status: ipv6Status(address, link),
    })),
    neighbor: neighbours.filter(isListed).map((neighbour) => ({
      ...neighbourState(neighbour),
      'is-router': neighbour.isRouter ? [null] : undefined,
      state: detectionState(neighbour),
    })),
    'dup-addr-detect-transmits': unsigned('dad_transmits'),
    autoconf: {
      'create-global-addresses': setting('autoconf') !== 0,
      'create-temporary-addresses': setting('use_tempaddr') > 0,
      'temporary-valid-lifetime': unsigned('temp_valid_lft'),
      'temporary-preferred-lifetime': unsigned('temp_prefered_lft'),
    },
  };
}

const movesBetweenNodes = ({ mark }: Address) =>
  mark === OWNER_MARK.vrrp || mark === OWNER_MARK.redundancy;

const has = ({ flags = 0 }: Address, flag: keyof typeof ADDRESS_FLAG) =>
  (flags & ADDRESS_FLAG[flag]) !== 0;

const addressState = ({ ip, prefixLength }: Address, origin: IpAddressOrigin) => ({
  ip,
  'prefix-length': prefixLength,
  origin,
});

/** The kernel does not record origins. An IPv4 address with a lifetime is taken for a lease. */
function ipv4Origin(address: Address): IpAddressOrigin {
  if (address.mark === OWNER_MARK.interfaces) return 'static';
  if (movesBetweenNodes(address)) return 'other';
  if (address.ip.startsWith('169.254.')) return 'random';
  return has(address, 'permanent') ? 'static' : 'dhcp';
}

function ipv6Origin(address: Address): IpAddressOrigin {
  if (address.mark === OWNER_MARK.interfaces) return 'static';
  if (movesBetweenNodes(address)) return 'other';
  if (has(address, 'temporary') || has(address, 'stablePrivacy')) return 'random';
  // RFC 4291 Appendix A.
  if (parseIp(address.ip).readUInt16BE(11) === 0xfffe) return 'link-layer';
  if (has(address, 'permanent')) return 'static';
  return address.prefixLength === 128 ? 'dhcp' : 'other';
}

function ipv6Status(address: Address, link: Link) {
  if (has(address, 'dadFailed')) return 'duplicate';
  if (!link.running) return 'inaccessible';
  if (has(address, 'optimistic')) return 'optimistic';
  if (has(address, 'tentative')) return 'tentative';
  return has(address, 'deprecated') ? 'deprecated' : 'preferred';
}

/** `noarp` entries are the kernel's own mappings of multicast and broadcast addresses. */
const isListed = ({ state }: Neighbour) => state !== 'failed' && state !== 'noarp';

const neighbourState = ({ ip, mac, state }: Neighbour) => ({
  ip,
  'link-layer-address': mac,
  origin: state === 'permanent' ? ('static' as const) : ('dynamic' as const),
});

const detectionState = ({ state }: Neighbour) =>
  state === 'permanent' || state === 'failed' || state === 'noarp' ? undefined : state;
