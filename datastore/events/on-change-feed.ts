import { setImmediate } from 'node:timers/promises';
import { Branch } from '../../yang/data/tree.js';
import type { Change } from '../../yang/edit/diff.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import type { DatastoreChange } from '../commit/commit.js';
import type { Reading } from '../read/reader.js';
import { inSlices } from '../pacing/slices.js';
import { Alarm } from './alarm.js';
import type { Channel } from './channel.js';
import { type Feed, unlessUnreadable } from './feed.js';
import type { SubscriptionsOptions } from './subscriptions-options.js';
import type { Notification } from './notification.js';
import { OperationalChanges } from './operational-changes.js';
import { operationOf, pushChangeUpdate, pushUpdate } from './push-updates.js';
import { Churn, type Comparison, selectedChanges, type Selection } from './selected-changes.js';
import type { OnChangeTerms } from './terms.js';

/** When commits come faster than they can be compared, those beyond this many share an update. */
const MOST_WAITING = 256;

/**
 * RFC 8641 3.3. Each update is the difference between what the subscriber was last told and a newer
 * reading, so nothing is lost to dampening, a suspension or a failed read.
 */
export class OnChangeFeed implements Feed<OnChangeTerms> {
  private selection: Selection;
  private told: Reading;
  /** The last reading that was looked at during a dampening period. */
  private seen: Reading;
  private churn = new Churn();
  /** Undefined stands for a reading that is taken when its turn comes. */
  private waiting: (Reading | undefined)[] = [];
  private first: 'sync' | 'baseline' | undefined;
  private patchId = 0;
  private isWorking = false;
  private watch: OperationalChanges | undefined;
  private readonly dampening = new Alarm();

  constructor(
    private readonly services: SubscriptionsOptions,
    private readonly channel: Channel,
    private terms: OnChangeTerms,
  ) {
    this.selection = this.selectionOf(terms);
    this.told = this.seen = this.snapshot();
    if (terms.datastore === 'operational') {
      this.told = this.seen = { ...this.told, tree: new Branch(services.schema.root) };
      this.first = 'baseline';
    }
    if (terms.syncOnStart) this.first = 'sync';
    this.watchSelection();
    this.wake();
  }

  retune(terms: OnChangeTerms): void {
    const hasNewFilter = terms.filterSource !== this.terms.filterSource;
    this.terms = terms;
    if (!hasNewFilter) return;
    this.selection = this.selectionOf(terms);
    this.churn = new Churn();
    this.watchSelection();
    if (terms.syncOnStart) return this.resync();
    // The last reading has only what the old filter selects, so all else would seem to be new.
    if (terms.datastore === 'operational') this.first = 'baseline';
    this.receiverReady();
  }

  resync(): void {
    this.first = 'sync';
    this.wake();
  }

  committed(change: DatastoreChange): void {
    if (this.watch) this.watch.committed(change);
    else this.enqueue(this.snapshot());
  }

  stateChanged(node: DataSchema): void {
    this.watch?.stateChanged(node);
  }

  receiverReady(): void {
    this.enqueue(this.terms.datastore === 'operational' ? undefined : this.snapshot());
  }

  stop(): void {
    this.dampening.clear();
    this.watch?.stop();
    this.waiting = [];
  }

  private watchSelection(): void {
    if (this.terms.datastore !== 'operational') return;
    this.watch?.stop();
    this.watch = new OperationalChanges({
      ...this.services,
      session: this.channel.session,
      demand: this.selection.plan.demand,
      changed: () => this.enqueue(),
      failed: (error) => this.channel.fail(error),
    });
  }

  private selectionOf({ datastore, filter }: OnChangeTerms): Selection {
    const { reader } = this.services;
    const request = { datastore, filter };
    return { reader, request, plan: reader.planFor(request) };
  }

  private snapshot(): Reading {
    const { access, datastores } = this.services;
    const running = datastores.snapshot('running');
    const stored = this.terms.datastore === 'startup' ? datastores.snapshot('startup') : running;
    return { tree: stored, stored, rights: access.rightsOf(this.channel.session, running) };
  }

