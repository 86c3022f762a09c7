import type { Carried } from '../../runtime/engine/engine.js';
import { type ControlPacket, encodeControl, MANDATORY_LENGTH, outgoingBytes } from '../packet.js';

/** How a session vouches for its packets and judges its peer's (RFC 5880 6.7). */
export interface Authentication extends Partial<Carried> {
  /** Encodes a packet, setting its A bit and length. Undefined if no key may be used now. */
  seal(packet: ControlPacket): Buffer | undefined;
  /** `packet` is what `bytes` decode to. The bytes may be changed. */
  accepts(packet: ControlPacket, bytes: Buffer): boolean;
  /** The peer has been silent for so long that it may have restarted: bfd.AuthSeqKnown is 0. */
  forgetSequence(): void;
}

export const NO_AUTHENTICATION: Authentication = {
  seal(packet) {
    packet.authenticated = false;
    packet.length = MANDATORY_LENGTH;
    const bytes = outgoingBytes(MANDATORY_LENGTH);
    encodeControl(packet, bytes);
    return bytes;
  },
  accepts: (packet) => !packet.authenticated,
  forgetSequence: () => undefined,
};
