import type { Configuration, Keys } from '../../index.js';
import { type InterfaceConfig, type Model, UNSOLICITED_TIMERS } from '../model.js';
import type { UnsolicitedSpec } from '../spec.js';
import { timersOf } from '../timers.js';

/** Undefined unless it is enabled. Each timer that the interface lacks is the instance's. */
export function unsolicitedOf(
  { 'ietf-bfd-unsolicited:unsolicited': own }: InterfaceConfig,
  keys: Keys,
  configuration: Configuration<Model>,
): UnsolicitedSpec | undefined {
  const common = own.enabled && configuration.get(UNSOLICITED_TIMERS, ...keys.slice(0, 2));
  if (!common) return undefined;
  const inherited = timersOf(common);
  const both = own['min-interval'];
  return {
    timers: {
      multiplier: own['local-multiplier'] ?? inherited.multiplier,
      desiredMinTx: both ?? own['desired-min-tx-interval'] ?? inherited.desiredMinTx,
      requiredMinRx: both ?? own['required-min-rx-interval'] ?? inherited.requiredMinRx,
    },
    maxSessions: own['yangway-bfd:max-sessions'],
    allowedPrefixes: own['yangway-bfd:allowed-prefix'] ?? [],
  };
}
