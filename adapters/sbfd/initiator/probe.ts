// What the packets of every initiator have in common, with a session or without.
import { ControlPacket } from '../../bfd/packet.js';
import { SEDATE_INTERVAL } from '../../bfd/session/transmission.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import type { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import type { Target } from '../spec.js';

/** Takes probes to their target. Replies are always routed back over IP. */
export interface ProbeTransport {
  /** Whether it left. The bytes are valid only during the call. `ttl` is the outermost one. */
  send(bytes: Buffer, ttl: number): boolean;
}

/** RFC 7880 7.3.2: the D bit is set, and both Required Min intervals are zero. */
export const newProbe = (fields: Partial<ControlPacket>): ControlPacket =>
  Object.assign(new ControlPacket(), { demand: true, desiredMinTx: SEDATE_INTERVAL }, fields);

/** Whether a reflector could have sent it in answer to the probe (RFC 7880 7.2.2, 7.3.3). */
export const isReplyTo = (probe: ControlPacket, reply: ControlPacket): boolean =>
  !reply.demand &&
  !reply.multipoint &&
  reply.yourDiscriminator === probe.myDiscriminator &&
  reply.myDiscriminator === probe.yourDiscriminator &&
  (reply.state === 'up' || reply.state === 'adminDown');

/** `socket` is bound to the port that probes must name as their source. */
export type OpenTransport = (
  services: EngineServices,
  target: Target,
  socket: IpSocket,
) => ProbeTransport & { close?(): void };
