// From yangway-sbfd to specs.
import { authenticationOf, type KeyChains } from '../bfd/authentication/configured.js';
import { KEY_CHAIN } from '../bfd/model.js';
import type { ItemChange } from '../runtime/engine/messages.js';
import type { Changes } from '../index.js';
import { canonicalIp } from '../system/linux/addresses.js';
import { targetFault } from './faults.js';
import {
  INITIATOR,
  type InitiatorConfig,
  type Model,
  REFLECTOR,
  type ReflectorConfig,
  type TargetConfig,
} from './model.js';
import {
  type InitiatorSpec,
  REFLECTOR_KEY,
  type ReflectorSpec,
  type RemoteEntity,
  type SbfdItem,
  type Target,
} from './spec.js';

/** The items that some changes affect, as they now are. */
export function itemChanges(
  changes: Changes<Model>,
  onUnusable: (name: string, reason: string) => void,
): ItemChange<SbfdItem>[] {
  const { after } = changes;
  const items = new Map<string, SbfdItem | undefined>();
  const isRekeyed = changes.of(KEY_CHAIN).length > 0 && changes.before.get(REFLECTOR);
  if (changes.of(REFLECTOR).length > 0 || isRekeyed) {
    const config = after.get(REFLECTOR);
    items.set(REFLECTOR_KEY, config && reflectorOf(config, after));
  }
  for (const { before } of changes.of(INITIATOR)) if (before) items.set(before.name, undefined);
  for (const { value } of affectedInitiators(changes)) {
    // What was stored while this adapter was off has never been checked.
    const fault = targetFault(targetOf(value));
    if (fault) onUnusable(value.name, fault);
    else items.set(value.name, initiatorOf(value, after));
  }
  return [...items];
}

/**
 * The initiators that are new or changed, or whose keys may be. During a commit's removals, `after`
 * also has those that it is yet to create: undoing the removals would leave them running.
 */
export function affectedInitiators(changes: Changes<Model>) {
  const rekeyed = changes.of(KEY_CHAIN).length > 0 ? changes.before.all(INITIATOR) : [];
  const names = new Set([...changes.of(INITIATOR), ...rekeyed].map(({ keys }) => String(keys[0])));
  return [...names].flatMap((name) => [...changes.after.all(INITIATOR, name)]);
}

export const targetOf = (config: TargetConfig): Target => ({
  destination: canonicalIp(config['dest-addr']),
  source: config['source-addr'],
  interface: config.interface,
  labels: config.label && [...config.label],
});

export const remoteEntityOf = (
  config: TargetConfig & Pick<InitiatorConfig, 'remote-discriminator' | 'ttl' | 'authentication'>,
  chains: KeyChains,
): RemoteEntity => ({
  target: targetOf(config),
  remoteDiscriminator: config['remote-discriminator'],
  ttl: config.ttl,
  authentication: authenticationOf(config.authentication, chains),
});

const initiatorOf = (config: InitiatorConfig, chains: KeyChains): InitiatorSpec => ({
  ...remoteEntityOf(config, chains),
  name: config.name,
  desiredMinTx: config['desired-min-tx-interval'],
  multiplier: config['local-multiplier'],
  adminDown: config['admin-down'],
});

const reflectorOf = (config: ReflectorConfig, chains: KeyChains): ReflectorSpec => ({
  requiredMinRx: config['required-min-rx-interval'],
  allowedSources: [...(config['allowed-source'] ?? [])],
  maxReplyRate: config['max-reply-rate'],
  entities: (config.discriminator ?? []).map((entity) => ({
    discriminator: entity.value,
    adminDown: entity['admin-down'],
    authentication: authenticationOf(entity.authentication, chains),
  })),
});
