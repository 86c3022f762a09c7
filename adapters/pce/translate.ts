import type { Change, Changes } from '../index.js';
import { ASSOCIATION, LINK, LSP, type Model, NODE, type PceConfig, PEER } from './model.js';
import { ASSOCIATION_TYPE, SETUP_TYPE } from './packet/codes.js';
import type { Delta, Settings, SpecChanges } from './spec.js';

export function settingsOf(config: PceConfig): Settings {
  const { address, port, timers, 'make-before-break': codes } = config;
  return {
    address,
    port,
    keepalive: timers.keepalive,
    deadTimer: timers['dead-timer'],
    requestTimeout: timers['request-timeout'],
    retryInterval: timers['retry-interval'],
    stateTimeout: timers['state-timeout'],
    trialGroupType: codes['association-type'],
    trialTlvType: codes['trial-lsp-tlv-type'],
    operatorRange: config['association-range'],
  };
}

export function specChangesOf(changes: Pick<Changes<Model>, 'of'>): SpecChanges {
  return {
    peers: deltaOf(changes.of(PEER), (peer) => ({
      address: peer.address,
      maxLsps: peer['max-lsps'],
    })),
    nodes: deltaOf(changes.of(NODE), (node) => ({
      id: node['router-id'],
      label: node['sid-label'],
      addresses: node['interface-address'],
    })),
    links: deltaOf(changes.of(LINK), (link) => ({
      from: link.from,
      to: link.to,
      metric: link.metric,
      reverseMetric: link['reverse-metric'] ?? link.metric,
      bandwidth: link.bandwidth ?? Infinity,
    })),
    lsps: deltaOf(changes.of(LSP), (lsp) => ({
      name: lsp.name,
      peer: lsp.peer,
      pceInitiated: lsp['initiated-by'] === 'pce',
      source: lsp.source,
      destination: lsp.destination,
      setupType: SETUP_TYPE[lsp['setup-type']],
      bandwidth: lsp.bandwidth,
      hops: lsp.hop ?? [],
    })),
    pairs: pairChangesOf(changes),
  };
}

export const pairChangesOf = (changes: Pick<Changes<Model>, 'of'>): SpecChanges['pairs'] =>
  deltaOf(changes.of(ASSOCIATION), (pair) => ({
    id: pair.id,
    type: ASSOCIATION_TYPE[pair.type],
    coRouted: pair['co-routed'],
    forward: pair['forward-lsp'],
    reverse: pair['reverse-lsp'],
  }));

function deltaOf<T, Spec>(changes: readonly Change<T>[], specOf: (value: T) => Spec): Delta<Spec> {
  return {
    removed: changes.flatMap((change) =>
      change.kind === 'removed' ? [specOf(change.before)] : [],
    ),
    set: changes.flatMap((change) => (change.kind === 'removed' ? [] : [specOf(change.after)])),
  };
}
