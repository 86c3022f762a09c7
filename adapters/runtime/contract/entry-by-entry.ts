import type { ListByKey } from '../../../datastore/read/lazy-lists.js';
import type { StateRequest } from './adapter.js';

/** More entries than this are quicker read all at once. */
const MOST_READ_SINGLY = 500;

/**
 * Makes a page cheap for a list of configuration, given a `state` handler that can find one `entry`.
 * The list must have no entries but the configured ones.
 */
export function entryByEntry<T>(
  read: (request: StateRequest) => Iterable<T> | undefined | Promise<Iterable<T> | undefined>,
): (request: StateRequest) => ListByKey<T> {
  return (request) => ({
    async get(keys) {
      if (keys.length > MOST_READ_SINGLY) return (await read(request)) ?? [];
      const found = await Promise.all(keys.map(async (entry) => read({ ...request, entry })));
      return found.flatMap((entries) => [...(entries ?? [])]);
    },
  });
}
