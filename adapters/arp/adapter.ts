import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { familyOf } from '../system/linux/addresses.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { StaticNeighbours } from '../system/linux/managed/static-neighbours.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { listLinks } from '../system/linux/rtnetlink/links.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { ArpLinks, listEthernetLinks } from './arp-links.js';
import { clearDynamicEntries } from './cache.js';
import { checkArp } from './check.js';
import { LinkServices } from './link-services.js';
import { arpLocator } from './locator.js';
import { ARP_INTERFACE, ARP_TABLE, CLEAR, type Model, STATIC_ENTRY, STATISTICS } from './model.js';
import { arpStatistics, arpTable } from './report.js';
import type { ArpEntry } from './spec.js';
import { arpEntryOf } from './translate.js';

/** draft-ding-netmod-arp-yang-model-00 on Linux. */
export const arpAdapter = defineAdapter<Model>({
  name: 'arp',
  config: [STATIC_ENTRY, ARP_INTERFACE],
  after: ['interfaces'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW');
  const upkeep = new Upkeep(context, () => links.audit());
  const services = new LinkServices(context, upkeep);
  const links: ArpLinks = new ArpLinks(context, upkeep, services);
  const statics = new StaticNeighbours<ArpEntry>({
    owner: 'arp',
    memo: context.memo,
    locator: () => arpLocator(linkFinder(), () => listAddresses({ family: 'ipv4' })),
    onRefused: (entry, reason) => upkeep.warn({ entry, reason }, 'a static entry is not set'),
  });

  const tableChanged = () => context.stateChanged(ARP_TABLE);
  const forgetDeparted = () =>
    services.statistics.retainOnly(new Set(listLinks().map(({ index }) => index)));

  const monitor = watchNetwork({
    onLink(_, removed) {
      upkeep.schedule(links.audit);
      upkeep.schedule(statics.relocate);
      if (removed) upkeep.schedule(forgetDeparted);
    },
    onAddress({ ip }) {
      if (familyOf(ip) !== 'ipv4') return;
      upkeep.schedule(statics.relocate);
      upkeep.schedule(links.announceNewAddresses);
    },
    onNeighbour(neighbour, removed) {
      if (familyOf(neighbour.ip) !== 'ipv4') return;
      links.observe(neighbour);
      if (statics.hasDrifted(neighbour, removed)) upkeep.schedule(statics.repair);
      upkeep.schedule(tableChanged);
    },
    onOverflow() {
      const jobs = [links.audit, statics.audit, links.reread, forgetDeparted, tableChanged];
      for (const job of jobs) upkeep.schedule(job);
    },
  });

  return {
    check: (changes) => checkArp(changes, services.whyNoFilter),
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
      [ARP_INTERFACE]: () =>
        listEthernetLinks()
          .filter(({ name }) => context.configuration.get(ARP_INTERFACE, name))
          .map(({ name }) => ({ 'if-name': name })),
      [ARP_TABLE]: ({ entry }) => arpTable(entry?.[1]?.toString()),
      [STATISTICS]: () => arpStatistics(services.statistics),
    },
    operations: {
      [CLEAR]: (input) => ({ cleared: clearDynamicEntries(input) }),
    },
    stop() {
      monitor.close();
      upkeep.stop();
      links.close();
      services.close();
    },
  };
}
