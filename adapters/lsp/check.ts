import { checkKeys, type KeyChains, requireKeyChain } from '../bfd/authentication/configured.js';
import { checkOneInstance } from '../bfd/check.js';
import { timersFault } from '../bfd/faults.js';
import { timersOf } from '../bfd/timers.js';
import type { Changes, Configured } from '../index.js';
import { groupFault } from './faults.js';
import { EGRESS, type EgressConfig, type GroupConfig, type Model } from './model.js';
import { affectedGroups, groupOf } from './translate.js';

/** Refuses what could never work. */
export function checkLsp(changes: Changes<Model>): void {
  const { after } = changes;
  checkOneInstance(after.all(EGRESS));
  for (const egress of after.all(EGRESS)) checkTerms(egress, after);
  for (const group of affectedGroups(changes)) {
    checkTerms(group, after);
    const spec = groupOf(group.value, after);
    const fault = spec && groupFault(spec);
    if (fault) throw group.refusal(fault);
  }
}

function checkTerms(node: Configured<GroupConfig | EgressConfig>, chains: KeyChains): void {
  const fault = timersFault(timersOf(node.value));
  if (fault) throw node.refusal(fault);
  const { authentication } = node.value;
  if (authentication) requireKeyChain(node, authentication);
  checkKeys(authentication, chains);
}
