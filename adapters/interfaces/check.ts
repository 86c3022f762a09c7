import type { Change, Changes } from '../index.js';
import { canonicalIp, familyOf, isLoopback } from '../system/linux/addresses.js';
import { IPV6_MINIMUM_MTU } from '../system/linux/managed/link-knobs.js';
import { whyUnfit } from '../system/linux/managed/static-neighbours.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { findLink } from '../system/linux/rtnetlink/links.js';
import { checkMtu } from './check-mtu.js';
import { isOfType, typeOf } from './interface-type.js';
import { ipv6Forwarding } from './ipv6-forwarding.js';
import { INTERFACE, type InterfaceConfig, type Model, NEIGHBORS } from './model.js';

const LOOPBACK = 'iana-if-type:softwareLoopback';

/** Refuses, before anything is changed, what Linux cannot do or would accept and then ignore. */
export function checkInterfaces(changes: Changes<Model>): void {
  for (const change of changes.of(INTERFACE)) {
    checkInterface(change);
    checkMtu(change, changes.after);
  }
  const find = linkFinder();
  for (const change of NEIGHBORS.flatMap((path) => changes.of(path))) {
    if (change.kind === 'removed') continue;
    const { ip, 'link-layer-address': mac } = change.after;
    const name = String(change.keys[0]);
    const link =
      changes.after.get(INTERFACE, name)?.[`ietf-ip:${familyOf(ip)}`]?.enabled && find(name);
    const misfit = link && whyUnfit(link, { ip, mac });
    if (misfit) throw change.refusal(`${misfit}.`);
  }
}

function checkInterface(change: Change<InterfaceConfig>): void {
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
  for (const { ip, 'prefix-length': length } of ipv6.address ?? []) {
    const address = canonicalIp(ip);
    const isUnfit = /^(ff\w\w:|::$)/.test(address) || (isLoopback(address) && type !== LOOPBACK);
    const isOld = () => change.before?.['ietf-ip:ipv6']?.address?.some((old) => old.ip === ip);
    if (!isUnfit || isOld()) continue;
    const message = `Cannot add the address ${ip}/${length}: it is no unicast address for ${name}.`;
    throw change.refusal(message, `ietf-ip:ipv6/address=${encodeURIComponent(ip)}`);
  }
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
