import type { ItemChange } from '../../runtime/engine/messages.js';
import { Daemon, type DaemonHost } from '../../system/frr/daemon.js';
import type { Stanza } from '../../system/frr/stanza.js';
import type { Vty } from '../../system/frr/vty.js';
import { DIAGNOSTIC } from '../packet.js';
import {
  type BfdItem,
  MULTIHOP_PORT,
  type Path,
  pathKey,
  type SessionChange,
  type SessionStatus,
  type SessionVariables,
  SINGLE_HOP_PORT,
} from '../spec.js';
import type { Backend } from './backend.js';
import { bfddFault, peerStanza } from './bfdd-peers.js';
import { peerRemoval } from './bfdd-removal.js';
import { type Peer, type PeerCounters, rowFinder, variablesOf } from './bfdd-status.js';

const PORT = { 'single-hop': SINGLE_HOP_PORT, multihop: MULTIHOP_PORT };

/** FRR's bfdd. */
export class BfddBackend implements Backend {
  /** Of FRR's sockets. A change takes effect with the next update. */
  directory = '';
  readonly #daemon: Daemon;
  readonly #sessions = new Map<string, { path: Path; stanza: Stanza }>();
  /** As last seen, by path key. */
  #statuses = new Map<string, SessionStatus>();
  #lastIndex = 0;

  constructor(
    private readonly host: DaemonHost,
    private readonly onChange: (change: SessionChange) => void,
  ) {
    this.#daemon = new Daemon(
      host,
      'bfdd',
      {
        poll: (vty) => this.#poll(vty),
        onLost: () => this.#replace(new Map()),
      },
      peerRemoval,
    );
  }

  update(changes: readonly ItemChange<BfdItem>[]): Promise<void> {
    for (const [key, item] of changes) {
      this.#sessions.delete(key);
      if (item?.kind !== 'session') continue;
      const { path } = item.spec;
      // What was stored while the adapter was off has never been checked.
      const reason = bfddFault(item.spec);
      if (reason) this.host.log.warn({ path, reason }, 'a stored session cannot run');
      else this.#sessions.set(key, { path, stanza: peerStanza(item.spec) });
    }
    const stanzas = Array.from(this.#sessions.values(), ({ stanza }) => stanza);
    return this.#daemon.keep(this.directory, stanzas);
  }

  async states() {
    await this.#daemon.refresh();
    return new Map(Array.from(this.#statuses, ([key, { state }]) => [key, state]));
  }

  async statuses(pathKeys: readonly string[]) {
    await this.#daemon.refresh();
    return pathKeys.flatMap((key) => this.#statuses.get(key) ?? []);
  }

  dropped() {
    return Promise.resolve(new Map<never, number>());
  }

  close(): Promise<void> {
    return this.#daemon.close();
  }

  async #poll(vty: Vty): Promise<void> {
    // Counters first: a failure between the two is then seen once, as a state.
    const countersOf = rowFinder(await vty.json<PeerCounters[]>('show bfd peers counters'));
    const peerOf = rowFinder(await vty.json<Peer[]>('show bfd peers'));
    const statuses = new Map<string, SessionStatus>();
    for (const { path, stanza } of this.#sessions.values()) {
      const [peer, counts] = [peerOf(path), countersOf(path)];
      if (!peer || !counts || !this.#daemon.owns(stanza)) continue;
      statuses.set(pathKey(path), this.#follow(path, variablesOf(peer), counts));
    }
    this.#replace(statuses);
  }

  /** Announces what has happened to a session since it was last seen. */
  #follow(path: Path, variables: SessionVariables, counts: PeerCounters): SessionStatus {
    const last = this.#statuses.get(pathKey(path));
    const { state } = variables;
    const was = last?.state ?? 'down';
    const now = Date.now();
    const downs = counts['session-down'];
    const flapped = last && was === 'up' && state === 'up' && downs > last.statistics.downs;
    const entered = (wanted: string) => state === wanted && was !== wanted;
    const status: SessionStatus = {
      ...variables,
      path,
      index: last?.index ?? ++this.#lastIndex,
      destinationPort: PORT[path.kind],
      clients: ['configuration'],
      statistics: {
        createdAt: last?.statistics.createdAt ?? now,
        lastUpAt: entered('up') || flapped ? now : last?.statistics.lastUpAt,
        lastDownAt: entered('down') || flapped ? now : last?.statistics.lastDownAt,
        downs,
        adminDowns: (last?.statistics.adminDowns ?? 0) + Number(entered('adminDown')),
        received: counts['control-packet-input'],
        sent: counts['control-packet-output'],
        invalid: 0,
        sendFailures: 0,
      },
    };
    // The way from Up to Init, or to Up again, leads through a Down that fell between two polls.
    if (flapped || (was === 'up' && state === 'init')) {
      this.#announce({ ...status, state: 'down' }, true);
    }
    if (flapped || state !== was) {
      this.#announce(status, was === 'up' && state === 'down' && status.remoteState === 'down');
    }
    return status;
  }

  /** A session that is gone was deleted, or else lost with bfdd. */
  #replace(statuses: Map<string, SessionStatus>): void {
    const wanted = new Set(Array.from(this.#sessions.values(), ({ path }) => pathKey(path)));
    for (const [key, last] of this.#statuses) {
      const state = wanted.has(key) ? 'down' : 'adminDown';
      if (statuses.has(key) || last.state === state || last.state === 'adminDown') continue;
      const diagnostic = DIAGNOSTIC[state === 'down' ? 'none' : 'admin-down'];
      this.#announce({ ...last, state, diagnostic }, false);
    }
    this.#statuses = statuses;
  }

  #announce(status: SessionStatus, failed: boolean): void {
    const { path, index, state, diagnostic, localDiscriminator, remoteDiscriminator } = status;
    this.onChange({
      ...{ path, index, state, diagnostic, localDiscriminator, remoteDiscriminator, failed },
      date: Date.now(),
      source: path.source,
      echoEnabled: status.echoInterval !== undefined,
    });
  }
}
