// The leaves of an arp-interface that the kernel can carry out by itself.
import type { Knob } from '../linux/managed/link-knobs.js';
import type { Override } from '../linux/managed/link-overrides.js';
import type { ArpInterfaceConfig } from './model.js';

const conf = (name: string): Knob => `sysctl ipv4/conf/*/${name}`;
const neigh = (name: string): Knob => `sysctl ipv4/neigh/*/${name}`;

/** An aged entry gets this many unicast probes, and then this many broadcast ones. */
const UNICAST_PROBES = neigh('ucast_solicit');
const BROADCAST_PROBES = neigh('mcast_resolicit');

export function overridesFor(
  config: ArpInterfaceConfig,
  original: (knob: Knob) => string | undefined,
): Override[] {
  const overrides: Override[] = [];
  const set = (node: keyof ArpInterfaceConfig, knob: Knob, value: number) =>
    overrides.push({ node, knob, value });

  const { 'expire-time': lifetime, 'probe-interval': interval, 'probe-unicast': unicast } = config;
  if (lifetime !== undefined) {
    set('expire-time', neigh('base_reachable_time_ms'), lifetime * 1000);
    set('expire-time', neigh('gc_stale_time'), lifetime);
  }
  if (interval !== undefined) set('probe-interval', neigh('retrans_time_ms'), interval * 1000);
  const probes =
    config['probe-times'] ??
    Number(original(UNICAST_PROBES) ?? 0) + Number(original(BROADCAST_PROBES) ?? 0);
  set('probe-unicast', UNICAST_PROBES, unicast ? probes : 0);
  set('probe-unicast', BROADCAST_PROBES, unicast ? 0 : probes);
  set('proxy-enable', conf('proxy_arp'), Number(config['proxy-enable']));
  set('arp-gratuitous-drop', conf('drop_gratuitous_arp'), Number(config['arp-gratuitous-drop']));
  return overrides;
}
