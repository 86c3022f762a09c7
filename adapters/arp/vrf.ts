import type { Link } from '../system/linux/rtnetlink/links.js';

/** The draft's name for the routing instance of links that are in no VRF. */
export const DEFAULT_VRF = '__public__';

export function vrfOf(link: Link, linkAt: (index: number) => Link | undefined): string {
  const master = link.master === undefined ? undefined : linkAt(link.master);
  return master?.kind === 'vrf' ? master.name : DEFAULT_VRF;
}
