import type { Timer } from '../../runtime/engine/clock.js';
import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import type { State } from '../packet.js';
import { IpSession } from '../sockets/ip-session.js';
import { LinkDirectory } from '../sockets/link-directory.js';
import { outlets } from '../sockets/outlets.js';
import {
  type AuthenticationSpec,
  type Path,
  pathKey,
  type SessionChange,
  type SessionSpec,
  type SessionStatus,
} from '../spec.js';
import { mergeSpecs } from './merge-specs.js';

/** A deleted session says AdminDown for the peer's Detection Time (RFC 5880 6.8.16), up to this. */
const LONGEST_GOODBYE_MS = 3000;
/** The kernel sends no event when forwarding is switched, on which Echo depends. */
const AUDIT_MS = 5000;

/** The client that stands for the configuration. Its settings prevail, whoever asked first. */
export const CONFIGURATION = 'configuration';

export interface SessionRequest {
  /** Shown in operational state: `configuration`, `vrrp`. */
  readonly client: string;
  readonly spec: SessionSpec;
  /** Called from within the session's state machine. It may update or release any lease. */
  readonly onChange?: (change: SessionChange) => void;
}

/** One client's share in a session. */
export interface Lease {
  /** The session may have been Up before this client asked for it. */
  status(): SessionStatus;
  /** For the same path. */
  update(spec: SessionSpec): void;
  /** If it was the last, the session says AdminDown for a while, or `silently` is gone at once. */
  release(options?: { readonly silently: boolean }): void;
}

interface Entry {
  index: number;
  readonly ip: IpSession;
  /** Empty while the session says goodbye. */
  readonly requests: Set<{ -readonly [Field in keyof SessionRequest]: SessionRequest[Field] }>;
  readonly removal: Timer;
}

/** The single-hop and multihop sessions: one for a path, however many ask for it (RFC 5882). */
export class SessionTable {
  /** They hear of every session, whoever asked for it. */
  readonly listeners = new Set<(change: SessionChange) => void>();
  readonly #entries = new Map<string, Entry>();
  readonly #interfaceKeys = new Map<string, AuthenticationSpec>();
  readonly #links = new LinkDirectory((name) => this.#reconfigureOn(name));
  readonly #audit: Timer;
  #lastIndex = 0;

