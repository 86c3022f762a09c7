// The BFD Control packet, RFC 5880 4.1. Decoding and encoding allocate nothing.

/** By their values on the wire, with the names of RFC 9314. */
export const STATES = ['adminDown', 'down', 'init', 'up'] as const;
export type State = (typeof STATES)[number];

/** The states that the silence of the peer ends (RFC 5880 6.8.4). */
export const isAlive = (state: State): boolean => state === 'init' || state === 'up';

export const DIAGNOSTIC = {
  none: 0,
  'control-expiry': 1,
  'echo-failed': 2,
  'neighbor-down': 3,
  'forwarding-reset': 4,
  'path-down': 5,
  'concatenated-path-down': 6,
  'admin-down': 7,
  'reverse-concatenated-path-down': 8,
  'mis-connectivity-defect': 9,
} as const;

export const MANDATORY_LENGTH = 24;
/** The Length field is one octet. */
export const LONGEST_PACKET = 255;
export const LENGTH_AT = 3;

const VERSION = 1;
const FLAG = { poll: 32, final: 16, independent: 8, authenticated: 4, demand: 2, multipoint: 1 };

/** The mandatory section. Intervals are in microseconds. */
export class ControlPacket {
  diagnostic = 0;
  state: State = 'down';
  poll = false;
  final = false;
  controlPlaneIndependent = false;
  authenticated = false;
  demand = false;
  multipoint = false;
  detectMult = 0;
  length = MANDATORY_LENGTH;
  myDiscriminator = 0;
  yourDiscriminator = 0;
  desiredMinTx = 0;
  requiredMinRx = 0;
  requiredMinEchoRx = 0;
}

export type PacketFault = 'bad-version' | 'bad-length' | 'zero-multiplier' | 'zero-discriminator';

/** Fills `packet`, or names the check of RFC 5880 6.8.6 that fails whatever the kind of session. */
export function decodeControl(bytes: Buffer, packet: ControlPacket): PacketFault | undefined {
  if (bytes.length > 0 && bytes.readUInt8(0) >> 5 !== VERSION) return 'bad-version';
  if (bytes.length < MANDATORY_LENGTH) return 'bad-length';
  const flags = bytes.readUInt8(1);
  packet.diagnostic = bytes.readUInt8(0) & 31;
  packet.state = STATES[(flags >> 6) as 0 | 1 | 2 | 3];
  packet.poll = (flags & FLAG.poll) !== 0;
  packet.final = (flags & FLAG.final) !== 0;
  packet.controlPlaneIndependent = (flags & FLAG.independent) !== 0;
  packet.authenticated = (flags & FLAG.authenticated) !== 0;
  packet.demand = (flags & FLAG.demand) !== 0;
  packet.multipoint = (flags & FLAG.multipoint) !== 0;
  packet.detectMult = bytes.readUInt8(2);
  packet.length = bytes.readUInt8(LENGTH_AT);
  packet.myDiscriminator = bytes.readUInt32BE(4);
  packet.yourDiscriminator = bytes.readUInt32BE(8);
  packet.desiredMinTx = bytes.readUInt32BE(12);
  packet.requiredMinRx = bytes.readUInt32BE(16);
  packet.requiredMinEchoRx = bytes.readUInt32BE(20);

  const shortest = MANDATORY_LENGTH + (packet.authenticated ? 2 : 0);
  if (packet.length < shortest || packet.length > bytes.length) return 'bad-length';
  if (packet.detectMult === 0) return 'zero-multiplier';
  return packet.myDiscriminator === 0 ? 'zero-discriminator' : undefined;
}

/** Writes the mandatory section at the start of `bytes`. */
export function encodeControl(packet: ControlPacket, bytes: Buffer): void {
  bytes[0] = (VERSION << 5) | packet.diagnostic;
  bytes[1] =
    (STATES.indexOf(packet.state) << 6) |
    (packet.poll ? FLAG.poll : 0) |
    (packet.final ? FLAG.final : 0) |
    (packet.controlPlaneIndependent ? FLAG.independent : 0) |
    (packet.authenticated ? FLAG.authenticated : 0) |
    (packet.demand ? FLAG.demand : 0) |
    (packet.multipoint ? FLAG.multipoint : 0);
  bytes[2] = packet.detectMult;
  bytes[LENGTH_AT] = packet.length;
  bytes.writeUInt32BE(packet.myDiscriminator, 4);
  bytes.writeUInt32BE(packet.yourDiscriminator, 8);
  bytes.writeUInt32BE(packet.desiredMinTx, 12);
  bytes.writeUInt32BE(packet.requiredMinRx, 16);
  bytes.writeUInt32BE(packet.requiredMinEchoRx, 20);
}

const scratch = Buffer.alloc(LONGEST_PACKET);
const views: Buffer[] = [];

/** Room for a packet that is sent at once. All lengths share the same memory. */
export const outgoingBytes = (length: number): Buffer =>
  (views[length] ??= scratch.subarray(0, length));
