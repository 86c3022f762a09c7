import type { Clock, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import type { Peer } from '../spec.js';
import { type Candidate, outranks } from './virtual-router.js';

/** Bounds the memory that packets from the LAN can take. */
const MOST_PEERS = 64;

/** The other routers of a group: draft-nitish-vrrp-bfd-p2p-01 3.2. */
export class PeerTable {
  readonly #entries = new Map<string, { peer: Peer; readonly down: Timer }>();

  constructor(
    private readonly clock: Clock,
    private readonly onAged: () => void,
  ) {}

  /** Best first. */
  get peers(): Peer[] {
    const peers = Array.from(this.#entries.values(), ({ peer }) => peer);
    return peers.sort((a, b) => (outranks(a, b) ? -1 : 1));
  }

  get bestBackup(): Candidate | undefined {
    return this.peers.find(({ state }) => state === 'backup');
  }

  /** Whether that is news. Priority 0 takes a peer out. A full table keeps the best. */
  learn(peer: Peer): boolean {
    const { address, priority, state, interval } = peer;
    if (priority === 0) return this.remove(address);
    const known = this.#entries.get(address);
    const down = known?.down ?? this.clock.timer(() => this.#age(address));
    down.setAfter(3 * interval);
    this.#entries.set(address, { peer, down });
    if (this.#entries.size > MOST_PEERS) this.remove(this.peers.at(-1)?.address ?? address);
    return known?.peer.priority !== priority || known.peer.state !== state;
  }

  remove(address: string): boolean {
    this.#entries.get(address)?.down.cancel();
    return this.#entries.delete(address);
  }

  clear(): void {
    for (const address of this.#entries.keys()) this.remove(address);
  }

  save() {
    return Array.from(this.#entries.values(), ({ peer, down }) => ({ peer, until: down.deadline }));
  }

  restore(saved: Saved<PeerTable>): void {
    for (const { peer, until } of saved) {
      this.learn(peer);
      this.#entries.get(peer.address)?.down.setAt(until);
    }
  }

  #age(address: string): void {
    this.remove(address);
    this.onAged();
  }
}
