// The sysctls of a link with BAS enabled.
import type { Configuration } from '../index.js';
import { ipv6Forwarding } from '../interfaces/ipv6-forwarding.js';
import type { Override } from '../linux/managed/link-overrides.js';
import { readSysctl } from '../linux/sysctl.js';
import type { Interface } from './model.js';

/** What `ietf-ip` or `ietf-arp` configures for the link is left to their adapters. */
export function overridesFor(config: Interface, configuration: Configuration): Override[] {
  const overrides: Override[] = [];
  const set = (node: keyof Interface, sysctl: string, value: number) =>
    overrides.push({ node, knob: `sysctl ${sysctl}`, value });

  const ip = configuration.get('/ietf-interfaces:interfaces/interface', config.name);
  if (!ip?.['ietf-ip:ipv4']) set('bas-enable', 'ipv4/conf/*/forwarding', 1);
  if (!ip?.['ietf-ip:ipv6'] && ipv6Forwarding.isPerLink())
    set('bas-enable', 'ipv6/conf/*/force_forwarding', 1);
  if (!config['arp-proxy']) return overrides;
  // This one answers for users on the same link; the other, for all the rest.
  set('arp-proxy', 'ipv4/conf/*/proxy_arp_pvlan', 1);
  set('arp-proxy', 'ipv4/neigh/*/proxy_delay', 0);
  if (!configuration.get('/ietf-arp:arp/arp-interfaces/arp-interface', config.name)) {
    set('arp-proxy', 'ipv4/conf/*/proxy_arp', 1);
  }
  return overrides;
}

export const forwardingOn = (link: string) => ({
  ipv4: readSysctl(`ipv4/conf/${link}/forwarding`) === '1',
  ipv6: ipv6Forwarding.isOnEverywhere() || ipv6Forwarding.isForcedOn(link),
});
