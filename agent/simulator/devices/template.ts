import type { Committer } from '../../../datastore/commit/committer.js';
import { openCommitter } from '../../../datastore/commit/open-committer.js';
import type { Log } from '../../../datastore/log.js';
import { SYSTEM } from '../../../datastore/session.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { Validator } from '../../../yang/validation/validator.js';
import type { Limits } from '../../serving/limits.js';
import { readConfigurationFile } from '../../storage/configuration-file.js';
import { MemoryStore } from './stores.js';

/** A new device, whose tree, records and indexes every other begins with. It never changes. */
export interface Template {
  readonly validator: Validator;
  readonly store: MemoryStore;
  readonly committer: Committer;
}

interface TemplateOptions {
  readonly schema: Schema;
  readonly limits: Limits;
  readonly distinctStartup: boolean;
  readonly log: Log;
}

export async function makeTemplate(options: TemplateOptions, init?: string): Promise<Template> {
  const { schema, limits } = options;
  const validator = new Validator(schema, limits['validation-steps']);
  const store = new MemoryStore();
  const retention = { commits: limits['history-commits'], bytes: limits['history-bytes'] };
  const committer = await openCommitter({ schema, validator, store }, { ...options, retention });
  if (init !== undefined) {
    const root = readConfigurationFile(validator, init);
    const comment = 'Initial configuration';
    await committer.commit(SYSTEM, { running: root, startup: root, comment });
  }
  return { validator, store, committer };
}
