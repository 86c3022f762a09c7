import type { Clock, RandomSource, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import {
  ControlPacket,
  DIAGNOSTIC,
  encodeControl,
  MANDATORY_LENGTH,
  outgoingBytes,
  type State,
} from '../packet.js';
import { nextTransmission } from '../session/transmission.js';
import type { Timers } from '../spec.js';

export type HeadTimers = Pick<Timers, 'multiplier' | 'desiredMinTx'>;

export interface HeadEnvironment {
  readonly clock: Clock;
  readonly random: RandomSource;
  readonly discriminator: number;
  /** That it sends from, where it has one. */
  readonly port?: number;
  send(bytes: Buffer): void;
  /** It has sent its last packet. */
  onClosed(): void;
}

/** A MultipointHead session (RFC 8562). It only sends, and knows nothing of its tails. */
export class Head {
  readonly #packet = new ControlPacket();
  readonly #transmission: Timer;
  /** Ends the first period, in Down, or the last, in AdminDown. Each is one Detection Time. */
  readonly #period: Timer;
  #interval: number;
  /** How many more packets announce a new interval before a longer one is used. */
  #polls = 0;

  constructor(
    private readonly environment: HeadEnvironment,
    timers: HeadTimers,
    inherited?: Saved<Head>,
  ) {
    const { clock, discriminator } = environment;
    // Required Min RX stays 0, and with the D bit that keeps the tails silent.
    Object.assign(this.#packet, { multipoint: true, demand: true, myDiscriminator: discriminator });
    this.#packet.detectMult = timers.multiplier;
    this.#packet.desiredMinTx = this.#interval = timers.desiredMinTx;
    this.#transmission = clock.timer(() => this.#transmit());
    this.#period = clock.timer(() => (this.state === 'down' ? this.#enter('up') : this.#close()));
    if (inherited) this.#restore(inherited);
    else this.#enter('down');
  }

  get discriminator(): number {
    return this.environment.discriminator;
  }

  get state(): State {
    return this.#packet.state;
  }

  /** That of the tails, in microseconds. */
  get detectionTime(): number {
    return this.#packet.detectMult * this.#packet.desiredMinTx;
  }

  configure({ multiplier, desiredMinTx }: HeadTimers): void {
    const packet = this.#packet;
    if (multiplier === packet.detectMult && desiredMinTx === packet.desiredMinTx) return;
    packet.detectMult = this.#polls = multiplier;
    packet.desiredMinTx = desiredMinTx;
    this.#interval = Math.min(this.#interval, desiredMinTx);
    this.#transmit();
  }

  /** Tells the tails that the silence to come is no failure. */
  retire(): void {
    this.#packet.diagnostic = DIAGNOSTIC['admin-down'];
    this.#enter('adminDown');
  }

  save() {
    return {
      port: this.environment.port,
      packet: { ...this.#packet },
      interval: this.#interval,
      polls: this.#polls,
      transmission: this.#transmission.deadline,
      period: this.#period.deadline,
    };
  }

  #restore({ packet, interval, polls, transmission, period }: Saved<Head>): void {
    Object.assign(this.#packet, packet);
    [this.#interval, this.#polls] = [interval, polls];
    this.#transmission.setAt(transmission);
    this.#period.setAt(period);
  }

  #enter(state: State): void {
    this.#packet.state = state;
    if (state !== 'up') this.#period.setAfter(this.detectionTime / 1000);
    this.#transmit();
  }

  #transmit(): void {
    const { clock, random } = this.environment;
    const packet = this.#packet;
    const bytes = outgoingBytes(MANDATORY_LENGTH);
    packet.poll = this.#polls > 0;
    encodeControl(packet, bytes);
    this.environment.send(bytes);
    if (packet.poll && --this.#polls === 0) this.#interval = packet.desiredMinTx;
    this.#transmission.setAt(
      nextTransmission(clock.now(), this.#interval, packet.detectMult, random),
    );
  }

  #close(): void {
    this.#transmission.cancel();
    this.environment.onClosed();
  }
}
