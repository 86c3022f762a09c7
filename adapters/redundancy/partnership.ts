import type { State } from '../bfd/packet.js';
import type { Clock, Timer } from '../runtime/engine/clock.js';
import type { Saved } from '../runtime/engine/engine.js';
import { type Claim, covers, encodeBitmap, NOTHING_HELD } from './bitmap.js';
import { OutLived } from './out-lived.js';
import { decide, standby } from './rules.js';
import type { PeerSpec, PeerStatus, ServiceSpec, ServiceStatus, Standing } from './spec.js';

export interface Surroundings {
  readonly clock: Clock;
  linkIsUp(name: string): boolean;
  onServiceChange(service: ServiceSpec, standing: Standing): void;
  /** The services have already followed it. */
  onPeerChange(status: PeerStatus['status']): void;
}

interface Service {
  spec: ServiceSpec;
  standing: Standing;
  changedAt: number;
  activations: number;
  /** The count of the peer's packets when the service was made. */
  readonly knownSince: number;
  /** The count of the peer's packets when the wait for its claim began; absent once it is over. */
  awaitedSince?: number;
}

/** The services that this node shares with one peer, and what it knows of that peer. */
export class Partnership {
  readonly signal: OutLived;
  readonly #services = new Map<number, Service>();
  readonly #startup: Timer;
  readonly #review: Timer;
  #status: PeerStatus['status'] = 'awaited';
  #sessionIsUp = false;
  #awaitsClaims = false;
  #failures = 0;

  constructor(
    private peer: PeerSpec,
    private readonly surroundings: Surroundings,
  ) {
    const { clock } = surroundings;
    this.signal = new OutLived(peer.diagnostic, (isNews) => {
      if (isNews || this.#awaitsClaims) this.#follow();
    });
    this.#startup = clock.timer(() => this.#enter('down'));
    this.#review = clock.timer(() => this.#decide());
    this.awaitSession();
  }

  get isEmpty(): boolean {
    return this.#services.size === 0;
  }

  get status(): PeerStatus {
    const { name } = this.peer;
    return { name, status: this.#status, failures: this.#failures, ...this.signal.counters };
  }

  get services(): ServiceStatus[] {
    return Array.from(this.#services.values(), ({ spec, standing, changedAt, activations }) => ({
      ...{ id: spec.id, changedAt, activations },
      ...standing,
    }));
  }

