import type { Change } from '../index.js';
import type { DelegateContext } from '../runtime/delegation/delegate.js';
import {
  LinkOverrides,
  type OnRefused,
  warningOf,
} from '../system/linux/managed/link-overrides.js';
import type { Upkeep } from '../system/linux/managed/upkeep.js';
import { ARPHRD_ETHER, type Link, listLinks } from '../system/linux/rtnetlink/links.js';
import { readSysctl } from '../system/linux/sysctl.js';
import { ARP_INTERFACE, type ArpInterfaceConfig, type Model } from './model.js';
import { overridesFor } from './translate.js';

export const listEthernetLinks = () =>
  listLinks().filter(({ hardwareType }) => hardwareType === ARPHRD_ETHER);

/** Keeps the kernel's settings of every link as its arp-interface says. */
export class ArpLinks {
  readonly #overrides: LinkOverrides;
  readonly #warn: OnRefused;

  constructor(
    private readonly context: DelegateContext<Model>,
    private readonly upkeep: Upkeep,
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
  }

  readonly audit = (): void => {
    const links = listEthernetLinks();
    this.#overrides.enforceEverywhere(
      links.map((link) => this.#planFor(link)),
      this.#warn,
    );
  };

  close(): void {
    this.#overrides.close();
  }

  #configOf(link: Link): ArpInterfaceConfig | undefined {
    return this.context.configuration.get(ARP_INTERFACE, link.name);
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
}
