import { type ControlPacket, DIAGNOSTIC } from '../../bfd/packet.js';
import type { Arrival, DropReason } from '../../bfd/sockets/demultiplexer.js';
import { MULTIHOP_PORT } from '../../bfd/spec.js';
import type { Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import { cameAlongLsp, type Environment, type ReturnPath } from '../environment.js';
import type { LabelMap } from '../packet/fec.js';
import { LspSession } from '../session.js';
import type { EgressPolicy, RemovalReason } from '../spec.js';

/** What makes a session unique (RFC 7726 2.1). The ingress's address stands for the LSP. */
export interface Origin {
  readonly fec: string;
  readonly ingress: string;
  readonly discriminator: number;
}

export interface EgressOwner {
  readonly labelMap: LabelMap;
  remove(session: EgressSession, reason: RemovalReason): void;
}

/** The end of a session that an echo request made. Its packets are routed to the ingress. */
export class EgressSession extends LspSession {
  /** Once set, it never changes. */
  instance?: number;
  readonly #removal: Timer;
  /** Packets sent while Down, since the ingress last gave a sign of life. */
  #unanswered = 0;

  constructor(
    environment: Environment,
    private readonly owner: EgressOwner,
    readonly origin: Origin,
    private readonly path: ReturnPath,
    private policy: EgressPolicy,
  ) {
    super(environment, policy.terms, origin.discriminator);
    this.#removal = environment.clock.timer(() => owner.remove(this, 'timer'));
    this.#removal.setAfter(policy.removalDelay);
  }

  follow(policy: EgressPolicy): void {
    const delayChanges = policy.removalDelay !== this.policy.removalDelay;
    this.policy = policy;
    if (delayChanges && this.#removal.isSet) this.#removal.setAfter(policy.removalDelay);
    this.configure(policy.terms);
  }

  /** The ingress has asked for it again. */
  renew(): void {
    this.#unanswered = 0;
    this.session.learnDiscriminator(this.origin.discriminator);
  }

  sayAdminDown(): void {
    this.configure({ ...this.policy.terms, adminDown: true });
  }

  override close(): void {
    super.close();
    this.#removal.cancel();
    this.path.close();
  }

  override save() {
    const { source, port, isShared } = this.path;
    return {
      ...super.save(),
      origin: this.origin,
      instance: this.instance,
      path: { source, port, isShared },
      removal: this.#removal.deadline,
      unanswered: this.#unanswered,
    };
  }

  override restore(saved: Saved<EgressSession>): void {
    this.instance = saved.instance;
    this.#removal.setAt(saved.removal);
    this.#unanswered = saved.unanswered;
    super.restore(saved);
  }

  protected identity() {
    const { fec, ingress: peer } = this.origin;
    const { source, port: sourcePort } = this.path;
    const ports = { sourcePort, destinationPort: MULTIHOP_PORT };
    return { role: 'egress', fec, instance: this.instance, source, peer, ...ports } as const;
  }

  /** RFC 7726 2.3: Down is said with the ingress's discriminator, which is then forgotten. */
  protected send(bytes: Buffer): boolean {
    const wasSent = this.path.send(bytes);
    if (this.state === 'down' && ++this.#unanswered >= this.policy.terms.multiplier) {
      this.session.learnDiscriminator(0);
    }
    return wasSent;
  }

  protected take(packet: ControlPacket, arrival: Arrival): DropReason | undefined {
    const { fec, ingress, discriminator } = this.origin;
    if (!cameAlongLsp(arrival) || !this.owner.labelMap.carries(fec, arrival.labels)) {
      return 'wrong-path';
    }
    if (arrival.source !== ingress || packet.myDiscriminator !== discriminator) return 'wrong-path';
    if (this.#asksRemoval(packet)) {
      if (!this.session.authentication.accepts(packet, arrival.payload)) {
        return 'authentication-failed';
      }
      return void this.owner.remove(this, 'admin-down');
    }
    if (!this.session.receive(packet, arrival.payload)) return 'authentication-failed';
    this.#unanswered = 0;
    return undefined;
  }

  protected onStateChange(): void {
    if (this.state === 'up') this.#removal.cancel();
    else if (!this.#removal.isSet) this.#removal.setAfter(this.policy.removalDelay);
  }

  /** Before Up, the diagnostic may be left over from an AdminDown that has ended. */
  #asksRemoval({ state, diagnostic }: ControlPacket): boolean {
    if (state === 'adminDown') return true;
    return state === 'down' && diagnostic === DIAGNOSTIC['admin-down'] && this.state === 'up';
  }
}
