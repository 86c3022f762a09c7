import { isDeepStrictEqual } from 'node:util';
import type { Changes, Configuration, Configured } from '../index.js';
import { familyOf, isUnicast } from '../system/linux/addresses.js';
import { areOpposite } from './associations.js';
import {
  ASSOCIATION,
  type AssociationConfig,
  LSP,
  type LspConfig,
  type Model,
  NODE,
  PCE,
  PEER,
} from './model.js';
import { isInRange } from './packet/objects.js';

/** The ID of the association that an LSP is in before the commit. */
type PairOf = (name: string) => number | undefined;

/** Refuses what no router could carry out. It reads only what the changes can concern. */
export function checkPce(changes: Changes<Model>, pairOf: PairOf): void {
  const [pce] = changes.of(PCE);
  if (!pce?.after) return;
  const { address, 'association-range': range } = pce.after;
  if (!isUnicast(address)) throw pce.refusal(`${address} is not a unicast address`, 'address');

  for (const peer of entriesOf(changes, PEER, address !== pce.before?.address)) {
    if (familyOf(peer.value.address) !== familyOf(address)) {
      throw peer.refusal(`The peer ${peer.value.address} cannot reach ${address}`, 'address');
    }
  }
  checkAddresses(changes);
  const losesLabel = changes
    .of(NODE)
    .some(({ before, after }) => before?.['sid-label'] && !after?.['sid-label']);
  for (const lsp of entriesOf(changes, LSP, losesLabel)) {
    const fault = lspFault(lsp.value, changes.after);
    if (fault) throw lsp.refusal(fault);
  }
  const isNewRange = !isDeepStrictEqual(range, pce.before?.['association-range']);
  for (const pair of entriesOf(changes, ASSOCIATION, isNewRange)) {
    if (range && !isInRange(pair.value.id, range)) {
      throw pair.refusal(`The ID ${pair.value.id} is outside the association-range`, 'id');
    }
  }
  checkPairs(changes, pairOf);
}

/** All the entries of a list, or only those that the commit creates or changes. */
function entriesOf<P extends typeof PEER | typeof LSP | typeof ASSOCIATION>(
  changes: Changes<Model>,
  path: P,
  all = false,
): Iterable<Configured<Model['config'][P]>> {
  if (all) return changes.after.all(path);
  return changes
    .of(path)
    .flatMap(({ after, keys }) => (after ? [...changes.after.all(path, ...keys)] : []));
}

function checkAddresses(changes: Changes<Model>): void {
  const names = (node?: Model['config'][typeof NODE]) =>
    node && [node['router-id'], ...(node['interface-address'] ?? [])];
  const gainsName = changes
    .of(NODE)
    .some(({ before, after }) => after && !isDeepStrictEqual(names(before), names(after)));
  if (!gainsName) return;
  const owners = new Map<string, string>();
  for (const node of changes.after.all(NODE)) {
    const id = node.value['router-id'];
    for (const address of names(node.value) ?? []) {
      const owner = owners.get(address) ?? id;
      if (owner !== id) throw node.refusal(`${address} names both ${owner} and ${id}`);
      owners.set(address, id);
    }
  }
}

function lspFault(lsp: LspConfig, configuration: Configuration<Model>): string | undefined {
  const { source, destination, hop = [] } = lsp;
  if (familyOf(source) !== familyOf(destination)) return 'The endpoints differ in address family';
  if (/\p{Cc}/u.test(lsp.name)) return 'The name has a control character';
  if (hop.includes(source)) return 'The hops start after the source';
  const bare =
    lsp['setup-type'] === 'segment-routing' &&
    hop.find((each) => !configuration.get(NODE, each)?.['sid-label']);
  return bare ? `The hop ${bare} is not a node with a sid-label` : undefined;
}

/** The associations that changed, and those that their LSPs or a changed LSP were in. */
function checkPairs(changes: Changes<Model>, pairOf: PairOf): void {
  const changed = changes.of(ASSOCIATION).flatMap(({ after }) => after ?? []);
  const names = [
    ...changed.flatMap(namesIn),
    ...changes.of(LSP).map(({ keys }) => String(keys[0])),
  ];
  const ids = new Set([
    ...names.flatMap((name) => pairOf(name) ?? []),
    ...changed.map(({ id }) => id),
  ]);
  const grouped = new Set<string>();
  for (const pair of [...ids].flatMap((id) => [...changes.after.all(ASSOCIATION, id)])) {
    for (const name of namesIn(pair.value)) {
      if (grouped.has(name)) {
        throw pair.refusal(`Group mismatch: "${name}" is already in a bidirectional association`);
      }
      grouped.add(name);
    }
    const [forward, reverse] = namesIn(pair.value).map((name) => changes.after.get(LSP, name));
    const fault = forward && reverse && associationFault(pair.value, forward, reverse);
    if (fault) throw pair.refusal(fault);
  }
}

const namesIn = (pair: AssociationConfig) => [pair['forward-lsp'], pair['reverse-lsp']];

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
