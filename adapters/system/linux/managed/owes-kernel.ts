import type { Memo } from '../../../runtime/contract/adapter.js';
import { hasStandIns, missingIn } from '../undo/collateral.js';
import { Originals } from './originals.js';

/** Whether an adapter's memo has a setting, a neighbour or anything else still to be put back. */
export const owesKernel = (memo: Memo): boolean =>
  ['links', 'neighbours'].some((section) => !new Originals(memo, section).isEmpty) ||
  missingIn(memo).length > 0 ||
  hasStandIns(memo);
