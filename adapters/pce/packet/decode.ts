import { hasBit, MalformedMessage, Reader, type Tlv, valueOf, wordOf } from './bytes.js';
import { ALL_GROUPS, CLASS, LSP_STATUS, TLV } from './codes.js';
import type { Hop, LspIdentifiers, PcepObject } from './objects.js';
import { readOpen } from './open.js';

export interface Message {
  readonly type: number;
  readonly objects: readonly PcepObject[];
}

/** Cuts a TCP stream into messages (RFC 5440 6.1). Throws nothing but `MalformedMessage`. */
export class MessageDecoder {
  #pending: Buffer = Buffer.alloc(0);

  *push(bytes: Buffer): Generator<Message> {
    this.#pending = Buffer.concat([this.#pending, bytes]);
    while (this.#pending.length >= 4) {
      const header = new Reader(this.#pending);
      const [version, type, length] = [header.uint(1) >> 5, header.uint(1), header.uint(2)];
      if (version !== 1) throw new MalformedMessage(`the version is ${version}`);
      if (length > this.#pending.length) return;
      const body = new Reader(header.take(length - 4));
      this.#pending = this.#pending.subarray(length);
      yield { type, objects: readObjects(body) };
    }
  }
}

function readObjects(message: Reader): PcepObject[] {
  const objects: PcepObject[] = [];
  while (message.left > 0) {
    const [objectClass, bits, length] = [message.uint(1), message.uint(1), message.uint(2)];
    if (length % 4 !== 0) throw new MalformedMessage('an object is not a multiple of 4 bytes');
    const [objectType, body] = [bits >> 4, message.take(length - 4)];
    const known = readBody(objectClass, objectType, new Reader(body));
    const object = known ?? {
      kind: 'other' as const,
      objectClass,
      objectType,
      body: Buffer.from(body),
    };
    objects.push({ ...object, mandatory: hasBit(bits, 1) });
  }
  return objects;
}

const WITH_TYPE_2: readonly number[] = [CLASS.endPoints, CLASS.bandwidth, CLASS.association];

function readBody(objectClass: number, objectType: number, body: Reader): PcepObject | undefined {
  const isType2 = objectType === 2 && WITH_TYPE_2.includes(objectClass);
  if (objectType !== 1 && !isType2) return undefined;
  switch (objectClass) {
    case CLASS.open:
      return readOpen(body);
    case CLASS.rp: {
      const [bits, id] = [body.uint(4), body.uint(4)];
      const setupType = setupTypeIn(body.tlvs());
      const [reoptimization, bidirectional] = [hasBit(bits, 3), hasBit(bits, 4)];
      return { kind: 'rp', id, reoptimization, bidirectional, setupType };
    }
    case CLASS.noPath: {
      const bits = wordOf(body.skip(4).tlvs(), TLV.noPathVector) ?? 0;
      return {
        kind: 'noPath',
        unknownDestination: hasBit(bits, 1),
        unknownSource: hasBit(bits, 2),
      };
    }
    case CLASS.endPoints:
      return { kind: 'endPoints', source: body.ip(isType2), destination: body.ip(isType2) };
    case CLASS.bandwidth:
      return { kind: 'bandwidth', bytesPerSecond: body.float(), actual: isType2 };
    case CLASS.metric: {
      const [bits, type, value] = [body.uint(3), body.uint(1), body.float()];
      return { kind: 'metric', type, bound: hasBit(bits, 0), computed: hasBit(bits, 1), value };
    }
    case CLASS.ero:
      return { kind: 'ero', hops: readHops(body) };
    case CLASS.rro:
      // Its labels and attributes are subobjects of their own, and no hops.
      return { kind: 'rro', hops: readHops(body).filter((hop) => hop.address ?? hop.label) };
    case CLASS.notification:
      return { kind: 'notification', type: body.skip(2).uint(1), value: body.uint(1) };
    case CLASS.error:
      return { kind: 'error', type: body.skip(2).uint(1), value: body.uint(1) };
    case CLASS.close:
      return { kind: 'close', reason: body.skip(3).uint(1) };
    case CLASS.lsp:
      return readLsp(body);
    case CLASS.srp: {
      const [remove, id] = [hasBit(body.uint(4), 0), body.uint(4)];
      return { kind: 'srp', id, remove, setupType: setupTypeIn(body.tlvs()) };
    }
    case CLASS.association: {
      const [remove, type, id] = [hasBit(body.uint(4), 0), body.uint(2), body.uint(2)];
      const [source, tlvs] = [body.ip(isType2), body.tlvs()];
      if (id === 0 || (id === ALL_GROUPS && !remove)) {
        throw new MalformedMessage(`the association ID ${id} is reserved`);
      }
      // A short TLV is refused here, and not when its flags are first wanted.
      wordOf(tlvs, TLV.bidirectional);
      return { kind: 'association', type, id, source, remove, tlvs };
    }
    default:
      return undefined;
  }
}

const setupTypeIn = (tlvs: readonly Tlv[]) => (wordOf(tlvs, TLV.setupType) ?? 0) & 0xff;

function readLsp(body: Reader): PcepObject<'lsp'> {
  const word = body.uint(4);
  const tlvs = body.tlvs();
  return {
    kind: 'lsp',
    plspId: word >>> 12,
    delegate: hasBit(word, 0),
    sync: hasBit(word, 1),
    remove: hasBit(word, 2),
    administrative: hasBit(word, 3),
    status: LSP_STATUS[(word >> 4) & 7] ?? 'down',
    create: hasBit(word, 7),
    // A name goes into XML and logs, which cannot hold every character.
    name: valueOf(tlvs, TLV.name)
      ?.toString()
      .replace(/\0+$/, '')
      .replace(/[\p{Cc}\p{Noncharacter_Code_Point}]/gu, '\ufffd'),
    identifiers: readIdentifiers(tlvs),
    speakerId: valueOf(tlvs, TLV.speakerId),
    errorCode: wordOf(tlvs, TLV.lspError),
    rsvpError: valueOf(tlvs, TLV.rsvpError),
  };
}

function readIdentifiers(tlvs: readonly Tlv[]): LspIdentifiers | undefined {
  const ipv4 = valueOf(tlvs, TLV.ipv4Identifiers);
  const value = ipv4 ?? valueOf(tlvs, TLV.ipv6Identifiers);
  if (!value) return undefined;
  const reader = new Reader(value);
  const [source, lspId, tunnelId] = [reader.ip(!ipv4), reader.uint(2), reader.uint(2)];
  const [extendedTunnelId, destination] = [reader.ip(!ipv4), reader.ip(!ipv4)];
  return { source, lspId, tunnelId, extendedTunnelId, destination };
}

/** RFC 3209 4.3.3 and RFC 8664 4.3.1. */
function readHops(body: Reader): Hop[] {
  const hops: Hop[] = [];
  while (body.left > 0) {
    const type = body.uint(1) & 0x7f;
    const hop = new Reader(body.take(body.uint(1) - 2));
    if (type === 1 || type === 2) hops.push({ address: hop.ip(type === 2) });
    else if (type === 4) hops.push(readUnnumbered(hop));
    // Type 3 is the label of the hop before it (RFC 3473 5.1).
    else if (type !== 3) hops.push(type === 36 ? readSegment(hop) : {});
  }
  return hops;
}

/** RFC 3477 4. */
function readUnnumbered(hop: Reader): Hop {
  hop.take(2);
  return { address: hop.ip(false) };
}

function readSegment(hop: Reader): Hop {
  const bits = hop.uint(2);
  const [naiType, isLabel] = [bits >> 12, hasBit(bits, 0)];
  const sid = hasBit(bits, 2) ? undefined : hop.uint(4);
  const isNode = !hasBit(bits, 3) && (naiType === 1 || naiType === 2);
  return {
    address: isNode ? hop.ip(naiType === 2) : undefined,
    label: isLabel && sid !== undefined ? sid >>> 12 : undefined,
  };
}
