import { checkChain } from '../bfd/check.js';
import { timersFault } from '../bfd/faults.js';
import { KEY_CHAIN } from '../bfd/model.js';
import type { Changes, Configuration, Configured } from '../index.js';
import { familyOf, isLinkLocal, isUnicast } from '../linux/addresses.js';
import { isLabelledDestination } from '../mpls/packet.js';
import { EGRESS, type EgressConfig, type GroupConfig, type Model } from './model.js';
import type { GroupSpec } from './spec.js';
import { affectedGroups, groupOf, termsOf } from './translate.js';

/** Refuses what could never work. */
export function checkLsp(changes: Changes<Model>): void {
  const { after } = changes;
  const [egress, second] = after.all(EGRESS);
  if (second) throw second.refusal('There can be only one instance of BFD: it owns the UDP ports.');
  if (egress) checkTerms(egress, after);
  for (const group of affectedGroups(changes)) {
    checkTerms(group, after);
    const spec = groupOf(group.value, after);
    const fault = spec && groupFault(spec);
    if (fault) throw group.refusal(fault);
  }
}

function checkTerms(node: Configured<GroupConfig | EgressConfig>, all: Configuration<Model>): void {
  const fault = timersFault(termsOf(node.value, all));
  if (fault) throw node.refusal(fault);
  const { authentication } = node.value;
  if (!authentication) return;
  const name = authentication['key-chain'];
  if (name === undefined) throw node.refusal('Authentication needs a key-chain.', 'authentication');
  for (const chain of all.all(KEY_CHAIN, name)) checkChain(chain);
}

/** Why its sessions could never come Up, as a sentence. */
export function groupFault({ source, path, instances, terms }: GroupSpec): string | undefined {
  if (!isUnicast(source) || isLinkLocal(source) || isLabelledDestination(source)) {
    return `The egress could not route to the LSP's source-addr, ${source}.`;
  }
  if (!isUnicast(path.toward)) return `The LSP's next-hop, ${path.toward}, is not unicast.`;
  if (isLinkLocal(path.toward) && path.interface === undefined) {
    return `The LSP's next-hop, ${path.toward}, is link-local, and needs an interface.`;
  }
  const range = familyOf(source) === 'ipv4' ? '127.0.0.0/8' : '::ffff:127.0.0.0/104';
  for (const { id, destination, entropyLabel } of instances) {
    if (entropyLabel && path.labels.length === 0) {
      return `Instance ${id} has an entropy-label, so the LSP needs a label.`;
    }
    if (destination === undefined) continue;
    if (!isLabelledDestination(destination) || familyOf(destination) !== familyOf(source)) {
      return `The dest-addr of instance ${id} must be in ${range}.`;
    }
  }
  return timersFault(terms);
}
