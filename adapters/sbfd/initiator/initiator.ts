import { type ControlPacket, DIAGNOSTIC, type State } from '../../bfd/packet.js';
import { SessionStatistics } from '../../bfd/session/statistics.js';
import { SEDATE_INTERVAL, Transmission } from '../../bfd/session/transmission.js';
import type { Clock, RandomSource, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import { InitiatorAuthentication } from '../authentication.js';
import type { InitiatorParameters, InitiatorVariables } from '../spec.js';
import { isReplyTo, newProbe, type ProbeTransport } from './probe.js';

/** Replies take a round trip to follow a faster pace (RFC 7880 7.3.3). This much is allowed. */
const LONGEST_ROUND_TRIP_MS = 1000;

export interface InitiatorOptions {
  readonly clock: Clock;
  readonly random: RandomSource;
  readonly transport: ProbeTransport;
  readonly discriminator: number;
  /** `failed`: it was Up, and the replies have stopped. */
  readonly onStateChange: (failed: boolean) => void;
}

/** The stateful SBFDInitiator of RFC 7880 7.3. It first sends once the caller has returned. */
export class Initiator {
  readonly statistics: SessionStatistics;
  readonly #probe: ControlPacket;
  readonly #authentication: InitiatorAuthentication;
  readonly #transmission: Transmission;
  /** Runs from the first probe that follows the last reply. */
  readonly #detection: Timer;
  #remoteState?: State;
  #remoteMinRx = 0;
  #patientUntil = -Infinity;

  constructor(
    private readonly options: InitiatorOptions,
    private parameters: InitiatorParameters,
  ) {
    const { clock, random, discriminator } = options;
    this.statistics = new SessionStatistics(clock.date());
    this.#probe = newProbe({ myDiscriminator: discriminator });
    this.#authentication = new InitiatorAuthentication(clock, parameters.authentication);
    this.#transmission = new Transmission(clock, random, this.#probe, (now) => this.#transmit(now));
    this.#detection = clock.timer(() => this.#onSilence());
    if (parameters.adminDown) {
      this.#probe.state = 'adminDown';
      this.#probe.diagnostic = DIAGNOSTIC['admin-down'];
    }
    this.configure(parameters);
  }

  configure(parameters: InitiatorParameters): void {
    const probe = this.#probe;
    this.parameters = parameters;
    this.#authentication.spec = parameters.authentication;
    probe.yourDiscriminator = parameters.remoteDiscriminator;
    probe.detectMult = parameters.multiplier;
    if (parameters.adminDown === (probe.state === 'adminDown')) return this.#pace();
    this.#forgetRemote();
    if (parameters.adminDown) this.#enter('adminDown', DIAGNOSTIC['admin-down']);
    else this.#enter('down', DIAGNOSTIC.none);
  }

  /** `reply` is what `bytes` decode to. */
  receive(reply: ControlPacket, bytes: Buffer): void {
    const probe = this.#probe;
    if (probe.state === 'adminDown') return;
    if (!isReplyTo(probe, reply) || !this.#authentication.accepts(reply, bytes)) {
      this.statistics.invalid++;
      return;
    }
    this.statistics.received++;
    this.#detection.cancel();
    this.#remoteState = reply.state;
    this.#remoteMinRx = reply.requiredMinRx;
    // In the next probe, and not at once, so that no reflector can set our pace (7.5).
    probe.final ||= reply.poll;
    if ((reply.state === 'up') === (probe.state === 'up')) this.#pace();
    else if (reply.state === 'up') this.#enter('up', DIAGNOSTIC.none);
    else this.#enter('down', DIAGNOSTIC['neighbor-down']);
  }

  /** Falls silent for good. A reflector needs no goodbye. */
  close(): void {
    this.#transmission.close();
    this.#detection.cancel();
  }

  save() {
    return {
      probe: { ...this.#probe },
      statistics: { ...this.statistics },
      authentication: this.#authentication.save(),
      transmission: this.#transmission.save(),
      remoteState: this.#remoteState,
      remoteMinRx: this.#remoteMinRx,
      patientUntil: this.#patientUntil,
    };
  }

  /** A reply may have gone unheard in the pause, so detection starts with the next probe. */
  restore(saved: Saved<Initiator>): void {
    Object.assign(this.#probe, saved.probe);
    Object.assign(this.statistics, saved.statistics);
    this.#authentication.restore(saved.authentication);
    this.#transmission.restore(saved.transmission);
    this.#remoteState = saved.remoteState;
    this.#remoteMinRx = saved.remoteMinRx;
    this.#patientUntil = saved.patientUntil;
  }

  get variables(): InitiatorVariables {
    const { state, diagnostic, myDiscriminator, detectMult } = this.#probe;
    return {
      state,
      diagnostic,
      remoteState: this.#remoteState,
      localDiscriminator: myDiscriminator,
      txInterval: this.#transmission.interval,
      detectionTime: detectMult * this.#transmission.interval,
    };
  }

  #enter(state: State, diagnostic: number): void {
    this.#probe.state = state;
    this.#probe.diagnostic = diagnostic;
    this.statistics.noteState(state, this.options.clock.date());
    this.#pace();
    this.options.onStateChange(diagnostic === DIAGNOSTIC['control-expiry']);
  }

  #pace(): void {
    const probe = this.#probe;
    // Also what an entity that says AdminDown is owed (7.3.3).
    const least = probe.state === 'up' ? 0 : SEDATE_INTERVAL;
    probe.desiredMinTx = Math.max(this.parameters.desiredMinTx, least);
    const interval =
      probe.state === 'adminDown' ? 0 : Math.max(probe.desiredMinTx, this.#remoteMinRx);
    if (interval === this.#transmission.interval) return;
    if (interval < this.#transmission.interval) {
      this.#patientUntil = this.options.clock.now() + LONGEST_ROUND_TRIP_MS;
    }
    this.#detection.cancel();
    this.#transmission.pace(interval);
  }

  #transmit(now: number): void {
    if (!this.#detection.isSet) {
      const deadline = now + (this.#probe.detectMult * this.#transmission.interval) / 1000;
      this.#detection.setAt(Math.max(deadline, this.#patientUntil));
    }
    const bytes = this.#authentication.seal(this.#probe);
    this.#probe.final = false;
    if (bytes && this.options.transport.send(bytes, this.parameters.ttl)) this.statistics.sent++;
    else this.statistics.sendFailures++;
  }

  #onSilence(): void {
    this.#forgetRemote();
    if (this.#probe.state === 'up') this.#enter('down', DIAGNOSTIC['control-expiry']);
    else this.#pace();
  }

  #forgetRemote(): void {
    this.#remoteState = undefined;
    this.#remoteMinRx = 0;
    this.#authentication.giveUp();
  }
}
