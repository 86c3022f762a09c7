// What each node of an interface's configuration means to the kernel.
import { canonicalIp } from '../linux/addresses.js';
import { IPV6_MTU } from '../linux/managed/link-knobs.js';
import type { Override } from '../linux/managed/link-overrides.js';
import { ipv6Forwarding } from './ipv6-forwarding.js';
import type { InterfaceConfig, Ipv4Config, Ipv6Config } from './model.js';

const ALIAS_BYTES = 255;
const LARGEST_SYSCTL = 2 ** 31 - 1;
const ARP_IGNORE_ALL = 8;
const PREFER_TEMPORARY_ADDRESSES = 2;

/** In an order that the kernel accepts. `usualMtu` is the link's when nothing is configured. */
export function* overridesFor(config: InterfaceConfig, usualMtu: number): Generator<Override> {
  const { description, enabled, 'ietf-ip:ipv4': ipv4, 'ietf-ip:ipv6': ipv6 } = config;
  if (description !== undefined) {
    yield { knob: 'alias', value: cutToAlias(description), node: 'description' };
  }
  if (ipv4?.mtu !== undefined) {
    yield { knob: 'mtu', value: ipv4.mtu, node: 'ietf-ip:ipv4/mtu' };
  } else if (ipv6?.enabled && ipv6.mtu !== undefined && ipv6.mtu > usualMtu) {
    yield { knob: 'mtu', value: ipv6.mtu, node: 'ietf-ip:ipv6/mtu' };
  }
  if (ipv4) yield* ipv4Overrides(ipv4);
  if (ipv6) yield* ipv6Overrides(ipv6);
  // Last: a link that went down loses others' routes, and undoing the commit would not bring them back.
  yield { knob: 'up', value: enabled, node: 'enabled' };
}

function* ipv4Overrides({ enabled, forwarding, address }: Ipv4Config): Generator<Override> {
  yield sysctl('ipv4', 'forwarding', enabled && forwarding, 'forwarding');
  if (enabled) yield* addressOverrides('ipv4', address);
  else yield sysctl('ipv4', 'arp_ignore', ARP_IGNORE_ALL, 'enabled');
}

function* ipv6Overrides(config: Ipv6Config): Generator<Override> {
  const { enabled, forwarding, mtu, autoconf } = config;
  if (enabled) {
    const auto = (name: string, leaf: keyof typeof autoconf, value = autoconf[leaf]) =>
      sysctl('ipv6', name, value, `autoconf/${leaf}`);
    const temporary = autoconf['create-temporary-addresses'] ? PREFER_TEMPORARY_ADDRESSES : 0;
    const transmits = 'dup-addr-detect-transmits';
    yield sysctl('ipv6', 'dad_transmits', config[transmits], transmits);
    yield auto('autoconf', 'create-global-addresses');
    yield auto('use_tempaddr', 'create-temporary-addresses', temporary);
    yield auto('temp_valid_lft', 'temporary-valid-lifetime');
    yield auto('temp_prefered_lft', 'temporary-preferred-lifetime');
    yield sysctl('ipv6', 'forwarding', forwarding, 'forwarding');
    if (ipv6Forwarding.isPerLink())
      yield sysctl('ipv6', 'force_forwarding', forwarding, 'forwarding');
  }
  yield sysctl('ipv6', 'disable_ipv6', !enabled, 'enabled');
  if (!enabled) return;
  if (mtu !== undefined) yield { knob: IPV6_MTU, value: mtu, node: 'ietf-ip:ipv6/mtu' };
  yield* addressOverrides('ipv6', config.address);
}

function addressOverrides(family: string, addresses: Ipv6Config['address'] = []): Override[] {
  return addresses.map(({ ip, 'prefix-length': value }) => ({
    knob: `address ${canonicalIp(ip)}`,
    value,
    node: `ietf-ip:${family}/address=${encodeURIComponent(ip)}`,
  }));
}

function sysctl(family: string, name: string, value: number | boolean, leaf: string): Override {
  return {
    knob: `sysctl ${family}/conf/*/${name}`,
    value: Math.min(Number(value), LARGEST_SYSCTL),
    node: `ietf-ip:${family}/${leaf}`,
  };
}

/** Never within a character. */
function cutToAlias(text: string): string {
  const alias = Buffer.alloc(ALIAS_BYTES);
  return alias.toString('utf8', 0, alias.write(text));
}
