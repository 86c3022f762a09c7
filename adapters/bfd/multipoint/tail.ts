import type { Clock, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import type { ControlPacket } from '../packet.js';
import type { DropReason } from '../sockets/demultiplexer.js';

/** A MultipointTail session (RFC 8562). It never sends, so it has no Init state. */
export class Tail {
  state: 'down' | 'up' = 'down';
  /** The head's interval in microseconds, and its multiplier. Both are 0 until it is heard. */
  interval = 0;
  multiplier = 0;
  readonly #detection: Timer;

  /** `failed`: it was Up, and the head did not take it down on purpose (RFC 5882 3.2). */
  constructor(
    clock: Clock,
    private readonly onChange: (failed: boolean) => void,
  ) {
    this.#detection = clock.timer(() => this.#enter('down', true));
  }

  /** In microseconds. The tail has no say in it. */
  get detectionTime(): number {
    return this.interval * this.multiplier;
  }

  receive(packet: ControlPacket): DropReason | undefined {
    if (packet.yourDiscriminator !== 0 || packet.desiredMinTx === 0) return 'multipoint';
    if (packet.state === 'init') return 'bad-state';
    if (packet.authenticated) return 'authentication-failed';
    this.interval = packet.desiredMinTx;
    this.multiplier = packet.detectMult;
    if (packet.state === 'up') {
      this.#detection.setAfter(this.detectionTime / 1000);
      this.#enter('up', false);
    } else {
      this.#detection.cancel();
      this.#enter('down', packet.state === 'down');
    }
    return undefined;
  }

  close(): void {
    this.#detection.cancel();
  }

  save() {
    return { state: this.state, interval: this.interval, multiplier: this.multiplier };
  }

  /** Packets may have gone unheard in the pause, so the Detection Time starts again. */
  restore(saved: Saved<Tail>): void {
    Object.assign(this, saved);
    if (this.state === 'up') this.#detection.setAfter(this.detectionTime / 1000);
  }

  #enter(state: Tail['state'], failed: boolean): void {
    if (state === this.state) return;
    this.state = state;
    this.onChange(failed);
  }
}
