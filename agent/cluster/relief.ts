import { randomUUID } from 'node:crypto';
import { connect } from 'node:net';
import type { LeadershipControl, Peer } from '../../adapters/runtime/host/leadership-slot.js';
import type { SharedStore } from '../../datastore/store/shared-store.js';
import type { ClusterMember } from './member.js';

const ROUND_MS = 2000;
const PROBE_MS = 2000;
const MOST_PROBES = 32;
/** A peer that answers the leader has some other fault, and is spared probes for this long. */
const REST_MS = 30_000;
/** The store's keys have room for twelve digits. */
const HIGHEST_TERM = 10 ** 11;

interface Plea {
  readonly id: string;
  readonly term: number;
  readonly peers: readonly Peer[];
}

/**
 * Moves the leadership for an adapter's sake. A leader that reaches none of its peers leaves a plea in
 * the store, and resigns only once a standby has answered that it reaches one. So nothing changes if the
 * peers are down, or there is no standby.
 */
export class Relief implements LeadershipControl {
  readonly #rounds = setInterval(() => this.#begin(), ROUND_MS).unref();
  /** Those that an adapter has named since the last round. */
  #unreached: readonly Peer[] | undefined;
  #plea: Plea | undefined;
  #restUntil = 0;
  #isBusy = false;

  constructor(
    private readonly store: Pick<SharedStore, 'readNote' | 'writeNote'>,
    private readonly member: Pick<ClusterMember, 'status' | 'resign'>,
  ) {}

  standAgainAbove(term: number): void {
    if (term < HIGHEST_TERM) this.member.resign(`a peer has seen the term ${term}`, term + 1);
  }

  yieldToOneWhoReaches(peers: readonly Peer[]): void {
    this.#unreached = peers.slice(0, MOST_PROBES);
  }

  stop(): void {
    clearInterval(this.#rounds);
  }

  #begin(): void {
    if (this.#isBusy) return;
    this.#isBusy = true;
    const round = this.member.status.role === 'leader' ? this.#plead() : this.#answer();
    // The member reports a store that is out of reach.
    void round.catch(() => undefined).finally(() => (this.#isBusy = false));
  }

  async #plead(): Promise<void> {
    const { store, member } = this;
    const { term } = member.status;
    const peers = performance.now() < this.#restUntil ? undefined : this.#unreached;
    this.#unreached = undefined;
    const isCutOff = peers && !(await reachesAny(peers));
    if (!isCutOff) {
      if (peers) this.#restUntil = performance.now() + REST_MS;
      if (this.#plea) await store.writeNote('plea', undefined);
      this.#plea = undefined;
    } else if (this.#plea?.term === term && (await store.readNote('offer')) === this.#plea.id) {
      member.resign('it reaches none of its peers, and a standby does');
    } else {
      this.#plea = { id: this.#plea?.term === term ? this.#plea.id : randomUUID(), term, peers };
      await store.writeNote('plea', JSON.stringify(this.#plea));
    }
  }

  async #answer(): Promise<void> {
    const { term, fault } = this.member.status;
    const text = fault ? undefined : await this.store.readNote('plea');
    const plea = text === undefined ? undefined : (JSON.parse(text) as Plea);
    if (plea?.term === term && (await reachesAny(plea.peers)))
      await this.store.writeNote('offer', plea.id);
  }
}

const reachesAny = async (peers: readonly Peer[]) =>
  (await Promise.all(peers.map(greets))).includes(true);

function greets({ host, port }: Peer): Promise<boolean> {
  const socket = connect({ host, port, signal: AbortSignal.timeout(PROBE_MS) }).unref();
  return new Promise<boolean>((resolve) => {
    socket
      .on('data', () => resolve(true))
      .on('error', () => undefined)
      .on('close', () => resolve(false));
  }).finally(() => socket.destroy());
}
