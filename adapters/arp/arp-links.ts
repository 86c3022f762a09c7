import type { AdapterContext, Change } from '../index.js';
import {
  LinkOverrides,
  type OnRefused,
  warningOf,
} from '../system/linux/managed/link-overrides.js';
import type { Upkeep } from '../system/linux/managed/upkeep.js';
import { ARPHRD_ETHER, type Link, listLinks } from '../system/linux/rtnetlink/links.js';
import type { Neighbour } from '../system/linux/rtnetlink/neighbours.js';
import { readSysctl } from '../system/linux/sysctl.js';
import { ArpLink } from './arp-link.js';
import type { LinkServices } from './link-services.js';
import { ARP_INTERFACE, type ArpInterfaceConfig, type Model } from './model.js';
import { overridesFor, policyFor } from './translate.js';

export const listEthernetLinks = () =>
  listLinks().filter(({ hardwareType }) => hardwareType === ARPHRD_ETHER);

/** Keeps every link as its arp-interface says. */
export class ArpLinks {
  readonly #overrides: LinkOverrides;
  readonly #warn: OnRefused;
  readonly #byIndex = new Map<number, ArpLink>();

  constructor(
    private readonly context: AdapterContext<Model>,
    private readonly upkeep: Upkeep,
    private readonly services: LinkServices,
  ) {
    this.#overrides = new LinkOverrides(context, upkeep);
    this.#warn = warningOf(upkeep);
  }

  commit(changes: readonly Change<ArpInterfaceConfig>[]): void {
    if (changes.length === 0) return;
    const byName = new Map(changes.map((change) => [String(change.keys[0]), change]));
    const links = listEthernetLinks();
    const plans = links.filter(({ name }) => byName.has(name)).map((link) => this.#planFor(link));
    this.#overrides.enforce(plans, ({ name }, { node }, reason) => {
      throw byName.get(name)?.refusal(`${reason}.`, node) ?? new Error(reason);
    });
    this.#updatePolicies(links);
  }

  readonly audit = (): void => {
    const links = listEthernetLinks();
    this.#overrides.enforceEverywhere(
      links.map((link) => this.#planFor(link)),
      this.#warn,
    );
    this.#updatePolicies(links);
  };

  observe(neighbour: Neighbour): void {
    this.services.guarded(() => this.#byIndex.get(neighbour.link)?.observe(neighbour));
  }

  readonly announceNewAddresses = (): void => {
    for (const link of this.#byIndex.values()) link.announceNewAddresses();
  };

  /** Events were lost. */
  readonly reread = (): void => {
    for (const link of this.#byIndex.values()) link.reread();
  };

  close(): void {
    this.#overrides.close();
    this.#updatePolicies([]);
  }

  #configOf(link: Link | undefined): ArpInterfaceConfig | undefined {
    return link && this.context.configuration.get(ARP_INTERFACE, link.name);
  }

  #planFor(link: Link) {
    const config = this.#configOf(link);
    if (!config) return { link, overrides: [] };
    if (config['proxy-enable'] && readSysctl(`ipv4/conf/${link.name}/forwarding`) === '0') {
      this.upkeep.warn({ link: link.name }, 'proxy ARP answers only once IPv4 forwarding is on');
    }
    return {
      link,
      overrides: [...overridesFor(config, (knob) => this.#overrides.original(link, knob))],
    };
  }

  #updatePolicies(links: readonly Link[]): void {
    const linkAt = new Map<number | undefined, Link>(links.map((link) => [link.index, link]));
    const obsolete = new Map(this.#byIndex);
    for (const link of links) {
      const policy = policyFor(link, this.#configOf(link), this.#configOf(linkAt.get(link.parent)));
      if (!policy) continue;
      const managed = this.#byIndex.get(link.index) ?? new ArpLink(link, this.services);
      this.#byIndex.set(link.index, managed);
      obsolete.delete(link.index);
      managed.update(link, policy);
    }
    for (const [index, managed] of obsolete) {
      this.#byIndex.delete(index);
      managed.close();
    }
  }
}
