import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../../yang/error.js';
import { sessionTable } from '../../bfd/clients/session-table.js';
import { pathKey, type SessionChange } from '../../bfd/spec.js';
import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import type { WorkQueue } from '../../runtime/engine/work-queue.js';
import { linkFinder } from '../../system/linux/rtnetlink/link-finder.js';
import type { findLink } from '../../system/linux/rtnetlink/links.js';
import type { Footing } from '../protocol/footing.js';
import type { Reporter } from '../reporter.js';
import type { GroupSpec, Tracked, TrackedStatus } from '../spec.js';
import { CoveringRoutes } from './covering-routes.js';
import { isReachable } from './reachability.js';

interface Surroundings {
  readonly engine: EngineServices;
  readonly queue: WorkQueue;
  readonly reporter: Reporter;
}

const keyOf = (tracked: Tracked): string =>
  tracked.kind === 'session' ? pathKey(tracked.path) : `${tracked.kind} ${tracked.name}`;

/** The links, networks and BFD sessions that groups track, and what their loss costs each group. */
export class Tracker {
  #tracked = new Map<string, Tracked>();
  /** For each sync group, all that its members track, with the highest decrement of each. */
  #pooled = new Map<string, Map<string, number>>();
  /** A network is missing until the routes have been read. */
  #isUp = new Map<string, boolean>();
  #routes?: CoveringRoutes;
  readonly #awaitingRoutes: (() => void)[] = [];

  /** `onChange` is called when a verdict may have changed. */
  constructor(
    private readonly surroundings: Surroundings,
    private readonly onChange: () => void,
  ) {}

  /** For these groups, and no others. */
  follow(groups: readonly GroupSpec[]): void {
    [this.#tracked, this.#pooled] = [new Map<string, Tracked>(), new Map<string, never>()];
    for (const { tracked = [], syncGroup } of groups) {
      for (const each of tracked) this.#tracked.set(keyOf(each), each);
      if (syncGroup === undefined) continue;
      this.#pooled.set(syncGroup, decrementsOf(tracked, this.#pooled.get(syncGroup)));
    }
    const { listeners } = this.surroundings.engine.shared(sessionTable);
    if (this.#tracked.size > 0) listeners.add(this.#onSession);
    else listeners.delete(this.#onSession);
    this.#watchRoutes();
    this.#survey();
    this.onChange();
  }

  /** A link or an address has changed. The kernel sends no event for the IPv4 routes that go too. */
  networkChanged(): void {
    this.#routes?.reread();
    this.refresh();
  }

  refresh(): void {
    if (this.#tracked.size > 0) this.surroundings.queue.add(this.#survey, { urgent: true });
  }

  /** Resolves when there is a verdict on every group. */
  async settled(): Promise<void> {
    if (!this.#routes || this.#routes.routes) return;
    await new Promise<void>((resolve) => this.#awaitingRoutes.push(resolve));
  }

  /** What is not yet known costs nothing. */
  verdictOn({ tracked = [], syncGroup }: GroupSpec) {
    const decrements = this.#pooled.get(syncGroup ?? '') ?? decrementsOf(tracked);
    const isLost = (key: string) => this.#isUp.get(key) === false;
    const footing = {
      decrement: [...decrements].reduce((sum, [key, cost]) => sum + (isLost(key) ? cost : 0), 0),
      lacksSession: tracked.some((each) => each.isRequired && isLost(keyOf(each))),
    } satisfies Partial<Footing>;
    return { footing, isKnown: [...decrements.keys()].every((key) => this.#isUp.has(key)) };
  }

  statusOf({ tracked = [] }: GroupSpec): TrackedStatus[] {
    return tracked.map((each) => ({ ...each, isUp: this.#isUp.get(keyOf(each)) }));
  }

  save() {
    return { isUp: this.#isUp };
  }

  restore({ isUp }: Saved<Tracker>): void {
    this.#isUp = isUp;
  }

  #watchRoutes(): void {
    const { engine, reporter } = this.surroundings;
    const all = [...this.#tracked.values()];
    const prefixes = new Set(all.flatMap((each) => (each.kind === 'network' ? each.name : [])));
    if (isDeepStrictEqual(prefixes, this.#routes?.prefixes)) return;
    this.#routes?.close();
    this.#routes = undefined;
    if (prefixes.size === 0) return;
    this.#routes = new CoveringRoutes(prefixes, engine.clock, {
      onRead: this.#survey,
      onError: (thrown) => {
        reporter.fault('the tracked routes cannot be read', messageOf(thrown));
        this.#survey();
      },
    });
  }

  readonly #onSession = ({ path }: SessionChange): void => {
    if (this.#tracked.has(pathKey(path))) this.refresh();
  };

  readonly #survey = (): void => {
    const [before, find] = [this.#isUp, linkFinder()];
    this.#isUp = new Map();
    for (const [key, tracked] of this.#tracked) {
      const isUp = this.#examine(tracked, find) ?? before.get(key);
      if (isUp !== undefined) this.#isUp.set(key, isUp);
    }
    if (!isDeepStrictEqual(this.#isUp, before)) this.onChange();
    if (this.#routes && !this.#routes.routes) return;
    for (const resolve of this.#awaitingRoutes.splice(0)) resolve();
  };

  #examine(tracked: Tracked, find: typeof findLink): boolean | undefined {
    const routes = this.#routes?.routes;
    switch (tracked.kind) {
      case 'interface':
        return find(tracked.name)?.running ?? false;
      case 'network':
        return routes && isReachable(tracked.name, routes, find);
      case 'session':
        // RFC 5882 3.2: with no other means to tell, AdminDown counts as Down.
        return this.surroundings.engine.shared(sessionTable).status(keyOf(tracked))?.state === 'up';
    }
  }
}

function decrementsOf(tracked: readonly Tracked[], decrements = new Map<string, number>()) {
  for (const each of tracked) {
    const key = keyOf(each);
    decrements.set(key, Math.max(each.decrement, decrements.get(key) ?? 0));
  }
  return decrements;
}
