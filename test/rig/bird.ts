import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Need, program } from '../support/needs.js';
import type { Child } from './child.js';
import type { Namespace } from './namespace.js';
import type { Rig } from './rig.js';
import { waitFor } from './wait.js';

export const BIRD: Need = program('bird', 'bird2');

const PREAMBLE = 'router id 192.0.2.254;\nlog stderr all;\nprotocol device {}\n';

/** BIRD 2 in a namespace. It stops with the rig. */
export class Bird {
  daemon!: Child;

  private constructor(
    private readonly namespace: Namespace,
    private readonly folder: string,
  ) {}

  /** `config` follows a router ID and the device protocol. */
  static async start(rig: Rig, namespace: Namespace, config: string): Promise<Bird> {
    const bird = new Bird(namespace, rig.folder());
    bird.#write(config);
    rig.defer(() => bird.daemon.stop('SIGKILL'));
    await bird.launch();
    return bird;
  }

  /** Starts the daemon, or starts it again. */
  async launch(): Promise<void> {
    this.daemon = this.namespace.spawn(['bird', '-f', '-c', this.#config, '-s', this.#socket]);
    await this.daemon.printed(/Started/);
    await waitFor('BIRD to answer', () => this.command('show status'));
  }

  command(text: string): Promise<string> {
    return this.namespace.run(['birdc', '-s', this.#socket, text]);
  }

  async reconfigure(config: string): Promise<void> {
    this.#write(config);
    const reply = await this.command('configure');
    if (!/Reconfigur/.test(reply)) throw new Error(`BIRD refused its configuration: ${reply}`);
  }

  /** `Up`, `Init`, `Down` or `AdminDown`, by the peer's address. */
  async bfdStates(): Promise<Record<string, string>> {
    const rows = (await this.command('show bfd sessions')).matchAll(
      /^(\S+)\s+\S+\s+(Up|Init|Down|AdminDown)\s/gm,
    );
    return Object.fromEntries(Array.from(rows, ([, peer = '', state = '']) => [peer, state]));
  }

  get #config(): string {
    return join(this.folder, 'bird.conf');
  }

  get #socket(): string {
    return join(this.folder, 'bird.ctl');
  }

  #write(config: string): void {
    writeFileSync(this.#config, `${PREAMBLE}${config}\n`);
  }
}
