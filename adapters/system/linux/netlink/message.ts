import { constants } from 'node:os';
import { align, type Attribute, Attributes, sizeOfAll, writeAll } from './attributes.js';

export const AF_NETLINK = 16;
export const SOL_NETLINK = 270;
export const NETLINK_ROUTE = 0;
export const NETLINK_NETFILTER = 12;

export const NLMSG_ERROR = 2;
export const NLMSG_DONE = 3;

const NLM_F_REQUEST = 0x1;
export const NLM_F_ACK = 0x4;
export const NLM_F_DUMP_INTR = 0x10;
export const NLM_F_REPLACE = 0x100;
export const NLM_F_EXCL = 0x200;
export const NLM_F_DUMP = 0x300;
export const NLM_F_CREATE = 0x400;
const NLM_F_ACK_TLVS = 0x200;
const NLMSGERR_ATTR_MSG = 1;

const HEADER_SIZE = 16;

export interface NetlinkRequest {
  /** What it does, to complete "Cannot …" if the kernel refuses. */
  readonly action: string;
  readonly type: number;
  readonly flags?: number;
  /** The family's fixed header, such as a struct ifinfomsg. */
  readonly header: Buffer;
  readonly attributes?: readonly Attribute[];
}

export interface NetlinkMessage {
  readonly type: number;
  readonly flags: number;
  readonly sequence: number;
  /** The fixed header and the attributes. Valid only during the call that delivers it. */
  readonly body: Buffer;
}

export const sizeOfRequest = ({ header, attributes = [] }: NetlinkRequest): number =>
  HEADER_SIZE + header.length + sizeOfAll(attributes);

/** Into zeroed bytes. Returns where it ends. */
export function writeRequest(
  request: NetlinkRequest,
  { sequence, flags = 0 }: { sequence: number; flags?: number },
  bytes: Buffer,
  at: number,
): number {
  const { type, header, attributes = [] } = request;
  const size = sizeOfRequest(request);
  bytes.writeUInt32LE(size, at);
  bytes.writeUInt16LE(type, at + 4);
  bytes.writeUInt16LE(NLM_F_REQUEST | flags | (request.flags ?? 0), at + 6);
  bytes.writeUInt32LE(sequence, at + 8);
  bytes.set(header, at + HEADER_SIZE);
  writeAll(attributes, bytes, at + HEADER_SIZE + header.length);
  return at + size;
}

export function encodeRequest(request: NetlinkRequest, sequence: number): Buffer {
  const bytes = Buffer.alloc(sizeOfRequest(request));
  writeRequest(request, { sequence }, bytes, 0);
  return bytes;
}

export function* messagesIn(datagram: Buffer): Generator<NetlinkMessage> {
  for (let at = 0; at + HEADER_SIZE <= datagram.length;) {
    const length = Math.max(HEADER_SIZE, datagram.readUInt32LE(at));
    yield {
      type: datagram.readUInt16LE(at + 4),
      flags: datagram.readUInt16LE(at + 6),
      sequence: datagram.readUInt32LE(at + 8),
      body: datagram.subarray(at + HEADER_SIZE, at + length),
    };
    at += align(Math.min(length, datagram.length));
  }
}

/** What an NLMSG_ERROR or NLMSG_DONE says. An `errno` of 0 is success. */
export function outcomeOf({ type, flags, body }: NetlinkMessage) {
  // With NETLINK_CAP_ACK an error echoes only the header of its request.
  const extensions = body.subarray(type === NLMSG_ERROR ? 4 + HEADER_SIZE : 4);
  const detail =
    flags & NLM_F_ACK_TLVS ? new Attributes(extensions).string(NLMSGERR_ATTR_MSG) : undefined;
  return {
    errno: body.length < 4 ? constants.errno.EBADMSG : Math.abs(body.readInt32LE()),
    detail,
  };
}