  constructor(private readonly services: EngineServices) {
    this.#audit = services.clock.timer(() => {
      for (const entry of this.#entries.values()) {
        if (entry.ip.spec.requiredMinEchoRx) this.#reconfigure(entry);
      }
      this.#audit.setAfter(AUDIT_MS);
    });
  }

  /** Throws if a port cannot be had. */
  request(wanted: SessionRequest): Lease {
    const request = { ...wanted };
    const key = pathKey(request.spec.path);
    const leaving = this.#entries.get(key);
    if (leaving?.requests.size === 0) this.#remove(key, leaving);
    const entry = this.#entries.get(key) ?? this.#create(key, request.spec);
    entry.requests.add(request);
    this.#reconfigure(entry);
    return {
      status: () => statusOf(entry),
      update: (spec) => {
        request.spec = spec;
        this.#reconfigure(entry);
      },
      release: (options) => {
        if (!entry.requests.delete(request)) return;
        if (entry.requests.size > 0) this.#reconfigure(entry);
        else if (options?.silently) this.#remove(key, entry);
        else this.#retire(entry);
      },
    };
  }

  /** For the single-hop sessions of an interface that name no authentication of their own. */
  authenticateInterface(name: string, authentication: AuthenticationSpec | undefined): void {
    if (authentication) this.#interfaceKeys.set(name, authentication);
    else this.#interfaceKeys.delete(name);
    this.#reconfigureOn(name);
  }

  /** By path key, of the sessions that are in effect: asked for, and on a link that exists. */
  states(): Map<string, State> {
    const inEffect = [...this.#entries].filter(([, entry]) => isInEffect(entry));
    return new Map(inEffect.map(([key, { ip }]) => [key, ip.session.state]));
  }

  status(key: string): SessionStatus | undefined {
    const entry = this.#entries.get(key);
    return entry && isInEffect(entry) ? statusOf(entry) : undefined;
  }

  /** How each session stands, in the form of a change. */
  recap(): SessionChange[] {
    return Array.from(this.#entries.values(), (entry) => this.#changeOf(entry, false));
  }

  save() {
    // Their sequence numbers are spent.
    this.services.shared(outlets).flush();
    const sessions = Array.from(this.#entries, ([key, { index, ip }]) => ({
      key,
      index,
      ip: ip.save(),
    }));
    return { lastIndex: this.#lastIndex, sessions };
  }

  /** A session that was saying goodbye has no successor. */
  restore({ lastIndex, sessions }: Saved<SessionTable>): void {
    this.#lastIndex = Math.max(this.#lastIndex, lastIndex);
    for (const { key, index, ip } of sessions) {
      const entry = this.#entries.get(key);
      if (!entry) continue;
      entry.index = index;
      entry.ip.restore(ip);
    }
    this.services.shared(outlets).flush();
  }

  #create(key: string, spec: SessionSpec): Entry {
    const announce = (failed: boolean) => this.#announce(entry, failed);
    const entry: Entry = {
      ip: new IpSession(this.services, spec, this.#linkOf(spec.path), announce),
      index: ++this.#lastIndex,
      requests: new Set(),
      removal: this.services.clock.timer(() => this.#remove(key, entry)),
    };
    this.#entries.set(key, entry);
    if (!this.#audit.isSet) this.#audit.setAfter(AUDIT_MS);
    return entry;
  }

  #reconfigure({ ip, requests }: Entry): void {
    if (requests.size === 0) return;
    const spec = [...requests]
      .sort((a, b) => Number(b.client === CONFIGURATION) - Number(a.client === CONFIGURATION))
      .map((request) => request.spec)
      .reduce(mergeSpecs);
    const { path } = spec;
    const inherited =
      path.kind === 'multihop' ? undefined : this.#interfaceKeys.get(path.interface);
    ip.configure({ ...spec, authentication: spec.authentication ?? inherited }, this.#linkOf(path));
  }

  #reconfigureOn(name: string): void {
    for (const entry of this.#entries.values()) {
      const { path } = entry.ip.spec;
      if (path.kind === 'single-hop' && path.interface === name) this.#reconfigure(entry);
    }
  }

  #linkOf(path: Path) {
    return path.kind === 'single-hop' ? this.#links.find(path.interface) : undefined;
  }

  #retire({ ip, removal }: Entry): void {
    ip.session.configure({ ...ip.spec, adminDown: true });
    const { txInterval, remoteDiscriminator } = ip.session.variables;
    const peerWaits = remoteDiscriminator === 0 ? 0 : (ip.spec.multiplier * txInterval) / 1000;
    removal.setAfter(Math.min(peerWaits, LONGEST_GOODBYE_MS));
  }

  #remove(key: string, { ip, removal }: Entry): void {
    removal.cancel();
    ip.close();
    this.#entries.delete(key);
    if (this.#entries.size > 0) return;
    this.#audit.cancel();
    this.#links.clear();
  }

  #announce(entry: Entry, failed: boolean): void {
    const change = this.#changeOf(entry, failed);
    for (const listener of this.listeners) listener(change);
    for (const { onChange } of [...entry.requests]) onChange?.(change);
  }

  #changeOf({ ip, index }: Entry, failed: boolean): SessionChange {
    const { state, diagnostic, localDiscriminator, remoteDiscriminator } = ip.session.variables;
    const { path, desiredMinEchoTx } = ip.spec;
    return {
      ...{ path, index, state, diagnostic, failed, localDiscriminator, remoteDiscriminator },
      date: this.services.clock.date(),
      source: path.source ?? ip.localAddress,
      echoEnabled: Boolean(desiredMinEchoTx),
      authenticationOverdue: ip.optimized?.isOverdue,
    };
  }
}

const isInEffect = ({ ip, requests }: Entry): boolean =>
  requests.size > 0 && (ip.spec.path.kind === 'multihop' || ip.link !== undefined);

const statusOf = ({ ip, index, requests }: Entry): SessionStatus => ({
  ...ip.session.variables,
  path: ip.spec.path,
  index,
  sourcePort: ip.sourcePort,
  destinationPort: ip.destinationPort,
  clients: [...new Set(Array.from(requests, ({ client }) => client))],
  statistics: { ...ip.session.statistics },
  optimized: ip.optimized,
});

/** For `services.shared`: how an engine asks for a session. */
export const sessionTable = (services: EngineServices): SessionTable =>
  services.carry('bfd-sessions', new SessionTable(services));
