import type { Tlv } from './bytes.js';
import { ERROR, type ErrorName, type LspStatus } from './codes.js';

/** An address, a segment's label, or both. A subobject of another kind has neither. */
export interface Hop {
  readonly address?: string;
  readonly label?: number;
}

/** RFC 8231 7.3.1. */
export interface LspIdentifiers {
  readonly source: string;
  readonly destination: string;
  readonly tunnelId: number;
  readonly extendedTunnelId: string;
  readonly lspId: number;
}

/** Association IDs that are kept for groups which an operator configures (RFC 8697 5). */
export interface IdRange {
  readonly start: number;
  readonly count: number;
}

interface Bodies {
  open: {
    keepalive: number;
    deadTimer: number;
    sessionId: number;
    stateful?: { update: boolean; instantiation: boolean };
    setupTypes?: readonly number[];
    /** Infinity for the X flag. Absent without the SR-PCE-CAPABILITY sub-TLV. */
    maxSidDepth?: number;
    associationTypes?: readonly number[];
    operatorRanges?: readonly (IdRange & { readonly type: number })[];
  };
  rp: { id: number; reoptimization?: boolean; bidirectional?: boolean; setupType: number };
  noPath: { unknownSource: boolean; unknownDestination: boolean };
  endPoints: { source: string; destination: string };
  /** `actual` is object type 2: what the LSP has, and not what it asks for. */
  bandwidth: { bytesPerSecond: number; actual?: boolean };
  metric: { type: number; bound: boolean; computed: boolean; value: number };
  ero: { hops: readonly Hop[] };
  rro: { hops: readonly Hop[] };
  notification: { type: number; value: number };
  error: { type: number; value: number };
  close: { reason: number };
  lsp: {
    plspId: number;
    delegate?: boolean;
    sync?: boolean;
    remove?: boolean;
    administrative?: boolean;
    create?: boolean;
    status?: LspStatus;
    name?: string;
    identifiers?: LspIdentifiers;
    speakerId?: Buffer;
    errorCode?: number;
    rsvpError?: Buffer;
  };
  srp: { id: number; remove?: boolean; setupType: number };
  association: { type: number; id: number; source: string; remove?: boolean; tlvs: readonly Tlv[] };
  /** One that the PCE does not act on. */
  other: { objectClass: number; objectType: number; body: Buffer };
}

export type Kind = keyof Bodies;

/** `mandatory` is the P flag (RFC 5440 7.2). */
export type PcepObject<K extends Kind = Kind> = {
  [Each in K]: Readonly<{ kind: Each; mandatory?: boolean } & Bodies[Each]>;
}[K];

export const all = <K extends Kind>(objects: readonly PcepObject[], kind: K): PcepObject<K>[] =>
  objects.filter((object): object is PcepObject & PcepObject<K> => object.kind === kind);

export const first = <K extends Kind>(
  objects: readonly PcepObject[],
  kind: K,
): PcepObject<K> | undefined => all(objects, kind)[0];

/** Cuts a message's objects into its requests or reports. */
export function splitBefore(
  objects: readonly PcepObject[],
  starts: (object: PcepObject, previous?: PcepObject) => boolean,
): PcepObject[][] {
  const groups: PcepObject[][] = [];
  objects.forEach((object, index) => {
    if (index === 0 || starts(object, objects[index - 1])) groups.push([]);
    groups.at(-1)?.push(object);
  });
  return groups;
}

export function errorObject(name: ErrorName): PcepObject<'error'> {
  const [type, value] = ERROR[name];
  return { kind: 'error', type, value };
}

export const isInRange = (id: number, { start, count }: IdRange): boolean =>
  id >= start && id < start + count;

/** Kilobits per second, as the wire's single-precision bytes per second. */
export const bytesPerSecond = (kilobits: number): number => Math.fround(kilobits * 125);
export const kilobitsOf = (bytes = 0): number => Math.min(Math.round(bytes / 125), 2 ** 32 - 1);

export type Association = PcepObject<'association'>;
