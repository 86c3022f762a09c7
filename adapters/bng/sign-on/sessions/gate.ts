import type { Clock } from '../../../runtime/engine/clock.js';

/** Node reads no more datagrams than this in a turn of its loop. */
const FULL_TURN = 32;
/** What those that are let in may cause. */
const FRAMES_PER_TURN = 24;
/** By then the host is about to ask again. */
const LONGEST_WAIT_MS = 500;
const BUSY_PAUSE_MS = 10;

/** About how many frames a host sends until it is up. */
export const FRAMES = { dhcp: 2, pppoe: 8 };

interface Waiter {
  readonly frames: number;
  readonly since: number;
  readonly answer: (mayEnter: boolean) => void;
}

/** Under overload, hosts that have begun are served before new ones, so that some get through. */
export class Gate {
  /** Those that waited in vain. */
  turnedAway = 0;
  readonly #waiting = new Set<Waiter>();
  #heard = 0;

  constructor(
    private readonly clock: Clock,
    /** Whether user planes or the ledger are behind. */
    private readonly isBusy: () => boolean,
  ) {}

  /** Call it for each frame that is read. */
  hear(): void {
    if (this.#waiting.size > 0) this.#heard++;
  }

  enter(frames: number): Promise<boolean> {
    if (this.#waiting.size === 0) setImmediate(this.#turn);
    return new Promise((answer) => this.#waiting.add({ frames, since: this.clock.now(), answer }));
  }

  readonly #turn = (): void => {
    const [isBusy, stale] = [this.isBusy(), this.clock.now() - LONGEST_WAIT_MS];
    // After a full turn more frames are waiting, among them those of hosts that have begun.
    let room = isBusy ? 0 : this.#heard >= FULL_TURN ? 1 : FRAMES_PER_TURN;
    this.#heard = 0;
    for (const waiter of this.#waiting) {
      const mayEnter = room > 0;
      if (!mayEnter && waiter.since > stale) break;
      if (mayEnter) room -= waiter.frames;
      else this.turnedAway++;
      this.#waiting.delete(waiter);
      waiter.answer(mayEnter);
    }
    if (this.#waiting.size === 0) return;
    if (isBusy) setTimeout(this.#turn, BUSY_PAUSE_MS);
    else setImmediate(this.#turn);
  };
}
