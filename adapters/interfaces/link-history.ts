import type { Link } from '../system/linux/rtnetlink/links.js';

export interface LinkTimes {
  /** When it appeared, or when the agent started. */
  readonly firstSeen: string;
  readonly lastChange?: string;
}

/** RFC 2863's state. A driver that reports none, as loopback's, is up while it runs. */
export const operStatusOf = ({ operState, running }: Link) =>
  operState === 'unknown' && running ? 'up' : operState;

/** When links appeared and changed state; the kernel keeps no such times. */
export class LinkHistory {
  readonly #byIndex = new Map<number, LinkTimes & { readonly status: string }>();

  constructor(links: readonly Link[]) {
    const firstSeen = new Date().toISOString();
    for (const link of links)
      this.#byIndex.set(link.index, { firstSeen, status: operStatusOf(link) });
  }

  observe(link: Link): void {
    const known = this.#byIndex.get(link.index);
    const status = operStatusOf(link);
    if (known?.status === status) return;
    const now = new Date().toISOString();
    this.#byIndex.set(link.index, { firstSeen: known?.firstSeen ?? now, lastChange: now, status });
  }

  timesOf(link: Link): LinkTimes {
    this.observe(link);
    return this.#byIndex.get(link.index) as LinkTimes;
  }

  forget(link: number): void {
    this.#byIndex.delete(link);
  }
}
