import type { DataSchema } from '../../yang/schema/schema.js';
import { YangError } from '../../yang/error.js';
import type { DatastoreChange } from '../commit/commit.js';
import type { Terms } from './terms.js';

/** What makes the notifications of one subscription. None of its methods waits or throws. */
export interface Feed<T extends Terms = Terms> {
  /** The new terms are of the same kind as the old. */
  retune(terms: T): void;
  stop(): void;
  /** The receiver is there, or can take notifications again after a suspension. */
  receiverReady?(): void;
  committed?(change: DatastoreChange): void;
  stateChanged?(node: DataSchema): void;
  resync?(): void;
}

/** Undefined if a source of state failed, which the next read may find mended. */
export async function unlessUnreadable<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof YangError && error.diagnostics[0].tag === 'operation-failed') return;
    throw error;
  }
}
