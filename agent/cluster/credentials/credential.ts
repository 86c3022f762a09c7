import type { Log } from '../../../datastore/log.js';
import { readIfPresent, writeSecretFile } from '../../../datastore/store/secret-file.js';
import type { CredentialName } from './agreements.js';

/** Something in the state directory that all agents have alike. */
export interface Credential {
  readonly name: CredentialName;
  /** What this agent wants shared, where the cluster has `shared`. Undefined if it has nothing usable. */
  propose(shared: string | undefined): string | undefined;
  /** Takes over the cluster's. `base` is what the two last had in common, if anything. */
  adopt(shared: string, base: string | undefined): void | Promise<void>;
  /** etcd and this agent both have it now. */
  agreedOn?(content: string): void;
}

/** For a file with something in it that the cluster never had. */
export function keepCopy(file: string, log: Log): void {
  const content = readIfPresent(file);
  if (content === undefined) return;
  const copy = `${file}.unshared-${Date.now()}`;
  writeSecretFile(copy, content);
  log.warn({ file, copy }, "the cluster's credentials take the place of this agent's own");
}
