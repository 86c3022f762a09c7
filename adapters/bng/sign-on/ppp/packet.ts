// PPPoE (RFC 2516 4), and the packets that PPP's control protocols have in common (RFC 1661 5).
import { ECHO, VERSION_AND_TYPE } from '../../service-interface/ppp.js';
import { insist } from '../malformed.js';
import { decodeOptions, type Option, u16, WIDE } from '../options.js';

export const DISCOVERY = { session: 0, pado: 0x07, padi: 0x09, padr: 0x19, pads: 0x65, padt: 0xa7 };

export const TAG = {
  endOfList: 0,
  serviceName: 0x0101,
  acName: 0x0102,
  hostUniq: 0x0103,
  acCookie: 0x0104,
  vendor: 0x0105,
  relaySessionId: 0x0110,
  serviceNameError: 0x0201,
  acSystemError: 0x0202,
};

export const CODE = {
  configureRequest: 1,
  configureAck: 2,
  configureNak: 3,
  configureReject: 4,
  terminateRequest: 5,
  terminateAck: 6,
  codeReject: 7,
  protocolReject: 8,
  echoRequest: ECHO.request,
  echoReply: ECHO.reply,
  discardRequest: 11,
};

const PPPOE_HEADER = 6;
const CONTROL_HEADER = 4;

export interface PppoePacket {
  readonly code: number;
  readonly sessionId: number;
  readonly payload: Buffer;
}

export function decodePppoe(bytes: Buffer): PppoePacket {
  insist(bytes.length >= PPPOE_HEADER && bytes[0] === VERSION_AND_TYPE, 'it is not PPPoE');
  const end = PPPOE_HEADER + bytes.readUInt16BE(4);
  insist(end <= bytes.length, 'it is cut short');
  const payload = bytes.subarray(PPPOE_HEADER, end);
  return { code: bytes.readUInt8(1), sessionId: bytes.readUInt16BE(2), payload };
}

export const encodePppoe = ({ code, sessionId, payload }: PppoePacket): Buffer =>
  Buffer.concat([Buffer.of(VERSION_AND_TYPE, code), u16(sessionId), u16(payload.length), payload]);

export function decodeTags(payload: Buffer): Option[] {
  const tags = decodeOptions(WIDE, payload);
  const end = tags.findIndex(([type]) => type === TAG.endOfList);
  return end < 0 ? tags : tags.slice(0, end);
}

export interface ControlPacket {
  readonly code: number;
  readonly id: number;
  readonly data: Buffer;
}

export function decodeControl(bytes: Buffer): ControlPacket {
  const length = bytes.length < CONTROL_HEADER ? 0 : bytes.readUInt16BE(2);
  insist(length >= CONTROL_HEADER && length <= bytes.length, 'a PPP packet has a wrong length');
  const data = bytes.subarray(CONTROL_HEADER, length);
  return { code: bytes.readUInt8(0), id: bytes.readUInt8(1), data };
}

export const encodeControl = ({ code, id, data }: ControlPacket): Buffer =>
  Buffer.concat([Buffer.of(code, id), u16(CONTROL_HEADER + data.length), data]);

/** A field that starts with its length, as PAP and CHAP have them, and what follows it. */
export function splitCounted(bytes: Buffer): [field: Buffer, rest: Buffer] {
  const end = 1 + (bytes[0] ?? Infinity);
  insist(end <= bytes.length, 'a field is cut short');
  return [bytes.subarray(1, end), bytes.subarray(end)];
}

export const counted = (field: Buffer): Buffer => Buffer.concat([Buffer.of(field.length), field]);
