// From ietf-bfd-mpls and yangway-lsp to specs.
import { usableKeys } from '../bfd/authentication/key-chains.js';
import { KEY_CHAIN } from '../bfd/model.js';
import type { Changes, Configuration, Configured } from '../index.js';
import { canonicalIp } from '../linux/addresses.js';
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
import { formatPrefix, splitPrefix } from './packet/fec.js';
import type { EgressSpec, GroupSpec, SessionTerms } from './spec.js';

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

/** A chain without a usable key leaves authentication on: nothing is sent or accepted. */
export function termsOf(
  config: GroupConfig | EgressConfig,
  configuration: Configuration<Model>,
): SessionTerms {
  const { 'key-chain': name, meticulous = false } = config.authentication ?? {};
  const chain = name === undefined ? undefined : configuration.get(KEY_CHAIN, name);
  return {
    multiplier: config['local-multiplier'],
    desiredMinTx: config['min-interval'] ?? config['desired-min-tx-interval'],
    requiredMinRx: config['min-interval'] ?? config['required-min-rx-interval'],
    authentication: config.authentication && { meticulous, keys: usableKeys(chain) },
  };
}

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
export function egressOf(configuration: Configuration<Model>): EgressSpec | undefined {
  const labels = new Map<string, number>();
  for (const { value } of configuration.all(EGRESS_LSP)) {
    labels.set(formatPrefix(...splitPrefix(value.fec)), value.label);
  }
  const ping = configuration.get(PING);
  if (labels.size === 0 || !ping) return undefined;
  const bfd = [...configuration.all(EGRESS)].find(({ value }) => value.enabled)?.value;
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
