import { Nftables } from '../system/linux/nftables/nftables.js';

const TABLE = 'arp yangway-arp-gate';
/** After the adapter's own table, which counts what is dropped here too. */
const RULES = `
  set gated { type iface_index; }
  set known { type iface_index . ipv4_addr; }
  chain input {
    type filter hook input priority filter + 1
    iif @gated arp saddr ip != 0.0.0.0 iif . arp saddr ip != @known drop
  }`;

/** On a gated link, keeps from the kernel the ARP packets whose sender is not known. */
export class GateFilter {
  readonly #nftables = Nftables.withTable(TABLE, RULES);

  setGated(link: number, isGated: boolean): void {
    this.#nftables.changeSet(`${TABLE} gated`, isGated, [String(link)]);
  }

  setKnown(link: number, ips: readonly string[], areKnown: boolean): void {
    const elements = ips.map((ip) => `${link} . ${ip}`);
    this.#nftables.changeSet(`${TABLE} known`, areKnown, elements);
  }

  close(): void {
    this.#nftables.close();
  }
}
