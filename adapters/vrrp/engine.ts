import { messageOf } from '../../yang/error.js';
import { demultiplexer } from '../bfd/sockets/demultiplexer.js';
import type { Timer } from '../runtime/engine/clock.js';
import type { Engine, EngineContext, Saved } from '../runtime/engine/engine.js';
import { WorkQueue } from '../runtime/engine/work-queue.js';
import { isVirtual, RENEWAL_MS } from '../system/linux/managed/virtual-addresses.js';
import type { Monitor } from '../system/linux/netlink/monitor.js';
import { watchNetwork } from '../system/linux/rtnetlink/watch.js';
import { Group, type GroupServices } from './group.js';
import { Filter } from './kernel/filter.js';
import { macvlansDeleted } from './kernel/macvlans.js';
import { sweep, sweepLeftovers } from './kernel/sweep.js';
import { Lan } from './lan.js';
import { SyncGroups } from './protocol/sync-groups.js';
import { Reporter } from './reporter.js';
import type { ErrorCounts, GroupSpec, GroupStatus, State, VrrpEvent } from './spec.js';
import { Tracker } from './tracking/tracker.js';

export interface VrrpProtocol {
  readonly item: GroupSpec;
  readonly event: VrrpEvent;
  readonly calls: {
    /** Resolves when the kernel has what the groups need. */
    settle(none: undefined): Promise<void>;
    /** Once no group is wanted: removes all that this or an earlier engine put in the kernel. */
    clear(none: undefined): Promise<void>;
    statuses(keys: readonly string[]): GroupStatus[];
    states(none: undefined): State[];
    errors(none: undefined): ErrorCounts;
  };
}

export const startVrrpEngine = (context: EngineContext<VrrpProtocol>): Engine<VrrpProtocol> =>
  new VrrpEngine(context);

class VrrpEngine implements Engine<VrrpProtocol> {
  readonly #groups = new Map<string, Group>();
  readonly #lans = new Set<Lan<Group>>();
  readonly #services: GroupServices;
  readonly #renewal: Timer;
  /** Present while the kernel's share of VRRP is this engine's. */
  #monitor?: Monitor;

