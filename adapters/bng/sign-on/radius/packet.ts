// RFC 2865 3 and 5, and how each kind of packet is signed.
import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { insist } from '../malformed.js';
import {
  decodeOptions,
  encodeOptions,
  INCLUSIVE,
  type Option,
  sized,
  u32,
  valuesOf,
} from '../options.js';

export const CODE = {
  accessRequest: 1,
  accessAccept: 2,
  accessReject: 3,
  accountingRequest: 4,
  accountingResponse: 5,
  accessChallenge: 11,
  disconnectRequest: 40,
  coaRequest: 43,
};

/** RFC 2865, 2866, 2869, 3162, 3576, 4818 and 6911. */
export const ATTRIBUTE = {
  userName: 1,
  userPassword: 2,
  chapPassword: 3,
  nasIpAddress: 4,
  nasPort: 5,
  serviceType: 6,
  framedProtocol: 7,
  framedIpAddress: 8,
  framedIpNetmask: 9,
  filterId: 11,
  framedMtu: 12,
  replyMessage: 18,
  state: 24,
  class: 25,
  vendorSpecific: 26,
  sessionTimeout: 27,
  idleTimeout: 28,
  calledStationId: 30,
  callingStationId: 31,
  nasIdentifier: 32,
  proxyState: 33,
  acctStatusType: 40,
  acctDelayTime: 41,
  acctInputOctets: 42,
  acctOutputOctets: 43,
  acctSessionId: 44,
  acctAuthentic: 45,
  acctSessionTime: 46,
  acctInputPackets: 47,
  acctOutputPackets: 48,
  acctTerminateCause: 49,
  acctInputGigawords: 52,
  acctOutputGigawords: 53,
  eventTimestamp: 55,
  chapChallenge: 60,
  nasPortType: 61,
  messageAuthenticator: 80,
  acctInterimInterval: 85,
  nasPortId: 87,
  framedPool: 88,
  framedIpv6Prefix: 97,
  framedIpv6Pool: 100,
  errorCause: 101,
  delegatedIpv6Prefix: 123,
  framedIpv6Address: 168,
  delegatedIpv6PrefixPool: 171,
  statefulIpv6AddressPool: 172,
};

export const LONGEST_VALUE = 253;
const HEADER = 20;
const LONGEST_PACKET = 4096;
const ZEROS = Buffer.alloc(16);

export interface Message {
  readonly code: number;
  readonly attributes: readonly Option[];
}

export interface Packet extends Message {
  readonly id: number;
  readonly authenticator: Buffer;
  /** Without padding. */
  readonly bytes: Buffer;
}

export function md5(...parts: (Buffer | string)[]): Buffer {
  const hash = createHash('md5');
  for (const part of parts) hash.update(part);
  return hash.digest();
}

export function decodePacket(datagram: Buffer): Packet {
  const length = datagram.length < HEADER ? 0 : datagram.readUInt16BE(2);
  insist(length >= HEADER && length <= Math.min(datagram.length, LONGEST_PACKET), 'a wrong length');
  const bytes = datagram.subarray(0, length);
  const attributes = decodeOptions(INCLUSIVE, bytes.subarray(HEADER));
  const [code, id] = [bytes.readUInt8(0), bytes.readUInt8(1)];
  return { code, id, authenticator: bytes.subarray(4, HEADER), attributes, bytes };
}

/** The Message-Authenticator (RFC 2869 5.14) comes first, where it spoils a forger's prefix. */
function encode(
  message: Message,
  id: number,
  authenticator: Buffer,
  signingSecret?: string,
): Buffer {
  const blank: Option[] = signingSecret ? [[ATTRIBUTE.messageAuthenticator, ZEROS]] : [];
  const body = encodeOptions(INCLUSIVE, [...blank, ...message.attributes]);
  const length = HEADER + body.length;
  const bytes = Buffer.concat([
    Buffer.of(message.code, id, length >> 8, length),
    authenticator,
    body,
  ]);
  if (signingSecret)
    createHmac('md5', signingSecret)
      .update(bytes)
      .digest()
      .copy(bytes, HEADER + 2);
  return bytes;
}

function sealed(bytes: Buffer, secret: string): Buffer {
  md5(bytes, secret).copy(bytes, 4);
  return bytes;
}

/** A User-Password is given in the clear. */
export function encodeRequest(message: Message, id: number, secret: string): Buffer {
  // RFC 2866 3.
  if (message.code !== CODE.accessRequest) return sealed(encode(message, id, ZEROS), secret);
  const authenticator = randomBytes(16);
  const attributes = message.attributes.map(([type, value]): Option => [
    type,
    type === ATTRIBUTE.userPassword ? hide(value, authenticator, secret) : value,
  ]);
  return encode({ ...message, attributes }, id, authenticator, secret);
}

export const encodeResponse = (message: Message, request: Packet, secret: string): Buffer =>
  sealed(encode(message, request.id, request.authenticator, secret), secret);

/** RFC 2865 5.2. */
function hide(password: Buffer, authenticator: Buffer, secret: string): Buffer {
  const hidden = Buffer.concat([password], Math.max(1, Math.ceil(password.length / 16)) * 16);
  for (let at = 0; at < hidden.length; at += 16) {
    const pad = md5(secret, at === 0 ? authenticator : hidden.subarray(at - 16, at));
    pad.forEach((octet, n) => hidden.writeUInt8(hidden.readUInt8(at + n) ^ octet, at + n));
  }
  return hidden;
}

/** For a response, given its request's authenticator, or for a request other than for access. */
export function isAuthentic(packet: Packet, secret: string, requestAuthenticator: Buffer = ZEROS) {
  const bytes = Buffer.from(packet.bytes);
  requestAuthenticator.copy(bytes, 4);
  if (!timingSafeEqual(md5(bytes, secret), packet.authenticator)) return false;
  const signature = sized(packet.attributes, ATTRIBUTE.messageAuthenticator, 16);
  if (!signature) return true;
  const at = signature.byteOffset - packet.bytes.byteOffset;
  bytes.fill(0, at, at + 16);
  // Servers sign an Accounting-Response as they do its request, over zeros.
  const expected = () => createHmac('md5', secret).update(bytes).digest();
  if (timingSafeEqual(expected(), signature)) return true;
  bytes.fill(0, 4, HEADER);
  return packet.code === CODE.accountingResponse && timingSafeEqual(expected(), signature);
}

export const integerOf = (attributes: readonly Option[], type: number): number | undefined =>
  sized(attributes, type, 4)?.readUInt32BE();

/** RFC 2865 5.26. */
export const vendorAttribute = (vendor: number, option: Option): Option => [
  ATTRIBUTE.vendorSpecific,
  Buffer.concat([u32(vendor), encodeOptions(INCLUSIVE, [option])]),
];

export const vendorOf = (value: Buffer): number | undefined =>
  value.length < 4 ? undefined : value.readUInt32BE();

export const vendorAttributes = (attributes: readonly Option[], vendor: number): Option[] =>
  valuesOf(attributes, ATTRIBUTE.vendorSpecific)
    .filter((value) => vendorOf(value) === vendor)
    .flatMap((value) => decodeOptions(INCLUSIVE, value.subarray(4)));
