import type { Clock, RandomSource, Timer } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import { type Authentication, NO_AUTHENTICATION } from '../authentication/authentication.js';
import { ControlPacket, DIAGNOSTIC, isAlive, type State } from '../packet.js';
import type { SessionParameters, SessionVariables } from '../spec.js';
import { EchoFunction, echoIntervalOf } from './echo-function.js';
import { PollSequence, type Terms } from './poll-sequence.js';
import { RemoteSystem } from './remote-system.js';
import { SessionStatistics } from './statistics.js';
import { NEXT_STATE } from './transitions.js';
import { SEDATE_INTERVAL, Transmission } from './transmission.js';
import type { Transport } from './transport.js';

export interface SessionOptions {
  readonly clock: Clock;
  readonly random: RandomSource;
  readonly transport: Transport;
  readonly discriminator: number;
  /** The peer's, where it is learned out of band (RFC 5883 4.2). Silence does not clear it. */
  readonly remoteDiscriminator?: number;
  /** `failed`: it was Up, and neither end took it down on purpose (RFC 5882 3.2). */
  readonly onStateChange: (failed: boolean) => void;
}

/** After a stall, how long the packets get that were held up with this process. */
const GRACE_MS = 50;

const FINAL = { poll: false, final: true };
const finalPacket = new ControlPacket();

/** The state machine of RFC 5880 6.8. It sends its first packet once the caller has returned. */
export class Session {
  state: State = 'down';
  authentication: Authentication = NO_AUTHENTICATION;
  /** No interval that it asks for is shorter, in microseconds. */
  floor = 0;
  readonly #statistics: SessionStatistics;
  #diagnostic: number = DIAGNOSTIC.none;
  #parameters: SessionParameters;
  // What every packet needs is worked out when something changes, and kept close at hand.
  /** The Detection Time of Asynchronous mode, in the clock's milliseconds (6.8.4). */
  #silenceLimit = 0;
  /** Whether a packet that says nothing new does no more than restart the Detection Time. */
  #isSteady = false;
  /** Whether such packets, and the Detection Time, are left to the transport. */
  #isAbsorbing = false;
  #hasHadGrace = false;
  readonly #outgoing = new ControlPacket();
  readonly #clock: Clock;
  readonly #transport: Transport;
  readonly #remote = new RemoteSystem();
  readonly #poll: PollSequence;
  readonly #echo?: EchoFunction;
  readonly #transmission: Transmission;
  readonly #detection: Timer;
  readonly #settling: Timer;
  readonly #verification: Timer;

