import type { Clock, RandomSource, Timer } from '../../runtime/engine/clock.js';
import type { ControlPacket } from '../packet.js';
import type { SessionParameters } from '../spec.js';
import { nextTransmission } from './transmission.js';
import type { EchoPath } from './transport.js';

const REOPEN_MS = 1000;

/** The slower of what the two ends ask for, or 0 if either wants no Echo packets (RFC 5880 6.8.9). */
export const echoIntervalOf = (
  { desiredMinEchoTx }: Pick<SessionParameters, 'desiredMinEchoTx'>,
  { requiredMinEchoRx }: Pick<ControlPacket, 'requiredMinEchoRx'>,
): number =>
  desiredMinEchoTx && requiredMinEchoRx ? Math.max(desiredMinEchoTx, requiredMinEchoRx) : 0;

/** Sends Echo packets, and notices when they stop coming back (RFC 5880 6.8.5, 6.8.9). */
export class EchoFunction {
  /** In microseconds; 0 while it is not active. */
  interval = 0;
  #multiplier = 0;
  #mayOpenAt = -Infinity;
  readonly #transmission: Timer;
  readonly #detection: Timer;

  constructor(
    private readonly services: { readonly clock: Clock; readonly random: RandomSource },
    private readonly path: EchoPath,
    onFailure: () => void,
  ) {
    this.#transmission = services.clock.timer(() => this.#transmit());
    this.#detection = services.clock.timer(onFailure);
  }

  /** Starts it, changes it, or with an interval of 0 stops it. */
  run(interval: number, multiplier: number): void {
    if (interval === 0) return this.stop();
    if (interval === this.interval && multiplier === this.#multiplier) return;
    if (this.interval === 0 && !this.#open()) return;
    this.interval = interval;
    this.#multiplier = multiplier;
    this.#expectReturn();
    this.#transmit();
  }

  stop(): void {
    if (this.interval === 0) return;
    this.interval = 0;
    this.#transmission.cancel();
    this.#detection.cancel();
    this.path.close();
  }

  #open(): boolean {
    const now = this.services.clock.now();
    if (now < this.#mayOpenAt) return false;
    if (this.path.open(() => this.#expectReturn())) return true;
    this.#mayOpenAt = now + REOPEN_MS;
    return false;
  }

  #expectReturn(): void {
    this.#detection.setAfter((this.#multiplier * this.interval) / 1000);
  }

  #transmit(): void {
    const { clock, random } = this.services;
    this.path.send();
    this.#transmission.setAt(
      nextTransmission(clock.now(), this.interval, this.#multiplier, random),
    );
  }
}
