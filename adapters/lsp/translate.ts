// From ietf-bfd-mpls and yangway-lsp to specs.
import { authenticationOf, type KeyChains } from '../bfd/authentication/configured.js';
import { timersFault } from '../bfd/faults.js';
import { KEY_CHAIN } from '../bfd/model.js';
import { timersOf } from '../bfd/timers.js';
import type { ItemChange } from '../runtime/engine/messages.js';
import type { Changes, Configuration, Configured } from '../index.js';
import { canonicalIp } from '../system/linux/addresses.js';
import { addressIn, lengthOf, prefixAround } from '../system/linux/prefixes.js';
import { groupFault } from './faults.js';
import {
  EGRESS,
  EGRESS_LSP,
  type EgressConfig,
  GROUP,
  type GroupConfig,
  INGRESS_LSP,
  type Model,
  PING,
} from './model.js';
import {
  EGRESS_KEY,
  type EgressSpec,
  type GroupSpec,
  type LspItem,
  type SessionTerms,
} from './spec.js';

/** Hears of what was stored while this adapter was off, has never been checked, and cannot run. */
type OnUnusable = (key: string, reason: string) => void;

/** The items that some changes affect, as they now are. */
export function itemChanges(
  changes: Changes<Model>,
  onUnusable: OnUnusable,
): ItemChange<LspItem>[] {
  const { before, after } = changes;
  const items = new Map<string, LspItem | undefined>();
  const egressParts = [EGRESS_LSP, PING, EGRESS, KEY_CHAIN] as const;
  if (egressParts.some((path) => changes.of(path).length > 0)) {
    items.set(EGRESS_KEY, egressOf(after, onUnusable));
  }
  for (const change of changes.of(GROUP)) items.set(fecKeyOf(change), undefined);
  for (const group of affectedGroups(changes)) {
    const key = fecKeyOf(group);
    // A new group waits for its own change: only undoing that would delete it again.
    if (!items.has(key) && !before.get(GROUP, ...group.keys)) continue;
    const spec = groupOf(group.value, after);
    const fault = spec && groupFault(spec);
    if (fault) onUnusable(key, fault);
    items.set(key, fault ? undefined : spec);
  }
  return [...items];
}

/** The groups that are new or changed, or whose LSP, keys or TLV type may be. */
export function affectedGroups(changes: Changes<Model>): Configured<GroupConfig>[] {
  const { after } = changes;
  if (changes.of(KEY_CHAIN).length + changes.of(PING).length > 0) return [...after.all(GROUP)];
  const instances = Array.from(after.all(EGRESS), ({ keys }) => keys);
  const fecs = new Set([...changes.of(GROUP), ...changes.of(INGRESS_LSP)].map(fecKeyOf));
  return [...fecs].flatMap((fec) =>
    instances.flatMap((keys) => [...after.all(GROUP, ...keys, fec)]),
  );
}

export const fecKeyOf = ({ keys }: Pick<Configured<unknown>, 'keys'>): string =>
  String(keys.at(-1));

const termsOf = (config: GroupConfig | EgressConfig, chains: KeyChains): SessionTerms => ({
  ...timersOf(config),
  authentication: authenticationOf(config.authentication, chains),
});

/** Undefined while the FEC has no LSP. */
export function groupOf(
  config: GroupConfig,
  configuration: Configuration<Model>,
): GroupSpec | undefined {
  const lsp = configuration.get(INGRESS_LSP, config['mpls-fec']);
  if (!lsp) return undefined;
  const pingInterval = config['yangway-lsp:ping-interval'] * 1000;
  const instances = (config['yangway-lsp:instance'] ?? []).map((instance) => ({
    id: instance.id,
    destination: instance['dest-addr'] && canonicalIp(instance['dest-addr']),
    entropyLabel: instance['entropy-label'],
  }));
  const isExtended = config['yangway-lsp:bootstrap'] === 'extended-tlv';
  return {
    fec: lsp.fec,
    fecType: lsp['fec-type'],
    path: { labels: [...(lsp.label ?? [])], toward: lsp['next-hop'], interface: lsp.interface },
    source: canonicalIp(lsp['source-addr']),
    terms: {
      ...termsOf(config, configuration),
      adminDown: config['admin-down'],
      demand: config['demand-enabled'] ? { pollInterval: pingInterval * 1000 } : undefined,
    },
    instances: instances.length > 0 ? instances : [{ id: 1 }],
    pingInterval,
    extendedType: isExtended ? configuration.get(PING)?.['extended-tlv-type'] : undefined,
  };
}

/** Undefined while no LSP ends here. */
function egressOf(
  configuration: Configuration<Model>,
  onUnusable: OnUnusable,
): EgressSpec | undefined {
  const labels = new Map<string, number>();
  for (const { value } of configuration.all(EGRESS_LSP)) {
    labels.set(prefixAround(addressIn(value.fec), lengthOf(value.fec)), value.label);
  }
  const ping = configuration.get(PING);
  if (labels.size === 0 || !ping) return undefined;
  const enabled = [...configuration.all(EGRESS)].find(({ value }) => value.enabled)?.value;
  const fault = enabled && timersFault(timersOf(enabled));
  if (fault) onUnusable(EGRESS_KEY, fault);
  const bfd = fault ? undefined : enabled;
  return {
    labels,
    extendedType: ping['extended-tlv-type'],
    allowedSources: [...(ping['allowed-source'] ?? [])],
    maxRequestRate: ping['max-request-rate'],
    bfd: bfd && {
      terms: termsOf(bfd, configuration),
      maxSessions: bfd['yangway-lsp:max-sessions'],
      maxSessionsPerFec: bfd['yangway-lsp:max-sessions-per-fec'],
      removalDelay: bfd['yangway-lsp:removal-delay'] * 1000,
    },
  };
}
