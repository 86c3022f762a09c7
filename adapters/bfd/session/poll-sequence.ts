import type { Saved } from '../../runtime/engine/engine.js';

/** The values that a Poll Sequence tells the peer of. */
export interface Terms {
  readonly desiredMinTx: number;
  readonly requiredMinRx: number;
  readonly multiplier: number;
  readonly requiredMinEchoRx: number;
  readonly demand: boolean;
}

/**
 * Changes the terms of a session safely (RFC 5880 6.5, 6.8.3): until the peer has answered a Poll,
 * whichever of the old and the new value is the more careful stays in use.
 */
export class PollSequence {
  /** What the peer is known to have. */
  #confirmed: Terms;
  /** `settling` follows the Final, while a second Final for the same Poll may be on its way. */
  #phase: 'idle' | 'due' | 'sent' | 'settling' = 'idle';

  /** `advertised` is what packets carry. */
  constructor(public advertised: Terms) {
    this.#confirmed = advertised;
  }

  get isPolling(): boolean {
    return this.#phase === 'due' || this.#phase === 'sent';
  }

  get isIdle(): boolean {
    return this.#phase === 'idle';
  }

  get desiredMinTx(): number {
    return Math.min(this.advertised.desiredMinTx, this.#confirmed.desiredMinTx);
  }

  get requiredMinRx(): number {
    return Math.max(this.advertised.requiredMinRx, this.#confirmed.requiredMinRx);
  }

  /** Whether the peer may have stopped sending because we asked it to. */
  get demand(): boolean {
    return this.advertised.demand || this.#confirmed.demand;
  }

  /** Advertises the terms, with a Poll if they need one. In Demand mode every change does. */
  propose(terms: Terms, remoteDemand: boolean): void {
    const old = this.advertised;
    const timersDiffer =
      terms.desiredMinTx !== old.desiredMinTx || terms.requiredMinRx !== old.requiredMinRx;
    const restDiffers =
      terms.multiplier !== old.multiplier || terms.requiredMinEchoRx !== old.requiredMinEchoRx;
    const inDemandMode = remoteDemand || terms.demand;
    this.advertised = terms;
    if (timersDiffer || terms.demand !== old.demand || (restDiffers && inDemandMode)) this.start();
  }

  /** Outside the Up state nothing waits for the peer's answer. */
  impose(terms: Terms): void {
    this.propose(terms, false);
    this.#confirmed = terms;
  }

  start(): void {
    this.#phase = 'due';
  }

  /** A packet with the Poll bit has been sent. Returns whether it was the first. */
  noteSent(): boolean {
    const isFirst = this.#phase === 'due';
    this.#phase = 'sent';
    return isFirst;
  }

  /** A packet with the Final bit has arrived. Returns whether it ends the sequence. */
  noteFinal(): boolean {
    if (this.#phase !== 'sent') return false;
    this.#confirmed = this.advertised;
    this.#phase = 'settling';
    return true;
  }

  /** No more Finals can be on their way. Returns whether that was being waited for. */
  settle(): boolean {
    if (this.#phase !== 'settling') return false;
    this.#phase = 'idle';
    return true;
  }

  save() {
    return { advertised: this.advertised, confirmed: this.#confirmed, phase: this.#phase };
  }

  restore({ advertised, confirmed, phase }: Saved<PollSequence>): void {
    [this.advertised, this.#confirmed, this.#phase] = [advertised, confirmed, phase];
  }
}
