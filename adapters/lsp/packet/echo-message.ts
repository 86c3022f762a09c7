// The MPLS echo request and reply of LSP Ping, RFC 8029 3.

export const LSP_PING_PORT = 3503;

export const MESSAGE_TYPE = { request: 1, reply: 2 } as const;
export const REPLY_MODE = { none: 1, udp: 2, routerAlert: 3 } as const;
export const FLAG = { validate: 1, onlyIfExpired: 2 } as const;

export const RETURN_CODE = {
  malformed: 1,
  notUnderstood: 2,
  egress: 3,
  noMapping: 4,
  wrongLabel: 10,
  noLabelEntry: 11,
} as const;

export const TLV = {
  fecStack: 1,
  pad: 3,
  vendor: 5,
  errored: 9,
  replyTos: 10,
  discriminator: 15,
} as const;

/** From here up, a type that is not understood is ignored. */
export const FIRST_OPTIONAL_TYPE = 32768;

const VERSION = 1;
const HEADER_LENGTH = 32;
const NTP_EPOCH = Date.UTC(1900, 0);

export interface Tlv {
  readonly type: number;
  readonly value: Buffer;
}

export interface EchoHeader {
  readonly flags: number;
  readonly type: number;
  readonly replyMode: number;
  readonly code: number;
  readonly subcode: number;
  readonly handle: number;
  readonly sequence: number;
  readonly sentAt: bigint;
  readonly receivedAt: bigint;
}

export interface EchoMessage extends EchoHeader {
  /** Undefined if they do not parse, or the version is another. */
  readonly tlvs: readonly Tlv[] | undefined;
}

export const ntpTime = (date: number): bigint =>
  BigInt.asUintN(64, (BigInt(Math.round(date - NTP_EPOCH)) << 32n) / 1000n);

const padded = (length: number) => (length + 3) & ~3;

export function encodeTlvs(tlvs: readonly Tlv[]): Buffer {
  return Buffer.concat(
    tlvs.map(({ type, value }) => {
      const bytes = Buffer.alloc(4 + padded(value.length));
      bytes.writeUInt16BE(type);
      bytes.writeUInt16BE(value.length, 2);
      bytes.set(value, 4);
      return bytes;
    }),
  );
}

/** Undefined if one is cut short. The last may lack its padding. */
export function decodeTlvs(bytes: Buffer): Tlv[] | undefined {
  const tlvs: Tlv[] = [];
  for (let at = 0; at < bytes.length;) {
    if (at + 4 > bytes.length) return undefined;
    const end = at + 4 + bytes.readUInt16BE(at + 2);
    if (end > bytes.length) return undefined;
    tlvs.push({ type: bytes.readUInt16BE(at), value: bytes.subarray(at + 4, end) });
    at = padded(end);
  }
  return tlvs;
}

export function encodeEcho(header: EchoHeader, tlvs: readonly Tlv[]): Buffer {
  const bytes = Buffer.alloc(HEADER_LENGTH);
  bytes.writeUInt16BE(VERSION);
  bytes.writeUInt16BE(header.flags, 2);
  bytes.set([header.type, header.replyMode, header.code, header.subcode], 4);
  bytes.writeUInt32BE(header.handle, 8);
  bytes.writeUInt32BE(header.sequence, 12);
  bytes.writeBigUInt64BE(header.sentAt, 16);
  bytes.writeBigUInt64BE(header.receivedAt, 24);
  return Buffer.concat([bytes, encodeTlvs(tlvs)]);
}

/** Undefined if there is not even a header to answer. */
export function decodeEcho(bytes: Buffer): EchoMessage | undefined {
  if (bytes.length < HEADER_LENGTH) return undefined;
  return {
    flags: bytes.readUInt16BE(2),
    type: bytes.readUInt8(4),
    replyMode: bytes.readUInt8(5),
    code: bytes.readUInt8(6),
    subcode: bytes.readUInt8(7),
    handle: bytes.readUInt32BE(8),
    sequence: bytes.readUInt32BE(12),
    sentAt: bytes.readBigUInt64BE(16),
    receivedAt: bytes.readBigUInt64BE(24),
    tlvs: bytes.readUInt16BE() === VERSION ? decodeTlvs(bytes.subarray(HEADER_LENGTH)) : undefined,
  };
}

/** RFC 5884 6.1. */
export function discriminatorTlv(discriminator: number): Tlv {
  const value = Buffer.alloc(4);
  value.writeUInt32BE(discriminator);
  return { type: TLV.discriminator, value };
}
