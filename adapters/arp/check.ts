import type { Changes } from '../index.js';
import { supportsLinkKind } from '../system/linux/capabilities.js';
import { lazy } from '../system/linux/native.js';
import { ARPHRD_ETHER, findLink } from '../system/linux/rtnetlink/links.js';
import { ARP_INTERFACE, type Model, STATIC_ENTRY } from './model.js';
import { DEFAULT_VRF } from './vrf.js';

/** Refuses what could never take effect here. `noFilter` says why nftables cannot be used, if so. */
export function checkArp(changes: Changes<Model>, noFilter: string | undefined): void {
  const hasVrfs = lazy(() => supportsLinkKind('vrf'));
  const hasVlans = lazy(() => supportsLinkKind('vlan'));

  for (const change of changes.of(STATIC_ENTRY)) {
    const vrf = change.after?.['vrf-name'] ?? DEFAULT_VRF;
    if (vrf === DEFAULT_VRF || hasVrfs()) continue;
    throw change.refusal(
      `This kernel has no VRFs, so "${vrf}" cannot exist; the default instance is ${DEFAULT_VRF}.`,
      'vrf-name',
    );
  }

  for (const change of changes.of(ARP_INTERFACE)) {
    if (change.kind === 'removed') continue;
    const { 'if-name': name, 'arp-learn-disable': learnsNothing } = change.after;
    const link = findLink(name);
    if (link && link.hardwareType !== ARPHRD_ETHER) {
      throw change.refusal(`${name} is not an Ethernet link, and does not use ARP.`, 'if-name');
    }
    const needsFilter = `Learning cannot be restricted without nftables: ${noFilter}`;
    if (learnsNothing && noFilter) throw change.refusal(needsFilter, 'arp-learn-disable');
    for (const { 'vlan-id': vlanId } of change.after['arp-if-limits']['arp-if-limit'] ?? []) {
      const node = `arp-if-limits/arp-if-limit=${vlanId}`;
      if (noFilter) throw change.refusal(needsFilter, node);
      if (vlanId === 0 || hasVlans()) continue;
      throw change.refusal(
        `This kernel has no 802.1Q VLANs; vlan-id 0 limits ${name} itself.`,
        `${node}/vlan-id`,
      );
    }
  }
}
