// draft-akiya-bfd-seamless-alert-discrim-00: a discriminator that every node answers to.
import type { ControlPacket } from '../bfd/packet.js';
import type { AuthenticationSpec } from '../bfd/spec.js';
import type { Responder } from '../sbfd/reflector/reflector.js';

/** The example of section 3. The draft reserves no value. */
export const DEFAULT_ALERT_DISCRIMINATOR = 0x7f7f7f7f;

/** The one diagnostic code that section 5 defines. */
export const TRACE_DIAGNOSTIC = 31;

/** Section 6.2. The reflector turns the Poll into a Final. */
export class AlertResponder implements Responder {
  authentication?: AuthenticationSpec;
  replies = 0;

  answer(probe: ControlPacket, reply: ControlPacket): boolean {
    reply.state = 'up';
    reply.diagnostic = TRACE_DIAGNOSTIC;
    return probe.diagnostic === TRACE_DIAGNOSTIC && probe.poll;
  }
}
