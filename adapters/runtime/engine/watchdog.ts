import { readFileSync } from 'node:fs';

export const CHECK_MS = 1000;
/** Of a process that is stopped, or asleep though it has been asked something. */
const MOST_IDLE_CHECKS = 7;
/** Of one that computes, or waits for a core or for the kernel. */
const MOST_BUSY_CHECKS = 20;
/** A worker may be applying a whole large commit. */
export const MOST_BUSY_CHECKS_OF_WORKER = 120;

export interface Activity {
  /** The letter of proc(5): R runs or could, D waits in the kernel, S sleeps, T is stopped. */
  readonly state: string;
  readonly cpuTicks: number;
}

/** Undefined once the process has ended. */
export function activityOf(pid: number): Activity | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const [state = '', threads] = [fields[0], Number(fields[17])];
    // The first thread is a zombie before the others have let go of the sockets.
    if (state === 'Z' && threads <= 1) return undefined;
    return { state, cpuTicks: Number(fields[11]) + Number(fields[12]) };
  } catch {
    return undefined;
  }
}

/**
 * Judges a process that is asked something at every check. It counts checks and not time, so a stall
 * of the agent itself, however long, is only one of them.
 */
export class Watchdog {
  #silent = 0;
  #idle = 0;
  #cpuTicks?: number;

  constructor(
    private readonly look: () => Activity | undefined,
    private readonly mostBusyChecks = MOST_BUSY_CHECKS,
  ) {}

  heard(): void {
    this.#silent = this.#idle = 0;
  }

  /** Says in what way the process has hung, if it has. */
  check(): string | undefined {
    if (++this.#silent === 1) return undefined;
    const activity = this.look();
    const isBusy = !activity || /[RD]/.test(activity.state) || activity.cpuTicks !== this.#cpuTicks;
    this.#cpuTicks = activity?.cpuTicks;
    this.#idle = isBusy ? 0 : this.#idle + 1;
    if (this.#idle >= MOST_IDLE_CHECKS) return 'It does not answer, and does not run.';
    return this.#silent > this.mostBusyChecks ? 'It runs, but does not answer.' : undefined;
  }
}
