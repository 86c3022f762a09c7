import type { Engine, EngineContext } from '../runtime/engine/engine.js';
import { familyOf } from '../system/linux/addresses.js';
import { Upkeep } from '../system/linux/managed/upkeep.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { ArpLink } from './arp-link.js';
import { listEthernetLinks } from './arp-links.js';
import { LinkServices } from './link-services.js';
import type { ArpInterfaceConfig } from './model.js';
import type { ArpProtocol } from './spec.js';
import { policyFor } from './translate.js';

/** Restricts learning, ages entries and announces addresses, on each link that asks for it. */
export function startArpWorker(context: EngineContext<ArpProtocol>): Engine<ArpProtocol> {
  const configs = new Map<string, ArpInterfaceConfig>();
  const managed = new Map<number, ArpLink>();
  const betweenCommits = (work: () => unknown) => Promise.resolve(void services.guarded(work));
  const upkeep = new Upkeep({ log: context.log, betweenCommits }, audit);
  const services: LinkServices = new LinkServices(upkeep, (alarm) => context.emit(alarm));

  function audit() {
    const links = listEthernetLinks();
    const linkAt = new Map<number | undefined, Link>(links.map((link) => [link.index, link]));
    const configOf = (link: Link | undefined) => link && configs.get(link.name);
    const obsolete = new Map(managed);
    for (const link of links) {
      const policy = policyFor(link, configOf(link), configOf(linkAt.get(link.parent)));
      if (!policy) continue;
      const one = managed.get(link.index) ?? new ArpLink(link, services);
      managed.set(link.index, one);
      obsolete.delete(link.index);
      one.update(link, policy);
    }
    for (const [index, one] of obsolete) {
      managed.delete(index);
      one.close();
    }
  }

  const announceNewAddresses = () => managed.forEach((link) => link.announceNewAddresses());
  const reread = () => managed.forEach((link) => link.reread());
  const monitor = watchNetwork({
    onLink: () => upkeep.schedule(audit),
    onAddress({ ip }) {
      if (familyOf(ip) === 'ipv4') upkeep.schedule(announceNewAddresses);
    },
    onNeighbour(neighbour) {
      if (familyOf(neighbour.ip) !== 'ipv4') return;
      services.guarded(() => managed.get(neighbour.link)?.observe(neighbour));
    },
    onOverflow() {
      for (const job of [audit, reread]) upkeep.schedule(job);
    },
  });

  return {
    set(name, config) {
      configs.set(name, config);
      upkeep.schedule(audit);
    },
    delete(name) {
      configs.delete(name);
      upkeep.schedule(audit);
    },
    calls: {
      settle() {
        monitor.drain();
        audit();
      },
      takeTallies: () => services.takeTallies(),
    },
    stop() {
      monitor.close();
      upkeep.stop();
      for (const link of managed.values()) link.close();
      services.close();
    },
  };
}
