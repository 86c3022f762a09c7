import type { Changes } from '../../index.js';
import { usablePrivateKey } from '../../../client/private-key.js';
import { type Model, USER_PLANE } from './model.js';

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
