// draft-akiya-bfd-seamless-alert-discrim-00: a discriminator that every node answers to.
import type { ControlPacket } from '../bfd/packet.js';
import type { AuthenticationSpec } from '../bfd/spec.js';
import type { Responder } from '../sbfd/reflector/reflector.js';

/** The example of section 3. The draft reserves no value. */
export const DEFAULT_ALERT_DISCRIMINATOR = 0x7f7f7f7f;

/** The one diagnostic code that section 5 defines. */
export const PATH_TRACE = 31;

export interface Alert {
  readonly discriminator: number;
  readonly authentication?: AuthenticationSpec;
}

/** Section 6.2. The reflector turns the Poll into a Final. */
export class AlertResponder implements Responder {
  authentication?: AuthenticationSpec;
  replies = 0;

  answer(probe: ControlPacket, reply: ControlPacket): boolean {
    reply.state = 'up';
    reply.diagnostic = PATH_TRACE;
    return probe.diagnostic === PATH_TRACE && probe.poll;
  }
}
