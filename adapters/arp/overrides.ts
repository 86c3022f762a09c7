// The leaves of an arp-interface that the kernel can carry out by itself.
import type { Knob } from '../linux/managed/link-knobs.js';
import type { Override } from '../linux/managed/link-overrides.js';
import { conf, neigh, sysctl } from '../linux/managed/sysctl-overrides.js';
import type { ArpInterfaceConfig } from './model.js';

/** An aged entry gets this many unicast probes, and then this many broadcast ones. */
const UNICAST_PROBES = neigh('ipv4', 'ucast_solicit');
const BROADCAST_PROBES = neigh('ipv4', 'mcast_resolicit');

/** `original` gives what a knob would be if nothing were configured. */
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
