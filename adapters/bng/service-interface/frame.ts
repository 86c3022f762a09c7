// Ethernet frames with up to two VLAN tags, and the VXLAN header before them (RFC 7348 5).
import { formatMac, writeMac } from '../../system/linux/addresses.js';
import type { Tag } from './messages.js';

export const PPPOE_DISCOVERY = 0x8863;
export const PPPOE_SESSION = 0x8864;

/** 802.1Q and 802.1ad. */
export const TAG_TYPES = [0x8100, 0x88a8];
const MOST_TAGS = 2;
const VXLAN_HEADER = 8;
const HAS_VNI = 0x08;

export interface Frame {
  readonly destination: string;
  readonly source: string;
  readonly tags: readonly Tag[];
  readonly etherType: number;
  readonly payload: Buffer;
}

/** Undefined for one that is cut short or has more tags. A tag with only a priority is left out. */
export function decodeFrame(bytes: Buffer): Frame | undefined {
  const tags: Tag[] = [];
  for (let at = 12; at + 2 <= bytes.length && at <= 12 + 4 * MOST_TAGS; at += 4) {
    const type = bytes.readUInt16BE(at);
    if (!TAG_TYPES.includes(type)) {
      const destination = formatMac(bytes.subarray(0, 6));
      const source = formatMac(bytes.subarray(6, 12));
      return { destination, source, tags, etherType: type, payload: bytes.subarray(at + 2) };
    }
    const id = at + 4 <= bytes.length ? bytes.readUInt16BE(at + 2) & 0xfff : 0;
    if (id !== 0) tags.push({ tpid: type, id });
  }
  return undefined;
}

export function encodeFrame({ destination, source, tags, etherType, payload }: Frame): Buffer {
  const bytes = Buffer.allocUnsafe(14 + 4 * tags.length + payload.length);
  writeMac(source, writeMac(destination, bytes, 0), 6);
  let at = 12;
  for (const { tpid, id } of tags) at = bytes.writeUInt16BE(id, bytes.writeUInt16BE(tpid, at));
  payload.copy(bytes, bytes.writeUInt16BE(etherType, at));
  return bytes;
}

export const encodeVxlan = (vni: number, frame: Buffer): Buffer =>
  Buffer.concat([Buffer.of(HAS_VNI, 0, 0, 0, vni >> 16, vni >> 8, vni, 0), frame]);

export function decodeVxlan(bytes: Buffer): { vni: number; frame: Buffer } | undefined {
  if (bytes.length < VXLAN_HEADER || !(bytes.readUInt8(0) & HAS_VNI)) return undefined;
  return { vni: bytes.readUIntBE(4, 3), frame: bytes.subarray(VXLAN_HEADER) };
}
