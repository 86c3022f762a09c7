import type { Saved } from '../runtime/engine/engine.js';
import type { Authentication } from '../bfd/authentication/authentication.js';
import { type ControlPacket, outgoingBytes } from '../bfd/packet.js';
import { type Claim, decodeClaim, isSameClaim, NOTHING_HELD } from './bitmap.js';

/**
 * Carries claims in the Up packets of one BFD session. The draft asks for at least twice the
 * multiplier of them; here every packet has the claim, so no loss leaves the nodes disagreeing.
 * A peer may stop after that many, so its claim stands until it makes another or the session falls.
 */
export class OutLived {
  ours: Claim = 'none';
  /** Undefined until an Up packet has come. */
  theirs?: Claim;
  /** Up packets, with the diagnostic or without. */
  packetsHeard = 0;
  /** What `packetsHeard` was after the last that had the diagnostic. */
  claimedAt = 0;
  theirMultiplier = 0;
  readonly counters = { outLivedSent: 0, outLivedReceived: 0, badBitmaps: 0 };
  /** How many more packets are to withdraw our last claim, once there is none. */
  withdrawalsDue = 0;

  /** `onHeard` is called for each Up packet, before the session acts on it. */
  constructor(
    public diagnostic: number,
    private readonly onHeard: (isNews: boolean) => void,
  ) {}

  /** For `SessionSpec.extension`. */
  readonly extension = (plain: Authentication): Authentication => ({
    seal: (packet) => this.#seal(packet, plain),
    accepts: (packet, bytes) => {
      const isGenuine = plain.accepts(packet, bytes);
      if (isGenuine) this.#hear(packet, bytes);
      return isGenuine;
    },
    forgetSequence: () => plain.forgetSequence(),
  });

  save() {
    const { ours, theirs, packetsHeard, claimedAt, theirMultiplier, withdrawalsDue, counters } =
      this;
    return { ours, theirs, packetsHeard, claimedAt, theirMultiplier, withdrawalsDue, counters };
  }

  restore(saved: Saved<OutLived>): void {
    Object.assign(this, saved);
  }

  #claimFor({ state, detectMult }: ControlPacket): Claim {
    // In the other states the diagnostic says why the session is not Up (RFC 5880 4.1).
    if (state !== 'up') {
      this.withdrawalsDue = 0;
      return 'none';
    }
    if (this.ours !== 'none') {
      this.withdrawalsDue = 2 * detectMult;
      return this.ours;
    }
    if (this.withdrawalsDue === 0) return 'none';
    this.withdrawalsDue--;
    return NOTHING_HELD;
  }

  #seal(packet: ControlPacket, plain: Authentication): Buffer | undefined {
    const ours = this.#claimFor(packet);
    if (ours === 'none') return plain.seal(packet);
    const { diagnostic } = packet;
    packet.diagnostic = this.diagnostic;
    const sealed = plain.seal(packet);
    packet.diagnostic = diagnostic;
    if (sealed) this.counters.outLivedSent++;
    if (!sealed || ours === 'all') return sealed;
    const bytes = outgoingBytes(sealed.length + ours.length);
    bytes.set(sealed);
    bytes.set(ours, sealed.length);
    return bytes;
  }

  #hear(packet: ControlPacket, bytes: Buffer): void {
    if (packet.state !== 'up') {
      this.theirs = undefined;
      return;
    }
    const claim =
      packet.diagnostic === this.diagnostic ? decodeClaim(bytes, packet.length) : 'none';
    if (claim !== 'none') this.counters.outLivedReceived++;
    if (claim === undefined) {
      this.counters.badBitmaps++;
      return;
    }
    const isRepeated =
      this.claimedAt === this.packetsHeard && isSameClaim(claim, this.theirs ?? 'none');
    const isNews = this.theirs === undefined || (claim !== 'none' && !isRepeated);
    if (isNews) this.theirs = typeof claim === 'string' ? claim : Buffer.from(claim);
    this.packetsHeard++;
    if (claim !== 'none') this.claimedAt = this.packetsHeard;
    this.theirMultiplier = packet.detectMult;
    this.onHeard(isNews);
  }
}
