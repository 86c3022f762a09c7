import { join } from 'node:path';
import { PYTHON } from '../support/needs.js';
import type { Child } from './child.js';
import type { Namespace } from './namespace.js';
import { waitFor } from './wait.js';

/** Pings addresses of one family without a pause, and times the silences. */
export class Pinger {
  readonly #python: Child;

  /** Sends one packet each `periodMs`, to the addresses in turn. */
  constructor(host: Namespace, addresses: readonly string[], periodMs: number) {
    const script = join(import.meta.dirname, 'pinger.py');
    this.#python = host.spawn([PYTHON, '-IS', script, `${periodMs / 1000}`, ...addresses]);
  }

  /** Waits until every address answers. Gives the longest silence of each since the last call. */
  async outages(): Promise<number[]> {
    const python = this.#python;
    python.stdout = '';
    python.process.stdin.write('\n');
    await waitFor('every address to answer', () => python.stdout.endsWith('\n') || python.stderr);
    if (python.stderr) throw new Error(python.stderr);
    return JSON.parse(python.stdout) as number[];
  }

  stop(): Promise<void> {
    return this.#python.stop();
  }
}
