import type { Configuration } from '../index.js';
import { familyOf, isUnicast } from '../linux/addresses.js';
import { areOpposite } from './associations.js';
import {
  ASSOCIATION,
  type AssociationConfig,
  LSP,
  type LspConfig,
  type Model,
  PCE,
} from './model.js';

/** Refuses what no router could carry out. */
export function checkPce(configuration: Configuration<Model>): void {
  for (const pce of configuration.all(PCE)) {
    const { address, peer = [], topology, lsp = [] } = pce.value;
    if (!isUnicast(address)) throw pce.refusal(`${address} is not a unicast address`, 'address');
    const stranger = peer.find((each) => familyOf(each.address) !== familyOf(address));
    if (stranger)
      throw pce.refusal(`The peer ${stranger.address} cannot reach ${address}`, 'address');

    const labelled = new Set(
      topology.node?.filter((n) => n['sid-label']).map((n) => n['router-id']),
    );
    for (const entry of configuration.all(LSP)) {
      const fault = lspFault(entry.value, labelled);
      if (fault) throw entry.refusal(fault);
    }
    const lsps = new Map(lsp.map((each) => [each.name, each]));
    const grouped = new Set<string>();
    for (const entry of configuration.all(ASSOCIATION)) {
      const names = [entry.value['forward-lsp'], entry.value['reverse-lsp']];
      for (const name of names) {
        if (grouped.has(name)) {
          throw entry.refusal(
            `Group mismatch: "${name}" is already in a bidirectional association`,
          );
        }
        grouped.add(name);
      }
      const [forward, reverse] = names.map((name) => lsps.get(name));
      const fault = forward && reverse && associationFault(entry.value, forward, reverse);
      if (fault) throw entry.refusal(fault);
    }
  }
}

function lspFault(lsp: LspConfig, labelled: ReadonlySet<string>): string | undefined {
  const { source, destination, hop = [] } = lsp;
  if (familyOf(source) !== familyOf(destination)) return 'The endpoints differ in address family';
  if (/\p{Cc}/u.test(lsp.name)) return 'The name has a control character';
  if (hop.includes(source)) return 'The hops start after the source';
  const bare = lsp['setup-type'] === 'segment-routing' && hop.find((each) => !labelled.has(each));
  return bare ? `The hop ${bare} is not a node with a sid-label` : undefined;
}

/** The errors of RFC 9059 5.7, before any router sees them. */
function associationFault(
  { type, 'co-routed': coRouted }: AssociationConfig,
  forward: LspConfig,
  reverse: LspConfig,
): string | undefined {
  if (forward['setup-type'] !== 'rsvp-te' || reverse['setup-type'] !== 'rsvp-te') {
    return 'Path setup type mismatch: both LSPs must use RSVP-TE';
  }
  if (!areOpposite(forward, reverse)) {
    return 'Endpoint mismatch: each LSP must end where the other starts';
  }
  const isOneTunnel =
    forward.peer === reverse.peer && forward['initiated-by'] === reverse['initiated-by'];
  if (type === 'single-sided' && !isOneTunnel) {
    return 'Tunnel mismatch: single-sided LSPs have the same peer and the same initiator';
  }
  if (type === 'double-sided' && forward.peer === reverse.peer) {
    return 'Direction mismatch: each double-sided LSP has its own head end as its peer';
  }
  const there = [forward.source, ...(forward.hop ?? [])];
  const back = [reverse.source, ...(reverse.hop ?? [])];
  const explicit = [there, back].filter((route) => route.length > 1);
  if (!coRouted || explicit.length === 0) return undefined;
  const reaches = explicit.every((route) => route.at(-1) === (route === there ? back : there)[0]);
  const mirrored = explicit.length === 1 || there.join() === back.toReversed().join();
  return reaches && mirrored
    ? undefined
    : 'Co-routed mismatch: the hops must be the same nodes in opposite order, up to the destination';
}
