import type { Timer } from '../runtime/engine/clock.js';
import { kilobitsOf } from './packet/objects.js';
import type { Order, Peer } from './peer.js';
import { type Instance, isUp, type ReportedLsp } from './reported-lsp.js';
import type { Session } from './session.js';
import type { LspName, LspSpec } from './spec.js';
import type { Holding, Route } from './topology.js';

/** A path that was ordered, and the bandwidth that it takes. */
export interface Placement {
  readonly route: Route;
  readonly bandwidth: number;
}

/** The last order for an LSP that is not yet as planned. */
interface Attempt {
  readonly session?: Session;
  readonly signature: string;
  readonly isRepeat: boolean;
  placement?: Placement;
  failure?: string;
  /** Absent until the router has answered, and set until the order may be repeated. */
  retry?: Timer;
}

/** One name on one router: what is configured, what is reported, and the order between them. */
export class TrackedLsp implements LspName {
  /** Those that shared a bidirectional group with it when it was last touched. */
  partners: readonly LspName[] = [];
  /** Why nothing can be ordered. */
  obstacle?: string;
  /** Its configured path was edited, which moves it even in a make-before-break group. */
  edited = false;
  #attempt?: Attempt;

  constructor(
    readonly router: Peer,
    readonly name: string,
  ) {}

  get peer(): string {
    return this.router.address;
  }

  get spec(): LspSpec | undefined {
    return this.router.host.intent.lspOn(this.peer, this.name);
  }

  get reported(): ReportedLsp | undefined {
    return this.router.lsps.byName.get(this.name);
  }

  get problem(): string | undefined {
    const { failure, isRepeat } = this.#attempt ?? {};
    return this.obstacle ?? failure ?? (isRepeat ? 'the last request had no effect' : undefined);
  }

  get isIdle(): boolean {
    return this.#attempt === undefined;
  }

  /** Whether the router has carried out an order, which is too recent to be repeated. */
  get isFresh(): boolean {
    return this.#attempt?.retry?.isSet === true && this.#attempt.failure === undefined;
  }

  /** The route that it has, or is about to have. */
  get route(): Route | undefined {
    return this.#attempt?.placement?.route ?? this.#routeOf(this.reported?.working);
  }

  get holding(): Holding {
    const { reported } = this;
    const trials = [...(reported?.instances.values() ?? [])].filter(({ trial }) => trial);
    const routes = [this.route, ...trials.map((trial) => this.#routeOf(trial))];
    const counts = reported && !this.router.host.groups.isSecondView(reported);
    const present = counts ? kilobitsOf(reported.bytesPerSecond) : 0;
    const bandwidth = this.#attempt?.placement?.bandwidth ?? present;
    // Hops may end at an interface of the destination, or short of it (RFC 3209 4.3.4.1).
    const end = reported?.destination ?? this.spec?.destination;
    const isSignalled = (route: Route) => route.length > 1 || isUp(reported?.working?.status);
    const whole = (route: Route) => (end && isSignalled(route) ? [...route, end] : route);
    return { routes: routes.filter((route) => route !== undefined).map(whole), bandwidth };
  }

  /** Whether to send the order now. One is sent at a time, and the same one not again at once. */
  begin(order: Order, placement?: Placement): boolean {
    const [last, { session }, signature] = [this.#attempt, this.router, JSON.stringify(order)];
    const isRepeat = last?.session === session && last?.signature === signature;
    if (last && (!last.retry || (isRepeat && last.retry.isSet))) return false;
    last?.retry?.cancel();
    const failure = isRepeat ? last.failure : undefined;
    this.#attempt = { session, signature, isRepeat, placement, failure };
    return true;
  }

  answered(failure?: string): void {
    const [attempt, { host }] = [this.#attempt, this.router];
    if (!attempt) return;
    attempt.failure = failure;
    if (failure !== undefined) attempt.placement = undefined;
    attempt.retry = host.clock.timer(() => host.touch(this));
    attempt.retry.setAfter(host.settings.retryInterval * 1000);
  }

  /** Forgets the last order, unless its answer is to come: an LSP must not be initiated twice. */
  rest(): void {
    if (!this.#attempt?.retry) return;
    this.#attempt.retry.cancel();
    this.#attempt = undefined;
  }

  #routeOf(instance?: Instance): Route | undefined {
    const source = this.reported?.source ?? this.spec?.source;
    if (!instance || source === undefined) return undefined;
    return this.router.host.topology.routeOf(source, instance.hops);
  }
}
