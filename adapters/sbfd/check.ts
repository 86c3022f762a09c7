import { checkKeys } from '../bfd/authentication/configured.js';
import type { Changes } from '../index.js';
import { targetFault } from './faults.js';
import { type Model, REFLECTOR } from './model.js';
import { affectedInitiators, targetOf } from './translate.js';

/** Refuses what could never work. */
export function checkSbfd(changes: Changes<Model>): void {
  for (const initiator of affectedInitiators(changes)) {
    const fault = targetFault(targetOf(initiator.value));
    if (fault) throw initiator.refusal(fault);
    checkKeys(initiator.value.authentication, changes.after);
  }
  for (const { authentication } of changes.after.get(REFLECTOR)?.discriminator ?? []) {
    checkKeys(authentication, changes.after);
  }
}
