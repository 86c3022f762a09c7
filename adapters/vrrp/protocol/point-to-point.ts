import type { Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import type { PointToPointSpec, PointToPointStatus } from '../spec.js';
import type { Environment, PeerSession } from './environment.js';
import { ADVERTISEMENT, type Advertisement } from './packet.js';
import { PeerTable } from './peer-table.js';
import { outranks, type VirtualRouter } from './virtual-router.js';

/**
 * What draft-nitish-vrrp-bfd-p2p-01 3.6.3 adds to the state machine. Each of its steps that starts
 * or tears down the Critical_BFD_Session follows from one rule, which `follow` applies after every
 * event: the session runs between the master and the Critical_Backup, and nowhere else.
 */
export class PointToPoint {
  readonly #peers: PeerTable;
  readonly #backupAdvertisement: Timer;
  #critical?: { readonly peer: string; readonly session: PeerSession };

  constructor(
    private readonly environment: Environment,
    private readonly router: VirtualRouter,
    private spec: PointToPointSpec,
    private readonly sendBackupAdvertisement: (priority: number, interval: number) => void,
  ) {
    const { clock } = environment;
    this.#backupAdvertisement = clock.timer(() => this.#advertise());
    this.#peers = new PeerTable(clock, () => {
      this.follow();
      environment.onChange();
    });
    if (router.state === 'backup') this.#backupAdvertisement.setAfter(spec.backupInterval);
  }

  status(): PointToPointStatus {
    const { peer, session } = this.#critical ?? {};
    return {
      peers: this.#peers.peers,
      criticalBackup: this.#criticalBackup(),
      session: session && peer !== undefined ? { ...session.variables(), peer } : undefined,
    };
  }

  configure(spec: PointToPointSpec): void {
    this.spec = spec;
    this.#critical?.session.configure(spec.timers);
    if (this.router.state === 'backup') this.#advertise();
  }

  hear({ source: address, priority, type, interval }: Advertisement): void {
    const state = type === ADVERTISEMENT ? 'master' : 'backup';
    if (this.#peers.learn({ address, priority, state, interval })) this.environment.onChange();
  }

  follow(): void {
    if (this.router.state !== 'backup') this.#backupAdvertisement.cancel();
    // The draft forgets this timer where a master steps down. Its successor waits to hear of it.
    else if (!this.#backupAdvertisement.isSet) this.#advertise();

    const peer = this.#criticalPeer();
    if (peer === this.#critical?.peer) return;
    this.#tearDown();
    if (peer === undefined) return;
    const onChange = (failed: boolean) => this.#onSessionChange(peer, failed);
    const session = this.environment.bfd.withPeer(peer, this.spec.timers, onChange);
    this.#critical = session && { peer, session };
  }

  /** Steps 355 to 385, and 870 to 890. */
  close(): void {
    if (this.#backupAdvertisement.isSet) this.sendBackupAdvertisement(0, this.spec.backupInterval);
    this.#backupAdvertisement.cancel();
    this.#peers.clear();
    this.#tearDown();
  }

  save() {
    return { peers: this.#peers.save(), advertisement: this.#backupAdvertisement.deadline };
  }

  /** The critical session is asked for again, and BFD gives it its state. */
  restore({ peers, advertisement }: Saved<PointToPoint>): void {
    this.#peers.restore(peers);
    this.#backupAdvertisement.setAt(advertisement);
    this.follow();
  }

  /** Section 3.5. */
  #criticalBackup(): string | undefined {
    const { state, parameters: self } = this.router;
    const other = this.#peers.bestBackup;
    return state === 'backup' && (!other || outranks(self, other)) ? self.address : other?.address;
  }

  #criticalPeer(): string | undefined {
    const { state, master, parameters } = this.router;
    const backup = this.#criticalBackup();
    if (state === 'master') return backup;
    return backup === parameters.address ? master?.address : undefined;
  }

  /** Steps 400 and 1095. */
  #onSessionChange(peer: string, failed: boolean): void {
    this.environment.onChange();
    if (!failed) return;
    this.#peers.remove(peer);
    this.router.masterFailed();
    this.follow();
  }

  #advertise(): void {
    this.sendBackupAdvertisement(this.router.parameters.priority, this.spec.backupInterval);
    this.#backupAdvertisement.setAfter(this.spec.backupInterval);
  }

  #tearDown(): void {
    this.#critical?.session.release();
    this.#critical = undefined;
  }
}
