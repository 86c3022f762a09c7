import { checked } from './libc.js';
import { bindLibrary, lazy } from './native.js';
import { pollReadable } from './sockets/poll.js';

const CLOCK_MONOTONIC = 1;
const TFD_NONBLOCK_CLOEXEC = 0x8_0800;

interface Calls {
  timerfd_create(clock: number, flags: number): number;
  timerfd_settime(fd: number, flags: number, value: Uint32Array, old: null): number;
  read(fd: number, to: Uint32Array, length: number): number;
}

const calls = lazy(() =>
  bindLibrary<Calls>(null, {
    timerfd_create: 'int timerfd_create(int, int)',
    timerfd_settime: 'int timerfd_settime(int, int, const void *, void *)',
    read: 'long read(int, void *, size_t)',
  }),
);

/** Wakes the event loop on time, where `setTimeout` errs by a millisecond. It keeps no process alive. */
export class Alarm {
  readonly #fd: number;
  /** struct itimerspec: the seconds and nanoseconds of an interval, and then of the delay. */
  readonly #setting = new Uint32Array(8);

  constructor(onRing: () => void) {
    const fd = checked(
      calls().timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK_CLOEXEC),
      'make a timer',
    );
    const count = new Uint32Array(2);
    const onReadable = () => {
      if (calls().read(fd, count, count.byteLength) > 0) onRing();
    };
    this.#fd = fd;
    pollReadable(fd, onReadable, { keepsAlive: false });
  }

  /** Replaces any earlier setting. `milliseconds` is above 0, and may be Infinity. */
  setAfter(milliseconds: number): void {
    this.#setting[4] = Math.min(milliseconds / 1000, 2 ** 31);
    this.#setting[6] = (milliseconds % 1000) * 1e6;
    checked(calls().timerfd_settime(this.#fd, 0, this.#setting, null), 'set a timer');
  }
}
