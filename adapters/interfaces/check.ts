import type { Change } from '../index.js';
import { findLink } from '../system/linux/rtnetlink/links.js';
import { isOfType, typeOf } from './interface-type.js';
import { ipv6Forwarding } from './ipv6-forwarding.js';
import type { InterfaceConfig } from './model.js';

const IPV6_MINIMUM_MTU = 1280;

/** Refuses what Linux cannot do, and what it would accept and then ignore. */
export function checkInterface(change: Change<InterfaceConfig>): void {
  if (change.kind === 'removed') return;
  const { name, type, 'ietf-ip:ipv4': ipv4, 'ietf-ip:ipv6': ipv6 } = change.after;

  // RFC 8343, leaf "type".
  const link = type === change.before?.type ? undefined : findLink(name);
  if (link && !isOfType(link, type)) {
    throw change.refusal(`${name} is of type ${typeOf(link)}, not ${type}.`, 'type');
  }

  for (const { ip } of ipv4?.address ?? []) {
    if (!/^(0\.0\.0\.0$|255\.255\.255\.255$|22[4-9]\.|23\d\.)/.test(ip)) continue;
    throw change.refusal(`${ip} is not a unicast address.`, `ietf-ip:ipv4/address=${ip}`);
  }

  if (!ipv6?.enabled) return;
  const needed = ipv6.mtu ?? IPV6_MINIMUM_MTU;
  if (ipv4?.mtu !== undefined && ipv4.mtu < needed) {
    const message = `On Linux the IPv4 MTU is the link's, and IPv6 needs ${needed} on ${name}.`;
    throw change.refusal(message, 'ietf-ip:ipv4/mtu');
  }
  if (ipv6.forwarding && !ipv6Forwarding.isPerLink() && !ipv6Forwarding.isOnEverywhere()) {
    throw change.refusal(
      'This kernel forwards IPv6 only if net.ipv6.conf.all.forwarding is 1, and it is 0.',
      'ietf-ip:ipv6/forwarding',
    );
  }
}
