import { familyOf, parseIp } from '../../system/linux/addresses.js';
import { flags, float, tlv, u16, u32, u8 } from './bytes.js';
import { CLASS, LSP_STATUS, SETUP_TYPE, TLV } from './codes.js';
import type { Hop, LspIdentifiers, PcepObject } from './objects.js';
import { openBody } from './open.js';

type Parts = (Buffer | undefined)[];

const join = (parts: Parts) => Buffer.concat(parts.filter((part) => part !== undefined));

/** Objects, subobjects and NAIs all number IPv4 as 1 and IPv6 as 2. */
const typeFor = (address: string) => (familyOf(address) === 'ipv4' ? 1 : 2);

/** Throws a `RangeError` if the objects do not fit in one message. */
export function encodeMessage(type: number, objects: readonly PcepObject[] = []): Buffer {
  const body = Buffer.concat(objects.map(encodeObject));
  if (4 + body.length > 0xffff) throw new RangeError('the message is too long for PCEP');
  return Buffer.concat([u8(1 << 5, type), u16(4 + body.length), body]);
}

function classAndTypeOf(object: PcepObject): [number, number] {
  if (object.kind === 'other') return [object.objectClass, object.objectType];
  if (object.kind === 'bandwidth') return [CLASS.bandwidth, object.actual ? 2 : 1];
  return [CLASS[object.kind], 'source' in object ? typeFor(object.source) : 1];
}

function encodeObject(object: PcepObject): Buffer {
  const [objectClass, objectType] = classAndTypeOf(object);
  const body = join(bodyOf(object));
  const bits = (objectType << 4) | flags(false, object.mandatory);
  return Buffer.concat([u8(objectClass, bits), u16(4 + body.length), body]);
}

function bodyOf(object: PcepObject): Parts {
  switch (object.kind) {
    case 'open':
      return openBody(object);
    case 'rp': {
      const bits = flags(object.reoptimization, object.bidirectional) << 3;
      return [u32(bits), u32(object.id), setupTypeTlv(object.setupType)];
    }
    case 'noPath': {
      const vector = flags(false, object.unknownDestination, object.unknownSource);
      return [u32(0), vector ? tlv(TLV.noPathVector, u32(vector)) : undefined];
    }
    case 'endPoints':
      return [parseIp(object.source), parseIp(object.destination)];
    case 'bandwidth':
      return [float(object.bytesPerSecond)];
    case 'metric':
      return [u8(0, 0, flags(object.bound, object.computed), object.type), float(object.value)];
    case 'ero':
    case 'rro':
      return object.hops.map(encodeHop);
    case 'notification':
    case 'error':
      return [u8(0, 0, object.type, object.value)];
    case 'close':
      return [u32(object.reason)];
    case 'lsp':
      return lspBody(object);
    case 'srp':
      return [u32(flags(object.remove)), u32(object.id), setupTypeTlv(object.setupType)];
    case 'association': {
      const tlvs = object.tlvs.map(({ type, value }) => tlv(type, value));
      const { remove, type, id, source } = object;
      return [u32(flags(remove)), u16(type, id), parseIp(source), ...tlvs];
    }
    case 'other':
      return [object.body];
  }
}

const setupTypeTlv = (type: number) =>
  type === SETUP_TYPE['rsvp-te'] ? undefined : tlv(TLV.setupType, u32(type));

function lspBody(lsp: PcepObject<'lsp'>): Parts {
  const bits =
    flags(lsp.delegate, lsp.sync, lsp.remove, lsp.administrative) |
    (LSP_STATUS.indexOf(lsp.status ?? 'down') << 4) |
    (flags(lsp.create) << 7);
  return [
    u32((lsp.plspId << 12) | bits),
    lsp.name === undefined ? undefined : tlv(TLV.name, Buffer.from(lsp.name)),
    lsp.identifiers && identifiersTlv(lsp.identifiers),
    lsp.speakerId && tlv(TLV.speakerId, lsp.speakerId),
    lsp.errorCode === undefined ? undefined : tlv(TLV.lspError, u32(lsp.errorCode)),
    lsp.rsvpError && tlv(TLV.rsvpError, lsp.rsvpError),
  ];
}

function identifiersTlv(identifiers: LspIdentifiers): Buffer {
  const { source, lspId, tunnelId, extendedTunnelId, destination } = identifiers;
  const type = familyOf(source) === 'ipv4' ? TLV.ipv4Identifiers : TLV.ipv6Identifiers;
  const rest = [extendedTunnelId, destination].map((address) => parseIp(address));
  return tlv(type, parseIp(source), u16(lspId, tunnelId), ...rest);
}

function encodeHop({ address, label }: Hop): Buffer | undefined {
  const ip = address === undefined ? Buffer.alloc(0) : parseIp(address);
  const type = address === undefined ? 0 : typeFor(address);
  if (label === undefined) {
    return type ? join([u8(type, 4 + ip.length), ip, u8(8 * ip.length, 0)]) : undefined;
  }
  const bits = (type << 12) | flags(true, false, false, type === 0);
  return join([u8(36, 8 + ip.length), u16(bits), u32(label << 12), ip]);
}
