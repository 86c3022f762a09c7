// The Target FEC Stack (RFC 8029 3.2), and its validation at an egress (4.4, 4.4.1).
import { formatIp } from '../../system/linux/addresses.js';
import { prefixAround, splitPrefix } from '../../system/linux/prefixes.js';
import { LABEL } from '../../system/mpls/packet.js';
import { decodeTlvs, encodeTlvs, RETURN_CODE, type Tlv, TLV } from './echo-message.js';

/** The sub-types for an IPv4 prefix. That for IPv6 is the next. */
const PREFIX_TYPES = { ldp: 1, bgp: 12, generic: 14 } as const;
const NIL_TYPE = 16;

const ADDRESS_LENGTHS = new Map(
  Object.values(PREFIX_TYPES).flatMap((type): [number, number][] => [
    [type, 4],
    [type + 1, 16],
  ]),
);

export type FecType = keyof typeof PREFIX_TYPES;

export interface Fec {
  readonly isNil: boolean;
  /** Absent for the Nil FEC, and for the kinds that this node is never the egress of. */
  readonly prefix?: string;
}

export function fecStackTlv(prefix: string, fecType: FecType): Tlv {
  const [address, length] = splitPrefix(prefix);
  const type = PREFIX_TYPES[fecType] + (address.length === 4 ? 0 : 1);
  const value = Buffer.concat([address, Buffer.of(length)]);
  return { type: TLV.fecStack, value: encodeTlvs([{ type, value }]) };
}

/** Top first. Undefined if it is empty or malformed. */
export function decodeFecStack(bytes: Buffer): Fec[] | undefined {
  const stack = decodeTlvs(bytes)?.map(decodeFec) ?? [];
  return stack.length > 0 && stack.every((fec) => fec !== undefined) ? stack : undefined;
}

function decodeFec({ type, value }: Tlv): Fec | undefined {
  const size = ADDRESS_LENGTHS.get(type);
  if (size === undefined) return { isNil: type === NIL_TYPE };
  if (value.length !== size + 1 || value.readUInt8(size) > 8 * size) return undefined;
  const address = formatIp(value.subarray(0, size));
  return { isNil: false, prefix: prefixAround(address, value.readUInt8(size)) };
}

export interface Verdict {
  readonly code: number;
  /** A depth, where the bottom of the stack is 1. */
  readonly subcode: number;
  /** The innermost prefix, if the stack is valid. */
  readonly fec?: string;
}

/** Explicit NULL and Router Alert, which every node pops. */
const isWellKnown = (label: number) => label < LABEL.implicitNull;

/** The FECs that end here, and the labels that they arrive with. */
export class LabelMap {
  readonly #known: ReadonlySet<number>;

  constructor(private readonly labels: ReadonlyMap<string, number>) {
    this.#known = new Set(labels.values());
  }

  /** The depth of the topmost label that is not ours to pop, or 0. */
  foreignDepth(received: readonly number[]): number {
    const at = received.findIndex((label) => !isWellKnown(label) && !this.#known.has(label));
    return at < 0 ? 0 : received.length - at;
  }

  /** Whether a packet with these labels came along the LSP of the FEC. */
  carries(fec: string, received: readonly number[]): boolean {
    const label = this.labels.get(fec);
    return label !== undefined && (label === LABEL.implicitNull || received.includes(label));
  }

  validate(stack: readonly Fec[], received: readonly number[]): Verdict {
    const foreign = this.foreignDepth(received);
    if (foreign > 0) return { code: RETURN_CODE.noLabelEntry, subcode: foreign };
    if (stack[0]?.isNil) return { code: RETURN_CODE.egress, subcode: 1 };
    const unmatched = [...received];
    const fromBottom = [...stack].reverse();
    for (const [index, fec] of fromBottom.entries()) {
      const code = this.#match(fec, unmatched);
      if (code) return { code, subcode: index + 1 };
    }
    const fec = fromBottom.find(({ isNil }) => !isNil)?.prefix;
    return { code: RETURN_CODE.egress, subcode: stack.length, fec };
  }

  /** Takes the FEC's label off the bottom of `labels`, or gives the Return Code. */
  #match({ isNil, prefix = '' }: Fec, labels: number[]): number | undefined {
    if (isNil) {
      return isWellKnown(labels.pop() ?? LABEL.implicitNull) ? undefined : RETURN_CODE.wrongLabel;
    }
    const label = this.labels.get(prefix);
    if (label === undefined) return RETURN_CODE.noMapping;
    return label === LABEL.implicitNull || label === labels.pop()
      ? undefined
      : RETURN_CODE.wrongLabel;
  }
}
