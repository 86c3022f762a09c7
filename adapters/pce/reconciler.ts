import { messageOf } from '../../yang/error.js';
import type { Timer } from '../engine/clock.js';
import { groupKey } from './associations.js';
import type { ReportedLsp } from './lsp-database.js';
import { trialGroupOf } from './make-before-break.js';
import type { LspConfig } from './model.js';
import { lifecycleOrder, obstacleOf, type Order, pathOrder } from './orders.js';
import type { Peer, PeerHost } from './peer.js';
import { type Demand, demandsOf, type Placement, plan, usesSegments } from './plan.js';
import { lspKey, type Retired } from './retired.js';
import type { Session } from './session.js';
import { Topology } from './topology.js';
import { ASSOCIATION_TYPE } from './wire/codes.js';
import { kilobitsOf } from './wire/objects.js';

/** The last order for an LSP that is not yet as planned. */
interface Attempt {
  readonly session?: Session;
  readonly signature: string;
  readonly placement?: Placement;
  /** Absent until the router has answered. */
  retryAt?: number;
  error?: string;
}

interface Dispatch {
  readonly demand: Demand;
  readonly order: Order;
  readonly attempt: Attempt;
}

/** Compares the plan with the reports, and sends each router what it lacks. */
export class Reconciler {
  /** Configured LSPs whose path was edited, which moves even one in a make-before-break group. */
  readonly edited = new Set<string>();
  #attempts = new Map<string, Attempt>();
  #problems = new Map<string, string>();
  readonly #retry: Timer;

  constructor(
    private readonly host: PeerHost,
    private readonly peers: ReadonlyMap<string, Peer>,
    private readonly retired: Retired,
  ) {
    this.#retry = host.clock.timer(() => host.changed());
  }

  problemOf({ peer, name }: LspConfig): string | undefined {
    const key = lspKey(peer, name);
    return this.#problems.get(key) ?? this.#attempts.get(key)?.error;
  }

