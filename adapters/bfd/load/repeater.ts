import type { Timer } from '../../runtime/engine/clock.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import { MessageVector } from '../../system/linux/sockets/message-vector.js';
import { MANDATORY_LENGTH } from '../packet.js';
import { nextTransmission } from '../session/transmission.js';
import type { Pace, Repetition } from '../session/transport.js';
import { outlets } from '../sockets/outlets.js';
import type { Outlet, SourceSocket } from '../sockets/source-socket.js';

/** How many packets go by one reading of the clock. */
const PER_READING = 16;

type Counts = Parameters<Repetition['start']>[2];

/**
 * Sends the periodic packets of all the sessions whose packets are alike. Each is laid out for the
 * kernel once, and those that fall due together share a timer.
 */
export class Repeater {
  /** By when they are due. One that has since been stopped or moved is passed over. */
  readonly #rounds = new Map<number, Repeated[]>();
  #next = Infinity;
  readonly #timer: Timer;

  constructor(private readonly services: EngineServices) {
    this.#timer = services.clock.timer(() => this.sendDue());
  }

  open(socket: () => SourceSocket): Repetition {
    return new Repeated(this, socket);
  }

  enqueue(repeated: Repeated, due: number): void {
    repeated.due = due;
    if (repeated.round === due) return;
    repeated.round = due;
    const round = this.#rounds.get(due);
    if (round) return void round.push(repeated);
    this.#rounds.set(due, [repeated]);
    if (due < this.#next) this.#timer.setAt((this.#next = due));
  }

  /** Long work may call this as it goes, so that no peer waits for it. */
  sendDue(): void {
    const now = this.services.clock.now();
    if (now < this.#next) return;
    let next = Infinity;
    for (const [due, round] of this.#rounds) {
      if (due <= now) this.#send(due, round);
      else next = Math.min(next, due);
    }
    this.services.shared(outlets).flush();
    this.#timer.setAt((this.#next = next));
  }

  #send(due: number, round: readonly Repeated[]): void {
    const { clock, random } = this.services;
    this.#rounds.delete(due);
    let now = 0;
    for (let index = 0; index < round.length; index++) {
      if (index % PER_READING === 0) now = clock.now();
      const repeated = round[index] as Repeated;
      if (repeated.round !== due) continue;
      repeated.round = NaN;
      if (!repeated.send(now)) continue;
      this.enqueue(repeated, nextTransmission(now, repeated.interval, repeated.multiplier, random));
    }
  }
}

class Repeated implements Repetition {
  interval = 0;
  multiplier = 0;
  due = Infinity;
  /** The round that it waits in, if any. */
  round = NaN;
  sentAt = -Infinity;
  #outlet?: Outlet;
  #counts?: Counts;
  #message?: MessageVector;

  constructor(
    private readonly repeater: Repeater,
    private readonly socket: () => SourceSocket,
  ) {}

  start(bytes: Buffer, { interval, multiplier, due }: Pace, counts: Counts): boolean {
    this.#message ??= new MessageVector(1, MANDATORY_LENGTH);
    this.#outlet = this.socket().prepare(bytes, this.#message);
    if (!this.#outlet) return false;
    [this.interval, this.multiplier, this.#counts] = [interval, multiplier, counts];
    this.sentAt = -Infinity;
    this.repeater.enqueue(this, due);
    return true;
  }

  stop(): this {
    this.#outlet = undefined;
    return this;
  }

  /** False if it has been stopped. */
  send(now: number): boolean {
    if (!this.#outlet || !this.#counts || !this.#message) return false;
    if (this.#outlet.sendPrepared?.(this.#message)) this.#counts.sent++;
    else this.#counts.sendFailures++;
    this.sentAt = now;
    return true;
  }
}

/** For `services.shared`. */
export const repeater = (services: EngineServices): Repeater => new Repeater(services);
