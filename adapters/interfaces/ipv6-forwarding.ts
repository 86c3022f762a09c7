import { readSysctl } from '../system/linux/sysctl.js';

/** A link's own `forwarding` only makes it act as a router. These decide whether packets pass. */
export const ipv6Forwarding = {
  isOnEverywhere: () => readSysctl('ipv6/conf/all/forwarding') === '1',
  /** Whether links have `force_forwarding`, as from Linux 6.17. */
  isPerLink: () => readSysctl('ipv6/conf/all/force_forwarding') !== undefined,
  isForcedOn: (link: string) => readSysctl(`ipv6/conf/${link}/force_forwarding`) === '1',
};
