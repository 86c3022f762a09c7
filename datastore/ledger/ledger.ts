import type { StoreOptions } from '../etcd/settings.js';

/** Where an agent's ledgers lie. It can be sent to another process. */
export type LedgerPlace =
  | { readonly stateDir: string }
  /** Only the leader of this term can write. */
  | { readonly etcd: StoreOptions; readonly term: number };

export function ledgerPlaceOf(options: StoreOptions, stateDir: string, term: number): LedgerPlace {
  const { store, storeCa, storeCert, storeKey, storeUser, storePasswordFile, storeCompaction } =
    options;
  const etcd = {
    store,
    storeCa,
    storeCert,
    storeKey,
    storeUser,
    storePasswordFile,
    storeCompaction,
  };
  return store === undefined ? { stateDir } : { etcd, term };
}

/** Undefined deletes. Neither has a tab or a line break. */
export type LedgerWrite = readonly [key: string, value: string | undefined];

/** State that must outlast a restart or a change of leader, and is no part of the history. */
export interface Ledger {
  /** Why nothing new should be added. Writes are still tried. */
  readonly shortage?: string;
  /** Once, before any write. */
  load(): Promise<Iterable<readonly [key: string, value: string]>>;
  /** One call at a time. It is durable when it resolves; if it fails, any part may have been made. */
  write(writes: readonly LedgerWrite[]): Promise<void>;
  close(): Promise<void>;
}
