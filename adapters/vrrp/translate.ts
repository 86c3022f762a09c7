// From the configuration of RFC 8347 to group specs.
import { timersOf } from '../bfd/timers.js';
import { canonicalIp, isLinkLocal } from '../system/linux/addresses.js';
import type { InstanceConfig } from './model.js';
import type { GroupId, GroupSpec } from './spec.js';

/** As they are written. */
export const addressesOf = (config: InstanceConfig): string[] =>
  ('virtual-ipv4-addresses' in config
    ? config['virtual-ipv4-addresses']['virtual-ipv4-address']?.map((a) => a['ipv4-address'])
    : config['virtual-ipv6-addresses']['virtual-ipv6-address']?.map((a) => a['ipv6-address'])) ??
  [];

export interface Circumstances {
  readonly enabled: boolean;
  /** What tracking takes off the priority. */
  readonly decrement: number;
}

export function specOf(id: GroupId, config: InstanceConfig, now: Circumstances): GroupSpec {
  const ipv4 = 'virtual-ipv4-addresses' in config ? config : undefined;
  const centiseconds =
    config['advertise-interval-centi-sec'] ?? 100 * (ipv4?.['advertise-interval-sec'] ?? 1);
  return {
    ...id,
    enabled: now.enabled,
    version: config.version === 'ietf-vrrp:vrrp-v2' ? 2 : 3,
    // 0 would say that the master has stopped.
    priority: Math.max(1, config.priority - now.decrement),
    interval: 10 * centiseconds,
    preempt: config.preempt.enabled,
    holdTime: 1000 * config.preempt['hold-time'],
    acceptMode: config['accept-mode'] ?? false,
    addresses: addressesOf(config)
      .map(canonicalIp)
      .sort((a, b) => Number(isLinkLocal(b)) - Number(isLinkLocal(a))),
    useVirtualMac: config['yangway-vrrp:use-virtual-mac'],
    checksum: ipv4?.['yangway-vrrp:checksum']?.send ?? 'pseudo-header',
    logStateChange: config['log-state-change'],
    pointToPoint: pointToPointOf(config),
    multipoint: multipointOf(config),
    routerAdvertisements: routerAdvertisementsOf(config),
  };
}

export const usesBfd = (instance: InstanceConfig): boolean =>
  Boolean(pointToPointOf(instance) ?? multipointOf(instance));

export function pointToPointOf(instance: InstanceConfig): GroupSpec['pointToPoint'] {
  const config = instance['yangway-vrrp:bfd']?.['point-to-point'];
  if (!config?.enabled) return undefined;
  const timers = timersOf(config);
  return { timers, backupInterval: 10 * config['backup-advertise-interval-centi-sec'] };
}

function multipointOf(instance: InstanceConfig): GroupSpec['multipoint'] {
  const config = instance['yangway-vrrp:bfd']?.multipoint;
  if (!config?.enabled) return undefined;
  const { 'local-multiplier': multiplier, 'desired-min-tx-interval': desiredMinTx } = config;
  return {
    timers: { multiplier, desiredMinTx },
    plainAdvertisements: config['plain-advertisements'],
  };
}

function routerAdvertisementsOf(instance: InstanceConfig): GroupSpec['routerAdvertisements'] {
  if ('virtual-ipv4-addresses' in instance) return undefined;
  const config = instance['yangway-vrrp:router-advertisements'];
  if (!config) return undefined;
  return {
    maxInterval: config['max-rtr-adv-interval'],
    managed: config['managed-flag'],
    otherConfig: config['other-config-flag'],
    mtu: config['link-mtu'],
    prefixes: (config.prefix ?? []).map((each) => ({
      prefix: each['prefix-spec'],
      onLink: each['on-link-flag'],
      autonomous: each['autonomous-flag'],
      validLifetime: each['valid-lifetime'],
      preferredLifetime: each['preferred-lifetime'],
    })),
    dnsServers: [...(config['dns-server'] ?? [])],
  };
}
