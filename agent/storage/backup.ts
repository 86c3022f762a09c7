import { createWriteStream } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { StoreOptions } from '../../datastore/etcd/settings.js';
import { importTree } from '../../datastore/commit/import.js';
import { exportRecords } from '../../datastore/records/export-records.js';
import type { StoredDatastore } from '../../datastore/records/record-key.js';
import { SetupError } from '../../datastore/setup-error.js';
import { openLmdbStore } from '../../datastore/store/lmdb-store.js';
import { DISTINCT_STARTUP_KEY } from '../../datastore/store/markers.js';
import { describeLeader } from '../../datastore/store/shared-store.js';
import type { Store } from '../../datastore/store/store.js';
import { idleRules } from '../../datastore/upgrade/idle-rules.js';
import { Validator } from '../../yang/validation/validator.js';
import { loadAgentSchema } from '../lifecycle/agent-schema.js';
import { readConfigurationFile } from './configuration-file.js';
import { DEFAULT_LIMITS } from '../serving/limits.js';
import { createLog } from '../monitoring/log.js';
import { openSharedStore } from '../cluster/open-store.js';
import type { ModuleOptions } from '../options.js';
import { prepareStateDirectory } from './state-directory.js';

/** Writes a stored datastore as RFC 7951 JSON. It needs no modules, and the agent may be running. */
export async function exportDatastore(
  stateDir: string,
  datastore: StoredDatastore,
  to: Writable,
  options: StoreOptions = {},
) {
  const store =
    (await openSharedStore(options, { log: createLog() })) ??
    (await openLmdbStore(stateDir, { readOnly: true }));
  try {
    const isDistinct = (await store.get(DISTINCT_STARTUP_KEY)) !== undefined;
    await writeExport(store, isDistinct ? datastore : 'running', to);
  } finally {
    await store.close();
  }
}

/** Replaces the stored configuration. `kept` are the files that keep what the history cannot. */
export async function importFile(
  stateDir: string,
  file: string,
  options: ModuleOptions & StoreOptions,
) {
  const schema = loadAgentSchema(options);
  const validator = new Validator(schema);
  const root = readConfigurationFile(validator, file, { isStored: true });
  prepareStateDirectory(stateDir);
  const store = (await leadSharedStore(options)) ?? (await openLmdbStore(stateDir));
  const kept: string[] = [];
  const preserve = (datastore: StoredDatastore) => {
    const copy = join(stateDir, `${datastore}-before-import-${Date.now()}.json`);
    kept.push(copy);
    return writeExport(store, datastore, createWriteStream(copy, { mode: 0o600, flush: true }));
  };
  // The agent applies its own retention at its next commit.
  const retention = { commits: Infinity, bytes: Infinity };
  try {
    await importTree({ store, schema, validator }, root, { log: createLog(), retention, preserve });
    return { kept, warnings: idleRules(schema, root) };
  } finally {
    await store.close();
  }
}

/** An import leads for as long as it takes, so it is fenced as an agent is. */
async function leadSharedStore(options: StoreOptions): Promise<Store | undefined> {
  const leaseSeconds = DEFAULT_LIMITS['lease-seconds'];
  const store = await openSharedStore(options, { log: createLog(), leaseSeconds });
  if (!store) return undefined;
  try {
    if (await store.campaign({ name: `yangway import on ${hostname()}` })) return store;
    await store.catchUp(() => undefined);
    const leader = store.leader ? ` The leader is ${describeLeader(store.leader)}.` : '';
    throw new SetupError(`Agents are using ${store.url}: stop them all first.${leader}`);
  } catch (error) {
    await store.close();
    throw error;
  }
}

async function writeExport(store: Store, datastore: StoredDatastore, to: Writable): Promise<void> {
  await pipeline(inPieces(await exportRecords(store, datastore)), to);
}

function* inPieces(fragments: Iterable<string>): Generator<string, void> {
  let piece = '';
  for (const fragment of fragments) {
    piece += fragment;
    if (piece.length < 65_536) continue;
    yield piece;
    piece = '';
  }
  yield `${piece}\n`;
}
