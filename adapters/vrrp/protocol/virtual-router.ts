import type { Clock, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import { parseIp } from '../../system/linux/addresses.js';
import type { GroupSpec, NewMasterReason, RouterEvent, State } from '../spec.js';

export const OWNER_PRIORITY = 255;

export interface Candidate {
  /** Its primary address. */
  readonly address: string;
  readonly priority: number;
}

/** By priority, and then by address as a number. */
export const outranks = (a: Candidate, b: Candidate): boolean =>
  a.priority === b.priority
    ? parseIp(a.address).compare(parseIp(b.address)) > 0
    : a.priority > b.priority;

export type RouterParameters = Candidate &
  Pick<GroupSpec, 'version' | 'interval' | 'preempt' | 'holdTime'> & {
    /** It becomes master only when its sync group says so. */
    readonly isSynchronized: boolean;
  };

export interface RouterActions {
  advertise(priority: number): void;
  /** Hosts may have been told another MAC for the virtual addresses. */
  announce(): void;
  onTransition(): void;
  /** It would be master now, if it were not synchronized. */
  onClaim(): void;
}

/** The state machine of RFC 9568 6.4, with the preemption hold time of RFC 8347. */
export class VirtualRouter {
  state: State = 'initialize';
  lastEvent: RouterEvent = 'none';
  newMasterReason: NewMasterReason = 'not-master';
  /** The master that a backup knows of. */
  master?: Candidate;
  /** Why a synchronized backup is due to be master. */
  claim?: { readonly event: RouterEvent; readonly reason: NewMasterReason };
  /** Master_Adver_Interval, once a master has been heard. */
  #masterInterval?: number;
  /** Why a backup would be master, if the Master_Down_Timer fired now. */
  #pendingReason: NewMasterReason = 'no-response';
  readonly #masterDown: Timer;
  readonly #advertisement: Timer;
  readonly #hold: Timer;

  constructor(
    clock: Clock,
    public parameters: RouterParameters,
    private readonly actions: RouterActions,
  ) {
    this.#advertisement = clock.timer(() => this.#advertise());
    this.#masterDown = clock.timer(() => {
      const isPreempting = this.#pendingReason === 'preempted';
      this.#claim(isPreempting ? 'lower-priority-master' : 'master-timeout');
    });
    this.#hold = clock.timer(() => {
      if (!this.master || !this.#wouldPreempt(this.master)) return;
      this.#claim('preempt-hold-timeout', 'preempted');
    });
  }

  /** Version 2 scales it to one second (RFC 3768 6.1). */
  get skewTime(): number {
    const { version, interval } = this.parameters;
    return this.skewOver(version === 2 ? 1000 : (this.#masterInterval ?? interval));
  }

  get masterDownInterval(): number {
    return 3 * (this.#masterInterval ?? this.parameters.interval) + this.skewTime;
  }

  /** It knows of a master that it would not preempt. */
  get acceptsMaster(): boolean {
    return this.master !== undefined && !this.#wouldPreempt(this.master);
  }

  /** The share of a time that this router lets better backups go first. */
  skewOver(time: number): number {
    return ((256 - this.parameters.priority) * time) / 256;
  }

  start(event: RouterEvent): void {
    if (this.parameters.priority === OWNER_PRIORITY) return this.#takeOver(event, 'priority');
    this.#awaitMaster(event);
  }

  makeClaimGood(): void {
    if (this.claim) this.#takeOver(this.claim.event, this.claim.reason);
  }

  /** A master gives way, as its sync group demands, and waits `jitter` of an interval longer than usual. */
  stepDown(jitter: number): void {
    if (this.state !== 'master') return;
    this.actions.advertise(0);
    this.#advertisement.cancel();
    this.#awaitMaster('sync-group', jitter * this.parameters.interval);
  }

  stop(event: RouterEvent): void {
    this.lastEvent = event;
    if (this.state === 'initialize') return;
    if (this.state === 'master') this.actions.advertise(0);
    this.#forgetMaster();
    this.#advertisement.cancel();
    this.#enter('initialize', event);
  }

  /** A master says at once what has changed, and a longer interval before it is used. */
  configure(parameters: RouterParameters): void {
    this.parameters = parameters;
    if (this.state === 'master') {
      this.#advertise();
    } else if (this.state === 'backup' && parameters.priority === OWNER_PRIORITY) {
      this.#takeOver('owner-preempt', 'preempted');
    } else if (!parameters.isSynchronized) {
      this.makeClaimGood();
    }
  }

  /** An ADVERTISEMENT that has passed the checks of section 7.1. */
  receive(sender: Candidate, interval: number): void {
    if (this.state === 'backup') this.#receiveAsBackup(sender, interval);
    else if (this.state === 'master') this.#receiveAsMaster(sender, interval);
  }

  /** BFD has lost the master. It is the Master Down event, now or after `delay`. */
  masterFailed(delay = 0): void {
    if (this.state !== 'backup') return;
    this.#pendingReason = 'no-response';
    if (delay === 0) this.#claim('master-timeout');
    else this.#masterDown.setAfter(Math.min(delay, this.skewTime));
  }

  save() {
    const { state, lastEvent, newMasterReason, master, claim, parameters } = this;
    return {
      standing: { state, lastEvent, newMasterReason, master, claim, parameters },
      masterInterval: this.#masterInterval,
      pendingReason: this.#pendingReason,
      masterDown: this.#masterDown.deadline,
      advertisement: this.#advertisement.deadline,
      hold: this.#hold.deadline,
    };
  }

  restore(saved: Saved<VirtualRouter>): void {
    Object.assign(this, saved.standing);
    this.#masterInterval = saved.masterInterval;
    this.#pendingReason = saved.pendingReason;
    this.#masterDown.setAt(saved.masterDown);
    this.#advertisement.setAt(saved.advertisement);
    this.#hold.setAt(saved.hold);
  }

  #receiveAsBackup(sender: Candidate, interval: number): void {
    const { holdTime } = this.parameters;
    if (sender.priority === 0) {
      this.master = undefined;
      this.#pendingReason = 'priority';
      this.#masterDown.setAfter(this.skewTime);
    } else if (!this.#wouldPreempt(sender)) {
      this.#hold.cancel();
      this.#follow(sender, interval);
    } else if (holdTime > 0 && this.claim?.reason !== 'preempted') {
      if (!this.#hold.isSet) this.#hold.setAfter(holdTime);
      this.#follow(sender, interval);
    } else {
      // It is discarded, so that the timer runs out. Until then BFD may as well watch the sender.
      this.#pendingReason = 'preempted';
      if (!this.master || this.master.address === sender.address) this.master = sender;
    }
  }

  #receiveAsMaster(sender: Candidate, interval: number): void {
    if (outranks(sender, this.parameters)) {
      this.#advertisement.cancel();
      this.#follow(sender, interval);
      const isOwner = sender.priority === OWNER_PRIORITY;
      this.#enter('backup', isOwner ? 'owner-preempt' : 'higher-priority-backup');
    } else {
      // Bridges and hosts have just learnt from the other, and have to learn from us again.
      this.#advertise();
      this.actions.announce();
    }
  }

  #wouldPreempt({ priority }: Candidate): boolean {
    return this.parameters.preempt && priority < this.parameters.priority;
  }

  #follow(master: Candidate, interval: number): void {
    this.master = master;
    this.claim = undefined;
    this.#masterInterval = interval;
    this.#pendingReason = 'no-response';
    this.#masterDown.setAfter(this.masterDownInterval);
  }

  #forgetMaster(): void {
    this.master = this.claim = this.#masterInterval = undefined;
    this.#masterDown.cancel();
    this.#hold.cancel();
  }

  #awaitMaster(event: RouterEvent, extra = 0): void {
    this.#pendingReason = 'no-response';
    this.#masterDown.setAfter(this.masterDownInterval + extra);
    this.#enter('backup', event);
  }

  #claim(event: RouterEvent, reason = this.#pendingReason): void {
    if (!this.parameters.isSynchronized) return this.#takeOver(event, reason);
    this.claim = { event, reason };
    if (reason !== 'preempted') this.master = undefined;
    this.actions.onClaim();
  }

  #takeOver(event: RouterEvent, reason: NewMasterReason): void {
    this.#forgetMaster();
    this.newMasterReason = reason;
    this.#enter('master', event);
    this.#advertise();
    this.actions.announce();
  }

  #advertise(): void {
    this.actions.advertise(this.parameters.priority);
    this.#advertisement.setAfter(this.parameters.interval);
  }

  #enter(state: State, event: RouterEvent): void {
    this.state = state;
    this.lastEvent = event;
    this.actions.onTransition();
  }
}
