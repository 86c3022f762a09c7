// What each node of an interface's configuration means to the kernel.
import { canonicalIp, type IpFamily } from '../system/linux/addresses.js';
import { IPV6_MTU, type Knob } from '../system/linux/managed/link-knobs.js';
import type { Override } from '../system/linux/managed/link-overrides.js';
import { conf, sysctl } from '../system/linux/managed/sysctl-overrides.js';
import { ipv6Forwarding } from './ipv6-forwarding.js';
import type { InterfaceConfig, Ipv4Config, Ipv6Config } from './model.js';

const ALIAS_BYTES = 255;
const ARP_IGNORE_ALL = 8;
const PREFER_TEMPORARY_ADDRESSES = 2;

/** `original` gives what a knob would be without them. */
export function* overridesFor(
  config: InterfaceConfig,
  original: (knob: Knob) => string | undefined,
): Generator<Override> {
  const { description, enabled, 'ietf-ip:ipv4': ipv4, 'ietf-ip:ipv6': ipv6 } = config;
  if (description !== undefined) {
    yield { knob: 'alias', value: cutToAlias(description), node: 'description' };
  }
  if (ipv4?.mtu !== undefined) {
    yield { knob: 'mtu', value: ipv4.mtu, node: 'ietf-ip:ipv4/mtu' };
  } else if (ipv6?.enabled && ipv6.mtu !== undefined && ipv6.mtu > Number(original('mtu'))) {
    yield { knob: 'mtu', value: ipv6.mtu, node: 'ietf-ip:ipv6/mtu' };
  }
  if (ipv4) yield* ipv4Overrides(ipv4);
  if (ipv6) yield* ipv6Overrides(ipv6);
  yield { knob: 'up', value: enabled, node: 'enabled' };
}

function* ipv4Overrides({ enabled, forwarding, address }: Ipv4Config): Generator<Override> {
  yield setting('ipv4', 'forwarding', enabled && forwarding, 'forwarding');
  if (enabled) yield* addressOverrides('ipv4', address);
  else yield setting('ipv4', 'arp_ignore', ARP_IGNORE_ALL, 'enabled');
}

function* ipv6Overrides(config: Ipv6Config): Generator<Override> {
  const { enabled, forwarding, mtu, autoconf } = config;
  if (enabled) {
    const auto = (name: string, leaf: keyof typeof autoconf, value = autoconf[leaf]) =>
      setting('ipv6', name, value, `autoconf/${leaf}`);
    const temporary = autoconf['create-temporary-addresses'] ? PREFER_TEMPORARY_ADDRESSES : 0;
    const transmits = 'dup-addr-detect-transmits';
    yield setting('ipv6', 'dad_transmits', config[transmits], transmits);
    yield auto('autoconf', 'create-global-addresses');
    yield auto('use_tempaddr', 'create-temporary-addresses', temporary);
    yield auto('temp_valid_lft', 'temporary-valid-lifetime');
    yield auto('temp_prefered_lft', 'temporary-preferred-lifetime');
    yield setting('ipv6', 'forwarding', forwarding, 'forwarding');
    if (ipv6Forwarding.isPerLink())
      yield setting('ipv6', 'force_forwarding', forwarding, 'forwarding');
  }
  yield setting('ipv6', 'disable_ipv6', !enabled, 'enabled');
  if (!enabled) return;
  if (mtu !== undefined) yield { knob: IPV6_MTU, value: mtu, node: 'ietf-ip:ipv6/mtu' };
  yield* addressOverrides('ipv6', config.address);
}

function addressOverrides(family: IpFamily, addresses: Ipv6Config['address'] = []): Override[] {
  return addresses.map(({ ip, 'prefix-length': value }) => ({
    knob: `address ${canonicalIp(ip)}`,
    value,
    node: `ietf-ip:${family}/address=${encodeURIComponent(ip)}`,
  }));
}

const setting = (family: IpFamily, name: string, value: number | boolean, leaf: string) =>
  sysctl(`ietf-ip:${family}/${leaf}`, conf(family, name), value);

/** Never within a character. */
function cutToAlias(text: string): string {
  const alias = Buffer.alloc(ALIAS_BYTES);
  return alias.toString('utf8', 0, alias.write(text));
}
