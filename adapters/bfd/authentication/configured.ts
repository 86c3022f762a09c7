// An `authentication` container, as BFD, S-BFD and BFD for LSPs all have it.
import type { Configured } from '../../index.js';
import { KEY_CHAIN, type KeyChainConfig } from '../model.js';
import type { AuthenticationSpec } from '../spec.js';
import { keyOf, usableKeys } from './key-chains.js';

export interface AuthenticationLeaves {
  readonly 'key-chain'?: string;
  readonly meticulous?: boolean;
}

/** Any adapter's configuration, if its model has the key chains. */
export interface KeyChains {
  all(path: typeof KEY_CHAIN, name: string): Iterable<Configured<KeyChainConfig>>;
}

/** A chain without a usable key leaves authentication on: nothing is sent or accepted. */
export function authenticationOf(
  config: AuthenticationLeaves | undefined,
  chains: KeyChains,
): AuthenticationSpec | undefined {
  if (!config) return undefined;
  return {
    meticulous: config.meticulous ?? false,
    keys: usableKeys(chainOf(config, chains)?.value),
  };
}

/** Throws unless BFD can use every key of the chain. */
export function checkKeys(config: AuthenticationLeaves | undefined, chains: KeyChains): void {
  const chain = config && chainOf(config, chains);
  if (!chain) return;
  const keys = chain.value.key ?? [];
  if (keys.length === 0) throw chain.refusal('BFD uses this key chain, so it needs a key.');
  for (const each of keys) {
    const [id, key] = [each['key-id'], keyOf(each, chain.value)];
    if (typeof key === 'string') {
      throw chain.refusal(`BFD cannot use key ${id}: ${key}.`, `key=${id}`);
    }
  }
}

/** RFC 9314 lets the container stand without one. */
export function requireKeyChain(
  node: Pick<Configured<unknown>, 'refusal'>,
  { 'key-chain': name }: AuthenticationLeaves,
): string {
  if (name === undefined) throw node.refusal('Authentication needs a key-chain.', 'authentication');
  return name;
}

function chainOf({ 'key-chain': name }: AuthenticationLeaves, chains: KeyChains) {
  const [chain] = name === undefined ? [] : chains.all(KEY_CHAIN, name);
  return chain;
}
