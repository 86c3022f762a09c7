import type { Timer } from '../../runtime/engine/clock.js';
import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import type { Session } from '../session/session.js';
import { SEDATE_INTERVAL } from '../session/transmission.js';
import type { Overload, SessionParameters } from '../spec.js';

// Load is in light packets a second, sent or received. A light one is repeated or absorbed.
/** What a packet counts as that the state machine has to handle. */
export const HEAVY = 3;
/** What the engine is taken to manage until it has been measured, and the least that it is held to. */
const FIRST_CAPACITY = 100_000;
const LEAST_CAPACITY = 10_000;

/** Shares of the time in which the engine is busy. */
const AIM = 0.5;
const TOO_BUSY = 0.75;
const IDLE = 0.1;

const CHECK_MS = 250;
/** One busy check may be a stall of the machine. */
const BUSY_CHECKS = 2;
const CALM_CHECKS = 20;

/** A Poll Sequence costs as much as dozens of light packets, so they are spread out. */
const POLL_ROUND_MS = 8;
const POLLS_PER_ROUND = { slower: 24, faster: 8 };

/** In microseconds. */
const FLOORS = [
  0, 2, 5, 10, 20, 35, 50, 75, 100, 150, 200, 300, 500, 750, 1000, 2000, 5000, 10_000,
].map((milliseconds) => milliseconds * 1000);

export type Governed = Pick<Session, 'state' | 'floor' | 'slowedTo' | 'packetRate' | 'slowTo'>;

/** So many light packets in each such interval. */
type Flow = readonly [interval: number, weight: number];

interface Member {
  readonly weight: number;
  readonly flows: readonly Flow[];
}

/**
 * Keeps the sessions within what the engine can do, by putting a floor under their intervals. The
 * peers are asked with a Poll (RFC 5880 6.8.3), while there is still time to spare.
 */
export class Governor {
  #capacity = FIRST_CAPACITY;
  /** Under the sessions that are Up. */
  #floor = 0;
  /** Under the last that was admitted. */
  #admittedAt = 0;
  #episodes = 0;
  #isHolding = false;
  readonly #members = new Map<Governed, Member>();
  /** The load if all were Up and none slowed, and the sum of its weights. */
  #wanted = 0;
  #weights = 0;
  readonly #pending = { slower: new Map<Governed, number>(), faster: new Map<Governed, number>() };
  #last = { time: 0, busy: 0 };
  #busyChecks = 0;
  #calm: number[] = [];
  readonly #check: Timer;
  readonly #polling: Timer;

  constructor(private readonly services: Pick<EngineServices, 'clock' | 'log'>) {
    this.#check = services.clock.timer(() => this.#judge());
    this.#polling = services.clock.timer(() => this.#pollSome());
  }

