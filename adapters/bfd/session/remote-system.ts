import { AUTH_TYPE_AT } from '../authentication/section.js';
import type { ControlPacket, State } from '../packet.js';

/** What the peer last said, with the initial values of RFC 5880 6.8.1. */
export class RemoteSystem {
  state: State = 'down';
  diagnostic = 0;
  discriminator = 0;
  demand = false;
  /** 0 until it has been heard. */
  multiplier = 0;
  desiredMinTx = 0;
  requiredMinRx = 1;
  requiredMinEchoRx = 0;
  authType?: number;
  heardAt = -Infinity;

  /** Returns whether the packet says anything new. Nearly none does. */
  hear(packet: ControlPacket, bytes: Buffer, now: number): boolean {
    const isNews =
      this.state !== packet.state ||
      this.discriminator !== packet.myDiscriminator ||
      this.demand !== packet.demand ||
      this.multiplier !== packet.detectMult ||
      this.desiredMinTx !== packet.desiredMinTx ||
      this.requiredMinRx !== packet.requiredMinRx ||
      this.requiredMinEchoRx !== packet.requiredMinEchoRx;
    this.state = packet.state;
    this.diagnostic = packet.diagnostic;
    this.discriminator = packet.myDiscriminator;
    this.demand = packet.demand;
    this.multiplier = packet.detectMult;
    this.desiredMinTx = packet.desiredMinTx;
    this.requiredMinRx = packet.requiredMinRx;
    this.requiredMinEchoRx = packet.requiredMinEchoRx;
    this.authType = packet.authenticated ? bytes[AUTH_TYPE_AT] : undefined;
    this.heardAt = now;
    return isNews;
  }

  /** A Detection Time has passed in silence (RFC 5880 6.8.1, 6.8.18). */
  forget(): void {
    this.state = 'down';
    this.discriminator = 0;
    this.demand = false;
    this.requiredMinRx = 1;
  }
}
