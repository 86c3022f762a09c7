import { type AdapterContext, type Change, defineAdapter, type Handlers } from '../index.js';
import { memosElsewhere } from '../runtime/delegation/memos-elsewhere.js';
import { familyOf } from '../system/linux/addresses.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { type StaticEntry, StaticNeighbours } from '../system/linux/managed/static-neighbours.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { listLinks } from '../system/linux/rtnetlink/links.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { allCollateral, missingIn } from '../system/linux/undo/collateral.js';
import { checkInterfaces } from './check.js';
import { LinkHistory } from './link-history.js';
import { ManagedLinks } from './managed-links.js';
import {
  DISPLACED,
  INTERFACE,
  type InterfaceConfig,
  LEGACY_INTERFACE,
  type Model,
  NEIGHBORS,
} from './model.js';
import { asLegacyState, interfaceStates } from './report.js';

/** RFC 8343 and RFC 8344 on Linux. */
export const interfacesAdapter = defineAdapter<Model>({
  name: 'interfaces',
  config: [INTERFACE, ...NEIGHBORS],
  start,
});

interface NeighbourEntry extends StaticEntry {
  readonly name: string;
}

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN');
  const upkeep = new Upkeep(context, () => links.audit());
  const links: ManagedLinks = new ManagedLinks(context, upkeep);
  const neighbours = new StaticNeighbours<NeighbourEntry>({
    owner: 'interfaces',
    memo: context.memo,
    locator() {
      const find = linkFinder();
      return ({ name, ip }) => {
        const link = find(name);
        return link && links.configOf(link)?.[`ietf-ip:${familyOf(ip)}`]?.enabled
          ? link
          : undefined;
      };
    },
    onRefused: (neighbour, reason) => upkeep.warn({ neighbour, reason }, 'a neighbour is not set'),
  });

  function stateChanged() {
    context.stateChanged(INTERFACE);
    context.stateChanged(LEGACY_INTERFACE);
  }

  const monitor = watchNetwork({
    onLink(link, removed) {
      if (removed) history.forget(link.index);
      else history.observe(link);
      links.review(link.index);
      upkeep.schedule(neighbours.relocate);
      upkeep.schedule(stateChanged);
    },
    onAddress({ link }) {
      links.review(link);
      upkeep.schedule(stateChanged);
    },
    onNeighbour(neighbour, removed) {
      if (neighbours.hasDrifted(neighbour, removed)) upkeep.schedule(neighbours.repair);
      upkeep.schedule(stateChanged);
    },
    onOverflow() {
      for (const job of [links.audit, neighbours.audit, stateChanged]) upkeep.schedule(job);
    },
  });
  const collateral = context.shared(allCollateral);
  const elsewhere = context.shared(memosElsewhere);
  collateral.onChange = elsewhere.onChange = () => context.stateChanged(DISPLACED);
  const history = new LinkHistory(listLinks());
  const sources = {
    history,
    filter: links.filter,
    configOf: (name: string) => context.configuration.get(INTERFACE, name),
  };

  return {
    check: checkInterfaces,
    apply(changes) {
      const interfaces = changes.of(INTERFACE);
      if (changes.initial) links.audit();
      else links.commit(interfaces);
      neighbours.apply(
        NEIGHBORS.flatMap((path) => changes.of(path)),
        changes.initial,
        ({ ip, 'link-layer-address': mac }, [name]) => ({ name: String(name), ip, mac }),
      );
      if (interfaces.some(movesNeighbours)) neighbours.relocate();
    },
    state: {
      [DISPLACED]() {
        const item = new Set([
          ...[...collateral.members].flatMap(({ missing }) => missing),
          ...[...elsewhere.memos.values()].flatMap(missingIn),
        ]);
        return item.size > 0 ? { item: [...item] } : undefined;
      },
      [INTERFACE]: ({ entry }) => interfaceStates(sources, entry?.[0]?.toString()),
      [LEGACY_INTERFACE]: ({ entry }) =>
        interfaceStates(sources, entry?.[0]?.toString()).map(asLegacyState),
    },
    stop() {
      monitor.close();
      upkeep.stop();
      links.close();
    },
  };
}

function movesNeighbours({ kind, before, after }: Change<InterfaceConfig>): boolean {
  const families = ['ietf-ip:ipv4', 'ietf-ip:ipv6'] as const;
  return (
    kind === 'changed' &&
    (before.type !== after.type ||
      families.some((ip) => before[ip]?.enabled !== after[ip]?.enabled))
  );
}
