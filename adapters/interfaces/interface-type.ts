import { ARPHRD_ETHER, type Link } from '../system/linux/rtnetlink/links.js';
import type { InterfaceTypeIdentity } from './model.generated.js';

const BY_KIND: Readonly<Record<string, InterfaceTypeIdentity>> = {
  bond: 'iana-if-type:ieee8023adLag',
  bridge: 'iana-if-type:bridge',
  geneve: 'iana-if-type:tunnel',
  gretap: 'iana-if-type:tunnel',
  vlan: 'iana-if-type:l2vlan',
  vrf: 'iana-if-type:propVirtual',
  vxlan: 'iana-if-type:tunnel',
};

/** By ARPHRD_ number. */
const BY_HARDWARE: Readonly<Record<number, InterfaceTypeIdentity>> = {
  [ARPHRD_ETHER]: 'iana-if-type:ethernetCsmacd',
  32: 'iana-if-type:infiniband',
  512: 'iana-if-type:ppp',
  768: 'iana-if-type:tunnel', // IP in IP
  769: 'iana-if-type:tunnel', // IP in IPv6
  772: 'iana-if-type:softwareLoopback',
  776: 'iana-if-type:tunnel', // SIT
  778: 'iana-if-type:tunnel', // GRE
  823: 'iana-if-type:tunnel', // GRE over IPv6
  0xfffe: 'iana-if-type:tunnel', // TUN, WireGuard
};

export const typeOf = ({ kind = '', hardwareType }: Link): InterfaceTypeIdentity =>
  BY_KIND[kind] ?? BY_HARDWARE[hardwareType] ?? 'iana-if-type:other';

/** Whatever carries Ethernet frames may also be called Ethernet. */
export const isOfType = (link: Link, type: InterfaceTypeIdentity): boolean =>
  type === typeOf(link) || type === BY_HARDWARE[link.hardwareType];
