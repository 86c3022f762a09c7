import type { Log } from '../../../datastore/log.js';

/** A key with its new item, or with undefined to delete it. */
export type ItemChange<Item = unknown> = readonly [key: string, item: Item | undefined];

/** An item that `set` threw for. */
export type Refusal = readonly [key: string, reason: string];

/** `channel` tells the attachments apart. */
export type Command = { readonly channel: number } & (
  | { readonly kind: 'open'; readonly engine: string }
  | { readonly kind: 'update'; readonly changes: readonly ItemChange[] }
  | { readonly kind: 'call'; readonly name: string; readonly argument: unknown }
  | { readonly kind: 'close' }
);

export interface Request {
  readonly id: number;
  readonly command: Command;
}

/** The engine process sends these in arrays, one for each turn of its event loop. */
export type Report =
  | { readonly kind: 'result'; readonly id: number; readonly value: unknown }
  | { readonly kind: 'error'; readonly id: number; readonly reason: string }
  | { readonly kind: 'event'; readonly channel: number; readonly event: unknown }
  | {
      readonly kind: 'log';
      readonly level: keyof Log;
      readonly fields: object;
      readonly message: string;
    };