  /** With the bandwidth taken that LSPs have, or are about to have. */
  topology(): Topology {
    const topology = new Topology(this.host.config.topology);
    const held = new Map<string, Placement | undefined>();
    for (const [key, attempt] of this.#attempts) held.set(key, placementOf(attempt));
    for (const { address, lsps } of this.peers.values()) {
      for (const lsp of lsps.byId.values()) {
        held.set(lspKey(address, lsp.name), this.#heldBy(topology, address, lsp.name, lsp));
      }
    }
    for (const each of held.values()) if (each) topology.reserve(each.route, each.bandwidth);
    return topology;
  }

  run(): void {
    const topology = this.topology();
    const attempts = new Map<string, Attempt>();
    const dispatches: Dispatch[] = [];
    const pursue = (demand: Demand, order: Order, placement?: Placement) => {
      const key = lspKey(demand.peer.address, demand.name);
      const attempt = { session: demand.peer.session, signature: JSON.stringify(order), placement };
      const last = this.#attempts.get(key);
      const waits = last !== undefined && this.#mustWait(last, attempt);
      attempts.set(key, waits ? last : attempt);
      if (!waits) dispatches.push({ demand, order, attempt });
    };

    this.#problems = new Map();
    const toRoute = demandsOf(this.host.config, this.peers, this.retired).filter((demand) => {
      const obstacle = obstacleOf(demand);
      const order = obstacle ? undefined : lifecycleOrder(demand);
      if (obstacle) this.#problems.set(lspKey(demand.peer.address, demand.name), obstacle);
      if (order) pursue(demand, order);
      return !obstacle && !order && !this.#isSteeredByActions(demand);
    });
    const routes = plan(topology, toRoute, ({ peer, name, reported }) =>
      this.#heldBy(topology, peer.address, name, reported),
    );
    for (const demand of toRoute) {
      const route = routes.get(demand);
      const order = route && pathOrder(demand, topology.hopsOf(route, usesSegments(demand)));
      if (!route) this.#problems.set(lspKey(demand.peer.address, demand.name), 'there is no path');
      else if (order) pursue(demand, order, { route, bandwidth: demand.bandwidth });
      else if (demand.config) this.edited.delete(demand.name);
    }
    // An LSP must not be initiated twice because it was out of the plan for a moment.
    for (const [key, last] of this.#attempts)
      if (last.retryAt === undefined) attempts.set(key, last);
    this.#attempts = attempts;
    for (const message of inMessages(dispatches)) this.#send(message);
    this.#scheduleRetry();
  }

  /** Whether a router could have an LSP, as far as the PCE can tell. */
  mayExist(address: string, name: string): boolean {
    const peer = this.peers.get(address);
    if (!peer) return false;
    return (
      peer.state !== 'up' || peer.lsps.byName.has(name) || this.#attempts.has(lspKey(address, name))
    );
  }

  stop(): void {
    this.#retry.cancel();
  }

  #isSteeredByActions({ reported, name }: Demand): boolean {
    return !!reported && !!trialGroupOf(reported, this.host.config) && !this.edited.has(name);
  }

  #mustWait(last: Attempt, next: Attempt): boolean {
    if (last.retryAt === undefined) return true;
    const isRepeat = last.session === next.session && last.signature === next.signature;
    return isRepeat && this.host.clock.now() < last.retryAt;
  }

  #heldBy(
    topology: Topology,
    peer: string,
    name: string,
    lsp?: ReportedLsp,
  ): Placement | undefined {
    const ordered = placementOf(this.#attempts.get(lspKey(peer, name)));
    if (ordered || !lsp?.working || lsp.source === undefined) return ordered;
    const route = topology.routeOf(lsp.source, lsp.working.hops);
    return { route, bandwidth: this.#isSecondView(lsp) ? 0 : kilobitsOf(lsp.bytesPerSecond) };
  }

  /** Both ends report the reverse LSP of a single-sided group, but it takes bandwidth once. */
  #isSecondView(lsp: ReportedLsp): boolean {
    return [...lsp.associations.values()]
      .filter(({ type }) => type === ASSOCIATION_TYPE['single-sided'])
      .flatMap((association) => this.host.groups.membersOf(association))
      .some(
        (other) => other.reverse && other.lsp.peer !== lsp.peer && other.lsp.source === lsp.source,
      );
  }

  #send(message: readonly [Dispatch, ...Dispatch[]]): void {
    const { peer } = message[0].demand;
    const answers = peer.request(
      message[0].order.type,
      message.map(({ order }) => order),
    );
    message.forEach(({ demand, attempt }, index) => {
      void answers[index]
        ?.catch((error: unknown) => peer.lspFailed(demand.name, (attempt.error = messageOf(error))))
        .finally(() => {
          const { clock, config } = this.host;
          attempt.retryAt = clock.now() + config.timers['retry-interval'] * 1000;
          this.host.changed();
        });
    });
  }

  #scheduleRetry(): void {
    let next = Infinity;
    for (const { retryAt = Infinity } of this.#attempts.values()) next = Math.min(next, retryAt);
    if (next === Infinity) this.#retry.cancel();
    else this.#retry.setAt(next);
  }
}

const placementOf = (attempt?: Attempt) => (attempt?.error ? undefined : attempt?.placement);

/** Both LSPs of a single-sided group travel in one message (RFC 9059 5.1). */
function inMessages(dispatches: readonly Dispatch[]): Iterable<[Dispatch, ...Dispatch[]]> {
  const messages = new Map<string, [Dispatch, ...Dispatch[]]>();
  for (const dispatch of dispatches) {
    const { association, peer, name } = dispatch.demand;
    const about = association ? `group ${groupKey(association)}` : `lsp ${name}`;
    const key = `${peer.address} ${dispatch.order.type} ${about}`;
    messages.set(key, [...(messages.get(key) ?? []), dispatch] as [Dispatch, ...Dispatch[]]);
  }
  return messages.values();
}
