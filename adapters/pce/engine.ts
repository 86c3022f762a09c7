import { isDeepStrictEqual } from 'node:util';
import type { Clock, Timer } from '../runtime/engine/clock.js';
import type { Memo } from '../index.js';
import { answerRequests } from './answer-request.js';
import { Groups } from './associations.js';
import { Intent } from './intent.js';
import { GroupIds, MakeBeforeBreak } from './make-before-break.js';
import type { Counters } from './counters.js';
import type { Notify } from './model.js';
import { MESSAGE } from './packet/codes.js';
import { encodeMessage } from './packet/encode.js';
import { errorObject } from './packet/objects.js';
import { Peer, type PeerHost } from './peer.js';
import { receiveReports } from './receive-report.js';
import { Reconciler } from './reconciler.js';
import { Retired } from './retired.js';
import type { Session, Transport } from './session.js';
import type { Delta, LspName, LspSpec, PeerSpec, Settings, SpecChanges } from './spec.js';
import { Topology } from './topology.js';
import type { TrackedLsp } from './tracked-lsp.js';

/** A burst of reports is planned for once. */
const SETTLE_MS = 20;
/** The sessions get the thread after so many LSPs. */
const LSPS_PER_TURN = 50;

export interface Environment {
  readonly clock: Clock;
  readonly notify: Notify;
  readonly memo: Memo;
  readonly counters: Counters;
  readonly onStateChanged: () => void;
  readonly onError: (error: unknown) => void;
}

/** What a router learns when its session opens, and cannot be told later. */
const sessionTermsOf = ({ address, port, trialGroupType, trialTlvType, operatorRange }: Settings) =>
  [address, port, trialGroupType, trialTlvType, operatorRange] as const;

/** The stateful PCE, without its sockets. */
export class PceEngine implements PeerHost {
  readonly clock: Clock;
  readonly notify: Notify;
  readonly counters: Counters;
  readonly intent = new Intent();
  readonly groups = new Groups();
  readonly topology = new Topology();
  readonly peers = new Map<string, Peer>();
  readonly answerRequests = answerRequests;
  readonly receiveReports = receiveReports;
  readonly #retired: Retired;
  readonly #reconciler: Reconciler;
  readonly #groupIds = new GroupIds();
  readonly #turn: Timer;

  constructor(
    public settings: Settings,
    private readonly environment: Environment,
  ) {
    ({ clock: this.clock, notify: this.notify, counters: this.counters } = environment);
    this.#retired = new Retired(environment.memo);
    this.#reconciler = new Reconciler(this, this.peers, this.#retired);
    this.#turn = this.clock.timer(() => this.#takeTurn());
  }

  configure(settings: Settings): void {
    const restarts = !isDeepStrictEqual(sessionTermsOf(this.settings), sessionTermsOf(settings));
    this.settings = settings;
    if (!restarts) return;
    for (const peer of this.peers.values()) peer.session?.close('the settings changed');
  }

  apply({ peers, nodes, links, lsps, pairs }: SpecChanges): void {
    const joined = this.#applyPeers(peers);
    if (joined.size > 0) this.#trackLspsOf(joined);
    this.#reconciler.topologyChanged(this.topology.apply(nodes, links));
    const touched = this.#applyLsps(lsps);
    for (const name of this.intent.applyPairs(pairs)) {
      const lsp = this.intent.lsps.get(name);
      if (lsp) touched.push(lsp);
    }
    for (const lsp of touched) this.#reconciler.touch(lsp);
    this.stateChanged();
    this.#retired.save();
  }

  /** Starts a session, unless the address is no peer's or has one already. */
  accept(address: string, transport: Transport): Session | undefined {
    const peer = this.peers.get(address);
    if (peer && !peer.session) return peer.connect(transport);
    if (peer) {
      transport.write(encodeMessage(MESSAGE.error, [errorObject('second session')]));
      this.counters.countMessage('sent', MESSAGE.error);
    }
    transport.end();
    return undefined;
  }

  configuredLsp(name: string): TrackedLsp | undefined {
    const spec = this.intent.lsps.get(name);
    return spec && this.#reconciler.get(spec);
  }

  makeBeforeBreak(name: string): MakeBeforeBreak {
    const lsp = this.configuredLsp(name);
    if (!lsp) throw new Error(`There is no LSP "${name}"`);
    return new MakeBeforeBreak(lsp.router, name, this.#groupIds);
  }

  touch(lsp: LspName): void {
    this.#reconciler.touch(lsp);
    this.stateChanged();
  }

  touchPeer(address: string): void {
    this.#reconciler.touchPeer(address);
    this.stateChanged();
  }

  stateChanged(): void {
    if (!this.#turn.isSet) this.#turn.setAfter(SETTLE_MS);
  }

  stop(): void {
    for (const { address } of this.peers.values()) this.#dropPeer(address, 'the PCE stopped');
  }

  #takeTurn(): void {
    try {
      if (!this.#reconciler.run(LSPS_PER_TURN)) return this.#turn.setAfter(1);
      this.environment.onStateChanged();
      this.#retired.save();
    } catch (error) {
      this.environment.onError(error);
    }
  }

  #dropPeer(address: string, reason: string): void {
    this.peers.get(address)?.dispose(reason);
    this.peers.delete(address);
    this.#reconciler.forgetPeer(address);
  }

  /** Returns the addresses that are new. */
  #applyPeers({ removed, set }: Delta<PeerSpec>): Set<string> {
    const joined = new Set(set.map(({ address }) => address).filter((a) => !this.peers.has(a)));
    for (const { address } of removed) this.#dropPeer(address, 'the peer was removed');
    for (const { address, maxLsps } of set) {
      const peer = this.peers.get(address) ?? new Peer(address, this);
      peer.maxLsps = maxLsps;
      this.peers.set(address, peer);
    }
    if (removed.length + joined.size > 0) this.#retired.retain(({ peer }) => this.peers.has(peer));
    return joined;
  }

  /** A new peer has LSPs already after a restart, and when a commit that removed it is undone. */
  #trackLspsOf(peers: ReadonlySet<string>): void {
    for (const lsp of [...this.#retired.all(), ...this.intent.lsps.values()]) {
      if (peers.has(lsp.peer)) this.#reconciler.touch(lsp);
    }
  }

  /** Returns the LSPs as they were and as they are. */
  #applyLsps({ removed, set }: Delta<LspSpec>): LspSpec[] {
    const olds = [...removed, ...set].flatMap(({ name }) => this.intent.lsps.get(name) ?? []);
    for (const { name } of removed) this.intent.lsps.delete(name);
    for (const lsp of set) {
      this.intent.lsps.set(lsp.name, lsp);
      this.#retired.delete(lsp);
    }
    for (const old of olds) {
      const [now, tracked] = [this.intent.lspOn(old.peer, old.name), this.#reconciler.get(old)];
      if (!tracked) continue;
      if (!now && old.pceInitiated) this.#retired.add(old);
      tracked.edited = now !== undefined && (tracked.edited || !isSamePath(old, now));
    }
    return [...olds, ...set];
  }
}

const isSamePath = (a: LspSpec, b: LspSpec) =>
  a.bandwidth === b.bandwidth && isDeepStrictEqual(a.hops, b.hops);
