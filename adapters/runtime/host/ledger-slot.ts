import type { LedgerPlace } from '../../../datastore/ledger/ledger.js';

/** For `shared`: where built-in adapters keep state that changes too often for a memo. */
export const ledgerSlot = (): { place?: LedgerPlace } => ({});
