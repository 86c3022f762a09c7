// User planes with the first revision of the module, which has one set of rates for both directions.
import { leavesIn } from './rows.js';

export const FIRST_REVISION = '2026-12-19';

const RATES = '(?:<(?:cir|pir|cbs|pbs)>\\d+</\\w+>)*';
const DIRECTED = new RegExp(
  `(${RATES})(?=<upstream>|<downstream>)(?:<upstream>(${RATES})</upstream>)?(?:<downstream>(${RATES})</downstream>)?`,
);

const pirIn = (rates: string) => Number(leavesIn(rates, 'pir')[0] ?? 0);

export const hasDirectedRates = (row = ''): boolean => row.includes('stream>');

/** Without the nodes that it does not know. The faster direction's rates serve for both. */
export function forFirstRevision(row: string): string {
  const plain = row.replace(/<outer-tag-type>\w+<\/outer-tag-type>/, '');
  if (!hasDirectedRates(plain)) return plain;
  return plain.replace(DIRECTED, (_, both: string, up: string = both, down: string = both) =>
    pirIn(up) > pirIn(down) ? up : down,
  );
}
