import type { Datastores } from '../../../datastore/datastores.js';
import type { MigrationStep } from '../../../datastore/upgrade/steps.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { MemoryStore, openDatastores } from '../../support/datastores.js';
import { recordingLog } from '../../support/recording-log.js';
import { schemaOf } from '../../support/schema.js';
import { configurationAfter, migrationOf, type Opening, put } from './opening.js';

export const revision = (body: string) =>
  schemaOf(`module m { yang-version 1.1; namespace "urn:m"; prefix m;
    import ietf-inet-types { prefix inet; } import ietf-netconf-acm { prefix nacm; }
    container c { ${body} } }`);

export const leaf = (name: string, type = 'string;') => `leaf ${name} { type ${type} }`;
export const held = (datastores: Datastores, name: 'running' | 'startup' = 'running') =>
  branchToObject(datastores.snapshot(name))['m:c'];
export const heldAfter = async (datastores: Datastores, id: number) =>
  branchToObject(await configurationAfter(datastores, id))['m:c'];

/** A store with a commit for each of the configurations. */
export async function device(body: string, configurations: object[], more: Partial<Opening> = {}) {
  const [store, schema, log] = [new MemoryStore(), revision(body), recordingLog()];
  const first = await openDatastores({ store, schema, ...more });
  const commit = (data: object, confirmed = false) =>
    put(first, schema, { 'm:c': data }, confirmed);
  for (const each of configurations) await commit(each);
  const under = (next: string, steps?: MigrationStep[], options?: Partial<Opening>) => ({
    store,
    log,
    schema: revision(next),
    migration: steps && migrationOf(steps),
    ...more,
    ...options,
  });
  return {
    store,
    first,
    commit,
    under,
    start: (...args: Parameters<typeof under>) => openDatastores(under(...args)),
    warnings: () =>
      log.lines.flatMap(({ level, detail }) => (level === 'warn' ? detail : [])).join('\n'),
  };
}