  get overload(): Overload {
    const held = this.#isHolding ? [...this.#members.keys()] : [];
    const floors = held.flatMap(({ slowedTo }) => slowedTo ?? []);
    const slowedTo = FLOORS.findLast((floor) => floors.includes(floor));
    return { slowedSessions: floors.length, slowedTo, episodes: this.#episodes };
  }

  /** Before the session gets these parameters. If they would be too much, it starts slowly. */
  admit(session: Governed, parameters: SessionParameters, weight: number): void {
    const { desiredMinTx, requiredMinRx, desiredMinEchoTx } = parameters;
    const flows: Flow[] = [
      [desiredMinTx, weight],
      [requiredMinRx, weight],
    ];
    if (desiredMinEchoTx) flows.push([desiredMinEchoTx, 2 * HEAVY]);
    const before = this.#members.get(session)?.flows ?? [];
    this.#members.set(session, { weight, flows });
    this.#count(before, -1);
    this.#count(flows, 1);
    if (!this.#check.isSet && this.#wanted > LEAST_CAPACITY) this.#startCheck();
    if (this.#wanted <= this.#capacity || loadOf(flows) <= loadOf(before)) return;
    const floor = this.#floorFor([[1, this.#weights]]);
    session.slowTo(Math.max(session.floor, floor));
    // Those that were admitted earlier must make room now, and not at the next check.
    if (floor > this.#admittedAt) this.#plan(false);
    [this.#admittedAt, this.#isHolding] = [floor, true];
  }

  dismiss(session: Governed): void {
    this.#count(this.#members.get(session)?.flows ?? [], -1);
    this.#members.delete(session);
    for (const pending of Object.values(this.#pending)) pending.delete(session);
  }

  save() {
    return { capacity: this.#capacity, floor: this.#floor, episodes: this.#episodes };
  }

  restore({ capacity, floor, episodes }: Saved<Governor>): void {
    [this.#capacity, this.#floor, this.#episodes] = [capacity, floor, episodes];
    this.#isHolding = true;
    for (const pending of Object.values(this.#pending)) pending.clear();
    this.#startCheck();
  }

  #count(flows: readonly Flow[], sign: 1 | -1): void {
    this.#wanted += sign * loadOf(flows);
    for (const [, weight] of flows) this.#weights += sign * weight;
  }

  #startCheck(): void {
    const { clock } = this.services;
    this.#last = { time: clock.now(), busy: clock.busyTime() };
    this.#check.setAfter(CHECK_MS);
  }

  #judge(): void {
    const before = this.#last;
    this.#startCheck();
    const share = (this.#last.busy - before.busy) / (this.#last.time - before.time);
    const isCalm = this.#learn(share);
    if (this.#isHolding || this.#wanted > this.#capacity) this.#plan(isCalm);
    if (this.#wanted <= LEAST_CAPACITY && !this.#isHolding) this.#check.cancel();
  }

  /** Corrects the capacity. Returns whether the engine has long had time to spare. */
  #learn(share: number): boolean {
    const isTooBusy = share > TOO_BUSY;
    // While peers are being asked, relief is on its way, and the asking is part of the work.
    const isSlowing = this.#pending.slower.size > 0;
    this.#busyChecks = isTooBusy && !isSlowing ? this.#busyChecks + 1 : 0;
    if (isTooBusy || isSlowing) this.#calm = [];
    else this.#calm.push(share);

    if (this.#busyChecks >= BUSY_CHECKS) {
      this.#busyChecks = 0;
      const measured = (this.#presentLoad() * AIM) / share;
      this.#capacity = Math.max(LEAST_CAPACITY, Math.min(this.#capacity, measured));
      this.#pending.faster.clear();
    }
    if (this.#calm.length < CALM_CHECKS) return false;
    const mean = this.#calm.splice(0).reduce((sum, each) => sum + each) / CALM_CHECKS;
    // So little work says nothing of how much more could be done.
    const measured = mean < IDLE ? FIRST_CAPACITY : (this.#presentLoad() * AIM) / mean;
    this.#capacity = Math.max(this.#capacity, measured);
    return true;
  }

  #presentLoad(): number {
    let load = 0;
    for (const [session, { weight }] of this.#members) load += weight * session.packetRate;
    return load;
  }

  #plan(maySpeedUp: boolean): void {
    const [present, possible] = [new Map<number, number>(), new Map<number, number>()];
    for (const [{ state }, { flows }] of this.#members) {
      for (const [interval, weight] of flows) {
        add(possible, interval, weight);
        add(present, state === 'up' ? interval : Math.max(interval, SEDATE_INTERVAL), weight);
      }
    }
    const needed = this.#floorFor([...present]);
    if (needed > this.#floor || maySpeedUp) this.#announce(needed);
    // All that are Down may come Up at once, faster than Polls could slow them.
    const cautious = Math.max(this.#floor, this.#floorFor([...possible]));

    const { slower, faster } = this.#pending;
    this.#isHolding = cautious > 0;
    for (const session of this.#members.keys()) {
      const floor = session.state === 'up' ? this.#floor : cautious;
      if (session.floor > 0) this.#isHolding = true;
      if (floor > session.floor) slower.set(session, floor);
      if (floor >= session.floor) faster.delete(session);
      else if (maySpeedUp || faster.has(session)) faster.set(session, floor);
    }
    if (!this.#polling.isSet) this.#pollSome();
  }

  #floorFor(flows: readonly Flow[]): number {
    return FLOORS.find((floor) => loadOf(flows, floor) <= this.#capacity) ?? Math.max(...FLOORS);
  }

  #announce(floor: number): void {
    const [{ log }, before] = [this.services, this.#floor];
    const fields = { adapter: 'bfd', slowedTo: floor };
    this.#floor = floor;
    if (before === 0 && floor > 0) this.#episodes++;
    if (floor > before) log.warn(fields, 'BFD is overloaded, and asks for longer intervals');
    else if (floor > 0 && floor < before) log.info(fields, 'BFD asks for shorter intervals again');
    else if (floor < before) log.info(fields, 'BFD returns to the configured intervals');
  }

  #pollSome(): void {
    const direction = this.#pending.slower.size > 0 ? 'slower' : 'faster';
    const pending = this.#pending[direction];
    let left = POLLS_PER_ROUND[direction];
    for (const [session, floor] of pending) {
      if (left-- === 0) break;
      pending.delete(session);
      session.slowTo(floor);
    }
    const { slower, faster } = this.#pending;
    if (slower.size + faster.size > 0) this.#polling.setAfter(POLL_ROUND_MS);
  }
}

const loadOf = (flows: readonly Flow[], floor = 0) =>
  flows.reduce((sum, [interval, weight]) => sum + (1e6 * weight) / Math.max(interval, floor), 0);

const add = (sums: Map<number, number>, key: number, amount: number) =>
  sums.set(key, (sums.get(key) ?? 0) + amount);

/** For `services.shared`. */
export const governor = (services: EngineServices): Governor =>
  services.carry('bfd-governor', new Governor(services));
