import {
  claimsOf,
  type Edit,
  emptyTables,
  TABLE_NAMES,
  type TableName,
  type TableSet,
} from './rows.js';

/** As an installed row: the user plane may hold anything, or nothing. */
const UNKNOWN = '?';

interface Entry {
  readonly table: TableName;
  readonly key: string;
  /** As it was set, and as this user plane can take it. */
  given?: string;
  wanted?: string;
  installed?: string;
  isUrgent: boolean;
  /** It was set anew while it was under way. */
  isOvertaken: boolean;
  refusal?: string;
  /** No change to another entry would mend the refusal. */
  isFinal: boolean;
  /** The one that it is in, unless it is as wanted. */
  queue?: Set<Entry>;
}

export type Sync = { sync: 'in-sync' | 'pending' } | { sync: 'refused'; reason?: string };

/**
 * What one user plane should hold, what it has acknowledged, and what to send next. An entry that
 * changes many times before its turn is sent once. Each batch leaves the user plane valid.
 */
export class Tables {
  readonly #entries = emptyTables<Entry>();
  // The queues, in the order of service.
  readonly #userRemovals = new Set<Entry>();
  /** What may be valid only together: the shared tables, and users whose addresses change. */
  readonly #entangled = new Set<Entry>();
  readonly #urgentUsers = new Set<Entry>();
  readonly #bulkUsers = new Set<Entry>();
  readonly #profileRemovals = new Set<Entry>();
  readonly #queues = [
    this.#userRemovals,
    this.#entangled,
    this.#urgentUsers,
    this.#bulkUsers,
    this.#profileRemovals,
  ];
  readonly #underWay = new Set<Entry>();
  readonly #refused = new Set<Entry>();
  /** All that is under way is of a bulk load, and is still wanted as it was sent. */
  #isPlainBulk = false;
  #isKnown = false;
  /** While the user plane is being read: the users removed since, which the answer may still have. */
  #removedDuringRead: Set<string> | undefined;
  #translate: ((row: string) => string) | undefined;

  /** `onRefused` hears once of each refusal of a user. */
  constructor(private readonly onRefused?: (user: string, reason: string) => void) {}

  get pendingCount(): number {
    return this.#queues.reduce((sum, queue) => sum + queue.size, this.#underWay.size);
  }

  /** Whether the next batch is valid whatever becomes of those that are under way. */
  get mayOverlap(): boolean {
    return this.#isPlainBulk && this.#nextQueue === this.#bulkUsers;
  }

  get refusedCount(): number {
    return this.#refused.size;
  }

  get firstRefusal(): string | undefined {
    const [entry] = this.#refused;
    return entry && `The ${entry.table} "${entry.key}" was refused: ${entry.refusal}`;
  }

  /** An urgent user goes before those of a bulk load. */
  set(table: TableName, key: string, row: string | undefined, isUrgent = false): void {
    const entry = this.#entryAt(table, key);
    entry.given = row;
    entry.wanted = row && (this.#translate?.(row) ?? row);
    entry.refusal = undefined;
    entry.isFinal = false;
    entry.isUrgent = isUrgent;
    entry.isOvertaken = entry.queue === this.#underWay;
    if (entry.isOvertaken) this.#isPlainBulk = false;
    else this.#enqueue(entry);
  }

  replace(table: TableName, rows: ReadonlyMap<string, string>): void {
    for (const key of new Set([...this.#entries[table].keys(), ...rows.keys()])) {
      this.set(table, key, rows.get(key));
    }
  }

  /** For a user plane of another revision. No batch may be under way. */
  translateWith(translate?: (row: string) => string): void {
    if (translate === this.#translate) return;
    this.#translate = translate;
    for (const table of TABLE_NAMES)
      for (const { key, given, isUrgent } of this.#entries[table].values())
        this.set(table, key, given, isUrgent);
  }

  rowOf(table: TableName, key: string): string | undefined {
    return this.#entries[table].get(key)?.given;
  }

  /** Whether the user plane has the user in some form, or may have. */
  holds(user: string): boolean {
    const entry = this.#entries.user.get(user);
    return entry?.installed !== undefined || entry?.queue === this.#underWay;
  }

  syncOf(user: string): Sync {
    const entry = this.#entries.user.get(user);
    if (entry?.queue === this.#refused) return { sync: 'refused', reason: entry.refusal };
    return { sync: entry?.queue ? 'pending' : 'in-sync' };
  }

  /** From now until `finishRead`, only users' removals are given out. */
  beginRead(): void {
    this.#removedDuringRead = new Set();
  }

  /** Takes what the user plane holds. No batch may be under way. */
  finishRead(found: TableSet<string>): void {
    for (const key of this.#removedDuringRead ?? []) found.user.delete(key);
    this.#removedDuringRead = undefined;
    this.#isKnown = true;
    for (const table of TABLE_NAMES) {
      for (const key of found[table].keys()) this.#entryAt(table, key);
      for (const entry of this.#entries[table].values()) {
        const row = found[table].get(entry.key);
        // Equal rows share one string.
        entry.installed = row === entry.wanted ? entry.wanted : row;
        entry.refusal = undefined;
        this.#enqueue(entry);
      }
    }
  }

  /**
   * Up to `size` edits for one transaction. Follow it with one of the methods below. `largest` is
   * the size of a batch while no refusal is being traced.
   */
  nextBatch(size: number, largest = size): Edit[] {
    const queue = this.#nextQueue ?? [];
    this.#isPlainBulk = queue === this.#bulkUsers;
    const toPart = queue === this.#entangled ? this.#usersToPart(largest) : [];
    const batch: Edit[] = [];
    for (const entry of toPart.length > 0 ? toPart : queue) {
      if (batch.length === size) break;
      this.#move(entry, this.#underWay);
      entry.isOvertaken = false;
      const { table, key, wanted, installed } = entry;
      const row = toPart.length > 0 ? undefined : wanted;
      batch.push({ table, key, row, isNew: installed === undefined });
    }
    return batch;
  }

  acknowledge(batch: readonly Edit[]): void {
    for (const { table, key, row } of batch) {
      const entry = this.#entryAt(table, key);
      entry.installed = row;
      entry.refusal = undefined;
      this.#removedDuringRead?.add(key);
      this.#enqueue(entry);
    }
  }

  /** The batch changed nothing, and is to be sent again. */
  requeue(batch: readonly Edit[]): void {
    for (const { table, key } of batch) this.#enqueue(this.#entryAt(table, key));
  }

  /** No answer came, so the batch may or may not have been applied. */
  doubt(batch: readonly Edit[]): void {
    for (const { table, key } of batch) this.#entryAt(table, key).installed = UNKNOWN;
    this.requeue(batch);
  }

  /** Sets an entry aside, until it changes or `retryRefused` is called. */
  refuse({ table, key }: Edit, reason: string, isFinal = false): void {
    const entry = this.#entryAt(table, key);
    if (entry.isOvertaken) return this.#enqueue(entry);
    if (table === 'user' && entry.refusal !== reason) this.onRefused?.(key, reason);
    entry.refusal = reason;
    entry.isFinal = isFinal;
    this.#move(entry, this.#refused);
  }

  retryRefused(): void {
    for (const entry of this.#refused) this.#enqueue(entry);
  }

  /**
   * These are removed, and then come as new ones: all that do not fit together, and those that were
   * refused alone, perhaps for want of another's change.
   */
  #usersToPart(largest: number): Entry[] {
    const users = [...this.#entangled].filter(({ table, isFinal }) => table === 'user' && !isFinal);
    return this.#entangled.size > largest ? users : users.filter(({ refusal }) => refusal);
  }

  get #nextQueue(): Set<Entry> | undefined {
    const served = this.#removedDuringRead ? [this.#userRemovals] : this.#queues;
    return served.find((each) => each.size > 0);
  }

  #entryAt(table: TableName, key: string): Entry {
    let entry = this.#entries[table].get(key);
    if (!entry) {
      const installed = this.#isKnown ? undefined : UNKNOWN;
      entry = {
        table,
        key,
        given: undefined,
        wanted: undefined,
        installed,
        isUrgent: false,
        isOvertaken: false,
        refusal: undefined,
        isFinal: false,
        queue: undefined,
      };
      this.#entries[table].set(key, entry);
    }
    return entry;
  }

  #enqueue(entry: Entry): void {
    this.#move(entry, this.#queueFor(entry));
    if (!entry.queue && entry.wanted === undefined) this.#entries[entry.table].delete(entry.key);
  }

  #queueFor({ table, wanted, installed, isUrgent }: Entry): Set<Entry> | undefined {
    if (wanted === installed) return undefined;
    if (table === 'qos-profile' && wanted === undefined) return this.#profileRemovals;
    if (table !== 'user') return this.#entangled;
    if (wanted === undefined) return this.#userRemovals;
    if (installed !== undefined && claimsOf(installed) !== claimsOf(wanted)) return this.#entangled;
    return isUrgent ? this.#urgentUsers : this.#bulkUsers;
  }

  #move(entry: Entry, queue: Set<Entry> | undefined): void {
    if (entry.queue === queue) return;
    entry.queue?.delete(entry);
    entry.queue = queue?.add(entry);
  }
}
