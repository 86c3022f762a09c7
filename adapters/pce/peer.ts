import { messageOf } from '../../yang/error.js';
import type { Clock, Timer } from '../runtime/engine/clock.js';
import type { Groups } from './associations.js';
import { localOpen } from './capabilities.js';
import type { Intent } from './intent.js';
import { LspDatabase } from './lsp-database.js';
import type { Counters } from './counters.js';
import type { Notify } from './model.js';
import { describeError, MESSAGE, nameOfError } from './packet/codes.js';
import type { Message } from './packet/decode.js';
import { all, first, type PcepObject, splitBefore } from './packet/objects.js';
import { type Expectation, NotSignalled, PendingRequests } from './pending-requests.js';
import type { Report, ReportedLsp } from './reported-lsp.js';
import { Session, type Transport } from './session.js';
import type { LspName, Settings } from './spec.js';
import type { Topology } from './topology.js';

/** What a peer needs of the engine. */
export interface PeerHost {
  readonly clock: Clock;
  readonly settings: Settings;
  readonly intent: Intent;
  readonly groups: Groups;
  readonly topology: Topology;
  readonly counters: Counters;
  readonly notify: Notify;
  answerRequests(peer: Peer, objects: readonly PcepObject[]): void;
  receiveReports(peer: Peer, objects: readonly PcepObject[]): void;
  /** Something about the LSP has changed, so it may need another path. */
  touch(lsp: LspName): void;
  /** The same for every LSP of a router. */
  touchPeer(address: string): void;
  stateChanged(): void;
}

/** One request of a PCUpd or PCInitiate message. */
export interface Request extends Expectation {
  readonly remove?: boolean;
  /** What follows the SRP object. */
  readonly objects: readonly PcepObject[];
}

export interface Order extends Request {
  readonly type: typeof MESSAGE.update | typeof MESSAGE.initiate;
}

export const PEER_STATES = ['down', 'opening', 'synchronizing', 'up'] as const;

/** A configured router: its session, if any, and its LSPs, which outlive a session for a while. */
export class Peer {
  session?: Session;
  state: (typeof PEER_STATES)[number] = 'down';
  lastError?: string;
  lastReceivedError?: string;
  maxLsps = Infinity;
  readonly lsps: LspDatabase;
  readonly requests: PendingRequests;
  readonly #stateTimeout: Timer;
  #sessions = 0;

  constructor(
    readonly address: string,
    readonly host: PeerHost,
  ) {
    this.lsps = new LspDatabase(host.groups, (lsp) => host.touch(lsp));
    this.requests = new PendingRequests(host.clock);
    this.#stateTimeout = host.clock.timer(() => this.#purge());
  }

  connect(transport: Transport): Session {
    const { settings, clock, counters } = this.host;
    this.state = 'opening';
    this.host.stateChanged();
    const open = localOpen(settings, this.#sessions++ % 256);
    return (this.session = new Session(open, transport, clock, {
      onUp: () =>
        this.session?.remote?.stateful ? this.#enter('synchronizing') : this.synchronized(),
      onMessage: (message) => this.#receive(message),
      onDown: (reason) => this.#onDown(reason),
      onTraffic: (direction, type) => counters.countMessage(direction, type),
    }));
  }

  /** Sends the requests in one message. Each promise is for the report that answers one. */
  request(type: number, requests: readonly Request[]): Promise<Report>[] {
    const { requestTimeout } = this.host.settings;
    const opened = requests.map((each) => ({
      ...each,
      ...this.requests.open(requestTimeout, each),
    }));
    const objects = opened.flatMap(({ id, remove, setupType, objects: rest }): PcepObject[] => [
      { kind: 'srp', id, remove, setupType },
      ...rest,
    ]);
    try {
      this.session?.send(type, objects);
    } catch (error) {
      for (const { id } of opened) this.requests.fail(id, messageOf(error));
    }
    return opened.map(({ answer }) => answer);
  }

  /** The end-of-synchronization marker has come (RFC 8231 5.6). */
  synchronized(): void {
    if (this.state === 'up') return;
    this.#purge();
    this.#enter('up');
  }

  lspChanged({ name, working, status, delegated, stale }: ReportedLsp): void {
    const now = stale ? undefined : working;
    this.host.notify('/yangway-pce:lsp-changed', {
      peer: this.address,
      name,
      ...(now && { status, 'lsp-id': now.lspId, delegated }),
    });
  }

  lspFailed(name: string, reason: string): void {
    this.host.notify('/yangway-pce:lsp-failed', { peer: this.address, name, reason });
  }

  dispose(reason: string): void {
    this.session?.close(reason);
    this.#purge();
  }

  #receive({ type, objects }: Message): void {
    if (type === MESSAGE.request) this.host.answerRequests(this, objects);
    else if (type === MESSAGE.report) this.host.receiveReports(this, objects);
    else this.#receiveErrors(objects);
  }

  /** RFC 8231 6.3: each run of SRP objects is followed by its errors. */
  #receiveErrors(objects: readonly PcepObject[]): void {
    const groups = splitBefore(objects, (a, before) => a.kind === 'srp' && before?.kind !== 'srp');
    for (const group of groups) {
      // Some routers put the error first.
      const error = first(group, 'error') ?? first(objects, 'error');
      this.lastReceivedError = error ? describeError(error) : 'an error without a code';
      const reason = `the router answered ${this.lastReceivedError}`;
      const failure =
        error && nameOfError(error) === 'signalling error' ? new NotSignalled(reason) : reason;
      for (const { id } of all(group, 'srp')) this.requests.fail(id, failure);
    }
    this.host.stateChanged();
  }

  #onDown(reason: string): void {
    const { state } = this;
    this.session = undefined;
    this.lastError = reason;
    this.requests.failAll(`the session ended: ${reason}`);
    this.lsps.markStale();
    // RFC 8231 5.6: half a synchronization is not kept.
    if (state === 'synchronizing') this.#purge();
    else if (state === 'up') this.#stateTimeout.setAfter(this.host.settings.stateTimeout * 1000);
    this.#enter('down', reason);
  }

  #purge(): void {
    this.#stateTimeout.cancel();
    for (const lsp of this.lsps.purgeStale()) this.lspChanged(lsp);
  }

  #enter(state: 'down' | 'synchronizing' | 'up', reason?: string): void {
    const wasUp = this.state === 'up';
    this.state = state;
    this.host.notify('/yangway-pce:session-changed', { peer: this.address, state, reason });
    if (wasUp || state === 'up') this.host.touchPeer(this.address);
    this.host.stateChanged();
  }
}
