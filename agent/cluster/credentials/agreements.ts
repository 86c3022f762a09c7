import { join } from 'node:path';
import type { HostKeyName } from '../../netconf/transport/host-key.js';
import { readIfPresent, writeSecretFile } from '../../../datastore/store/secret-file.js';

export type CredentialName = 'users' | HostKeyName | 'tls-certificate';

/** A value in etcd. `id` is drawn when the key is made, and so tells one cluster from another. */
export interface Agreement {
  readonly id: string;
  readonly content: string;
}

/** What this agent and etcd last had in common, which tells on which side something has changed. */
export class Agreements {
  readonly path: string;

  constructor(stateDirectory: string) {
    this.path = join(stateDirectory, 'shared-credentials.json');
  }

  /** A file that is damaged counts as none, and the agent joins anew. */
  read(): Partial<Record<CredentialName, Agreement>> {
    const text = readIfPresent(this.path) ?? '{}';
    try {
      return { ...(JSON.parse(text) as object) };
    } catch {
      return {};
    }
  }

  write(all: Partial<Record<CredentialName, Agreement>>): void {
    writeSecretFile(this.path, JSON.stringify(all));
  }
}
