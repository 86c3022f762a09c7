// From the configuration of RFC 8347 to group specs.
import { FULL_TTL, type Path } from '../bfd/spec.js';
import { timersOf } from '../bfd/timers.js';
import { canonicalIp, isLinkLocal } from '../system/linux/addresses.js';
import { canonicalPrefix } from '../system/linux/prefixes.js';
import type { InstanceConfig } from './model.js';
import type { GroupId, GroupSpec, Tracked } from './spec.js';

/** They are no part of what names a session. */
const ANY_TTLS = { txTtl: FULL_TTL, rxTtl: FULL_TTL };

/** As they are written. */
export const addressesOf = (config: InstanceConfig): string[] =>
  ('virtual-ipv4-addresses' in config
    ? config['virtual-ipv4-addresses']['virtual-ipv4-address']?.map((a) => a['ipv4-address'])
    : config['virtual-ipv6-addresses']['virtual-ipv6-address']?.map((a) => a['ipv6-address'])) ??
  [];

export function specOf(id: GroupId, config: InstanceConfig, enabled: boolean): GroupSpec {
  const ipv4 = 'virtual-ipv4-addresses' in config ? config : undefined;
  const centiseconds =
    config['advertise-interval-centi-sec'] ?? 100 * (ipv4?.['advertise-interval-sec'] ?? 1);
  return {
    ...id,
    enabled,
    version: config.version === 'ietf-vrrp:vrrp-v2' ? 2 : 3,
    priority: config.priority,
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
    unicast: unicastOf(config),
    tracked: trackedOf(config),
    syncGroup: config['yangway-vrrp:sync-group'],
    startupDelay: 1000 * config['yangway-vrrp:startup-delay'],
  };
}

export function unicastOf(instance: InstanceConfig): GroupSpec['unicast'] {
  const config = instance['yangway-vrrp:unicast'];
  if (!config) return undefined;
  const { peer = [], 'source-address': source, 'min-ttl': minTtl } = config;
  const peers = peer.map(({ address }) => canonicalIp(address));
  return { peers, source: source && canonicalIp(source), minTtl };
}

function trackedOf({ track }: InstanceConfig): Tracked[] {
  type Entry = { 'priority-decrement'?: number; required?: unknown };
  const cost = (entry: Entry) => ({
    decrement: entry['priority-decrement'] ?? 0,
    isRequired: entry.required !== undefined,
  });
  const session = (entry: Entry, path: Path): Tracked => ({
    kind: 'session',
    path,
    ...cost(entry),
  });
  const { 'single-hop': singleHop = [], multihop = [] } = track['yangway-vrrp:bfd-sessions'];
  return [
    ...(track.interfaces.interface ?? []).map((each): Tracked => ({
      kind: 'interface',
      name: each.interface,
      ...cost(each),
    })),
    ...(track.networks.network ?? []).map((each): Tracked => ({
      kind: 'network',
      name: canonicalPrefix(each.prefix),
      ...cost(each),
    })),
    ...singleHop.map((each) =>
      session(each, {
        kind: 'single-hop',
        interface: each.interface,
        destination: canonicalIp(each['dest-addr']),
      }),
    ),
    ...multihop.map((each) =>
      session(each, {
        kind: 'multihop',
        source: canonicalIp(each['source-addr']),
        destination: canonicalIp(each['dest-addr']),
        ...ANY_TTLS,
      }),
    ),
  ];
}

/** The addresses of the tracked BFD sessions, as they are written. */
export function trackedPeersOf({ track }: InstanceConfig): string[] {
  const { 'single-hop': singleHop = [], multihop = [] } = track['yangway-vrrp:bfd-sessions'];
  return [
    ...singleHop.map((each) => each['dest-addr']),
    ...multihop.flatMap((each) => [each['source-addr'], each['dest-addr']]),
  ];
}

export const usesBfd = (instance: InstanceConfig): boolean =>
  Boolean(pointToPointOf(instance) ?? multipointOf(instance)) ||
  trackedPeersOf(instance).length > 0;

export function pointToPointOf(instance: InstanceConfig): GroupSpec['pointToPoint'] {
  const config = instance['yangway-vrrp:bfd']?.['point-to-point'];
  if (!config?.enabled) return undefined;
  const timers = timersOf(config);
  return { timers, backupInterval: 10 * config['backup-advertise-interval-centi-sec'] };
}

export function multipointOf(instance: InstanceConfig): GroupSpec['multipoint'] {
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
