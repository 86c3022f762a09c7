import type { Timer } from '../../runtime/engine/clock.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import type { Message } from '../../system/linux/sockets/message-vector.js';
import { MANDATORY_LENGTH } from '../packet.js';
import { isWithinJitter, nextTransmission } from '../session/transmission.js';
import type { Counts, Pace, Repetition } from '../session/transport.js';
import { outlets } from '../sockets/outlets.js';
import type { SourceSocket } from '../sockets/source-socket.js';
import { Cohort, type Member } from './cohort.js';

const CROWDED = 64;
const MOST_DRAWS = 4;

type Source = Pick<SourceSocket, 'fd' | 'isShared' | 'envelope'>;

/**
 * Sends the periodic packets of the sessions whose packets are all alike. Those of one interval gather
 * in cohorts, which draw their jitter (RFC 5880 6.8.7) together, so a packet costs only the kernel's work.
 */
export class Repeater {
  readonly #cohorts = new Set<Cohort<Repeated>>();
  /** Those that are not full, by their kind. */
  readonly #open = new Map<string, Set<Cohort<Repeated>>>();
  /** About how many packets are due at each time. */
  readonly #crowds = new Map<number, number>();
  #next = Infinity;
  readonly #timer: Timer;

  constructor(private readonly services: EngineServices) {
    this.#timer = services.clock.timer(() => this.sendDue());
  }

  open(source: () => Source | undefined): Repetition {
    return new Repeated(this, source);
  }

  /** A cohort with room, whose next packets go at a time that suits this pace. */
  cohortFor(kind: string, pace: Pace): Cohort<Repeated> {
    for (const cohort of this.#open.get(kind) ?? []) {
      if (cohort.due === pace.due || isWithinJitter(cohort.due, pace)) return cohort;
    }
    if (pace.due < this.#next) this.#timer.setAt((this.#next = pace.due));
    return new Cohort(kind, pace, pace.due);
  }

  /** Its members have changed. */
  file(cohort: Cohort<Repeated>): void {
    const isEmpty = cohort.members.length === 0;
    const open = this.#open.get(cohort.kind) ?? new Set();
    this.#cohorts[isEmpty ? 'delete' : 'add'](cohort);
    open[isEmpty || cohort.isFull ? 'delete' : 'add'](cohort);
    if (open.size > 0) this.#open.set(cohort.kind, open);
    else this.#open.delete(cohort.kind);
  }

  /** Long work may call this as it goes, so that no peer waits for it. */
  sendDue(): void {
    const { clock } = this.services;
    const start = clock.now();
    if (start < this.#next) return;
    // What the sessions have sent themselves is older.
    this.services.shared(outlets).flush();
    for (const time of this.#crowds.keys()) if (time <= start) this.#crowds.delete(time);
    let next = Infinity;
    for (const cohort of this.#cohorts) {
      if (cohort.due <= start) {
        cohort.send(clock.now());
        cohort.due = this.#nextTime(cohort);
        if (!cohort.isFull) this.#merge(cohort);
      }
      next = Math.min(next, cohort.due);
    }
    this.#timer.setAt((this.#next = next));
  }

  /** Cohorts that fell due together would make a burst, which a peer might not have room for. */
  #nextTime({ sentAt, pace, members }: Cohort<Repeated>): number {
    const draw = () =>
      nextTransmission(sentAt, pace.interval, pace.multiplier, this.services.random);
    const crowdAt = (time: number) => this.#crowds.get(time) ?? 0;
    let time = draw();
    for (let tries = 1; tries < MOST_DRAWS && crowdAt(time) >= CROWDED; tries++) {
      const other = draw();
      if (crowdAt(other) < crowdAt(time)) time = other;
    }
    this.#crowds.set(time, crowdAt(time) + members.length);
    return time;
  }

  /** Members move to larger cohorts as their times meet, so that in the end nearly all are full. */
  #merge(from: Cohort<Repeated>): void {
    const pace = { ...from.pace, sentAt: from.sentAt };
    for (const to of this.#open.get(from.kind) ?? []) {
      if (to === from || to.members.length < from.members.length) continue;
      if (!isWithinJitter(to.due, pace)) continue;
      while (!to.isFull && from.members.length > 0) from.members.at(-1)?.moveTo(to);
    }
  }
}

class Repeated implements Repetition, Member {
  fd = -1;
  readonly #payload = Buffer.allocUnsafe(MANDATORY_LENGTH);
  message: Message = { payload: this.#payload };
  #cohort?: Cohort<Repeated>;
  /** The cohort's rounds that have been accounted for. */
  #rounds = 0;
  #sentAt = -Infinity;
  #counts: Counts = { sent: 0, sendFailures: 0 };

  constructor(
    private readonly repeater: Repeater,
    private readonly source: () => Source | undefined,
  ) {}

  start(bytes: Buffer, pace: Pace, counts: Counts): boolean {
    const source = this.source();
    if (!source?.envelope) return false;
    const { fd, isShared, envelope } = source;
    bytes.copy(this.#payload);
    this.message = { address: envelope.address, control: envelope.control, payload: this.#payload };
    [this.fd, this.#counts, this.#sentAt] = [fd, counts, -Infinity];
    const kind = `${isShared ? fd : 'own'} ${pace.interval} ${pace.multiplier}`;
    this.moveTo(this.repeater.cohortFor(kind, pace));
    return true;
  }

  stop() {
    const due = this.#cohort?.due ?? Infinity;
    this.moveTo(undefined);
    return { sentAt: this.#sentAt, due };
  }

  count(): void {
    const cohort = this.#cohort;
    if (!cohort || cohort.rounds === this.#rounds) return;
    this.#counts.sent += cohort.rounds - this.#rounds;
    [this.#rounds, this.#sentAt] = [cohort.rounds, cohort.sentAt];
  }

  onRefused(): void {
    this.#counts.sent--;
    this.#counts.sendFailures++;
  }

  moveTo(cohort: Cohort<Repeated> | undefined): void {
    this.count();
    const old = this.#cohort;
    [this.#cohort, this.#rounds] = [cohort, cohort?.rounds ?? 0];
    old?.remove(this);
    cohort?.add(this);
    for (const changed of [old, cohort]) if (changed) this.repeater.file(changed);
  }
}

/** For `services.shared`. */
export const repeater = (services: EngineServices): Repeater => new Repeater(services);