  readonly calls: VrrpProtocol['calls'] = {
    settle: () => this.#settle(),
    clear: async () => {
      // Kept groups that a new agent no longer has.
      for (const key of this.#groups.keys()) this.delete(key);
      this.#open();
      await this.#settle();
      this.#close();
    },
    statuses: (keys) => keys.flatMap((key) => this.#statusOf(key) ?? []),
    states: () => Array.from(this.#groups.values(), ({ speaker }) => speaker.router.state),
    errors: () => this.#services.reporter.errors,
  };

  constructor(context: EngineContext<VrrpProtocol>) {
    const { clock, log } = context;
    const reporter = new Reporter(clock, log, (event) => context.emit(event));
    const basics = { engine: context, reporter, queue: new WorkQueue() };
    const tracker = new Tracker(basics, () => this.#reviewTracking());
    this.#services = {
      ...basics,
      tracker,
      filter: new Filter(),
      syncGroups: new SyncGroups(clock, context.random),
    };
    this.#renewal = clock.timer(() => {
      this.#services.queue.add(this.#repairFilter);
      tracker.refresh();
      this.#review(() => true);
      this.#renewal.setAfter(RENEWAL_MS);
    });
  }

  set(key: string, spec: GroupSpec): void {
    this.#open();
    const group = this.#groups.get(key) ?? new Group(spec, this.#lanOf(spec), this.#services);
    const { lan } = group;
    const { sender } = lan;
    group.spec = spec;
    this.#groups.set(key, group);
    lan.groups.set(spec.vrid, group);
    if (this.#services.engine.isInheriting()) group.standBy();
    // The commit may have changed the interface too, and its events may not have come yet.
    this.#services.queue.add(lan.survey, { urgent: true });
    this.#services.queue.add(this.#retrack, { urgent: true });
    this.#services.queue.add(group.review);
    if (lan.sender !== sender) this.#review((each) => each === lan);
  }

  delete(key: string): void {
    const group = this.#groups.get(key);
    if (!group) return;
    const { lan } = group;
    group.close();
    this.#services.queue.add(group.abandon, { urgent: true });
    this.#services.queue.add(this.#retrack, { urgent: true });
    this.#groups.delete(key);
    lan.groups.delete(group.spec.vrid);
    if (lan.groups.size > 0) return;
    lan.close();
    this.#lans.delete(lan);
  }

  stop(): void {
    for (const group of this.#groups.values()) group.close();
    for (const lan of this.#lans) lan.close();
    if (!this.#monitor) return;
    sweep();
    for (const group of this.#groups.values()) group.disown();
    this.#groups.clear();
    this.#retrack();
    this.#close();
  }

  save() {
    const { filter, tracker, reporter } = this.#services;
    const groups = new Map(Array.from(this.#groups, ([key, group]) => [key, group.save()]));
    return { groups, filter: filter.save(), tracker: tracker.save(), errors: reporter.errors };
  }

  restore({ groups, filter, tracker, errors }: Saved<VrrpEngine>): void {
    for (const [key, saved] of groups) this.#groups.get(key)?.restore(saved);
    this.#services.filter.restore(filter);
    this.#services.tracker.restore(tracker);
    Object.assign(this.#services.reporter.errors, errors);
    // Its repair of the tables would have to wait for the predecessor's end.
    if (this.#monitor) this.#renewal.setAfter(RENEWAL_MS);
  }

  #open(): void {
    if (this.#monitor) return;
    const { engine, filter, tracker } = this.#services;
    if (engine.isInheriting()) {
      filter.openAsHeir();
    } else {
      // It fails while another engine lives here, whose links must not be swept away.
      filter.open();
      sweepLeftovers();
    }
    const onChange = (isConcerned: (lan: Lan) => boolean) => {
      tracker.networkChanged();
      this.#review(isConcerned);
    };
    this.#monitor = watchNetwork({
      onLink: ({ name, index }) =>
        onChange((lan) => lan.name === name || lan.link?.index === index),
      onAddress: (address) => {
        if (!isVirtual(address)) onChange((lan) => lan.link?.index === address.link);
      },
      onOverflow: () => onChange(() => true),
    });
    this.#renewal.setAfter(RENEWAL_MS);
  }

  #close(): void {
    this.#renewal.cancel();
    this.#monitor?.close();
    this.#monitor = undefined;
    this.#services.filter.close();
  }

  async #settle(): Promise<void> {
    await this.#services.queue.settled();
    await this.#services.tracker.settled();
    await this.#services.queue.settled();
    await macvlansDeleted();
    this.#services.filter.flush();
  }

  #statusOf(key: string): GroupStatus | undefined {
    const group = this.#groups.get(key);
    const status = group?.status();
    if (status?.state !== 'initialize' || status.lastEvent !== 'sync-group') return status;
    const blocker = [...this.#groups.values()].find(
      (each) => each !== group && each.spec.syncGroup === group?.spec.syncGroup && each.blockage,
    );
    return { ...status, hindrance: status.hindrance ?? blocker?.blockage };
  }

  #lanOf({ interface: name, family }: GroupSpec): Lan<Group> {
    for (const lan of this.#lans) {
      if (lan.name === name && lan.family === family) return lan;
    }
    const { engine, reporter } = this.#services;
    const lan = new Lan<Group>(name, family, reporter, engine.shared(demultiplexer).lowerLinks);
    this.#lans.add(lan);
    return lan;
  }

  #review(isConcerned: (lan: Lan) => boolean): void {
    const { queue } = this.#services;
    for (const lan of this.#lans) {
      if (!isConcerned(lan)) continue;
      queue.add(lan.survey, { urgent: true });
      for (const group of lan.groups.values()) queue.add(group.review);
    }
  }

  #reviewTracking(): void {
    for (const { spec, review } of this.#groups.values()) {
      if (!spec.tracked?.length && spec.syncGroup === undefined) continue;
      this.#services.queue.add(review);
      this.#services.reporter.changed(spec);
    }
  }

  readonly #retrack = (): void =>
    this.#services.tracker.follow(Array.from(this.#groups.values(), ({ spec }) => spec));

  readonly #repairFilter = (): void => {
    try {
      const { filter, reporter } = this.#services;
      if (this.#monitor && filter.repair())
        reporter.fault('the VRRP tables have been restored', 'another program has changed them');
    } catch (thrown) {
      this.#services.reporter.fault('the VRRP tables cannot be restored', messageOf(thrown));
    }
  };
}
