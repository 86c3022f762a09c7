import type { Clock, Timer } from '../engine/clock.js';
import { answerRequests } from './answer-request.js';
import { BIDIRECTIONAL_TYPES, type Groups } from './associations.js';
import { LspDatabase, type Report, type ReportedLsp } from './lsp-database.js';
import type { Notify, PceConfig } from './model.js';
import { PendingRequests } from './pending-requests.js';
import { receiveReports } from './receive-report.js';
import { Session, type Transport } from './session.js';
import type { Topology } from './topology.js';
import { describeError, MESSAGE, SETUP_TYPE } from './wire/codes.js';
import type { Message } from './wire/decode.js';
import { all, first, type PcepObject, splitBefore } from './wire/objects.js';

/** What a peer needs of the PCE. */
export interface PeerHost {
  readonly clock: Clock;
  readonly config: PceConfig;
  readonly groups: Groups;
  readonly notify: Notify;
  /** With the bandwidth of every known LSP taken. */
  topology(): Topology;
  changed(): void;
}

/** One request of a PCUpd or PCInitiate message. */
export interface Request {
  readonly setupType: number;
  readonly remove?: boolean;
  readonly step?: Report['step'];
  /** What follows the SRP object. */
  readonly objects: readonly PcepObject[];
}

/** A configured router: its session, if any, and its LSPs, which outlive a session for a while. */
export class Peer {
  session?: Session;
  state: 'down' | 'opening' | 'synchronizing' | 'up' = 'down';
  lastError?: string;
  maxLsps = Infinity;
  readonly lsps: LspDatabase;
  readonly requests: PendingRequests;
  readonly #stateTimeout: Timer;
  #sessions = 0;

  constructor(
    readonly address: string,
    readonly host: PeerHost,
  ) {
    this.lsps = new LspDatabase(host.groups);
    this.requests = new PendingRequests(host.clock);
    this.#stateTimeout = host.clock.timer(() => this.#purge());
  }

  connect(transport: Transport): Session {
    this.state = 'opening';
    this.host.changed();
    return (this.session = new Session(this.#open(), transport, this.host.clock, {
      onUp: () =>
        this.session?.remote?.stateful ? this.#enter('synchronizing') : this.synchronized(),
      onMessage: (message) => this.#receive(message),
      onDown: (reason) => this.#onDown(reason),
    }));
  }

  /** Sends the requests in one message. Each promise is for the report that answers one. */
  request(type: number, requests: readonly Request[]): Promise<Report>[] {
    const seconds = this.host.config.timers['request-timeout'];
    const objects: PcepObject[] = [];
    const answers = requests.map(({ setupType, remove, step, objects: rest }) => {
      const { id, answer } = this.requests.open(seconds, step);
      objects.push({ kind: 'srp', id, remove, setupType }, ...rest);
      return answer;
    });
    this.session?.send(
      type,
      objects.map((object) => ({ ...object, mandatory: true })),
    );
    return answers;
  }

  /** The end-of-synchronization marker has come (RFC 8231 5.6). */
  synchronized(): void {
    if (this.state === 'up') return;
    this.#purge();
    this.#enter('up');
  }

  lspChanged({ name, working, delegated, stale }: ReportedLsp): void {
    const now = stale ? undefined : working;
    this.host.notify('/yangway-pce:lsp-changed', {
      peer: this.address,
      name,
      ...(now && { status: now.status, 'lsp-id': now.lspId, delegated }),
    });
  }

  lspFailed(name: string, reason: string): void {
    this.host.notify('/yangway-pce:lsp-failed', { peer: this.address, name, reason });
  }

  dispose(reason: string): void {
    this.session?.close(reason);
    this.#purge();
  }

  #open(): PcepObject<'open'> {
    const { timers, 'make-before-break': codes } = this.host.config;
    return {
      kind: 'open',
      keepalive: timers.keepalive,
      deadTimer: timers.keepalive === 0 ? 0 : timers['dead-timer'],
      sessionId: this.#sessions++ % 256,
      stateful: { update: true, instantiation: true },
      setupTypes: Object.values(SETUP_TYPE),
      associationTypes: [...BIDIRECTIONAL_TYPES, codes['association-type']],
    };
  }

  #receive({ type, objects }: Message): void {
    if (type === MESSAGE.request) return answerRequests(this, objects);
    if (type === MESSAGE.report) receiveReports(this, objects);
    else this.#receiveErrors(objects);
    this.host.changed();
  }

  /** RFC 8231 6.3: each run of SRP objects is followed by its errors. */
  #receiveErrors(objects: readonly PcepObject[]): void {
    const groups = splitBefore(objects, (a, before) => a.kind === 'srp' && before?.kind !== 'srp');
    for (const group of groups) {
      // Some routers put the error first.
      const error = first(group, 'error') ?? first(objects, 'error');
      const reason = `the router answered ${error ? describeError(error) : 'with an error'}`;
      for (const { id } of all(group, 'srp')) this.requests.fail(id, reason);
    }
  }

  #onDown(reason: string): void {
    const wasOpening = this.state === 'opening';
    this.session = undefined;
    this.lastError = reason;
    this.requests.failAll(`the session ended: ${reason}`);
    this.lsps.markStale();
    if (!wasOpening) this.#stateTimeout.setAfter(this.host.config.timers['state-timeout'] * 1000);
    this.#enter('down', reason);
  }

  #purge(): void {
    this.#stateTimeout.cancel();
    for (const lsp of this.lsps.purgeStale()) this.lspChanged(lsp);
    this.host.changed();
  }

  #enter(state: 'down' | 'synchronizing' | 'up', reason?: string): void {
    this.state = state;
    this.host.notify('/yangway-pce:session-changed', { peer: this.address, state, reason });
    this.host.changed();
  }
}
