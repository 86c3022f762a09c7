import { messageOf } from '../../yang/error.js';
import { groupBy } from '../system/linux/group-by.js';
import { roleOf } from './associations.js';
import { type Demand, demandOf } from './demand.js';
import { trialGroupOf } from './make-before-break.js';
import { lifecycleOrder, obstacleOf, pathOrder } from './orders.js';
import type { Order, Peer, PeerHost } from './peer.js';
import { plan, type Unit, unitsOf } from './plan.js';
import { isUp } from './reported-lsp.js';
import type { Retired } from './retired.js';
import { lspKey, type LspName, parseLspKey } from './spec.js';
import type { Impact } from './topology.js';
import { TrackedLsp } from './tracked-lsp.js';

interface Dispatch {
  readonly lsp: TrackedLsp;
  readonly order: Order;
}

/** Compares the plan with the reports, for the LSPs that were touched, and orders what is lacking. */
export class Reconciler {
  readonly #byPeer = new Map<string, Map<string, TrackedLsp>>();
  readonly #dirty = new Set<TrackedLsp>();
  /** Those that wait for bandwidth, and whether some has come free since they were planned. */
  readonly #squeezed = new Set<TrackedLsp>();
  #freed = false;

  constructor(
    private readonly host: PeerHost,
    private readonly peers: ReadonlyMap<string, Peer>,
    private readonly retired: Retired,
  ) {}

  get(lsp: LspName): TrackedLsp | undefined {
    return this.#byPeer.get(lsp.peer)?.get(lsp.name);
  }

  /** The bandwidth is counted at once, as a request may come before the next `run`. */
  touch(name: LspName): void {
    const lsp = this.#track(name);
    if (!lsp) return;
    const { intent, groups } = this.host;
    const configured = lsp.spec && intent.partnerOf(lsp.name);
    const reported = groups.partnersOf(lsp.reported).map((member) => member.lsp);
    const former = lsp.partners;
    lsp.partners = configured ? [configured, ...reported] : reported;
    for (const each of this.#withOthers(lsp, [...former, ...lsp.partners])) {
      this.#hold(each);
      this.#dirty.add(each);
    }
  }

