import type { ListByKey } from '../../../datastore/read/lazy-lists.js';
import { FUNCTION } from '../../../yang/arguments/checks.js';
import type { StateRequest } from './adapter.js';

/** As the contract types it, which does not tell a list's path from a container's. */
type Answer<T> = T | Iterable<T> | undefined;

/** More entries than this are quicker read all at once. */
const MOST_READ_SINGLY = 500;

/**
 * Makes a page cheap for a list of configuration, given a `state` handler that can find one `entry`.
 * The list must have no entries but the configured ones.
 */
export function entryByEntry<T>(
  handler: (request: StateRequest) => Answer<T> | Promise<Answer<T>>,
): (request: StateRequest) => ListByKey<T> {
  FUNCTION(handler, 'entryByEntry: the handler');
  const read = async (request: StateRequest) => ((await handler(request)) ?? []) as Iterable<T>;
  return (request) => ({
    async get(keys) {
      if (keys.length > MOST_READ_SINGLY) return read(request);
      const found = await Promise.all(keys.map((entry) => read({ ...request, entry })));
      return found.flatMap((entries) => [...entries]);
    },
  });
}
