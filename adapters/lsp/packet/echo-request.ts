// What an echo request asks for, once it has passed the checks of RFC 8029 4.4, step 1.
import { FIRST_OPTIONAL_TYPE, type Tlv, TLV } from './echo-message.js';
import { decodeExtended, type ExtendedEntry } from './extended-tlv.js';
import { decodeFecStack, type Fec } from './fec.js';

const COPY_PAD = 2;

export interface EchoRequest {
  readonly fecStack: readonly Fec[];
  readonly discriminator?: number;
  readonly entries?: readonly ExtendedEntry[];
  readonly replyTos?: number;
  /** The Pad TLVs that ask to be in the reply. */
  readonly padding: readonly Tlv[];
  readonly notUnderstood: readonly Tlv[];
}

const isRequest = ({ operation, discriminator }: ExtendedEntry) =>
  (operation === 'create' || operation === 'delete') && discriminator !== 0;

/** Undefined if it is malformed. */
export function parseRequest(tlvs: readonly Tlv[], extendedType: number): EchoRequest | undefined {
  const ofType = (...types: number[]) => tlvs.filter(({ type }) => types.includes(type));
  const [stack, secondStack] = ofType(TLV.fecStack);
  const fecStack = stack && decodeFecStack(stack.value);
  // The two kinds of discriminator TLV exclude each other (section 5 of the draft).
  const [bfd, secondBfd] = ofType(TLV.discriminator, extendedType);
  const words = ofType(TLV.discriminator, TLV.replyTos, TLV.vendor);
  const pads = ofType(TLV.pad);
  if (!fecStack || secondStack || secondBfd) return undefined;
  if (words.some(({ value }) => value.length !== 4)) return undefined;
  if (pads.some(({ value }) => value.length === 0)) return undefined;

  const discriminator = bfd?.type === TLV.discriminator ? bfd.value.readUInt32BE() : undefined;
  const entries = bfd?.type === extendedType ? decodeExtended(bfd.value) : undefined;
  if (bfd && !discriminator && !entries?.every(isRequest)) return undefined;

  const understood = new Set([stack, bfd, ...words, ...pads]);
  return {
    ...{ fecStack, discriminator, entries },
    replyTos: ofType(TLV.replyTos)[0]?.value[0],
    padding: pads.filter(({ value }) => value[0] === COPY_PAD),
    notUnderstood: tlvs.filter((tlv) => tlv.type < FIRST_OPTIONAL_TYPE && !understood.has(tlv)),
  };
}
