import { setTimeout as sleep } from 'node:timers/promises';
import type { ICompare } from 'etcd3';
import type { Log } from '../log.js';
import { SetupError } from '../setup-error.js';
import {
  type Candidate,
  type Leader,
  type Leadership,
  notLeader,
  type SharedStore,
} from '../store/shared-store.js';
import type { RecordWrite } from '../store/store.js';
import { Connection, isRefusal, reasonOf } from './connection.js';
import { DeposedError, Fence } from './fence.js';
import { Layout, LAYOUT_VERSION, put, remove } from './layout.js';
import { LeaseKeeper } from './lease-keeper.js';
import { LogWriter, type WriterParts } from './log-writer.js';
import { News } from './news.js';
import { Replica } from './replica.js';
import type { EtcdSettings } from './settings.js';

export interface EtcdOptions {
  readonly log: Log;
  /** Without it, the store is only read. */
  readonly leaseSeconds?: number;
  /** For how long to wait at the start for a cluster that does not answer. */
  readonly patienceMs?: number;
}

/** For how many terms a deposed leader can still learn the outcome of its last write. */
const KEPT_TERMS = 1000;
const VERIFY_MS = 1000;

/* eslint-disable @typescript-eslint/require-await -- Reads are answered from the replica. */
class EtcdStore implements SharedStore {
  private readonly news: News;
  private writer: LogWriter | undefined;

  constructor(
    private readonly parts: WriterParts,
    private readonly keeper: LeaseKeeper | undefined,
  ) {
    this.news = new News(parts.connection, parts.layout.news);
  }

  get url(): string {
    return this.parts.connection.settings.url;
  }

  get leader(): Leader | undefined {
    return this.parts.replica.leader;
  }

  get term(): number {
    return this.parts.replica.term;
  }

  async get(key: string): Promise<string | undefined> {
    return this.parts.replica.records.get(key);
  }

  async scan(prefix: string, visit: (key: string, value: string) => void): Promise<void> {
    const { records } = this.parts.replica;
    // In LMDB's order, so that an export is the same text whichever store it comes from.
    const keys = [...records.keys()].filter((key) => key.startsWith(prefix)).sort();
    for (const key of keys) visit(key, records.get(key) as string);
  }

  async write(writes: Iterable<RecordWrite>): Promise<void> {
    if (!this.writer) throw notLeader(this.leader);
    await this.writer.append([...writes]).catch((error: unknown) => {
      throw error instanceof DeposedError ? notLeader(undefined) : error;
    });
  }

  async checkCurrent(): Promise<void> {
    if (!this.writer) throw notLeader(this.leader);
    await this.writer.fence.step([]).catch(() => Promise.reject(notLeader(undefined)));
  }

  catchUp(apply: (writes: readonly RecordWrite[]) => void): Promise<void> {
    return this.parts.replica
      .catchUp(apply)
      .catch((error) => Promise.reject(unusable(this.url, error)));
  }

  changed(): Promise<void> {
    return this.news.next();
  }

  campaign(candidate: Candidate): Promise<Leadership | undefined> {
    return this.stand(candidate).catch((error) => Promise.reject(unusable(this.url, error)));
  }

  async resign(): Promise<void> {
    const { writer } = this;
    if (!writer) return;
    this.writer = undefined;
    this.parts.replica.leader = undefined;
    // An import, or an agent that never runs for long, must get to finish its snapshot too.
    await writer.folding;
    writer.fence.end('it resigned');
    await this.keeper?.release();
  }

  async close(): Promise<void> {
    await this.resign();
    await this.keeper?.close();
    this.news.stop();
    this.parts.connection.close();
  }

