import { isDeepStrictEqual } from 'node:util';
import type { Liveness } from '../../bfd/clients/client-engine.js';
import { BfdClient } from '../../bfd/clients/client.js';
import { pathKey, type SessionSpec } from '../../bfd/spec.js';
import type { EngineHost } from '../../runtime/engine/attach-engine.js';
import type { Clock, Timer } from '../../runtime/engine/clock.js';
import type { Route } from '../../system/linux/rtnetlink/routes.js';
import { hopsOf } from '../kernel-routes.js';
import type { UplinkState } from '../model.js';
import type { Network } from '../network.js';
import type { Uplink } from './spec.js';

/** How long an uplink stays in use while its session is not Up and has not failed either. */
const GRACE_MS = 10_000;

interface Session {
  spec?: SessionSpec;
  isAlive: boolean;
  readonly grace: Timer;
}

interface Listener {
  /** The uplinks need assessing again. */
  onLiveness(): void;
  onChange(name: string, state: UplinkState): void;
}

const sessionKey = (name: string, { path }: SessionSpec) => `${pathKey(path)} ${name}`;

/** Tracks uplinks by the state of their links, and by BFD. */
export class Uplinks {
  states: ReadonlyMap<string, UplinkState> = new Map();
  readonly #bfd: BfdClient;
  readonly #sessions = new Map<string, Session>();
  #uplinks: readonly Uplink[] = [];

  constructor(
    host: EngineHost,
    private readonly clock: Clock,
    private readonly listener: Listener,
  ) {
    this.#bfd = new BfdClient(host, 'multihoming', (key, liveness) => this.#hear(key, liveness));
  }

  /** `leftOver` are the routes of an earlier run, whose next hops were working then. */
  async configure(uplinks: readonly Uplink[], leftOver: readonly Route[]): Promise<void> {
    this.#uplinks = uplinks;
    const gateways = new Set(leftOver.flatMap(hopsOf).map(({ gateway }) => gateway));
    const surplus = new Map(this.#sessions);
    for (const { name, hop, bfd } of uplinks) {
      if (!bfd) continue;
      const key = sessionKey(name, bfd);
      surplus.delete(key);
      const wasInUse = gateways.has(hop.address) || this.states.get(name) === 'up';
      const session = this.#sessions.get(key) ?? this.#open(key, wasInUse);
      if (!isDeepStrictEqual(session.spec, bfd)) await this.#bfd.request(key, bfd);
      session.spec = bfd;
    }
    for (const [key, { grace }] of surplus) {
      grace.cancel();
      this.#sessions.delete(key);
      await this.#bfd.release(key);
    }
  }

  /** Returns those that are up. */
  assess(network: Network): Uplink[] {
    const before = this.states;
    this.states = new Map(this.#uplinks.map((each) => [each.name, this.#stateOf(each, network)]));
    for (const [name, state] of this.states) {
      if (before.get(name) !== state) this.listener.onChange(name, state);
    }
    return this.#uplinks.filter(({ name }) => this.states.get(name) === 'up');
  }

  close(): Promise<void> {
    for (const { grace } of this.#sessions.values()) grace.cancel();
    this.#sessions.clear();
    return this.#bfd.close();
  }

  #stateOf({ name, hop, bfd }: Uplink, network: Network): UplinkState {
    if (!network.runningLink(hop.interface)) return 'link-down';
    if (!network.resolveHop(hop)) return 'next-hop-unreachable';
    return !bfd || this.#sessions.get(sessionKey(name, bfd))?.isAlive ? 'up' : 'bfd-down';
  }

  #open(key: string, isAlive: boolean): Session {
    const grace = this.clock.timer(() => this.#hear(key, { state: 'down', failed: true }));
    const session = { isAlive, grace };
    this.#sessions.set(key, session);
    return session;
  }

  #hear(key: string, { state, failed }: Liveness): void {
    const session = this.#sessions.get(key);
    if (!session) return;
    if (state === 'up' || failed) {
      session.grace.cancel();
      session.isAlive = state === 'up';
      this.listener.onLiveness();
    } else if (session.isAlive && !session.grace.isSet) {
      // A restart or AdminDown says nothing of the path, but nothing else would (RFC 5882 3.2).
      session.grace.setAfter(GRACE_MS);
    }
  }
}
