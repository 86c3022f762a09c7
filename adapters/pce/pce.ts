import type { Clock, Timer } from '../engine/clock.js';
import { Groups } from './associations.js';
import { GroupIds, MakeBeforeBreak } from './make-before-break.js';
import type { LspConfig, Notify, PceConfig } from './model.js';
import { Peer, type PeerHost } from './peer.js';
import { Reconciler } from './reconciler.js';
import type { Retired } from './retired.js';
import type { Session, Transport } from './session.js';
import type { Topology } from './topology.js';
import { MESSAGE } from './wire/codes.js';
import { encodeMessage } from './wire/encode.js';
import { errorObject } from './wire/objects.js';

/** A burst of reports is planned for once. */
const SETTLE_MS = 20;

const pathOf = (lsp?: LspConfig) => JSON.stringify([lsp?.hop, lsp?.bandwidth]);

/** The stateful PCE, without its sockets. */
export class Pce implements PeerHost {
  readonly groups = new Groups();
  readonly peers = new Map<string, Peer>();
  readonly reconciler: Reconciler;
  readonly #groupIds = new GroupIds();
  readonly #settle: Timer;
  #lsps = new Map<string, LspConfig>();
  #stopped = false;

  constructor(
    public config: PceConfig,
    readonly clock: Clock,
    readonly notify: Notify,
    private readonly retired: Retired,
    onStateChanged: () => void,
  ) {
    this.reconciler = new Reconciler(this, this.peers, retired);
    this.#settle = clock.timer(() => {
      this.reconciler.run();
      onStateChanged();
    });
    this.configure(config);
  }

  configure(config: PceConfig): void {
    const [before, after] = [this.config, config].map((each) =>
      JSON.stringify(each['make-before-break']),
    );
    this.config = config;
    const wanted = new Map(config.peer?.map((peer) => [peer.address, peer]));
    for (const [address, peer] of this.peers) {
      if (!wanted.has(address)) {
        peer.dispose('the peer was removed');
        this.peers.delete(address);
      } else if (before !== after) {
        // Association types are announced in the Open message.
        peer.session?.close('the code points changed');
      }
    }
    for (const [address, { 'max-lsps': maxLsps }] of wanted) {
      const peer = this.peers.get(address) ?? new Peer(address, this);
      peer.maxLsps = maxLsps;
      this.peers.set(address, peer);
    }

    const lsps = new Map(config.lsp?.map((lsp) => [lsp.name, lsp]));
    for (const [name, old] of this.#lsps) {
      if (!lsps.has(name)) this.reconciler.edited.delete(name);
      else if (pathOf(old) !== pathOf(lsps.get(name))) this.reconciler.edited.add(name);
    }
    const stays = ({ peer, name }: Pick<LspConfig, 'peer' | 'name'>) =>
      lsps.get(name)?.peer === peer;
    this.retired.retain(
      (peer, name) => !stays({ peer, name }) && this.reconciler.mayExist(peer, name),
    );
    this.retired.add(
      [...this.#lsps.values()].filter((old) => old['initiated-by'] === 'pce' && !stays(old)),
    );
    this.#lsps = lsps;
    this.changed();
  }

  /** Starts a session, unless the address is no peer's or has one already. */
  accept(address: string, transport: Transport): Session | undefined {
    const peer = this.peers.get(address);
    if (peer && !peer.session) return peer.connect(transport);
    if (peer) transport.write(encodeMessage(MESSAGE.error, [errorObject('second session')]));
    transport.end();
    return undefined;
  }

  lspNamed(name: string): { config: LspConfig; peer: Peer } {
    const config = this.#lsps.get(name);
    const peer = config && this.peers.get(config.peer);
    if (!peer) throw new Error(`There is no LSP "${name}"`);
    return { config, peer };
  }

  makeBeforeBreak(name: string): MakeBeforeBreak {
    return new MakeBeforeBreak(this.lspNamed(name).peer, name, this.#groupIds);
  }

  topology(): Topology {
    return this.reconciler.topology();
  }

  changed(): void {
    if (!this.#stopped && !this.#settle.isSet) this.#settle.setAfter(SETTLE_MS);
  }

  stop(): void {
    this.#stopped = true;
    this.#settle.cancel();
    this.reconciler.stop();
    for (const peer of this.peers.values()) peer.dispose('the PCE stopped');
  }
}
