// The list of protocol instances, which has exactly one of the type `direct` (RFC 8349 5.3.1).
import type { Changes, Configuration } from '../index.js';
import { INSTANCE, type Model } from './model.js';

const DIRECT = 'ietf-routing:direct';
/** Only a base for other identities. */
const ABSTRACT = 'ietf-routing:routing-protocol';

const directOnes = (configuration: Configuration<Model>) =>
  Array.from(configuration.all(INSTANCE, DIRECT), ({ keys }) => String(keys[1]));

/** Configuring the direct instance gives it another name, or a description. */
export function checkInstances(changes: Changes<Model>): void {
  for (const change of changes.of(INSTANCE)) {
    if (change.kind !== 'created') continue;
    const [type, name] = change.keys;
    if (type === ABSTRACT) {
      throw change.refusal('"routing-protocol" is a base for types, and no protocol itself.');
    }
    const other = type === DIRECT && directOnes(changes.after).find((each) => each !== name);
    if (typeof other === 'string') {
      throw change.refusal(`There is only one direct instance, and "${other}" is it.`);
    }
  }
}

export function instancesInEffect(configuration: Configuration<Model>) {
  const others = Array.from(configuration.all(INSTANCE), ({ value: { type, name } }) => ({
    type,
    name,
  })).filter(({ type }) => type !== DIRECT && type !== ABSTRACT);
  return [{ type: DIRECT, name: directOnes(configuration)[0] ?? 'direct' } as const, ...others];
}
