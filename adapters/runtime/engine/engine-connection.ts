import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../../datastore/log.js';
import { Link } from './link.js';
import { peerProcessOf } from './meeting-place.js';
import type { Command, Report, Request } from './messages.js';
import { activityOf, CHECK_MS, MOST_BUSY_CHECKS_OF_WORKER, Watchdog } from './watchdog.js';

const REAL_TIME_FLAGS = [
  // The heap is small, and a collection on several threads would take every core.
  '--single-threaded-gc',
  // Short-lived objects then stay in the processor's cache, and leave the sessions there too.
  '--max-semi-space-size=1',
  // It takes a process that allocates little for an idle one, and stops it for full collections.
  '--no-memory-reducer',
];
const KEPT_STDERR = 2000;
const EXIT_POLL_MS = 10;

interface StartOptions {
  readonly detached: boolean;
  /** A worker can have a large heap, which the flags of the real-time process would slow down. */
  readonly isWorker?: boolean;
}

export type News = Exclude<Report, { kind: 'result' | 'error' }>;

interface Waiter {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** A child of this agent, or a process that an earlier one left. */
interface Process {
  readonly socket: Socket;
  readonly pid?: number;
  /** Resolves with how it ended, once its ports are free. */
  readonly ended: Promise<object>;
  kill(signal: NodeJS.Signals): void;
  /** Lets the agent's own process end before it. */
  disown(): void;
}

/** One life of the engine process, as the agent sees it. A process that hangs is killed. */
export class EngineConnection {
  readonly ended: Promise<object>;
  readonly pid?: number;
  onNews: (news: News) => void = () => undefined;
  readonly #link: Link<Report, Request>;
  readonly #waiting = new Map<number, Waiter>();
  readonly #watchdog: Watchdog;
  readonly #checks = setInterval(() => this.#check(), CHECK_MS).unref();
  #lastId = 0;
  #isOver = false;

  private constructor(
    private readonly process: Process,
    private readonly log: Log,
    private readonly isWorker = false,
  ) {
    this.#watchdog = new Watchdog(
      () => (this.pid ? activityOf(this.pid) : undefined),
      isWorker ? MOST_BUSY_CHECKS_OF_WORKER : undefined,
    );
    this.pid = process.pid;
    this.#link = new Link(process.socket, (reports) => this.#take(reports));
    this.ended = process.ended.finally(() => this.#finish());
  }

  /** One that is to be kept gets a session of its own, out of reach of signals to the agent's group. */
  static start(program: string, log: Log, options: StartOptions): EngineConnection {
    return new EngineConnection(startProcess(program, options), log, options.isWorker);
  }

  static to(socket: Socket, log: Log): EngineConnection {
    return new EngineConnection(foundProcess(socket), log);
  }

  request<Answer = unknown>(command: Command): Promise<Answer> {
    const id = ++this.#lastId;
    return new Promise<Answer>((resolve, reject) => {
      if (this.#isOver) throw gone();
      this.#waiting.set(id, { resolve, reject });
      this.#link.send({ id, command });
    }).finally(() => this.#waiting.delete(id));
  }

  /** The engines take leave. A signal is understood by every release. */
  async stop(): Promise<void> {
    this.#link.send({ id: 0, command: { kind: 'attach' } });
    this.#link.end();
    this.process.kill('SIGTERM');
    await this.ended;
  }

  /** Leaves the process to itself. */
  async release(): Promise<void> {
    this.#finish();
    this.#link.end();
    // Long enough for the last acknowledgement to leave, and no hung process is waited for.
    await Promise.race([this.#link.closed, sleep(CHECK_MS, undefined, { ref: false })]);
    this.process.disown();
  }

  #finish(): void {
    this.#isOver = true;
    clearInterval(this.#checks);
    for (const waiter of this.#waiting.values()) waiter.reject(gone());
  }

  #check(): void {
    const reason = this.#watchdog.check();
    if (!reason) return void this.request({ kind: 'ping' }).catch(() => undefined);
    clearInterval(this.#checks);
    const who = this.isWorker ? 'a worker' : 'the engine process';
    this.log.error({ enginePid: this.pid, reason }, `${who} has hung, and is killed`);
    this.process.kill('SIGKILL');
    this.process.socket.destroy();
  }

  #take(reports: readonly Report[]): void {
    this.#watchdog.heard();
    let sequence: number | undefined;
    for (const report of reports) {
      if (report.kind === 'result') this.#waiting.get(report.id)?.resolve(report.value);
      else if (report.kind === 'error') this.#waiting.get(report.id)?.reject(refusal(report));
      else this.onNews(report);
      if ('sequence' in report) sequence = report.sequence;
    }
    if (sequence) this.#link.send({ id: 0, command: { kind: 'acknowledge', sequence } });
  }
}

const gone = () => new Error('The engine process has ended.');
const refusal = ({ reason }: { reason: string }) => new Error(reason);

function startProcess(program: string, { detached, isWorker }: StartOptions): Process {
  const child = spawn(process.execPath, [...(isWorker ? [] : REAL_TIME_FLAGS), program], {
    detached,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  let stderr = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    stderr = (stderr + text).slice(-KEPT_STDERR);
  });
  return {
    socket: child.stdio[3] as Socket,
    pid: child.pid,
    ended: new Promise((resolve) => {
      child.on('error', ({ message }) => resolve({ reason: message }));
      child.on('exit', (status, signal) => setImmediate(() => resolve({ status, signal, stderr })));
    }),
    kill: (signal) => child.kill(signal),
    disown() {
      for (const stream of child.stdio) stream?.destroy();
      child.unref();
    },
  };
}

function foundProcess(socket: Socket): Process {
  const pid = peerProcessOf(socket);
  let isWatched = true;
  const isAlive = () => isWatched && pid !== undefined && activityOf(pid) !== undefined;
  async function ending() {
    await new Promise((resolve) => socket.once('close', resolve));
    while (isAlive()) await sleep(EXIT_POLL_MS);
    isWatched = false;
    return { enginePid: pid };
  }
  return {
    socket,
    pid,
    ended: ending(),
    kill(signal) {
      try {
        if (pid && (!socket.destroyed || isAlive())) process.kill(pid, signal);
      } catch {
        // It has just ended, or is another user's: its end cannot be waited for.
        isWatched = false;
      }
    },
    disown() {
      isWatched = false;
      socket.destroy();
    },
  };
}
