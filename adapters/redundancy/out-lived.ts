import type { Saved } from '../runtime/engine/engine.js';
import type { Authentication } from '../bfd/authentication/authentication.js';
import { type ControlPacket, outgoingBytes } from '../bfd/packet.js';
import { type Claim, decodeClaim, isSameClaim } from './bitmap.js';

/**
 * Carries claims in the Up packets of one BFD session. The draft asks for at least twice the
 * multiplier of them; here every packet has the claim, so no loss leaves the nodes disagreeing.
 */
export class OutLived {
  ours: Claim = 'none';
  /** Undefined until an Up packet has come. */
  theirs?: Claim;
  /** Up packets, with the diagnostic or without. */
  packetsHeard = 0;
  theirMultiplier = 0;
  readonly counters = { outLivedSent: 0, outLivedReceived: 0, badBitmaps: 0 };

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
    const { ours, theirs, packetsHeard, theirMultiplier, counters } = this;
    return { ours, theirs, packetsHeard, theirMultiplier, counters };
  }

  restore(saved: Saved<OutLived>): void {
    Object.assign(this, saved);
  }

  #seal(packet: ControlPacket, plain: Authentication): Buffer | undefined {
    const { ours } = this;
    // In the other states the diagnostic says why the session is not Up (RFC 5880 4.1).
    if (ours === 'none' || packet.state !== 'up') return plain.seal(packet);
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
    const isNews = this.theirs === undefined || !isSameClaim(claim, this.theirs);
    if (isNews) this.theirs = typeof claim === 'string' ? claim : Buffer.from(claim);
    this.packetsHeard++;
    this.theirMultiplier = packet.detectMult;
    this.onHeard(isNews);
  }
}
