import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../log.js';
import { checkVersion } from '../minimum-versions.js';
import { SetupError } from '../setup-error.js';
import {
  type Candidate,
  type Leader,
  type Leadership,
  notLeader,
  type SharedStore,
} from '../store/shared-store.js';
import type { RecordWrite } from '../store/store.js';
import { Connection, isForbidden, isFull, isRefusal, reasonOf } from './connection.js';
import { DeposedError } from './fence.js';
import { found, get, isAbsent, Layout, LAYOUT_VERSION, put, remove } from './layout.js';
import { LeaseKeeper } from './lease-keeper.js';
import type { WriterParts } from './log-writer.js';
import { News } from './news.js';
import { Replica } from './replica.js';
import type { EtcdSettings } from './settings.js';
import { ETCD_FULL, Space } from './space.js';
import { Tenure } from './tenure.js';

export interface EtcdOptions {
  readonly log: Log;
  /** Without it, the store is only read. */
  readonly leaseSeconds?: number;
  /** For how long to wait at the start for a cluster that does not answer. */
  readonly patienceMs?: number;
}

/* eslint-disable @typescript-eslint/require-await -- Reads are answered from the replica. */
class EtcdStore implements SharedStore {
  private readonly news: News;
  private tenure: Tenure | undefined;
  /** Why the last election could not be an ordinary one. */
  private obstacle: string | undefined;
  private insisting = 0;
  /** The keys of what a term held and never stored, which the next `catchUp` takes back. */
  private unstored: string[] = [];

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

  get quota(): number | undefined {
    return this.parts.space.quota;
  }

  get fault(): string | undefined {
    if (this.tenure) return this.tenure.fault;
    return this.leader ? undefined : this.obstacle;
  }

  async get(key: string): Promise<string | undefined> {
    const held = this.tenure?.held;
    return (held?.has(key) ? held : this.parts.replica.records).get(key);
  }

  async scan(prefix: string, visit: (key: string, value: string) => void): Promise<void> {
    const held = this.tenure?.held;
    const stored = this.parts.replica.records;
    const records = held?.size ? new Map<string, string | undefined>([...stored, ...held]) : stored;
    // In LMDB's order, so that an export is the same text whichever store it comes from.
    for (const key of [...records.keys()].filter((key) => key.startsWith(prefix)).sort()) {
      const value = records.get(key);
      if (value !== undefined) visit(key, value);
    }
  }

  async write(writes: Iterable<RecordWrite>): Promise<void> {
    if (!this.tenure) throw notLeader(this.leader);
    await this.tenure.write([...writes], this.insisting > 0).catch((error: unknown) => {
      throw error instanceof DeposedError ? notLeader(undefined) : error;
    });
  }

  async recover(): Promise<void> {
    if (this.tenure?.isFull) await this.write([]);
  }

  async insist<T>(work: () => Promise<T>): Promise<T> {
    this.insisting++;
    return work().finally(() => this.insisting--);
  }

  async checkCurrent(): Promise<void> {
    if (!this.tenure) throw notLeader(this.leader);
    await this.tenure.confirm().catch(() => Promise.reject(notLeader(undefined)));
  }

  async catchUp(apply: (writes: readonly RecordWrite[]) => void): Promise<void> {
    const { replica } = this.parts;
    const unstored = this.unstored.splice(0);
    if (unstored.length > 0) apply(unstored.map((key) => [key, replica.records.get(key)]));
    await replica.catchUp(apply).catch((error) => Promise.reject(unusable(this.url, error)));
  }

  changed(): Promise<void> {
    return this.news.next();
  }

  async campaign(candidate: Candidate, leastTerm?: number): Promise<Leadership | undefined> {
    if (!this.keeper) throw new Error('A store that is only read cannot lead.');
    const tenure = new Tenure(this.parts, this.keeper, candidate, leastTerm);
    const hasWon = await tenure.begin().catch((error) => Promise.reject(unusable(this.url, error)));
    this.obstacle = hasWon ? undefined : tenure.fault;
    if (!hasWon) return undefined;
    this.news.stop();
    return (this.tenure = tenure);
  }

  async resign(): Promise<void> {
    const { tenure } = this;
    if (!tenure) return;
    this.tenure = undefined;
    await tenure.resign();
    this.parts.replica.leader = undefined;
    this.unstored = [...tenure.held.keys()];
  }

  async readNote(name: string): Promise<string | undefined> {
    const { connection, layout } = this.parts;
    const [pair] = found(await connection.txn({ success: [get(layout.note(name))] }));
    return pair?.value.toString();
  }

  async writeNote(name: string, text: string | undefined): Promise<void> {
    const { connection, layout } = this.parts;
    const key = layout.note(name);
    await connection.txn({ success: [text === undefined ? remove({ key }) : put(key, text)] });
  }

  async close(): Promise<void> {
    await this.resign();
    await this.keeper?.close();
    this.news.stop();
    this.parts.connection.close();
  }
}

const unusable = (url: string, error: unknown) =>
  error instanceof SetupError
    ? error
    : new SetupError(
        `etcd at ${url} cannot be used: ${isFull(error) ? ETCD_FULL : reasonOf(error)}.`,
      );

/** Reads the store under the prefix. Unless it is only to be read, it is made if there is none. */
export async function openEtcdStore(
  settings: EtcdSettings,
  { log, leaseSeconds: seconds, patienceMs = 15_000 }: EtcdOptions,
): Promise<SharedStore> {
  const connection = new Connection(settings);
  const layout = new Layout(settings.prefix);
  const replica = new Replica(connection, layout);
  const keeper = seconds === undefined ? undefined : new LeaseKeeper({ settings, seconds });
  const space = new Space(connection, log);
  const store = new EtcdStore({ connection, layout, replica, space, log }, keeper);
  const deadline = performance.now() + patienceMs;
  for (let attempts = 1; ; attempts++) {
    try {
      await checkServer(connection);
      if (keeper) await Promise.all([create(connection, layout), space.measure()]);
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

async function checkServer(connection: Connection): Promise<void> {
  try {
    const { version } = await connection.call((client, options) =>
      client.maintenance.status(options),
    );
    checkVersion('etcd', version, `The etcd at ${connection.member}`);
  } catch (error) {
    // Only versions that are new enough keep their status from ordinary users.
    if (!isForbidden(error)) throw error;
  }
}

async function create(connection: Connection, { format, head, base, term }: Layout): Promise<void> {
  const compare = [format, head, base, term].map(isAbsent);
  // A cluster that is full refuses a transaction with a put, whichever way it would go.
  if (!(await connection.txn({ compare })).succeeded) return;
  const success = [put(format, LAYOUT_VERSION), put(head, 0), put(base, 0), put(term, 0)];
  await connection.txn({ compare, success });
}
