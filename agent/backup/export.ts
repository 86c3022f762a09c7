import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { StoreOptions } from '../../datastore/etcd/settings.js';
import { exportRecords, inPieces } from '../../datastore/records/export-records.js';
import type { StoredDatastore } from '../../datastore/records/record-key.js';
import { DISTINCT_STARTUP_KEY, SET_ASIDE_KEY } from '../../datastore/store/markers.js';
import type { Schema } from '../../yang/schema/schema.js';
import { yamlOf } from '../../yang/yaml/write.js';
import { readConfirmed } from './open-store.js';
import { withoutSecrets } from './secrets.js';

export interface ExportOptions extends StoreOptions {
  readonly datastore: StoredDatastore;
  readonly format?: 'json' | 'yaml';
  /** The modules that say what is secret, if that is to be left out. */
  readonly secretsOf?: Schema;
}

/** Writes the confirmed configuration as RFC 7951 JSON, or its YAML. The agent may be running. */
export async function exportDatastore(stateDir: string, to: Writable, options: ExportOptions) {
  const { snapshot: whole, confirmed } = await readConfirmed(stateDir, options);
  const datastore = whole.records.has(DISTINCT_STARTUP_KEY) ? options.datastore : 'running';
  const { snapshot, leftOut } = options.secretsOf
    ? withoutSecrets(whole, datastore, options.secretsOf)
    : { snapshot: whole, leftOut: undefined };
  const json = inPieces(await exportRecords(snapshot, datastore));
  await pipeline(options.format === 'yaml' ? yamlOf(json) : json, to);
  const isSetAside =
    datastore !== options.datastore &&
    whole.records.get(SET_ASIDE_KEY) === String(whole.commits.at(-1)?.id ?? 0);
  return { confirmed: datastore === 'running' ? confirmed : undefined, leftOut, isSetAside };
}
