// What it takes to send the kernel's description of something back to it.
import { align, attribute, encodeAll } from '../../netlink/attributes.js';
import {
  type NetlinkRequest,
  NLM_F_CREATE,
  NLM_F_EXCL,
  NLM_F_REPLACE,
} from '../../netlink/message.js';
import { rtnetlink } from '../../rtnetlink/rtnetlink.js';
import type { Return } from '../belonging.js';

const NLA_TYPE_MASK = 0x3fff;

export type Field = readonly [type: number, value: Buffer];

/** The attributes from `start` on. Their values are views of the message. */
export function fieldsIn(message: Buffer, start = 0): Field[] {
  const fields: Field[] = [];
  for (let at = start; at + 4 <= message.length;) {
    const length = Math.max(4, message.readUInt16LE(at));
    const type = message.readUInt16LE(at + 2) & NLA_TYPE_MASK;
    fields.push([type, message.subarray(at + 4, at + length)]);
    at += align(length);
  }
  return fields;
}

export function assemble(header: Buffer, fields: readonly Field[]): Buffer {
  const parts = fields.map(([type, value]) => attribute.bytes(type, value));
  const message = encodeAll(parts, header.length);
  message.set(header);
  return message;
}

export const uint32s = (...values: number[]): Buffer =>
  Buffer.from(Uint32Array.from(values).buffer);

export const dump = <T>(
  request: Pick<NetlinkRequest, 'type' | 'header'>,
  decode: (message: Buffer) => T | undefined,
): T[] =>
  rtnetlink().dump({ action: 'list what could be lost', ...request }, ({ body }) => decode(body));

export const flagsFor = (position: Return['position']): number =>
  NLM_F_CREATE | (position === 'instead' ? NLM_F_REPLACE : NLM_F_EXCL);

export const replay = (type: number, flags: number, message: Buffer): void =>
  rtnetlink().execute({ action: 'put back what was lost', type, flags, header: message });
