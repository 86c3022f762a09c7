import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { TestAgent } from '../support/agent.js';
import { PYTHON } from '../support/needs.js';
import type { Child } from './child.js';
import type { Namespace } from './namespace.js';

const NETCONF = 'urn:ietf:params:xml:ns:netconf:base:1.0';

/** A session of Python's ncclient with an agent in a namespace. */
export class Ncclient {
  /** The XML of each one received so far. */
  readonly notifications: string[] = [];
  readonly #waiting: ((reply: string) => void)[] = [];

  private constructor(private readonly python: Child) {
    createInterface(python.process.stdout).on('line', (line) => {
      const message = JSON.parse(line) as { reply: string } | { notification: string };
      if ('reply' in message) this.#waiting.shift()?.(message.reply);
      else this.notifications.push(message.notification);
    });
  }

  static async connect(namespace: Namespace, agent: TestAgent): Promise<Ncclient> {
    const script = join(import.meta.dirname, 'ncclient-session.py');
    const login = [`${agent.netconfPort}`, agent.user, agent.keyFile];
    const python = namespace.spawn([PYTHON, script, ...login]);
    const session = new Ncclient(python);
    await python.printed(/^ready$/m);
    return session;
  }

  /** Calls a method of ncclient's Manager, and returns the XML of the reply, error or not. */
  call(method: string, args: object = {}): Promise<string> {
    return new Promise((resolve, reject) => {
      this.#waiting.push(resolve);
      void this.python.exited.then(() =>
        reject(new Error(`ncclient ended: ${this.python.stderr}`)),
      );
      this.python.process.stdin.write(`${JSON.stringify([method, args])}\n`);
    });
  }

  /** Edits running. Fails unless the reply is `<ok/>`. */
  async edit(content: string): Promise<void> {
    const config = `<config xmlns="${NETCONF}">${content}</config>`;
    await this.#expectOk('edit_config', { target: 'running', config });
  }

  async subscribe(): Promise<void> {
    await this.#expectOk('create_subscription');
  }

  /** Sends any operation, given as XML. */
  rpc(operation: string): Promise<string> {
    return this.call('dispatch', { rpc_command: operation });
  }

  close(): Promise<void> {
    return this.python.stop();
  }

  async #expectOk(method: string, args?: object): Promise<void> {
    const reply = await this.call(method, args);
    if (!reply.includes('<ok/>')) throw new Error(`${method} was refused: ${reply}`);
  }
}