  private async stand(candidate: Candidate): Promise<Leadership | undefined> {
    const { keeper } = this;
    if (!keeper) throw new Error('A store that is only read cannot lead.');
    let fence: Fence | undefined;
    let lostEarly: string | undefined;
    const lease = await keeper.acquire((reason) => {
      if (fence) fence.end(reason);
      else lostEarly = reason;
    });
    try {
      fence = await this.claim(candidate, lease);
    } finally {
      // A claim whose outcome is unknown goes with its lease.
      if (!fence) await keeper.release();
    }
    if (!fence) return undefined;
    if (lostEarly !== undefined) fence.end(lostEarly);
    this.news.stop();
    this.writer = new LogWriter(this.parts, fence);
    void verifyUntilEnded(fence);
    return { term: fence.term, ended: fence.ended };
  }

  /** Wins only if there is no leader, and nothing has changed since the replica caught up. */
  private async claim(candidate: Candidate, lease: string): Promise<Fence | undefined> {
    const { connection, layout, replica } = this.parts;
    const term = replica.term + 1;
    const leader = { ...candidate, term };
    const { succeeded, header } = await connection.txn({
      compare: [
        isAbsent(layout.leader),
        holds(layout.term, replica.term),
        holds(layout.head, replica.position),
        holds(layout.base, replica.base),
      ],
      success: [
        put(layout.leader, JSON.stringify(leader), lease),
        put(layout.term, term),
        put(layout.key('steps', term), 0),
        // What earlier leaders left unfinished.
        remove(layout.range('log', replica.position + 1)),
        remove(layout.range('snapshot', replica.base + 1)),
        remove(layout.range('steps', 0, Math.max(0, term - KEPT_TERMS))),
      ],
    });
    if (!succeeded) return undefined;
    replica.term = term;
    replica.leader = leader;
    return new Fence(connection, layout, term, header.revision);
  }
}

const unusable = (url: string, error: unknown) =>
  error instanceof SetupError
    ? error
    : new SetupError(`etcd at ${url} cannot be used: ${reasonOf(error)}.`);

const isAbsent = (key: Buffer): ICompare => ({
  key,
  target: 'Version',
  result: 'Equal',
  version: 0,
});

const holds = (key: Buffer, number: number): ICompare => ({
  key,
  target: 'Value',
  result: 'Equal',
  value: Buffer.from(String(number)),
});

async function verifyUntilEnded(fence: Fence): Promise<void> {
  while (!fence.ended.aborted) {
    // It is the lease that decides how long etcd may be out of reach.
    await fence.verify().catch(() => undefined);
    await sleep(VERIFY_MS, undefined, { ref: false });
  }
}

/** Reads the store under the prefix. Unless it is only to be read, it is made if there is none. */
export async function openEtcdStore(
  settings: EtcdSettings,
  { log, leaseSeconds: seconds, patienceMs = 15_000 }: EtcdOptions,
): Promise<SharedStore> {
  const connection = new Connection(settings);
  const layout = new Layout(settings.prefix);
  const replica = new Replica(connection, layout);
  const keeper = seconds === undefined ? undefined : new LeaseKeeper({ settings, seconds });
  const store = new EtcdStore({ connection, layout, replica, log }, keeper);
  const deadline = performance.now() + patienceMs;
  for (let attempts = 1; ; attempts++) {
    try {
      if (keeper) await create(connection, layout);
      await replica.catchUp(() => undefined);
      return store;
    } catch (error) {
      const isLate = attempts >= settings.members.length && performance.now() > deadline;
      if (isLate || isRefusal(error) || error instanceof SetupError) {
        await store.close();
        throw unusable(settings.url, error);
      }
      if (attempts === settings.members.length)
        log.warn({ reason: reasonOf(error) }, 'waiting for etcd');
      await sleep(200);
    }
  }
}

async function create(connection: Connection, { format, head, base, term }: Layout): Promise<void> {
  const compare = [format, head, base, term].map(isAbsent);
  // A cluster that is full refuses a transaction with a put, whichever way it would go.
  if (!(await connection.txn({ compare })).succeeded) return;
  const success = [put(format, LAYOUT_VERSION), put(head, 0), put(base, 0), put(term, 0)];
  await connection.txn({ compare, success });
}
