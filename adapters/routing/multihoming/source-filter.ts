import { groupBy } from '../../system/linux/group-by.js';
import { Nftables } from '../../system/linux/nftables/nftables.js';
import type { Network } from '../network.js';
import type { Uplink } from './spec.js';

const TABLE = 'ip6 yangway-multihoming';
const CONTENTS = `counter wrong_source {}
chain leaving { type filter hook forward priority 0; }`;

/**
 * Answers a packet that would reach a provider with a source that is not that provider's with
 * Destination Unreachable, code 5 (4.2.3, 4.3.3). A `prohibit` route could only give code 1.
 */
export class SourceFilter {
  #session?: Nftables;
  #rules = '';

  update(uplinks: readonly Uplink[], network: Network): void {
    if (uplinks.length === 0) return this.close();
    const exits = uplinks.flatMap(({ hop, provider }) => {
      const link = network.findLink(hop.interface);
      if (!link) return [];
      return { match: `meta oif ${link.index} rt ip6 nexthop ${hop.address}`, provider };
    });
    const rules = Array.from(
      groupBy(exits, ({ match }) => match),
      ([match, all]) => {
        const sources = [...new Set(all.map(({ provider }) => provider.prefix))].join();
        const refuse = 'counter name wrong_source reject with icmpv6 type policy-fail';
        return `add rule ${TABLE} leaving ${match} ip6 saddr != { ${sources} } ${refuse}`;
      },
    ).join('\n');
    if (rules === this.#rules) return;
    this.#session ??= Nftables.withTable(TABLE, CONTENTS);
    this.#session.run(`flush chain ${TABLE} leaving\n${rules}`);
    this.#rules = rules;
  }

  /** How many packets it has refused, in decimal. */
  refused(): string | undefined {
    return this.#session?.run(`list counter ${TABLE} wrong_source`).match(/packets (\d+)/)?.[1];
  }

  close(): void {
    this.#session?.close();
    this.#session = undefined;
    this.#rules = '';
  }
}
