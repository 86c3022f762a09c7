import { ControlPacket, decodeControl, DIAGNOSTIC } from '../../bfd/packet.js';
import type { AuthenticationSpec } from '../../bfd/spec.js';
import type { Clock } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import { allowedSources } from '../../system/linux/allowed-sources.js';
import type { Datagram } from '../../system/linux/sockets/datagram.js';
import { authenticateProbe } from '../authentication.js';
import {
  type LocalEntity,
  type ReflectorCounters,
  type ReflectorSpec,
  type Refusal,
  SBFD_PORT,
} from '../spec.js';

/** How many seconds' worth of replies may be sent at once. */
const BURST_SECONDS = 0.1;

export type Probe = Pick<
  Datagram,
  'family' | 'payload' | 'source' | 'sourcePort' | 'destination' | 'link'
>;

/** The way that a probe came by, and that its reply goes back. */
export interface ReturnPath {
  faultOf(probe: Probe): 'martian-source' | 'bad-destination' | undefined;
  send(probe: Probe, reply: Buffer): boolean;
}

/** What stands behind a discriminator. */
export interface Responder {
  readonly authentication?: AuthenticationSpec;
  replies: number;
  /** Sets the state and diagnostic of the reply. False if there is to be none. */
  answer(probe: ControlPacket, reply: ControlPacket): boolean;
}

/** The SBFDReflector of RFC 7880 7.2. It has no timers, and no state for any initiator. */
export class Reflector {
  readonly counters: ReflectorCounters = {
    received: 0,
    sent: 0,
    sendFailures: 0,
    dropped: new Map(),
  };
  entities: ReadonlyMap<number, Responder> = new Map();
  /** Discriminators that a group of nodes has in common. Their owner adds and removes them. */
  readonly alerts = new Map<number, Responder>();
  #allows = allowedSources([]);
  #rate = 0;
  #credit = 0;
  #creditedAt = -Infinity;
  readonly #probe = new ControlPacket();
  readonly #reply = new ControlPacket();

  constructor(private readonly clock: Clock) {}

  /** Without a spec it answers nothing. */
  configure(spec: ReflectorSpec | undefined): void {
    this.entities = new Map(
      spec?.entities.map((entity) => [
        entity.discriminator,
        responderFor(entity, this.entities.get(entity.discriminator)?.replies ?? 0),
      ]),
    );
    this.#allows = allowedSources(spec?.allowedSources ?? []);
    this.#rate = spec?.maxReplyRate ?? 0;
    this.#reply.requiredMinRx = spec?.requiredMinRx ?? 0;
  }

  receive(probe: Probe, path: ReturnPath): void {
    const { dropped } = this.counters;
    this.counters.received++;
    const refusal = this.#reflect(probe, path);
    if (refusal) dropped.set(refusal, (dropped.get(refusal) ?? 0) + 1);
  }

  /** By discriminator. */
  get replies(): Map<number, number> {
    return new Map(Array.from(this.entities, ([value, { replies }]) => [value, replies]));
  }

  save() {
    return { counters: this.counters, replies: this.replies };
  }

  restore({ counters, replies }: Saved<Reflector>): void {
    Object.assign(this.counters, counters);
    for (const [value, entity] of this.entities) entity.replies = replies.get(value) ?? 0;
  }

  #reflect(arrival: Probe, path: ReturnPath): Refusal | undefined {
    const [probe, reply] = [this.#probe, this.#reply];
    const { payload, sourcePort } = arrival;
    // This and the D bit keep two reflectors from answering each other (RFC 7880 appendix A).
    if (sourcePort === SBFD_PORT || sourcePort === 0) return 'bad-source-port';
    if (decodeControl(payload, probe) || probe.multipoint) return 'malformed';
    if (!probe.demand) return 'demand-clear';
    const { yourDiscriminator } = probe;
    const responder = this.entities.get(yourDiscriminator) ?? this.alerts.get(yourDiscriminator);
    if (!responder) return 'unknown-discriminator';
    if (!this.#allows(arrival.source)) return 'source-filtered';
    const fault = path.faultOf(arrival);
    if (fault) return fault;
    const seal = authenticateProbe(responder.authentication, probe, payload, this.clock);
    if (!seal) return 'authentication-failed';
    if (!responder.answer(probe, reply)) return 'declined';
    // Last, so that what would be refused anyway takes nothing from good initiators.
    if (!this.#spendCredit()) return 'rate-limited';

    reply.final = probe.poll;
    reply.detectMult = probe.detectMult;
    reply.myDiscriminator = yourDiscriminator;
    reply.yourDiscriminator = probe.myDiscriminator;
    reply.desiredMinTx = probe.desiredMinTx;
    const bytes = seal(reply);
    if (bytes && path.send(arrival, bytes)) {
      this.counters.sent++;
      responder.replies++;
    } else {
      this.counters.sendFailures++;
    }
    return undefined;
  }

  /** A token bucket. */
  #spendCredit(): boolean {
    if (this.#rate === 0) return false;
    const now = this.clock.now();
    const earned = ((now - this.#creditedAt) * this.#rate) / 1000;
    this.#credit = Math.min(this.#credit + earned, Math.max(1, this.#rate * BURST_SECONDS));
    this.#creditedAt = now;
    if (this.#credit < 1) return false;
    this.#credit--;
    return true;
  }
}

const responderFor = ({ adminDown, authentication }: LocalEntity, replies: number): Responder => ({
  authentication,
  replies,
  answer(_, reply) {
    reply.state = adminDown ? 'adminDown' : 'up';
    reply.diagnostic = DIAGNOSTIC[adminDown ? 'admin-down' : 'none'];
    return true;
  },
});
