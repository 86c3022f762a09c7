import { type ChildProcessWithoutNullStreams, spawn, type SpawnOptions } from 'node:child_process';
import { waitFor } from './wait.js';

export type ChildOptions = Pick<SpawnOptions, 'cwd' | 'detached' | 'env'>;

/** A running program, with what it has printed so far. */
export class Child {
  readonly process: ChildProcessWithoutNullStreams;
  /** The exit status, or null after a signal. */
  readonly exited: Promise<number | null>;
  stdout = '';
  stderr = '';
  #ended = false;

  constructor(
    private readonly command: readonly string[],
    options: ChildOptions = {},
  ) {
    const [program = '', ...args] = command;
    const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin`, ...options.env };
    this.process = spawn(program, args, { ...options, env });
    this.process.stdout.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.process.stderr.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    // A program may end without reading its input; its status tells what went wrong.
    this.process.stdin.on('error', () => undefined);
    this.process.on('error', (error) => (this.stderr += error.message));
    this.exited = new Promise((resolve) => {
      this.process.on('close', (status) => {
        this.#ended = true;
        resolve(status);
      });
    });
  }

  /** Waits until either stream matches. Fails at once if the program ends first. */
  async printed(pattern: RegExp): Promise<void> {
    const matches = () => pattern.test(this.stdout) || pattern.test(this.stderr);
    await waitFor(`${this.#name} to print ${pattern}`, () => matches() || this.#ended, {
      intervalMs: 5,
    });
    if (!matches()) throw new Error(`${this.#name} ended early: ${this.stderr}${this.stdout}`);
  }

  /** Gives the program its input and returns its output. Fails unless the status is 0. */
  async output(input?: string): Promise<string> {
    this.process.stdin.end(input);
    const status = await this.exited;
    if (status === 0) return this.stdout;
    throw new Error(`${this.#name} ended with status ${status}: ${this.stderr}${this.stdout}`);
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    this.process.kill(signal);
    await this.exited;
  }

  get #name(): string {
    return `\`${this.command.join(' ').slice(0, 200)}\``;
  }
}
