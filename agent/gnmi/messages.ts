// The messages of wire-format.ts as objects. Enums are their names, and 64-bit numbers text.
import { status } from '@grpc/grpc-js';
import protobuf from 'protobufjs';
import { isRefusal, messageOf } from '../../yang/error.js';
import type { Meter } from '../../yang/meter.js';
import { GnmiError, invalid } from './errors.js';
import { messageTypes } from './wire-format.js';

export interface PathElem {
  readonly name?: string;
  readonly key?: Readonly<Record<string, string>>;
}

export interface Path {
  readonly element?: readonly string[];
  readonly origin?: string;
  readonly elem?: readonly PathElem[];
  readonly target?: string;
}

export interface TypedValue {
  /** The name of the member that is set. */
  readonly value?: string;
  readonly string_val?: string;
  readonly int_val?: string | number;
  readonly uint_val?: string | number;
  readonly bool_val?: boolean;
  readonly bytes_val?: Buffer;
  readonly float_val?: number;
  readonly double_val?: number;
  readonly decimal_val?: { readonly digits?: string; readonly precision?: number };
  readonly leaflist_val?: { readonly element?: readonly TypedValue[] };
  readonly json_val?: Buffer;
  readonly json_ietf_val?: Buffer;
}

export interface Update {
  readonly path?: Path;
  readonly val?: TypedValue;
}

export interface Notification {
  readonly timestamp: string;
  readonly prefix?: Path;
  readonly update: Update[];
  readonly delete: Path[];
  readonly atomic?: true;
}

export interface Commit {
  readonly id?: string;
  readonly action?: 'commit' | 'confirm' | 'cancel' | 'set_rollback_duration';
  readonly commit?: Rollback;
  readonly set_rollback_duration?: Rollback;
}

interface Rollback {
  readonly rollback_duration?: { readonly seconds?: string; readonly nanos?: number };
}

export interface Extension {
  readonly ext?: string;
  readonly commit?: Commit;
  readonly depth?: { readonly level?: number };
}

/** What Get and Subscribe have in common. */
export interface Retrieval {
  readonly prefix?: Path;
  readonly encoding?: string | number;
  readonly use_models?: readonly { readonly name?: string }[];
}

export interface Subscription {
  readonly path?: Path;
  readonly mode?: string | number;
  readonly sample_interval?: string;
  readonly suppress_redundant?: boolean;
  readonly heartbeat_interval?: string;
}

export interface SubscriptionList extends Retrieval {
  readonly subscription?: readonly Subscription[];
  readonly mode?: string | number;
  readonly updates_only?: boolean;
}

interface Extended {
  readonly extension?: readonly Extension[];
}

export interface Requests {
  CapabilityRequest: Extended;
  GetRequest: Extended & Retrieval & { path?: readonly Path[]; type?: string | number };
  SetRequest: Extended & {
    prefix?: Path;
    delete?: readonly Path[];
    replace?: readonly Update[];
    update?: readonly Update[];
    union_replace?: readonly Update[];
  };
  SubscribeRequest: Extended & { subscribe?: SubscriptionList; poll?: object };
}

/** Two bytes on the wire can be an object in memory, and that twice. */
const BYTES_PER_NUMBER_READ = 200;

export function decode<Name extends keyof Requests>(
  name: Name,
  bytes: Buffer,
  meter: Meter,
): Requests[Name] {
  const type = messageTypes.lookupType(name);
  const reader = protobuf.Reader.create(bytes);
  const readNumber = reader.uint32.bind(reader);
  reader.uint32 = () => (meter.charge(BYTES_PER_NUMBER_READ), readNumber());
  try {
    return type.toObject(type.decode(reader), { enums: String, longs: String, oneofs: true });
  } catch (error) {
    if (isRefusal(error)) throw error;
    throw invalid(`This is no ${name}: ${messageOf(error)}.`);
  }
}

/** Enums are numbers here. */
export function encoderOf(name: string): (message: object) => Buffer {
  const type = messageTypes.lookupType(name);
  return (message) => type.encode(message).finish() as Buffer;
}

export const numberOf = (enumeration: string, name: string): number =>
  messageTypes.lookupEnum(enumeration).values[name] as number;

/** 2.2.1: in nanoseconds. */
export const timestampOf = (milliseconds: number): string => `${milliseconds}000000`;

/** 2.8. To pass over another extension, such as master arbitration, would be to feign it. */
export function extensionOf<Name extends 'commit' | 'depth'>(
  { extension = [] }: Extended,
  allowed?: Name,
): Extension[Name] {
  for (const [index, { ext = 'unknown' }] of extension.entries()) {
    if (ext !== 'commit' && ext !== 'depth') {
      const message = `The extension "${ext}" is not supported. Those that are: depth, commit.`;
      throw new GnmiError(status.UNIMPLEMENTED, message);
    }
    if (ext !== allowed) throw invalid(`The extension "${ext}" does not apply to this RPC.`);
    if (index > 0) throw invalid(`The extension "${ext}" is given twice.`);
  }
  return allowed && extension[0]?.[allowed];
}