  constructor(
    private readonly options: SessionOptions,
    parameters: SessionParameters,
  ) {
    const { clock, random, transport } = options;
    [this.#clock, this.#transport] = [clock, transport];
    this.#statistics = new SessionStatistics(clock.date());
    this.#outgoing.myDiscriminator = options.discriminator;
    this.#parameters = parameters;
    this.#remote.discriminator = options.remoteDiscriminator ?? 0;
    this.#transmission = new Transmission(clock, random, this.#outgoing, () => this.#transmit());
    this.#detection = clock.timer(() => this.#onSilence());
    this.#settling = clock.timer(() => this.#poll.settle() && this.#reconsider());
    this.#verification = clock.timer(() => this.#verify());
    const onEchoFailure = () => this.#enter('down', DIAGNOSTIC['echo-failed']);
    this.#echo = transport.echo && new EchoFunction(options, transport.echo, onEchoFailure);
    if (parameters.adminDown) {
      this.state = 'adminDown';
      this.#diagnostic = DIAGNOSTIC['admin-down'];
    }
    this.#poll = new PollSequence(this.#wantedTerms());
    this.#reconsider();
  }

  configure(parameters: SessionParameters): void {
    if (parameters.demand?.pollInterval !== this.#parameters.demand?.pollInterval) {
      this.#verification.cancel();
    }
    this.#parameters = parameters;
    if (Boolean(parameters.adminDown) === (this.state === 'adminDown')) this.#reconsider();
    else if (parameters.adminDown) this.#enter('adminDown', DIAGNOSTIC['admin-down']);
    else this.#enter('down', DIAGNOSTIC.none);
  }

  slowTo(floor: number): void {
    if (floor === this.floor) return;
    this.floor = floor;
    this.#reconsider();
  }

  /** RFC 5880 6.8.6, from where the session has been selected. False if authentication fails. */
  receive(packet: ControlPacket, bytes: Buffer): boolean {
    const remote = this.#remote;
    const now = this.#clock.now();
    if (now - remote.heardAt >= 2 * this.#silenceLimit) this.authentication.forgetSequence();
    if (!this.authentication.accepts(packet, bytes)) return false;
    this.#statistics.received++;
    this.#hasHadGrace = false;
    this.#stopAbsorbing();

    const isNews = remote.hear(packet, bytes, now);
    if (this.#isSteady && !isNews && !packet.poll) this.#awaitRepeat(bytes, now);
    else this.#react(packet);
    return true;
  }

  /** The peer's discriminator is known out of band, or with 0 is known no longer (RFC 7726 2.3). */
  learnDiscriminator(discriminator: number): void {
    this.#remote.discriminator = discriminator;
    this.#reconsider();
  }

  /** The transport sends in another way from now on. */
  followTransport(): void {
    this.#reconsider();
  }

  /** The Echo path has changed. The function starts afresh at the next chance. */
  stopEcho(): void {
    this.#echo?.stop();
  }

  /** Falls silent for good. */
  close(): void {
    this.#recall();
    this.stopEcho();
    this.#transmission.close();
    for (const timer of [this.#detection, this.#settling, this.#verification]) timer.cancel();
  }

  save() {
    this.#recall();
    return {
      floor: this.floor,
      state: this.state,
      diagnostic: this.#diagnostic,
      discriminator: this.#outgoing.myDiscriminator,
      statistics: { ...this.statistics },
      remote: { ...this.#remote },
      poll: this.#poll.save(),
      transmission: this.#transmission.save(),
      isDetecting: this.#detection.isSet,
      settling: this.#settling.deadline,
      verification: this.#verification.deadline,
    };
  }

  /**
   * A packet that is due goes at once. The peer's may have gone unheard in the pause, so the Detection
   * Time starts again, as does Echo.
   */
  restore(saved: Saved<Session>): void {
    this.#recall();
    this.floor = saved.floor;
    this.state = saved.state;
    this.#diagnostic = saved.diagnostic;
    this.#outgoing.myDiscriminator = saved.discriminator;
    Object.assign(this.#statistics, saved.statistics);
    Object.assign(this.#remote, saved.remote);
    this.#poll.restore(saved.poll);
    this.#transmission.restore(saved.transmission);
    this.#settling.setAt(saved.settling);
    this.#verification.setAt(saved.verification);
    this.#reconsider();
    this.#recall();
    this.#transmission.sendIfDue();
    if (!saved.isDetecting) return;
    if (!this.#poll.demand) this.#remote.heardAt = this.#clock.now();
    this.#detection.setAfter(this.#poll.demand ? this.#pollTime / 1000 : this.#silenceLimit);
  }

  get statistics(): SessionStatistics {
    this.#statistics.received += this.#transport.absorption?.takeCount() ?? 0;
    this.#transport.repetition?.count();
    return this.#statistics;
  }

  /** The floor, if it is Up and that keeps it from a configured interval. */
  get slowedTo(): number | undefined {
    const { desiredMinTx, requiredMinRx, desiredMinEchoTx } = this.#parameters;
    const shortest = Math.min(desiredMinTx, requiredMinRx, desiredMinEchoTx || Infinity);
    return this.state === 'up' && this.floor > shortest ? this.floor : undefined;
  }

  /** About how many packets it sends and receives in a second. */
  get packetRate(): number {
    const isHeard = this.#remote.discriminator !== 0 && !this.#poll.demand;
    const rateOf = (interval = 0) => interval && 1e6 / interval;
    const received = isHeard ? rateOf(this.#rxInterval) : 0;
    return rateOf(this.#transmission.interval) + received + 2 * rateOf(this.#echo?.interval);
  }

  get variables(): SessionVariables {
    const remote = this.#remote;
    const demandActive = this.#poll.advertised.demand;
    return {
      state: this.state,
      diagnostic: this.#diagnostic,
      localDiscriminator: this.#outgoing.myDiscriminator,
      remoteState: remote.state,
      remoteDiagnostic: remote.diagnostic,
      remoteDiscriminator: remote.discriminator,
      txInterval: this.#txInterval,
      echoInterval: this.#echo?.interval || undefined,
      slowedTo: this.slowedTo,
      demandActive,
      remoteDemand: remote.demand,
      remoteAuthType: remote.authType,
      ...(remote.multiplier > 0 && {
        remoteMultiplier: remote.multiplier,
        rxInterval: this.#rxInterval,
        detectionTime: demandActive ? this.#pollTime : remote.multiplier * this.#rxInterval,
      }),
    };
  }

  get #txInterval(): number {
    return Math.max(this.#poll.desiredMinTx, this.#remote.requiredMinRx);
  }

  get #rxInterval(): number {
    return Math.max(this.#poll.requiredMinRx, this.#remote.desiredMinTx);
  }

  /** The Detection Time of Demand mode, in microseconds (6.8.4). */
  get #pollTime(): number {
    return this.#poll.advertised.multiplier * this.#txInterval;
  }

  get #bothUp(): boolean {
    return this.state === 'up' && this.#remote.state === 'up';
  }

  #wantedTerms(): Terms {
    const { desiredMinTx, requiredMinRx, multiplier, requiredMinEchoRx = 0 } = this.#parameters;
    return {
      desiredMinTx: Math.max(desiredMinTx, this.floor, this.state === 'up' ? 0 : SEDATE_INTERVAL),
      requiredMinRx: Math.max(
        requiredMinRx,
        this.floor,
        this.#echo?.interval ? SEDATE_INTERVAL : 0,
      ),
      multiplier,
      requiredMinEchoRx: this.#transport.echo?.loopsBack ? requiredMinEchoRx : 0,
      demand: this.#parameters.demand !== undefined && this.#bothUp,
    };
  }

  #awaitRepeat(bytes: Buffer, now: number): void {
    // An authenticated packet has to be judged afresh, even if it is the same (6.7).
    const absorption = this.#isPlain ? this.#transport.absorption : undefined;
    this.#isAbsorbing = absorption?.start(bytes, this.#silenceLimit, this.#stopAbsorbing) ?? false;
    this.#detection.setAt(this.#isAbsorbing ? Infinity : now + this.#silenceLimit);
  }

  readonly #stopAbsorbing = (): void => {
    if (!this.#isAbsorbing) return;
    this.#isAbsorbing = false;
    const remote = this.#remote;
    remote.heardAt = Math.max(remote.heardAt, this.#transport.absorption?.stop() ?? -Infinity);
    this.#detection.setAt(remote.heardAt + this.#silenceLimit);
  };

  /** Leaves the periodic packets to the transport, until something changes. */
  #delegate(): void {
    const { repetition } = this.#transport;
    // In Demand mode the Detection Time runs from the first Poll.
    if (!repetition || !this.#isPlain || this.#poll.demand) return;
    this.#transmission.delegate(repetition, (pace) => {
      const bytes = this.authentication.seal(this.#outgoing);
      return bytes !== undefined && repetition.start(bytes, pace, this.#statistics);
    });
  }

  /** Takes back all that was left to the transport. It comes before any change. */
  #recall(): void {
    this.#stopAbsorbing();
    if (this.#transmission.recall() && this.#outgoing.poll) this.#poll.noteSent();
  }

  get #isPlain(): boolean {
    return this.authentication === NO_AUTHENTICATION;
  }

  #react(packet: ControlPacket): void {
    this.#recall();
    if (!packet.final) this.#poll.settle();
    else if (this.#poll.noteFinal()) this.#endPoll();
    const answer = packet.poll && this.state !== 'adminDown';
    const next = NEXT_STATE[this.state][packet.state];
    if (next === this.state) {
      this.#reconsider();
      if (answer) this.#send(true);
    } else {
      const otherwise = next === 'up' ? DIAGNOSTIC.none : this.#diagnostic;
      this.#enter(next, next === 'down' ? DIAGNOSTIC['neighbor-down'] : otherwise, answer);
    }
    if (!this.#poll.demand) this.#detection.setAt(this.#remote.heardAt + this.#silenceLimit);
  }

  #enter(state: State, diagnostic: number, answer = false): void {
    const failed = this.state === 'up' && state === 'down' && this.#remote.state !== 'adminDown';
    this.#statistics.noteState(state, this.#clock.date());
    this.state = state;
    this.#diagnostic = diagnostic;
    this.#reconsider(true);
    if (answer) this.#send(true);
    else if (this.#maySend) this.#transmission.sendNow();
    this.options.onStateChange(failed);
  }

  /** Brings the Echo function, the terms and the timers into line after any change. */
  #reconsider(stateChanged = false): void {
    this.#recall();
    const [poll, remote] = [this.#poll, this.#remote];
    const echoInterval = this.state === 'up' ? echoIntervalOf(this.#parameters, remote) : 0;
    this.#echo?.run(
      echoInterval && Math.max(echoInterval, this.floor),
      this.#parameters.multiplier,
    );
    const remoteDemand = remote.demand && this.#bothUp;
    const wasDemand = poll.demand;
    if (this.state !== 'up') poll.impose(this.#wantedTerms());
    // One change at a time, or a Final would be ambiguous (6.8.3).
    else if (poll.isIdle || stateChanged) poll.propose(this.#wantedTerms(), remoteDemand);
    this.#composePacket();
    this.#silenceLimit = (remote.multiplier * this.#rxInterval) / 1000;
    const awaitsEcho = echoInterval > 0 && this.#echo?.interval === 0;
    this.#isSteady = this.#bothUp && poll.isIdle && !poll.demand && !awaitsEcho;

    this.#watchPeer(wasDemand);
    const isWanted = remote.requiredMinRx > 0 && (!remoteDemand || poll.isPolling);
    this.#transmission.pace(this.#maySend && isWanted ? this.#txInterval : 0);
    // A change of state is sent at once, and delegated after that.
    if (!stateChanged) this.#delegate();
  }

  /** By its silence in Asynchronous mode, and by a Poll now and then in Demand mode (6.6). */
  #watchPeer(wasDemand: boolean): void {
    const poll = this.#poll;
    const pollInterval = poll.advertised.demand && this.#parameters.demand?.pollInterval;
    if (!pollInterval) this.#verification.cancel();
    else if (!this.#verification.isSet) this.#verification.setAfter(pollInterval / 1000);

    if (poll.demand) {
      if (!wasDemand) this.#detection.cancel();
    } else if (this.#detection.isSet || wasDemand) {
      this.#detection.setAt(this.#remote.heardAt + this.#silenceLimit);
    }
  }

  get #maySend(): boolean {
    return !this.#parameters.passive || this.#remote.discriminator !== 0;
  }

  #transmit(): void {
    if (this.#outgoing.poll && this.#poll.noteSent() && this.#poll.demand) {
      this.#detection.setAfter(this.#pollTime / 1000);
    }
    this.#send(false);
    this.#delegate();
  }

  #composePacket(): void {
    const [packet, terms] = [this.#outgoing, this.#poll.advertised];
    packet.diagnostic = this.#diagnostic;
    packet.state = this.state;
    packet.poll = this.#poll.isPolling;
    packet.demand = terms.demand && this.#bothUp;
    packet.detectMult = terms.multiplier;
    packet.yourDiscriminator = this.#remote.discriminator;
    packet.desiredMinTx = terms.desiredMinTx;
    packet.requiredMinRx = terms.requiredMinRx;
    packet.requiredMinEchoRx = terms.requiredMinEchoRx;
  }

  #send(final: boolean): void {
    const packet = final ? Object.assign(finalPacket, this.#outgoing, FINAL) : this.#outgoing;
    const bytes = this.authentication.seal(packet);
    if (bytes && this.#transport.send(bytes)) this.#statistics.sent++;
    else this.#statistics.sendFailures++;
  }

  #endPoll(): void {
    if (this.#poll.demand) this.#detection.cancel();
    // Where no ordinary packet follows, a round trip has passed by then.
    this.#settling.setAfter(this.#pollTime / 1000);
  }

  #verify(): void {
    if (this.#poll.isIdle) this.#poll.start();
    this.#reconsider();
  }

  #onSilence(): void {
    // A virtual machine that stood still has held up its link too. That is no silence of the peer.
    const graceEnds = this.#clock.resumedAt + GRACE_MS;
    if (!this.#hasHadGrace && this.#clock.now() < graceEnds) {
      this.#hasHadGrace = true;
      return this.#detection.setAt(graceEnds);
    }
    this.#remote.forget();
    this.#remote.discriminator = this.options.remoteDiscriminator ?? 0;
    if (isAlive(this.state)) this.#enter('down', DIAGNOSTIC['control-expiry']);
    else this.#reconsider();
  }
}
