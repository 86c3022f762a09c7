import type { Knob } from '../system/linux/managed/link-knobs.js';
import type { Override } from '../system/linux/managed/link-overrides.js';
import { conf, neigh, sysctl } from '../system/linux/managed/sysctl-overrides.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import type { ArpInterfaceConfig, StaticEntryConfig } from './model.js';
import type { ArpEntry, Limit, LinkPolicy } from './spec.js';

const USUAL_ANNOUNCE_SECONDS = 60;

/** An aged entry gets this many unicast probes, and then this many broadcast ones. */
const UNICAST_PROBES = neigh('ipv4', 'ucast_solicit');
const BROADCAST_PROBES = neigh('ipv4', 'mcast_resolicit');

export const arpEntryOf = (config: StaticEntryConfig): ArpEntry => ({
  vrf: config['vrf-name'],
  ip: config['ip-address'],
  mac: config['mac-address'],
  name: config['if-name'],
});

/** What the kernel carries out. `original` gives what a knob would be without configuration. */
export function* overridesFor(
  config: ArpInterfaceConfig,
  original: (knob: Knob) => string | undefined,
): Generator<Override> {
  const { 'expire-time': lifetime, 'probe-interval': interval, 'probe-unicast': unicast } = config;
  if (lifetime !== undefined) {
    yield sysctl('expire-time', neigh('ipv4', 'base_reachable_time_ms'), lifetime * 1000);
    yield sysctl('expire-time', neigh('ipv4', 'gc_stale_time'), lifetime);
  }
  if (interval !== undefined) {
    yield sysctl('probe-interval', neigh('ipv4', 'retrans_time_ms'), interval * 1000);
  }
  const probes =
    config['probe-times'] ??
    Number(original(UNICAST_PROBES) ?? 0) + Number(original(BROADCAST_PROBES) ?? 0);
  yield sysctl('probe-unicast', UNICAST_PROBES, unicast ? probes : 0);
  yield sysctl('probe-unicast', BROADCAST_PROBES, unicast ? 0 : probes);
  const { 'proxy-enable': proxies, 'arp-gratuitous-drop': dropsGratuitous } = config;
  yield sysctl('proxy-enable', conf('ipv4', 'proxy_arp'), proxies);
  yield sysctl('arp-gratuitous-drop', conf('ipv4', 'drop_gratuitous_arp'), dropsGratuitous);
}

/** Whether it asks for anything that the kernel cannot do. */
export const needsWorker = (config: ArpInterfaceConfig): boolean =>
  config['expire-time'] !== undefined ||
  config['arp-gratuitous'] ||
  config['arp-learn-disable'] ||
  Boolean(config['arp-if-limits']['arp-if-limit']?.length);

/** `own` is the link's entry. A VLAN may also be limited by `parent`, the entry of the link below. */
export function policyFor(
  link: Pick<Link, 'vlanId'>,
  own: ArpInterfaceConfig | undefined,
  parent: ArpInterfaceConfig | undefined,
): LinkPolicy | undefined {
  const [limit] = [...limitsIn(own, 0), ...limitsIn(parent, link.vlanId || undefined)].sort(
    (a, b) => a['limit-number'] - b['limit-number'],
  );
  if (!own && !limit) return undefined;
  const announceSeconds = own?.['arp-gratuitous-interval'] ?? USUAL_ANNOUNCE_SECONDS;
  return {
    expireSeconds: own?.['expire-time'],
    announceSeconds: own?.['arp-gratuitous'] ? announceSeconds : undefined,
    learning: own?.['arp-learn-disable'] ? 'off' : limit,
  };
}

function limitsIn(config: ArpInterfaceConfig | undefined, vlanId: number | undefined): Limit[] {
  const limit = config?.['arp-if-limits']['arp-if-limit']?.find((l) => l['vlan-id'] === vlanId);
  if (!config || !limit) return [];
  const threshold = limit['threshold-value'] ?? 100;
  return [{ ...limit, 'if-name': config['if-name'], 'threshold-value': threshold }];
}
