import { ALL_RIGHTS } from '../../datastore/access/rights.js';
import { Datastores, type DatastoresOptions } from '../../datastore/datastores.js';
import type { Log } from '../../datastore/log.js';
import type { Session } from '../../datastore/session.js';
import type { RecordWrite, Store } from '../../datastore/store/store.js';
import { Validator } from '../../yang/validation/validator.js';
import { shopSchema } from './shop.js';

const ignore = () => {};
export const NO_LOG: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore };

export const sessionOf = (id: number, user = 'alice'): Session => ({
  id,
  user,
  admin: true,
  protocol: id === 0 ? 'restconf' : 'netconf',
});

/** Shows what was written, and can be made to fail. */
export class MemoryStore implements Store {
  readonly records = new Map<string, string>();
  lastWrite: RecordWrite[] = [];
  failure?: Error;

  async get(key: string) {
    return this.records.get(key);
  }

  async scan(prefix: string, visit: (key: string, value: string) => void) {
    for (const [key, value] of [...this.records].reverse())
      if (key.startsWith(prefix)) visit(key, value);
  }

  async write(writes: Iterable<RecordWrite>) {
    this.lastWrite = [...writes];
    if (this.failure) throw this.failure;
    for (const [key, value] of this.lastWrite) {
      if (value === undefined) this.records.delete(key);
      else this.records.set(key, value);
    }
  }

  async close() {}
}

export function openDatastores(options: Partial<DatastoresOptions> = {}) {
  const { schema = shopSchema } = options;
  return Datastores.open({
    schema,
    validator: new Validator(schema),
    store: new MemoryStore(),
    log: NO_LOG,
    retention: { commits: 1000, bytes: Infinity },
    distinctStartup: false,
    rightsOf: () => ALL_RIGHTS,
    ...options,
  });
}
