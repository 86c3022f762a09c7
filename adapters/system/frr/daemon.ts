import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { checkVersion } from '../../../datastore/minimum-versions.js';
import { messageOf } from '../../../yang/error.js';
import type { AdapterContext } from '../../runtime/contract/adapter.js';
import { memoSection } from '../../runtime/contract/memo-section.js';
import { byKey, Ledger, type Removal, type Stanzas } from './ledger.js';
import { keyOf, type Stanza } from './stanza.js';
import { isNotRunning, Refused, Vty } from './vty.js';

export const FRR = '/yangway-frr:frr';

const POLL_MS = 250;
const AUDIT_MS = 5000;
/** A slow daemon is left alone for this many times as long as it took to answer. */
const REST_FACTOR = 4;

export type DaemonHost = Pick<AdapterContext, 'log' | 'memo'>;

export interface Observer {
  /** Reads the daemon's state. The vty socket announces nothing by itself. */
  poll(vty: Vty): Promise<void>;
  onLost(): void;
}

/** Keeps stanzas in one of FRR's daemons, through its restarts. With none, it does nothing. */
export class Daemon {
  readonly #ledger: Ledger;
  #wanted: Stanzas = new Map();
  #vty?: Vty;
  #queue: Promise<unknown> = Promise.resolve();
  #timer?: NodeJS.Timeout;
  #auditAt = 0;
  #complaint = '';
  #closed = false;

  constructor(
    private readonly host: DaemonHost,
    private readonly name: 'bfdd' | 'bgpd',
    private readonly observer?: Observer,
    removal?: Removal,
  ) {
    this.#ledger = new Ledger(memoSection(host.memo, name), removal);
  }

  /**
   * Rejects if the daemon refuses what is new in `stanzas`. One that is not running is given them
   * when it starts.
   */
  keep(directory: string, stanzas: readonly Stanza[]): Promise<void> {
    return this.#inTurn(async () => {
      if (directory !== this.#ledger.directory) await this.#moveTo(directory);
      const before = this.#wanted;
      this.#wanted = byKey(stanzas);
      for (const [key, refusal] of await this.#reconcile()) {
        if (!isDeepStrictEqual(before.get(key), this.#wanted.get(key))) throw refusal;
      }
    });
  }

  /** False for one that is another's, or that the daemon has never been given. */
  owns(stanza: Stanza): boolean {
    return this.#ledger.owns(keyOf(stanza));
  }

  /** As of its last turn. */
  get answers(): boolean {
    return this.#vty !== undefined;
  }

  /** Brings the observer up to date. */
  refresh(): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#vty || performance.now() >= this.#auditAt) await this.#reconcile();
      if (this.#vty) await this.observer?.poll(this.#vty);
    }).catch((error) => {
      // What was last seen must not pass for the present.
      if (error instanceof Refused) this.observer?.onLost();
      this.#complain(messageOf(error));
    });
  }

  /** What was added stays, so that sessions outlast a restart of the agent. */
  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#queue;
    this.#vty?.close();
  }

  get #isIdle(): boolean {
    return this.#closed || (this.#wanted.size === 0 && this.#ledger.isEmpty);
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const turn = this.#queue.then(async () => {
      clearTimeout(this.#timer);
      const start = performance.now();
      try {
        // The daemon may have restarted since the last turn, which must not fail this one.
        if (this.#vty && !(await this.#vty.answers())) this.#disconnect();
        await work();
      } catch (error) {
        if (!(error instanceof Refused)) this.#disconnect();
        throw error;
      } finally {
        const rest = Math.min((performance.now() - start) * REST_FACTOR, AUDIT_MS);
        if (this.#isIdle) this.#disconnect();
        else this.#timer = setTimeout(() => void this.refresh(), Math.max(rest, POLL_MS));
      }
    });
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  async #reconcile(): Promise<ReadonlyMap<string, Refused>> {
    if (this.#isIdle) return new Map();
    this.#vty ??= await this.#connect();
    if (!this.#vty) return new Map();
    const refusals = await this.#ledger.reconcile(this.#vty, this.#wanted);
    this.#auditAt = performance.now() + AUDIT_MS;
    this.#complain(Array.from(refusals.values(), messageOf).join(' '));
    return refusals;
  }

  async #connect(): Promise<Vty | undefined> {
    const path = join(this.#ledger.directory ?? '', `${this.name}.vty`);
    let vty: Vty | undefined;
    try {
      vty = await Vty.open(path);
      const version = /^FRRouting (\S+)/.exec(await vty.run('show version'))?.[1];
      checkVersion('FRR', version ?? '', `The daemon ${this.name}`);
      return vty;
    } catch (error) {
      vty?.close();
      if (!isNotRunning(error)) throw error;
      this.#complain(`Nothing listens on ${path}.`);
      return undefined;
    }
  }

  async #moveTo(directory: string): Promise<void> {
    this.#wanted = new Map();
    await this.#reconcile().catch((error) => this.#complain(messageOf(error)));
    this.#disconnect();
    this.#ledger.moveTo(directory);
  }

  #disconnect(): void {
    if (!this.#vty) return;
    this.#vty.close();
    this.#vty = undefined;
    this.#ledger.doubt();
    if (!this.#closed) this.observer?.onLost();
  }

  /** Once, however often it is tried again. */
  #complain(reason: string): void {
    if (reason && reason !== this.#complaint) {
      this.host.log.warn({ daemon: this.name, reason }, 'FRR does not have all its configuration');
    }
    this.#complaint = reason;
  }
}
