import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

/** Nothing that ends a command, starts a comment, asks for help, pipes or quotes. */
const PLAIN_COMMAND = /^[a-z][\w .:@-]*$/;
/** Three NULs and the command's status. */
const TRAILER_LENGTH = 4;
const SILENCE_MS = 10_000;

/** The daemon understood a command, or did not, and the connection is still good. */
export class Refused extends Error {}

export const isNotRunning = (thrown: unknown): boolean =>
  ['ENOENT', 'ECONNREFUSED'].includes((thrown as NodeJS.ErrnoException).code ?? '');

/** The socket by which vtysh talks to one daemon. It takes one command at a time. */
export class Vty {
  readonly #chunks: AsyncIterator<Buffer, undefined>;

  private constructor(private readonly socket: Socket) {
    this.#chunks = socket[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
    // The next command meets the error.
    socket.on('error', () => undefined);
    socket.on('timeout', () => socket.destroy(new Error('FRR does not answer.')));
  }

  static async open(path: string): Promise<Vty> {
    const socket = connect(path);
    await once(socket, 'connect');
    const vty = new Vty(socket);
    await vty.run('enable');
    return vty;
  }

  async run(command: string): Promise<string> {
    if (!PLAIN_COMMAND.test(command)) {
      throw new Refused(`${JSON.stringify(command)} is not safe to give to FRR.`);
    }
    this.socket.setTimeout(SILENCE_MS).write(`${command}\0`);
    const reply = await this.#reply();
    this.socket.setTimeout(0);
    const text = reply.subarray(0, -TRAILER_LENGTH).toString();
    if (reply.at(-1) === 0) return text;
    throw new Refused(`FRR refused "${command}": ${text.replace(/^% /, '').trim()}`);
  }

  answers(): Promise<boolean> {
    return this.run('enable').then(
      () => true,
      () => false,
    );
  }

  async json<T>(command: string): Promise<T> {
    return JSON.parse(await this.run(`${command} json`)) as T;
  }

  /** Stops at the first command that fails, since the next would run in the wrong mode. */
  async configure(commands: readonly string[]): Promise<void> {
    await this.run('configure terminal');
    try {
      for (const command of commands) await this.run(command);
    } finally {
      await this.run('end');
    }
  }

  close(): void {
    this.socket.destroy();
  }

  async #reply(): Promise<Buffer> {
    const chunks: Buffer[] = [];
    let tail = Buffer.alloc(0);
    while (tail.length < TRAILER_LENGTH || tail.readUIntBE(0, TRAILER_LENGTH - 1) !== 0) {
      const { value } = await this.#chunks.next();
      if (!value) throw new Error('FRR closed the connection.');
      chunks.push(value);
      tail = Buffer.concat([tail, value]).subarray(-TRAILER_LENGTH);
    }
    return Buffer.concat(chunks);
  }
}
