import { isDeepStrictEqual } from 'node:util';
import { Daemon } from '../system/frr/daemon.js';
import type { Stanza } from '../system/frr/stanza.js';
import type { AdapterContext } from '../index.js';
import { neighborFault } from './check.js';
import {
  type BgpConfig,
  type Model,
  NEIGHBOR,
  type NeighborChange,
  type NeighborConfig,
  type NeighborState,
  STATE_CHANGED,
} from './model.js';
import { NeighborWatch, type Shown } from './neighbor-watch.js';
import {
  instanceStanza,
  neighborStanza,
  profileStanza,
  routerIdStanza,
  SHOW_NEIGHBORS,
} from './translate.js';

/** Keeps the neighbours in bgpd and their BFD profiles in bfdd, and follows their state. */
export class Speaker {
  readonly #bfdd: Daemon;
  readonly #bgpd: Daemon;
  #neighbors = new Map<string, { stanza: Stanza; watch: NeighborWatch }>();

  constructor(private readonly context: AdapterContext<Model>) {
    this.#bfdd = new Daemon(context, 'bfdd');
    this.#bgpd = new Daemon(context, 'bgpd', {
      poll: async (vty) => this.#see(await vty.json(SHOW_NEIGHBORS)),
      onLost: () => this.#see({}),
    });
  }

  /** `directory` holds FRR's sockets. */
  async configure(directory: string, bgp: BgpConfig | undefined): Promise<void> {
    const configs = bgp?.neighbor?.filter(this.#isUsable) ?? [];
    const previous = this.#neighbors;
    const stanzas: Stanza[] = [];
    this.#neighbors = new Map();
    if (bgp) {
      stanzas.push(instanceStanza(bgp.as));
      if (bgp['router-id']) stanzas.push(routerIdStanza(bgp.as, bgp['router-id']));
      for (const config of configs) {
        const { address } = config;
        const stanza = neighborStanza(bgp.as, config);
        const watch = previous.get(address)?.watch ?? new NeighborWatch(address, this.#announce);
        this.#neighbors.set(address, { stanza, watch });
        stanzas.push(stanza);
      }
    }
    const profiles = configs.filter(({ bfd }) => bfd.enabled).map(profileStanza);
    await Promise.all([this.#bfdd.keep(directory, profiles), this.#bgpd.keep(directory, stanzas)]);
    this.context.stateChanged(NEIGHBOR);
  }

  async report(): Promise<NeighborState[]> {
    await this.#bgpd.refresh();
    return this.#lastSeen();
  }

  async close(): Promise<void> {
    await Promise.all([this.#bfdd.close(), this.#bgpd.close()]);
  }

  #lastSeen(): NeighborState[] {
    return [...this.#neighbors.values()].flatMap(({ watch }) => watch.report ?? []);
  }

  #see(all: Record<string, Shown>): void {
    const before = this.#lastSeen();
    for (const [address, { stanza, watch }] of this.#neighbors) {
      const shown = all[address];
      if (shown && this.#bgpd.owns(stanza)) watch.see(this.#withLiveBfd(shown));
      else watch.lose();
    }
    if (!isDeepStrictEqual(before, this.#lastSeen())) this.context.stateChanged(NEIGHBOR);
  }

  /** bgpd goes on showing the last that it heard from a bfdd that has died or hangs. */
  #withLiveBfd(shown: Shown): Shown {
    const isStale = shown.peerBfdInfo?.status === 'Up' && !this.#bfdd.answers;
    return isStale ? { ...shown, peerBfdInfo: { status: 'Down' } } : shown;
  }

  readonly #announce = (change: NeighborChange): void => {
    this.context.notify(STATE_CHANGED, change);
    const { address, 'last-error': error } = change;
    if (!error) return;
    this.context.log.warn({ address, reason: error.reason }, 'a BGP connection has ended');
  };

  /** What was stored while this adapter was off has never been checked. */
  readonly #isUsable = (config: NeighborConfig): boolean => {
    const [{ address }, reason] = [config, neighborFault(config)];
    if (reason) this.context.log.warn({ address, reason }, 'a neighbour cannot run');
    return !reason;
  };
}