  /** They are planned in the order in which they became known, wherever a turn split the reports. */
  touchPeer(address: string): void {
    const lsps = [...(this.#byPeer.get(address)?.values() ?? [])];
    for (const lsp of lsps) this.#dirty.delete(lsp);
    for (const lsp of lsps) this.touch(lsp);
  }

  topologyChanged({ all, freed, holders }: Impact): void {
    this.#freed ||= freed;
    if (all) for (const address of this.#byPeer.keys()) this.touchPeer(address);
    else for (const key of holders) this.touch(parseLspKey(key));
  }

  forgetPeer(address: string): void {
    for (const lsp of this.#byPeer.get(address)?.values() ?? []) this.#forget(lsp);
    this.#byPeer.delete(address);
  }

  /** Plans for at most so many LSPs, each with its partners. Returns whether that was all. */
  run(most: number): boolean {
    if (this.#freed && this.#dirty.size === 0) {
      for (const lsp of this.#squeezed) this.#dirty.add(lsp);
      this.#freed = false;
    }
    let left = most;
    for (const lsp of this.#dirty) {
      if (left-- === 0) break;
      this.#reconcile([...this.#withOthers(lsp, lsp.partners)]);
    }
    return this.#dirty.size === 0 && !(this.#freed && this.#squeezed.size > 0);
  }

  #reconcile(family: readonly TrackedLsp[]): void {
    const dispatches: Dispatch[] = [];
    const toRoute: Demand[] = [];
    for (const lsp of family) {
      this.#dirty.delete(lsp);
      this.#squeezed.delete(lsp);
      const demand = demandOf(lsp, this.retired.has(lsp));
      lsp.obstacle = demand && obstacleOf(demand);
      const isOpen = demand !== undefined && lsp.obstacle === undefined;
      const order = isOpen ? lifecycleOrder(demand) : undefined;
      if (order && lsp.begin(order)) dispatches.push({ lsp, order });
      if (order) continue;
      if (isOpen && !this.#isSteeredByActions(lsp)) toRoute.push(demand);
      else lsp.rest();
    }
    const isReverse = ({ association }: Demand) =>
      association && roleOf(association).reverse ? 1 : 0;
    toRoute.sort((a, b) => isReverse(a) - isReverse(b));
    for (const unit of unitsOf(toRoute)) dispatches.push(...this.#route(unit));

    // Both LSPs of a single-sided group travel in one message (RFC 9059 5.1).
    const messages = groupBy(dispatches, ({ lsp, order }) => `${lsp.peer} ${order.type}`);
    for (const message of messages.values()) this.#send(message);
    for (const lsp of family) {
      this.#hold(lsp);
      this.#dropIfDone(lsp);
    }
  }

  /** An LSP that has no path stays as it is. */
  *#route(unit: Unit): Generator<Dispatch> {
    const { route: there, squeezed } = plan(unit);
    for (const demand of unit.filter((each) => each !== undefined)) {
      const { lsp, bandwidth, reported } = demand;
      const route = demand === unit[0] ? there : there?.toReversed();
      const order = route && pathOrder(demand, route);
      if (squeezed) this.#squeezed.add(lsp);
      if (!route) {
        lsp.obstacle = 'there is no path';
        lsp.rest();
      } else if (!order) {
        lsp.edited = false;
        // A path that is still coming up may fail, and is then not to be ordered again at once.
        if (isUp(reported?.working?.status) || !lsp.isFresh) lsp.rest();
      } else if (lsp.begin(order, { route, bandwidth })) {
        yield { lsp, order };
      }
      this.#hold(lsp);
    }
  }

  #isSteeredByActions({ reported, edited }: TrackedLsp): boolean {
    return !edited && trialGroupOf(reported, this.host.settings) !== undefined;
  }

  #send(message: readonly Dispatch[]): void {
    const orders = message.map(({ order }) => order);
    const answers = message[0]?.lsp.router.request(message[0].order.type, orders) ?? [];
    message.forEach(({ lsp }, index) => {
      const onAnswer = (failure?: string) => {
        if (failure !== undefined) lsp.router.lspFailed(lsp.name, failure);
        lsp.answered(failure);
        this.host.touch(lsp);
      };
      void answers[index]?.then(
        () => onAnswer(),
        (error: unknown) => onAnswer(messageOf(error)),
      );
    });
  }

  #hold(lsp: TrackedLsp): void {
    if (this.host.topology.hold(lspKey(lsp), lsp.holding)) this.#freed = true;
  }

  #dropIfDone(lsp: TrackedLsp): void {
    const isSure = lsp.router.state === 'up' && lsp.isIdle;
    if (isSure && !lsp.reported?.created) this.retired.delete(lsp);
    if (lsp.isIdle && !lsp.spec && !lsp.reported && !this.retired.has(lsp)) this.#forget(lsp);
  }

  #forget(lsp: TrackedLsp): void {
    lsp.rest();
    if (this.host.topology.hold(lspKey(lsp), { routes: [], bandwidth: 0 })) this.#freed = true;
    this.#dirty.delete(lsp);
    this.#squeezed.delete(lsp);
    this.#byPeer.get(lsp.peer)?.delete(lsp.name);
  }

  #withOthers(lsp: TrackedLsp, others: readonly LspName[]): Set<TrackedLsp> {
    return new Set([lsp, ...others.flatMap((name) => this.#track(name) ?? [])]);
  }

  #track({ peer: address, name }: LspName): TrackedLsp | undefined {
    const peer = this.peers.get(address);
    if (!peer) return undefined;
    const lsps = this.#byPeer.get(address) ?? new Map<string, TrackedLsp>();
    const lsp = lsps.get(name) ?? new TrackedLsp(peer, name);
    this.#byPeer.set(address, lsps.set(name, lsp));
    return lsp;
  }
}
