import { type ChildProcess, fork } from 'node:child_process';
import type { Log } from '../../../datastore/log.js';
import type { Command, Report, Request } from './messages.js';

const NODE_FLAGS = [
  // The heap is small, and a collection on several threads would take every core.
  '--single-threaded-gc',
  // Short-lived objects then stay in the processor's cache, and leave the sessions there too.
  '--max-semi-space-size=1',
];
/** A process that takes longer to answer, or to exit, has hung. */
const HUNG_AFTER_MS = 20_000;
const KEPT_STDERR = 2000;

interface Waiter {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** One life of the engine process, as the agent sees it. */
export class EngineChild {
  /** Resolves with how it ended. */
  readonly ended: Promise<object>;
  readonly #process: ChildProcess;
  readonly #waiting = new Map<number, Waiter>();
  #lastId = 0;

  constructor(
    program: string,
    private readonly log: Log,
    private readonly onEvent: (channel: number, event: unknown) => void,
  ) {
    this.#process = fork(program, {
      execArgv: NODE_FLAGS,
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let stderr = '';
    this.#process.stderr?.setEncoding('utf8').on('data', (text: string) => {
      stderr = (stderr + text).slice(-KEPT_STDERR);
    });
    this.#process.on('message', (reports: Report[]) => reports.forEach(this.#take));
    this.ended = new Promise<object>((resolve) => {
      this.#process.on('error', ({ message }) => resolve({ reason: message }));
      this.#process.on('exit', (status, signal) => {
        setImmediate(() => resolve({ status, signal, stderr }));
      });
    }).finally(() => {
      for (const waiter of this.#waiting.values()) waiter.reject(gone());
    });
  }

  /** A call may take its time. Anything else that goes unanswered ends the process. */
  async request(command: Command): Promise<unknown> {
    const id = ++this.#lastId;
    const watchdog = command.kind === 'call' ? undefined : this.#killIfHung();
    try {
      return await new Promise((resolve, reject) => {
        if (!this.#process.connected) throw gone();
        this.#waiting.set(id, { resolve, reject });
        // If it cannot be sent the process is ending, and that rejects it.
        this.#process.send({ id, command } satisfies Request, () => undefined);
      });
    } finally {
      clearTimeout(watchdog);
      this.#waiting.delete(id);
    }
  }

  async stop(): Promise<void> {
    const watchdog = this.#killIfHung();
    if (this.#process.connected) this.#process.disconnect();
    await this.ended;
    clearTimeout(watchdog);
  }

  #killIfHung(): NodeJS.Timeout {
    return setTimeout(() => this.#process.kill('SIGKILL'), HUNG_AFTER_MS);
  }

  readonly #take = (report: Report): void => {
    switch (report.kind) {
      case 'result':
        return this.#waiting.get(report.id)?.resolve(report.value);
      case 'error':
        return this.#waiting.get(report.id)?.reject(new Error(report.reason));
      case 'event':
        return this.onEvent(report.channel, report.event);
      case 'log':
        return this.log[report.level](report.fields, report.message);
    }
  };
}

const gone = () => new Error('The engine process has ended.');
