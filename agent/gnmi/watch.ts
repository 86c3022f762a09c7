// One path of a subscription: what its client was last told, and when to tell it more (3.5.1.5.2).
import { Alarm } from '../../datastore/events/alarm.js';
import { selectsOnlyCounters } from '../../datastore/events/counters.js';
import { unlessUnreadable } from '../../datastore/events/feed.js';
import { OperationalChanges } from '../../datastore/events/operational-changes.js';
import { presentedPair } from '../../datastore/events/selected-changes.js';
import type { Lease } from '../../datastore/memory/budget.js';
import { inSlices } from '../../datastore/pacing/slices.js';
import type { Reading } from '../../datastore/read/reader.js';
import type { Call } from './call.js';
import { invalid } from './errors.js';
import { changedLeaves } from './instances.js';
import type { Notification, Subscription } from './messages.js';
import type { NotificationWriter } from './notifications.js';
import type { PathSelection } from './selection.js';

const SHORTEST_INTERVAL_MS = 100;
/** Adapters do not tell when a counter moves. */
const COUNTER_INTERVAL_MS = 10_000;

/** `baseline` sends nothing. */
type Extent = 'all' | 'changes' | 'baseline';

/** Intervals are in milliseconds. */
export interface Triggers {
  readonly onChange: boolean;
  readonly changesEvery?: number;
  readonly allEvery?: number;
}

function intervalOf(nanoseconds: string | undefined, name: string): number | undefined {
  const milliseconds = Number(nanoseconds ?? 0) / 1e6;
  if (milliseconds === 0 || milliseconds >= SHORTEST_INTERVAL_MS) return milliseconds || undefined;
  throw invalid(
    `The shortest "${name}" is ${SHORTEST_INTERVAL_MS} ms: ${SHORTEST_INTERVAL_MS}000000.`,
  );
}

export function triggersOf(subscription: Subscription, { plan }: PathSelection): Triggers {
  const { mode = 'TARGET_DEFINED', suppress_redundant: suppresses } = subscription;
  const heartbeat = intervalOf(subscription.heartbeat_interval, 'heartbeat_interval');
  if (mode === 'SAMPLE') {
    const interval =
      intervalOf(subscription.sample_interval, 'sample_interval') ?? SHORTEST_INTERVAL_MS;
    return suppresses
      ? { onChange: false, changesEvery: interval, allEvery: heartbeat }
      : { onChange: false, allEvery: interval };
  }
  if (mode === 'ON_CHANGE') {
    // 3.5.1.3: any path must be allowed, and nothing else would bring these up to date.
    const changesEvery = selectsOnlyCounters(plan.demand) ? COUNTER_INTERVAL_MS : undefined;
    return { onChange: true, changesEvery, allEvery: heartbeat };
  }
  if (mode !== 'TARGET_DEFINED') throw invalid(`There is no subscription mode ${mode}.`);
  if (Number(subscription.sample_interval ?? 0) > 0) {
    throw invalid('With TARGET_DEFINED the agent picks the interval. For your own, use SAMPLE.');
  }
  return { onChange: true, changesEvery: COUNTER_INTERVAL_MS, allEvery: heartbeat };
}

/** Nothing is queued: what changes while the client is slow is in the next difference. */
export class Watch {
  private told: { reading: Reading; lease: Lease } | undefined;
  private due: Extent | undefined;
  private isBusy = true;
  private isStopped = false;
  private readonly stops: (() => void)[] = [];
  private failed: (error: unknown) => void = () => {};

  constructor(
    private readonly call: Call,
    private readonly selection: PathSelection,
    private readonly writer: NotificationWriter,
    /** Resolves when there is room for another. */
    private readonly send: (notification: Notification) => Promise<void>,
  ) {}

  /** Before the first `tell`, so that no change is missed. They take effect with `stream`. */
  listen({ onChange, changesEvery, allEvery }: Triggers, failed: (error: unknown) => void): void {
    this.failed = failed;
    if (changesEvery) this.repeat(changesEvery, 'changes');
    if (allEvery) this.repeat(allEvery, 'all');
    if (!onChange) return;
    const { services, session } = this.call;
    const changed = () => this.wake('changes');
    const changes = new OperationalChanges({
      ...services,
      session,
      demand: this.selection.plan.demand,
      changed,
      failed,
    });
    this.stops.push(
      () => changes.stop(),
      services.datastores.onChange((change) => changes.committed(change)),
      services.state.onChange((node) => changes.stateChanged(node)),
    );
  }

  stream(): void {
    this.isBusy = false;
    if (this.due) this.wake(this.due);
  }

  stop(): void {
    this.isStopped = true;
    for (const stop of this.stops) stop();
    this.forget();
  }

  /** So that the next `tell` has no deletes, and nothing is held until then. */
  forget(): void {
    this.told?.lease.close();
    this.told = undefined;
  }

  async tell(extent: Extent): Promise<void> {
    const { services, session } = this.call;
    const { selection, told } = this;
    const { reader, request, plan } = selection;
    const lease = services.memory.leaseFor(session.user);
    try {
      const time = Date.now();
      const reading = await reader.take(session, { ...request, meter: lease }, plan);
      if (extent !== 'baseline') {
        const all = extent === 'all';
        const [before, after] = await inSlices(
          presentedPair(selection, told?.reading, reading, all),
        );
        const leaves = changedLeaves(before, after, { ...selection, all, atomics: true });
        for (const notification of this.writer.bundles(leaves, time)) await this.send(notification);
      }
      this.forget();
      if (!this.isStopped) this.told = { reading, lease };
    } finally {
      if (this.told?.lease !== lease) lease.close();
    }
  }

  /** On a clock that nobody can set. A turn that is missed is not made up for. */
  private repeat(interval: number, extent: Extent): void {
    const alarm = new Alarm();
    let due = performance.now() + interval;
    const ring = () => {
      const now = performance.now();
      due += interval * Math.max(1, Math.ceil((now - due) / interval));
      alarm.after(due - now, ring);
      this.wake(extent);
    };
    alarm.after(interval, ring);
    this.stops.push(() => alarm.clear());
  }

  private wake(extent: Extent): void {
    if (this.due !== 'all') this.due = extent;
    if (this.isBusy) return;
    this.isBusy = true;
    // The reply to the commit goes out first.
    setImmediate(() => void this.tellWhatIsDue().catch(this.failed));
  }

  private async tellWhatIsDue(): Promise<void> {
    const { due } = this;
    this.due = undefined;
    if (due && !this.isStopped) await unlessUnreadable(this.tell(due));
    this.stream();
  }
}
