// The Extended BFD Discriminator TLV of draft-vgovindan-mpls-extended-bfd-disc-tlv-00, with the
// operations of its appendix A. The layout and the status codes are ours: see docs/engines/lsp.md.
import type { Tlv } from './echo-message.js';

/** By their values on the wire, from 1. */
const OPERATIONS = ['create', 'delete', 'create-ack', 'delete-ack'] as const;
const STATUSES = ['success', 'no-resources', 'conflict', 'not-found'] as const;

const ENTRY_LENGTH = 12;
/** With these, a request under the deepest stack still fits in 1280 octets. */
export const MOST_ENTRIES = 64;

export type OperationStatus = (typeof STATUSES)[number];

export interface ExtendedEntry {
  readonly operation: (typeof OPERATIONS)[number];
  /** Of an acknowledgement. */
  readonly status?: OperationStatus;
  readonly instance: number;
  /** The sender's. 0 in an acknowledgement that is not a success. */
  readonly discriminator: number;
}

export function extendedTlv(type: number, entries: readonly ExtendedEntry[]): Tlv {
  const value = Buffer.alloc(ENTRY_LENGTH * entries.length);
  entries.forEach(({ operation, status, instance, discriminator }, index) => {
    const at = ENTRY_LENGTH * index;
    value[at] = OPERATIONS.indexOf(operation) + 1;
    value[at + 1] = status ? STATUSES.indexOf(status) + 1 : 0;
    value.writeUInt32BE(instance, at + 4);
    value.writeUInt32BE(discriminator, at + 8);
  });
  return { type, value };
}

/** Undefined unless it is from one to `MOST_ENTRIES` whole entries, each with a known operation. */
export function decodeExtended(value: Buffer): ExtendedEntry[] | undefined {
  const count = value.length / ENTRY_LENGTH;
  if (!Number.isInteger(count) || count < 1 || count > MOST_ENTRIES) return undefined;
  const entries: ExtendedEntry[] = [];
  for (let at = 0; at < value.length; at += ENTRY_LENGTH) {
    const operation = OPERATIONS[value.readUInt8(at) - 1];
    if (!operation) return undefined;
    entries.push({
      operation,
      status: STATUSES[value.readUInt8(at + 1) - 1],
      instance: value.readUInt32BE(at + 4),
      discriminator: value.readUInt32BE(at + 8),
    });
  }
  return entries;
}
