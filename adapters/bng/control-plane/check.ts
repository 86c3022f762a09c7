import type { Changes } from '../../index.js';
import { usablePrivateKey } from '../../../client/private-key.js';
import { needsOf } from './candidates.js';
import { type Model, SUBSCRIBER, USER_PLANE } from './model.js';
import type { Placement } from './placement.js';

export function checkKeys(changes: Changes<Model>): void {
  for (const change of changes.of(USER_PLANE)) {
    const key = change.after?.connection['private-key'];
    try {
      if (key !== undefined) usablePrivateKey(key);
    } catch {
      // The parser's own words could quote the key.
      throw change.refusal('This is not an unencrypted SSH private key.', 'connection/private-key');
    }
  }
}

export function checkNobodyIsStranded(changes: Changes<Model>, placement: Placement): void {
  const changed = new Map(
    changes
      .of(SUBSCRIBER)
      .flatMap(({ before, after }) => (before ? [[before.id, after && needsOf(after)]] : [])),
  );
  const configs =
    changes.of(USER_PLANE).length > 0
      ? Array.from(changes.after.all(USER_PLANE), ({ value }) => value)
      : undefined;
  const { id = '', reason } = placement.findStranded(changed, configs) ?? {};
  const [subscriber] = reason ? changes.after.all(SUBSCRIBER, id) : [];
  if (subscriber) throw subscriber.refusal(`This would end the subscriber's service. ${reason}`);
}
