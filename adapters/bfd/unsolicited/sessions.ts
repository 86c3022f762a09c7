// Unsolicited BFD (RFC 9468): the passive end of sessions that only the neighbour has configured.
import type { Timer } from '../../runtime/engine/clock.js';
import type { EngineServices, Saved } from '../../runtime/engine/engine.js';
import { allowedSources } from '../../system/linux/allowed-sources.js';
import { failedWith } from '../../system/linux/system-error.js';
import { type Lease, sessionTable } from '../clients/session-table.js';
import type { State } from '../packet.js';
import {
  type Demultiplexer,
  demultiplexer,
  type Listening,
  type Receiver,
  selectors,
} from '../sockets/demultiplexer.js';
import {
  FULL_TTL,
  type SessionSpec,
  SINGLE_HOP_PORT,
  type SingleHopPath,
  UNSOLICITED,
  type UnsolicitedSpec,
} from '../spec.js';
import { Neighbourhood } from './neighbourhood.js';

/** A session has its Detection Time to come Up (section 2), and at least this long. */
const ESTABLISHMENT_MS = 10_000;
/** A neighbour can name a Detection Time of days, which must not keep all others out. */
const RESERVED_MS = 60_000;
/** Making a session takes a socket, and time from the others. A neighbour that is put off retries. */
const OPENINGS_PER_SECOND = 100;

interface Passive {
  readonly path: SingleHopPath;
  readonly lease: Lease;
  /** Set while the session is not Up. */
  readonly removal: Timer;
  readonly openedAt: number;
}

interface Welcome {
  spec: UnsolicitedSpec;
  isAllowed: (source: string) => boolean;
  /** By the neighbour's address. */
  readonly sessions: Map<string, Passive>;
  readonly openings: { since: number; count: number };
}

export class UnsolicitedSessions {
  /** By the name of the interface. */
  readonly #interfaces = new Map<string, Welcome>();
  readonly #neighbourhood = new Neighbourhood();
  readonly #demultiplexer: Demultiplexer;
  readonly #ports: Listening[] = [];

  constructor(private readonly services: EngineServices) {
    this.#demultiplexer = services.shared(demultiplexer);
  }

  /** Sessions beyond a lowered limit stay, and those of sources that are no longer allowed go. */
  enable(name: string, spec: UnsolicitedSpec): void {
    if (this.#ports.length === 0) this.#listen();
    const welcome: Welcome = {
      ...(this.#interfaces.get(name) ?? { sessions: new Map(), openings: { since: 0, count: 0 } }),
      spec,
      isAllowed: allowedSources(spec.allowedPrefixes),
    };
    this.#interfaces.set(name, welcome);
    for (const [source, session] of welcome.sessions) {
      if (welcome.isAllowed(source)) session.lease.update(specOf(session.path, spec));
      else this.#close(session);
    }
  }

  disable(name: string): void {
    for (const session of this.#interfaces.get(name)?.sessions.values() ?? []) this.#close(session);
    if (!this.#interfaces.delete(name) || this.#interfaces.size > 0) return;
    this.#demultiplexer.unsolicited = undefined;
    for (const port of this.#ports.splice(0)) port.release();
    this.#neighbourhood.close();
  }

  stop(): void {
    for (const name of this.#interfaces.keys()) this.disable(name);
  }

  save() {
    return [...this.#interfaces.values()].flatMap(({ sessions }) =>
      Array.from(sessions.values(), ({ path, removal }) => ({ path, removal: removal.deadline })),
    );
  }

  restore(saved: Saved<UnsolicitedSessions>): void {
    for (const { path, removal } of saved) {
      const welcome = this.#interfaces.get(path.interface);
      if (welcome) this.#open(path, welcome).removal.setAt(removal);
    }
  }

  #listen(): void {
    this.#ports.push(this.#demultiplexer.listen('ipv4', SINGLE_HOP_PORT));
    try {
      this.#ports.push(this.#demultiplexer.listen('ipv6', SINGLE_HOP_PORT));
    } catch (thrown) {
      if (!failedWith(thrown, 'EAFNOSUPPORT')) {
        this.#ports.pop()?.release();
        throw thrown;
      }
    }
    this.#demultiplexer.unsolicited = this.#receive;
  }

  readonly #receive: Receiver = (packet, arrival, port) => {
    const link = this.#neighbourhood.linkAt(this.#demultiplexer.linkOf(arrival));
    const welcome = link && this.#interfaces.get(link.name);
    if (!welcome || port !== SINGLE_HOP_PORT || packet.state !== 'down') return 'unknown-session';
    if (arrival.ttl < FULL_TTL) return 'bad-ttl';
    const { source: peer, destination: own } = arrival;
    if (!welcome.isAllowed(peer) || !this.#neighbourhood.isFromNeighbour(arrival, link)) {
      return 'unsolicited-not-allowed';
    }
    if (welcome.sessions.has(peer) || !this.#hasRoom(welcome)) return 'unsolicited-limit';

    let session: Passive;
    try {
      const path = { interface: link.name, destination: peer, source: own };
      session = this.#open({ kind: 'single-hop', ...path }, welcome);
    } catch {
      // There are no more sockets or ports.
      return 'unsolicited-limit';
    }
    const receiver = this.#demultiplexer.bySelector.get(selectors.neighbour(link.index, peer));
    const reason = receiver ? receiver(packet, arrival, port) : 'unknown-session';
    if (reason) this.#close(session, { silently: true });
    return reason;
  };

  #hasRoom({ spec, sessions, openings }: Welcome): boolean {
    const now = this.services.clock.now();
    if (now - openings.since >= 1000) Object.assign(openings, { since: now, count: 0 });
    if (openings.count >= OPENINGS_PER_SECOND) return false;
    const isStuck = ({ removal, openedAt }: Passive) =>
      removal.isSet && now - openedAt > RESERVED_MS;
    const stuck = sessions.size === spec.maxSessions && [...sessions.values()].find(isStuck);
    if (stuck) this.#close(stuck, { silently: true });
    openings.count++;
    return sessions.size < spec.maxSessions;
  }

  #open(path: SingleHopPath, { spec, sessions }: Welcome): Passive {
    const removal = this.services.clock.timer(() => this.#close(session, { silently: true }));
    const lease = this.services.shared(sessionTable).request({
      client: UNSOLICITED,
      spec: specOf(path, spec),
      onChange: ({ state }) => planRemoval(session, state),
    });
    const session = { path, lease, removal, openedAt: this.services.clock.now() };
    sessions.set(path.destination, session);
    return session;
  }

  #close({ path, lease, removal }: Passive, options?: { silently: boolean }): void {
    removal.cancel();
    lease.release(options);
    this.#interfaces.get(path.interface)?.sessions.delete(path.destination);
  }
}

const specOf = (path: SingleHopPath, { timers }: UnsolicitedSpec): SessionSpec => ({
  ...timers,
  path,
  passive: true,
});

function planRemoval({ lease, removal }: Passive, state: State): void {
  if (state === 'up') return removal.cancel();
  if (state !== 'init') return removal.setAfter(0);
  removal.setAfter(Math.max((lease.status().detectionTime ?? 0) / 1000, ESTABLISHMENT_MS));
}
