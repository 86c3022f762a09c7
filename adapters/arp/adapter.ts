import { isIPv4 } from 'node:net';
import { messageOf } from '../../yang/error.js';
import { type AdapterContext, type Change, defineAdapter, type Handlers } from '../index.js';
import { delegateTo } from '../runtime/delegation/delegate-to.js';
import { hasAny } from '../runtime/delegation/delegation.js';
import { attachWorker } from '../runtime/engine/attach-worker.js';
import { happenedAt } from '../runtime/engine/outbox.js';
import { familyOf } from '../system/linux/addresses.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { owesKernel } from '../system/linux/managed/owes-kernel.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { listLinks } from '../system/linux/rtnetlink/links.js';
import { listNeighbours } from '../system/linux/rtnetlink/neighbours.js';
import { OWNER_MARK } from '../system/linux/rtnetlink/rtnetlink.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { listEthernetLinks } from './arp-links.js';
import { clearDynamicEntries } from './cache.js';
import { checkArp } from './check.js';
import { ArpFilter } from './filter.js';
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
import type { ArpProtocol } from './spec.js';
import { ArpStatistics } from './statistics.js';
import { needsWorker } from './translate.js';

const CONFIG = [STATIC_ENTRY, ARP_INTERFACE] as const;

/** draft-ding-netmod-arp-yang-model-00 on Linux. */
export const arpAdapter = defineAdapter<Model>({
  name: 'arp',
  config: CONFIG,
  after: ['interfaces'],
  start,
});

async function start(context: AdapterContext<Model>): Promise<Handlers<Model>> {
  requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW');
  const settings = await delegateTo(() => import('./delegate.js'), context, {
    adapter: 'arp',
    engine: 'arp-settings',
    paths: CONFIG,
    hasWork: (configuration) => CONFIG.some((path) => hasAny(configuration.all(path))),
    owes: ({ initial }) => owesKernel(context.memo) || (initial && hasLeftOvers()),
  });
  const upkeep = new Upkeep(context);
  const { filter, whyNoFilter } = openFilter(context);
  const statistics = new ArpStatistics(filter);
  const worker = attachWorker<ArpProtocol>(context, 'arp', (alarm, date) => {
    context.log.warn(
      { ...alarm, ...happenedAt(date) },
      'learned ARP entries have reached their threshold',
    );
    context.notify(THRESHOLD_REACHED, alarm);
  });

  function updateDeaf() {
    const isDeaf = (name: string) =>
      context.configuration.get(ARP_INTERFACE, name)?.['arp-gratuitous-drop'];
    filter?.setDeaf(listEthernetLinks().flatMap(({ name, index }) => (isDeaf(name) ? index : [])));
  }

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
      upkeep.schedule(updateDeaf);
      if (removed) upkeep.schedule(forgetDeparted);
    },
    onNeighbour({ ip }) {
      if (familyOf(ip) === 'ipv4') upkeep.schedule(tableChanged);
    },
    onOverflow() {
      for (const job of [updateDeaf, forgetDeparted, tableChanged]) upkeep.schedule(job);
    },
  });

  return {
    check: (changes) => checkArp(changes, whyNoFilter),
    async apply(changes) {
      await settings.apply(changes);
      if (changes.of(ARP_INTERFACE).length > 0) updateDeaf();
      await tellWorker(changes.of(ARP_INTERFACE));
    },
    state: {
      [STATIC_ENTRY]: settings.state(STATIC_ENTRY),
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
    async stop() {
      monitor.close();
      upkeep.stop();
      filter?.close();
      await Promise.all([worker.detach(), settings.stop()]);
    },
  };
}

const hasLeftOvers = () => listNeighbours().some(({ mark }) => mark === OWNER_MARK.arp);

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
