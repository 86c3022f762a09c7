// Source-prefix-scoped forwarding tables: section 3 of the draft.
import { familyOf } from '../../system/linux/addresses.js';
import { ANYWHERE, covers, isUniqueLocal, lengthOf } from '../../system/linux/prefixes.js';
import type { LiveRoute, Scoped } from '../spec.js';

/**
 * The complete table of each scope, and the unscoped one. A table inherits each destination that
 * it lacks from the closest scope around it.
 *
 * The kernel is given only `routes`. It matches the destination first, and falls back to a shorter
 * one if no source fits, which picks the same entry as these tables for every packet.
 */
export function forwardingTables<Entry extends Scoped>(
  routes: readonly Entry[],
  scopes: readonly string[],
): Map<string, Entry[]> {
  const scopeOf = ({ source = ANYWHERE }: Entry) => source;
  const widestFirst = routes
    .filter(({ destination }) => familyOf(destination) === 'ipv6')
    .sort((a, b) => lengthOf(scopeOf(a)) - lengthOf(scopeOf(b)));
  return new Map(
    [...scopes, ANYWHERE].map((scope) => {
      const table = new Map<string, Entry>();
      for (const route of widestFirst) {
        if (covers(scopeOf(route), scope)) table.set(route.destination, route);
      }
      // 4.5.2: ULAs must not leak from the site.
      if (isUniqueLocal(scope)) table.delete(ANYWHERE);
      return [scope, [...table.values()]];
    }),
  );
}

/** What keeps the kernel from falling back to a default route that a ULA table does not have. */
export const uniqueLocalBarriers = (scopes: readonly string[]): LiveRoute[] =>
  scopes
    .filter(isUniqueLocal)
    .map((source) => ({ source, destination: ANYWHERE, special: 'unreachable', hops: [] }));
