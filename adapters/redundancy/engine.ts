import { isDeepStrictEqual } from 'node:util';
import { Leases } from '../bfd/clients/leases.js';
import { sessionTable } from '../bfd/clients/session-table.js';
import { pathKey } from '../bfd/spec.js';
import type { Engine, EngineContext, Saved } from '../runtime/engine/engine.js';
import { Partnership } from './partnership.js';
import { ServiceAddresses } from './service-addresses.js';
import type {
  PeerSpec,
  PeerStatus,
  ServiceChange,
  ServiceSpec,
  ServiceStatus,
  Standing,
} from './spec.js';

export interface RedundancyProtocol {
  readonly item: ServiceSpec;
  /** `changed`: there is other news in the state. */
  readonly event: ServiceChange | 'changed';
  readonly calls: {
    services(none: undefined): ServiceStatus[];
    peers(none: undefined): PeerStatus[];
  };
}

interface Partner {
  spec: PeerSpec;
  readonly partnership: Partnership;
}

export const startRedundancyEngine = (
  context: EngineContext<RedundancyProtocol>,
): Engine<RedundancyProtocol> => new RedundancyEngine(context);

/** Joins each partnership to its BFD session and to the kernel. */
class RedundancyEngine implements Engine<RedundancyProtocol> {
  readonly #services = new Map<string, ServiceSpec>();
  readonly #active = new Map<number, ServiceSpec>();
  readonly #partners = new Map<string, Partner>();
  readonly #leases: Leases;
  /** Present while there are services. */
  #addresses?: ServiceAddresses;

  readonly calls: RedundancyProtocol['calls'] = {
    services: () =>
      this.#partnerships
        .flatMap(({ services }) => services)
        .map((status) => ({ ...status, addressFault: this.#addresses?.faultOf(status.id) })),
    peers: () => this.#partnerships.map(({ status }) => status),
  };

  constructor(private readonly context: EngineContext<RedundancyProtocol>) {
    this.#leases = new Leases(context.shared(sessionTable));
  }

  set(key: string, spec: ServiceSpec): void {
    const old = this.#services.get(key);
    if (old && old.peer.name !== spec.peer.name) this.delete(key);
    // This fails while another engine has the BFD port, whose addresses must not be swept away.
    const partnership = this.#join(spec.peer);
    if (old && old.role !== spec.role) partnership.delete(spec.id);
    this.#addresses ??= new ServiceAddresses(this.context, {
      onLinkChange: () => this.#partnerships.forEach((each) => each.review()),
      onFaultChange: () => this.context.emit('changed'),
    });
    this.#services.set(key, spec);
    partnership.set(spec);
    if (this.#active.has(spec.id)) this.#activate(spec);
  }

  delete(key: string): void {
    const spec = this.#services.get(key);
    const partnership = spec && this.#partners.get(spec.peer.name)?.partnership;
    if (!partnership) return;
    this.#services.delete(key);
    partnership.delete(spec.id);
    // The addresses go before the peer is told to take them.
    if (this.#services.size === 0) this.#dropAddresses();
    if (!partnership.isEmpty) return;
    partnership.close();
    this.#partners.delete(spec.peer.name);
    this.#leases.delete(spec.peer.name);
  }

  stop(): void {
    this.#dropAddresses();
    for (const key of this.#services.keys()) this.delete(key);
  }

  recap(): ServiceChange[] {
    return [...this.#partners].flatMap(([peer, { partnership }]) =>
      partnership.services.map(({ id, state, reason }) => ({ id, peer, state, reason })),
    );
  }

  save() {
    const partners = new Map(
      Array.from(this.#partners, ([name, { partnership }]) => [name, partnership.save()]),
    );
    return { partners, active: this.#active, addresses: this.#addresses?.save() ?? [] };
  }

  restore({ partners, active, addresses }: Saved<RedundancyEngine>): void {
    for (const [name, saved] of partners) this.#partners.get(name)?.partnership.restore(saved);
    for (const [id, spec] of active) this.#active.set(id, spec);
    this.#addresses?.restore(addresses);
  }

  #dropAddresses(): void {
    this.#addresses?.close();
    this.#addresses = undefined;
  }

  get #partnerships(): Partnership[] {
    return Array.from(this.#partners.values(), ({ partnership }) => partnership);
  }

  #join(spec: PeerSpec): Partnership {
    const known = this.#partners.get(spec.name);
    if (known && isDeepStrictEqual(known.spec, spec)) return known.partnership;
    const partnership = known?.partnership ?? this.#createPartnership(spec);
    try {
      const lease = this.#leases.set(spec.name, {
        client: 'redundancy',
        spec: { ...spec.session, extension: partnership.signal.extension },
        onChange: ({ state }) => partnership.onSessionState(state),
      });
      if (known && pathKey(known.spec.session.path) !== pathKey(spec.session.path)) {
        partnership.awaitSession();
      }
      partnership.onSessionState(lease.status().state);
    } catch (thrown) {
      if (!known) partnership.close();
      throw thrown;
    }
    this.#partners.set(spec.name, { spec, partnership });
    return partnership;
  }

  #createPartnership(peer: PeerSpec): Partnership {
    const { context } = this;
    return new Partnership(peer, {
      clock: context.clock,
      linkIsUp: (name) => this.#addresses?.linkIsUp(name) ?? false,
      onServiceChange: (spec, standing) => this.#follow(spec, standing),
      onPeerChange: (status) => {
        context.log.info({ peer: peer.name, status }, 'a redundancy peer has changed status');
        context.emit('changed');
        if (status !== 'up') return;
        // The peer may have been active too, and hosts may have its MAC.
        for (const spec of this.#active.values()) {
          if (spec.peer.name === peer.name) this.#activate(spec);
        }
      },
    });
  }

  #follow(spec: ServiceSpec, standing: Standing): void {
    if (standing.state === 'active') this.#activate(spec);
    else if (this.#active.delete(spec.id)) this.#addresses?.release(spec.id);
    this.context.emit({ id: spec.id, peer: spec.peer.name, ...standing });
  }

  #activate(spec: ServiceSpec): void {
    this.#active.set(spec.id, spec);
    this.#addresses?.hold(spec);
  }
}
