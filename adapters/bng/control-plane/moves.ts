import { leavesIn } from './rows.js';
import type { Site } from './site.js';

const addressesIn = (row: string) => leavesIn(row, 'address', 'delegated-prefix');

/** The subscribers that a user plane goes on serving as they were, until their new one has them. */
export class Moves {
  readonly #formers = new Map<string, { site: Site; row: string }>();
  /** The ids, by user plane and address. */
  readonly #holders = new Map<Site, Map<string, string>>();

  formerOf(id: string): Site | undefined {
    return this.#formers.get(id)?.site;
  }

  ids(): Iterable<string> {
    return this.#formers.keys();
  }

  begin(id: string, site: Site, row: string): void {
    this.#formers.set(id, { site, row });
    const holders = this.#holders.get(site) ?? new Map<string, string>();
    for (const address of addressesIn(row)) this.#holders.set(site, holders.set(address, id));
  }

  /** Takes the subscriber away from its former user plane. */
  end(id: string): void {
    const { site, row = '' } = this.#formers.get(id) ?? {};
    if (!site) return;
    this.#formers.delete(id);
    const holders = this.#holders.get(site);
    for (const address of addressesIn(row)) holders?.delete(address);
    if (holders?.size === 0) this.#holders.delete(site);
    site.setUser(id, undefined);
  }

  /** Ends those that have an address of this row, so that two subscribers can change places. */
  makeWayFor(site: Site, row: string): void {
    const holders = this.#holders.get(site);
    for (const address of holders ? addressesIn(row) : []) this.end(holders?.get(address) ?? '');
  }

  /** Ends those whose former user plane has gone, or has given up their interface. */
  keepTo(sites: readonly Site[]): void {
    const present = new Set(sites);
    for (const [id, { site, row }] of this.#formers) {
      const [name] = leavesIn(row, 'interface');
      const hasInterface = site.config.interface?.some(
        (each) => each.name === name && each['bas-enable'],
      );
      if (!present.has(site) || !hasInterface) this.end(id);
    }
  }
}
