import { Nftables } from '../system/linux/nftables/nftables.js';

const TABLE = 'inet yangway-interfaces';

/** What no sysctl can stop on a single link. */
export type Block = 'ipv4' | 'ipv6-forwarding';

/** The indexes of the links. */
export type Blocked = Readonly<Record<Block, ReadonlySet<number>>>;

/** Drops such packets with nftables. The table exists only while some link needs it. */
export class IpFilter {
  readonly #links: Record<Block, Set<number>> = { ipv4: new Set(), 'ipv6-forwarding': new Set() };
  #nftables?: Nftables;

  get blocked(): Blocked {
    return this.#links;
  }

  set(link: number, block: Block, blocked: boolean): void {
    if (this.#links[block].has(link) === blocked) return;
    const nftables = (this.#nftables ??= openTable());
    nftables.run(`${blocked ? 'add' : 'delete'} element ${TABLE} no-${block} { ${link} }`);
    if (blocked) this.#links[block].add(link);
    else this.#links[block].delete(link);
    if (Object.values(this.#links).every(({ size }) => size === 0)) this.close();
  }

  forget(link: number): void {
    this.set(link, 'ipv4', false);
    this.set(link, 'ipv6-forwarding', false);
  }

  close(): void {
    this.#nftables?.close();
    this.#nftables = undefined;
  }
}

const openTable = () =>
  Nftables.withTable(
    TABLE,
    `set no-ipv4 { type iface_index; }
    set no-ipv6-forwarding { type iface_index; }
    chain prerouting {
      type filter hook prerouting priority raw; meta nfproto ipv4 iif @no-ipv4 drop
    }
    chain postrouting {
      type filter hook postrouting priority filter; meta nfproto ipv4 oif @no-ipv4 drop
    }
    chain forward {
      type filter hook forward priority filter; meta nfproto ipv6 iif @no-ipv6-forwarding drop
    }`,
  );
