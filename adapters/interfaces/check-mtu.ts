import type { Change, Configuration } from '../index.js';
import { ADDRESS_FAMILY } from '../system/linux/addresses.js';
import { IPV6_MINIMUM_MTU } from '../system/linux/managed/link-knobs.js';
import { findLink, type Link, listLinks } from '../system/linux/rtnetlink/links.js';
import { linksAmong } from '../system/linux/undo/belonging.js';
import { atRisk, type KindName, withDependants } from '../system/linux/undo/inventory.js';
import { INTERFACE, type InterfaceConfig, type Model } from './model.js';

const MOST_NAMED = 10;
const OF_IPV6: readonly KindName[] = ['addresses', 'routes', 'neighbours'];

/** On Linux the IPv4 MTU is the link's, so it reaches IPv6 and the links above as well. */
export function checkMtu(change: Change<InterfaceConfig>, after: Configuration<Model>): void {
  for (const family of ['ietf-ip:ipv4', 'ietf-ip:ipv6'] as const) {
    const { mtu, enabled } = change.after?.[family] ?? {};
    const isUnused = family === 'ietf-ip:ipv6' && !enabled;
    if (mtu === undefined || mtu === change.before?.[family]?.mtu || isUnused) continue;
    const link = findLink(String(change.keys[0]));
    const fault = link && link.mtu !== mtu && whyNot(link, mtu, after);
    if (fault) throw change.refusal(fault, `${family}/mtu`);
  }
}

function whyNot(link: Link, mtu: number, after: Configuration<Model>): string | undefined {
  const [least, most] = link.mtuRange;
  if (mtu > most) return `${link.name} cannot have an mtu greater than device maximum, ${most}.`;
  if (mtu < least) return `${link.name} cannot have an mtu less than device minimum, ${least}.`;
  const lost = mtu < IPV6_MINIMUM_MTU ? ipv6On(link, after) : [];
  if (lost.length === 0) return undefined;
  const more = lost.length > MOST_NAMED ? ` and ${lost.length - MOST_NAMED} more` : '';
  const items = lost.slice(0, MOST_NAMED).map(({ item }) => item);
  const links = [...new Set(lost.flatMap(({ on }) => on))].join(', ');
  const [cause, place] = links === link.name ? ['', ''] : [` on ${link.name}`, ` on ${links}`];
  return (
    `An MTU below ${IPV6_MINIMUM_MTU}${cause} ends IPv6 on ${links}, and would destroy ` +
    `${items.join(', ')}${more}. If that is meant, set ipv6/enabled to false${place}.`
  );
}

/** What there is of it, where the configuration does not switch IPv6 off anyway. */
function ipv6On(link: Link, after: Configuration<Model>): { item: string; on: string[] }[] {
  // A veth's peer has an MTU of its own.
  const all = listLinks().map((each) => ({ ...each, peer: undefined }));
  const names = new Map(
    withDependants([link.index], all)
      .filter(({ name }) => after.get(INTERFACE, name)?.['ietf-ip:ipv6']?.enabled !== false)
      .map(({ index, name }) => [index, name]),
  );
  const { found } = atRisk([{ link: link.index }], all);
  const configured = [...names.values()]
    .filter((name) => name !== link.name && after.get(INTERFACE, name)?.['ietf-ip:ipv6'])
    .map((name) => ({ item: `the configured IPv6 of ${name}`, on: [name] }));
  const theirs = OF_IPV6.flatMap(
    (name) => found.find(({ kind }) => kind === name)?.belongings ?? [],
  )
    .filter(({ message }) => message[0] === ADDRESS_FAMILY.ipv6)
    .filter(({ needs }) => linksAmong(needs).some((index) => names.has(index)))
    .map((each) => ({
      item: each.describe((index) => findLink(index)?.name ?? ''),
      on: linksAmong(each.needs).flatMap((index) => names.get(index) ?? []),
    }));
  return [...configured, ...theirs];
}
