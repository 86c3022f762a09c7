import { readdirSync } from 'node:fs';
import type { Log } from '../../../datastore/log.js';
import { bindLibrary, lazy } from '../../system/linux/native.js';
import { SYSTEM_CALL } from '../../system/linux/system-calls.js';

const SCHED_OTHER = 0;
const SCHED_FIFO = 1;
const SCHED_RESET_ON_FORK = 0x4000_0000;
/** Above every ordinary process, and below the kernel's interrupt threads at 50. */
const PRIORITY = 10;
const CLOCK_THREAD_CPUTIME_ID = 3;
const RLIMIT_RTTIME = 15;
/** The kernel kills a real-time thread that computes for this long without sleeping once. */
const RUNAWAY_MICROSECONDS = 3_000_000n;

const GUARD_INTERVAL_MS = 1000;
/** Shares of one core. */
const PAUSE_ABOVE = 0.9;
const RELAX_BELOW = 0.7;
const PAUSE_MS = 2;
const BETWEEN_PAUSES_MS = 18;

interface Scheduling {
  syscall(number: number, thread: number, policy: number, priority: Int32Array): number;
  sched_setscheduler(thread: number, policy: number, priority: Int32Array): number;
  setrlimit(resource: number, limits: BigUint64Array): number;
  clock_gettime(clock: number, time: BigInt64Array): number;
}

const scheduling = lazy(() =>
  bindLibrary<Scheduling>(null, {
    sched_setscheduler: 'int sched_setscheduler(int, int, const void *)',
    syscall: 'long syscall(long, long, long, const void *)',
    setrlimit: 'int setrlimit(int, const void *)',
    clock_gettime: 'int clock_gettime(int, void *)',
  }),
);

/**
 * Node's helper threads go along, one step behind. A garbage collection waits for the optimizing
 * compiler's thread, which at ordinary priority held it up for over 100 ms on a busy machine.
 */
function setRealTime(wanted: boolean): boolean {
  const policy = (wanted ? SCHED_FIFO : SCHED_OTHER) | SCHED_RESET_ON_FORK;
  // In musl the function is a stub that fails.
  const number = SYSTEM_CALL.sched_setscheduler;
  const schedule = (thread: number, priority: number) => {
    const args = [thread, policy, Int32Array.of(wanted ? priority : 0)] as const;
    const libc = scheduling();
    return (number ? libc.syscall(number, ...args) : libc.sched_setscheduler(...args)) === 0;
  };
  if (!schedule(process.pid, PRIORITY)) return false;
  for (const thread of threads()) if (thread !== process.pid) schedule(thread, PRIORITY - 1);
  return true;
}

const threads = () => readdirSync('/proc/self/task').map(Number);

function threadCpuMs(): number {
  const time = new BigInt64Array(2);
  scheduling().clock_gettime(CLOCK_THREAD_CPUTIME_ID, time);
  return Number(time[0]) * 1e3 + Number(time[1]) / 1e6;
}

export const leaveRealTime = (): void => void setRealTime(false);

let hasBegun = false;

/**
 * Puts this process ahead of ordinary processes. It stays there however busy it is, since that is
 * when it needs to be, but then pauses often enough to leave them a tenth of the core.
 */
export function runInRealTime(log: Log): void {
  if (hasBegun) return;
  hasBegun = true;
  if (!setRealTime(true)) {
    log.info({}, 'the engine runs at ordinary priority; CAP_SYS_NICE would keep its timers exact');
    return;
  }
  const limits = BigUint64Array.of(RUNAWAY_MICROSECONDS, RUNAWAY_MICROSECONDS);
  scheduling().setrlimit(RLIMIT_RTTIME, limits);

  const neverNotified = new Int32Array(new SharedArrayBuffer(4));
  const pause = () => Atomics.wait(neverNotified, 0, 0, PAUSE_MS);
  let pauses: NodeJS.Timeout | undefined;
  let lastTime = performance.now();
  let lastCpu = threadCpuMs();
  setInterval(() => {
    const share = (threadCpuMs() - lastCpu) / (performance.now() - lastTime);
    [lastTime, lastCpu] = [performance.now(), threadCpuMs()];
    if (!pauses && share > PAUSE_ABOVE) {
      pauses = setInterval(pause, PAUSE_MS + BETWEEN_PAUSES_MS).unref();
      log.warn({ share }, 'the engine is overloaded, and pauses to let other processes run');
    } else if (pauses && share < RELAX_BELOW) {
      clearInterval(pauses);
      pauses = undefined;
      log.info({}, 'the engine has time to spare again');
    }
  }, GUARD_INTERVAL_MS).unref();
}