  private async read(): Promise<Reading | undefined> {
    if (this.terms.datastore !== 'operational') return this.snapshot();
    const { reader, request, plan } = this.selection;
    return unlessUnreadable(reader.take(this.channel.session, request, plan));
  }

  private enqueue(reading?: Reading): void {
    if (this.channel.state !== 'active') return;
    // A reading that is taken later covers all before it, and none may follow it in the queue.
    const isLate = this.waiting.length > 0 && this.waiting.at(-1) === undefined;
    if (!isLate) this.waiting.push(this.waiting.length < MOST_WAITING ? reading : undefined);
    this.wake();
  }

  private wake(): void {
    if (this.isWorking) return;
    this.isWorking = true;
    this.work().catch((error: unknown) => this.channel.fail(error));
  }

  private async work(): Promise<void> {
    // The reply to the commit goes out first.
    if (!this.first) await setImmediate();
    while (this.channel.state === 'active' && (this.first || this.waiting.length > 0)) {
      if (this.first) await this.begin(this.first);
      else await this.advance(this.waiting.shift());
      if (this.waiting.length > 0) await setImmediate();
    }
    this.waiting = [];
    this.isWorking = false;
  }

  private async begin(how: 'sync' | 'baseline'): Promise<void> {
    const { selection } = this;
    const { reader, request, plan } = selection;
    const { schema } = this.services;
    this.first = undefined;
    this.waiting = [];
    const reading = await this.read();
    if (how === 'sync') {
      const contents = reading && (await inSlices(reader.present(reading, request, plan)));
      if (!this.deliver(pushUpdate(schema, this.channel.id, contents), selection)) {
        this.first = 'sync';
        return;
      }
      this.patchId = 0;
    }
    this.settle(reading ?? { ...this.told, tree: new Branch(schema.root) });
  }

  private async advance(taken: Reading | undefined): Promise<void> {
    const { selection } = this;
    const reading = taken ?? (await this.read());
    if (!reading) return void (await this.send(undefined, selection));
    // What was noted under other rules may no longer be readable.
    if (reading.rights !== this.seen.rights) this.churn = new Churn();
    const isDampened = this.dampening.isSet;
    const since = isDampened ? this.seen : this.told;
    const comparison = await inSlices(selectedChanges(selection, since, reading));
    if (isDampened) {
      if (reading.rights === this.seen.rights) this.churn.note(comparison.changes);
      this.seen = reading;
      return;
    }
    const changes = [
      ...comparison.changes,
      ...(await this.churnBeside(comparison, reading)),
    ].filter((change) => !this.terms.excluded.has(operationOf(change)));
    if (changes.length === 0 || (await this.send(changes, selection))) this.settle(reading);
  }

  /** The period may have ended before the last of its changes was looked at. */
  private async churnBeside(net: Comparison, reading: Reading): Promise<Change[]> {
    if (this.seen === this.told) return [];
    const { changes } = await inSlices(selectedChanges(this.selection, this.seen, reading));
    if (reading.rights === this.seen.rights) this.churn.note(changes);
    return this.churn.cancelledOut(net);
  }

  private async send(changes: readonly Change[] | undefined, of: Selection): Promise<boolean> {
    const update = pushChangeUpdate(this.services.schema, this.channel.id, this.patchId, changes);
    if (!this.deliver(await inSlices(update), of)) return false;
    this.patchId = (this.patchId + 1) % 2 ** 32;
    return true;
  }

  /** False if it was not sent. One that is sent starts a dampening period (3.1). */
  private deliver(update: Notification, of: Selection): boolean {
    // The filter may have been changed while the update was made.
    if (of !== this.selection || !this.channel.push(update)) return false;
    if (this.terms.dampening > 0) {
      this.dampening.after(this.terms.dampening, () => {
        if (this.seen !== this.told || this.isWorking) this.receiverReady();
      });
    }
    return true;
  }

  private settle(reading: Reading): void {
    this.told = this.seen = reading;
    this.churn = new Churn();
  }
}
