// From the configuration of RFC 9314 to session specs.
import type { ItemChange } from '../runtime/engine/messages.js';
import type { Changes, Configuration, Keys } from '../index.js';
import { usableKeys } from './authentication/key-chains.js';
import { sessionFault, timersFault } from './faults.js';
import {
  type AuthenticationConfig,
  INTERFACE,
  KEY_CHAIN,
  type Model,
  MULTIHOP,
  type MultihopConfig,
  OPTIMIZED,
  SINGLE_HOP,
  type SingleHopConfig,
  UNSOLICITED_TIMERS,
} from './model.js';
import type { AuthenticationSpec, BfdItem, SessionParameters, SessionSpec } from './spec.js';
import { timersOf } from './timers.js';
import { unsolicitedOf } from './unsolicited/translate.js';

type Table = typeof SINGLE_HOP | typeof MULTIHOP | typeof INTERFACE;

const ITEM_PREFIX = {
  [SINGLE_HOP]: 'single-hop',
  [MULTIHOP]: 'multihop',
  [INTERFACE]: 'interface',
};

/**
 * The items that some changes affect, as they now are. Whatever the commit, a session passes
 * straight from its old authentication to its new one: nothing is deleted until all is set.
 */
export function itemChanges(
  changes: Changes<Model>,
  onUnusable: (keys: Keys, reason: string) => void,
): ItemChange<BfdItem>[] {
  const { before, after } = changes;
  const keysChanged = changes.of(KEY_CHAIN).length + changes.of(INTERFACE).length > 0;
  const translator = new Translator(after);
  const items = new Map<string, BfdItem | undefined>();

  function follow<T extends Table>(
    table: T,
    itemOf: (config: Model['config'][T], keys: Keys) => BfdItem | undefined,
  ) {
    const keyFor = (keys: Keys) => JSON.stringify([ITEM_PREFIX[table], ...keys]);
    for (const { keys, after: config } of changes.of(table)) {
      items.set(keyFor(keys), config && itemOf(config, keys));
    }
    if (!keysChanged) return;
    for (const { keys, value } of after.all(table)) {
      // A new entry waits for its own change: only undoing that would delete it again.
      if (items.has(keyFor(keys)) || !before.get(table, ...keys)) continue;
      items.set(keyFor(keys), itemOf(value, keys));
    }
  }

  // What was stored while this adapter was off has never been checked.
  function ifUsable(spec: SessionSpec, keys: Keys): BfdItem | undefined {
    const fault = sessionFault(spec);
    if (fault) onUnusable(keys, fault);
    return fault ? undefined : { kind: 'session', spec };
  }

  follow(INTERFACE, ({ interface: name, authentication }) => {
    const spec = translator.authentication(authentication);
    return spec && { kind: 'interface', name, spec };
  });
  follow(SINGLE_HOP, (config, keys) => ifUsable(translator.singleHop(config, keys), keys));
  follow(MULTIHOP, (config, keys) => ifUsable(translator.multihop(config), keys));
  const unsolicited = [...unsolicitedChanges(changes, onUnusable)];
  // No neighbour may open a session before the interface has its keys, or after they have gone.
  return [
    ...unsolicited.filter(([, item]) => !item),
    ...[...items].sort(([, a], [, b]) => Number(!a) - Number(!b)),
    ...unsolicited.filter(([, item]) => item),
  ];
}

function* unsolicitedChanges(
  changes: Changes<Model>,
  onUnusable: (keys: Keys, reason: string) => void,
): Generator<ItemChange<BfdItem>> {
  const { before, after } = changes;
  const concerned = [...changes.of(INTERFACE)].map(({ keys, after: value }) => ({ keys, value }));
  if (changes.of(UNSOLICITED_TIMERS).length > 0) {
    concerned.push(
      ...[...after.all(INTERFACE)].filter(({ keys }) => before.get(INTERFACE, ...keys)),
    );
  }
  for (const { keys, value } of concerned) {
    const spec = value && unsolicitedOf(value, keys, after);
    const fault = spec && timersFault(spec.timers);
    if (fault) onUnusable(keys, fault);
    const item = spec && !fault && ({ kind: 'unsolicited', name: value.interface, spec } as const);
    yield [JSON.stringify(['unsolicited', ...keys]), item || undefined];
  }
}

/** Reads one version of the configuration. */
export class Translator {
  readonly #keys = new Map<string, AuthenticationSpec['keys']>();

  constructor(private readonly configuration: Configuration<Model>) {}

  singleHop(config: SingleHopConfig, keys: Keys): SessionSpec {
    const { interface: name, 'yangway-bfd:echo': echo } = config;
    const instance = keys.slice(0, 2);
    const authentication =
      config.authentication ?? this.configuration.get(INTERFACE, ...instance, name)?.authentication;
    return {
      ...parametersOf(config),
      path: { kind: 'single-hop', interface: name, ...addressesOf(config) },
      authentication: this.authentication(authentication),
      desiredMinEchoTx: echo['desired-min-tx-interval'],
      requiredMinEchoRx: echo['required-min-rx-interval'],
      echoSource: echo['source-addr'],
    };
  }

  multihop(config: MultihopConfig): SessionSpec {
    const { 'tx-ttl': txTtl, 'rx-ttl': rxTtl } = config;
    return {
      ...parametersOf(config),
      path: { kind: 'multihop', ...addressesOf(config), txTtl, rxTtl },
      authentication: this.authentication(config.authentication),
      passive: config['yangway-bfd:passive'],
    };
  }

  /** A chain without a usable key leaves authentication on, and the session silent. */
  authentication(config: AuthenticationConfig | undefined): AuthenticationSpec | undefined {
    if (!config) return undefined;
    const { 'key-chain': name, meticulous = false } = config;
    if (name === undefined) return { meticulous, keys: [] };
    const keys = this.#keys.get(name) ?? usableKeys(this.configuration.get(KEY_CHAIN, name));
    this.#keys.set(name, keys);
    const optimized = config[OPTIMIZED];
    if (!optimized) return { meticulous, keys };
    return {
      meticulous: true,
      keys: keys.filter(({ algorithm }) => algorithm !== 'cleartext'),
      optimized: { interval: optimized.interval * 1_000_000 },
    };
  }
}

const addressesOf = <Config extends SingleHopConfig | MultihopConfig>(config: Config) => ({
  source: config['source-addr'] as Config['source-addr'],
  destination: config['dest-addr'],
});

function parametersOf(config: SingleHopConfig | MultihopConfig): SessionParameters {
  const pollInterval = config['yangway-bfd:demand-poll-interval'] * 1_000_000;
  return {
    ...timersOf(config),
    adminDown: config['admin-down'],
    demand: config['demand-enabled'] ? { pollInterval } : undefined,
  };
}