  /** A known service must keep its role. */
  set(spec: ServiceSpec): void {
    this.peer = spec.peer;
    this.signal.diagnostic = spec.peer.diagnostic;
    const service: Service = this.#services.get(spec.id) ?? {
      ...{ spec, standing: standby('starting'), activations: 0 },
      changedAt: this.surroundings.clock.date(),
      knownSince: this.signal.packetsHeard,
    };
    // The peer may be getting the same change.
    service.awaitedSince = this.signal.packetsHeard;
    service.spec = spec;
    this.#services.set(spec.id, service);
    this.review();
  }

  delete(id: number): void {
    const service = this.#services.get(id);
    if (service) this.#move(service, standby('stopped'));
    this.#services.delete(id);
    this.review();
  }

  /** Decides afresh once the caller has returned, so that a commit's changes are taken together. */
  review(): void {
    if (!this.#review.isSet) this.#review.setAfter(0);
  }

  /** The BFD session is a new one. Services stay as they are until it is Up, or is overdue. */
  awaitSession(): void {
    this.#status = 'awaited';
    this.#sessionIsUp = false;
    this.signal.theirs = undefined;
    this.#startup.setAfter(this.peer.startupWaitMs);
  }

  /** AdminDown counts as a failure too: it is what a peer says when its agent stops. */
  onSessionState(state: State): void {
    const wasUp = this.#sessionIsUp;
    this.#sessionIsUp = state === 'up';
    if (this.#sessionIsUp) return this.#follow();
    if (!wasUp) return;
    this.signal.theirs = undefined;
    if (this.#status === 'up') this.#enter('down');
  }

  close(): void {
    this.#startup.cancel();
    this.#review.cancel();
  }

  save() {
    return {
      signal: this.signal.save(),
      services: [...this.#services.values()],
      status: this.#status,
      sessionIsUp: this.#sessionIsUp,
      awaitsClaims: this.#awaitsClaims,
      failures: this.#failures,
      startup: this.#startup.deadline,
    };
  }

  restore(saved: Saved<Partnership>): void {
    this.signal.restore(saved.signal);
    for (const service of saved.services) this.#services.set(service.spec.id, service);
    this.#status = saved.status;
    this.#sessionIsUp = saved.sessionIsUp;
    this.#awaitsClaims = saved.awaitsClaims;
    this.#failures = saved.failures;
    this.#startup.setAt(saved.startup);
  }

  /** An Up session is not enough: only the peer's own Up packet says whether it out-lived us. */
  #follow(): void {
    if (!this.#sessionIsUp || this.signal.theirs === undefined) return;
    if (this.#status === 'up') return this.#decide();
    for (const service of this.#services.values()) service.awaitedSince = this.signal.packetsHeard;
    this.#enter('up');
  }

  #enter(status: 'up' | 'down'): void {
    this.#startup.cancel();
    this.#status = status;
    if (status === 'down') this.#failures++;
    this.#decide();
    this.surroundings.onPeerChange(status);
  }

  #decide(): void {
    const { theirs = 'none', packetsHeard, claimedAt, theirMultiplier } = this.signal;
    const peer = this.#status;
    // A packet that is not Up has voided the claim. The session falls, or the next one renews it.
    if (peer === 'up' && this.signal.theirs === undefined) return;
    const services = [...this.#services.values()];
    const hasOutLived = services.some(isTakenOver);
    for (const service of services) {
      const { spec, standing, awaitedSince = -Infinity } = service;
      // A list of services says nothing of one that has been added since.
      const isStale = this.peer.failover === 'per-service' && claimedAt <= service.knownSince;
      const claim = isStale ? 'none' : theirs;
      const isClaimed = covers(claim, spec.id);
      const isDisclaimed = claim !== 'none' && !isClaimed;
      const claimIsDue = isClaimed || packetsHeard - awaitedSince >= 2 * theirMultiplier;
      if (claimIsDue) service.awaitedSince = undefined;
      const linkIsUp = this.surroundings.linkIsUp(spec.interface);
      const situation = {
        standing,
        linkIsUp,
        peer,
        isClaimed,
        isDisclaimed,
        claimIsDue,
        hasOutLived,
      };
      this.#move(service, decide(spec, situation));
    }
    this.#awaitsClaims = services.some(({ awaitedSince }) => awaitedSince !== undefined);
    this.signal.ours = this.#claimOf(services);
  }

  /**
   * The draft does not say how a backup learns that one service has failed. Here the primary sends
   * the same claim as the backup does, and the service's bit clears.
   */
  #claimOf(services: readonly Service[]): Claim {
    if (this.peer.failover === 'node') return services.some(isTakenOver) ? 'all' : 'none';
    const nonRevertive = services.filter(({ spec }) => !spec.revertive);
    const held = nonRevertive.filter(({ standing }) => standing.state === 'active');
    if (held.length === 0) return nonRevertive.some(isGivenUp) ? NOTHING_HELD : 'none';
    if (held.length === nonRevertive.length) return 'all';
    return encodeBitmap(held.map(({ spec }) => spec.id));
  }

  #move(service: Service, standing: Standing): void {
    const isChange = standing.state !== service.standing.state;
    service.standing = standing;
    if (!isChange) return;
    service.changedAt = this.surroundings.clock.date();
    if (standing.state === 'active') service.activations++;
    this.surroundings.onServiceChange(service.spec, standing);
  }
}

const isGivenUp = ({ spec, standing }: Service): boolean =>
  spec.role === 'primary' && standing.state === 'failed';

const isTakenOver = ({ spec, standing }: Service): boolean =>
  spec.role === 'backup' && !spec.revertive && standing.state === 'active';
