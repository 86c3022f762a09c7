import type { Change } from '../index.js';
import { hosting } from '../runtime/delegation/delegate-host.js';
import type { DelegateContext, DelegateHandlers } from '../runtime/delegation/delegate.js';
import { familyOf } from '../system/linux/addresses.js';
import { HOLDERS_OF_KNOBS } from '../system/linux/managed/link-overrides.js';
import { type StaticEntry, StaticNeighbours } from '../system/linux/managed/static-neighbours.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import { linkFinder } from '../system/linux/rtnetlink/link-finder.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { ManagedLinks } from './managed-links.js';
import { INTERFACE, type InterfaceConfig, type Model, NEIGHBORS } from './model.js';

export const startInterfacesWorker = hosting(start, HOLDERS_OF_KNOBS);

interface NeighbourEntry extends StaticEntry {
  readonly name: string;
}

/** In the worker: sets the links and their neighbours, and keeps them so. */
export function start(context: DelegateContext<Model>): DelegateHandlers<Model> {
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

  const monitor = watchNetwork({
    onLink({ index }) {
      links.review(index);
      upkeep.schedule(neighbours.relocate);
    },
    onAddress: ({ link }) => links.review(link),
    onNeighbour(neighbour, removed) {
      if (neighbours.hasDrifted(neighbour, removed)) upkeep.schedule(neighbours.repair);
    },
    onOverflow() {
      for (const job of [links.audit, neighbours.audit]) upkeep.schedule(job);
    },
  });

  return {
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
    questions: { blocked: () => links.filter.blocked },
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
