import { ALL_RIGHTS } from '../../../datastore/access/rights.js';
import { Datastores, type DatastoresOptions, replacement } from '../../../datastore/datastores.js';
import { Follower } from '../../../datastore/store/follower.js';
import type { Migration } from '../../../datastore/upgrade/migration.js';
import { digestOf } from '../../../datastore/upgrade/module-record.js';
import { type MigrationStep, parseSteps } from '../../../datastore/upgrade/steps.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { Validator } from '../../../yang/validation/validator.js';
import { NO_LOG, sessionOf } from '../../support/datastores.js';

export type Opening = Pick<DatastoresOptions, 'store' | 'schema'> & Partial<DatastoresOptions>;

export const alice = sessionOf(1);

export function migrationOf(steps: readonly MigrationStep[], name = 'steps.yaml'): Migration {
  return { id: digestOf(JSON.stringify(steps)), name, steps: parseSteps(steps) };
}

/** A standby, and what makes it the leader. */
export async function standby(opening: Opening) {
  const options = {
    validator: new Validator(opening.schema),
    log: NO_LOG,
    retention: { commits: 1000, bytes: Infinity },
    distinctStartup: false,
    rightsOf: () => ALL_RIGHTS,
    ...opening,
  };
  const follower = await Follower.open(options, options);
  const datastores = new Datastores(options, follower.committer);
  const takeOver = async () => {
    await follower.takeOver();
    await datastores.recover('another agent took over');
    return datastores;
  };
  return { follower, datastores, takeOver };
}

/** Replaces running. With `confirmed`, the commit stays pending, as when the agent is killed. */
export async function put(datastores: Datastores, schema: Schema, json: object, confirmed = false) {
  const edits = replacement(branchFromObject(schema, schema.root, json));
  await datastores.edit(alice, confirmed ? 'candidate' : 'running', edits);
  if (!confirmed) return;
  await datastores.commit(alice, { confirmed });
  await datastores.close();
}

export const configurationAfter = (datastores: Datastores, id: number) =>
  datastores.history.rewind(datastores.snapshot('running'), datastores.history.latest!.id, id);
