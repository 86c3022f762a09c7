import { join } from 'node:path';
import type { Log } from '../../../datastore/log.js';
import { createHostKey, type HostKeyName, parseHostKey } from '../../netconf/transport/host-key.js';
import { readIfPresent, writeSecretFile } from '../../../datastore/store/secret-file.js';
import { type Credential, keepCopy } from './credential.js';

export function sharedHostKey(stateDirectory: string, name: HostKeyName, log: Log): Credential {
  const file = join(stateDirectory, name);
  return {
    name,

    propose(shared) {
      const own =
        readIfPresent(file) ??
        (shared === undefined ? createHostKey(stateDirectory, name) : undefined);
      return own === shared || (own !== undefined && parseHostKey(own)) ? own : undefined;
    },

    adopt(shared, base) {
      if (!parseHostKey(shared)) throw new SyntaxError('It is no SSH private key.');
      const own = readIfPresent(file);
      if (own === shared) return;
      if (own !== base) keepCopy(file, log);
      writeSecretFile(file, shared);
      if (base !== undefined && base !== shared) {
        log.warn(
          { file },
          'the cluster has a new SSH host key, which an agent shows from its next start',
        );
      }
    },
  };
}
