import {
  deleteNeighbour,
  findNeighbour,
  listNeighbours,
  type Neighbour,
  setNeighbour,
} from '../system/linux/rtnetlink/neighbours.js';
import { rtnetlink } from '../system/linux/rtnetlink/rtnetlink.js';

/** However the entries' ages are spread, the cache is read at most this often in a lifetime. */
const SWEEPS_PER_LIFETIME = 60;

/**
 * Linux probes an entry only when traffic uses it, and keeps an idle one until the cache fills. This
 * has the kernel probe every entry that reaches its lifetime, and removes those that do not answer.
 */
export class Ageing {
  readonly #probed = new Set<string>();

  constructor(
    private readonly link: number,
    private readonly lifetimeSeconds: number,
  ) {}

  /** Returns the seconds until it should run again. */
  sweep(): number {
    const idle = listNeighbours({ family: 'ipv4', link: this.link }).filter(
      ({ state }) => state === 'reachable' || state === 'stale' || state === 'delay',
    );
    const timeLeft = ({ secondsUnconfirmed }: Neighbour) =>
      this.lifetimeSeconds - secondsUnconfirmed;
    const aged = idle.filter((entry) => timeLeft(entry) <= 0);
    for (const { ip } of aged) this.#probed.add(ip);
    rtnetlink().executeAll(aged.map((entry) => setNeighbour({ ...entry, state: 'probe' })));

    const soonest = idle
      .map(timeLeft)
      .reduce((least, left) => (left > 0 ? Math.min(least, left) : least), this.lifetimeSeconds);
    return Math.max(soonest, this.lifetimeSeconds / SWEEPS_PER_LIFETIME);
  }

  observe(neighbour: Neighbour): void {
    if (neighbour.state === 'probe' || !this.#probed.delete(neighbour.ip)) return;
    // The event may be old by now.
    if (findNeighbour(neighbour)?.state !== 'failed') return;
    rtnetlink().executeAll([deleteNeighbour(neighbour)]);
  }
}
