import { join } from 'node:path';
import ssh2, { type ParsedKey } from 'ssh2';
import { fingerprintOf } from '../../../client/key-line.js';
import type { Log } from '../../../datastore/log.js';
import { SetupError } from '../../../datastore/setup-error.js';
import { readIfPresent, writeSecretFile } from '../../storage/secret-file.js';

/** Makes the key at the first start. One that cannot be used is never replaced: clients pin it. */
export function loadHostKey(stateDirectory: string, log: Log): ParsedKey {
  const file = hostKeyFile(stateDirectory);
  const key = parseHostKey(readIfPresent(file) ?? createHostKey(file));
  if (!key) {
    const message = `${file} is not an unencrypted SSH private key. Restore it, or remove it to get a new one.`;
    throw new SetupError(message);
  }
  const fingerprint = fingerprintOf(publicLineOf(key));
  log.info({ type: key.type, fingerprint }, 'SSH host key');
  return key;
}

export const hostKeyFile = (stateDirectory: string) => join(stateDirectory, 'ssh-host-key');

export function parseHostKey(text: string): ParsedKey | undefined {
  const key = ssh2.utils.parseKey(text);
  return key instanceof Error || !key.isPrivateKey() ? undefined : key;
}

export const publicLineOf = (key: ParsedKey) =>
  `${key.type} ${key.getPublicSSH().toString('base64')}`;

export function createHostKey(file: string): string {
  for (;;) {
    const { private: text } = ssh2.utils.generateKeyPairSync('ed25519');
    // ssh2 cannot read back about 3 in 1,000 of its own keys.
    if (ssh2.utils.parseKey(text) instanceof Error) continue;
    writeSecretFile(file, text);
    return text;
  }
}
