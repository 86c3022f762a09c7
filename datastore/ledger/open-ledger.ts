import type { Log } from '../log.js';
import { FileLedger } from './file-ledger.js';
import type { Ledger, LedgerPlace } from './ledger.js';

export async function openLedger(place: LedgerPlace, name: string, log: Log): Promise<Ledger> {
  if ('stateDir' in place) {
    return new FileLedger(place.stateDir, name, log);
  }
  const { EtcdLedger } = await import('./etcd-ledger.js');
  return new EtcdLedger(place.etcd, place.term, name, log);
}
