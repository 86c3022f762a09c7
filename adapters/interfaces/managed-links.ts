import { messageOf } from '../../yang/error.js';
import type { Change } from '../index.js';
import type { DelegateContext } from '../runtime/delegation/delegate.js';
import {
  LinkOverrides,
  type LinkPlan,
  type OnRefused,
  type Override,
  warningOf,
} from '../system/linux/managed/link-overrides.js';
import type { Upkeep } from '../system/linux/managed/upkeep.js';
import { findLink, isLinkName, type Link, listLinks } from '../system/linux/rtnetlink/links.js';
import { isOfType, typeOf } from './interface-type.js';
import { IpFilter } from './ip-filter.js';
import { ipv6Forwarding } from './ipv6-forwarding.js';
import { warnOfLastingEffects } from './lasting-effects.js';
import { INTERFACE, type InterfaceConfig, type Model } from './model.js';
import { overridesFor } from './translate.js';

/** Keeps the links that the configuration names as it says. */
export class ManagedLinks {
  readonly filter = new IpFilter();
  readonly #overrides: LinkOverrides;
  readonly #warn: OnRefused;
  readonly #changed = new Set<number>();

  constructor(
    private readonly context: DelegateContext<Model>,
    private readonly upkeep: Upkeep,
  ) {
    this.#overrides = new LinkOverrides(context, upkeep);
    this.#warn = warningOf(upkeep);
  }

  /** The configuration that applies to a link: none if it is for another type (RFC 8343). */
  configOf(link: Link): InterfaceConfig | undefined {
    const config = this.context.configuration.get(INTERFACE, link.name);
    if (!config || isOfType(link, config.type)) return config;
    const fields = { link: link.name, configured: config.type, actual: typeOf(link) };
    this.upkeep.warn(fields, 'a link is not of the configured type, and is left alone');
    return undefined;
  }

  commit(changes: readonly Change<InterfaceConfig>[]): void {
    const byName = new Map(changes.map((change) => [String(change.keys[0]), change]));
    for (const [name, { kind }] of byName) {
      if (kind === 'created' && !isLinkName(name)) {
        this.upkeep.warn({ link: name }, 'no link can have this name on Linux');
      }
    }
    const onRefused: OnRefused = (link, override, reason) => {
      const change = byName.get(link.name);
      const isSame = ({ knob, value }: Override) =>
        knob === override.knob && value === override.value;
      // What the kernel refused before must not stand in the way of other edits.
      const isOld = change?.before && this.#overridesOf(link, change.before).some(isSame);
      if (change && !isOld) throw change.refusal(`${reason}.`, override.node);
      this.#warn(link, override, reason);
    };
    const links = [...byName.keys()].flatMap((name) => findLink(name) ?? []);
    for (const link of links) warnOfLastingEffects(this.#planFor(link), this.context.log);
    this.#enforce(links, onRefused);
  }

  /** An event has come about this link. */
  review(link: number): void {
    this.#changed.add(link);
    this.upkeep.schedule(this.#repair);
  }

  readonly audit = (): void => {
    const links = listLinks();
    this.#overrides.enforceEverywhere(links.map(this.#planFor), this.#warn);
    for (const link of links) this.#updateFilter(link);
  };

  close(): void {
    this.#overrides.close();
    this.filter.close();
  }

  readonly #repair = (): void => {
    const links: Link[] = [];
    for (const index of this.#changed) {
      const link = findLink(index);
      if (link) links.push(link);
      else this.filter.forget(index);
    }
    this.#changed.clear();
    this.#enforce(links, this.#warn);
  };

  #enforce(links: readonly Link[], onRefused: OnRefused): void {
    this.#overrides.enforce(links.map(this.#planFor), onRefused);
    for (const link of links) this.#updateFilter(link);
  }

  readonly #planFor = (link: Link): LinkPlan => {
    const config = this.configOf(link);
    return { link, overrides: config ? this.#overridesOf(link, config) : [] };
  };

  #overridesOf(link: Link, config: InterfaceConfig): Override[] {
    return [...overridesFor(config, (knob) => this.#overrides.original(link, knob))];
  }

  #updateFilter(link: Link): void {
    const { 'ietf-ip:ipv4': ipv4, 'ietf-ip:ipv6': ipv6 } = this.configOf(link) ?? {};
    const forwardsUnasked = ipv6?.forwarding === false && ipv6Forwarding.isOnEverywhere();
    try {
      this.filter.set(link.index, 'ipv4', ipv4?.enabled === false);
      this.filter.set(link.index, 'ipv6-forwarding', forwardsUnasked);
    } catch (thrown) {
      const fields = { link: link.name, reason: messageOf(thrown) };
      this.upkeep.warn(fields, 'packets that are switched off cannot be filtered');
    }
  }
}
