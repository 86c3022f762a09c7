// From yangway-sbfd to specs.
import { usableKeys } from '../bfd/authentication/key-chains.js';
import { checkChain } from '../bfd/check.js';
import { KEY_CHAIN, type KeyChainConfig } from '../bfd/model.js';
import type { Key } from '../bfd/spec.js';
import type { Configured } from '../index.js';
import { canonicalIp, familyOf, isLinkLocal, isUnicast } from '../linux/addresses.js';
import { hasCapability } from '../linux/capabilities.js';
import type {
  AuthenticationConfig,
  InitiatorConfig,
  ReflectorConfig,
  TargetConfig,
} from './model.js';
import type { InitiatorSpec, ReflectorSpec, RemoteEntity, Target } from './spec.js';

/** Any adapter's configuration, if its model has the key chains. */
export interface KeyChains {
  all(path: typeof KEY_CHAIN, name: string): Iterable<Configured<KeyChainConfig>>;
}

/** A chain without a usable key leaves authentication on: nothing is sent or accepted. */
export function keysOf(chains: KeyChains, name: string): Key[] {
  const [chain] = chains.all(KEY_CHAIN, name);
  return usableKeys(chain?.value);
}

const authenticationOf = (config: AuthenticationConfig | undefined, chains: KeyChains) =>
  config && { meticulous: config.meticulous, keys: keysOf(chains, config['key-chain']) };

/** Throws unless BFD can use every key of the chain. */
export function checkKeys(config: AuthenticationConfig | undefined, chains: KeyChains): void {
  for (const chain of config ? chains.all(KEY_CHAIN, config['key-chain']) : []) checkChain(chain);
}

export const targetOf = (config: TargetConfig): Target => ({
  destination: canonicalIp(config['dest-addr']),
  source: config['source-addr'],
  interface: config.interface,
  labels: config.label && [...config.label],
});

/** Why no probe could ever be answered, as a sentence. */
export function targetFault(target: Target): string | undefined {
  const { destination, source, interface: name, labels } = target;
  if (labels && !(hasCapability('CAP_NET_RAW') && hasCapability('CAP_NET_ADMIN'))) {
    return 'Sending with labels needs root, or CAP_NET_RAW and CAP_NET_ADMIN.';
  }
  for (const address of source === undefined ? [destination] : [destination, source]) {
    if (!isUnicast(address)) return `${address} is not a unicast address.`;
    if (familyOf(address) !== familyOf(destination)) {
      return `${address} and ${destination} are of different address families.`;
    }
    if (isLinkLocal(address) && name === undefined) {
      return `${address} is link-local, and needs an interface.`;
    }
  }
  return undefined;
}

export const remoteEntityOf = (
  config: TargetConfig & Pick<InitiatorConfig, 'remote-discriminator' | 'ttl' | 'authentication'>,
  chains: KeyChains,
): RemoteEntity => ({
  target: targetOf(config),
  remoteDiscriminator: config['remote-discriminator'],
  ttl: config.ttl,
  authentication: authenticationOf(config.authentication, chains),
});

export const initiatorOf = (config: InitiatorConfig, chains: KeyChains): InitiatorSpec => ({
  ...remoteEntityOf(config, chains),
  name: config.name,
  desiredMinTx: config['desired-min-tx-interval'],
  multiplier: config['local-multiplier'],
  adminDown: config['admin-down'],
});

export const reflectorOf = (config: ReflectorConfig, chains: KeyChains): ReflectorSpec => ({
  requiredMinRx: config['required-min-rx-interval'],
  allowedSources: [...(config['allowed-source'] ?? [])],
  maxReplyRate: config['max-reply-rate'],
  entities: (config.discriminator ?? []).map((entity) => ({
    discriminator: entity.value,
    adminDown: entity['admin-down'],
    authentication: authenticationOf(entity.authentication, chains),
  })),
});
