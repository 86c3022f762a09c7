// draft-ietf-bfd-optimizing-authentication-11: a hash only where a packet says something new.
import type { Clock } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import {
  type ControlPacket,
  encodeControl,
  LENGTH_AT,
  MANDATORY_LENGTH,
  outgoingBytes,
  type State,
} from '../packet.js';
import { NEXT_STATE } from '../session/transitions.js';
import type { OptimizedSpec, OptimizedStatus } from '../spec.js';
import type { Authentication } from './authentication.js';
import { SequenceNumbers } from './keyed.js';
import * as section from './section.js';

// Section 3. The draft left the type to IANA.
const NULL_TYPE = 6;
const NULL_AUTH_LENGTH = 8;
const NULL_PACKET_LENGTH = MANDATORY_LENGTH + NULL_AUTH_LENGTH;

const [FLAGS_AT, MY_DISCRIMINATOR_AT, AFTER_MY_DISCRIMINATOR, AFTER_INTERVALS] = [1, 4, 8, 20];
const CONTROL_PLANE_INDEPENDENT = 0x08;

/** So that the loss of one round of authenticated packets does not end a session. */
const INTERVALS_OF_TRUST = 2;

/** Needs keys with a hash, and meticulous keying. */
export class OptimizedAuthentication implements Authentication {
  readonly #status = {
    sentAuthenticated: 0,
    sentNull: 0,
    receivedAuthenticated: 0,
    receivedNull: 0,
    refusedChange: 0,
    refusedSequence: 0,
    refusedOverdue: 0,
    isOverdue: false,
    remoteAuthType: undefined as number | undefined,
  };
  /** The mandatory sections of the last authenticated packet in each direction. */
  readonly #said = new Uint8Array(MANDATORY_LENGTH);
  readonly #heard = new Uint8Array(MANDATORY_LENGTH);
  #saidMultiplier = 0;
  /** How many packets of this round are still to be authenticated. */
  #owed = 0;
  #roundAt = -Infinity;
  #heardAt = -Infinity;
  #heardSequence?: number;
  #remoteState?: State;

  /** `spec` may be replaced at any time. */
  constructor(
    private readonly clock: Clock,
    public spec: OptimizedSpec,
    private readonly session: { readonly state: State },
    readonly numbers = new SequenceNumbers(),
  ) {}

  get status(): OptimizedStatus {
    return { ...this.#status };
  }

  seal(packet: ControlPacket): Buffer | undefined {
    const key = section.sendKeyOf(this.spec.keys, this.clock.date());
    if (!key) return undefined;
    const sequence = this.numbers.step();
    const bytes = sealWithNull(packet, sequence);
    const now = this.clock.now();
    // Until both ends are Up, even a repeated packet may be the one that moves the peer.
    const isSettled = packet.state === 'up' && this.#remoteState === 'up';
    const isNews = packet.poll || packet.final || !saysTheSame(bytes, this.#said);
    if (!isSettled || isNews || now - this.#roundAt >= this.#interval) {
      // As many as the peer may miss, by the multiplier that it knows or the one that it is told.
      this.#owed = Math.max(this.#owed, this.#saidMultiplier, packet.detectMult);
      this.#roundAt = now;
      this.#saidMultiplier = packet.detectMult;
      bytes.copy(this.#said, 0, 0, MANDATORY_LENGTH);
    }
    if (this.#owed === 0) {
      this.#status.sentNull++;
      return bytes;
    }
    this.#owed--;
    this.#status.sentAuthenticated++;
    return section.sealWith(packet, key, true, sequence);
  }

  accepts(packet: ControlPacket, bytes: Buffer): boolean {
    const isNull = packet.authenticated && bytes[section.AUTH_TYPE_AT] === NULL_TYPE;
    return isNull ? this.#acceptsNull(packet, bytes) : this.#acceptsHashed(packet, bytes);
  }

  forgetSequence(): void {
    // Up and silent is Demand mode, and no reason to believe a Down that was recorded long ago.
    if (this.session.state === 'up') return;
    this.numbers.received = this.#heardSequence = this.#remoteState = undefined;
    this.#heard.fill(0);
  }

  save() {
    return {
      numbers: { ...this.numbers },
      status: this.#status,
      said: this.#said,
      heard: this.#heard,
      saidMultiplier: this.#saidMultiplier,
      owed: this.#owed,
      roundAt: this.#roundAt,
      heardAt: this.#heardAt,
      heardSequence: this.#heardSequence,
      remoteState: this.#remoteState,
    };
  }

  restore(saved: Saved<OptimizedAuthentication>): void {
    Object.assign(this.numbers, saved.numbers);
    Object.assign(this.#status, saved.status);
    this.#said.set(saved.said);
    this.#heard.set(saved.heard);
    this.#saidMultiplier = saved.saidMultiplier;
    this.#owed = saved.owed;
    this.#roundAt = saved.roundAt;
    this.#heardAt = saved.heardAt;
    this.#heardSequence = saved.heardSequence;
    this.#remoteState = saved.remoteState;
  }

  get #interval(): number {
    return this.spec.optimized.interval / 1000;
  }

  #acceptsNull(packet: ControlPacket, bytes: Buffer): boolean {
    const status = this.#status;
    const isWellFormed =
      packet.length === NULL_PACKET_LENGTH &&
      bytes[section.AUTH_LENGTH_AT] === NULL_AUTH_LENGTH &&
      bytes[section.KEY_ID_AT] === 0;
    if (!isWellFormed) return false;
    const { state } = this.session;
    if (NEXT_STATE[state][packet.state] !== state || isSignificant(packet, bytes, this.#heard)) {
      status.refusedChange++;
      return false;
    }
    if (this.clock.now() - this.#heardAt > INTERVALS_OF_TRUST * this.#interval) {
      status.refusedOverdue++;
      status.isOverdue = true;
      return false;
    }
    const sequence = bytes.readUInt32BE(section.SEQUENCE_AT);
    if (!this.#isFresh(sequence, this.numbers.received, packet)) return false;
    this.numbers.received = sequence;
    status.receivedNull++;
    return true;
  }

  #acceptsHashed(packet: ControlPacket, bytes: Buffer): boolean {
    const key = section.claimedKey(this.spec, packet, bytes, this.clock.date());
    if (!key) return false;
    const sequence = bytes.readUInt32BE(section.SEQUENCE_AT);
    // Anyone can use up numbers with NULL packets, which must not shut out a genuine one.
    const last = this.#heardSequence ?? this.numbers.received;
    if (!this.#isFresh(sequence, last, packet)) return false;
    if (!section.isGenuine(packet, bytes, key)) return false;
    this.numbers.received = this.#heardSequence = sequence;
    this.#heardAt = this.clock.now();
    this.#remoteState = packet.state;
    bytes.copy(this.#heard, 0, 0, MANDATORY_LENGTH);
    this.#status.receivedAuthenticated++;
    this.#status.isOverdue = false;
    this.#status.remoteAuthType = bytes[section.AUTH_TYPE_AT];
    return true;
  }

  /** Later than `after`, and within the window of RFC 5880 6.7.4. */
  #isFresh(sequence: number, after: number | undefined, { detectMult }: ControlPacket): boolean {
    const { received } = this.numbers;
    if (after === undefined || received === undefined) return true;
    const ahead = (sequence - after) >>> 0;
    if (ahead >= 1 && ahead <= ((received - after) >>> 0) + 3 * detectMult) return true;
    this.#status.refusedSequence++;
    return false;
  }
}

function sealWithNull(packet: ControlPacket, sequence: number): Buffer {
  packet.authenticated = true;
  packet.length = NULL_PACKET_LENGTH;
  const bytes = outgoingBytes(NULL_PACKET_LENGTH);
  encodeControl(packet, bytes);
  bytes[section.AUTH_TYPE_AT] = NULL_TYPE;
  bytes[section.AUTH_LENGTH_AT] = NULL_AUTH_LENGTH;
  bytes[section.KEY_ID_AT] = bytes[section.RESERVED_AT] = 0;
  bytes.writeUInt32BE(sequence, section.SEQUENCE_AT);
  return bytes;
}

/**
 * Section 2: the state and the P, F and D bits. Another My Discriminator is another session. While
 * Up, the two intervals change only with a Poll (RFC 5880 6.8.3), and so only with a hash.
 */
function isSignificant({ state }: ControlPacket, bytes: Buffer, heard: Uint8Array): boolean {
  if (((bytes[FLAGS_AT] ?? 0) ^ (heard[FLAGS_AT] ?? 0)) & ~CONTROL_PLANE_INDEPENDENT) return true;
  const end = state === 'up' ? AFTER_INTERVALS : AFTER_MY_DISCRIMINATOR;
  return bytes.compare(heard, MY_DISCRIMINATOR_AT, end, MY_DISCRIMINATOR_AT, end) !== 0;
}

/** Whether two mandatory sections differ in nothing but Length. */
function saysTheSame(a: Uint8Array, b: Uint8Array): boolean {
  for (let at = 0; at < MANDATORY_LENGTH; at++) {
    if (a[at] !== b[at] && at !== LENGTH_AT) return false;
  }
  return true;
}
