// The sysctls of a link with BAS enabled.
import type { Configuration } from '../../index.js';
import { ipv6Forwarding } from '../../interfaces/ipv6-forwarding.js';
import { type IpFamily, isLinkLocal, isLoopback } from '../../system/linux/addresses.js';
import type { Knob } from '../../system/linux/managed/link-knobs.js';
import type { Override } from '../../system/linux/managed/link-overrides.js';
import { conf, neigh, sysctl } from '../../system/linux/managed/sysctl-overrides.js';
import { listAddresses } from '../../system/linux/rtnetlink/addresses.js';
import { findLink } from '../../system/linux/rtnetlink/links.js';
import { readSysctl } from '../../system/linux/sysctl.js';
import { ARP_INTERFACE, type Interface, IP_INTERFACE } from './model.js';
import { SESSION_LINK } from './sessions/session-link.js';

/**
 * Where `ietf-ip` or `ietf-arp` switches a setting off, that decides. Where they agree, the setting
 * stays held: to let go of it would put it back to what it was.
 */
export function overridesFor(config: Interface, configuration: Configuration): Override[] {
  const ip = configuration.get(IP_INTERFACE, config.name);
  const arp = configuration.get(ARP_INTERFACE, config.name);
  const allows = (settings: unknown, leaf: string) =>
    settings === undefined || (settings as Record<string, unknown>)[leaf] === true;

  const overrides: Override[] = [];
  const set = (node: keyof Interface, knob: Knob, value: number | boolean) =>
    overrides.push(sysctl(node, knob, value));
  if (allows(ip?.['ietf-ip:ipv4'], 'forwarding'))
    set('bas-enable', conf('ipv4', 'forwarding'), true);
  if (allows(ip?.['ietf-ip:ipv6'], 'forwarding') && ipv6Forwarding.isPerLink())
    set('bas-enable', conf('ipv6', 'force_forwarding'), true);
  if (!config['arp-proxy']) return overrides;
  // This one answers for users on the same link; the other, for all the rest.
  set('arp-proxy', conf('ipv4', 'proxy_arp_pvlan'), true);
  set('arp-proxy', neigh('ipv4', 'proxy_delay'), 0);
  if (allows(arp, 'proxy-enable')) set('arp-proxy', conf('ipv4', 'proxy_arp'), true);
  return overrides;
}

export const forwardingOn = (link: string) => ({
  ipv4: readSysctl(`ipv4/conf/${link}/forwarding`) === '1',
  ipv6: ipv6Forwarding.isOnEverywhere() || ipv6Forwarding.isForcedOn(link),
});

/** For each family, why nothing from the network can reach a user: no other link with an address forwards. */
export function whyNoUplink(
  isAccess: (name: string) => boolean,
): Partial<Record<IpFamily, { reason: string; isDown: boolean }>> {
  const addressed = listAddresses().filter(({ ip }) => !isLinkLocal(ip) && !isLoopback(ip));
  const uplinks = [...new Set(addressed.map(({ link }) => link))].flatMap((index) => {
    const link = findLink(index);
    return link && !isAccess(link.name) && !['lo', SESSION_LINK].includes(link.name) ? link : [];
  });
  const whyNot = (family: IpFamily) => {
    const forwarding = uplinks.filter(({ name }) => forwardingOn(name)[family]);
    if (uplinks.length === 0 || forwarding.some(({ running }) => running)) return undefined;
    const names = (forwarding.length > 0 ? forwarding : uplinks).map(({ name }) => name).join(', ');
    const isDown = forwarding.length > 0;
    const reason = isDown
      ? `No uplink is up: ${names}.`
      : `${family.replace('ip', 'IP')} forwarding is off on every uplink: ${names}.`;
    return { reason, isDown };
  };
  return { ipv4: whyNot('ipv4'), ipv6: whyNot('ipv6') };
}
