import type { Log } from '../../../datastore/log.js';

/**
 * The version of all that passes between releases: these messages, and every engine's items, events
 * and saved state. Raise it for a change that the release before would misread, or be misread by.
 * test/adapters/hand-over-format.test.ts fails at any change of their types.
 */
export const HAND_OVER_FORMAT = 1;

/** A key with its new item, or with undefined to delete it. */
export type ItemChange<Item = unknown> = readonly [key: string, item: Item | undefined];

/** An item that `set` threw for. */
export type Refusal = readonly [key: string, reason: string];

/** How a process is to outlive its agent. */
export interface Keeping {
  /** Where its socket is. */
  readonly folder: string;
  /** With 0 it ends with the agent. */
  readonly seconds: number;
}

/** `channel` tells the attachments apart, and is the same in every run of the agent. */
export type ChannelCommand = { readonly channel: string } & (
  | { readonly kind: 'open'; readonly engine: string }
  | { readonly kind: 'update'; readonly changes: readonly ItemChange[] }
  | { readonly kind: 'call'; readonly name: string; readonly argument: unknown }
  | { readonly kind: 'items'; readonly from: number }
  | { readonly kind: 'close' }
);

export interface Attachment {
  readonly keeping?: Keeping;
  /** Of the program, for a process that has just been started. */
  readonly fingerprint?: string;
  /** The folder of a kept process whose place this one is to take first. */
  readonly inherit?: string;
}

export type Command =
  | ChannelCommand
  /** Its form, and `format` in its answer, are the same in every release. */
  | { readonly kind: 'greet' }
  /** The sender is the agent from now on. */
  | ({ readonly kind: 'attach' } & Attachment)
  /** Asks for the notices, first those that have waited. The answer counts those that were lost. */
  | { readonly kind: 'listen' }
  | { readonly kind: 'ping' }
  | { readonly kind: 'acknowledge'; readonly sequence: number }
  // From an heir, in this order.
  | { readonly kind: 'backlog'; readonly after: number }
  | { readonly kind: 'offer-ports' }
  | { readonly kind: 'freeze'; readonly after: number }
  | { readonly kind: 'retire' };

export interface Greeting {
  readonly format: number;
  readonly fingerprint?: string;
  /** Names its network namespace. */
  readonly network: string;
  readonly channels: readonly (readonly [channel: string, engine: string])[];
}

/** One with the ID 0 gets no answer. */
export interface Request {
  readonly id: number;
  readonly command: Command;
}

/** What must reach an agent, if not this one then the next. */
export type Notice =
  | { readonly kind: 'event'; readonly channel: string; readonly event: unknown }
  | {
      readonly kind: 'log';
      /** Absent for what concerns the whole process. */
      readonly channel?: string;
      readonly level: keyof Log;
      readonly fields: object;
      readonly message: string;
    };

export type NumberedNotice = Notice & { readonly sequence: number; readonly date: number };

export type Report =
  | { readonly kind: 'result'; readonly id: number; readonly value: unknown }
  | { readonly kind: 'error'; readonly id: number; readonly reason: string }
  | { readonly kind: 'recap'; readonly channel: string; readonly event: unknown }
  | NumberedNotice;
