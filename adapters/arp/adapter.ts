import { isIPv4 } from 'node:net';
import { messageOf } from '../../yang/error.js';
import { type AdapterContext, type Change, defineAdapter, type Handlers } from '../index.js';
import { attachWorker } from '../runtime/engine/attach-worker.js';
import { happenedAt } from '../runtime/engine/outbox.js';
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
import { ArpFilter } from './filter.js';
import { arpLocator } from './locator.js';
import {
  ARP_INTERFACE,
  ARP_TABLE,
  type ArpInterfaceConfig,
  CLEAR,
  type Model,
  STATIC_ENTRY,
  STATISTICS,
  THRESHOLD_REACHED,
} from './model.js';
import { arpStatistics, arpTable } from './report.js';
import type { ArpEntry, ArpProtocol } from './spec.js';
import { ArpStatistics } from './statistics.js';
import { arpEntryOf, needsWorker } from './translate.js';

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
  const { filter, whyNoFilter } = openFilter(context);
  const statistics = new ArpStatistics(filter);
  const links: ArpLinks = new ArpLinks(context, upkeep, filter);
  const worker = attachWorker<ArpProtocol>(context, 'arp', (alarm, date) => {
    context.log.warn(
      { ...alarm, ...happenedAt(date) },
      'learned ARP entries have reached their threshold',
    );
    context.notify(THRESHOLD_REACHED, alarm);
  });
  const statics = new StaticNeighbours<ArpEntry>({
    owner: 'arp',
    memo: context.memo,
    locator: () => arpLocator(linkFinder(), () => listAddresses({ family: 'ipv4' })),
    onRefused: (entry, reason) => upkeep.warn({ entry, reason }, 'a static entry is not set'),
  });

  const tableChanged = () => context.stateChanged(ARP_TABLE);
  const forgetDeparted = () =>
    statistics.retainOnly(new Set(listLinks().map(({ index }) => index)));

  async function collectTallies() {
    const tallies = (await worker.read('takeTallies', undefined)) ?? [];
    for (const [link, counter, packets] of tallies)
      statistics.count(link, counter, BigInt(packets));
  }

  async function tellWorker(changes: readonly Change<ArpInterfaceConfig>[]) {
    const itemOf = (config?: ArpInterfaceConfig) => {
      if (!config || !needsWorker(config)) return undefined;
      // What was stored while this adapter was off has never been checked.
      return filter ? config : { ...config, 'arp-learn-disable': false, 'arp-if-limits': {} };
    };
    const concerned = changes.filter(({ before, after }) => itemOf(before) ?? itemOf(after));
    if (concerned.length === 0) return;
    await worker.update(concerned.map(({ keys, after }) => [String(keys[0]), itemOf(after)]));
    await worker.call('settle', undefined);
    // A worker that has nothing left to do ends.
    await collectTallies();
  }

  const monitor = watchNetwork({
    onLink(_, removed) {
      upkeep.schedule(links.audit);
      upkeep.schedule(statics.relocate);
      if (removed) upkeep.schedule(forgetDeparted);
    },
    onAddress({ ip }) {
      if (familyOf(ip) === 'ipv4') upkeep.schedule(statics.relocate);
    },
    onNeighbour(neighbour, removed) {
      if (familyOf(neighbour.ip) !== 'ipv4') return;
      if (statics.hasDrifted(neighbour, removed)) upkeep.schedule(statics.repair);
      upkeep.schedule(tableChanged);
    },
    onOverflow() {
      const jobs = [links.audit, statics.audit, forgetDeparted, tableChanged];
      for (const job of jobs) upkeep.schedule(job);
    },
  });

  return {
    check: (changes) => checkArp(changes, whyNoFilter),
    async apply(changes) {
      statics.apply(changes.of(STATIC_ENTRY), changes.initial, arpEntryOf);
      if (changes.initial) links.audit();
      else links.commit(changes.of(ARP_INTERFACE));
      await tellWorker(changes.of(ARP_INTERFACE));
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
      [ARP_TABLE]: ({ entry, match }) => {
        const ip = (entry?.[1] ?? match?.['ip-address'])?.toString();
        return arpTable(isIPv4(ip ?? '') ? ip : undefined);
      },
      async [STATISTICS]() {
        await collectTallies();
        return arpStatistics(statistics);
      },
    },
    operations: {
      [CLEAR]: (input) => ({ cleared: clearDynamicEntries(input) }),
    },
    stop() {
      monitor.close();
      upkeep.stop();
      links.close();
      filter?.close();
      return worker.detach();
    },
  };
}

/** Static entries and the kernel's own settings work without it. */
function openFilter({ log }: AdapterContext<Model>): { filter?: ArpFilter; whyNoFilter?: string } {
  try {
    return { filter: new ArpFilter() };
  } catch (thrown) {
    const reason = messageOf(thrown);
    log.warn({ reason }, 'without nftables, ARP packets are not counted nor learning limited');
    return { whyNoFilter: reason };
  }
}
