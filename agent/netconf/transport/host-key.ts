import { existsSync } from 'node:fs';
import { join } from 'node:path';
import ssh2, { type ParsedKey } from 'ssh2';
import { fingerprintOf } from '../../../client/key-line.js';
import type { Log } from '../../../datastore/log.js';
import { SetupError } from '../../../datastore/setup-error.js';
import { readIfPresent, writeSecretFile } from '../../../datastore/store/secret-file.js';

/** The files in the state directory. */
export const HOST_KEY_NAMES = ['ssh-host-key', 'ssh-host-key-ecdsa'] as const;
export type HostKeyName = (typeof HOST_KEY_NAMES)[number];

export interface HostKeys {
  readonly main: ParsedKey;
  /** For the clients that do not know Ed25519. */
  readonly ecdsa: ParsedKey;
  /** The two were made together, so no client has seen the main key on offer alone. */
  readonly areTwins: boolean;
}

/** Makes the keys that are missing. One that cannot be used is never replaced: clients pin it. */
export function loadHostKeys(stateDirectory: string, log: Log): HostKeys {
  const load = (name: HostKeyName) => {
    const file = join(stateDirectory, name);
    const key = parseHostKey(readIfPresent(file) ?? createHostKey(stateDirectory, name));
    if (!key) {
      const message = `${file} is not an unencrypted SSH private key. Restore it, or remove it to get a new one.`;
      throw new SetupError(message);
    }
    log.info({ type: key.type, fingerprint: fingerprintOf(publicLineOf(key)) }, 'SSH host key');
    return key;
  };
  const [main, ecdsa] = [load('ssh-host-key'), load('ssh-host-key-ecdsa')];
  return { main, ecdsa, areTwins: ecdsa.comment === twinOf(publicLineOf(main)) };
}

export function parseHostKey(text: string): ParsedKey | undefined {
  const key = ssh2.utils.parseKey(text);
  return key instanceof Error || !key.isPrivateKey() ? undefined : key;
}

export const publicLineOf = (key: ParsedKey) =>
  `${key.type} ${key.getPublicSSH().toString('base64')}`;

/** The main key brings its twin with it, unless there is an ECDSA key already. */
export function createHostKey(stateDirectory: string, name: HostKeyName): string {
  const ecdsaFile = join(stateDirectory, 'ssh-host-key-ecdsa');
  const ecdsa = (comment?: string) =>
    ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256, comment });
  if (name === 'ssh-host-key-ecdsa') return create(ecdsaFile, ecdsa).private;
  const main = create(join(stateDirectory, name), () => ssh2.utils.generateKeyPairSync('ed25519'));
  if (!existsSync(ecdsaFile)) create(ecdsaFile, () => ecdsa(twinOf(main.public)));
  return main.private;
}

/** It is the ECDSA key's comment, and so goes with that key into backups and to other agents. */
const twinOf = (publicLine: string) => `twin of ${fingerprintOf(publicLine)}`;

function create(file: string, generate: () => ssh2.utils.KeyPairReturn): ssh2.utils.KeyPairReturn {
  for (;;) {
    const pair = generate();
    // ssh2 cannot read back about 3 in 1,000 of its own keys.
    if (!parseHostKey(pair.private)) continue;
    writeSecretFile(file, pair.private);
    return pair;
  }
}
