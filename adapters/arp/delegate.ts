import { hosting } from '../runtime/delegation/delegate-host.js';
import type { DelegateContext, DelegateHandlers } from '../runtime/delegation/delegate.js';
import { familyOf } from '../system/linux/addresses.js';
import { HOLDERS_OF_KNOBS } from '../system/linux/managed/link-overrides.js';
import { StaticNeighbours } from '../system/linux/managed/static-neighbours.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { ArpLinks } from './arp-links.js';
import { arpLocator } from './locator.js';
import { ARP_INTERFACE, type Model, STATIC_ENTRY } from './model.js';
import type { ArpEntry } from './spec.js';
import { arpEntryOf } from './translate.js';

export const startArpSettingsWorker = hosting(start, HOLDERS_OF_KNOBS);

/** In a worker: sets the static entries and the kernel's settings, and keeps them so. */
export function start(context: DelegateContext<Model>): DelegateHandlers<Model> {
  const upkeep = new Upkeep(context, () => links.audit());
  const links: ArpLinks = new ArpLinks(context, upkeep);
  const statics = new StaticNeighbours<ArpEntry>({
    owner: 'arp',
    memo: context.memo,
    locator: () => arpLocator(linkFinder(), () => listAddresses({ family: 'ipv4' })),
    onRefused: (entry, reason) => upkeep.warn({ entry, reason }, 'a static entry is not set'),
  });

  const monitor = watchNetwork({
    onLink() {
      for (const job of [links.audit, statics.relocate]) upkeep.schedule(job);
    },
    onAddress({ ip }) {
      if (familyOf(ip) === 'ipv4') upkeep.schedule(statics.relocate);
    },
    onNeighbour(neighbour, removed) {
      if (statics.hasDrifted(neighbour, removed)) upkeep.schedule(statics.repair);
    },
    onOverflow() {
      for (const job of [links.audit, statics.audit]) upkeep.schedule(job);
    },
  });

  return {
    apply(changes) {
      statics.apply(changes.of(STATIC_ENTRY), changes.initial, arpEntryOf);
      if (changes.initial) links.audit();
      else links.commit(changes.of(ARP_INTERFACE));
    },
    state: {
      [STATIC_ENTRY]: ({ entry }) =>
        Array.from(statics.inEffect(entry), ({ vrf, ip }) => ({
          'vrf-name': vrf,
          'ip-address': ip,
        })),
    },
    stop() {
      monitor.close();
      upkeep.stop();
      links.close();
    },
  };
}
